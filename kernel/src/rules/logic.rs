//! Case splits, and the use of equalities.

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Role, Sequent, Variable};
use crate::side::{Progress, Side};
use crate::term::{Head, Label, Sort, Term, Terms};

impl<'a> Sequent<'a> {
    fn condition(&self, condition: Term<'a>) -> Checked {
        self.shared_value(condition)?;
        require(condition.ty().is(Sort::BOOL), Fault::IllTyped)
    }

    pub(super) fn split(
        &mut self,
        book: &Book<'a>,
        condition: Term<'a>,
    ) -> Checked<Vec<Sequent<'a>>> {
        self.condition(condition)?;
        let mut other: Sequent = self.clone();
        self.equate(book.terms, condition, book.terms.bool(true));
        other.equate(book.terms, condition, book.terms.bool(false));
        Ok(vec![other])
    }

    pub(super) fn have(
        &mut self,
        book: &Book<'a>,
        condition: Term<'a>,
    ) -> Checked<Vec<Sequent<'a>>> {
        self.condition(condition)?;
        let mut rest: Sequent = self.clone();
        rest.facts.assume(condition, true);
        let returning =
            |value: Term<'a>| Side { progress: Progress::Lost, ..Side::new(book.terms.ret(value)) };
        self.sides = [condition, book.terms.bool(true)].map(returning);
        (self.judgement, self.lesser) = (Judgement::Equal, None);
        self.store.clear();
        self.islands.clear();
        Ok(vec![rest])
    }

    pub(super) fn cases(
        &mut self,
        book: &Book<'a>,
        value: Term<'a>,
        only: Option<Label>,
    ) -> Checked<Option<Vec<Sequent<'a>>>> {
        let (terms, ty) = (book.terms, value.ty());
        self.shared_value(value)?;
        let labels: Vec<Label> = match (only, terms.constructor_count(ty)) {
            (Some(label), None) => vec![label],
            (None, Some(count)) if terms.has_finite_value(ty, &mut Vec::new()) => {
                (0..count).map(Label::Nth).collect()
            }
            _ => return Err(Fault::Mismatch),
        };
        let role: Role = if self.is_pure(terms, value) { Role::Pure } else { Role::Plain };
        let mut premises: Vec<Sequent> = Vec::new();
        for label in labels {
            let mut premise: Sequent = self.clone();
            let types: &[Term] = terms.fields(ty, label).ok_or(Fault::IllTyped)?;
            let role_at =
                |field: Term<'a>| if terms.features(field).functions { role } else { Role::Plain };
            let fields: Vec<Term> = types
                .iter()
                .map(|field| premise.mint(terms, *field, role_at(*field), None))
                .collect();
            premise.variables[self.variables.len()..]
                .iter_mut()
                .for_each(|field| field.age = self.age(value));
            premise.equate(terms, value, terms.typed(Head::Make(label), ty, &fields));
            premises.push(premise);
        }
        if let Some(label) = only {
            self.equate(terms, terms.make(Head::Is(label), &[value]), terms.bool(false));
            premises.push(self.clone());
        }
        let mut premises = premises.into_iter();
        *self = premises.next().ok_or(Fault::Mismatch)?;
        Ok(Some(premises.collect()))
    }

    pub(super) fn rewrite(&mut self, book: &Book<'a>, from: Term<'a>, to: Term<'a>) -> Checked {
        self.replaceable(from, to)?;
        require(self.holds(book, book.terms.equal(from, to)), Fault::Unproved)?;
        self.equate(book.terms, from, to);
        Ok(())
    }

    /// Requires that `to` is in scope wherever `from` is.
    pub(super) fn replaceable(&self, from: Term<'a>, to: Term<'a>) -> Checked {
        require(from.is_value() && to.is_value() && from.ty() == to.ty(), Fault::IllTyped)?;
        let in_scope = |it: &Variable<'a>| it.role.is_shared() || from.mentions(it.term);
        let is_binder: bool = self.role(from).is_some_and(|role| !role.is_shared());
        require(
            !is_binder && self.has_only(from, |_| true) && self.has_only(to, in_scope),
            Fault::OutOfScope,
        )
    }

    /// A cell has one type, so the type variables take the values that make its two types equal.
    pub(super) fn unify(&mut self, book: &Book<'a>, a: Term<'a>, b: Term<'a>) -> Checked {
        let terms: &Terms = book.terms;
        require(a.is_value() && self.holds(book, terms.equal(a, b)), Fault::Unproved)?;
        let mut bindings: Vec<(Term, Term)> = Vec::new();
        require(
            terms.unify(a.ty(), b.ty(), &mut bindings) && self.islands.is_empty(),
            Fault::Mismatch,
        )?;
        // The values of a type variable count as pure, and code may test them for identity.
        let has_functions: bool = bindings.iter().any(|(_, ty)| terms.features(*ty).holds_code());
        require(!has_functions, Fault::HigherOrder)?;
        let mut substitution: crate::Rewriter<_> = terms.substitution(&bindings);
        self.variables
            .iter_mut()
            .for_each(|variable| variable.term = substitution.apply(variable.term));
        self.map(terms, |term| substitution.apply(term));
        Ok(())
    }

    pub(super) fn pointwise(&mut self, book: &Book<'a>, a: Term<'a>, b: Term<'a>) -> Checked {
        let terms: &Terms = book.terms;
        require(a.is_value() && a.ty().is(Sort::Table) && a.ty() == b.ty(), Fault::IllTyped)?;
        let wanted: [Term; 2] = [terms.equal(a, b), terms.bool(true)].map(|it| terms.ret(it));
        let is_goal =
            |(side, focus): (&Side<'a>, Term<'a>)| side.focus == focus && side.frames.is_empty();
        require(self.sides.iter().zip(wanted).all(is_goal), Fault::Mismatch)?;
        require(self.judgement != Judgement::Pure, Fault::Relation)?;
        let index: Term = self.mint(terms, terms.base(Sort::Int), Role::Plain, None);
        let [a, b] = [a, b].map(|table| terms.make(Head::Select, &[table, index]));
        self.sides[0].focus = terms.ret(terms.equal(a, b));
        Ok(())
    }
}
