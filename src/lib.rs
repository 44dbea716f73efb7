//! Proves equalities between OCaml programs with references.
//!
//! Code may nest 10,000 levels deep, and dropping it recurses as deep. To be safe on any input, work
//! inside [`with_large_stack`].

mod files;
mod message;
mod project;

pub use message::{Facts, Message};
pub use project::{Form, Project, RunError};

/// Runs `work` on a stack that holds the deepest code that camlaw reads.
/// Only the part in use takes memory.
pub fn with_large_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::grow(256 << 20, work)
}
