(* A side that is seen to loop, and other ends of a run. *)
let rec spin x : int = spin x
let rec gcd a b = if a = b then a else if a > b then gcd (a - b) b else gcd a (b - a)
let chatter text = while true do print_string text done

[@@@prove
let spin_returns x = spin x === 0
let spin_raises x = spin x === raise Exit
let flag_is_set flag = (while not !flag do () done) === ()
let gcd_with_zero a = assume (a > 0); gcd a 0 === a
let knot_returns () = (let r = ref (fun x -> x) in r := (fun x -> !r x); !r 0) =~= 0
let chatter_differs () = chatter "ab" === chatter "ba"
let silence_differs () = (print_string "a"; spin 0) === spin 0
let pure_loop_ends (p [@pure]) = (while p 0 do () done) === ()
let exit_is_caught () = (try exit 3 with _ -> 0) === 0
let streams_are_alike () = prerr_string "a" === print_string "a"
let assertions_hold n = assert (n < 5) === ()]
