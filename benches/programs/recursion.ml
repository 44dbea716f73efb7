(* Calls that are not in tail position, on numbers and on a tree. *)
let rec fibonacci n = if n < 2 then n else fibonacci (n - 1) + fibonacci (n - 2)

type tree = Leaf | Node of tree * int * tree

let rec build depth = if depth = 0 then Leaf else Node (build (depth - 1), depth, build (depth - 1))
let rec sum = function Leaf -> 0 | Node (left, x, right) -> sum left + x + sum right
let () = print_int (fibonacci 34 + sum (build 19))
