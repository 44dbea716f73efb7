(* Buckets, growth and hashing are OCaml's, so that bindings are traversed in the same order. *)

type[@sealed] ('a, 'b) entry' = { mutable key : 'a; mutable data : 'b; mutable next : ('a, 'b) entry' option }
type[@sealed] ('a, 'b) t = { mutable count : int; mutable buckets : ('a, 'b) entry' option array; seed : int; first_size : int }
type ('a, 'b) table' = ('a, 'b) t
type statistics = { num_bindings : int; num_buckets : int; max_bucket_length : int; bucket_histogram : int array }

external seeded_hash_param : int -> int -> int -> 'a -> int = "%hash"
external randomize : unit -> unit = "Hashtbl.randomize"
external random_seed' : unit -> int = "Hashtbl.random_seed"

let is_randomized () = false
let hash_param meaningful total x = seeded_hash_param meaningful total 0 x
let seeded_hash seed x = seeded_hash_param 10 100 seed x
let hash x = seeded_hash 0 x
let rec round_up' size wanted = if size >= wanted || size >= 1 lsl 53 then size else round_up' (2 * size) wanted

let create ?(random = false) wanted =
  let size = round_up' 16 wanted in
  { count = 0; buckets = Array.make size None; seed = (if random then random_seed' () else 0); first_size = size }

let length table = table.count
let clear table = table.count <- 0; Array.fill table.buckets 0 (Array.length table.buckets) None

let reset table =
  if Array.length table.buckets = table.first_size then clear table
  else (table.count <- 0; table.buckets <- Array.make table.first_size None)

(* Traversing *)

let rec fold_chain' f chain acc =
  match chain with
  | None -> acc
  | Some entry -> let rest = entry.next in fold_chain' f rest (f entry.key entry.data acc)

let fold f table acc = Array.fold_left (fun acc chain -> fold_chain' f chain acc) acc table.buckets
let iter f table = fold (fun key data () -> f key data) table ()

let to_seq table =
  let step chain = match chain with Some entry -> Some ((entry.key, entry.data), entry.next) | None -> None in
  Seq.flat_map (fun chain -> Seq.unfold step chain) (Array.to_seq table.buckets)

let to_seq_keys table = Seq.map fst (to_seq table)
let to_seq_values table = Seq.map snd (to_seq table)

let rec copy_chain' chain =
  match chain with
  | None -> None
  | Some entry -> Some { key = entry.key; data = entry.data; next = copy_chain' entry.next }

let copy table = { table with buckets = Array.map copy_chain' table.buckets }

let unlink' table slot previous entry =
  table.count <- table.count - 1;
  match previous with Some before -> before.next <- entry.next | None -> table.buckets.(slot) <- entry.next

let rec sift_chain' f table slot previous chain =
  match chain with
  | None -> ()
  | Some entry ->
    (match f entry.key entry.data with
     | Some data -> entry.data <- data; sift_chain' f table slot chain entry.next
     | None -> unlink' table slot previous entry; sift_chain' f table slot previous entry.next)

let filter_map_inplace f table = Array.iteri (fun slot chain -> sift_chain' f table slot None chain) table.buckets

let stats table =
  let lengths = Array.map (fun chain -> fold_chain' (fun _ _ count -> count + 1) chain 0) table.buckets in
  let longest = Array.fold_left Int.max 0 lengths in
  let histogram = Array.make (longest + 1) 0 in
  Array.iter (fun count -> histogram.(count) <- histogram.(count) + 1) lengths;
  { num_bindings = table.count; num_buckets = Array.length lengths; max_bucket_length = longest;
    bucket_histogram = histogram }

(* Operations on keys, for any hash function and equality *)

let slot' hash table key = hash table.seed key land (Array.length table.buckets - 1)
let push' table slot key data = table.buckets.(slot) <- Some { key; data; next = table.buckets.(slot) }

(* Moves the bindings of [source] to [size] new buckets of [table], keeping their order. *)
let spread' hash source size table =
  let placed = fold (fun key data later -> (hash table.seed key land (size - 1), key, data) :: later) source [] in
  table.buckets <- Array.make size None;
  List.iter (fun (slot, key, data) -> push' table slot key data) placed

let insert' hash table slot key data =
  push' table slot key data;
  table.count <- table.count + 1;
  let limit = 2 * Array.length table.buckets in
  if table.count > limit then spread' hash table limit table

let add' hash table key data = insert' hash table (slot' hash table key) key data

let rec seek' equal key chain =
  match chain with Some entry when not (equal entry.key key) -> seek' equal key entry.next | _ -> chain

let mem' hash equal table key = Option.is_some (seek' equal key table.buckets.(slot' hash table key))

let rec find_in' equal key chain =
  match chain with
  | None -> None
  | Some entry -> if equal key entry.key then Some entry.data else find_in' equal key entry.next

let find_opt' hash equal table key = find_in' equal key table.buckets.(slot' hash table key)

let find_all' hash equal table key =
  let collect stored data found = if equal stored key then data :: found else found in
  List.rev (fold_chain' collect table.buckets.(slot' hash table key) [])

let replace' hash equal table key data =
  let slot = slot' hash table key in
  match seek' equal key table.buckets.(slot) with
  | Some entry -> entry.key <- key; entry.data <- data
  | None -> insert' hash table slot key data

let remove' hash equal table key =
  let slot = slot' hash table key in
  let rec search previous chain =
    match chain with
    | None -> ()
    | Some entry -> if equal entry.key key then unlink' table slot previous entry else search chain entry.next
  in
  search None table.buckets.(slot)

(* With structural hashing and comparison *)

let alike' a b = compare a b = 0
let add table key data = add' seeded_hash table key data
let replace table key data = replace' seeded_hash alike' table key data
let remove table key = remove' seeded_hash alike' table key
let find_opt table key = find_opt' seeded_hash alike' table key
let find table key = match find_opt table key with Some data -> data | None -> raise Not_found
let find_all table key = find_all' seeded_hash alike' table key
let mem table key = mem' seeded_hash alike' table key
let add_seq table seq = Seq.iter (fun (key, data) -> add table key data) seq
let replace_seq table seq = Seq.iter (fun (key, data) -> replace table key data) seq
let of_seq seq = let table = create 16 in replace_seq table seq; table

let rebuild ?(random = false) table =
  let fresh = { table with seed = (if random then random_seed' () else table.seed) } in
  spread' seeded_hash table (Array.length table.buckets) fresh;
  fresh

module type HashedType = sig type t val equal : t -> t -> bool val hash : t -> int end
module type SeededHashedType = sig type t val equal : t -> t -> bool val hash : int -> t -> int end

module type S = sig
  type key
  type !'a t
  val create : int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
  end

module type SeededS = sig
  type key
  type !'a t
  val create : ?random:bool -> int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
  end

module Make (H : HashedType) : S with type key = H.t = struct
  type key = H.t
  type 'a t = (key, 'a) table'

  let create size = create size
  let clear = clear
  let reset = reset
  let copy = copy
  let length = length
  let stats = stats
  let iter = iter
  let fold = fold
  let filter_map_inplace = filter_map_inplace
  let to_seq = to_seq
  let to_seq_keys = to_seq_keys
  let to_seq_values = to_seq_values
  let hash (_ : int) key = H.hash key
  let add table key data = add' hash table key data
  let replace table key data = replace' hash H.equal table key data
  let remove table key = remove' hash H.equal table key
  let find_opt table key = find_opt' hash H.equal table key
  let find table key = match find_opt table key with Some data -> data | None -> raise Not_found
  let find_all table key = find_all' hash H.equal table key
  let mem table key = mem' hash H.equal table key
  let add_seq table seq = Seq.iter (fun (key, data) -> add table key data) seq
  let replace_seq table seq = Seq.iter (fun (key, data) -> replace table key data) seq
  let of_seq seq = let table = create 16 in replace_seq table seq; table
  end

module MakeSeeded (H : SeededHashedType) : SeededS with type key = H.t = struct
  type key = H.t
  type 'a t = (key, 'a) table'

  let create = create
  let clear = clear
  let reset = reset
  let copy = copy
  let length = length
  let stats = stats
  let iter = iter
  let fold = fold
  let filter_map_inplace = filter_map_inplace
  let to_seq = to_seq
  let to_seq_keys = to_seq_keys
  let to_seq_values = to_seq_values
  let hash seed key = H.hash seed key
  let add table key data = add' hash table key data
  let replace table key data = replace' hash H.equal table key data
  let remove table key = remove' hash H.equal table key
  let find_opt table key = find_opt' hash H.equal table key
  let find table key = match find_opt table key with Some data -> data | None -> raise Not_found
  let find_all table key = find_all' hash H.equal table key
  let mem table key = mem' hash H.equal table key
  let add_seq table seq = Seq.iter (fun (key, data) -> add table key data) seq
  let replace_seq table seq = Seq.iter (fun (key, data) -> replace table key data) seq
  let of_seq seq = let table = create 16 in replace_seq table seq; table
  end
