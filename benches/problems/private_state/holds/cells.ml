(* Closures over private cells: two representations that no caller can tell apart. *)
let counter () = let n = ref 0 in fun () -> incr n; !n
let counter_ahead () = let n = ref 1 in fun () -> let v = !n in n := v + 1; v
let counter_from k = let n = ref k in fun () -> incr n; !n - k
let counter_in_halves () = let a = ref 0 and b = ref 0 in fun () -> (if !a = !b then incr a else incr b); !a + !b
let evens () = let n = ref 0 in fun () -> n := !n + 2; !n
let evens_by_doubling () = let n = ref 0 in fun () -> incr n; 2 * !n
let squares () = let n = ref 0 in fun () -> incr n; !n * !n
let squares_by_odds () = let sum = ref 0 and odd = ref 1 in fun () -> sum := !sum + !odd; odd := !odd + 2; !sum
let adder () = let sum = ref 0 in fun x -> sum := !sum + x; !sum
let adder_negated () = let sum = ref 0 in fun x -> sum := !sum - x; 0 - !sum
let toggle () = let on = ref false in fun () -> on := not !on; !on
let toggle_inverted () = let off = ref true in fun () -> off := not !off; not !off
let toggle_by_int () = let n = ref 0 in fun () -> n := 1 - !n; !n = 1
let toggle_by_sign () = let n = ref (-1) in fun () -> n := - !n; !n > 0
let cell v = let r = ref v in ((fun () -> !r), fun x -> r := x)
let cell_negated v = let r = ref (-v) in ((fun () -> - !r), fun x -> r := -x)
let cell_counted v = let r = ref v and writes = ref 0 in ((fun () -> !r), fun x -> incr writes; r := x)
let cell_indirect v = let r = ref (ref v) in ((fun () -> !(!r)), fun x -> r := ref x)

let cell_mirrored (v : int) =
  let a = ref v and b = ref v in
  ((fun () -> if !a = !b then !a else failwith "torn"), fun x -> a := x; b := x)

let cell_overlaid v =
  let r = ref None in
  ((fun () -> match !r with None -> v | Some x -> x), fun x -> r := Some x)

let first_call () = let fresh = ref true in fun () -> let v = !fresh in fresh := false; v
let first_call_by_int () = let n = ref 0 in fun () -> if !n = 0 then (n := 1; true) else false
let delay v = let r = ref v in fun x -> let old = !r in r := x; old
let delay_with_history v = let r = ref [] in fun x -> let old = match !r with [] -> v | y :: _ -> y in r := x :: !r; old
let peak () = let best = ref 0 in fun x -> if x > !best then best := x; !best
let peak_checked () = let best = ref 0 in fun x -> if x > !best then best := x; assert (!best >= 0); !best

type light = Red | Green | Amber

let lights () =
  let now = ref Red in
  fun () -> now := (match !now with Red -> Green | Green -> Amber | Amber -> Red); !now

let lights_by_int () =
  let n = ref 0 in
  fun () -> n := (if !n = 2 then 0 else !n + 1); if !n = 0 then Red else if !n = 1 then Green else Amber

[@@@prove
let ahead () = counter_ahead () =~= counter ()
let offset k = counter_from k =~= counter ()
let halves () = counter_in_halves () =~= counter ()
let doubled () = evens_by_doubling () =~= evens ()
let odd_sums () = squares_by_odds () =~= squares ()
let negated_sum () = adder_negated () =~= adder ()
let inverted () = toggle_inverted () =~= toggle ()
let zero_or_one () = toggle_by_int () =~= toggle ()
let signed () = toggle_by_sign () =~= toggle ()
let negated_cell v = cell_negated v =~= cell v
let counted_cell v = cell_counted v =~= cell v
let indirect_cell v = cell_indirect v =~= cell v
let mirrored_cell v = cell_mirrored v =~= cell v
let overlaid_cell v = cell_overlaid v =~= cell v
let first () = first_call_by_int () =~= first_call ()
let history v = delay_with_history v =~= delay v
let never_negative () = peak_checked () =~= peak ()
let three_states () = lights_by_int () =~= lights ()]
