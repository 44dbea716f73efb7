type t = int32

let zero = 0l
let one = 1l
let minus_one = -1l
let max_int = 0x7FFFFFFFl
let min_int = -0x80000000l
external add : int32 -> int32 -> int32 = "%int32_add"
external sub : int32 -> int32 -> int32 = "%int32_sub"
external mul : int32 -> int32 -> int32 = "%int32_mul"
external quotient' : int32 -> int32 -> int32 = "%int32_div"
external remainder' : int32 -> int32 -> int32 = "%int32_mod"
external logand : int32 -> int32 -> int32 = "%int32_and"
external logor : int32 -> int32 -> int32 = "%int32_or"
external logxor : int32 -> int32 -> int32 = "%int32_xor"
external shift_left : int32 -> int -> int32 = "%int32_lsl"
external shift_right : int32 -> int -> int32 = "%int32_asr"
external shift_right_logical : int32 -> int -> int32 = "%int32_lsr"
external of_int : int -> int32 = "%int32_of_int"
external to_int : int32 -> int = "%int32_to_int"
external of_float : float -> int32 = "%int32_of_float"
external to_float : int32 -> float = "%int32_to_float"
external bits_of_float : float -> int32 = "%int32_bits_of_float"
external float_of_bits : int32 -> float = "%int32_float_of_bits"
external format : string -> int32 -> string = "Int32.format"

let neg n = sub 0l n
let succ n = add n 1l
let pred n = sub n 1l
let abs n = if n < 0l then neg n else n
let lognot n = sub (-1l) n
let div a b = if b = 0l then raise Division_by_zero else quotient' a b
let rem a b = if b = 0l then raise Division_by_zero else remainder' a b
let compare (a : int32) b = Stdlib.compare a b
let equal (a : int32) b = a = b
let min (a : int32) b = if a <= b then a else b
let max (a : int32) b = if a >= b then a else b
let hash (n : int32) = Hashtbl.hash n
let unsigned_compare a b = compare (logxor a min_int) (logxor b min_int)
let widen' n = to_int n land 0xFFFFFFFF
let unsigned_to_int n = Some (widen' n)
let unsigned_div a b = of_int (widen' a / widen' b)
let unsigned_rem a b = of_int (widen' a mod widen' b)
let to_string n = string_of_int (to_int n)
let of_string_opt text = if is_integer_text' 32 text then Some (Int64.to_int32 (parse_integer' 32 text)) else None
let of_string text = match of_string_opt text with Some n -> n | None -> failwith "Int32.of_string"
