(* Any use of a value of this module is unsupported. *)

type t
type raw_data = nativeint
external repr : 'a -> t = "%unsupported"
external obj : t -> 'a = "%unsupported"
external magic : 'a -> 'b = "%unsupported"
external is_block : t -> bool = "%unsupported"
external is_int : t -> bool = "%unsupported"
external tag : t -> int = "%unsupported"
external size : t -> int = "%unsupported"
external reachable_words : t -> int = "%unsupported"
external field : t -> int -> t = "%unsupported"
external set_field : t -> int -> t -> unit = "%unsupported"
external set_tag : t -> int -> unit = "%unsupported"
external double_field : t -> int -> float = "%unsupported"
external set_double_field : t -> int -> float -> unit = "%unsupported"
external raw_field : t -> int -> raw_data = "%unsupported"
external set_raw_field : t -> int -> raw_data -> unit = "%unsupported"
external new_block : int -> int -> t = "%unsupported"
external dup : t -> t = "%unsupported"
external truncate : t -> int -> unit = "%unsupported"
external add_offset : t -> Int32.t -> t = "%unsupported"
external with_tag : int -> t -> t = "%unsupported"
external first_non_constant_constructor_tag : int = "%unsupported"
external last_non_constant_constructor_tag : int = "%unsupported"
external lazy_tag : int = "%unsupported"
external closure_tag : int = "%unsupported"
external object_tag : int = "%unsupported"
external infix_tag : int = "%unsupported"
external forward_tag : int = "%unsupported"
external no_scan_tag : int = "%unsupported"
external abstract_tag : int = "%unsupported"
external string_tag : int = "%unsupported"
external double_tag : int = "%unsupported"
external double_array_tag : int = "%unsupported"
external custom_tag : int = "%unsupported"
external final_tag : int = "%unsupported"
external int_tag : int = "%unsupported"
external out_of_heap_tag : int = "%unsupported"
external unaligned_tag : int = "%unsupported"

module Closure = struct
  type info = { arity : int; start_env : int }
  external info : t -> info = "%unsupported"
  end

module Extension_constructor = struct
  type t = extension_constructor
  external of_val : 'a -> t = "%unsupported"
  external name : t -> string = "%unsupported"
  external id : t -> int = "%unsupported"
  end

external extension_constructor : 'a -> extension_constructor = "%unsupported"
external extension_name : extension_constructor -> string = "%unsupported"
external extension_id : extension_constructor -> int = "%unsupported"
external marshal : t -> bytes = "%unsupported"
external unmarshal : bytes -> int -> t * int = "%unsupported"

module Ephemeron = struct
  type obj_t = t
  type t
  external create : int -> t = "%unsupported"
  external length : t -> int = "%unsupported"
  external get_key : t -> int -> obj_t option = "%unsupported"
  external get_key_copy : t -> int -> obj_t option = "%unsupported"
  external set_key : t -> int -> obj_t -> unit = "%unsupported"
  external unset_key : t -> int -> unit = "%unsupported"
  external check_key : t -> int -> bool = "%unsupported"
  external blit_key : t -> int -> t -> int -> int -> unit = "%unsupported"
  external get_data : t -> obj_t option = "%unsupported"
  external get_data_copy : t -> obj_t option = "%unsupported"
  external set_data : t -> obj_t -> unit = "%unsupported"
  external unset_data : t -> unit = "%unsupported"
  external check_data : t -> bool = "%unsupported"
  external blit_data : t -> t -> unit = "%unsupported"
  external max_ephe_length : int = "%unsupported"
  end
