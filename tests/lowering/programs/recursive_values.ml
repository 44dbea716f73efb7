(* Values that [let rec] defines, and groups that are not all recursive. *)
let say n = print_int n; print_newline ()

type stream = Next of int * (unit -> stream)
type parser = { run : int -> int; name : string }

let rec take (Next (x, rest)) n = if n = 0 then 0 else x + take (rest ()) (n - 1)
let rec ones = Next (1, fun () -> twos) and twos = Next (2, fun () -> ones)
let () = say (take ones 5)

let rec counted = let calls = ref 0 in fun n -> incr calls; if n = 0 then !calls else counted (n - 1)
let () = say (counted 3); say (counted 0)

let rec outer = { run = step; name = "outer" } and step n = if n = 0 then String.length outer.name else outer.run (n - 1)
let () = say (step 4)

let () =
  let rec holder = [inner] and inner = lazy (List.length holder + base) and base = 40 in
  say (Lazy.force (List.hd holder))

let () =
  let rec fib = let seen = Hashtbl.create 8 in fun n ->
    if n < 2 then n else
      try Hashtbl.find seen n with Not_found -> let r = fib (n - 1) + fib (n - 2) in Hashtbl.add seen n r; r
  in
  say (fib 60)

let () =
  let rec even n = n = 0 || odd (down n) and odd n = n <> 0 && even (down n) and down n = n - 1 in
  let module S = Set.Make (Int) in
  say (S.cardinal (S.filter even (S.of_list [1; 2; 3; 4])))

(* Cycles that pass through cells. *)
type node = { id : int; mutable next : node; mutable prev : node option }
type 'a ring = Nil | Cons of 'a * 'a ring ref

let single id = let rec self = { id; next = self; prev = Some self } in self
let rec a = { id = 1; next = b; prev = None } and b = { id = 2; next = { id = 3; next = a; prev = Some b }; prev = Some a }
let () = say (single 4).next.next.id; say (100 * a.next.id + 10 * a.next.next.id + a.next.next.next.id)
let () = say (Bool.to_int (a.next.next.next == a))

let pair x y = let rec first = Cons (x, ref second) and second = Cons (y, ref first) in first
let rec nth ring n = match ring with Nil -> 0 | Cons (x, rest) -> if n = 0 then x else nth !rest (n - 1)
let () = say (nth (pair 5 6) 7)

type 'a tagged = Tagged of 'a list * (unit -> 'a tagged)
let () =
  let rec empty = Tagged ([], fun () -> empty) in
  let push x (Tagged (l, again)) = let (Tagged (m, _)) = again () in List.length ((x :: l) @ m) in
  say (push 1 empty + push "a" empty)

(* What is not plainly a function or a block is evaluated first. *)
let loud tag v = print_string tag; v
let rec ping = (print_string "a"; fun n -> if n = 0 then offset else pong (n - 1))
and pong = (print_string "b"; fun n -> ping n + !tally)
and offset = loud "c" 1
and tally = ref (loud "d" 10)
let () = say (ping 2)
