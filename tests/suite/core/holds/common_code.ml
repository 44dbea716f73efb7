(* Two versions around one helper that has too many paths to follow. *)
let twist flip r k = if flip k then r := !r + k else r := !r - 1

let scramble flip r =
  twist flip r 2; twist flip r 3; twist flip r 4; twist flip r 5; twist flip r 6; twist flip r 7;
  twist flip r 8; twist flip r 9; twist flip r 10; twist flip r 11; twist flip r 12; twist flip r 13;
  twist flip r 14; twist flip r 15; twist flip r 16; twist flip r 17; twist flip r 18; twist flip r 19;
  twist flip r 20; twist flip r 21; twist flip r 22; twist flip r 23; twist flip r 24; twist flip r 25;
  twist flip r 26; twist flip r 27; twist flip r 28; twist flip r 29; twist flip r 30; twist flip r 31;
  !r

let before flip r log = let v = scramble flip r in log := !log + 1; log := !log + 1; v + v
let after flip r log = let v = scramble flip r in log := !log + 2; 2 * v

[@@@prove
let same_around flip r log = before flip r log === after flip r log]
