//! Finds values for the variables of a pattern that make it a given term, up to arithmetic.

use camlaw_ir::deeper;
use camlaw_kernel::{Claim, Head, Instance, Sort, Term, Terms};

use super::syntax::{is_variable, variables};

#[derive(Clone, Default)]
pub struct Bindings<'a> {
    pub pairs: Vec<(Term<'a>, Term<'a>)>,
    /// Parts whose form changes with their variables, to be compared once those are known.
    deferred: Vec<(Term<'a>, Term<'a>)>,
}

impl<'a> Bindings<'a> {
    pub fn get(&self, var: Term<'a>) -> Option<Term<'a>> {
        self.pairs.iter().find(|pair| pair.0 == var).map(|pair| pair.1)
    }

    pub fn apply(&self, terms: &Terms<'a>, term: Term<'a>) -> Term<'a> {
        terms.substitute(term, &self.pairs)
    }

    pub fn covers(&self, term: Term<'a>) -> bool {
        variables(&[term]).iter().all(|var| self.get(*var).is_some())
    }

    /// These bindings and more, so that each pattern becomes its subject.
    pub fn extended(
        &self,
        terms: &Terms<'a>,
        pairs: &[(Term<'a>, Term<'a>)],
    ) -> Option<Bindings<'a>> {
        let mut bindings: Bindings = self.clone();
        let fits: bool =
            pairs.iter().all(|(pattern, subject)| bindings.walk(*pattern, *subject, true));
        (fits && bindings.solve(terms, true)).then_some(bindings)
    }

    /// Binds what it can, and passes over the parts that do not fit.
    pub fn guess(&mut self, terms: &Terms<'a>, pairs: &[(Term<'a>, Term<'a>)]) {
        pairs.iter().for_each(|(pattern, subject)| _ = self.walk(*pattern, *subject, false));
        self.solve(terms, false);
    }

    fn bind(&mut self, var: Term<'a>, value: Term<'a>) -> bool {
        match self.get(var) {
            Some(known) => known == value,
            None => {
                self.pairs.push((var, value));
                true
            }
        }
    }

    fn walk(&mut self, pattern: Term<'a>, subject: Term<'a>, strict: bool) -> bool {
        match pattern.head() {
            Head::Sort(Sort::Var(_)) => subject.is_type() && self.bind(pattern, subject),
            Head::Var(_) => {
                subject.is_value()
                    && subject.is_closed()
                    && self.walk(pattern.ty(), subject.ty(), true)
                    && self.bind(pattern, subject)
            }
            _ if pattern == subject && !pattern.has_variables() && !pattern.is_type() => true,
            Head::Sum | Head::Product | Head::Equal if pattern.has_variables() => {
                self.deferred.push((pattern, subject));
                pattern.ty() == subject.ty()
            }
            head if head == subject.head() && pattern.args().len() == subject.args().len() => {
                let typed: bool = pattern.is_type()
                    || !pattern.args().is_empty()
                    || self.walk(pattern.ty(), subject.ty(), true);
                let mut parts = pattern.args().iter().zip(subject.args());
                typed && deeper(|| parts.all(|(a, b)| self.walk(*a, *b, strict) || !strict))
            }
            _ => false,
        }
    }

    fn solve(&mut self, terms: &Terms<'a>, strict: bool) -> bool {
        while !self.deferred.is_empty() {
            let unknowns = |pair: &(Term<'a>, Term<'a>)| {
                variables(&[pair.0]).iter().filter(|var| self.get(**var).is_none()).count()
            };
            let next: usize =
                (0..self.deferred.len()).min_by_key(|n| unknowns(&self.deferred[*n])).unwrap_or(0);
            let (pattern, subject) = self.deferred.remove(next);
            if !self.solve_one(terms, pattern, subject) && strict {
                return false;
            }
        }
        true
    }

    fn solve_one(&mut self, terms: &Terms<'a>, pattern: Term<'a>, subject: Term<'a>) -> bool {
        if self.covers(pattern) {
            return self.apply(terms, pattern) == subject;
        }
        if pattern.head() == Head::Sum {
            let mut open = pattern
                .polynomial()
                .monomials
                .into_iter()
                .filter(|(monomial, _)| !self.covers(*monomial));
            if let (Some((atom, sign @ (1 | -1))), None) = (open.next(), open.next()) {
                let known: Term = self.apply(terms, terms.sub(pattern, terms.scale(sign, atom)));
                return self.walk(atom, terms.scale(sign, terms.sub(subject, known)), true);
            }
        }
        if pattern.head() != subject.head() || pattern.args().len() != subject.args().len() {
            return false;
        }
        // Operands are stored in an order of their own, so the other order of two is tried too.
        let mut swapped: Vec<Term> = subject.args().to_vec();
        match swapped.len() {
            2 => swapped.swap(0, 1),
            5 => swapped[1..].rotate_left(2),
            _ => {}
        }
        let fit = |args: &[Term<'a>]| {
            let settled: Bindings = Bindings { pairs: self.pairs.clone(), deferred: Vec::new() };
            settled.extended(
                terms,
                &pattern
                    .args()
                    .iter()
                    .copied()
                    .zip(args.iter().copied())
                    .collect::<Vec<(Term, Term)>>(),
            )
        };
        fit(subject.args())
            .or_else(|| fit(&swapped))
            .map(|found| self.pairs = found.pairs)
            .is_some()
    }

    /// Parameters with no binding take their value from `defaults`, if it has one of the right type.
    pub fn instance(
        &self,
        terms: &Terms<'a>,
        number: usize,
        claim: &Claim<'a>,
        defaults: &[Term<'a>],
    ) -> Option<Instance<Term<'a>>> {
        let types: Vec<(Term, Term)> = self
            .pairs
            .iter()
            .copied()
            .filter(|(var, ty)| !is_variable(*var) && var != ty)
            .collect();
        let value = |(n, param): (usize, &camlaw_kernel::Parameter<Term<'a>>)| {
            let value: Term = self
                .get(param.var)
                .or(defaults.get(n).copied())
                .or_else(|| evident_value(terms, claim, param.var))?;
            (value.ty() == terms.substitute(param.var.ty(), &types)).then_some(value)
        };
        Some(Instance {
            claim: number,
            args: claim.params.iter().enumerate().map(value).collect::<Option<_>>()?,
            types,
        })
    }
}

/// The best value for a parameter that no side needs to bind: `()`, or the longest array if the
/// claim has it only in its premises, as a length.
pub fn evident_value<'a>(terms: &Terms<'a>, claim: &Claim<'a>, var: Term<'a>) -> Option<Term<'a>> {
    if var.ty().is(Sort::UNIT) {
        return Some(terms.unit());
    }
    let is_length = |part: Term<'a>| part.head() == Head::Extent && part.args() == [var];
    let is_idle: bool = !claim.left.mentions(var) && !claim.right.mentions(var);
    (is_idle && claim.premises.iter().any(|it| it.any(Some(var), is_length)))
        .then(|| terms.int(Terms::LONGEST_ARRAY))
}

pub fn matches<'a>(
    terms: &Terms<'a>,
    pattern: Term<'a>,
    subject: Term<'a>,
) -> Option<Bindings<'a>> {
    Bindings::default().extended(terms, &[(pattern, subject)])
}
