(* Order, subtraction, minimum and maximum on Peano naturals. *)
type nat = Z | S of nat

let rec plus a b = match a with Z -> b | S a -> S (plus a b)
let rec minus a b = match (a, b) with Z, _ -> Z | _, Z -> a | S a, S b -> minus a b
let rec eq a b = match (a, b) with Z, Z -> true | S a, S b -> eq a b | _ -> false
let rec le a b = match (a, b) with Z, _ -> true | _, Z -> false | S a, S b -> le a b
let rec lt a b = match (a, b) with _, Z -> false | Z, _ -> true | S a, S b -> lt a b
let rec least a b = match (a, b) with S a, S b -> S (least a b) | _ -> Z
let rec most a b = match (a, b) with Z, _ -> b | _, Z -> a | S a, S b -> S (most a b)

[@@@prove
let minus_self a = minus a a === Z
let minus_larger a b = minus a (plus a b) === Z
let minus_undoes_plus a b = minus (plus a b) b === a
let minus_twice a b c = minus (minus a b) c === minus a (plus b c)
let minus_common a b c = minus (plus c a) (plus c b) === minus a b
let minus_commutes a b c = minus (minus a b) c === minus (minus a c) b
let plus_undoes_minus a b = assume (le b a); plus (minus a b) b === a
let le_reflexive a = le a a === true
let le_total a b = (le a b || le b a) === true
let le_transitive a b c = assume (le a b && le b c); le a c === true
let le_antisymmetric a b = assume (le a b && le b a); a === b
let le_sum a b = le a (plus b a) === true
let lt_successor_of_sum a b = lt a (S (plus a b)) === true
let lt_is_not_le a b = lt a b === not (le b a)
let le_is_zero_difference a b = le a b === eq (minus a b) Z
let eq_symmetric a b = eq a b === eq b a
let most_commutes a b = most a b === most b a
let most_associates a b c = most (most a b) c === most a (most b c)
let most_is_left a b = eq (most a b) a === le b a
let least_commutes a b = least a b === least b a
let least_associates a b c = least (least a b) c === least a (least b c)
let least_is_left a b = eq (least a b) a === le a b
let least_absorbs a b = least a (most a b) === a
let least_distributes a b c = least a (most b c) === most (least a b) (least a c)
let least_plus_most a b = plus (least a b) (most a b) === plus a b]
