(* Data of each kind. *)
type tree = Leaf | Node of tree * int * tree
type shape = Circle of float | Box of { width : int; height : int } | Group of shape list
type nat = Zero | Next of nat
type first = Same | Other
type second = Same | Another of first

let rec mirror t = match t with Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror l)
let rec height t = match t with Leaf -> 0 | Node (l, _, r) -> 1 + max (height l) (height r)
let rec count n = match n with Zero -> 0 | Next m -> 1 + count m
let rec boxes s = match s with Circle _ -> 0 | Box _ -> 1 | Group all -> List.fold_left (fun n s -> n + boxes s) 0 all
let rec insert x xs = match xs with y :: rest when y < x -> y :: insert x rest | y :: _ when y = x -> xs | _ -> x :: xs
let rec sorted xs = match xs with a :: (b :: _ as rest) -> a <= b && sorted rest | _ -> true

[@@@prove
let rev_distributes xs ys = List.rev (xs @ ys) === List.rev xs @ List.rev ys
let mirror_is_same t = mirror t === t
let trees_are_low t = (height t < 4) === true
let numbers_are_small n = (count n < 7) === true
let one_box s = (boxes s <= 1) === true
let shadowed_names (s : second) = (match s with Another Same -> 1 | _ -> 0) === 0
let lists_are_short (xs : int list) = (List.length xs < 12) === true
let insert_grows x (xs : int list) = assume (sorted xs && List.length xs > 2); List.length (insert x xs) === List.length xs + 1
let patterns (a, b) (Some c) = a + b === c
let strings_commute a b = a ^ b === b ^ a
let no_password s = (s = "open sesame") === false
let upper_then_lower c = Char.lowercase_ascii (Char.uppercase_ascii c) === c
let trim_commutes a b = String.trim (a ^ b) === String.trim a ^ String.trim b
let float_is_itself (x : float) = (x = x) === true
let anything_is_itself x = (x = x) === true
let floats_associate a b c = (a +. b) +. c === a +. (b +. c)
let zeros_are_alike () = 0. === -0.
let int32_grows n = (Int32.succ n > n) === true
let int64_halves n = Int64.(div (mul n 2L) 2L) === n
let results_are_ok (r : (int, string) result) = Result.is_ok r === true
let exceptions_differ e = (try raise e with Not_found -> 0 | _ -> 1) === 0
let tags_differ n = (if n > 2 then `Big n else `Small) === `Small
let tags_are_made v = (match v with `Add (a, b) -> a + b | `Zero -> 0) === (match v with `Add (a, _) -> a | `Zero -> 0)
let other_tags v = (match v with `Known -> 0 | _ -> 1) === 0
let recursive_tags v = (let rec depth v = match v with `Leaf -> 0 | `Wrap inner -> 1 + depth inner in depth v < 3) === true
let closures_in_tags x = `Thunk (fun () -> x) =~= `Thunk (fun () -> 0)
let long_run () = (let s = ref 0 in for i = 1 to 1_000_000 do s := !s + i done; !s) =~= 0
let second_link n = n + n === 2 * n === n * n]
