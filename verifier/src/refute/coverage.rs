//! Which ways the comparisons of a goal's code have gone so far.

use std::hash::{Hash, Hasher};

use camlaw_typedstore::model::Comparison;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

/// For a run with no more comparisons than this, each combination of their results counts as new.
const SHORT_PATH: usize = 8;

/// A comparison within a run: its place in the code, and how often the run had passed there.
pub type Site = (u32, u32);

/// A comparison, with its left operand less its right.
pub type Gap = (Site, i128);

#[derive(Default)]
pub struct Coverage {
    signs: FxHashSet<(Site, i128)>,
    paths: FxHashSet<u64>,
}

impl Coverage {
    /// Whether the run did something new.
    pub fn add(&mut self, run: &[Gap]) -> bool {
        let before: usize = self.signs.len();
        self.signs.extend(run.iter().map(|(site, gap)| (*site, gap.signum())));
        let new_path: bool = run.len() <= SHORT_PATH && self.paths.insert(path(run, None));
        new_path || self.signs.len() > before
    }

    /// Whether the run would do something new if the comparison at `site` went another way.
    pub fn is_open(&self, run: &[Gap], site: Site) -> bool {
        let is_new = |sign: i128| {
            !self.signs.contains(&(site, sign))
                || run.len() <= SHORT_PATH && !self.paths.contains(&path(run, Some((site, sign))))
        };
        [-1, 0, 1].into_iter().any(is_new)
    }
}

fn path(run: &[Gap], changed: Option<Gap>) -> u64 {
    let mut hasher: FxHasher = FxHasher::default();
    for &(site, gap) in run {
        let gap: i128 = changed.filter(|(other, _)| *other == site).map_or(gap, |(_, new)| new);
        (site, gap.signum() as i8).hash(&mut hasher);
    }
    hasher.finish()
}

/// The first few passes at each place, in the order that the run made them.
pub fn gaps(comparisons: &[Comparison]) -> Vec<Gap> {
    const MOST_PASSES: u32 = 4;
    let mut passes: FxHashMap<u32, u32> = FxHashMap::default();
    let mut gaps: Vec<Gap> = Vec::new();
    for Comparison { site, left, right } in comparisons {
        let pass: &mut u32 = passes.entry(*site).or_default();
        if *pass < MOST_PASSES {
            gaps.push(((*site, *pass), i128::from(*left) - i128::from(*right)));
        }
        *pass += 1;
    }
    gaps
}
