//! Each law, as the table states it, holds on the model; and none holds more widely than it says.

mod branching;
mod convex;
mod hierarchy;
mod instance;
mod small;
mod unknown;

use camlaw_ir::Program;
use camlaw_typedstore::laws::{Law, Theory};
use camlaw_typedstore::model::{Integers, Machine};

use instance::{Instance, Locations, Observer};

const TRIALS: u64 = 400;

/// Runs both sides on random instances. For each: whether it meets the law's condition, whether the
/// sides agree, and whether the left side got past every access.
fn trials(law: Law, locations: Locations, observer: Observer) -> Vec<(bool, bool, bool)> {
    let program = Program::default();
    let mut machine = Machine::new(&program, Integers::Wrapping);
    let equation = law.equation();
    let trial = |seed| {
        let instance = Instance::random(law, locations, seed, &mut machine);
        let left = instance.observe(&equation.left, observer, &mut machine);
        let right = instance.observe(&equation.right, observer, &mut machine);
        (instance.meets(equation.condition), left == right, left.is_some())
    };
    (0..TRIALS).map(trial).collect()
}

/// The widest setting in which the laws of a theory are claimed.
fn setting(theory: Theory) -> (Locations, Observer) {
    match theory {
        Theory::Validity => (Locations::Valid, Observer::Store),
        Theory::LocalState => (Locations::Valid, Observer::Caller),
        _ => (Locations::Any, Observer::Store),
    }
}

/// The theories whose model is the one that runs the IR.
const STORE_THEORIES: [Theory; 5] =
    [Theory::TypedStore, Theory::Validity, Theory::LocalState, Theory::StoredArray, Theory::Output];

/// Their laws, and those of exceptions. The IR has no `map` or `join`.
fn store_laws() -> impl Iterator<Item = &'static Law> {
    let is_of_store = |law: &&Law| {
        STORE_THEORIES.iter().chain([&Theory::Except]).any(|it| it.includes(law.theory()))
    };
    let is_in_ir = |law: &&Law| !["map", "join"].iter().any(|word| law.statement().contains(word));
    Law::ALL.iter().filter(is_of_store).filter(is_in_ir)
}

fn laws_of(theory: Theory) -> Vec<Law> {
    let laws: Vec<Law> = theory.laws().collect();
    assert!(!laws.is_empty());
    laws
}

#[test]
fn each_law_holds() {
    for law in store_laws() {
        let (locations, observer) = setting(law.theory());
        let mut completed = 0;
        for (seed, (applies, agrees, completes)) in
            trials(*law, locations, observer).into_iter().enumerate()
        {
            assert!(agrees || !applies, "{} fails at seed {seed}", law.name());
            completed += u64::from(applies && completes);
        }
        assert!(completed > TRIALS / 10, "{} mostly fails on both sides", law.name());
    }
}

#[test]
fn each_side_condition_is_needed() {
    let conditional: Vec<&Law> =
        store_laws().filter(|law| law.equation().condition.is_some()).collect();
    assert!(!conditional.is_empty());
    for law in conditional {
        let (locations, observer) = setting(law.theory());
        assert!(
            trials(*law, locations, observer).iter().any(|(_, agrees, _)| !agrees),
            "{}",
            law.name()
        );
    }
}

#[test]
fn validity_laws_fail_on_dangling_or_ill_typed_locations() {
    for law in laws_of(Theory::Validity) {
        assert!(
            trials(law, Locations::Any, Observer::Store).iter().any(|(_, agrees, _)| !agrees),
            "{}",
            law.name()
        );
    }
}

#[test]
fn local_state_laws_fail_cell_for_cell() {
    for law in laws_of(Theory::LocalState) {
        assert!(
            trials(law, Locations::Valid, Observer::Store).iter().any(|(_, agrees, _)| !agrees),
            "{}",
            law.name()
        );
    }
}
