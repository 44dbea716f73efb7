(* Known by its types alone. *)

type 'a t
external create : int -> 'a t = "Weak.create"
external length : 'a t -> int = "Weak.length"
external set : 'a t -> int -> 'a option -> unit = "Weak.set"
external get : 'a t -> int -> 'a option = "Weak.get"
external get_copy : 'a t -> int -> 'a option = "Weak.get_copy"
external check : 'a t -> int -> bool = "Weak.check"
external fill : 'a t -> int -> int -> 'a option -> unit = "Weak.fill"
external blit : 'a t -> int -> 'a t -> int -> int -> unit = "Weak.blit"

module type S = sig
  type data
  type t
  val create : int -> t
  val clear : t -> unit
  val merge : t -> data -> data
  val add : t -> data -> unit
  val remove : t -> data -> unit
  val find : t -> data -> data
  val find_opt : t -> data -> data option
  val find_all : t -> data -> data list
  val mem : t -> data -> bool
  val iter : (data -> unit) -> t -> unit
  val fold : (data -> 'a -> 'a) -> t -> 'a -> 'a
  val count : t -> int
  val stats : t -> int * int * int * int * int * int
  end

module Make (H : Hashtbl.HashedType) : S with type data = H.t = struct
  type data = H.t
  type t
  external create : int -> t = "Weak.Make.create"
  external clear : t -> unit = "Weak.Make.clear"
  external merge : t -> data -> data = "Weak.Make.merge"
  external add : t -> data -> unit = "Weak.Make.add"
  external remove : t -> data -> unit = "Weak.Make.remove"
  external find : t -> data -> data = "Weak.Make.find"
  external find_opt : t -> data -> data option = "Weak.Make.find_opt"
  external find_all : t -> data -> data list = "Weak.Make.find_all"
  external mem : t -> data -> bool = "Weak.Make.mem"
  external iter : (data -> unit) -> t -> unit = "Weak.Make.iter"
  external fold : (data -> 'a -> 'a) -> t -> 'a -> 'a = "Weak.Make.fold"
  external count : t -> int = "Weak.Make.count"
  external stats : t -> int * int * int * int * int * int = "Weak.Make.stats"
  end
