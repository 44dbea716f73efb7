type t = bytes

external length : bytes -> int = "%bytes_length"
external allocate' : int -> char -> bytes = "%bytes_new"
external arbitrary' : int -> bytes = "%bytes_create"
external read' : bytes -> int -> char = "%bytes_get"
external write' : bytes -> int -> char -> unit = "%bytes_put"
external write_string' : bytes -> int -> string -> unit = "%bytes_write"
external of_string : string -> bytes = "%bytes_of_string"

let[@inline] get data i = if 0 <= i && i < length data then read' data i else out_of_bounds' ()
let[@inline] set data i c = if 0 <= i && i < length data then write' data i c else out_of_bounds' ()
let[@inline] unsafe_get data i = if 0 <= i && i < length data then read' data i else undefined_behaviour' ()
let[@inline] unsafe_set data i c = if 0 <= i && i < length data then write' data i c else undefined_behaviour' ()
let to_string data = bytes_read' data 0 (length data)
external unsafe_to_string : bytes -> string = "%bytes_freeze"
external unsafe_of_string : string -> bytes = "%bytes_thaw"

(* Building *)

let make count c = String.check_length' count; allocate' count c
let create count = String.check_length' count; arbitrary' count
let empty = allocate' 0 '\000'
let init count f = of_string (String.init count f)
let copy data = of_string (to_string data)

let sub_string data start count =
  if fits' start count (length data) then bytes_read' data start count else invalid_arg "String.sub / Bytes.sub"

let sub data start count = of_string (sub_string data start count)
let cat front back = of_string (to_string front ^ to_string back)
let concat separator parts = of_string (String.concat (to_string separator) (List.map to_string parts))

let extend data left right =
  let add a b = if (a < 0) = (b < 0) && (a + b < 0) <> (a < 0) then invalid_arg "Bytes.extend" else a + b in
  let count = add (add (length data) left) right in
  init count (fun i -> if 0 <= i - left && i - left < length data then read' data (i - left) else '\000')

let fill data start count c =
  if fits' start count (length data) then write_string' data start (string_make' count c)
  else invalid_arg "String.fill / Bytes.fill"

let blit source from target start count =
  if fits' from count (length source) && fits' start count (length target)
  then write_string' target start (bytes_read' source from count)
  else invalid_arg "Bytes.blit"

let blit_string source from target start count =
  if fits' from count (string_length' source) && fits' start count (length target)
  then write_string' target start (string_sub' source from count)
  else invalid_arg "String.blit / Bytes.blit_string"

let unchecked' run = try run () with Invalid_argument _ -> undefined_behaviour' ()
let unsafe_fill data start count c = unchecked' (fun () -> fill data start count c)
let unsafe_blit source from target start count = unchecked' (fun () -> blit source from target start count)

let unsafe_blit_string source from target start count =
  unchecked' (fun () -> blit_string source from target start count)

(* Traversing. A callback may write, so each byte is read when its turn comes. *)

let iter (f : char -> unit) data = for i = 0 to length data - 1 do f (read' data i) done
let iteri (f : int -> char -> unit) data = for i = 0 to length data - 1 do f i (read' data i) done
let mapi f data = if length data = 0 then data else init (length data) (fun i -> f i (read' data i))
let map f data = mapi (fun _ c -> f c) data
let for_all holds data = Array.all_from' (fun i -> holds (read' data i)) 0 (length data)
let exists holds data = Array.any_from' (fun i -> holds (read' data i)) 0 (length data)

let fold_left f start data =
  let acc = ref start in
  for i = 0 to length data - 1 do acc := f !acc (read' data i) done;
  !acc

let fold_right f data start =
  let acc = ref start in
  for i = length data - 1 downto 0 do acc := f (read' data i) !acc done;
  !acc

let to_seq data = Seq.init (length data) (fun i -> read' data i)
let to_seqi data = Seq.init (length data) (fun i -> (i, read' data i))
let of_seq seq = of_string (String.of_seq seq)

(* As for strings *)

let compare a b = String.compare (to_string a) (to_string b)
let equal a b = String.equal (to_string a) (to_string b)
let starts_with ~prefix data = String.starts_with ~prefix:(to_string prefix) (to_string data)
let ends_with ~suffix data = String.ends_with ~suffix:(to_string suffix) (to_string data)
let split_on_char separator data = List.map of_string (String.split_on_char separator (to_string data))
let trim data = match String.trim (to_string data) with "" -> empty | trimmed -> of_string trimmed
let escaped data = of_string (String.escaped (to_string data))
let through' f data = if length data = 0 then data else of_string (f (to_string data))
let uppercase_ascii data = through' String.uppercase_ascii data
let lowercase_ascii data = through' String.lowercase_ascii data
let capitalize_ascii data = through' String.capitalize_ascii data
let uncapitalize_ascii data = through' String.uncapitalize_ascii data
let uppercase data = through' String.uppercase data
let lowercase data = through' String.lowercase data
let capitalize data = through' String.capitalize data
let uncapitalize data = through' String.uncapitalize data
let index data c = String.index (to_string data) c
let index_opt data c = String.index_opt (to_string data) c
let rindex data c = String.rindex (to_string data) c
let rindex_opt data c = String.rindex_opt (to_string data) c
let contains data c = String.contains (to_string data) c
let index_from data i c = String.index_from (to_string data) i c
let index_from_opt data i c = String.index_from_opt (to_string data) i c
let rindex_from data i c = String.rindex_from (to_string data) i c
let rindex_from_opt data i c = String.rindex_from_opt (to_string data) i c
let contains_from data i c = String.contains_from (to_string data) i c
let rcontains_from data i c = String.rcontains_from (to_string data) i c

(* Binary integers *)

let window' size data start =
  if fits' start size (length data) then bytes_read' data start size else out_of_bounds' ()

let store' big_endian size data start n =
  if fits' start size (length data) then write_string' data start (String.encode' big_endian size n)
  else out_of_bounds' ()

let get_uint8 data i = int_of_char (get data i)
let get_int8 data i = String.signed' 8 (get_uint8 data i)
let set_uint8 data i n = set data i (char_of_code' n)
let set_int8 data i n = set_uint8 data i n
let get_uint16_le data i = String.get_uint16_le (window' 2 data i) 0
let set_uint16_le data i n = store' false 2 data i (Int64.of_int n)
let get_int16_le data i = String.get_int16_le (window' 2 data i) 0
let set_int16_le data i n = store' false 2 data i (Int64.of_int n)
let get_int32_le data i = String.get_int32_le (window' 4 data i) 0
let set_int32_le data i n = store' false 4 data i (Int64.of_int32 n)
let get_int64_le data i = String.get_int64_le (window' 8 data i) 0
let set_int64_le data i n = store' false 8 data i n
let get_uint16_ne data i = String.get_uint16_ne (window' 2 data i) 0
let set_uint16_ne data i n = store' false 2 data i (Int64.of_int n)
let get_int16_ne data i = String.get_int16_ne (window' 2 data i) 0
let set_int16_ne data i n = store' false 2 data i (Int64.of_int n)
let get_int32_ne data i = String.get_int32_ne (window' 4 data i) 0
let set_int32_ne data i n = store' false 4 data i (Int64.of_int32 n)
let get_int64_ne data i = String.get_int64_ne (window' 8 data i) 0
let set_int64_ne data i n = store' false 8 data i n
let get_uint16_be data i = String.get_uint16_be (window' 2 data i) 0
let set_uint16_be data i n = store' true 2 data i (Int64.of_int n)
let get_int16_be data i = String.get_int16_be (window' 2 data i) 0
let set_int16_be data i n = store' true 2 data i (Int64.of_int n)
let get_int32_be data i = String.get_int32_be (window' 4 data i) 0
let set_int32_be data i n = store' true 4 data i (Int64.of_int32 n)
let get_int64_be data i = String.get_int64_be (window' 8 data i) 0
let set_int64_be data i n = store' true 8 data i n
