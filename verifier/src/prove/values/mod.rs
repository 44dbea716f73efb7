//! Proves a condition on values: simplifies and splits, then tries lemmas and induction.

mod congruence;
mod conjecture;
mod direct;
mod elements;
mod enumerate;
mod explore;
mod facts;
mod generalise;
mod guided;
mod induct;
mod invariants;
mod loading;
mod reduce;
mod relations;
mod rules;
mod scans;
mod templates;
mod translations;

use camlaw_kernel::{Hand, Head, Sort, Step, Term, Terms, description};

use super::linear::{self, Answer};
use super::search::{Hypothesis, Next, Search, Style, Task};
use super::syntax::{
    is_arithmetic, is_int, is_variable, literal, returned, size, solutions, values,
};
use super::testing::Evidence;

pub use conjecture::Conjecture;
pub use rules::Rule;

const SMALL_GOAL: usize = 9;

/// The condition that a task of this module is to prove.
pub fn goal<'a>(task: &Task<'a>) -> Option<Term<'a>> {
    returned(task[Hand::Left].focus)
}

impl<'a> Search<'a> {
    pub fn simplify_goal(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        if task.holds(&self.book, goal(task)?) {
            return Some(Next::Branch(Step::Finish));
        }
        if let Some(next) = self.tidy(task)? {
            return Some(next);
        }
        let goal: Term = goal(task)?;
        if self.reduce(task, &[goal])? {
            return Some(Next::Again);
        }
        if let Some(closed) = self.induct_as_asked(task, goal) {
            return Some(closed);
        }
        let (atom, truth) = literal(goal);
        match atom.view() {
            (Head::If, &[first, _, no]) if no.truth() == Some(!truth) => {
                return self.have(task, first).map(|()| Next::Again);
            }
            (Head::If, &[first, yes, _]) if yes.truth() == Some(!truth) => {
                return self.have(task, terms.not(first)).map(|()| Next::Again);
            }
            (Head::Equal, &[a, b]) if truth && a.ty().is(Sort::Table) => {
                return self.again(task, Step::Pointwise(a, b));
            }
            (Head::Is(_), &[subject]) if is_variable(subject) => return self.branch_on(task, atom),
            _ => {}
        }
        if let Some(next) = self.split_choice(task, &[atom])? {
            return Some(next);
        }
        if let Some(next) = self.use_hypothesis(task, goal) {
            return Some(next);
        }
        // The goal itself is worth more arithmetic than a question asked in passing.
        let usual: u64 = self.arithmetic_budget;
        self.arithmetic_budget *= if self.style.shallow || self.nesting > 1 { 1 } else { 10 };
        let by_arithmetic: Option<()> = self.have_by_arithmetic(task, goal);
        self.arithmetic_budget = usual;
        if by_arithmetic.is_some() {
            return Some(Next::Again);
        }
        let atoms: Vec<Term> = task.facts.known.iter().map(|fact| fact.0).collect();
        if let Some(next) = self.split_choice(task, &atoms)? {
            return Some(next);
        }
        let everything: Vec<Term> = values(&[&[atom], atoms.as_slice()].concat());
        for term in &everything {
            let is_idle: bool = term.head() == Head::Extent
                && !everything
                    .iter()
                    .any(|it| is_arithmetic(*it) && it.args().contains(&term.args()[0]));
            if !is_idle
                && let Some(fact) = description(terms, *term)
                && task.first_try(fact)
            {
                return self.again(task, Step::Describe(*term));
            }
        }
        let is_between_conditions = |it: &&Term<'a>| {
            it.head() == Head::Equal
                && it.args()[0].ty().is(Sort::BOOL)
                && it.args().iter().all(|side| side.head() != Head::Result)
        };
        if let Some(equality) = everything.iter().find(is_between_conditions) {
            return self.branch_on(task, equality.args()[0]);
        }
        if let Some(next) = self.pin_down(task, &everything) {
            return Some(next);
        }
        // Laws can be tried without end, which would leave nothing for an induction along a generator.
        let is_sampled: bool = atoms.iter().any(|fact| fact.head() == Head::Outcome);
        if !(is_sampled && self.interfaces.has_laws)
            && let Some(closed) = self.shallowly(|search| {
                search.close_by(task, Search::simplify_goal, Search::use_equations)
            })
        {
            return Some(closed);
        }
        if let Some(next) = self.use_triggered_lemmas(task, goal) {
            return Some(next);
        }
        if !self.style.shallow
            && let Some(closed) =
                self.by_congruence(task).or_else(|| self.prove_of_outcome(task, goal))
        {
            return Some(closed);
        }
        if !(is_sampled && self.style.shallow)
            && let Some(next) = self.use_laws(task, goal)
        {
            return Some(next);
        }
        (!self.style.shallow).then_some(())?;
        self.identify_arguments(task, &everything).or_else(|| self.struggle(task, goal))
    }

    pub fn arithmetic(&mut self, facts: &[(Term<'a>, bool)]) -> Answer<'a> {
        if let Some(answer) = self.cores.recall(self.terms, facts) {
            self.labour += 1 + facts.len() as u64 / 4;
            return answer;
        }
        let (answer, work): (Answer, u64) =
            linear::solve(self.terms, facts, self.arithmetic_budget);
        self.labour += work;
        self.cores.keep(facts, &answer);
        answer
    }

    /// As [`Search::arithmetic`], for the facts of a task and some more. Those that were derived
    /// make each question dearer, and only help with one that is too hard without them.
    pub fn arithmetic_in(&mut self, task: &Task<'a>, facts: &[(Term<'a>, bool)]) -> Answer<'a> {
        let is_telling = |fact: &(Term<'a>, bool)| !task.derived.contains(fact);
        let telling: Vec<(Term, bool)> = facts.iter().copied().filter(is_telling).collect();
        match self.arithmetic(&telling) {
            Answer::Unknown if telling.len() < facts.len() => self.arithmetic(facts),
            answer => answer,
        }
    }

    /// Whether linear arithmetic rules out that `condition` has this truth.
    pub fn excludes(&mut self, task: &Task<'a>, condition: Term<'a>, truth: bool) -> bool {
        if let Some(known) = task.decide(&self.book, condition) {
            return known != truth;
        }
        let mut facts: camlaw_kernel::Facts = task.facts.clone();
        facts.assume(condition, truth);
        let adds_arithmetic: bool =
            facts.known[task.facts.known.len()..].iter().any(|fact| is_arithmetic(fact.0));
        facts.absurd
            || (adds_arithmetic
                && matches!(self.arithmetic_in(task, &facts.known), Answer::Contradiction(_)))
    }

    /// Turns a bound that the other facts make tight into an equation, so that calls and elements
    /// at equal integers become one term.
    fn pin_down(&mut self, task: &mut Task<'a>, everything: &[Term<'a>]) -> Option<Next<'a>> {
        let is_opaque = |term: &Term<'a>| {
            matches!(term.head(), Head::Result | Head::Select | Head::Product | Head::Prim(_))
                || (term.head() == Head::Equal && !is_arithmetic(*term))
                || (is_int(*term)
                    && term.polynomial().monomials.iter().any(|it| it.1.unsigned_abs() > 1))
        };
        everything.iter().any(is_opaque).then_some(())?;
        for (atom, truth) in task.facts.known.clone() {
            let (Head::AtMost, &[a, b]) = atom.view() else { continue };
            let tight: Term = if truth {
                self.terms.equal(a, b)
            } else {
                self.terms.equal(a, self.terms.offset(b, 1))
            };
            let is_loose = |search: &mut Self| !search.excludes(task, tight, false);
            if a.ty().is(Sort::Int) && task.decide(&self.book, tight).is_none() && !is_loose(self) {
                return Some(Next::Branch(Step::Split(tight)));
            }
        }
        None
    }

    /// Makes one term of two calls, or two elements, that differ only in integers which are equal.
    fn identify_arguments(
        &mut self,
        task: &mut Task<'a>,
        everything: &[Term<'a>],
    ) -> Option<Next<'a>> {
        let operands = |term: &Term<'a>| match term.view() {
            (Head::Result, &[call]) => Some(call.args()),
            (Head::Select, operands) => Some(operands),
            _ => None,
        };
        let uses: Vec<&[Term]> = everything.iter().filter_map(operands).collect();
        let only_difference = |(a, b): (&[Term<'a>], &[Term<'a>])| {
            let mut differing = a.iter().zip(b).filter(|(x, y)| x != y);
            differing
                .next()
                .filter(|(x, _)| a.len() == b.len() && is_int(**x) && differing.next().is_none())
                .map(|(x, y)| (*x, *y))
        };
        let pairs =
            uses.iter().enumerate().flat_map(|(n, a)| uses[..n].iter().map(move |b| (*a, *b)));
        let has_quotient = |(a, b): &(Term<'a>, Term<'a>)| {
            self.terms.sub(*a, *b).any(None, |part| matches!(part.head(), Head::Prim(_)))
        };
        let pairs: Vec<(Term, Term)> =
            pairs.filter_map(only_difference).filter(has_quotient).take(6).collect();
        pairs.into_iter().find_map(|(a, b)| {
            let (from, to): (Term, Term) = if size(a) > size(b) { (a, b) } else { (b, a) };
            task.first_try(self.terms.tuple(&[from, to, to])).then_some(())?;
            self.have_by_arithmetic(task, self.terms.equal(from, to))?;
            self.again(task, Step::Rewrite(from, to))
        })
    }

    /// Rewrites by each equation among the facts, from its larger side to its smaller.
    fn use_equations(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let mut changed: bool = false;
        for _ in 0..task.facts.known.len() {
            self.labour += (task.facts.known.len() as u64).pow(2) / 16;
            self.tick()?;
            let usable = |&(fact, truth): &(Term<'a>, bool)| {
                let mut ways: Vec<(Term, Term)> =
                    if truth { solutions(self.terms, fact) } else { Vec::new() };
                ways.retain(|(from, to)| !to.mentions(*from));
                // Between data, only the larger side gives way; an integer equation can be solved for any atom.
                ways.sort_by_key(|(from, _)| std::cmp::Reverse((size(*from), *from)));
                ways.truncate(if is_arithmetic(fact) { usize::MAX } else { 1 });
                ways.into_iter().find(|(from, _)| {
                    self.occurs_elsewhere(task, goal(task).as_slice(), fact, *from)
                })
            };
            let untried = |it: &(Term<'a>, Term<'a>)| {
                !task.tried.contains(&self.terms.tuple(&[self.terms.equal(it.0, it.1); 2]))
            };
            let Some((from, to)) = task.facts.known.iter().filter_map(usable).find(untried) else {
                break;
            };
            task.tried.push(self.terms.tuple(&[self.terms.equal(from, to); 2]));
            self.step(task, Step::Rewrite(from, to))?;
            changed = true;
        }
        changed.then_some(Next::Again)
    }

    /// Nothing routine is left to do.
    fn struggle(&mut self, task: &mut Task<'a>, goal: Term<'a>) -> Option<Next<'a>> {
        let mut premises: Vec<Term> = task.facts.conditions(self.terms);
        premises.retain(|fact| fact.head() != Head::Outcome);
        if super::syntax::results(&[&[goal], premises.as_slice()].concat()).is_empty() {
            self.note_suspects(task, goal);
            return None;
        }
        if let Some(closed) =
            self.guess_with_named_lemmas(task, goal).or_else(|| self.prove_of_loaded(task, goal))
        {
            return Some(closed);
        }
        if self.learn_elements(&premises, goal).is_some() {
            return Some(Next::Again);
        }
        let without_induction: Style = Style { depth: 0, explores: false, ..self.style };
        if let Some(closed) = self.styled(without_induction, |search| {
            search.rationed(4, |search| search.split_by_guess(task, goal))
        }) {
            return Some(closed);
        }
        if self.style.depth == 0 {
            // A goal this small is cheap to try, however deep the proof around it is.
            let last: Style = Style { depth: 1, explores: false, ..self.style };
            let is_small: bool =
                self.style.explores && size(goal) <= SMALL_GOAL && goal.truth().is_none();
            return is_small
                .then(|| self.styled(last, |search| search.prove_by_conjecture(task)))?;
        }
        match self.test(&premises, goal) {
            Evidence::Against => {
                self.refuted = task.group.clone().next();
                return None;
            }
            // No sample meets the facts, so they may well contradict each other.
            Evidence::For(0)
                if goal.truth().is_none()
                    && let Some(closed) = self.rationed(2, |search| search.refute_case(task)) =>
            {
                return Some(closed);
            }
            Evidence::For(_) => {}
        }
        if self.learn_common_lemmas(&[&[goal], premises.as_slice()].concat()) {
            return Some(Next::Again);
        }
        let in_induction: bool = matches!(task.hypothesis, Hypothesis::Value(_));
        let has_hypothesis: bool =
            in_induction && premises.iter().any(|fact| task.tried.contains(fact));
        if in_induction
            && !has_hypothesis
            && let Some(closed) = self.rationed(2, |search| search.split_by_guess(task, goal))
        {
            return Some(closed);
        }
        self.rationed(if self.style.explores { 2 } else { 1 }, |search| {
            search.prove_by_conjecture(task)
        })
        .or_else(|| self.explore(task, goal))
        .or_else(|| has_hypothesis.then(|| self.split_by_guess(task, goal))?)
    }

    /// Keeps the integers of a model of the facts in which the goal is false, as inputs to try.
    fn note_suspects(&mut self, task: &Task<'a>, goal: Term<'a>) {
        let mut facts: camlaw_kernel::Facts = task.facts.clone();
        facts.assume(goal, false);
        let Answer::Model(model) = self.arithmetic(&facts.known) else { return };
        let number = |(unknown, value): &(camlaw_kernel::Unknown<Term<'a>>, i128)| match unknown {
            camlaw_kernel::Unknown::Value(term)
                if is_variable(*term) && term.ty().is(Sort::Int) =>
            {
                Some((*term, self.terms.int(i64::try_from(*value).ok()?)))
            }
            _ => None,
        };
        let pairs: Vec<(Term, Term)> = model.iter().filter_map(number).collect();
        let held = task.arguments.iter().chain(task.store.iter().map(|entry| &entry.1));
        let found: Vec<Term> = held.map(|arg| self.terms.substitute(*arg, &pairs)).collect();
        if self.suspects.is_empty() {
            self.suspects.extend(
                values(&found)
                    .into_iter()
                    .chain(pairs.iter().map(|it| it.1))
                    .filter(|it| it.ty().is(Sort::Int))
                    .filter_map(Term::number),
            );
        }
    }
}
