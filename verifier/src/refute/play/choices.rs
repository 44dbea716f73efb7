//! Answers to `Random` and `Nondet`: before the sides start, from the tape; then each in turn.

use camlaw_typedstore::model::Choice;
use rand::Rng;

use crate::refute::tape::Reader;

/// A run is left unfinished once it is less likely than one in this many.
const MOST_ODDS: u64 = 1 << 16;

#[derive(Debug, Default)]
pub struct Choices {
    /// Whether every way of answering is being tried.
    exhaustive: bool,
    /// The answers of the current run, each with the number of possible answers.
    path: Vec<(u64, u64)>,
    next: usize,
    /// The answers given before the sides started.
    pub early: Vec<i64>,
    pub met_random: bool,
    pub met_nondet: bool,
}

impl Choices {
    pub fn start_side(&mut self) {
        (self.exhaustive, self.next) = (true, 0);
        self.path.clear();
    }

    /// Turns to the next way of answering. False if there is none.
    pub fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((answer, count)) = self.path.pop() {
            if answer + 1 < count {
                self.path.push((answer + 1, count));
                return true;
            }
        }
        false
    }

    /// The current run is one of this many that are equally likely.
    pub fn odds(&self) -> u64 {
        self.path[..self.next].iter().map(|(_, count)| count).product()
    }

    pub fn answer(&mut self, choice: Choice, reader: &mut Reader) -> Option<i64> {
        let count: u64 = match choice {
            Choice::Coin | Choice::Nondet => 2,
            Choice::Random(bound) => u64::try_from(bound).ok().filter(|bound| *bound > 0)?,
        };
        if !self.exhaustive {
            let count: usize = count as usize;
            let answer: i64 = reader.index(count, |dice| dice.rng.random_range(0..count)) as i64;
            self.early.push(answer);
            return Some(answer);
        }
        self.met_nondet |= choice == Choice::Nondet;
        self.met_random |= choice != Choice::Nondet;
        if count == 1 {
            return Some(0);
        }
        if self.next == self.path.len() {
            self.odds().checked_mul(count).filter(|odds| *odds <= MOST_ODDS)?;
            self.path.push((0, count));
        }
        self.next += 1;
        Some(self.path[self.next - 1].0 as i64)
    }
}
