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

use camlaw_ir::Program;
use context::Lowerer;
use library::Library;

use crate::typing::tree::Typed;

pub(crate) fn lower(mut typed: Typed) -> Program {
    let declarations: Program = std::mem::take(&mut typed.program);
    // First, so that what is not needed of the prelude is never translated.
    let library: Library =
        Library::survey(&typed, declarations.files.iter().map(|it| it.prelude).collect());
    let mut program: Program = translate(&typed, &library, declarations);
    // Before spoiling, as a definition that it refuses may have an effect.
    recheck::refuse_ill_typed(&mut program);
    spoil::spoil_goals(&mut program);
    identity::refuse_doubtful(&typed, &mut program);
    conflicts::warn(&typed, &library, &mut program);
    program
}

fn translate<'t>(typed: &'t Typed, library: &'t Library<'t>, declarations: Program) -> Program {
    let mut lowerer: Lowerer = Lowerer::new(typed, library, declarations);
    typed.items.iter().for_each(|item| lowerer.item(item));
    lowerer.program
}
