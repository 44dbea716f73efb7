(* Strings are values: nothing here touches the store, except where bytes are given or made. *)

type t = string

external length : string -> int = "%string_length"
external cat : string -> string -> string = "%concat"
external concat : string -> string list -> string = "%string_join"
external equal : string -> string -> bool = "%string_eq"
external compare : string -> string -> int = "%string_compare"
external of_chars' : char list -> string = "%string_of_chars"
external to_bytes : string -> bytes = "%bytes_of_string"

let empty = ""
let hash (s : string) = Hashtbl.hash s
let of_bytes data = bytes_read' data 0 (bytes_length' data)
let copy (s : string) = s
let[@inline] get s i = if 0 <= i && i < length s then string_get' s i else out_of_bounds' ()
let[@inline] unsafe_get s i = if 0 <= i && i < length s then string_get' s i else undefined_behaviour' ()
let[@inline] check_length' count = if count < 0 || count > 144115188075855863 then invalid_arg "Bytes.create"
let make count c = check_length' count; string_make' count c
let init count f = check_length' count; of_chars' (List.tabulate' f 0 count)

let sub s start count =
  if fits' start count (length s) then string_sub' s start count else invalid_arg "String.sub / Bytes.sub"

let from' s start = string_sub' s start (length s - start)

(* Traversing *)

let iter (f : char -> unit) s = for i = 0 to length s - 1 do f (string_get' s i) done
let iteri (f : int -> char -> unit) s = for i = 0 to length s - 1 do f i (string_get' s i) done
let map f s = init (length s) (fun i -> f (string_get' s i))
let mapi f s = init (length s) (fun i -> f i (string_get' s i))
let chars' s = List.tabulate' (fun i -> string_get' s i) 0 (length s)
let fold_left f acc s = List.fold_left f acc (chars' s)
let fold_right f s acc = List.fold_right f (chars' s) acc
let for_all holds s = Array.all_from' (fun i -> holds (string_get' s i)) 0 (length s)
let exists holds s = Array.any_from' (fun i -> holds (string_get' s i)) 0 (length s)
let to_seq s = List.to_seq (chars' s)
let to_seqi s = Seq.zip (Seq.ints 0) (to_seq s)
let of_seq seq = of_chars' (List.of_seq seq)

(* Searching *)

let rec scan' s c step i =
  if i < 0 || i >= length s then None else if string_get' s i = c then Some i else scan' s c step (i + step)

let found' position = match position with Some i -> i | None -> raise Not_found

let forward' name s i c =
  if 0 <= i && i <= length s then scan' s c 1 i else invalid_arg ("String." ^ name ^ " / Bytes." ^ name)

let backward' name lowest s i c =
  if lowest <= i && i < length s then scan' s c (-1) i else invalid_arg ("String." ^ name ^ " / Bytes." ^ name)

let index_opt s c = scan' s c 1 0
let index s c = found' (index_opt s c)
let rindex_opt s c = scan' s c (-1) (length s - 1)
let rindex s c = found' (rindex_opt s c)
let index_from s i c = found' (forward' "index_from" s i c)
let index_from_opt s i c = forward' "index_from_opt" s i c
let rindex_from s i c = found' (backward' "rindex_from" (-1) s i c)
let rindex_from_opt s i c = backward' "rindex_from_opt" (-1) s i c
let contains s c = Option.is_some (index_opt s c)
let contains_from s i c = Option.is_some (forward' "contains_from" s i c)
let rcontains_from s i c = Option.is_some (backward' "rcontains_from" 0 s i c)
let starts_with ~prefix s = length prefix <= length s && equal (string_sub' s 0 (length prefix)) prefix
let ends_with ~suffix s = length suffix <= length s && equal (from' s (length s - length suffix)) suffix

let rec split_from' separator s start =
  match scan' s separator 1 start with
  | Some stop -> string_sub' s start (stop - start) :: split_from' separator s (stop + 1)
  | None -> [ from' s start ]

let split_on_char separator s = split_from' separator s 0

(* Transforming *)

let rec skip_blanks' s step i =
  let blank c = c = ' ' || c = '\t' || c = '\n' || c = '\r' || c = '\012' in
  if 0 <= i && i < length s && blank (string_get' s i) then skip_blanks' s step (i + step) else i

let trim s =
  let first = skip_blanks' s 1 0 in
  if first = length s then "" else string_sub' s first (skip_blanks' s (-1) (length s - 1) - first + 1)

let escaped s = concat "" (List.map (fun c -> Char.escape' '"' c) (chars' s))
let change_first' f s = if length s = 0 then s else string_make' 1 (f (string_get' s 0)) ^ from' s 1
let uppercase_ascii s = map Char.uppercase_ascii s
let lowercase_ascii s = map Char.lowercase_ascii s
let capitalize_ascii s = change_first' Char.uppercase_ascii s
let uncapitalize_ascii s = change_first' Char.lowercase_ascii s
let uppercase s = map Char.uppercase s
let lowercase s = map Char.lowercase s
let capitalize s = change_first' Char.uppercase s
let uncapitalize s = change_first' Char.lowercase s

(* Writing into bytes *)

let create count = Bytes.create count
let set data i c = Bytes.set data i c
let fill data start count c = Bytes.fill data start count c
let blit s from data start count = Bytes.blit_string s from data start count
let unsafe_set data i c = Bytes.unsafe_set data i c
let unsafe_fill data start count c = Bytes.unsafe_fill data start count c
let unsafe_blit s from data start count = Bytes.unsafe_blit_string s from data start count

(* Binary integers, on a little-endian machine *)

let decode' big_endian size s start =
  let push total c = Int64.logor (Int64.shift_left total 8) (Int64.of_int (int_of_char c)) in
  if not (fits' start size (length s)) then out_of_bounds' ()
  else
    let digits = chars' (string_sub' s start size) in
    List.fold_left push 0L (if big_endian then digits else List.rev digits)

let encode' big_endian size n =
  let byte i = char_of_code' (Int64.to_int (Int64.shift_right n (8 * i))) in
  init size (fun i -> byte (if big_endian then size - 1 - i else i))

let signed' bits n = (n lsl (63 - bits)) asr (63 - bits)
let get_uint8 s i = int_of_char (get s i)
let get_int8 s i = signed' 8 (get_uint8 s i)
let get_uint16_le s i = Int64.to_int (decode' false 2 s i)
let get_int16_le s i = signed' 16 (get_uint16_le s i)
let get_int32_le s i = Int64.to_int32 (decode' false 4 s i)
let get_int64_le s i = decode' false 8 s i
let get_uint16_ne s i = Int64.to_int (decode' false 2 s i)
let get_int16_ne s i = signed' 16 (get_uint16_ne s i)
let get_int32_ne s i = Int64.to_int32 (decode' false 4 s i)
let get_int64_ne s i = decode' false 8 s i
let get_uint16_be s i = Int64.to_int (decode' true 2 s i)
let get_int16_be s i = signed' 16 (get_uint16_be s i)
let get_int32_be s i = Int64.to_int32 (decode' true 4 s i)
let get_int64_be s i = decode' true 8 s i
