let say n = Printf.printf "%d\n" n
module type ORD = sig type t val compare : t -> t -> int end
module type HEAP = sig type elt type t exception Empty of t val empty : t val add : elt -> t -> t val pop : t -> elt * t end
module Heap (O : ORD) : HEAP with type elt = O.t = struct
  type elt = O.t
  type t = L | N of t * elt * t
  exception Empty of t
  let empty = L
  let rec merge a b = match a, b with L, x | x, L -> x | N (l, x, r), N (_, y, _) when O.compare x y <= 0 -> N (merge r b, x, l) | _ -> merge b a
  let add x h = merge (N (L, x, L)) h
  let pop = function L -> raise (Empty L) | N (l, x, r) -> x, merge l r
end
module A = Heap (Int) module B = Heap (Int)
let h : Heap(Int).t = B.add 2 (A.add 3 A.empty)
let () = say (fst (A.pop h)); (try ignore (A.pop B.empty) with B.Empty _ -> say 0 | A.Empty _ -> say 1)
module Outer : sig
  type t val mk : int -> t
  module F (X : sig val k : t end) : sig type u val get : unit -> t val u : u val show : u -> string end
  val int : t -> int
  module Inner : sig type v = private int val v : v end
  module Al = Inner
end = struct
  type t = int let mk x = x let int x = x
  module F (X : sig val k : int end) = struct type u = string let get () = X.k + 1 let u = "u" let show x = x end
  module Inner = struct type v = int let v = 4 end
  module Al = Inner
end
module G = Outer.F (struct let k = Outer.mk 3 end)
let () = say (Outer.int (G.get ())); print_endline (G.show G.u); say (Outer.Al.v :> int)
module Base = struct type t = X | Y of int let f = function X -> 0 | Y n -> n let id x = x end
module Ext : sig include module type of struct include Base end val g : t -> int end = struct include Base let g x = f x + 1 end
let () = say (Ext.g (Base.Y 2) + Ext.id 1)
module Mono : sig val id : int -> int val pair : 'a -> 'a -> 'a * 'a end = struct let id x = x let pair a b = (a, b) end
let () = say (fst (Mono.pair (Mono.id 1) 2))
let fresh () = let module M = struct exception E let r = ref 0 let go () = incr r; raise E end in (M.go, (function M.E -> !M.r | _ -> -1))
let () = let (g, h) = fresh () and (_, h') = fresh () in try g () with e -> say (h e); say (h' e)
module Keyed : sig module K : ORD val k : K.t val s : Set.Make(K).t end = struct module K = Int let k = 1 module S = Set.Make (K) let s = S.singleton 1 end
