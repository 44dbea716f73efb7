(* Counting, membership and insertion sort. *)
type nat = Z | S of nat

let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec le a b = match (a, b) with Z, _ -> true | _, Z -> false | S a, S b -> le a b
let rec lt a b = match (a, b) with _, Z -> false | Z, _ -> true | S a, S b -> lt a b
let rec append xs ys = match xs with [] -> ys | x :: xs -> x :: append xs ys
let rec len = function [] -> Z | _ :: xs -> S (len xs)
let rec drop n xs = match (n, xs) with S n, _ :: xs -> drop n xs | _ -> xs
let rec filter p = function [] -> [] | x :: xs -> if p x then x :: filter p xs else filter p xs
let rec rev = function [] -> [] | x :: xs -> append (rev xs) [ x ]
let rec total = function [] -> Z | x :: xs -> plus x (total xs)
let rec count n = function [] -> Z | x :: xs -> if eq n x then S (count n xs) else count n xs
let rec mem n = function [] -> false | x :: xs -> eq n x || mem n xs
let rec delete n = function [] -> [] | x :: xs -> if eq n x then delete n xs else x :: delete n xs
let rec insert n = function [] -> [ n ] | x :: xs -> if le n x then n :: x :: xs else x :: insert n xs
let rec sort = function [] -> [] | x :: xs -> insert x (sort xs)
let rec sorted = function x :: (y :: _ as rest) -> le x y && sorted rest | _ -> true

let rec insert_int (n : int) = function
  | [] -> [ n ]
  | x :: xs -> if n <= x then n :: x :: xs else x :: insert_int n xs

let rec sort_int = function [] -> [] | x :: xs -> insert_int x (sort_int xs)

let rec sorted_int : int list -> bool = function
  | x :: (y :: _ as rest) -> x <= y && sorted_int rest
  | _ -> true

let rec count_int (n : int) = function [] -> 0 | x :: xs -> (if n = x then 1 else 0) + count_int n xs

[@@@prove
let sort_is_sorted xs = sorted (sort xs) === true
let sort_keeps_counts n xs = count n (sort xs) === count n xs
let sort_keeps_len xs = len (sort xs) === len xs
let sort_keeps_members n xs = mem n (sort xs) === mem n xs
let sort_keeps_total xs = total (sort xs) === total xs
let sort_of_sorted xs = assume (sorted xs); sort xs === xs
let sort_twice xs = sort (sort xs) === sort xs
let inserts_commute m n xs = insert m (insert n xs) === insert n (insert m xs)
let mem_inserted n xs = mem n (insert n xs) === true
let mem_other_inserted m n xs = assume (not (eq m n)); mem m (insert n xs) === mem m xs
let count_inserted n xs = count n (insert n xs) === S (count n xs)
let count_append n xs ys = count n (append xs ys) === plus (count n xs) (count n ys)
let count_rev n xs = count n (rev xs) === count n xs
let count_at_most_len n xs = le (count n xs) (len xs) === true
let count_is_filter n xs = count n xs === len (filter (eq n) xs)
let count_deleted n xs = count n (delete n xs) === Z
let mem_append n xs ys = mem n (append xs ys) === (mem n xs || mem n ys)
let mem_rev n xs = mem n (rev xs) === mem n xs
let mem_is_count n xs = mem n xs === lt Z (count n xs)
let mem_of_drop n k xs = assume (mem n (drop k xs)); mem n xs === true
let delete_absent n xs = assume (not (mem n xs)); delete n xs === xs
let delete_shortens n xs = le (len (delete n xs)) (len xs) === true
let int_sort_is_sorted xs = sorted_int (sort_int xs) === true
let int_sort_keeps_counts n xs = count_int n (sort_int xs) === count_int n xs
let int_sort_of_sorted xs = assume (sorted_int xs); sort_int xs === xs]
