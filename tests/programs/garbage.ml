(* Cells that are still reachable, by any route, survive while many others are made and dropped. *)
type ring = { value : int; mutable next : ring option }

let churn () = for i = 1 to 20_000 do ignore (Sys.opaque_identity (ref i, Array.make 2 i)) done
let global = ref [ ref 1 ]
let counter () = let count = ref 1 in fun () -> incr count; !count
exception Carrying of int ref

let rec in_frames depth =
  let own = ref depth in
  if depth = 0 then (churn (); 0) else let below = in_frames (depth - 1) in below + !own

let () =
  let next = counter () and add = (fun cell n -> !cell + n) (ref 3) in
  let table = Array.init 3 (fun i -> Bytes.make i 'b') in
  let ring = { value = 4; next = None } in
  ring.next <- Some { value = 5; next = Some ring };
  let caught = try raise (Carrying (ref 6)) with Carrying cell -> churn (); !cell in
  let stacked = in_frames 100 in
  churn ();
  Printf.printf "%d %d %d %s %d %d %d\n" !(List.hd !global) (next ()) (add 0) (Bytes.to_string table.(2))
    (Option.get ring.next).value caught stacked
