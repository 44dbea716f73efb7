(* Matches whose decision tree would be exponential: their cases are tried in turn. *)
[@@@warning "-a"]
type t = A of int | B of int | C

let choices = function
  | (A a | B a), (A b | B b), (A c | B c), (A d | B d), (A e | B e), (A f | B f),
    (A g | B g), (A h | B h), (A i | B i), (A j | B j), (A k | B k), (A l | B l)
    when print_string "g"; a < l -> a + b + c + d + e + f + g + h + i + j + k + l
  | (C | A 0), _, _, _, _, _, _, _, _, _, _, (A n | B n) -> -n
  | _ -> 0

let try_with first last =
  print_int (choices (first, B 1, A 2, B 3, A 4, B 5, A 6, B 7, A 8, B 9, A 10, last));
  print_newline ()

let () = List.iter (fun first -> List.iter (try_with first) [A 0; B 11; C]) [A 0; B 20; C]
