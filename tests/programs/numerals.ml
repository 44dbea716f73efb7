(* Reading numbers, and arithmetic at the edges of each width. *)
let show print = function Some x -> print_string (print x ^ " ") | None -> print_string "none "
let each f texts = List.iter f texts; print_newline ()

let integers =
  [ ""; "-"; "+5"; "--5"; "_1"; "1__2_"; "0x"; "0x_1"; "0XfF"; "-0o17"; "0b102"; "0u12"; "1 "; "2147483647";
    "2147483648"; "-2147483648"; "0xffffffff"; "0x100000000"; "4611686018427387903"; "-4611686018427387904";
    "-4611686018427387905"; "0x7fffffffffffffff"; "0u9223372036854775807"; "9223372036854775808";
    "-9223372036854775808"; "-0xffffffffffffffff"; "0x10000000000000000" ]

let () =
  each (fun text -> show string_of_int (int_of_string_opt text)) integers;
  each (fun text -> show Int32.to_string (Int32.of_string_opt text)) integers;
  each (fun text -> show Int64.to_string (Int64.of_string_opt text)) integers;
  each
    (fun text -> show (Printf.sprintf "%h") (float_of_string_opt text))
    [ ""; "."; "1."; ".5"; "-1_0.2_5"; " 1"; "1 "; "1e"; "1E+3"; "1e400"; "1e-400"; "inf"; "-Infinity"; "NaN"; "+-1";
      "0x"; "0x.8"; "0x1p"; "-0X1.8P-1"; "0x1p1024"; "0x1p-1074"; "0x1p-1075"; "0x1.8p-1074"; "0x1.00000000000008p0";
      "0x1.000000000000080000000001p0"; "0x1.00000000000018p0"; "0x0p99999999999" ]

let () =
  each (fun n -> Printf.printf "%d " n)
    [ max_int + 1; min_int - 1; max_int * max_int; min_int / -1; min_int mod -1; -7 / 2; -7 mod 2; - min_int;
      -1 lsr 1; -1 lsr 0; 1 lsl 62; 1 lsl 63; min_int asr 63; Int64.to_int Int64.max_int; truncate (-4e18) ];
  each (fun n -> Printf.printf "%ld " n)
    Int32.[ div min_int (-1l); rem min_int (-1l); shift_right_logical (-1l) 1; of_int 0x180000000; of_float (-2.9);
            bits_of_float 0.1; unsigned_div (-1l) 3l; abs min_int ];
  each (fun n -> Printf.printf "%Ld " n)
    Int64.[ div min_int (-1L); mul max_int 3L; shift_left 1L 63; of_int32 (-1l); bits_of_float (-0.); unsigned_rem (-1L) 10L ];
  each (fun x -> print_string (string_of_float x ^ " "))
    [ fst (frexp 48.); float (snd (frexp 48.)); ldexp 3. (-2); fst (modf (-2.5)); Float.fma 2. 3. 1.; Float.succ 1e15;
      hypot 3. 4.; atan2 1. (-1.); Int32.float_of_bits 1l; 1e100; 123456789012345. ]
