(* Each goal says a little too much of a loop that scans. *)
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
let counts_from_one n = assume (n >= 0); below n =~= List.init n (fun i -> i + 1)
let as_many n = List.length (below n) =~= n
let listed a = items a =~= List.rev (Array.to_list a)
let all_smaller a i = assume (inside a i && i > 0); (largest a > a.(i)) =~= true
let all_larger a i = assume (inside a i); (smallest a < a.(i)) =~= true
let each_above_one a i = assume (inside a i && all_positive a); (a.(i) > 1) === true
let last_best a i = assume (inside a i && a.(i) = a.(best a)); (best a >= i) =~= true
let none_so_far x a i = assume (inside a i && i <= first x a); (a.(i) <> x) === true
let apart a = assume (inside a 1); (let lo, hi = extremes a in lo < hi) =~= true
let backwards xs = text xs =~= show (List.rev xs)]
