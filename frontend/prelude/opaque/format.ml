(* Known by its types alone. *)

type formatter
external pp_open_box : formatter -> int -> unit = "Format.pp_open_box"
external open_box : int -> unit = "Format.open_box"
external pp_close_box : formatter -> unit -> unit = "Format.pp_close_box"
external close_box : unit -> unit = "Format.close_box"
external pp_open_hbox : formatter -> unit -> unit = "Format.pp_open_hbox"
external open_hbox : unit -> unit = "Format.open_hbox"
external pp_open_vbox : formatter -> int -> unit = "Format.pp_open_vbox"
external open_vbox : int -> unit = "Format.open_vbox"
external pp_open_hvbox : formatter -> int -> unit = "Format.pp_open_hvbox"
external open_hvbox : int -> unit = "Format.open_hvbox"
external pp_open_hovbox : formatter -> int -> unit = "Format.pp_open_hovbox"
external open_hovbox : int -> unit = "Format.open_hovbox"
external pp_print_string : formatter -> string -> unit = "Format.pp_print_string"
external print_string : string -> unit = "Format.print_string"
external pp_print_bytes : formatter -> bytes -> unit = "Format.pp_print_bytes"
external print_bytes : bytes -> unit = "Format.print_bytes"
external pp_print_as : formatter -> int -> string -> unit = "Format.pp_print_as"
external print_as : int -> string -> unit = "Format.print_as"
external pp_print_int : formatter -> int -> unit = "Format.pp_print_int"
external print_int : int -> unit = "Format.print_int"
external pp_print_float : formatter -> float -> unit = "Format.pp_print_float"
external print_float : float -> unit = "Format.print_float"
external pp_print_char : formatter -> char -> unit = "Format.pp_print_char"
external print_char : char -> unit = "Format.print_char"
external pp_print_bool : formatter -> bool -> unit = "Format.pp_print_bool"
external print_bool : bool -> unit = "Format.print_bool"
external pp_print_space : formatter -> unit -> unit = "Format.pp_print_space"
external print_space : unit -> unit = "Format.print_space"
external pp_print_cut : formatter -> unit -> unit = "Format.pp_print_cut"
external print_cut : unit -> unit = "Format.print_cut"
external pp_print_break : formatter -> int -> int -> unit = "Format.pp_print_break"
external print_break : int -> int -> unit = "Format.print_break"
external pp_print_custom_break : formatter -> fits:string * int * string -> breaks:string * int * string -> unit =
  "Format.pp_print_custom_break"
external pp_force_newline : formatter -> unit -> unit = "Format.pp_force_newline"
external force_newline : unit -> unit = "Format.force_newline"
external pp_print_if_newline : formatter -> unit -> unit = "Format.pp_print_if_newline"
external print_if_newline : unit -> unit = "Format.print_if_newline"
external pp_print_flush : formatter -> unit -> unit = "Format.pp_print_flush"
external print_flush : unit -> unit = "Format.print_flush"
external pp_print_newline : formatter -> unit -> unit = "Format.pp_print_newline"
external print_newline : unit -> unit = "Format.print_newline"
external pp_set_margin : formatter -> int -> unit = "Format.pp_set_margin"
external set_margin : int -> unit = "Format.set_margin"
external pp_get_margin : formatter -> unit -> int = "Format.pp_get_margin"
external get_margin : unit -> int = "Format.get_margin"
external pp_set_max_indent : formatter -> int -> unit = "Format.pp_set_max_indent"
external set_max_indent : int -> unit = "Format.set_max_indent"
external pp_get_max_indent : formatter -> unit -> int = "Format.pp_get_max_indent"
external get_max_indent : unit -> int = "Format.get_max_indent"
type geometry = { max_indent : int; margin : int }
external check_geometry : geometry -> bool = "Format.check_geometry"
external pp_set_geometry : formatter -> max_indent:int -> margin:int -> unit = "Format.pp_set_geometry"
external set_geometry : max_indent:int -> margin:int -> unit = "Format.set_geometry"
external pp_safe_set_geometry : formatter -> max_indent:int -> margin:int -> unit = "Format.pp_safe_set_geometry"
external safe_set_geometry : max_indent:int -> margin:int -> unit = "Format.safe_set_geometry"
external pp_update_geometry : formatter -> (geometry -> geometry) -> unit = "Format.pp_update_geometry"
external update_geometry : (geometry -> geometry) -> unit = "Format.update_geometry"
external pp_get_geometry : formatter -> unit -> geometry = "Format.pp_get_geometry"
external get_geometry : unit -> geometry = "Format.get_geometry"
external pp_set_max_boxes : formatter -> int -> unit = "Format.pp_set_max_boxes"
external set_max_boxes : int -> unit = "Format.set_max_boxes"
external pp_get_max_boxes : formatter -> unit -> int = "Format.pp_get_max_boxes"
external get_max_boxes : unit -> int = "Format.get_max_boxes"
external pp_over_max_boxes : formatter -> unit -> bool = "Format.pp_over_max_boxes"
external over_max_boxes : unit -> bool = "Format.over_max_boxes"
external pp_open_tbox : formatter -> unit -> unit = "Format.pp_open_tbox"
external open_tbox : unit -> unit = "Format.open_tbox"
external pp_close_tbox : formatter -> unit -> unit = "Format.pp_close_tbox"
external close_tbox : unit -> unit = "Format.close_tbox"
external pp_set_tab : formatter -> unit -> unit = "Format.pp_set_tab"
external set_tab : unit -> unit = "Format.set_tab"
external pp_print_tab : formatter -> unit -> unit = "Format.pp_print_tab"
external print_tab : unit -> unit = "Format.print_tab"
external pp_print_tbreak : formatter -> int -> int -> unit = "Format.pp_print_tbreak"
external print_tbreak : int -> int -> unit = "Format.print_tbreak"
external pp_set_ellipsis_text : formatter -> string -> unit = "Format.pp_set_ellipsis_text"
external set_ellipsis_text : string -> unit = "Format.set_ellipsis_text"
external pp_get_ellipsis_text : formatter -> unit -> string = "Format.pp_get_ellipsis_text"
external get_ellipsis_text : unit -> string = "Format.get_ellipsis_text"
type stag = ..
type tag = string
type stag += String_tag of tag
external pp_open_stag : formatter -> stag -> unit = "Format.pp_open_stag"
external open_stag : stag -> unit = "Format.open_stag"
external pp_close_stag : formatter -> unit -> unit = "Format.pp_close_stag"
external close_stag : unit -> unit = "Format.close_stag"
external pp_set_tags : formatter -> bool -> unit = "Format.pp_set_tags"
external set_tags : bool -> unit = "Format.set_tags"
external pp_set_print_tags : formatter -> bool -> unit = "Format.pp_set_print_tags"
external set_print_tags : bool -> unit = "Format.set_print_tags"
external pp_set_mark_tags : formatter -> bool -> unit = "Format.pp_set_mark_tags"
external set_mark_tags : bool -> unit = "Format.set_mark_tags"
external pp_get_print_tags : formatter -> unit -> bool = "Format.pp_get_print_tags"
external get_print_tags : unit -> bool = "Format.get_print_tags"
external pp_get_mark_tags : formatter -> unit -> bool = "Format.pp_get_mark_tags"
external get_mark_tags : unit -> bool = "Format.get_mark_tags"
external pp_set_formatter_out_channel : formatter -> out_channel -> unit = "Format.pp_set_formatter_out_channel"
external set_formatter_out_channel : out_channel -> unit = "Format.set_formatter_out_channel"
external pp_set_formatter_output_functions : formatter -> (string -> int -> int -> unit) -> (unit -> unit) -> unit =
  "Format.pp_set_formatter_output_functions"
external set_formatter_output_functions : (string -> int -> int -> unit) -> (unit -> unit) -> unit =
  "Format.set_formatter_output_functions"
external pp_get_formatter_output_functions : formatter -> unit -> (string -> int -> int -> unit) * (unit -> unit) =
  "Format.pp_get_formatter_output_functions"
external get_formatter_output_functions : unit -> (string -> int -> int -> unit) * (unit -> unit) =
  "Format.get_formatter_output_functions"
type formatter_out_functions = { out_string : string -> int -> int -> unit; out_flush : unit -> unit; out_newline :
  unit -> unit; out_spaces : int -> unit; out_indent : int -> unit }
external pp_set_formatter_out_functions : formatter -> formatter_out_functions -> unit =
  "Format.pp_set_formatter_out_functions"
external set_formatter_out_functions : formatter_out_functions -> unit = "Format.set_formatter_out_functions"
external pp_get_formatter_out_functions : formatter -> unit -> formatter_out_functions =
  "Format.pp_get_formatter_out_functions"
external get_formatter_out_functions : unit -> formatter_out_functions = "Format.get_formatter_out_functions"
type formatter_stag_functions = { mark_open_stag : stag -> string; mark_close_stag : stag -> string; print_open_stag
  : stag -> unit; print_close_stag : stag -> unit }
external pp_set_formatter_stag_functions : formatter -> formatter_stag_functions -> unit =
  "Format.pp_set_formatter_stag_functions"
external set_formatter_stag_functions : formatter_stag_functions -> unit = "Format.set_formatter_stag_functions"
external pp_get_formatter_stag_functions : formatter -> unit -> formatter_stag_functions =
  "Format.pp_get_formatter_stag_functions"
external get_formatter_stag_functions : unit -> formatter_stag_functions = "Format.get_formatter_stag_functions"
external formatter_of_out_channel : out_channel -> formatter = "Format.formatter_of_out_channel"
external std_formatter : formatter = "Format.std_formatter"
external err_formatter : formatter = "Format.err_formatter"
external formatter_of_buffer : Buffer.t -> formatter = "Format.formatter_of_buffer"
external stdbuf : Buffer.t = "Format.stdbuf"
external str_formatter : formatter = "Format.str_formatter"
external flush_str_formatter : unit -> string = "Format.flush_str_formatter"
external make_formatter : (string -> int -> int -> unit) -> (unit -> unit) -> formatter = "Format.make_formatter"
external formatter_of_out_functions : formatter_out_functions -> formatter = "Format.formatter_of_out_functions"
type symbolic_output_item = Output_flush | Output_newline | Output_string of string | Output_spaces of int |
  Output_indent of int
type symbolic_output_buffer
external make_symbolic_output_buffer : unit -> symbolic_output_buffer = "Format.make_symbolic_output_buffer"
external clear_symbolic_output_buffer : symbolic_output_buffer -> unit = "Format.clear_symbolic_output_buffer"
external get_symbolic_output_buffer : symbolic_output_buffer -> symbolic_output_item list =
  "Format.get_symbolic_output_buffer"
external flush_symbolic_output_buffer : symbolic_output_buffer -> symbolic_output_item list =
  "Format.flush_symbolic_output_buffer"
external add_symbolic_output_item : symbolic_output_buffer -> symbolic_output_item -> unit =
  "Format.add_symbolic_output_item"
external formatter_of_symbolic_output_buffer : symbolic_output_buffer -> formatter =
  "Format.formatter_of_symbolic_output_buffer"
external pp_print_list : ?pp_sep:(formatter -> unit -> unit) -> (formatter -> 'a -> unit) -> formatter -> 'a list ->
  unit = "Format.pp_print_list"
external pp_print_seq : ?pp_sep:(formatter -> unit -> unit) -> (formatter -> 'a -> unit) -> formatter -> 'a Seq.t ->
  unit = "Format.pp_print_seq"
external pp_print_text : formatter -> string -> unit = "Format.pp_print_text"
external pp_print_option : ?none:(formatter -> unit -> unit) -> (formatter -> 'a -> unit) -> formatter -> 'a option
  -> unit = "Format.pp_print_option"
external pp_print_result : ok:(formatter -> 'a -> unit) -> error:(formatter -> 'e -> unit) -> formatter -> ('a, 'e)
  result -> unit = "Format.pp_print_result"
external pp_print_either : left:(formatter -> 'a -> unit) -> right:(formatter -> 'b -> unit) -> formatter -> ('a,
  'b) Either.t -> unit = "Format.pp_print_either"
external fprintf : formatter -> ('a, formatter, unit) format -> 'a = "Format.fprintf"
external printf : ('a, formatter, unit) format -> 'a = "Format.printf"
external eprintf : ('a, formatter, unit) format -> 'a = "Format.eprintf"
external sprintf : ('a, unit, string) format -> 'a = "Format.sprintf"
external asprintf : ('a, formatter, unit, string) format4 -> 'a = "Format.asprintf"
external dprintf : ('a, formatter, unit, formatter -> unit) format4 -> 'a = "Format.dprintf"
external ifprintf : formatter -> ('a, formatter, unit) format -> 'a = "Format.ifprintf"
external kfprintf : (formatter -> 'a) -> formatter -> ('b, formatter, unit, 'a) format4 -> 'b = "Format.kfprintf"
external kdprintf : ((formatter -> unit) -> 'a) -> ('b, formatter, unit, 'a) format4 -> 'b = "Format.kdprintf"
external ikfprintf : (formatter -> 'a) -> formatter -> ('b, formatter, unit, 'a) format4 -> 'b = "Format.ikfprintf"
external ksprintf : (string -> 'a) -> ('b, unit, string, 'a) format4 -> 'b = "Format.ksprintf"
external kasprintf : (string -> 'a) -> ('b, formatter, unit, 'a) format4 -> 'b = "Format.kasprintf"
external bprintf : Buffer.t -> ('a, formatter, unit) format -> 'a = "Format.bprintf"
external kprintf : (string -> 'a) -> ('b, unit, string, 'a) format4 -> 'b = "Format.kprintf"
external set_all_formatter_output_functions : out:(string -> int -> int -> unit) -> flush:(unit -> unit) ->
  newline:(unit -> unit) -> spaces:(int -> unit) -> unit = "Format.set_all_formatter_output_functions"
external get_all_formatter_output_functions : unit -> (string -> int -> int -> unit) * (unit -> unit) * (unit ->
  unit) * (int -> unit) = "Format.get_all_formatter_output_functions"
external pp_set_all_formatter_output_functions : formatter -> out:(string -> int -> int -> unit) -> flush:(unit ->
  unit) -> newline:(unit -> unit) -> spaces:(int -> unit) -> unit = "Format.pp_set_all_formatter_output_functions"
external pp_get_all_formatter_output_functions : formatter -> unit -> (string -> int -> int -> unit) * (unit ->
  unit) * (unit -> unit) * (int -> unit) = "Format.pp_get_all_formatter_output_functions"
external pp_open_tag : formatter -> tag -> unit = "Format.pp_open_tag"
external open_tag : tag -> unit = "Format.open_tag"
external pp_close_tag : formatter -> unit -> unit = "Format.pp_close_tag"
external close_tag : unit -> unit = "Format.close_tag"
type formatter_tag_functions = { mark_open_tag : tag -> string; mark_close_tag : tag -> string; print_open_tag : tag
  -> unit; print_close_tag : tag -> unit }
external pp_set_formatter_tag_functions : formatter -> formatter_tag_functions -> unit =
  "Format.pp_set_formatter_tag_functions"
external set_formatter_tag_functions : formatter_tag_functions -> unit = "Format.set_formatter_tag_functions"
external pp_get_formatter_tag_functions : formatter -> unit -> formatter_tag_functions =
  "Format.pp_get_formatter_tag_functions"
external get_formatter_tag_functions : unit -> formatter_tag_functions = "Format.get_formatter_tag_functions"
