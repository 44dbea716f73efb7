type[@sealed] t = { mutable data : bytes; mutable used : int }

let create size = { data = Bytes.make (min 4096 (max 1 size)) '\000'; used = 0 }
let length buffer = buffer.used
let contents buffer = Bytes.sub_string buffer.data 0 buffer.used
let to_bytes buffer = Bytes.of_string (contents buffer)
let clear buffer = buffer.used <- 0
let reset buffer = clear buffer

let truncate buffer count =
  if 0 <= count && count <= buffer.used then buffer.used <- count else invalid_arg "Buffer.truncate"

let nth buffer i = if 0 <= i && i < buffer.used then Bytes.get buffer.data i else invalid_arg "Buffer.nth"

let sub buffer start count =
  if fits' start count buffer.used then Bytes.sub_string buffer.data start count else invalid_arg "Buffer.sub"

let blit buffer from target start count =
  if fits' from count buffer.used && fits' start count (Bytes.length target)
  then Bytes.blit buffer.data from target start count
  else invalid_arg "Buffer.blit"

let output_buffer channel buffer = output_string channel (contents buffer)

let to_seqi buffer =
  Seq.unfold (fun i -> if i < buffer.used then Some ((i, nth buffer i), i + 1) else None) 0

let to_seq buffer = Seq.map snd (to_seqi buffer)

(* Adding *)

let add_string buffer s =
  let needed = buffer.used + String.length s in
  if needed > Bytes.length buffer.data then begin
    let larger = Bytes.make (2 * needed) '\000' in
    Bytes.blit buffer.data 0 larger 0 buffer.used;
    buffer.data <- larger
  end;
  Bytes.blit_string s 0 buffer.data buffer.used (String.length s);
  buffer.used <- needed

let add_char buffer c = add_string buffer (string_make' 1 c)
let add_bytes buffer data = add_string buffer (Bytes.to_string data)
let add_buffer buffer other = add_string buffer (contents other)

let add_substring buffer s start count =
  if fits' start count (String.length s) then add_string buffer (string_sub' s start count)
  else invalid_arg "Buffer.add_substring/add_subbytes"

let add_subbytes buffer data start count = add_substring buffer (Bytes.to_string data) start count
let add_seq buffer seq = Seq.iter (fun c -> add_char buffer c) seq
let of_seq seq = let buffer = create 32 in add_seq buffer seq; buffer
let add_uint8 buffer n = add_char buffer (char_of_code' n)
let add_int8 buffer n = add_uint8 buffer n
let add_uint16_le buffer n = add_string buffer (String.encode' false 2 (Int64.of_int n))
let add_int16_le buffer n = add_string buffer (String.encode' false 2 (Int64.of_int n))
let add_int32_le buffer n = add_string buffer (String.encode' false 4 (Int64.of_int32 n))
let add_int64_le buffer n = add_string buffer (String.encode' false 8 n)
let add_uint16_ne buffer n = add_string buffer (String.encode' false 2 (Int64.of_int n))
let add_int16_ne buffer n = add_string buffer (String.encode' false 2 (Int64.of_int n))
let add_int32_ne buffer n = add_string buffer (String.encode' false 4 (Int64.of_int32 n))
let add_int64_ne buffer n = add_string buffer (String.encode' false 8 n)
let add_uint16_be buffer n = add_string buffer (String.encode' true 2 (Int64.of_int n))
let add_int16_be buffer n = add_string buffer (String.encode' true 2 (Int64.of_int n))
let add_int32_be buffer n = add_string buffer (String.encode' true 4 (Int64.of_int32 n))
let add_int64_be buffer n = add_string buffer (String.encode' true 8 n)

let add_utf_8_uchar buffer uchar =
  let code = Uchar.to_int uchar in
  let lead, following =
    if code < 0x80 then (0, 0) else if code < 0x800 then (0xC0, 1) else if code < 0x10000 then (0xE0, 2) else (0xF0, 3)
  in
  add_uint8 buffer (lead + (code lsr (6 * following)));
  for i = following - 1 downto 0 do add_uint8 buffer (0x80 + ((code lsr (6 * i)) land 0x3F)) done

let utf_16_units' uchar =
  let code = Uchar.to_int uchar in
  if code < 0x10000 then [ code ] else [ 0xD7C0 + (code lsr 10); 0xDC00 + (code land 0x3FF) ]

let add_utf_16le_uchar buffer uchar = List.iter (fun n -> add_uint16_le buffer n) (utf_16_units' uchar)
let add_utf_16be_uchar buffer uchar = List.iter (fun n -> add_uint16_be buffer n) (utf_16_units' uchar)

external add_substitute : t -> (string -> string) -> string -> unit = "Buffer.add_substitute"
external add_channel : t -> in_channel -> int -> unit = "Buffer.add_channel"
