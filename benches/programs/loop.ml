(* Steps of the Collatz sequence, in nested loops on references. *)
let () =
  let total = ref 0 in
  for start = 1 to 200_000 do
    let n = ref start in
    while !n <> 1 do
      n := if !n mod 2 = 0 then !n / 2 else (3 * !n) + 1;
      incr total
    done
  done;
  print_int !total
