(* [bool] and [int] are ideal choices. *)

external bool : unit -> bool = "%random_bool"
external below' : int -> int = "%random_int"
let[@inline] int bound = if 0 < bound && bound < 0x40000000 then below' bound else invalid_arg "Random.int"

(* Known by their types alone *)

external init : int -> unit = "Random.init"
external full_init : int array -> unit = "Random.full_init"
external self_init : unit -> unit = "Random.self_init"
external bits : unit -> int = "Random.bits"
external full_int : int -> int = "Random.full_int"
external int32 : Int32.t -> Int32.t = "Random.int32"
external nativeint : Nativeint.t -> Nativeint.t = "Random.nativeint"
external int64 : Int64.t -> Int64.t = "Random.int64"
external float : float -> float = "Random.float"

module State = struct
  type t
  external make : int array -> t = "Random.State.make"
  external make_self_init : unit -> t = "Random.State.make_self_init"
  external copy : t -> t = "Random.State.copy"
  external bits : t -> int = "Random.State.bits"
  external int : t -> int -> int = "Random.State.int"
  external full_int : t -> int -> int = "Random.State.full_int"
  external int32 : t -> Int32.t -> Int32.t = "Random.State.int32"
  external nativeint : t -> Nativeint.t -> Nativeint.t = "Random.State.nativeint"
  external int64 : t -> Int64.t -> Int64.t = "Random.State.int64"
  external float : t -> float -> float = "Random.State.float"
  external bool : t -> bool = "Random.State.bool"
  end

external get_state : unit -> State.t = "Random.get_state"
external set_state : State.t -> unit = "Random.set_state"
