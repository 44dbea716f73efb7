(* [lazy e] is [{ state = Delayed (fun () -> e) }]. *)

exception Undefined

type 'a state = Delayed of (unit -> 'a) | Running | Forced of 'a | Failed of exn
type[@sealed] +'a t = { mutable state : 'a state }

let force suspension =
  match suspension.state with
  | Forced x -> x
  | Failed failure -> raise failure
  | Running -> raise Undefined
  | Delayed compute ->
    suspension.state <- Running;
    (match compute () with
     | x -> suspension.state <- Forced x; x
     | exception failure -> suspension.state <- Failed failure; raise failure)

let from_fun compute = { state = Delayed compute }
let from_val x = { state = Forced x }
let is_val suspension = match suspension.state with Forced _ -> true | _ -> false

let force_val suspension =
  try force suspension with failure -> suspension.state <- Running; raise failure
