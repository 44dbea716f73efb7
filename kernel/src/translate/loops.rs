//! Loops as recursions.

use camlaw_ir::{Comp, For, While};

use super::Translator;
use crate::term::{Head, Sort, Term, Terms};

impl<'a> Translator<'_, 'a> {
    fn hinted(&mut self, invariant: &'a Option<Comp>, comp: Term<'a>) -> Term<'a> {
        match invariant {
            Some(invariant) => self.terms.make(Head::Hint, &[self.comp(invariant), comp]),
            None => comp,
        }
    }

    /// `let rec again () = if condition then (body; again ()) in again ()`.
    pub(super) fn while_loop(&mut self, it: &'a While) -> Term<'a> {
        let terms: &Terms = self.terms;
        let unit: Term = terms.base(Sort::UNIT);
        let again: (u32, Term) = self.enter(None, terms.sort(Sort::Arrow, &[unit, unit]));
        self.enter(None, unit);
        let condition: Term = self.comp(&it.condition);
        let holds: (u32, Term) = self.enter(None, terms.base(Sort::BOOL));
        let body: Term = self.comp(&it.body);
        let repeat: Term = terms.apply(terms.bound(self.depth - again.0, again.1), &[terms.unit()]);
        let choice: Term =
            terms.ite(self.at(holds), terms.bind(body, None, repeat), terms.ret(terms.unit()));
        self.depth -= 1;
        let round: Term = self.hinted(&it.invariant, terms.bind(condition, None, choice));
        let function: Term = self.leave(&[(None, again.1), (None, unit)], round);
        terms.apply(terms.make(Head::Fix(0), &[function]), &[terms.unit()])
    }

    /// `let rec again i last = body; if i < last then again (i + 1) last`, entered if the range is
    /// not empty. The index never passes `last`, so it cannot overflow.
    pub(super) fn for_loop(&mut self, it: &'a For) -> Term<'a> {
        let terms: &Terms = self.terms;
        let (int, done) = (terms.base(Sort::Int), terms.ret(terms.unit()));
        let ordered = |a: Term<'a>, b: Term<'a>| {
            if it.downward { terms.at_most(b, a) } else { terms.at_most(a, b) }
        };
        let of_last: Term = terms.sort(Sort::Arrow, &[int, terms.base(Sort::UNIT)]);
        let again: (u32, Term) = self.enter(None, terms.sort(Sort::Arrow, &[int, of_last]));
        let (index, last) = (self.enter(Some(it.index), int), self.enter(None, int));
        let body: Term = self.comp(&it.body);
        self.depth += 1;
        let next: Term = terms.offset(self.at(index), if it.downward { -1 } else { 1 });
        let repeat: Term = terms.apply(self.at(again), &[next, self.at(last)]);
        let choice: Term = terms.ite(ordered(self.at(last), self.at(index)), done, repeat);
        self.depth -= 1;
        let round: Term = self.hinted(&it.invariant, terms.bind(body, None, choice));
        let function: Term =
            self.leave(&[(None, again.1), (Some(it.index), int), (None, int)], round);
        let (first, last) = (self.value(&it.first), self.value(&it.last));
        terms.ite(
            ordered(first, last),
            terms.apply(terms.make(Head::Fix(0), &[function]), &[first, last]),
            done,
        )
    }
}
