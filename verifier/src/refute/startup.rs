//! Runs the top-level definitions that a goal depends on.

use std::collections::BTreeSet;

use camlaw_ir::{Body, FileId, GlobalId, Node, Program, Span, Value};
use camlaw_typedstore::model::{Machine, NoHost, Outcome, State, Stop};

use super::subject::{Subject, may_hold_state};
use crate::imports;

/// The state in which tests start, or the outcome of the definition that did not give a value.
pub fn start(subject: &Subject, machine: &mut Machine, budget: u64) -> Result<State, Outcome> {
    let program: &Program = subject.program;
    machine.state = State::default();
    let Some(last_needed) = subject.reached.iter().rfind(|id| is_computed(program, **id)) else {
        return Ok(State::default());
    };
    let mut left: u64 = budget;
    let mut enough: Option<State> = None;
    for id in schedule(subject) {
        machine.set_budget(left);
        let outcome: Outcome = machine.define(id, &mut NoHost);
        left = left.saturating_sub(machine.steps());
        (machine.state.output, machine.state.errors) = Default::default();
        match outcome {
            Outcome::Returned(_) if machine.state.unspecified.is_none() => {}
            // A goal may run at any time, so also before a later effect that cannot be run.
            Outcome::Returned(_) => return enough.ok_or(Stop::NoAnswer.into()),
            ending => return enough.ok_or(ending),
        }
        if id == *last_needed {
            enough = Some(machine.state.clone());
        }
    }
    Ok(machine.state.clone())
}

fn is_computed(program: &Program, id: GlobalId) -> bool {
    matches!(program[id].body, Body::Computed(_))
}

/// The computed definitions that the goal reaches, and the earlier ones that may write their state.
pub fn schedule(subject: &Subject) -> Vec<GlobalId> {
    let program: &Program = subject.program;
    if !subject.reached.iter().any(|id| is_computed(program, *id)) {
        return Vec::new();
    }
    let goal: Span = subject.goal.block_span;
    let files: BTreeSet<FileId> = imports(program, goal.file).into_iter().collect();
    let is_earlier = |id: &GlobalId| {
        let span: Span = program[*id].span;
        files.contains(&span.file) || span.file == goal.file && span.start < goal.end
    };
    let earlier: Vec<(GlobalId, Vec<GlobalId>)> = (0..program.globals.len() as u32)
        .map(GlobalId)
        .filter(is_earlier)
        .map(|id| (id, mentions(program, id)))
        .collect();

    let mut needed: BTreeSet<GlobalId> = subject.reached.clone();
    // The needed state, and the definitions that lead to it.
    let mut leading: BTreeSet<GlobalId> = BTreeSet::new();
    loop {
        let before: usize = needed.len() + leading.len();
        let is_state =
            |id: &&GlobalId| is_computed(program, **id) && may_hold_state(&program[**id].ty);
        leading.extend(needed.iter().filter(is_state));
        let mut writers: Vec<Node> = Vec::new();
        for (id, mentioned) in &earlier {
            if mentioned.iter().any(|other| leading.contains(other)) {
                leading.insert(*id);
                if is_computed(program, *id) && !program[*id].spec && needed.insert(*id) {
                    writers.extend(program[*id].body.node());
                }
            }
        }
        needed.extend(program.reach(writers, |_| {}));
        if needed.len() + leading.len() == before {
            return needed.into_iter().filter(|id| is_computed(program, *id)).collect();
        }
    }
}

/// The definitions that the body of `id` names.
fn mentions(program: &Program, id: GlobalId) -> Vec<GlobalId> {
    let mut found: Vec<GlobalId> = Vec::new();
    let mut pending: Vec<Node> = program[id].body.node().into_iter().collect();
    while let Some(node) = pending.pop() {
        if let Node::Value(Value::Global(other, _)) = node {
            found.push(*other);
        }
        node.children(&mut pending);
    }
    found
}
