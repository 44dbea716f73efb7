//! One side of a sequent: a computation with a cursor in it. Moving the cursor is an instance of
//! a monad or exception law, and costs nothing for the code behind it.

use camlaw_ir::VarId;
use camlaw_typedstore::laws::Law;
use serde::{Deserialize, Serialize};

use crate::term::{Head, Sort, Term, Terms};

/// A continuation that is given itself moves the cursor for ever.
const LONGEST_RUN: u32 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Hand {
    Left,
    Right,
}

impl Hand {
    pub const BOTH: [Hand; 2] = [Hand::Left, Hand::Right];

    pub fn other(self) -> Hand {
        if self == Hand::Left { Hand::Right } else { Hand::Left }
    }
}

/// `binder <- action;`, where the action is a store operation or a print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statement<'a> {
    pub binder: Option<Term<'a>>,
    pub action: Term<'a>,
}

/// What happens after the focus: a function of its result, and perhaps one of its exception.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    pub next: Term<'a>,
    pub handler: Option<Term<'a>>,
}

/// Whether the side makes fewer calls from here on than it did when the claim was stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    None,
    Made,
    /// A step may have added calls.
    Lost,
}

/// `done; focus >>= frames`, with the innermost frame last.
#[derive(Clone, Debug)]
pub struct Side<'a> {
    pub done: Vec<Statement<'a>>,
    pub focus: Term<'a>,
    pub frames: Vec<Frame<'a>>,
    pub progress: Progress,
}

impl<'a> Frame<'a> {
    pub fn around(self, terms: &Terms<'a>, inner: Term<'a>) -> Term<'a> {
        terms.make(
            Head::Bind,
            &[inner, self.next].into_iter().chain(self.handler).collect::<Vec<Term>>(),
        )
    }
}

impl<'a> Statement<'a> {
    pub fn before(self, terms: &Terms<'a>, name: Option<VarId>, rest: Term<'a>) -> Term<'a> {
        match self.binder {
            Some(binder) => {
                terms.make(Head::Bind, &[self.action, terms.abstract_over(binder, name, rest)])
            }
            None => terms.bind(self.action, None, rest),
        }
    }
}

impl<'a> Side<'a> {
    pub fn new(computation: Term<'a>) -> Side<'a> {
        Side { done: Vec::new(), focus: computation, frames: Vec::new(), progress: Progress::None }
    }

    /// Moves the cursor up to the next operation, call, test or end.
    pub fn run(&mut self, terms: &Terms<'a>) {
        self.run_citing(terms, |_| {});
    }

    pub(crate) fn run_citing(&mut self, terms: &Terms<'a>, cite: impl Fn(Law)) {
        let mut pass = |function: Term<'a>, value: Term<'a>| {
            if function.arity() == 1 {
                return terms.instantiate(function, &[value]);
            }
            if let (Head::Await, &[wanted, rest]) = function.view() {
                let failure: Term = terms.fail(rest.result_type().unwrap_or(terms.ill()));
                return terms.ite(terms.equal(value, wanted), rest, failure);
            }
            // Written out, the same continuation would have been entered without a call.
            self.progress = Progress::Lost;
            terms.apply(function, &[value])
        };
        for _ in 0..LONGEST_RUN {
            self.focus = match (self.focus.view(), self.frames.last().copied()) {
                ((Head::Bind, &[first, next, ref handler @ ..]), outer) => {
                    outer.inspect(|_| cite(Law::bindA));
                    self.frames.push(Frame { next, handler: handler.first().copied() });
                    first
                }
                ((Head::Return, &[value]), Some(frame)) => {
                    cite(if frame.handler.is_some() { Law::catchret } else { Law::bindretf });
                    self.frames.pop();
                    pass(frame.next, value)
                }
                ((Head::Raise, &[exception]), Some(frame)) => {
                    cite(if frame.handler.is_some() { Law::catchfailm } else { Law::bindfailf });
                    self.frames.pop();
                    match (frame.handler, frame.next.ty().arrow()) {
                        (Some(handler), _) => pass(handler, exception),
                        (None, types) => {
                            terms.raise(exception, types.map_or(terms.ill(), |it| it.1))
                        }
                    }
                }
                ((Head::Hint, &[_, computation]), _) => computation,
                _ => match terms.expand(self.focus) {
                    Some(expansion) => expansion,
                    None => return,
                },
            };
        }
    }

    /// The type of the whole side, as a computation.
    pub(crate) fn whole_type(&self, terms: &Terms<'a>) -> Term<'a> {
        let last = |frame: &Frame<'a>| Some(terms.sort(Sort::Comp, &[frame.next.ty().arrow()?.1]));
        self.frames.first().and_then(last).unwrap_or(self.focus.ty())
    }

    /// `inner` in the place of the focus, with the frames around it.
    pub fn framing(&self, terms: &Terms<'a>, inner: Term<'a>) -> Term<'a> {
        self.frames.iter().rfold(inner, |inner, frame| frame.around(terms, inner))
    }

    /// The focus and the frames: everything after the statements.
    pub fn rest(&self) -> impl Iterator<Item = Term<'a>> + use<'a, '_> {
        let frames =
            self.frames.iter().flat_map(|frame| [frame.next].into_iter().chain(frame.handler));
        [self.focus].into_iter().chain(frames)
    }

    /// Changes each term from the statement at `start` on.
    pub(crate) fn map_from(&mut self, start: usize, mut change: impl FnMut(Term<'a>) -> Term<'a>) {
        for statement in self.done.iter_mut().skip(start) {
            *statement = Statement {
                binder: statement.binder.map(&mut change),
                action: change(statement.action),
            };
        }
        self.focus = change(self.focus);
        for frame in &mut self.frames {
            *frame = Frame { next: change(frame.next), handler: frame.handler.map(&mut change) };
        }
    }

    pub fn position_of(&self, binder: Term<'a>) -> Option<usize> {
        self.done.iter().position(|statement| statement.binder == Some(binder))
    }
}
