//! Proves that two computations are related: runs each by the laws, then lines them up.

mod align;
mod bridge;
mod calls;
mod candidates;
mod cut;
mod distribute;
mod generalise;
mod induct;
mod pattern;
mod private;
mod store;

use camlaw_kernel::{Hand, Head, Judgement, Step, Term};

use super::search::{Next, Search, Strategy, Task};

pub use align::{has_ended, is_private};
pub use candidates::Guess;
pub use induct::{CallHypothesis, Revision, is_same_function};
pub use pattern::Pattern;
pub use private::Lessons;

const MANY_FACTS: usize = 8;

/// Whether the two sides are the same code after the same writes.
fn are_identical(task: &Task) -> bool {
    let [left, right] = &task.sides;
    let is_same: bool =
        left.focus == right.focus && left.done == right.done && left.frames == right.frames;
    is_same && task.judgement != Judgement::Pure && task.islands.is_empty()
}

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
        if are_identical(task) {
            return self.align_plainly(task);
        }
        let hands: &[Hand] =
            if task.judgement == Judgement::Pure { &[Hand::Left] } else { &Hand::BOTH };
        let mut recursive: bool = false;
        for hand in hands {
            match self.run_side(task, *hand)? {
                // Deep among case splits, the right side catches up first, in case the rest is the same code.
                Halt::Next(split @ Next::Branch(_))
                    if *hand == Hand::Left
                        && hands.len() == 2
                        && task.facts.known.len() >= MANY_FACTS =>
                {
                    return Some(match self.run_side(task, Hand::Right)? {
                        Halt::Next(Next::Again) => Next::Again,
                        _ if are_identical(task) => Next::Again,
                        _ => split,
                    });
                }
                Halt::Next(next) => return Some(next),
                Halt::Recursion => recursive = true,
                Halt::Waiting => {}
            }
        }
        if task.judgement == Judgement::Pure {
            return match task[Hand::Left].focus.head() {
                Head::Return => Some(Next::Branch(Step::Finish)),
                _ if task.lesser.is_some() => self.follow_choices(task),
                _ => self.refute_case(task),
            };
        }
        let go_on: Strategy = match (self.choices.used.is_empty(), recursive) {
            (false, true) => |search, task| search.relate_choices(task, true),
            (false, false) => |search, task| search.relate_choices(task, false),
            (true, true) => Search::relate_recursions,
            (true, false) => Search::align,
        };
        if self.has_call_laws(task) { self.relate_by_laws(task, go_on) } else { go_on(self, task) }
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
                (Head::Observe | Head::Mix, _) => return Some(Halt::Waiting),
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
