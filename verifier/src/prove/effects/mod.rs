//! Proves that two computations are related: runs each by the laws, then lines them up.

mod align;
mod bridge;
mod calls;
mod candidates;
mod cut;
mod generalise;
mod induct;
mod pattern;
mod private;
mod store;

use camlaw_kernel::{Hand, Head, Judgement, Step, Term};

use super::search::{Next, Search, Task};

pub use candidates::Guess;
pub use induct::{CallHypothesis, Revision};
pub use pattern::Pattern;
pub use private::Lessons;

/// Where running a side stops.
pub enum Halt<'a> {
    /// At its end, or at a call of unknown code.
    Waiting,
    /// At a recursive call that was neither unfolded nor replaced.
    Recursion,
    /// Something must be done about the whole sequent first.
    Next(Next<'a>),
}

impl<'a> Search<'a> {
    pub fn relate(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        if let Some(next) = self.tidy(task)? {
            return Some(next);
        }
        let hands: &[Hand] =
            if task.judgement == Judgement::Pure { &[Hand::Left] } else { &Hand::BOTH };
        let mut recursive: bool = false;
        for hand in hands {
            match self.run_side(task, *hand)? {
                Halt::Next(next) => return Some(next),
                Halt::Recursion => recursive = true,
                Halt::Waiting => {}
            }
        }
        if task.judgement == Judgement::Pure {
            return match task[Hand::Left].focus.head() {
                Head::Return => Some(Next::Branch(Step::Finish)),
                _ => self.refute_case(task),
            };
        }
        if recursive { self.relate_recursions(task) } else { self.align(task) }
    }

    /// Closes a case in which the sides differ, by showing that it cannot arise.
    pub fn refute_case(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        self.nesting += 1;
        let impossible: Option<()> = self.have(task, self.terms.bool(false));
        self.nesting -= 1;
        impossible.map(|()| Next::Branch(Step::Absurd(Vec::new())))
    }

    pub fn run_side(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<Halt<'a>> {
        let mut list_changed: bool = true;
        loop {
            self.tick()?;
            if list_changed && let Some(next) = self.normalise_store(task, hand, false)? {
                return Some(Halt::Next(next));
            }
            let (focus, count): (Term, usize) = (task[hand].focus, task[hand].done.len());
            match focus.view() {
                (Head::Return | Head::Raise, _) if task[hand].frames.is_empty() => {
                    return Some(Halt::Waiting);
                }
                (Head::Effect(_), args) if self.terms.expand(focus).is_none() => {
                    // A comparison may become known once its operands are.
                    return Some(if self.reduce(task, args)? {
                        Halt::Next(Next::Again)
                    } else {
                        Halt::Waiting
                    });
                }
                (Head::Observe, _) => return Some(Halt::Waiting),
                (Head::If, &[condition, ..]) => {
                    return self.branch_on(task, condition).map(Halt::Next);
                }
                (Head::Apply, _) => {
                    if let Some(halt) = self.enter_call(task, hand)? {
                        return Some(halt);
                    }
                }
                (Head::Ill, _) => return None,
                _ => self.step(task, Step::Run(hand))?,
            }
            list_changed = task[hand].done.len() != count;
        }
    }
}
