//! Decides whether the runs of two sides show that they differ.

use camlaw_ir::{Relation, Type, TypeVar};
use camlaw_typedstore::model::Stop;
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedSub};
use rustc_hash::FxHashMap;

use super::play::Player;
use super::record::{Event, PureFunction, Record, Term};
use super::trial::Obstacle;

pub type Chance = Ratio<u128>;

/// One side, with one way of answering its choices.
pub struct Run {
    pub record: Record,
    pub ending: Ending,
    /// For `===`, when the side has returned or raised.
    pub snapshot: Option<Snapshot>,
    /// It is one of this many equally likely runs.
    pub odds: u64,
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
    Outcome { side: usize, run: usize, weighted: bool, by_store: bool },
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
    player: &Player,
) -> Result<Option<Contrast>, Obstacle> {
    let exact: bool = relation == Relation::Equal;
    let is_plain = |run: &Run| match run.ending {
        Ending::Complete => true,
        Ending::Failed => false,
        Ending::Stopped(_) => !player.subject.may_fail,
    };
    let found: Option<Contrast> = match (left, right) {
        ([a], [b]) if is_plain(a) && is_plain(b) => single_runs(a, b, exact),
        _ => {
            let fails: bool = left.iter().chain(right).any(|run| run.ending == Ending::Failed);
            let weighted: bool = player.choices.met_random;
            if weighted && (fails || player.choices.met_nondet) {
                return Err(Obstacle::Unspecified(
                    "how random and nondeterministic choices combine",
                ));
            }
            let test = |by_store: bool| {
                let sides: usize = if relation == Relation::Refines { 1 } else { 2 };
                let weighted: bool = weighted && relation != Relation::Refines;
                (0..sides).find_map(|side| {
                    let (own, other): (&[Run], &[Run]) = [(left, right), (right, left)][side];
                    let run: usize = surplus(own, other, weighted, by_store)?;
                    Some(Contrast::Outcome { side, run, weighted, by_store })
                })
            };
            test(false).or_else(|| exact.then(|| test(true))?)
        }
    };
    let stopped: Option<Obstacle> = left.iter().chain(right).find_map(|run| match &run.ending {
        Ending::Stopped(obstacle) => Some(obstacle.clone()),
        _ => None,
    });
    match stopped {
        Some(Obstacle::Stopped(Stop::IllTyped)) => Err(Obstacle::Stopped(Stop::IllTyped)),
        Some(obstacle) if found.is_none() => Err(obstacle),
        _ => Ok(found),
    }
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
            *total = total.checked_add(&Chance::new(1, run.odds.into()))?;
        }
        Some(outcomes)
    }

    /// The chance of the runs whose outcome is not known.
    pub fn unexplored(&self) -> Option<Chance> {
        self.known.iter().try_fold(Chance::from(1), |rest, (_, chance)| rest.checked_sub(chance))
    }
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
