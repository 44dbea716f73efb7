(* Partial application, over-application and closures of one `let rec`, in and out of tail position. *)
let say n = print_int n; print_char ' '
let four a b c d = (1000 * a) + (100 * b) + (10 * c) + d
let staged a = say a; fun b c -> say b; fun d -> four a b c d
let apply1 f a = f a
let apply3 f a b c = f a b c
let apply4 f a b c d = 0 + f a b c d

let () =
  say (apply3 (apply1 four 1) 2 3 4);
  say (apply1 (apply1 (apply1 (apply1 four 1) 2) 3) 4);
  say (apply4 staged 5 6 7 8);
  say (apply3 staged 5 6 7 8);
  say (apply3 (staged 1) 2 3 4);
  say (apply4 apply1 (four 9) 8 7 6);
  say (try apply4 (fun a -> if a = 1 then raise Exit else apply3 four a 0 0 |> fun g _ _ -> g) 1 2 3 4 with Exit -> -1)

let parity base =
  let rec even n = if n = base then true else odd (n - 1)
  and odd n = n <> base && List.for_all (fun m -> apply1 even m) [ n - 1 ] in
  (even, odd)

let () =
  let even, odd = parity 3 in
  Printf.printf "%b %b %b\n" (even 13) (odd 13) (odd 4);
  let saved = ref [] in
  for i = max_int - 1 to max_int do saved := (fun () -> i - max_int) :: !saved done;
  for i = min_int + 1 downto min_int do saved := (fun () -> i - min_int) :: !saved done;
  List.iter (fun f -> say (f ())) !saved;
  print_newline ()
