(* Known by its types alone. *)

external register : string -> 'a -> unit = "Callback.register"
external register_exception : string -> exn -> unit = "Callback.register_exception"
