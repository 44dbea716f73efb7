module T' = CamlinternalTree

module type OrderedType = sig type t val compare : t -> t -> int end

module type S = sig
  type key
  type !+'a t
  val empty : 'a t
  val is_empty : 'a t -> bool
  val mem : key -> 'a t -> bool
  val add : key -> 'a -> 'a t -> 'a t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val singleton : key -> 'a -> 'a t
  val remove : key -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val cardinal : 'a t -> int
  val bindings : 'a t -> (key * 'a) list
  val min_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
  end

let update' order key f map =
  let decide before =
    match before, f before with
    | _, None -> T'.Delete
    | Some old, Some data when old == data -> T'.Keep
    | _, Some data -> T'.Put data
  in
  T'.or_else (T'.edit order key decide map) map

(* The taller tree gives the key to split at. The callback meets the keys from the greatest down. *)
let rec merge' order f a b =
  let around key data_a data_b left_a left_b right_a right_b =
    let right = merge' order f right_a right_b in
    let data = f key data_a data_b in
    T'.join_some (merge' order f left_a left_b) key data right
  in
  match a, b with
  | T'.Branch (left, key, data, right, height), _ when height >= T'.height b ->
    let below, at, above = T'.split order key b in
    around key (Some data) at left below right above
  | _, T'.Branch (left, key, data, right, _) ->
    let below, at, above = T'.split order key a in
    around key at (Some data) below left above right
  | _ -> T'.Leaf

let rec union' order f a b =
  let around key data_a data_b left_a left_b right_a right_b =
    let left = union' order f left_a left_b in
    let right = union' order f right_a right_b in
    let data = match data_a, data_b with Some x, Some y -> f key x y | None, only | only, None -> only in
    T'.join_some left key data right
  in
  match a, b with
  | T'.Leaf, only | only, T'.Leaf -> only
  | T'.Branch (left, key, data, right, height), _ when height >= T'.height b ->
    let below, at, above = T'.split order key b in
    around key (Some data) at left below right above
  | _, T'.Branch (left, key, data, right, _) ->
    let below, at, above = T'.split order key a in
    around key at (Some data) below left above right

(* With the additions of OCaml 5, which an implementation of [S] does not owe. *)
module type Extended' = sig
  include S
  val add_to_list : key -> 'a -> 'a list t -> 'a list t
  val to_list : 'a t -> (key * 'a) list
  val of_list : (key * 'a) list -> 'a t
  end

module Make (Ord : OrderedType) : Extended' with type key = Ord.t = struct
  type key = Ord.t
  type 'a t = (key, 'a) T'.t

  let empty = T'.Leaf
  let is_empty = T'.is_empty
  let singleton = T'.singleton
  let update key f map = update' Ord.compare key f map
  let add key data map = update key (fun _ -> Some data) map
  let add_to_list key x map = update key (fun xs -> Some (x :: Option.value xs ~default:[])) map
  let remove key map = T'.remove Ord.compare key map
  let find_opt key map = Option.map snd (T'.lookup Ord.compare key map)
  let find key map = T'.required (find_opt key map)
  let mem key map = Option.is_some (T'.lookup Ord.compare key map)
  let find_first_opt holds map = T'.find_edge true holds None map
  let find_last_opt holds map = T'.find_edge false holds None map
  let find_first holds map = T'.required (find_first_opt holds map)
  let find_last holds map = T'.required (find_last_opt holds map)
  let min_binding_opt = T'.least
  let max_binding_opt = T'.greatest
  let min_binding map = T'.required (T'.least map)
  let max_binding map = T'.required (T'.greatest map)
  let choose = min_binding
  let choose_opt = min_binding_opt
  let merge f a b = merge' Ord.compare f a b
  let union f a b = union' Ord.compare f a b
  let split key map = T'.split Ord.compare key map
  let compare order a b = T'.compare Ord.compare order a b
  let equal same a b = compare (fun x y -> if same x y then 0 else 1) a b = 0
  let iter = T'.iter
  let fold = T'.fold
  let for_all = T'.for_all
  let exists = T'.exists
  let filter = T'.filter
  let filter_map = T'.filter_map
  let partition = T'.partition
  let cardinal = T'.cardinal
  let bindings = T'.bindings
  let to_list = T'.bindings
  let mapi = T'.mapi
  let map f map = T'.mapi (fun _ data -> f data) map
  let to_seq map = T'.walk true map Seq.empty
  let to_rev_seq map = T'.walk false map Seq.empty
  let to_seq_from lowest map = T'.walk_from Ord.compare lowest map Seq.empty
  let add_seq seq map = Seq.fold_left (fun map (key, data) -> add key data map) map seq
  let of_seq seq = add_seq seq empty
  let of_list pairs = of_seq (List.to_seq pairs)
  end
