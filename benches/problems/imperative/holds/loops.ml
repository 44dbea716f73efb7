(* Loops against recursions and closed forms. *)
let power b n = let p = ref 1 in for _ = 1 to n do p := !p * b done; !p
let rec power_rec b n = if n <= 0 then 1 else b * power_rec b (n - 1)
let product a n = let s = ref 0 and k = ref n in while !k > 0 do s := !s + a; decr k done; !s
let odd_sum n = let s = ref 0 in for i = 1 to n do s := !s + (2 * i) - 1 done; !s
let square_sum n = let s = ref 0 in for i = 1 to n do s := !s + (i * i) done; !s
let add_times r k n = for _ = 1 to n do r := !r + k done
let repeat n f = for _ = 1 to n do f () done
let rec repeat_rec n f = if n > 0 then (f (); repeat_rec (n - 1) f)
let rec visit low high f = if low <= high then (f low; if low < high then visit (low + 1) high f)
let digits n = let n = ref n and d = ref 0 in while !n <> 0 do n := !n / 10; incr d done; !d
let rec digits_rec n d = if n = 0 then d else digits_rec (n / 10) (d + 1)
let range n = let out = ref [] in for i = n downto 1 do out := i :: !out done; !out
let rec range_onto n acc = if n < 1 then acc else range_onto (n - 1) (n :: acc)

let pell n =
  let a = ref 0 and b = ref 1 in
  for _ = 1 to n do let next = (2 * !b) + !a in a := !b; b := next done;
  !a

let rec pell_rec n = if n <= 0 then 0 else if n = 1 then 1 else (2 * pell_rec (n - 1)) + pell_rec (n - 2)

let length xs =
  let rest = ref xs and n = ref 0 and more = ref true in
  while !more do match !rest with [] -> more := false | _ :: tail -> rest := tail; incr n done;
  !n

let count_up n =
  let i = ref 0 in
  (while !i < n do incr i done) [@invariant !i <= n];
  !i

let pour a b =
  let _total = !a + !b in
  (while !a > 0 do decr a; incr b done) [@invariant !a >= 0 && !a + !b = _total]

let triple n =
  let s = ref 0 in
  (for i = 0 to n - 1 do s := !s + 3 done) [@invariant !s = 3 * i];
  !s

[@@@prove
let power_ok b n = power b n =~= power_rec b n
let product_ok a n = assume (n >= 0); product a n =~= a * n
let odd_sum_is_square n = assume (n >= 0); odd_sum n =~= n * n
let square_sum_closed n = assume (n >= 0); 6 * square_sum n =~= n * (n + 1) * ((2 * n) + 1)
let add_times_ok r k n = assume (n >= 0); add_times r k n === (r := !r + (n * k))
let add_times_undone r k n = (add_times r k n; add_times r (-k) n) === ()
let repeat_ok n (f : unit -> unit) = repeat n f === repeat_rec n f
let for_is_visit low high (f : int -> unit) = (for i = low to high do f i done) === visit low high f
let digits_ok n = digits n =~= digits_rec n 0
let range_ok n = range n =~= range_onto n []
let pell_ok n = pell n =~= pell_rec n
let length_ok xs = length xs =~= List.length xs
let count_up_ok n = assume (n >= 0); count_up n =~= n
let pour_ok a b = assume (a != b && !a >= 0); pour a b === (b := !a + !b; a := 0)
let triple_ok n = assume (n >= 0); triple n =~= 3 * n

(* The next two follow from goals above. *)
let product_commutes a b = assume (a >= 0 && b >= 0); product a b =~= product b a
let square_two_ways n = assume (n >= 0); odd_sum n =~= product n n

let successor_is_larger r = (let old = !r in incr r; !r > old) === (incr r; true) [@@unbounded]
let midpoint a b = assume (0 <= a && a <= b); (a + b) / 2 === a + ((b - a) / 2) [@@unbounded]
let odd_sum_not_negative n = (odd_sum n >= 0) =~= true [@@unbounded]]
