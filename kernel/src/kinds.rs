//! When a choice may be made before the code that precedes it.
//!
//! Whoever chooses knows each earlier toss, so the two kinds of choice do not commute, and unknown
//! code may hold either. They do under a reading that has only one kind: sets of outcomes, in which
//! a toss counts as a choice, or distributions, in which nothing chooses.

use camlaw_ir::{Comp, Effect, Node, Program, Statement};

/// The kinds of choice that some code makes, or that a proof moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds {
    pub nondet: bool,
    pub random: bool,
}

impl std::ops::BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds { nondet: self.nondet || other.nondet, random: self.random || other.random }
    }
}

impl Kinds {
    pub fn of(effect: Effect) -> Kinds {
        Kinds {
            nondet: matches!(effect, Effect::Choose | Effect::Fail),
            random: matches!(effect, Effect::RandomBool | Effect::RandomInt),
        }
    }

    /// Those that `code` can reach.
    pub fn reached<'p>(program: &'p Program, code: Vec<Node<'p>>) -> Kinds {
        let mut found: Kinds = Kinds::default();
        program.reach(code, |node| {
            if let Node::Comp(Comp::Effect(effect, ..)) = node {
                found = found | Kinds::of(*effect);
            }
        });
        found
    }

    /// Those that a goal, or a law that it assumes, can reach.
    pub fn in_sight(program: &Program, goal: &Statement) -> Kinds {
        let laws = goal.assumes.iter().filter_map(|law| program.laws.get(law.index()));
        let statements = laws.filter_map(|law| law.statement.as_ref().ok()).chain([goal]);
        Kinds::reached(program, statements.flat_map(Statement::nodes).collect())
    }

    pub fn is_empty(self) -> bool {
        self == Kinds::default()
    }

    /// Whether a proof of `goal` may move these. What a module owes is assumed under any reading.
    pub fn may_move_in(self, program: &Program, goal: &Statement) -> bool {
        self.is_empty()
            || (goal.owed.is_none()
                && self.nondet != self.random
                && self == Kinds::reached(program, goal.nodes())
                && self == Kinds::in_sight(program, goal))
    }
}
