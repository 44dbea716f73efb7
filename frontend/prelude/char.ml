type t = char

external code : char -> int = "%char_code"
external unsafe_chr : int -> char = "%char_of_code"
let chr n = if 0 <= n && n <= 255 then unsafe_chr n else invalid_arg "Char.chr"
let[@inline] compare a b = code a - code b
let[@inline] equal (a : char) b = a = b
let hash (c : char) = Hashtbl.hash c
let lowercase_ascii c = if 'A' <= c && c <= 'Z' then unsafe_chr (code c + 32) else c
let uppercase_ascii c = if 'a' <= c && c <= 'z' then unsafe_chr (code c - 32) else c
let lowercase c = if '\192' <= c && c <= '\222' && c <> '\215' then unsafe_chr (code c + 32) else lowercase_ascii c
let uppercase c = if '\224' <= c && c <= '\254' && c <> '\247' then unsafe_chr (code c - 32) else uppercase_ascii c

(* As it is written between two of [quote]. *)
let escape' quote c =
  if c = quote || c = '\\' then "\\" ^ string_make' 1 c
  else if ' ' <= c && c <= '~' then string_make' 1 c
  else
    match c with
    | '\n' -> "\\n"
    | '\t' -> "\\t"
    | '\r' -> "\\r"
    | '\b' -> "\\b"
    | _ -> "\\" ^ string_sub' (string_of_int (1000 + code c)) 1 3

let escaped c = escape' '\'' c
