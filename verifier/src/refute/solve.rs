//! Finds rare inputs: for a comparison that has not gone every way yet, moves one integer of the
//! input until its operands meet, by the secant method.

use super::coverage::{Gap, Site};
use super::search::{Halt, Lead, Search};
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
            let open =
                lead.gaps.iter().rev().filter(|(site, _)| self.coverage.is_open(&lead.gaps, *site));
            let mut targets: Vec<Gap> = open.take(MOST_SITES).copied().collect();
            for stride in STRIDES {
                if targets.is_empty() {
                    break;
                }
                let moved: i64 = wrap(start.wrapping_add(stride));
                let probe: Lead = self.test(lead.tape.with(place, moved), None)?;
                let mut unmoved: Vec<Gap> = Vec::new();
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

    /// If an edit to `lead` broke an equation, tries to mend it by moving the integer at `place`.
    pub(super) fn repair(&mut self, lead: &Lead, edited: &Lead, place: Place) -> Result<(), Halt> {
        let was_met = |(site, gap): &&Gap| *gap != 0 && gap_at(lead, *site) == Some(0);
        let Some(&(site, gap)) = edited.gaps.iter().find(was_met) else { return Ok(()) };
        let Some(start) = edited.tape.get(place).filter(|n| lead.tape.get(place) == Some(*n))
        else {
            return Ok(());
        };
        let moved: i64 = wrap(start.wrapping_add(1));
        let probe: Lead = self.test(edited.tape.with(place, moved), None)?;
        if let Some(root) = gap_at(&probe, site).and_then(|new| secant((start, gap), (moved, new)))
        {
            self.test(edited.tape.with(place, root), None)?;
        }
        Ok(())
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
        if let Some(root) =
            wrapped_root(old, new).filter(|_| self.coverage.is_open(&lead.gaps, site))
        {
            self.test(lead.tape.with(place, root), None)?;
        }
        for _ in 0..MOST_ITERATIONS {
            if !self.coverage.is_open(&lead.gaps, site) {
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
