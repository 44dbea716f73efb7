(* Each form of type, term and goal of the IR. Never edit this file. *)
type 'a tree = Leaf | Node of { left : 'a tree; mutable item : 'a }
type tools = { id : 'a. 'a -> 'a; mutable uses : int }
exception Stop of int

let literals = (max_int, 'c', 1.5, 2l, 3L, "text", [ 1; 2 ], `Tag 1)
let counter = ref 0
let tools = { id = (fun x -> x); uses = 0 }
let item = function Leaf -> None | Node node -> Some (tools.id node.item)
let cases n tag = match n, tag with 0, `A -> 1 | _, `B k -> k | _ -> raise (Stop n)

let loops (a : int array) (b : bytes) =
  let rec down n = if n > 0 then down (n - 1) in
  (for i = Bytes.length b downto 0 do a.(i) <- i done) [@invariant true];
  while !counter < 3 do incr counter; print_string "." done;
  down 2

let escape f =
  let exception Local in
  match f (fun () -> raise Local) with x -> x | exception Local -> 0

external opaque : int -> int = "opaque"
let unmodelled = object end

module type MONOID = sig
  type t
  val zero : t
  val add : t -> t -> t [@@pure]
  [@@@law let neutral x = add x zero === x]
end

module Sum : MONOID = struct type t = int let zero = 0 let add x y = x + y end
module Twice (M : MONOID) = struct
  [@@@prove let padded x = M.add (M.add x M.zero) M.zero === x]
end

[@@@spec let double n = n + n]

[@@@prove
let doubles n = assume (n >= 0); let m = n in double m === 2 * n =~= n * 2 [@@unbounded] [@@induct n]
let chosen (f [@pure]) = f 1 <<= (if Nondet.choose () then f 1 else 0) [@@using doubles]
let ordered () = !counter + (incr counter; 1) === 0
let sealed x = Sum.add x x === x
let lost () = ignore unmodelled === ()]
