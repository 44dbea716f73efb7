type t = bool = false | true

external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
let[@inline] equal (a : bool) b = a = b
let[@inline] compare (a : bool) b = Stdlib.compare a b
let to_int truth = if truth then 1 else 0
let to_float truth = if truth then 1. else 0.
let to_string truth = string_of_bool truth
let hash (truth : bool) = Hashtbl.hash truth
