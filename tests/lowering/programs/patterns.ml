(* Alternatives, guards, ranges, aliases and the moment at which a binding is matched. *)
let t tag v = print_string tag; v
let say n = print_string " "; print_int n; print_newline ()

let class_of = function
  | 'a' | 'e' -> 0
  | 'a' .. 'm' as c when t "g" (c > 'c') -> 1
  | 'c' -> 2
  | 'b' .. 'z' | '0' .. '9' -> 3
  | _ -> 4
let () = String.iter (fun c -> say (class_of c)) "abcdenz5 "

let sign = function 0. -> 0 | 1.5 | -1.5 -> 1 | _ -> 2
let () = List.iter (fun x -> say (sign x)) [-0.; 1.5; -1.5; nan]

let once = function (x, _ | _, x) when t "g" (x > 0) -> x | _ -> -1 [@@warning "-12"]
let () = say (once (0, 5)); say (once (5, 0))

let map_ok f = function Ok x -> Ok (f x) | Error _ as e -> e
let keep = function (None | Some (Error _)) as r -> r | Some (Ok n) -> Some (Ok (string_of_int n))
let () = say (match map_ok string_of_int (Error 3) with Error n -> n | Ok s -> String.length s)
let () = say (match keep (Some (Error 4)) with Some (Error n) -> n | _ -> 0)

let () = let[@warning "-8"] a, Some b = t "a" 1, t "b" (Some 2) in say (a + b)
let () = try let[@warning "-8"] a, Some b = t "a" 1, t "b" None in say (a + b) with Match_failure _ -> say 0
let () = match List.(t "a" 1, t "b" 2) with a, b -> say (a - b)

let first, second = (fun x -> x), fun x -> [x]
let () = let f, g = t "p" ([], None) in say (List.length (first 1 :: f) + List.length (second "a" @ f) + compare g (Some 1))

type poly = { id : 'a. 'a -> 'a; n : int }
let use { id; n } = id n + String.length (id "ab")
let () = let p = { id = (fun x -> x); n = 1 } in say (use { p with n = 5 })

type pair = { mutable l : int; mutable r : int }
let count = ref 0
let classify = function { l = 0; _ } when (incr count; false) -> 0 | { l; r } when List.mem l [1; 2] -> r | { r; _ } -> -r
let () = say (classify { l = 0; r = 7 }); say (classify { l = 1; r = 7 }); say !count

let local (type a) (x : a) = let exception Found of a in try raise (Found x) with Found y -> y
let () = say (local 3 + String.length (local "ab"))
let () = say (compare true false + compare 'a' 'b' + Bool.to_int ("a" < "b" && [1] <> [] && not (None = Some succ)))
