(* Records, exceptions, arrays and the standard library together. *)
type acct = { id : int; mutable bal : int; mutable n : int }
exception Neg of int
let transfer a b x = a.bal <- a.bal - x; a.n <- a.n + 1; b.bal <- b.bal + x
let withdraw a x = if x > a.bal then raise (Neg (x - a.bal)); a.bal <- a.bal - x
let safe_div a b = try Some (a / b) with Division_by_zero -> None
let swap a i j = let t = a.(i) in a.(i) <- a.(j); a.(j) <- t
let find_local p xs = let exception F of int in try List.iter (fun x -> if p x then raise (F x)) xs; None with F x -> Some x
let protect f g = match f () with v -> g (); v | exception e -> g (); raise e
module type C = sig type t val make : unit -> t val tick : t -> unit val get : t -> int end
module A : C = struct type t = int ref let make () = ref 0 let tick = incr let get r = !r end
let squares n = let a = Array.make n 0 in for i = 0 to n - 1 do a.(i) <- i * i done; a

[@@@prove
let tr_self a b x = assume (a == b); transfer a b x === (a.n <- a.n + 1)
let wd a x = (try withdraw a x with Neg _ -> ()) === (if x <= a.bal then a.bal <- a.bal - x)
let sd a b = safe_div a b === (if b = 0 then None else Some (a / b))
let swap_sym a i j = assume (0 <= i && i < Array.length a && 0 <= j && j < Array.length a); swap a i j === swap a j i
let floc p xs = assume true; find_local (fun x -> x > p) xs =~= List.find_opt (fun x -> x > p) xs
let prot f = protect f (fun () -> ()) === f ()
let lit a b c = [| a; b; c |].(1) =~= b
let two_arrays a b i v = assume (a != b && 0 <= i && i < Array.length a && i < Array.length b); (a.(i) <- v; b.(i)) === (let w = b.(i) in a.(i) <- v; w)
let queue x y = (let q = Queue.create () in Queue.add x q; Queue.add y q; Queue.pop q) =~= x
let rev_rev xs = List.rev (List.rev xs) === xs
let pf n = Printf.printf "%d\n" n === (print_int n; print_newline ())
let lz f = (let l = lazy (f ()) in ignore (Lazy.force l); Lazy.force l) =~= f ()
let pv x = (match (if x then `A 1 else `B) with `A n -> n | `B -> 0) === (if x then 1 else 0)
let aiter f a = Array.iter f a === (for i = 0 to Array.length a - 1 do f a.(i) done)
let sq n = assume (0 <= n && n < 1000); squares n =~= Array.init n (fun i -> i * i)]
