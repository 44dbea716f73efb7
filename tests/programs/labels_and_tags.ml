let say n = Printf.printf "%d\n" n
type e = [ `Num of int | `Add of e * e | `Neg of e ]
let rec ev = function `Num n -> n | `Add (a, b) -> ev a + ev b | `Neg a -> - (ev a)
let () = say (ev (`Add (`Num 1, `Neg (`Num 4)))); say (ev (`Num 2 : e))
type 'a l = [ `Nil | `Cons of 'a * 'a l ]
let rec len : 'a l -> int = function `Nil -> 0 | `Cons (_, r) -> 1 + len r
let rec mk n = if n = 0 then `Nil else `Cons (n, mk (n - 1))
let () = say (len (mk 3))
type a = [ `A | `B of int ] type b = [ a | `C ]
let up (l : a list) = (l :> b list)
let f = function #a as x -> (match x with `A -> 0 | `B n -> n) | `C -> 9
let () = List.iter (fun x -> say (f x)) (`C :: up [`A; `B 2])
let div a b = if b = 0 then Error `Zero else Ok (a / b)
let parse s = match int_of_string_opt s with Some n -> Ok n | None -> Error (`Bad s)
let ( let* ) = Result.bind
let go s = let* n = parse s in let* d = div 10 n in Ok d
let () = List.iter (fun s -> match go s with Ok n -> say n | Error `Zero -> say 0 | Error (`Bad s) -> print_endline s) ["2"; "0"; "x"]
let log ?(level = `Info) fmt = Printf.ksprintf (fun s -> print_endline ((match level with `Info -> "I" | `Warn -> "W") ^ s)) fmt
let () = log "%d %s" 1 "a"; log ~level:`Warn "%*d|%.*f|%Ld|%lx" 3 1 2 1.234 5L 255l
let fmt : (int -> string, unit, string) format = "<%d>"
let () = print_endline (Printf.sprintf fmt 3); Printf.printf (if true then "a%d\n" else "b%d\n") 1; Printf.printf ("%d" ^^ "%s\n") 1 "x"
let rec loop ?(acc = 0) ~step n = if n = 0 then acc else loop (n - 1) ~step ~acc:(acc + step)
let () = say (loop ~step:2 3); say (ListLabels.fold_left ~f:( + ) ~init:0 [1;2]); [1] |> ListLabels.iter ~f:say
let apply f = f ~a:1 ~b:2
let () = say (apply (fun ~a ~b -> a - b))
let sub ~x ~y = x - y
let () = say (sub 5 3)
exception N of int
let g x = match x () with Some n | exception N n -> n | None -> 0
let () = say (g (fun () -> raise (N 3)) + g (fun () -> Some 1))
let ( .%() ) t k = Hashtbl.find t k
let () = let t = Hashtbl.create 1 in Hashtbl.add t 1 2; say t.%(1)
let () = try assert (1 = 2) with Assert_failure _ -> say 1
