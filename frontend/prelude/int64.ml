type t = int64

let zero = 0L
let one = 1L
let minus_one = -1L
let max_int = 0x7FFFFFFFFFFFFFFFL
let min_int = -0x8000000000000000L
external add : int64 -> int64 -> int64 = "%int64_add"
external sub : int64 -> int64 -> int64 = "%int64_sub"
external mul : int64 -> int64 -> int64 = "%int64_mul"
external quotient' : int64 -> int64 -> int64 = "%int64_div"
external remainder' : int64 -> int64 -> int64 = "%int64_mod"
external logand : int64 -> int64 -> int64 = "%int64_and"
external logor : int64 -> int64 -> int64 = "%int64_or"
external logxor : int64 -> int64 -> int64 = "%int64_xor"
external shift_left : int64 -> int -> int64 = "%int64_lsl"
external shift_right : int64 -> int -> int64 = "%int64_asr"
external shift_right_logical : int64 -> int -> int64 = "%int64_lsr"
external of_int : int -> int64 = "%int64_of_int"
external to_int : int64 -> int = "%int64_to_int"
external of_float : float -> int64 = "%int64_of_float"
external to_float : int64 -> float = "%int64_to_float"
external bits_of_float : float -> int64 = "%int64_bits_of_float"
external float_of_bits : int64 -> float = "%int64_float_of_bits"
external of_int32 : int32 -> int64 = "%int64_of_int32"
external to_int32 : int64 -> int32 = "%int64_to_int32"
external of_nativeint : nativeint -> int64 = "Int64.of_nativeint"
external to_nativeint : int64 -> nativeint = "Int64.to_nativeint"
external digits' : char -> int -> int64 -> string = "%format_integer"
external format : string -> int64 -> string = "Int64.format"

let neg n = sub 0L n
let succ n = add n 1L
let pred n = sub n 1L
let abs n = if n < 0L then neg n else n
let lognot n = sub (-1L) n
let div a b = if b = 0L then raise Division_by_zero else quotient' a b
let rem a b = if b = 0L then raise Division_by_zero else remainder' a b
let compare (a : int64) b = Stdlib.compare a b
let equal (a : int64) b = a = b
let min (a : int64) b = if a <= b then a else b
let max (a : int64) b = if a >= b then a else b
let hash (n : int64) = Hashtbl.hash n
let unsigned_compare a b = compare (logxor a min_int) (logxor b min_int)
let unsigned_to_int n = if 0L <= n && n <= 0x3FFFFFFFFFFFFFFFL then Some (to_int n) else None

(* Halving makes the dividend positive, and leaves the quotient short by one at most. *)
let unsigned_div a b =
  let estimate = if b < 0L then 0L else mul 2L (div (shift_right_logical a 1) b) in
  if unsigned_compare (sub a (mul estimate b)) b < 0 then estimate else succ estimate

let unsigned_rem a b = sub a (mul b (unsigned_div a b))
let to_string n = digits' 'd' 64 n
let of_string_opt text = if is_integer_text' 64 text then Some (parse_integer' 64 text) else None
let of_string text = match of_string_opt text with Some n -> n | None -> failwith "Int64.of_string"
