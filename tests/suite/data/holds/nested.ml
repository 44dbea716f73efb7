(* Recursion through lists of subtrees, and small facts of the library. *)
type rose = R of int * rose list
let rec rsum (R (x, cs)) = x + rsums cs and rsums = function [] -> 0 | c :: r -> rsum c + rsums r
let rec rvisit s (R (x, cs)) = s := !s + x; List.iter (rvisit s) cs
let rec rsize (R (_, cs)) = 1 + List.fold_left (fun a c -> a + rsize c) 0 cs
let rec rmap (R (x, cs)) = R (x + 1, List.map rmap cs)
[@@@prove
let rose t = (let s = ref 0 in rvisit s t; !s) =~= rsum t
let rs t = rsize (rmap t) === rsize t
let mem_gen x xs ys = List.mem x (xs @ ys) === (List.mem x xs || List.mem x ys)
let assoc_hd k v l = List.assoc (k : int) ((k, v) :: l) === v
let init3 f = List.init 3 f === (let a = f 0 in let b = f 1 in let c = f 2 in [a; b; c])
let chr c = assume (c = 'a'); Char.code c === 97
let slen a b = String.length (a ^ b) === String.length a + String.length b
let tup (p : int * int) = (fst p, snd p) === p
let cmp (a : int) b = (compare a b = 0) === (a = b)
let bools a b = not (a && b) === (not a || not b)
let exn_eq e = (try raise e with Not_found -> 1 | _ -> 1) === 1
let asrt x = (try assert (x > 0); true with Assert_failure _ -> false) === (x > 0)
let mat m i j v = (m.(i).(j) <- v; m.(i).(j)) === (m.(i).(j) <- v; v)
let shifts x = (x lsl 1) === x + x
let wh r = (while !r > 0 do decr r done) === (if !r > 0 then r := 0)]
