//! Random choices with known odds, as exact distributions.

use std::collections::BTreeMap;

use camlaw_ir::Effect;
use camlaw_typedstore::laws::Law;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul};

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Role, Sequent};
use crate::side::{Frame, Hand};
use crate::term::{Head, Sort, Term, Terms};

pub type Chance = Ratio<u128>;

/// The largest bound of a `Random.int` that is taken apart.
const WIDEST_DRAW: i64 = 1 << 14;

impl<'a> Terms<'a> {
    /// The results of a random choice, or of a `Ret`, each with its chance, which is never 0.
    pub fn distribution(&self, draw: Term<'a>) -> Option<Vec<(Term<'a>, Chance)>> {
        let weighted: Vec<(Term, u64)> = match draw.view() {
            (Head::Return, &[value]) => vec![(value, 1)],
            (Head::Effect(Effect::RandomBool), _) => {
                vec![(self.bool(true), 1), (self.bool(false), 1)]
            }
            (Head::Effect(Effect::RandomInt), &[bound]) => {
                let bound: i64 = bound.number().filter(|n| (1..=WIDEST_DRAW).contains(n))?;
                (0..bound).map(|n| (self.int(n), 1)).collect()
            }
            (Head::Mix, args) => args
                .chunks_exact(2)
                .map(|pair| Some((pair[1], u64::try_from(pair[0].number()?).ok()?)))
                .collect::<Option<_>>()?,
            _ => return None,
        };
        let total: u128 = weighted.iter().map(|it| u128::from(it.1)).sum();
        let chance = |(value, weight): (Term<'a>, u64)| {
            (weight > 0 && draw.result_type() == Some(value.ty()))
                .then(|| (value, Chance::new(weight.into(), total)))
        };
        weighted.into_iter().map(chance).collect()
    }

    /// The chance of each result when each draw is made with its own chance.
    fn mixture(&self, draws: &[(Term<'a>, Chance)]) -> Option<BTreeMap<Term<'a>, Chance>> {
        let mut totals: BTreeMap<Term, Chance> = BTreeMap::new();
        for (draw, outer) in draws {
            for (value, inner) in self.distribution(*draw)? {
                let total: &mut Chance = totals.entry(value).or_insert(Chance::from(0));
                *total = total.checked_add(&outer.checked_mul(&inner)?)?;
            }
        }
        Some(totals)
    }
}

impl<'a> Sequent<'a> {
    /// Sets each result of one side's draw against a part of the other's. Mixed with the chances
    /// of those results, the parts must make up the other's draw.
    pub(super) fn apportion(
        &mut self,
        book: &Book<'a>,
        hand: Hand,
        parts: &[Term<'a>],
    ) -> Checked<Vec<Sequent<'a>>> {
        let terms: &Terms = book.terms;
        require(self.judgement != Judgement::Pure, Fault::Relation)?;
        let results: Vec<(Term, Chance)> =
            terms.distribution(self[hand].focus).ok_or(Fault::Mismatch)?;
        require(results.len() == parts.len(), Fault::Mismatch)?;
        let mixed: Vec<(Term, Chance)> =
            parts.iter().zip(&results).map(|(part, result)| (*part, result.1)).collect();
        let whole: Term = self[hand.other()].focus;
        let adds_up = || {
            terms
                .mixture(&[(whole, Chance::from(1))])
                .is_some_and(|it| Some(it) == terms.mixture(&mixed))
        };
        require(parts.iter().all(|part| *part == whole) || adds_up(), Fault::Odds)?;

        Hand::BOTH.into_iter().for_each(|hand| self.distribute(book, hand));
        [Law::choiceA, Law::choiceC, Law::choicemm].into_iter().for_each(|law| book.cite(law));
        let premise = |((result, _), part): (&(Term<'a>, Chance), &Term<'a>)| {
            let mut premise: Sequent = self.clone();
            premise[hand].focus = terms.ret(*result);
            premise[hand.other()].focus = *part;
            premise
        };
        let mut premises =
            results.iter().zip(parts).map(premise).collect::<Vec<Sequent>>().into_iter();
        *self = premises.next().ok_or(Fault::Mismatch)?;
        Ok(premises.collect())
    }

    /// A choice that follows one result of a draw may as well be made before the draw.
    pub(super) fn foresee(&mut self, book: &Book<'a>, result: Term<'a>) -> Checked {
        let (terms, hand): (&Terms, Hand) = (book.terms, self.lesser_hand()?);
        require(self.judgement != Judgement::Pure, Fault::Relation)?;
        require(terms.distribution(self[hand].focus).is_some(), Fault::Mismatch)?;
        require(result.number().is_some(), Fault::Mismatch)?;
        let Some(Frame { next, handler: None }) = self[hand].frames.pop() else {
            return Err(Fault::Mismatch);
        };
        let (Head::Bind, &[choice, after]) = terms.instantiate(next, &[result]).view() else {
            return Err(Fault::Mismatch);
        };
        require(choice.is_choose(), Fault::Mismatch)?;
        let answer: Term = self.mint(terms, terms.base(Sort::BOOL), Role::Plain, after.name());
        let drawn: Term = self.mint(terms, result.ty(), Role::Transient, next.name());
        let body: Term = terms.ite(
            terms.equal(drawn, result),
            terms.make(Head::Bind, &[terms.ret(answer), after]),
            terms.instantiate(next, &[drawn]),
        );
        require(!body.is_ill(), Fault::IllTyped)?;
        let next: Term = terms.abstract_over(drawn, next.name(), body);
        self[hand].frames.push(Frame { next, handler: None });
        book.cite(Law::choiceDr);
        Ok(())
    }
}
