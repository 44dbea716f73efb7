(* Append, reverse, rotate, map and filter. *)
type nat = Z | S of nat

let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec minus a b = match (a, b) with Z, _ -> Z | _, Z -> a | S a, S b -> minus a b
let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec le a b = match (a, b) with Z, _ -> true | _, Z -> false | S a, S b -> le a b
let rec double = function Z -> Z | S n -> S (S (double n))
let rec append xs ys = match xs with [] -> ys | x :: xs -> x :: append xs ys
let rec len = function [] -> Z | _ :: xs -> S (len xs)
let rec take n xs = match (n, xs) with S n, x :: xs -> x :: take n xs | _ -> []
let rec drop n xs = match (n, xs) with S n, _ :: xs -> drop n xs | _ -> xs
let rec zip xs ys = match (xs, ys) with x :: xs, y :: ys -> (x, y) :: zip xs ys | _ -> []
let rec map f = function [] -> [] | x :: xs -> f x :: map f xs
let rec filter p = function [] -> [] | x :: xs -> if p x then x :: filter p xs else filter p xs
let rec concat = function [] -> [] | xs :: rest -> append xs (concat rest)
let rec replicate n x = match n with Z -> [] | S n -> x :: replicate n x
let rec rev = function [] -> [] | x :: xs -> append (rev xs) [ x ]
let rec rev_acc xs acc = match xs with [] -> acc | x :: xs -> rev_acc xs (x :: acc)
let rec rotate n xs = match (n, xs) with S n, x :: xs -> rotate n (append xs [ x ]) | _ -> xs
let rec total = function [] -> Z | x :: xs -> plus x (total xs)

[@@@prove
let rotate_full_turn xs = rotate (len xs) xs === xs
let rev_acc_twice xs = rev_acc (rev_acc xs []) [] === xs
let rev_twice xs = rev (rev xs) === xs
let append_associates xs ys zs = append (append xs ys) zs === append xs (append ys zs)
let len_append_commutes xs ys = len (append xs ys) === len (append ys xs)
let len_doubled xs = len (append xs xs) === double (len xs)
let len_rev xs = len (rev xs) === len xs
let len_rev_acc xs ys = len (rev_acc xs ys) === plus (len xs) (len ys)
let rev_acc_is_rev xs = rev_acc xs [] === rev xs
let rev_append xs ys = rev (append xs ys) === append (rev ys) (rev xs)
let rev_replicate n x = rev (replicate n x) === replicate n x
let rev_map (f [@pure]) xs = rev (map f xs) === map f (rev xs)
let rev_filter (p [@pure]) xs = rev (filter p xs) === filter p (rev xs)
let rev_concat xss = rev (concat xss) === concat (rev (map rev xss))
let rev_drop n xs = rev (drop n xs) === take (minus (len xs) n) (rev xs)
let rev_zip xs ys = assume (eq (len xs) (len ys)); rev (zip xs ys) === zip (rev xs) (rev ys)
let total_rev xs = total (rev xs) === total xs
let len_rotate n xs = len (rotate n xs) === len xs
let rotate_swaps xs ys = rotate (len xs) (append xs ys) === append ys xs
let rotate_map (f [@pure]) n xs = rotate n (map f xs) === map f (rotate n xs)
let map_concat (f [@pure]) xss = map f (concat xss) === concat (map (map f) xss)
let filter_append (p [@pure]) xs ys = filter p (append xs ys) === append (filter p xs) (filter p ys)
let filters_commute (p [@pure]) (q [@pure]) xs = filter p (filter q xs) === filter q (filter p xs)
let filter_map (p [@pure]) (f [@pure]) xs = filter p (map f xs) === map f (filter (fun x -> p (f x)) xs)
let filter_shortens (p [@pure]) xs = le (len (filter p xs)) (len xs) === true]
