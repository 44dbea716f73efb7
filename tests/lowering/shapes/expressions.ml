let half n = n / 2 + n mod 2
let between low high n = low <= n && n < high
let bump r = if !r > 0 && !r <> 9 then incr r
let is_empty l = l = []
let apply_all = List.map (( + ) 1)
let scale ?(by = 2) ~x (y, z) = by * (x + y + z)
let low, high = (0, 9)

let first a =
  let exception Found of int in
  try
    for i = 0 to Array.length a - 1 do if a.(i) then raise (Found i) done;
    -1
  with Found i -> i

[@@@prove
let prefix (a, b) =
  let f = let hidden = ref a in fun () -> !hidden in
  assume (a < b);
  f () =~= min a b]
