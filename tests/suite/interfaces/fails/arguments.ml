(* False goals of functors, on a module of the file or on one that is made up. *)
module type MONOID = sig
  type t

  val empty : t
  val op : t -> t -> t [@@pure]

  [@@@law let left a = op empty a === a]
  [@@@law let assoc a b c = op (op a b) c === op a (op b c)]
end

module Monoid (M : MONOID) = struct
  [@@@prove let commutes a b = M.op a b === M.op b a]
end

module Lawless (X : sig val tick : unit -> unit end) = struct
  [@@@prove let twice () = (X.tick (); X.tick ()) === X.tick ()]
end

module Lists = struct
  let return x = [ x ]
  let rec bind m f = match m with [] -> [] | x :: rest -> f x @ bind rest f
end

module Monad (M : sig
  type 'a t

  val return : 'a -> 'a t [@@pure]
  val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]

  [@@@law let right_unit (m [@pure]) = bind m return === m]
end) =
struct
  [@@@prove let twice (m [@pure]) = M.bind m (fun _ -> m) === m]
end

module Cell = struct
  let cell = ref 0
  let get () = !cell
  let put s = cell := s
end

module State (S : sig
  val get : unit -> int
  val put : int -> unit

  [@@@law let put_get s = (put s; get ()) === (put s; s)]
end) =
struct
  [@@@prove let first_stays s t = (S.put s; S.put t) === S.put s]
end
