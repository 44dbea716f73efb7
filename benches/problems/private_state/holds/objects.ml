(* Thunks, caches, and objects as records of closures. *)
let thunk f =
  let saved = ref None in
  fun () -> match !saved with Some v -> v | None -> let v = f () in saved := Some v; v

let int_thunk f =
  let ready = ref false and value = ref 0 in
  fun () -> if !ready then !value else (let v = f () in value := v; ready := true; v)

let primed_cache (f : int -> int) =
  let key = ref 0 and value = ref (f 0) in
  fun x -> if x <> !key then (key := x; value := f x); !value

let memo_table (f : int -> int) =
  let table = ref [] in
  let rec find (x : int) = function [] -> None | (k, v) :: rest -> if k = x then Some v else find x rest in
  fun x -> match find x !table with Some v -> v | None -> let v = f x in table := (x, v) :: !table; v

type account = { deposit : int -> unit; withdraw : int -> unit; balance : unit -> int }

let account () =
  let n = ref 0 in
  { deposit = (fun x -> n := !n + x); withdraw = (fun x -> n := !n - x); balance = (fun () -> !n) }

let ledger () =
  let credit = ref 0 and debit = ref 0 in
  { deposit = (fun x -> credit := !credit + x);
    withdraw = (fun x -> debit := !debit + x);
    balance = (fun () -> !credit - !debit) }

let journal () =
  let entries = ref [] in
  let rec sum = function [] -> 0 | x :: rest -> x + sum rest in
  { deposit = (fun x -> entries := x :: !entries);
    withdraw = (fun x -> entries := -x :: !entries);
    balance = (fun () -> sum !entries) }

let batched () =
  let settled = ref 0 and pending = ref 0 in
  { deposit = (fun x -> pending := !pending + x);
    withdraw = (fun x -> pending := !pending - x);
    balance = (fun () -> settled := !settled + !pending; pending := 0; !settled) }

type 'a bag = { put : 'a -> unit; take : unit -> 'a option; size : unit -> int }

let pop items = match !items with [] -> None | x :: rest -> items := rest; Some x

let stack () =
  let items = ref [] in
  { put = (fun x -> items := x :: !items); take = (fun () -> pop items); size = (fun () -> List.length !items) }

let sized_stack () =
  let items = ref [] and n = ref 0 in
  { put = (fun x -> items := x :: !items; incr n);
    take = (fun () -> match !items with [] -> None | x :: rest -> items := rest; decr n; Some x);
    size = (fun () -> !n) }

let queue () =
  let items = ref [] in
  { put = (fun x -> items := !items @ [ x ]); take = (fun () -> pop items); size = (fun () -> List.length !items) }

let two_list_queue () =
  let front = ref [] and back = ref [] in
  { put = (fun x -> back := x :: !back);
    take = (fun () -> (match !front with [] -> front := List.rev !back; back := [] | _ -> ()); pop front);
    size = (fun () -> List.length !front + List.length !back) }

type span = { shift : int -> unit; grow : int -> unit; ends : unit -> int * int }
type bounds = { mutable low : int; mutable high : int }

let span_by_ends () =
  let b = { low = 0; high = 0 } in
  { shift = (fun d -> b.low <- b.low + d; b.high <- b.high + d);
    grow = (fun d -> b.high <- b.high + d);
    ends = (fun () -> (b.low, b.high)) }

let span_by_width () =
  let start = ref 0 and width = ref 0 in
  { shift = (fun d -> start := !start + d);
    grow = (fun d -> width := !width + d);
    ends = (fun () -> (!start, !start + !width)) }

let span_by_pair () =
  let r = ref (0, 0) in
  { shift = (fun d -> let a, b = !r in r := (a + d, b + d));
    grow = (fun d -> let a, b = !r in r := (a, b + d));
    ends = (fun () -> !r) }

let log_backwards () = let r = ref [] in ((fun x -> r := x :: !r), fun () -> List.rev !r)
let log_forwards () = let r = ref [] in ((fun x -> r := !r @ [ x ]), fun () -> !r)

[@@@prove
let thunk_of_pure (f [@pure]) = thunk f =~= f
let thunk_with_flag f = int_thunk f =~= thunk f
let lazy_of_pure (f [@pure]) = (let l = lazy (f ()) in fun () -> Lazy.force l) =~= f
let primed (f [@pure]) = primed_cache f =~= f
let table (f [@pure]) = memo_table f =~= f
let two_columns () = ledger () =~= account ()
let entries () = journal () =~= account ()
let batches () = batched () =~= account ()
let size_field () = sized_stack () =~= stack ()
let queues () = two_list_queue () =~= queue ()
let width () = span_by_width () =~= span_by_ends ()
let pair () = span_by_pair () =~= span_by_ends ()
let logs () = log_backwards () =~= log_forwards ()]
