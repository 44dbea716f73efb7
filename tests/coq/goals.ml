(* Goals about local functions, constants and state, under the names of the export's tactics. *)
let rec fact n = if n <= 0 then 1 else n * fact (n - 1)
let limit = 10
let total = ref 0
let bump same = total := !total + same * limit
let length xs = let rec go past = function [] -> past | _ :: call -> go (past + 1) call in go 0 xs
let rec len = function [] -> 0 | _ :: r -> 1 + len r
let cases = function None -> 0 | Some (a, _, c) -> a + c
let rec sum n = if n = 0 then 0 else n + sum (n - 1)
let times k xs = let rec go = function [] -> [] | x :: r -> (k * x) :: go r in go xs
let half n = n / 2
let rec steps a b = if a = b then 0 else 1 + steps (a + 1) b
let rec reads r n = if n <= 0 then [] else let x : int = !r in x :: reads r (n - 1)
[@@@prove
let step n = assume (n > 0); fact n === n * fact (n - 1)
let twice a b = (bump a; bump b) === bump (a + b)
let same_length xs = length xs === len xs
let by_cases o = cases o + cases o === 2 * cases o
let small () = sum 3 === 6
let times_len k xs = len (times k xs) === len xs
let chain a = a + a === 2 * a === a * 2
let halves n = assume (n >= 0); (half n <= n) === true
let multiple n = assume (n mod 12 = 0); n mod 4 === 0
let distance a b = steps a b === b - a
let cancelled a = half (a - a) === 0
let mapped (f [@pure]) xs = len (List.map f xs) === len xs
let folded (f [@pure]) a x = List.fold_left f a [x] === f a x]
