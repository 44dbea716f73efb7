(* Known by its types alone. *)

type stat = { minor_words : float; promoted_words : float; major_words : float; minor_collections : int;
  major_collections : int; heap_words : int; heap_chunks : int; live_words : int; live_blocks : int; free_words :
  int; free_blocks : int; largest_free : int; fragments : int; compactions : int; top_heap_words : int; stack_size :
  int; forced_major_collections : int }
type control = { mutable minor_heap_size : int; mutable major_heap_increment : int; mutable space_overhead : int;
  mutable verbose : int; mutable max_overhead : int; mutable stack_limit : int; mutable allocation_policy : int;
  window_size : int; custom_major_ratio : int; custom_minor_ratio : int; custom_minor_max_size : int }
external stat : unit -> stat = "Gc.stat"
external quick_stat : unit -> stat = "Gc.quick_stat"
external counters : unit -> float * float * float = "Gc.counters"
external minor_words : unit -> float = "Gc.minor_words"
external get : unit -> control = "Gc.get"
external set : control -> unit = "Gc.set"
external minor : unit -> unit = "Gc.minor"
external major_slice : int -> int = "Gc.major_slice"
external major : unit -> unit = "Gc.major"
external full_major : unit -> unit = "Gc.full_major"
external compact : unit -> unit = "Gc.compact"
external print_stat : out_channel -> unit = "Gc.print_stat"
external allocated_bytes : unit -> float = "Gc.allocated_bytes"
external get_minor_free : unit -> int = "Gc.get_minor_free"
external get_bucket : int -> int = "Gc.get_bucket"
external get_credit : unit -> int = "Gc.get_credit"
external huge_fallback_count : unit -> int = "Gc.huge_fallback_count"
external finalise : ('a -> unit) -> 'a -> unit = "Gc.finalise"
external finalise_last : (unit -> unit) -> 'a -> unit = "Gc.finalise_last"
external finalise_release : unit -> unit = "Gc.finalise_release"
type alarm
external create_alarm : (unit -> unit) -> alarm = "Gc.create_alarm"
external delete_alarm : alarm -> unit = "Gc.delete_alarm"
external eventlog_pause : unit -> unit = "Gc.eventlog_pause"
external eventlog_resume : unit -> unit = "Gc.eventlog_resume"

module Memprof = struct
  type allocation_source = Normal | Marshal | Custom
  type allocation = private { n_samples : int; size : int; source : allocation_source; callstack :
    Printexc.raw_backtrace }
  type ('minor, 'major) tracker = { alloc_minor : allocation -> 'minor option; alloc_major : allocation -> 'major
    option; promote : 'minor -> 'major option; dealloc_minor : 'minor -> unit; dealloc_major : 'major -> unit }
  external null_tracker : ('minor, 'major) tracker = "Gc.Memprof.null_tracker"
  external start : sampling_rate:float -> ?callstack_size:int -> ('minor, 'major) tracker -> unit =
    "Gc.Memprof.start"
  external stop : unit -> unit = "Gc.Memprof.stop"
  end
