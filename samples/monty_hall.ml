(* The Monty Hall game, with three hosts. A player picks one of three doors, the host opens
   another, and the player may switch to the third. *)

let third a b = 3 - a - b

(* He knows where the prize is, and tosses a coin if he has two doors to choose from. *)
let knowing_host ~prize ~pick =
  if prize = pick then (pick + 1 + Random.int 2) mod 3 else third prize pick

(* He has forgotten, and opens either of the other doors. *)
let forgetful_host ~prize:_ ~pick = (pick + 1 + Random.int 2) mod 3

exception Prize_shown

let wins host ~switch =
  let prize = Random.int 3 in
  let pick = Random.int 3 in
  let opened = host ~prize ~pick in
  if opened = prize then raise Prize_shown;
  (if switch then third pick opened else pick) = prize

[@@@spec
let chance n ~out_of = Random.int out_of < n

(* He knows, and chooses between two doors by any plan he likes. *)
let scheming_host ~prize ~pick =
  if prize = pick then (pick + if Nondet.choose () then 1 else 2) mod 3 else third prize pick]

[@@@prove
let switching () = wins knowing_host ~switch:true === chance 2 ~out_of:3
let staying () = wins knowing_host ~switch:false === chance 1 ~out_of:3

(* One game in three is spoilt, and the others are even, whatever the player does. *)
let forgetful switch =
  wins forgetful_host ~switch
  === if chance 1 ~out_of:3 then raise Prize_shown else Random.bool ()

let no_plan_helps_the_host () = wins scheming_host ~switch:true === chance 2 ~out_of:3]
