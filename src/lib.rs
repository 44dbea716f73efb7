//! Proves equalities between OCaml programs with references.
//!
//! A [`Project`] is a set of OCaml files, translated to the typed-store IR. It can be printed, run
//! on the model, verified, and checked against a [`Certificate`].
//!
//! ```
//! use camlaw::{Options, Project};
//!
//! let source = "
//!     let swap a b = let t = !a in a := !b; b := t
//!     [@@@prove let swap_twice a b = (swap a b; swap a b) === ()]";
//! let project = Project::from_text("swap.ml", source);
//! let report = project.verify(&Options::default(), &|_, _| ()).report;
//! assert_eq!(report.goals[0].name, "swap_twice");
//! assert!(report.all_proved());
//! ```
//!
//! Code may nest 10,000 levels deep, and dropping it recurses as deep. To be safe on any input, work
//! inside [`with_large_stack`].
//!
//! The stable API is what these pages show. The `camlaw-*` crates behind it may change in any release.

mod certificate;
mod coq;
mod explanation;
mod files;
mod html;
mod laws;
mod limit;
mod lsp;
mod message;
mod place;
mod project;
mod report;
mod sarif;
mod session;
mod text;
mod uri;
mod verify;
mod watch;

pub use certificate::{Certificate, Replay};
pub use coq::CoqFile;
pub use laws::{LawsView, UnknownTheory, laws};
pub use message::{Facts, Message};
pub use place::{Look, Place};
pub use project::{Form, Project, RunError};
pub use report::{Counterexample, GoalReport, Report, Verdict};
pub use verify::{Options, Verification};

// For the `camlaw` command alone.
#[doc(hidden)]
pub use {lsp::serve, watch::Watch};

/// Runs `work` on a stack that holds the deepest code that camlaw reads.
/// Only the part in use takes memory.
pub fn with_large_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::grow(256 << 20, work)
}
