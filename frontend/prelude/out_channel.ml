(* From OCaml 4.14 and 5. Files are known by their types alone. *)

type t = out_channel

type open_flag = Stdlib.open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc
  | Open_excl | Open_binary | Open_text | Open_nonblock

let stdout = stdout
let stderr = stderr
let output_char = output_char
let output_byte = output_byte
let output_string = output_string
let output_bytes = output_bytes
let output = output
let output_substring = output_substring
let flush = flush
let flush_all = flush_all

external open_bin : string -> t = "Out_channel.open_bin"
external open_text : string -> t = "Out_channel.open_text"
external open_gen : open_flag list -> int -> string -> t = "Out_channel.open_gen"
external with_open_bin : string -> (t -> 'a) -> 'a = "Out_channel.with_open_bin"
external with_open_text : string -> (t -> 'a) -> 'a = "Out_channel.with_open_text"
external with_open_gen : open_flag list -> int -> string -> (t -> 'a) -> 'a = "Out_channel.with_open_gen"
external close : t -> unit = "Out_channel.close"
external close_noerr : t -> unit = "Out_channel.close_noerr"
external seek : t -> int64 -> unit = "Out_channel.seek"
external pos : t -> int64 = "Out_channel.pos"
external length : t -> int64 = "Out_channel.length"
external set_binary_mode : t -> bool -> unit = "Out_channel.set_binary_mode"
external isatty : t -> bool = "Out_channel.isatty"
external set_buffered : t -> bool -> unit = "Out_channel.set_buffered"
external is_buffered : t -> bool = "Out_channel.is_buffered"
