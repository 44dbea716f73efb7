(* Known by its types alone. *)

external symbol_start : unit -> int = "Parsing.symbol_start"
external symbol_end : unit -> int = "Parsing.symbol_end"
external rhs_start : int -> int = "Parsing.rhs_start"
external rhs_end : int -> int = "Parsing.rhs_end"
external symbol_start_pos : unit -> Lexing.position = "Parsing.symbol_start_pos"
external symbol_end_pos : unit -> Lexing.position = "Parsing.symbol_end_pos"
external rhs_start_pos : int -> Lexing.position = "Parsing.rhs_start_pos"
external rhs_end_pos : int -> Lexing.position = "Parsing.rhs_end_pos"
external clear_parser : unit -> unit = "Parsing.clear_parser"
exception Parse_error
external set_trace : bool -> bool = "Parsing.set_trace"
type parser_env
type parse_tables = { actions : (parser_env -> Obj.t) array; transl_const : int array; transl_block : int array; lhs
  : string; len : string; defred : string; dgoto : string; sindex : string; rindex : string; gindex : string;
  tablesize : int; table : string; check : string; error_function : string -> unit; names_const : string;
  names_block : string }
exception YYexit of Obj.t
external yyparse : parse_tables -> int -> (Lexing.lexbuf -> 'a) -> Lexing.lexbuf -> 'b = "Parsing.yyparse"
external peek_val : parser_env -> int -> 'a = "Parsing.peek_val"
external is_current_lookahead : 'a -> bool = "Parsing.is_current_lookahead"
external parse_error : string -> unit = "Parsing.parse_error"
