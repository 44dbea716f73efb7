(* Linked cells of any length. *)
type 'a rlist = Nil | Cons of 'a * 'a rlist ref

let rec chain items last =
  match items with [] -> last | x :: rest -> ref (Cons (x, chain rest last))

let of_list items = chain items (ref Nil)
let rec to_list cell = match !cell with Nil -> [] | Cons (x, next) -> x :: to_list next

[@@@prove
let round_trip xs = to_list (of_list xs) =~= xs]
