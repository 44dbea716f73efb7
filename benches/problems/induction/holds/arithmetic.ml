(* Addition, multiplication and parity on Peano naturals. *)
type nat = Z | S of nat

let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec plus_acc a b = match a with Z -> b | S a -> plus_acc a (S b)
let rec times a b = match a with Z -> Z | S a -> plus b (times a b)
let rec times_acc a b acc = match a with Z -> acc | S a -> times_acc a b (plus b acc)
let rec power a n = match n with Z -> S Z | S n -> times a (power a n)
let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec double = function Z -> Z | S n -> S (S (double n))
let rec half = function Z | S Z -> Z | S (S n) -> S (half n)
let rec even = function Z -> true | S Z -> false | S (S n) -> even n

[@@@prove
let times_commutes a b = times a b === times b a
let plus_zero a = plus a Z === a
let plus_successor a b = plus a (S b) === S (plus a b)
let plus_commutes a b = plus a b === plus b a
let plus_associates a b c = plus (plus a b) c === plus a (plus b c)
let plus_acc_is_plus a b = plus_acc a b === plus a b
let plus_cancels a b c = eq (plus a b) (plus a c) === eq b c
let times_one a = times a (S Z) === a
let times_associates a b c = times (times a b) c === times a (times b c)
let times_distributes_left a b c = times a (plus b c) === plus (times a b) (times a c)
let times_distributes_right a b c = times (plus a b) c === plus (times a c) (times b c)
let times_acc_is_times a b = times_acc a b Z === times a b
let power_of_one n = power (S Z) n === S Z
let power_of_sum a m n = power a (plus m n) === times (power a m) (power a n)
let power_of_product a m n = power a (times m n) === power (power a n) m
let double_is_sum a = double a === plus a a
let half_of_sum a = half (plus a a) === a
let half_commutes a b = half (plus a b) === half (plus b a)
let sum_is_even a = even (plus a a) === true
let even_alternates a = even (S a) === not (even a)
let even_sum a b = assume (even a); even (plus a b) === even b
let double_half a = assume (even a); double (half a) === a]
