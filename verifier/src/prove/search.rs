//! The state of a search, and the moves that every strategy is made of.
//!
//! Strategies apply the kernel's own rules to a [`Task`] and leave the steps on a trail. `None`
//! means that a strategy failed; whoever tries another first cuts the trail back.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Instant;

use camlaw_ir::{GlobalId, deeper};
use camlaw_kernel::{
    Book, Claim, Instance, Judgement, Parameter, Role, Sequent, Step, Term, Terms,
};
use rustc_hash::FxHashMap;

use super::choice::Choices;
use super::effects::{Lessons, Pattern, Revision};
use super::functions::Functions;
use super::interfaces::Interfaces;
use super::linear::Cores;
use super::linked::Linked;
use super::syntax::variables;
pub use super::task::{Hypothesis, Task};
use super::testing::Datum;
use super::values::Rule;

/// Some hundreds of megabytes.
const MOST_HELD: usize = 4_000_000;

pub type Steps<'a> = Vec<Step<Term<'a>>>;

/// What a strategy leaves to do.
#[derive(Clone)]
pub enum Next<'a> {
    Again,
    Closed,
    /// Apply this step, and go on with each of its premises.
    Branch(Step<Term<'a>>),
}

pub type Strategy<'a> = fn(&mut Search<'a>, &mut Task<'a>) -> Option<Next<'a>>;

/// Which recursive calls are replaced by pure functions, outside any induction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summaries {
    All,
    /// Only those that are pure already.
    Pure,
    None,
}

/// How hard a search tries.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub summaries: Summaries,
    /// How many more inductions may be nested.
    pub depth: u32,
    /// Only simplify and split: guess nothing.
    pub shallow: bool,
    /// Enumerate small terms in search of lemmas.
    pub explores: bool,
}

/// Where a claim of the book comes from.
pub enum Origin<'a> {
    /// A link of the earlier goal at this position among the lemmas.
    Goal(usize),
    /// A law of a functor's parameter.
    Law,
    Unproved,
    Proved {
        lockstep: bool,
        steps: Steps<'a>,
    },
}

pub struct Search<'a> {
    pub terms: &'a Terms<'a>,
    pub book: Book<'a>,
    pub origins: Vec<Origin<'a>>,
    /// The claims that were proved, each after those that it uses.
    pub proved: Vec<usize>,
    pub trail: Steps<'a>,
    pub style: Style,
    pub functions: Functions<'a>,
    pub linked: Linked<'a>,
    /// Lemmas about values, and about calls.
    pub rules: Vec<Rc<Rule<'a>>>,
    pub patterns: Vec<Rc<Pattern<'a>>>,
    /// Conjectures met so far: the number of the claim if it was proved, else the effort tried,
    /// which is the greatest for one that is false.
    pub conjectures: FxHashMap<Claim<'a>, Result<usize, u32>>,
    /// The simpler term that enumeration found for each term that it was asked about.
    pub equivalents: FxHashMap<Term<'a>, Option<Term<'a>>>,
    pub lessons: Lessons<'a>,
    pub choices: Choices<'a>,
    pub interfaces: Interfaces<'a>,
    pub cores: Cores<'a>,
    /// The results that tests have computed, by the definition's claim and the arguments.
    pub computed: FxHashMap<(usize, Vec<Datum>), Datum>,
    /// Test values, by type, draw and position.
    pub drawn: FxHashMap<(Term<'a>, usize, usize), Option<Datum>>,
    /// How the claim of the induction in progress should change.
    pub revision: Option<Revision<'a>>,
    /// The functions that this attempt treats as unknown code.
    pub opaque: BTreeSet<GlobalId>,
    /// The last claim of which tests refuted a case.
    pub refuted: Option<usize>,
    /// The parameter that the user asked to induct on.
    pub induct_on: Option<camlaw_ir::VarId>,
    /// How many lemmas and trials the current task is inside.
    pub nesting: u32,
    /// Whether the premise of a rewrite is being proved.
    pub backchaining: bool,
    pub has_array_lemmas: bool,
    /// Whether the only lemmas are those that the user named.
    pub is_guided: bool,
    /// How many more levels of premises may be proved inside that of a rewrite.
    pub spare_levels: u8,
    /// The first subgoal of the goal itself that could not be proved.
    pub stuck: Option<Sequent<'a>>,
    /// Integers from the counterexamples to subgoals.
    pub suspects: Vec<i64>,
    /// Work that built no term.
    pub labour: u64,
    /// The weight of the tasks that wait for the current one.
    held: usize,
    /// The most work for one question of linear arithmetic.
    pub arithmetic_budget: u64,
    pub limit: u64,
    /// The limit of the whole attempt.
    pub outer_limit: u64,
    deadline: Instant,
    next_look_at_clock: u64,
    pub timed_out: bool,
}

impl<'a> Search<'a> {
    pub fn new(terms: &'a Terms<'a>, style: Style, deadline: Instant) -> Search<'a> {
        Search {
            terms,
            book: Book::new(terms),
            origins: Vec::new(),
            proved: Vec::new(),
            trail: Vec::new(),
            style,
            functions: Functions::default(),
            linked: Linked::default(),
            rules: Vec::new(),
            patterns: Vec::new(),
            conjectures: FxHashMap::default(),
            equivalents: FxHashMap::default(),
            lessons: Lessons::default(),
            choices: Choices::default(),
            interfaces: Interfaces::default(),
            cores: Cores::default(),
            drawn: FxHashMap::default(),
            computed: FxHashMap::default(),
            revision: None,
            opaque: BTreeSet::new(),
            refuted: None,
            induct_on: None,
            nesting: 0,
            backchaining: false,
            has_array_lemmas: false,
            is_guided: false,
            spare_levels: 0,
            stuck: None,
            suspects: Vec::new(),
            labour: 0,
            held: 0,
            arithmetic_budget: 20_000,
            limit: 0,
            outer_limit: 0,
            deadline,
            next_look_at_clock: 0,
            timed_out: false,
        }
    }

    pub fn work(&self) -> u64 {
        self.terms.work() + self.labour
    }

    /// Starts an attempt with this much work to spend.
    pub fn grant(&mut self, budget: u64) {
        self.limit = self.work() + budget;
        self.outer_limit = self.limit;
    }

    /// Fails once the budget is spent. The clock is only a backstop.
    pub fn tick(&mut self) -> Option<()> {
        self.labour += 1;
        if self.work() >= self.next_look_at_clock {
            self.next_look_at_clock = self.work() + 2_000;
            self.timed_out |= crate::is_past(self.deadline);
        }
        (self.work() < self.limit && !self.timed_out).then_some(())
    }

    /// Runs `attempt` on one part in `parts` of the budget that is left.
    pub fn rationed<R>(&mut self, parts: u64, attempt: impl FnOnce(&mut Self) -> R) -> R {
        let limit: u64 = self.limit;
        self.limit = limit.min(self.work() + limit.saturating_sub(self.work()) / parts);
        let result: R = attempt(self);
        self.limit = limit;
        result
    }

    pub fn styled<R>(&mut self, style: Style, attempt: impl FnOnce(&mut Self) -> R) -> R {
        let before: Style = std::mem::replace(&mut self.style, style);
        let result: R = attempt(self);
        self.style = before;
        result
    }

    pub fn shallowly<R>(&mut self, attempt: impl FnOnce(&mut Self) -> R) -> R {
        self.styled(Style { shallow: true, ..self.style }, attempt)
    }

    /// Applies a step that has one premise.
    pub fn step(&mut self, task: &mut Task<'a>, step: Step<Term<'a>>) -> Option<()> {
        let later: Vec<Sequent> = task.sequent.apply(&self.book, &step).ok()??;
        self.trail.push(step);
        later.is_empty().then_some(())
    }

    /// Applies a step that has one premise, and starts the strategy over.
    pub fn again(&mut self, task: &mut Task<'a>, step: Step<Term<'a>>) -> Option<Next<'a>> {
        self.step(task, step).map(|()| Next::Again)
    }

    /// Applies a step that closes nothing. The task becomes its first premise; gives the others.
    pub fn branch(&mut self, task: &mut Task<'a>, step: Step<Term<'a>>) -> Option<Vec<Task<'a>>> {
        let later: Vec<Sequent> = task.sequent.apply(&self.book, &step).ok()??;
        self.trail.push(step);
        Some(later.into_iter().map(|premise| task.with(premise)).collect())
    }

    /// Applies `strategy` until the task and all its premises are closed.
    pub fn drive(&mut self, task: Task<'a>, strategy: Strategy<'a>) -> Option<()> {
        self.drive_with(task, strategy, |search, task, strategy| strategy(search, task))
    }

    /// As [`Search::drive`], for a strategy that remembers something along each branch.
    pub fn drive_with<S: Clone>(
        &mut self,
        mut task: Task<'a>,
        mut state: S,
        strategy: fn(&mut Self, &mut Task<'a>, &mut S) -> Option<Next<'a>>,
    ) -> Option<()> {
        loop {
            let Some(next) = self.tick().and_then(|()| strategy(self, &mut task, &mut state))
            else {
                if self.nesting == 0 && self.stuck.is_none() {
                    self.stuck = Some(task.sequent);
                }
                return None;
            };
            let step: Step<Term> = match next {
                Next::Again => continue,
                Next::Closed => return Some(()),
                Next::Branch(step) => step,
            };
            let premises: Option<Vec<Sequent>> = task.sequent.apply(&self.book, &step).ok()?;
            self.trail.push(step);
            let Some(premises) = premises else { return Some(()) };
            for premise in premises {
                let next: Task = task.with(premise);
                let first: Task = std::mem::replace(&mut task, next);
                // The premises that wait hold memory, which no count of terms sees.
                let waiting: usize = task.weight();
                self.held += waiting;
                let closed: Option<()> = (self.held < MOST_HELD)
                    .then(|| deeper(|| self.drive_with(first, state.clone(), strategy)))
                    .flatten();
                self.held -= waiting;
                closed?;
            }
        }
    }

    /// Runs `attempt` on a copy of the task, and keeps what it did only if it succeeds.
    pub fn attempt<R>(
        &mut self,
        task: &mut Task<'a>,
        attempt: impl FnOnce(&mut Self, &mut Task<'a>) -> Option<R>,
    ) -> Option<R> {
        let (mark, mut copy): (usize, Task) = (self.trail.len(), task.clone());
        self.nesting += 1;
        let result: Option<R> = deeper(|| attempt(self, &mut copy));
        self.nesting -= 1;
        match result {
            Some(_) => *task = copy,
            None => self.trail.truncate(mark),
        }
        result
    }

    /// Closes the task by `strategy` after `first`, or leaves it as it is.
    pub fn close_by(
        &mut self,
        task: &mut Task<'a>,
        strategy: Strategy<'a>,
        first: impl FnOnce(&mut Self, &mut Task<'a>) -> Option<Next<'a>>,
    ) -> Option<Next<'a>> {
        self.attempt(task, |search, task| {
            let next: Next = first(search, task)?;
            search.resume(task, next, strategy)
        })
    }

    /// Carries out `next`, and closes all that is left by `strategy`.
    pub fn resume(
        &mut self,
        task: &mut Task<'a>,
        next: Next<'a>,
        strategy: Strategy<'a>,
    ) -> Option<Next<'a>> {
        if let Next::Closed = next {
            return Some(next);
        }
        self.drive_with(task.clone(), (Some(next), strategy), |search, task, (first, strategy)| {
            first.take().or_else(|| strategy(search, task))
        })
        .map(|()| Next::Closed)
    }

    /// Adds `claim` to the book and proves it by `proof`, which gets its number and its sequent.
    pub fn lemma(
        &mut self,
        claim: Claim<'a>,
        lockstep: bool,
        proof: impl FnOnce(&mut Self, usize, Task<'a>) -> Option<()>,
    ) -> Option<usize> {
        (!lockstep || !self.terms.is_extensional()).then_some(())?;
        let number: usize = self.book.claims.len();
        let task: Task = Task::new(Sequent::new(&claim, number..number + 1, lockstep));
        self.book.add(claim, false);
        self.origins.push(Origin::Unproved);
        let (outer, exposed): (Steps, bool) =
            (std::mem::take(&mut self.trail), self.book.exposed.take());
        self.nesting += 1;
        let result: Option<()> = deeper(|| proof(self, number, task));
        self.nesting -= 1;
        let steps: Steps = std::mem::replace(&mut self.trail, outer);
        self.book.extensional[number] = self.book.exposed.replace(exposed);
        result?;
        self.origins[number] = Origin::Proved { lockstep, steps };
        self.proved.push(number);
        Some(number)
    }

    /// Terms of a sequent as a claim about all their variables, with those variables in order.
    pub fn state(
        &self,
        scope: &Sequent<'a>,
        premises: &[Term<'a>],
        judgement: Judgement,
        sides: [Term<'a>; 2],
    ) -> (Claim<'a>, Vec<Term<'a>>) {
        let args: Vec<Term> = variables(&[&sides, premises].concat());
        (self.state_over(scope, &args, premises, judgement, sides), args)
    }

    /// As [`Search::state`], about these variables, which may be more than the terms have.
    pub fn state_over(
        &self,
        scope: &Sequent<'a>,
        args: &[Term<'a>],
        premises: &[Term<'a>],
        judgement: Judgement,
        sides: [Term<'a>; 2],
    ) -> Claim<'a> {
        let parameter = |(arg, number): (&Term<'a>, u32)| Parameter {
            var: self.terms.typed(camlaw_kernel::Head::Var(number), arg.ty(), &[]),
            pure: scope.role(*arg) == Some(Role::Pure),
            name: scope.variable(*arg).and_then(|variable| variable.name),
        };
        let params: Vec<Parameter<Term>> = args.iter().zip(0..).map(parameter).collect();
        let renaming: Vec<(Term, Term)> =
            args.iter().copied().zip(params.iter().map(|param| param.var)).collect();
        let rename = |term: Term<'a>| self.terms.substitute(term, &renaming);
        let premises: Vec<Term> = premises.iter().copied().map(rename).collect();
        Claim {
            params,
            premises,
            judgement,
            lesser: None,
            left: rename(sides[0]),
            right: rename(sides[1]),
            measure: Vec::new(),
        }
    }

    /// A term over the parameters of a claim, at an instance of it.
    pub fn at_instance(&self, instance: &Instance<Term<'a>>, term: Term<'a>) -> Term<'a> {
        let params = self.book.claims[instance.claim].params.iter().map(|param| param.var);
        let pairs: Vec<(Term, Term)> = instance
            .types
            .iter()
            .copied()
            .chain(params.zip(instance.args.iter().copied()))
            .collect();
        self.terms.substitute(term, &pairs)
    }
}
