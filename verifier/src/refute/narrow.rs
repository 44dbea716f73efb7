//! Says when a goal seems to fail only on inputs that its author may not have meant.

use std::time::Instant;

use camlaw_ir::{Statement, Type};

use super::difference::Difference;
use super::forms::Forms;
use super::record::Happening;
use super::search::Search;
use super::subject::Subject;
use super::{Depth, Target};
use crate::explain::purified;

/// A note, if the tests pass once the functions are pure, or each type variable is `int`.
pub fn note(target: Target, difference: &Difference, deadline: Instant) -> Option<String> {
    let passes = |statement: &Statement, only_ints: bool| {
        let mut subject: Subject =
            Subject::new(target.program, target.goal, statement, &mut Forms::new(target.program));
        subject.instances.truncate(if only_ints { 1 } else { usize::MAX });
        let mut search: Search = Search::new(&subject, target.integers(), deadline);
        let agrees: bool =
            search.run(Depth::Thorough.budget(), &[]).is_none() && search.hidden.is_none();
        agrees && search.tally.agreed > 0 && !crate::is_past(deadline)
    };
    let mut events = difference.sides.iter().flatten().flat_map(|run| &run.record.events);
    if events.any(|event| matches!(event.what, Happening::Called(..)))
        && let Some((marks, pure)) = purified(target.program, target.statement)
        && passes(&pure, false)
    {
        return Some(format!(
            "in every test it fails only as a function may have effects; to rule them out, write {marks}"
        ));
    }
    let (_, odd) = difference.type_args.iter().find(|(_, ty)| *ty != Type::Int)?;
    passes(target.statement, true).then(|| {
        format!(
            "a type variable is `{}` here, and every test passes at `int`; to fix a type, write `(x : int)`",
            target.program.ocaml_type(odd)
        )
    })
}
