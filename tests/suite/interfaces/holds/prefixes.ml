(* Laws with a prefix, and laws that say how an operation chooses. *)
module Cell (C : sig
  val get : unit -> int
  val set : int -> unit

  [@@@law let set_get x = set x; get () === x]
end) =
struct
  [@@@prove let next x = C.set x; C.get () + 1 === x + 1]
end

module Coin (C : sig
  val flip : unit -> bool

  [@@@law let fair () = flip () === Random.bool ()]
end) =
struct
  [@@@prove let four () = (if C.flip () then 2 else 0) + (if C.flip () then 1 else 0) === Random.int 4]
end

module Source (S : sig
  val next : unit -> bool

  [@@@law let any () = next () <<= Nondet.choose ()]
end) =
struct
  [@@@prove
  let either (a : int) b = (if S.next () then a else b) <<= (if Nondet.choose () then b else a)
  let unused () = ignore (S.next ()) <<= ()]
end
