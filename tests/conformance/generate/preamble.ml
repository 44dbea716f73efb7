[@@@warning "-a"]

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree | Stump | Mark of { item : 'a; mutable count : int }
type 'a box = { key : int; mutable load : 'a; flag : bool }
type tagged = [ `A | `B of int | `C of bool * string | `Other ]
exception Plain
exception Carry of int
exception Two of string * int

module Ints = Set.Make (Int)
module Table = struct
  include Map.Make (Int)
  let of_pairs pairs = of_seq (List.to_seq pairs)
end
module Counter (X : sig val start : int end) = struct
  let count = ref X.start
  let next () = incr count; !count
end

let ( let* ) = Option.bind
let ( and* ) a b = match a, b with Some x, Some y -> Some (x, y) | _ -> None

let total = ref 0
let bump () = incr total; !total
let trace n v = print_int n; print_char ' '; v
let traced_compare (a : int) b = Printf.printf "%d?%d " a b; compare a b

let show_int = string_of_int
let show_bool = string_of_bool
let show_unit () = "()"
let show_char = Char.escaped
let show_string s = "'" ^ String.escaped s ^ "'"
let show_bytes b = show_string (Bytes.to_string b)
let show_float x = if x <> x then "nan" else Printf.sprintf "%h" x
let show_int32 = Int32.to_string
let show_int64 = Int64.to_string
let show_list show l = "[" ^ String.concat ";" (List.map show l) ^ "]"
let show_array show a = show_list show (Array.to_list a)
let show_option show = function None -> "None" | Some x -> "Some " ^ show x
let show_pair left right (a, b) = "(" ^ left a ^ "," ^ right b ^ ")"
let show_ref show r = "ref " ^ show !r
let show_lazy show l = show (Lazy.force l)
let show_fn arg show f = show (f (arg ()))
let show_box show b = Printf.sprintf "{%d %s %b}" b.key (show b.load) b.flag

let rec show_tree show = function
  | Leaf -> "Leaf"
  | Stump -> "Stump"
  | Node (l, x, r) -> "(" ^ show_tree show l ^ " " ^ show x ^ " " ^ show_tree show r ^ ")"
  | Mark { item; count } -> show item ^ "#" ^ show_int count

let show_tagged : tagged -> string = function
  | `A -> "A"
  | `Other -> "Other"
  | `B n -> "B " ^ show_int n
  | `C (b, s) -> "C " ^ show_bool b ^ show_string s

let show_exn = function
  | Carry n -> "Carry " ^ show_int n
  | Two (s, n) -> "Two " ^ show_string s ^ show_int n
  | Failure s -> "Failure " ^ show_string s
  | Invalid_argument s -> "Invalid_argument " ^ show_string s
  | Match_failure _ -> "Match_failure"
  | Assert_failure _ -> "Assert_failure"
  | Division_by_zero -> "Division_by_zero"
  | Not_found -> "Not_found"
  | Exit -> "Exit"
  | Plain -> "Plain"
  | _ -> "another"

let case show f =
  total := 0;
  let text = try show (f ()) with e -> "raised " ^ show_exn e in
  Printf.printf "= %s, total %d\n" text !total

(* For calls to the library. *)
let note text = print_string (text ^ " ")
let one_of options = List.nth options (bump () mod List.length options)
let rec noisy items () = note "pull"; match items with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, noisy rest)
let table bindings = let t = Hashtbl.create 1 in List.iter (fun (k, d) -> Hashtbl.add t k d) bindings; t

let show_seq show seq =
  let rec first n seq =
    if n = 0 then "..." else match seq () with Seq.Nil -> "." | Seq.Cons (x, rest) -> let s = show x in note s; first (n - 1) rest
  in
  note "built"; first 12 seq

let show_result ok error = function Ok x -> "Ok " ^ ok x | Error e -> "Error " ^ error e
let show_either left right = function Either.Left x -> "Left " ^ left x | Either.Right x -> "Right " ^ right x
let show_queue show q = show_list show (List.of_seq (Queue.to_seq q)) ^ show_int (Queue.length q)
let show_stack show s = show_list show (List.of_seq (Stack.to_seq s)) ^ show_int (Stack.length s)
let show_buffer b = show_string (Buffer.contents b)
let show_table key data t = show_list (show_pair key data) (List.of_seq (Hashtbl.to_seq t)) ^ show_int (Hashtbl.length t)
