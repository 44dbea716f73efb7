//! Evaluates terms on test values. `None` means that the value is not known or takes too long.

use std::hash::BuildHasher;
use std::rc::Rc;

use camlaw_ir::{Literal, Prim, deeper};
use camlaw_kernel::{Head, Sort, Term, Terms};
use camlaw_typedstore::model::{Constant, evaluate};
use rustc_hash::FxBuildHasher;

use super::datum::{Base, Datum, Dice, tag};
use crate::prove::functions::{Call, Definition};
use crate::prove::interfaces::apply_meaning;
use crate::prove::search::Search;

/// How many terms one evaluation may visit.
const FUEL: u32 = 1_500;

pub struct Evaluator<'s, 'a> {
    search: &'s mut Search<'a>,
    fuel: u32,
}

struct Scope<'v, 'a> {
    vars: &'v [Term<'a>],
    values: &'v [Datum],
    results: Vec<(Term<'a>, Datum)>,
}

impl<'s, 'a> Evaluator<'s, 'a> {
    pub fn new(search: &'s mut Search<'a>) -> Self {
        Evaluator { search, fuel: FUEL }
    }

    pub fn value(&mut self, term: Term<'a>, vars: &[Term<'a>], values: &[Datum]) -> Option<Datum> {
        self.fuel = FUEL;
        let value: Option<Datum> =
            self.eval(term, &mut Scope { vars, values, results: Vec::new() });
        self.search.labour += u64::from(FUEL - self.fuel).div_ceil(4);
        value
    }

    pub fn truth(&mut self, term: Term<'a>, vars: &[Term<'a>], values: &[Datum]) -> Option<bool> {
        Some(matches!(self.value(term, vars, values)?, Datum::Node(1, _)))
    }

    /// The arguments with which a loop goes on, unless it ends here.
    pub fn next_round(
        &mut self,
        definition: &Definition<'a>,
        args: &[Datum],
    ) -> Option<Vec<Datum>> {
        let mut body: Term = definition.body;
        while let (Head::If, &[test, yes, no]) = body.view() {
            body = if self.truth(test, &definition.params, args)? { yes } else { no };
        }
        let next: Call =
            self.search.view(body).filter(|call| call.definition.call == definition.call)?;
        next.args.iter().map(|arg| self.value(*arg, &definition.params, args)).collect()
    }

    fn enter(&mut self, definition: &Definition<'a>, args: &[Datum]) -> Option<Datum> {
        let mut scope: Scope =
            Scope { vars: &definition.params, values: args, results: Vec::new() };
        // A counter that is far from its bound would only use up the fuel.
        if let (false, [measure]) = (definition.structural, definition.measure.as_slice())
            && definition.counts
            && self.int(*measure, &mut scope).is_some_and(|n| {
                n > i128::from(Terms::MAX_INT / 2 + 1_000)
                    || (1_000..i128::from(Terms::MAX_INT / 4)).contains(&n)
                        && measure.polynomial().constant == -Terms::MIN_INT
            })
        {
            return None;
        }
        for condition in &definition.precondition {
            matches!(self.eval(*condition, &mut scope)?, Datum::Node(1, _)).then_some(())?;
        }
        deeper(|| self.eval(definition.body, &mut scope))
    }

    /// A value that depends only on the seed.
    fn arbitrary(&self, ty: Term<'a>, seed: impl std::hash::Hash) -> Option<Datum> {
        Dice::new(FxBuildHasher.hash_one(seed)).value(self.search.terms, ty)
    }

    fn all(&mut self, terms: &[Term<'a>], scope: &mut Scope<'_, 'a>) -> Option<Vec<Datum>> {
        terms.iter().map(|term| self.eval(*term, scope)).collect()
    }

    fn int(&mut self, term: Term<'a>, scope: &mut Scope<'_, 'a>) -> Option<i128> {
        self.eval(term, scope)?.int()
    }

    fn eval(&mut self, term: Term<'a>, scope: &mut Scope<'_, 'a>) -> Option<Datum> {
        self.fuel = self.fuel.checked_sub(1)?;
        if self.fuel.is_multiple_of(64) {
            deeper(|| self.form(term, scope))
        } else {
            self.form(term, scope)
        }
    }

    fn form(&mut self, term: Term<'a>, scope: &mut Scope<'_, 'a>) -> Option<Datum> {
        let terms: &Terms = self.search.terms;
        let wrapped =
            |n: i128| if terms.wraps(term.ty()) { i128::from(((n as i64) << 1) >> 1) } else { n };
        if let Some((args, meaning)) = self.search.meaning(term) {
            return apply_meaning(meaning?, &self.all(&args, scope)?, term.ty());
        }
        Some(match term.view() {
            (Head::Var(_), _) => {
                scope.values.get(scope.vars.iter().position(|var| *var == term)?)?.clone()
            }
            (Head::Number(n), _) => Datum::Int(n.into()),
            (Head::Make(label), fields) => Datum::Node(tag(label), self.all(fields, scope)?.into()),
            (Head::Is(label), &[value]) => Datum::bool(
                matches!(self.eval(value, scope)?, Datum::Node(n, _) if n == tag(label)),
            ),
            (Head::Field(label, position), &[value]) => match self.eval(value, scope)? {
                Datum::Node(n, fields) if n == tag(label) => fields.get(position as usize)?.clone(),
                _ => return None,
            },
            (Head::If, &[test, yes, no]) => {
                let branch: Term =
                    if matches!(self.eval(test, scope)?, Datum::Node(1, _)) { yes } else { no };
                self.eval(branch, scope)?
            }
            (Head::Equal, &[a, b]) => {
                let (first, second) = (self.eval(a, scope)?, self.eval(b, scope)?);
                Datum::bool(if a.ty().is(Sort::Table) {
                    self.same_elements(a.ty(), &first, &second)?
                } else {
                    first == second
                })
            }
            (Head::AtMost | Head::Precedes, &[a, b]) => {
                Datum::bool(self.eval(a, scope)? <= self.eval(b, scope)?)
            }
            (Head::Sum, [constant, rest @ ..]) => {
                let mut sum: i128 = self.int(*constant, scope)?;
                for pair in rest.chunks_exact(2) {
                    sum = wrapped(sum.checked_add(
                        i128::from(pair[0].number()?).checked_mul(self.int(pair[1], scope)?)?,
                    )?);
                }
                Datum::Int(sum)
            }
            (Head::Product | Head::Prim(Prim::Mul), factors) => {
                Datum::Int(factors.iter().try_fold(1, |product: i128, it| {
                    product.checked_mul(self.int(*it, scope)?).map(wrapped)
                })?)
            }
            (Head::Prim(prim), args) => {
                let values: Vec<Datum> = self.all(args, scope)?;
                self.primitive(prim, term, &values)?
            }
            (Head::Text, parts) => {
                let spread = |part: Datum| {
                    if let Datum::Node(_, chars) = part { chars.to_vec() } else { vec![part] }
                };
                Datum::Node(0, self.all(parts, scope)?.into_iter().flat_map(spread).collect())
            }
            (Head::Exact | Head::Pack | Head::Unpack, &[inner]) => self.eval(inner, scope)?,
            (Head::Extent, &[length]) => Datum::Int(
                Some(self.int(length, scope)?)
                    .filter(|n| (0..=Terms::LONGEST_ARRAY.into()).contains(n))?,
            ),
            (Head::Size, &[value]) => Datum::Int(size(&self.eval(value, scope)?)),
            (Head::Spine, &[value]) => Datum::Int(spine(&self.eval(value, scope)?)),
            (Head::Blank | Head::Static(..) | Head::Global(_), _) => {
                self.arbitrary(term.ty(), term.head())?
            }
            (Head::Filled, &[length, value]) => Datum::Table(Rc::new((
                Base::Filled(self.int(length, scope)?, self.eval(value, scope)?),
                Vec::new(),
            ))),
            (Head::Select, &[table, index]) => {
                let (table, index) = (self.eval(table, scope)?, self.int(index, scope)?);
                self.element(term.ty(), &table, index)?
            }
            (Head::Update, &[table, index, value]) => {
                let Datum::Table(table) = self.eval(table, scope)? else { return None };
                let (base, mut written) = Rc::unwrap_or_clone(table);
                let index: i128 = self.int(index, scope)?;
                written.retain(|entry| entry.0 != index);
                written.insert(
                    written.partition_point(|entry| entry.0 < index),
                    (index, self.eval(value, scope)?),
                );
                Datum::Table(Rc::new((base, written)))
            }
            (Head::Result, _) => self.result(term, scope)?,
            _ => return None,
        })
    }

    fn result(&mut self, term: Term<'a>, scope: &mut Scope<'_, 'a>) -> Option<Datum> {
        if let Some((_, known)) = scope.results.iter().find(|it| it.0 == term) {
            return Some(known.clone());
        }
        let value: Datum = match self.search.view(term) {
            Some(Call { definition, args }) => {
                let args: Vec<Datum> = self.all(&args, scope)?;
                let key: (usize, Vec<Datum>) = (definition.purity, args);
                // Only a function that recurs several times is worth remembering.
                let branches: bool = definition.recursions.len() > 1
                    && !definition.structural
                    && !definition.is_loop;
                match branches.then(|| self.search.computed.get(&key)).flatten() {
                    Some(known) => known.clone(),
                    None => {
                        let value: Datum = self.enter(&definition, &key.1)?;
                        self.search.computed.extend(branches.then(|| (key, value.clone())));
                        value
                    }
                }
            }
            None if self.search.terms.code(term.args()[0].args()[0]).is_some() => return None,
            None => {
                let parts: Vec<Datum> = self.all(term.args()[0].args(), scope)?;
                self.arbitrary(term.ty(), parts)?
            }
        };
        scope.results.push((term, value.clone()));
        Some(value)
    }

    fn primitive(&mut self, prim: Prim, term: Term<'a>, values: &[Datum]) -> Option<Datum> {
        let on_ints = |a: &Datum, b: &Datum| {
            let literals: [Literal; 2] = [a.int()?, b.int()?].map(|n| Literal::Int(n as i64));
            match evaluate(prim, &literals)? {
                Constant::Literal(Literal::Int(n)) => Some(Datum::Int(n.into())),
                _ => None,
            }
        };
        match (prim, values) {
            (Prim::CharCode, [code]) => Some(code.clone()),
            (Prim::StringLength, [Datum::Node(_, chars)]) => Some(Datum::Int(chars.len() as i128)),
            (Prim::StringGet, [Datum::Node(_, chars), Datum::Int(n)])
                if let Some(found) = usize::try_from(*n).ok().and_then(|n| chars.get(n)) =>
            {
                Some(found.clone())
            }
            (_, [first, rest @ ..])
                if !rest.is_empty()
                    && term.args().iter().chain([&term]).all(|it| it.ty().is(Sort::Int)) =>
            {
                rest.iter().try_fold(first.clone(), |a, b| on_ints(&a, b))
            }
            _ => self.arbitrary(term.ty(), (prim, values)),
        }
    }

    pub fn element(&self, ty: Term<'a>, table: &Datum, index: i128) -> Option<Datum> {
        let Datum::Table(table) = table else { return None };
        match (table.1.iter().find(|entry| entry.0 == index), &table.0) {
            (Some((_, value)), _) => Some(value.clone()),
            (_, Base::Filled(length, value)) if (0..*length).contains(&index) => {
                Some(value.clone())
            }
            (_, Base::Filled(..)) => self.element(
                ty,
                &self.arbitrary(self.search.terms.sort(Sort::Table, &[ty]), Head::Blank)?,
                index,
            ),
            (_, Base::Random(seed)) => self.arbitrary(ty, (seed, index)),
        }
    }

    fn same_elements(&self, ty: Term<'a>, a: &Datum, b: &Datum) -> Option<bool> {
        let (Datum::Table(first), Datum::Table(second)) = (a, b) else { return None };
        let mut indices = first
            .1
            .iter()
            .chain(&second.1)
            .map(|entry| entry.0)
            .chain(if first.0 == second.0 { 0..0 } else { -1..10 });
        Some(indices.all(|index| {
            self.element(ty.args()[0], a, index) == self.element(ty.args()[0], b, index)
        }))
    }
}

fn size(value: &Datum) -> i128 {
    if let Datum::Node(_, fields) = value {
        1 + fields.iter().map(|it| deeper(|| size(it))).sum::<i128>()
    } else {
        0
    }
}

/// Exact for lists and numbers, which is all that conjectures need.
fn spine(value: &Datum) -> i128 {
    let (mut length, mut rest): (i128, &Datum) = (0, value);
    while let Datum::Node(_, fields) = rest
        && let Some(last) = fields.last()
    {
        (length, rest) = (length + 1, last);
    }
    length
}
