//! Contradictions and models found so far. A proof asks one question again and again among more facts.

use std::collections::VecDeque;

use camlaw_kernel::{Cut, Head, Term, Terms, Unknown};
use rustc_hash::FxHashMap;

use super::{Answer, Model};
use crate::prove::syntax::is_arithmetic;

type Fact<'a> = (Term<'a>, bool);

const MOST_FOR_ONE_FACT: usize = 8;
const MOST_RECENT: usize = 6;

struct Core<'a> {
    facts: Vec<Fact<'a>>,
    cuts: Vec<Cut<Term<'a>>>,
}

/// By the last fact of the question, which is the one that it asks about.
#[derive(Default)]
pub struct Cores<'a> {
    cores: FxHashMap<Fact<'a>, Vec<Core<'a>>>,
    models: FxHashMap<Fact<'a>, Model<'a>>,
    /// The latest models. One that answered another question on the same facts often answers this one.
    recent: VecDeque<Model<'a>>,
}

impl<'a> Cores<'a> {
    pub fn recall(&self, terms: &Terms<'a>, facts: &[Fact<'a>]) -> Option<Answer<'a>> {
        let applies = |core: &&Core<'a>| core.facts.iter().all(|fact| facts.contains(fact));
        let last: &Fact = facts.last()?;
        if let Some(core) = self.cores.get(last).and_then(|all| all.iter().rfind(applies)) {
            return Some(Answer::Contradiction(core.cuts.clone()));
        }
        let holds = |&(atom, truth): &Fact<'a>, model: &Model<'a>| {
            let &[a, b] = atom.args() else { return false };
            value(terms, a, model).zip(value(terms, b, model)).is_some_and(|(a, b)| {
                truth == if atom.head() == Head::Equal { a == b } else { a <= b }
            })
        };
        let fits = |model: &&Model<'a>| {
            facts.iter().rev().filter(|fact| is_arithmetic(fact.0)).all(|fact| holds(fact, model))
        };
        let mut known = self.models.get(last).into_iter().chain(&self.recent);
        known.find(fits).map(|model| Answer::Model(model.clone()))
    }

    pub fn keep(&mut self, facts: &[Fact<'a>], answer: &Answer<'a>) {
        match (answer, facts.last()) {
            (Answer::Contradiction(cuts), _) => self.keep_core(facts, cuts),
            (Answer::Model(model), Some(last)) => {
                self.models.insert(*last, model.clone());
                self.recent.push_front(model.clone());
                self.recent.truncate(MOST_RECENT);
            }
            _ => {}
        }
    }

    fn keep_core(&mut self, facts: &[Fact<'a>], cuts: &[Cut<Term<'a>>]) {
        let is_used = |(atom, _): &Fact<'a>| {
            cuts.iter().any(|cut| match *cut {
                Cut::AtMost(a, b) | Cut::Below(a, b) | Cut::Unequal(a, b) => {
                    atom.args() == [a, b] || atom.args() == [b, a]
                }
                _ => false,
            })
        };
        let Some(last) = facts.last() else { return };
        let known: &mut Vec<Core> = self.cores.entry(*last).or_default();
        known.drain(..known.len().saturating_sub(MOST_FOR_ONE_FACT));
        known.push(Core {
            facts: facts.iter().copied().filter(is_used).collect(),
            cuts: cuts.to_vec(),
        });
    }
}

/// The value of an integer in a model that has all its unknowns, unless it wraps.
fn value<'a>(terms: &Terms<'a>, term: Term<'a>, model: &Model<'a>) -> Option<i128> {
    match term.view() {
        (Head::Number(n), _) => Some(n.into()),
        (Head::Exact, &[inner]) => value(terms, inner, model),
        (Head::Sum, [constant, parts @ ..]) => {
            let add = |sum: i128, pair: &[Term<'a>]| {
                sum.checked_add(
                    value(terms, pair[0], model)?.checked_mul(value(terms, pair[1], model)?)?,
                )
            };
            let sum: i128 = parts.chunks_exact(2).try_fold(value(terms, *constant, model)?, add)?;
            let fits: bool = (Terms::MIN_INT.into()..=Terms::MAX_INT.into()).contains(&sum);
            (fits || !terms.wraps(term.ty())).then_some(sum)
        }
        _ => model.iter().find(|it| it.0 == Unknown::Value(term)).map(|it| it.1),
    }
}
