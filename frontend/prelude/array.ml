type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external allocate' : int -> 'a -> 'a array = "%anew"
external arbitrary' : int -> float array = "%floats_create"
external placeholder' : unit -> 'a = "%placeholder"
external read' : 'a array -> int -> 'a = "%aget"
external write' : 'a array -> int -> 'a -> unit = "%aput"

let[@inline] get a i = if 0 <= i && i < length a then read' a i else out_of_bounds' ()
let[@inline] set a i x = if 0 <= i && i < length a then write' a i x else out_of_bounds' ()
let[@inline] unsafe_get a i = if 0 <= i && i < length a then read' a i else undefined_behaviour' ()
let[@inline] unsafe_set a i x = if 0 <= i && i < length a then write' a i x else undefined_behaviour' ()

(* Building *)

let[@inline] make count x =
  if 0 <= count && count <= 18014398509481983 then allocate' count x else invalid_arg "Array.make"

let create count x = make count x

let create_float count =
  if 0 <= count && count <= 18014398509481983 then arbitrary' count else invalid_arg "Array.create_float"

let make_float count = create_float count

let init count f =
  if count < 0 then invalid_arg "Array.init"
  else if count = 0 then [||]
  else begin
    let a = make count (f 0) in
    for i = 1 to count - 1 do write' a i (f i) done;
    a
  end

let rec write_from' a i = function [] -> () | x :: rest -> write' a i x; write_from' a (i + 1) rest

let of_list items = let a = make (List.length items) (placeholder' ()) in write_from' a 0 items; a

let make_matrix rows columns x =
  let matrix = make rows [||] in
  for i = 0 to rows - 1 do write' matrix i (make columns x) done;
  matrix

let create_matrix rows columns x = make_matrix rows columns x

let init_matrix rows columns f =
  if rows < 0 || columns < 0 then invalid_arg "Array.init_matrix"
  else init rows (fun i -> init columns (fun j -> f i j))

let copy a = init (length a) (fun i -> read' a i)

let sub a start count =
  if fits' start count (length a) then init count (fun i -> read' a (start + i)) else invalid_arg "Array.sub"

let append a b = init (length a + length b) (fun i -> if i < length a then read' a i else read' b (i - length a))
let rec items_from' a i = if i < length a then let x = read' a i in x :: items_from' a (i + 1) else []
let to_list a = items_from' a 0
let concat arrays = of_list (List.concat_map to_list arrays)

let fill a start count x =
  if fits' start count (length a) then for i = start to start + count - 1 do write' a i x done
  else invalid_arg "Array.fill"

let blit source from target start count =
  if not (fits' from count (length source) && fits' start count (length target)) then invalid_arg "Array.blit"
  else if start <= from then for i = 0 to count - 1 do write' target (start + i) (read' source (from + i)) done
  else for i = count - 1 downto 0 do write' target (start + i) (read' source (from + i)) done

(* Traversing *)

let iter (f : 'a -> unit) a = for i = 0 to length a - 1 do f (read' a i) done
let iteri (f : int -> 'a -> unit) a = for i = 0 to length a - 1 do f i (read' a i) done
let map f a = init (length a) (fun i -> f (read' a i))
let mapi f a = init (length a) (fun i -> f i (read' a i))
let map_inplace f a = for i = 0 to length a - 1 do write' a i (f (read' a i)) done
let mapi_inplace f a = for i = 0 to length a - 1 do write' a i (f i (read' a i)) done

let fold_left f start a =
  let acc = ref start in
  for i = 0 to length a - 1 do acc := f !acc (read' a i) done;
  !acc

let fold_right f a start =
  let acc = ref start in
  for i = length a - 1 downto 0 do acc := f (read' a i) !acc done;
  !acc

let fold_left_map f start a =
  let acc = ref start in
  let results = map (fun x -> let next, y = f !acc x in acc := next; y) a in
  (!acc, results)

let[@inline] same_length' message a b = if length a <> length b then invalid_arg message

let iter2 (f : 'a -> 'b -> unit) a b =
  same_length' "Array.iter2: arrays must have the same length" a b;
  for i = 0 to length a - 1 do f (read' a i) (read' b i) done

let map2 f a b =
  same_length' "Array.map2: arrays must have the same length" a b;
  init (length a) (fun i -> f (read' a i) (read' b i))

let combine a b = same_length' "Array.combine" a b; init (length a) (fun i -> (read' a i, read' b i))
let split pairs = let firsts = map fst pairs in (firsts, map snd pairs)

(* Searching *)

let rec all_from' holds i count = i >= count || (holds i && all_from' holds (i + 1) count)
let rec any_from' holds i count = i < count && (holds i || any_from' holds (i + 1) count)
let for_all holds a = all_from' (fun i -> holds (read' a i)) 0 (length a)
let exists holds a = any_from' (fun i -> holds (read' a i)) 0 (length a)
let mem wanted a = exists (fun x -> Stdlib.compare x wanted = 0) a
let memq wanted a = exists (fun x -> wanted == x) a

let for_all2 holds a b =
  same_length' "Array.for_all2" a b;
  all_from' (fun i -> holds (read' a i) (read' b i)) 0 (length a)

let exists2 holds a b =
  same_length' "Array.exists2" a b;
  any_from' (fun i -> holds (read' a i) (read' b i)) 0 (length a)

let rec find_from' f a i =
  if i < length a then match f i (read' a i) with None -> find_from' f a (i + 1) | found -> found else None

let find_mapi f a = find_from' f a 0
let find_map f a = find_from' (fun _ x -> f x) a 0
let find_opt holds a = find_from' (fun _ x -> if holds x then Some x else None) a 0
let find_index holds a = find_from' (fun i x -> if holds x then Some i else None) a 0

(* [sort] is a bottom-up heap sort with three children to a node. It is not stable, so the order of
   its comparisons shows in its result. *)

(* The greatest child of [node] in a heap of [size] items, or -1 for a leaf. *)
let greatest_child' order a size node =
  let better best other = if other < size && order (read' a best) (read' a other) < 0 then other else best in
  let first = (3 * node) + 1 in
  if first < size then better (better first (first + 1)) (first + 2) else -1

let rec sink' order a size node x =
  let child = greatest_child' order a size node in
  if child >= 0 && order (read' a child) x > 0 then (write' a node (read' a child); sink' order a size child x)
  else write' a node x

let rec hole_to_leaf' order a size hole =
  let child = greatest_child' order a size hole in
  if child < 0 then hole else (write' a hole (read' a child); hole_to_leaf' order a size child)

let rec rise' order a hole x =
  let parent = (hole - 1) / 3 in
  if hole > 0 && order (read' a parent) x < 0 then (write' a hole (read' a parent); rise' order a parent x)
  else write' a hole x

let sort order a =
  let count = length a in
  for node = ((count + 1) / 3) - 1 downto 0 do sink' order a count node (read' a node) done;
  for last = count - 1 downto 1 do
    let x = read' a last in
    write' a last (read' a 0);
    rise' order a (hole_to_leaf' order a last 0) x
  done

(* [stable_sort] is a merge sort that takes the back half first and inserts runs of five or fewer. *)

let rec insert_descending' order x sorted =
  match sorted with y :: rest when order y x > 0 -> y :: insert_descending' order x rest | _ -> x :: sorted

let rec sorted_range' order a start count =
  if count <= 5 then
    let items = List.init count (fun i -> read' a (start + i)) in
    List.rev (List.fold_left (fun sorted x -> insert_descending' order x sorted) [] items)
  else
    let half = count / 2 in
    let back = sorted_range' order a (start + half) (count - half) in
    List.merge order (sorted_range' order a start half) back

let stable_sort order a = List.iteri (fun i x -> write' a i x) (sorted_range' order a 0 (length a))
let fast_sort order a = stable_sort order a

(* Sequences *)

let rec seq_from' f a i () = if i < length a then Seq.Cons (f i (read' a i), seq_from' f a (i + 1)) else Seq.Nil
let to_seq a : 'a Seq.t = seq_from' (fun _ x -> x) a 0
let to_seqi a : (int * 'a) Seq.t = seq_from' (fun i x -> (i, x)) a 0
let of_seq seq = of_list (List.of_seq seq)

module Floatarray = struct
  let create = Float.Array.create
  let length = Float.Array.length
  let get = Float.Array.get
  let set = Float.Array.set
  let unsafe_get = Float.Array.unsafe_get
  let unsafe_set = Float.Array.unsafe_set
  end
