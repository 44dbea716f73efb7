(* Private cells around callbacks, which may raise, loop, keep what they are given and re-enter. *)
let rec forever () = forever ()

let awkward () = let x = ref 0 in fun f -> x := 1; f (); !x

(* A re-entrant call that raises would leave 0 behind, so the handler writes 1 too. *)
let very_awkward () =
  let x = ref 0 in
  fun f -> x := 0; (try f () with e -> x := 1; raise e); x := 1; f (); !x

let locked_read_before () =
  let free = ref true and n = ref 0 in
  ((fun f -> if !free then (free := false; let v = !n in f (); n := v + 1; free := true)), fun () -> !n)

let locked_read_after () =
  let free = ref true and n = ref 0 in
  ((fun f -> if !free then (free := false; f (); n := !n + 1; free := true)), fun () -> !n)

let diverge_at_once () f = f (fun () : unit -> forever ()); ()

(* The loop is put off until the callback ends, by returning or by raising. *)
let diverge_later () f =
  let called = ref false and over = ref false in
  let finish () = if !called then forever () else over := true in
  match f (fun () -> if !over then forever () else called := true) with
  | () -> finish ()
  | exception e -> finish (); raise e

let profiled f = let calls = ref 0 in fun x -> incr calls; f x

let once f = let used = ref false in fun () -> if not !used then (used := true; f ())
let once_by_option f = let next = ref (Some f) in fun () -> match !next with Some g -> next := None; g () | None -> ()
let once_by_swap f = let next = ref f in fun () -> let g = !next in next := ignore; (g () : unit)

let bracketed () = let depth = ref 0 in fun f -> incr depth; f (); decr depth
let ticks_up () = let n = ref 0 in fun f -> incr n; f !n; !n
let ticks_down () = let n = ref 0 in fun f -> decr n; f (- !n); - !n

[@@@prove
let unused_cell f = (let _r = ref 0 in f ()) =~= f ()
let write_survives f = (let r = ref 0 in r := 5; f (); if !r = 5 then 1 else 0) =~= (f (); 1)
let always_diverges f = (let r = ref true in f (); if !r then forever ()) =~= (f (); forever ())
let allocation_order f = (let a = ref 0 in let b = ref 1 in f a b) =~= (let b = ref 1 in let a = ref 0 in f a b)
let late_allocation f g = (let r = ref 0 in f (); g r) =~= (f (); g (ref 0))
let one_of_two_escapes f = (let a = ref 0 and b = ref 7 in f a; !b) =~= (f (ref 0); 7)
let never_the_same f = (let r = ref 0 in f () == r) =~= (ignore (f ()); false)
let write_only f = (let r = ref 0 in f (fun x -> r := x)) =~= f (fun _ -> ())
let read_only f = (let r = ref 3 in f (fun () -> !r)) =~= f (fun () -> 3)

let even_only f =
  (let r = ref 0 in f (fun () -> r := !r + 2); !r mod 2 = 0) =~= (f (fun () -> ()); true)

let saturating f =
  (let r = ref 0 in f (fun () -> if !r < 10 then incr r); !r <= 10) =~= (f (fun () -> ()); true)

let balanced f =
  (let a = ref 0 and b = ref 0 in f (fun x -> a := !a + x; b := !b - x); !a + !b) =~= (f (fun _ -> ()); 0)

let survives_a_raise f = (let r = ref 1 in (try f () with _ -> ()); !r) =~= ((try f () with _ -> ()); 1)
let awkward_example () = awkward () =~= (fun f -> f (); 1)
let very_awkward_example () = very_awkward () =~= (fun f -> f (); f (); 1)
let callback_with_lock () = locked_read_before () =~= locked_read_after ()

(* A callback that could print after calling [k] would show when the loop starts. *)
let deferred_divergence (f [@pure]) =
  diverge_later () (fun k -> if f () then k ()) =~= diverge_at_once () (fun k -> if f () then k ())

let profiling f = profiled f =~= f
let once_as_option f = once_by_option f =~= once f
let once_as_swap f = once_by_swap f =~= once f
let unread_depth () = bracketed () =~= (fun f -> f ())
let reentrant_ticks () = ticks_down () =~= ticks_up ()]
