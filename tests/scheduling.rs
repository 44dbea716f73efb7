//! How goals are taken through tests and proofs, and what each may use of the others.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use camlaw_frontend::{Compilation, Input, compile};
use camlaw_ir::GoalId;
use camlaw_verifier::{Decision, Options, Verdict, verify};

const LEMMAS: &str = "
let rec rev_onto xs ys = match xs with [] -> ys | x :: rest -> rev_onto rest (x :: ys)
let rec climb n : int = climb (n + 1)
[@@@prove
let easy x = x + 0 === x
let wrong x = x + 1 === x
let stuck x = climb x === 0
let from_stuck x = climb x + 1 === 1 [@@using stuck]
let from_wrong () = 1 === 0 [@@using wrong]
let onto xs ys = rev_onto xs ys === List.rev xs @ ys
let from_onto xs = rev_onto xs [] === List.rev xs [@@using onto]]";

fn decide(files: &[(&str, &str)], only: Option<u32>, options: Options) -> Vec<Decision> {
    let inputs: Vec<Input> = files
        .iter()
        .map(|(path, text)| Input { path: path.to_string(), bytes: text.as_bytes().into() })
        .collect();
    let Compilation { program, files } = compile(&inputs, Default::default());
    assert!(files.iter().all(|file| file.errors.is_empty()), "{:?}", files[0].errors);
    let sources: Vec<&str> = files.iter().map(|file| file.source.text()).collect();
    let all = 0..program.goals.len() as u32;
    let goals: Vec<GoalId> =
        all.filter(|id| only.is_none_or(|only| only == *id)).map(GoalId).collect();
    let reported = Mutex::new(Vec::new());
    let decisions = verify(&program, &sources, &goals, &options, None, &|it| {
        reported.lock().unwrap().push(it.goal)
    });
    let mut reported = reported.into_inner().unwrap();
    reported.sort();
    assert_eq!(reported, goals, "each goal asked for is reported once");
    decisions
}

fn alone(source: &str) -> Decision {
    decide(&[("goal.ml", source)], None, Options::default()).pop().unwrap()
}

fn summary(decision: &Decision) -> String {
    match &decision.verdict {
        Verdict::Proved(proved) => format!("proved {:?}", proved.theorem.lemmas()),
        Verdict::Refuted(found) => format!("refuted {found:?}"),
        Verdict::Unknown { .. } => "unknown".to_owned(),
        Verdict::Unsupported(what) => format!("unsupported {}", what.construct),
    }
}

#[test]
fn only_proved_goals_are_lemmas_however_they_are_scheduled() {
    let run = |only, jobs| {
        decide(&[("a.ml", LEMMAS)], only, Options { jobs, timeout: Duration::from_secs(8) })
    };
    let in_order: Vec<String> = run(None, 1).iter().map(summary).collect();
    let verdicts: Vec<&str> = in_order.iter().map(|text| text.split(' ').next().unwrap()).collect();
    assert_eq!(
        verdicts,
        ["proved", "refuted", "unknown", "unknown", "refuted", "proved", "proved"]
    );
    assert_eq!(run(None, 4).iter().map(summary).collect::<Vec<_>>(), in_order);

    let one = run(Some(6), 2);
    assert_eq!(summary(one.last().unwrap()), in_order[6]);
    assert!(one.iter().all(|decision| matches!(decision.verdict, Verdict::Proved(_))));
    assert_eq!(run(Some(1), 2).len(), 1, "a refuted goal needs no lemma");
}

#[test]
fn an_unsupported_goal_names_the_construct_and_its_place() {
    let source = "let peek r = Obj.magic r\n[@@@prove let g (r : int ref) = peek r === 0]";
    let Verdict::Unsupported(what) = alone(source).verdict else { panic!("it is decided") };
    assert!(what.construct.contains("Obj"), "{}", what.construct);
    assert!(source[what.span.start as usize..what.span.end as usize].contains("Obj.magic"));

    let physical = alone("[@@@prove let g (s : string) = (s == s ^ \"\") === true]");
    assert!(summary(&physical).starts_with("unsupported"), "{}", summary(&physical));
}

#[test]
fn assumptions_that_no_input_meets_are_warned_of() {
    let warnings = |goal: &str| alone(&format!("[@@@prove let g x = {goal}]")).warnings.len();
    assert_eq!(warnings("assume (x > 0 && x < 0); x === 1"), 1);
    assert_eq!(warnings("failwith \"early\"; x === 1"), 1);
    assert_eq!(warnings("assume (x * 3 = 98765 * 3); x === x"), 0);
}

#[test]
fn the_timeout_ends_a_search_whose_every_step_is_long() {
    let turn = "r := !r * 3 + 1; ".repeat(5_000);
    let source = format!("let rec run r : int = {turn} run r\n[@@@prove let g r = run r === 0]");
    let start = Instant::now();
    let options = Options { timeout: Duration::from_millis(300), jobs: 1 };
    assert!(summary(&decide(&[("a.ml", &source)], None, options)[0]).starts_with("unknown"));
    // The step budgets alone would allow minutes.
    assert!(start.elapsed() < Duration::from_secs(30));
}
