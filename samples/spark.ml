(* Aggregation in the style of Spark: each partition is folded on its own, and the partial
   results are combined in whatever order they arrive. *)

module type COMBINER = sig
  type t

  val zero : t
  val combine : t -> t -> t [@@pure]

  [@@@law let associative x y z = combine (combine x y) z === combine x (combine y z)]
  [@@@law let commutative x y = combine x y === combine y x]
end

module Aggregate (C : COMBINER) = struct
  let rec merge = function [] -> C.zero | x :: rest -> C.combine x (merge rest)
  let partial step partitions = List.map (List.fold_left step C.zero) partitions

  [@@@spec
  let rec insert x = function
    | y :: rest when Nondet.choose () -> y :: insert x rest
    | ys -> x :: ys

  let rec in_any_order = function [] -> [] | x :: rest -> insert x (in_any_order rest)]

  [@@@prove
  let exchange x y z = C.combine y (C.combine x z) === C.combine x (C.combine y z)
  let anywhere x ys = merge (insert x ys) === C.combine x (merge ys)
  let any_order xs = merge (in_any_order xs) === merge xs

  let one_result (step [@pure]) partitions =
    merge (in_any_order (partial step partitions)) === merge (partial step partitions)]
end

module Sum = Aggregate (struct
  type t = int

  let zero = 0
  let combine = ( + )
end)
