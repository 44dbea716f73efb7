//! The typed-store monadic IR of camlaw and its `ml_type` universe.
//!
//! The IR is fine-grain call-by-value: a [`Value`] is pure and total, and every effect is a
//! [`Comp`]. Modules, labels, nested patterns and evaluation order are gone by this point.
//!
//! This crate is internal to `camlaw`, and is not a stable API.

mod check;
mod goal;
mod ids;
mod json;
mod parallel;
mod prim;
mod print;
mod program;
mod term;
mod types;
mod universe;
mod visit;

pub use check::*;
pub use goal::*;
pub use ids::*;
pub use json::*;
pub use parallel::{in_parallel, side_by_side};
pub use prim::*;
pub use print::{Paragraph, print, print_definition, print_goal, print_paragraphs};
pub use program::*;
pub use term::*;
pub use types::*;
pub use universe::*;
pub use visit::*;
