//! Lists the outcomes of sides that make choices, and says what tells them apart.

use num_traits::{One, Zero};

use super::outcome::Moment;
use super::script::Script;
use super::{Case, Writer};
use crate::figure::Possibility;
use crate::refute::difference::{Chance, Odds, Outcomes, Run, same_outcome};
use crate::refute::record::{ItemId, Record};

const MOST_SHOWN: usize = 24;
const SIDES: [&str; 2] = ["left", "right"];

pub struct Listing {
    pub inputs: Vec<String>,
    pub sides: [Vec<Possibility>; 2],
    pub note: String,
}

/// The least and the greatest chance of an outcome.
type Bounds = [Chance; 2];

impl Possibility {
    fn new(text: String, bounds: Option<Bounds>, is_telling: bool) -> Possibility {
        let thousandths =
            |it: Chance| (*it.numer() as f64 / *it.denom() as f64 * 1000.0).round() as u32;
        let probability: Option<(String, [u32; 2])> =
            bounds.map(|bounds| (range(bounds), bounds.map(thousandths)));
        Possibility { text, probability, is_telling }
    }
}

fn range([least, most]: Bounds) -> String {
    if least == most { least.to_string() } else { format!("{least} to {most}") }
}

/// One outcome on each line, unless they are few and short.
pub fn in_words(outcomes: &[Possibility]) -> String {
    const WIDTH: usize = 88;
    let part = |it: &Possibility| match &it.probability {
        Some((chance, _)) => format!("{} (probability {chance})", it.text),
        None => it.text.clone(),
    };
    let parts: Vec<String> = outcomes.iter().map(part).collect();
    match parts.join("; or ") {
        line if line.is_empty() => "has no outcome".to_owned(),
        line if line.len() <= WIDTH => line,
        _ => parts.join(";\nor "),
    }
}

impl<'c> Case<'c> {
    /// Each event of a side, with the objects that it changed.
    fn story(&self, run: &'c Run) -> Vec<Moment<'c>> {
        let record: &Record = &run.record;
        let first: usize = self.difference.first_event;
        let first_nameless: ItemId = record.events.get(first).map_or(ItemId(0), |it| it.first_new);
        let moment = |at: usize| {
            let changed = record.events[at].changes.iter().map(|(id, _)| *id);
            let objects: Vec<ItemId> = changed.filter(|id| *id < first_nameless).collect();
            Moment { record, at, first_nameless, objects }
        };
        (first..record.events.len()).map(moment).collect()
    }

    fn outcome(&self, run: &'c Run, by_store: bool, writer: &mut Writer) -> String {
        if by_store {
            return self.store_of(run, &writer.names);
        }
        let told =
            self.story(run).into_iter().map(|it| it.describe(self.syntax, &mut writer.names));
        told.collect::<Vec<String>>().join(", then ")
    }

    /// `telling` is a run of `side` whose outcome the other side lacks, or has less often.
    pub(super) fn outcomes(&self, side: usize, telling: &'c Run, by_store: bool) -> Listing {
        let odds: &Odds = &self.difference.odds;
        let is_telling =
            |run: &Run| !matches!(odds, Odds::Convex(_)) && same_outcome(run, telling, by_store);
        let all: [Option<Outcomes>; 2] =
            self.difference.sides.each_ref().map(|runs| Outcomes::of(runs, by_store));
        let shown: [Vec<(&Run, Chance)>; 2] = [0, 1].map(|side| {
            let known = all[side].iter().flat_map(|it| &it.known);
            let known = known.map(|(run, chance)| (&self.difference.sides[side][*run], *chance));
            let mut kept: Vec<(usize, (&Run, Chance))> = known.enumerate().collect();
            kept.sort_by_key(|(_, (run, chance))| (!is_telling(run), -*chance));
            kept.truncate(MOST_SHOWN);
            kept.sort_by_key(|(position, _)| *position);
            kept.into_iter().map(|(_, it)| it).collect()
        });
        let moments: Vec<Moment> = shown.iter().flatten().flat_map(|it| self.story(it.0)).collect();
        let script: Script = self.script(&telling.record, usize::MAX, &moments);
        let mut writer: Writer = self.writer(&script);
        let inputs: Vec<String> = self.inputs(&mut writer);

        let sides: [Vec<Possibility>; 2] = [0, 1].map(|side| {
            let mut listed: Vec<Possibility> = Vec::new();
            for &(run, chance) in &shown[side] {
                let text: String = self.outcome(run, by_store, &mut writer);
                listed.push(Possibility::new(
                    text,
                    self.bounds(side, run, chance, by_store),
                    is_telling(run),
                ));
            }
            listed.extend(self.remainder(all[side].as_ref(), &shown[side]));
            listed
        });
        let (own, other): (&str, &str) = (SIDES[side], SIDES[1 - side]);
        let note: String = match odds {
            Odds::Ignored => {
                format!(
                    "only the {own} side has the outcome: {}",
                    self.outcome(telling, by_store, &mut writer)
                )
            }
            Odds::Exact => {
                let chance = |side: usize| {
                    let found = shown[side].iter().find(|it| is_telling(it.0));
                    let least: Chance = found.map_or(Chance::zero(), |it| it.1);
                    let open: Option<Chance> = all[side].as_ref().and_then(Outcomes::unexplored);
                    range([least, least + open.unwrap_or_default()])
                };
                let outcome: String = self.outcome(telling, by_store, &mut writer);
                format!(
                    "this has probability {} on the left and {} on the right: {outcome}",
                    chance(0),
                    chance(1)
                )
            }
            Odds::Convex(convex) => {
                let parts =
                    convex.outcomes.iter().zip(&convex.outlier).filter(|it| !it.1.is_zero());
                let parts = parts.map(|(&(side, run), chance)| {
                    let text: String =
                        self.outcome(&self.difference.sides[side][run], by_store, &mut writer);
                    Possibility::new(text, Some([*chance; 2]), false)
                });
                format!(
                    "some answers to `Nondet.choose` give the {own} side these odds, and no mix of answers \
                     gives them to the {other}:\n{}",
                    in_words(&parts.collect::<Vec<Possibility>>())
                )
            }
        };
        Listing { inputs, sides, note }
    }

    fn bounds(&self, side: usize, run: &Run, chance: Chance, by_store: bool) -> Option<Bounds> {
        match &self.difference.odds {
            Odds::Ignored => None,
            Odds::Exact => Some([chance; 2]),
            Odds::Convex(convex) => {
                let is_own = |&(side, other): &(usize, usize)| {
                    same_outcome(run, &self.difference.sides[side][other], by_store)
                };
                let outcome: usize = convex.outcomes.iter().position(is_own)?;
                let chances = convex.hulls[side].least.iter().map(|point| point[outcome]);
                Some([chances.clone().min()?, chances.max()?])
            }
        }
    }

    /// Accounts for the outcomes that are not listed, and for the runs that were cut short.
    fn remainder(&self, all: Option<&Outcomes>, shown: &[(&Run, Chance)]) -> Vec<Possibility> {
        let is_exact: bool = matches!(self.difference.odds, Odds::Exact);
        let open: Chance = all.and_then(Outcomes::unexplored).unwrap_or_else(Chance::one);
        let mut rest: Vec<Possibility> = Vec::new();
        let omitted: usize = all.map_or(0, |it| it.known.len()) - shown.len();
        if omitted > 0 {
            let chance = || [shown.iter().fold(Chance::one() - open, |rest, it| rest - it.1); 2];
            rest.push(Possibility::new(
                format!("has one of {omitted} other outcomes"),
                is_exact.then(chance),
                false,
            ));
        }
        if all.is_none_or(|it| it.partial) {
            let text: String = "was not run to its end".to_owned();
            rest.push(Possibility::new(text, is_exact.then_some([open; 2]), false));
        }
        rest
    }
}
