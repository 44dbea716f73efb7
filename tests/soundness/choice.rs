//! Random pairs of programs that choose. A pair comes from a law, or from something that looks
//! like one, and the model is the judge of which.

use camlaw_verifier::prove::Effort;
use camlaw_verifier::refute::Depth;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::{Case, seeds};

const DEFINITIONS: &str = "[@@@spec
let rec any = function [] -> Nondet.fail () | x :: rest -> if Nondet.choose () then x else any rest
let rec total = function [] -> 0 | x :: rest -> let n = total rest in if Nondet.choose () then n + x else n]";

/// `A`, `B` and `C` stand for expressions, and `?` and `¿` for choices of a condition.
const PAIRS: &[[&str; 2]] = &[
    ["if ? then A else B", "if ? then B else A"],
    ["if ? then A else A", "A"],
    ["A", "if ? then A else B"],
    ["if ? then A else if ? then B else C", "if ? then (if ? then A else B) else C"],
    [
        "if ? then A else if ¿ then B else C",
        "if ¿ then (if ? then A else B) else if ? then A else C",
    ],
    ["let u = A in let v = B in u - v", "let v = B in let u = A in u - v"],
    ["let u = A in u + u", "A + A"],
    ["let u = A in if ? then u else B", "if ? then A else (ignore A; B)"],
    ["let c = ? in let u = A in if c then u else B", "let u = A in if ? then u else B"],
    ["(if ? then A else B) + x", "if ? then A + x else B + x"],
    ["r := 1; A", "let u = A in r := 1; u"],
    ["ignore A; B", "B"],
    ["try if ? then A else raise Exit with Exit -> B", "if ? then A else B"],
    ["let q = ref A in if ? then q := B; !q", "let u = A in if ? then B else u"],
];
const PLAIN: &[&str] = &[
    "0",
    "1",
    "x",
    "!r",
    "(incr r; 0)",
    "(r := x; 1)",
    "(print_int x; 1)",
    "(raise Exit)",
    "(f ())",
];
const NONDET: &[&str] = &[
    "(Nondet.fail ())",
    "(any xs)",
    "(any (x :: xs))",
    "(total xs)",
    "(if Nondet.choose () then x else 0)",
    "(Nondet.guard (x > 0); 1)",
];
const RANDOM: &[&str] =
    &["(Random.int 2)", "(Random.int 3)", "(x + Random.int 2)", "(r := Random.int 2; 0)"];
const CHOOSE: &[&str] = &["Nondet.choose ()"];
const TOSS: &[&str] = &["Random.bool ()", "Random.int 3 = 0"];

fn source(rng: &mut Pcg32) -> String {
    let (leaves, conditions) = match rng.random_range(0..5) {
        0 | 1 => ([PLAIN, NONDET].concat(), CHOOSE.to_vec()),
        2 | 3 => ([PLAIN, RANDOM].concat(), TOSS.to_vec()),
        _ => ([&PLAIN[..4], &NONDET[4..5], RANDOM].concat(), [CHOOSE, TOSS].concat()),
    };
    let mut sides = PAIRS.choose(rng).unwrap().map(str::to_owned);
    for (hole, fillers) in
        [('A', &leaves), ('B', &leaves), ('C', &leaves), ('?', &conditions), ('¿', &conditions)]
    {
        let filler = fillers.choose(rng).unwrap();
        sides = sides.map(|side| side.replace(hole, filler));
    }
    if rng.random() {
        sides.reverse();
    }
    let prefix = match rng.random_bool(0.2) {
        true => format!("let x = {} in", leaves.choose(rng).unwrap()),
        false => String::new(),
    };
    let ([left, right], relation) = (sides, ["===", "=~=", "<<="].choose(rng).unwrap());
    format!(
        "{DEFINITIONS}\n[@@@prove let goal (x : int) (xs : int list) (r : int ref) (f : unit -> int) =
  {prefix} (({left}) : int) {relation} ({right})]\n"
    )
}

#[test]
fn no_pair_with_choices_that_the_model_tells_apart_is_proved() {
    let (mut different, mut equal, mut proved) = (0, 0, 0);
    for seed in seeds(120) {
        let case = Case::new(source(&mut Pcg32::seed_from_u64(seed)));
        match (case.counterexample(Depth::Thorough), case.proof(Effort::Quick)) {
            (Some(_), Some(_)) => panic!("seed {seed} is proved and refuted:\n{}", case.source),
            (Some(_), None) => different += 1,
            (None, proof) => (equal, proved) = (equal + 1, proved + usize::from(proof.is_some())),
        }
    }
    println!("{different} pairs differ; of {equal} that seem related, {proved} are proved");
    assert!(4 * different > equal && 4 * equal > different, "{different} differ, {equal} do not");
    assert!(2 * proved > equal, "only {proved} of {equal} related pairs are proved");
}
