(* The n-queens puzzle: trying every permutation and checking it afterwards finds the same
   solutions as backtracking, which keeps the attacked diagonals in a board as it goes. *)

type diagonals = { row : int; ups : int list; downs : int list }

let empty = { row = 0; ups = []; downs = [] }
let is_free d column = not (List.mem (column + d.row) d.ups || List.mem (column - d.row) d.downs)

let occupy d column =
  { row = d.row + 1; ups = (column + d.row) :: d.ups; downs = (column - d.row) :: d.downs }

let rec is_safe d = function
  | [] -> true
  | column :: rest -> is_free d column && is_safe (occupy d column) rest

let rec columns n = if n <= 0 then [] else (n - 1) :: columns (n - 1)

[@@@spec
(* Any element, and the others. *)
let rec select = function
  | [] -> Nondet.fail ()
  | x :: rest ->
      if Nondet.choose () then (x, rest)
      else
        let y, others = select rest in
        (y, x :: others)

let rec arrangement n unused =
  if n <= 0 then []
  else
    let column, others = select unused in
    column :: arrangement (n - 1) others

let check_afterwards d n unused =
  let queens = arrangement n unused in
  Nondet.guard (is_safe d queens);
  queens

(* Each branch has its own store, so nothing needs to be undone. *)
let rec backtrack board n unused =
  if n <= 0 then []
  else begin
    let column, others = select unused in
    Nondet.guard (is_free !board column);
    board := occupy !board column;
    column :: backtrack board (n - 1) others
  end]

[@@@prove
let from_any_board d n unused = backtrack (ref d) n unused =~= check_afterwards d n unused
let queens n = backtrack (ref empty) n (columns n) =~= check_afterwards empty n (columns n)]
