(* The search trees behind Map and Set; a set holds [()] at each key. The heights of two siblings
   differ by two at most. Shapes are OCaml's, since [=] and the order of callbacks show them.
   An edit that gives [None] changed nothing, so that the caller can return the tree it was given. *)

type[@sealed] (+'k, +'v) t = Leaf | Branch of ('k, 'v) t * 'k * 'v * ('k, 'v) t * int

let height tree = match tree with Leaf -> 0 | Branch (_, _, _, _, h) -> h
let is_empty tree = match tree with Leaf -> true | Branch _ -> false
let branch left key data right = Branch (left, key, data, right, 1 + max (height left) (height right))
let singleton key data = Branch (Leaf, key, data, Leaf, 1)
let or_else edited tree = match edited with Some changed -> changed | None -> tree

let rotate_left tree =
  match tree with
  | Branch (a, k, d, Branch (b, rk, rd, c, _), _) -> branch (branch a k d b) rk rd c
  | _ -> tree

let rotate_right tree =
  match tree with
  | Branch (Branch (a, lk, ld, b, _), k, d, c, _) -> branch a lk ld (branch b k d c)
  | _ -> tree

let tilt tree = match tree with Leaf -> 0 | Branch (left, _, _, right, _) -> height right - height left

(* For subtrees whose heights differ by three at most. *)
let balance left key data right =
  let gap = height right - height left in
  if gap < -2 then rotate_right (branch (if tilt left > 0 then rotate_left left else left) key data right)
  else if gap > 2 then rotate_left (branch left key data (if tilt right < 0 then rotate_right right else right))
  else branch left key data right

(* For subtrees of any heights. *)
let rec join left key data right =
  match left, right with
  | Branch (a, k, d, b, h), _ when is_empty right || h > height right + 2 -> balance a k d (join b key data right)
  | _, Branch (a, k, d, b, h) when is_empty left || h > height left + 2 -> balance (join left key data a) k d b
  | _ -> branch left key data right

let rec least tree =
  match tree with Leaf -> None | Branch (Leaf, k, d, _, _) -> Some (k, d) | Branch (left, _, _, _, _) -> least left

let rec greatest tree =
  match tree with Leaf -> None | Branch (_, k, d, Leaf, _) -> Some (k, d) | Branch (_, _, _, right, _) -> greatest right

let rec without_least tree =
  match tree with
  | Leaf -> Leaf
  | Branch (left, k, d, right, _) -> if is_empty left then right else balance (without_least left) k d right

(* Puts two trees together, with [build] and the least binding of the second. *)
let glue build left right =
  match least right with
  | None -> left
  | Some (k, d) -> if is_empty left then right else build left k d (without_least right)

let join_some left key data right = match data with Some d -> join left key d right | None -> glue join left right
let required found = match found with Some x -> x | None -> raise Not_found

(* Looking up *)

let rec lookup order key tree =
  match tree with
  | Leaf -> None
  | Branch (left, k, d, right, _) ->
    let sign = order key k in
    if sign = 0 then Some (k, d) else lookup order key (if sign < 0 then left else right)

let rec find_edge from_left holds best tree =
  match tree with
  | Leaf -> best
  | Branch (left, k, d, right, _) ->
    let fits = holds k in
    find_edge from_left holds (if fits then Some (k, d) else best) (if fits = from_left then left else right)

let rec split order key tree =
  match tree with
  | Leaf -> (Leaf, None, Leaf)
  | Branch (left, k, d, right, _) ->
    let sign = order key k in
    if sign = 0 then (left, Some d, right)
    else if sign < 0 then let below, at, above = split order key left in (below, at, join above k d right)
    else let below, at, above = split order key right in (join left k d below, at, above)

(* Editing *)

type 'v change = Keep | Put of 'v | Delete

let rec edit order key decide tree =
  match tree with
  | Leaf -> (match decide None with Put data -> Some (singleton key data) | Keep | Delete -> None)
  | Branch (left, k, d, right, h) ->
    let sign = order key k in
    if sign < 0 then (match edit order key decide left with Some left -> Some (balance left k d right) | None -> None)
    else if sign > 0 then
      (match edit order key decide right with Some right -> Some (balance left k d right) | None -> None)
    else
      match decide (Some d) with
      | Keep -> None
      | Put data -> Some (Branch (left, key, data, right, h))
      | Delete -> Some (glue balance left right)

let remove order key tree = or_else (edit order key (fun _ -> Delete) tree) tree

(* Traversing *)

let rec fold f tree acc =
  match tree with Leaf -> acc | Branch (left, k, d, right, _) -> fold f right (f k d (fold f left acc))

let iter f tree = fold (fun k d () -> f k d) tree ()
let cardinal tree = fold (fun _ _ count -> count + 1) tree 0
let bindings tree = List.rev (fold (fun k d earlier -> (k, d) :: earlier) tree [])

let rec exists holds tree =
  match tree with Leaf -> false | Branch (left, k, d, right, _) -> holds k d || exists holds left || exists holds right

let for_all holds tree = not (exists (fun k d -> not (holds k d)) tree)

(* Calls [f] on each binding in order, and combines from the leaves up. *)
let rec rebuild f combine leaf tree =
  match tree with
  | Leaf -> leaf
  | Branch (left, k, d, right, _) ->
    let new_left = rebuild f combine leaf left in
    let result = f k d in
    let new_right = rebuild f combine leaf right in
    combine new_left k result new_right

let mapi f tree = rebuild f branch Leaf tree
let filter_map f tree = rebuild f join_some Leaf tree

(* A subtree that loses nothing keeps its shape. *)
let filter keep tree =
  let combine (left, whole_left) k data (right, whole_right) =
    match data with
    | Some d when whole_left && whole_right -> (branch left k d right, true)
    | _ -> (join_some left k data right, false)
  in
  let kept, whole = rebuild (fun k d -> if keep k d then Some d else None) combine (Leaf, true) tree in
  if whole then tree else kept

let partition holds tree =
  let combine (yes_left, no_left) k (chosen, d) (yes_right, no_right) =
    ( join_some yes_left k (if chosen then Some d else None) yes_right,
      join_some no_left k (if chosen then None else Some d) no_right )
  in
  rebuild (fun k d -> (holds k d, d)) combine (Leaf, Leaf) tree

let rec walk ascending tree (after : ('k * 'v) Seq.t) : ('k * 'v) Seq.t =
  fun () ->
    match tree with
    | Leaf -> after ()
    | Branch (left, k, d, right, _) ->
      let first, second = if ascending then (left, right) else (right, left) in
      walk ascending first (Seq.cons (k, d) (walk ascending second after)) ()

let rec walk_from order lowest tree after =
  match tree with
  | Leaf -> after
  | Branch (left, k, d, right, _) ->
    let sign = order k lowest in
    let from_here = Seq.cons (k, d) (walk true right after) in
    if sign = 0 then from_here
    else if sign < 0 then walk_from order lowest right after
    else walk_from order lowest left from_here

let compare order order_data a b =
  let order_binding (k, d) (other_k, other_d) = match order k other_k with 0 -> order_data d other_d | sign -> sign in
  Seq.compare order_binding (walk true a Seq.empty) (walk true b Seq.empty)
