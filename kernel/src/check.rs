//! Replays a derivation, and makes the theorem.

use std::collections::BTreeSet;
use std::ops::Range;

use camlaw_ir::{GoalId, LawId, Program, Statement};
use camlaw_typedstore::laws::{Law, Theory};
use thiserror::Error;

use crate::claim::{Book, Claim, Judgement};
use crate::derivation::{Derivation, Proof};
use crate::derived::UNDERIVED;
use crate::fault::{Fault, require};
use crate::kinds::Kinds;
use crate::sequent::Sequent;
use crate::step::Step;
use crate::term::{Arena, Term, Terms};
use crate::translate::{Obstacle, hypotheses, links};

/// That a goal of the program it was checked against holds.
#[derive(Clone, Debug)]
pub struct Theorem {
    goal: GoalId,
    real_inputs: bool,
    extensional: bool,
    hoisted: Kinds,
    laws: Vec<Law>,
    lemmas: Vec<GoalId>,
    hypotheses: Vec<LawId>,
}

impl Theorem {
    pub fn goal(&self) -> GoalId {
        self.goal
    }

    /// The laws that the proof used, those of its lemmas included.
    pub fn laws(&self) -> Vec<&'static str> {
        self.laws.iter().map(|law| law.name()).collect()
    }

    /// The weakest theories that have those laws.
    pub fn theories(&self) -> Vec<&'static str> {
        Theory::weakest(&self.laws).into_iter().map(Theory::name).collect()
    }

    /// The earlier goals that the proof used.
    pub fn lemmas(&self) -> Vec<GoalId> {
        self.lemmas.clone()
    }

    /// The laws of functors' parameters that the proof rests on, those of its lemmas included.
    pub fn hypotheses(&self) -> &[LawId] {
        &self.hypotheses
    }

    /// Whether a proof of `statement` may use it: it is over the same integers, assumes no
    /// more, and moves no choice that may not move there.
    pub fn serves(&self, program: &Program, other: &Statement) -> bool {
        statement(program, self.goal).is_ok_and(|own| own.unbounded == other.unbounded)
            && self.hypotheses.iter().all(|law| other.assumes.contains(law))
            && self.hoisted.may_move_in(program, other)
    }

    pub fn needs_real_inputs(&self) -> bool {
        self.real_inputs
    }

    /// Whether the proof took equivalent functions for one another.
    pub fn is_extensional(&self) -> bool {
        self.extensional
    }
}

#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum CheckError {
    #[error("the goal depends on {0}")]
    Goal(#[from] Obstacle),
    #[error("it uses `{0}`, which is not proved over the same integers and under the same laws")]
    Lemma(String),
    #[error("the law `{}` does not follow from the others", .0.name())]
    Law(Law),
    #[error("it moves a choice past code that may make the other kind of choice")]
    Hoist,
    #[error("step {step} of claim {claim} fails: {fault}")]
    Step { claim: usize, step: usize, fault: Fault },
}

/// Sees a replay, for example to explain it. It has no say in the result.
pub trait Watcher<'a> {
    /// `number` is the claim's place in the book, and absent for a link of the goal.
    fn begin(&mut self, _book: &Book<'a>, _number: Option<usize>, _sequent: &Sequent<'a>) {}
    /// Called before the step is applied.
    fn step(&mut self, _book: &Book<'a>, _sequent: &Sequent<'a>, _step: &Step<Term<'a>>) {}
}

impl Watcher<'_> for () {}

pub fn check(
    program: &Program,
    goal: GoalId,
    derivation: &Derivation,
    lemmas: &[&Theorem],
) -> Result<Theorem, CheckError> {
    let arena: Arena = Arena::default();
    let terms: Terms = Terms::new(&arena, program, statement(program, goal)?.unbounded);
    verify(&terms, goal, derivation, lemmas, &mut ())
}

/// Shows a check to `watcher`. The caller may have touched `terms`, so this makes no theorem.
pub fn replay<'a>(
    terms: &'a Terms<'a>,
    goal: GoalId,
    derivation: &Derivation,
    lemmas: &[&Theorem],
    watcher: &mut impl Watcher<'a>,
) -> Result<(), CheckError> {
    verify(terms, goal, derivation, lemmas, watcher).map(drop)
}

fn verify<'a>(
    terms: &'a Terms<'a>,
    goal: GoalId,
    derivation: &Derivation,
    lemmas: &[&Theorem],
    watcher: &mut impl Watcher<'a>,
) -> Result<Theorem, CheckError> {
    UNDERIVED.map_or(Ok(()), |law| Err(CheckError::Law(law)))?;
    terms.set_extensional(derivation.extensional);
    let (program, stated): (&Program, &Statement) =
        (terms.program, statement(terms.program, goal)?);
    let find = |name: &String| {
        let fits = |it: &&Theorem| it.serves(program, stated) && program[it.goal].name == *name;
        lemmas
            .iter()
            .copied()
            .filter(fits)
            .max_by_key(|it| it.goal)
            .ok_or_else(|| CheckError::Lemma(name.clone()))
    };
    let used: Vec<&Theorem> = derivation.uses.iter().map(find).collect::<Result<_, _>>()?;

    let uses: Vec<(GoalId, bool)> = used.iter().map(|it| (it.goal, it.real_inputs)).collect();
    let (goals, earlier) = state(terms, goal, derivation.real_inputs, &uses)?;
    let mut book: Book = Book::new(terms);
    // Nothing is known of how a law was proved, so it may only be extensional.
    let (assumed, claims): (Vec<LawId>, Vec<Claim>) = hypotheses(terms, stated).into_iter().unzip();
    claims.into_iter().for_each(|claim| _ = book.add(claim, true));
    for (theorem, claims) in used.iter().zip(earlier) {
        theorem.laws.iter().for_each(|law| book.cite(*law));
        claims.into_iter().for_each(|claim| _ = book.add(claim, theorem.extensional));
    }
    let proof: Proof<Term> = derivation.open(terms);
    let extensional: bool =
        prove_all(&mut book, &goals, &proof, watcher)? || derivation.extensional;
    let hoisted: Kinds = used.iter().fold(book.hoisted.get(), |all, it| all | it.hoisted);
    // Distributions are no model of `Nondet`, so then no part of the proof may bring it in.
    let chooses = |lemma: &&Theorem| {
        statement(program, lemma.goal).is_ok_and(|it| Kinds::in_sight(program, it).nondet)
    };
    let is_mixed =
        || terms.has_built(|it| it.is_choose() || it.is_fail()) || used.iter().any(chooses);
    if !hoisted.may_move_in(program, stated) || (hoisted.random && is_mixed()) {
        return Err(CheckError::Hoist);
    }
    let direct = proof.steps().filter_map(|step| assumed.get(step.instance()?.claim));
    let hypotheses: BTreeSet<LawId> =
        direct.chain(used.iter().flat_map(|it| &it.hypotheses)).copied().collect();
    let lemmas: Vec<GoalId> = used.iter().map(|it| it.goal).collect();
    Ok(Theorem {
        goal,
        real_inputs: derivation.real_inputs,
        extensional,
        hoisted,
        laws: book.cited(),
        lemmas,
        hypotheses: hypotheses.into_iter().collect(),
    })
}

fn statement(program: &Program, goal: GoalId) -> Result<&Statement, Obstacle> {
    program
        .goals
        .get(goal.index())
        .and_then(|goal| goal.statement.as_ref().ok())
        .ok_or(Obstacle::Unsupported)
}

/// The claims of a goal, and those of each earlier goal that it uses.
pub(crate) fn state<'a>(
    terms: &Terms<'a>,
    goal: GoalId,
    real_inputs: bool,
    uses: &[(GoalId, bool)],
) -> Result<(Vec<Claim<'a>>, Vec<Vec<Claim<'a>>>), Obstacle> {
    let goals: Vec<Claim> = links(terms, statement(terms.program, goal)?, real_inputs, true)?;
    // They name things too, which a derivation refers to.
    hypotheses(terms, statement(terms.program, goal)?);
    let earlier = uses
        .iter()
        .map(|&(goal, short)| links(terms, statement(terms.program, goal)?, short, false));
    Ok((goals, earlier.collect::<Result<_, _>>()?))
}

/// Gives whether the proofs of the links are extensional.
pub(crate) fn prove_all<'a>(
    book: &mut Book<'a>,
    goals: &[Claim<'a>],
    proof: &Proof<Term<'a>>,
    watcher: &mut impl Watcher<'a>,
) -> Result<bool, CheckError> {
    let at_start = |claim: usize| move |fault: Fault| CheckError::Step { claim, step: 0, fault };
    for group in &proof.groups {
        let numbers: Range<usize> = book.claims.len()..book.claims.len() + group.claims.len();
        for (claim, _) in &group.claims {
            // Equal functions may differ in the calls that they make, so those cannot be counted.
            let counts_calls: bool =
                claim.judgement != Judgement::Pure && !book.terms.is_extensional();
            let allowed: bool = !group.lockstep || counts_calls;
            claim
                .validate(book.terms)
                .and(require(allowed, Fault::Relation))
                .map_err(at_start(book.claims.len()))?;
            book.add(claim.clone(), false);
        }
        for ((claim, steps), number) in group.claims.iter().zip(numbers.clone()) {
            let sequent: Sequent = Sequent::new(claim, numbers.clone(), group.lockstep);
            watcher.begin(book, Some(number), &sequent);
            run(book, number, sequent, steps, watcher)?;
        }
        let (extensional, identified) = (book.exposed.take(), book.identified.take());
        require(!(extensional && identified), Fault::HigherOrder)
            .map_err(at_start(numbers.start))?;
        book.extensional[numbers].fill(extensional);
    }
    require(!goals.is_empty() && goals.len() == proof.links.len(), Fault::Unfinished)
        .map_err(at_start(book.claims.len()))?;
    for ((claim, steps), number) in goals.iter().zip(&proof.links).zip(book.claims.len()..) {
        claim.validate(book.terms).map_err(at_start(number))?;
        let sequent: Sequent = Sequent::new(claim, 0..0, false);
        watcher.begin(book, None, &sequent);
        run(book, number, sequent, steps, watcher)?;
    }
    Ok(book.exposed.get())
}

fn run<'a>(
    book: &Book<'a>,
    claim: usize,
    sequent: Sequent<'a>,
    steps: &[Step<Term<'a>>],
    watcher: &mut impl Watcher<'a>,
) -> Result<(), CheckError> {
    let mut open: Vec<Sequent> = vec![sequent];
    for (position, step) in steps.iter().enumerate() {
        let failure = |fault: Fault| CheckError::Step { claim, step: position, fault };
        let mut current: Sequent = open.pop().ok_or(failure(Fault::Surplus))?;
        watcher.step(book, &current, step);
        if let Some(later) = current.apply(book, step).map_err(failure)? {
            open.extend(later.into_iter().rev().chain([current]));
        }
    }
    require(!book.terms.is_full(), Fault::IllTyped)
        .and(require(open.is_empty(), Fault::Unfinished))
        .map_err(|fault| CheckError::Step { claim, step: steps.len(), fault })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_proved_once_the_terms_run_out() {
        let (arena, program) = (Arena::default(), Program::default());
        let terms = Terms::new(&arena, &program, false);
        let side = terms.ret(terms.unit());
        let goals = [Claim {
            params: Vec::new(),
            premises: Vec::new(),
            judgement: Judgement::Equal,
            lesser: None,
            left: side,
            right: side,
            measure: Vec::new(),
        }];
        let proof = Proof { groups: Vec::new(), links: vec![vec![Step::Finish]] };
        let prove = || prove_all(&mut Book::new(&terms), &goals, &proof, &mut ());
        assert_eq!(prove(), Ok(false));
        assert!((0..).map(|n| terms.int(n)).any(Term::is_ill));
        assert_eq!(prove(), Err(CheckError::Step { claim: 0, step: 1, fault: Fault::IllTyped }));
    }
}
