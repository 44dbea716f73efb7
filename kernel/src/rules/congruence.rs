//! Rules that drop what both sides have in common.

use camlaw_ir::VarId;
use camlaw_typedstore::laws::{Law, Op};
use rustc_hash::FxHashSet;

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Role, Sequent};
use crate::side::{Hand, Side, Statement};
use crate::step::Instance;
use crate::term::{Head, Sort, Term, Terms};

impl<'a> Sequent<'a> {
    /// Whether two terms differ only in values that are known to be equal.
    pub fn congruent(&self, book: &Book<'a>, a: Term<'a>, b: Term<'a>) -> bool {
        let mut seen: FxHashSet<(Term, Term)> = FxHashSet::default();
        let mut pending: Vec<(Term, Term)> = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let known = || {
                a.is_value()
                    && a.is_closed()
                    && b.is_closed()
                    && self.holds(book, book.terms.equal(a, b))
            };
            if a == b || !seen.insert((a, b)) || known() {
                continue;
            }
            if a.head() != b.head() || a.ty() != b.ty() || a.args().len() != b.args().len() {
                return false;
            }
            pending.extend(a.args().iter().copied().zip(b.args().iter().copied()));
        }
        true
    }

    /// Requires that `left` and `right` are the same, and hold no cell that is private to a side.
    pub(super) fn agree(&self, book: &Book<'a>, left: Term<'a>, right: Term<'a>) -> Checked {
        require(self.congruent(book, left, right), Fault::Mismatch)?;
        require(self.is_shared(left) && (left == right || self.is_shared(right)), Fault::Escape)
    }

    pub(super) fn share(&mut self, book: &Book<'a>) -> Checked {
        let terms: &Terms = book.terms;
        let [Some(left), Some(right)]: [Option<Statement>; 2] =
            Hand::BOTH.map(|hand| self[hand].done.first().copied())
        else {
            return Err(Fault::Mismatch);
        };
        self.agree(book, left.action, right.action)?;
        self.sides.iter_mut().for_each(|side| drop(side.done.drain(..1)));
        match (left.action.view(), left.binder.zip(right.binder)) {
            ((Head::Op(Op::Print), _), _) => {}
            ((Head::Op(Op::Put), &[cell, contents]), _)
                if self.store.contains(&(cell, contents)) => {}
            ((Head::Op(Op::Put), &[cell, contents]), _) => {
                let mut store: Vec<(Term, Term)> = std::mem::take(&mut self.store);
                store.retain(|entry| self.decide(book, terms.equal(entry.0, cell)) == Some(false));
                store.push((cell, contents));
                self.store = store;
            }
            ((Head::Op(Op::New), &[contents]), Some((first, second))) => {
                let cell: Term = self.mint(
                    terms,
                    first.ty(),
                    Role::Fresh,
                    self.variable(first).and_then(|it| it.name),
                );
                self.substitute_from(terms, Hand::Left, 0, &[(first, cell)]);
                self.substitute_from(terms, Hand::Right, 0, &[(second, cell)]);
                self.store.push((cell, contents));
            }
            _ => return Err(Fault::Mismatch),
        }
        Ok(())
    }

    /// The common computation may change every cell that is not private, so the store is forgotten.
    pub(super) fn call(
        &mut self,
        book: &Book<'a>,
        by: Option<&Instance<Term<'a>>>,
    ) -> Checked<Vec<Sequent<'a>>> {
        let terms: &Terms = book.terms;
        require(self.judgement != Judgement::Pure, Fault::Relation)?;
        let (left, right) = (self[Hand::Left].focus, self[Hand::Right].focus);
        match by {
            None => self.agree(book, left, right)?,
            Some(instance) => {
                let (stated_left, stated_right) = self.in_lockstep(book, instance)?;
                self.agree(book, left, stated_left)?;
                self.agree(book, right, stated_right)?;
            }
        }
        self.yield_control(book, Law::cnewframe)?;
        self.regain_control(terms);
        let only_observes: bool = by.is_none() && left.head() == Head::Observe;
        if !only_observes {
            self.store.clear();
        }

        let result: Term = left.result_type().ok_or(Fault::IllTyped)?;
        let catches = |side: &Side| side.frames.iter().any(|frame| frame.handler.is_some());
        let mut raised: Vec<Sequent> = Vec::new();
        if self.sides.iter().any(catches) && !only_observes {
            let mut other: Sequent = self.clone();
            let exception: Term = other.mint(terms, terms.base(Sort::Exn), Role::Plain, None);
            other.sides.iter_mut().for_each(|side| side.focus = terms.raise(exception, result));
            raised.push(other);
        }
        let name: Option<VarId> =
            self.sides.iter().find_map(|side| side.frames.last()?.next.name());
        let value: Term = if result.is(Sort::UNIT) {
            terms.unit()
        } else {
            self.mint(terms, result, Role::Plain, name)
        };
        self.sides.iter_mut().for_each(|side| side.focus = terms.ret(value));
        Ok(raised)
    }

    pub(super) fn finish(&mut self, book: &Book<'a>) -> Checked {
        let [left, right] = &self.sides;
        if self.judgement == Judgement::Pure {
            return require(
                left.done.is_empty() && left.frames.is_empty() && left.focus.head() == Head::Return,
                Fault::Mismatch,
            );
        }
        let shape = |side: &Side| {
            side.frames.iter().map(|frame| frame.handler.is_some()).collect::<Vec<bool>>()
        };
        require(shape(left) == shape(right), Fault::Mismatch)?;
        left.rest().zip(right.rest()).try_for_each(|(a, b)| self.agree(book, a, b))?;
        self.yield_control(book, Law::cnewdrop)
    }
}
