(* Lists whose every link is a cell. *)
type 'a rlist = Nil | Cons of 'a * 'a rlist ref

let rec chain items last =
  match items with [] -> last | x :: rest -> ref (Cons (x, chain rest last))

let of_list items = chain items (ref Nil)
let rec to_list cell = match !cell with Nil -> [] | Cons (x, next) -> x :: to_list next
let rec length cell = match !cell with Nil -> 0 | Cons (_, next) -> 1 + length next
let rec last cell = match !cell with Nil -> cell | Cons (_, next) -> last next

let rec map_in_place f cell =
  match !cell with
  | Nil -> ()
  | Cons (x, next) -> cell := Cons (f x, next); map_in_place f next

let rec copy cell = match !cell with Nil -> ref Nil | Cons (x, next) -> ref (Cons (x, copy next))
let append a b = last a := !b
let snoc cell x = last cell := Cons (x, ref Nil)

let rec keep p cell =
  match !cell with
  | Nil -> ()
  | Cons (x, next) -> if p x then keep p next else (cell := !next; keep p cell)

let rec add_into total cell =
  match !cell with Nil -> () | Cons (x, next) -> total := !total + x; add_into total next

let sum cell =
  let total = ref 0 and cursor = ref cell and more = ref true in
  while !more do
    match !(!cursor) with
    | Nil -> more := false
    | Cons (x, next) -> total := !total + x; cursor := next
  done;
  !total

let rec nth cell n =
  match !cell with
  | Nil -> raise Not_found
  | Cons (x, next) -> if n = 0 then x else nth next (n - 1)

let countdown n =
  let cell = ref Nil in
  for i = 1 to n do cell := Cons (i, ref !cell) done;
  cell

[@@@spec
let rec total = function [] -> 0 | x :: rest -> x + total rest
let rec item xs n = match xs with [] -> None | x :: rest -> if n = 0 then Some x else item rest (n - 1)]

[@@@prove
let round_trip xs = to_list (of_list xs) =~= xs
let length_ok xs = length (of_list xs) =~= List.length xs

let length_changes_nothing xs =
  let l = of_list xs in
  length l === List.length xs

let length_of_a_visible_list xs =
  let l = of_list xs in
  length l =~= List.length xs

let write_elsewhere xs r = (let l = of_list xs in r := 1; to_list l) =~= (r := 1; xs)

let map_ok (f [@pure]) xs =
  (let l = of_list xs in map_in_place f l; to_list l) =~= List.map f xs

let map_builds_the_mapped_list xs =
  (let l = of_list xs in map_in_place succ l; l) =~= of_list (List.map succ xs)

let copy_is_independent xs =
  (let l = of_list xs in let c = copy l in map_in_place succ l; to_list c) =~= xs

let append_ok xs ys =
  (let a = of_list xs in let b = of_list ys in append a b; to_list a) =~= xs @ ys

let snoc_ok xs x = (let l = of_list xs in snoc l x; to_list l) =~= xs @ [ x ]
let keep_ok (p [@pure]) xs = (let l = of_list xs in keep p l; to_list l) =~= List.filter p xs
let add_into_ok r xs = add_into r (of_list xs) =~= (r := !r + total xs)
let sum_ok xs = sum (of_list xs) =~= total xs
let nth_ok xs n = (try Some (nth (of_list xs) n) with Not_found -> None) =~= item xs n
let countdown_length n = assume (n >= 0); length (countdown n) =~= n

let last_is_the_end xs =
  let stop = ref Nil in
  let l = chain xs stop in
  last l === stop]
