(* Each conversion with each flag, width and precision, on ordinary and extreme numbers. *)
let line format values =
  print_string (string_of_format format ^ ":");
  List.iter (fun x -> print_string (" [" ^ Printf.sprintf format x ^ "]")) values;
  print_newline ()

let () =
  List.iter
    (fun format -> line format [ 0; 7; -7; 1234567; max_int; min_int ])
    [ "%d"; "%i"; "%u"; "%x"; "%X"; "%o"; "%6d"; "%-6d"; "%06d"; "%+d"; "% d"; "%+06d"; "%.4d"; "%8.4d"; "%.0d";
      "%#d"; "%#12d"; "%#012d"; "%#u"; "%#x"; "%#X"; "%#o"; "%#08x"; "%-#8x"; "%#.4o"; "%#.4x"; "%-+6d"; "%08.3d" ]

let () =
  List.iter (fun format -> line format [ 0l; -1l; Int32.min_int ]) [ "%ld"; "%lu"; "%lx"; "%#lo"; "%+12li" ];
  List.iter (fun format -> line format [ 0L; -1L; Int64.min_int ]) [ "%Ld"; "%Lu"; "%LX"; "%#Lx"; "%#Ld" ]

let () =
  let floats = [ 0.; -0.; 1.; -2.5; 0.1; 999999.5; 1e-5; 1e22; 5e-324; infinity; neg_infinity; nan ] in
  List.iter
    (fun format -> line format floats)
    [ "%f"; "%.0f"; "%10.2f"; "%-10.2f"; "%010.2f"; "%+f"; "% f"; "%e"; "%E"; "%.0e"; "%012.1e"; "%g"; "%G"; "%.0g";
      "%.17g"; "%F"; "%12F"; "%012F"; "%+F"; "%.3F"; "%#F"; "%h"; "%H"; "%.0h"; "%.2h"; "%.15h"; "%+h"; "%012h" ]

let () =
  List.iter (fun format -> line format [ ""; "abc"; "a\"\n\200" ]) [ "%s"; "%5s"; "%-5s"; "%S"; "%9S" ];
  List.iter (fun format -> line format [ 'a'; '\''; '"'; '\t'; '\127' ]) [ "%c"; "%C" ];
  List.iter (fun format -> line format [ true; false ]) [ "%b"; "%B"; "%7B"; "%-7B" ];
  Printf.printf "[%*d] [%-*d] [%*d] [%.*f] [%*.*f] [%*s]\n" 4 1 4 2 (-4) 3 2 0.5 7 1 0.25 (-3) "s";
  Printf.printf ("%d" ^^ "%%%@%,@[%s@]@.\n") 1 "boxed"
