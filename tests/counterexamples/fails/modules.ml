(* Sealed types are built and read through their interfaces. *)
module Fifo : sig
  type 'a t
  val empty : 'a t
  val add : 'a -> 'a t -> 'a t
  val take : 'a t -> ('a * 'a t) option
end = struct
  type 'a t = 'a list * 'a list
  let empty = ([], [])
  let add x (front, back) = (front, x :: back)
  let take (front, back) = match front @ List.rev back with [] -> None | x :: rest -> Some (x, (rest, []))
end

module Tally : sig val next : unit -> int end = struct
  let count = ref 0
  let next () = incr count; !count
end

module Geometry = struct
  type point = { x : int; y : int }
  type turn = Left | Right of point

  [@@@prove let inside_a_module t = (match t with Left -> 0 | Right p -> p.x) === 0]
end

module Ints = Set.Make (Int)
module Names = Map.Make (String)

let cache : (int, int) Hashtbl.t = Hashtbl.create 8

[@@@spec
let first queue = Option.map fst (Fifo.take queue)]

[@@@prove
let newest_comes_first (x : int) queue = first (Fifo.add x queue) === Some x
let adds_commute (x : int) y queue = Fifo.add x (Fifo.add y queue) =~= Fifo.add y (Fifo.add x queue)
let tally_starts_at_one () = Tally.next () =~= (ignore (Tally.next ()); 1)
let from_outside t = (match t with Geometry.Left -> 0 | Geometry.Right p -> p.Geometry.y) === 0
let remove_undoes_add x set = Ints.elements (Ints.remove x (Ints.add x set)) === Ints.elements set
let sets_differ x set = Ints.add x set =~= set
let map_grows key (map : int Names.t) = Names.cardinal (Names.add key 0 map) === Names.cardinal map + 1
let queue_is_a_stack (x : int) queue = (Queue.push x queue; Queue.pop queue) =~= x
let push_is_unseen stack = Stack.push 1 stack =~= ()
let add_is_replace (table : (int, int) Hashtbl.t) = Hashtbl.add table 0 0 =~= Hashtbl.replace table 0 0
let cache_is_empty key = Hashtbl.mem cache key =~= false
let buffer_is_empty buffer = Buffer.length buffer === 0
let forcing_is_free (l : int Lazy.t) = ignore (Lazy.force l) =~= ()]
