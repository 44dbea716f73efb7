(* Binary trees: size, height, mirror and traversals. *)
type nat = Z | S of nat
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec le a b = match (a, b) with Z, _ -> true | _, Z -> false | S a, S b -> le a b
let rec most a b = match (a, b) with Z, _ -> b | _, Z -> a | S a, S b -> S (most a b)
let rec append xs ys = match xs with [] -> ys | x :: xs -> x :: append xs ys
let rec len = function [] -> Z | _ :: xs -> S (len xs)
let rec map f = function [] -> [] | x :: xs -> f x :: map f xs
let rec rev = function [] -> [] | x :: xs -> append (rev xs) [ x ]
let rec mem n = function [] -> false | x :: xs -> eq n x || mem n xs
let rec size = function Leaf -> Z | Node (l, _, r) -> S (plus (size l) (size r))
let rec leaves = function Leaf -> S Z | Node (l, _, r) -> plus (leaves l) (leaves r)
let rec height = function Leaf -> Z | Node (l, _, r) -> S (most (height l) (height r))
let rec mirror = function Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror l)
let rec map_tree f = function Leaf -> Leaf | Node (l, x, r) -> Node (map_tree f l, f x, map_tree f r)
let rec flatten = function Leaf -> [] | Node (l, x, r) -> append (flatten l) (x :: flatten r)
let rec flatten_acc t acc = match t with Leaf -> acc | Node (l, x, r) -> flatten_acc l (x :: flatten_acc r acc)
let rec preorder = function Leaf -> [] | Node (l, x, r) -> x :: append (preorder l) (preorder r)
let rec postorder = function Leaf -> [] | Node (l, x, r) -> append (postorder l) (append (postorder r) [ x ])
let rec occurs n = function Leaf -> false | Node (l, x, r) -> eq n x || occurs n l || occurs n r
let rec complete n x = match n with Z -> Leaf | S n -> Node (complete n x, x, complete n x)

let rec add n = function
  | Leaf -> Node (Leaf, n, Leaf)
  | Node (l, x, r) -> if le n x then Node (add n l, x, r) else Node (l, x, add n r)

let turn_right = function Node (Node (a, x, b), y, c) -> Node (a, x, Node (b, y, c)) | t -> t

[@@@prove
let mirror_twice t = mirror (mirror t) === t
let height_mirror t = height (mirror t) === height t
let size_mirror t = size (mirror t) === size t
let leaves_and_nodes t = leaves t === S (size t)
let height_at_most_size t = le (height t) (size t) === true
let len_flatten t = len (flatten t) === size t
let flatten_acc_is_flatten t = flatten_acc t [] === flatten t
let flatten_mirror t = flatten (mirror t) === rev (flatten t)
let preorder_mirror t = preorder (mirror t) === rev (postorder t)
let traversals_same_len t = len (preorder t) === len (postorder t)
let flatten_map (f [@pure]) t = flatten (map_tree f t) === map f (flatten t)
let mirror_map (f [@pure]) t = mirror (map_tree f t) === map_tree f (mirror t)
let occurs_is_mem n t = occurs n t === mem n (flatten t)
let occurs_mirror n t = occurs n (mirror t) === occurs n t
let height_complete n x = height (complete n x) === n
let mirror_complete n x = mirror (complete n x) === complete n x
let size_add n t = size (add n t) === S (size t)
let occurs_added n t = occurs n (add n t) === true
let add_never_lowers n t = le (height t) (height (add n t)) === true
let turn_keeps_order t = flatten (turn_right t) === flatten t]
