//! Linear arithmetic with wrap-around: finds the cuts that show facts contradictory, or a model.
//!
//! Each sum is first assumed not to wrap. Only the assumptions that a contradiction needs are
//! then split on, so most sums never cost a case.

mod cores;
mod eliminate;
mod intervals;

use camlaw_kernel::{Cut, Head, Row, Sort, Term, Terms, Unknown, bounds};
use rustc_hash::FxHashSet;

use super::syntax::{is_arithmetic, is_bookkeeping};
pub use cores::Cores;
use eliminate::Elimination;

const MOST_ROUNDINGS: u32 = 6;

pub type Model<'a> = Vec<(Unknown<Term<'a>>, i128)>;

pub enum Answer<'a> {
    Contradiction(Vec<Cut<Term<'a>>>),
    Model(Model<'a>),
    Unknown,
}

/// Why a row holds.
#[derive(Clone)]
enum Reason<'a> {
    Given(Cut<Term<'a>>),
    Sum((usize, u64), (usize, u64)),
    /// One case of a split.
    Case,
    /// That a carry is at least, or at most, this. To be split on if it is needed.
    Guess(Unknown<Term<'a>>, bool, i64),
}

enum Refutation<'a> {
    Row(usize),
    Split(Cut<Term<'a>>, [usize; 2], Box<[Refutation<'a>; 2]>),
}

struct Solver<'t, 'a> {
    terms: &'t Terms<'a>,
    rows: Vec<(Row<'a>, Reason<'a>)>,
    /// Pairs that differ, with the row of their difference.
    unequal: Vec<(Term<'a>, Term<'a>, Row<'a>)>,
    budget: u64,
    work: u64,
    has_confirmed: bool,
}

/// Also gives the work done.
pub fn solve<'a>(terms: &Terms<'a>, facts: &[(Term<'a>, bool)], budget: u64) -> (Answer<'a>, u64) {
    let mut solver: Solver = Solver {
        terms,
        rows: Vec::new(),
        unequal: Vec::new(),
        budget,
        work: 0,
        has_confirmed: false,
    };
    let guesses: Vec<usize> = solver.load(facts);
    let active: Vec<usize> = (0..solver.rows.len()).filter(|row| !guesses.contains(row)).collect();
    let answer: Answer = match solver.decide(&active, &guesses) {
        Ok(refutation) => {
            let mut cuts: Vec<Cut<Term>> = Vec::new();
            solver.write(&refutation, &mut Vec::new(), &mut cuts);
            Answer::Contradiction(cuts)
        }
        Err(model) => model.map_or(Answer::Unknown, Answer::Model),
    };
    (answer, solver.work + solver.rows.len() as u64)
}

impl<'a> Solver<'_, 'a> {
    fn push(&mut self, row: Row<'a>, reason: Reason<'a>) -> usize {
        self.rows.push((row, reason));
        self.rows.len() - 1
    }

    /// Adds the rows of the facts and the ranges of their terms, and gives the rows that are guesses.
    fn load(&mut self, facts: &[(Term<'a>, bool)]) -> Vec<usize> {
        let terms: &Terms = self.terms;
        // That a measure went down was proved from the other facts, and adds nothing to them.
        let is_spent = |&(fact, truth): &(Term<'a>, bool)| {
            truth
                && fact.head() == Head::AtMost
                && fact.args()[0].ty().is(Sort::Integer)
                && is_bookkeeping(fact)
        };
        let mut unknowns: Vec<Unknown<Term>> = Vec::new();
        for &(fact, truth) in facts.iter().filter(|fact| is_arithmetic(fact.0) && !is_spent(fact)) {
            let (a, b) = (fact.args()[0], fact.args()[1]);
            let Some((left, right)) = Row::of(terms, a).zip(Row::of(terms, b)) else { continue };
            for (unknown, _) in left.parts.iter().chain(&right.parts) {
                if !unknowns.contains(unknown) {
                    unknowns.push(*unknown);
                }
            }
            let mut given = |a: Term<'a>, gap: i128, b: Term<'a>| {
                let cut: Cut<Term> = if gap == 0 { Cut::AtMost(a, b) } else { Cut::Below(a, b) };
                self.rows
                    .extend(Row::between(terms, a, gap, b).map(|row| (row, Reason::Given(cut))));
            };
            match (fact.head(), truth) {
                (Head::AtMost, true) => given(a, 0, b),
                (Head::AtMost, false) => given(b, 1, a),
                (_, true) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| given(a, 0, b)),
                (_, false) => self.unequal.extend(left.plus(1, &right, -1).map(|row| (a, b, row))),
            }
        }
        let mut guesses: Vec<usize> = Vec::new();
        for unknown in unknowns {
            let (Unknown::Value(term) | Unknown::Carry(term)) = unknown;
            let (least, greatest) = bounds(terms, term);
            let above = least
                .and_then(|least| Row::between(terms, least, 0, term))
                .map(|row| (row, Reason::Given(Cut::Least(term))));
            let below = greatest
                .and_then(|most| Row::between(terms, term, 0, most))
                .map(|row| (row, Reason::Given(Cut::Greatest(term))));
            self.rows.extend(above.into_iter().chain(below));
            if let Unknown::Carry(_) = unknown {
                guesses.extend([true, false].map(|at_least| {
                    self.push(bound(unknown, at_least, 0), Reason::Guess(unknown, at_least, 0))
                }));
            }
        }
        guesses
    }

    /// As [`Solver::refute`], but first without the rows that say only that an `int` is one. They
    /// are most of the rows, and seldom matter.
    fn decide(
        &mut self,
        active: &[usize],
        guesses: &[usize],
    ) -> Result<Refutation<'a>, Option<Model<'a>>> {
        let is_telling = |row: &&usize| match self.rows[**row] {
            (Row { constant, .. }, Reason::Given(Cut::Least(_) | Cut::Greatest(_))) => {
                constant < Terms::MAX_INT.into()
            }
            _ => true,
        };
        let telling: Vec<usize> =
            active.iter().filter(is_telling).chain(guesses).copied().collect();
        match self.eliminate(&telling) {
            Elimination::Contradiction(row) => {
                return self.discharge(Refutation::Row(row), active, guesses, 0);
            }
            Elimination::Model(model) => {
                let value = |row: &Row<'a>| eliminate::value(row, &model);
                let fits: bool = active.iter().all(|row| value(&self.rows[*row].0) >= Some(0));
                if fits && self.unequal.iter().all(|it| value(&it.2).is_some_and(|gap| gap != 0)) {
                    return Err(Some(model));
                }
            }
            Elimination::Gap(..) | Elimination::TooLarge => {}
        }
        self.refute(active, guesses, 0)
    }

    /// A refutation from `active` alone, or else perhaps a model of it.
    fn refute(
        &mut self,
        active: &[usize],
        guesses: &[usize],
        roundings: u32,
    ) -> Result<Refutation<'a>, Option<Model<'a>>> {
        self.work += 20;
        if self.work > self.budget {
            return Err(None);
        }
        match self.eliminate(&[active, guesses].concat()) {
            Elimination::Contradiction(row) => {
                self.discharge(Refutation::Row(row), active, guesses, roundings)
            }
            Elimination::Gap(unknown, floor) if roundings < MOST_ROUNDINGS => {
                let floor: i64 =
                    i64::try_from(floor).ok().filter(|it| *it < i64::MAX).ok_or(None)?;
                let cases: [Row; 2] =
                    [bound(unknown, false, floor), bound(unknown, true, floor + 1)];
                self.split(Cut::Either(unknown, floor), cases, active, guesses, roundings + 1)
            }
            Elimination::Gap(..) | Elimination::TooLarge => Err(None),
            Elimination::Model(model) => {
                let violated = self
                    .unequal
                    .iter()
                    .find(|(_, _, difference)| eliminate::value(difference, &model) == Some(0));
                let Some(&(a, b, _)) = violated else { return Err(Some(model)) };
                let (less, more) = Row::between(self.terms, a, 1, b)
                    .zip(Row::between(self.terms, b, 1, a))
                    .ok_or(None)?;
                self.split(Cut::Unequal(a, b), [less, more], active, guesses, roundings)
            }
        }
    }

    fn split(
        &mut self,
        cut: Cut<Term<'a>>,
        cases: [Row<'a>; 2],
        active: &[usize],
        guesses: &[usize],
        roundings: u32,
    ) -> Result<Refutation<'a>, Option<Model<'a>>> {
        let rows: [usize; 2] = cases.map(|row| self.push(row, Reason::Case));
        let first: Refutation = self.refute(&[active, &rows[..1]].concat(), guesses, roundings)?;
        if !self.support(&first).contains(&rows[0]) {
            return Ok(first);
        }
        let second: Refutation = self.refute(&[active, &rows[1..]].concat(), guesses, roundings)?;
        Ok(Refutation::Split(cut, rows, Box::new([first, second])))
    }

    /// Refutes the opposite of each guess that `refutation` rests on.
    fn discharge(
        &mut self,
        mut refutation: Refutation<'a>,
        active: &[usize],
        guesses: &[usize],
        roundings: u32,
    ) -> Result<Refutation<'a>, Option<Model<'a>>> {
        let support: Vec<usize> = self.support(&refutation);
        let mut needed: Vec<usize> =
            guesses.iter().copied().filter(|guess| support.contains(guess)).collect();
        if !needed.is_empty() {
            if let Some(row) = self.confirm_guesses() {
                return Ok(Refutation::Row(row));
            }
            needed.retain(|guess| matches!(self.rows[*guess].1, Reason::Guess(..)));
        }
        while let Some(guess) = needed.pop() {
            let Reason::Guess(carry, at_least, n) = self.rows[guess].1 else { return Err(None) };
            let beyond: i64 = if at_least { n - 1 } else { n + 1 };
            let opposite: usize = self.push(bound(carry, !at_least, beyond), Reason::Case);
            let is_other = |row: &usize| {
                !needed.contains(row)
                    && !matches!(self.rows[*row].1, Reason::Guess(it, ..) if it == carry)
            };
            let mut others: Vec<usize> = guesses.iter().copied().filter(is_other).collect();
            others.extend((beyond.abs() <= 2).then(|| {
                self.push(bound(carry, at_least, beyond), Reason::Guess(carry, at_least, beyond))
            }));
            let other: Refutation =
                self.refute(&[active, &needed, &[opposite]].concat(), &others, roundings)?;
            refutation = match at_least {
                true => Refutation::Split(
                    Cut::Either(carry, beyond),
                    [opposite, guess],
                    Box::new([other, refutation]),
                ),
                false => Refutation::Split(
                    Cut::Either(carry, n),
                    [guess, opposite],
                    Box::new([refutation, other]),
                ),
            };
        }
        Ok(refutation)
    }

    /// The rows that a refutation uses.
    fn support(&self, refutation: &Refutation<'a>) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = FxHashSet::default();
        let (mut trees, mut rows): (Vec<&Refutation>, Vec<usize>) = (vec![refutation], Vec::new());
        while let Some(tree) = trees.pop() {
            match tree {
                Refutation::Row(row) => rows.push(*row),
                Refutation::Split(_, _, cases) => trees.extend(cases.iter()),
            }
        }
        while let Some(row) = rows.pop() {
            if let (true, Reason::Sum(first, second)) = (seen.insert(row), &self.rows[row].1) {
                rows.extend([first.0, second.0]);
            }
        }
        seen.into_iter().collect()
    }

    /// Writes the cuts of a refutation. `listed` is the kernel's list of rows.
    fn write(
        &self,
        refutation: &Refutation<'a>,
        listed: &mut Vec<usize>,
        cuts: &mut Vec<Cut<Term<'a>>>,
    ) {
        match refutation {
            Refutation::Row(row) => _ = self.write_row(*row, listed, cuts),
            Refutation::Split(cut, rows, cases) => {
                cuts.push(cut.clone());
                let count: usize = listed.len();
                for (row, case) in rows.iter().zip(cases.iter()) {
                    listed.truncate(count);
                    listed.push(*row);
                    self.write(case, listed, cuts);
                }
            }
        }
    }

    fn write_row(&self, row: usize, listed: &mut Vec<usize>, cuts: &mut Vec<Cut<Term<'a>>>) -> u32 {
        if let Some(position) = listed.iter().position(|it| *it == row) {
            return position as u32;
        }
        let cut: Cut<Term> = match &self.rows[row].1 {
            Reason::Given(cut) => cut.clone(),
            Reason::Sum((first, own), (second, factor)) => Cut::Add(
                (self.write_row(*first, listed, cuts), *own),
                (self.write_row(*second, listed, cuts), *factor),
            ),
            Reason::Case | Reason::Guess(..) => return u32::MAX,
        };
        cuts.push(cut);
        listed.push(row);
        listed.len() as u32 - 1
    }
}

/// `unknown >= n`, or `unknown <= n`.
fn bound<'a>(unknown: Unknown<Term<'a>>, at_least: bool, n: i64) -> Row<'a> {
    let sign: i128 = if at_least { 1 } else { -1 };
    Row { constant: -sign * i128::from(n), parts: vec![(unknown, sign)] }
}
