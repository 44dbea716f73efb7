(* With one kind of choice, it does not matter when a choice is made. *)
[@@@prove
let choice_past_a_call (f : unit -> unit) = (let b = Nondet.choose () in f (); b) === (f (); Nondet.choose ())

let draw_past_calls (f : unit -> int) r =
  (let x = f () in r := x; (x, f (), Random.int 6))
  === (let x = f () in r := x; let y = Random.int 6 in (x, f (), y))

let toss_on_one_path (f : unit -> bool) =
  (f () && Random.bool ()) === (let b = Random.bool () in f () && b)

let draws_commute n m =
  assume (0 < n && n < 1000 && 0 < m && m < 1000);
  (let x = Random.int n in let y = Random.int m in (x, y))
  === (let y = Random.int m in let x = Random.int n in (x, y))]
