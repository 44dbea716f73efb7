type[@sealed] t = Scalar of int

let min = Scalar 0
let max = Scalar 0x10FFFF
let bom = Scalar 0xFEFF
let rep = Scalar 0xFFFD
let is_valid code = (0 <= code && code < 0xD800) || (0xE000 <= code && code <= 0x10FFFF)
let to_int uchar = match uchar with Scalar code -> code
let hex' code = Int64.digits' 'X' 63 (Int64.of_int code)
let of_int code = if is_valid code then Scalar code else invalid_arg (hex' code ^ " is not an Unicode scalar value")
let unsafe_of_int code = if is_valid code then Scalar code else undefined_behaviour' ()
let of_char c = Scalar (int_of_char c)
let is_char uchar = to_int uchar < 256
let unsafe_to_char uchar = if is_char uchar then char_of_code' (to_int uchar) else undefined_behaviour' ()

let to_char uchar =
  if is_char uchar then char_of_code' (to_int uchar)
  else
    let digits = hex' (to_int uchar) in
    invalid_arg ("U+" ^ string_make' (4 - string_length' digits) '0' ^ digits ^ " is not a latin1 character")

let succ uchar =
  match to_int uchar with
  | 0xD7FF -> Scalar 0xE000
  | 0x10FFFF -> invalid_arg "U+10FFFF has no successor"
  | code -> Scalar (code + 1)

let pred uchar =
  match to_int uchar with
  | 0xE000 -> Scalar 0xD7FF
  | 0 -> invalid_arg "U+0000 has no predecessor"
  | code -> Scalar (code - 1)

let equal a b = to_int a = to_int b
let compare a b = Stdlib.compare (to_int a) (to_int b)
let hash uchar = to_int uchar
