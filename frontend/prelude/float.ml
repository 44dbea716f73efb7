type t = float
type fpclass = Stdlib.fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let zero = 0.
let one = 1.
let minus_one = -1.
let pi = 3.141592653589793
let epsilon = epsilon_float
let infinity = Stdlib.infinity
let neg_infinity = Stdlib.neg_infinity
let nan = Stdlib.nan
let max_float = Stdlib.max_float
let min_float = Stdlib.min_float
external add : float -> float -> float = "%float_add"
external sub : float -> float -> float = "%float_sub"
external mul : float -> float -> float = "%float_mul"
external div : float -> float -> float = "%float_div"
external rem : float -> float -> float = "%float_mod"
external pow : float -> float -> float = "%float_pow"
external atan2 : float -> float -> float = "%float_atan2"
external hypot : float -> float -> float = "%float_hypot"
external copy_sign : float -> float -> float = "%float_copy_sign"
external next_after : float -> float -> float = "%float_next_after"
external neg : float -> float = "%float_neg"
external abs : float -> float = "%float_abs"
external sqrt : float -> float = "%float_sqrt"
external cbrt : float -> float = "%float_cbrt"
external exp : float -> float = "%float_exp"
external exp2 : float -> float = "%float_exp2"
external expm1 : float -> float = "%float_expm1"
external log : float -> float = "%float_log"
external log2 : float -> float = "%float_log2"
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
external trunc : float -> float = "%float_trunc"
external round : float -> float = "%float_round"
external ceil : float -> float = "%float_ceil"
external floor : float -> float = "%float_floor"
let acosh x = Stdlib.acosh x
let asinh x = Stdlib.asinh x
let atanh x = Stdlib.atanh x
external erf : float -> float = "Float.erf"
external erfc : float -> float = "Float.erfc"
external fma : float -> float -> float -> float = "%float_fma"
external ldexp : float -> int -> float = "%float_ldexp"
external of_int : int -> float = "%float_of_int"
external to_int : float -> int = "%int_of_float"

let frexp x = Stdlib.frexp x
let modf x = Stdlib.modf x
let classify_float x = Stdlib.classify_float x
let of_string text = float_of_string text
let of_string_opt text = float_of_string_opt text
let to_string x = string_of_float x
let succ x = next_after x infinity
let pred x = next_after x neg_infinity
let is_nan (x : float) = not (x = x)
let is_finite x = abs x < infinity
let is_infinite x = abs x = infinity
let is_integer x = is_finite x && floor x = x
let sign_bit x = copy_sign 1. x < 0.
let compare (a : float) b = Stdlib.compare a b
let equal a b = compare a b = 0
let hash (x : float) = Hashtbl.hash x

(* These put -0. below 0. The first three spread a nan, and the last three ignore one. *)
let ascending' a b = a < b || (sign_bit a && not (sign_bit b))
let min a b = if ascending' a b then (if is_nan b then b else a) else if is_nan a then a else b
let max a b = if ascending' a b then (if is_nan a then a else b) else if is_nan b then b else a
let min_max a b = if is_nan a || is_nan b then (nan, nan) else (min a b, max a b)
let min_num a b = if is_nan a then b else if is_nan b then a else min a b
let max_num a b = if is_nan a then b else if is_nan b then a else max a b
let min_max_num a b = (min_num a b, max_num a b)

(* Known by their types alone *)

module Array = struct
  type t = floatarray
  external length : t -> int = "Float.Array.length"
  external get : t -> int -> float = "Float.Array.get"
  external set : t -> int -> float -> unit = "Float.Array.set"
  external make : int -> float -> t = "Float.Array.make"
  external create : int -> t = "Float.Array.create"
  external init : int -> (int -> float) -> t = "Float.Array.init"
  external append : t -> t -> t = "Float.Array.append"
  external concat : t list -> t = "Float.Array.concat"
  external sub : t -> int -> int -> t = "Float.Array.sub"
  external copy : t -> t = "Float.Array.copy"
  external fill : t -> int -> int -> float -> unit = "Float.Array.fill"
  external blit : t -> int -> t -> int -> int -> unit = "Float.Array.blit"
  external to_list : t -> float list = "Float.Array.to_list"
  external of_list : float list -> t = "Float.Array.of_list"
  external iter : (float -> unit) -> t -> unit = "Float.Array.iter"
  external iteri : (int -> float -> unit) -> t -> unit = "Float.Array.iteri"
  external map : (float -> float) -> t -> t = "Float.Array.map"
  external mapi : (int -> float -> float) -> t -> t = "Float.Array.mapi"
  external fold_left : ('a -> float -> 'a) -> 'a -> t -> 'a = "Float.Array.fold_left"
  external fold_right : (float -> 'a -> 'a) -> t -> 'a -> 'a = "Float.Array.fold_right"
  external iter2 : (float -> float -> unit) -> t -> t -> unit = "Float.Array.iter2"
  external map2 : (float -> float -> float) -> t -> t -> t = "Float.Array.map2"
  external for_all : (float -> bool) -> t -> bool = "Float.Array.for_all"
  external exists : (float -> bool) -> t -> bool = "Float.Array.exists"
  external mem : float -> t -> bool = "Float.Array.mem"
  external mem_ieee : float -> t -> bool = "Float.Array.mem_ieee"
  external sort : (float -> float -> int) -> t -> unit = "Float.Array.sort"
  external stable_sort : (float -> float -> int) -> t -> unit = "Float.Array.stable_sort"
  external fast_sort : (float -> float -> int) -> t -> unit = "Float.Array.fast_sort"
  external to_seq : t -> float Seq.t = "Float.Array.to_seq"
  external to_seqi : t -> (int * float) Seq.t = "Float.Array.to_seqi"
  external of_seq : float Seq.t -> t = "Float.Array.of_seq"
  external map_to_array : (float -> 'a) -> t -> 'a array = "Float.Array.map_to_array"
  external map_from_array : ('a -> float) -> 'a array -> t = "Float.Array.map_from_array"
  external unsafe_get : t -> int -> float = "Float.Array.unsafe_get"
  external unsafe_set : t -> int -> float -> unit = "Float.Array.unsafe_set"
  end
