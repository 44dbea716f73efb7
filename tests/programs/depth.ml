(* Tail calls take no stack, endless recursion overflows it, and deep values are built, compared and freed. *)
let rec down n = if n = 0 then "landed" else across (fun m -> down m) n
and across next n = match n with 0 -> next 0 | _ -> (try next with Exit -> next) (n - 1)

let rec endless n = 1 + endless (n + 1)
let rec sum n = if n = 0 then 0 else n + sum (n - 1)

type spine = End | Left of spine * int

let rec spine n below = if n = 0 then below else spine (n - 1) (Left (below, n))
let rec nest n f = if n = 0 then f else nest (n - 1) (fun x -> f (x + 1))

let () =
  print_endline (down 300_000);
  print_endline (try string_of_int (endless 0) with Stack_overflow -> "overflow");
  Printf.printf "%d\n" (sum 100_000);
  Printf.printf "%b\n" (spine 200_000 End = spine 200_000 End);
  Printf.printf "%d\n" (nest 200_000 Fun.id 0);
  Printf.printf "%d\n" (List.length (List.init 400_000 Fun.id))
