//! What is not modelled is named with its place, and spoils no more than it must.

use camlaw_ir::Program;

use crate::{excerpt, lower};

#[test]
fn each_construct_has_its_message() {
    let cases = [
        "let f x = Obj.magic x",
        "external cast : int -> bool = \"%identity\" let f x = cast x",
        "type t = { mutable v : int } let f r = match r with { v = 0 } when (r.v <- 1; false) -> 0 | { v } -> v",
        "let f test a = match a with [| x |] when test x -> 0 | [| 1 |] -> 1 | _ -> 2",
        "let f = function _, false -> 0 | lazy x, true -> x",
        "let f = function lazy 0 | _ -> 0",
        "let f = function lazy x, { contents } -> x + contents",
        "let Some a, b = if Sys.word_size > 0 then (None, 1) else (None, 2)",
        "let rec ones = 1 :: ones",
        "let rec a = (print_int 1, 1) and b = print_int 2",
        "type t = { id : 'a. 'a -> 'a } let r = { id = let f x = x in f }",
        "type t = { mutable id : 'a. 'a -> 'a } let r = { id = fun x -> x }",
    ];
    let describe = |text: &&str| {
        let program = lower(text);
        let found = program.unsupported();
        let (_, what) = found.first().unwrap_or_else(|| panic!("all is modelled in {text}"));
        format!("{text}\n  {}\n  at {}\n", what.construct, excerpt(text, what.span))
    };
    insta::assert_snapshot!(cases.iter().map(describe).collect::<String>());
}

fn undecidable(program: &Program) -> Vec<&str> {
    let blocked = program
        .goals
        .iter()
        .filter(|goal| !goal.statement.as_ref().is_ok_and(|it| program.dependencies(it).is_ok()));
    blocked.map(|goal| goal.name.as_str()).collect()
}

#[test]
fn an_unknown_effect_spoils_what_is_computed_from_earlier_cells() {
    for effect in [
        "let () = (object method set = cell := 1 end)#set",
        "let () = Obj.set_field (Obj.repr cell) 0 (Obj.repr 1)",
    ] {
        let program = lower(&format!(
            "let cell = ref 0
             let read () = !cell
             let before = read ()
             {effect}
             let after = read ()
             let fresh = ref 0
             let apart = List.length [!fresh]
             let () = fresh := after
             let through = !fresh
             let get () = after
             [@@@prove
             let of_cell () = read () === !cell
             let of_before () = before === 0
             let of_apart () = apart === 1
             let of_after () = get () === 0
             let of_through () = through === 0]"
        ));
        assert_eq!(undecidable(&program), ["of_after", "of_through"], "{effect}");
    }
}

#[test]
fn a_definition_with_no_effect_spoils_only_its_users() {
    let program = lower(
        "let cell = ref 0
         let cast x = Obj.magic x
         let make () = object end
         let later = !cell
         [@@@prove
         let of_later () = later === 0
         let of_cast x = cast x === x
         let of_make () = ignore (make ()) === ()]",
    );
    assert_eq!(undecidable(&program), ["of_cast", "of_make"]);
}
