(* The sides have the same outcomes, and different convex sets of distributions. *)
[@@@spec
let arb () = Nondet.choose ()
let rec geometric () = if Random.bool () then 0 else 1 + geometric ()]

[@@@prove
let peeking () = (let g = arb () in let c = Random.bool () in g = c) === (let c = Random.bool () in let g = arb () in g = c)
let coin_is_no_choice () = Random.bool () === arb ()
let choice_is_not_within_a_coin () = arb () <<= Random.bool ()
let too_biased () = (Random.int 4 = 0) <<= (if arb () then Random.bool () else Random.int 3 = 0)

(* The chance of each event is within its bounds on the right, yet the distribution is not there. *)
let within_bounds () =
  (if arb () then Random.int 2 else 1 + Random.int 2) <<=
  (if arb () then 1 else if arb () then 2 * Random.int 2 else 1)

(* The runs that are cut short are too few to make up for it. *)
let shifted () = geometric () === 1 + geometric ()
let shifted_choice () = (if arb () then 0 else geometric ()) <<= (if arb () then geometric () else 1 + geometric ())]
