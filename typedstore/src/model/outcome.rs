//! How a run ends.

use camlaw_ir::{GlobalId, Program, Span, Unsupported};

use super::Val;

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Returned(Val),
    Raised(Val),
    /// The state was seen to repeat. The last bytes of standard output and of standard error, this
    /// many of each, are printed again and again.
    Loops {
        output_period: usize,
        error_period: usize,
    },
    /// `exit`.
    Exited(i64),
    /// `Nondet.fail`.
    Failed,
    /// The typed store's own failure: a wrong index or type. No OCaml program can cause it.
    BadAccess,
    /// The model cannot say how the run would end.
    Stopped(Stop),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    OutOfBudget,
    OutOfMemory,
    /// An unbounded integer left the range that the model computes in.
    Overflow,
    /// A definition that has only a type was needed.
    Opaque(GlobalId),
    Unsupported(Box<Unsupported>),
    /// A computed definition was needed before it had run.
    Undefined(GlobalId),
    /// The text of a `Match_failure` or an `Assert_failure` was asked for.
    SourcePosition,
    /// The invariant of the loop at this place is false, or raises.
    Invariant(Span),
    /// The host made no choice, or does not have the function that was called.
    NoAnswer,
    /// A value is not of the type that the code expects, or a variable has none.
    IllTyped,
}

impl From<Stop> for Outcome {
    fn from(stop: Stop) -> Outcome {
        Outcome::Stopped(stop)
    }
}

impl Stop {
    /// Why the run stopped, as a clause.
    pub fn message(&self, program: &Program) -> String {
        match self {
            Stop::OutOfBudget => "it took too many steps".to_owned(),
            Stop::OutOfMemory => "it needs too much memory".to_owned(),
            Stop::Overflow => "an unbounded integer grew past 64 bits".to_owned(),
            Stop::Opaque(id) => format!("camlaw has no model of `{}`", program[*id].name),
            Stop::Unsupported(what) => format!("camlaw does not model {}", what.construct),
            Stop::Undefined(id) => format!("`{}` is used before it is defined", program[*id].name),
            Stop::SourcePosition => {
                "camlaw does not model the source position inside an exception".to_owned()
            }
            Stop::Invariant(_) => "the invariant of a loop does not hold".to_owned(),
            Stop::NoAnswer => "it makes a choice that nothing answers".to_owned(),
            Stop::IllTyped => "a value is not of the type that the code expects".to_owned(),
        }
    }

    /// The place of the construct that stopped the run, if there is one.
    pub fn span(&self) -> Option<Span> {
        match self {
            Stop::Unsupported(what) => Some(what.span),
            _ => None,
        }
    }
}
