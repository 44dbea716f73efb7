//! Recursive calls with effects: the sequent becomes a claim, which is proved by induction and
//! made more general each time that its hypothesis does not fit.

use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Progress, Step, Term, Terms};

use super::align::{differences, has_ended, is_private};
use super::calls::Guard;
use super::pattern::Pattern;
use super::store::write;
use crate::prove::matching::Bindings;
use crate::prove::search::{Hypothesis, Next, Search, Style, Task};
use crate::prove::syntax::{exact, is_variable, literal, root, values, variables};

const MOST_REVISIONS: usize = 8;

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
        let is_same = |called: &Term<'a>| {
            called.head() == function.head()
                && differences([*called, function], true)
                    .is_some_and(|it| it != [[*called, function]])
        };
        self.tentative
            && self.sides.iter().any(|side| {
                side.call.head() == Head::Apply && side.call.args().first().is_some_and(is_same)
            })
    }
}

pub enum Revision<'a> {
    /// New sides, with more parameters: each is given with the term that it replaces.
    Generalise { sides: [Term<'a>; 2], params: Vec<(Term<'a>, Term<'a>)> },
    /// These premises do not last.
    Drop(Vec<usize>),
}

/// How to prove a claim about calls.
#[derive(Clone, Copy)]
enum Method<'a> {
    Lockstep,
    /// By cases on a variable, and induction on its size.
    Structural(Term<'a>),
    /// By unfolding the left call, whose guard brings the first integer closer to the second.
    Counting,
}

impl<'a> Search<'a> {
    /// Both sides have stopped, one at least at a recursive call.
    pub(super) fn relate_recursions(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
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

    fn is_at_recursion(&mut self, task: &Task<'a>, hand: Hand) -> bool {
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
        if self.reduce(task, &Hand::BOTH.map(|hand| task[hand].focus))? {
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
    fn call_by(&mut self, task: &mut Task<'a>, instance: Instance<Term<'a>>) -> Option<Next<'a>> {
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

    /// States the sides, up to so many frames, as a claim; proves it; and uses it.
    fn cut(
        &mut self,
        task: &mut Task<'a>,
        frames: [usize; 2],
        method: Method<'a>,
        flipped: bool,
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        let mut public: Vec<Term> = task.store.iter().map(|entry| entry.0).collect();
        for hand in Hand::BOTH {
            if let Some(split) = self.normalise_store(task, hand, true)? {
                return Some(split);
            }
            for (cell, _) in task[hand].done.iter().filter_map(write) {
                public.extend((!is_private(task, cell) && !public.contains(&cell)).then_some(cell));
            }
        }
        if task.judgement == Judgement::Equal
            && task.sides.iter().all(|side| side.done.iter().any(|it| it.binder.is_some()))
        {
            let cells: [Option<Term>; 2] =
                Hand::BOTH.map(|hand| task[hand].done.iter().find_map(|it| it.binder));
            return Some(
                self.share_allocations(task, [cells[0]?, cells[1]?])?.unwrap_or(Next::Again),
            );
        }
        for (hand, frames) in Hand::BOTH.into_iter().zip(frames) {
            self.pack(task, hand, frames, 0)?;
            let _ = self.attempt(task, |search, task| search.evaluate_later_calls(task, hand));
            let cells: Vec<(Term, bool)> = self
                .reached_allocations(task, hand)
                .into_iter()
                .map(|cell| (cell, true))
                .chain(public.iter().map(|cell| (*cell, false)))
                .collect();
            if let Some(split) = self.end_with(task, hand, &cells)? {
                return Some(split);
            }
            self.pack(task, hand, 0, cells.len())?;
        }
        let mut sides: [Term; 2] = Hand::BOTH.map(|hand| task[hand].focus);
        sides.iter().all(|side| task.is_shared(*side)).then_some(())?;
        if flipped {
            sides.reverse();
        }
        let mentioned: Vec<Term> = variables(&sides);
        let mut premises: Vec<Term> = task.facts.conditions(terms);
        premises.retain(|fact| variables(&[*fact]).iter().all(|var| mentioned.contains(var)));
        for (n, cell) in public.iter().enumerate() {
            premises.extend(
                public[..n]
                    .iter()
                    .map(|other| terms.not(terms.equal(*cell, *other)))
                    .filter(|it| it.truth().is_none()),
            );
        }
        let (claim, args) = self.state(task, &premises, task.judgement, sides);
        let method: Method = match method {
            Method::Structural(var) => {
                Method::Structural(claim.params[args.iter().position(|arg| *arg == var)?].var)
            }
            other => other,
        };
        let instance: Instance<Term> = self.prove_revising(task, claim, args, method)?;
        self.justify(task, &instance)?;
        if !flipped {
            return self.call_by(task, instance);
        }
        self.again(
            task,
            Step::Use(
                instance,
                camlaw_kernel::Purpose::Focus { hand: Hand::Right, reversed: false },
            ),
        )
    }

    /// The cells of one side that its focus or its public writes can reach, in order of allocation.
    /// Under `===` every allocation counts.
    fn reached_allocations(&self, task: &Task<'a>, hand: Hand) -> Vec<Term<'a>> {
        let written = task[hand]
            .done
            .iter()
            .filter_map(write)
            .filter(|it| !is_private(task, it.0))
            .map(|it| it.1);
        match task.judgement {
            Judgement::Equal => task[hand].done.iter().filter_map(|it| it.binder).collect(),
            _ => self.reached_from(
                task,
                hand,
                &written.chain([task[hand].focus]).collect::<Vec<Term>>(),
            ),
        }
    }

    fn prove_revising(
        &mut self,
        task: &Task<'a>,
        mut claim: Claim<'a>,
        mut args: Vec<Term<'a>>,
        method: Method<'a>,
    ) -> Option<Instance<Term<'a>>> {
        for _ in 0..MOST_REVISIONS {
            claim.measure = match method {
                Method::Lockstep => Vec::new(),
                Method::Structural(var) => vec![self.terms.make(Head::Size, &[var])],
                Method::Counting => vec![self.distance_to_exit(&claim)?],
            };
            let outer: Option<Revision> = self.revision.take();
            let proved: Option<usize> = self.prove_about_calls(&claim, method);
            let revision: Option<Revision> = std::mem::replace(&mut self.revision, outer);
            match (proved, revision) {
                (Some(number), _) => {
                    return Some(Instance { claim: number, types: Vec::new(), args });
                }
                (_, Some(Revision::Drop(lost))) => {
                    lost.into_iter().rev().for_each(|n| _ = claim.premises.remove(n))
                }
                (_, Some(Revision::Generalise { sides, params })) => {
                    self.widen(task, &mut claim, &mut args, sides, &params)
                }
                (None, None) => return None,
            }
        }
        None
    }

    fn prove_about_calls(&mut self, claim: &Claim<'a>, method: Method<'a>) -> Option<usize> {
        let lockstep: bool = matches!(method, Method::Lockstep);
        self.lemma(claim.clone(), lockstep, |search, number, mut task| {
            task.hypothesis = Hypothesis::Call(Rc::new(CallHypothesis::new(
                search.terms,
                number,
                claim,
                lockstep,
                true,
            )));
            let first: Next = match method {
                Method::Structural(var) => Next::Branch(Step::Cases(var, None)),
                Method::Counting => {
                    search.unfold_first_call(&mut task, Hand::Left).map(|()| Next::Again)?
                }
                Method::Lockstep => Hand::BOTH
                    .into_iter()
                    .try_for_each(|hand| search.unfold_first_call(&mut task, hand))
                    .map(|()| Next::Again)?,
            };
            search.resume(&mut task, first, Search::relate).map(drop)
        })
    }

    /// Runs a side that is statements and then a call, up to that call.
    pub fn reach_call(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<()> {
        while task[hand].focus.head() != Head::Apply {
            (!has_ended(task, hand) || !task[hand].frames.is_empty()).then_some(())?;
            matches!(task[hand].focus.head(), Head::Bind | Head::Return).then_some(())?;
            self.step(task, Step::Run(hand))?;
        }
        Some(())
    }

    pub fn unfold_first_call(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<()> {
        self.reach_call(task, hand)?;
        self.step(task, Step::Unfold(hand))
    }

    /// How far the guard of the left call is from letting it end.
    fn distance_to_exit(&mut self, claim: &Claim<'a>) -> Option<Term<'a>> {
        let (terms, mark): (&Terms, usize) = (self.terms, self.trail.len());
        let mut task: Task = Task::new(camlaw_kernel::Sequent::new(
            &Claim { premises: Vec::new(), ..claim.clone() },
            0..0,
            false,
        ));
        let reached: Option<()> = self.reach_call(&mut task, Hand::Left);
        self.trail.truncate(mark);
        let Guard::Open(test, recurs_if) = reached.map(|()| self.guard(&task, Hand::Left))? else {
            return None;
        };
        let (atom, positive) = literal(test);
        let (Head::AtMost, &[a, b]) = atom.view() else { return None };
        let (low, high) = if positive == recurs_if { (a, b) } else { (b, a) };
        Some(terms.offset(terms.sub(exact(terms, high), exact(terms, low)), Terms::MAX_INT))
    }
}
