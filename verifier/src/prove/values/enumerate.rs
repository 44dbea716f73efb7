//! Enumerates terms by size, keeping one for each way of behaving on some samples.

use std::rc::Rc;

use camlaw_kernel::{Head, Label, Sort, Term, Terms};
use rustc_hash::FxHashSet;

use crate::prove::functions::Definition;
use crate::prove::interfaces::operators_in;
use crate::prove::search::Search;
use crate::prove::syntax::{scratch, values, variables};
use crate::prove::testing::{Datum, Evaluator, Sample};

const SAMPLES: usize = 14;
const LARGEST: usize = 8;
const MOST_TERMS: usize = 2_500;

/// A term with holes.
struct Operator<'a> {
    holes: Vec<Term<'a>>,
    term: Term<'a>,
}

pub struct Signature<'a> {
    operators: Vec<Operator<'a>>,
}

impl<'a> Signature<'a> {
    /// The variables of `target`, the functions, and the constructors and arithmetic of their types.
    pub fn new(
        terms: &Terms<'a>,
        target: Term<'a>,
        functions: &[Rc<Definition<'a>>],
    ) -> Signature<'a> {
        let holes = |types: &[Term<'a>]| {
            types.iter().enumerate().map(|(n, ty)| scratch(terms, n, *ty)).collect::<Vec<Term>>()
        };
        let mut operators: Vec<Operator> = variables(&[target])
            .into_iter()
            .map(|term| Operator { holes: Vec::new(), term })
            .collect();
        let mut types: Vec<Term> = Vec::new();
        for part in
            values(&[target]).into_iter().chain(functions.iter().flat_map(|it| it.params.clone()))
        {
            types.extend((!types.contains(&part.ty())).then_some(part.ty()));
        }
        for ty in types {
            for label in (0..terms.constructor_count(ty).unwrap_or(0))
                .map(Label::Nth)
                .filter(|_| !ty.is(Sort::Tuple) || ty == target.ty())
            {
                let holes: Vec<Term> = holes(terms.fields(ty, label).unwrap_or_default());
                operators
                    .push(Operator { term: terms.typed(Head::Make(label), ty, &holes), holes });
            }
            if ty.is(Sort::Int) {
                let pair: Vec<Term> = holes(&[ty, ty]);
                operators
                    .extend([0, 1].map(|n| Operator { holes: Vec::new(), term: terms.int(n) }));
                let arithmetic: [Term; 3] = [
                    terms.add(pair[0], pair[1]),
                    terms.mul(pair[0], pair[1]),
                    terms.sub(pair[0], pair[1]),
                ];
                operators.extend(arithmetic.map(|term| Operator { holes: pair.clone(), term }));
            }
            if ty.is(Sort::BOOL) && ty == target.ty() {
                let pair: Vec<Term> = holes(&[ty, ty]);
                operators.push(Operator { holes: pair[..1].to_vec(), term: terms.not(pair[0]) });
                operators.extend(
                    [terms.and(pair[0], pair[1]), terms.or(pair[0], pair[1])]
                        .map(|term| Operator { holes: pair.clone(), term }),
                );
            }
        }
        for definition in functions.iter().filter(|it| it.params.len() <= 5) {
            let holes: Vec<Term> =
                holes(&definition.params.iter().map(|param| param.ty()).collect::<Vec<Term>>());
            let result: Term = definition.result(terms, &holes);
            let parts: Vec<Term> = if result.ty().is(Sort::Tuple) {
                (0..result.ty().args().len()).map(|n| terms.field(result, n)).collect()
            } else {
                vec![result]
            };
            operators.extend(parts.into_iter().map(|term| Operator { holes: holes.clone(), term }));
        }
        let roots: Vec<Term> = functions.iter().map(|it| it.body).chain([target]).collect();
        for (holes, term) in operators_in(terms, &roots) {
            operators.push(Operator { holes, term });
        }
        Signature { operators }
    }
}

struct Found<'a> {
    term: Term<'a>,
    size: usize,
    behaviour: Rc<[Datum]>,
}

impl<'a> Search<'a> {
    /// The smallest acceptable term that agrees with `target` on every test.
    pub(super) fn equivalent(
        &mut self,
        target: Term<'a>,
        premises: &[Term<'a>],
        signature: &Signature<'a>,
        mut accepts: impl FnMut(&mut Self, Term<'a>) -> bool,
    ) -> Option<Term<'a>> {
        let (terms, vars): (&Terms, Vec<Term>) = (self.terms, variables(&[target]));
        let (mut samples, mut wanted): (Vec<Sample>, Vec<Datum>) = (Vec::new(), Vec::new());
        self.for_samples(&vars, premises, &[], |search, sample| {
            let is_small = |it: &Datum| it.int().is_none_or(|n| n.abs() < 1 << 40);
            // Repeats of one value tell little, so at most half of the samples give it.
            let is_news =
                |it: &Datum| wanted.iter().filter(|known| *known == it).count() < SAMPLES / 2;
            if let Some(value) = Evaluator::new(search)
                .value(target, &vars, sample)
                .filter(|it| sample.iter().all(is_small) && is_news(it))
            {
                samples.push(sample.clone());
                wanted.push(value);
            }
            samples.len() < SAMPLES
        });
        (samples.len() >= SAMPLES / 2).then_some(())?;

        let mut bank: Vec<Found> = Vec::new();
        let mut seen: FxHashSet<(Term, Rc<[Datum]>)> = FxHashSet::default();
        let mut tried: usize = 0;
        for (size, operator) in
            (1..=LARGEST).flat_map(|size| signature.operators.iter().map(move |it| (size, it)))
        {
            let is_last_round: bool = size == LARGEST || tried > MOST_TERMS / 2;
            if is_last_round && operator.term.ty() != target.ty() {
                continue;
            }
            for args in fillings(&bank, &operator.holes, size - 1) {
                tried += 1;
                (tried < MOST_TERMS).then(|| self.tick())??;
                let mut evaluator: Evaluator = Evaluator::new(self);
                let at_sample = |(n, sample): (usize, &Sample)| match args.is_empty() {
                    true => evaluator.value(operator.term, &vars, sample),
                    false => evaluator.value(
                        operator.term,
                        &operator.holes,
                        &args.iter().map(|arg| bank[*arg].behaviour[n].clone()).collect::<Sample>(),
                    ),
                };
                let Some(behaviour) =
                    samples.iter().enumerate().map(at_sample).collect::<Option<Rc<[Datum]>>>()
                else {
                    continue;
                };
                let agrees: bool = operator.term.ty() == target.ty() && *behaviour == *wanted;
                if agrees || seen.insert((operator.term.ty(), behaviour.clone())) {
                    let parts: Vec<(Term, Term)> = operator
                        .holes
                        .iter()
                        .zip(&args)
                        .map(|(hole, arg)| (*hole, bank[*arg].term))
                        .collect();
                    let term: Term = terms.substitute(operator.term, &parts);
                    if agrees
                        && accepts(self, term)
                        && self.is_plausible(premises, terms.equal(target, term))
                    {
                        return Some(term);
                    }
                    bank.extend((!agrees || args.is_empty()).then_some(Found {
                        term,
                        size,
                        behaviour,
                    }));
                }
            }
        }
        None
    }
}

/// The ways to fill `holes` from the bank with terms whose sizes add up to `size`.
fn fillings<'a>(bank: &[Found<'a>], holes: &[Term<'a>], size: usize) -> Vec<Vec<usize>> {
    let Some((last, others)) = holes.split_last() else {
        return if size == 0 { vec![Vec::new()] } else { Vec::new() };
    };
    let mut found: Vec<Vec<usize>> = Vec::new();
    for own in 1..=size.saturating_sub(others.len()) {
        let fitting: Vec<usize> = (0..bank.len())
            .filter(|n| bank[*n].size == own && bank[*n].term.ty() == last.ty())
            .collect();
        let starts: Vec<Vec<usize>> =
            if fitting.is_empty() { Vec::new() } else { fillings(bank, others, size - own) };
        let all = starts
            .iter()
            .flat_map(|start| fitting.iter().map(move |n| [start.as_slice(), &[*n]].concat()));
        found.extend(all.take(MOST_TERMS));
    }
    found
}
