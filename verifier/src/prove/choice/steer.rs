//! Inclusions: follows the lesser side through its choices, and searches among the greater's.

use camlaw_ir::deeper;
use camlaw_kernel::{Hand, Head, Sort, Step, Term};

use super::{foci, is_random};
use crate::prove::effects::has_ended;
use crate::prove::search::{Hypothesis, Next, Search, Task};
use crate::prove::syntax::{returned, variables};

impl<'a> Search<'a> {
    pub(super) fn steer(
        &mut self,
        task: &mut Task<'a>,
        lesser: Hand,
        recursive: bool,
    ) -> Option<Next<'a>> {
        let (own, other): (Term, Term) = (task[lesser].focus, task[lesser.other()].focus);
        if own.is_fail() {
            return Some(Next::Branch(Step::Vacuous));
        }
        if own.is_choose() {
            return self.again(task, Step::Draw(Some(lesser)));
        }
        if foci(task).into_iter().any(is_random) {
            return self
                .couple(task)
                .or_else(|| self.pick(task, lesser.other()))
                .or_else(|| self.foresee(task, lesser))
                .or_else(|| recursive.then(|| self.by_recursion(task))?);
        }
        if self.is_at_recursion(task, lesser) {
            return self.advance_lesser(task, lesser);
        }
        // A law may say what an unknown operation is within, or what is within it.
        for hand in [lesser, lesser.other()] {
            let is_unknown: bool =
                task[hand].focus.head() == Head::Apply && !self.is_at_recursion(task, hand);
            if is_unknown && let Some(closed) = self.use_inclusions(task, hand) {
                return Some(closed);
            }
        }
        if other.is_fail() {
            return self.refute_case(task);
        }
        if !other.is_choose() && !recursive {
            return self.align(task);
        }
        // Which way the greater side must go depends on the case that the lesser side is in.
        let mut roots: Vec<Term> = has_ended(task, lesser).then_some(own).into_iter().collect();
        if self.reduce(task, &roots)? {
            return Some(Next::Again);
        }
        roots.extend(task.facts.known.iter().map(|fact| fact.0));
        if let Some(next) = self.split_choice(task, &roots)? {
            return Some(next);
        }
        if other.is_choose() {
            // What the lesser side does after its call may depend on a choice, made or still to come.
            if own.head() == Head::Apply
                && let Some(closed) =
                    self.split_on_answer(task, lesser).or_else(|| self.hoist(task))
            {
                return Some(closed);
            }
            return self.pick(task, lesser.other()).or_else(|| self.split_for_pick(task, lesser));
        }
        self.pick(task, lesser.other())
            .or_else(|| self.use_inclusions(task, lesser.other()))
            .or_else(|| self.by_recursion(task))
            .or_else(|| self.unfold_by_guess(task, lesser.other()))
    }

    /// The lesser side is at a recursive call.
    fn advance_lesser(&mut self, task: &mut Task<'a>, lesser: Hand) -> Option<Next<'a>> {
        let greater: Hand = lesser.other();
        let is_settled: bool = has_ended(task, greater) || task[greater].focus.is_fail();
        let in_induction: bool = matches!(task.hypothesis, Hypothesis::Call(_));
        self.use_inclusions(task, lesser)
            .or_else(|| is_settled.then(|| self.close_by_sample(task, lesser))?)
            .or_else(|| self.shallowly(|search| search.pick(task, greater)))
            .or_else(|| self.use_inclusions(task, greater))
            .or_else(|| in_induction.then(|| self.pick(task, greater))?)
            .or_else(|| self.by_recursion(task))
            .or_else(|| (!is_settled).then(|| self.close_by_sample(task, lesser))?)
            .or_else(|| (!in_induction).then(|| self.pick(task, greater))?)
    }

    /// Tries each result that the greater focus is known to have.
    fn pick(&mut self, task: &mut Task<'a>, greater: Hand) -> Option<Next<'a>> {
        let focus: Term = task[greater].focus;
        let known = |(fact, truth): &(Term<'a>, bool)| match fact.view() {
            (Head::Outcome, &[source, result]) if *truth && source == focus => Some(result),
            _ => None,
        };
        let results: Vec<Term> = if focus.is_choose() {
            vec![self.terms.bool(true), self.terms.bool(false)]
        } else {
            task.facts.known.iter().filter_map(known).collect()
        };
        // A wrong pick among values fails at once, so only an induction needs its budget capped.
        let parts: u64 = if matches!(task.hypothesis, Hypothesis::None) { 1 } else { 2 };
        results.into_iter().find_map(|result| self.guess(task, parts, Step::Pick(result)))
    }

    /// Splits on the latest truth value that the lesser side will look at after its call.
    fn split_on_answer(&mut self, task: &mut Task<'a>, lesser: Hand) -> Option<Next<'a>> {
        let later: Vec<Term> = variables(&task[lesser].rest().collect::<Vec<Term>>());
        let answers = later.into_iter().filter(|it| it.ty().is(Sort::BOOL) && task.is_shared(*it));
        let latest: Term = answers.max_by_key(|it| task.variable(*it).map(|it| it.age))?;
        self.guess(task, 2, Step::Split(latest))
    }

    /// Splits on what it takes for some answers to the greater side's choices to be right.
    fn split_for_pick(&mut self, task: &mut Task<'a>, lesser: Hand) -> Option<Next<'a>> {
        let (wanted, mark): (Term, usize) = (returned(task[lesser].focus)?, self.trail.len());
        let test: Option<Term> = self.open_test(task, task.clone(), lesser.other(), wanted);
        self.trail.truncate(mark);
        self.guess(task, 1, Step::Split(test?))
    }

    /// A test that `root` leaves open, on some way of the greater side to return `wanted`.
    fn open_test(
        &mut self,
        root: &Task<'a>,
        mut task: Task<'a>,
        greater: Hand,
        wanted: Term<'a>,
    ) -> Option<Term<'a>> {
        let test: Term = match self.run_to_draw(&mut task, greater)? {
            Some(Step::Split(test)) => test,
            None if task[greater].focus.is_choose() => {
                return [true, false].into_iter().find_map(|answer| {
                    let mut way: Task = task.clone();
                    way[greater].focus = self.terms.ret(self.terms.bool(answer));
                    deeper(|| self.open_test(root, way, greater, wanted))
                });
            }
            _ => self.terms.equal(wanted, returned(task[greater].focus)?),
        };
        (root.is_shared(test) && self.settled(root, test).is_none()).then_some(test)
    }

    /// For a recursion that only its own choices end.
    fn unfold_by_guess(&mut self, task: &mut Task<'a>, greater: Hand) -> Option<Next<'a>> {
        task.guesses = task.guesses.checked_sub(1)?;
        self.guess(task, 2, Step::Unfold(greater))
    }
}
