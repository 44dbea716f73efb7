(* Callbacks, and callers that use what a side returns. *)
exception Stop of int list
exception Halt of { code : int }

type counter = { tick : unit -> unit; read : unit -> int }

let counter limit = let n = ref 0 in fun () -> if !n < limit then incr n; !n
let toggle () = let on = ref false in fun () -> on := not !on; !on
let once f = let answer = ref None in fun () -> match !answer with Some v -> v | None -> let v = f () in answer := Some v; v
let guarded () = let busy = ref false in fun (f : unit -> unit) -> if !busy then 0 else (busy := true; f (); busy := false; 1)
let careful () = let busy = ref false in fun (f : unit -> unit) -> if !busy then 0 else (busy := true; (try f () with e -> busy := false; raise e); busy := false; 1)
let awkward () = let x = ref 0 in fun (f : unit -> unit) -> x := 0; f (); x := 1; f (); !x
let counter_record step = let n = ref 0 in { tick = (fun () -> n := !n + step); read = (fun () -> !n) }
let lock () = let stage = ref 0 in fun key -> (if key = [| 3; 1; 2 |].(!stage mod 3) then incr stage else stage := 0); !stage >= 3
let bad_memo f = let last = ref None in fun x -> match !last with Some (y, v) when y >= x -> v | _ -> let v : int = f (x : int) in last := Some (x, v); v

[@@@prove
let call_is_dropped (f : unit -> unit) = f () === ()
let call_is_repeatable (f : int -> int) x = f x + f x === 2 * f x
let arguments_come_together (f : int -> int -> int) = (let g = f 1 in g 2 + g 3) === (f 1 3 |> fun b -> f 1 2 + b)
let only_not_found (f : unit -> unit) = (try f () with Not_found -> ()) === (try f () with _ -> ())
let own_exception (f : unit -> int list) = (try f () with Stop xs -> xs) === (try f () with Stop _ -> [])
let payload_differs xs = (raise (Stop xs) : unit) === raise (Stop (List.rev xs))
let printing_commutes (f : unit -> unit) = (print_string "a"; f ()) === (f (); print_string "a")
let cell_is_kept (f : int ref -> unit) (g : unit -> unit) = (let r = ref 0 in f r; r := 1; g (); !r) =~= (let r = ref 0 in f r; r := 1; g (); 1)
let closure_is_kept (f : (unit -> unit) -> unit) (g : unit -> unit) =
  (let r = ref 0 in f (fun () -> incr r); r := 0; g (); !r) =~= (let r = ref 0 in f (fun () -> incr r); r := 0; g (); 0)
let closure_in_a_cell (slot : (unit -> int) ref) = (slot := counter 2) =~= (slot := counter 3)
let result_is_fresh (f : unit -> int ref) = (let a = f () in let b = f () in a := 1; b := 2; !a) === (let a = f () in let b = f () in a := 1; b := 2; 1)
let long_count () = counter 1000 =~= counter 1001
let shared_state () = (let t = toggle () in (t, t)) =~= (toggle (), toggle ())
let state_per_call () = (fun () -> toggle ()) =~= (let t = toggle () in fun () -> t)
let once_is_free (f : unit -> int) = once f =~= f
let raising_leaves_it_busy () = guarded () =~= careful ()
let reentry_is_seen () = careful () =~= (fun f -> f (); 1)
let awkward_after_a_raise () = awkward () =~= (fun f -> f (); f (); 1)
let records_of_closures () = counter_record 1 =~= counter_record 2
let lock_stays_shut () = lock () =~= (fun _ -> false)
let eta_delays (f : int -> int -> int) = f 1 =~= (fun x -> f 1 x)
let sequences_differ n = Seq.unfold (fun i -> if i < 3 then Some (i, i + 1) else None) n =~= Seq.unfold (fun i -> if i < 4 then Some (i, i + 1) else None) n
let labelled_callback f = f ~x:1 + 0 === f ~x:2
let optional_result () = (fun ?(step = 1) n -> n + step) =~= (fun ?(step = 2) n -> n + step)
let inline_payload code = (raise (Halt { code }) : int) === raise (Halt { code = 0 })
let local_type (type a) (x : a) (y : a) = (x, y) === (y, x)
let pure_is_constant (f [@pure]) x y = (f (x : int) : int) === f y
let pure_commutes (f [@pure]) (x : int) y = (f x y : int) === f y x
let pure_fold (f [@pure]) (xs : int list) = List.fold_left f 0 xs === List.fold_right f xs 0
let pure_filters (p [@pure]) (f [@pure]) (xs : int list) = List.filter p (List.map f xs) === List.map f (List.filter p xs)
let pure_memo (f [@pure]) = bad_memo f =~= f]
