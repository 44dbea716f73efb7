(* Known by its types alone. *)

module type S = sig
  include Hashtbl.S
  val clean : 'a t -> unit
  val stats_alive : 'a t -> Hashtbl.statistics
  end

module type SeededS = sig
  include Hashtbl.SeededS
  val clean : 'a t -> unit
  val stats_alive : 'a t -> Hashtbl.statistics
  end

module SeededTable' (Key : sig type t end) = struct
  type key = Key.t
  type !'a t
  external create : ?random:bool -> int -> 'a t = "Ephemeron.table.create"
  external clear : 'a t -> unit = "Ephemeron.table.clear"
  external reset : 'a t -> unit = "Ephemeron.table.reset"
  external copy : 'a t -> 'a t = "Ephemeron.table.copy"
  external add : 'a t -> key -> 'a -> unit = "Ephemeron.table.add"
  external remove : 'a t -> key -> unit = "Ephemeron.table.remove"
  external find : 'a t -> key -> 'a = "Ephemeron.table.find"
  external find_opt : 'a t -> key -> 'a option = "Ephemeron.table.find_opt"
  external find_all : 'a t -> key -> 'a list = "Ephemeron.table.find_all"
  external replace : 'a t -> key -> 'a -> unit = "Ephemeron.table.replace"
  external mem : 'a t -> key -> bool = "Ephemeron.table.mem"
  external iter : (key -> 'a -> unit) -> 'a t -> unit = "Ephemeron.table.iter"
  external filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit = "Ephemeron.table.filter_map_inplace"
  external fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b = "Ephemeron.table.fold"
  external length : 'a t -> int = "Ephemeron.table.length"
  external stats : 'a t -> Hashtbl.statistics = "Ephemeron.table.stats"
  external to_seq : 'a t -> (key * 'a) Seq.t = "Ephemeron.table.to_seq"
  external to_seq_keys : 'a t -> key Seq.t = "Ephemeron.table.to_seq_keys"
  external to_seq_values : 'a t -> 'a Seq.t = "Ephemeron.table.to_seq_values"
  external add_seq : 'a t -> (key * 'a) Seq.t -> unit = "Ephemeron.table.add_seq"
  external replace_seq : 'a t -> (key * 'a) Seq.t -> unit = "Ephemeron.table.replace_seq"
  external of_seq : (key * 'a) Seq.t -> 'a t = "Ephemeron.table.of_seq"
  external clean : 'a t -> unit = "Ephemeron.table.clean"
  external stats_alive : 'a t -> Hashtbl.statistics = "Ephemeron.table.stats_alive"
  end

module Table' (Key : sig type t end) = struct
  include SeededTable' (Key)
  external create : int -> 'a t = "Ephemeron.table.create"
  end

module K1 = struct
  type ('k, 'd) t
  external create : unit -> ('k, 'd) t = "Ephemeron.K1.create"
  external get_key : ('k, 'd) t -> 'k option = "Ephemeron.K1.get_key"
  external get_key_copy : ('k, 'd) t -> 'k option = "Ephemeron.K1.get_key_copy"
  external set_key : ('k, 'd) t -> 'k -> unit = "Ephemeron.K1.set_key"
  external unset_key : ('k, 'd) t -> unit = "Ephemeron.K1.unset_key"
  external check_key : ('k, 'd) t -> bool = "Ephemeron.K1.check_key"
  external blit_key : ('k, 'a) t -> ('k, 'b) t -> unit = "Ephemeron.K1.blit_key"
  external get_data : ('k, 'd) t -> 'd option = "Ephemeron.K1.get_data"
  external get_data_copy : ('k, 'd) t -> 'd option = "Ephemeron.K1.get_data_copy"
  external set_data : ('k, 'd) t -> 'd -> unit = "Ephemeron.K1.set_data"
  external unset_data : ('k, 'd) t -> unit = "Ephemeron.K1.unset_data"
  external check_data : ('k, 'd) t -> bool = "Ephemeron.K1.check_data"
  external blit_data : ('a, 'd) t -> ('b, 'd) t -> unit = "Ephemeron.K1.blit_data"
  module Make (H : Hashtbl.HashedType) : S with type key = H.t =
    Table' (struct type t = H.t end)
  module MakeSeeded (H : Hashtbl.SeededHashedType) : SeededS with type key = H.t =
    SeededTable' (struct type t = H.t end)
  end

module K2 = struct
  type ('k1, 'k2, 'd) t
  external create : unit -> ('k1, 'k2, 'd) t = "Ephemeron.K2.create"
  external get_key1 : ('k1, 'k2, 'd) t -> 'k1 option = "Ephemeron.K2.get_key1"
  external get_key1_copy : ('k1, 'k2, 'd) t -> 'k1 option = "Ephemeron.K2.get_key1_copy"
  external set_key1 : ('k1, 'k2, 'd) t -> 'k1 -> unit = "Ephemeron.K2.set_key1"
  external unset_key1 : ('k1, 'k2, 'd) t -> unit = "Ephemeron.K2.unset_key1"
  external check_key1 : ('k1, 'k2, 'd) t -> bool = "Ephemeron.K2.check_key1"
  external get_key2 : ('k1, 'k2, 'd) t -> 'k2 option = "Ephemeron.K2.get_key2"
  external get_key2_copy : ('k1, 'k2, 'd) t -> 'k2 option = "Ephemeron.K2.get_key2_copy"
  external set_key2 : ('k1, 'k2, 'd) t -> 'k2 -> unit = "Ephemeron.K2.set_key2"
  external unset_key2 : ('k1, 'k2, 'd) t -> unit = "Ephemeron.K2.unset_key2"
  external check_key2 : ('k1, 'k2, 'd) t -> bool = "Ephemeron.K2.check_key2"
  external blit_key1 : ('k1, 'a, 'b) t -> ('k1, 'c, 'd) t -> unit = "Ephemeron.K2.blit_key1"
  external blit_key2 : ('a, 'k2, 'b) t -> ('c, 'k2, 'd) t -> unit = "Ephemeron.K2.blit_key2"
  external blit_key12 : ('k1, 'k2, 'a) t -> ('k1, 'k2, 'b) t -> unit = "Ephemeron.K2.blit_key12"
  external get_data : ('k1, 'k2, 'd) t -> 'd option = "Ephemeron.K2.get_data"
  external get_data_copy : ('k1, 'k2, 'd) t -> 'd option = "Ephemeron.K2.get_data_copy"
  external set_data : ('k1, 'k2, 'd) t -> 'd -> unit = "Ephemeron.K2.set_data"
  external unset_data : ('k1, 'k2, 'd) t -> unit = "Ephemeron.K2.unset_data"
  external check_data : ('k1, 'k2, 'd) t -> bool = "Ephemeron.K2.check_data"
  external blit_data : ('k1, 'k2, 'd) t -> ('k1, 'k2, 'd) t -> unit = "Ephemeron.K2.blit_data"
  module Make (H1 : Hashtbl.HashedType) (H2 : Hashtbl.HashedType) : S with type key = H1.t * H2.t =
    Table' (struct type t = H1.t * H2.t end)
  module MakeSeeded (H1 : Hashtbl.SeededHashedType) (H2 : Hashtbl.SeededHashedType) : SeededS with type key = H1.t * H2.t =
    SeededTable' (struct type t = H1.t * H2.t end)
  end

module Kn = struct
  type ('k, 'd) t
  external create : int -> ('k, 'd) t = "Ephemeron.Kn.create"
  external get_key : ('k, 'd) t -> int -> 'k option = "Ephemeron.Kn.get_key"
  external get_key_copy : ('k, 'd) t -> int -> 'k option = "Ephemeron.Kn.get_key_copy"
  external set_key : ('k, 'd) t -> int -> 'k -> unit = "Ephemeron.Kn.set_key"
  external unset_key : ('k, 'd) t -> int -> unit = "Ephemeron.Kn.unset_key"
  external check_key : ('k, 'd) t -> int -> bool = "Ephemeron.Kn.check_key"
  external blit_key : ('k, 'a) t -> int -> ('k, 'b) t -> int -> int -> unit = "Ephemeron.Kn.blit_key"
  external get_data : ('k, 'd) t -> 'd option = "Ephemeron.Kn.get_data"
  external get_data_copy : ('k, 'd) t -> 'd option = "Ephemeron.Kn.get_data_copy"
  external set_data : ('k, 'd) t -> 'd -> unit = "Ephemeron.Kn.set_data"
  external unset_data : ('k, 'd) t -> unit = "Ephemeron.Kn.unset_data"
  external check_data : ('k, 'd) t -> bool = "Ephemeron.Kn.check_data"
  external blit_data : ('k, 'd) t -> ('k, 'd) t -> unit = "Ephemeron.Kn.blit_data"
  module Make (H : Hashtbl.HashedType) : S with type key = H.t array =
    Table' (struct type t = H.t array end)
  module MakeSeeded (H : Hashtbl.SeededHashedType) : SeededS with type key = H.t array =
    SeededTable' (struct type t = H.t array end)
  end

module GenHashTable = struct
  type equal = ETrue | EFalse | EDead
  module MakeSeeded (H : sig type t type 'a container
      val hash : int -> t -> int
      val equal : 'a container -> t -> equal
      val create : t -> 'a -> 'a container
      val get_key : 'a container -> t option
      val get_data : 'a container -> 'a option
      val set_key_data : 'a container -> t -> 'a -> unit
      val check_key : 'a container -> bool end) : SeededS with type key = H.t =
    SeededTable' (struct type t = H.t end)
  end
