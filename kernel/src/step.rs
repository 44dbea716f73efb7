//! The steps of a derivation, over terms (`T`) or over their numbers in a stored derivation.
//!
//! A step with several premises leaves them in the order given here.

use camlaw_typedstore::laws::Law;
use serde::{Deserialize, Serialize};

use crate::rules::arithmetic::Unknown;
use crate::side::Hand;
use crate::term::Label;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step<T> {
    /// Moves the cursor on by the monad and exception laws, and past one store operation.
    Run(Hand),
    /// Replaces the call in focus by its body.
    Unfold(Hand),
    /// Replaces a call of a pure function on a pure argument by its result.
    PureCall(Hand),
    /// Takes the innermost frame back into the focus.
    Rewind(Hand),
    /// Takes the last statement back into the focus.
    Retract(Hand),
    /// Rewrites the statements from position `at`. `with` is for variables of the new side alone.
    Law {
        hand: Hand,
        law: Law,
        at: u32,
        reversed: bool,
        with: Vec<T>,
    },
    /// Names what the first statement reads from the store that both sides start in.
    Read(Hand),
    /// Drops a first statement that both sides have.
    Share,
    /// Goes on after a computation that both sides have in focus, or two that a lemma relates:
    /// once for a value and, if a side has a handler, once for an exception.
    Call(Option<Instance<T>>),
    /// Closes a sequent whose sides are the same.
    Finish,
    /// The condition is true, then false.
    Split(T),
    /// The condition is proved, then assumed.
    Have(T),
    /// One premise for each constructor. With a label, of an open type: that one, then any other.
    Cases(T, Option<Label>),
    /// Replaces the first term by the second, which is known to be equal.
    Rewrite(T, T),
    /// Makes the types of two locations equal, as they are known to be one.
    Unify(T, T),
    /// To show that two tables are equal, shows that their elements at any index are.
    Pointwise(T, T),
    /// Assumes what defines a quotient, a remainder, a shift, a mask or an array's length.
    Describe(T),
    /// Replaces the result of a pure call by what its body computes.
    Evaluate(T),
    /// Two functions do the same on any argument; then they are assumed to be equal.
    Identify(T, T),
    /// Closes a sequent whose facts contradict each other, plainly or by these cuts.
    Absurd(Vec<Cut<T>>),
    Use(Instance<T>, Purpose),
    /// Deletes the writes of a focus that builds what nothing can reach.
    Abandon(Hand),
    /// Puts the first allocations of each side under an invariant. `invariant` and `rising` speak
    /// of the contents through the next unused variables, one for each cell.
    Enclose {
        cells: [u32; 2],
        invariant: T,
        rising: Vec<T>,
    },
    /// A function of the left and one of the right behave alike; then a variable stands for both.
    Expose(T, T),
    /// Relates the left side to this computation, then the computation to the right side.
    Through(T),
    /// The left side's outcomes are among the right's, then the converse.
    Include,
    /// Closes a sequent whose lesser side fails.
    Vacuous,
    /// Puts a new variable for the result of the primitive choice in focus, on one side or on both.
    Draw(Option<Hand>),
    /// Puts a new variable for the result of a focus that a claim shows only to choose.
    Sample(Hand, Instance<T>),
    /// Has the choice in the greater focus return this.
    Pick(T),
    /// Starts the lesser side with the choices that led to a known outcome.
    Retrace(T),
    /// One premise for each result of this side's random choice, against a part of the other's.
    Apportion(Hand, Vec<T>),
    /// On the lesser side, makes the choice that follows this random result before the draw.
    Foresee(T),
    /// Starts the focus with this primitive choice, in place of its first occurrence on each path.
    Hoist(Hand, T),
}

/// A claim of the book at some types and values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instance<T> {
    pub claim: usize,
    pub types: Vec<(T, T)>,
    pub args: Vec<T>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Purpose {
    /// Replaces the focus, which is one side of the claim, by the other side.
    Focus { hand: Hand, reversed: bool },
    /// For a claim between two values: replaces one by the other everywhere.
    Rewrite { reversed: bool },
    /// For a claim between two values: assumes that they are equal.
    Fact,
}

/// Each cut adds one inequality, or one in each of two cases, to a numbered list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cut<T> {
    /// From the fact `a <= b` or `a = b`.
    AtMost(T, T),
    /// From the fact `a < b`.
    Below(T, T),
    Least(T),
    Greatest(T),
    /// A multiple of one earlier row plus a multiple of another, rounded.
    Add((u32, u64), (u32, u64)),
    /// The unknown is at most this, then more.
    Either(Unknown<T>, i64),
    /// From the fact `a <> b`: `a < b`, then `b < a`.
    Unequal(T, T),
}

impl<T: Copy> Instance<T> {
    fn map<U>(&self, f: &mut impl FnMut(T) -> U) -> Instance<U> {
        let types: Vec<(U, U)> = self.types.iter().map(|(var, ty)| (f(*var), f(*ty))).collect();
        Instance { claim: self.claim, types, args: all(&self.args, f) }
    }
}

fn all<T: Copy, U>(terms: &[T], f: &mut impl FnMut(T) -> U) -> Vec<U> {
    terms.iter().map(|term| f(*term)).collect()
}

impl<T: Copy> Cut<T> {
    fn map<U>(&self, f: &mut impl FnMut(T) -> U) -> Cut<U> {
        match *self {
            Cut::AtMost(a, b) => Cut::AtMost(f(a), f(b)),
            Cut::Below(a, b) => Cut::Below(f(a), f(b)),
            Cut::Least(a) => Cut::Least(f(a)),
            Cut::Greatest(a) => Cut::Greatest(f(a)),
            Cut::Add(first, second) => Cut::Add(first, second),
            Cut::Either(Unknown::Value(a), n) => Cut::Either(Unknown::Value(f(a)), n),
            Cut::Either(Unknown::Carry(a), n) => Cut::Either(Unknown::Carry(f(a)), n),
            Cut::Unequal(a, b) => Cut::Unequal(f(a), f(b)),
        }
    }
}

impl<T: Copy> Step<T> {
    pub fn map<U>(&self, f: &mut impl FnMut(T) -> U) -> Step<U> {
        match *self {
            Step::Run(hand) => Step::Run(hand),
            Step::Unfold(hand) => Step::Unfold(hand),
            Step::PureCall(hand) => Step::PureCall(hand),
            Step::Rewind(hand) => Step::Rewind(hand),
            Step::Retract(hand) => Step::Retract(hand),
            Step::Law { hand, law, at, reversed, ref with } => {
                Step::Law { hand, law, at, reversed, with: all(with, f) }
            }
            Step::Read(hand) => Step::Read(hand),
            Step::Share => Step::Share,
            Step::Call(ref by) => Step::Call(by.as_ref().map(|instance| instance.map(f))),
            Step::Finish => Step::Finish,
            Step::Split(a) => Step::Split(f(a)),
            Step::Have(a) => Step::Have(f(a)),
            Step::Cases(a, label) => Step::Cases(f(a), label),
            Step::Rewrite(a, b) => Step::Rewrite(f(a), f(b)),
            Step::Unify(a, b) => Step::Unify(f(a), f(b)),
            Step::Pointwise(a, b) => Step::Pointwise(f(a), f(b)),
            Step::Evaluate(a) => Step::Evaluate(f(a)),
            Step::Identify(a, b) => Step::Identify(f(a), f(b)),
            Step::Describe(a) => Step::Describe(f(a)),
            Step::Absurd(ref cuts) => Step::Absurd(cuts.iter().map(|cut| cut.map(f)).collect()),
            Step::Use(ref instance, purpose) => Step::Use(instance.map(f), purpose),
            Step::Abandon(hand) => Step::Abandon(hand),
            Step::Enclose { cells, invariant, ref rising } => {
                Step::Enclose { cells, invariant: f(invariant), rising: all(rising, f) }
            }
            Step::Expose(a, b) => Step::Expose(f(a), f(b)),
            Step::Through(a) => Step::Through(f(a)),
            Step::Include => Step::Include,
            Step::Vacuous => Step::Vacuous,
            Step::Draw(only) => Step::Draw(only),
            Step::Sample(hand, ref instance) => Step::Sample(hand, instance.map(f)),
            Step::Pick(a) => Step::Pick(f(a)),
            Step::Retrace(a) => Step::Retrace(f(a)),
            Step::Apportion(hand, ref parts) => Step::Apportion(hand, all(parts, f)),
            Step::Foresee(a) => Step::Foresee(f(a)),
            Step::Hoist(hand, a) => Step::Hoist(hand, f(a)),
        }
    }

    pub fn instance(&self) -> Option<&Instance<T>> {
        match self {
            Step::Call(Some(instance)) | Step::Use(instance, _) | Step::Sample(_, instance) => {
                Some(instance)
            }
            _ => None,
        }
    }

    pub fn instance_mut(&mut self) -> Option<&mut Instance<T>> {
        match self {
            Step::Call(Some(instance)) | Step::Use(instance, _) | Step::Sample(_, instance) => {
                Some(instance)
            }
            _ => None,
        }
    }
}
