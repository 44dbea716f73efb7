(* Aliasing, records, exceptions, modules and top-level state. *)
let copy ~src ~dst = dst := !src
let order a b = if (!a : int) > !b then (let t = !a in a := !b; b := t)
let clamp low high r = if (!r : int) < low then r := low else if !r > high then r := high
let exchange r v = let old = !r in r := v; old

type point = { mutable x : int; mutable y : int }
type segment = { head : point; tail : point }

let move p dx dy = p.x <- p.x + dx; p.y <- p.y + dy
let quarter_turn p = let x = p.x in p.x <- -p.y; p.y <- x
let move_segment s dx dy = move s.head dx dy; move s.tail dx dy

exception Short of int

let withdraw r n = if n > !r then raise (Short n) else r := !r - n
let try_withdraw r n = if n > !r then false else (r := !r - n; true)
let finally work clean = match work () with v -> clean (); v | exception e -> clean (); raise e

module type COUNTER = sig
  type t

  val make : unit -> t
  val add : t -> int -> unit
  val read : t -> int
end

module Counter : COUNTER = struct
  type t = { mutable total : int }

  let make () = { total = 0 }
  let add c n = c.total <- c.total + n
  let read c = c.total
end

module Twice (C : COUNTER) = struct
  let add c n = C.add c n; C.add c n
end

module Double = Twice (Counter)

let next_id = ref 0
let fresh () = incr next_id; !next_id
let trail : string list ref = ref []
let enter name = trail := name :: !trail
let leave () = match !trail with [] -> () | _ :: rest -> trail := rest

[@@@prove
let copy_back a b = (copy ~src:a ~dst:b; copy ~src:b ~dst:a) === copy ~src:a ~dst:b
let order_twice a b = (order a b; order a b) === order a b
let order_orders a b = (order a b; !a <= !b) === (order a b; true)
let clamp_twice low high r = assume (low <= high); (clamp low high r; clamp low high r) === clamp low high r
let exchange_back r v = exchange r (exchange r v) === v
let writes_apart a b (u : int) = assume (a != b); (a := u; b := 0; !a) === (b := 0; a := u; u)
let moves_add p a b c d = (move p a b; move p c d) === move p (a + c) (b + d)
let moves_commute p q a b = (move p a b; move q b a) === (move q b a; move p a b)
let full_turn p = (quarter_turn p; quarter_turn p; quarter_turn p; quarter_turn p) === ()

let width_kept s dx dy =
  let before = s.head.x - s.tail.x in
  (move_segment s dx dy; s.head.x - s.tail.x) === (move_segment s dx dy; before)

let flag_or_exception r n = (try withdraw r n; true with Short _ -> false) === try_withdraw r n
let refused r n = assume (n > !r); (try withdraw r n; 0 with Short k -> k) === n
let other_handler r n = (try withdraw r n with Not_found -> r := 0) === withdraw r n
let nothing_to_clean work = finally work (fun () -> ()) === work ()
let cleans_on_raise r = (try finally (fun () -> raise Exit) (fun () -> incr r) with Exit -> ()) === incr r
let guarded_division a b = (try a / b with Division_by_zero -> 0) === (if b = 0 then 0 else a / b)
let new_counter n = (let c = Counter.make () in Counter.add c n; Counter.read c) =~= n
let functor_doubles c n = Double.add c n === Counter.add c (2 * n)
let ids_differ () = (let a = fresh () in let b = fresh () in a = b) === (next_id := !next_id + 2; false)
let enter_then_leave name = (enter name; leave ()) === ()
let globals_apart name = (enter name; fresh ()) === (let id = fresh () in enter name; id)]
