let small = function 0 .. 9 -> true | _ -> false
