//! Claims, and the book of those that a proof may use.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use camlaw_ir::VarId;
use camlaw_typedstore::laws::Law;
use serde::{Deserialize, Serialize};

use crate::fault::{Checked, Fault, require};
use crate::kinds::Kinds;
use crate::side::Hand;
use crate::term::{Head, Sort, Term, Terms};

/// From the strongest to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Judgement {
    /// The left side returns a value that depends on no store, and does nothing else. The right
    /// side is that value: `Ret (Result left)`.
    Pure,
    /// `===`.
    Equal,
    /// `=~=`.
    Equivalent,
}

#[derive(Clone, Copy, Debug, Eq, Serialize, Deserialize)]
pub struct Parameter<T> {
    pub var: T,
    /// Ranges over pure values only.
    pub pure: bool,
    /// For display only.
    #[serde(skip)]
    pub name: Option<VarId>,
}

impl<T: PartialEq> PartialEq for Parameter<T> {
    fn eq(&self, other: &Self) -> bool {
        self.var == other.var && self.pure == other.pure
    }
}

impl<T: Hash> Hash for Parameter<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.var.hash(state);
    }
}

/// For all types, parameters and stores: if the premises hold, the sides are related.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Assertion<T> {
    /// The variables numbered from 0.
    pub params: Vec<Parameter<T>>,
    pub premises: Vec<T>,
    pub judgement: Judgement,
    /// Makes it an inclusion: each outcome of this side is one of the other's. With
    /// [`Judgement::Pure`], the left side may instead choose among values, and does nothing else;
    /// a branch of it may fail only if the right side is `fail`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lesser: Option<Hand>,
    pub left: T,
    pub right: T,
    /// Mathematical integers, compared lexicographically, for well-founded induction.
    pub measure: Vec<T>,
}

pub type Claim<'a> = Assertion<Term<'a>>;

impl<T: Copy> Assertion<T> {
    pub fn map<U>(&self, change: &mut impl FnMut(T) -> U) -> Assertion<U> {
        Assertion {
            params: self
                .params
                .iter()
                .map(|it| Parameter { var: change(it.var), pure: it.pure, name: it.name })
                .collect(),
            premises: self.premises.iter().map(|it| change(*it)).collect(),
            judgement: self.judgement,
            lesser: self.lesser,
            left: change(self.left),
            right: change(self.right),
            measure: self.measure.iter().map(|it| change(*it)).collect(),
        }
    }
}

impl<'a> Claim<'a> {
    pub(crate) fn validate(&self, terms: &Terms<'a>) -> Checked {
        let numbered: bool =
            self.params.iter().zip(0..).all(|(param, n)| param.var.head() == Head::Var(n));
        let typed: bool = self.left.result_type().is_some()
            && self.left.result_type() == self.right.result_type()
            && self.premises.iter().all(|it| it.is_value() && it.ty().is(Sort::BOOL))
            && self.measure.iter().all(|it| it.is_value() && it.ty().is(Sort::Integer));
        require(numbered && typed, Fault::IllTyped)?;
        let is_stray = |term: Term<'a>| match term.head() {
            Head::Var(n) => self.params.get(n as usize).is_none_or(|param| param.var != term),
            _ => false,
        };
        let mut parts = self.premises.iter().chain(&self.measure).chain([&self.left, &self.right]);
        require(
            parts.all(|part| part.is_closed() && !part.any(None, is_stray)),
            Fault::OutOfScope,
        )?;
        let value = || terms.ret(terms.make(Head::Result, &[self.left]));
        let is_about_left = || match self.lesser {
            None => self.right == value(),
            Some(hand) => hand == Hand::Left && (self.right == value() || self.right.is_fail()),
        };
        require(self.judgement != Judgement::Pure || is_about_left(), Fault::Mismatch)
    }
}

pub struct Book<'a> {
    pub terms: &'a Terms<'a>,
    pub claims: Vec<Claim<'a>>,
    /// For each claim: whether its proof took equivalent functions for one another.
    pub extensional: Vec<bool>,
    /// For each law, whether it was used so far.
    cited: [Cell<bool>; Law::ALL.len()],
    /// Whether the proofs of the current group are extensional.
    pub exposed: Cell<bool>,
    /// Whether they took their hypothesis as an identity between functions.
    pub(crate) identified: Cell<bool>,
    /// The choices that the proofs so far have moved past other code.
    pub(crate) hoisted: Cell<Kinds>,
}

impl<'a> Book<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Book<'a> {
        let (claims, extensional) = (Vec::new(), Vec::new());
        Book {
            terms,
            claims,
            extensional,
            cited: [const { Cell::new(false) }; Law::ALL.len()],
            exposed: Cell::new(false),
            identified: Cell::new(false),
            hoisted: Cell::default(),
        }
    }

    /// Gives the claim's number.
    pub fn add(&mut self, claim: Claim<'a>, extensional: bool) -> usize {
        self.claims.push(claim);
        self.extensional.push(extensional);
        self.claims.len() - 1
    }

    pub(crate) fn cite(&self, law: Law) {
        self.cited[law as usize].set(true);
    }

    pub fn cited(&self) -> Vec<Law> {
        Law::ALL.iter().copied().filter(|law| self.cited[*law as usize].get()).collect()
    }
}
