(* Aliases, cycles, and top-level state. *)
type 'a chain = End | Link of 'a * 'a chain ref
type ring = { id : int; mutable next : ring }
type node = Empty | Cell of { mutable held : int; mutable after : node }
type account = { name : string; mutable balance : int }

let rec walk cell = match !cell with End -> () | Link (_, next) -> walk next
let transfer source target amount = let left = source.balance - amount and got = target.balance + amount in
  source.balance <- left; target.balance <- got
let bump n = match n with Cell c -> c.held <- c.held + 1 | Empty -> ()
let held n = match n with Cell c -> c.held | Empty -> 0

let counter = ref 0
let table = Array.make 3 0
let savings = { name = "savings"; balance = 0 }
let hook = ref (fun () -> ())
let fresh = let last = ref 0 in fun () -> incr last; !last
let log, entries = let all = ref [] in ((fun (x : int) -> all := x :: !all), fun () -> !all)
let scale = ref 1
let () = scale := 5
let factor = !scale

[@@@prove
let any_type_is_apart r (n : int ref) v = (n := 1; r := v; !n) === (n := 1; r := v; 1)
let any_type_is_no_flag r (flag : bool ref) v = (flag := true; r := v; !flag) === (flag := true; r := v; true)
let nested_cells (a : int ref ref) b = (!a := 1; b := 2; !(!a)) === (!a := 1; b := 2; 1)
let cells_in_a_list (cells : int ref list) = (List.iter incr cells; List.map ( ! ) cells) === (let old = List.map ( ! ) cells in List.iter incr cells; List.map succ old)
let rows_are_apart m = assume (Array.length m > 1 && Array.length m.(0) > 0 && Array.length m.(1) > 0); (m.(0).(0) <- 1; m.(1).(0) <- 2; m.(0).(0)) === (m.(0).(0) <- 1; m.(1).(0) <- 2; 1)
let chains_end cell = walk cell === ()
let rings_are_long r = (r.next.next == r && r.next != r) === false
let inline_records a b = (bump a; held b) === (let v = held b in bump a; v)
let money_is_kept a b = (transfer a b 5; a.balance + b.balance) === (let sum = a.balance + b.balance in transfer a b 5; sum)
let bytes_are_apart a b = assume (Bytes.length a > 0); (Bytes.set a 0 'x'; Bytes.to_string b) === (let s = Bytes.to_string b in Bytes.set a 0 'x'; s)
let copy_is_alias (a : int array) = Array.copy a =~= a
let prefix_cell_is_seen () = let r = ref 0 in (r := 1) =~= ()
let prefix_closure_is_seen () = let peek, poke = let r = ref 0 in ((fun () -> !r), fun () -> incr r) in poke () =~= ()
let counter_starts_at_zero () = !counter === 0
let counter_is_no_parameter r = (counter := 0; incr r; !counter) === (counter := 0; incr r; 0)
let table_is_blank () = table.(2) === 0
let savings_are_apart a = (savings.balance <- 0; a.balance <- 1; savings.balance) === (savings.balance <- 0; a.balance <- 1; 0)
let hook_does_nothing () = !hook () === ()
let callback_spares_counter f = (counter := 1; f (); !counter) === (counter := 1; f (); 1)
let first_is_one () = fresh () =~= (ignore (fresh ()); 1)
let logging_is_unseen x = log x =~= ()
let effects_come_first () = factor === 1
let garbage () = ignore (ref 0) === ()
let allocation_order () = (let a = ref 1 in let b = ref 2 in (a, b)) === (let b = ref 2 in let a = ref 1 in (a, b))
let callback_allocates (f : unit -> unit) = (let r = ref 0 in f (); r) === (f (); ref 0)]
