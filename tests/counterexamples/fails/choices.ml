(* Distributions, and sets of outcomes. *)
let rec until_heads () = if Random.bool () then 0 else 1 + until_heads ()

[@@@prove
let biased () = (Random.int 3 = 0) === Random.bool ()
let sum_is_uniform n = assume (0 < n && n < 9); Random.int n + Random.int n === Random.int (2 * n - 1)
let endless_tosses () = (until_heads () = 0) === (Random.int 3 = 0)
let random_write r = (if Random.bool () then r := 1) === (r := 1)
let drawn_first () = let coin = Random.bool () in coin === false
let failing_is_returning x = (Nondet.guard (x > 0); x) === x
let more_outcomes () = (if Nondet.choose () then 1 else 2) <<= 1
let fewer_outcomes () = 1 === (if Nondet.choose () then 1 else 2)]
