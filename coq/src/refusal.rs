//! Why something is left out of an export.

use thiserror::Error;

/// Each reads as the end of "it is not exported, because …".
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Refusal {
    #[error("camlaw does not model {0}")]
    NotModelled(String),
    #[error("the Coq model lacks {0}")]
    Lacks(&'static str),
    #[error("the Coq model lacks the primitive `{0}`")]
    Primitive(&'static str),
    #[error("only the type of `{0}` is known")]
    Opaque(String),
    #[error("it uses `{0}`, which is not exported")]
    Uses(String),
    #[error("it uses `{0}`, where {1}")]
    Library(String, Box<Refusal>),
    #[error("the type `{0}` {1}")]
    Type(String, &'static str),
    #[error("it stores a function that may use the store")]
    StoredFunction,
    #[error("it stores or compares functions inside a type that is declared or polymorphic")]
    FunctionInCode,
    #[error("it is too long or too deeply nested for `coqc`")]
    TooLarge,
    #[error("the goal is not proved")]
    NotProved,
    #[error("the export does not state {0}")]
    Statement(&'static str),
    #[error("its proof unfolds {0}, which takes fuel in Coq")]
    Fuel(String),
    #[error("its proof uses {0}, which the export does not replay")]
    Replay(&'static str),
}

pub type Exported<T = String> = Result<T, Refusal>;

pub fn require(condition: bool, refusal: Refusal) -> Exported<()> {
    if condition { Ok(()) } else { Err(refusal) }
}
