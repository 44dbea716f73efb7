(* A lemma that a goal names may apply only after a round of the recursion is unfolded. *)
[@@@spec
let rec total (a : int array) i j = if i < j then a.(i) + total a (i + 1) j else 0
let range a i j = 0 <= i && i <= j && j <= Array.length a]

[@@@prove
let elsewhere a i j k v =
  assume (range a i j && range a k (k + 1) && (k < i || j <= k));
  let before = total a i j in
  a.(k) <- v;
  total a i j === before
[@@induct i]

let first_cleared a i j =
  assume (range a i j && i < j);
  let before = total a i j - a.(i) in
  a.(i) <- 0;
  total a i j === before
[@@using elsewhere]]
