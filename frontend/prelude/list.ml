type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

let rec length xs = match xs with [] -> 0 | _ :: rest -> 1 + length rest
let is_empty xs = match xs with [] -> true | _ :: _ -> false
let[@inline] cons x xs = x :: xs
let singleton x = [ x ]
let hd xs = match xs with [] -> failwith "hd" | x :: _ -> x
let tl xs = match xs with [] -> failwith "tl" | _ :: rest -> rest
let[@inline] append xs ys = xs @ ys
let rec rev_append xs onto = match xs with [] -> onto | x :: rest -> rev_append rest (x :: onto)
let rev xs = rev_append xs []
let rec concat lists = match lists with [] -> [] | xs :: rest -> xs @ concat rest
let[@inline] flatten lists = concat lists

let rec nth xs n =
  if n < 0 then invalid_arg "List.nth"
  else match xs with [] -> failwith "nth" | x :: rest -> if n = 0 then x else nth rest (n - 1)

let rec nth_opt xs n =
  if n < 0 then invalid_arg "List.nth"
  else match xs with [] -> None | x :: rest -> if n = 0 then Some x else nth_opt rest (n - 1)

let rec tabulate' f i count =
  if i < count then
    let x = f i in
    x :: tabulate' f (i + 1) count
  else []

let init count f = if count < 0 then invalid_arg "List.init" else tabulate' f 0 count

(* Comparing *)

let rec compare_lengths xs ys =
  match xs with
  | [] -> if is_empty ys then 0 else -1
  | _ :: xs -> (match ys with [] -> 1 | _ :: ys -> compare_lengths xs ys)

let rec compare_length_with xs n =
  match xs with
  | [] -> Stdlib.compare 0 n
  | _ :: rest -> if n > 0 then compare_length_with rest (n - 1) else 1

let rec equal same (xs : 'a list) (ys : 'a list) =
  match xs with
  | [] -> is_empty ys
  | x :: xs -> (match ys with [] -> false | y :: ys -> same x y && equal same xs ys)

let rec compare order (xs : 'a list) (ys : 'a list) =
  match xs, ys with
  | x :: xs, y :: ys -> (match order x y with 0 -> compare order xs ys | decided -> decided)
  | _ -> compare_lengths xs ys

(* Traversing *)

let rec iter (f : 'a -> unit) xs = match xs with [] -> () | x :: rest -> f x; iter f rest

let rec iter_from' (f : int -> 'a -> unit) i xs =
  match xs with [] -> () | x :: rest -> f i x; iter_from' f (i + 1) rest

let iteri f xs = iter_from' f 0 xs
let rec map f xs = match xs with [] -> [] | x :: rest -> let y = f x in y :: map f rest

let rec map_from' f i xs =
  match xs with [] -> [] | x :: rest -> let y = f i x in y :: map_from' f (i + 1) rest

let mapi f xs = map_from' f 0 xs
let rev_map f xs = rev (map f xs)

let rec filter_map f xs =
  match xs with
  | [] -> []
  | x :: rest -> (match f x with Some y -> y :: filter_map f rest | None -> filter_map f rest)

let rec concat_map f xs = match xs with [] -> [] | x :: rest -> let ys = f x in ys @ concat_map f rest
let rec fold_left f acc xs = match xs with [] -> acc | x :: rest -> fold_left f (f acc x) rest
let rec fold_right f xs acc = match xs with [] -> acc | x :: rest -> f x (fold_right f rest acc)

let rec fold_left_map f acc xs =
  match xs with
  | [] -> (acc, [])
  | x :: rest ->
    let acc, y = f acc x in
    let acc, ys = fold_left_map f acc rest in
    (acc, y :: ys)

(* Two lists at once. Unequal lengths are found only when the shorter list ends. *)

let[@inline] both_ended' name xs ys = match xs, ys with [], [] -> () | _ -> invalid_arg name

let rec iter2 (f : 'a -> 'b -> unit) xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> f x y; iter2 f xs ys
  | _ -> both_ended' "List.iter2" xs ys

let rec zip_with' name f xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> let z = f x y in z :: zip_with' name f xs ys
  | _ -> both_ended' name xs ys; []

let map2 f xs ys = zip_with' "List.map2" f xs ys
let rev_map2 f xs ys = rev (zip_with' "List.rev_map2" f xs ys)

let rec fold_left2 f acc xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> fold_left2 f (f acc x y) xs ys
  | _ -> both_ended' "List.fold_left2" xs ys; acc

let rec fold_right2 f xs ys acc =
  match xs, ys with
  | x :: xs, y :: ys -> f x y (fold_right2 f xs ys acc)
  | _ -> both_ended' "List.fold_right2" xs ys; acc

let rec for_all2 holds xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> holds x y && for_all2 holds xs ys
  | _ -> both_ended' "List.for_all2" xs ys; true

let rec exists2 holds xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> holds x y || exists2 holds xs ys
  | _ -> both_ended' "List.exists2" xs ys; false

let rec combine xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> (x, y) :: combine xs ys
  | _ -> both_ended' "List.combine" xs ys; []

let rec split pairs =
  match pairs with
  | [] -> ([], [])
  | (x, y) :: rest -> let xs, ys = split rest in (x :: xs, y :: ys)

(* Searching *)

let rec for_all holds xs = match xs with [] -> true | x :: rest -> holds x && for_all holds rest
let rec exists holds xs = match xs with [] -> false | x :: rest -> holds x || exists holds rest
let rec mem wanted xs = match xs with [] -> false | x :: rest -> Stdlib.compare x wanted = 0 || mem wanted rest
let rec memq wanted xs = match xs with [] -> false | x :: rest -> x == wanted || memq wanted rest
let rec find holds xs = match xs with [] -> raise Not_found | x :: rest -> if holds x then x else find holds rest
let rec find_opt holds xs = match xs with [] -> None | x :: rest -> if holds x then Some x else find_opt holds rest

let rec find_map f xs =
  match xs with [] -> None | x :: rest -> (match f x with None -> find_map f rest | found -> found)

let rec find_from' f i xs =
  match xs with
  | [] -> None
  | x :: rest -> (match f i x with None -> find_from' f (i + 1) rest | found -> found)

let find_mapi f xs = find_from' f 0 xs
let find_index holds xs = find_from' (fun i x -> if holds x then Some i else None) 0 xs

let rec filter keep xs =
  match xs with [] -> [] | x :: rest -> if keep x then x :: filter keep rest else filter keep rest

let[@inline] find_all keep xs = filter keep xs

let rec filter_from' keep i xs =
  match xs with
  | [] -> []
  | x :: rest -> if keep i x then x :: filter_from' keep (i + 1) rest else filter_from' keep (i + 1) rest

let filteri keep xs = filter_from' keep 0 xs

let rec partition holds xs =
  match xs with
  | [] -> ([], [])
  | x :: rest ->
    let chosen = holds x in
    let yes, no = partition holds rest in
    if chosen then (x :: yes, no) else (yes, x :: no)

let rec partition_map f xs =
  match xs with
  | [] -> ([], [])
  | x :: rest ->
    let side = f x in
    let lefts, rights = partition_map f rest in
    (match side with Either.Left y -> (y :: lefts, rights) | Either.Right y -> (lefts, y :: rights))

let rec take n xs = match xs with x :: rest when n > 0 -> x :: take (n - 1) rest | _ -> []
let rec drop n xs = match xs with _ :: rest when n > 0 -> drop (n - 1) rest | _ -> xs
let rec take_while holds xs = match xs with x :: rest when holds x -> x :: take_while holds rest | _ -> []
let rec drop_while holds xs = match xs with x :: rest when holds x -> drop_while holds rest | _ -> xs

(* Association lists *)

let rec assoc_opt wanted pairs =
  match pairs with
  | [] -> None
  | (key, data) :: rest -> if Stdlib.compare key wanted = 0 then Some data else assoc_opt wanted rest

let rec assq_opt wanted pairs =
  match pairs with
  | [] -> None
  | (key, data) :: rest -> if key == wanted then Some data else assq_opt wanted rest

let assoc wanted pairs = match assoc_opt wanted pairs with Some data -> data | None -> raise Not_found
let assq wanted pairs = match assq_opt wanted pairs with Some data -> data | None -> raise Not_found
let mem_assoc wanted pairs = match assoc_opt wanted pairs with Some _ -> true | None -> false
let mem_assq wanted pairs = match assq_opt wanted pairs with Some _ -> true | None -> false

let rec remove_assoc wanted pairs =
  match pairs with
  | [] -> []
  | pair :: rest -> if Stdlib.compare (fst pair) wanted = 0 then rest else pair :: remove_assoc wanted rest

let rec remove_assq wanted pairs =
  match pairs with
  | [] -> []
  | pair :: rest -> if fst pair == wanted then rest else pair :: remove_assq wanted rest

(* Sorting. The comparisons are OCaml's, in OCaml's order, since [order] may have effects. *)

let rec merge order xs ys =
  match xs with
  | [] -> ys
  | x :: more_xs ->
    (match ys with
     | [] -> xs
     | y :: more_ys -> if order x y <= 0 then x :: merge order more_xs ys else y :: merge order xs more_ys)

(* Where [a] stands to [b] in a run that goes up or down: before it (-1), after it (1), or merged (0). *)
let[@inline] place' order unique up a b =
  let sign = order a b in
  if unique && sign = 0 then 0 else if (sign <= 0) = up then -1 else 1

let rec merge_runs' order unique up xs ys onto =
  match xs, ys with
  | x :: more_xs, y :: more_ys ->
    (match place' order unique up x y with
     | 0 -> merge_runs' order unique up more_xs more_ys (x :: onto)
     | 1 -> merge_runs' order unique up xs more_ys (y :: onto)
     | _ -> merge_runs' order unique up more_xs ys (x :: onto))
  | _ -> rev_append xs (rev_append ys onto)

let sort_two' order unique up a b = match place' order unique up a b with 0 -> [ a ] | 1 -> [ b; a ] | _ -> [ a; b ]

let sort_three' order unique up a b c =
  match place' order unique up a b with
  | 0 -> sort_two' order unique up b c
  | 1 ->
    (match place' order unique up a c with
     | 0 -> [ b; a ]
     | 1 -> sort_two' order unique up b c @ [ a ]
     | _ -> [ b; a; c ])
  | _ ->
    (match place' order unique up b c with
     | 0 -> [ a; b ]
     | 1 -> sort_two' order unique up a c @ [ b ]
     | _ -> [ a; b; c ])

(* Sorts the first [count] items. Merging reverses, so the halves are sorted the other way. *)
let rec sort_run' order unique up count xs =
  match xs with
  | a :: b :: _ when count = 2 -> sort_two' order unique up a b
  | a :: b :: c :: _ when count = 3 -> sort_three' order unique up a b c
  | _ ->
    let half = count / 2 in
    let front = sort_run' order unique (not up) half xs in
    let back = sort_run' order unique (not up) (count - half) (drop half xs) in
    merge_runs' order unique (not up) front back []

let sort order xs = match xs with [] | [ _ ] -> xs | _ -> sort_run' order false true (length xs) xs
let sort_uniq order xs = match xs with [] | [ _ ] -> xs | _ -> sort_run' order true true (length xs) xs
let[@inline] stable_sort order xs = sort order xs
let[@inline] fast_sort order xs = sort order xs

(* Sequences *)

let rec to_seq xs : 'a Seq.t = fun () -> match xs with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, to_seq rest)
let rec of_seq (seq : 'a Seq.t) = match seq () with Seq.Nil -> [] | Seq.Cons (x, rest) -> x :: of_seq rest
