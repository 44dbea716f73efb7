//! Finds rare inputs: for a comparison that has not gone every way yet, moves one integer of the
//! input until its operands meet, by the secant method.

use super::search::{Halt, Lead, Search, Site};
use super::tape::{Place, wrap};

const MOST_NUMBERS: usize = 12;
const MOST_SITES: usize = 12;
const MOST_ITERATIONS: usize = 48;
/// The gap of `x / 1000 = 5` moves only on a long stride.
const STRIDES: [i64; 4] = [1, -1, 1 << 12, 1 << 32];

/// An integer of the input, and the gap that it gives.
type Point = (i64, i128);

impl Search<'_, '_> {
    pub(super) fn solve(&mut self, lead: &Lead) -> Result<(), Halt> {
        // The last numbers and comparisons are the likeliest to be new.
        for &place in lead.numbers.iter().rev().take(MOST_NUMBERS) {
            let Some(start) = lead.tape.get(place) else { continue };
            let open = lead.gaps.iter().rev().filter(|(site, _)| self.is_open(*site));
            let mut targets: Vec<(Site, i128)> = open.take(MOST_SITES).copied().collect();
            for stride in STRIDES {
                if targets.is_empty() {
                    break;
                }
                let moved: i64 = wrap(start.wrapping_add(stride));
                let probe: Lead = self.test(lead.tape.with(place, moved), None)?;
                let mut unmoved: Vec<(Site, i128)> = Vec::new();
                for (site, gap) in targets {
                    match gap_at(&probe, site).filter(|new| *new != gap) {
                        Some(new) => self.close(lead, place, site, (start, gap), (moved, new))?,
                        None => unmoved.push((site, gap)),
                    }
                }
                targets = unmoved;
            }
        }
        Ok(())
    }

    fn is_open(&self, site: Site) -> bool {
        [-1, 0, 1].iter().any(|sign| !self.covered.contains(&(site, *sign)))
    }

    fn close(
        &mut self,
        lead: &Lead,
        place: Place,
        site: Site,
        mut old: Point,
        mut new: Point,
    ) -> Result<(), Halt> {
        let first_step: i64 = new.0.wrapping_sub(old.0);
        if let Some(root) = wrapped_root(old, new).filter(|_| self.is_open(site)) {
            self.test(lead.tape.with(place, root), None)?;
        }
        for _ in 0..MOST_ITERATIONS {
            if !self.is_open(site) {
                return Ok(());
            }
            let Some(next) = secant(old, new).filter(|next| *next != new.0) else { break };
            let Some(gap) = gap_at(&self.test(lead.tape.with(place, next), None)?, site) else {
                return Ok(());
            };
            (old, new) = (new, (next, gap));
        }
        for step in [first_step, first_step.wrapping_neg()] {
            self.test(lead.tape.with(place, wrap(new.0.wrapping_add(step))), None)?;
        }
        Ok(())
    }
}

fn gap_at(lead: &Lead, site: Site) -> Option<i128> {
    lead.gaps.iter().find(|(own, _)| *own == site).map(|(_, gap)| *gap)
}

/// Where the line through two points meets zero.
fn secant((x0, gap0): Point, (x1, gap1): Point) -> Option<i64> {
    let run: i128 = i128::from(x1) - i128::from(x0);
    let step: i128 = gap1.checked_mul(run)?.checked_div(gap1 - gap0)?;
    Some(wrap((i128::from(x1) - step) as i64))
}

/// For a line of odd slope that meets zero only by wrapping around, where it does.
fn wrapped_root((x0, gap0): Point, (x1, gap1): Point) -> Option<i64> {
    let slope: i64 = (gap1 - gap0) as i64;
    if x1.wrapping_sub(x0) != 1 || slope % 2 == 0 || gap0 % i128::from(slope) == 0 {
        return None;
    }
    // Each of Newton's steps doubles the number of low bits that are right.
    let refine =
        |inverse: i64, _| inverse.wrapping_mul(2i64.wrapping_sub(slope.wrapping_mul(inverse)));
    let inverse: i64 = (0..5).fold(slope, refine);
    Some(wrap(x0.wrapping_sub((gap0 as i64).wrapping_mul(inverse))))
}
