//! Linear arithmetic by cutting planes. An `int` sum is its exact value minus a multiple of 2^63,
//! so order facts hold with every wrap-around.

use camlaw_ir::Prim;
use serde::{Deserialize, Serialize};

use crate::claim::Book;
use crate::fault::{Checked, Fault, require};
use crate::sequent::Sequent;
use crate::step::Cut;
use crate::term::{Head, Polynomial, Sort, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Unknown<T> {
    Value(T),
    /// How many times this sum wraps around.
    Carry(T),
}

/// `constant + Σ coefficient * unknown >= 0` over the integers, with the unknowns in order.
/// Every operation gives `None` on overflow.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Row<'a> {
    pub constant: i128,
    pub parts: Vec<(Unknown<Term<'a>>, i128)>,
}

impl<'a> Row<'a> {
    /// The value of an integer term.
    pub fn of(terms: &Terms<'a>, term: Term<'a>) -> Option<Row<'a>> {
        match term.view() {
            (Head::Exact, &[inner]) => Row::of(terms, inner),
            (Head::Number(_) | Head::Sum, _) => {
                let Polynomial { constant, monomials } = term.polynomial();
                let wraps: bool = term.head() == Head::Sum && terms.wraps(term.ty());
                let carry: Option<(Unknown<Term>, i128)> =
                    wraps.then_some((Unknown::Carry(term), -(1 << 63)));
                let start: Row =
                    Row { constant: constant.into(), parts: carry.into_iter().collect() };
                monomials.iter().try_fold(start, |row, (monomial, c)| {
                    row.plus(1, &Row::of(terms, *monomial)?, (*c).into())
                })
            }
            _ => Some(Row { constant: 0, parts: vec![(Unknown::Value(term), 1)] }),
        }
    }

    /// `a + gap <= b`.
    pub fn between(terms: &Terms<'a>, a: Term<'a>, gap: i128, b: Term<'a>) -> Option<Row<'a>> {
        let mut row: Row = Row::of(terms, b)?.plus(1, &Row::of(terms, a)?, -1)?;
        row.constant = row.constant.checked_sub(gap)?;
        Some(row.rounded())
    }

    /// `own * self + factor * other`.
    pub fn plus(&self, own: i128, other: &Row<'a>, factor: i128) -> Option<Row<'a>> {
        let mut scaled: Vec<(Unknown<Term>, i128)> =
            Vec::with_capacity(self.parts.len() + other.parts.len());
        for (row, factor) in [(self, own), (other, factor)] {
            for (unknown, c) in &row.parts {
                scaled.push((*unknown, c.checked_mul(factor)?));
            }
        }
        scaled.sort_by_key(|part| part.0);
        let mut parts: Vec<(Unknown<Term>, i128)> = Vec::with_capacity(scaled.len());
        for run in scaled.chunk_by(|a, b| a.0 == b.0) {
            let sum: i128 = run
                .iter()
                .try_fold(0, |sum: i128, part| sum.checked_add(part.1))
                .filter(|it| *it != i128::MIN)?;
            parts.extend((sum != 0).then_some((run[0].0, sum)));
        }
        Some(Row {
            constant: self
                .constant
                .checked_mul(own)?
                .checked_add(other.constant.checked_mul(factor)?)?,
            parts,
        })
    }

    /// Divided by the common divisor of its coefficients, which rounds the constant down.
    pub fn rounded(mut self) -> Row<'a> {
        fn gcd(a: i128, b: i128) -> i128 {
            if b == 0 { a } else { gcd(b, a % b) }
        }
        let divisor: i128 =
            self.parts.iter().fold(0, |d, part| if d == 1 { 1 } else { gcd(part.1.abs(), d) });
        if divisor > 1 {
            self.parts.iter_mut().for_each(|part| part.1 /= divisor);
            self.constant = self.constant.div_euclid(divisor);
        }
        self
    }

    pub fn is_contradiction(&self) -> bool {
        self.parts.is_empty() && self.constant < 0
    }
}

/// The least and the greatest value of an integer term, by its form.
pub fn bounds<'a>(terms: &Terms<'a>, term: Term<'a>) -> (Option<Term<'a>>, Option<Term<'a>>) {
    let (least, greatest) = match term.head() {
        Head::Size | Head::Spine => (Some(0), None),
        Head::Extent => (Some(0), Some(Terms::LONGEST_ARRAY)),
        Head::Prim(Prim::CharCode) => (Some(0), Some(255)),
        _ if terms.wraps(term.ty()) => (Some(Terms::MIN_INT), Some(Terms::MAX_INT)),
        _ => (None, None),
    };
    (least.map(|n| terms.integer(n)), greatest.map(|n| terms.integer(n)))
}

/// What defines a term that is not a polynomial.
pub fn description<'a>(terms: &Terms<'a>, term: Term<'a>) -> Option<Term<'a>> {
    let prim = |prim: Prim, a: Term<'a>, b: Term<'a>| terms.make(Head::Prim(prim), &[a, b]);
    let exact = |a: Term<'a>| terms.make(Head::Exact, &[a]);
    let divides = |a: Term<'a>, by: i64, q: Term<'a>, r: Term<'a>| {
        terms.equal(exact(a), terms.add(terms.scale(by, exact(q)), exact(r)))
    };
    let within = |low: Term<'a>, a: Term<'a>, high: Term<'a>| {
        terms.and(terms.at_most(low, a), terms.at_most(a, high))
    };
    let implies = |a: Term<'a>, b: Term<'a>| terms.ite(a, b, terms.bool(true));
    let zero: Term = terms.int(0);
    let low_bits = |a: Term<'a>, count: i64| {
        let mask: Term = terms.int((1 << count) - 1);
        let (q, r) =
            (prim(Prim::ShiftRightSigned, a, terms.int(count)), prim(Prim::BitAnd, a, mask));
        terms.and(divides(a, 1 << count, q, r), within(zero, r, mask))
    };
    let bits = |n: Term| n.number().filter(|n| (1..62).contains(n));
    Some(match term.view() {
        (Head::Prim(Prim::Div | Prim::Mod), &[a, b]) => {
            let (q, r) = (prim(Prim::Div, a, b), prim(Prim::Mod, a, b));
            let (less, opposite) = (terms.offset(b, -1), terms.scale(-1, b));
            let sign: Term =
                terms.ite(terms.at_most(zero, a), within(zero, r, a), within(a, r, zero));
            let negative: Term = implies(
                terms.below(b, zero),
                within(terms.offset(b, 1), r, terms.offset(opposite, -1)),
            );
            let size: Term = terms.ite(
                terms.below(zero, b),
                within(terms.offset(opposite, 1), r, less),
                negative,
            );
            // Only `min_int / -1` wraps around, and a zero divisor leaves the dividend as the remainder.
            let link: Term = match b.number() {
                Some(by) if by != -1 && by != 0 => divides(a, by, q, r),
                _ => terms.all(&[
                    terms.equal(a, terms.add(terms.mul(b, q), r)),
                    implies(
                        terms.and(terms.at_most(zero, a), terms.below(zero, b)),
                        within(zero, q, a),
                    ),
                    implies(
                        terms.and(terms.at_most(zero, a), terms.below(a, b)),
                        terms.and(terms.equal(q, zero), terms.equal(r, a)),
                    ),
                ]),
            };
            terms.all(&[link, sign, size])
        }
        (Head::Prim(Prim::ShiftRightSigned), &[a, by]) => low_bits(a, bits(by)?),
        (Head::Prim(Prim::ShiftRight), &[a, by]) if bits(by).is_some() => {
            implies(terms.at_most(zero, a), terms.equal(term, prim(Prim::ShiftRightSigned, a, by)))
        }
        (Head::Prim(Prim::BitAnd), &[a, mask]) => {
            let mask: i64 = mask
                .number()
                .filter(|mask| (1..1 << 61).contains(mask) && mask & (mask + 1) == 0)?;
            low_bits(a, mask.count_ones().into())
        }
        (Head::Extent, &[n]) => {
            implies(within(zero, n, terms.int(Terms::LONGEST_ARRAY)), terms.equal(term, n))
        }
        _ => return None,
    })
}

impl<'a> Sequent<'a> {
    pub(super) fn describe(&mut self, book: &Book<'a>, term: Term<'a>) -> Checked {
        self.shared_value(term)?;
        self.facts.assume(description(book.terms, term).ok_or(Fault::Mismatch)?, true);
        Ok(())
    }

    pub(super) fn absurd(&self, book: &Book<'a>, cuts: &[Cut<Term<'a>>]) -> Checked {
        if self.facts.absurd {
            return Ok(());
        }
        let mut rows: Vec<Row> = Vec::new();
        // The second case of each open split, with how many rows came before it.
        let mut pending: Vec<(usize, Row)> = Vec::new();
        for cut in cuts {
            let (row, other) = self.cut(book, cut, &rows)?.ok_or(Fault::Arithmetic)?;
            pending.extend(other.map(|other| (rows.len(), other)));
            rows.push(row);
            while rows.last().is_some_and(Row::is_contradiction) {
                let Some((count, other)) = pending.pop() else { return Ok(()) };
                rows.truncate(count);
                rows.push(other);
            }
        }
        Err(Fault::Arithmetic)
    }

    /// The row that a cut adds, and that of its second case.
    fn cut(
        &self,
        book: &Book<'a>,
        cut: &Cut<Term<'a>>,
        rows: &[Row<'a>],
    ) -> Checked<Option<(Row<'a>, Option<Row<'a>>)>> {
        let terms: &Terms = book.terms;
        let is_integer = |a: Term| {
            a.is_value() && a.is_closed() && (a.ty().is(Sort::Int) || a.ty().is(Sort::Integer))
        };
        let known = |a: Term<'a>, fact: Term<'a>| {
            require(is_integer(a) && self.holds(book, fact), Fault::Unproved)
        };
        let alone = |row: Option<Row<'a>>| row.map(|row| (row, None));
        Ok(match *cut {
            Cut::AtMost(a, b) => {
                known(a, terms.or(terms.at_most(a, b), terms.equal(a, b)))?;
                alone(Row::between(terms, a, 0, b))
            }
            Cut::Below(a, b) => {
                known(a, terms.below(a, b))?;
                alone(Row::between(terms, a, 1, b))
            }
            Cut::Unequal(a, b) => {
                known(a, terms.not(terms.equal(a, b)))?;
                Row::between(terms, a, 1, b).zip(Row::between(terms, b, 1, a).map(Some))
            }
            Cut::Least(a) if is_integer(a) => {
                alone(bounds(terms, a).0.and_then(|least| Row::between(terms, least, 0, a)))
            }
            Cut::Greatest(a) if is_integer(a) => {
                alone(bounds(terms, a).1.and_then(|greatest| Row::between(terms, a, 0, greatest)))
            }
            Cut::Least(_) | Cut::Greatest(_) => None,
            Cut::Add((first, own), (second, factor)) => {
                let pair: Option<(&Row, &Row)> =
                    rows.get(first as usize).zip(rows.get(second as usize));
                alone(
                    pair.and_then(|(a, b)| a.plus(own.into(), b, factor.into())).map(Row::rounded),
                )
            }
            Cut::Either(unknown, n) => {
                let row =
                    |constant: i128, sign: i128| Row { constant, parts: vec![(unknown, sign)] };
                Some((row(n.into(), -1), Some(row(-i128::from(n) - 1, 1))))
            }
        })
    }
}
