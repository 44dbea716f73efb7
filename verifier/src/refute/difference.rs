//! Decides whether the runs of two sides show that they differ.

use camlaw_ir::{Relation, Span, Type, TypeVar};
use camlaw_typedstore::model::Stop;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedSub};
use rustc_hash::FxHashMap;

use super::convex::{Distribution, Geometry, Hull};
use super::play::{Answer, Player, odds};
use super::record::{Event, PureFunction, Record, Term};
use super::trial::Obstacle;

pub type Chance = Ratio<i128>;

/// The most operations on fractions for one comparison of convex sets.
const GEOMETRY_BUDGET: u64 = 400_000;

/// One side, with one way of answering its choices.
pub struct Run {
    pub record: Record,
    pub ending: Ending,
    /// For `===`, when the side has returned or raised.
    pub snapshot: Option<Snapshot>,
    pub answers: Vec<Answer>,
}

#[derive(PartialEq)]
pub enum Ending {
    Complete,
    /// `Nondet.fail`: it has no outcome.
    Failed,
    Stopped(Obstacle),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Snapshot {
    pub result: Term,
    /// The cells that the side made or changed, by position.
    pub cells: Vec<(u32, Term)>,
}

pub struct Difference {
    /// Which relation of a chain fails.
    pub link: usize,
    pub contrast: Contrast,
    pub odds: Odds,
    pub sides: [Vec<Run>; 2],
    /// Where the sides start, in the events and in the store.
    pub first_event: usize,
    pub first_cell: usize,
    pub pure: Vec<PureFunction>,
    pub type_args: Vec<(TypeVar, Type)>,
    pub early_choices: Vec<i64>,
    /// The player used top-level state that the goal cannot name.
    pub uses_hidden_state: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Contrast {
    /// Each side has one run, and they part at this event.
    Event(usize),
    /// Each side has one run, and only their snapshots differ.
    Store,
    /// The outcome of this run of this side is not one of the other's, or is more likely.
    Outcome { side: usize, run: usize, by_store: bool },
    /// The first side has one run, which stopped at the invariant of this loop.
    Invariant(Span),
}

/// How the chances of outcomes count in a difference.
pub enum Odds {
    Ignored,
    /// Each side has one distribution.
    Exact,
    Convex(Convex),
}

pub struct Convex {
    /// For each outcome by number, a side and a run of it that has it.
    pub outcomes: Vec<(usize, usize)>,
    pub hulls: [Hull; 2],
    /// It is in one hull, and not in the other.
    pub outlier: Distribution,
}

impl Contrast {
    /// Whether only `===` sees it.
    pub fn is_hidden(self) -> bool {
        matches!(self, Contrast::Store | Contrast::Outcome { by_store: true, .. })
    }
}

/// `Ok(None)` if the sides agree, and an error if the runs do not tell.
pub fn contrast(
    left: &[Run],
    right: &[Run],
    relation: Relation,
    player: &mut Player,
) -> Result<Option<(Contrast, Odds)>, Obstacle> {
    let exact: bool = relation == Relation::Equal;
    let may_fail: bool = player.subject.may_fail;
    let is_plain = |run: &Run| match run.ending {
        Ending::Complete => true,
        Ending::Failed => false,
        Ending::Stopped(_) => !may_fail,
    };
    let found: Option<(Contrast, Odds)> = match (left, right) {
        ([a], [b]) if is_plain(a) && is_plain(b) => {
            single_runs(a, b, exact).map(|found| (found, Odds::Ignored))
        }
        _ if player.choices.met_random && !left.iter().chain(right).all(is_plain) => {
            let cut_short: Option<Obstacle> = left.iter().chain(right).find_map(obstacle);
            return Err(cut_short.unwrap_or(Obstacle::Unspecified(
                "what a `Nondet.fail` does to the odds of a random choice",
            )));
        }
        _ => match many_runs([left, right], relation, false, player)? {
            None if exact => many_runs([left, right], relation, true, player)?,
            found => found,
        },
    };
    match left.iter().chain(right).find_map(obstacle) {
        Some(Obstacle::Stopped(Stop::IllTyped)) => Err(Obstacle::Stopped(Stop::IllTyped)),
        Some(obstacle) if found.is_none() => Err(obstacle),
        _ => Ok(found),
    }
}

fn obstacle(run: &Run) -> Option<Obstacle> {
    match &run.ending {
        Ending::Stopped(obstacle) => Some(obstacle.clone()),
        _ => None,
    }
}

fn many_runs(
    sides: [&[Run]; 2],
    relation: Relation,
    by_store: bool,
    player: &mut Player,
) -> Result<Option<(Contrast, Odds)>, Obstacle> {
    let (random, nondet): (bool, bool) = (player.choices.met_random, player.choices.met_nondet);
    let suspects: usize = if relation == Relation::Refines { 1 } else { 2 };
    let weighted: bool = random && !nondet && relation != Relation::Refines;
    let lacking: Option<(Contrast, Odds)> = (0..suspects).find_map(|side| {
        let run: usize = surplus(sides[side], sides[1 - side], weighted, by_store)?;
        Some((
            Contrast::Outcome { side, run, by_store },
            if weighted { Odds::Exact } else { Odds::Ignored },
        ))
    });
    if lacking.is_some() || !(random && nondet) {
        return Ok(lacking);
    }
    let mut geometry: Geometry = Geometry { outcomes: 0, fuel: GEOMETRY_BUDGET };
    let found: Option<Option<(Contrast, Odds)>> =
        by_hulls(sides, suspects, by_store, &mut geometry);
    player.own_work += GEOMETRY_BUDGET - geometry.fuel;
    found.ok_or(Obstacle::Stopped(Stop::OutOfBudget))
}

/// Looks for a distribution that one of the first `suspects` sides has, and the other lacks.
fn by_hulls(
    sides: [&[Run]; 2],
    suspects: usize,
    by_store: bool,
    geometry: &mut Geometry,
) -> Option<Option<(Contrast, Odds)>> {
    let mut numbers: FxHashMap<Key, usize> = FxHashMap::default();
    let mut outcomes: Vec<(usize, usize)> = Vec::new();
    let [left, right]: [Vec<(&Run, Option<usize>)>; 2] = [0, 1].map(|side| {
        let numbered = sides[side].iter().enumerate().map(|(position, run)| {
            let number = |key| {
                *numbers.entry(key).or_insert_with(|| {
                    outcomes.push((side, position));
                    outcomes.len() - 1
                })
            };
            (run, key(run, by_store).map(number))
        });
        numbered.collect()
    });
    geometry.outcomes = outcomes.len();
    let hulls: [Hull; 2] = [geometry.hull(&left)?, geometry.hull(&right)?];
    for side in 0..suspects {
        if let Some(outlier) = geometry.outlier(&hulls[side], &hulls[1 - side])? {
            let run: usize = sides[side].iter().position(|run| key(run, by_store).is_some())?;
            let convex: Convex = Convex { outcomes, hulls, outlier };
            return Some(Some((Contrast::Outcome { side, run, by_store }, Odds::Convex(convex))));
        }
    }
    Some(None)
}

/// Both sides reached the event at which they part, so what came after it does not matter.
fn single_runs(left: &Run, right: &Run, exact: bool) -> Option<Contrast> {
    let parting: Option<usize> =
        left.record.events.iter().zip(&right.record.events).position(|(a, b)| a != b);
    let stores_differ: bool =
        matches!((&left.snapshot, &right.snapshot), (Some(a), Some(b)) if a != b);
    parting.map(Contrast::Event).or((exact && stores_differ).then_some(Contrast::Store))
}

/// What a run is compared by.
type Key<'r> = (&'r [Event], Option<&'r Snapshot>);

/// The outcomes of a side, in order of first appearance, each with its first run and its chance.
pub struct Outcomes<'r> {
    pub known: Vec<(usize, Chance)>,
    positions: FxHashMap<Key<'r>, usize>,
    /// Some runs did not end, or their stores were too large to compare.
    pub partial: bool,
}

impl<'r> Outcomes<'r> {
    /// `None` if the chances are too fine to add up.
    pub fn of(runs: &'r [Run], by_store: bool) -> Option<Outcomes<'r>> {
        let mut outcomes: Outcomes =
            Outcomes { known: Vec::new(), positions: FxHashMap::default(), partial: false };
        for (index, run) in runs.iter().enumerate().filter(|(_, run)| run.ending != Ending::Failed)
        {
            let Some(key) = key(run, by_store) else {
                outcomes.partial = true;
                continue;
            };
            let position: usize = *outcomes.positions.entry(key).or_insert(outcomes.known.len());
            if position == outcomes.known.len() {
                outcomes.known.push((index, Chance::from(0)));
            }
            let total: &mut Chance = &mut outcomes.known[position].1;
            *total = total.checked_add(&Chance::new(1, odds(&run.answers).into()))?;
        }
        Some(outcomes)
    }

    /// The chance of the runs whose outcome is not known.
    pub fn unexplored(&self) -> Option<Chance> {
        self.known.iter().try_fold(Chance::from(1), |rest, (_, chance)| rest.checked_sub(chance))
    }
}

pub fn same_outcome(one: &Run, other: &Run, by_store: bool) -> bool {
    key(one, by_store) == key(other, by_store)
}

fn key(run: &Run, by_store: bool) -> Option<Key<'_>> {
    let snapshot: Option<&Snapshot> = if by_store { Some(run.snapshot.as_ref()?) } else { None };
    (run.ending == Ending::Complete).then_some((&run.record.events, snapshot))
}

/// A run of `own` whose outcome `other` lacks, or has less often, whatever its unfinished runs do.
fn surplus(own: &[Run], other: &[Run], weighted: bool, by_store: bool) -> Option<usize> {
    let (mine, theirs): (Outcomes, Outcomes) =
        (Outcomes::of(own, by_store)?, Outcomes::of(other, by_store)?);
    let unexplored: Chance = theirs.unexplored()?;
    let exceeds = |(run, chance): &(usize, Chance)| {
        let position: Option<&usize> = theirs.positions.get(&key(&own[*run], by_store)?);
        let matched: Chance = position.map_or(Chance::from(0), |at| theirs.known[*at].1);
        let surely: bool = match weighted {
            true => *chance > matched.checked_add(&unexplored)?,
            false => position.is_none() && !theirs.partial,
        };
        surely.then_some(*run)
    };
    mine.known.iter().find_map(exceeds)
}
