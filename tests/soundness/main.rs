//! Nothing that the model tells apart is proved: not by the prover, nor by an altered certificate.
//!
//! `CAMLAW_SEEDS=FROM..TO` sets the seeds, for a longer run.

mod certificates;
mod choice;
mod grammar;
mod interfaces;
mod linked;
mod rules;
mod templates;

use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use camlaw::Project;
use camlaw_ir::GoalId;
use camlaw_verifier::Counterexample;
use camlaw_verifier::prove::{Effort, Proved, prove};
use camlaw_verifier::refute::{Depth, Target, refute};
use rand::SeedableRng;
use rand_pcg::Pcg32;

const GOAL: GoalId = GoalId(0);

/// Keeps the tests quick: most proofs take far less, and most of the time goes to false goals.
const PATIENCE: Duration = Duration::from_millis(400);

fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("CAMLAW_SEEDS") else { return 0..count };
    let (from, to) = range.split_once("..").expect("CAMLAW_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

/// A file with one goal.
struct Case {
    source: String,
    project: Project,
}

impl Case {
    fn new(source: String) -> Case {
        let project = Project::from_text("random.ml", &source);
        assert!(project.errors().is_empty(), "{source}\n{}", project.errors()[0]);
        Case { source, project }
    }

    fn counterexample(&self, depth: Depth) -> Option<Counterexample> {
        let sources = [self.source.as_str()];
        let target = Target::new(self.project.program(), &sources, GOAL).expect(&self.source);
        refute(target, depth, &[], Instant::now() + Duration::from_secs(60)).ok()
    }

    /// Asks the prover itself, so that no counterexample can stop it first.
    fn proof(&self, effort: Effort) -> Option<Proved> {
        prove(self.project.program(), GOAL, &[], effort, Instant::now() + PATIENCE).ok()
    }
}

#[test]
fn no_pair_that_the_model_tells_apart_is_proved() {
    let (mut different, mut equal, mut proved) = (0, 0, 0);
    let mut unsound = Vec::new();
    for seed in seeds(200) {
        let pair = grammar::pair(&mut Pcg32::seed_from_u64(seed));
        if pair.sides[0] == pair.sides[1] {
            continue;
        }
        let case = Case::new(pair.source());
        let proof = case.proof(Effort::Quick).or_else(|| case.proof(Effort::Full));
        match (case.counterexample(Depth::Thorough), proof) {
            (Some(found), Some(_)) => {
                let Counterexample { inputs, left, right, .. } = found;
                unsound.push(format!("seed {seed}:\n{}{inputs:#?}\n{left}\n{right}", case.source));
            }
            (Some(_), None) => different += 1,
            (None, proof) => (equal, proved) = (equal + 1, proved + usize::from(proof.is_some())),
        }
    }
    println!("{different} pairs differ; of {equal} that seem equal, {proved} are proved");
    assert!(unsound.is_empty(), "proved and refuted:\n{}", unsound.join("\n\n"));
    assert!(3 * different > equal && 3 * equal > different, "{different} differ, {equal} do not");
    assert!(2 * proved > equal, "only {proved} of {equal} equal pairs are proved");
}

#[test]
fn no_goal_with_a_known_counterexample_is_proved() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/counterexamples/fails");
    let project = Project::load(&[folder]);
    assert!(project.errors().is_empty() && project.program().goals.len() > 100);
    for (id, goal) in (0..).map(GoalId).zip(&project.program().goals) {
        for effort in [Effort::Quick, Effort::Full] {
            let proof = prove(project.program(), id, &[], effort, Instant::now() + PATIENCE);
            assert!(proof.is_err(), "`{}` is false, and is proved", goal.name);
        }
    }
}

#[test]
#[ignore = "needs ocaml"]
fn ocaml_confirms_the_counterexamples_of_random_pairs() {
    let folder = tempfile::tempdir().unwrap();
    let mut confirmed = 0;
    for seed in seeds(200) {
        let case = Case::new(grammar::pair(&mut Pcg32::seed_from_u64(seed)).source());
        let Some(witness) = case.counterexample(Depth::Thorough).and_then(|found| found.witness)
        else {
            continue;
        };
        let path = folder.path().join("witness.ml");
        std::fs::write(&path, witness).unwrap();
        let run = std::process::Command::new("ocaml").arg(&path).output().expect("ocaml is needed");
        let printed = String::from_utf8_lossy(&run.stdout) + String::from_utf8_lossy(&run.stderr);
        assert_eq!(run.status.code(), Some(1), "seed {seed}:\n{}{printed}", case.source);
        confirmed += 1;
    }
    println!("{confirmed} witnesses ran");
    assert!(confirmed > 0);
}
