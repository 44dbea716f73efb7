(* Known by its types alone. *)

type position = { pos_fname : string; pos_lnum : int; pos_bol : int; pos_cnum : int }
external dummy_pos : position = "Lexing.dummy_pos"
type lexbuf = { refill_buff : lexbuf -> unit; mutable lex_buffer : bytes; mutable lex_buffer_len : int; mutable
  lex_abs_pos : int; mutable lex_start_pos : int; mutable lex_curr_pos : int; mutable lex_last_pos : int; mutable
  lex_last_action : int; mutable lex_eof_reached : bool; mutable lex_mem : int array; mutable lex_start_p :
  position; mutable lex_curr_p : position }
external from_channel : ?with_positions:bool -> in_channel -> lexbuf = "Lexing.from_channel"
external from_string : ?with_positions:bool -> string -> lexbuf = "Lexing.from_string"
external from_function : ?with_positions:bool -> (bytes -> int -> int) -> lexbuf = "Lexing.from_function"
external set_position : lexbuf -> position -> unit = "Lexing.set_position"
external set_filename : lexbuf -> string -> unit = "Lexing.set_filename"
external with_positions : lexbuf -> bool = "Lexing.with_positions"
external lexeme : lexbuf -> string = "Lexing.lexeme"
external lexeme_char : lexbuf -> int -> char = "Lexing.lexeme_char"
external lexeme_start : lexbuf -> int = "Lexing.lexeme_start"
external lexeme_end : lexbuf -> int = "Lexing.lexeme_end"
external lexeme_start_p : lexbuf -> position = "Lexing.lexeme_start_p"
external lexeme_end_p : lexbuf -> position = "Lexing.lexeme_end_p"
external new_line : lexbuf -> unit = "Lexing.new_line"
external flush_input : lexbuf -> unit = "Lexing.flush_input"
external sub_lexeme : lexbuf -> int -> int -> string = "Lexing.sub_lexeme"
external sub_lexeme_opt : lexbuf -> int -> int -> string option = "Lexing.sub_lexeme_opt"
external sub_lexeme_char : lexbuf -> int -> char = "Lexing.sub_lexeme_char"
external sub_lexeme_char_opt : lexbuf -> int -> char option = "Lexing.sub_lexeme_char_opt"
type lex_tables = { lex_base : string; lex_backtrk : string; lex_default : string; lex_trans : string; lex_check :
  string; lex_base_code : string; lex_backtrk_code : string; lex_default_code : string; lex_trans_code : string;
  lex_check_code : string; lex_code : string }
external engine : lex_tables -> int -> lexbuf -> int = "Lexing.engine"
external new_engine : lex_tables -> int -> lexbuf -> int = "Lexing.new_engine"
