//! The kernel: checks derivations, and is the only maker of [`Theorem`]s.
//!
//! A derivation proves [`Claim`]s backwards. Each [`Step`] turns the current [`Sequent`] into the
//! sequents that suffice for it, until none is left. A prover may build and change sequents as it
//! likes while it searches: only what [`check`] replays counts.
//!
//! This crate is internal to `camlaw`, and is not a stable API.

mod check;
mod claim;
mod derivation;
mod derived;
mod facts;
mod fault;
mod kinds;
mod rules;
mod sequent;
mod side;
mod step;
mod term;
mod translate;

pub use check::{CheckError, Theorem, Watcher, check, replay};
pub use claim::{Book, Claim, Judgement, Parameter};
pub use derivation::{Derivation, Group, Proof};
pub use facts::Facts;
pub use fault::Fault;
pub use kinds::Kinds;
pub use rules::arithmetic::{Row, Unknown, bounds, description};
pub use rules::lemma::decreases;
pub use rules::probability::Chance;
pub use sequent::{Induction, Island, Role, Sequent, Variable};
pub use side::{Frame, Hand, Progress, Side, Statement};
pub use step::{Cut, Instance, Purpose, Step};
pub use term::{Arena, Features, Head, Label, Place, Polynomial, Rewriter, Sort, Term, Terms};
pub use translate::{Obstacle, hypotheses, links};
