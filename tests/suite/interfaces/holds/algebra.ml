(* Monoids and groups: what follows from their laws, and modules that keep them. *)
module type MONOID = sig
  type t

  val empty : t
  val op : t -> t -> t [@@pure]

  [@@@law let empty_left a = op empty a === a]
  [@@@law let empty_right a = op a empty === a]
  [@@@law let assoc a b c = op (op a b) c === op a (op b c)]
end

module type COMMUTATIVE = sig
  include MONOID

  [@@@law let commutes a b = op a b === op b a]
end

module type GROUP = sig
  include MONOID

  val inverse : t -> t [@@pure]

  [@@@law let inverse_left a = op (inverse a) a === empty]
  [@@@law let inverse_right a = op a (inverse a) === empty]
end

module Fold (M : MONOID) = struct
  let rec total = function [] -> M.empty | x :: rest -> M.op x (total rest)
  let rec onto sum = function [] -> sum | x :: rest -> onto (M.op sum x) rest
  let rec power x n = if n <= 0 then M.empty else M.op x (power x (n - 1))

  [@@@prove
  let regroups a b c d = M.op (M.op a b) (M.op c d) === M.op a (M.op (M.op b c) d)
  let total_append xs ys = total (xs @ ys) === M.op (total xs) (total ys)
  let onto_total sum xs = onto sum xs === M.op sum (total xs)
  let left_is_right xs = List.fold_left M.op M.empty xs === List.fold_right M.op xs M.empty
  let power_commutes x n = M.op (power x n) x === M.op x (power x n)
  let in_a_cell r a b = (r := M.op !r a; r := M.op !r b) === (r := M.op !r (M.op a b))]
end

module Any_order (M : COMMUTATIVE) = struct
  include Fold (M)

  [@@@prove
  let middle_four a b c d = M.op (M.op a b) (M.op c d) === M.op (M.op a c) (M.op b d)
  let backwards a b c d = total [ a; b; c; d ] === total [ d; c; b; a ]
  let total_append xs ys = total (xs @ ys) === M.op (total xs) (total ys)
  let parts_commute xs ys = total (xs @ ys) === total (ys @ xs)
  let total_onto xs ys = total (List.rev_append xs ys) === M.op (total xs) (total ys)
  let total_rev xs = total (List.rev xs) === total xs]
end

module Group_facts (G : GROUP) = struct
  open G

  [@@@prove
  let inverse_empty () = inverse empty === empty
  let cancels a b = op (inverse a) (op a b) === b
  let twice a = inverse (inverse a) === a
  let reverses a b = inverse (op a b) === op (inverse b) (inverse a)]
end

module Sum : GROUP = struct
  type t = int

  let empty = 0
  let op = ( + )
  let inverse a = -a
end

module Greatest : COMMUTATIVE with type t = int = struct
  type t = int

  let empty = min_int
  let op (a : int) b = if a < b then b else a
end

module Words : MONOID = struct
  type t = string list

  let empty = []
  let op = ( @ )
end

module Steps : MONOID = struct
  type t = int -> int

  let empty x = x
  let op f g x = g (f x)
end

module Pair (A : MONOID) (B : MONOID) : MONOID = struct
  type t = A.t * B.t

  let empty = (A.empty, B.empty)
  let op (a, b) (a', b') = (A.op a a', B.op b b')
end

module Opposite (M : MONOID) : MONOID = struct
  include M

  let op a b = M.op b a
end

module Optional (M : MONOID) = struct
  type t = M.t option

  let empty = None
  let op a b = match (a, b) with None, c | c, None -> c | Some a, Some b -> Some (M.op a b)
end

module Nested (M : MONOID) : MONOID = Pair (Opposite (M)) (Optional (M))
module Totals = Fold (Pair (Greatest) (Optional (Words)))
