open Shapes

type coin = Heads | Tails

let counter = ref 0
let () = counter := 3
let start = !counter
let tick () = incr counter
let swap a b = let t = !a in a := !b; b := t
let double x = x + x
let quadruple x = double (double x)
let flip = function Heads -> Tails | _ -> Heads
let guarded f = try f () with Full -> 0
let unused y = y - 5

[@@@prove
let swap_twice a b = (swap a b; swap a b) === ()
let double_ok x = double x === 2 * x
let quadruple_ok x = quadruple x === 4 * x
let flip_twice c = flip (flip c) === c
let fill_twice box = (fill box; fill box) === (box.load <- box.load + 2)
let light size = (weight size <= 2) === true
let ticks () = (tick (); tick ()) === (counter := !counter + 2)
let caught () = guarded (fun () -> raise Full) === 0
let starts_high () = start === 4
let forgets (r : int ref) = (r := 1; r := 2) === (r := 1)
let vacuous x = assume (x > 0 && x < 0); x === 1
let reversed x y = List.rev [ x; y ] === [ y; x ]]

module type MONOID = sig
  type t

  val zero : t
  val add : t -> t -> t [@@pure]

  [@@@law let neutral x = add x zero === x]
end

module Twice (M : MONOID) = struct
  let pad x = M.add (M.add x M.zero) M.zero

  [@@@prove let pad_ok x = pad x === x]
end

module Sum : MONOID = struct
  type t = int

  let zero = 0
  let add a b = a + b
end
