(* Known by its types alone. *)

type 'a t
exception Failure
exception Error of string
external from : (int -> 'a option) -> 'a t = "Stream.from"
external of_list : 'a list -> 'a t = "Stream.of_list"
external of_string : string -> char t = "Stream.of_string"
external of_bytes : bytes -> char t = "Stream.of_bytes"
external of_channel : in_channel -> char t = "Stream.of_channel"
external iter : ('a -> unit) -> 'a t -> unit = "Stream.iter"
external next : 'a t -> 'a = "Stream.next"
external empty : 'a t -> unit = "Stream.empty"
external peek : 'a t -> 'a option = "Stream.peek"
external junk : 'a t -> unit = "Stream.junk"
external count : 'a t -> int = "Stream.count"
external npeek : int -> 'a t -> 'a list = "Stream.npeek"
external iapp : 'a t -> 'a t -> 'a t = "Stream.iapp"
external icons : 'a -> 'a t -> 'a t = "Stream.icons"
external ising : 'a -> 'a t = "Stream.ising"
external lapp : (unit -> 'a t) -> 'a t -> 'a t = "Stream.lapp"
external lcons : (unit -> 'a) -> 'a t -> 'a t = "Stream.lcons"
external lsing : (unit -> 'a) -> 'a t = "Stream.lsing"
external sempty : 'a t = "Stream.sempty"
external slazy : (unit -> 'a t) -> 'a t = "Stream.slazy"
external dump : ('a -> unit) -> 'a t -> unit = "Stream.dump"
