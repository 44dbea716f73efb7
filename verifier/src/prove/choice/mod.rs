//! Sides that stop at a choice, or at a recursion that makes choices.

mod couple;
mod hoist;
mod lemmas;
mod outcomes;
mod steer;
mod tree;

use camlaw_ir::{Effect, Program, Statement};
use camlaw_kernel::{Claim, Hand, Head, Kinds, Step, Term};
use rustc_hash::FxHashMap;

use super::effects::{Revision, has_ended};
use super::functions::Shape;
use super::search::{Next, Search, Task};

/// What the search knows of the goal's choices.
#[derive(Default)]
pub struct Choices<'a> {
    /// What the goal and its laws can reach. With nothing, this module is not entered.
    pub used: Kinds,
    may_hoist: bool,
    /// The claim that a call of this shape only chooses.
    generators: FxHashMap<Shape<'a>, Option<usize>>,
    /// Claims about outcomes that are being tried, or have failed.
    doubted: Vec<Claim<'a>>,
}

impl Choices<'_> {
    pub fn of(program: &Program, goal: &Statement) -> Self {
        let used: Kinds = Kinds::in_sight(program, goal);
        Choices { used, may_hoist: used.may_move_in(program, goal), ..Choices::default() }
    }
}

fn is_random(focus: Term) -> bool {
    matches!(focus.head(), Head::Mix | Head::Effect(Effect::RandomBool | Effect::RandomInt))
}

fn foci<'a>(task: &Task<'a>) -> [Term<'a>; 2] {
    Hand::BOTH.map(|hand| task[hand].focus)
}

impl<'a> Search<'a> {
    /// Both sides have stopped. `recursive` tells whether one did at a recursive call.
    pub fn relate_choices(&mut self, task: &mut Task<'a>, recursive: bool) -> Option<Next<'a>> {
        self.relate_as_they_stand(task, recursive).or_else(|| self.hoist(task))
    }

    fn relate_as_they_stand(&mut self, task: &mut Task<'a>, recursive: bool) -> Option<Next<'a>> {
        if let Some(lesser) = task.lesser {
            return self.steer(task, lesser, recursive);
        }
        let foci: [Term; 2] = foci(task);
        let include: Option<Next> = self.choices.used.nondet.then_some(Next::Branch(Step::Include));
        if foci.into_iter().any(is_random) {
            return self
                .couple(task)
                .or_else(|| recursive.then(|| self.by_recursion(task))?)
                .or(include);
        }
        if foci.iter().all(|focus| focus.is_choose())
            && let Some(closed) = self.guess(task, 2, Step::Draw(None))
        {
            return Some(closed);
        }
        if foci.iter().any(|focus| focus.is_choose() || focus.is_fail()) {
            return include;
        }
        if !recursive {
            return self.align(task);
        }
        let ended: Option<Hand> = Hand::BOTH.into_iter().find(|hand| has_ended(task, *hand));
        ended
            .and_then(|hand| self.close_by_sample(task, hand.other()))
            .or_else(|| self.by_recursion(task))
            .or(include)
    }

    /// In a claim that the left side only chooses.
    pub fn follow_choices(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let focus: Term = task[Hand::Left].focus;
        match focus.head() {
            _ if focus.is_choose() => self.again(task, Step::Draw(Some(Hand::Left))),
            _ if focus.is_fail() && task[Hand::Right].focus.is_fail() => {
                Some(Next::Branch(Step::Vacuous))
            }
            Head::Apply => self.sample(task, Hand::Left),
            _ => self.refute_case(task),
        }
    }

    /// Whether `code` can reach a nondeterministic choice.
    fn may_choose(&self, code: Term<'a>) -> bool {
        let program: &Program = self.terms.program;
        code.any(None, |part| match part.head() {
            Head::Global(id) => {
                Kinds::reached(program, program[id].body.node().into_iter().collect()).nondet
            }
            Head::Effect(effect) => Kinds::of(effect).nondet,
            _ => false,
        })
    }

    fn by_recursion(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        self.rationed(2, |search| search.attempt(task, Search::relate_recursions))
    }

    /// Closes the task after a step that may be the wrong one, on a share of the budget.
    fn guess(&mut self, task: &mut Task<'a>, parts: u64, step: Step<Term<'a>>) -> Option<Next<'a>> {
        self.close_after(task, parts, |_, _| Some(Next::Branch(step)))
    }

    /// A wrong turn may ask for the induction's claim to change, which must not stop the next.
    fn close_after(
        &mut self,
        task: &mut Task<'a>,
        parts: u64,
        first: impl FnOnce(&mut Self, &mut Task<'a>) -> Option<Next<'a>>,
    ) -> Option<Next<'a>> {
        let earlier: Option<Revision> = self.revision.take();
        let closed: Option<Next> =
            self.rationed(parts, |search| search.close_by(task, Search::relate, first));
        let asked: Option<Revision> = self.revision.take();
        self.revision = closed.is_none().then(|| earlier.or(asked)).flatten();
        closed
    }
}
