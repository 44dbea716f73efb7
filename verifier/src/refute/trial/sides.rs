//! Runs a side, and then the caller that uses its result.

use camlaw_ir::{Program, Type};
use camlaw_typedstore::model::{
    Binding, Contents, Env, Fragment, Outcome, State, Stop, Store, Val,
};

use super::{Obstacle, Test};
use crate::refute::difference::{Ending, Run, Snapshot};
use crate::refute::play::raw;
use crate::refute::record::{Happening, Move, Record, Term};
use crate::refute::tape::Row;

/// A side that makes choices is run at most this many times, on so many times the budget of one run.
const MOST_BRANCHES: usize = 5_000;
const BRANCHING_BUDGET: u64 = 10;

impl Test<'_, '_, '_> {
    /// Runs a side once for each way of answering its choices.
    pub(super) fn branches(
        &mut self,
        side: &Fragment,
        env: &Env,
        start: &(State, Record),
    ) -> Vec<Run> {
        let end: u64 = self.player.work + BRANCHING_BUDGET * self.budget;
        let mut runs: Vec<Run> = Vec::new();
        self.player.choices.start_side();
        loop {
            (self.machine.state, self.player.record) = start.clone();
            self.player.reader.rewind(Row::Moves);
            self.player.limit = self.player.work + self.budget;
            let mut snapshot: Option<Snapshot> = None;
            let ending: Ending = match self.run_side(side, env, &start.0.store, &mut snapshot) {
                Ok(()) => Ending::Complete,
                Err(_) if std::mem::take(&mut self.player.choices.gave_up) => {
                    Ending::Stopped(Obstacle::TooManyChoices)
                }
                Err(outcome) => self.finish(outcome),
            };
            let record: Record = std::mem::take(&mut self.player.record);
            runs.push(Run {
                record,
                ending,
                snapshot,
                answers: self.player.choices.answers().to_vec(),
            });
            if !self.player.choices.advance() {
                return runs;
            }
            if runs.len() >= MOST_BRANCHES || self.player.work > end {
                let ending: Ending = Ending::Stopped(match runs.len() >= MOST_BRANCHES {
                    true => Obstacle::TooManyChoices,
                    false => Obstacle::Stopped(Stop::OutOfBudget),
                });
                runs.push(Run {
                    record: start.1.clone(),
                    ending,
                    snapshot: None,
                    answers: Vec::new(),
                });
                return runs;
            }
        }
    }

    fn run_side(
        &mut self,
        side: &Fragment,
        env: &Env,
        before: &Store,
        snapshot: &mut Option<Snapshot>,
    ) -> Result<(), Outcome> {
        self.player.record.moves.push(Move::RunSide);
        let outcome: Outcome =
            self.player.metered(self.machine, |machine, player| machine.run(side, env, player));
        let result: Type = self.player.concrete(self.player.subject.result());
        self.player.note_result(self.machine, outcome.clone(), &result)?;
        if let Outcome::Returned(value) | Outcome::Raised(value) = &outcome
            && self.player.subject.is_exact
        {
            *snapshot = self.snapshot(value, before);
        }
        self.player.act(self.machine, false, |dice| dice.persistence)
    }

    /// Records an outcome after which the player has no further move.
    fn finish(&mut self, outcome: Outcome) -> Ending {
        if let Some(obstacle) = self.obstacle(&outcome) {
            return Ending::Stopped(obstacle);
        }
        let state: &mut State = &mut self.machine.state;
        let what: Happening = match outcome {
            Outcome::Exited(status) => Happening::Exited(status & 0xFF),
            Outcome::Loops { output_period, error_period } => Happening::Loops([
                split_period(&mut state.output, output_period),
                split_period(&mut state.errors, error_period),
            ]),
            _ => return Ending::Failed,
        };
        self.player.limit = u64::MAX;
        match self.player.note(self.machine, |_, _| Ok(what)) {
            Ok(()) => Ending::Complete,
            Err(_) => Ending::Stopped(Obstacle::Stopped(Stop::OutOfBudget)),
        }
    }

    /// The result and the cells that are new or have changed, as `===` compares them.
    fn snapshot(&mut self, result: &Val, before: &Store) -> Option<Snapshot> {
        let program: &Program = self.player.subject.program;
        let work: &mut u64 = &mut self.player.work;
        let result: Term = raw(program, result, work)?;
        let mut contents = |binding: &Binding| -> Option<Term> {
            let held = binding.contents.values().iter().map(|value| raw(program, value, work));
            Some(match &binding.contents {
                Contents::Cell(_) => Term::Ref(held.collect::<Option<_>>()?),
                Contents::Array(_) => Term::Array(held.collect::<Option<_>>()?),
                Contents::Bytes(bytes) => Term::Bytes(bytes.to_vec()),
            })
        };
        let mut cells: Vec<(u32, Term)> = Vec::new();
        for (position, binding) in (0..).zip(&self.machine.state.store.bindings) {
            let old: Option<&Binding> = before.bindings.get(position as usize);
            if old != Some(binding) {
                let now: Term = contents(binding)?;
                // Two functions may be equal though their code is not, so they count as unchanged.
                if old.is_none() || old.and_then(&mut contents)? != now {
                    cells.push((position, now));
                }
            }
        }
        Some(Snapshot { result, cells })
    }
}

/// Splits endless text into its shortest start, left in `text`, and its shortest period.
fn split_period(text: &mut Vec<u8>, length: usize) -> Vec<u8> {
    let mut period: Vec<u8> = text.split_off(text.len().saturating_sub(length));
    let repeats_every = |step: &usize| {
        period.len().is_multiple_of(*step) && period[*step..] == period[..period.len() - step]
    };
    period.truncate((1..period.len()).find(repeats_every).unwrap_or(period.len()));
    let backwards = text.iter().rev().zip(period.iter().rev().cycle());
    let absorbed: usize = backwards.take_while(|(a, b)| a == b).count();
    text.truncate(text.len() - absorbed);
    let turn: usize = absorbed.checked_rem(period.len()).unwrap_or(0);
    period.rotate_right(turn);
    period
}

#[cfg(test)]
mod tests {
    use super::split_period;

    #[test]
    fn endless_text_has_one_form() {
        for (text, length) in [("xababab", 4), ("xabababa", 2), ("xab", 2), ("xaba", 2)] {
            let mut start = text.as_bytes().to_vec();
            assert_eq!(split_period(&mut start, length), b"ab");
            assert_eq!(start, b"x");
        }
        let mut start = b"xa".to_vec();
        assert_eq!((split_period(&mut start, 0), start), (Vec::new(), b"xa".to_vec()));
    }
}
