(* Loops over arrays and numbers, and linked cells. *)
type 'a rlist = Nil | Cons of 'a * 'a rlist ref
type node = { v : int; mutable next : node option }
let rec of_list = function [] -> Nil | x :: r -> Cons (x, ref (of_list r))
let rec rlen = function Nil -> 0 | Cons (_, n) -> 1 + rlen !n
let rec build = function [] -> None | x :: r -> Some { v = x; next = build r }
let rec total = function None -> 0 | Some n -> n.v + total n.next
let rec sum = function [] -> 0 | x :: r -> x + sum r
let asum a = let s = ref 0 in for i = 0 to Array.length a - 1 do s := !s + a.(i) done; !s
let asum_down a = let s = ref 0 in for i = Array.length a - 1 downto 0 do s := !s + a.(i) done; !s
let fill a v = for i = 0 to Array.length a - 1 do a.(i) <- v done
let fill_while a v = let i = ref 0 in while !i < Array.length a do a.(!i) <- v; incr i done
let sumsq n = let s = ref 0 in for i = 1 to n do s := !s + i * i done; !s
let rec digits n = if n < 10 then 1 else 1 + digits (n / 10)
let digits_loop n = let n = ref n and d = ref 1 in while !n >= 10 do n := !n / 10; incr d done; !d
let divide a b = let q = ref 0 and r = ref a in while !r >= b do r := !r - b; incr q done; !q * b + !r
let fused n = let a = ref 0 and b = ref 1 in for i = 1 to n do a := !a + i; b := !b * i done; (!a, !b)
let split2 n = let a = ref 0 and b = ref 1 in for i = 1 to n do a := !a + i done; for i = 1 to n do b := !b * i done; (!a, !b)

[@@@prove
let rl xs = rlen (of_list xs) =~= List.length xs
let tot xs = total (build xs) =~= sum xs
let sum_dirs a = asum a =~= asum_down a
let fills a v = fill_while a v =~= fill a v
let sum_fill a v = (fill a v; asum a) =~= (fill a v; v * Array.length a)
let sq6 n = assume (n >= 0); 6 * sumsq n =~= n * (n + 1) * (2 * n + 1)
let dig n = digits_loop n =~= digits n
let div a b = assume (b > 0 && a >= 0); divide a b =~= a
let fuse n = fused n =~= split2 n]
