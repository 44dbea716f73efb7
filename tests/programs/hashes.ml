(* Hashtbl.hash follows OCaml's layout of each kind of value. *)
type shape = Dot | Line of int | Blank | Box of int * int | Cell of { mutable size : int; name : string }
type point = { x : float; mutable y : float }
type node = { label : int; mutable next : node option }

let hash v = Printf.printf "%d " (Hashtbl.hash v)

let () =
  List.iter hash [ 0; -1; 1 lsl 31; max_int; min_int ];
  List.iter hash [ ""; "a"; "abcd"; "abcdefg\200" ];
  List.iter hash [ 0.; -0.; 1.5; nan; infinity ];
  List.iter hash [ Dot; Line 1; Blank; Box (1, 2); Cell { size = 3; name = "c" } ];
  List.iter hash [ `Plain; `A_long_name_that_overflows; `With 1 ];
  hash 'a'; hash (-5l); hash (-5000000000L); hash (Bytes.of_string "a"); hash (ref 1);
  hash { x = 1.; y = 2. }; hash [| 1.; 2. |]; hash [||]; hash (1., 2.); hash [| [ 1 ]; [] |];
  hash (List.init 30 Fun.id); hash (Array.make 300 [ [ 1 ] ]);
  let rec_node = { label = 1; next = None } in
  rec_node.next <- Some rec_node;
  hash rec_node;
  List.iter (fun (a, b) -> Printf.printf "%d " (Hashtbl.seeded_hash_param a b 9 [ 1; 2; 3 ])) [ (0, 9); (2, 9); (9, 2); (9, 0) ];
  print_newline ()
