(* Parses each file named on standard input with the compiler's own parser. Prints one line for
   each: "refused", or the byte range of every expression, pattern and type. *)
open Parsetree

let report (loc : Location.t) =
  if not loc.loc_ghost then Printf.printf "%d-%d " loc.loc_start.pos_cnum loc.loc_end.pos_cnum

let default = Ast_iterator.default_iterator

(* camlaw keeps chains flat, so their inner links have no range. *)
let rec expr ~linked (self : Ast_iterator.iterator) e =
  let block parts tail =
    if linked <> `Block then report e.pexp_loc;
    parts ();
    expr ~linked:`Block self tail
  in
  match e.pexp_desc with
  | Pexp_sequence (first, tail) -> block (fun () -> self.expr self first) tail
  | Pexp_let (_, bindings, tail) -> block (fun () -> List.iter (self.value_binding self) bindings) tail
  | Pexp_letmodule (_, m, tail) -> block (fun () -> self.module_expr self m) tail
  | Pexp_letexception (_, tail) | Pexp_open (_, tail) -> block ignore tail
  | Pexp_construct ({ txt = Lident "::" }, Some { pexp_desc = Pexp_tuple [ head; tail ] }) ->
    if linked <> `List then report e.pexp_loc;
    self.expr self head;
    expr ~linked:`List self tail
  | Pexp_apply ({ pexp_desc = Pexp_ident { txt = Ldot (Ldot (Lident "Bigarray", _), _) } }, _)
  | Pexp_object _ | Pexp_send _ | Pexp_override _ | Pexp_pack _ | Pexp_extension _ -> ()
  | Pexp_constraint _ | Pexp_coerce _ | Pexp_newtype _ | Pexp_array _ -> default.expr self e
  | _ -> report e.pexp_loc; default.expr self e

let rec pat ~linked (self : Ast_iterator.iterator) p =
  match p.ppat_desc with
  | Ppat_or (left, right) ->
    if linked <> `Or then report p.ppat_loc;
    pat ~linked:`Or self left;
    self.pat self right
  | Ppat_construct ({ txt = Lident "::" }, Some (_, { ppat_desc = Ppat_tuple [ head; tail ] })) ->
    if linked <> `List then report p.ppat_loc;
    self.pat self head;
    pat ~linked:`List self tail
  | Ppat_any | Ppat_var _ | Ppat_construct (_, Some (_ :: _, _)) | Ppat_extension _ | Ppat_unpack _
  | Ppat_constraint ({ ppat_desc = Ppat_unpack _ }, _) -> ()
  | Ppat_constraint _ -> default.pat self p
  | _ -> report p.ppat_loc; default.pat self p

let typ self t =
  match t.ptyp_desc with
  | Ptyp_any | Ptyp_object _ | Ptyp_class _ | Ptyp_package _ | Ptyp_extension _ -> ()
  | _ -> report t.ptyp_loc; default.typ self t

let skip _ _ = ()

let iterator =
  { default with
    expr = expr ~linked:`None; pat = pat ~linked:`None; typ;
    attribute = skip; extension = skip;
    class_declaration = skip; class_description = skip; class_type_declaration = skip;
    module_expr = (fun self m -> match m.pmod_desc with Pmod_unpack _ -> () | _ -> default.module_expr self m) }

let judge path =
  let channel = open_in_bin path in
  let lexbuf = Lexing.from_channel channel in
  (try
     if Filename.check_suffix path ".mli" then iterator.signature iterator (Parse.interface lexbuf)
     else iterator.structure iterator (Parse.implementation lexbuf)
   with _ -> print_string "refused");
  close_in channel;
  print_char '\n'

let () =
  ignore (Warnings.parse_options false "-a");
  Warnings.parse_alert_option "-all";
  try while true do judge (read_line ()) done with End_of_file -> ()
