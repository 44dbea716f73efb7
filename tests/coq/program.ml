(* Each kind of definition that the export writes, under names that Coq keeps for itself. *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type expr = Num of int | Sum of term list
and term = Term of { mutable factor : int; body : expr }
type rose = Rose of string * rose list
type counter = { next : unit -> int; reset : unit -> unit }
type shape = S | O | H of int | T of char * bool
type account = { length : int; mutable balance : int }

exception Stop of int * string

let fix = 3
let forall left right = left * 10 + right
let ( +! ) bind fuel = bind + fuel + fix
let show n = print_int n; print_char ' '

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) as t -> if x < y then Node (insert x l, y, r) else if x > y then Node (l, y, insert x r) else t

let to_list t =
  let rec go acc = function Leaf -> acc | Node (l, x, r) -> go (x :: go acc r) l in
  go [] t

let rec eval = function Num n -> n | Sum terms -> List.fold_left (fun sum t -> sum + value t) 0 terms
and value (Term t) = t.factor * eval t.body

let rec labels (Rose (name, children)) = String.concat "" (name :: List.map labels children)
let rec even = function [] -> true | _ :: rest -> odd rest
and odd = function [] -> false | _ :: rest -> even rest

let rec merge xs ys =
  match xs, ys with
  | [], other | other, [] -> other
  | x :: xs', y :: ys' -> if x <= y then x :: merge xs' ys else y :: merge xs ys'

let rec fib = function 0 -> 0 | 1 -> 1 | n -> fib (n - 1) + fib (n - 2)
let rec digits n = if n <= 0 then 0 else 1 + digits (n / 10)
let rec ackermann m n = if m <= 0 then n + 1 else if n <= 0 then ackermann (m - 1) 1 else ackermann (m - 1) (ackermann m (n - 1))
let rec gcd a b = if b = 0 then a else gcd b (a mod b)

let counter () =
  let count = ref 0 in
  { next = (fun () -> incr count; !count); reset = (fun () -> count := 0) }

let first_above limit xs =
  let exception Found of int in
  try List.iter (fun x -> if x > limit then raise (Found x)) xs; -1 with Found x -> x

module Scale (Factor : sig val by : int end) = struct let apply n = n * Factor.by end
module Triple = Scale (struct let by = 3 end)

let hook = ref (fun n -> n + 1)

let () =
  List.iter show (to_list (List.fold_right insert [ 5; 2; 8; 2; 1 ] Leaf));
  show (eval (Sum [ Term { factor = 2; body = Num 4 }; Term { factor = -1; body = Num 3 } ]));
  print_string (labels (Rose ("a", [ Rose ("\"b\"", []); Rose ("\t", [ Rose ("(*", []) ]) ])));
  List.iter show (merge [ 1; 4 ] [ 2; 3; 9 ]);
  List.iter show [ forall 1 2; 4 +! 5; fib 12; digits 12345; ackermann 2 3; gcd 84 (-36); Triple.apply 7 ];
  List.iter show [ max_int + 1; min_int - 1; -7 / 2; -7 mod 2; -1 lsr 60; -16 asr 2; 6 lxor 3; max_int * 3 ];
  let c = counter () in
  show (c.next () + 10 * c.next ());
  c.reset ();
  show (c.next () + first_above 3 [ 1; 5; 9 ]);
  hook := (fun n -> show n; n * 2);
  show (!hook 21);
  let squares = Array.init 6 (fun i -> i * i) and account = { length = 1; balance = 0 } in
  for i = 5 downto 1 do account.balance <- account.balance + squares.(i) - account.length done;
  while account.balance > 7 do account.balance <- account.balance - 7 done;
  (try show squares.(6) with Invalid_argument why -> print_string why);
  (try show (1 / (account.balance - 1)) with Division_by_zero -> print_string " zero ");
  Printf.printf "%b %b %d %3d|%s\n" (even [ S; O ]) (H 1 < T ('a', true)) (compare [| ref 1 |] [| ref 2 |]) account.balance "end";
  raise (Stop (1, "uncaught"))
