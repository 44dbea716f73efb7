//! What the verifier says about a goal.

use std::time::Duration;

use camlaw_ir::{GoalId, Unsupported, Warning};

use crate::figure::Figure;
use crate::prove::Proved;

#[derive(Clone)]
pub struct Decision {
    pub goal: GoalId,
    pub verdict: Verdict,
    /// Those of the verifier. The frontend's are with the goal.
    pub warnings: Vec<Warning>,
    /// The time spent on this goal, without any spent waiting for its lemmas.
    pub time: Duration,
}

#[derive(Clone)]
pub enum Verdict {
    /// The kernel accepted a derivation.
    Proved(Proved),
    /// The model ran both sides on one input, and they differed.
    Refuted(Counterexample),
    Unknown {
        /// Where the prover stopped.
        subgoal: String,
        /// The different inputs on which the sides were seen to agree.
        tried: usize,
        hints: Vec<String>,
    },
    Unsupported(Unsupported),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// Lines of OCaml that build the inputs and, if need be, use the result.
    pub inputs: Vec<String>,
    /// What each side does, as in "returns 1, with r = ref 2".
    pub left: String,
    pub right: String,
    pub notes: Vec<String>,
    /// A program that `ocaml` runs: it prints both sides, and exits with 1 as they differ. There is
    /// none for a difference that one run of OCaml cannot show.
    pub witness: Option<String>,
    pub figure: Box<Figure>,
}
