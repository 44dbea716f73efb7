(* Goals whose proofs use each kind of step of the kernel. Never edit this file. *)
let swap a b = let t = !a in a := !b; b := t
let rec len = function [] -> 0 | _ :: rest -> 1 + len rest
let rec app xs ys = match xs with [] -> ys | x :: rest -> x :: app rest ys
let sum n = let s = ref 0 in for i = 1 to n do s := !s + i done; !s
let up () = let c = ref 0 in fun () -> c := !c + 1; !c
let down step = let c = ref 0 in fun () -> c := !c - step; 0 - !c
let rec spin f n = if f n then spin f (n + 1) else n
let rec turn f n = if not (f n) then n else turn f (1 + n)

exception Stop of int
type account = { owner : string; mutable balance : int }
type ring = Nil | Cons of int * ring ref

let rec chain xs last = match xs with [] -> last | x :: rest -> Cons (x, ref (chain rest last))
let rec walk = function Nil -> 0 | Cons (_, next) -> 1 + walk !next

let ring xs = let start = ref Nil in start := Cons (0, ref (chain xs (Cons (0, start)))); start

module type MONAD = sig
  type 'a t
  val return : 'a -> 'a t [@@pure]
  val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]
  [@@@law let left_unit x (f [@pure]) = bind (return x) f === f x]
end

module Over (M : MONAD) = struct
  open M
  [@@@prove
  let inner m (f [@pure]) = bind m (fun x -> bind (return x) f) === bind m f
  let outer x (f [@pure]) = bind (return x) (fun y -> f (y + 1)) === f (x + 1)
  let pointwise m (f [@pure]) = bind m (fun x -> bind (f x) (fun y -> bind (return y) f)) === bind m (fun x -> bind (f x) f)
  let reordered m (f [@pure]) = bind m (fun x -> bind (return (x + 1)) f) === bind m (fun x -> f (1 + x))]
end

[@@@spec
let rec one_of = function [] -> Nondet.fail () | x :: rest -> if Nondet.choose () then x else one_of rest]

[@@@prove
let cells a b = (swap a b; swap a b) === ()
let aliases r s (p [@pure]) (y : int) = (r := y; s := p y; !r) === (s := p y; if r != s then r := y; !r)
let any_type any other r = (any := other; r := 1) =~= (r := 0; any := other; r := 1)
let fields a n = (a.balance <- a.balance + n; a.balance <- a.balance - n; a.owner) === a.owner
let lists xs ys = len (app xs ys) === len xs + len ys
let by_lemma xs = len (app xs xs) === 2 * len xs [@@using lists]
let library xs ys = List.length (List.rev_append xs ys) === List.length xs + List.length ys
let loop n = assume (n >= 0); 2 * sum n =~= n * (n + 1)
let closure () = up () =~= down 1
let lockstep f n = spin f n === turn f n
let endless x = (while true do print_int x done) === (let rec again () = print_int x; again () in again ())
let order x = assume (0 <= x && x < 100); (x / 2 <= x + 1) === true
let between x y = assume (0 <= x && x <= y && y < 100 && x <> y); (x + 1 <= y) === true
let remainder y = (y mod 2 < 2) === true
let unbounded x = (x < x + 1) === true [@@unbounded]
let handler f r = (try r := 1; f (); 0 with Stop n -> n) === (r := 1; try f (); 0 with Stop n -> n)
let pure (f [@pure]) (x : int) = f x + f x === 2 * f x
let table (a : int array) i j = (a.(i) <- 1; a.(j) <- 1) === (a.(i) <- 1; a.(i) <- 1; a.(j) <- 1)
let fresh_table x y = (let a = Array.make 2 y in a.(1) <- x; a) =~= [| y; x |]
let linked xs = walk (chain xs Nil) =~= len xs
let unreachable xs = (ignore (ring xs); 0) =~= 0
let choice a b = (if Nondet.choose () then a else b) === (if Nondet.choose () then b else a) === (if Nondet.choose () then a else b)
let failure (x : int) = Nondet.fail () <<= x
let generated xs = (let y = one_of xs in (y, y)) <<= (one_of xs, one_of xs)
let member xs = List.mem (one_of xs : int) xs <<= true
let moved xs r = (let y = one_of xs in r := 1; y) === (r := 1; one_of xs)
let hoisted (f : unit -> unit) = (let b = Nondet.choose () in f (); b) === (f (); Nondet.choose ())
let odds () = (Random.int 4 < 2) === Random.bool ()
let mixed x y =
  (if Random.bool () then x else if Nondet.choose () then y else 0)
  === (if Nondet.choose () then (if Random.bool () then x else y) else if Random.bool () then x else 0)]
