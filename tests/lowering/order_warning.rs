//! The warning on operands whose effects conflict.

use crate::{excerpt, lower};

const DEFINITIONS: &str = "
    type account = { mutable balance : int; mutable moves : int }
    let counter = ref 0
    let next () = incr counter; !counter
    let make () = let count = ref 0 in fun () -> incr count; !count
    let sum n = let total = ref 0 in for i = 1 to n do total := !total + i done; !total
    let bump a b = (incr a; 1) + !b
    let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
    let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
    let say x = print_int x; x
    let unused () = next () - next ()";

fn warned(params: &str, side: &str) -> Vec<String> {
    let text = format!("{DEFINITIONS}\n[@@@prove let goal {params} = ignore ({side}) === ()]");
    let spans = lower(&text).goals.remove(0).warnings.into_iter().map(|warning| warning.span);
    spans.map(|span| excerpt(&text, span).trim_matches(['(', ')']).to_owned()).collect()
}

#[test]
fn conflicts_are_marked_where_they_stand() {
    for (params, side, place) in [
        ("r", "!r + (incr r; 10) + 1", "!r + (incr r; 10"),
        ("()", "[next (); next ()]", "[next (); next ()]"),
        ("()", "let c = make () in c () * c ()", "c () * c "),
        ("r", "bump r r", "incr a; 1) + !b"),
        ("r s", "bump r s", "incr a; 1) + !b"),
        ("l", "map say l", "f x :: map f rest"),
        ("f l", "map f l", "f x :: map f rest"),
        ("()", "say 1, say 2", "say 1, say 2"),
        ("a", "a.balance + (a.balance <- 0; 1)", "a.balance + (a.balance <- 0; 1"),
        ("a", "a.(0) + (a.(0) <- 0; 1)", "a.(0) + (a.(0) <- 0; 1"),
        ("s", "Stack.pop s - Stack.pop s", "Stack.pop s - Stack.pop s"),
        ("r", "(r := 1; 1) + raise Exit", "r := 1; 1) + raise Exit"),
        ("()", "let a = next () and b = next () in a - b", "a = next () and b = next "),
        ("()", "fun () -> next () + next ()", "next () + next "),
    ] {
        assert_eq!(warned(params, side), [place], "{side}");
    }
}

#[test]
fn independent_operands_are_left_alone() {
    for (params, side) in [
        ("r s", "!r + !s + !r"),
        ("r", "r := !r + 1"),
        ("n", "sum n + sum n + fib n"),
        ("()", "let a = make () and b = make () in a () + b ()"),
        ("()", "bump (ref 0) (ref 0)"),
        ("r", "let own = ref 0 in bump own r"),
        ("l", "map succ l"),
        ("(f [@pure]) l", "map f l"),
        ("f l", "List.map f l"),
        ("a", "a.moves + (a.balance <- 0; 1)"),
        ("()", "next () > 0 && next () > 0"),
        ("a i", "a.(i) / a.(0) + say 1"),
        ("()", "let first = next () in first + next ()"),
        ("f", "let r = ref 0 in f () + !r"),
    ] {
        assert_eq!(warned(params, side), [""; 0], "{side}");
    }
}
