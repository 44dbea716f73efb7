(* Values that are not pure, though no one call shows it. *)
(* owes: Reads.get.pure Boxed.make.pure Forces.op.pure *)
module Reads : sig
  val get : unit -> int [@@pure]
end = struct
  let cell = ref 0
  let get () = !cell
end

module Boxed : sig
  val make : int -> (unit -> unit) list [@@pure]
end = struct
  let make n = [ (fun () -> print_int n) ]
end

module Endless : sig
  val last : int list -> int [@@pure]
end = struct
  let rec last = function [] -> last [] | [ x ] -> x | _ :: rest -> last rest
end

(* A law takes any value of [t], so [op] must be pure on all of them. *)
module Forces : sig
  type t

  val op : t -> t -> t [@@pure]

  [@@@law let keeps_first a b = op a b === a]
end = struct
  type t = unit -> unit

  let op a b = b (); a
end
