(* Cycles of any length. *)
type 'a rlist = Nil | Cons of 'a * 'a rlist ref

let rec chain items last =
  match items with [] -> last | x :: rest -> ref (Cons (x, chain rest last))

let ring first others =
  let start = ref Nil in
  start := Cons (first, chain others start);
  start

let rtl cell = match !cell with Cons (_, next) -> next | Nil -> cell
let rhd default cell = match !cell with Cons (x, _) -> x | Nil -> default
let rec rdrop n cell = if n <= 0 then cell else rdrop (n - 1) (rtl cell)

let rec rtake n cell =
  if n <= 0 then []
  else match !cell with Nil -> [] | Cons (x, next) -> x :: rtake (n - 1) next

let size start =
  let rec count cell = if cell == start then 1 else 1 + count (rtl cell) in
  count (rtl start)

type 'a member = { value : 'a; mutable next : 'a member }

let circle first others =
  let rec start = { value = first; next = start } in
  start.next <- List.fold_right (fun value next -> { value; next }) others start;
  start

let members start =
  let rec from m = if m == start then [] else m.value :: from m.next in
  start.value :: from start.next

let insert_after m value = m.next <- { value; next = m.next }

[@@@prove
let ring_closes x xs = rdrop (List.length xs + 1) (ring x xs) === ring x xs
let back_at_the_head d x xs = rhd d (rdrop (List.length xs + 1) (ring x xs)) =~= x
let one_turn x xs = rtake (List.length xs + 1) (ring x xs) =~= x :: xs
let size_ok x xs = size (ring x xs) =~= List.length xs + 1
let members_ok x xs = members (circle x xs) =~= x :: xs
let insert_ok x y xs = (let c = circle x xs in insert_after c y; members c) =~= x :: y :: xs]
