//! Looks for counterexamples, by running both sides of a goal on the model.

mod arguments;
mod convex;
mod coverage;
mod difference;
mod footprint;
mod forms;
mod invariants;
mod narrow;
mod play;
mod record;
mod search;
mod show;
mod shrink;
mod solve;
mod startup;
mod subject;
mod tape;
mod trial;

use std::time::{Duration, Instant};

use camlaw_ir::{Goal, GoalId, Program, Statement, Unsupported};
use camlaw_typedstore::model::Integers;

pub(crate) use arguments::{candidates, refute_applied};
pub(crate) use footprint::footprint;
pub use invariants::wrong_invariant;
pub use search::Tally;
pub use trial::Obstacle;

use crate::Counterexample;
use forms::Forms;
use search::{Budget, Found, Search};
use show::Remark;
use subject::Subject;
use trial::{Bench, Finding};

/// How long past the deadline a counterexample may be shrunk and explained.
const GRACE: Duration = Duration::from_millis(300);

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// A few small inputs, in less time than an easy proof.
    Glance,
    /// Only until some input meets the assumptions.
    Premise,
    /// Enough to refute most false goals, in less time than a hard proof.
    Thorough,
    /// For a goal that the prover could not prove: larger inputs and longer runs.
    Deep,
}

impl Depth {
    fn budget(self) -> Budget {
        let (tests, work, steps, size): (u32, u64, u64, u32) = match self {
            Depth::Glance => (6, 1_500, 300, 2),
            Depth::Premise | Depth::Thorough => (1_200, 300_000, 2_000, 6),
            Depth::Deep => (30_000, 20_000_000, 100_000, 16),
        };
        Budget {
            tests,
            work,
            steps,
            size,
            startup: 5 * work,
            solve: self != Depth::Glance,
            long_steps: if self == Depth::Deep { 3_000_000 } else { 0 },
            until_started: self == Depth::Premise,
        }
    }
}

/// A goal to test, with the text of each file.
#[derive(Clone, Copy)]
pub struct Target<'p> {
    pub program: &'p Program,
    pub sources: &'p [&'p str],
    pub goal: &'p Goal,
    pub statement: &'p Statement,
}

impl<'p> Target<'p> {
    /// An error if the goal depends on something that is not modelled.
    pub fn new(
        program: &'p Program,
        sources: &'p [&'p str],
        id: GoalId,
    ) -> Result<Target<'p>, &'p Unsupported> {
        let goal: &Goal = &program[id];
        let statement: &Statement = goal.statement.as_ref()?;
        program.dependencies(statement)?;
        Ok(Target { program, sources, goal, statement })
    }

    fn integers(&self) -> Integers {
        if self.statement.unbounded { Integers::Unbounded } else { Integers::Wrapping }
    }
}

/// Tests a goal. `suspects` are integers to try first.
pub fn refute(
    target: Target,
    depth: Depth,
    suspects: &[i64],
    deadline: Instant,
) -> Result<Counterexample, Tally> {
    let Target { program, goal, statement, .. } = target;
    let subject: Subject = Subject::new(program, goal, statement, &mut Forms::new(program));
    let mut search: Search = Search::new(&subject, target.integers(), deadline);
    let mut found: Option<Found> = search.run(depth.budget(), suspects);
    if found.is_none() && search.hidden.is_some() && depth == Depth::Glance {
        // Before suggesting `=~=`, look harder for something that a caller can see.
        found = search.run(Depth::Thorough.budget(), suspects);
    }
    let Some(found) = found.or(search.hidden.take()) else { return Err(search.tally) };

    let deadline: Instant = deadline.checked_add(GRACE).unwrap_or(deadline);
    let mut found: Found = shrink::shrink(&mut search.bench, found, deadline);
    let mut remark: Option<Remark> = None;
    if statement.unbounded {
        let mut wrapping: Bench = Bench::new(&subject, Integers::Wrapping);
        wrapping.set_deadline(deadline);
        remark = (!also_differs(&mut wrapping, &found)).then_some(Remark::OnlyUnbounded);
    } else {
        let mut unbounded: Search = Search::new(&subject, Integers::Unbounded, deadline);
        unbounded.bench.set_deadline(deadline);
        if !also_differs(&mut unbounded.bench, &found) {
            match unbounded.run(Depth::Thorough.budget(), suspects) {
                None => remark = (Instant::now() < deadline).then_some(Remark::OnlyOverflow),
                Some(plain) => {
                    let plain: Found = shrink::shrink(&mut unbounded.bench, plain, deadline);
                    found = replay(&mut search.bench, &plain).unwrap_or(found);
                }
            }
        }
    }
    let mut counterexample: Counterexample = show::counterexample(
        &subject,
        target.sources,
        search.bench.machine(),
        &found.difference,
        remark,
    );
    counterexample.notes.extend(narrow::note(target, &found.difference, deadline));
    Ok(counterexample)
}

/// Runs a counterexample on a bench with other integers.
fn replay(bench: &mut Bench, found: &Found) -> Option<Found> {
    bench.prepare(Depth::Deep.budget().startup).ok()?;
    bench.budget = found.steps;
    let trial: trial::Trial = bench.run(found.tape.clone(), None);
    let Finding::Differ(difference) = trial.finding else { return None };
    let as_visible: bool = difference.contrast.is_hidden() <= found.difference.contrast.is_hidden();
    as_visible.then_some(Found { tape: trial.tape, difference, steps: found.steps })
}

fn also_differs(bench: &mut Bench, found: &Found) -> bool {
    replay(bench, found).is_some()
}
