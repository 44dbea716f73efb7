//! A rough account of what code does, in terms of the names through which it reaches cells.

use std::rc::Rc;

use camlaw_ir::{Span, Type};

/// Beyond these, facts are forgotten: a warning may be missed, and the cost stays linear.
const MOST_FACTS: usize = 24;
const LONGEST_PATH: usize = 4;

/// A parameter, or a value of which nothing is known. Numbered in order of appearance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Root {
    pub number: u32,
    /// Only a parameter may turn out to be the same as another root.
    pub is_parameter: bool,
}

/// A part of a root, by the position taken at each level.
#[derive(Clone, PartialEq)]
pub(super) struct Path {
    pub root: Root,
    pub steps: Vec<u32>,
}

/// What is known of a value.
#[derive(Clone, Default)]
pub(super) enum Shadow {
    #[default]
    Unknown,
    Path(Path),
    Function(Rc<Behaviour>),
}

pub(super) struct Behaviour {
    pub parameter: Root,
    /// The roots after `parameter` and before this number are made anew by each call.
    pub end: u32,
    pub effects: Effects,
    pub result: Shadow,
}

#[derive(Clone, PartialEq)]
pub(super) enum Action {
    /// Reads or writes the mutable part at `path` of a value of type `container`.
    Touch {
        path: Path,
        container: Type,
        writes: bool,
    },
    Print,
    Raise(Span),
    /// Calls a function that is not known yet, with this many arguments.
    Call(Path, usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conflict {
    Cell,
    Output,
    Exception,
    Aliasing,
    UnknownFunction,
}

#[derive(Clone, Default)]
pub(super) struct Effects {
    /// What happens to roots from this number on concerns no other code, and is left out.
    pub floor: u32,
    pub actions: Vec<Action>,
    /// Actions of two operands, at this place, that conflict or not depending on a parameter.
    pub doubts: Vec<(Span, [Action; 2])>,
    pub conflicts: Vec<(Span, Conflict)>,
}

impl Shadow {
    pub fn of(root: Root) -> Shadow {
        Shadow::Path(Path { root, steps: Vec::new() })
    }

    pub fn part(&self, steps: &[u32]) -> Shadow {
        match self {
            _ if steps.is_empty() => self.clone(),
            Shadow::Path(path) if path.steps.len() + steps.len() <= LONGEST_PATH => {
                Shadow::Path(Path { root: path.root, steps: [&path.steps, steps].concat() })
            }
            _ => Shadow::Unknown,
        }
    }
}

impl Action {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Action::Touch { path, .. } | Action::Call(path, _) => Some(path),
            Action::Print | Action::Raise(_) => None,
        }
    }

    pub fn is_on_parameter(&self) -> bool {
        self.path().is_some_and(|path| path.root.is_parameter)
    }
}

impl Effects {
    pub fn above(floor: u32) -> Effects {
        Effects { floor, ..Effects::default() }
    }

    pub fn act(&mut self, action: Action) {
        if action.path().is_none_or(|path| path.root.number < self.floor) {
            note(&mut self.actions, action);
        }
    }

    pub fn conflict(&mut self, span: Span, conflict: Conflict) {
        if self.conflicts.iter().all(|(seen, _)| *seen != span) {
            note(&mut self.conflicts, (span, conflict));
        }
    }

    pub fn absorb(&mut self, other: Effects) {
        other.actions.into_iter().for_each(|action| self.act(action));
        other.doubts.into_iter().for_each(|doubt| note(&mut self.doubts, doubt));
        other.conflicts.into_iter().for_each(|(span, conflict)| self.conflict(span, conflict));
    }

    /// Records what follows from two operands at `span` having these actions.
    pub fn compare(&mut self, span: Span, left: &[Action], right: &[Action]) {
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            if let Some(conflict) = certain(a, b).or_else(|| certain(b, a)) {
                self.conflict(span, conflict);
            } else if possible(a, b) || possible(b, a) {
                note(&mut self.doubts, (span, [a.clone(), b.clone()]));
            }
        }
    }
}

fn certain(a: &Action, b: &Action) -> Option<Conflict> {
    match (a, b) {
        (Action::Touch { path, writes: true, .. }, Action::Touch { path: other, .. }) => {
            (path == other).then_some(Conflict::Cell)
        }
        (Action::Print, Action::Print) => Some(Conflict::Output),
        (Action::Raise(_), Action::Print | Action::Touch { writes: true, .. }) => {
            Some(Conflict::Exception)
        }
        (Action::Raise(site), Action::Raise(other)) => {
            (site != other).then_some(Conflict::Exception)
        }
        _ => None,
    }
}

fn possible(a: &Action, b: &Action) -> bool {
    match (a, b) {
        (Action::Touch { path, writes: true, .. }, Action::Touch { path: other, .. }) => {
            (a.is_on_parameter() || b.is_on_parameter()) && path.steps.last() == other.steps.last()
        }
        (Action::Call(..), _) => true,
        _ => false,
    }
}

fn note<T: PartialEq>(facts: &mut Vec<T>, fact: T) {
    if facts.len() < MOST_FACTS && !facts.contains(&fact) {
        facts.push(fact);
    }
}
