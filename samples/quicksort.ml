(* In-place quicksort refines "any permutation that is sorted". *)
let swap a i j = let t = a.(i) in a.(i) <- a.(j); a.(j) <- t

let rec partition a (pivot : int) start low high left =
  if left <= 0 then (low, high)
  else if a.(start + low + high) <= pivot then begin
    swap a (start + low) (start + low + high);
    partition a pivot start (low + 1) high (left - 1)
  end
  else partition a pivot start low (high + 1) (left - 1)

let rec quicksort a start length =
  if length > 0 then begin
    let low, high = partition a a.(start) (start + 1) 0 0 (length - 1) in
    swap a start (start + low);
    quicksort a start low;
    quicksort a (start + low + 1) high
  end

[@@@spec
let rec split = function
  | [] -> ([], [])
  | x :: rest -> let ys, zs = split rest in if Nondet.choose () then (x :: ys, zs) else (ys, x :: zs)

let rec permutation = function
  | [] -> []
  | x :: rest -> let ys, zs = split rest in permutation ys @ (x :: permutation zs)

let rec sorted = function (x : int) :: (y :: _ as rest) -> x <= y && sorted rest | _ -> true
let slowsort xs = let ys = permutation xs in Nondet.guard (sorted ys); ys]

(* What the lemmas speak of. Two slices have the same elements if they sort to the same list. *)
[@@@spec
let rec insert (x : int) = function y :: rest when y < x -> y :: insert x rest | ys -> x :: ys
let rec sort = function [] -> [] | x :: rest -> insert x (sort rest)
let rec beside low (p : int) = function [] -> true | x :: rest -> (x <= p) = low && beside low p rest
let rec those low (p : int) = function
  | [] -> [] | x :: rest -> if (x <= p) = low then x :: those low p rest else those low p rest
let rec slice (a : int array) i j = if i < j then a.(i) :: slice a (i + 1) j else []
let range a i j = 0 <= i && i <= j && j <= Array.length a
let area a s l h k = range a 0 s && range a 0 l && range a 0 h && range a 0 k && s + l + h + k <= Array.length a]

(* Sorting a list gives one of the results of slowsort. *)
[@@@prove
let inserts_commute x y xs = insert x (insert y xs) === insert y (insert x xs)
let sort_around p xs ys = assume (beside true p xs && beside false p ys);
  sort xs @ p :: sort ys === sort (xs @ p :: ys)
let sort_middle x xs ys = sort (xs @ x :: ys) === insert x (sort (xs @ ys)) [@@using inserts_commute]
let those_are_beside low p xs = beside low p (those low p xs) === true
let those_are_all p xs = sort (those true p xs @ those false p xs) === sort xs [@@using sort_middle]
let by_pivot p xs = insert p (sort xs) === sort (those true p xs) @ p :: sort (those false p xs)
  [@@using sort_around, those_are_beside, sort_middle, those_are_all]
let filters_split p xs = (those true p xs, those false p xs) <<= split xs
let sort_permutes xs = sort xs <<= permutation xs [@@using by_pivot, filters_split]
let sort_refines xs = sort xs <<= slowsort xs [@@using sort_permutes]]

(* What writes and swaps do to a slice. *)
[@@@prove
let whole a = Array.to_list a === slice a 0 (Array.length a)
let loaded xs = slice (Array.of_list xs) 0 (List.length xs) =~= xs
let slices_join a i m j = assume (range a i m && range a (m + 1) j);
  slice a i m @ a.(m) :: slice a (m + 1) j === slice a i j [@@induct i]
let one_more low p a i j = assume (range a i j && j < Array.length a);
  beside low p (slice a i (j + 1)) === beside low p (a.(j) :: slice a i j) [@@induct i]
let write_elsewhere a i j k v = assume (range a i j && range a k (k + 1) && (k < i || j <= k));
  let before = slice a i j in a.(k) <- v; slice a i j === before [@@induct i]
let write_within a i j k v old = assume (range a i j && i <= k && k < j && a.(k) = old);
  let before = insert v (sort (slice a i j)) in a.(k) <- v; insert old (sort (slice a i j)) === before
  [@@induct i] [@@using inserts_commute, write_elsewhere]
let swap_within a i j k l = assume (range a i j && i <= k && k < j && i <= l && l < j);
  let before = sort (slice a i j) in swap a k l; sort (slice a i j) === before
  [@@induct i] [@@using write_within, write_elsewhere]
let first_last p a i j = assume (range a i j && j < Array.length a && beside false p (slice a i j));
  swap a i j; beside false p (slice a (i + 1) (j + 1)) === true [@@using one_more, write_elsewhere]
let last_first p a i j = assume (range a i j && j < Array.length a && beside true p (slice a (i + 1) (j + 1)));
  swap a i j; beside true p (slice a i j) === true [@@using one_more, write_elsewhere]
let around p a i m j = assume (range a i m && range a (m + 1) j && a.(m) = p);
  assume (beside true p (slice a i m) && beside false p (slice a (m + 1) j));
  sort (slice a i m) @ p :: sort (slice a (m + 1) j) === sort (slice a i j) [@@using sort_around, slices_join]]

(* From [s] on come [l] low elements, [h] high ones, and [k] that are not yet placed. *)
[@@@prove
let sizes a p s l h k = assume (area a s l h k); let l', h' = partition a p s l h k in
  (l <= l' && l' <= l + k && h' = l + h + k - l') === true [@@induct k]
let partition_keeps a p s l h k i = assume (area a s l h k && range a i (i + 1) && (i < s + l || s + l + h + k <= i));
  let before = a.(i) in let _ = partition a p s l h k in a.(i) === before [@@induct k]
let partition_elsewhere a p s l h k i j = assume (area a s l h k && range a i j && (j <= s + l || s + l + h + k <= i));
  let before = slice a i j in let _ = partition a p s l h k in slice a i j === before
  [@@induct k] [@@using write_elsewhere]
let partition_within a p s l h k i j = assume (area a s l h k && range a i j && i <= s && s + l + h + k <= j);
  let before = sort (slice a i j) in let _ = partition a p s l h k in sort (slice a i j) === before
  [@@induct k] [@@using swap_within]
let lows a p s l h k = assume (area a s l h k && beside true p (slice a s (s + l)));
  let l', _ = partition a p s l h k in beside true p (slice a s (s + l')) === true
  [@@induct k] [@@using one_more, write_elsewhere, sizes]
let highs a p s l h k = assume (area a s l h k && beside false p (slice a (s + l) (s + l + h)));
  let l', _ = partition a p s l h k in beside false p (slice a (s + l') (s + l + h + k)) === true
  [@@induct k] [@@using first_last, one_more, sizes]]

(* Quicksort sorts its slice and touches nothing else. It ends because of [sizes]. *)
[@@@prove
let quicksort_elsewhere a s n i j = assume (area a s 0 0 n && range a i j && (j <= s || s + n <= i));
  let before = slice a i j in quicksort a s n; slice a i j === before
  [@@induct n] [@@using sizes, partition_elsewhere, write_elsewhere]
let quicksort_keeps a s n i = assume (area a s 0 0 n && range a i (i + 1) && (i < s || s + n <= i));
  let before = a.(i) in quicksort a s n; a.(i) === before [@@induct n] [@@using sizes, partition_keeps]
let one_round a s n = assume (area a s 0 0 n && n > 0); let before = sort (slice a s (s + n)) in
  let l, _ = partition a a.(s) (s + 1) 0 0 (n - 1) in swap a s (s + l);
  sort (slice a s (s + l)) @ a.(s + l) :: sort (slice a (s + l + 1) (s + n)) === before
  [@@using sizes, around, last_first, write_elsewhere, swap_within, lows, highs, partition_keeps, partition_within]
let quicksort_sorts a s n = assume (area a s 0 0 n);
  let before = sort (slice a s (s + n)) in quicksort a s n; slice a s (s + n) === before
  [@@induct n] [@@using sizes, one_round, quicksort_keeps, quicksort_elsewhere, slices_join]]

[@@@prove
let quicksort_refines xs =
  (let a = Array.of_list xs in quicksort a 0 (Array.length a); Array.to_list a) <<= slowsort xs]
