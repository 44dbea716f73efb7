//! Chooses the tests: the simplest, random ones, and edits of those that met a new comparison.

use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;
use std::time::Instant;

use camlaw_ir::Type;
use camlaw_typedstore::model::{Integers, Stop};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::coverage::{Coverage, Gap, gaps};
use super::difference::Difference;
use super::subject::Subject;
use super::tape::{Dice, Place, Range, Tape, wrap};
use super::trial::{Bench, Finding, Obstacle, Trial};

/// How much testing to do. It is counted in steps, so that each machine does the same.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub tests: u32,
    /// For all the tests together.
    pub work: u64,
    /// For one run.
    pub steps: u64,
    /// For the top-level definitions.
    pub startup: u64,
    /// About how large data gets.
    pub size: u32,
    /// Whether to solve for the comparisons that runs make.
    pub solve: bool,
    /// For a few more runs, at the end, of inputs that needed more than `steps`.
    pub long_steps: u64,
    /// Whether to stop as soon as a test gets past the prefix.
    pub until_started: bool,
}

/// What the tests of a goal came to, if none refuted it.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Different inputs on which the sides agreed.
    pub agreed: usize,
    /// Tests in which the sides started, whether or not they ended.
    pub started: usize,
    /// Tests in which an assumption was false, or the prefix did not return.
    pub left_out: usize,
    /// A type that no value could be made of.
    pub lacking: Option<Type>,
    /// Why some test told nothing: the first reason other than budget, if there is one.
    pub obstacle: Option<Obstacle>,
}

pub struct Found {
    pub tape: Tape,
    pub difference: Box<Difference>,
    /// The budget of each run.
    pub steps: u64,
}

/// Ends the tests of one call.
pub enum Halt {
    Refuted(Found),
    Spent,
}

/// A test that met a new comparison.
#[derive(Clone)]
pub struct Lead {
    pub tape: Tape,
    pub numbers: Vec<Place>,
    pub gaps: Vec<Gap>,
}

pub struct Search<'s, 'p> {
    subject: &'s Subject<'p>,
    pub bench: Bench<'s, 'p>,
    rng: Pcg32,
    pub tally: Tally,
    /// A difference that only `===` sees. The search goes on for one that a caller can.
    pub hidden: Option<Found>,
    pub deadline: Instant,
    agreed_on: FxHashSet<u64>,
    pub(super) coverage: Coverage,
    leads: Vec<Lead>,
    unsolved: VecDeque<usize>,
    /// What is left of the budget of this call.
    left: (u32, u64),
    /// Tests that ran out of steps, by their largest integer.
    slow: BTreeMap<u64, Tape>,
    until_started: bool,
    /// Tests in a row that were not new.
    repeats: u32,
}

impl<'s, 'p> Search<'s, 'p> {
    pub fn new(subject: &'s Subject<'p>, integers: Integers, deadline: Instant) -> Search<'s, 'p> {
        Search {
            subject,
            bench: Bench::new(subject, integers),
            rng: Pcg32::seed_from_u64(0),
            tally: Tally::default(),
            hidden: None,
            deadline,
            agreed_on: FxHashSet::default(),
            coverage: Coverage::default(),
            leads: Vec::new(),
            unsolved: VecDeque::new(),
            left: (0, 0),
            slow: BTreeMap::new(),
            until_started: false,
            repeats: 0,
        }
    }

    /// Looks for a difference that a caller can see. `suspects` are integers to try first.
    pub fn run(&mut self, budget: Budget, suspects: &[i64]) -> Option<Found> {
        self.bench.set_deadline(self.deadline);
        self.until_started = budget.until_started;
        if let Err(obstacle) = self.bench.prepare(budget.startup) {
            self.tally.obstacle = Some(obstacle);
            return None;
        }
        (self.bench.budget, self.bench.watching) = (budget.steps, budget.solve);
        (self.left, self.repeats) = ((budget.tests, budget.work), 0);
        if let Err(Halt::Refuted(found)) = self.explore(budget, suspects) {
            return Some(found);
        }
        match self.run_longer(budget.long_steps) {
            Err(Halt::Refuted(found)) => Some(found),
            _ => None,
        }
    }

    /// Gives more steps to the smallest slow test, and to the largest that so many could finish.
    fn run_longer(&mut self, steps: u64) -> Result<(), Halt> {
        const LONG_RUNS: u32 = 3;
        let mut slow: BTreeMap<u64, Tape> = std::mem::take(&mut self.slow);
        slow.retain(|largest, _| *largest < steps);
        (self.bench.budget, self.left, self.repeats) = (steps, (LONG_RUNS, u64::MAX), 0);
        let smallest: Option<Tape> = slow.pop_first().map(|(_, tape)| tape);
        for tape in smallest.into_iter().chain(slow.into_values().rev()) {
            self.test(tape, None)?;
        }
        Ok(())
    }

    fn explore(&mut self, budget: Budget, suspects: &[i64]) -> Result<(), Halt> {
        const SUSPECT_ROUNDS: u32 = 60;
        if self.test(Tape::default(), None)?.tape.len() == 0 {
            return Ok(());
        }
        let constants: Vec<i64> = [&self.subject.integers, suspects].concat();
        let mut spent_solving: u32 = 0;
        for round in 0.. {
            let done: u32 = budget.tests - self.left.0;
            let mut dice: Dice = self.dice(&constants, budget.size, done, budget.tests);
            if round < SUSPECT_ROUNDS && !suspects.is_empty() {
                let pick = |_| suspects.choose(&mut dice.rng).copied();
                dice.forced = match round % 3 {
                    0 => suspects.iter().rev().copied().collect(),
                    _ => (0..8).filter_map(pick).collect(),
                };
                self.test(Tape::default(), Some(dice))?;
            } else if 3 * spent_solving < done
                && round > 20
                && let Some(lead) = self.unsolved.pop_front()
            {
                self.solve(&self.leads[lead].clone())?;
                spent_solving += budget.tests - self.left.0 - done;
            } else {
                let edits: bool = self.rng.random_bool(0.3);
                let lead: Option<Lead> =
                    self.leads.choose(&mut self.rng).filter(|_| edits).cloned();
                let tape: Tape =
                    lead.as_ref().map_or_else(Tape::default, |it| mutate(it, &mut dice));
                let tested: Lead = self.test(tape, Some(dice))?;
                if let Some(lead) = lead
                    && let Some(&place) = tested.numbers.choose(&mut self.rng)
                {
                    self.repair(&lead, &tested, place)?;
                }
            }
        }
        Ok(())
    }

    /// Small inputs come first, and most are tame, as large integers make long runs.
    fn dice<'c>(&mut self, constants: &'c [i64], size: u32, done: u32, tests: u32) -> Dice<'c> {
        let largest: u32 = size.min(2 + 4 * size * done / tests.max(1));
        let ranges: [Range; 5] =
            [Range::Small, Range::Small, Range::Constants, Range::Constants, Range::Extreme];
        Dice {
            rng: Pcg32::seed_from_u64(self.rng.random()),
            size: self.rng.random_range(1..=largest),
            range: ranges[self.rng.random_range(0..ranges.len())],
            persistence: [0.5, 0.7, 0.85, 0.95][self.rng.random_range(0..4)],
            constants,
            forced: Vec::new(),
            recent: Vec::new(),
        }
    }

    /// Runs one test and takes stock of it.
    pub(super) fn test(&mut self, tape: Tape, dice: Option<Dice>) -> Result<Lead, Halt> {
        // By then a goal with few inputs has had them all.
        const MOST_REPEATS: u32 = 300;
        let spent: bool = self.left.0 == 0 || self.left.1 == 0 || self.repeats > MOST_REPEATS;
        if spent || self.until_started && self.tally.started > 0 || crate::is_past(self.deadline) {
            return Err(Halt::Spent);
        }
        let Trial { tape, numbers, comparisons, work, finding } = self.bench.run(tape, dice);
        self.left = (self.left.0 - 1, self.left.1.saturating_sub(work));
        match finding {
            Finding::NoInput(ty) => self.tally.lacking = Some(ty),
            Finding::LeftOut => self.tally.left_out += 1,
            Finding::Undecided(obstacle) => {
                if obstacle == Obstacle::Stopped(Stop::OutOfBudget) {
                    let sizes =
                        numbers.iter().filter_map(|at| tape.get(*at)).map(i64::unsigned_abs);
                    self.slow.entry(sizes.max().unwrap_or(0)).or_insert_with(|| tape.clone());
                }
                self.note_obstacle(obstacle);
            }
            Finding::Agree => {
                let is_new: bool = self.agreed_on.insert(FxBuildHasher.hash_one(&tape));
                self.repeats = if is_new { 0 } else { self.repeats + 1 };
                self.tally.agreed = self.agreed_on.len();
                self.tally.started += 1;
            }
            Finding::Differ(difference) => {
                let found: Found =
                    Found { tape: tape.clone(), difference, steps: self.bench.budget };
                if !found.difference.contrast.is_hidden() {
                    return Err(Halt::Refuted(found));
                }
                self.hidden.get_or_insert(found);
            }
        }
        let lead: Lead = Lead { tape, numbers, gaps: gaps(&comparisons) };
        if self.coverage.add(&lead.gaps) {
            self.unsolved.push_back(self.leads.len());
            self.leads.push(lead.clone());
        }
        Ok(lead)
    }

    fn note_obstacle(&mut self, obstacle: Obstacle) {
        self.tally.started += 1;
        let is_mild = |old: &Obstacle| {
            *old == Obstacle::TooManyChoices
                || matches!(
                    old,
                    Obstacle::Stopped(Stop::OutOfBudget | Stop::OutOfMemory | Stop::Overflow)
                )
        };
        if self.tally.obstacle.as_ref().is_none_or(is_mild) {
            self.tally.obstacle = Some(obstacle);
        }
    }
}

/// Changes an integer, or cuts a row short for the dice to finish.
fn mutate(lead: &Lead, dice: &mut Dice) -> Tape {
    dice.recent = lead.numbers.iter().filter_map(|place| lead.tape.get(*place)).collect();
    if dice.rng.random_bool(0.6)
        && let Some(&place) = lead.numbers.choose(&mut dice.rng)
    {
        let base: i64 = lead.tape.get(place).filter(|_| dice.rng.random()).unwrap_or(0);
        return lead.tape.with(place, wrap(base.wrapping_add(dice.integer())));
    }
    let mut tape: Tape = lead.tape.clone();
    let mut rows: Vec<&mut Vec<i64>> = tape.rows.iter_mut().filter(|row| !row.is_empty()).collect();
    if !rows.is_empty() {
        let row: &mut Vec<i64> = rows.swap_remove(dice.rng.random_range(0..rows.len()));
        let cut: usize = if dice.rng.random() { 1 } else { dice.rng.random_range(1..=row.len()) };
        row.truncate(row.len() - cut);
    }
    tape
}
