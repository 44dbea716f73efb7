(* Known by its types alone. *)

type spec = Unit of (unit -> unit) | Bool of (bool -> unit) | Set of bool ref | Clear of bool ref | String of
  (string -> unit) | Set_string of string ref | Int of (int -> unit) | Set_int of int ref | Float of (float -> unit)
  | Set_float of float ref | Tuple of spec list | Symbol of string list * (string -> unit) | Rest of (string ->
  unit) | Rest_all of (string list -> unit) | Expand of (string -> string array)
type key = string
type doc = string
type usage_msg = string
type anon_fun = string -> unit
external parse : (key * spec * doc) list -> anon_fun -> usage_msg -> unit = "Arg.parse"
external parse_dynamic : (key * spec * doc) list ref -> anon_fun -> usage_msg -> unit = "Arg.parse_dynamic"
external parse_argv : ?current:int ref -> string array -> (key * spec * doc) list -> anon_fun -> usage_msg -> unit =
  "Arg.parse_argv"
external parse_argv_dynamic : ?current:int ref -> string array -> (key * spec * doc) list ref -> anon_fun -> string
  -> unit = "Arg.parse_argv_dynamic"
external parse_and_expand_argv_dynamic : int ref -> string array ref -> (key * spec * doc) list ref -> anon_fun ->
  string -> unit = "Arg.parse_and_expand_argv_dynamic"
external parse_expand : (key * spec * doc) list -> anon_fun -> usage_msg -> unit = "Arg.parse_expand"
exception Help of string
exception Bad of string
external usage : (key * spec * doc) list -> usage_msg -> unit = "Arg.usage"
external usage_string : (key * spec * doc) list -> usage_msg -> string = "Arg.usage_string"
external align : ?limit:int -> (key * spec * doc) list -> (key * spec * doc) list = "Arg.align"
external current : int ref = "Arg.current"
external read_arg : string -> string array = "Arg.read_arg"
external read_arg0 : string -> string array = "Arg.read_arg0"
external write_arg : string -> string array -> unit = "Arg.write_arg"
external write_arg0 : string -> string array -> unit = "Arg.write_arg0"
