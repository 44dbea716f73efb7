//! The generated inputs.

use std::fmt::Write;

/// A goal with this many reads and writes on ten cells that it allocates.
pub fn store_operations(operations: usize) -> String {
    let mut contents: Vec<usize> = (0..10).collect();
    let mut text: String = "[@@@prove\nlet long x =\n  (".to_owned();
    for cell in 0..10 {
        writeln!(text, "let c{cell} = ref (x + {cell}) in").unwrap();
    }
    for step in 0..operations / 2 {
        let (to, from): (usize, usize) = (step % 10, (step * 7 + 3) % 10);
        contents[to] = contents[from] + 1;
        writeln!(text, "   c{to} := !c{from} + 1;").unwrap();
    }
    text + &format!("   !c0) =~= x + {}]\n", contents[0])
}

/// Ordinary code of about this many lines, in which each part uses the one before.
pub fn long_file(lines: usize) -> String {
    const PART: &str = "\
type 'a tree_N = Leaf_N | Node_N of 'a tree_N * 'a * 'a tree_N
type account_N = { owner_N : string; mutable balance_N : int }

let rec insert_N x = function
  | Leaf_N -> Node_N (Leaf_N, x, Leaf_N)
  | Node_N (left, y, right) when x < y -> Node_N (insert_N x left, y, right)
  | Node_N (left, y, right) -> Node_N (left, y, insert_N x right)

let withdraw_N account amount =
  if amount > account.balance_N then failwith (account.owner_N ^ \" is short\")
  else account.balance_N <- account.balance_N - amount

(* Adds up the items, and counts on from the part before. *)
let total_N items =
  let sum = ref (total_P items) in
  for i = 1 to List.length items do
    sum := !sum + i
  done;
  List.fold_left (fun acc x -> acc + x) !sum items

";
    let part = |index: usize| {
        PART.replace("_N", &format!("_{index}")).replace("_P", &format!("_{}", index - 1))
    };
    let parts = (1..=lines / PART.lines().count()).map(part);
    std::iter::once("let total_0 (_ : int list) = 0\n".to_owned()).chain(parts).collect()
}

/// The module `M<index>` of a project. It uses the one with half its number, and has five goals:
/// two on cells, one across modules, one on a loop and one by induction.
pub fn module_with_goals(index: usize) -> String {
    const MODULE: &str = "\
type account = { owner : string; mutable balance : int }
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let fee = INDEX
let deposit account amount = account.balance <- account.balance + amount - fee
let swap a b = let t = !a in a := !b; b := t
let bump r = r := !r + fee

let sum_to n =
  let sum = ref fee in
  for i = 1 to n do
    sum := !sum + i
  done;
  !sum

let rec mirror = function Leaf -> Leaf | Node (l, x, r) -> Node (mirror r, x, mirror l)
let rec weight = function Leaf -> fee | Node (l, x, r) -> weight l + x + weight r

[@@@spec
let rec triangle n = if n <= 0 then fee else n + triangle (n - 1)]

[@@@prove
let deposits a x y = (deposit a x; deposit a y) === deposit a (x + y - fee)
let swap_twice a b = (swap a b; swap a b) === ()
let bumps a b = (bump a; PARENTbump b) === (PARENTbump b; bump a)
let sum_to_ok n = sum_to n =~= triangle n
let same_weight t = weight (mirror t) === weight t]
";
    let parent: String = if index == 0 { String::new() } else { format!("M{}.", index / 2) };
    MODULE.replace("INDEX", &index.to_string()).replace("PARENT", &parent)
}
