(* Orders: laws with assumptions. *)
module type ORDER = sig
  type t

  val leq : t -> t -> bool [@@pure]

  [@@@law let total a b = (leq a b || leq b a) === true]
  [@@@law let transitive a b c = assume (leq a b && leq b c); leq a c === true]
end

module type LINEAR = sig
  include ORDER

  [@@@law let antisymmetric a b = assume (leq a b && leq b a); a === b]
end

module Sort (O : ORDER) = struct
  let rec insert x = function
    | y :: rest when not (O.leq x y) -> y :: insert x rest
    | xs -> x :: xs

  let rec sort = function [] -> [] | x :: rest -> insert x (sort rest)
  let rec sorted = function x :: (y :: _ as rest) -> O.leq x y && sorted rest | _ -> true

  [@@@prove
  let reflexive a = O.leq a a === true
  let through_two a b c d = assume (O.leq a b && O.leq b c && O.leq c d); O.leq a d === true
  let strict a b c = assume (not (O.leq b a) && O.leq b c); O.leq c a === false
  let keeps_length x xs = List.length (insert x xs) === List.length xs + 1
  let sorts xs = sorted (sort xs) === true]
end

module Extremes (O : LINEAR) = struct
  let least a b = if O.leq a b then a else b

  [@@@prove
  let is_below a b = O.leq (least a b) b === true
  let commutes a b = least a b === least b a
  let assoc a b c = least (least a b) c === least a (least b c)]
end

module type COMPARE = sig
  type t

  val compare : t -> t -> int [@@pure]

  [@@@law let opposite a b = compare a b = -compare b a === true]
  [@@@law let bounded a b = (compare a b >= -1 && compare a b <= 1) === true]
  [@@@law let transitive a b c = assume (compare a b <= 0 && compare b c <= 0); (compare a c <= 0) === true]
end

module Of_compare (C : COMPARE) : ORDER = struct
  type t = C.t

  let leq a b = C.compare a b <= 0
end

module Ints : LINEAR = struct
  type t = int

  let leq (a : int) b = a <= b
end

module Reversed (O : LINEAR) : LINEAR = struct
  type t = O.t

  let leq a b = O.leq b a
end

module Lexical (A : ORDER) (B : ORDER) : ORDER = struct
  type t = A.t * B.t

  let leq (a, b) (a', b') = A.leq a a' && ((not (A.leq a' a)) || B.leq b b')
end

module Descending = Sort (Reversed (Ints))
