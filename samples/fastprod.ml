(* A product that gives up as soon as it knows that the answer is zero. No exception gets out. *)
exception Zero

let product xs = List.fold_right ( * ) xs 1

(* Looks for a zero first. *)
let work xs = if List.mem 0 xs then raise Zero else product xs
let fastprod xs = try work xs with Zero -> 0

(* Looks while it multiplies. *)
let one_pass xs =
  let rec multiply = function [] -> 1 | 0 :: _ -> raise Zero | x :: rest -> x * multiply rest in
  try multiply xs with Zero -> 0

[@@@prove
let fastprod_ok xs = fastprod xs === product xs
let one_pass_ok xs = one_pass xs === product xs]
