(* For [compare] a closure equals itself, while comparing two raises. A hash sees where its code is. *)
[@@@prove
let one_closure n = (let f x = x + n in compare f f) === compare (fun x -> x + n) (fun x -> x + n)
let in_a_list n = (let f x = x + n in List.mem f [ f ]) === List.mem (fun x -> x + n) [ (fun x -> x + n) ]

let under_a_tag n =
  (let f x = x + n in compare (`A f) (`A f)) === compare (`A (fun x -> x + n)) (`A (fun x -> x + n))

let hashed () = Hashtbl.hash (fun x -> x + 1) === Hashtbl.hash (fun x -> x + 1)]
