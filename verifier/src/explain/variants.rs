//! Tries the annotations that a user could add to a goal, so that a hint names one that works.

use std::time::Instant;

use camlaw_ir::{Comp, GoalId, PrefixStep, Program, Relation, Statement, Stmt, Type, Var, deeper};

use crate::prove::{Effort, prove};

/// A hint, if a short search proves the goal with one annotation more.
pub fn provable_variant(program: &Program, id: GoalId, deadline: Instant) -> Option<String> {
    let statement: &Statement = program[id].statement.as_ref().ok()?;
    let mut copy: Option<Program> = None;
    variants(program, statement).into_iter().find_map(|(change, variant)| {
        let copy: &mut Program = copy.get_or_insert_with(|| program.clone());
        copy.goals[id.index()].statement = Ok(variant);
        prove(copy, id, &[], Effort::Quick, deadline).ok()?;
        Some(format!("the goal is proved {change}"))
    })
}

/// From the change that weakens the goal least.
fn variants(program: &Program, statement: &Statement) -> Vec<(String, Statement)> {
    const MOST_INDUCTIONS: usize = 3;
    let mut variants: Vec<(String, Statement)> = Vec::new();
    let mut add = |change: String, edit: &dyn Fn(&mut Statement)| {
        let mut variant: Statement = statement.clone();
        edit(&mut variant);
        variants.extend((variant != *statement).then_some((change, variant)));
    };
    let named = statement.params.iter().filter(|it| !program[it.var].name.is_empty());
    let data: Vec<_> = named.filter(|it| matches!(program[it.var].ty, Type::Data(..))).collect();
    for param in data.iter().take(if data.len() > 1 { MOST_INDUCTIONS } else { 0 }) {
        add(format!("with `[@@induct {}]`", program[param.var].name), &|it| {
            it.induct = Some(param.var)
        });
    }
    let run = |step: &PrefixStep| match step {
        PrefixStep::Run(stmt) => Some(stmt.clone()),
        PrefixStep::Assume(_) => None,
    };
    // An operation may toss coins, so the laws can give this and not the goal.
    let stmts: Option<Vec<Stmt>> = statement.prefix.iter().map(run).collect();
    if let Some(stmts) = stmts.filter(|it| !it.is_empty() && !statement.assumes.is_empty()) {
        add("with its prefix in each side, as in `(p; a) === (p; b)`".to_owned(), &|it| {
            it.prefix.clear();
            for side in &mut it.sides {
                side.comp = Comp::Do(stmts.clone(), Box::new(side.comp.clone()));
            }
        });
    }
    add("with `=~=`, which ignores cells that no caller can reach".to_owned(), &|it| {
        it.relations.iter_mut().for_each(|it| *it = (*it).max(Relation::Equivalent));
    });
    if let Some((marks, pure)) = purified(program, statement) {
        add(format!("for functions with no effect: write {marks}"), &|it| it.clone_from(&pure));
    }
    add("for integers that never overflow: add `[@@unbounded]` after it".to_owned(), &|it| {
        it.unbounded = true
    });
    variants
}

/// The goal with each function among its parameters marked as pure, and those marks.
pub fn purified(program: &Program, statement: &Statement) -> Option<(String, Statement)> {
    let (mut marks, mut pure): (Vec<String>, Statement) = (Vec::new(), statement.clone());
    for param in pure.params.iter_mut().filter(|it| !it.pure) {
        let Var { name, ty, .. } = &program[param.var];
        param.pure = !name.is_empty() && has_function(ty);
        marks.extend(param.pure.then(|| format!("`({name} [@pure])`")));
    }
    (!marks.is_empty()).then(|| (marks.join(" and "), pure))
}

fn has_function(ty: &Type) -> bool {
    matches!(ty, Type::Arrow(..)) || ty.parts().any(|part| deeper(|| has_function(part)))
}
