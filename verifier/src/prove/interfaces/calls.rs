//! Rewrites the calls that each side is about to make, by the laws of operations with effects.
//!
//! It shortens each side as far as it can, reordering calls on the way, then brings a common call
//! to the front. If the sides still differ, it starts both with what a law calls nothing, such as
//! reading a state and writing it back: that names the state.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Purpose, Side, Step, Term, Terms};
use rustc_hash::FxHashSet;

use super::trace::{CallLaw, Move, Trace, callee, sequence};
use crate::prove::effects::Halt;
use crate::prove::matching::Bindings;
use crate::prove::search::{Hypothesis, Next, Origin, Search, Strategy, Task};
use crate::prove::syntax::{is_function, is_variable};

const MOST_ORDERS: usize = 200;
/// What a call counts for if a law defines its operation by others.
const COST_OF_DEFINED: usize = 100;
/// On one branch of a proof.
const MOST_INSERTIONS: usize = 2;

/// The moves to a computation, or a condition that some law waits for.
type Route<'a> = Result<Vec<Move<'a>>, Option<Term<'a>>>;

/// The frames that a call's result goes through before it meets a handler.
fn plain_frames(task: &Task, hand: Hand) -> usize {
    task[hand].frames.iter().rev().take_while(|frame| frame.handler.is_none()).count()
}

impl<'a> Search<'a> {
    /// Whether laws may change the calls at which the sides wait.
    pub fn has_call_laws(&self, task: &Task<'a>) -> bool {
        let is_call = |side: &Side| side.focus.head() == Head::Apply;
        !self.interfaces.call_laws.is_empty()
            && !self.interfaces.busy
            && task.sides.iter().any(is_call)
    }

    /// `go_on` is what to do when no law helps.
    pub fn relate_by_laws(&mut self, task: &mut Task<'a>, go_on: Strategy<'a>) -> Option<Next<'a>> {
        if let Some(next) = self.pass_rounds(task) {
            return Some(next);
        }
        if let Hypothesis::Call(hypothesis) = &task.hypothesis
            && !hypothesis.lockstep
            && self.interfaces.call_laws.iter().all(|law| law.claim != hypothesis.sides[0].claim)
        {
            self.learn_call_law(hypothesis.sides[0].claim);
        }
        let traces: [Trace; 2] = Hand::BOTH.map(|hand| self.trace_of(task, hand));
        let mut tests: Vec<Term> = Vec::new();
        for (hand, trace) in Hand::BOTH.into_iter().zip(&traces) {
            let cost: usize = self.cost(task, trace);
            let route: Route = self.route(task, trace, &|search, it| search.cost(task, it) < cost);
            if let Ok(moves) = &route
                && self.attempt(task, |search, task| search.take(task, hand, moves)).is_some()
            {
                return Some(Next::Again);
            }
            tests.extend(route.err().flatten());
            tests.extend(trace.test.filter(|_| !trace.calls.is_empty()));
        }
        if let Some(next) = tests
            .into_iter()
            .find_map(|test| self.attempt(task, |search, task| search.branch_on(task, test)))
        {
            return Some(next);
        }
        let directly = |search: &mut Self, task: &mut Task<'a>| {
            search.bring_together(task, &traces)?.or_else(|| go_on(search, task))
        };
        let idle: Vec<(Rc<CallLaw>, bool, Bindings)> = self.idle_code(task, &traces);
        if idle.is_empty() {
            return directly(self, task);
        }
        self.rationed(2, |search| search.close_by(task, Search::relate, directly)).or_else(|| {
            self.close_by(task, Search::relate, |search, task| search.insert(task, &idle))
        })
    }

    fn trace_of(&mut self, task: &Task<'a>, hand: Hand) -> Trace<'a> {
        let frames = task[hand].frames.iter().rev().take(plain_frames(task, hand));
        let whole: Term =
            frames.fold(task[hand].focus, |inner, frame| frame.around(self.terms, inner));
        self.trace(task, whole, false)
    }

    fn cost(&self, task: &Task<'a>, trace: &Trace<'a>) -> usize {
        let is_defined = |call: Term| {
            self.directions(task).any(|(law, _)| law.defines == Some(callee(call).head()))
        };
        trace.calls.iter().map(|it| if is_defined(it.1) { COST_OF_DEFINED } else { 1 }).sum()
    }

    /// The shortest way to a trace that passes `is_goal`, through traces that cost no more.
    fn route(
        &mut self,
        task: &Task<'a>,
        start: &Trace<'a>,
        is_goal: &dyn Fn(&Self, &Trace<'a>) -> bool,
    ) -> Route<'a> {
        let terms: &Terms = self.terms;
        let mut seen: FxHashSet<Term> =
            [sequence(terms, &start.calls, start.rest)].into_iter().collect();
        let mut queue: VecDeque<(Trace, Vec<Move>)> = [(start.clone(), Vec::new())].into();
        let mut awaited: Option<Term> = None;
        while let Some((trace, moves)) = queue.pop_front().filter(|_| seen.len() < MOST_ORDERS) {
            for next in self.moves(task, &trace) {
                self.tick().ok_or(None)?;
                if let Some(open) = next.conditions.iter().find(|it| !task.holds(&self.book, **it))
                {
                    awaited = awaited.or(Some(*open).filter(|it| {
                        task.is_shared(*it) && task.decide(&self.book, *it).is_none()
                    }));
                    continue;
                }
                if !self
                    .obligations(task, &next.instance)
                    .into_iter()
                    .all(|it| self.entails(task, it))
                {
                    continue;
                }
                let after: Trace = self.trace(task, next.terms[1], false);
                if self.cost(task, &after) <= self.cost(task, &trace)
                    && seen.insert(sequence(terms, &after.calls, after.rest))
                {
                    let moves: Vec<Move> = moves.iter().cloned().chain([next]).collect();
                    if is_goal(self, &after) {
                        return Ok(moves);
                    }
                    queue.push_back((after, moves));
                }
            }
        }
        Err(awaited)
    }

    fn moves(&self, task: &Task<'a>, trace: &Trace<'a>) -> Vec<Move<'a>> {
        let mut moves: Vec<Move> = Vec::new();
        for (law, reversed) in self.directions(task) {
            let [from, to]: [usize; 2] =
                [reversed, !reversed].map(|it| law.sides[usize::from(it)].calls.len());
            // A side that goes on where its trace stops only seems short.
            let ends: bool =
                matches!(law.sides[usize::from(!reversed)].rest.head(), Head::Return | Head::Raise);
            if from > 0 && (ends || !reversed) && law.defines.map_or(to <= from, |_| !reversed) {
                let places = 0..trace.calls.len();
                moves.extend(
                    places.filter_map(|at| {
                        self.move_at(law, reversed, trace, at, &Bindings::default())
                    }),
                );
            }
        }
        moves
    }

    /// The laws that are at hand and strong enough for the task, each read both ways.
    fn directions(&self, task: &Task<'a>) -> impl Iterator<Item = (&Rc<CallLaw<'a>>, bool)> {
        let weakest: Judgement = task.judgement.max(Judgement::Equal);
        let group: Range<usize> = task.group.clone();
        let laws = self.interfaces.call_laws.iter().filter(move |law| {
            let is_proved: bool = !matches!(self.origins[law.claim], Origin::Unproved);
            self.book.claims[law.claim].judgement <= weakest
                && (is_proved || group.contains(&law.claim))
        });
        laws.flat_map(|law| [(law, false), (law, true)])
    }

    /// Reorders one side so that it starts as the other does. Gives what must come first, if anything.
    fn bring_together(
        &mut self,
        task: &mut Task<'a>,
        traces: &[Trace<'a>; 2],
    ) -> Option<Option<Next<'a>>> {
        let first = |trace: &Trace<'a>| trace.calls.first().map(|it| it.1);
        let tests: [fn(Term<'a>, Term<'a>) -> bool; 2] =
            [|a, b| a == b, |a, b| callee(a) == callee(b)];
        for (same, hand) in tests.into_iter().flat_map(|test| Hand::BOTH.map(|hand| (test, hand))) {
            let Some(wanted) = first(&traces[hand.other() as usize]) else { break };
            let is_goal =
                |_: &Self, trace: &Trace<'a>| first(trace).is_some_and(|it| same(it, wanted));
            if is_goal(self, &traces[hand as usize]) {
                break;
            }
            if let Ok(moves) = self.route(task, &traces[hand as usize], &is_goal) {
                return self.take(task, hand, &moves).map(|()| Some(Next::Again));
            }
        }
        Some(None)
    }

    /// The laws that say of some calls that they do nothing, at the arguments of the sides' calls.
    fn idle_code(
        &self,
        task: &Task<'a>,
        traces: &[Trace<'a>; 2],
    ) -> Vec<(Rc<CallLaw<'a>>, bool, Bindings<'a>)> {
        let count: Term = self.terms.integer(-3);
        let is_fresh: bool = task.tried.iter().filter(|it| **it == count).count() < MOST_INSERTIONS;
        let mut found: Vec<(Rc<CallLaw>, bool, Bindings)> = Vec::new();
        for (law, reversed) in self
            .directions(task)
            .filter(|(law, it)| is_fresh && law.sides[usize::from(*it)].calls.is_empty())
        {
            let own: &[(Term, Term)] = &law.sides[usize::from(!reversed)].calls;
            let is_param = |var: Term<'a>| {
                var.is_type() || self.book.claims[law.claim].params.iter().any(|it| it.var == var)
            };
            for (pattern, call) in own
                .iter()
                .filter(|_| own.len() > 1)
                .flat_map(|a| traces.iter().flat_map(|it| &it.calls).map(|b| (a.1, b.1)))
            {
                let bindings: Option<Bindings> =
                    Bindings::default().extended(self.terms, &[(pattern, call)]);
                let Some(mut bindings) = bindings.filter(|_| !is_variable(callee(pattern))) else {
                    continue;
                };
                bindings.pairs.retain(|it| is_param(it.0));
                let is_new: bool =
                    found.iter().all(|it| it.0.claim != law.claim || it.2.pairs != bindings.pairs);
                if is_new && bindings.pairs.iter().all(|it| task.is_shared(it.1)) {
                    found.push((law.clone(), reversed, bindings));
                }
            }
        }
        found
    }

    /// Starts both sides with each idle code, and passes its calls up to the first that gives data.
    fn insert(
        &mut self,
        task: &mut Task<'a>,
        idle: &[(Rc<CallLaw<'a>>, bool, Bindings<'a>)],
    ) -> Option<Next<'a>> {
        task.tried.push(self.terms.integer(-3));
        for (law, reversed, bindings) in idle {
            for hand in Hand::BOTH {
                let trace: Trace = self.trace_of(task, hand);
                let inserted: Move = self.move_at(law, *reversed, &trace, 0, bindings)?;
                self.take(task, hand, &[inserted])?;
            }
            let calls: &[(Term, Term)] = &law.sides[usize::from(!*reversed)].calls;
            for _ in 0..=calls.iter().take_while(|it| is_function(it.0)).count() {
                for hand in Hand::BOTH {
                    matches!(self.run_side(task, hand)?, Halt::Waiting).then_some(())?;
                }
                self.step(task, Step::Call(None))?;
            }
        }
        Some(Next::Again)
    }

    fn on_both(&mut self, task: &mut Task<'a>, step: fn(Hand) -> Step<Term<'a>>) -> Option<()> {
        Hand::BOTH.into_iter().try_for_each(|hand| self.step(task, step(hand)))
    }

    fn take(&mut self, task: &mut Task<'a>, hand: Hand, moves: &[Move<'a>]) -> Option<()> {
        self.pack(task, hand, plain_frames(task, hand), 0)?;
        moves.iter().try_for_each(|it| self.while_busy(|search| search.take_one(task, hand, it)))
    }

    /// One lemma regroups the focus around the law's side, and another changes that side.
    fn take_one(&mut self, task: &mut Task<'a>, hand: Hand, used: &Move<'a>) -> Option<()> {
        let [old, new]: [Term; 2] = used.terms;
        self.rewrite_focus(task, hand, old, Judgement::Equal, |search, task, _| {
            search.shallowly(|search| search.drive(task, Search::relate))
        })?;
        if !task.group.contains(&used.instance.claim) {
            let judgement: Judgement = self.book.claims[used.instance.claim].judgement;
            return self.rewrite_focus(task, hand, new, judgement, |search, task, renaming| {
                search.change(task, used, renaming)
            });
        }
        // An induction hypothesis holds only within its own proof, so no lemma can use it.
        (hand == Hand::Left && task[hand].done.is_empty() && task[hand].frames.is_empty())
            .then_some(())?;
        let mut first: Task = task.clone();
        task.sequent = first.sequent.apply(&self.book, &Step::Through(new)).ok()??.pop()?;
        self.trail.push(Step::Through(new));
        self.change(first, used, Vec::new())
    }

    /// `proof` gets the lemma that the focus is `new`, and what the task's variables are called there.
    fn rewrite_focus(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        new: Term<'a>,
        judgement: Judgement,
        proof: impl FnOnce(&mut Self, Task<'a>, Vec<(Term<'a>, Term<'a>)>) -> Option<()>,
    ) -> Option<()> {
        let premises: Vec<Term> = task.facts.conditions(self.terms);
        let (claim, args): (Claim, Vec<Term>) =
            self.state(task, &premises, judgement, [task[hand].focus, new]);
        let renaming: Vec<(Term, Term)> =
            args.iter().copied().zip(claim.params.iter().map(|it| it.var)).collect();
        let claim: usize =
            self.lemma(claim, false, |search, _, task| proof(search, task, renaming))?;
        let instance: Instance<Term> = Instance { claim, types: Vec::new(), args };
        self.step(task, Step::Use(instance, Purpose::Focus { hand, reversed: false }))
    }

    /// Relates the two terms of a move: passes the calls before the law's, then uses it.
    fn change(
        &mut self,
        mut task: Task<'a>,
        used: &Move<'a>,
        mut renaming: Vec<(Term<'a>, Term<'a>)>,
    ) -> Option<()> {
        self.on_both(&mut task, Step::Run)?;
        for (result, _) in &used.before {
            self.step(&mut task, Step::Call(None))?;
            renaming
                .extend(is_variable(*result).then(|| (*result, task[Hand::Left].focus.args()[0])));
            self.on_both(&mut task, Step::Run)?;
        }
        self.on_both(&mut task, Step::Unfold)?;
        let args = used.instance.args.iter().map(|arg| self.terms.substitute(*arg, &renaming));
        let instance: Instance<Term> = Instance { args: args.collect(), ..used.instance.clone() };
        self.justify(&mut task, &instance)?;
        self.step(
            &mut task,
            Step::Use(instance, Purpose::Focus { hand: Hand::Left, reversed: used.reversed }),
        )?;
        self.finish(task)
    }
}
