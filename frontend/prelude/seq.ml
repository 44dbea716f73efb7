type +'a node = Nil | Cons of 'a * 'a t
  and 'a t = unit -> 'a node

(* Building *)

let empty : 'a t = fun () -> Nil
let cons x (rest : 'a t) : 'a t = fun () -> Cons (x, rest)
let return x = cons x empty
let singleton x = cons x empty
let rec repeat x : 'a t = fun () -> Cons (x, repeat x)
let rec forever f : 'a t = fun () -> Cons (f (), forever f)
let rec ints n : int t = fun () -> Cons (n, ints (n + 1))
let rec unfold step state : 'a t = fun () -> match step state with Some (x, next) -> Cons (x, unfold step next) | None -> Nil
let iterate f x = cons x (unfold (fun last -> let next = f last in Some (next, next)) x)

let init count f =
  if count < 0 then invalid_arg "Seq.init" else unfold (fun i -> if i < count then Some (f i, i + 1) else None) 0

let of_dispenser next = unfold (fun () -> match next () with Some x -> Some (x, ()) | None -> None) ()

(* Transforming *)

let rec append (front : 'a t) (back : 'a t) : 'a t =
  fun () -> match front () with Cons (x, rest) -> Cons (x, append rest back) | Nil -> back ()

let rec cycle (seq : 'a t) : 'a t =
  fun () -> match seq () with Cons (x, rest) -> Cons (x, append rest (cycle seq)) | Nil -> Nil

let rec map f (seq : 'a t) : 'b t =
  fun () -> match seq () with Cons (x, rest) -> Cons (f x, map f rest) | Nil -> Nil

let rec filter_map f (seq : 'a t) : 'b t =
  fun () ->
    match seq () with
    | Cons (x, rest) -> (match f x with Some y -> Cons (y, filter_map f rest) | None -> filter_map f rest ())
    | Nil -> Nil

let filter keep seq = filter_map (fun x -> if keep x then Some x else None) seq

let rec flat_map f (seq : 'a t) : 'b t =
  fun () -> match seq () with Cons (x, rest) -> append (f x) (flat_map f rest) () | Nil -> Nil

let concat_map f seq = flat_map f seq
let concat seqs = flat_map (fun seq -> seq) seqs

let rec map2 f (xs : 'a t) (ys : 'b t) : 'c t =
  fun () ->
    match xs () with
    | Cons (x, xs) -> (match ys () with Cons (y, ys) -> Cons (f x y, map2 f xs ys) | Nil -> Nil)
    | Nil -> Nil

let zip xs ys = map2 (fun x y -> (x, y)) xs ys
let mapi f seq = map2 f (ints 0) seq
let unzip pairs = (map fst pairs, map snd pairs)
let split pairs = unzip pairs
let partition holds seq = (filter holds seq, filter (fun x -> not (holds x)) seq)

let rec scan f acc (seq : 'a t) : 'b t =
  cons acc (fun () -> match seq () with Cons (x, rest) -> scan f (f acc x) rest () | Nil -> Nil)

let take count seq = if count < 0 then invalid_arg "Seq.take" else map2 (fun _ x -> x) (init count ignore) seq

let rec drop count (seq : 'a t) : 'a t =
  if count < 0 then invalid_arg "Seq.drop"
  else if count = 0 then seq
  else fun () -> match seq () with Cons (_, rest) -> drop (count - 1) rest () | Nil -> Nil

let rec take_while holds (seq : 'a t) : 'a t =
  fun () -> match seq () with Cons (x, rest) when holds x -> Cons (x, take_while holds rest) | _ -> Nil

let rec drop_while holds (seq : 'a t) : 'a t =
  fun () -> match seq () with Cons (x, rest) when holds x -> drop_while holds rest () | node -> node

let rec interleave (xs : 'a t) (ys : 'a t) : 'a t =
  fun () -> match xs () with Cons (x, rest) -> Cons (x, interleave ys rest) | Nil -> ys ()

let rec memoize (seq : 'a t) : 'a t =
  let first = lazy (match seq () with Cons (x, rest) -> Cons (x, memoize rest) | Nil -> Nil) in
  fun () -> CamlinternalLazy.force first

(* Consuming *)

let uncons (seq : 'a t) = match seq () with Cons (x, rest) -> Some (x, rest) | Nil -> None
let is_empty (seq : 'a t) = match seq () with Cons _ -> false | Nil -> true
let rec fold_left f acc (seq : 'a t) = match seq () with Cons (x, rest) -> fold_left f (f acc x) rest | Nil -> acc
let rec iter (f : 'a -> unit) (seq : 'a t) = match seq () with Cons (x, rest) -> f x; iter f rest | Nil -> ()
let length seq = fold_left (fun count _ -> count + 1) 0 seq
let iteri f seq = iter (fun () -> ()) (mapi f seq)
let iter2 f xs ys = iter (fun () -> ()) (map2 f xs ys)
let fold_lefti f acc seq = fold_left (fun acc (i, x) -> f acc i x) acc (zip (ints 0) seq)
let fold_left2 f acc xs ys = fold_left (fun acc (x, y) -> f acc x y) acc (zip xs ys)
let find_map f seq = match filter_map f seq () with Cons (y, _) -> Some y | Nil -> None
let find holds seq = find_map (fun x -> if holds x then Some x else None) seq
let find_index holds seq = find_map (fun (i, x) -> if holds x then Some i else None) (zip (ints 0) seq)
let exists holds seq = not (is_empty (filter holds seq))
let for_all holds seq = is_empty (filter (fun x -> not (holds x)) seq)
let exists2 holds xs ys = exists (fun truth -> truth) (map2 holds xs ys)
let for_all2 holds xs ys = for_all (fun truth -> truth) (map2 holds xs ys)

let rec compare order (xs : 'a t) (ys : 'b t) =
  let first = xs () in
  match first, ys () with
  | Cons (x, xs), Cons (y, ys) -> (match order x y with 0 -> compare order xs ys | decided -> decided)
  | Cons _, Nil -> 1
  | Nil, Cons _ -> -1
  | Nil, Nil -> 0

let equal same xs ys = compare (fun x y -> if same x y then 0 else 1) xs ys = 0

let to_dispenser seq =
  let left = ref seq in
  fun () -> match uncons !left with Some (x, rest) -> left := rest; Some x | None -> None

let find_mapi f seq = find_map (fun (i, x) -> f i x) (zip (ints 0) seq)

let partition_map f seq =
  (filter_map (fun x -> Either.find_left (f x)) seq, filter_map (fun x -> Either.find_right (f x)) seq)

let rec group same (seq : 'a t) : 'a t t =
  fun () ->
    match seq () with
    | Cons (x, rest) -> Cons (cons x (take_while (same x) rest), group same (drop_while (same x) rest))
    | Nil -> Nil

let rec sorted_merge order (xs : 'a t) (ys : 'a t) : 'a t =
  fun () ->
    let first = xs () in
    match first, ys () with
    | Nil, only | only, Nil -> only
    | Cons (x, more_xs), Cons (y, more_ys) ->
      if order x y <= 0 then Cons (x, sorted_merge order more_xs (cons y more_ys))
      else Cons (y, sorted_merge order (cons x more_xs) more_ys)
