//! Proves the conditions that a step needs, each with no more effort than it is worth.

use camlaw_ir::deeper;
use camlaw_kernel::{Claim, Facts, Head, Instance, Sequent, Step, Term};

use super::linear::Answer;
use super::search::{Hypothesis, Search, Task};
use super::syntax::{is_arithmetic, literal, parts_within};

const MANY_BOUNDS: usize = 5;

impl<'a> Search<'a> {
    /// Proves a condition and makes it a fact. On failure the task is as it was.
    pub fn have(&mut self, task: &mut Task<'a>, condition: Term<'a>) -> Option<()> {
        if task.holds(&self.book, condition) {
            return Some(());
        }
        let (mark, mut subgoal): (usize, Task) = (self.trail.len(), task.clone());
        let rest: Sequent =
            subgoal.sequent.apply(&self.book, &Step::Have(condition)).ok()??.pop()?;
        self.trail.push(Step::Have(condition));
        let proved: Option<()> = deeper(|| self.drive(subgoal, Search::simplify_goal));
        match proved {
            Some(()) => task.sequent = rest,
            None => self.trail.truncate(mark),
        }
        proved
    }

    /// As [`Search::have`], where failure is no news and not worth much effort.
    pub fn have_easily(&mut self, task: &mut Task<'a>, condition: Term<'a>) -> Option<()> {
        self.nesting += 1;
        let proved: Option<()> = self.shallowly(|search| search.have(task, condition));
        self.nesting -= 1;
        proved
    }

    /// Proves a premise of a lemma. Most are comparisons, which arithmetic settles at less cost.
    pub fn discharge(&mut self, task: &mut Task<'a>, premise: Term<'a>) -> Option<()> {
        self.have_by_arithmetic(task, premise).or_else(|| self.have_easily(task, premise))
    }

    /// Whether the facts easily give `condition`. Leaves no steps.
    pub fn entails(&mut self, task: &Task<'a>, condition: Term<'a>) -> bool {
        if let Some(truth) = task.decide(&self.book, condition) {
            return truth;
        }
        let mark: usize = self.trail.len();
        let holds: bool = self
            .have_easily(&mut Task { hypothesis: Hypothesis::None, ..task.clone() }, condition)
            .is_some();
        self.trail.truncate(mark);
        holds
    }

    /// Proves what the kernel asks before it gives an instance: its premises, and that it is smaller
    /// if it is the induction hypothesis.
    pub fn justify(&mut self, task: &mut Task<'a>, instance: &Instance<Term<'a>>) -> Option<()> {
        self.obligations(task, instance).into_iter().try_for_each(|it| self.discharge(task, it))
    }

    pub fn obligations(&self, task: &Task<'a>, instance: &Instance<Term<'a>>) -> Vec<Term<'a>> {
        let general: &Claim = &self.book.claims[instance.claim];
        let at = |terms: &[Term<'a>]| {
            terms.iter().map(|term| self.at_instance(instance, *term)).collect::<Vec<Term>>()
        };
        let decrease: Option<Term> = match &task.induction {
            camlaw_kernel::Induction::WellFounded(old) if task.group.contains(&instance.claim) => {
                Some(camlaw_kernel::decreases(self.terms, &at(&general.measure), old))
            }
            _ => None,
        };
        decrease.into_iter().chain(at(&general.premises)).collect()
    }

    /// Makes a fact of a comparison that linear arithmetic alone proves.
    pub fn have_by_arithmetic(&mut self, task: &mut Task<'a>, condition: Term<'a>) -> Option<()> {
        if task.holds(&self.book, condition) {
            return Some(());
        }
        if let (Head::If, &[first, second, no]) = condition.view()
            && no.truth() == Some(false)
        {
            return self
                .have_by_arithmetic(task, first)
                .and_then(|()| self.have_by_arithmetic(task, second));
        }
        let (atom, truth) = literal(condition);
        is_arithmetic(atom).then_some(())?;
        let facts: Vec<(Term, bool)> =
            task.facts.known.iter().copied().chain([(atom, !truth)]).collect();
        let Answer::Contradiction(cuts) = self.arithmetic_in(task, &facts) else {
            return None;
        };
        task.is_shared(condition).then_some(())?;
        let ends: [Step<Term>; 2] = if truth {
            [Step::Finish, Step::Absurd(cuts)]
        } else {
            [Step::Absurd(cuts), Step::Finish]
        };
        self.trail.extend([Step::Have(condition), Step::Split(atom)].into_iter().chain(ends));
        task.facts.assume(condition, true);
        task.derived.push((atom, truth));
        Some(())
    }

    /// Whether these are the premises of a lemma about arrays, to judge by how many comparisons they make.
    pub fn are_bounds(&self, premises: &[Term<'a>]) -> bool {
        let parts = || parts_within(premises, |it| it.head() == Head::If).into_iter();
        self.has_array_lemmas && parts().filter(|it| is_arithmetic(*it)).count() >= MANY_BOUNDS
    }

    /// Proves the premises of a lemma that has many, as one about arrays does, or gives the position
    /// of one that fails. Comparisons get linear arithmetic and no more, and the least likely goes first.
    pub fn discharge_bounds(
        &mut self,
        task: &mut Task<'a>,
        premises: &[Term<'a>],
    ) -> Option<usize> {
        let is_linear = |premise: &Term<'a>| {
            let is_plain = |it: Term<'a>| {
                let is_index = |side: &Term<'a>| !matches!(side.head(), Head::If | Head::Select);
                is_arithmetic(it) && it.args().iter().all(is_index)
            };
            parts_within(&[*premise], |it| it.head() == Head::If)
                .into_iter()
                .all(|it| it.head() == Head::If || it.truth().is_some() || is_plain(it))
        };
        let mut parts: Vec<(usize, Term)> = Vec::new();
        for (n, premise) in premises.iter().enumerate() {
            let mut alone: Facts = Facts::default();
            alone.assume(*premise, true);
            let open: Vec<Term> =
                if alone.absurd { vec![*premise] } else { alone.conditions(self.terms) };
            parts.extend(open.into_iter().map(|part| (n, part)));
        }
        parts.sort_by_key(|(_, part)| (!is_linear(part), literal(*part).0.head() != Head::If));
        let failed: Option<(usize, Term)> = parts.into_iter().find(|&(_, premise)| {
            if task.holds(&self.book, premise) {
                return false;
            }
            let sides: Vec<Term> = match premise.view() {
                (Head::If, &[first, yes, second]) if yes.truth() == Some(true) => {
                    vec![first, second]
                }
                (Head::If, &[first, second, no])
                    if no.truth() == Some(true) && second.truth().is_none() =>
                {
                    vec![self.terms.not(first), second]
                }
                _ => vec![premise],
            };
            let is_proved: bool =
                sides.into_iter().any(|it| self.have_by_arithmetic(task, it).is_some())
                    || (!is_linear(&premise) && self.have_unnested(task, premise).is_some());
            !is_proved
        });
        failed.map(|(position, _)| position)
    }

    /// As [`Search::have_easily`], but seldom within itself: a premise may call for the same lemma.
    fn have_unnested(&mut self, task: &mut Task<'a>, premise: Term<'a>) -> Option<()> {
        let before: (bool, u8) = (self.backchaining, self.spare_levels);
        self.spare_levels = self.spare_levels.checked_sub(u8::from(self.backchaining))?;
        self.backchaining = true;
        let hypothesis: Option<Hypothesis> =
            self.is_guided.then(|| std::mem::replace(&mut task.hypothesis, Hypothesis::None));
        let proved: Option<()> = self.have_easily(task, premise);
        hypothesis.into_iter().for_each(|it| task.hypothesis = it);
        (self.backchaining, self.spare_levels) = before;
        proved
    }

    /// Proves the premises of a rewrite. That may rewrite too, but only as deep as the spare levels allow.
    pub fn backchain(&mut self, task: &mut Task<'a>, premises: &[Term<'a>]) -> Option<()> {
        if self.are_bounds(premises) {
            return self.discharge_bounds(task, premises).is_none().then_some(());
        }
        for premise in premises {
            if self.have_by_arithmetic(task, *premise).is_none() {
                ((!self.backchaining || self.spare_levels > 0)
                    && !self.excludes(task, *premise, true))
                .then_some(())?;
                self.have_unnested(task, *premise)?;
            }
        }
        Some(())
    }
}
