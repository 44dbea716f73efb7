(* Opened in every file. A name that ends in a quote is seen by the prelude alone. *)

exception Exit
exception Out_of_memory
exception Sys_error of string
exception End_of_file
exception Sys_blocked_io
exception Undefined_recursive_module of (string * int * int)

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
let[@inline] invalid_arg message = raise (Invalid_argument message)
let[@inline] failwith message = raise (Failure message)

(* Stands where OCaml's behaviour is undefined, so that nothing is assumed about it. *)
external undefined_behaviour' : unit -> 'a = "undefined_behaviour"

external ignore : 'a -> unit = "%ignore"
external fst : 'a * 'b -> 'a = "%fst"
external snd : 'a * 'b -> 'b = "%snd"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external exit : int -> 'a = "%exit"

type ('a, 'b) result = Ok of 'a | Error of 'b

let rec ( @ ) xs ys = match xs with [] -> ys | x :: rest -> x :: (rest @ ys)

(* Booleans *)

external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( & ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external ( or ) : bool -> bool -> bool = "%sequor"

(* Comparisons *)

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%not_equal"
external ( < ) : 'a -> 'a -> bool = "%less"
external ( > ) : 'a -> 'a -> bool = "%greater"
external ( <= ) : 'a -> 'a -> bool = "%less_equal"
external ( >= ) : 'a -> 'a -> bool = "%greater_equal"
external compare : 'a -> 'a -> int = "%compare"
external ( == ) : 'a -> 'a -> bool = "%same"
let[@inline] ( != ) a b = not (a == b)
let[@inline] min a b = if a <= b then a else b
let[@inline] max a b = if a >= b then a else b

(* Integers *)

external ( ~- ) : int -> int = "%neg"
external ( ~+ ) : int -> int = "%identity"
external ( + ) : int -> int -> int = "%add"
external ( - ) : int -> int -> int = "%sub"
external ( * ) : int -> int -> int = "%mul"
external quotient' : int -> int -> int = "%div"
external remainder' : int -> int -> int = "%mod"
let[@inline] ( / ) a b = if b = 0 then raise Division_by_zero else quotient' a b
let[@inline] ( mod ) a b = if b = 0 then raise Division_by_zero else remainder' a b
let[@inline] succ n = n + 1
let[@inline] pred n = n - 1
let[@inline] abs n = if n >= 0 then n else -n
let max_int = 4611686018427387903
let min_int = -4611686018427387904
external ( land ) : int -> int -> int = "%land"
external ( lor ) : int -> int -> int = "%lor"
external ( lxor ) : int -> int -> int = "%lxor"
let[@inline] lnot n = -1 - n
external ( lsl ) : int -> int -> int = "%lsl"
external ( lsr ) : int -> int -> int = "%lsr"
external ( asr ) : int -> int -> int = "%asr"

(* Whether [count] items from [start] lie within [total] items. *)
let[@inline] fits' start count total = 0 <= start && 0 <= count && start <= total - count
let[@inline] out_of_bounds' () = raise (Invalid_argument "index out of bounds")

(* References *)

type 'a ref = { mutable contents : 'a }

external ref : 'a -> 'a ref = "%ref"
external ( ! ) : 'a ref -> 'a = "%deref"
external ( := ) : 'a ref -> 'a -> unit = "%assign"
let[@inline] incr cell = cell := !cell + 1
let[@inline] decr cell = cell := !cell - 1

(* Floats *)

external ( ~-. ) : float -> float = "%float_neg"
external ( ~+. ) : float -> float = "%identity"
external ( +. ) : float -> float -> float = "%float_add"
external ( -. ) : float -> float -> float = "%float_sub"
external ( *. ) : float -> float -> float = "%float_mul"
external ( /. ) : float -> float -> float = "%float_div"
external ( ** ) : float -> float -> float = "%float_pow"
external sqrt : float -> float = "%float_sqrt"
external exp : float -> float = "%float_exp"
external expm1 : float -> float = "%float_expm1"
external log : float -> float = "%float_log"
external log10 : float -> float = "%float_log10"
external log1p : float -> float = "%float_log1p"
external cos : float -> float = "%float_cos"
external sin : float -> float = "%float_sin"
external tan : float -> float = "%float_tan"
external acos : float -> float = "%float_acos"
external asin : float -> float = "%float_asin"
external atan : float -> float = "%float_atan"
external cosh : float -> float = "%float_cosh"
external sinh : float -> float = "%float_sinh"
external tanh : float -> float = "%float_tanh"
external ceil : float -> float = "%float_ceil"
external floor : float -> float = "%float_floor"
external acosh : float -> float = "acosh"
external asinh : float -> float = "asinh"
external atanh : float -> float = "atanh"
external atan2 : float -> float -> float = "%float_atan2"
external hypot : float -> float -> float = "%float_hypot"
external abs_float : float -> float = "%float_abs"
external copysign : float -> float -> float = "%float_copy_sign"
external mod_float : float -> float -> float = "%float_mod"
external ldexp : float -> int -> float = "%float_ldexp"
external float : int -> float = "%float_of_int"
external float_of_int : int -> float = "%float_of_int"
external truncate : float -> int = "%int_of_float"
external int_of_float : float -> int = "%int_of_float"
external float_of_bits' : int64 -> float = "%int64_float_of_bits"
external mantissa' : float -> float = "%float_mantissa"
external exponent' : float -> int = "%float_exponent"
external whole_part' : float -> float = "%float_trunc"

let infinity = float_of_bits' 0x7FF0000000000000L
let neg_infinity = float_of_bits' 0xFFF0000000000000L
let nan = float_of_bits' 0x7FF0000000000001L
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16
let frexp x = (mantissa' x, exponent' x)

let modf x =
  let whole = whole_part' x in
  (copysign (if abs_float x = infinity then 0. else x -. whole) x, whole)

type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let classify_float x =
  let size = abs_float x in
  if size <> size then FP_nan
  else if size = infinity then FP_infinite
  else if size = 0. then FP_zero
  else if size < min_float then FP_subnormal
  else FP_normal

(* Conversions *)

external ( ^ ) : string -> string -> string = "%concat"
external string_length' : string -> int = "%string_length"
external string_get' : string -> int -> char = "%string_get"
external string_sub' : string -> int -> int -> string = "%string_sub"
external string_make' : int -> char -> string = "%string_make"
external bytes_length' : bytes -> int = "%bytes_length"
external bytes_read' : bytes -> int -> int -> string = "%bytes_read"
external int_of_char : char -> int = "%char_code"
external char_of_code' : int -> char = "%char_of_code"
external string_of_int : int -> string = "%string_of_int"
external is_integer_text' : int -> string -> bool = "%is_integer_text"
external parse_integer' : int -> string -> int64 = "%parse_integer"
external int_of_int64' : int64 -> int = "%int64_to_int"
external is_float_text' : string -> bool = "%is_float_text"
external parse_float' : string -> float = "%parse_float"
external format_float' : char -> int -> float -> string = "%format_float"

let char_of_int code = if 0 <= code && code <= 255 then char_of_code' code else invalid_arg "char_of_int"
let string_of_bool truth = if truth then "true" else "false"
let bool_of_string_opt text = match text with "true" -> Some true | "false" -> Some false | _ -> None

let bool_of_string text =
  match bool_of_string_opt text with Some truth -> truth | None -> invalid_arg "bool_of_string"

let int_of_string_opt text =
  if is_integer_text' 63 text then Some (int_of_int64' (parse_integer' 63 text)) else None

let int_of_string text =
  match int_of_string_opt text with Some n -> n | None -> failwith "int_of_string"

let float_of_string_opt text = if is_float_text' text then Some (parse_float' text) else None

let float_of_string text =
  if is_float_text' text then parse_float' text else failwith "float_of_string"

let rec digits_from' text i =
  i >= string_length' text
  || (let c = string_get' text i in
      (c = '-' || ('0' <= c && c <= '9')) && digits_from' text (i + 1))

let valid_float_lexem text = if digits_from' text 0 then text ^ "." else text
let string_of_float x = valid_float_lexem (format_float' 'g' 12 x)

(* Standard output and standard error. Writing to a file is an opaque call. *)

type in_channel
type file'
type[@sealed] out_channel = Standard_output | Standard_error | File of file'

external print_string : string -> unit = "%print"
external prerr_string : string -> unit = "%print_error"
external write_to_file' : file' -> string -> unit = "write_to_file"
external flush_file' : file' -> unit = "flush_file"

let stdout = Standard_output
let stderr = Standard_error
let[@inline] print_char c = print_string (string_make' 1 c)
let[@inline] print_int n = print_string (string_of_int n)
let[@inline] print_endline text = print_string (text ^ "\n")
let[@inline] print_newline () = print_string "\n"
let print_float x = print_string (string_of_float x)
let print_bytes data = print_string (bytes_read' data 0 (bytes_length' data))
let[@inline] prerr_char c = prerr_string (string_make' 1 c)
let[@inline] prerr_int n = prerr_string (string_of_int n)
let[@inline] prerr_endline text = prerr_string (text ^ "\n")
let[@inline] prerr_newline () = prerr_string "\n"
let prerr_float x = prerr_string (string_of_float x)
let prerr_bytes data = prerr_string (bytes_read' data 0 (bytes_length' data))

let output_string channel text =
  match channel with
  | Standard_output -> print_string text
  | Standard_error -> prerr_string text
  | File file -> write_to_file' file text

let flush channel = match channel with File file -> flush_file' file | _ -> ()
let flush_all () = ()
let output_char channel c = output_string channel (string_make' 1 c)
let output_byte channel code = output_char channel (char_of_code' code)
let output_bytes channel data = output_string channel (bytes_read' data 0 (bytes_length' data))

let output channel data start count =
  if fits' start count (bytes_length' data) then output_string channel (bytes_read' data start count)
  else invalid_arg "output"

let output_substring channel text start count =
  if fits' start count (string_length' text) then output_string channel (string_sub' text start count)
  else invalid_arg "output_substring"

(* Formats *)

type ('a, 'b, 'c, 'd, 'e, 'f) format6 = ('a, 'b, 'c, 'd, 'e, 'f) CamlinternalFormatBasics.format6
type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'c, 'c, 'd) format6
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4

external format_of_string : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 = "%identity"

let string_of_format (format : ('a, 'b, 'c, 'd, 'e, 'f) format6) =
  match format with CamlinternalFormatBasics.Format (text, _) -> text

let ( ^^ ) (first : ('a, 'b, 'c, 'd, 'e, 'f) format6) (second : ('f, 'b, 'c, 'e, 'g, 'h) format6)
    : ('a, 'b, 'c, 'd, 'g, 'h) format6 =
  match first, second with
  | CamlinternalFormatBasics.Format (text, read), CamlinternalFormatBasics.Format (more, read_more) ->
    CamlinternalFormatBasics.Format (text ^ "%," ^ more, fun finish -> read (read_more finish))

(* Known by their types alone *)

type open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc
  | Open_excl | Open_binary | Open_text | Open_nonblock

external __LOC__ : string = "__LOC__"
external __FILE__ : string = "__FILE__"
external __LINE__ : int = "__LINE__"
external __MODULE__ : string = "__MODULE__"
external __POS__ : string * int * int * int = "__POS__"
external __FUNCTION__ : string = "__FUNCTION__"
external __LOC_OF__ : 'a -> string * 'a = "__LOC_OF__"
external __LINE_OF__ : 'a -> int * 'a = "__LINE_OF__"
external __POS_OF__ : 'a -> (string * int * int * int) * 'a = "__POS_OF__"
external stdin : in_channel = "stdin"
external read_line : unit -> string = "read_line"
external read_int_opt : unit -> int option = "read_int_opt"
external read_int : unit -> int = "read_int"
external read_float_opt : unit -> float option = "read_float_opt"
external read_float : unit -> float = "read_float"
external open_out : string -> out_channel = "open_out"
external open_out_bin : string -> out_channel = "open_out_bin"
external open_out_gen : open_flag list -> int -> string -> out_channel = "open_out_gen"
external output_binary_int : out_channel -> int -> unit = "output_binary_int"
external output_value : out_channel -> 'a -> unit = "output_value"
external seek_out : out_channel -> int -> unit = "seek_out"
external pos_out : out_channel -> int = "pos_out"
external out_channel_length : out_channel -> int = "out_channel_length"
external close_out : out_channel -> unit = "close_out"
external close_out_noerr : out_channel -> unit = "close_out_noerr"
external set_binary_mode_out : out_channel -> bool -> unit = "set_binary_mode_out"
external open_in : string -> in_channel = "open_in"
external open_in_bin : string -> in_channel = "open_in_bin"
external open_in_gen : open_flag list -> int -> string -> in_channel = "open_in_gen"
external input_char : in_channel -> char = "input_char"
external input_line : in_channel -> string = "input_line"
external input : in_channel -> bytes -> int -> int -> int = "input"
external really_input : in_channel -> bytes -> int -> int -> unit = "really_input"
external really_input_string : in_channel -> int -> string = "really_input_string"
external input_byte : in_channel -> int = "input_byte"
external input_binary_int : in_channel -> int = "input_binary_int"
external input_value : in_channel -> 'a = "input_value"
external seek_in : in_channel -> int -> unit = "seek_in"
external pos_in : in_channel -> int = "pos_in"
external in_channel_length : in_channel -> int = "in_channel_length"
external close_in : in_channel -> unit = "close_in"
external close_in_noerr : in_channel -> unit = "close_in_noerr"
external set_binary_mode_in : in_channel -> bool -> unit = "set_binary_mode_in"
external at_exit : (unit -> unit) -> unit = "at_exit"
external unsafe_really_input : in_channel -> bytes -> int -> int -> unit = "unsafe_really_input"
external do_at_exit : unit -> unit = "do_at_exit"

module LargeFile = struct
  external seek_out : out_channel -> int64 -> unit = "LargeFile.seek_out"
  external pos_out : out_channel -> int64 = "LargeFile.pos_out"
  external out_channel_length : out_channel -> int64 = "LargeFile.out_channel_length"
  external seek_in : in_channel -> int64 -> unit = "LargeFile.seek_in"
  external pos_in : in_channel -> int64 = "LargeFile.pos_in"
  external in_channel_length : in_channel -> int64 = "LargeFile.in_channel_length"
  end
