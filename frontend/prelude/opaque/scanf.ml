(* Known by its types alone. *)

module Scanning = struct
  type in_channel
  type scanbuf = in_channel
  external stdin : in_channel = "Scanf.Scanning.stdin"
  type file_name = string
  external open_in : file_name -> in_channel = "Scanf.Scanning.open_in"
  external open_in_bin : file_name -> in_channel = "Scanf.Scanning.open_in_bin"
  external close_in : in_channel -> unit = "Scanf.Scanning.close_in"
  external from_file : file_name -> in_channel = "Scanf.Scanning.from_file"
  external from_file_bin : string -> in_channel = "Scanf.Scanning.from_file_bin"
  external from_string : string -> in_channel = "Scanf.Scanning.from_string"
  external from_function : (unit -> char) -> in_channel = "Scanf.Scanning.from_function"
  external from_channel : Stdlib.in_channel -> in_channel = "Scanf.Scanning.from_channel"
  external end_of_input : in_channel -> bool = "Scanf.Scanning.end_of_input"
  external beginning_of_input : in_channel -> bool = "Scanf.Scanning.beginning_of_input"
  external name_of_input : in_channel -> string = "Scanf.Scanning.name_of_input"
  external stdib : in_channel = "Scanf.Scanning.stdib"
  end

type ('a, 'b, 'c, 'd) scanner = ('a, Scanning.in_channel, 'b, 'c, 'a -> 'd, 'd) format6 -> 'c
exception Scan_failure of string
external bscanf : Scanning.in_channel -> ('a, 'b, 'c, 'd) scanner = "Scanf.bscanf"
external sscanf : string -> ('a, 'b, 'c, 'd) scanner = "Scanf.sscanf"
external scanf : ('a, 'b, 'c, 'd) scanner = "Scanf.scanf"
external kscanf : Scanning.in_channel -> (Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner =
  "Scanf.kscanf"
external ksscanf : string -> (Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner = "Scanf.ksscanf"
external bscanf_format : Scanning.in_channel -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('a, 'b, 'c, 'd, 'e, 'f)
  format6 -> 'g) -> 'g = "Scanf.bscanf_format"
external sscanf_format : string -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> (('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'g) ->
  'g = "Scanf.sscanf_format"
external format_from_string : string -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 =
  "Scanf.format_from_string"
external unescaped : string -> string = "Scanf.unescaped"
external fscanf : in_channel -> ('a, 'b, 'c, 'd) scanner = "Scanf.fscanf"
external kfscanf : in_channel -> (Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner = "Scanf.kfscanf"
