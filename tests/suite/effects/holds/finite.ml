(* Choices among a few alternatives, with state, exceptions and output. *)
exception Stop

[@@@spec
let either a b = if Nondet.choose () then a else b
let digit () = either (either 0 1) (either 2 3)]

[@@@prove
let absorption a b = either a (either a b) === either b a
let two_choices_commute a b c d =
  (let x = either a b in let y = either c d in (x, y))
  === (let y = either c d in let x = either a b in (x, y))
let write_before_or_after r a b = (r := 1; either a b) === (let x = either a b in r := 1; x)
let each_branch_has_its_store r = (if Nondet.choose () then (r := 1; Nondet.fail ()) else incr r) === incr r
let failure_takes_back_output () = (print_string "a"; Nondet.fail ()) === Nondet.fail ()
let guards_combine p q = (Nondet.guard p; Nondet.guard q) === Nondet.guard (q && p)
let even_digits () = (let x = digit () in Nondet.guard (x mod 2 = 0); x) === either 2 0
let sums () = either 0 1 + either 0 2 === digit ()
let handler_sees_each_branch a b = (try if Nondet.choose () then raise Stop else a with Stop -> b) === either a b
let failure_is_not_an_exception a = (try Nondet.fail () with _ -> a) === Nondet.fail ()
let least_is_one_of_them (a : int) b = min a b <<= either a b
let failure_refines_anything f = Nondet.fail () <<= f ()
let one_choice_refines_two a b = (let x = either a b in (x, x)) <<= (either a b, either a b)
let monotone f a b = f a <<= f (either a b)
let monotone_after_a_call f a b = (f (); a) <<= (f (); either b a)
let chain a b c = a <<= either a b <<= either c (either b a)
let private_cell a b = (let r = ref a in if Nondet.choose () then r := b; !r) =~= either a b
let fresh_cell a b = ref a <<= ref (either b a)
let aliased r q = (r := 1; q := 1) <<= (q := either 1 2; r := 1; q := either 2 1)
let assumed (x : int) a b = assume (x = a || x = b); x <<= either a b
let in_range x = assume (0 <= x && x <= 3); x <<= digit ()
let chosen_once () = let b = Nondet.choose () in (b || not b) === true]
