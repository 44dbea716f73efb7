//! Searches for a derivation that the kernel accepts.

use std::time::Instant;

use camlaw_ir::{GoalId, Program};
use camlaw_kernel::{Derivation, Theorem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Quick,
    Full,
}

pub struct Proved {
    pub theorem: Theorem,
    pub derivation: Derivation,
}

#[derive(Clone, Debug, Default)]
pub struct Stuck {
    pub subgoal: String,
    pub hints: Vec<String>,
    pub unsupported: Option<String>,
    /// Integers on which the goal may fail.
    pub suspects: Vec<i64>,
}

/// No proof search is written yet, so every goal is left as it stands.
pub fn prove(
    _program: &Program,
    _goal: GoalId,
    _lemmas: &[&Theorem],
    _effort: Effort,
    _deadline: Instant,
) -> Result<Proved, Stuck> {
    Err(Stuck::default())
}
