(* Labelling a tree from a counter gives consecutive labels, which are distinct. *)
type 'a tree = Tip of 'a | Bin of 'a tree * 'a tree

let rec relabel next = function
  | Tip _ -> let n = !next in next := n + 1; Tip n
  | Bin (l, r) -> let l = relabel next l in let r = relabel next r in Bin (l, r)

[@@@spec
let rec labels = function Tip n -> [ n ] | Bin (l, r) -> labels l @ labels r
let rec distinct = function [] -> true | (x : int) :: rest -> (not (List.mem x rest)) && distinct rest
let rec size = function Tip _ -> 1 | Bin (l, r) -> size l + size r
let rec from n k = if k <= 0 then [] else n :: from (n + 1) (k - 1)]

[@@@prove
let positive t = size t > 0 === true [@@unbounded]
let joined n j k = assume (j >= 0 && k >= 0); from n j @ from (n + j) k === from n (j + k) [@@unbounded]
let consecutive n t = labels (relabel (ref n) t) =~= from n (size t) [@@unbounded]
let absent m n k = assume (m < n); List.mem m (from n k) === false [@@unbounded]
let labels_distinct t = distinct (labels (relabel (ref 0) t)) =~= true [@@unbounded]]
