//! Tries the annotations that a user could add to a goal, so that a hint names one that works.

use std::time::Instant;

use camlaw_ir::{GoalId, Program, Relation, Statement, Type, deeper};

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
    let data: Vec<_> =
        named.clone().filter(|it| matches!(program[it.var].ty, Type::Data(..))).collect();
    for param in data.iter().take(if data.len() > 1 { MOST_INDUCTIONS } else { 0 }) {
        add(format!("with `[@@induct {}]`", program[param.var].name), &|it| {
            it.induct = Some(param.var)
        });
    }
    add("with `=~=`, which ignores cells that no caller can reach".to_owned(), &|it| {
        it.relations.iter_mut().for_each(|it| *it = (*it).max(Relation::Equivalent));
    });
    let impure: Vec<_> = named.filter(|it| !it.pure && has_function(&program[it.var].ty)).collect();
    let marks: Vec<String> =
        impure.iter().map(|it| format!("`({} [@pure])`", program[it.var].name)).collect();
    add(format!("for functions with no effect: write {}", marks.join(" and ")), &|it| {
        it.params
            .iter_mut()
            .for_each(|param| param.pure |= impure.iter().any(|own| own.var == param.var));
    });
    add("for integers that never overflow: add `[@@unbounded]` after it".to_owned(), &|it| {
        it.unbounded = true
    });
    variants
}

fn has_function(ty: &Type) -> bool {
    matches!(ty, Type::Arrow(..)) || ty.parts().any(|part| deeper(|| has_function(part)))
}
