(* From OCaml 4.14 and 5. Known by its types alone. *)

type t = in_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc
  | Open_excl | Open_binary | Open_text | Open_nonblock

let stdin = stdin

external open_bin : string -> t = "In_channel.open_bin"
external open_text : string -> t = "In_channel.open_text"
external open_gen : open_flag list -> int -> string -> t = "In_channel.open_gen"
external with_open_bin : string -> (t -> 'a) -> 'a = "In_channel.with_open_bin"
external with_open_text : string -> (t -> 'a) -> 'a = "In_channel.with_open_text"
external with_open_gen : open_flag list -> int -> string -> (t -> 'a) -> 'a = "In_channel.with_open_gen"
external close : t -> unit = "In_channel.close"
external close_noerr : t -> unit = "In_channel.close_noerr"
external seek : t -> int64 -> unit = "In_channel.seek"
external pos : t -> int64 = "In_channel.pos"
external length : t -> int64 = "In_channel.length"
external set_binary_mode : t -> bool -> unit = "In_channel.set_binary_mode"
external isatty : t -> bool = "In_channel.isatty"
external input_char : t -> char option = "In_channel.input_char"
external input_byte : t -> int option = "In_channel.input_byte"
external input_line : t -> string option = "In_channel.input_line"
external input_lines : t -> string list = "In_channel.input_lines"
external input_all : t -> string = "In_channel.input_all"
external input : t -> bytes -> int -> int -> int = "In_channel.input"
external really_input : t -> bytes -> int -> int -> unit option = "In_channel.really_input"
external really_input_string : t -> int -> string option = "In_channel.really_input_string"
external fold_lines : ('a -> string -> 'a) -> 'a -> t -> 'a = "In_channel.fold_lines"
