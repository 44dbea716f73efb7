(* Recursions that choose. *)
let rec largest x = function [] -> x | (y : int) :: rest -> largest (max x y) rest
let rec last x = function [] -> x | y :: rest -> last y rest
let rec sum = function [] -> 0 | x :: rest -> x + sum rest
let rec insert_sorted (x : int) = function
  | y :: rest when y < x -> y :: insert_sorted x rest
  | ys -> x :: ys
let rec insertion_sort = function [] -> [] | x :: rest -> insert_sorted x (insertion_sort rest)

[@@@spec
let rec any = function [] -> Nondet.fail () | x :: rest -> if Nondet.choose () then x else any rest
let rec between low high =
  if low > high then Nondet.fail () else if low = high || Nondet.choose () then low else between (low + 1) high
let rec subsequence = function
  | [] -> []
  | x :: rest -> let kept = subsequence rest in if Nondet.choose () then x :: kept else kept
let rec insert x ys =
  match ys with
  | y :: rest when Nondet.choose () -> y :: insert x rest
  | _ -> x :: ys
let rec permutation = function [] -> [] | x :: rest -> insert x (permutation rest)]

[@@@prove
let any_of_three a b c = any [ a; b; c ] === any [ c; a; b; a ]
let any_map (f [@pure]) xs = any (List.map f xs) === f (any xs)
let any_filter (p [@pure]) xs = any (List.filter p xs) === (let x = any xs in Nondet.guard (p x); x)
let any_prefix xs ys = any xs <<= any (xs @ ys)
let any_suffix xs ys = any ys <<= any (xs @ ys)
let head_is_one x xs = x <<= any (x :: xs)
let last_is_one x xs = last x xs <<= any (x :: xs)
let largest_is_one x xs = largest x xs <<= any (x :: xs)
let member_is_one (x : int) xs = assume (List.mem x xs); x <<= any xs
let any_is_member (xs : int list) = List.mem (any xs) xs <<= true
let two_generators_commute xs ys =
  (let x = any xs in let y = any ys in (x, y)) === (let y = any ys in let x = any xs in (x, y))
let once_refines_twice xs = (let x = any xs in (x, x)) <<= (any xs, any xs)
let then_fail xs = (ignore (any xs); Nondet.fail ()) === Nondet.fail ()
let stored r xs = (r := 0; r := any xs) === (r := any xs)
let between_is_in_range low high = (let x = between low high in low <= x && x <= high) <<= true
let in_range_is_between low x high = assume (low <= x && x <= high); x <<= between low high
let filter_is_a_subsequence (p [@pure]) xs = List.filter p xs <<= subsequence xs
let empty_is_a_subsequence xs = [] <<= subsequence xs
let itself_is_a_permutation xs = xs <<= permutation xs
let permutation_keeps_length xs = List.length (permutation xs) === List.length xs
let permutation_keeps_sum xs = sum (permutation xs) === sum xs
let permutation_commutes_with_a_write r xs = (let ys = permutation xs in incr r; ys) === (incr r; permutation xs)
let sorting_permutes xs = insertion_sort xs <<= permutation xs
let permutations_of_three a b c = permutation [ a; b; c ] === permutation [ c; b; a ]]
