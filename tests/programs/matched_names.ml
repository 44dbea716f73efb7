(* A name that `match` binds may be used at two types. *)
let both = match (fun x -> x) with id -> (id 1, id "a")
let () = Printf.printf "%d %s\n" (fst both) (snd both)

let lengths n =
  match n, [], Some List.rev with
  | 0, empty, _ -> List.length (1 :: empty) + List.length ("a" :: "b" :: empty)
  | n, _, Some flip -> List.hd (flip [1; n]) + String.length (List.hd (flip ["a"; "bc"]))
  | _, _, None -> -1
let () = Printf.printf "%d %d\n" (lengths 0) (lengths 5)

let nothing = None
let shadowed x = match nothing, x with Some _, _ -> 0 | None, nothing -> nothing + 1
let partial () = match nothing with Some x -> x
let tagged t = match t, [] with `A, e -> List.length (1 :: e) | `B n, e -> n + List.length ('c' :: e)
let () =
  Printf.printf "%d %d %d\n" (shadowed 2) (try partial () with Match_failure _ -> 7) (tagged `A + tagged (`B 3))

(* What one pattern says of the subject's type leaves the rest of it polymorphic. *)
let narrowed =
  match [], `Some [] with
  | [ 1 ], _ -> 0
  | ints, `Some e -> List.length (2 :: ints) + List.length (1 :: e) + List.length ("a" :: e)
let () = Printf.printf "%d\n" narrowed
