(* No caller tells these apart. *)
let up () = let n = ref 0 in fun () -> incr n; !n
let down () = let n = ref 0 in fun () -> decr n; - !n
let set_once () = let x = ref 0 in fun (f : unit -> unit) -> x := 1; f (); !x
let memo f = let last = ref None in fun x -> match !last with Some (y, v) when y = x -> v | _ -> let v : int = f (x : int) in last := Some (x, v); v

[@@@prove
let garbage () = ignore (ref 0) =~= ()
let allocation_order () = (let a = ref 1 in let b = ref 2 in (a, b)) =~= (let b = ref 2 in let a = ref 1 in (a, b))
let private_cell (f : unit -> unit) = (let r = ref 1 in f (); !r) =~= (f (); 1)
let counters () = up () =~= down ()
let stays_set () = set_once () =~= (fun f -> f (); 1)
let eta (f : int -> int) = f === (fun x -> f x)
let eta_in_a_cell (r : (int -> int) ref) = (let f = !r in r := fun x -> f x) === ()
let pure_twice (f [@pure]) (x : int) = f x + f x === 2 * f x
let pure_unused (f [@pure]) (x : int) = ignore (f x : int) === ()
let pure_reads_nothing (f [@pure]) (r : int ref) = (let v : int = f r in incr r; v) === (incr r; f r)
let pure_allocates_nothing (f [@pure]) (r : int ref) = (f () == (f () : int ref)) === true
let pure_in_a_list (fs [@pure]) = List.map (fun f -> f 0 + 0) fs === List.rev (List.map (fun f -> f 0) (List.rev fs))
let pure_curried (f [@pure]) = (let g = f 1 in g 2 + g 2) === f 1 2 + f 1 2
let pure_on_floats (f [@pure]) (x : float) = (f x : int) === f x
let pure_memo (f [@pure]) = memo f =~= f
let text_joins () = (print_string "a"; print_string "b") === print_string "ab"
let prefix_runs_once (f : unit -> int) = let x = f () in x + x === 2 * x
let prefix_may_raise xs = let x : int = List.hd xs in x :: List.tl xs === xs
let empty_arrays () = ([||] : int array) =~= Array.make 0 0]
