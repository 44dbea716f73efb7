(* Each goal needs a lemma of another form, and no two are about the same functions. *)
type nat = Z | S of nat
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec elem n = function [] -> false | x :: rest -> eq n x || elem n rest
let rec nub = function [] -> [] | x :: rest -> if elem x rest then nub rest else x :: nub rest

let rec evens = function [] -> [] | x :: rest -> x :: odds rest
and odds = function [] -> [] | _ :: rest -> evens rest

let rec interleave xs ys = match xs with [] -> ys | x :: rest -> x :: interleave ys rest
let rec upto i n = if i >= n then [] else i :: upto (i + 1) n
let rec visit f = function Leaf -> () | Node (l, x, r) -> visit f l; f x; visit f r
let rec inorder = function Leaf -> [] | Node (l, x, r) -> inorder l @ (x :: inorder r)
let rec horner x = function [] -> 0 | c :: rest -> c + (x * horner x rest)

let by_powers x cs =
  let sum = ref 0 and power = ref 1 in
  List.iter (fun c -> sum := !sum + (c * !power); power := !power * x) cs;
  !sum

let find_by_index (x : int) a =
  let i = ref 0 in
  while !i < Array.length a && a.(!i) <> x do incr i done;
  !i < Array.length a

let find_by_exit (x : int) a =
  try for i = 0 to Array.length a - 1 do if a.(i) = x then raise Exit done; false with Exit -> true

let squares () = let n = ref 0 in fun () -> incr n; !n * !n
let sums_of_odds () = let sum = ref 0 and odd = ref 1 in fun () -> sum := !sum + !odd; odd := !odd + 2; !sum

[@@@prove
let eq_is_equality x xs = elem x (nub xs) === elem x xs
let mutual_recursion xs = interleave (evens xs) (odds xs) === xs
let counter_from_zero n = assume (n >= 0); List.length (upto 0 n) === n
let effects_over_append f t = visit f t === List.iter f (inorder t)
let two_accumulators x cs = by_powers x cs =~= horner x cs
let constant_exception x a = find_by_index x a =~= find_by_exit x a
let quadratic_relation () = sums_of_odds () =~= squares ()
let fresh_is_not_returned f = (let r = ref 0 in f () == r) =~= (ignore (f ()); false)]
