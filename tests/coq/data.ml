(* Goals that compare data, build texts, or call a function inside a record. *)
type token = Plus | Int of int | Id of string | Many of token list
type card = { high : bool; rank : int; suit : char }
type 'a thunk = { force : unit -> 'a }
let beats a b = a.suit = b.suit && a.rank > b.rank
let rec remove x = function [] -> [] | y :: r -> if x = y then remove x r else y :: remove x r
let show = function Plus -> "+" | Int n -> string_of_int n | Id s -> "<" ^ s ^ ">" | Many _ -> ""
let is_digit = function '0' .. '9' -> true | _ -> false
let delay x = { force = (fun () -> x) }
[@@@prove
let fields a b = (Many [Int a; Plus] = Many [Int b; Plus]) === (a = b)
let converse (a : token) b = (a < b) === (b > a)
let asymmetric a b = (beats a b && beats b a) === false
let removed (x : token) l = List.mem x (remove x l) === false
let member () = List.mem 'a' ['b'; 'a'] === true
let shown s = show (Int (-7)) ^ show (Id s) === "-7<" ^ s ^ ">"
let printed s = (print_string s; print_newline ()) === print_string (s ^ "\n")
let silent () = print_string "" === ()
let digit c = (is_digit c && c > 'a') === false
let forced x = (delay x).force () === x]
