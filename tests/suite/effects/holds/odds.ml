(* Exact distributions. *)
type side = Heads | Tails

let die () = 1 + Random.int 6
let toss () = if Random.bool () then Heads else Tails
let bit () = if Random.bool () then 1 else 0
let rec heads n = if n <= 0 then 0 else bit () + heads (n - 1)
let rec tails n = if n <= 0 then 0 else (if Random.bool () then 0 else 1) + tails (n - 1)
let rec noise = function [] -> [] | _ :: rest -> let b = Random.bool () in b :: noise rest
let rec encrypt = function [] -> [] | x :: rest -> let b = Random.bool () <> x in b :: encrypt rest

let shuffle a =
  for i = Array.length a - 1 downto 1 do
    let j = Random.int (i + 1) in
    let t = a.(i) in a.(i) <- a.(j); a.(j) <- t
  done

let shuffle_upwards a =
  for i = 1 to Array.length a - 1 do
    let j = Random.int (i + 1) in
    let t = a.(i) in a.(i) <- a.(j); a.(j) <- t
  done

let reservoir xs =
  let kept = ref None and seen = ref 0 in
  List.iter (fun x -> incr seen; if Random.int !seen = 0 then kept := Some x) xs;
  !kept

[@@@prove
let two_bits () = (2 * bit ()) + bit () === Random.int 4
let seven_is_one_in_six () = (die () + die () = 7) === (Random.int 6 = 0)
let dice_are_symmetric () = die () + die () + die () === 21 - (die () + die () + die ())
let negated () = not (Random.bool ()) === Random.bool ()
let parity () = (Random.int 6 mod 2 = 0) === Random.bool ()
let shifted key = assume (0 <= key && key < 5); (Random.int 5 + key) mod 5 === Random.int 5
let masked key = assume (0 <= key && key < 8); Random.int 8 lxor key === Random.int 8
let guessing call = (toss () = call) === Random.bool ()
let skewed a b = (if Random.int 3 = 0 then a else b) === (if Random.int 6 < 4 then b else a)
let regrouped a b c = (if Random.int 3 = 0 then a else if Random.bool () then b else c)
  === (if Random.int 3 < 2 then (if Random.bool () then a else b) else c)
let offset n = n + Random.int 3 === n + 2 - Random.int 3
let unused n = assume (0 < n && n < 1000); ignore (Random.int n) === ()
let in_range n = assume (0 < n && n < 1_000_000); (Random.int n < n) === true
let same_bound n = 2 * Random.int n === (let x = Random.int n in x + x)
let write_before_or_after r = (incr r; Random.int 3) === (let x = Random.int 3 in incr r; x)
let random_step r = (r := !r + bit ()) === (if Random.bool () then incr r)
let random_cell r q = (if Random.bool () then r := 1 else q := 1) === (if Random.int 2 = 0 then q := 1 else r := 1)
let printed () = (print_string "a"; print_int (bit ())) === print_string (if Random.bool () then "a0" else "a1")
let caught () = (try 6 / Random.int 3 with Division_by_zero -> 0) === 3 * Random.int 3
let either_call f g = (if Random.bool () then f () else g ()) === (if Random.bool () then g () else f ())
let after_a_call f = (f (); Random.int 2) === (f (); bit ())
let drawn_once () = let x = Random.int 4 in (x + bit () - x) === bit ()
let ten_coins () = heads 10 === 10 - heads 10
let any_number_of_coins n = heads n === tails n
let pad xs = encrypt xs === noise xs
let shuffles_agree a b c d = (let v = [| a; b; c; d |] in shuffle v; v) =~= (let v = [| a; b; c; d |] in shuffle_upwards v; v)
let shuffles_to_lists () = (let v = [| 1; 2; 3; 4 |] in shuffle v; Array.to_list v) =~= (let v = [| 4; 2; 3; 1 |] in shuffle v; Array.to_list v)
let reservoir_is_fair a b c d = reservoir [ a; b; c; d ] =~= Some (List.nth [ a; b; c; d ] (Random.int 4))]
