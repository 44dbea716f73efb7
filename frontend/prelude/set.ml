module T' = CamlinternalTree

module type OrderedType = sig type t val compare : t -> t -> int end

module type S = sig
  type elt
  type t
  val empty : t
  val is_empty : t -> bool
  val mem : elt -> t -> bool
  val add : elt -> t -> t
  val singleton : elt -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val disjoint : t -> t -> bool
  val diff : t -> t -> t
  val compare : t -> t -> int
  val equal : t -> t -> bool
  val subset : t -> t -> bool
  val iter : (elt -> unit) -> t -> unit
  val map : (elt -> elt) -> t -> t
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val cardinal : t -> int
  val elements : t -> elt list
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val split : elt -> t -> t * bool * t
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val of_list : elt list -> t
  val to_seq_from : elt -> t -> elt Seq.t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
  end

let add' order x set =
  let decide before = match before with None -> T'.Put () | Some () -> T'.Keep in
  T'.or_else (T'.edit order x decide set) set

let rec union' order a b =
  let around x left_a left_b right_a right_b =
    let right = union' order right_a right_b in
    T'.join (union' order left_a left_b) x () right
  in
  match a, b with
  | T'.Leaf, only | only, T'.Leaf -> only
  | _, T'.Branch (_, y, (), _, 1) -> add' order y a
  | T'.Branch (_, x, (), _, 1), _ -> add' order x b
  | T'.Branch (left, x, (), right, height), _ when height >= T'.height b ->
    let below, _, above = T'.split order x b in
    around x left below right above
  | _, T'.Branch (left, y, (), right, _) ->
    let below, _, above = T'.split order y a in
    around y below left above right

(* The elements of [a] that are in [b] if [common], and those that are not otherwise. *)
let rec select' order common a b =
  match a with
  | T'.Leaf -> a
  | T'.Branch _ when T'.is_empty b -> if common then b else a
  | T'.Branch (left, x, (), right, _) ->
    let below, at, above = T'.split order x b in
    let kept_right = select' order common right above in
    T'.join_some (select' order common left below) x (if Option.is_some at = common then Some () else None) kept_right

let rec disjoint' order a b =
  match a with
  | T'.Branch (left, x, (), right, _) when not (T'.is_empty b) ->
    let below, at, above = T'.split order x b in
    Option.is_none at && disjoint' order left below && disjoint' order right above
  | _ -> true

let rec subset' order a b =
  match a, b with
  | T'.Leaf, _ -> true
  | _, T'.Leaf -> false
  | T'.Branch (left, x, (), right, _), T'.Branch (below, y, (), above, _) ->
    let sign = order x y in
    if sign < 0 then subset' order (T'.branch left x () T'.Leaf) below && subset' order right b
    else if sign > 0 then subset' order (T'.branch T'.Leaf x () right) above && subset' order left b
    else subset' order left below && subset' order right above

(* As [join], but mapping may have put the three parts out of order. *)
let rejoin' order left x () right =
  let after_left = match T'.greatest left with Some (y, ()) -> order y x < 0 | None -> true in
  if after_left && (match T'.least right with Some (y, ()) -> order x y < 0 | None -> true)
  then T'.join left x () right
  else union' order left (add' order x right)

let filter_map' order f set =
  let combine (left, same_left) x image (right, same_right) =
    match image with
    | Some y when same_left && same_right && x == y -> (T'.branch left x () right, true)
    | Some y -> (rejoin' order left y () right, false)
    | None -> (T'.glue (rejoin' order) left right, false)
  in
  let mapped, same = T'.rebuild (fun x () -> f x) combine (T'.Leaf, true) set in
  if same then set else mapped

let rec of_sorted' items start count =
  if count = 0 then T'.Leaf
  else
    let middle = start + (count / 2) in
    T'.branch (of_sorted' items start (count / 2)) items.(middle) ()
      (of_sorted' items (middle + 1) (count - (count / 2) - 1))

let of_list' order xs =
  if List.compare_length_with xs 5 <= 0 then List.fold_left (fun set x -> add' order x set) T'.Leaf xs
  else
    let items = Array.of_list (List.sort_uniq order xs) in
    of_sorted' items 0 (Array.length items)

(* With the additions of OCaml 5, which an implementation of [S] does not owe. *)
module type Extended' = sig
  include S
  val to_list : t -> elt list
  end

module Make (Ord : OrderedType) : Extended' with type elt = Ord.t = struct
  type elt = Ord.t
  type t = (elt, unit) T'.t

  let empty = T'.Leaf
  let is_empty = T'.is_empty
  let singleton x = T'.singleton x ()
  let add x set = add' Ord.compare x set
  let remove x set = T'.remove Ord.compare x set
  let find_opt x set = Option.map fst (T'.lookup Ord.compare x set)
  let find x set = T'.required (find_opt x set)
  let mem x set = Option.is_some (T'.lookup Ord.compare x set)
  let find_first_opt holds set = Option.map fst (T'.find_edge true holds None set)
  let find_last_opt holds set = Option.map fst (T'.find_edge false holds None set)
  let find_first holds set = T'.required (find_first_opt holds set)
  let find_last holds set = T'.required (find_last_opt holds set)
  let min_elt_opt set = Option.map fst (T'.least set)
  let max_elt_opt set = Option.map fst (T'.greatest set)
  let min_elt set = T'.required (min_elt_opt set)
  let max_elt set = T'.required (max_elt_opt set)
  let choose = min_elt
  let choose_opt = min_elt_opt
  let union a b = union' Ord.compare a b
  let inter a b = select' Ord.compare true a b
  let diff a b = select' Ord.compare false a b
  let disjoint a b = disjoint' Ord.compare a b
  let subset a b = subset' Ord.compare a b
  let split x set = let below, at, above = T'.split Ord.compare x set in (below, Option.is_some at, above)
  let compare a b = T'.compare Ord.compare (fun () () -> 0) a b
  let equal a b = compare a b = 0
  let iter f set = T'.iter (fun x () -> f x) set
  let fold f set acc = T'.fold (fun x () acc -> f x acc) set acc
  let for_all holds set = T'.for_all (fun x () -> holds x) set
  let exists holds set = T'.exists (fun x () -> holds x) set
  let filter keep set = T'.filter (fun x () -> keep x) set
  let partition holds set = T'.partition (fun x () -> holds x) set
  let filter_map f set = filter_map' Ord.compare f set
  let map f set = filter_map (fun x -> Some (f x)) set
  let cardinal = T'.cardinal
  let elements set = List.map fst (T'.bindings set)
  let to_list = elements
  let of_list xs = of_list' Ord.compare xs
  let to_seq set = Seq.map fst (T'.walk true set Seq.empty)
  let to_rev_seq set = Seq.map fst (T'.walk false set Seq.empty)
  let to_seq_from lowest set = Seq.map fst (T'.walk_from Ord.compare lowest set Seq.empty)
  let add_seq seq set = Seq.fold_left (fun set x -> add x set) set seq
  let of_seq seq = add_seq seq empty
  end
