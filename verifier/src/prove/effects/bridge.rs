//! Uses an induction hypothesis that the left side contains only up to equivalence. This is what
//! proves goals about linked cells: the cell of one round is private to that round, so the calls
//! on the rest of the structure run as they would without it.

use camlaw_kernel::{Claim, Hand, Head, Instance, Purpose, Step, Term, Terms};

use super::induct::CallHypothesis;
use crate::prove::search::{Next, Search, Style, Task};
use crate::prove::syntax::{returned, scratch, variables};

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
        while let Some(wanted) = returned(task[Hand::Right].focus)
            && self.reduce(task, &[wanted])?
        {}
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
        let (link, args) = self.state(
            task,
            &task.facts.conditions(terms),
            task.judgement,
            [task[Hand::Left].focus, target],
        );
        let plainly: Style = Style { depth: 0, ..self.style };
        let proved: usize = self.styled(plainly, |search| {
            search.lemma(link, false, |search, _, task| search.drive(task, Search::relate))
        })?;
        let purpose: Purpose = Purpose::Focus { hand: Hand::Left, reversed: false };
        self.again(task, Step::Use(Instance { claim: proved, types: Vec::new(), args }, purpose))
    }
}
