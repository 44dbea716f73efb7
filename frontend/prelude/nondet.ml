(* The plus monad, for specs and goals. *)

external choose : unit -> bool = "%choose"
external fail : unit -> 'a = "%fail"
let[@inline] guard condition = if condition then () else fail ()
