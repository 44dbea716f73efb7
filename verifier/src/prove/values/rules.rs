//! Lemmas about values, used as rewrites where they have a direction and as facts where not.

use std::cmp::Ordering;
use std::rc::Rc;

use camlaw_kernel::{Claim, Head, Instance, Purpose, Step, Term, Terms};

use super::reduce::outside_branches;
use super::scans::free_indices;
use crate::prove::matching::{Bindings, evident_value, matches};
use crate::prove::search::{Hypothesis, Next, Search, Task};
use crate::prove::syntax::{
    is_arithmetic, is_int, is_variable, results, returned, root, size, variables,
};

/// On one branch of a proof.
const MOST_INSTANCES: usize = 8;
const MOST_REWRITES: usize = 200;

pub struct Rule<'a> {
    pub claim: usize,
    /// The side to replace, and whether that is the right one.
    pub rewrite: Option<(Term<'a>, bool)>,
    /// The calls whose instances make the lemma relevant, outermost first.
    pub triggers: Vec<Term<'a>>,
}

pub(super) fn sides<'a>(claim: &Claim<'a>) -> Option<[Term<'a>; 2]> {
    Some([returned(claim.left)?, returned(claim.right)?])
}

impl<'a> Rule<'a> {
    pub fn triggered(number: usize, claim: &Claim<'a>) -> Rule<'a> {
        let mut triggers: Vec<Term> =
            results(&[&[claim.left, claim.right], claim.premises.as_slice()].concat());
        triggers.retain(|trigger| trigger.has_variables());
        // An element of a table tells which index is meant.
        let elements = crate::prove::syntax::values(&[claim.left, claim.right])
            .into_iter()
            .filter(|it| it.head() == Head::Select);
        let outcomes = claim.premises.iter().copied().filter(|it| it.head() == Head::Outcome);
        Rule {
            claim: number,
            rewrite: None,
            triggers: outcomes.chain(elements).chain(triggers).collect(),
        }
    }
}

impl<'a> Search<'a> {
    /// Keeps a proved claim between two values for later use. With `as_written`, its left side is
    /// replaced if it can be.
    pub fn learn(&mut self, number: usize, as_written: bool) {
        let claim: Claim = self.book.claims[number].clone();
        let Some([left, right]) = sides(&claim) else { return };
        let is_renaming = |bindings: &Bindings<'a>| {
            bindings.pairs.iter().all(|(var, value)| var.is_type() || value.has_variables())
        };
        let can_replace = |from: Term<'a>, to: Term<'a>| {
            let is_call: bool = root(from).head() == Head::Result
                || (from.head() == Head::Select && root(from.args()[0]).head() == Head::Result);
            // Matching cannot solve `2 * k = n`, so such a side would never be found.
            let is_scaled = |part: Term<'a>| {
                part.head() == Head::Sum
                    && part.polynomial().monomials.iter().any(|it| it.1.unsigned_abs() > 1)
            };
            is_call
                && !from.args().iter().flat_map(|call| call.args()).any(|arg| is_scaled(*arg))
                && claim.params.iter().all(|it| {
                    from.mentions(it.var) || evident_value(self.terms, &claim, it.var).is_some()
                })
                && !crate::prove::syntax::values(&[to]).into_iter().any(|part| {
                    matches(self.terms, from, part)
                        .is_some_and(|it| !as_written || is_renaming(&it))
                })
        };
        let rewrite: Option<(Term, bool)> =
            match (can_replace(left, right), can_replace(right, left)) {
                (true, _) if as_written || self.is_greater(left, right) => Some((left, false)),
                (_, true) if self.is_greater(right, left) => Some((right, true)),
                _ => None,
            };
        self.rules.retain(|rule| rule.claim != number);
        self.rules.push(Rc::new(Rule { rewrite, ..Rule::triggered(number, &claim) }));
    }

    /// The lexicographic path order, with calls above constructors and later functions above earlier.
    pub fn is_greater(&mut self, a: Term<'a>, b: Term<'a>) -> bool {
        self.labour += 1;
        if a == b || is_variable(a) || self.tick().is_none() {
            return false;
        }
        if is_variable(b) {
            return a.mentions(b);
        }
        let ((rank_a, args_a), (rank_b, args_b)) = (self.symbol(a), self.symbol(b));
        if args_a.iter().any(|arg| *arg == b || self.is_greater(*arg, b)) {
            return true;
        }
        let leads: bool = match rank_a.cmp(&rank_b) {
            Ordering::Greater => true,
            Ordering::Less => false,
            Ordering::Equal => args_a
                .iter()
                .zip(&args_b)
                .find(|(x, y)| x != y)
                .is_some_and(|(x, y)| self.is_greater(*x, *y)),
        };
        leads && args_b.iter().all(|arg| self.is_greater(a, *arg))
    }

    fn symbol(&mut self, term: Term<'a>) -> ((u8, u8, usize), Vec<Term<'a>>) {
        match self.view(root(term)) {
            Some(call) => ((3, call.definition.rank.0, call.definition.rank.1), call.args.to_vec()),
            None if term.head() == Head::Result => ((2, 0, 0), term.args()[0].args().to_vec()),
            None if term.args().is_empty()
                || matches!(term.head(), Head::Lambda | Head::Fix(_) | Head::Global(_)) =>
            {
                ((0, 0, 0), Vec::new())
            }
            None => ((1, u8::from(!matches!(term.head(), Head::Make(_))), 0), term.args().to_vec()),
        }
    }

    pub(super) fn use_rules(&mut self, task: &mut Task<'a>, subject: Term<'a>) -> bool {
        for position in 0..self.rules.len() {
            let Rule { claim, rewrite: Some((from, reversed)), .. } = *self.rules[position] else {
                continue;
            };
            let instance: Option<Instance<Term>> = matches(self.terms, from, subject)
                .and_then(|it| it.instance(self.terms, claim, &self.book.claims[claim], &[]));
            let Some(instance) = instance.filter(|it| self.at_instance(it, from) == subject) else {
                continue;
            };
            // A lemma about `j + 1` fits any integer, but is meant for one that is written so.
            let is_forced = |arg: &Term<'a>| {
                arg.head() == Head::Sum && arg.polynomial().constant < 0 && !subject.mentions(*arg)
            };
            if self.is_guided && instance.args.iter().any(is_forced) {
                continue;
            }
            let other: Term =
                if reversed { self.book.claims[claim].left } else { self.book.claims[claim].right };
            if self.at_instance(&instance, other).mentions(subject) {
                continue;
            }
            let mark: Term = self.terms.tuple(&[subject, self.terms.int(claim as i64)]);
            let is_fresh: bool = task.tried.len() < MOST_REWRITES
                && task.tried.iter().filter(|it| **it == mark).count() < 3;
            if is_fresh && self.rewrite_by(task, instance, reversed).is_some() {
                task.tried.push(mark);
                return true;
            }
        }
        false
    }

    pub(super) fn use_hypothesis(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let Hypothesis::Value(rule) = task.hypothesis.clone() else { return None };
        self.trigger(task, goal, &rule, true)
    }

    /// Assumes what the lemmas say of the integers that calls in `subject` return.
    pub fn assume_bounds(&mut self, task: &mut Task<'a>, subject: Term<'a>) {
        self.assume_counts(task, subject, false);
    }

    /// The premises of lemmas about arrays need those facts, so they are assumed before any is tried.
    pub(super) fn assume_array_bounds(&mut self, task: &mut Task<'a>, roots: &[Term<'a>]) {
        if self.has_array_lemmas && !std::mem::replace(&mut self.backchaining, true) {
            let mut parts: Vec<Term> = outside_branches(roots);
            parts.retain(|it| it.head() == Head::Result);
            self.assume_counts(task, self.terms.tuple(&parts), true);
            self.backchaining = false;
        }
    }

    fn assume_counts(&mut self, task: &mut Task<'a>, subject: Term<'a>, of_arrays: bool) {
        let is_on_count = |rule: &Rc<Rule<'a>>| {
            let claim: &Claim = &self.book.claims[rule.claim];
            let is_count = |it: Term<'a>| is_int(it) && !(of_arrays && it.head() == Head::Select);
            returned(claim.left).is_some_and(|it| is_arithmetic(it) || is_count(it))
                && (!of_arrays || self.are_bounds(&claim.premises))
        };
        for rule in
            self.rules.iter().filter(|it| is_on_count(it)).cloned().collect::<Vec<Rc<Rule>>>()
        {
            while let Some(Next::Again) = self.trigger(task, subject, &rule, false) {}
        }
    }

    pub(super) fn use_triggered_lemmas(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let rules: Vec<Rc<Rule>> =
            self.rules.iter().filter(|rule| rule.rewrite.is_none()).cloned().collect();
        rules.iter().find_map(|rule| self.trigger(task, goal, rule, false))
    }

    /// Assumes one more instance of a rule, or splits on a premise of one.
    fn trigger(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
        rule: &Rule<'a>,
        may_split: bool,
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        let count: Term = terms.integer(rule.claim as i64);
        (task.tried.iter().filter(|it| **it == count).count() < MOST_INSTANCES).then_some(())?;
        let [left, right] = sides(&self.book.claims[rule.claim])?;
        for instance in self.instances(task, goal, rule) {
            let fact: Term =
                terms.equal(self.at_instance(&instance, left), self.at_instance(&instance, right));
            let failed: Term = terms.tuple(&[fact, terms.int(task.facts.known.len() as i64)]);
            if task.tried.contains(&fact)
                || task.tried.contains(&failed)
                || task.holds(&self.book, fact)
                || !task.is_shared(fact)
            {
                continue;
            }
            let obligations: Vec<Term> = self.obligations(task, &instance);
            let next: Option<Next> = self.attempt(task, |search, task| {
                let hypothesis: Hypothesis =
                    std::mem::replace(&mut task.hypothesis, Hypothesis::None);
                let rules: Vec<Rc<Rule>> = search.rules.clone();
                search.rules.retain(|rule| rule.rewrite.is_some());
                let open: Option<usize> = if search.are_bounds(&obligations) {
                    search.discharge_bounds(task, &obligations)
                } else {
                    obligations.iter().position(|it| search.discharge(task, *it).is_none())
                };
                let worth_splitting: bool = open.is_some_and(|n| {
                    may_split && n > 0 && !search.entails(task, terms.not(obligations[n]))
                });
                (task.hypothesis, search.rules) = (hypothesis, rules);
                match open {
                    None => search.step(task, Step::Use(instance, Purpose::Fact)).map(|()| {
                        task.tried.extend([fact, count]);
                        Next::Again
                    }),
                    Some(n) if worth_splitting && task.first_try(terms.ret(obligations[n])) => {
                        Some(Next::Branch(Step::Split(obligations[n])))
                    }
                    Some(_) => None,
                }
            });
            match next {
                Some(next) => return Some(next),
                None => task.tried.push(failed),
            }
        }
        None
    }

    /// The instances at which a trigger is a term of the task. Other triggers settle the parameters
    /// that it leaves open.
    fn instances(
        &mut self,
        task: &Task<'a>,
        goal: Term<'a>,
        rule: &Rule<'a>,
    ) -> Vec<Instance<Term<'a>>> {
        let terms: &Terms = self.terms;
        let own =
            task.facts.conditions(terms).into_iter().filter(|fact| !task.tried.contains(fact));
        let mut subjects: Vec<Term> =
            crate::prove::syntax::values(&[goal].into_iter().chain(own).collect::<Vec<Term>>());
        subjects.retain(|it| matches!(it.head(), Head::Result | Head::Select | Head::Outcome));
        let claim: &Claim = &self.book.claims[rule.claim];
        let is_hypothesis: bool = task.group.contains(&rule.claim);
        let measured: Vec<Term> = variables(&claim.measure);
        let indices: Vec<Term> =
            if is_hypothesis { free_indices(&[claim.left, claim.right]) } else { Vec::new() };
        let params = claim.params.iter().map(|param| param.var).zip(task.arguments.iter().copied());
        let same_indices: Vec<(Term, Term)> = params.filter(|it| indices.contains(&it.0)).collect();
        let mut found: Vec<(usize, Instance<Term>)> = Vec::new();
        for trigger in rule
            .triggers
            .iter()
            .filter(|it| !is_hypothesis || measured.iter().any(|var| it.mentions(*var)))
        {
            for mut bindings in
                subjects.iter().filter_map(|subject| matches(terms, *trigger, *subject))
            {
                // The hypothesis is most often wanted for the same element as the claim.
                for index in same_indices.iter().filter(|_| trigger.head() == Head::Result) {
                    bindings = bindings.extended(terms, &[*index]).unwrap_or(bindings);
                }
                for other in &rule.triggers {
                    let fit = |subject: &Term<'a>| bindings.extended(terms, &[(*other, *subject)]);
                    let more: Option<Bindings> =
                        (!bindings.covers(*other)).then(|| subjects.iter().find_map(fit)).flatten();
                    bindings = more.unwrap_or(bindings);
                }
                let Some(instance) = self.instance_for(task, rule.claim, &bindings) else {
                    continue;
                };
                let is_present =
                    |it: &&Term<'a>| subjects.contains(&self.at_instance(&instance, **it));
                let score: usize =
                    rule.triggers.iter().filter(is_present).map(|it| size(*it)).sum();
                if (!is_hypothesis || instance.args != task.arguments)
                    && found.iter().all(|it| it.1 != instance)
                {
                    found.push((score, instance));
                }
            }
        }
        self.labour += (subjects.len() * rule.triggers.len()) as u64;
        found.sort_by_key(|(score, _)| std::cmp::Reverse(*score));
        // An instance is noise if a better one has the same measured arguments and covers all its terms.
        let key = |instance: &Instance<Term<'a>>| {
            measured.iter().map(|var| self.at_instance(instance, *var)).collect::<Vec<Term>>()
        };
        let outermost = |instance: &Instance<Term<'a>>| {
            let is_outer = |it: &&Term<'a>| {
                !rule.triggers.iter().any(|other| other != *it && other.mentions(**it))
            };
            rule.triggers
                .iter()
                .filter(is_outer)
                .any(|it| subjects.contains(&self.at_instance(instance, *it)))
        };
        let is_natural = |instance: &Instance<Term<'a>>| {
            let mut params = claim.params.iter().zip(instance.args.iter().zip(&task.arguments));
            params.all(|(param, (new, old))| new == old || measured.contains(&param.var))
        };
        let mut kept: Vec<Instance<Term>> = Vec::new();
        for (_, instance) in found {
            if outermost(&instance)
                || (is_hypothesis && self.induct_on.is_some() && is_natural(&instance))
                || (is_hypothesis && kept.iter().all(|other| key(other) != key(&instance)))
            {
                kept.push(instance);
            }
        }
        kept
    }
}
