(* Goals whose tests or proofs would take any amount of memory, were they allowed to. *)
let rec deep n : int = 1 + deep (n + 1)
let rec grow xs : int = grow (xs @ (0 :: xs))
let rec widen s : int = widen (s ^ s ^ "x")
let rec hoard kept : int = hoard (Array.make 100_000 0 :: kept)
let rec chatter s : int = print_string s; chatter (s ^ "x")
let rec fork n : int = fork (n + 1) + fork (n * 2)
let twice f x = f (f x)

[@@@prove
let deep_stack n = deep n === 0
let long_list xs = grow xs === 0
let long_string s = widen s === 0
let many_arrays () = hoard [] === 0
let much_output s = chatter s === 0
let wide_proof n = fork n === 0
let large_array n = Array.fold_left ( + ) 0 (Array.make (n * 1_000_003) 0) =~= 0
let large_string n = (String.make (abs n * 1_000_003) 'a' = "b") === false
let long_unfolding r = twice twice twice twice twice (fun () -> r := !r * !r + 1) () === (r := 0)]
