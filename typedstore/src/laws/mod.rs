//! The theories and their laws. Each law is written once, in [`table`]; the kernel, the tests
//! on the model and `camlaw laws` all read that statement.

mod hierarchy;
mod listing;
mod notation;
mod table;

use std::sync::LazyLock;

pub use hierarchy::Theory;
pub use listing::{graphviz, listing, tree};
pub use notation::{Function, Line, Meta, Op, Phrase, Weight};
pub use table::Law;

/// What must hold for a law to apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub apart: (Meta, Meta),
    /// An equality that serves instead.
    pub or_equal: Option<(Meta, Meta)>,
}

/// One step in the derivation of a law from earlier ones.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub law: Law,
    /// How many lines come before the part that is rewritten.
    pub at: usize,
    pub reversed: bool,
    /// Values for the variables that only the new side has, in order of appearance.
    pub with: &'static [Meta],
}

/// Two computations that are equal. A variable never stands for a term that mentions a binder of
/// the law, so `k` sees a bound value only as an argument.
#[derive(Clone, Debug)]
pub struct Equation {
    pub left: Vec<Line>,
    pub right: Vec<Line>,
    pub condition: Option<Condition>,
}

/// A row of the table.
struct Entry {
    name: &'static str,
    theory: Theory,
    left: &'static str,
    right: &'static str,
    condition: Option<Condition>,
    /// Empty for a law that is assumed.
    derivation: &'static [Move],
}

static EQUATIONS: LazyLock<Vec<Equation>> = LazyLock::new(|| {
    let read = |law: &Law| {
        let entry: Entry = law.entry();
        let (left, right) = (notation::parse(entry.left), notation::parse(entry.right));
        Equation { left, right, condition: entry.condition }
    };
    Law::ALL.iter().map(read).collect()
});

impl Law {
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    pub fn theory(self) -> Theory {
        self.entry().theory
    }

    pub fn equation(self) -> &'static Equation {
        &EQUATIONS[self as usize]
    }

    /// How the left side becomes the right. Empty for a law that is assumed.
    pub fn derivation(self) -> &'static [Move] {
        self.entry().derivation
    }

    pub fn statement(self) -> String {
        let Entry { left, right, theory, condition, .. } = self.entry();
        let relation: &str = if theory == Theory::LocalState { "~" } else { "=" };
        let proviso: String = match condition {
            None => String::new(),
            Some(Condition { apart: (a, b), or_equal: None }) => format!("  if {a} ≠ {b}"),
            Some(Condition { apart: (a, b), or_equal: Some((c, d)) }) => {
                format!("  if {a} ≠ {b} or {c} = {d}")
            }
        };
        format!("{left}  {relation}  {right}{proviso}")
    }
}
