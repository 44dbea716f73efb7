(* Each goal is false, and one small change away from a true one. *)
type nat = Z | S of nat
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec times a b = match a with Z -> Z | S a -> plus b (times a b)
let rec power a n = match n with Z -> S Z | S n -> times a (power a n)
let rec minus a b = match (a, b) with Z, _ -> Z | _, Z -> a | S a, S b -> minus a b
let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec le a b = match (a, b) with Z, _ -> true | _, Z -> false | S a, S b -> le a b
let rec lt a b = match (a, b) with _, Z -> false | Z, _ -> true | S a, S b -> lt a b
let rec most a b = match (a, b) with Z, _ -> b | _, Z -> a | S a, S b -> S (most a b)
let rec double = function Z -> Z | S n -> S (S (double n))
let rec half = function Z | S Z -> Z | S (S n) -> S (half n)
let rec even = function Z -> true | S Z -> false | S (S n) -> even n
let rec append xs ys = match xs with [] -> ys | x :: xs -> x :: append xs ys
let rec rev = function [] -> [] | x :: xs -> append (rev xs) [ x ]
let rec size = function Leaf -> Z | Node (l, _, r) -> S (plus (size l) (size r))
let rec height = function Leaf -> Z | Node (l, _, r) -> S (most (height l) (height r))
let rec mirror = function Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror l)
let rec flatten = function Leaf -> [] | Node (l, x, r) -> append (flatten l) (x :: flatten r)
let rec preorder = function Leaf -> [] | Node (l, x, r) -> x :: append (preorder l) (preorder r)

let rec add n = function
  | Leaf -> Node (Leaf, n, Leaf)
  | Node (l, x, r) -> if le n x then Node (add n l, x, r) else Node (l, x, add n r)

let turn_right = function Node (Node (a, x, b), y, c) -> Node (a, x, Node (b, y, c)) | t -> t

[@@@prove
let plus_undoes_minus a b = plus (minus a b) b === a
let minus_associates a b c = minus (minus a b) c === minus a (minus b c)
let times_distributes_once a b c = times a (plus b c) === plus (times a b) c
let power_of_sum a m n = power a (plus m n) === plus (power a m) (power a n)
let power_associates a m n = power (power a m) n === power a (power m n)
let double_half a = double (half a) === a
let half_of_sum a b = half (plus a b) === plus (half a) (half b)
let lt_total a b = (lt a b || lt b a) === true
let most_is_left a b = eq (most a b) a === lt b a
let even_sum a b = even (plus a b) === (even a && even b)
let flatten_mirror t = flatten (mirror t) === flatten t
let preorder_mirror t = preorder (mirror t) === rev (preorder t)
let height_is_size t = height t === size t
let add_raises n t = height (add n t) === S (height t)
let turn_keeps_height t = height (turn_right t) === height t]
