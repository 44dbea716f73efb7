//! What the tests of a goal read of a program, beyond the goal's statement.

use camlaw_ir::{GlobalId, Type, View};
use serde::Serialize;

use super::Target;
use super::forms::Forms;
use super::startup::schedule;
use super::subject::Subject;

/// The part of the goal's view that is in use, and the top-level effects that run before a test.
pub(crate) fn footprint(Target { program, goal, statement, .. }: Target) -> impl Serialize {
    let subject: Subject = Subject::new(program, goal, statement, &mut Forms::new(program));
    // No `..`: whatever joins the view is to be read here, or chosen from by the subject.
    let View { vars, result, elsewhere, state: _, operations: _, exceptions: _ } = &statement.view;
    let effects: Vec<GlobalId> = schedule(&subject);
    let state: Vec<(String, GlobalId, Type, bool)> =
        subject.state.into_iter().map(|it| (it.name, it.id, it.ty, it.nameable)).collect();
    (vars, result, elsewhere, effects, state, subject.operations, subject.exceptions)
}
