(* What a loop's result says of each element that it has passed. *)
let largest a =
  let m = ref a.(0) in
  for i = 1 to Array.length a - 1 do if a.(i) > !m then m := a.(i) done;
  (!m : int)

let smallest a =
  let m = ref max_int in
  for i = Array.length a - 1 downto 0 do m := min !m a.(i) done;
  !m

let all_positive a =
  let ok = ref true in
  for i = 0 to Array.length a - 1 do if a.(i) <= 0 then ok := false done;
  !ok

let best (a : int array) =
  let b = ref 0 in
  for i = 1 to Array.length a - 1 do if a.(i) > a.(!b) then b := i done;
  !b

let first (x : int) a =
  let i = ref 0 in
  while !i < Array.length a && a.(!i) <> x do incr i done;
  !i

let extremes a =
  let lo = ref max_int and hi = ref min_int in
  Array.iter (fun x -> if x < !lo then lo := x; if x > !hi then hi := x) a;
  (!lo, !hi)

let below n =
  let l = ref [] in
  for i = n - 1 downto 0 do l := i :: !l done;
  !l

let items a =
  let l = ref [] in
  for i = Array.length a - 1 downto 0 do l := a.(i) :: !l done;
  !l

let text xs =
  let s = ref "" in
  List.iter (fun x -> s := !s ^ string_of_int x ^ ";") xs;
  !s

[@@@spec
let inside a i = 0 <= i && i < Array.length a
let rec show = function [] -> "" | x :: rest -> string_of_int x ^ ";" ^ show rest]

[@@@prove
let counts_up n = assume (n >= 0); below n =~= List.init n (fun i -> i)
let as_many n = assume (n >= 0); List.length (below n) =~= n
let listed a = items a =~= Array.to_list a
let none_larger a i = assume (inside a i); (largest a >= a.(i)) =~= true
let none_smaller a i = assume (inside a i); (smallest a <= a.(i)) =~= true
let each_positive a i = assume (inside a i && all_positive a); (a.(i) > 0) === true
let none_better a i = assume (inside a i); (a.(best a) >= a.(i)) =~= true
let none_earlier x a i = assume (inside a i && i < first x a); (a.(i) <> x) === true
let between a i = assume (inside a i); (let lo, hi = extremes a in lo <= a.(i) && a.(i) <= hi) =~= true
let for_all a i = assume (inside a i && Array.for_all (fun x -> x > 0) a); (a.(i) > 0) === true
let shown xs = text xs =~= show xs]
