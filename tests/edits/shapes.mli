type size = Small | Large
type box = { mutable load : int }

exception Full
exception Empty

val fill : box -> unit
val weight : size -> int
val limit : int ref
