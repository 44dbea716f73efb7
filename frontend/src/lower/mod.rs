//! The typed tree to the IR, in the order of evaluation of `ocamlc`.

mod apply;
mod binding;
mod build;
mod compare;
mod conflicts;
mod context;
mod eta;
mod expr;
mod function;
mod holds;
mod identity;
mod items;
mod library;
mod matching;
mod primitive;
mod recheck;
mod record;
mod recursion;
mod spoil;
mod unsupported;
mod walk;

use camlaw_ir::{Data, Program, Warning, side_by_side};
use context::Lowerer;
use library::Library;

use crate::typing::tree::{Item, Typed};

/// Fewer items do not repay the start of a thread.
const ITEMS_FOR_A_THREAD: usize = 256;

pub(crate) fn lower(typed: &mut Typed, threads: usize) -> Program {
    let declarations: Program = std::mem::take(&mut typed.program);
    let typed: &Typed = typed;
    // First, so that what is not needed of the prelude is never translated.
    let library: Library =
        Library::survey(typed, declarations.files.iter().map(|it| it.prelude).collect());
    let items: &[Item] = conflicts::up_to_last_goal(typed);
    let data: Vec<Data> = if items.is_empty() { Vec::new() } else { declarations.data.clone() };
    let types: Program = Program { data, ..Program::default() };
    let (mut program, warnings): (Program, Vec<Vec<Warning>>) = side_by_side(
        if items.len() < ITEMS_FOR_A_THREAD { 1 } else { threads },
        || translate(typed, &library, declarations),
        || conflicts::warnings(items, typed, &library, &types),
    );
    program.goals.iter_mut().zip(warnings).for_each(|(goal, found)| goal.warnings.extend(found));
    // Before spoiling, as a definition that it refuses may have an effect.
    recheck::refuse_ill_typed(&mut program);
    spoil::spoil_goals(&mut program);
    identity::refuse_doubtful(typed, &mut program);
    program
}

fn translate<'t>(typed: &'t Typed, library: &'t Library<'t>, declarations: Program) -> Program {
    let mut lowerer: Lowerer = Lowerer::new(typed, library, declarations);
    typed.items.iter().for_each(|item| lowerer.item(item));
    lowerer.program
}
