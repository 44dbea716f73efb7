type 'a tree = Leaf | Node of { left : 'a tree; mutable item : 'a; right : 'a tree }

let rec zip xs ys = match xs, ys with x :: xs, y :: ys -> (x, y) :: zip xs ys | _ -> []

let rec find key = function
  | Leaf -> false
  | Node { item; _ } when item = key + 0 -> true
  | Node { left; right; item } -> find key (if key < item then left else right)

let rec even n = n = 0 || odd (pred_of n)
and odd n = n <> 0 && even (pred_of n)
and pred_of n = n - 1

let kind = function 'a' .. 'z' | '_' -> `Word | ' ' -> `Space 1 | _ -> `Other
