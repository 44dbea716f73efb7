(* Library functions on pseudo-random inputs, with each callback and each exception printed. *)
let state = ref 1
let pick n = state := ((!state * 1103515245) + 12345) land 0x3FFFFFFF; (!state lsr 8) mod n
let say text = print_string text; print_char ' '
let int n = say (string_of_int n)
let bool b = say (string_of_bool b)
let ints xs = say ("[" ^ String.concat ";" (List.map string_of_int xs) ^ "]")
let maybe show o = match o with Some x -> show x | None -> say "None"
let seen f x = int x; f x
let order a b = int a; int b; compare (a / 2) (b / 2)
let even = seen (fun x -> x mod 2 = 0)
let items limit = List.init (pick limit) (fun _ -> pick 24)

let attempt run =
  try run () with
  | Invalid_argument message -> say ("Invalid_argument " ^ message)
  | Failure message -> say ("Failure " ^ message)
  | Not_found -> say "Not_found"
  | Division_by_zero -> say "Division_by_zero"
  | Queue.Empty | Stack.Empty -> say "Empty"

let rounds count test = for _ = 1 to count do List.iter (fun run -> say "|"; attempt run) (test ()); print_newline () done

let () = rounds 40 @@ fun () ->
  let xs = items 14 and ys = items 3 and zs = items 3 and n = pick 8 - 2 in
  let pair a b = int a; int b; a + b in
  [ (fun () -> ints (List.sort order xs); ints (List.sort_uniq order xs); ints (List.merge order xs ys));
    (fun () -> int (List.nth xs n)); (fun () -> maybe int (List.nth_opt xs n));
    (fun () -> ints (List.init n (seen succ))); (fun () -> int (List.hd ys)); (fun () -> ints (List.tl ys));
    (fun () -> ints (List.map2 pair ys zs)); (fun () -> ints (List.rev_map2 pair ys zs));
    (fun () -> int (List.fold_right2 (fun a b c -> pair a b + c) ys zs 0));
    (fun () -> bool (List.exists2 (fun a b -> pair a b > 30) ys zs));
    (fun () -> ints (fst (List.split (List.combine ys zs))));
    (fun () -> ints (snd (List.partition even xs)); ints (List.concat_map (seen (fun x -> [ x; x ])) ys));
    (fun () -> int (List.compare order ys zs); int (List.compare_length_with ys n); int (List.compare_lengths ys zs));
    (fun () -> ints (snd (List.fold_left_map (fun a x -> (pair a x, a)) 0 xs)); int (List.find even ys)) ]

let () = rounds 40 @@ fun () ->
  let a = Array.of_list (items 16) and i = pick 8 - 1 and j = pick 8 - 1 and n = pick 8 - 1 in
  let changed edit () = let b = Array.copy a in edit b; ints (Array.to_list b) in
  [ changed (Array.sort order); changed (Array.stable_sort order);
    changed (fun b -> Array.blit b i b j n); changed (fun b -> Array.fill b i n 0);
    (fun () -> ints (Array.to_list (Array.concat [ Array.sub a i n; Array.init j (seen succ); a ])));
    (fun () -> int (Array.length (Array.make_matrix i j 0)); maybe int (Array.find_opt even a));
    (fun () -> bool (Array.for_all2 (fun x y -> order x y = 0) a (Array.make (n + 4) 0))) ]

let () = rounds 60 @@ fun () ->
  let s = String.init (pick 10) (fun _ -> " a,\"\n\200Z\\".[pick 8]) and i = pick 9 - 2 and n = pick 6 - 1 in
  let text t = say (String.escaped t) in
  let data () = Bytes.of_string s in
  [ (fun () -> text (String.trim s); text (String.capitalize_ascii s); List.iter text (String.split_on_char ',' s));
    (fun () -> text (String.sub s i n)); (fun () -> text (String.make i 'x'));
    (fun () -> int (String.index_from s i 'a')); (fun () -> maybe int (String.rindex_from_opt s i 'a'));
    (fun () -> bool (String.rcontains_from s i ',')); (fun () -> bool (String.ends_with ~suffix:"a" s));
    (fun () -> int (String.get_int16_be s i); say (Int32.to_string (Bytes.get_int32_le (data ()) i)));
    (fun () -> let b = data () in Bytes.set_int16_be b i (-n); Bytes.blit b 0 b i n; text (Bytes.to_string b));
    (fun () -> int (Bytes.length (Bytes.extend (data ()) i (-n))); text (Bytes.to_string (Bytes.extend (data ()) (-1) 0)));
    (fun () ->
      let b = Buffer.create i in
      Buffer.add_utf_8_uchar b (Uchar.of_int (pick 50000 lsr pick 9));
      Buffer.add_utf_16be_uchar b (Uchar.of_int (60000 + pick 50000));
      Buffer.add_substring b s i n;
      text (Buffer.contents b)) ]

module Order = struct type t = int let compare = order end
module Table = Map.Make (Order)
module Group = Set.Make (Order)

let () = rounds 30 @@ fun () ->
  let build xs = List.fold_left (fun m x -> Table.add x (x mod 3) m) Table.empty xs in
  let a = build (items 20) and b = build (items 9) and k = pick 24 in
  let show m = ignore (Table.for_all (fun key data -> int key; int data; true) m) in
  [ (fun () -> show (Table.remove k a); show (Table.filter (fun key _ -> even key) a));
    (fun () -> show (Table.merge (fun key x y -> if even key then x else y) a b));
    (fun () -> show (Table.union (fun key x y -> if even key then Some (x - y) else None) b a));
    (fun () -> let l, _, r = Table.split k a in show l; show r; show (snd (Table.partition (fun key _ -> even key) a)));
    (fun () -> int (Table.compare order a b); bool (Table.equal ( = ) a a); int (Table.find k a));
    (fun () -> int (fst (Table.find_last (seen (fun key -> key < k)) a)); show (Table.mapi (fun key _ -> seen succ key) b));
    (fun () -> ints (List.of_seq (Seq.map fst (Seq.append (Table.to_seq_from k a) (Table.to_rev_seq b))))) ]

let () = rounds 30 @@ fun () ->
  let a = Group.of_list (items 24) and b = Group.of_list (items 9) and k = pick 24 in
  let show s = ignore (Group.exists (fun x -> int x; false) s) in
  [ (fun () -> show (Group.union a b); show (Group.union b a); show (Group.inter a b); show (Group.diff a b));
    (fun () -> bool (Group.subset b a); bool (Group.disjoint a b); int (Group.compare a b));
    (fun () -> show (Group.map (seen (fun x -> x * k mod 24)) a); bool (Group.add k a == a));
    (fun () -> show (Group.filter_map (fun x -> if even x then Some (x + k) else None) a); int (Group.max_elt b)) ]

module Keyed = Hashtbl.Make (struct type t = int let equal a b = order a b = 0 let hash = seen (fun x -> x / 2 * 8) end)

let () = rounds 8 @@ fun () ->
  let plain = Hashtbl.create (pick 40) and keyed = Keyed.create 1 and queue = Queue.create () in
  List.init (pick 150) (fun data () ->
      let key = pick 70 in
      match pick 6 with
      | 0 -> Hashtbl.remove plain key; Keyed.remove keyed key; int (Queue.pop queue)
      | 1 -> Hashtbl.replace plain key data; Keyed.replace keyed key data; int (Keyed.find keyed (key + 9))
      | 2 -> Queue.transfer (Queue.copy queue) queue; ints (Hashtbl.find_all plain key); Queue.clear queue
      | _ -> Hashtbl.add plain key data; Keyed.add keyed key data; Queue.add key queue)
  @ [ (fun () -> Hashtbl.filter_map_inplace (fun key data -> if even key then Some (-data) else None) plain);
      (fun () -> ints (List.of_seq (Hashtbl.to_seq_values (Hashtbl.copy plain))); Keyed.iter (fun _ -> int) keyed);
      (fun () -> Queue.iter int queue; int (Hashtbl.length plain)) ]

let () = rounds 60 @@ fun () ->
  let floats = [| 0.; -0.; 1.5; -2.; nan; infinity; neg_infinity; 1e-310 |] in
  let wide = [| 0L; 1L; -1L; 7L; -7L; Int64.min_int; Int64.max_int; 0x80000000L |] in
  let x = floats.(pick 8) and y = floats.(pick 8) and a = wide.(pick 8) and b = wide.(pick 8) in
  let float z = say (if z <> z then "nan" else string_of_float z) in
  [ (fun () -> List.iter float [ Float.min x y; Float.max x y; Float.min_num x y; Float.max_num x y; fst (modf x) ]);
    (fun () -> bool (Float.is_integer x); bool (Float.is_infinite x); bool (classify_float x = FP_subnormal));
    (fun () -> say (Int64.to_string (Int64.unsigned_div a b)); say (Int64.to_string (Int64.unsigned_rem a b)));
    (fun () -> say (Int32.to_string (Int32.unsigned_div (Int64.to_int32 a) (Int64.to_int32 b))));
    (fun () -> int (Int64.unsigned_compare a b); maybe int (Int64.unsigned_to_int a)) ]
