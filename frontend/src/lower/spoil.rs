//! A top-level effect that is not modelled may write any cell made before it. A value that is
//! computed later from such a cell is then unknown, and so is each goal that uses it.

use camlaw_ir::{Body, Comp, Global, GlobalId, Node, Program, Type, Unsupported, Value};

use super::holds::may_hold;
use super::unsupported::Construct;
use crate::groups::groups;

/// What is known of a definition together with all that it uses.
#[derive(Clone, Copy, Default)]
struct Reach<'a> {
    /// The earliest that is computed and may hold a cell.
    state: Option<usize>,
    /// A construct within them that is not modelled.
    unsupported: Option<&'a Unsupported>,
    /// An effect that may have changed one of them.
    changed_by: Option<&'a Unsupported>,
}

impl<'a> Reach<'a> {
    fn join(self, other: Reach<'a>) -> Reach<'a> {
        Reach {
            state: self.state.into_iter().chain(other.state).min(),
            unsupported: self.unsupported.or(other.unsupported),
            changed_by: self.changed_by.or(other.changed_by),
        }
    }
}

pub(super) fn spoil_goals(program: &mut Program) {
    let is_computed = |global: &Global| matches!(global.body, Body::Computed(_));
    if program.goals.is_empty() || !program.globals.iter().any(is_computed) {
        return;
    }
    let reaches: Vec<Reach> = reaches(program);
    if reaches.iter().all(|reach| reach.changed_by.is_none()) {
        return;
    }
    let spoilt: Vec<Option<Unsupported>> = (program.goals.iter().chain(&program.laws))
        .map(|goal| {
            let (used, _): (Vec<usize>, _) = scan(goal.statement.as_ref().ok()?.nodes());
            let effect: &Unsupported = used.iter().find_map(|used| reaches[*used].changed_by)?;
            Some(Construct::After(effect).at(effect.span))
        })
        .collect();
    for (goal, what) in program.goals.iter_mut().chain(&mut program.laws).zip(spoilt) {
        if let Some(what) = what {
            goal.statement = Err(what);
        }
    }
}

fn reaches(program: &Program) -> Vec<Reach<'_>> {
    let (uses, written): (Vec<Vec<usize>>, Vec<Option<&Unsupported>>) =
        program.globals.iter().map(|global| scan(global.body.node().into_iter().collect())).unzip();
    let mut reaches: Vec<Reach> = vec![Reach::default(); uses.len()];
    // The latest effect that is not modelled, and its position.
    let mut latest: Option<(usize, &Unsupported)> = None;
    for group in groups(&uses) {
        let used = group.members.iter().flat_map(|member| &uses[*member]);
        let mut reach: Reach = used.fold(Reach::default(), |all, used| all.join(reaches[*used]));
        for &at in &group.members {
            let global: &Global = &program[GlobalId(at as u32)];
            reach.unsupported = reach.unsupported.or(written[at]);
            match &global.body {
                Body::Unsupported { what, has_effect } => {
                    reach.unsupported = Some(what);
                    latest = if *has_effect { Some((at, what)) } else { latest };
                }
                Body::Computed(_) => {
                    let earlier: Option<(usize, &Unsupported)> =
                        latest.filter(|(position, _)| reach.state.is_some_and(|it| it < *position));
                    reach.changed_by = reach.changed_by.or(earlier.map(|(_, effect)| effect));
                    // What runs on unknown values writes unknown values, if it can reach a cell.
                    if let (Some(cause), Some(_)) =
                        (reach.unsupported.or(reach.changed_by), reach.state)
                    {
                        latest = Some((at, cause));
                    }
                    if may_hold(program, &global.ty, holds_state) {
                        reach.state = reach.state.or(Some(at));
                    }
                }
                Body::Value(_) | Body::Opaque => {}
            }
        }
        group.members.iter().for_each(|member| reaches[*member] = reach);
    }
    reaches
}

fn holds_state(ty: &Type) -> bool {
    matches!(ty, Type::Cell(..) | Type::Array(_) | Type::Bytes | Type::Arrow(..))
}

/// The definitions that the terms name, and a construct written in them that is not modelled.
fn scan(mut pending: Vec<Node<'_>>) -> (Vec<usize>, Option<&Unsupported>) {
    let mut used: Vec<usize> = Vec::new();
    let mut unsupported: Option<&Unsupported> = None;
    while let Some(node) = pending.pop() {
        match node {
            Node::Value(Value::Global(id, _)) => used.push(id.index()),
            Node::Comp(Comp::Unsupported(_, what)) => unsupported = Some(what),
            _ => node.children(&mut pending),
        }
    }
    used.sort_unstable();
    used.dedup();
    (used, unsupported)
}
