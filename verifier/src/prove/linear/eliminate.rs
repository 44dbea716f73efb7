//! Fourier-Motzkin elimination, with each row rounded to the integers.

use camlaw_kernel::{Row, Term, Unknown};

use super::{Model, Reason, Solver};

const MOST_ROWS: usize = 400;

pub enum Elimination<'a> {
    Contradiction(usize),
    Model(Model<'a>),
    /// The unknown would have to lie strictly between this and the next integer.
    Gap(Unknown<Term<'a>>, i128),
    TooLarge,
}

fn coefficient<'a>(row: &Row<'a>, unknown: Unknown<Term<'a>>) -> i128 {
    row.parts.iter().find(|part| part.0 == unknown).map_or(0, |part| part.1)
}

/// The left side of a row, with the unknowns that the model lacks at 0.
pub fn value<'a>(row: &Row<'a>, model: &Model<'a>) -> Option<i128> {
    let of =
        |unknown: Unknown<Term<'a>>| model.iter().find(|it| it.0 == unknown).map_or(0, |it| it.1);
    row.parts
        .iter()
        .try_fold(row.constant, |sum, (unknown, c)| sum.checked_add(c.checked_mul(of(*unknown))?))
}

fn are_opposite<'a>(a: &Row<'a>, b: &Row<'a>) -> bool {
    a.constant.checked_add(b.constant) == Some(0)
        && a.parts.len() == b.parts.len()
        && a.parts.iter().zip(&b.parts).all(|(a, b)| a.0 == b.0 && a.1 == -b.1)
}

impl<'a> Solver<'_, 'a> {
    pub(super) fn eliminate(&mut self, given: &[usize]) -> Elimination<'a> {
        let mut active: Vec<usize> = Vec::new();
        for row in given {
            if self.keep(&mut active, *row) {
                return Elimination::Contradiction(*row);
            }
        }
        let mut stages: Vec<(Unknown<Term>, Vec<usize>)> = Vec::new();
        while let Some((unknown, equation)) = self.choose(&active) {
            let involved: Vec<usize> = active
                .extract_if(.., |row| coefficient(&self.rows[*row].0, unknown) != 0)
                .collect();
            let (lower, upper): (Vec<usize>, Vec<usize>) =
                involved.iter().partition(|row| coefficient(&self.rows[**row].0, unknown) > 0);
            for (&low, &high) in
                lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)))
            {
                if equation.is_some_and(|pair| !pair.contains(&low) && !pair.contains(&high)) {
                    continue;
                }
                let Some(sum) = self.cancel(low, high, unknown) else { continue };
                if self.keep(&mut active, sum) {
                    return Elimination::Contradiction(sum);
                }
                if active.len() > MOST_ROWS {
                    return Elimination::TooLarge;
                }
            }
            stages.push((unknown, involved));
        }
        self.model(&stages).unwrap_or(Elimination::TooLarge)
    }

    /// Adds a row unless a tighter one is there, and tells whether it is a contradiction.
    fn keep(&mut self, active: &mut Vec<usize>, row: usize) -> bool {
        self.work += 1 + active.len() as u64 / 16;
        let new: &Row = &self.rows[row].0;
        match active.iter_mut().find(|old| self.rows[**old].0.parts == new.parts) {
            _ if new.parts.is_empty() => return new.is_contradiction(),
            Some(old) if self.rows[*old].0.constant > new.constant => *old = row,
            Some(_) => {}
            None => active.push(row),
        }
        false
    }

    fn cancel(&mut self, low: usize, high: usize, unknown: Unknown<Term<'a>>) -> Option<usize> {
        let (up, down) =
            (coefficient(&self.rows[low].0, unknown), -coefficient(&self.rows[high].0, unknown));
        let (up, down) = if up == down { (1, 1) } else { (up, down) };
        let sum: Row = self.rows[low].0.plus(down, &self.rows[high].0, up)?.rounded();
        Some(self.push(
            sum,
            Reason::Sum((low, u64::try_from(down).ok()?), (high, u64::try_from(up).ok()?)),
        ))
    }

    /// The unknown to eliminate next, with the two rows of an equation that gives it, if any.
    /// Carries go last, since rounding is what bounds them.
    fn choose(&self, active: &[usize]) -> Option<(Unknown<Term<'a>>, Option<[usize; 2]>)> {
        let row = |n: usize| &self.rows[n].0;
        for (position, &first) in active.iter().enumerate() {
            let Some(unit) = row(first).parts.iter().find(|part| part.1.abs() == 1) else {
                continue;
            };
            if let Some(&second) =
                active[position + 1..].iter().find(|second| are_opposite(row(first), row(**second)))
            {
                return Some((unit.0, Some([first, second])));
            }
        }
        let mut counts: Vec<(Unknown<Term>, [usize; 2], bool)> = Vec::new();
        for (unknown, c) in active.iter().flat_map(|n| &row(*n).parts) {
            let position: usize =
                counts.iter().position(|it| it.0 == *unknown).unwrap_or_else(|| {
                    counts.push((*unknown, [0, 0], false));
                    counts.len() - 1
                });
            counts[position].1[usize::from(*c > 0)] += 1;
            counts[position].2 |= c.abs() != 1;
        }
        let cost = |it: &&(Unknown<Term>, [usize; 2], bool)| {
            (matches!(it.0, Unknown::Carry(_)), it.2, it.1[0] * it.1[1])
        };
        counts.iter().min_by_key(cost).map(|it| (it.0, None))
    }

    /// Gives each unknown, last eliminated first, the value nearest to 0 that its rows allow.
    fn model(&self, stages: &[(Unknown<Term<'a>>, Vec<usize>)]) -> Option<Elimination<'a>> {
        let mut model: Model = Vec::new();
        for (unknown, rows) in stages.iter().rev() {
            let (mut least, mut greatest): (i128, i128) = (i128::MIN, i128::MAX);
            for (row, _) in rows.iter().map(|row| &self.rows[*row]) {
                match (coefficient(row, *unknown), value(row, &model)?) {
                    (c @ 1.., rest) => least = least.max(rest.div_euclid(c).checked_neg()?),
                    (c, rest) => greatest = greatest.min(rest.div_euclid(-c)),
                }
            }
            if least > greatest {
                return Some(Elimination::Gap(*unknown, greatest));
            }
            model.push((*unknown, 0.clamp(least, greatest)));
        }
        Some(Elimination::Model(model))
    }
}
