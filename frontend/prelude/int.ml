type t = int

let zero = 0
let one = 1
let minus_one = -1
let max_int = Stdlib.max_int
let min_int = Stdlib.min_int
external neg : int -> int = "%neg"
external add : int -> int -> int = "%add"
external sub : int -> int -> int = "%sub"
external mul : int -> int -> int = "%mul"
let[@inline] div a b = a / b
let[@inline] rem a b = a mod b
let[@inline] succ n = n + 1
let[@inline] pred n = n - 1
let[@inline] abs n = Stdlib.abs n
external logand : int -> int -> int = "%land"
external logor : int -> int -> int = "%lor"
external logxor : int -> int -> int = "%lxor"
let[@inline] lognot n = lnot n
external shift_left : int -> int -> int = "%lsl"
external shift_right : int -> int -> int = "%asr"
external shift_right_logical : int -> int -> int = "%lsr"
let[@inline] equal (a : int) b = a = b
let[@inline] compare (a : int) b = Stdlib.compare a b
let[@inline] min (a : int) b = if a <= b then a else b
let[@inline] max (a : int) b = if a >= b then a else b
external to_float : int -> float = "%float_of_int"
external of_float : float -> int = "%int_of_float"
external to_string : int -> string = "%string_of_int"
let hash (n : int) = Hashtbl.hash n
