(* Known by its types alone. *)

type t = string
external compare : t -> t -> int = "Digest.compare"
external equal : t -> t -> bool = "Digest.equal"
external string : string -> t = "Digest.string"
external bytes : bytes -> t = "Digest.bytes"
external substring : string -> int -> int -> t = "Digest.substring"
external subbytes : bytes -> int -> int -> t = "Digest.subbytes"
external channel : in_channel -> int -> t = "Digest.channel"
external file : string -> t = "Digest.file"
external output : out_channel -> t -> unit = "Digest.output"
external input : in_channel -> t = "Digest.input"
external to_hex : t -> string = "Digest.to_hex"
external from_hex : string -> t = "Digest.from_hex"
