(* With no seed set, the draws are OCaml's. *)
let () =
  for _ = 1 to 70 do Printf.printf "%d " (Random.int 1000) done;
  for _ = 1 to 10 do Printf.printf "%b %d " (Random.bool ()) (Random.int 600_000_000) done;
  print_newline ()
