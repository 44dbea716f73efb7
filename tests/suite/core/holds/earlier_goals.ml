(* Earlier goals as lemmas, chains, and loops that may not end. *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
let rec titer f = function Leaf -> () | Node (l, x, r) -> titer f l; f x; titer f r
let rec flat = function Leaf -> [] | Node (l, x, r) -> flat l @ (x :: flat r)
let rec power x n = if n <= 0 then 1 else x * power x (n - 1)
let rec add_to r n = if n > 0 then (incr r; add_to r (n - 1))
let rec spin_until r = if !r <> 0 then (r := !r * 3 + 2; spin_until r)

[@@@prove
let iter_app f xs ys = List.iter f (xs @ ys) === (List.iter f xs; List.iter f ys)
let titer_flat f t = titer f t === List.iter f (flat t)
let add_ok r n = assume (n >= 0); add_to r n === (r := !r + n)
let add2 r a b = assume (a >= 0 && b >= 0); (add_to r a; add_to r b) === (r := !r + a + b) [@@using add_ok]
let spin_loop r = spin_until r === (while !r <> 0 do r := !r * 3 + 2 done)
let chain r = (incr r; incr r) === (r := !r + 2) =~= (let t = ref 2 in r := !r + !t)
let pow_add x a b = assume (0 <= a && a < 100 && 0 <= b && b < 100); power x (a + b) === power x a * power x b]
