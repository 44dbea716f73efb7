//! States what is left of a sequent as a claim about calls, and proves it by one method.

use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Step, Term, Terms};

use super::align::{has_ended, is_private};
use super::calls::Guard;
use super::induct::{CallHypothesis, Revision};
use super::store::write;
use crate::prove::search::{Hypothesis, Next, Search, Task};
use crate::prove::syntax::{all_apart, exact, literal, variables};

const MOST_REVISIONS: usize = 8;

/// How to prove a claim about calls.
#[derive(Clone, Copy)]
pub enum Method<'a> {
    Lockstep,
    /// By cases on a variable, and induction on its size.
    Structural(Term<'a>),
    /// By unfolding the left call, and induction on how far its guard is from failing.
    Counting,
}

impl<'a> Search<'a> {
    /// States the sides, up to so many frames, as a claim; proves it; and uses it.
    pub(super) fn cut(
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
        premises.extend(all_apart(terms, &public));
        let (mut claim, args) = self.state(task, &premises, task.judgement, sides);
        // Without choices an inclusion is an equality, which makes the better hypothesis.
        claim.lesser = task
            .lesser
            .filter(|_| !self.choices.used.is_empty())
            .map(|hand| if flipped { hand.other() } else { hand });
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

    pub(super) fn prove_about_calls(
        &mut self,
        claim: &Claim<'a>,
        method: Method<'a>,
    ) -> Option<usize> {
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
