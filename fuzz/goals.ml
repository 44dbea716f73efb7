(* Goals whose proofs use each rule of the kernel, each beside a false neighbour. *)
let swap a b = let t = !a in a := !b; b := t
let rec len = function [] -> 0 | _ :: rest -> 1 + len rest
let rec app xs ys = match xs with [] -> ys | x :: rest -> x :: app rest ys
let sum n = let s = ref 0 in for i = 1 to n do s := !s + i done; !s
let up () = let c = ref 0 in fun () -> c := !c + 1; !c
let down step = let c = ref 0 in fun () -> c := !c - step; 0 - !c
let rec spin f n = if f n then spin f (n + 1) else n
let rec turn f n = if not (f n) then n else turn f (1 + n)
exception Stop of int

[@@@prove
let cells a b = (swap a b; swap a b) === ()
let cells_false a b = (swap a b; swap a a) === ()
let lists xs ys = len (app xs ys) === len xs + len ys
let lists_false xs ys = len (app xs ys) === len xs + len xs
let loop n = assume (n >= 0); 2 * sum n =~= n * (n + 1)
let loop_false n = assume (n >= -2); 2 * sum n =~= n * (n + 1)
let closure () = up () =~= down 1
let closure_false () = up () =~= down 2
let lockstep f n = spin f n === turn f n
let lockstep_false f n = spin f n === turn f (n + 1)
let order x = assume (0 <= x && x < 100); (x / 2 <= x + 1) === true
let order_false x = assume (0 <= x && x <= max_int); (x / 2 <= x + 1) === true
let handler f r = (try r := 1; f (); 0 with Stop n -> n) === (r := 1; try f (); 0 with Stop n -> n)
let handler_false f r = (try r := 1; f (); 0 with Stop n -> n) === (r := 1; try f (); 0 with Stop _ -> 0)
let pure (f [@pure]) (x : int) = f x + f x === 2 * f x
let pure_false f (x : int) = f x + f x === 2 * f x
let table (a : int array) i = (a.(i) <- a.(i)) === ignore a.(i)
let table_false (a : int array) i = (a.(i) <- a.(0)) === ignore a.(i)
let choice a b = (if Nondet.choose () then a else b) === (if Nondet.choose () then b else a)
let choice_false a b = (if Nondet.choose () then a else b) === (if Nondet.choose () then b else b)
let odds () = (Random.int 4 < 2) === Random.bool ()
let odds_false () = (Random.int 4 < 3) === Random.bool ()
let mixed () = Random.bool () <<= Nondet.choose ()
let mixed_false () = Nondet.choose () <<= Random.bool ()]
