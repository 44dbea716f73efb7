type t

val start : unit -> t
val draw : t -> int
