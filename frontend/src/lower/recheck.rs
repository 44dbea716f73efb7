//! Type-checks the result. What fails is a fault of camlaw's, and is never given a meaning.

use camlaw_ir::{Body, Global, Goal, IllTyped, Place, Program, Type, Unsupported, check};

use super::unsupported::Construct;

pub(super) fn refuse_ill_typed(program: &mut Program) {
    while let Err(faults) = check(program) {
        for IllTyped { place, fault } in faults {
            let refusal: Construct = Construct::IllTyped(&fault);
            match place {
                Place::Global(id) => refuse_global(&mut program.globals[id.index()], refusal),
                Place::Goal(id) => refuse_goal(&mut program.goals[id.index()], refusal),
                Place::Law(id) => refuse_goal(&mut program.laws[id.index()], refusal),
                Place::Declarations => refuse_all(program, refusal),
            }
        }
    }
}

fn refuse_global(global: &mut Global, refusal: Construct) {
    // With no body left to blame, the fault is in its type.
    if global.body.node().is_none() {
        (global.type_params, global.ty) = (Vec::new(), Type::unit());
    }
    let what: Unsupported = refusal.at(global.span);
    let has_effect: bool =
        matches!(global.body, Body::Computed(_) | Body::Unsupported { has_effect: true, .. });
    (global.body, global.pure) = (Body::Unsupported { what, has_effect }, false);
}

fn refuse_goal(goal: &mut Goal, refusal: Construct) {
    goal.statement = Err(refusal.at(goal.name_span));
}

fn refuse_all(program: &mut Program, refusal: Construct) {
    let Program { files, type_vars, mut globals, mut goals, .. } = std::mem::take(program);
    globals.iter_mut().for_each(|global| refuse_global(global, refusal));
    goals.iter_mut().for_each(|goal| refuse_goal(goal, refusal));
    *program = Program { files, type_vars, globals, goals, ..Program::default() };
}
