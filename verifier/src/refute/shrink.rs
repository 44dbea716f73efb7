//! Makes a counterexample small, by cutting its tape and bringing each entry towards 0.

use std::time::Instant;

use super::search::Found;
use super::tape::{Place, Tape};
use super::trial::{Bench, Finding, Trial};

const MOST_TESTS: u32 = 4_000;
const MOST_WORK: u64 = 10_000_000;

struct Shrinker<'b, 's, 'p> {
    bench: &'b mut Bench<'s, 'p>,
    best: Found,
    tests: u32,
    work: u64,
    deadline: Instant,
}

pub fn shrink(bench: &mut Bench, found: Found, deadline: Instant) -> Found {
    bench.set_deadline(deadline);
    (bench.budget, bench.watching) = (found.steps, false);
    let mut shrinker: Shrinker = Shrinker { bench, best: found, tests: 0, work: 0, deadline };
    loop {
        let before: Tape = shrinker.best.tape.clone();
        for row in 0..before.rows.len() {
            shrinker.cut(row);
        }
        for row in 0..before.rows.len() {
            shrinker.lower(row);
        }
        if shrinker.best.tape == before {
            return shrinker.best;
        }
    }
}

/// Shorter tapes are simpler, then those with smaller entries; 1 is simpler than -1.
fn complexity(tape: &Tape) -> (usize, Vec<(u64, bool)>) {
    (tape.len(), tape.rows.iter().flatten().map(|n| (n.unsigned_abs(), *n < 0)).collect())
}

impl Shrinker<'_, '_, '_> {
    fn is_spent(&self) -> bool {
        self.tests >= MOST_TESTS || self.work >= MOST_WORK || crate::is_past(self.deadline)
    }

    fn row_length(&self, row: usize) -> usize {
        self.best.tape.rows.get(row).map_or(0, Vec::len)
    }

    /// Keeps the tape if it is simpler and the sides still differ as visibly.
    fn attempt(&mut self, tape: Tape) -> bool {
        if self.is_spent() || tape == self.best.tape {
            return false;
        }
        let Trial { tape, work, finding, .. } = self.bench.run(tape, None);
        (self.tests, self.work) = (self.tests + 1, self.work + work);
        let Finding::Differ(difference) = finding else { return false };
        let better: bool = (difference.contrast.is_hidden(), complexity(&tape))
            < (self.best.difference.contrast.is_hidden(), complexity(&self.best.tape));
        if better {
            (self.best.tape, self.best.difference) = (tape, difference);
        }
        better
    }

    fn cut(&mut self, row: usize) {
        let whole: usize = self.row_length(row);
        let halves = std::iter::successors(Some(whole), |size| Some(size / 2));
        for size in halves.take_while(|size| *size > 8).chain((1..=whole.min(8)).rev()) {
            // From the end, where the moves after the difference are.
            let mut end: usize = self.row_length(row);
            while end >= size && !self.is_spent() {
                let mut tape: Tape = self.best.tape.clone();
                tape.rows[row].drain(end - size..end);
                let stride: usize = if self.attempt(tape) || size > 8 { size } else { 1 };
                end = (end - stride).min(self.row_length(row));
            }
        }
    }

    fn lower(&mut self, row: usize) {
        for column in 0..self.row_length(row) {
            let Some(value) = self.best.tape.get((row, column)).filter(|value| *value != 0) else {
                continue;
            };
            // An assumption may tie equal integers together.
            let twins: Vec<Place> = self.places_of(value);
            if value != 1 && twins.len() > 1 {
                self.lower_together(&twins, value);
            }
            if let Some(value) = self.best.tape.get((row, column)) {
                self.lower_together(&[(row, column)], value);
            }
        }
    }

    fn places_of(&self, value: i64) -> Vec<Place> {
        let rows = self.best.tape.rows.iter().enumerate();
        let places = rows.flat_map(|(row, entries)| (0..entries.len()).map(move |at| (row, at)));
        places.filter(|place| self.best.tape.get(*place) == Some(value)).collect()
    }

    fn set(&mut self, places: &[Place], value: i64) -> bool {
        let mut tape: Tape = self.best.tape.clone();
        for (row, column) in places {
            tape.rows[*row].get_mut(*column).into_iter().for_each(|entry| *entry = value);
        }
        self.attempt(tape)
    }

    fn lower_together(&mut self, places: &[Place], value: i64) {
        let rank = |n: i64| (n.unsigned_abs(), n < 0);
        let mut simpler = [0, 1, -1, 2, -2, 3].into_iter().filter(|n| rank(*n) < rank(value));
        if simpler.any(|n| self.set(places, n)) {
            return;
        }
        let mut differs: i64 = if value < 0 && self.set(places, -value) { -value } else { value };
        let mut agrees: i64 = 0;
        while differs.abs_diff(agrees) > 1 && !self.is_spent() {
            let middle: i64 = agrees.midpoint(differs);
            *(if self.set(places, middle) { &mut differs } else { &mut agrees }) = middle;
        }
    }
}
