//! One test: builds the inputs that a tape describes, runs the prefix, then runs each side.

use camlaw_ir::{PrefixStep, Program, Relation, Type, TypeVar, VarId};
use camlaw_typedstore::model::{
    Binding, Comparison, Contents, Env, Fragment, Integers, Machine, NoHost, Outcome, State, Stop,
    Store, Val,
};
use rand::Rng;

use super::difference::{Contrast, Difference, Ending, Run, Snapshot, contrast};
use super::forms::Forms;
use super::play::{Player, Purity, raw};
use super::record::{Happening, Move, Record, Term};
use super::startup;
use super::subject::{Subject, TopLevel, at_instance};
use super::tape::{Dice, Place, Reader, Row, Tape};

/// A side that makes choices is run at most this many times, on so many times the budget of one run.
const MOST_BRANCHES: usize = 5_000;
const BRANCHING_BUDGET: u64 = 10;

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
        let mut hidden: Option<(usize, Contrast)> = None;
        for (position, side) in code.sides.iter().enumerate() {
            runs.push(self.branches(side, &env, &start));
            let [.., left, right] = runs.as_slice() else { continue };
            let link: usize = position - 1;
            let relation: Relation = self.player.subject.statement.relations[link];
            match contrast(left, right, relation, self.player) {
                Ok(Some(found)) if found.is_hidden() => hidden = hidden.or(Some((link, found))),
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
        contrast: Contrast,
        mut runs: Vec<Vec<Run>>,
        (state, record): &(State, Record),
    ) -> Finding {
        Finding::Differ(Box::new(Difference {
            link,
            contrast,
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

    fn choose_types(&mut self) {
        let subject: &Subject = self.player.subject;
        let count: usize = subject.instances.len();
        self.player.reader.turn_to(Row::Types);
        let mut choose = |var: &TypeVar| {
            let index: usize = self.player.reader.index(count, |dice| {
                if dice.rng.random_bool(0.5) { 0 } else { dice.rng.random_range(0..count) }
            });
            (*var, subject.instances[index].clone())
        };
        self.player.type_args = subject.statement.type_params.iter().map(&mut choose).collect();
    }

    fn bind(&mut self, names: Vec<(String, Val, Type)>) -> Result<(), Outcome> {
        self.player.note(self.machine, |player, store| {
            let mut seen: Vec<(String, Term)> = Vec::new();
            for (name, value, ty) in names {
                seen.push((name, player.see(store, &value, &player.concrete(&ty))?));
            }
            Ok(Happening::Bound(seen))
        })
    }

    /// Gives top-level state any contents, then calls top-level functions.
    fn meet_surroundings(&mut self, operations: &[Fragment]) -> Result<(), Outcome> {
        // Larger state keeps its contents, but for the writes that the player chooses to make.
        const MOST_PLACES: usize = 16;
        let subject: &Subject = self.player.subject;
        let hides_state: bool = subject.state.iter().any(|value| !value.nameable);
        self.uses_hidden_state = hides_state && self.player.reader.flip(|_| 0.5);
        let mut names: Vec<(String, Val, Type)> = Vec::new();
        for TopLevel { name, id, ty, nameable } in &subject.state {
            if *nameable || self.uses_hidden_state {
                names.push((
                    name.clone(),
                    returned(self.machine.define(*id, &mut NoHost))?,
                    ty.clone(),
                ));
            }
        }
        if !operations.is_empty() {
            let sealed: Vec<Type> = subject.sealed_types(self.player.forms, &self.player.type_args);
            for (operation, fragment) in subject.operations.iter().zip(operations) {
                let value: Val = returned(self.machine.run(fragment, &Env::new(), &mut NoHost))?;
                let instances = sealed.iter().filter_map(|ty| at_instance(&operation.ty, ty));
                names.extend(instances.map(|ty| (operation.name.clone(), value.clone(), ty)));
            }
        }
        if names.is_empty() {
            return Ok(());
        }
        self.bind(names)?;
        for object in self.player.record.objects.clone().into_iter().take(MOST_PLACES) {
            let places: Vec<(usize, Type)> = self.player.places(object);
            for (position, ty) in places.iter().filter(|_| places.len() <= MOST_PLACES) {
                if self.player.reader.flip(|_| 0.75) {
                    self.player.write(&mut self.machine.state.store, object, *position, ty);
                }
            }
        }
        let least: f64 = if operations.is_empty() { 0.0 } else { 0.9 };
        self.player.act(self.machine, true, |dice| dice.persistence.max(least))
    }

    /// Hands the arguments to top-level functions, which may keep them.
    fn use_surroundings(&mut self) -> Result<(), Outcome> {
        if self.player.record.functions.is_empty() {
            return Ok(());
        }
        self.player.act(self.machine, true, |_| 0.3)
    }

    fn arguments(&mut self) -> Result<Env, Finding> {
        let subject: &Subject = self.player.subject;
        let mut lacking: Type = Type::unit();
        let make_all = |player: &mut Player, store: &mut Store| {
            let mut terms: Vec<Term> = Vec::new();
            for (position, param) in subject.statement.params.iter().enumerate() {
                player.reader.turn_to(Row::Param(position));
                lacking = player.concrete(subject.type_of(param.var));
                let purity: Purity = if param.pure { Purity::Pure } else { Purity::Any };
                terms.push(player.make(store, &lacking, purity)?);
            }
            Some(terms)
        };
        let made: Option<Vec<Term>> = self.player.define(&mut self.machine.state.store, make_all);
        let terms: Vec<Term> = made.ok_or(Finding::NoInput(lacking))?;
        let vars = subject.statement.params.iter().map(|param| param.var);
        let env: Env = vars.zip(self.player.build_all(&terms)).collect();
        self.player.record.moves.push(Move::Arguments(terms));
        Ok(env)
    }

    fn run_prefix(&mut self, prefix: &[Fragment], env: &mut Env) -> Result<(), Finding> {
        let subject: &Subject = self.player.subject;
        self.player.record.moves.push(Move::RunPrefix);
        for (step, fragment) in subject.statement.prefix.iter().zip(prefix) {
            let outcome: Outcome =
                self.player.metered(self.machine, |machine, player| match step {
                    PrefixStep::Run(_) => machine.run_stmt(fragment, env, player),
                    PrefixStep::Assume(_) => machine.run(fragment, env, player),
                });
            if !matches!(&outcome, Outcome::Returned(value) if value.as_bool() != Some(false)) {
                return Err(self.early(outcome));
            }
        }
        // Of two variables with one name, the sides and their caller see the later.
        let mut names: Vec<(String, Val, Type)> = Vec::new();
        for (var, value) in env.iter().rev().filter(|(var, _)| self.is_bound_by_prefix(**var)) {
            let name: &String = &subject.program[*var].name;
            if names.iter().all(|(other, ..)| other != name) {
                names.push((name.clone(), value.clone(), subject.type_of(*var).clone()));
            }
        }
        names.reverse();
        self.bind(names).map_err(|ending| self.early(ending))
    }

    /// Whether the user named it there, and it may lead to something that the player can use.
    fn is_bound_by_prefix(&self, var: VarId) -> bool {
        let subject: &Subject = self.player.subject;
        let ty: &Type = subject.type_of(var);
        subject.statement.params.iter().all(|param| param.var != var)
            && !subject.program[var].name.is_empty()
            && super::subject::may_hold_state(ty)
            && !matches!(ty, Type::Token | Type::Var(_))
            && !self.player.forms.is_inline_record(ty)
    }

    /// Runs a side once for each way of answering its choices.
    fn branches(&mut self, side: &Fragment, env: &Env, start: &(State, Record)) -> Vec<Run> {
        let end: u64 = self.player.work + BRANCHING_BUDGET * self.budget;
        let mut runs: Vec<Run> = Vec::new();
        self.player.choices.start_side();
        loop {
            (self.machine.state, self.player.record) = start.clone();
            self.player.reader.rewind(Row::Moves);
            self.player.limit = self.player.work + self.budget;
            let mut snapshot: Option<Snapshot> = None;
            let ending: Ending = match self.run_side(side, env, &start.0.store, &mut snapshot) {
                Ok(()) => Ending::Complete,
                Err(outcome) => self.finish(outcome),
            };
            let record: Record = std::mem::take(&mut self.player.record);
            runs.push(Run { record, ending, snapshot, odds: self.player.choices.odds() });
            if !self.player.choices.advance() {
                return runs;
            }
            if runs.len() >= MOST_BRANCHES || self.player.work > end {
                let ending: Ending = Ending::Stopped(Obstacle::Stopped(Stop::OutOfBudget));
                runs.push(Run { record: start.1.clone(), ending, snapshot: None, odds: 1 });
                return runs;
            }
        }
    }

    fn run_side(
        &mut self,
        side: &Fragment,
        env: &Env,
        before: &Store,
        snapshot: &mut Option<Snapshot>,
    ) -> Result<(), Outcome> {
        self.player.record.moves.push(Move::RunSide);
        let outcome: Outcome =
            self.player.metered(self.machine, |machine, player| machine.run(side, env, player));
        let result: Type = self.player.concrete(self.player.subject.result());
        self.player.note_result(self.machine, outcome.clone(), &result)?;
        if let Outcome::Returned(value) | Outcome::Raised(value) = &outcome
            && self.player.subject.is_exact
        {
            *snapshot = self.snapshot(value, before);
        }
        self.player.act(self.machine, false, |dice| dice.persistence)
    }

    /// Records an outcome after which the player has no further move.
    fn finish(&mut self, outcome: Outcome) -> Ending {
        if let Some(obstacle) = self.obstacle(&outcome) {
            return Ending::Stopped(obstacle);
        }
        let state: &mut State = &mut self.machine.state;
        let what: Happening = match outcome {
            Outcome::Exited(status) => Happening::Exited(status & 0xFF),
            Outcome::Loops { output_period, error_period } => Happening::Loops([
                split_period(&mut state.output, output_period),
                split_period(&mut state.errors, error_period),
            ]),
            _ => return Ending::Failed,
        };
        self.player.limit = u64::MAX;
        match self.player.note(self.machine, |_, _| Ok(what)) {
            Ok(()) => Ending::Complete,
            Err(_) => Ending::Stopped(Obstacle::Stopped(Stop::OutOfBudget)),
        }
    }

    /// The result and the cells that are new or have changed, as `===` compares them.
    fn snapshot(&mut self, result: &Val, before: &Store) -> Option<Snapshot> {
        let program: &Program = self.player.subject.program;
        let work: &mut u64 = &mut self.player.work;
        let result: Term = raw(program, result, work)?;
        let mut contents = |binding: &Binding| -> Option<Term> {
            let held = binding.contents.values().iter().map(|value| raw(program, value, work));
            Some(match &binding.contents {
                Contents::Cell(_) => Term::Ref(held.collect::<Option<_>>()?),
                Contents::Array(_) => Term::Array(held.collect::<Option<_>>()?),
                Contents::Bytes(bytes) => Term::Bytes(bytes.to_vec()),
            })
        };
        let mut cells: Vec<(u32, Term)> = Vec::new();
        for (position, binding) in (0..).zip(&self.machine.state.store.bindings) {
            let old: Option<&Binding> = before.bindings.get(position as usize);
            if old != Some(binding) {
                let now: Term = contents(binding)?;
                // Two functions may be equal though their code is not, so they count as unchanged.
                if old.is_none() || old.and_then(&mut contents)? != now {
                    cells.push((position, now));
                }
            }
        }
        Some(Snapshot { result, cells })
    }
}

fn returned(outcome: Outcome) -> Result<Val, Outcome> {
    match outcome {
        Outcome::Returned(value) => Ok(value),
        ending => Err(ending),
    }
}

/// Splits endless text into its shortest start, left in `text`, and its shortest period.
fn split_period(text: &mut Vec<u8>, length: usize) -> Vec<u8> {
    let mut period: Vec<u8> = text.split_off(text.len().saturating_sub(length));
    let repeats_every = |step: &usize| {
        period.len().is_multiple_of(*step) && period[*step..] == period[..period.len() - step]
    };
    period.truncate((1..period.len()).find(repeats_every).unwrap_or(period.len()));
    let backwards = text.iter().rev().zip(period.iter().rev().cycle());
    let absorbed: usize = backwards.take_while(|(a, b)| a == b).count();
    text.truncate(text.len() - absorbed);
    let turn: usize = absorbed.checked_rem(period.len()).unwrap_or(0);
    period.rotate_right(turn);
    period
}

#[cfg(test)]
mod tests {
    use super::split_period;

    #[test]
    fn endless_text_has_one_form() {
        for (text, length) in [("xababab", 4), ("xabababa", 2), ("xab", 2), ("xaba", 2)] {
            let mut start = text.as_bytes().to_vec();
            assert_eq!(split_period(&mut start, length), b"ab");
            assert_eq!(start, b"x");
        }
        let mut start = b"xa".to_vec();
        assert_eq!((split_period(&mut start, 0), start), (Vec::new(), b"xa".to_vec()));
    }
}
