(* Modules that break their one law, in each way that a module comes to owe it. *)
(* owes: Minus.assoc Raw.assoc Passed.Arg.assoc Included.assoc Constrained.assoc Outer.Inner.assoc
   Pinned.Inner.assoc Flipped.assoc Loud.op.pure Counting.op.pure Partial.top_empty *)
module type SEMIGROUP = sig
  type t

  val op : t -> t -> t

  [@@@law let assoc a b c = op (op a b) c === op a (op b c)]
end

module Minus : SEMIGROUP = struct
  type t = int

  let op a b = a - b
end

module Raw = struct
  type t = bool

  let op a b = not (a && b)
end

module Use (S : SEMIGROUP) = struct end
module Named = Use (Raw)

module Passed = Use (struct
  type t = int list

  let op a b = List.rev a @ b
end)

module Included : sig
  include SEMIGROUP

  val extra : int
end = struct
  include Raw

  let extra = 0
end

module Constrained : SEMIGROUP with type t := bool = Raw

module type NESTED = sig
  module Inner : SEMIGROUP
end

module Outer : NESTED = struct module Inner = Raw end
module Pinned : NESTED with module Inner = Raw = struct module Inner = Raw end
module Flipped : functor (_ : sig end) -> SEMIGROUP = functor (_ : sig end) -> struct include Raw end

module type PURE = sig
  val op : int -> int -> int [@@pure]
end

module Loud : PURE = struct
  let op a = print_string "!"; fun b -> a + b
end

module Counting : PURE = struct
  let op a b = !(ref a) + b
end

module Partial : sig
  exception Empty

  val top : int list -> int

  [@@@law let top_empty () = top [] === raise Empty]
end = struct
  exception Empty

  let top = List.hd
end
