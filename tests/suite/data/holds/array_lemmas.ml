(* Lemmas about parts of an array, each proved from those before, and arrays made from lists. *)
let swap a i j = let t = a.(i) in a.(i) <- a.(j); a.(j) <- t

let rec partition a (pivot : int) start low high left =
  if left <= 0 then (low, high)
  else if a.(start + low + high) <= pivot then begin
    swap a (start + low) (start + low + high);
    partition a pivot start (low + 1) high (left - 1)
  end
  else partition a pivot start low (high + 1) (left - 1)

[@@@spec
let rec slice (a : int array) i j = if i >= j then [] else let x = a.(i) in x :: slice a (i + 1) j
let range a i j = 0 <= i && i <= j && j <= Array.length a
let index a i k j = range a i j && i <= k && k < j
let area a s l h k = range a s (s + l + h + k) && range a 0 l && range a 0 h && range a 0 k]

[@@@prove
let write_elsewhere a i j k x = assume (range a i j && index a k k (k + 1) && (k < i || j <= k));
  let before = slice a i j in a.(k) <- x; slice a i j === before [@@induct i]
let partition_sizes a p s l h k = assume (area a s l h k);
  let low, high = partition a p s l h k in (l <= low && low <= l + k && high = l + h + k - low) === true [@@induct k]
let partition_elsewhere a p s l h k i j = assume (area a s l h k && range a i j && (j <= s || s + l + h + k <= i));
  let before = slice a i j in ignore (partition a p s l h k); slice a i j === before [@@induct k]
let round_trip (xs : int list) = Array.to_list (Array.of_list xs) =~= xs
let same_length xs = Array.length (Array.of_list xs) =~= List.length xs]
