(* Taking lists apart: take, drop, zip, last and butlast. *)
type nat = Z | S of nat

let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec minus a b = match (a, b) with Z, _ -> Z | _, Z -> a | S a, S b -> minus a b
let rec lt a b = match (a, b) with _, Z -> false | Z, _ -> true | S a, S b -> lt a b
let rec least a b = match (a, b) with S a, S b -> S (least a b) | _ -> Z
let rec append xs ys = match xs with [] -> ys | x :: xs -> x :: append xs ys
let rec len = function [] -> Z | _ :: xs -> S (len xs)
let null = function [] -> true | _ -> false
let rec take n xs = match (n, xs) with S n, x :: xs -> x :: take n xs | _ -> []
let rec drop n xs = match (n, xs) with S n, _ :: xs -> drop n xs | _ -> xs
let rec take_while p = function x :: xs when p x -> x :: take_while p xs | _ -> []
let rec drop_while p = function x :: xs when p x -> drop_while p xs | xs -> xs
let rec zip xs ys = match (xs, ys) with x :: xs, y :: ys -> (x, y) :: zip xs ys | _ -> []
let rec last = function [] -> None | [ x ] -> Some x | _ :: xs -> last xs
let rec butlast = function [] | [ _ ] -> [] | x :: xs -> x :: butlast xs
let rec map f = function [] -> [] | x :: xs -> f x :: map f xs

[@@@prove
let take_then_drop n xs = append (take n xs) (drop n xs) === xs
let take_all xs = take (len xs) xs === xs
let drop_all xs = drop (len xs) xs === []
let len_take n xs = len (take n xs) === least n (len xs)
let len_drop n xs = len (drop n xs) === minus (len xs) n
let take_take m n xs = take m (take n xs) === take (least m n) xs
let drop_drop m n xs = drop m (drop n xs) === drop (plus m n) xs
let drop_take m n xs = drop m (take n xs) === take (minus n m) (drop m xs)
let take_drop m n xs = take m (drop n xs) === drop n (take (plus m n) xs)
let take_append n xs ys = take n (append xs ys) === append (take n xs) (take (minus n (len xs)) ys)
let drop_append n xs ys = drop n (append xs ys) === append (drop n xs) (drop (minus n (len xs)) ys)
let take_map (f [@pure]) n xs = take n (map f xs) === map f (take n xs)
let drop_map (f [@pure]) n xs = drop n (map f xs) === map f (drop n xs)
let while_splits (p [@pure]) xs = append (take_while p xs) (drop_while p xs) === xs
let len_zip xs ys = len (zip xs ys) === least (len xs) (len ys)
let take_zip n xs ys = take n (zip xs ys) === zip (take n xs) (take n ys)
let drop_zip n xs ys = drop n (zip xs ys) === zip (drop n xs) (drop n ys)
let zip_append xs ys zs =
  zip (append xs ys) zs === append (zip xs (take (len xs) zs)) (zip ys (drop (len xs) zs))
let firsts_of_zip xs ys = map fst (zip xs ys) === take (len ys) xs
let last_of_snoc xs x = last (append xs [ x ]) === Some x
let last_append xs ys = assume (not (null ys)); last (append xs ys) === last ys
let last_drop n xs = assume (lt n (len xs)); last (drop n xs) === last xs
let butlast_of_snoc xs x = butlast (append xs [ x ]) === xs
let len_butlast xs = len (butlast xs) === minus (len xs) (S Z)
let butlast_is_take xs = butlast xs === take (minus (len xs) (S Z)) xs]
