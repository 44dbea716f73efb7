//! An exception, variant or record in a functor's parameter may be another name for one that the
//! code also uses, while the IR takes them as two. A goal that could tell is refused.

use std::collections::BTreeSet;

use camlaw_ir::{Case, Comp, Effect, ExceptionId, GlobalId, Node, Program, Statement, Type, Value};

use super::holds::may_show;
use super::unsupported::Construct;
use crate::typing::tree::{Doubts, ItemKind, Typed};

pub(super) fn refuse_doubtful(typed: &Typed, program: &mut Program) {
    let goals = typed.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Goal(goal) => {
            Some(goal.statement.as_ref().ok().and_then(|it| it.doubts.as_ref()))
        }
        _ => None,
    });
    for (position, doubts) in goals.enumerate() {
        if let (Some(doubts), Ok(statement)) = (doubts, &program.goals[position].statement)
            && could_tell(program, statement, doubts)
        {
            program.goals[position].statement = Err(Construct::DoubtfulIdentity.at(doubts.span));
        }
    }
}

/// Exceptions are told apart by handlers, and types only by whether their cells may alias.
fn could_tell(program: &Program, goal: &Statement, doubts: &Doubts) -> bool {
    let laws = goal.assumes.iter().filter_map(|law| program[*law].statement.as_ref().ok());
    let statements: Vec<&Statement> = laws.chain([goal]).collect();
    let mut exceptions: BTreeSet<ExceptionId> = BTreeSet::new();
    let mut allocates: bool = false;
    let code: Vec<Node> = statements.iter().flat_map(|it| it.nodes()).collect();
    let reached: BTreeSet<GlobalId> = program.reach(code, |node| match node {
        Node::Value(Value::Exception(name, _)) => _ = exceptions.insert(name.declaration),
        Node::Comp(Comp::Match { arms, .. }) => {
            exceptions.extend(arms.iter().filter_map(|arm| match &arm.case {
                Case::Exception(name) => Some(name.declaration),
                _ => None,
            }))
        }
        Node::Comp(Comp::New(..) | Comp::Effect(Effect::ArrayNew | Effect::ArrayOfList, ..)) => {
            allocates = true
        }
        _ => {}
    });
    // The IR leaves out the position that these two carry.
    let arity = |id: ExceptionId| match id {
        ExceptionId::MATCH_FAILURE | ExceptionId::ASSERT_FAILURE => 1,
        _ => program[id].args.len(),
    };
    let has_double = |id: &ExceptionId| {
        exceptions.iter().any(|other| other != id && arity(*other) == arity(*id))
    };
    let params = statements.iter().flat_map(|it| &it.params).map(|param| &program[param.var].ty);
    let mut types = params.chain(reached.iter().map(|id| &program[*id].ty));
    let has_cells = |ty: &Type| {
        may_show(program, ty, |it| {
            matches!(it, Type::Cell(..) | Type::Array(_) | Type::Exn | Type::Tagged)
        })
    };
    let mut doubted =
        exceptions.iter().filter(|id| doubts.functor || doubts.exceptions.contains(id));
    doubted.any(has_double)
        || (doubts.data || doubts.functor) && (allocates || types.any(has_cells))
}
