(* Random and nondeterministic choices together: convex sets of distributions. *)
let mix a b = if Random.bool () then a else b

[@@@spec
let either a b = if Nondet.choose () then a else b]

[@@@prove
let distributes a b c = (if Random.bool () then a else either b c) === (if Nondet.choose () then mix a b else mix a c)
let convex a b = mix a b <<= either a b
let already_convex a b = (if Nondet.choose () then mix a b else either a b) === either a b
let choose_then_toss () = (let guess = Nondet.choose () in guess = Random.bool ()) === Random.bool ()
let toss_then_choose () = (let coin = Random.bool () in Nondet.choose () = coin) === Nondet.choose ()
let choosing_later_knows_more () =
  (let a = Nondet.choose () in let b = Random.bool () in (a, b))
  <<= (let b = Random.bool () in let a = Nondet.choose () in (a, b))]
