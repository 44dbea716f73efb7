//! What the checker finds wrong.

use std::fmt;

use crate::{GlobalId, GoalId, LawId, Type, TypeVar, VarId};

#[derive(Clone, Debug, PartialEq)]
pub struct IllTyped {
    pub place: Place,
    pub fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The tables of types and exceptions.
    Declarations,
    Global(GlobalId),
    Goal(GoalId),
    Law(LawId),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("expected {expected:?}, found {found:?}")]
    Mismatch { expected: Type, found: Type },
    #[error("expected {expected}, found {found:?}")]
    WrongShape { expected: &'static str, found: Type },
    #[error("expected {expected} {what}, found {found}")]
    WrongCount { what: &'static str, expected: usize, found: usize },
    #[error("there is no {what} number {index}")]
    NoSuch { what: &'static str, index: usize },
    #[error("variable {} is not in scope", .0.0)]
    Unbound(VarId),
    #[error("variable {} is bound twice", .0.0)]
    BoundTwice(VarId),
    #[error("variable {} is polymorphic where only `let` may generalise", .0.0)]
    Polymorphic(VarId),
    #[error("type parameter {} is not in scope", .0.0)]
    UnboundType(TypeVar),
    #[error("type parameter {} is bound inside its own scope", .0.0)]
    ShadowedType(TypeVar),
    #[error("definition {} is used before it is evaluated", .0.0)]
    TooEarly(GlobalId),
    #[error("{0}")]
    Malformed(&'static str),
}

impl fmt::Display for IllTyped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place::Declarations => write!(f, "in a declaration: {}", self.fault),
            Place::Global(id) => write!(f, "in definition {}: {}", id.0, self.fault),
            Place::Law(id) => write!(f, "in law {}: {}", id.0, self.fault),
            Place::Goal(id) => write!(f, "in goal {}: {}", id.0, self.fault),
        }
    }
}

impl std::error::Error for IllTyped {}

pub(super) type Checked<T = ()> = Result<T, Fault>;

pub(super) fn same(expected: &Type, found: &Type) -> Checked {
    require(expected == found, || Fault::Mismatch {
        expected: expected.clone(),
        found: found.clone(),
    })
}

pub(super) fn count(what: &'static str, expected: usize, found: usize) -> Checked {
    require(expected == found, || Fault::WrongCount { what, expected, found })
}

pub(super) fn entry<'a, T>(what: &'static str, table: &'a [T], index: usize) -> Checked<&'a T> {
    table.get(index).ok_or(Fault::NoSuch { what, index })
}

pub(super) fn require(holds: bool, fault: impl FnOnce() -> Fault) -> Checked {
    if holds { Ok(()) } else { Err(fault()) }
}
