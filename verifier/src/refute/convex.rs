//! Sides that make both random and nondeterministic choices.
//!
//! Each way to settle the nondeterministic choices, knowing all that came before, gives one distribution
//! over outcomes. A side means the convex hull of those. One hull is not within another exactly if some
//! weights on the outcomes give a corner of the first a greater mean than any corner of the second.

use camlaw_ir::deeper;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, One, Zero};

use super::difference::{Chance, Run};
use super::play::Answer;

/// Larger sets of distributions are thinned to their corners.
const MOST_POINTS: usize = 6;

/// The chance of each outcome, by its number.
pub type Distribution = Vec<Chance>;

/// The distributions of one side.
pub struct Hull {
    /// With no chance for a run that did not end: each is at most a real one.
    pub least: Vec<Distribution>,
    /// With that chance given to every outcome: each is at least a real one.
    pub most: Vec<Distribution>,
}

/// Counts operations. Each function gives `None` once they run out, or if a fraction overflows.
pub struct Geometry {
    pub outcomes: usize,
    pub fuel: u64,
}

impl Geometry {
    /// `runs` are in the order of their answers, each with the number of its outcome if it ended.
    pub fn hull(&mut self, runs: &[(&Run, Option<usize>)]) -> Option<Hull> {
        let least: Vec<Distribution> = self.points(runs, 0, Chance::zero())?;
        let is_whole: bool = runs.iter().all(|(_, outcome)| outcome.is_some());
        let most: Vec<Distribution> =
            if is_whole { least.clone() } else { self.points(runs, 0, Chance::one())? };
        Some(Hull { least, most })
    }

    /// A distribution of `own` that is not in `other`, whatever the unfinished runs do.
    pub fn outlier(&mut self, own: &Hull, other: &Hull) -> Option<Option<Distribution>> {
        for point in &own.least {
            if self.stands_out(point, &other.most)? {
                return Some(Some(point.clone()));
            }
        }
        Some(None)
    }

    /// For runs that agree in their first `depth` answers.
    fn points(
        &mut self,
        runs: &[(&Run, Option<usize>)],
        depth: usize,
        unknown: Chance,
    ) -> Option<Vec<Distribution>> {
        self.spend(self.outcomes)?;
        let Some(&Answer { count, is_random, .. }) =
            runs.first().and_then(|it| it.0.answers.get(depth))
        else {
            let chance = |n: usize| match runs.first().and_then(|it| it.1) {
                Some(outcome) => Chance::from(i128::from(n == outcome)),
                None => unknown,
            };
            return Some(vec![(0..self.outcomes).map(chance).collect()]);
        };
        let given = |run: &Run| run.answers.get(depth).map(|answer| answer.given);
        let mut branches = runs.chunk_by(|a, b| given(a.0) == given(b.0));
        let share: Chance = Chance::new(1, count.into());
        let mut all: Vec<Distribution> = Vec::new();
        for answer in 0..count {
            let branch: &[(&Run, Option<usize>)] =
                branches.next().filter(|it| given(it[0].0) == Some(answer)).unwrap_or_default();
            let mut next: Vec<Distribution> = deeper(|| self.points(branch, depth + 1, unknown))?;
            if is_random {
                let none: [Distribution; 1] = [vec![Chance::zero(); self.outcomes]];
                let so_far: &[Distribution] = if answer == 0 { &none } else { &all };
                self.spend(so_far.len() * next.len() * self.outcomes)?;
                let pairs = so_far.iter().flat_map(|a| next.iter().map(move |b| (a, b)));
                all = pairs.map(|(a, b)| plus_multiple(a, share, b)).collect::<Option<_>>()?;
            } else {
                all.append(&mut next);
            }
            all = self.thinned(all)?;
        }
        Some(all)
    }

    fn thinned(&mut self, mut points: Vec<Distribution>) -> Option<Vec<Distribution>> {
        points.sort();
        points.dedup();
        if points.len() > MOST_POINTS {
            for position in (0..points.len()).rev() {
                let point: Distribution = points.remove(position);
                if self.stands_out(&point, &points)? {
                    points.insert(position, point);
                }
            }
        }
        Some(points)
    }

    /// Whether some weights give `point` a greater mean than each of `others`.
    fn stands_out(&mut self, point: &Distribution, others: &[Distribution]) -> Option<bool> {
        if others.contains(point) {
            return Some(false);
        }
        let weights: Vec<Chance> = self.best_weights(point, others)?;
        // The answer rests on this comparison alone, however the weights were found.
        let mean = |it: &Distribution| {
            let mut terms = it.iter().zip(&weights);
            terms.try_fold(Chance::zero(), |sum, (p, w)| sum.checked_add(&p.checked_mul(w)?))
        };
        let means: Vec<Chance> = others.iter().map(mean).collect::<Option<_>>()?;
        let own: Chance = mean(point)?;
        Some(weights.iter().all(|w| *w >= Chance::zero()) && means.iter().all(|it| *it < own))
    }

    /// By the simplex method, maximises the sum of the weights `w >= 0` such that
    /// `(other - point + 2) . w <= 1` for each other point. These favour `point` most.
    fn best_weights(
        &mut self,
        point: &Distribution,
        others: &[Distribution],
    ) -> Option<Vec<Chance>> {
        let (width, height): (usize, usize) = (self.outcomes, others.len());
        // Each row gives its variable as the last entry, less the others times the columns' variables.
        let row = |other: &Distribution| {
            let entry = |(q, p): (&Chance, &Chance)| q.checked_sub(p)?.checked_add(&2.into());
            other.iter().zip(point).map(entry).chain([Some(Chance::one())]).collect()
        };
        let mut table: Vec<Vec<Chance>> = others.iter().map(row).collect::<Option<_>>()?;
        table.push([vec![-Chance::one(); width], vec![Chance::zero()]].concat());
        let mut columns: Vec<usize> = (0..width).collect();
        let mut rows: Vec<usize> = (width..width + height).collect();
        // Bland's rule, of the least variable, keeps it from cycling.
        while let Some(column) =
            (0..width).filter(|n| table[height][*n] < Chance::zero()).min_by_key(|n| columns[*n])
        {
            self.spend((width + 1) * (height + 1))?;
            let limits = (0..height).filter(|n| table[*n][column] > Chance::zero());
            let limits =
                limits.map(|n| Some((table[n][width].checked_div(&table[n][column])?, rows[n], n)));
            let (.., chosen) =
                limits.collect::<Option<Vec<(Chance, usize, usize)>>>()?.into_iter().min()?;
            pivot(&mut table, chosen, column)?;
            std::mem::swap(&mut rows[chosen], &mut columns[column]);
        }
        let value = |n: usize| rows.iter().position(|it| *it == n).map(|row| table[row][width]);
        Some((0..width).map(|n| value(n).unwrap_or_default()).collect())
    }

    fn spend(&mut self, operations: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(operations as u64)?;
        Some(())
    }
}

/// `a + factor * b`.
fn plus_multiple(a: &[Chance], factor: Chance, b: &[Chance]) -> Option<Vec<Chance>> {
    a.iter().zip(b).map(|(a, b)| a.checked_add(&factor.checked_mul(b)?)).collect()
}

/// Exchanges the variables of a row and a column.
fn pivot(table: &mut [Vec<Chance>], row: usize, column: usize) -> Option<()> {
    let divisor: Chance = std::mem::replace(&mut table[row][column], Chance::one());
    let scaled: Vec<Chance> =
        table[row].iter().map(|it| it.checked_div(&divisor)).collect::<Option<_>>()?;
    for other in table.iter_mut() {
        let factor: Chance = std::mem::take(&mut other[column]);
        *other = plus_multiple(other, Chance::zero().checked_sub(&factor)?, &scaled)?;
    }
    table[row] = scaled;
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Against the orientation of triangles, for each point of a grid on three outcomes.
    #[test]
    fn a_point_stands_out_exactly_if_it_is_outside_the_hull() {
        const STEPS: i128 = 12;
        let point =
            |(x, y): (i128, i128)| [x, y, STEPS - x - y].map(|n| Chance::new(n, STEPS)).to_vec();
        for corners in
            [[(1, 1), (9, 2), (3, 7)], [(6, 0), (6, 6), (0, 6)], [(4, 3), (5, 4), (3, 4)]]
        {
            for (x, y) in (0..=STEPS).flat_map(|x| (0..=STEPS - x).map(move |y| (x, y))) {
                let is_outside = (0..3).any(|n| {
                    let ((ax, ay), (bx, by)) = (corners[n], corners[(n + 1) % 3]);
                    (bx - ax) * (y - ay) < (by - ay) * (x - ax)
                });
                let mut geometry = Geometry { outcomes: 3, fuel: 10_000 };
                assert_eq!(
                    geometry.stands_out(&point((x, y)), &corners.map(point)),
                    Some(is_outside)
                );
            }
        }
    }
}
