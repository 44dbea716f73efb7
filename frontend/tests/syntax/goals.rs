//! The goal language and its attributes.

use camlaw_frontend::syntax::ast::{Goal, ItemKind};
use camlaw_ir::{Relation, Span};

use crate::{parse, refused, shape};

fn prove(goal: &str) -> String {
    format!("[@@@prove {goal}]")
}

fn first_goal(text: &str) -> Goal {
    match parse(text).unwrap().items.remove(0).kind {
        ItemKind::Prove(mut goals) => goals.remove(0),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_goal_is_split_into_prefix_sides_and_hints() {
    let text = prove(
        "let g x = assume (x > 0); let y = x in (a; b) === c + 1 =~= (d = e) \
         [@@induct x] [@@using l, M.k] [@@unbounded]",
    );
    let goal = first_goal(&text);
    let source = |span: Span| &text[span.start as usize..span.end as usize];
    assert_eq!(source(goal.prefix_span), "assume (x > 0); let y = x in ");
    let sides: Vec<&str> = goal.sides.iter().map(|side| source(side.span)).collect();
    assert_eq!(sides, ["(a; b)", "c + 1", "(d = e)"]);
    assert_eq!(goal.relations, [Relation::Equal, Relation::Equivalent]);
    assert_eq!(goal.induct.unwrap().text, "x");
    assert_eq!(goal.using.iter().map(|path| source(path.span())).collect::<Vec<_>>(), ["l", "M.k"]);
    assert!(goal.unbounded);
}

#[test]
fn a_side_that_swallows_the_relation_is_marked() {
    for (body, side) in [
        ("x := 1 === ()", "x := 1"),
        ("if x then 1 else 2 === 1", "if x then 1 else 2"),
        ("match x with A -> 1 | B -> 2 === 1", "match x with A -> 1 | B -> 2"),
        ("x && y === y", "x && y"),
        ("x === x && x", "x && x"),
        ("x === 1 = 2", "1 = 2"),
        ("() === x := 1; ()", "x := 1; ()"),
        ("x === let y = x in y === x", "let y = x in y"),
    ] {
        refused(&prove(&format!("let g x = {body}")), "does not join the two sides", side);
    }
}

#[test]
fn what_is_not_a_goal_is_refused() {
    refused(&prove("let g = 1 === 1"), "no parameter", "g");
    refused(&prove("let g x = x = x"), "relates nothing", "x = x");
    refused(&prove("let rec g x = x === x"), "not a goal", "let rec g x = x === x");
    refused(&prove("type t = A"), "not a goal", "type t = A");
    refused(&prove("let g x = x === x [@@induct 1]"), "does not take", "[@@induct 1]");
}

#[test]
fn goals_never_vanish_in_silence() {
    let goal = prove("let g x = x === x");
    refused(&format!("module type S = sig {goal} end"), "would not be checked", "[@@@prove");
    refused(
        &format!("let m = (module struct {goal} end : S)"),
        "would not be checked",
        "[@@@prove",
    );
    refused("[@@@law let g x = x === x]", "would not be checked", "[@@@law");
    for written in ["[@@@proev", "[@@@Prove", "[@@@proof", "[@@@proves", "[@@prove", "[%%prove"] {
        let warnings = parse(format!("let a = 1 {written} let g x = x === x]")).unwrap().warnings;
        assert_eq!(warnings[0].hint.as_deref(), Some("did you mean `[@@@prove`?"), "{written}");
    }
    assert_eq!(
        parse("[@@@warning \"-3\"] let x = 1 [@@inline] [@@ocaml.doc \"\"]").unwrap().warnings,
        []
    );
}

#[test]
fn attributes_attach_by_position() {
    let invariants = |text: &str| shape(text).matches("text: \"fact\"").count();
    assert_eq!(invariants("let h () = (while c do () done) [@invariant fact]"), 1);
    assert_eq!(invariants("for i = 1 to 2 do () done [@invariant fact] [@invariant fact]; ()"), 2);
    let stray = parse("let h () = (f (); while c do () done; ()) [@invariant fact]").unwrap();
    assert_eq!(stray.warnings[0].message, "`[@invariant` has no effect here");

    let params = |text: &str| shape(prove(&format!("let g {text} = 1 === 1")));
    assert!(params("(f [@pure])").contains("Pure(Pattern { kind: Var"));
    assert!(params("(x, f [@pure])").contains("Pure(Pattern { kind: Var(Name { text: \"f\""));
    assert!(params("((x, f) [@pure])").contains("Pure(Pattern { kind: Tuple"));
    assert!(!shape("let g (f [@pure]) = 1").contains("Pure"));
}
