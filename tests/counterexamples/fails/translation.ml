(* Each would be proved if the kernel took one construct of the IR slightly amiss. *)
type poly = { id : 'a. 'a -> 'a }
type counter = { mutable count : int; step : int }
exception Carry of int
exception Alias = Carry

let first = ref 0
let second = first
let pair = (ref 0, ref 0)
let start = incr first; !first
let table = [| 1; 2 |]
let fresh () = let exception Local in (Local, function Local -> true | _ -> false)
let three a b c = print_int a; b + c
let staged a = print_int a; fun b c -> b + c

[@@@prove
let last_index r = (for i = max_int - 1 to max_int do r := i done) === (r := max_int - 1)
let least_index r = (for i = min_int + 1 downto min_int do r := i done) === (r := min_int + 1)
let empty_range r n = (for _ = n to n do incr r done) === ()
let bound_read_once r = (r := 2; for _ = 1 to !r do decr r done) === (r := 1)
let condition_runs_last r = (r := 0; while incr r; !r < 3 do () done) === (r := 2)
let value_case_is_unguarded () = (match 0 with _ -> raise Exit | exception Exit -> 1) === 1
let handler_is_unguarded () = (try raise Exit with Exit -> raise Not_found | Not_found -> 1) === 1
let rebinding n = (try raise (Alias n) with Carry _ -> 0 | _ -> 1) === 1
let two_declarations () = (let e, _ = fresh () and _, is_own = fresh () in is_own e) =~= true
let tag_with_payload n = (match `A n with `A m -> m | `B -> 0) === 0
let two_tags b = (match if b then `A else `B with `A -> 0 | `B -> 1) === 0
let polymorphic_field (x : int) = (let p = { id = (fun v -> v) } in (p.id x, p.id true)) === (0, true)
let polymorphic_let x = (let twice v = (v, v) in (twice x, twice 1)) === ((0, 0), (1, 1))
let mutual n = (let rec even k = k <= 0 || odd (k - 1) and odd k = k > 0 && even (k - 1) in odd (n land 1)) === (n land 1 = 0)
let other_name () = (first := 1; second := 2; !first) === (first := 2; 1)
let two_cells () = (fst pair := 1; snd pair := 2; !(fst pair)) === (fst pair := 1; snd pair := 2; 2)
let initial_contents () = table.(0) === 1
let read_at_start () = start === 0
let copy_has_own_cell c = ({ c with step = c.step } == c) =~= true
let empty_arrays () = (Array.make 0 0 == Array.make 0 1) =~= false
let equal_contents (a : int ref) b = (a = b) === (a == b)
let nan_in_a_pair (x : float) = ((x, 0) = (x, 0)) === true
let compare_chars a b = compare (a : char) b === Char.code a - Char.code b
let order_of_bools (a : bool) b = (a <= b) === (a || not b)
let partial_call_waits x = ignore (three x 1) === print_int x
let staged_call_does_not x = ignore (staged x 1) === ()
let literal_case s = (match s with "a" -> 0 | _ -> 1) === 1]
