(* Known by its types alone. *)

type extern_flags = No_sharing | Closures | Compat_32
external to_channel : out_channel -> 'a -> extern_flags list -> unit = "Marshal.to_channel"
external to_bytes : 'a -> extern_flags list -> bytes = "Marshal.to_bytes"
external to_string : 'a -> extern_flags list -> string = "Marshal.to_string"
external to_buffer : bytes -> int -> int -> 'a -> extern_flags list -> int = "Marshal.to_buffer"
external from_channel : in_channel -> 'a = "Marshal.from_channel"
external from_bytes : bytes -> int -> 'a = "Marshal.from_bytes"
external from_string : string -> int -> 'a = "Marshal.from_string"
external header_size : int = "Marshal.header_size"
external data_size : bytes -> int -> int = "Marshal.data_size"
external total_size : bytes -> int -> int = "Marshal.total_size"
