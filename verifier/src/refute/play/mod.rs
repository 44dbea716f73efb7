//! The player: the code around a goal, which a tape directs.

mod choices;
mod make;
mod moves;
mod observe;
mod pure;

use camlaw_ir::{Type, TypeVar};
use camlaw_typedstore::model::{Choice, Host, Machine, Outcome, Stop, Val};

pub use choices::{Answer, Choices, odds};
pub use make::Purity;
pub use observe::raw;

use super::forms::Forms;
use super::record::{ItemId, PureFunction, Record};
use super::subject::Subject;
use super::tape::Reader;

/// Set in the host id of a pure function. Any other id is that of an item.
const PURE: u32 = 1 << 31;

pub struct Player<'a, 'p> {
    pub subject: &'a Subject<'p>,
    pub forms: &'a mut Forms<'p>,
    pub reader: Reader<'a>,
    pub record: Record,
    /// Shared by all the runs of a test, so that each sees the same functions.
    pub pure: Vec<PureFunction>,
    /// The type chosen for each of the goal's type variables.
    pub type_args: Vec<(TypeVar, Type)>,
    /// Set when the sides start: the items below it are the same on each.
    pub shared: Option<ItemId>,
    pub choices: Choices,
    /// Steps of the machine, and values built or looked at.
    pub work: u64,
    /// The part of `work` that was the player's own.
    pub own_work: u64,
    /// The work at which the current run is given up.
    pub limit: u64,
    /// How many callbacks are under way.
    depth: usize,
    last_call_was_pure: bool,
}

impl<'a, 'p> Player<'a, 'p> {
    pub fn new(subject: &'a Subject<'p>, forms: &'a mut Forms<'p>, reader: Reader<'a>) -> Self {
        Player {
            subject,
            forms,
            reader,
            record: Record::default(),
            pure: Vec::new(),
            type_args: Vec::new(),
            shared: None,
            choices: Choices::default(),
            work: 0,
            own_work: 0,
            limit: 0,
            depth: 0,
            last_call_was_pure: false,
        }
    }

    /// The type with this test's choice for each variable of the goal, and `int` for any other.
    pub fn concrete(&self, ty: &Type) -> Type {
        super::subject::substitute(ty, &self.type_args)
    }

    /// Runs the machine within what is left of the run's budget.
    pub fn metered(
        &mut self,
        machine: &mut Machine,
        run: impl FnOnce(&mut Machine, &mut Self) -> Outcome,
    ) -> Outcome {
        if self.depth > 0 {
            return run(machine, self);
        }
        machine.set_budget(self.limit.saturating_sub(self.work));
        let outcome: Outcome = run(machine, self);
        self.work += machine.steps();
        outcome
    }

    fn spend(&mut self) -> Result<(), Outcome> {
        self.work += 1;
        self.own_work += 1;
        if self.work > self.limit { Err(Stop::OutOfBudget.into()) } else { Ok(()) }
    }
}

impl Host for Player<'_, '_> {
    fn call(&mut self, machine: &mut Machine, id: u32, captured: &[Val], arg: Val) -> Outcome {
        let args: Vec<Val> = captured.iter().cloned().chain([arg]).collect();
        let pure: bool = id & PURE != 0;
        let outcome: Result<Outcome, Outcome> = if pure {
            self.answer_purely(machine, id, args)
        } else {
            self.depth += 1;
            let outcome: Result<Outcome, Outcome> = self.answer(machine, id, args);
            self.depth -= 1;
            outcome
        };
        self.last_call_was_pure = pure;
        outcome.unwrap_or_else(|ending| ending)
    }

    fn choose(&mut self, choice: Choice) -> Option<i64> {
        self.choices.answer(choice, &mut self.reader)
    }

    fn is_stateless(&self) -> bool {
        self.last_call_was_pure
    }
}
