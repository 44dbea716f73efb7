//! One test: builds the inputs that a tape describes, runs the prefix, then runs each side.

mod setup;
mod sides;

use std::time::Instant;

use camlaw_ir::{PrefixStep, Relation, Type};
use camlaw_typedstore::model::{
    Comparison, Env, Fragment, Integers, Machine, Outcome, State, Stop,
};

use super::difference::{Contrast, Difference, Ending, Odds, Run, contrast};
use super::forms::Forms;
use super::play::Player;
use super::record::Record;
use super::startup;
use super::subject::Subject;
use super::tape::{Dice, Place, Reader, Row, Tape};

/// How many more steps of the machine fit in the time that the player takes to look at one value.
const PLAYER_COST: u64 = 5;

pub struct Trial {
    pub tape: Tape,
    /// Where the tape holds integers.
    pub numbers: Vec<Place>,
    pub comparisons: Vec<Comparison>,
    pub work: u64,
    pub finding: Finding,
}

pub enum Finding {
    /// The player has no value of this type.
    NoInput(Type),
    /// An assumption is false, or the prefix does not return.
    LeftOut,
    Undecided(Obstacle),
    Agree,
    Differ(Box<Difference>),
}

/// Why a run is no evidence.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    Stopped(Stop),
    /// It depends on something that OCaml leaves open.
    Unspecified(&'static str),
    /// Not every way of answering its choices was tried.
    TooManyChoices,
}

struct Code {
    prefix: Vec<Fragment>,
    sides: Vec<Fragment>,
    operations: Vec<Fragment>,
}

/// Runs the tests of one goal, with one kind of integers.
pub struct Bench<'s, 'p> {
    subject: &'s Subject<'p>,
    forms: Forms<'p>,
    machine: Machine<'p>,
    code: Code,
    /// With the budget that it was computed on.
    start: Option<(Result<State, Outcome>, u64)>,
    /// The steps that one run may take.
    pub budget: u64,
    /// Whether to note the comparisons that runs make.
    pub watching: bool,
}

impl<'s, 'p> Bench<'s, 'p> {
    pub fn new(subject: &'s Subject<'p>, integers: Integers) -> Bench<'s, 'p> {
        let mut machine: Machine = Machine::new(subject.program, integers);
        if subject.checks_invariants {
            machine.check_invariants();
        }
        let compile = |step: &PrefixStep| match step {
            PrefixStep::Run(stmt) => machine.compile_stmt(stmt),
            PrefixStep::Assume(comp) => machine.compile(comp),
        };
        let prefix: Vec<Fragment> = subject.statement.prefix.iter().map(compile).collect();
        let sides: Vec<Fragment> =
            subject.statement.sides.iter().map(|side| machine.compile(&side.comp)).collect();
        let operations: Vec<Fragment> =
            subject.operations.iter().map(|operation| machine.compile(&operation.value)).collect();
        let code: Code = Code { prefix, sides, operations };
        let forms: Forms = Forms::new(subject.program);
        Bench { subject, forms, machine, code, start: None, budget: 0, watching: false }
    }

    pub fn set_deadline(&mut self, deadline: Instant) {
        self.machine.deadline = Some(deadline);
    }

    pub fn machine(&self) -> &Machine<'p> {
        &self.machine
    }

    /// Runs the top-level definitions, unless that was done, or failed for another reason than budget.
    pub fn prepare(&mut self, budget: u64) -> Result<(), Obstacle> {
        let short = |(start, spent): &(Result<State, Outcome>, u64)| {
            matches!(start, Err(Outcome::Stopped(Stop::OutOfBudget))) && *spent < budget
        };
        if self.start.as_ref().is_none_or(short) {
            self.start = Some((startup::start(self.subject, &mut self.machine, budget), budget));
        }
        match &self.start {
            Some((Ok(_), _)) => Ok(()),
            Some((Err(Outcome::Stopped(stop)), _)) => Err(Obstacle::Stopped(stop.clone())),
            _ => Err(Obstacle::Stopped(Stop::NoAnswer)),
        }
    }

    pub fn run(&mut self, tape: Tape, dice: Option<Dice>) -> Trial {
        let mut player: Player =
            Player::new(self.subject, &mut self.forms, Reader::new(tape, dice));
        self.machine.comparisons = self.watching.then(Vec::new);
        let finding: Finding = match &self.start {
            Some((Ok(start), _)) => {
                self.machine.state = start.clone();
                let mut test: Test = Test {
                    player: &mut player,
                    machine: &mut self.machine,
                    budget: self.budget,
                    uses_hidden_state: false,
                };
                test.run(&self.code).unwrap_or_else(|finding| finding)
            }
            _ => Finding::Undecided(Obstacle::Stopped(Stop::NoAnswer)),
        };
        let comparisons: Vec<Comparison> = self.machine.comparisons.take().unwrap_or_default();
        let work: u64 = player.work
            + PLAYER_COST * player.own_work
            + self.machine.state.store.bindings.len() as u64;
        let (tape, numbers): (Tape, Vec<Place>) = player.reader.finish();
        Trial { tape, numbers, comparisons, work, finding }
    }
}

struct Test<'t, 'a, 'p> {
    player: &'t mut Player<'a, 'p>,
    machine: &'t mut Machine<'p>,
    budget: u64,
    uses_hidden_state: bool,
}

impl Test<'_, '_, '_> {
    fn run(&mut self, code: &Code) -> Result<Finding, Finding> {
        self.player.limit = self.budget;
        self.machine.set_budget(self.budget);
        self.choose_types();
        self.player.reader.turn_to(Row::Setup);
        self.meet_surroundings(&code.operations).map_err(|ending| self.early(ending))?;
        let mut env: Env = self.arguments()?;
        self.player.reader.turn_to(Row::Setup);
        self.use_surroundings().map_err(|ending| self.early(ending))?;
        self.run_prefix(&code.prefix, &mut env)?;

        self.player.shared = Some(self.player.record.next_id());
        let start: (State, Record) = (self.machine.state.clone(), self.player.record.clone());
        let mut runs: Vec<Vec<Run>> = Vec::new();
        let mut finding: Finding = Finding::Agree;
        let mut hidden: Option<(usize, (Contrast, Odds))> = None;
        for (position, side) in code.sides.iter().enumerate() {
            runs.push(self.branches(side, &env, &start));
            if self.player.subject.checks_invariants {
                match runs.pop().into_iter().flatten().find_map(broken_invariant) {
                    Some((run, found)) => {
                        return Ok(self.differ(
                            0,
                            (found, Odds::Ignored),
                            vec![vec![run], Vec::new()],
                            &start,
                        ));
                    }
                    None => continue,
                }
            }
            let [.., left, right] = runs.as_slice() else { continue };
            let link: usize = position - 1;
            let relation: Relation = self.player.subject.statement.relations[link];
            match contrast(left, right, relation, self.player) {
                Ok(Some(found)) if found.0.is_hidden() => hidden = hidden.or(Some((link, found))),
                Ok(Some(found)) => return Ok(self.differ(link, found, runs, &start)),
                Ok(None) => {}
                Err(obstacle) => finding = Finding::Undecided(obstacle),
            }
        }
        Ok(hidden.map_or(finding, |(link, found)| self.differ(link, found, runs, &start)))
    }

    fn differ(
        &mut self,
        link: usize,
        (contrast, odds): (Contrast, Odds),
        mut runs: Vec<Vec<Run>>,
        (state, record): &(State, Record),
    ) -> Finding {
        Finding::Differ(Box::new(Difference {
            link,
            contrast,
            odds,
            sides: [link, link + 1].map(|side| std::mem::take(&mut runs[side])),
            first_event: record.events.len(),
            first_cell: state.store.bindings.len(),
            pure: std::mem::take(&mut self.player.pure),
            type_args: self.player.type_args.clone(),
            uses_hidden_state: self.uses_hidden_state,
            early_choices: self.player.choices.early.clone(),
        }))
    }

    /// What it means that a run ended before the sides started.
    fn early(&self, ending: Outcome) -> Finding {
        self.obstacle(&ending).map_or(Finding::LeftOut, Finding::Undecided)
    }

    fn obstacle(&self, ending: &Outcome) -> Option<Obstacle> {
        match (self.machine.state.unspecified, ending) {
            (Some(what), _) => Some(Obstacle::Unspecified(what)),
            (None, Outcome::Stopped(stop)) => Some(Obstacle::Stopped(stop.clone())),
            (None, Outcome::BadAccess) => Some(Obstacle::Stopped(Stop::IllTyped)),
            _ => None,
        }
    }
}

fn broken_invariant(run: Run) -> Option<(Run, Contrast)> {
    let Ending::Stopped(Obstacle::Stopped(Stop::Invariant(span))) = run.ending else { return None };
    Some((run, Contrast::Invariant(span)))
}
