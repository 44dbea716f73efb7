//! Lemmas about calls: finding their left side in a sequent, and using them.

use std::rc::Rc;

use camlaw_kernel::{
    Frame, Hand, Head, Instance, Judgement, Purpose, Statement, Step, Term, Terms,
};
use camlaw_typedstore::laws::Law;

use super::store::write;
use crate::prove::matching::Bindings;
use crate::prove::search::{Hypothesis, Next, Search, Task};
use crate::prove::syntax::scratch;

/// One side of a claim, taken apart: allocations and writes, then a call inside frames.
pub struct Pattern<'a> {
    pub claim: usize,
    /// Whether it is the right side.
    pub reversed: bool,
    pub statements: Vec<Statement<'a>>,
    pub call: Term<'a>,
    /// The innermost first.
    pub frames: Vec<Frame<'a>>,
}

impl<'a> Pattern<'a> {
    /// `first` is 0 for a left side and 1 for a right, which tells their allocated cells apart.
    pub fn new(terms: &Terms<'a>, claim: usize, first: usize, mut side: Term<'a>) -> Pattern<'a> {
        let mut statements: Vec<Statement> = Vec::new();
        while let (Head::Bind, &[action, next]) = side.view()
            && let (Head::Op(_), Some(ty)) = (action.head(), action.result_type())
        {
            let binder: Option<Term> =
                ty.contents().map(|_| scratch(terms, first + 2 * statements.len(), ty));
            statements.push(Statement { binder, action });
            side = terms.instantiate(next, &[binder.unwrap_or(terms.unit())]);
        }
        let mut frames: Vec<Frame> = Vec::new();
        while let (Head::Bind, &[inner, next, ref handler @ ..]) = side.view() {
            frames.insert(0, Frame { next, handler: handler.first().copied() });
            side = inner;
        }
        Pattern { claim, reversed: first == 1, statements, call: side, frames }
    }

    /// Each part of the call and the frames, beside what stands there in the task.
    pub fn beside(&self, task: &Task<'a>, hand: Hand) -> Option<Vec<(Term<'a>, Term<'a>)>> {
        let mut pairs: Vec<(Term, Term)> = vec![(self.call, task[hand].focus)];
        let mut actual = task[hand].frames.iter().rev();
        for wanted in &self.frames {
            let frame: &Frame = actual
                .next()
                .filter(|frame| frame.handler.is_some() == wanted.handler.is_some())?;
            pairs.extend(
                [(wanted.next, frame.next)].into_iter().chain(wanted.handler.zip(frame.handler)),
            );
        }
        Some(pairs)
    }
}

/// A result, or a case split that must come before it.
pub type OrSplit<'a, T> = Option<Result<T, Next<'a>>>;

impl<'a> Search<'a> {
    /// Rewrites the call in focus by the induction hypothesis or by an earlier goal.
    pub(super) fn use_patterns(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<Next<'a>> {
        let hypothesis: Option<Rc<Pattern>> = match &task.hypothesis {
            Hypothesis::Call(it) if !it.lockstep => Some(it.sides[0].clone()),
            _ => None,
        };
        let function: Option<&Term> = task[hand].focus.args().first();
        let is_close = |pattern: &Rc<Pattern<'a>>| {
            pattern.call.head() == Head::Apply
                && self.book.claims[pattern.claim].lesser.is_none()
                && pattern.call.args().first().map(|it| it.head()) == function.map(|it| it.head())
        };
        let candidates: Vec<Rc<Pattern>> =
            hypothesis.iter().chain(&self.patterns).filter(|it| is_close(it)).cloned().collect();
        candidates.iter().find_map(|pattern| {
            let bindings: Bindings =
                Bindings::default().extended(self.terms, &pattern.beside(task, hand)?)?;
            // A lemma that only reorders would apply to its own result for ever.
            let mark: Term = self
                .terms
                .make(Head::Hint, &[self.book.claims[pattern.claim].left, task[hand].focus]);
            let is_new: bool = task.group.contains(&pattern.claim)
                || task.tried.iter().filter(|it| **it == mark).count() < 2;
            let next: Next = is_new.then(|| {
                self.attempt(task, |search, task| search.use_pattern(task, hand, pattern, bindings))
            })??;
            task.tried.extend(matches!(next, Next::Again).then_some(mark));
            Some(next)
        })
    }

    pub fn use_pattern(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        pattern: &Pattern<'a>,
        bindings: Bindings<'a>,
    ) -> Option<Next<'a>> {
        if self.book.claims[pattern.claim].judgement > task.judgement.max(Judgement::Equal) {
            return None;
        }
        let contents: Vec<(Term, Term)> = match self.gather(task, hand, pattern, &bindings)? {
            Ok(contents) => contents,
            Err(split) => return Some(split),
        };
        let instance: Instance<Term> =
            self.instance_for(task, pattern.claim, &bindings.extended(self.terms, &contents)?)?;
        self.justify(task, &instance)?;
        self.pack(task, hand, pattern.frames.len(), pattern.statements.len())?;
        self.again(task, Step::Use(instance, Purpose::Focus { hand, reversed: pattern.reversed }))
    }

    /// Parameters of the induction hypothesis that have no binding stay as they are.
    pub fn instance_for(
        &self,
        task: &Task<'a>,
        claim: usize,
        bindings: &Bindings<'a>,
    ) -> Option<Instance<Term<'a>>> {
        let defaults: &[Term] = if task.group.contains(&claim) { &task.arguments } else { &[] };
        bindings.instance(self.terms, claim, &self.book.claims[claim], defaults)
    }

    /// Makes the side end with the pattern's statements, and gives the contents that the pattern
    /// expects beside those that are there.
    pub fn gather(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        pattern: &Pattern<'a>,
        bindings: &Bindings<'a>,
    ) -> OrSplit<'a, Vec<(Term<'a>, Term<'a>)>> {
        let mut cells: Vec<(Term, bool)> = Vec::new();
        let mut wanted: Vec<Term> = Vec::new();
        for statement in &pattern.statements {
            let cell: Term = statement.binder.or(write(statement).map(|it| it.0))?;
            let unchanged = || {
                let position: usize = self.book.claims[pattern.claim]
                    .params
                    .iter()
                    .position(|param| param.var == cell)?;
                task.arguments
                    .get(position)
                    .copied()
                    .filter(|_| task.group.contains(&pattern.claim))
            };
            cells.push((
                if bindings.covers(cell) { bindings.apply(self.terms, cell) } else { unchanged()? },
                statement.binder.is_some(),
            ));
            wanted.push(*statement.action.args().last()?);
        }
        if let Some(split) = self.end_with(task, hand, &cells)? {
            return Some(Err(split));
        }
        let last: &[Statement] = &task[hand].done[task[hand].done.len() - cells.len()..];
        Some(Ok(wanted
            .into_iter()
            .zip(last.iter().filter_map(|it| it.action.args().last().copied()))
            .collect()))
    }

    /// Makes the side end with one statement for each cell, in order: its allocation if it is
    /// marked, else a write.
    pub fn end_with(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        cells: &[(Term<'a>, bool)],
    ) -> Option<Option<Next<'a>>> {
        let all: Vec<Term> = cells.iter().map(|it| it.0).collect();
        if (1..all.len()).any(|n| all[..n].contains(&all[n])) {
            return None;
        }
        if let Some(aliasing) = self.open_aliasing(task, &all) {
            return self.branch_on(task, aliasing).map(Some);
        }
        for &(cell, allocated) in cells {
            if let Some(split) = self.end_with_write(task, hand, cell)? {
                return Some(Some(split));
            }
            if allocated {
                let before_last: usize = task[hand].done.len().checked_sub(2)?;
                self.move_statement(task, hand, task[hand].position_of(cell)?, before_last)?;
                self.law(task, hand, Law::cnewput, before_last)?;
            }
        }
        Some(None)
    }

    /// Takes frames, then statements, back into the focus.
    pub fn pack(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        frames: usize,
        statements: usize,
    ) -> Option<()> {
        (0..frames).try_for_each(|_| self.step(task, Step::Rewind(hand)))?;
        (0..statements).try_for_each(|_| self.step(task, Step::Retract(hand)))
    }
}
