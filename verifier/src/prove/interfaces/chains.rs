//! Looks for a chain of equations between two values, with the laws read in both directions. It
//! searches from both ends, first where the fewest steps have made a term larger.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Purpose, Sort, Step, Term, Terms};
use rustc_hash::FxHashMap;

use super::{is_operation, spine};
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{is_function, is_variable, returned, values};

/// How many terms are expanded: in passing, before an induction, and when nothing else is left.
const EXPANSIONS: [usize; 3] = [24, 200, 6_000];
/// How much larger than its ends a term of the chain may be.
const MOST_GROWTH: usize = 14;
/// The most values tried for a variable that only the new side has.
const MOST_GUESSES: usize = 6;
const HEAVIEST: usize = 200;

/// One direction of a law or, with no claim, of a fact.
#[derive(Clone, Copy)]
struct Equation<'a> {
    claim: Option<usize>,
    from: Term<'a>,
    to: Term<'a>,
}

/// A term to expand, by the equations that make terms larger or by the others. The least is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Visit<'a> {
    growths: u32,
    weight: usize,
    grows: bool,
    term: Term<'a>,
}

/// Why two terms are equal: a law's instance, or else a fact.
type Reason<'a> = Option<Instance<Term<'a>>>;

/// For each term reached from one end: the term before it, and why.
type Reached<'a> = FxHashMap<Term<'a>, Option<(Term<'a>, Reason<'a>)>>;

/// Functions and variables have no parts to rewrite.
fn operands(term: Term<'_>) -> &[Term<'_>] {
    match term.head() {
        Head::Result | Head::Apply | Head::Make(_) | Head::Field(..) => term.args(),
        _ => &[],
    }
}

/// The number of leaves, counted up to `HEAVIEST`.
fn weight(term: Term) -> usize {
    let (mut pending, mut leaves): (Vec<Term>, usize) = (vec![term], 0);
    while let Some(part) = pending.pop().filter(|_| leaves < HEAVIEST) {
        leaves += usize::from(operands(part).is_empty());
        pending.extend(operands(part));
    }
    leaves
}

impl<'a> Search<'a> {
    pub(super) fn find_chain(
        &mut self,
        task: &mut Task<'a>,
        ends: [Term<'a>; 2],
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        let is_abstract = |term: &Term<'a>| term.any(None, |part| is_operation(terms, part));
        (ends.iter().any(is_abstract) || terms.features(ends[0].ty()).opaque).then_some(())?;
        let mut equations: Vec<Equation> = Vec::new();
        let laws = self.rules.iter().filter_map(|rule| {
            let claim: &Claim = &self.book.claims[rule.claim];
            Some((Some(rule.claim), [returned(claim.left)?, returned(claim.right)?]))
        });
        let facts = task.facts.known.iter().filter(|it| it.1 && it.0.head() == Head::Equal);
        let facts = facts.filter_map(|it| Some((None, it.0.args().try_into().ok()?)));
        for (claim, [a, b]) in laws.filter(|it| it.1.iter().any(is_abstract)).chain(facts) {
            if a.truth().or(b.truth()).is_none()
                && !a.any(None, |it| it.head() == Head::Lambda)
                && !b.any(None, |it| it.head() == Head::Lambda)
            {
                equations.extend([(a, b), (b, a)].map(|(from, to)| Equation { claim, from, to }));
            }
        }
        let effort: usize =
            if self.style.shallow { 0 } else { 1 + usize::from(self.calls_in(&ends).is_empty()) };
        let mark: Term = terms.tuple(&[
            ends[0],
            ends[1],
            terms.int((task.facts.known.len() * 3 + effort) as i64),
        ]);
        (!equations.is_empty() && task.first_try(mark)).then_some(())?;
        let chain: Vec<(Term, Reason)> = self.rationed(2, |search| {
            search.search_from_ends(task, &equations, ends, EXPANSIONS[effort])
        })?;
        self.attempt(task, |search, task| search.follow_chain(task, ends[0], &chain))
    }

    /// Each term after the first end, with why it equals the one before.
    fn search_from_ends(
        &mut self,
        task: &Task<'a>,
        equations: &[Equation<'a>],
        ends: [Term<'a>; 2],
        expansions: usize,
    ) -> Option<Vec<(Term<'a>, Reason<'a>)>> {
        let heaviest: usize = HEAVIEST.min(weight(ends[0]).max(weight(ends[1])) + MOST_GROWTH);
        let given = equations.iter().filter(|it| it.claim.is_none()).map(|it| it.from);
        let mut guesses: Vec<Term> = values(&ends.into_iter().chain(given).collect::<Vec<Term>>());
        guesses.retain(|it| !is_function(*it) && !is_operation(self.terms, *it));
        guesses.sort_by_key(|it| weight(*it));
        let mut reached: [Reached; 2] = ends.map(|end| [(end, None)].into_iter().collect());
        let (growing, others): (Vec<Equation>, Vec<Equation>) =
            equations.iter().partition(|it| it.claim.is_some() && weight(it.to) > weight(it.from));
        let mut queues: [BinaryHeap<Reverse<Visit>>; 2] =
            ends.map(|term| [Reverse(Visit { growths: 0, weight: 0, grows: false, term })].into());
        for side in (0..2).cycle().take(expansions) {
            self.tick()?;
            let Some(Reverse(visit)) = queues[side].pop() else { continue };
            if !visit.grows {
                queues[side].push(Reverse(Visit {
                    growths: visit.growths + 1,
                    grows: true,
                    ..visit
                }));
            }
            let usable: &[Equation] = if visit.grows { &growing } else { &others };
            for (term, reason) in self.neighbours(task, usable, &guesses, visit.term) {
                let weight: usize = weight(term);
                if weight >= heaviest || reached[side].contains_key(&term) {
                    continue;
                }
                reached[side].insert(term, Some((visit.term, reason)));
                queues[side].push(Reverse(Visit { weight, grows: false, term, ..visit }));
                if reached[1 - side].contains_key(&term) {
                    return Some(join(&reached, term));
                }
            }
        }
        None
    }

    /// What one equation makes of a term, at its root or within.
    fn neighbours(
        &mut self,
        task: &Task<'a>,
        equations: &[Equation<'a>],
        guesses: &[Term<'a>],
        term: Term<'a>,
    ) -> Vec<(Term<'a>, Reason<'a>)> {
        let terms: &Terms = self.terms;
        let mut found: Vec<(Term, Reason)> = Vec::new();
        for Equation { claim, from, to } in
            equations.iter().filter(|_| term.is_value() && !is_function(term))
        {
            self.labour += 2;
            let Some(number) = *claim else {
                found.extend((term == *from).then_some((*to, None)));
                continue;
            };
            let is_close: bool =
                is_variable(*from) || spine(*from).0.head() == spine(term).0.head();
            let Some(bindings) = is_close.then(|| matches(terms, *from, term)).flatten() else {
                continue;
            };
            for instance in self.instances_with(number, bindings, guesses) {
                let claim: Claim = instance.of(terms, &self.book.claims[number]);
                if claim.premises.iter().all(|premise| task.holds(&self.book, *premise)) {
                    found.push((self.at_instance(&instance, *to), Some(instance)));
                }
            }
        }
        for (position, operand) in operands(term).iter().enumerate() {
            for (new, reason) in self.neighbours(task, equations, guesses, *operand) {
                let mut args: Vec<Term> = term.args().to_vec();
                args[position] = new;
                found.push((terms.rebuild(term, &args), reason));
            }
        }
        found.retain(|(new, _)| new.ty() == term.ty());
        found
    }

    /// The instances of a claim with these bindings, and one of `guesses` for each other parameter.
    pub(super) fn instances_with(
        &self,
        number: usize,
        bindings: Bindings<'a>,
        guesses: &[Term<'a>],
    ) -> Vec<Instance<Term<'a>>> {
        let (terms, claim): (&Terms, &Claim) = (self.terms, &self.book.claims[number]);
        let mut all: Vec<Bindings> = vec![bindings];
        for var in claim.params.iter().map(|param| param.var) {
            let extend = |known: &Bindings<'a>| -> Vec<Bindings<'a>> {
                if known.get(var).is_some() || var.ty().is(Sort::UNIT) {
                    return vec![known.clone()];
                }
                guesses
                    .iter()
                    .filter_map(|it| known.extended(terms, &[(var, *it)]))
                    .take(MOST_GUESSES)
                    .collect()
            };
            all = all.iter().flat_map(extend).take(MOST_GUESSES.pow(3)).collect();
        }
        all.iter().filter_map(|it| it.instance(terms, number, claim, &[])).collect()
    }

    /// Makes a fact of the chain's ends being equal. Each link is a lemma, as a rewrite in the task
    /// itself would reach every place that has the same term.
    fn follow_chain(
        &mut self,
        task: &mut Task<'a>,
        start: Term<'a>,
        chain: &[(Term<'a>, Reason<'a>)],
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        let everything: Vec<Term> =
            [start].into_iter().chain(chain.iter().map(|it| it.0)).collect();
        let premises: Vec<Term> = task.facts.conditions(terms);
        let (general, args): (Claim, Vec<Term>) =
            self.state(task, &premises, Judgement::Equal, [terms.ret(terms.tuple(&everything)); 2]);
        let own: Vec<Term> = general.params.iter().map(|param| param.var).collect();
        let renaming: Vec<(Term, Term)> = args.iter().copied().zip(own.iter().copied()).collect();
        let between = |a: Term<'a>, b: Term<'a>| {
            let [left, right]: [Term; 2] =
                [a, b].map(|it| terms.ret(terms.substitute(it, &renaming)));
            Claim { left, right, ..general.clone() }
        };
        let mut links: Vec<usize> = Vec::new();
        for (before, (after, reason)) in everything.iter().zip(chain) {
            links.push(self.lemma(between(*before, *after), false, |search, _, mut task| {
                if let Some(mut instance) = reason.clone() {
                    instance
                        .args
                        .iter_mut()
                        .for_each(|arg| *arg = terms.substitute(*arg, &renaming));
                    search.step(&mut task, Step::Use(instance, Purpose::Fact))?;
                }
                search.finish(task)
            })?);
        }
        let whole: usize =
            self.lemma(between(start, *everything.last()?), false, |search, _, mut task| {
                for claim in links {
                    let link: Instance<Term> =
                        Instance { claim, types: Vec::new(), args: own.clone() };
                    search.step(
                        &mut task,
                        Step::Use(link, Purpose::Focus { hand: Hand::Left, reversed: false }),
                    )?;
                }
                search.finish(task)
            })?;
        self.again(
            task,
            Step::Use(Instance { claim: whole, types: Vec::new(), args }, Purpose::Fact),
        )
    }
}

/// The chain through a term that both ends have reached.
fn join<'a>(reached: &[Reached<'a>; 2], middle: Term<'a>) -> Vec<(Term<'a>, Reason<'a>)> {
    let mut chain: Vec<(Term, Reason)> = Vec::new();
    let mut term: Term = middle;
    while let Some(Some((before, reason))) = reached[0].get(&term) {
        chain.insert(0, (term, reason.clone()));
        term = *before;
    }
    term = middle;
    while let Some(Some((after, reason))) = reached[1].get(&term) {
        chain.push((*after, reason.clone()));
        term = *after;
    }
    chain
}
