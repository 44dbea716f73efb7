//! Tests the `[@invariant]`s of a goal's loops. The prover only passes over one that is false.

use std::time::Instant;

use camlaw_ir::{Comp, Node, Warning};

use super::difference::Contrast;
use super::forms::Forms;
use super::search::{Found, Search};
use super::subject::Subject;
use super::{Depth, Target, show, shrink};

/// A warning at a loop whose invariant is false, or raises, in some run of one of the goal's sides.
pub fn wrong_invariant(target: Target, deadline: Instant) -> Option<Warning> {
    let Target { program, goal, statement, sources } = target;
    let mut has_invariant: bool = false;
    program.reach(statement.nodes(), |node| match node {
        Node::Comp(Comp::While(it)) => has_invariant |= it.invariant.is_some(),
        Node::Comp(Comp::For(it)) => has_invariant |= it.invariant.is_some(),
        _ => {}
    });
    has_invariant.then_some(())?;
    let mut subject: Subject = Subject::new(program, goal, statement, &mut Forms::new(program));
    subject.checks_invariants = true;
    let mut search: Search = Search::new(&subject, target.integers(), deadline);
    let found: Found = search.run(Depth::Thorough.budget(), &[])?;
    let found: Found = shrink::shrink(&mut search.bench, found, deadline);
    let Contrast::Invariant(span) = found.difference.contrast else { return None };
    let inputs: Vec<String> =
        show::counterexample(&subject, sources, search.bench.machine(), &found.difference, None)
            .inputs;
    let when: String =
        if inputs.is_empty() { String::new() } else { format!(" after `{}`", inputs.join(" ")) };
    Some(Warning {
        span,
        message: format!(
            "the invariant of this loop does not hold when `{}` runs{when}",
            goal.name
        ),
        hint: Some(
            "it must hold at the start of each round, and before each test of a `while` loop"
                .to_owned(),
        ),
    })
}
