type 'a t = 'a option = None | Some of 'a

let none = None
let some x = Some x
let is_some option = match option with Some _ -> true | None -> false
let is_none option = match option with Some _ -> false | None -> true
let value option ~default = match option with Some x -> x | None -> default
let get option = match option with Some x -> x | None -> invalid_arg "option is None"
let bind option f = match option with Some x -> f x | None -> None
let join option = match option with Some inner -> inner | None -> None
let map f option = match option with Some x -> Some (f x) | None -> None
let fold ~none ~some option = match option with Some x -> some x | None -> none
let iter f option = match option with Some x -> f x | None -> ()
let to_result ~none option = match option with Some x -> Ok x | None -> Error none
let to_list option = match option with Some x -> [ x ] | None -> []
let to_seq option = match option with Some x -> Seq.return x | None -> Seq.empty

let equal same (a : 'a option) (b : 'a option) =
  match a, b with Some x, Some y -> same x y | _ -> is_none a && is_none b

let compare order (a : 'a option) (b : 'a option) =
  match a, b with Some x, Some y -> order x y | _ -> Stdlib.compare (is_some a) (is_some b)
