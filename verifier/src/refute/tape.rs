//! The decisions that make up one test, as rows of integers.
//!
//! Every tape is a valid test, and 0 always stands for the simplest choice. So shrinking and solving
//! edit integers, and need not know what they stand for.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg32;

pub const MAX_INT: i64 = (1 << 62) - 1;
pub const MIN_INT: i64 = -(1 << 62);

/// Each part of a test reads a row of its own, so that an edit to one leaves the others alone.
#[derive(Clone, Copy, Debug)]
pub enum Row {
    Types,
    Setup,
    Moves,
    PureResults,
    Param(usize),
}

impl Row {
    fn index(self) -> usize {
        match self {
            Row::Types => 0,
            Row::Setup => 1,
            Row::Moves => 2,
            Row::PureResults => 3,
            Row::Param(position) => 4 + position,
        }
    }
}

/// A row and a column.
pub type Place = (usize, usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tape {
    pub rows: Vec<Vec<i64>>,
}

impl Tape {
    pub fn get(&self, (row, column): Place) -> Option<i64> {
        self.rows.get(row)?.get(column).copied()
    }

    pub fn with(&self, (row, column): Place, value: i64) -> Tape {
        let mut edited: Tape = self.clone();
        if let Some(entry) = edited.rows.get_mut(row).and_then(|row| row.get_mut(column)) {
            *entry = value;
        }
        edited
    }

    pub fn len(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }
}

/// Keeps the low 63 bits, as OCaml does.
pub fn wrap(n: i64) -> i64 {
    (n << 1) >> 1
}

/// Which integers a random test favours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    Small,
    /// Also the program's constants and their neighbours.
    Constants,
    /// Also the ends of the integer range.
    Extreme,
}

/// The source of the decisions that a tape does not hold yet.
pub struct Dice<'a> {
    pub rng: Pcg32,
    /// About how large data gets.
    pub size: u32,
    pub range: Range,
    /// How likely the caller is to make one more move.
    pub persistence: f64,
    pub constants: &'a [i64],
    /// The first integers to give, last first.
    pub forced: Vec<i64>,
    pub recent: Vec<i64>,
}

impl Dice<'_> {
    pub fn integer(&mut self) -> i64 {
        let n: i64 = self.forced.pop().unwrap_or_else(|| self.fresh_integer());
        self.recent.push(n);
        n
    }

    fn fresh_integer(&mut self) -> i64 {
        let rng: &mut Pcg32 = &mut self.rng;
        let size: i64 = self.size.into();
        let near: i64 = [0, 0, 0, 1, -1, 2][rng.random_range(0..6)];
        let centre: Option<i64> = match (rng.random_range(0..10), self.range) {
            (0 | 1, _) => self.recent.choose(rng).copied(),
            (2..=4, Range::Constants) | (2, Range::Extreme) => self.constants.choose(rng).copied(),
            (3..=5, Range::Extreme) => [MAX_INT, MIN_INT].choose(rng).copied(),
            (6, Range::Extreme) => Some([1, -1][rng.random_range(0..2)] << rng.random_range(3..62)),
            (7, Range::Extreme) => Some(rng.random::<i64>() >> rng.random_range(0..58)),
            (5, Range::Constants) => {
                let [a, b]: [i64; 2] =
                    [(); 2].map(|()| self.constants.choose(rng).map_or(0, |n| *n));
                Some(
                    [a.wrapping_add(b), a.wrapping_mul(b), a.wrapping_neg()]
                        [rng.random_range(0..3)],
                )
            }
            (8, _) => Some(-rng.random_range(0..=size)),
            _ => None,
        };
        wrap(centre.map_or_else(|| rng.random_range(0..=size), |n| n.wrapping_add(near)))
    }
}

/// Reads a tape, and extends it where it ends: at random, or with zeros if there are no dice.
pub struct Reader<'a> {
    tape: Tape,
    dice: Option<Dice<'a>>,
    row: usize,
    /// The next column of each row, and the furthest that has been read.
    cursors: Vec<(usize, usize)>,
    numbers: Vec<Place>,
}

impl<'a> Reader<'a> {
    pub fn new(tape: Tape, dice: Option<Dice<'a>>) -> Reader<'a> {
        let mut reader: Reader =
            Reader { tape, dice, row: 0, cursors: Vec::new(), numbers: Vec::new() };
        reader.turn_to(Row::PureResults);
        reader
    }

    pub fn turn_to(&mut self, row: Row) {
        self.row = row.index();
        self.tape.rows.resize(self.tape.rows.len().max(self.row + 1), Vec::new());
        self.cursors.resize(self.tape.rows.len(), (0, 0));
    }

    /// The current row, for [`Reader::resume`].
    pub fn current_row(&self) -> usize {
        self.row
    }

    pub fn resume(&mut self, row: usize) {
        self.row = row;
    }

    /// Goes back to the start of a row, to meet another side with the same decisions.
    pub fn rewind(&mut self, row: Row) {
        self.turn_to(row);
        self.cursors[self.row].0 = 0;
    }

    pub fn draw(&mut self, fresh: impl FnOnce(&mut Dice) -> i64) -> i64 {
        let (next, furthest): &mut (usize, usize) = &mut self.cursors[self.row];
        let row: &mut Vec<i64> = &mut self.tape.rows[self.row];
        if *next == row.len() {
            row.push(self.dice.as_mut().map_or(0, fresh));
        }
        *next += 1;
        *furthest = (*furthest).max(*next);
        row[*next - 1]
    }

    /// A position below `count`, which is not zero.
    pub fn index(&mut self, count: usize, fresh: impl FnOnce(&mut Dice) -> usize) -> usize {
        self.draw(|dice| fresh(dice) as i64).unsigned_abs() as usize % count.max(1)
    }

    pub fn pick<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        let count: usize = items.len().max(1);
        items.get(self.index(count, |dice| dice.rng.random_range(0..count)))
    }

    pub fn flip(&mut self, chance: impl FnOnce(&Dice) -> f64) -> bool {
        let fresh = |dice: &mut Dice| {
            let chance: f64 = chance(dice).clamp(0.0, 1.0);
            i64::from(dice.rng.random_bool(chance))
        };
        self.draw(fresh) != 0
    }

    /// An OCaml `int`, whose place is noted for the solver.
    pub fn number(&mut self) -> i64 {
        let (next, furthest): (usize, usize) = self.cursors[self.row];
        if next == furthest {
            self.numbers.push((self.row, next));
        }
        wrap(self.draw(|dice| dice.integer()))
    }

    /// What was read, and the places of the numbers in it.
    pub fn finish(mut self) -> (Tape, Vec<Place>) {
        for (row, (_, furthest)) in self.tape.rows.iter_mut().zip(&self.cursors) {
            row.truncate(*furthest);
        }
        (self.tape, self.numbers)
    }
}
