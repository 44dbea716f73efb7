//! Proves a recursive function pure and total, and proves its defining equation.

use std::cell::Cell;
use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Purpose, Step, Term, Terms};

use super::outline::Outline;
use super::{Definition, Summary};
use crate::prove::effects::{CallHypothesis, Pattern};
use crate::prove::search::{Hypothesis, Search, Task};
use crate::prove::syntax::result_of;

impl<'a> Search<'a> {
    /// Proves a claim about one call by unfolding it, with the hypothesis for each recursive call.
    pub(super) fn by_own_recursion(&mut self, claim: Claim<'a>) -> Option<usize> {
        self.lemma(claim.clone(), false, |search, number, mut task| {
            task.hypothesis = Hypothesis::Call(Rc::new(CallHypothesis::new(
                search.terms,
                number,
                &claim,
                false,
                false,
            )));
            search.unfold_first_call(&mut task, Hand::Left)?;
            search.unfold_results(&mut task, claim.right, claim.judgement)?;
            search.drive(task, Search::relate)
        })
    }

    /// Unfolds the counterpart in the right side of a summary, once, so that it follows the left.
    fn unfold_results(
        &mut self,
        task: &mut Task<'a>,
        right: Term<'a>,
        judgement: Judgement,
    ) -> Option<()> {
        let own = crate::prove::syntax::parts_within(&[right], |_| true)
            .into_iter()
            .find(|part| part.head() == Head::Result);
        match own.filter(|_| judgement != Judgement::Pure) {
            Some(result) => self.unfold_result(task, result),
            None => Some(()),
        }
    }

    pub(super) fn define(
        &mut self,
        outline: &Outline<'a>,
        precondition: &[Term<'a>],
        measure: Vec<Term<'a>>,
    ) -> Option<Rc<Summary<'a>>> {
        let (terms, call): (&Terms, Term) = (self.terms, outline.shape.call);
        let value: Term = terms.ret(result_of(terms, call));
        let purity: usize = self.by_own_recursion(Claim {
            measure: measure.clone(),
            ..outline.shape.claim(precondition, Judgement::Pure, call, value)
        })?;
        let (recursions, measure): (Vec<Vec<Term>>, Vec<Term>) =
            match self.delayed_recursion(outline) {
                Some((recursions, size)) => (recursions, vec![size]),
                None => (outline.recursions.iter().map(|it| it.inputs.clone()).collect(), measure),
            };
        let measure_vars: Vec<Term> = crate::prove::syntax::variables(&measure);
        let definition: Rc<Definition> = Rc::new(Definition {
            purity,
            equation: Cell::new(None),
            params: outline.inputs.clone(),
            call,
            precondition: precondition.to_vec(),
            body: outline.body,
            structural: measure.iter().all(|part| !part.any(None, |it| it.head() == Head::Exact)),
            measure,
            is_loop: recursions.len() == outline.recursions.len()
                && outline.recursions.iter().all(|it| it.is_tail),
            recursions,
            counts: outline
                .recursions
                .iter()
                .flat_map(|it| &it.inputs)
                .zip(outline.inputs.iter().cycle())
                .all(|(new, old)| {
                    !measure_vars.contains(old) || terms.sub(*new, *old).number().is_some()
                }),
            invariant: self.functions.hints.get(&call.args()[0]).map(|(params, hint)| {
                terms.substitute(
                    *hint,
                    &params
                        .iter()
                        .copied()
                        .zip(call.args()[1..].iter().copied())
                        .collect::<Vec<(Term, Term)>>(),
                )
            }),
            rank: match call.args()[0].head() {
                Head::Global(id) => (u8::from(!terms.program.in_prelude(id)), id.index()),
                _ => (2, self.functions.definitions.len()),
            },
        });

        let equation: Claim =
            outline.shape.claim(precondition, Judgement::Equal, value, terms.ret(outline.body));
        let proved: usize = self.lemma(equation, false, |search, _, mut task| {
            let instance: Instance<Term> =
                Instance { claim: purity, types: Vec::new(), args: outline.inputs.clone() };
            search.step(
                &mut task,
                Step::Use(instance, Purpose::Focus { hand: Hand::Left, reversed: true }),
            )?;
            search.step(&mut task, Step::Unfold(Hand::Left))?;
            task.hypothesis = Hypothesis::Call(Rc::new(CallHypothesis::new(
                terms,
                purity,
                &search.book.claims[purity],
                false,
                false,
            )));
            search.drive(task, Search::relate)
        })?;
        definition.equation.set(Some(proved));
        self.functions.definitions.push(definition);
        Some(Rc::new(Summary {
            pattern: Pattern::new(terms, purity, 0, call),
            precondition: precondition.to_vec(),
        }))
    }
}
