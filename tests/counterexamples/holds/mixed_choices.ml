(* True, or beyond what finished runs can tell. *)
[@@@spec
let arb () = Nondet.choose ()
let rec geometric () = if Random.bool () then 0 else 1 + geometric ()
let rec any () = if arb () then 0 else 1 + any ()
let rec burn n = if n > 0 then burn (n - 1)]

[@@@prove
let coin_refines_choice () = Random.bool () <<= arb ()
let inner_point () = (if arb () then Random.bool () else arb ()) === arb ()
let between () = (Random.int 5 < 2) <<= (if arb () then Random.bool () else Random.int 3 = 0)
let centre () = Random.int 3 <<= (if arb () then Random.int 2 else 2)
let blind_guess () = (let g = arb () in let c = Random.bool () in g = c) === Random.bool ()

let retry () = (while Random.bool () do () done; 1) === 1
let unrolled () = geometric () === (if Random.bool () then 0 else 1 + geometric ())
let far_away () = 40 <<= any ()
let slow_branch () = (if Random.bool () then (burn 100_000_000; 1) else 0) === Random.int 2
let slow_choice () = Random.int 2 <<= (if arb () then (burn 100_000_000; 1) else 0)
let slow_side () = (if arb () then (burn 100_000_000; Random.int 2) else 0) === (if arb () then Random.int 2 else 0)
let slow_failure () = (print_string "a"; burn 100_000_000; Nondet.fail ()) === Nondet.fail ()
let wide () = Random.int 100_000 === 99_999 - Random.int 100_000
let many_runs () = (Random.int 100 + 100 * Random.int 100) === 9_999 - Random.int 10_000
let conditioned () = (let x = Random.int 3 in Nondet.guard (x < 2); x) === Random.int 2]
