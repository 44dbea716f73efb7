(* Appending and reversing a chain of cells in place, and powers by squaring. Only the last needs lemmas. *)
type 'a rlist = Nil | Cons of 'a * 'a rlist ref

let rec of_list = function [] -> Nil | x :: rest -> Cons (x, ref (of_list rest))
let rec to_list = function Nil -> [] | Cons (x, next) -> x :: to_list !next

let rec append_in_place xs ys =
  match xs with Nil -> ys | Cons (_, next) -> next := append_in_place !next ys; xs

let rec reverse_in_place so_far = function
  | Nil -> so_far
  | Cons (_, next) as cell -> let rest = !next in next := so_far; reverse_in_place cell rest

let rec power x n = if n <= 0 then 1 else x * power x (n - 1)

let power_by_squaring x n =
  let result = ref 1 and base = ref x and n = ref n in
  while !n > 0 do
    if !n mod 2 = 1 then result := !result * !base;
    base := !base * !base;
    n := !n / 2
  done;
  !result

[@@@prove
let append_ok xs ys = to_list (append_in_place (of_list xs) (of_list ys)) =~= xs @ ys
let reverse_ok xs = to_list (reverse_in_place Nil (of_list xs)) =~= List.rev xs

let square x k = assume (0 <= k && k <= max_int / 2); power x (2 * k) === power (x * x) k
let even x n = assume (n > 0 && n mod 2 <> 1); power x n === power (x * x) (n / 2)
let step x n = assume (n > 0); power x n === x * power x (n - 1)
let halve x n = assume (n > 0 && n mod 2 = 1); power x (n - 1) === power (x * x) (n / 2)
let odd x n = assume (n > 0 && n mod 2 = 1); power x n === x * power (x * x) (n / 2)
let power_ok x n = power_by_squaring x n =~= power x n]
