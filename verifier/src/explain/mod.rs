//! Puts proofs, and the lack of one, into words.

mod choice;
mod findings;
mod hints;
mod lemma;
mod loops;
mod narrate;
mod show;
mod story;
mod subgoal;
mod variants;

use camlaw_ir::{Goal, GoalId, Program, Statement};
use camlaw_kernel::{Arena, Derivation, Terms, Theorem};

pub use findings::{Findings, Invariant};
pub(crate) use hints::{Impasse, hints};
pub use lemma::Lemma;
use narrate::Narrator;
pub use story::{Explanation, Line, Row, Section};
pub(crate) use subgoal::show_subgoal;
pub(crate) use variants::{provable_variant, purified};

/// Tells a derivation while the kernel replays it.
pub fn explain(
    program: &Program,
    id: GoalId,
    derivation: &Derivation,
    lemmas: &[&Theorem],
) -> Explanation {
    let goal: &Goal = &program[id];
    let statement: Option<&Statement> = goal.statement.as_ref().ok();
    let loops: Vec<loops::Loop> = statement.map_or_else(Vec::new, |it| loops::of(program, it));
    let arena: Arena = Arena::default();
    let terms: Terms = Terms::new(&arena, program, statement.is_some_and(|it| it.unbounded));
    let mut narrator: Narrator = Narrator::new(&terms, goal, derivation.uses.clone());
    let replay: Result<(), _> =
        camlaw_kernel::replay(&terms, id, derivation, lemmas, &mut narrator);
    let findings: Findings = findings::gather(&terms, &narrator, &loops);
    let cut: Option<&str> = narrator.is_full().then_some("… the rest is in the certificate");
    let ending: Option<String> = replay.err().map(|it| it.to_string()).or(cut.map(str::to_owned));
    Explanation { findings, sections: narrator.sections, ending }
}
