//! Uses an induction hypothesis that the left side contains only up to equivalence. This is what
//! proves goals about linked cells: the cell of one round is private to that round, so the calls
//! on the rest of the structure run as they would without it.

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Purpose, Step, Term, Terms};

use super::induct::CallHypothesis;
use crate::prove::search::{Next, Search, Style, Task};
use crate::prove::syntax::{parts_within, result_of, returned, scratch, variables};

impl<'a> Search<'a> {
    /// Rewrites the left side to the hypothesis, followed by what makes its result the right side's.
    pub(super) fn bridge(
        &mut self,
        task: &mut Task<'a>,
        hypothesis: &CallHypothesis<'a>,
    ) -> Option<Next<'a>> {
        let (terms, number): (&Terms, usize) = (self.terms, hypothesis.sides[0].claim);
        let claim: Claim = self.book.claims[number].clone();
        let &[subject] = variables(&claim.measure).as_slice() else { return None };
        let position: usize = claim.params.iter().position(|param| param.var == subject)?;
        let (Head::Make(_), fields) = task.arguments[position].view() else { return None };
        let parts: Vec<Term> =
            fields.iter().copied().filter(|field| field.ty() == subject.ty()).collect();
        let &[part] = parts.as_slice() else { return None };
        task.first_try(terms.ret(part)).then_some(())?;

        let mut args: Vec<Term> = task.arguments.clone();
        args[position] = part;
        let instance: Instance<Term> = Instance { claim: number, types: Vec::new(), args };
        let smaller: Claim = instance.of(terms, &claim);

        let (wanted, known): (Term, Term) =
            (returned(task[Hand::Right].focus)?, returned(smaller.right)?);
        let result: Term = scratch(terms, 0, known.ty());
        let finish: Term = terms.abstract_over(
            result,
            None,
            terms.ret(terms.substitute(wanted, &[(known, result)])),
        );
        let target: Term = terms.make(Head::Bind, &[smaller.left, finish]);

        let (frames, statements) = (task[Hand::Left].frames.len(), task[Hand::Left].done.len());
        self.pack(task, Hand::Left, frames, statements)?;
        self.replace_focus(task, Hand::Left, target).map(|()| Next::Again)
    }

    /// Replaces by its result each pure call that comes after the first call in focus and does not
    /// depend on it. A hypothesis can be fitted to a value, but not to a call that is still to come.
    pub(super) fn evaluate_later_calls(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<()> {
        let (terms, focus): (&Terms, Term) = (self.terms, task[hand].focus);
        let mut later: Vec<Term> = Vec::new();
        let mut first: Term = focus;
        while let (Head::Bind, [inner, frame @ ..]) = first.view() {
            later.extend(parts_within(frame, |part| {
                !matches!(part.head(), Head::Result | Head::Fix(_) | Head::Apply)
            }));
            first = *inner;
        }
        later.retain(|call| {
            call.head() == Head::Apply
                && call.is_closed()
                && *call != first
                && self.is_pure_call(task, *call)
        });
        (!later.is_empty()).then_some(())?;
        let evaluate = |term: Term<'a>, _: u32| match term.head() {
            Head::Result => Some(term),
            _ => later.contains(&term).then(|| terms.ret(result_of(terms, term))),
        };
        self.replace_focus(task, hand, terms.rewriter(false, evaluate).apply(focus))
    }

    pub fn is_pure_call(&mut self, task: &Task<'a>, call: Term<'a>) -> bool {
        let function: Term = call.args()[0];
        let is_whole: bool = call.args().len() == 1 + self.terms.call_arity(function)
            && self.functions.is_recursive(self.terms, function);
        is_whole
            && self.summary(task, call, &[]).is_some_and(|(it, _)| {
                self.book.claims[it.pattern.claim].judgement == Judgement::Pure
            })
    }

    /// Replaces the focus by a computation that makes the same calls with effects.
    fn replace_focus(&mut self, task: &mut Task<'a>, hand: Hand, target: Term<'a>) -> Option<()> {
        let (link, args) = self.state(
            task,
            &task.facts.conditions(self.terms),
            task.judgement,
            [task[hand].focus, target],
        );
        let plainly: Style = Style { depth: 0, ..self.style };
        let proved: usize = self.styled(plainly, |search| {
            search.lemma(link, false, |search, _, task| search.drive(task, Search::relate))
        })?;
        let purpose: Purpose = Purpose::Focus { hand, reversed: false };
        self.step(task, Step::Use(Instance { claim: proved, types: Vec::new(), args }, purpose))
    }
}
