(* Models that are one slip from keeping a law. *)
(* owes: Negation.inverse_left Strict.total Wrapping.transitive Forgetful.pop_push Unreversed.of_add
   One_cell.a_past_b Shifting.left_unit Doubling.left_unit Backwards.left_unit Twice.left_unit
   Resetting.left_unit *)
module Negation : sig
  val inverse : int -> int

  [@@@law let inverse_left a = inverse a + a === 0]
end = struct
  let inverse = lnot
end

module Strict : sig
  val leq : int -> int -> bool

  [@@@law let total a b = (leq a b || leq b a) === true]
end = struct
  let leq (a : int) b = a < b
end

module Wrapping : sig
  val leq : int -> int -> bool

  [@@@law let transitive a b c = assume (leq a b && leq b c); leq a c === true]
end = struct
  let leq a b = a - b <= 0
end

module Forgetful : sig
  type 'a t

  val push : 'a -> 'a t -> 'a t
  val pop : 'a t -> ('a * 'a t) option

  [@@@law let pop_push x s = pop (push x s) === Some (x, s)]
end = struct
  type 'a t = 'a list

  let push x s = x :: s
  let pop = function [] -> None | x :: _ -> Some (x, [])
end

module Unreversed : sig
  type 'a t

  val add : 'a -> 'a t -> 'a t
  val to_list : 'a t -> 'a list

  [@@@law let of_add x q = to_list (add x q) === to_list q @ [ x ]]
end = struct
  type 'a t = 'a list * 'a list

  let add x (front, back) = (front, x :: back)
  let to_list (front, back) = front @ back
end

module One_cell : sig
  val put_a : int -> unit
  val get_b : unit -> int

  [@@@law let a_past_b a = (put_a a; get_b ()) === (let b = get_b () in put_a a; b)]
end = struct
  let cell = ref 0
  let put_a a = cell := a
  let get_b () = !cell
end

module type UNIT_LAW = sig
  type 'a t

  val return : 'a -> 'a t [@@pure]
  val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]

  [@@@law let left_unit x (f [@pure]) = bind (return x) f === f x]
end

module Shifting : UNIT_LAW = struct
  type 'a t = int -> 'a

  let return x _ = x
  let bind m f env = f (m env) (env + 1)
end

module Doubling : UNIT_LAW = struct
  type 'a t = 'a * string

  let return x = (x, "")
  let bind (x, _) f = let y, log = f x in (y, log ^ log)
end

module Backwards : UNIT_LAW = struct
  type 'a t = 'a list

  let return x = [ x ]
  let bind m f = List.rev (List.concat_map f m)
end

module Twice : UNIT_LAW = struct
  type 'a t = ('a -> int) -> int

  let return x k = k x + k x
  let bind m f k = m (fun x -> f x k)
end

module Resetting : UNIT_LAW = struct
  type 'a t = int -> 'a * int

  let return x _ = (x, 0)
  let bind m f s = let x, s = m s in f x s
end
