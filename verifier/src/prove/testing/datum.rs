//! Values for tests, and random ones.

use std::rc::Rc;

use camlaw_kernel::{Head, Label, Sort, Term, Terms};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Datum {
    /// Also a value of a type variable, a cell, or the seed of a random function.
    Int(i128),
    /// A constructor with its fields, or the characters of a string.
    Node(u32, Rc<[Datum]>),
    /// The elements that were written, in order of index, over a base.
    Table(Rc<(Base, Vec<(i128, Datum)>)>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Base {
    Random(u64),
    Filled(i128, Datum),
}

impl Datum {
    pub fn bool(truth: bool) -> Datum {
        Datum::Node(truth.into(), Rc::default())
    }

    pub fn int(&self) -> Option<i128> {
        if let Datum::Int(n) = self { Some(*n) } else { None }
    }
}

pub fn tag(label: Label) -> u32 {
    match label {
        Label::Nth(n) | Label::Tag { hash: n, .. } => n,
        Label::Exception(id) => id.0,
    }
}

pub struct Dice {
    random: Pcg32,
    constants: Vec<i64>,
    /// What most integers of this draw are near.
    centre: i64,
    spread: i64,
    /// About how many constructors a value may have.
    size: u32,
}

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice {
            random: Pcg32::seed_from_u64(seed),
            constants: Vec::new(),
            centre: 0,
            spread: 4,
            size: 2,
        }
    }

    /// The dice for one variable in one draw: mostly small, with some at the ends of the integers.
    pub fn for_draw(draw: usize, position: usize, constants: &[i64], unbounded: bool) -> Dice {
        let centre: i64 = match draw % 12 {
            7 if !unbounded => Terms::MAX_INT,
            10 if !unbounded => Terms::MIN_INT,
            _ => 0,
        };
        let (size, spread): (u32, i64) =
            ([3, 2, 4, 1, 5, 3, 4][draw % 7], [5, 2, 7, 4, 3][draw % 5]);
        Dice {
            constants: constants.to_vec(),
            centre,
            spread,
            size,
            ..Dice::new((draw as u64) << 16 | position as u64)
        }
    }

    pub fn value<'a>(&mut self, terms: &Terms<'a>, ty: Term<'a>) -> Option<Datum> {
        let size: u32 = if self.random.random_ratio(1, 3) {
            self.random.random_range(0..=1)
        } else {
            self.random.random_range(self.size / 2..=self.size)
        };
        self.sized(terms, ty, size, 0)
    }

    fn int(&mut self) -> i64 {
        let near: i64 = self.random.random_range(0..=self.spread);
        match self.random.random_range(0..10) {
            0..5 if !self.constants.is_empty() => {
                let constant: i64 =
                    self.constants[self.random.random_range(0..self.constants.len())];
                constant
                    .saturating_add(self.random.random_range(-2..=2))
                    .clamp(Terms::MIN_INT, Terms::MAX_INT)
            }
            2.. if self.centre != 0 => self.centre - self.centre.signum() * (near / 2),
            3 | 6 => -1 - near / 2,
            _ => near,
        }
    }

    fn sized<'a>(
        &mut self,
        terms: &Terms<'a>,
        ty: Term<'a>,
        size: u32,
        depth: u32,
    ) -> Option<Datum> {
        (depth < 40).then_some(())?;
        let Some(count) = terms.constructor_count(ty) else {
            return Some(match ty.head() {
                Head::Sort(Sort::Int | Sort::Integer) => Datum::Int(self.int().into()),
                Head::Sort(Sort::Table) => {
                    Datum::Table(Rc::new((Base::Random(self.random.random()), Vec::new())))
                }
                Head::Sort(Sort::String) => Datum::Node(
                    0,
                    (0..size.min(2))
                        .map(|_| Datum::Int(self.random.random_range(97..100)))
                        .collect(),
                ),
                Head::Sort(Sort::Char) => Datum::Int(self.random.random_range(97..100)),
                Head::Sort(Sort::Exn | Sort::Tagged) => {
                    Datum::Node(u32::MAX - self.random.random_range(0..2), Rc::default())
                }
                Head::Sort(Sort::Arrow) => Datum::Int(self.random.random::<u32>().into()),
                _ => Datum::Int(self.random.random_range(0..=self.spread.min(4)).into()),
            });
        };
        let constructors: Vec<(u32, &[Term])> =
            (0..count).filter_map(|n| Some((n, terms.fields(ty, Label::Nth(n))?))).collect();
        let recursive =
            |fields: &[Term<'a>]| fields.iter().filter(|field| field.mentions(ty)).count() as u32;
        let mut choices: Vec<&(u32, &[Term])> =
            constructors.iter().filter(|it| (recursive(it.1) > 0) == (size > 0)).collect();
        if choices.is_empty() {
            choices = constructors
                .iter()
                .filter(|it| depth < 12 || it.1.is_empty() || count == 1)
                .collect();
        }
        let (n, fields) = **choices.get(self.random.random_range(0..choices.len().max(1)))?;
        let (mut left, mut branches): (u32, u32) = (size.saturating_sub(1), recursive(fields));
        let mut parts: Vec<Datum> = Vec::new();
        for field in fields {
            let share: u32 = match field.mentions(ty) {
                true if branches > 1 => self.random.random_range(0..=left),
                true => left,
                false if recursive(fields) == 0 && depth < 3 => {
                    self.random.random_range(0..=self.size)
                }
                false => self
                    .random
                    .random_range(0..=(self.spread as u32 / 2).min(3))
                    .saturating_sub(depth / 8),
            };
            if field.mentions(ty) {
                (left, branches) = (left - share, branches - 1);
            }
            parts.push(self.sized(terms, *field, share, depth + 1)?);
        }
        Some(Datum::Node(n, parts.into()))
    }
}
