val say : int -> unit
module type ORD = sig type t val compare : t -> t -> int end
module type HEAP =
  sig
    type elt
    type t
    exception Empty of t
    val empty : t
    val add : elt -> t -> t
    val pop : t -> elt * t
  end
module Heap :
  functor (O : ORD) ->
    sig
      type elt = O.t
      type t
      exception Empty of t
      val empty : t
      val add : elt -> t -> t
      val pop : t -> elt * t
    end
module A :
  sig
    type elt = Int.t
    type t = Heap(Int).t
    exception Empty of t
    val empty : t
    val add : elt -> t -> t
    val pop : t -> elt * t
  end
module B :
  sig
    type elt = Int.t
    type t = Heap(Int).t
    exception Empty of t
    val empty : t
    val add : elt -> t -> t
    val pop : t -> elt * t
  end
val h : Heap(Int).t
module Outer :
  sig
    type t
    val mk : int -> t
    module F :
      functor (X : sig val k : t end) ->
        sig type u val get : unit -> t val u : u val show : u -> string end
    val int : t -> int
    module Inner : sig type v = private int val v : v end
    module Al = Inner
  end
module G :
  sig type u val get : unit -> Outer.t val u : u val show : u -> string end
module Base :
  sig type t = X | Y of int val f : t -> int val id : 'a -> 'a end
module Ext :
  sig
    type t = Base.t = X | Y of int
    val f : t -> int
    val id : 'a -> 'a
    val g : t -> int
  end
module Mono : sig val id : int -> int val pair : 'a -> 'a -> 'a * 'a end
val fresh : unit -> (unit -> 'a) * (exn -> int)
module Keyed : sig module K : ORD val k : K.t val s : Set.Make(K).t end
