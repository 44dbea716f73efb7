(* Recursions, loops and arithmetic beyond the paper's examples. *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type 'a rlist = Nil | Cons of 'a * 'a rlist ref
let rec length = function [] -> 0 | _ :: r -> 1 + length r
let rec map f = function [] -> [] | x :: r -> let y = f x in y :: map f r
let rec iter f = function [] -> () | x :: r -> f x; iter f r
let rec append a b = match a with [] -> b | x :: r -> x :: append r b
let rec fold f a = function [] -> a | x :: r -> fold f (f a x) r
let rec sum = function [] -> 0 | x :: r -> x + sum r
let rec pow x n = if n <= 0 then 1 else x * pow x (n - 1)
let pow_for x n = let p = ref 1 in for _ = 1 to n do p := !p * x done; !p
let rec fact n = if n = 0 then 1 else n * fact (n - 1)
let rec fact_acc n a = if n = 0 then a else fact_acc (n - 1) (n * a)
let rec fib n = if n <= 0 then 0 else if n = 1 then 1 else fib (n - 1) + fib (n - 2)
let rec fib_acc n a b = if n <= 0 then a else fib_acc (n - 1) b (a + b)
let rec repeat n f = if n > 0 then (f (); repeat (n - 1) f)
let rec titer f = function Leaf -> () | Node (l, x, r) -> titer f l; f x; titer f r
let rec tsum = function Leaf -> 0 | Node (l, x, r) -> tsum l + x + tsum r
let swap_xor a b = a := !a lxor !b; b := !a lxor !b; a := !a lxor !b
let swap a b = let t = !a in a := !b; b := t
let ring3 a b c = let s = ref Nil in s := Cons (a, ref (Cons (b, ref (Cons (c, s))))); s
let rtl c = match !c with Cons (_, n) -> n | Nil -> c
let rec even n = if n <= 0 then true else odd (n - 1) and odd n = if n <= 0 then false else even (n - 1)
let counter = ref 0
let next () = incr counter; !counter

[@@@prove
let len_cell xs = (let n = ref 0 in iter (fun _ -> incr n) xs; !n) =~= length xs
let map_app f xs ys = map f (append xs ys) === (let a = map f xs in let b = map f ys in append a b)
let fold_cell f a xs = (let r = ref a in iter (fun x -> r := f !r x) xs; !r) =~= fold f a xs
let count_calls f xs = (let n = ref 0 in iter (fun x -> incr n; f x) xs; !n) =~= (iter f xs; length xs)
let pow_for_ok x n = pow_for x n =~= pow x n
let fact_acc_all n = fact_acc n 1 === fact n
let fib_acc_ok n = fib_acc n 0 1 === fib n
let repeat_for n f = repeat n f === (for _ = 1 to n do f () done)
let tsum_cell t = (let s = ref 0 in titer (fun x -> s := !s + x) t; !s) =~= tsum t
let xor_swap a b = assume (a != b); swap_xor a b === swap a b
let ring3_rot a b c = rtl (ring3 a b c) =~= ring3 b c a
let even_odd n = assume (n >= 0); even n === not (odd n)
let next2 () = (ignore (next ()); next ()) === (counter := !counter + 2; !counter)
let divmod a b = assume (b <> 0); a / b * b + a mod b === a
let mid lo hi = assume (0 <= lo && lo <= hi && hi < 1000000); (lo + hi) / 2 === lo + (hi - lo) / 2
let two_sums xs a b = assume (a != b); iter (fun x -> a := !a + x; incr b) xs === (a := !a + sum xs; b := !b + length xs)
let prefix_let xs = let r = ref 0 in (iter (fun x -> r := !r + x) xs; !r) === (r := sum xs; sum xs)
let poly_alias (a : 'a ref) (b : int ref) x = (a := x; b := !b) === (a := x)
let len_pos xs = (length xs >= 0) === true
let unb x = (x + 1 > x) === true [@@unbounded]
let closure_eq r = (fun x -> r := x; !r) === (fun x -> r := x; x)]
