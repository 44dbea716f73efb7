//! Answers to `Random` and `Nondet`: before the sides start, from the tape; then each in turn.

use camlaw_typedstore::model::Choice;
use rand::Rng;

use crate::refute::tape::Reader;

/// A run is left unfinished once it is less likely than one in this many.
const MOST_ODDS: u64 = 1 << 16;

/// How one choice was answered, out of how many ways.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    pub given: u64,
    pub count: u64,
    pub is_random: bool,
}

#[derive(Debug, Default)]
pub struct Choices {
    /// Whether every way of answering is being tried.
    exhaustive: bool,
    /// The answers of the current run.
    path: Vec<Answer>,
    next: usize,
    /// The answers given before the sides started.
    pub early: Vec<i64>,
    pub met_random: bool,
    pub met_nondet: bool,
    /// The current run has become too unlikely to go on with.
    pub gave_up: bool,
}

impl Choices {
    pub fn start_side(&mut self) {
        (self.exhaustive, self.next) = (true, 0);
        self.path.clear();
    }

    /// Turns to the next way of answering. False if there is none.
    pub fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some(answer) = self.path.pop() {
            if answer.given + 1 < answer.count {
                self.path.push(Answer { given: answer.given + 1, ..answer });
                return true;
            }
        }
        false
    }

    pub fn answers(&self) -> &[Answer] {
        &self.path[..self.next]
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
            self.gave_up = odds(self.answers()).saturating_mul(count) > MOST_ODDS;
            (!self.gave_up).then_some(())?;
            self.path.push(Answer { given: 0, count, is_random: choice != Choice::Nondet });
        }
        self.next += 1;
        Some(self.path[self.next - 1].given as i64)
    }
}

/// A run with these answers is one of this many that are equally likely.
pub fn odds(answers: &[Answer]) -> u64 {
    answers.iter().map(|answer| answer.count).product()
}
