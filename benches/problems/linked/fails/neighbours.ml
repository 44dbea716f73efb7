(* Each goal is one slip away from a true one about linked cells. *)
type 'a rlist = Nil | Cons of 'a * 'a rlist ref

let rec chain items last =
  match items with [] -> last | x :: rest -> ref (Cons (x, chain rest last))

let of_list items = chain items (ref Nil)
let rec to_list cell = match !cell with Nil -> [] | Cons (x, next) -> x :: to_list next
let rec last cell = match !cell with Nil -> cell | Cons (_, next) -> last next
let append a b = last a := !b

let rec map_in_place f cell =
  match !cell with
  | Nil -> ()
  | Cons (x, next) -> cell := Cons (f x, next); map_in_place f next

let ring first others =
  let start = ref Nil in
  start := Cons (first, chain others start);
  start

let rtl cell = match !cell with Cons (_, next) -> next | Nil -> cell
let rec rdrop n cell = if n <= 0 then cell else rdrop (n - 1) (rtl cell)

let size start =
  let rec count cell = if cell == start then 1 else 1 + count (rtl cell) in
  count (rtl start)

type 'a node = { value : 'a; mutable next : 'a node option }
type 'a queue = { mutable head : 'a node option; mutable tail : 'a node option }

let rec nodes = function [] -> None | value :: rest -> Some { value; next = nodes rest }
let rec values = function None -> [] | Some n -> n.value :: values n.next

let rec reverse before = function
  | None -> before
  | Some n -> let rest = n.next in n.next <- before; reverse (Some n) rest

(* Leaves the tail where it was, unless the queue is empty. *)
let add q value =
  let n = Some { value; next = None } in
  match q.tail with None -> q.head <- n; q.tail <- n | Some t -> t.next <- n

[@@@prove
let one_step_short x xs = rdrop (List.length xs) (ring x xs) === ring x xs
let size_off_by_one x xs = size (ring x xs) =~= List.length xs
let a_ring_is_not_garbage x xs = ignore (ring x xs) === ()
let a_list_is_not_garbage xs = to_list (of_list xs) === xs
let a_stored_ring_is_seen r x xs = (r := ring x xs) =~= (r := ring x [])
let map_changes_nothing xs = (let l = of_list xs in map_in_place succ l; to_list l) =~= xs

let a_visible_list_is_not_changed xs =
  let l = of_list xs in
  map_in_place succ l =~= ()

let append_copies xs ys =
  (let a = of_list xs and b = of_list ys in append a b; map_in_place succ a; to_list b) =~= ys

let append_shares_all xs ys =
  (let a = of_list xs and b = of_list ys in append a b; map_in_place succ b; to_list a)
  =~= xs @ List.map succ ys

let the_end_is_elsewhere (xs : int list) stop other =
  (let l = chain xs stop in stop := Nil; other := Cons (0, ref Nil); to_list l)
  =~= (stop := Nil; other := Cons (0, ref Nil); xs)

let order_of_building xs ys =
  (let a = of_list xs in let b = of_list ys in (a, b))
  === (let b = of_list ys in let a = of_list xs in (a, b))

let one_list_for_two xs = (let l = of_list xs in (l, l)) =~= (of_list xs, of_list xs)
let old_head_survives xs = (let l = nodes xs in ignore (reverse None l); values l) =~= xs

let stale_tail xs =
  (let q = { head = None; tail = None } in List.iter (add q) xs; values q.head) =~= xs]
