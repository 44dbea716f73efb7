(* A format is a function that gathers its arguments as pieces, last first, and hands them on.
   The literal ["%d!"] is [Format ("%d!", fun k -> int "" 0 None 'd' (text "!" k))]. *)

type ('b, 'c) piece = Text of string | Flush | Call of ('b -> 'c)

type[@sealed] ('a, 'b, 'c, 'd, 'e, 'f) format6 =
  | Format of string * ((('b, 'c) piece list -> 'f) -> ('b, 'c) piece list -> 'a)

let has' flags flag = string_length' flags > 0 && String.contains flags flag
let zeros' count = string_make' count '0'

(* Zeros go between [prefix], a sign or a base, and [body]. A negative width pads on the right. *)
let pad' flags width prefix body =
  let missing = abs width - string_length' prefix - string_length' body in
  if width = 0 then prefix ^ body
  else if width < 0 || has' flags '-' then prefix ^ body ^ string_make' missing ' '
  else if has' flags '0' then prefix ^ zeros' missing ^ body
  else string_make' missing ' ' ^ prefix ^ body

let without_zeros' flags = String.map (fun flag -> if flag = '0' then '.' else flag) flags

let split_sign' flags number =
  if string_get' number 0 = '-' then ("-", String.from' number 1)
  else ((if has' flags '+' then "+" else if has' flags ' ' then " " else ""), number)

let rec group_thousands' digits =
  let count = string_length' digits in
  if count <= 3 then digits
  else group_thousands' (string_sub' digits 0 (count - 3)) ^ "_" ^ String.from' digits (count - 3)

let show_integer' bits flags width precision conversion n =
  let number = Int64.digits' (if conversion = 'i' then 'd' else conversion) bits n in
  let sign, digits = if conversion = 'd' || conversion = 'i' then split_sign' flags number else ("", number) in
  let prefix, digits =
    if not (has' flags '#') || n = 0L then (sign, digits)
    else
      match conversion with
      | 'x' -> ("0x", digits)
      | 'X' -> ("0X", digits)
      | 'o' -> ("", "0" ^ digits)
      | _ -> (sign, group_thousands' digits)
  in
  match precision with
  | None -> pad' flags width prefix digits
  | Some least -> pad' (without_zeros' flags) width prefix (zeros' (abs least - string_length' digits) ^ digits)

let show_float' flags width precision conversion x =
  let places default = match precision with Some count -> count | None -> default in
  let number =
    match conversion with
    | 'h' | 'H' -> format_float' conversion (places (-1)) x
    | 'F' when has' flags '#' -> format_float' 'h' (places (-1)) x
    | 'F' -> valid_float_lexem (format_float' 'g' (abs (places 12)) x)
    | _ -> format_float' conversion (abs (places 6)) x
  in
  if conversion = 'F' && not (abs_float x < infinity) then
    pad' flags width "" (if x > 0. then "infinity" else if x < 0. then "neg_infinity" else "nan")
  else
    match split_sign' flags number with
    | "", body when String.starts_with ~prefix:"0x" (String.lowercase_ascii body) ->
      pad' flags width (string_sub' body 0 2) (String.from' body 2)
    | sign, body -> pad' flags width sign body

(* Directives *)

let text s next pieces = next (Text s :: pieces)
let flush next pieces = next (Flush :: pieces)
let star next pieces (n : int) = next n pieces
let action next pieces run = next (Call run :: pieces)
let printer next pieces print x = next (Call (fun target -> print target x) :: pieces)

let int flags width precision conversion next pieces n =
  match precision with
  | None when width = 0 && string_length' flags = 0 && conversion = 'd' -> text (string_of_int n) next pieces
  | _ -> text (show_integer' 63 flags width precision conversion (Int64.of_int n)) next pieces

let int32 flags width precision conversion next pieces n =
  text (show_integer' 32 flags width precision conversion (Int64.of_int32 n)) next pieces

let int64 flags width precision conversion next pieces n =
  text (show_integer' 64 flags width precision conversion n) next pieces

let nativeint flags width precision conversion next pieces n =
  int64 flags width precision conversion next pieces (Int64.of_nativeint n)

let float flags width precision conversion next pieces x =
  text (show_float' flags width precision conversion x) next pieces

let spaced' flags width s = if width = 0 then s else pad' (without_zeros' flags) width "" s

let string flags width (_ : int option) conversion next pieces s =
  text (spaced' flags width (if conversion = 'S' then "\"" ^ String.escaped s ^ "\"" else s)) next pieces

let char (_ : string) (_ : int) (_ : int option) conversion next pieces c =
  text (if conversion = 'C' then "'" ^ Char.escaped c ^ "'" else string_make' 1 c) next pieces

let bool flags width (_ : int option) (_ : char) next pieces truth =
  text (spaced' flags width (string_of_bool truth)) next pieces

(* [%_d] and [%[a-z]] are for [Scanf]; printing them is not modelled. *)
external print_scanning_directive' : 'a -> 'b = "a scanning directive"
let skipped next pieces = print_scanning_directive' (); next pieces
let characters next pieces (s : string) = print_scanning_directive' s; next pieces

(* Using a format *)

let gather format finish = match format with Format (_, read) -> read finish []

let rec emit write flush_out target (pieces : ('b, unit) piece list) =
  match pieces with
  | [] -> ()
  | piece :: earlier ->
    emit write flush_out target earlier;
    (match piece with Text s -> write target s | Flush -> flush_out target | Call run -> run target)

let rec render pieces =
  match pieces with
  | [] -> ""
  | piece :: earlier ->
    let before = render earlier in
    (match piece with Text s -> before ^ s | Flush -> before | Call run -> before ^ run ())
