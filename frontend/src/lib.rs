//! Turns OCaml source into camlaw's IR.

pub mod diagnostic;
pub mod prelude;
pub mod source;
pub mod syntax;
pub mod typing;
