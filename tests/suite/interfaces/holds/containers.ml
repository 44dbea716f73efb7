(* Stacks, queues and maps, pure and in place. *)
module type STACK = sig
  type 'a t

  val empty : 'a t
  val push : 'a -> 'a t -> 'a t [@@pure]
  val pop : 'a t -> ('a * 'a t) option [@@pure]

  [@@@law let pop_empty () = pop empty === None]
  [@@@law let pop_push x s = pop (push x s) === Some (x, s)]
end

module Machine (S : STACK) = struct
  let swap s =
    match S.pop s with
    | None -> s
    | Some (a, rest) -> ( match S.pop rest with None -> s | Some (b, rest) -> S.push b (S.push a rest))

  let rec push_all xs s = match xs with [] -> s | x :: rest -> S.push x (push_all rest s)
  let rec take n s = if n <= 0 then [] else match S.pop s with None -> [] | Some (x, s) -> x :: take (n - 1) s

  [@@@prove
  let swaps a b s = swap (S.push a (S.push b s)) === S.push b (S.push a s)
  let swap_one a = swap (S.push a S.empty) === S.push a S.empty
  let takes a b = take 3 (push_all [ a; b ] S.empty) === [ a; b ]
  let push_append xs ys s = push_all (xs @ ys) s === push_all xs (push_all ys s)]
end

module Listed : STACK = struct
  type 'a t = 'a list

  let empty = []
  let push x s = x :: s
  let pop = function [] -> None | x :: s -> Some (x, s)
end

module type QUEUE = sig
  type 'a t

  val empty : 'a t
  val add : 'a -> 'a t -> 'a t [@@pure]
  val to_list : 'a t -> 'a list [@@pure]

  [@@@law let of_empty () = to_list empty === []]
  [@@@law let of_add x q = to_list (add x q) === to_list q @ [ x ]]
end

module Filling (Q : QUEUE) = struct
  let rec add_all q = function [] -> q | x :: rest -> add_all (Q.add x q) rest

  [@@@prove
  let in_order a b = Q.to_list (Q.add b (Q.add a Q.empty)) === [ a; b ]
  let appends q xs = Q.to_list (add_all q xs) === Q.to_list q @ xs]
end

module Batched : QUEUE = struct
  type 'a t = { front : 'a list; back : 'a list }

  let empty = { front = []; back = [] }
  let add x q = { q with back = x :: q.back }
  let to_list q = q.front @ List.rev q.back
end

module type PILE = sig
  val push : int -> unit
  val pop : unit -> int option

  [@@@law let pop_push x = (push x; pop ()) === Some x]
end

module Calculator (P : PILE) = struct
  let add () = match P.pop () with None -> () | Some a -> ( match P.pop () with None -> P.push a | Some b -> P.push (a + b))

  [@@@prove let adds a b = (P.push a; P.push b; add ()) === P.push (a + b)]
end

module Pile : PILE = struct
  let items = ref []
  let push x = items := x :: !items
  let pop () = match !items with [] -> None | x :: rest -> items := rest; Some x
end

module type MAP = sig
  type t

  val find : int -> t -> string option [@@pure]
  val add : int -> string -> t -> t [@@pure]

  [@@@law let find_same k v m = find k (add k v m) === Some v]
  [@@@law let find_other k j v m = assume (k <> j); find k (add j v m) === find k m]
end

module Lookups (M : MAP) = struct
  [@@@prove
  let latest k u v m = M.find k (M.add k u (M.add k v m)) === Some u
  let any_order k i j u v m = assume (i <> j); M.find k (M.add i u (M.add j v m)) === M.find k (M.add j v (M.add i u m))]
end

module Pairs : MAP = struct
  type t = (int * string) list

  let rec find (k : int) = function [] -> None | (j, v) :: rest -> if k = j then Some v else find k rest
  let add k v m = (k, v) :: m
end

module type BOUNDED = sig
  exception Full

  type answer = Yes | No

  val capacity : int
  val reserve : int -> answer

  [@@@law let positive () = (capacity > 0) === true]
  [@@@law let too_much n = assume (n > capacity); reserve n === raise Full]
  [@@@law let nothing () = reserve 0 === Yes]
end

module Careful (B : BOUNDED) = struct
  let ask n = try B.reserve n with B.Full -> B.No

  [@@@prove
  let room_for_one () = min 1 B.capacity === 1
  let refuses n = assume (n > B.capacity); ask n === B.No
  let grants () = ask 0 === B.Yes]
end
