//! Integer terms as polynomials, modulo 2^63 for `int`.

use camlaw_ir::Prim;

use super::{Head, Sort, Term, Terms};

/// A sum or a product that would be larger than this stays unexpanded.
const MOST_MONOMIALS: usize = 128;
const HIGHEST_DEGREE: usize = 16;

/// `constant + Σ coefficient * monomial`, with the monomials in order and no coefficient zero.
#[derive(Clone, Debug)]
pub struct Polynomial<'a> {
    pub constant: i64,
    pub monomials: Vec<(Term<'a>, i64)>,
}

impl<'a> Term<'a> {
    pub fn polynomial(self) -> Polynomial<'a> {
        let number = |term: &Term| term.number().unwrap_or(0);
        match self.view() {
            (Head::Number(constant), _) => Polynomial { constant, monomials: Vec::new() },
            (Head::Sum, [constant, rest @ ..]) => Polynomial {
                constant: number(constant),
                monomials: rest.chunks_exact(2).map(|pair| (pair[1], number(&pair[0]))).collect(),
            },
            _ => Polynomial { constant: 0, monomials: vec![(self, 1)] },
        }
    }

    pub fn factors(self) -> Vec<Term<'a>> {
        if self.head() == Head::Product { self.args().to_vec() } else { vec![self] }
    }
}

impl<'a> Terms<'a> {
    pub fn wraps(&self, ty: Term<'a>) -> bool {
        ty.is(Sort::Int) && !self.unbounded
    }

    /// `n` as a number of type `ty`. `None` if it is exact and too large to write.
    pub(super) fn reduce(&self, ty: Term<'a>, n: i128) -> Option<i64> {
        if self.wraps(ty) { Some(((n as i64) << 1) >> 1) } else { i64::try_from(n).ok() }
    }

    pub fn int(&self, n: i64) -> Term<'a> {
        self.typed(Head::Number(n), self.base(Sort::Int), &[])
    }

    pub fn integer(&self, n: i64) -> Term<'a> {
        self.typed(Head::Number(n), self.base(Sort::Integer), &[])
    }

    pub fn add(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.make(Head::Prim(Prim::Add), &[a, b])
    }

    pub fn mul(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.make(Head::Prim(Prim::Mul), &[a, b])
    }

    pub fn scale(&self, factor: i64, a: Term<'a>) -> Term<'a> {
        self.mul(self.typed(Head::Number(factor), a.ty(), &[]), a)
    }

    pub fn sub(&self, a: Term<'a>, b: Term<'a>) -> Term<'a> {
        self.add(a, self.scale(-1, b))
    }

    pub fn offset(&self, a: Term<'a>, by: i64) -> Term<'a> {
        self.add(a, self.typed(Head::Number(by), a.ty(), &[]))
    }

    /// `Σ factor * term`, collected. `None` on overflow of an exact coefficient.
    pub(super) fn combine(
        &self,
        ty: Term<'a>,
        parts: &[(i64, Term<'a>)],
    ) -> Option<Polynomial<'a>> {
        let step = |sum: i64, a: i64, b: i64| {
            self.reduce(ty, i128::from(sum) + i128::from(a) * i128::from(b))
        };
        let mut constant: i64 = 0;
        let mut all: Vec<(Term, i64, i64)> = Vec::new();
        for (factor, term) in parts {
            let polynomial: Polynomial = term.polynomial();
            constant = step(constant, *factor, polynomial.constant)?;
            all.extend(polynomial.monomials.iter().map(|(monomial, c)| (*monomial, *factor, *c)));
        }
        all.sort_by_key(|entry| entry.0);
        let mut monomials: Vec<(Term, i64)> = Vec::new();
        for run in all.chunk_by(|a, b| a.0 == b.0) {
            let coefficient: i64 =
                run.iter().try_fold(0, |sum, entry| step(sum, entry.1, entry.2))?;
            monomials.extend((coefficient != 0).then_some((run[0].0, coefficient)));
        }
        Some(Polynomial { constant, monomials })
    }

    pub(super) fn sum_term(&self, ty: Term<'a>, sum: &Polynomial<'a>) -> Term<'a> {
        let number = |n: i64| self.intern(Head::Number(n), Some(ty), &[], None);
        match (sum.constant, sum.monomials.as_slice()) {
            (constant, []) => number(constant),
            (0, [(only, 1)]) => *only,
            (constant, monomials) => {
                let rest = monomials.iter().flat_map(|(monomial, c)| [number(*c), *monomial]);
                let args: Vec<Term> = std::iter::once(number(constant)).chain(rest).collect();
                self.intern(Head::Sum, Some(ty), &args, None)
            }
        }
    }

    /// `Σ factor * term`.
    pub(super) fn sum(&self, ty: Term<'a>, parts: &[(i64, Term<'a>)]) -> Option<Term<'a>> {
        let sum: Polynomial =
            self.combine(ty, parts).filter(|it| it.monomials.len() <= MOST_MONOMIALS)?;
        Some(self.sum_term(ty, &sum))
    }

    pub(super) fn product(&self, ty: Term<'a>, a: Term<'a>, b: Term<'a>) -> Option<Term<'a>> {
        let (left, right) = (a.polynomial(), b.polynomial());
        if left.monomials.len() * right.monomials.len() > MOST_MONOMIALS {
            return None;
        }
        let mut parts: Vec<(i64, Term)> = vec![(left.constant, b)];
        for (first, c) in &left.monomials {
            parts.push((self.reduce(ty, i128::from(*c) * i128::from(right.constant))?, *first));
            for (second, d) in &right.monomials {
                let mut factors: Vec<Term> = [first.factors(), second.factors()].concat();
                if factors.len() > HIGHEST_DEGREE {
                    return None;
                }
                factors.sort();
                let coefficient: i64 = self.reduce(ty, i128::from(*c) * i128::from(*d))?;
                parts.push((coefficient, self.intern(Head::Product, Some(ty), &factors, None)));
            }
        }
        self.sum(ty, &parts)
    }

    /// Two terms with no negative coefficient whose difference is `a - b`.
    pub(super) fn balance(&self, a: Term<'a>, b: Term<'a>) -> Option<(Term<'a>, Term<'a>)> {
        let ty: Term = a.ty();
        let difference: Polynomial = self.combine(ty, &[(1, a), (-1, b)])?;
        let part =
            |sign: i64| -> Option<Term<'a>> {
                let signed = |c: i64| {
                    if c.signum() == sign { self.reduce(ty, i128::from(c).abs()) } else { Some(0) }
                };
                let mut monomials: Vec<(Term, i64)> = Vec::new();
                for (monomial, c) in &difference.monomials {
                    monomials.extend(Some((*monomial, signed(*c)?)).filter(|entry| entry.1 != 0));
                }
                Some(self.sum_term(
                    ty,
                    &Polynomial { constant: signed(difference.constant)?, monomials },
                ))
            };
        // `min_int` is its own opposite, so it goes to whichever side is otherwise empty.
        let (positive, negative) = (part(1)?, part(-1)?);
        if self.wraps(ty) && difference.constant == Self::MIN_INT && positive.number().is_some() {
            return Some((self.offset(negative, Self::MIN_INT), self.int(Self::MIN_INT)));
        }
        Some((positive, negative))
    }
}
