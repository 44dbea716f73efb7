(* Operations with effects: one state, two states, and a table. *)
module type STATE = sig
  val get : unit -> int
  val put : int -> unit

  [@@@law let put_put s t = (put s; put t) === put t]
  [@@@law let put_get s = (put s; get ()) === (put s; s)]
  [@@@law let get_put () = put (get ()) === ()]
end

module Counter (S : STATE) = struct
  let add n = S.put (S.get () + n)
  let next () = let n = S.get () in S.put (n + 1); n
  let rec add_all = function [] -> () | n :: rest -> add n; add_all rest
  let rec repeat n = if n > 0 then (add 1; repeat (n - 1))
  let rec sum = function [] -> 0 | n :: rest -> n + sum rest

  [@@@prove
  let adds_fuse m n = (add m; add n) === add (m + n)
  let adds_commute m n = (add m; add n) === (add n; add m)
  let add_nothing () = add 0 === ()
  let idle_read () = ignore (S.get ()) === ()
  let reads_agree () = (let a = S.get () in a = S.get ()) === true
  let fresh () = (let a = next () in let b = next () in b - a) === (add 2; 1)
  let clamps () = (if S.get () < 0 then S.put 0) === S.put (max 0 (S.get ()))
  let restores s = (let old = S.get () in S.put s; S.put old) === ()
  let around f = (add 1; add 1; f (); add 0) === (add 2; f ())
  let counts n = assume (n >= 0); repeat n === add n
  let same_loops n = (for _ = 1 to n do add 1; add 1 done) === (for _ = 1 to n do add 2 done)
  let adds_all xs = add_all xs === add (sum xs)]
end

module type TWO = sig
  module A : STATE
  module B : STATE

  [@@@law let puts_commute a b = (A.put a; B.put b) === (B.put b; A.put a)]
  [@@@law let a_past_b a = (A.put a; B.get ()) === (let b = B.get () in A.put a; b)]
  [@@@law let b_past_a b = (B.put b; A.get ()) === (let a = A.get () in B.put b; a)]
end

module Exchange (T : TWO) = struct
  open T

  let swap () = let a = A.get () in let b = B.get () in A.put b; B.put a
  let by_sums () = A.put (A.get () + B.get ()); B.put (A.get () - B.get ()); A.put (A.get () - B.get ())

  [@@@prove
  let overwrites a b c = (A.put a; B.put b; A.put c) === (A.put c; B.put b)
  let twice () = (swap (); swap ()) === ()
  let same () = by_sums () === swap ()]
end

module Cell () : STATE = struct
  let cell = ref 0
  let get () = !cell
  let put s = cell := s
end

module Cells : TWO = struct
  module A = Cell ()
  module B = Cell ()
end

module Shifted (S : STATE) : STATE = struct
  let get () = S.get () - 1
  let put s = S.put (s + 1)
end

module type TABLE = sig
  val get : int -> int
  val set : int -> int -> unit

  [@@@law let set_set i u v = (set i u; set i v) === set i v]
  [@@@law let set_get i v = (set i v; get i) === (set i v; v)]
  [@@@law let get_set i = set i (get i) === ()]
  [@@@law let sets_commute i j u v = assume (i <> j); (set i u; set j v) === (set j v; set i u)]
  [@@@law let set_past_get i j v = assume (i <> j); (set i v; get j) === (let u = get j in set i v; u)]
end

module Swapping (T : TABLE) = struct
  let swap i j = let a = T.get i in let b = T.get j in T.set i b; T.set j a

  [@@@prove
  let with_itself i = swap i i === ()
  let twice i j = (swap i j; swap i j) === ()]
end

module type TICKS = sig
  include STATE

  val tick : unit -> unit

  [@@@law let tick_adds () = tick () === put (get () + 1)]
end

module Clock (T : TICKS) = struct
  [@@@prove let from_zero () = (T.put 0; T.tick (); T.tick (); T.get ()) === (T.put 2; 2)]
end
