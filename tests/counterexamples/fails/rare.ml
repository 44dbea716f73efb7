(* False on few inputs. *)
let secret = 7919 * 104729
let rec has_run xs = match xs with a :: (b :: c :: _ as rest) -> (b = a + 1000 && c = b + 31337) || has_run rest | _ -> false
let is_leap year = year mod 4 = 0 && (year mod 100 <> 0 || year mod 400 = 0)

[@@@prove
let computed_constant x = (x = secret) === false
let linear x = (37 * x + 11 = 4567901234 * 37 + 11) === false
let two_unknowns x y = (x + y = 1000003 && x > 700000 && y > 250000) === false
let nested x y z = (if x = 31415 then if y = x * 3 + 7 then z - y = 271828 else false else false) === false
let square x = (x * x = 1522756 && x > 0 && x < 100000) === false
let wrapped_product x = (x * 1000003 = 12345) === false
let quotient x = (x / 1000 = 987654) === false
let remainder x = (x mod 65537 = 65000 + 21) === false
let narrow_window x = (x * 3 > 30_000_000 && x * 3 < 30_000_010) === false
let inside_a_pair x = ((x + 5, 1) = (88888 * 3, 1)) === false
let inside_a_list xs = has_run xs === false
let inside_a_cell r = (decr r; !r * 2 = 24680 + 2) === (decr r; false)
let from_a_callback f = (f () + 3 = 55555 * 5) === (ignore (f () + 0); false)
let tight_assumption x y = assume (y = 3 * x + 100000 && x > 5000); y mod 2 === 0
let centuries year = assume (year > 1582); is_leap year === (year mod 4 = 0)
let late_turn n = (let s = ref 0 in for i = 1 to n do if i = 400_000 then s := 1 done; !s) =~= 0
let overflow_in_sum a b = assume (a > 0 && b > 0); (a + b > 0) === true
let least_negated x = assume (x <> 0); (x = -x) === false
let least_divided x = assume (x < 0); (x / -1 > 0) === true
let not_even_unbounded x = (x * x > x) === true [@@unbounded]
let only_unbounded () = (max_int + 1 < 0) === true [@@unbounded]]
