(* When a default runs, and what a call that leaves out a label evaluates. *)
let t tag v = print_string tag; v
let say n = print_string " "; print_int n; print_newline ()
let stages f = print_string "0"; let g = f 1 in print_string "1"; say (g 2 + g 3)

type box = Box of int
type cell = { mutable v : int }

let plain ?(d = t "d" 10) x y = d + x + y
let annotated ?(d = t "d" 10) (x : int) y = d + x + y
let ignored ?(d = t "d" 10) _ y = d + y
let aliased ?(d = t "d" 10) (_ as x) y = d + x + y
let cases ?(d = t "d" 10) = function 0 -> fun y -> y | x -> fun y -> d + x + y
let () = List.iter stages [plain ?d:None; annotated ?d:None; ignored ?d:None; aliased ?d:None; cases ?d:None]

let boxed ?d:(Box d = t "d" (Box 10)) x y = d + x + y
let paired ?d:((a, b) = t "d" (10, 20)) x y = a + b + x + y
let read ?d:({ v } = t "d" { v = 10 }) x y = v + x + y
let () = stages (t "a" (boxed ?d:None)); stages (t "b" (paired ?d:None)); stages (t "c" (read ?d:None))

let gaps ?(o = 0) ~a ~b ~c ~d () = o + a + b + c + d
let () = let g = gaps ~o:(t "o" 1) ~c:(t "c" 2) ~d:(t "d" 3) in print_string "|"; say (g ~a:1 ~b:1 () + g ~a:2 ~b:2 ())
let () = let g = gaps ~d:(t "d" 3) ~a:(t "a" 1) ~o:(t "o" 1) in print_string "|"; say (g ~b:1 ~c:1 () + g ~b:2 ~c:2 ())

let staged ~a = print_string "A"; fun ~b -> print_string "B"; fun ~c -> print_string "C"; fun ~d -> a + b + c + d
let () =
  let g = (t "f" staged) ~d:(t "d" 1) ~b:(t "b" 2) in
  print_string "|";
  let h = g ~a:3 in
  print_string "|";
  say (h ~c:4)

(* The left side of a pipe runs first, whatever the right side is. *)
let () = say (t "x" 1 |> let y = t "f" 2 in fun x -> x + y)
let () = say ((t "x" 1 |> match t "f" 2 with y -> fun x z -> x + y + z) (t "z" 3))

(* A function written with no parameter runs nothing early and nothing twice. *)
let digits = let rec go acc = function 0 -> acc | n -> go (acc + 1) (n / 10) in go 0
let early = staged ~a:1
let () = say (digits 1234 + early ~b:1 ~c:1 ~d:1 + early ~b:2 ~c:2 ~d:2)
