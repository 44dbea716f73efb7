(* local modules, abstract types *)
let say n = Printf.printf "%d\n" n
let uniq (type a) (cmp : a -> a -> int) l =
  let module S = Set.Make (struct type t = a let compare = cmp end) in
  S.elements (List.fold_right S.add l S.empty)
let () = List.iter say (uniq compare [3;1;3;2]); List.iter print_string (uniq compare ["b";"a";"b"])
let find_first (type a) p (l : a list) =
  let exception Found of a in
  try List.iter (fun x -> if p x then raise (Found x)) l; None with Found x -> Some x
let () = match find_first (fun x -> x > 1) [1;2;3], find_first (fun s -> s = "a") ["a"] with Some n, Some s -> say n; print_endline s | _ -> ()
let count (type a) (l : a list) =
  let module M = struct
    type t = Nil | Cons of a * t
    type r = { mutable last : a option; all : t }
    let rec of_list = function [] -> Nil | x :: r -> Cons (x, of_list r)
    let rec len = function Nil -> 0 | Cons (_, r) -> 1 + len r
  end in
  let r = { M.last = None; all = M.of_list l } in
  r.last <- List.nth_opt l 0; M.len r.all
let () = say (count [1;2] + count ["a"])
type 'a nest = Z of 'a | S of ('a * 'a) nest
let rec depth : 'a. 'a nest -> int = function Z _ -> 0 | S n -> 1 + depth n
let rec size : type a. (a -> int) -> a nest -> int = fun f -> function Z x -> f x | S n -> size (fun (a, b) -> f a + other f b) n
and other : 'b. ('b -> int) -> 'b -> int = fun f x -> f x
let () = say (depth (S (S (Z ((1,2),(3,4)))))); say (size Fun.id (S (Z (5, 6))))
type poly = { id : 'a. 'a -> 'a; len : 'a. 'a list -> int }
let p = { id = (fun x -> x); len = List.length }
let use { id; len } = len (id [id 1]) + len (id ["a"; "b"])
let () = say (use p); say (p.len [] + p.id 1); let { id; _ } = p in print_endline (id "x"); say (id 3)
let () = say (use { p with len = fun _ -> 1 })
let map f = function Ok x -> Ok (f x) | Error _ as e -> e
let () = match map string_of_int (Error 3) with Error n -> say n | Ok s -> print_string s
let omap f = function (None as n) -> n | Some x -> Some (f x)
let () = ignore (omap float 	(Some 1))
let (f1, f2) = ((fun x -> x), (fun x -> [x]))
let () = say (f1 1 + List.length (f2 "a") + List.length (f2 1))
let e = List.rev []
let () = say (List.length (1 :: e) + List.length ("a" :: e))
let w = ref []
let () = w := [1]
let never = ref None
let rec even x n = if n = 0 then x else odd x (n - 1) [] and odd x n y = ignore y; even x (n - 1)
let () = say (even 3 4)
type ('a, 'b) pr = { l : 'a; r : 'b }
let () = let q = { { l = 1; r = 2 } with l = "s" } in print_endline q.l; say q.r
type 'a ir = A of { x : 'a; mutable y : int } | B
let g = function A r -> r.y <- r.y + 1; A { r with y = 2 * r.y } | B -> B
let () = match g (A { x = "s"; y = 1 }) with A { y; _ } -> say y | B -> ()
exception E of { code : int; mutable n : string }
let () = try raise (E { code = 3; n = "" }) with E r -> r.n <- "z"; say r.code
module Ne = struct type 'a t = ( :: ) of 'a * 'a list let hd (x :: _) = x end
let () = say (Ne.hd [1; 2])
let rec ones = lazy (1 :: List.map succ [])
let () = say (List.hd (Lazy.force ones))
