(* Each goal is false, and one small change away from a true one. *)
type nat = Z | S of nat

let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec le a b = match (a, b) with Z, _ -> true | _, Z -> false | S a, S b -> le a b
let rec append xs ys = match xs with [] -> ys | x :: xs -> x :: append xs ys
let rec len = function [] -> Z | _ :: xs -> S (len xs)
let rec take n xs = match (n, xs) with S n, x :: xs -> x :: take n xs | _ -> []
let rec drop n xs = match (n, xs) with S n, _ :: xs -> drop n xs | _ -> xs
let rec take_while p = function x :: xs when p x -> x :: take_while p xs | _ -> []
let rec zip xs ys = match (xs, ys) with x :: xs, y :: ys -> (x, y) :: zip xs ys | _ -> []
let rec last = function [] -> None | [ x ] -> Some x | _ :: xs -> last xs
let rec butlast = function [] | [ _ ] -> [] | x :: xs -> x :: butlast xs
let rec map f = function [] -> [] | x :: xs -> f x :: map f xs
let rec filter p = function [] -> [] | x :: xs -> if p x then x :: filter p xs else filter p xs
let rec concat = function [] -> [] | xs :: rest -> append xs (concat rest)
let rec rev = function [] -> [] | x :: xs -> append (rev xs) [ x ]
let rec rotate n xs = match (n, xs) with S n, x :: xs -> rotate n (append xs [ x ]) | _ -> xs
let rec count n = function [] -> Z | x :: xs -> if eq n x then S (count n xs) else count n xs
let rec delete n = function [] -> [] | x :: xs -> if eq n x then delete n xs else x :: delete n xs
let rec insert n = function [] -> [ n ] | x :: xs -> if le n x then n :: x :: xs else x :: insert n xs
let rec sort = function [] -> [] | x :: xs -> insert x (sort xs)
let rec sorted = function x :: (y :: _ as rest) -> le x y && sorted rest | _ -> true

[@@@prove
let len_take n xs = len (take n xs) === n
let take_drop m n xs = take m (drop n xs) === drop n (take m xs)
let drop_append n xs ys = drop n (append xs ys) === append (drop n xs) ys
let firsts_of_zip xs ys = map fst (zip xs ys) === xs
let rev_zip xs ys = rev (zip xs ys) === zip (rev xs) (rev ys)
let last_append xs ys = last (append xs ys) === last ys
let butlast_append xs ys = butlast (append xs ys) === append xs (butlast ys)
let rev_append xs ys = rev (append xs ys) === append (rev xs) (rev ys)
let rev_concat xss = rev (concat xss) === concat (rev xss)
let rotate_is_split n xs = rotate n xs === append (drop n xs) (take n xs)
let take_while_is_filter (p [@pure]) xs = take_while p xs === filter p xs
let insert_sorts n xs = sorted (insert n xs) === true
let sort_append xs ys = sort (append xs ys) === append (sort xs) (sort ys)
let delete_undoes_insert n xs = delete n (insert n xs) === xs
let count_at_most_two n xs = le (count n xs) (S (S Z)) === true]
