(* Order of evaluation through modules, indexing and over-application. *)
let t tag v = print_string tag; v
module M : sig val ( && ) : bool -> bool -> bool val ( |> ) : 'a -> ('a -> 'b) -> 'b end = Stdlib
let () = ignore (M.( && ) (t "a" false) (t "b" true)); M.( |> ) (t "x" ()) (t "f" ignore); print_newline ()
module N = struct include Stdlib end
let () = ignore (N.( && ) (t "a" false) (t "b" true)); print_newline ()
let () = ignore (Bool.( && ) (t "a" false) (t "b" true)); ignore (Bool.( || ) (t "a" true) (t "b" true)); print_newline ()
module F (X : sig val ( && ) : bool -> bool -> bool end) = struct let () = ignore X.(t "a" false && t "b" true) end
module G = F (Stdlib)
let () = print_newline ()
let () = let module L = struct let (a, ()) = (t "1" 1, t "2" ()) end in print_int L.a; print_newline ()
let () = let (a, b) = Fun.id (t "1" 1, t "2" 2) in print_int (a+b); print_newline ()
let () = match Fun.id (t "1" 1, t "2" 2) with a, b -> print_int (a+b); print_newline ()
let () = let Some f = Some (fun x -> x) in print_int (f 1); print_string (f "a"); print_newline ()
let () = let a = [|1;2|] in (t "a" a).(t "i" 0) <- t "v" 3; print_int (t "a" a).(t "i" 0); print_char (t "s" "ab").[t "i" 0]; print_newline ()
let () = let x = (t "1" 1, t "2" 2) and (y, z) = t "3" 1, t "4" 2 in print_int (fst x + y + z); print_newline ()
let () = for i = t "a" 1 to t "b" 2 do t "c" i done; print_newline ()
let () = ignore (fst (t "1" 1, t "2" 2)); ignore (t "a" succ @@ t "b" succ @@ t "c" 1); print_newline ()
let () = try ignore (raise (t "e" Exit) (t "x" 1)) with Exit -> print_newline ()
let () = ignore ((t "f" (fun x -> t "g" (fun y -> x + y))) (t "1" 1) (t "2" 2)); print_newline ()
let () = ignore (fst (t "p" (succ, 1)) (t "x" 1)); let r = ref succ in print_int (!r (r := pred; 5)); print_newline ()
exception E of {mutable a : int; b : int}
let () = try raise (E {a = t "a" 1; b = t "b" 2}) with E r -> r.a <- 5; print_int (r.a + r.b); print_newline ()
type u = U of {x : int; mutable y : int}
let () = let f (U r) = U {r with x = 3} in let (U {x; y}) = f (U {x = 1; y = 2}) in print_int (x + y); print_newline ()
let f ~x ~y = x - y
let () = print_int (f (t "1" 1) (t "2" 2)); print_newline ()
