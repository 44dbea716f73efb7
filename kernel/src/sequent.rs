//! A sequent: for all values of its variables that meet its facts, and every store that holds
//! what has been read, the two sides are related.

use std::ops::Range;

use camlaw_ir::VarId;
use camlaw_typedstore::laws::Law;
use rustc_hash::FxHashSet;

use crate::claim::{Book, Claim, Judgement};
use crate::facts::Facts;
use crate::fault::{Checked, Fault, require};
use crate::side::{Hand, Side};
use crate::term::{Head, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Any value, the same for both sides.
    Plain,
    /// As `Plain`, and pure.
    Pure,
    /// A cell that both sides have allocated.
    Fresh,
    /// Bound by an allocation among one side's statements.
    Allocated(Hand),
    /// Bound by another statement.
    Transient,
    /// A cell of one side that is in an [`Island`].
    Enclosed(Hand),
    /// Stands for contents in the invariant of an [`Island`].
    Placeholder,
}

impl Role {
    pub fn is_shared(self) -> bool {
        matches!(self, Role::Plain | Role::Pure | Role::Fresh)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    pub term: Term<'a>,
    pub role: Role,
    /// The value holds no [`Role::Fresh`] cell of a greater age.
    pub age: u32,
    /// For display only.
    pub name: Option<VarId>,
}

/// Cells that unknown code can change only by calling functions that keep an invariant.
#[derive(Clone, Debug)]
pub struct Island<'a> {
    /// Each cell, with the placeholder for its contents.
    pub cells: Vec<(Hand, Term<'a>, Term<'a>)>,
    pub invariant: Term<'a>,
    /// Integers and conditions on the contents that never go down.
    pub rising: Vec<Term<'a>>,
    /// Their values when unknown code last had control.
    pub floor: Vec<Term<'a>>,
}

#[derive(Clone, Debug)]
pub enum Induction<'a> {
    /// The hypotheses hold wherever their measure is below this one.
    WellFounded(Vec<Term<'a>>),
    /// The hypotheses hold once both sides have made a call.
    Lockstep,
}

#[derive(Clone, Debug)]
pub struct Sequent<'a> {
    pub variables: Vec<Variable<'a>>,
    pub facts: Facts<'a>,
    /// Cells of the starting store, with their contents.
    pub store: Vec<(Term<'a>, Term<'a>)>,
    pub islands: Vec<Island<'a>>,
    pub sides: [Side<'a>; 2],
    pub judgement: Judgement,
    /// The side whose outcomes need only be among those of the other.
    pub lesser: Option<Hand>,
    /// The claims being proved, which are the induction hypotheses.
    pub group: Range<usize>,
    pub induction: Induction<'a>,
    /// What the parameters of the claim have become.
    pub arguments: Vec<Term<'a>>,
}

impl<'a> std::ops::Index<Hand> for Sequent<'a> {
    type Output = Side<'a>;

    fn index(&self, hand: Hand) -> &Side<'a> {
        &self.sides[hand as usize]
    }
}

impl std::ops::IndexMut<Hand> for Sequent<'_> {
    fn index_mut(&mut self, hand: Hand) -> &mut Self::Output {
        &mut self.sides[hand as usize]
    }
}

impl<'a> Sequent<'a> {
    pub fn new(claim: &Claim<'a>, group: Range<usize>, lockstep: bool) -> Sequent<'a> {
        let mut facts: Facts = Facts::default();
        claim.premises.iter().for_each(|premise| facts.assume(*premise, true));
        let role = |pure: bool| if pure { Role::Pure } else { Role::Plain };
        Sequent {
            variables: claim
                .params
                .iter()
                .map(|it| Variable { term: it.var, role: role(it.pure), age: 0, name: it.name })
                .collect(),
            facts,
            store: Vec::new(),
            islands: Vec::new(),
            sides: [Side::new(claim.left), Side::new(claim.right)],
            judgement: claim.judgement,
            lesser: claim.lesser,
            group,
            induction: if lockstep {
                Induction::Lockstep
            } else {
                Induction::WellFounded(claim.measure.clone())
            },
            arguments: claim.params.iter().map(|param| param.var).collect(),
        }
    }

    pub fn mint(
        &mut self,
        terms: &Terms<'a>,
        ty: Term<'a>,
        role: Role,
        name: Option<VarId>,
    ) -> Term<'a> {
        let index: u32 = self.variables.len() as u32;
        let term: Term = terms.typed(Head::Var(index), ty, &[]);
        self.variables.push(Variable { term, role, age: index + 1, name });
        term
    }

    pub fn variable(&self, term: Term<'a>) -> Option<&Variable<'a>> {
        let Head::Var(index) = term.head() else { return None };
        self.variables.get(index as usize).filter(|variable| variable.term == term)
    }

    pub fn role(&self, term: Term<'a>) -> Option<Role> {
        self.variable(term).map(|variable| variable.role)
    }

    /// Whether `term` is closed, well-typed, and has only variables of this sequent that pass `test`.
    pub fn has_only(&self, term: Term<'a>, mut test: impl FnMut(&Variable<'a>) -> bool) -> bool {
        let fails = |part: Term<'a>| {
            matches!(part.head(), Head::Var(_)) && !self.variable(part).is_some_and(&mut test)
        };
        term.is_closed() && !term.is_ill() && !(term.has_variables() && term.any(None, fails))
    }

    /// Whether `term` means the same to both sides. Facts speak only of such terms.
    pub fn is_shared(&self, term: Term<'a>) -> bool {
        self.has_only(term, |variable| variable.role.is_shared())
    }

    /// Whether one side may mention `term` before its statement at `position`.
    pub fn in_scope(&self, term: Term<'a>, hand: Hand, position: usize) -> bool {
        self.has_only(term, |variable| {
            variable.role.is_shared()
                || variable.role == Role::Enclosed(hand)
                || self[hand].position_of(variable.term).is_some_and(|bound| bound < position)
        })
    }

    pub(crate) fn shared_value(&self, term: Term<'a>) -> Checked {
        require(term.is_value(), Fault::IllTyped)?;
        require(self.is_shared(term), Fault::OutOfScope)
    }

    pub(crate) fn age(&self, term: Term<'a>) -> u32 {
        let mut age: u32 = 0;
        self.has_only(term, |variable| {
            age = age.max(variable.age);
            true
        });
        age
    }

    /// The truth of a condition, by the facts and by what allocation and types tell of aliasing.
    pub fn decide(&self, book: &Book<'a>, condition: Term<'a>) -> Option<bool> {
        self.facts.value(condition, &|atom| match atom.view() {
            (Head::Equal, &[a, b]) if a.ty().contents().is_some() => {
                self.are_apart(book, a, b).then_some(false)
            }
            _ => None,
        })
    }

    pub fn holds(&self, book: &Book<'a>, condition: Term<'a>) -> bool {
        self.decide(book, condition) == Some(true)
    }

    fn are_apart(&self, book: &Book<'a>, a: Term<'a>, b: Term<'a>) -> bool {
        let by_allocation: bool = self.is_newer(a, b) || self.is_newer(b, a);
        if by_allocation {
            book.cite(Law::cchknewE);
        } else if a.ty() == b.ty() || book.terms.unify(a.ty(), b.ty(), &mut Vec::new()) {
            return false;
        }
        book.cite(Law::cchkvalid);
        true
    }

    /// Whether `cell` was allocated where the different term `other` was valid already.
    fn is_newer(&self, cell: Term<'a>, other: Term<'a>) -> bool {
        let Some(&Variable { role, age, .. }) = self.variable(cell) else { return false };
        let is_settled =
            |it: &Variable| it.role.is_shared() || matches!(it.role, Role::Enclosed(_));
        match role {
            Role::Allocated(_) => {
                self.role(other) == Some(role) || self.has_only(other, is_settled)
            }
            Role::Enclosed(_) => self.role(other) == Some(role) || self.is_shared(other),
            Role::Fresh => self.is_shared(other) && self.age(other) < age,
            _ => false,
        }
    }

    /// Whether every function in a value is pure. Values of a type variable count as pure.
    pub fn is_pure(&self, terms: &Terms<'a>, value: Term<'a>) -> bool {
        if terms.is_extensional() {
            return self.is_pure_code(terms, value);
        }
        let mut seen: FxHashSet<Term> = FxHashSet::default();
        let mut pending: Vec<Term> = vec![value];
        while let Some(value) = pending.pop() {
            if !terms.features(value.ty()).functions || !seen.insert(value) {
                continue;
            }
            pending.extend(match value.view() {
                (Head::Var(_), parts) if self.role(value) == Some(Role::Pure) => parts,
                (Head::Global(id), _) if terms.program[id].pure => &[],
                (Head::Make(_) | Head::If, parts) => parts,
                (Head::Field(..), parts @ [whole])
                    if terms.constructor_count(whole.ty()) == Some(1) =>
                {
                    parts
                }
                (Head::Result, [call]) if call.head() == Head::Apply => call.args(),
                _ => return false,
            });
        }
        true
    }

    /// Changes every term into one that is equal to it.
    pub(crate) fn map(&mut self, terms: &Terms<'a>, mut change: impl FnMut(Term<'a>) -> Term<'a>) {
        self.facts.map(&mut change);
        self.sides.iter_mut().for_each(|side| side.map_from(0, &mut change));
        for (cell, contents) in std::mem::take(&mut self.store) {
            let (cell, contents) = (change(cell), change(contents));
            match self.store.iter().find(|entry| entry.0 == cell) {
                // Ill terms are all one, though the cells that they stood for are not.
                _ if cell.is_ill() => {}
                Some(&(_, other)) => self.facts.assume(terms.equal(contents, other), true),
                None => self.store.push((cell, contents)),
            }
        }
        let mut change_all =
            |all: &mut [Term<'a>]| all.iter_mut().for_each(|term| *term = change(*term));
        change_all(&mut self.arguments);
        if let Induction::WellFounded(measure) = &mut self.induction {
            change_all(measure);
        }
        for island in &mut self.islands {
            change_all(std::slice::from_mut(&mut island.invariant));
            change_all(&mut island.rising);
            change_all(&mut island.floor);
        }
    }

    /// Replaces `from` by `to` everywhere.
    pub(crate) fn replace(&mut self, terms: &Terms<'a>, from: Term<'a>, to: Term<'a>) {
        let pairs: [(Term, Term); 1] = [(from, to)];
        let mut substitution: crate::Rewriter<_> = terms.substitution(&pairs);
        self.map(terms, |term| substitution.apply(term));
    }

    /// Does that, and keeps their equality unless it defines a variable.
    pub(crate) fn equate(&mut self, terms: &Terms<'a>, from: Term<'a>, to: Term<'a>) {
        self.replace(terms, from, to);
        let equality: Term = terms.equal(from, to);
        if (self.variable(from).is_none() || to.mentions(from)) && self.is_shared(equality) {
            self.facts.assume(equality, true);
        }
    }
}
