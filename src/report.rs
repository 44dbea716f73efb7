//! The verdicts on a project's goals, as data. Its JSON form is a contract with scripts.

use serde::Serialize;

use crate::message::Message;
use crate::place::Place;

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    version: u32,
    pub goals: Vec<GoalReport>,
    pub errors: Vec<Message>,
    pub warnings: Vec<Message>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GoalReport {
    /// `M.name` for a goal inside `module M`.
    pub name: String,
    /// That of its name.
    #[serde(flatten)]
    pub place: Place,
    #[serde(flatten)]
    pub verdict: Verdict,
    /// The goal is about mathematical integers.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unbounded: bool,
    pub seconds: f64,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
pub enum Verdict {
    /// The kernel accepted a derivation.
    #[non_exhaustive]
    Proved {
        laws: Vec<String>,
        theories: Vec<String>,
        lemmas: Vec<String>,
        /// The derivation law by law, if it was asked for.
        #[serde(skip_serializing_if = "Option::is_none")]
        explanation: Option<String>,
    },
    /// The model ran both sides on one input, and they differed.
    Refuted { counterexample: Counterexample },
    /// Neither, in the time allowed.
    #[non_exhaustive]
    Unknown { subgoal: String, tried: usize, hints: Vec<String> },
    /// The goal depends on something that camlaw does not model.
    Unsupported { construct: String, place: Place },
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// Lines of OCaml that build the inputs.
    pub inputs: Vec<String>,
    pub left: String,
    pub right: String,
    pub notes: Vec<String>,
    /// A program for `ocaml` that shows the difference, if OCaml can observe it.
    #[serde(skip)]
    pub witness: Option<Vec<u8>>,
}

impl Verdict {
    pub fn word(&self) -> &'static str {
        match self {
            Verdict::Proved { .. } => "proved",
            Verdict::Refuted { .. } => "refuted",
            Verdict::Unknown { .. } => "unknown",
            Verdict::Unsupported { .. } => "unsupported",
        }
    }
}

impl Report {
    pub(crate) fn new(errors: Vec<Message>, warnings: Vec<Message>) -> Report {
        Report { version: 1, goals: Vec::new(), errors, warnings }
    }

    /// Whether every file was read and every goal is proved.
    pub fn all_proved(&self) -> bool {
        self.errors.is_empty()
            && self.goals.iter().all(|goal| matches!(goal.verdict, Verdict::Proved { .. }))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only strings for keys") + "\n"
    }
}
