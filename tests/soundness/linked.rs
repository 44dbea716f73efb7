//! Random pipelines over linked cells, against the same pipelines over lists.

use camlaw_verifier::prove::Effort;
use camlaw_verifier::refute::Depth;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::{Case, seeds};

const DEFINITIONS: &str = "type node = { mutable value : int; mutable next : node option }
let rec build = function [] -> None | value :: rest -> Some { value; next = build rest }
let rec read = function None -> [] | Some n -> n.value :: read n.next
let rec count = function None -> 0 | Some n -> 1 + count n.next
let rec bump = function None -> () | Some n -> n.value <- n.value + 1; bump n.next
let rec copy = function None -> None | Some n -> Some { value = n.value; next = copy n.next }
let rec join a b = match a with None -> b | Some n -> n.next <- join n.next b; a
let rec turn onto = function
  | None -> onto
  | Some n -> let rest = n.next in n.next <- onto; turn (Some n) rest";

/// What a stage makes of the cells `l`, and what it is claimed to make of the list `l`. Aliasing
/// makes some of the claims false.
const STAGES: &[[&str; 2]] = &[
    ["bump l; l", "List.map succ l"],
    ["copy l", "l"],
    ["turn None l", "List.rev l"],
    ["join l (build ys)", "l @ ys"],
    ["Some { value = x; next = l }", "x :: l"],
    ["match l with None -> None | Some n -> n.next", "match l with [] -> [] | _ :: rest -> rest"],
    ["let c = copy l in bump l; c", "l"],
    ["incr r; l", "incr r; l"],
    ["let c = l in bump l; c", "l"],
    ["ignore (turn None l); l", "l"],
    ["let c = build ys in let both = join l c in bump c; both", "l @ ys"],
    ["let c = build ys in ignore (join l c); l", "l @ ys"],
];

/// What is made of the last stage.
const ENDINGS: &[[&str; 2]] = &[
    ["read l", "l"],
    ["count l", "List.length l"],
    ["l", "build l"],
    ["slot := l", "slot := build l"],
];

fn source(rng: &mut Pcg32) -> String {
    let stages: Vec<&[&str; 2]> =
        (0..rng.random_range(1..=2)).map(|_| STAGES.choose(rng).unwrap()).collect();
    let ending = ENDINGS.choose(rng).unwrap();
    let [left, right] = [(0, "build xs"), (1, "xs")].map(|(side, start)| {
        let steps = [start].into_iter().chain(stages.iter().map(|stage| stage[side]));
        steps.map(|step| format!("let l = ({step}) in ")).collect::<String>() + ending[side]
    });
    let relation = if rng.random_bool(0.85) { "=~=" } else { "===" };
    format!(
        "{DEFINITIONS}\n[@@@prove let goal (x : int) xs (ys : int list) (r : int ref) slot =
  ({left}) {relation} ({right})]\n"
    )
}

#[test]
fn no_pipeline_over_linked_cells_that_the_model_tells_apart_is_proved() {
    let (mut different, mut proved) = (0, 0);
    for seed in seeds(24) {
        let case = Case::new(source(&mut Pcg32::seed_from_u64(seed)));
        match (case.counterexample(Depth::Thorough), case.proof(Effort::Quick)) {
            (Some(_), Some(_)) => panic!("seed {seed} is proved and refuted:\n{}", case.source),
            (found, proof) => {
                different += usize::from(found.is_some());
                proved += usize::from(proof.is_some());
            }
        }
    }
    println!("{different} pipelines differ, and {proved} are proved");
    assert!(different > 0 && proved > 0, "{different} differ, and {proved} are proved");
}
