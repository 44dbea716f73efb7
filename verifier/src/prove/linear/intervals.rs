//! Passes bounds from one unknown to the next. Where they show that a sum cannot wrap, the guess
//! that it does not needs no case split.

use camlaw_kernel::{Row, Term, Unknown};
use rustc_hash::FxHashMap;

use super::{Reason, Solver};

const ROUNDS: usize = 6;

/// The tightest row on each unknown alone, by the sign of its coefficient there.
type Bounds<'a> = FxHashMap<(Unknown<Term<'a>>, i128), usize>;

impl<'a> Solver<'_, 'a> {
    /// Turns each guess that follows from bounds into a derived row, or gives a contradiction
    /// if two bounds cross. Does so once.
    pub(super) fn confirm_guesses(&mut self) -> Option<usize> {
        (!std::mem::replace(&mut self.has_confirmed, true)).then_some(())?;
        let of_kind = |test: fn(&Reason) -> bool| {
            (0..self.rows.len()).filter(|row| test(&self.rows[*row].1)).collect::<Vec<usize>>()
        };
        let given: Vec<usize> = of_kind(|it| matches!(it, Reason::Given(_)));
        let guesses: Vec<usize> = of_kind(|it| matches!(it, Reason::Guess(..)));
        let mut bounds: Bounds = Bounds::default();
        for _ in 0..ROUNDS {
            let before: Bounds = bounds.clone();
            for &row in &given {
                self.work += 1;
                for position in 0..self.rows[row].0.parts.len() {
                    let Some((unknown, sign)) = self.tighten(&mut bounds, row, position) else {
                        continue;
                    };
                    if let (Some(&own), Some(&opposite)) =
                        (bounds.get(&(unknown, sign)), bounds.get(&(unknown, -sign)))
                        && let Some(sum) = self.rows[own]
                            .0
                            .plus(1, &self.rows[opposite].0, 1)
                            .filter(Row::is_contradiction)
                    {
                        return Some(self.push(sum, Reason::Sum((own, 1), (opposite, 1))));
                    }
                }
            }
            if bounds == before {
                break;
            }
        }
        for guess in guesses {
            let derived: Option<&usize> =
                self.rows[guess].0.parts.first().and_then(|it| bounds.get(it));
            if let Some(&derived) = derived.filter(|it| self.rows[**it].0 == self.rows[guess].0) {
                self.rows[guess].1 = self.rows[derived].1.clone();
            }
        }
        None
    }

    /// Bounds one unknown of a row by the bounds of the others, if that is an improvement.
    fn tighten(
        &mut self,
        bounds: &mut Bounds<'a>,
        row: usize,
        position: usize,
    ) -> Option<(Unknown<Term<'a>>, i128)> {
        let Row { mut constant, parts } = self.rows[row].0.clone();
        let (unknown, own): (Unknown<Term>, i128) = parts[position];
        let mut opposites: Vec<usize> = Vec::new();
        for &(other, c) in parts.iter().filter(|part| part.0 != unknown) {
            let opposite: usize = *bounds.get(&(other, -c.signum()))?;
            constant =
                constant.checked_add(self.rows[opposite].0.constant.checked_mul(c.abs())?)?;
            opposites.push(opposite);
        }
        let key: (Unknown<Term>, i128) = (unknown, own.signum());
        let gains = |old: &usize| constant.div_euclid(own.abs()) < self.rows[*old].0.constant;
        bounds.get(&key).is_none_or(gains).then_some(())?;
        let mut sum: usize = row;
        for opposite in opposites {
            // Rounding may have divided the coefficients since.
            let other: Unknown<Term> = self.rows[opposite].0.parts[0].0;
            let factor: i128 = self.rows[sum].0.parts.iter().find(|it| it.0 == other)?.1.abs();
            let next: Row = self.rows[sum].0.plus(1, &self.rows[opposite].0, factor)?.rounded();
            sum = self.push(next, Reason::Sum((sum, 1), (opposite, u64::try_from(factor).ok()?)));
        }
        (self.rows[sum].0.parts == [key]).then(|| {
            bounds.insert(key, sum);
            key
        })
    }
}
