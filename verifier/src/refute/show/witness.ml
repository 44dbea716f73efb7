#directory "+unix";;
#load "unix.cma";;
[@@@warning "-a"]
[@@@alert "-all"]

(* Runs the two sides, each in a process of its own, up to the event at which they part. An event is
   a call of a callback, or the end of a side or of a call that the code below makes. *)
module Witness = struct
  (* The code under test may have redefined these. *)
  module Basics = struct
    module Option = Option
    module Bytes = Bytes
    module Array = Array
    external ref : 'a -> 'a ref = "%makemutable"
    let ( ! ), ( := ), ( <= ), incr, ignore, raise = (( ! ), ( := ), ( <= ), incr, ignore, raise)
  end

  let assume condition = if not condition then failwith "an assumption is false"

  (* Printing values. A mutable value is printed once, and named, so that sharing shows. *)

  let names = ref []
  let known = ref []
  let unfold = ref false

  let mutable_value value contents =
    match List.assq_opt (Obj.repr value) !names with
    | _ when !unfold -> unfold := false; contents ()
    | Some name -> name
    | None ->
      let name = Printf.sprintf "new%d" (List.length !names - List.length !known + 1) in
      names := (Obj.repr value, name) :: !names;
      Printf.sprintf "(%s as %s)" (contents ()) name

  let know name value show =
    names := (Obj.repr value, name) :: !names;
    known := (fun () -> unfold := true; name ^ " = " ^ show value) :: !known

  let texts parts = List.map (fun part -> part ()) parts
  let int = string_of_int
  let char = Printf.sprintf "%C"
  let float x = if x <> x then "nan" else Printf.sprintf "%.17g" x
  let int32 = Printf.sprintf "%ldl"
  let int64 = Printf.sprintf "%LdL"
  let string = Printf.sprintf "%S"
  let unit () = "()"
  let bool = string_of_bool
  let closure _ = "<fun>"
  let abstract _ = "<abstr>"
  let list show items = "[" ^ String.concat "; " (List.map show items) ^ "]"
  let bytes data = mutable_value data (fun () -> "Bytes.of_string " ^ string (Bytes.to_string data))
  let reference show cell = mutable_value cell (fun () -> "ref (" ^ show !cell ^ ")")

  let array show items =
    let contents () = "[|" ^ String.concat "; " (List.map show (Array.to_list items)) ^ "|]" in
    if Array.length items = 0 then "[||]" else mutable_value items contents

  let construct name = function
    | [] -> name
    | parts -> String.trim (name ^ " (" ^ String.concat ", " (texts parts) ^ ")")

  let record name labels parts =
    let fields = List.map2 (fun label text -> label ^ " = " ^ text) labels (texts parts) in
    String.trim (name ^ " { " ^ String.concat "; " fields ^ " }")

  let tagged value = Printf.sprintf "<variant with hash %d>" (Hashtbl.hash_param 256 256 value)

  let exn = function
    | Assert_failure _ -> "Assert_failure _"
    | Match_failure _ -> "Match_failure _"
    | other -> Printexc.to_string other

  (* Events *)

  let events_left = ref 0
  let report = ref stdout

  let stop text =
    output_string !report text;
    flush_all ();
    Unix._exit 0

  let event describe =
    decr events_left;
    if !events_left = 0 then begin
      ignore (Unix.alarm 0);
      let action = describe () in
      let state = texts (List.rev !known) in
      stop (if state = [] then action else action ^ ", with " ^ String.concat " and " state)
    end

  let called name args = event (fun () -> String.concat " " ("calls" :: name :: args ()))

  let watch show show_exn run =
    match run () with
    | value -> event (fun () -> "returns " ^ show value); Ok value
    | exception failure -> event (fun () -> "raises " ^ show_exn failure); Error failure

  (* Running a side *)

  let patience = 1

  let take file =
    let channel = open_in_bin file in
    let text = really_input_string channel (min (in_channel_length channel) 1_000_000) in
    close_in channel;
    Sys.remove file;
    text

  let run_in_child ending output errors run =
    report := open_out_bin ending;
    Unix.dup2 (Unix.openfile output [ Unix.O_WRONLY ] 0) Unix.stdout;
    Unix.dup2 (Unix.openfile errors [ Unix.O_WRONLY ] 0) Unix.stderr;
    Sys.set_signal Sys.sigalrm (Sys.Signal_handle (fun _ -> stop "is still running"));
    ignore (Unix.alarm patience);
    (* A comparison that goes round a cycle never gets to a signal handler. *)
    ignore (Unix.setitimer Unix.ITIMER_VIRTUAL { Unix.it_interval = 0.; it_value = 3. });
    run ();
    stop "ends"

  let outcome run =
    let file () = Filename.temp_file "witness" "" in
    let ending = file () and output = file () and errors = file () in
    flush_all ();
    match Unix.fork () with
    | 0 -> run_in_child ending output errors run
    | child ->
      let _, status = Unix.waitpid [] child in
      let action =
        match take ending, status with
        | "", Unix.WEXITED code -> Printf.sprintf "exits with status %d" code
        | "", _ -> "is still running"
        | text, _ -> text
      in
      let printed where = function "" -> "" | text -> Printf.sprintf "prints %S%s, then " text where in
      printed "" (take output) ^ printed " on standard error" (take errors) ^ action

  let compare left right caller =
    let left = outcome (fun () -> caller left) in
    let right = outcome (fun () -> caller right) in
    let shorten text =
      let length = String.length text in
      if length <= 2000 then text else String.sub text 0 1500 ^ " ... " ^ String.sub text (length - 400) 400
    in
    Printf.printf "left:  %s\nright: %s\n" (shorten left) (shorten right);
    print_endline (if left = right then "The sides agree." else "The sides differ.");
    exit (if left = right then 0 else 1)
end
