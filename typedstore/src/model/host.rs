//! What a run asks of the world around it.

use super::{Machine, Outcome, State, Stop, Val};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// `Random.bool`: 0 and 1 are equally likely.
    Coin,
    /// Each of the answers below this bound is equally likely.
    Random(i64),
    /// `Nondet.choose`: 0 or 1.
    Nondet,
}

pub trait Host {
    /// Applies the function made by `Val::block(Head::Host(id), captured)`. It may use the machine's
    /// state, and call back with [`Machine::apply`]; an outcome that it does not handle, it returns.
    fn call(&mut self, _machine: &mut Machine, _id: u32, _captured: &[Val], _arg: Val) -> Outcome {
        Stop::NoAnswer.into()
    }

    /// Answers a choice, with 0 for `false` and 1 for `true`. `None` stops the run.
    fn choose(&mut self, _choice: Choice) -> Option<i64> {
        None
    }

    /// A promise that what [`Host::call`] does depends only on its arguments and on the bindings that
    /// they, or the bindings older than the run, reach. Without it, no loop through a call is seen.
    fn is_stateless(&self) -> bool {
        false
    }

    /// Called after each print, so that the text can be passed on.
    fn printed(&mut self, _state: &mut State) -> Result<(), Stop> {
        Ok(())
    }
}

/// A host with no functions, which makes no choices.
pub struct NoHost;

impl Host for NoHost {}
