(* Printexc.to_string shows numbers and strings, and names an exception by its path. *)
exception Plain
exception Mixed of int * string * float * bool * int list
exception Pair of (int * int)
module Outer = struct module Inner = struct exception Deep of char end end

let () =
  let exception Local of int in
  List.iter
    (fun e -> print_endline (Printexc.to_string e))
    [ Plain; Mixed (-1, "a\"\n", 2., true, [ 1 ]); Pair (1, 2); Outer.Inner.Deep 'a'; Local 1; Not_found; Exit;
      Failure "f"; Invalid_argument "i"; Division_by_zero; End_of_file; Sys_error "s"; Stack_overflow; Out_of_memory;
      Queue.Empty; Stack.Empty; Lazy.Undefined; Fun.Finally_raised Exit ]
