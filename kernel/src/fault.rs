//! Why a step is refused.

use thiserror::Error;

#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub enum Fault {
    #[error("a term is ill-typed")]
    IllTyped,
    #[error("a term mentions a variable that is not in scope")]
    OutOfScope,
    #[error("the sequent does not have the form that the rule needs")]
    Mismatch,
    #[error("a side condition is not known to hold")]
    Unproved,
    #[error("the rule or lemma is too weak for this relation")]
    Relation,
    #[error("a private cell could escape")]
    Escape,
    #[error("a value is not known to be pure")]
    Impure,
    #[error("the induction hypothesis is used without progress")]
    NoProgress,
    #[error("functions that are only equivalent are taken as identical")]
    HigherOrder,
    #[error("there is no such lemma")]
    NoLemma,
    #[error("the arithmetic certificate shows no contradiction")]
    Arithmetic,
    #[error("the parts do not make up the distribution")]
    Odds,
    #[error("the proof ends too early")]
    Unfinished,
    #[error("there is nothing left to prove")]
    Surplus,
}

pub(crate) type Checked<T = ()> = Result<T, Fault>;

pub(crate) fn require(condition: bool, otherwise: Fault) -> Checked {
    if condition { Ok(()) } else { Err(otherwise) }
}
