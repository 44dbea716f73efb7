//! Recursive calls with effects: the sequent becomes a claim, which is proved by induction and
//! made more general each time that its hypothesis does not fit.

use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Instance, Progress, Step, Term, Terms};

use super::align::{differences, has_ended};
use super::calls::Guard;
use super::cut::Method;
use super::pattern::Pattern;
use crate::prove::matching::Bindings;
use crate::prove::search::{Hypothesis, Next, Search, Style, Task};
use crate::prove::syntax::{is_variable, literal, root, values};

pub struct CallHypothesis<'a> {
    pub lockstep: bool,
    pub sides: [Rc<Pattern<'a>>; 2],
    /// Whether the claim may be revised when the hypothesis does not fit.
    pub tentative: bool,
}

impl<'a> CallHypothesis<'a> {
    pub fn new(
        terms: &Terms<'a>,
        number: usize,
        claim: &Claim<'a>,
        lockstep: bool,
        tentative: bool,
    ) -> CallHypothesis<'a> {
        let sides: [Rc<Pattern>; 2] = [(0, claim.left), (1, claim.right)]
            .map(|(n, side)| Rc::new(Pattern::new(terms, number, n, side)));
        CallHypothesis { lockstep, sides, tentative }
    }

    /// Whether the claim is about calls of this function, which must then stay calls.
    pub fn is_about(&self, function: Term<'a>) -> bool {
        let is_same = |called: &Term<'a>| is_same_function(*called, function);
        self.tentative
            && self.sides.iter().any(|side| {
                side.call.head() == Head::Apply && side.call.args().first().is_some_and(is_same)
            })
    }
}

/// Whether two functions have the same code, whatever they capture.
pub fn is_same_function<'a>(a: Term<'a>, b: Term<'a>) -> bool {
    a.head() == b.head() && differences([a, b], true).is_some_and(|it| it != [[a, b]])
}

pub enum Revision<'a> {
    /// New sides, with more parameters: each is given with the term that it replaces.
    Generalise { sides: [Term<'a>; 2], params: Vec<(Term<'a>, Term<'a>)> },
    /// These premises do not last.
    Drop(Vec<usize>),
}

impl<'a> Search<'a> {
    /// Both sides have stopped, one at least at a recursive call.
    pub fn relate_recursions(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let results: Vec<Term> = Hand::BOTH
            .into_iter()
            .filter(|hand| has_ended(task, *hand))
            .map(|hand| task[hand].focus)
            .collect();
        if !results.is_empty() && self.reduce(task, &results)? {
            return Some(Next::Again);
        }
        if matches!(task.hypothesis, Hypothesis::Call(_))
            && Hand::BOTH.into_iter().any(|hand| {
                self.rationed(8, |search| search.learn_distribution(task, hand)).is_some()
            })
        {
            return Some(Next::Again);
        }
        if let Hypothesis::Call(hypothesis) = task.hypothesis.clone()
            && hypothesis.tentative
            && let Some(next) = self.attempt(task, |search, task| search.revisit(task, &hypothesis))
        {
            return Some(next);
        }
        if let Hypothesis::Call(hypothesis) = task.hypothesis.clone()
            && hypothesis.tentative
            && self.revision.is_none()
            && let Some(next) = self.attempt(task, |search, task| search.bridge(task, &hypothesis))
        {
            return Some(next);
        }
        if let Some(closed) = self.rationed(2, |search| search.relate_linked(task)) {
            return Some(closed);
        }
        let foci: [Term; 2] = Hand::BOTH.map(|hand| task[hand].focus);
        let alike: bool = differences(foci, true)
            .is_some_and(|all| all.iter().all(|pair| pair[0].ty().arrow().is_none()));
        if alike
            && let Some(closed) = self
                .rationed(2, |search| search.close_by(task, Search::relate, Search::align_plainly))
        {
            return Some(closed);
        }
        if self.revision.is_some() {
            return None;
        }
        let guards: [Guard; 2] = Hand::BOTH.map(|hand| {
            if self.is_at_recursion(task, hand) { self.guard(task, hand) } else { Guard::Unclear }
        });
        // In the base case of an induction the hypothesis is of no use, so another starts at once.
        let is_base: bool = matches!(&task.induction, camlaw_kernel::Induction::WellFounded(measure) if measure.len() == 1 && measure[0].number().is_some());
        let in_induction: bool = matches!(task.hypothesis, Hypothesis::Call(_)) && !is_base;
        if !in_induction && let Some(next) = self.induct_on_calls(task, guards) {
            return Some(next);
        }
        if let Some(closed) = self.advance_by_guess(task, guards) {
            return Some(closed);
        }
        if in_induction
            && self.revision.is_none()
            && let Some(next) = self.induct_on_calls(task, guards)
        {
            return Some(next);
        }
        self.shallowly(|search| search.refute_case(task))
    }

    pub fn is_at_recursion(&mut self, task: &Task<'a>, hand: Hand) -> bool {
        matches!(task[hand].focus.view(), (Head::Apply, &[function, ..]) if self.functions.is_recursive(self.terms, function))
    }

    /// Unfolds a call whose guard is known, or splits on a guard, in the hope that the sides meet.
    fn advance_by_guess(
        &mut self,
        task: &mut Task<'a>,
        guards: [Guard<'a>; 2],
    ) -> Option<Next<'a>> {
        task.guesses = task.guesses.checked_sub(1)?;
        let mut options: Vec<(Hand, Guard)> = Hand::BOTH.into_iter().zip(guards).collect();
        options.sort_by_key(|(hand, guard)| {
            (matches!(guard, Guard::Open(..)), task[*hand].progress == Progress::Made)
        });
        options.into_iter().find_map(|(hand, guard)| {
            self.revision.is_none().then_some(())?;
            self.rationed(2, |search| {
                search.close_by(task, Search::relate, |search, task| match guard {
                    Guard::Unclear => None,
                    Guard::Open(condition, _)
                        if condition.any(None, |part| matches!(part.head(), Head::Is(_))) =>
                    {
                        search.branch_on(task, condition)
                    }
                    _ => search.again(task, Step::Unfold(hand)),
                })
            })
        })
    }

    /// Closes the round by the hypothesis, or notes how the claim should change for that.
    fn revisit(
        &mut self,
        task: &mut Task<'a>,
        hypothesis: &CallHypothesis<'a>,
    ) -> Option<Next<'a>> {
        let (terms, number): (&Terms, usize) = (self.terms, hypothesis.sides[0].claim);
        let has_moved = |hand: Hand| task[hand].progress == Progress::Made;
        (has_moved(Hand::Left) && (has_moved(Hand::Right) || !hypothesis.lockstep)).then_some(())?;
        let rests: Vec<Term> = task.sides.iter().flat_map(|side| side.rest()).collect();
        if self.reduce(task, &rests)? {
            return Some(Next::Again);
        }
        let mut pairs: Vec<(Term, Term)> = Vec::new();
        for (hand, pattern) in Hand::BOTH.into_iter().zip(&hypothesis.sides) {
            pairs.extend(pattern.beside(task, hand)?);
        }
        pairs
            .iter()
            .all(|(wanted, actual)| differences([*wanted, *actual], true).is_some())
            .then_some(())?;
        let mut bindings: Bindings = Bindings::default();
        bindings.guess(terms, &pairs);
        for (hand, pattern) in Hand::BOTH.into_iter().zip(&hypothesis.sides) {
            match self.gather(task, hand, pattern, &bindings)? {
                Ok(contents) => pairs.extend(contents),
                Err(split) => return Some(split),
            }
            self.pack(task, hand, pattern.frames.len(), pattern.statements.len())?;
        }
        bindings = Bindings::default();
        bindings.guess(terms, &pairs);
        let instance: Instance<Term> = self.instance_for(task, number, &bindings)?;
        let claim: Claim = self.book.claims[number].clone();
        let expected: Claim = instance.of(terms, &claim);
        let actual: [Term; 2] = Hand::BOTH.map(|hand| task[hand].focus);

        let mut misfits: Vec<[Term; 2]> = Vec::new();
        for pair in [[expected.left, actual[0]], [expected.right, actual[1]]] {
            misfits.extend(
                differences(pair, true)?
                    .into_iter()
                    .filter(|[a, b]| self.have_easily(task, terms.equal(*a, *b)).is_none()),
            );
        }
        if !misfits.is_empty() {
            self.revision =
                self.revision.take().or_else(|| self.generalise_sides(task, &instance, actual));
            return None;
        }
        let lost: Vec<usize> = (0..claim.premises.len())
            .filter(|n| self.have_easily(task, expected.premises[*n]).is_none())
            .collect();
        if !lost.is_empty() {
            self.revision.get_or_insert(Revision::Drop(lost));
            return None;
        }
        self.justify(task, &instance)?;
        self.call_by(task, instance)
    }

    /// Strips the two foci, which a claim relates.
    pub fn call_by(
        &mut self,
        task: &mut Task<'a>,
        instance: Instance<Term<'a>>,
    ) -> Option<Next<'a>> {
        self.share_statements(task, false)?.is_none().then_some(())?;
        self.keep_promises(task)?;
        Some(Next::Branch(Step::Call(Some(instance))))
    }

    fn induct_on_calls(&mut self, task: &mut Task<'a>, guards: [Guard<'a>; 2]) -> Option<Next<'a>> {
        let style: Style = Style {
            depth: self.style.depth.checked_sub(1).filter(|_| !self.style.shallow)?,
            ..self.style
        };
        let recursive: [bool; 2] = Hand::BOTH.map(|hand| self.is_at_recursion(task, hand));
        let mut methods: Vec<Method> = Vec::new();
        for guard in guards {
            if let Guard::Open(condition, _) = guard
                && let Some(var) = self.blocking_variable(condition)
                && !matches!(methods.as_slice(), [Method::Structural(known)] if *known == var)
            {
                methods.push(Method::Structural(var));
            }
        }
        methods.extend((recursive == [true, true]).then_some(Method::Lockstep));
        // The call that comes first need not be the one to follow: a pure right side tells which is.
        for (_, call) in self.calls_in(&[task[Hand::Right].focus]) {
            let subjects = call.measured().into_iter().filter(|it| {
                is_variable(*it) && call.definition.structural && has_ended(task, Hand::Right)
            });
            for subject in subjects {
                methods
                    .retain(|known| !matches!(known, Method::Structural(var) if *var == subject));
                methods.insert(0, Method::Structural(subject));
            }
        }
        let is_asked = |var: &Term<'a>| {
            is_variable(*var)
                && self.induct_on.is_some()
                && task.variable(*var).is_some_and(|it| it.name == self.induct_on)
        };
        if let Some(var) = task
            .arguments
            .iter()
            .copied()
            .find(is_asked)
            .filter(|var| self.terms.constructor_count(var.ty()).is_some())
        {
            methods.retain(|known| !matches!(known, Method::Structural(other) if *other == var));
            methods.insert(0, Method::Structural(var));
        }
        let is_counted = |guard: Guard| {
            matches!(guard, Guard::Open(test, _) if literal(test).0.head() == Head::AtMost)
                || guard == Guard::Known
        };
        methods.extend((guards.into_iter().any(is_counted)).then_some(Method::Counting));
        // The side with the recursion goes on the left, where the hypothesis rewrites.
        let flipped: bool = !recursive[0];
        // What is around a call matters to a claim only if the two calls alone are not related.
        let counts: [usize; 2] = Hand::BOTH.map(|hand| task[hand].frames.len());
        let same_type: bool = task[Hand::Left].focus.ty() == task[Hand::Right].focus.ty();
        let mut extents: Vec<[usize; 2]> = vec![counts];
        extents
            .extend((recursive == [true, true] && same_type && counts != [0, 0]).then_some([0, 0]));
        let total: usize = methods.len() * extents.len();
        let plans = extents
            .into_iter()
            .flat_map(|frames| methods.iter().map(move |method| (frames, *method)));
        plans.zip((1..=total).rev()).find_map(|((frames, method), left)| {
            self.rationed(left.min(2) as u64, |search| {
                search.attempt(task, |search, task| {
                    search.styled(style, |search| search.cut(task, frames, method, flipped))
                })
            })
        })
    }

    /// The variable whose constructor a condition waits for.
    pub fn blocking_variable(&mut self, condition: Term<'a>) -> Option<Term<'a>> {
        let mut subject: Term = values(&[condition])
            .into_iter()
            .find(|part| matches!(part.head(), Head::Is(_)))?
            .args()[0];
        loop {
            subject = root(subject);
            if is_variable(subject) {
                return self.terms.constructor_count(subject.ty()).map(|_| subject);
            }
            let call: crate::prove::functions::Call =
                self.view(subject).filter(|call| call.definition.structural)?;
            subject =
                call.measured().into_iter().find(|arg| !matches!(arg.head(), Head::Make(_)))?;
        }
    }
}
