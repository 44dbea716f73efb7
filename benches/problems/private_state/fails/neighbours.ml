(* Each goal is false: some caller tells the two sides apart. *)
let rec forever () = forever ()
let counter () = let n = ref 0 in fun () -> incr n; !n
let counter_behind () = let n = ref 0 in fun () -> let v = !n in incr n; v
let counter_capped () = let n = ref 0 in fun () -> if !n < 5 then incr n; !n
let toggle () = let on = ref false in fun () -> on := not !on; !on
let toggle_of_three () = let n = ref 0 in fun () -> n := (!n + 1) mod 3; !n = 1
let cell v = let r = ref v in ((fun () -> !r), fun x -> r := x)
let cell_doubled v = let r = ref (2 * v) in ((fun () -> !r / 2), fun x -> r := 2 * x)
let cell_cleared v = let r = ref v in ((fun () -> let x = !r in r := 0; x), fun x -> r := x)
let read_before () = let n = ref 0 in fun f -> let v = !n in f (); n := v + 1; !n
let read_after () = let n = ref 0 in fun f -> f (); n := !n + 1; !n
let once f = let used = ref false in fun () -> if not !used then (used := true; f ())
let once_marked_late f = let used = ref false in fun () -> if not !used then (f (); used := true)

let thunk f =
  let saved = ref None in
  fun () -> match !saved with Some v -> v | None -> let v = f () in saved := Some v; v

let unprimed_cache (f : int -> int) =
  let key = ref 0 and value = ref 0 in
  fun x -> if x <> !key then (key := x; value := f x); !value

let stack () =
  let items = ref [] in
  ((fun (x : int) -> items := x :: !items),
   (fun () -> match !items with [] -> () | _ :: rest -> items := rest),
   fun () -> List.length !items)

let stack_miscounted () =
  let items = ref [] and n = ref 0 in
  ((fun (x : int) -> items := x :: !items; incr n),
   (fun () -> decr n; match !items with [] -> () | _ :: rest -> items := rest),
   fun () -> !n)

[@@@prove
let behind () = counter_behind () =~= counter ()
let capped () = counter_capped () =~= counter ()
let shared_counter () = (let c = counter () in (c, c)) =~= (counter (), counter ())
let cell_for_each_call () = (fun () -> counter () ()) =~= counter ()
let period_three () = toggle_of_three () =~= toggle ()
let top_bit_lost v = cell_doubled v =~= cell v
let read_clears v = cell_cleared v =~= cell v
let escaped f = (let r = ref 1 in f r; !r) =~= (f (ref 1); 1)
let setter_escaped f = (let r = ref 1 in f (fun x -> r := x); !r) =~= (f (fun _ -> ()); 1)
let odd_steps f = (let r = ref 0 in f (fun () -> r := !r + 3); !r mod 2 = 0) =~= (f (fun () -> ()); true)
let sum_wraps f = (let r = ref 0 in f (fun x -> if x > 0 then r := !r + x); !r >= 0) =~= (f (fun _ -> ()); true)
let awkward_with_reset () = (let x = ref 0 in fun f -> x := 1; f (); let v = !x in x := 0; v) =~= (fun f -> f (); 1)
let very_awkward_with_raise () = (let x = ref 0 in fun f -> x := 0; f (); x := 1; f (); !x) =~= (fun f -> f (); f (); 1)
let without_lock () = read_before () =~= read_after ()
let marked_late f = once_marked_late f =~= once f

let divergence_skipped_by_raise f =
  (let called = ref false in f (fun () -> called := true); if !called then forever ()) =~= f (fun () -> forever ())

let thunk_of_impure (f : unit -> int) = thunk f =~= f
let thunk_forced_early (f : unit -> int) = thunk f =~= (let v = f () in fun () -> v)
let unprimed (f [@pure]) = unprimed_cache f =~= f
let pop_of_empty () = stack_miscounted () =~= stack ()]
