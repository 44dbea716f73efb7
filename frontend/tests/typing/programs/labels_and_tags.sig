val say : int -> unit
type e = [ `Add of e * e | `Neg of e | `Num of int ]
val ev : ([< `Add of 'a * 'a | `Neg of 'a | `Num of int ] as 'a) -> int
type 'a l = [ `Cons of 'a * 'a l | `Nil ]
val len : 'a l -> int
val mk : int -> ([> `Cons of int * 'a | `Nil ] as 'a)
type a = [ `A | `B of int ]
type b = [ `A | `B of int | `C ]
val up : a list -> b list
val f : [< `A | `B of int | `C ] -> int
val div : int -> int -> (int, [> `Zero ]) result
val parse : string -> (int, [> `Bad of string ]) result
val ( let* ) : ('a, 'b) result -> ('a -> ('c, 'b) result) -> ('c, 'b) result
val go : string -> (int, [> `Bad of string | `Zero ]) result
val log :
  ?level:[< `Info | `Warn > `Info ] -> ('a, unit, string, unit) format4 -> 'a
val fmt : (int -> string, unit, string) format
val loop : ?acc:int -> step:int -> int -> int
val apply : (a:int -> b:int -> 'a) -> 'a
val sub : x:int -> y:int -> int
exception N of int
val g : (unit -> int option) -> int
val ( .%() ) : ('a, 'b) Hashtbl.t -> 'a -> 'b
