//! Proves that a program runs to a given state. Both sides build the same segments in the same
//! order, so those calls are passed together, and the store laws do the rest.

use std::rc::Rc;

use camlaw_kernel::{Hand, Head, Instance, Purpose, Side, Statement, Step, Term, Terms};
use camlaw_typedstore::laws::{Law, Op};

use super::lists;
use super::node::Node;
use crate::prove::effects::Pattern;
use crate::prove::matching::Bindings;
use crate::prove::search::{Next, Search, Style, Summaries, Task};
use crate::prove::syntax::blank;
use crate::prove::values::Rule;

/// How the two sides meet, once each has built its heap.
#[derive(Clone, Copy, PartialEq)]
pub enum Meeting {
    /// They go on with the same code.
    Same,
    /// The right has a delayed computation for the left's call: its body.
    Unfolded,
    /// The same, with its result.
    Evaluated,
    /// They make the same call. The right then enters a function, which takes so many operations
    /// to build the cells that the left has already.
    Framed(usize),
    /// As `Framed`, after the call.
    Returned(usize),
    /// They have met.
    Met,
}

/// A part of a side that is there to be replaced.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// The left side of this claim.
    Lemma(usize),
    /// A delayed computation that builds what nothing can reach.
    Garbage,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub meeting: Meeting,
    /// The left's is replaced, and the right's only run.
    pub marks: [Option<Mark>; 2],
}

impl Link {
    pub const PLAIN: Link = Link { meeting: Meeting::Same, marks: [None; 2] };
}

impl<'a> Search<'a> {
    /// Replaces a side, which is all in focus, by `target`.
    pub(super) fn link(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        target: Term<'a>,
        link: Link,
    ) -> Option<()> {
        if task[hand].focus == target {
            return Some(());
        }
        let premises: Vec<Term> = task.facts.conditions(self.terms);
        let (claim, args) = self.state(task, &premises, task.judgement, [task[hand].focus, target]);
        let number: usize =
            self.lemma(claim, false, |search, _, task| search.close_link(task, link))?;
        let instance: Instance<Term> = Instance { claim: number, types: Vec::new(), args };
        self.step(task, Step::Use(instance, Purpose::Focus { hand, reversed: false }))
    }

    pub(super) fn close_link(&mut self, task: Task<'a>, link: Link) -> Option<()> {
        let rules: Vec<Rc<Rule>> = std::mem::take(&mut self.rules);
        let style: Style = Style { depth: 0, shallow: true, ..self.style };
        let closed: Option<()> =
            self.styled(style, |search| search.drive_with(task, link, Search::advance_link));
        self.rules = rules;
        closed
    }

    fn advance_link(&mut self, task: &mut Task<'a>, link: &mut Link) -> Option<Next<'a>> {
        if task.facts.absurd {
            return Some(Next::Branch(Step::Absurd(Vec::new())));
        }
        match link.meeting {
            Meeting::Met => return self.align_plainly(task),
            Meeting::Returned(operations) => self.rejoin(task, operations)?,
            _ => {
                for hand in Hand::BOTH {
                    if let Some(next) =
                        self.build_heap(task, hand, &mut link.marks[hand as usize])?
                    {
                        return Some(next);
                    }
                }
                let focus: Term = task[Hand::Left].focus;
                if self.as_segment(focus).is_some() {
                    Hand::BOTH.into_iter().try_for_each(|hand| self.postpone_writes(task, hand))?;
                    return self.align_plainly(task);
                }
                match link.meeting {
                    _ if focus.head() == Head::Observe => return self.align_plainly(task),
                    Meeting::Framed(operations) => {
                        let next: Next = self.align_plainly(task)?;
                        if matches!(next, Next::Branch(Step::Call(_))) {
                            link.meeting = Meeting::Returned(operations);
                        }
                        return Some(next);
                    }
                    Meeting::Unfolded => self.step(task, Step::Unfold(Hand::Left))?,
                    Meeting::Evaluated if self.terms.code(focus.args()[0]).is_none() => {
                        self.step(task, Step::PureCall(Hand::Left))?
                    }
                    Meeting::Evaluated => {
                        drop(self.use_summary(task, Hand::Left, Summaries::Pure)?)
                    }
                    _ => {}
                }
                if link.meeting != Meeting::Same {
                    self.step(task, Step::Unfold(Hand::Right))?;
                }
            }
        }
        link.meeting = Meeting::Met;
        for hand in Hand::BOTH {
            self.pack(task, hand, task[hand].frames.len(), 0)?;
        }
        Some(Next::Again)
    }

    /// Brings both sides to the same point of the code that follows a call.
    fn rejoin(&mut self, task: &mut Task<'a>, operations: usize) -> Option<()> {
        self.step(task, Step::Run(Hand::Right))?;
        self.step(task, Step::Unfold(Hand::Right))?;
        (0..operations).try_for_each(|_| self.step(task, Step::Run(Hand::Right)))?;
        for hand in Hand::BOTH {
            let before: usize = task[hand].done.len();
            self.step(task, Step::Run(hand))?;
            let is_print = |it: &&Statement| it.action.head() == Head::Op(Op::Print);
            let passed: usize = task[hand].done[before..].iter().filter(|it| !is_print(it)).count();
            self.pack(task, hand, task[hand].frames.len(), passed)?;
        }
        Some(())
    }

    /// Runs a side up to a segment of unknown length, or to where the heap's own run stopped.
    fn build_heap(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        mark: &mut Option<Mark>,
    ) -> Option<Option<Next<'a>>> {
        let (terms, is_left): (&Terms, bool) = (self.terms, hand == Hand::Left);
        loop {
            self.tick()?;
            if let Some(next) = self.normalise_store(task, hand, true)? {
                return Some(Some(next));
            }
            let side: &Side = &task[hand];
            let focus: Term = side.focus;
            match focus.view() {
                (Head::Return | Head::Raise, _) if side.frames.is_empty() => return Some(None),
                (Head::Effect(_) | Head::Observe | Head::Ill, _)
                    if terms.expand(focus).is_none() =>
                {
                    return Some(None);
                }
                (Head::If, &[test, ..]) => return self.branch_on(task, test).map(Some),
                _ if let Some((node, items, end)) = self.as_segment(focus) => {
                    if let (Some(Mark::Lemma(number)), true) = (*mark, is_left)
                        && self.use_marked(task, number).is_some()
                    {
                        *mark = None;
                    } else if let Some([first, second]) = self.as_append(items) {
                        let lemma: usize = self.splitting(&node)?;
                        self.use_at(task, hand, lemma, &[first, second, end])?;
                    } else if self.truth_of(task, lists::is_empty(terms, items)).is_some() {
                        self.step(task, Step::Unfold(hand))?;
                    } else if self.is_settled(task, items) {
                        return Some(None);
                    } else {
                        return self.unblock(task, items)?.map(Some);
                    }
                }
                (Head::Apply, _) if mark.take_if(|it| *it == Mark::Garbage).is_some() => {
                    self.step(task, Step::Unfold(hand))?;
                    if is_left {
                        self.step(task, Step::Abandon(hand))?;
                    }
                }
                (Head::Apply, _) if is_left && self.is_routine(focus) => {
                    self.step(task, Step::Unfold(hand))?
                }
                (Head::Apply, _) => return Some(None),
                _ => self.step(task, Step::Run(hand))?,
            }
        }
    }

    fn use_marked(&mut self, task: &mut Task<'a>, number: usize) -> Option<Next<'a>> {
        let pattern: Pattern = Pattern::new(self.terms, number, 0, self.book.claims[number].left);
        let bindings: Bindings =
            Bindings::default().extended(self.terms, &pattern.beside(task, Hand::Left)?)?;
        self.use_pattern(task, Hand::Left, &pattern, bindings)
    }

    /// Replaces the focus, which is the left side of a claim, by the right side.
    pub(super) fn use_at(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        claim: usize,
        args: &[Term<'a>],
    ) -> Option<()> {
        let instance: Instance<Term> = Instance { claim, types: Vec::new(), args: args.to_vec() };
        self.justify(task, &instance)?;
        self.step(task, Step::Use(instance, Purpose::Focus { hand, reversed: false }))
    }

    /// Moves each write past the segment in focus, which leaves only blank cells before it.
    fn postpone_writes(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<()> {
        let (node, items, end): (Rc<Node>, Term, Term) = self.as_segment(task[hand].focus)?;
        for at in (0..task[hand].done.len()).rev() {
            let action: Term = task[hand].done[at].action;
            let (write, cell, contents): (usize, Term, Term) = match action.view() {
                (Head::Op(Op::Put), &[cell, contents]) => (at, cell, contents),
                (Head::Op(Op::New), &[contents]) if contents.head() != Head::Blank => {
                    let empty: Term = blank(self.terms, contents.ty());
                    self.law_reversed(task, hand, Law::cnewput, at, &[empty])?;
                    (at + 1, task[hand].done[at].binder?, contents)
                }
                _ => continue,
            };
            self.move_statement(task, hand, write, task[hand].done.len() - 1)?;
            self.pack(task, hand, 0, 1)?;
            let lemma: usize = self.postponement(&node, cell.ty())?;
            self.use_at(task, hand, lemma, &[items, end, cell, contents])?;
            self.step(task, Step::Run(hand))?;
        }
        Some(())
    }
}
