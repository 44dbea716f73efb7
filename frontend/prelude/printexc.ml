external to_string_default : exn -> string = "%exception_text"

(* Registering a printer is an opaque call, so no run gets past one. *)
external to_string : exn -> string = "%exception_text"

(* Known by their types alone *)

type t = exn = ..
external print : ('a -> 'b) -> 'a -> 'b = "Printexc.print"
external catch : ('a -> 'b) -> 'a -> 'b = "Printexc.catch"
external print_backtrace : out_channel -> unit = "Printexc.print_backtrace"
external get_backtrace : unit -> string = "Printexc.get_backtrace"
external record_backtrace : bool -> unit = "Printexc.record_backtrace"
external backtrace_status : unit -> bool = "Printexc.backtrace_status"
external register_printer : (exn -> string option) -> unit = "Printexc.register_printer"
external use_printers : exn -> string option = "Printexc.use_printers"
type raw_backtrace
type raw_backtrace_entry = private int
external raw_backtrace_entries : raw_backtrace -> raw_backtrace_entry array = "Printexc.raw_backtrace_entries"
external get_raw_backtrace : unit -> raw_backtrace = "Printexc.get_raw_backtrace"
external print_raw_backtrace : out_channel -> raw_backtrace -> unit = "Printexc.print_raw_backtrace"
external raw_backtrace_to_string : raw_backtrace -> string = "Printexc.raw_backtrace_to_string"
external raise_with_backtrace : exn -> raw_backtrace -> 'a = "Printexc.raise_with_backtrace"
external get_callstack : int -> raw_backtrace = "Printexc.get_callstack"
external default_uncaught_exception_handler : exn -> raw_backtrace -> unit =
  "Printexc.default_uncaught_exception_handler"
external set_uncaught_exception_handler : (exn -> raw_backtrace -> unit) -> unit =
  "Printexc.set_uncaught_exception_handler"
type backtrace_slot
external backtrace_slots : raw_backtrace -> backtrace_slot array option = "Printexc.backtrace_slots"
external backtrace_slots_of_raw_entry : raw_backtrace_entry -> backtrace_slot array option =
  "Printexc.backtrace_slots_of_raw_entry"
type location = { filename : string; line_number : int; start_char : int; end_char : int }

module Slot = struct
  type t = backtrace_slot
  external is_raise : t -> bool = "Printexc.Slot.is_raise"
  external is_inline : t -> bool = "Printexc.Slot.is_inline"
  external location : t -> location option = "Printexc.Slot.location"
  external name : t -> string option = "Printexc.Slot.name"
  external format : int -> t -> string option = "Printexc.Slot.format"
  end

type raw_backtrace_slot
external raw_backtrace_length : raw_backtrace -> int = "Printexc.raw_backtrace_length"
external get_raw_backtrace_slot : raw_backtrace -> int -> raw_backtrace_slot = "Printexc.get_raw_backtrace_slot"
external convert_raw_backtrace_slot : raw_backtrace_slot -> backtrace_slot = "Printexc.convert_raw_backtrace_slot"
external get_raw_backtrace_next_slot : raw_backtrace_slot -> raw_backtrace_slot option =
  "Printexc.get_raw_backtrace_next_slot"
external exn_slot_id : exn -> int = "Printexc.exn_slot_id"
external exn_slot_name : exn -> string = "Printexc.exn_slot_name"
