(* The relation between the cells is a condition, though the goal has no value of type bool. *)
[@@@prove
let stays_set () = (let x = ref 0 in fun f -> x := 1; f (); !x) =~= (fun f -> f (); 1)]
