(* Structural comparison on nan, functions, sharing, arrays and tags; physical equality where it is defined. *)
type account = { owner : string; mutable balance : int }
type slot = Slot of { mutable held : int }
exception Empty
exception Full of int

let say run = print_string (try run () ^ " " with Invalid_argument message -> "(" ^ message ^ ") ")
let bool run = say (fun () -> string_of_bool (run ()))
let order a b = say (fun () -> string_of_int (compare a b)); bool (fun () -> a = b); bool (fun () -> a < b); print_newline ()

let () =
  order (nan, 1) (nan, 2);
  order [| 9 |] [| 1; 2 |];
  order [||] [||];
  order [| nan |] [| 0. |];
  order `Zebra `Apple;
  order (`Tag 1) `Other;
  order (`Left 2) (`Right 1);
  order (Bytes.of_string "b") (Bytes.unsafe_of_string (Bytes.unsafe_to_string (Bytes.of_string "ab")));
  order (-1l, 1L) (-1l, Int64.min_int);
  order (1, succ) (2, succ);
  order [ (fun x -> x + 1) ] [ (fun x -> x + 2) ];
  let cell = ref succ in
  order cell cell;
  List.iter (fun (a, b) -> bool (fun () -> a = b)) [ (Empty, Empty); (Empty, Exit); (Full 1, Full 1); (Full 1, Full 2) ]

let () =
  let account = { owner = "a"; balance = 0 } and slot = Slot { held = 0 } in
  bool (fun () -> account == account);
  bool (fun () -> account == { account with owner = "a" });
  bool (fun () -> match slot with Slot inner -> Slot inner == slot);
  bool (fun () -> slot == Slot { held = 0 });
  bool (fun () -> Array.make 0 1 == [||]);
  bool (fun () -> Array.make 1 1 == Array.make 1 1);
  let fresh () = let exception Local in Local in
  let one = fresh () in
  bool (fun () -> one = one);
  bool (fun () -> one = fresh ());
  print_newline ()
