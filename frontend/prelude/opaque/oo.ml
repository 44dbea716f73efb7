(* Objects are not modelled, so any use of a value of this module is unsupported. *)

external copy : 'a -> 'a = "%unsupported"
external id : 'a -> int = "%unsupported"
external new_method : string -> 'a = "%unsupported"
external public_method_label : string -> 'a = "%unsupported"
