(* Each is false, and near one that holds. *)
let rec spin () = spin ()
let mix a b = if Random.bool () then a else b
let rec heads n = if n <= 0 then 0 else (if Random.bool () then 1 else 0) + heads (n - 1)
let rec biased n = if n <= 0 then 0 else (if Random.int 3 = 0 then 1 else 0) + biased (n - 1)

[@@@spec
let either a b = if Nondet.choose () then a else b
let rec any = function [] -> Nondet.fail () | x :: rest -> if Nondet.choose () then x else any rest
let rec dither () = if Nondet.choose () then () else dither ()
let rec counted r = function [] -> 0 | x :: rest -> incr r; if Nondet.choose () then x else counted r rest]

[@@@prove
let prefix_chooses_once () = let b = Nondet.choose () in b === not b
let prefix_draws_once () = let b = Random.bool () in b === not b
let prefix_writes_once r = r := Random.int 2; !r === 1 - !r
let prefix_is_not_redrawn () = let b = Nondet.choose () in b <<= not b
let a_call_may_raise f = (f (); Nondet.fail ()) === Nondet.fail ()
let a_loop_is_an_outcome () = (spin (); Nondet.fail ()) <<= Nondet.fail ()
let may_loop () = dither () <<= ()
let may_have_no_result xs = (ignore (any xs)) === ()
let may_have_no_result_either xs = () <<= ignore (any xs)
let writes_as_it_chooses r xs = ignore (counted r xs) <<= ()
let the_store_is_an_outcome r = (r := 1; 0) <<= either 0 1
let output_is_an_outcome () = (print_string "a"; 0) <<= either 0 1
let closures_are_compared_exactly a b = (fun () -> a) <<= (fun () -> either a b)
let chosen_when_called a b = (let x = either a b in fun () -> x) =~= (fun () -> either a b)
let drawn_when_called () = (let x = Random.bool () in fun () -> x) =~= (fun () -> Random.bool ())
let longer xs ys = any (xs @ ys) <<= any xs
let twice xs = (any xs, any xs) <<= (let x = any xs in (x, x))
let other_odds n = heads n === biased n
let nearly_uniform () = Random.int 1001 mod 2 === Random.int 2
let any_bound n = ignore (Random.int n) === ()
let not_convex a b = either a b <<= mix a b
let order_matters () = (let coin = Random.bool () in Nondet.choose () = coin) === (let guess = Nondet.choose () in guess = Random.bool ())
let later_knows_more () =
  (let b = Random.bool () in let a = Nondet.choose () in (a, b))
  <<= (let a = Nondet.choose () in let b = Random.bool () in (a, b))]

[@@@prove
let a_guard_is_not_hoisted (f : unit -> unit) c = (Nondet.guard c; f ()) === (f (); Nondet.guard c)
let a_call_may_toss (f : unit -> bool) =
  ignore (Random.bool ());
  (let a = f () in a = Nondet.choose ()) <<= (let b = Nondet.choose () in f () = b)

let one_toss_for_two (f : unit -> unit) =
  (f (); let a = Random.bool () in f (); a = Random.bool ()) === (let a = Random.bool () in f (); f (); a = a)]
