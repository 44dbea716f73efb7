val say : int -> unit
val uniq : ('a -> 'a -> int) -> 'a list -> 'a list
val find_first : ('a -> bool) -> 'a list -> 'a option
val count : 'a list -> int
type 'a nest = Z of 'a | S of ('a * 'a) nest
val depth : 'a nest -> int
val size : ('a -> int) -> 'a nest -> int
val other : ('b -> int) -> 'b -> int
type poly = { id : 'a. 'a -> 'a; len : 'a. 'a list -> int; }
val p : poly
val use : poly -> int
val map : ('a -> 'b) -> ('a, 'c) result -> ('b, 'c) result
val omap : ('a -> 'b) -> 'a option -> 'b option
val f1 : 'a -> 'a
val f2 : 'a -> 'a list
val e : 'a list
val w : int list ref
val never : '_weak1 option ref
val even : 'a -> int -> 'a
val odd : 'a -> int -> 'b list -> 'a
type ('a, 'b) pr = { l : 'a; r : 'b; }
type 'a ir = A of { x : 'a; mutable y : int; } | B
val g : 'a ir -> 'a ir
exception E of { code : int; mutable n : string; }
module Ne : sig type 'a t = (::) of 'a * 'a list val hd : 'a t -> 'a end
val ones : int list lazy_t
