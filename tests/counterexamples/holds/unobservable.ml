(* True, or false in no way that a finished run can show. None may be refuted. *)
let rec spin x : int = spin x
let rec climb n : int = climb (n + 1)
let rec deep n = 1 + deep n
let slow n = let s = ref 0 in for _ = 1 to n do incr s done; !s
let chatter text = while true do print_string text done
let scale = ref 1
let () = scale := 5
let factor = !scale
let bump () = incr scale
let () = bump ()
let later = !scale

module Even : sig
  type t
  val zero : t
  val next : t -> t
  val value : t -> int
end = struct
  type t = int
  let zero = 0
  let next n = n + 2
  let value n = n
end

module Bag : sig
  type t
  val empty : t
  val add : int -> t -> t
  val total : t -> int
end = struct
  type t = Empty | More of int * t
  let empty = Empty
  let add x bag = More (x, bag)
  let rec total bag = match bag with Empty -> 0 | More (x, rest) -> x + total rest
end

module Positive : sig type t = private int val make : int -> t end = struct
  type t = int
  let make n = max n 1
end

module Search : sig val run : (unit -> unit) -> unit end = struct
  exception Found
  let run f = try f () with Found -> ()
end

module Ints = Set.Make (Int)

type wrapped = { even : Even.t }

[@@@prove
let slow_is_not_endless n = assume (n >= 0); slow n =~= n
let endless_alike x = spin x === spin (x + 1)
let climbing_is_endless n = climb n === spin n
let depth_is_not_seen n = deep n === spin n
let same_chatter () = (print_string "a"; chatter "ba") === chatter "abab"
let store_of_a_loop r = (r := 1; spin 0) === spin 0
let physical_strings (s : string) = (s == s ^ "") === true
let physical_pairs (a : int) = ((a, a) == (a, a)) === true
let wide_shift x = assume (x > 64); (1 lsl x) === 0
let opaque_call () = Sys.time () === 0.
let positions () = (assert false : int) === assert false
let nans_are_alike (a : float) b = a +. b === b +. a
let local_exceptions () = (let exception A in raise A : int) =~= (let exception A in raise A)
let effects_ran () = factor + later === 11
let evens_are_even n = Even.value n mod 2 === 0
let evens_in_a_list ns = List.for_all (fun n -> Even.value n mod 2 = 0) ns === true
let evens_in_a_record w = Even.value w.even mod 2 === 0
let evens_from_a_callback f = Even.value (f ()) mod 2 === (ignore (f ()); 0)
let bags_commute x y bag = Bag.add x (Bag.add y bag) =~= Bag.add y (Bag.add x bag)
let private_is_positive (n : Positive.t) = ((n :> int) > 0) === true
let hidden_exception f = Search.run f === f ()
let sets_are_sorted set = List.sort_uniq compare (Ints.elements set) === Ints.elements set
let stacks_know_their_length (s : int Stack.t) = Stack.length s =~= Stack.fold (fun n _ -> n + 1) 0 s
let coin_is_symmetric () = Random.bool () === not (Random.bool ())
let retry_is_fair () = (let rec draw () = let n = Random.int 3 in if n < 2 then n else draw () in draw ()) === Random.int 2
let choice_is_idempotent (x : int) = (if Nondet.choose () then x else x) === x
let failure_hides_printing () = (print_string "a"; Nondet.fail ()) === (Nondet.fail () : int)
let one_of_two () = 1 <<= (if Nondet.choose () then 1 else 2)
let closed_tags (v : [ `On | `Off ]) = (v = `On || v = `Off) === true
let no_overflow x = (x + 1 > x) === true [@@unbounded]]
