type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

let ok x = Ok x
let error e = Error e
let is_ok result = match result with Ok _ -> true | Error _ -> false
let is_error result = not (is_ok result)
let value result ~default = match result with Ok x -> x | Error _ -> default
let get_ok result = match result with Ok x -> x | Error _ -> invalid_arg "result is Error _"
let get_error result = match result with Ok _ -> invalid_arg "result is Ok _" | Error e -> e
let bind result f = match result with Ok x -> f x | Error e -> Error e
let join result = match result with Ok inner -> inner | Error e -> Error e
let map f result = match result with Ok x -> Ok (f x) | Error e -> Error e
let map_error f result = match result with Ok x -> Ok x | Error e -> Error (f e)
let fold ~ok ~error result = match result with Ok x -> ok x | Error e -> error e
let iter f result = match result with Ok x -> f x | Error _ -> ()
let iter_error f result = match result with Ok _ -> () | Error e -> f e
let to_option result = match result with Ok x -> Some x | Error _ -> None
let to_list result = Option.to_list (to_option result)
let to_seq result = Option.to_seq (to_option result)

let equal ~ok ~error (a : ('a, 'e) result) (b : ('a, 'e) result) =
  match a, b with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> false

let compare ~ok ~error (a : ('a, 'e) result) (b : ('a, 'e) result) =
  match a, b with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> if is_ok a then -1 else 1
