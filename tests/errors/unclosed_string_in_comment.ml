(* a 12" record *)
[@@@prove let lost x = x === x + 1]
