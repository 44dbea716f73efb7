//! Draws conclusions from the laws that are conditions, such as those of an order, at the values
//! that a goal gives to the operations.

use camlaw_kernel::{Claim, Head, Instance, Purpose, Sort, Step, Term, Terms};

use super::{is_operation, spine};
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{is_function, literal, results, returned};
use crate::prove::values::Rule;

/// On one branch of a proof.
const MOST_ROUNDS: usize = 5;
const MOST_FITS: usize = 200;

/// The whole calls of operations in `roots`.
fn operations<'a>(terms: &Terms<'a>, roots: &[Term<'a>]) -> Vec<Term<'a>> {
    let mut found: Vec<Term> = results(roots);
    found.retain(|it| !is_function(*it) && is_operation(terms, spine(*it).0));
    found
}

/// Whether a claim says something of a parameter's constants, and calls nothing.
fn is_about_constants<'a>(terms: &Terms<'a>, claim: &Claim<'a>) -> bool {
    let sides: [Term; 2] = [claim.left, claim.right];
    results(&sides).is_empty()
        && sides.iter().any(|side| side.any(None, |it| is_operation(terms, it)))
}

fn is_test(result: &Term) -> bool {
    result.ty().is(Sort::BOOL) || result.ty().is(Sort::Int)
}

impl<'a> Search<'a> {
    /// A law whose premises are tests too is no use as a rewrite: each would call for the other.
    pub(super) fn learn_conditions(&mut self) {
        let terms: &Terms = self.terms;
        self.rules.retain(|rule| {
            let claim: &Claim = &self.book.claims[rule.claim];
            let parts: Vec<Term> = [&[claim.left, claim.right], claim.premises.as_slice()].concat();
            let is_plain: bool = results(&parts).iter().all(|it| is_operation(terms, spine(*it).0));
            let is_guarded: bool = is_plain && !operations(terms, &claim.premises).is_empty();
            let is_condition: bool = is_plain && operations(terms, &parts).iter().any(is_test)
                || is_about_constants(terms, claim);
            self.interfaces.conditions.extend((is_condition || is_guarded).then_some(rule.claim));
            !(is_condition && is_guarded)
        });
    }

    pub(super) fn add_instances(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let (terms, count): (&Terms, Term) = (self.terms, self.terms.integer(-2));
        (task.tried.iter().filter(|it| **it == count).count() < MOST_ROUNDS).then_some(())?;
        let present: Vec<Term> =
            operations(terms, &[vec![goal], task.facts.conditions(terms)].concat());
        let mut operands: Vec<Term> = Vec::new();
        for arg in present.iter().filter(|it| is_test(it)).flat_map(|it| spine(*it).1) {
            operands.extend((!operands.contains(&arg)).then_some(arg));
        }
        let laws: Vec<usize> = self.interfaces.conditions.clone();
        (!laws.is_empty()).then_some(())?;
        let before: usize = task.tried.len();
        for number in laws {
            for instance in self.instances_among(number, &present, &operands) {
                self.tick()?;
                let Some(fact) = self.conclusion(task, &instance).filter(|_| !task.facts.absurd)
                else {
                    continue;
                };
                let assume = |search: &mut Self, task: &mut Task<'a>| {
                    search.justify(task, &instance)?;
                    search.step(task, Step::Use(instance, Purpose::Fact))
                };
                if self.attempt(task, assume).is_some() {
                    task.tried.push(fact);
                }
            }
        }
        if task.tried.len() > before {
            task.tried.push(count);
            return Some(Next::Again);
        }
        // The opposite of the goal may be a premise of some law.
        let (atom, _): (Term, bool) = literal(goal);
        let is_open: bool = atom.head() != Head::If
            && atom.truth().is_none()
            && operations(terms, &[atom]).iter().any(is_test);
        (is_open && self.calls_in(&[atom]).is_empty()).then_some(Next::Branch(Step::Split(atom)))
    }

    /// The instances whose premises speak only of `present` or, with none, whose conclusion does in part.
    fn instances_among(
        &mut self,
        number: usize,
        present: &[Term<'a>],
        operands: &[Term<'a>],
    ) -> Vec<Instance<Term<'a>>> {
        let (terms, claim): (&Terms, &Claim) = (self.terms, &self.book.claims[number]);
        let fits = |known: &Bindings<'a>, pattern: Term<'a>| -> Vec<Bindings<'a>> {
            present.iter().filter_map(|it| known.extended(terms, &[(pattern, *it)])).collect()
        };
        let tested: Vec<Term> = operations(terms, &claim.premises);
        let found: Vec<Bindings> = match tested.is_empty() {
            true if is_about_constants(terms, claim) => vec![Bindings::default()],
            true => operations(terms, &[claim.left, claim.right])
                .iter()
                .flat_map(|it| fits(&Bindings::default(), *it))
                .collect(),
            false => tested.iter().fold(vec![Bindings::default()], |all, pattern| {
                all.iter().flat_map(|known| fits(known, *pattern)).take(MOST_FITS).collect()
            }),
        };
        self.labour += (found.len() * present.len()) as u64;
        found.into_iter().flat_map(|it| self.instances_with(number, it, operands)).collect()
    }

    /// What an instance says, if it applies here and is news.
    fn conclusion(&mut self, task: &Task<'a>, instance: &Instance<Term<'a>>) -> Option<Term<'a>> {
        let terms: &Terms = self.terms;
        let claim: Claim = instance.of(terms, &self.book.claims[instance.claim]);
        let fact: Term = terms.equal(returned(claim.left)?, returned(claim.right)?);
        let is_news: bool =
            !task.tried.contains(&fact) && !task.holds(&self.book, fact) && task.is_shared(fact);
        (is_news && claim.premises.iter().all(|it| self.excludes(task, *it, false))).then_some(fact)
    }

    /// Splits on a condition on plain data that keeps a law from rewriting the goal.
    pub(super) fn split_on_premise(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let (terms, subjects): (&Terms, Vec<Term>) = (self.terms, operations(self.terms, &[goal]));
        let awaited = |rule: &Rule<'a>, subject: Term<'a>| {
            let bindings: Bindings = matches(terms, rule.rewrite?.0, subject)?;
            let premises = self.book.claims[rule.claim].premises.iter();
            let mut premises = premises.map(|it| bindings.apply(terms, *it));
            let open: Term = premises.find(|it| !task.holds(&self.book, *it))?;
            (results(&[open]).is_empty() && task.decide(&self.book, open).is_none()).then_some(open)
        };
        let open: Term =
            self.rules.iter().find_map(|rule| subjects.iter().find_map(|it| awaited(rule, *it)))?;
        task.first_try(terms.ret(open)).then(|| self.branch_on(task, open))?
    }
}
