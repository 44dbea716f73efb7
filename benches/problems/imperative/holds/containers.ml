(* Arrays and the standard library. *)
let bump a i = a.(i) <- a.(i) + 1
let get_or a i default = if 0 <= i && i < Array.length a then a.(i) else default
let negate a = for i = 0 to Array.length a - 1 do a.(i) <- -a.(i) done
let scale a k = for i = 0 to Array.length a - 1 do a.(i) <- a.(i) * k done
let largest a = let m = ref min_int in for i = 0 to Array.length a - 1 do if a.(i) > !m then m := a.(i) done; !m
let sum xs = let s = ref 0 in List.iter (fun x -> s := !s + x) xs; !s
let tally p xs = let n = ref 0 in List.iter (fun x -> if p x then incr n) xs; !n
let all p xs = try List.iter (fun x -> if not (p x) then raise Exit) xs; true with Exit -> false
let map_by_cell f xs = let out = ref [] in List.iter (fun x -> out := f x :: !out) xs; List.rev !out

let split p xs =
  let yes = ref [] and no = ref [] in
  List.iter (fun x -> if p x then yes := x :: !yes else no := x :: !no) xs;
  (List.rev !yes, List.rev !no)

[@@@spec
let valid a i = 0 <= i && i < Array.length a]

[@@@prove
let write_back a i = assume (valid a i); (a.(i) <- a.(i)) === ()
let write_keeps_length a i v = (a.(i) <- v; Array.length a) === (let n = Array.length a in a.(i) <- v; n)
let bumps_commute a b i j = assume (valid a i && valid b j); (bump a i; bump b j) === (bump b j; bump a i)
let bounds_by_handler a i d = (try a.(i) with Invalid_argument _ -> d) === get_or a i d
let literal_array x y = (let a = [| x; y |] in bump a 0; a.(0) + a.(1)) =~= x + y + 1
let negate_twice a = (negate a; negate a) === ()
let scales_fuse a j k = (scale a j; scale a k) === scale a (j * k)
let largest_is_fold a = largest a =~= Array.fold_left (fun m x -> if x > m then x else m) min_int a
let iter_is_for (f : int -> unit) a = Array.iter f a === (for i = 0 to Array.length a - 1 do f a.(i) done)
let sum_is_fold xs = sum xs =~= List.fold_left ( + ) 0 xs
let sum_append xs ys = sum (xs @ ys) =~= sum xs + sum ys
let sum_rev xs = sum (List.rev xs) =~= sum xs
let tally_is_filter (p [@pure]) xs = tally p xs =~= List.length (List.filter p xs)
let all_is_for_all (p [@pure]) xs = all p xs === List.for_all p xs
let map_by_cell_ok (f [@pure]) xs = map_by_cell f xs =~= List.map f xs
let split_is_partition (p [@pure]) xs = split p xs =~= List.partition p xs
let iter_append f xs ys = List.iter f (xs @ ys) === (List.iter f xs; List.iter f ys)
let fold_append f z xs ys = List.fold_left f z (xs @ ys) === List.fold_left f (List.fold_left f z xs) ys
let find_or_none (p [@pure]) xs = (try Some (List.find p xs) with Not_found -> None) === List.find_opt p xs
let option_iter o r = Option.iter (fun x -> r := x) o === (r := Option.value o ~default:!r)
let stack_push_pop s x = (Stack.push x s; Stack.pop s) === x
let queue_is_fifo x y = (let q = Queue.create () in Queue.add x q; Queue.add y q; Queue.pop q) =~= x]
