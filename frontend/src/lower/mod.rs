//! The typed tree to the IR.

pub(crate) fn lower(typed: crate::typing::tree::Typed) -> camlaw_ir::Program {
    typed.program
}
