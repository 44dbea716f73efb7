(* Goals that the laws at hand do not give. Each is false for some module that keeps them. *)
module type MONOID = sig
  type t

  val empty : t
  val op : t -> t -> t [@@pure]

  [@@@law let empty_left a = op empty a === a]
  [@@@law let assoc a b c = op (op a b) c === op a (op b c)]
end

module Monoid (M : MONOID) = struct
  [@@@prove
  let commutes a b = M.op a b === M.op b a
  let empty_right a = M.op a M.empty === a]
end

module type MONAD = sig
  type 'a t

  val return : 'a -> 'a t [@@pure]
  val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]

  [@@@law let left_unit x (f [@pure]) = bind (return x) f === f x]
  [@@@law let right_unit (m [@pure]) = bind m return === m]
end

module Monad (M : MONAD) = struct
  let rec spin x = spin x

  [@@@prove
  let any_function x f = M.bind (M.return x) f === f x
  let any_value m = M.bind m M.return === m
  let prints x = M.bind (M.return x) (fun x -> print_int x; M.return x) === (print_int x; M.return x)
  let loops x = ignore (M.bind (M.return x) spin) === ()
  let discards (m [@pure]) = M.bind m (fun _ -> M.return ()) === M.return ()

  (* [f] is pure only on pure arguments, and a reader may pass it others. *)
  let calls_result (m [@pure]) = M.bind m (fun g -> g (); M.return ()) === M.bind m (fun _ -> M.return ())]
end

module type STATE = sig
  val get : unit -> int
  val put : int -> unit

  [@@@law let put_get s = (put s; get ()) === (put s; s)]
  [@@@law let get_put () = put (get ()) === ()]
end

module State (A : STATE) (B : STATE) = struct
  [@@@prove
  let may_share a b = (A.put a; B.put b; A.get ()) === (A.put a; B.put b; a)
  let callback s f = (A.put s; f (); A.get ()) === (A.put s; f (); s)
  let may_be_the_cell r s = (A.put s; r := 0; A.get ()) === (A.put s; r := 0; s)]
end

(* An abstract type may hide a function, unless the laws speak of all its values. *)
module Hidden (A : sig
  type t

  val run : t -> int [@@pure]
end) =
struct
  [@@@prove let idle x = ignore (A.run x) === ()]
end

(* A law up to what a caller sees is not one cell for cell. *)
module Weaker (A : sig
  type t

  val copy : t -> t [@@pure]

  [@@@law let same a = copy a =~= a]
end) =
struct
  [@@@prove let stronger a = A.copy a === a]
end

module Integers (A : sig
  val next : int -> int [@@pure]

  [@@@law let grows n = (next n > n) === true [@@unbounded]]
end) =
struct
  [@@@prove let wraps n = (A.next n > n) === true]
end

module Order (O : sig
  type t

  val leq : t -> t -> bool [@@pure]

  [@@@law let total a b = (leq a b || leq b a) === true]
end) =
struct
  [@@@prove let transitive a b c = assume (O.leq a b && O.leq b c); O.leq a c === true]
end

module Stack (S : sig
  type 'a t

  val push : 'a -> 'a t -> 'a t [@@pure]
  val top : 'a t -> 'a option [@@pure]

  [@@@law let top_push x s = top (push x s) === Some x]
end) =
struct
  [@@@prove let first_out a b s = S.top (S.push b (S.push a s)) === Some a]
end

(* owes: Stale.left_unit *)
module Stale (M : MONAD) : sig
  type 'a t

  val return : 'a -> 'a t
  val bind : 'a t -> ('a -> 'b t) -> 'b t

  [@@@law let left_unit x (f [@pure]) = bind (return x) f === f x]
end = struct
  type 'a t = int -> ('a * int) M.t

  let return x _ = M.return (x, 0)
  let bind m f s = M.bind (m s) (fun (x, s) -> f x s)
end

(* An operation may toss coins, and a prefix tosses them once for both sides. *)
module Tossed (C : sig
  val shuffle : unit -> unit
  val cut : unit -> unit
  val ready : unit -> bool

  [@@@law let absorbs () = (shuffle (); cut ()) === shuffle ()]
  [@@@law let when_ready () = (if ready () then cut ()) === ignore (ready ())]
end) =
struct
  [@@@prove
  let idle () = C.shuffle (); C.cut () === ()
  let idle_when_ready () = assume (C.ready ()); C.cut () === ()]
end
