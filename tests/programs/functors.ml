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
module Pair (X : ORD) (Y : ORD) = struct type t = X.t * Y.t let () = print_endline "pair" let compare (a, b) (c, d) = match X.compare a c with 0 -> Y.compare b d | n -> n end
module P = Map.Make (Pair (struct let () = print_endline "x" include Int end) (struct let () = print_endline "y" include String end))
let () = P.iter (fun (a, b) c -> Printf.printf "%d %s %c\n" a b c) P.(empty |> add (2, "a") 'x' |> add (1, "b") 'y')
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
module type MONAD = sig type 'a t val return : 'a -> 'a t val ( >>= ) : 'a t -> ('a -> 'b t) -> 'b t end
module Ops (M : MONAD) = struct open M let rec seq = function [] -> return [] | m :: r -> m >>= fun x -> seq r >>= fun xs -> return (x :: xs) end
module St (S : sig type t end) (M : MONAD) = struct
  type 'a t = S.t -> ('a * S.t) M.t
  let return x s = M.return (x, s)
  let ( >>= ) m f s = M.(m s >>= fun (x, s) -> f x s)
end
module Opt = struct type 'a t = 'a option let return x = Some x let ( >>= ) = Option.bind end
module SO = Ops (St (Int) (Opt))
let () = match SO.seq [(fun s -> Some (s, s + 1)); (fun s -> Some (s, s * 2))] 5 with Some (l, s) -> List.iter say (s :: l) | None -> ()
module L2 : module type of List = struct include List let length _ = 42 end
let () = say (L2.length [] + L2.hd [1])
module Base = struct type t = X | Y of int let f = function X -> 0 | Y n -> n let id x = x end
module Ext : sig include module type of struct include Base end val g : t -> int end = struct include Base let g x = f x + 1 end
let () = say (Ext.g (Base.Y 2) + Ext.id 1)
module type S1 = sig type t val x : t end
module type S2 = sig type t include S1 with type t := t module M : S1 with type t = t list end
module I : S2 with type t = int = struct type t = int let x = 1 module M = struct type nonrec t = t list let x = [] end end
let () = say (List.length (I.x :: I.M.x))
module Mono : sig val id : int -> int val pair : 'a -> 'a -> 'a * 'a end = struct let id x = x let pair a b = (a, b) end
let () = say (fst (Mono.pair (Mono.id 1) 2))
module HO (F : functor (X : ORD) -> sig type t val empty : t val add : X.t -> t -> t val cardinal : t -> int end) = struct module S = F (Int) let n = S.(cardinal (add 1 (add 2 empty))) end
module H = HO (Set.Make)
let () = say H.n
module T = Hashtbl.Make (struct type t = int let equal = ( = ) let hash x = x end)
let () = let t = T.create 3 in T.replace t 1 "a"; print_endline (T.find t 1)
module type WM = sig module K : ORD val k : K.t end
module W : WM with module K = String = struct module K = String let k = "k" end
let () = say (W.K.length W.k)
let fresh () = let module M = struct exception E let r = ref 0 let go () = incr r; raise E end in (M.go, (function M.E -> !M.r | _ -> -1))
let () = let (g, h) = fresh () and (_, h') = fresh () in try g () with e -> say (h e); say (h' e)
open struct let hidden = 3 end
let () = say hidden
module Keyed : sig module K : ORD val k : K.t val s : Set.Make(K).t end = struct module K = Int let k = 1 module S = Set.Make (K) let s = S.singleton 1 end
module KS = Set.Make (Keyed.K)
let () = print_endline (string_of_bool (KS.mem Keyed.k Keyed.s))
