//! Matches a law that has functions written in it against what a goal's functions compute.

use std::rc::Rc;

use camlaw_kernel::{
    Claim, Hand, Head, Instance, Label, Parameter, Purpose, Role, Sequent, Side, Step, Term, Terms,
};

use super::{is_operation, spine};
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{
    is_function, is_variable, parts_within, result_of, results, returned, scratch, values,
    variables,
};
use crate::prove::values::{Rule, goal};

/// On one branch of a proof.
const MOST_LOOSE_REWRITES: usize = 24;
const MOST_ROUNDS: usize = 64;
const DEEPEST_FUNCTION: u32 = 4;

/// A rule with functions written in its left side, which seldom stand in a goal word for word.
pub struct LooseRule<'a> {
    claim: usize,
    /// The rule that it comes from.
    pub parent: usize,
    pattern: Pattern<'a>,
}

enum Pattern<'a> {
    Exact(Term<'a>),
    Call(Term<'a>, Vec<Pattern<'a>>),
    /// A function, a variable, and what the function gives on it.
    Function(Term<'a>, Term<'a>, Box<Pattern<'a>>),
}

impl Pattern<'_> {
    fn has_function(&self) -> bool {
        match self {
            Pattern::Exact(_) => false,
            Pattern::Call(_, args) => args.iter().any(Pattern::has_function),
            Pattern::Function(..) => true,
        }
    }
}

fn applied<'a>(terms: &Terms<'a>, function: Term<'a>, argument: Term<'a>) -> Term<'a> {
    result_of(terms, terms.apply(function, &[argument]))
}

impl<'a> Search<'a> {
    /// What the rules make of a value. Leaves no steps.
    fn simplified(&mut self, scope: &Sequent<'a>, value: Term<'a>) -> Option<Term<'a>> {
        let (mark, mut task): (usize, Task) = (self.trail.len(), Task::new(scope.clone()));
        task.sides = [0, 1].map(|_| Side::new(self.terms.ret(value)));
        for _ in 0..MOST_ROUNDS {
            let current: Term = task[Hand::Left].focus;
            if self.reduce(&mut task, &[current]) != Some(true) {
                break;
            }
        }
        self.trail.truncate(mark);
        returned(task[Hand::Left].focus)
    }

    /// A new variable, and what a function gives on it.
    fn at_new_argument(
        &mut self,
        scope: &mut Sequent<'a>,
        function: Term<'a>,
    ) -> Option<(Term<'a>, Term<'a>)> {
        let var: Term = scope.mint(self.terms, function.ty().arrow()?.0, Role::Pure, None);
        // Code drops a `()` that it is given, and takes a tuple apart.
        let fields: Option<&[Term]> = self
            .terms
            .fields(var.ty(), Label::ONLY)
            .filter(|_| self.terms.constructor_count(var.ty()) == Some(1));
        let var: Term = fields.map_or(var, |fields| {
            let parts: Vec<Term> =
                fields.iter().map(|ty| scope.mint(self.terms, *ty, Role::Pure, None)).collect();
            self.terms.typed(Head::Make(Label::ONLY), var.ty(), &parts)
        });
        Some((var, self.simplified(scope, applied(self.terms, function, var))?))
    }

    fn pattern(
        &mut self,
        scope: &mut Sequent<'a>,
        value: Term<'a>,
        depth: u32,
    ) -> Option<Pattern<'a>> {
        let (head, args): (Term, Vec<Term>) = spine(value);
        if is_function(value) && !is_variable(value) {
            let (var, body): (Term, Term) = self.at_new_argument(scope, value)?;
            let body: Pattern = self.pattern(scope, body, depth.checked_sub(1)?)?;
            return Some(Pattern::Function(value, var, Box::new(body)));
        }
        if args.is_empty() || !is_operation(self.terms, head) {
            return Some(Pattern::Exact(value));
        }
        let args = args.into_iter().map(|arg| self.pattern(scope, arg, depth));
        Some(Pattern::Call(head, args.collect::<Option<_>>()?))
    }

    /// Makes a loose rule of each rule with functions in it, alone and followed by more code.
    pub(super) fn learn_loose_rules(&mut self) {
        let rules: Vec<Rc<Rule>> = self.rules.clone();
        let rewrites: Vec<(usize, Term)> = (rules.iter())
            .filter_map(|rule| Some((rule.claim, rule.rewrite.filter(|it| !it.1)?.0)))
            .filter(|(_, from)| {
                self.terms.is_extensional() && is_operation(self.terms, spine(*from).0)
            })
            .collect();
        for &(parent, from) in &rewrites {
            self.rules.retain(|rule| rule.claim != parent);
            // Followed by more code, a unit law would fit anything.
            let is_unit: bool = returned(self.book.claims[parent].right).is_some_and(is_variable);
            if self.add_loose_rule(parent, parent).is_some() && !is_unit {
                for &(_, outer) in rewrites.iter().filter(|it| it.0 != parent) {
                    let extended: Option<usize> = self.in_context_of(parent, from, outer);
                    extended.and_then(|claim| self.add_loose_rule(claim, parent));
                }
            }
            self.rules = rules.clone();
        }
    }

    fn add_loose_rule(&mut self, claim: usize, parent: usize) -> Option<()> {
        let mut scope: Sequent = Sequent::new(&self.book.claims[claim], 0..0, false);
        let from: Term = self.simplified(&scope, returned(self.book.claims[claim].left)?)?;
        let pattern: Pattern =
            self.pattern(&mut scope, from, DEEPEST_FUNCTION).filter(Pattern::has_function)?;
        self.interfaces.loose_rules.push(Rc::new(LooseRule { claim, parent, pattern }));
        Some(())
    }

    /// A law as the first argument of `outer`, whose rule would otherwise take its left side apart.
    fn in_context_of(&mut self, number: usize, from: Term<'a>, outer: Term<'a>) -> Option<usize> {
        let (terms, law): (&Terms, Claim) = (self.terms, self.book.claims[number].clone());
        let inner: Term = *spine(outer)
            .1
            .first()
            .filter(|it| spine(**it).1.iter().all(|arg| is_variable(*arg)))?;
        let mut bindings: Bindings = matches(terms, inner, from).filter(|_| !is_variable(inner))?;
        let mut params: Vec<Parameter<Term>> = law.params.clone();
        for var in variables(&[outer]) {
            if bindings.get(var).is_none() {
                let new: Term = terms.typed(
                    Head::Var(params.len() as u32),
                    bindings.apply(terms, var.ty()),
                    &[],
                );
                params.push(Parameter { var: new, pure: true, name: None });
                bindings.pairs.push((var, new));
            }
        }
        let left: Term = terms.ret(bindings.apply(terms, outer));
        let right: Term = terms.substitute(left, &[(from, returned(law.right)?)]);
        let args: Vec<Term> = law.params.iter().map(|param| param.var).collect();
        self.lemma(Claim { params, left, right, ..law }, false, |search, _, mut task| {
            let instance: Instance<Term> = Instance { claim: number, types: Vec::new(), args };
            search.step(&mut task, Step::Use(instance, Purpose::Rewrite { reversed: false }))?;
            search.finish(task)
        })
    }

    /// With `is_side`, the subject is a whole side of the goal, and so worth a guess.
    fn fit(
        &mut self,
        scope: &mut Sequent<'a>,
        pattern: &Pattern<'a>,
        subject: Term<'a>,
        bindings: Bindings<'a>,
        is_side: bool,
    ) -> Option<Bindings<'a>> {
        let terms: &Terms = self.terms;
        match pattern {
            Pattern::Exact(pattern) => {
                bindings.extended(terms, &[(*pattern, subject)]).or_else(|| {
                    // An unknown function of bound variables fits anything.
                    let (function, args): (Term, Vec<Term>) = spine(*pattern);
                    let bound =
                        args.iter().map(|arg| bindings.get(*arg).filter(|it| is_variable(*it)));
                    let bound: Vec<Term> =
                        bound.collect::<Option<_>>().filter(|_| is_variable(function))?;
                    let code: Term =
                        bound.iter().rfold(as_code(terms, subject, &bound), |body, var| {
                            terms.abstract_over(*var, None, body)
                        });
                    bindings.extended(terms, &[(function, code)]).filter(|_| !bound.is_empty())
                })
            }
            Pattern::Call(operation, patterns) => {
                let (head, args): (Term, Vec<Term>) = spine(subject);
                let start: Bindings = bindings
                    .extended(terms, &[(*operation, head)])
                    .filter(|_| args.len() == patterns.len())?;
                patterns.iter().zip(args).try_fold(start, |bindings, (pattern, arg)| {
                    self.fit(scope, pattern, arg, bindings, is_side)
                })
            }
            Pattern::Function(function, var, body) => {
                let (own, result): (Term, Term) = self.at_new_argument(scope, subject)?;
                let fits: Option<Bindings> =
                    self.fit(scope, body, result, bindings.extended(terms, &[(*var, own)])?, false);
                // A function that tests its argument may be the same in each case, which a proof will tell.
                let is_unclear: bool =
                    is_side || values(&[result]).iter().any(|it| it.head() == Head::If);
                let is_known: bool = bindings.covers(*function)
                    && bindings.apply(terms, *function).ty() == subject.ty();
                fits.or((is_unclear && is_known).then_some(bindings))
            }
        }
    }

    pub(super) fn use_loose_rules(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let count: Term = self.terms.integer(-1);
        let is_fresh: bool =
            task.tried.iter().filter(|it| **it == count).count() < MOST_LOOSE_REWRITES;
        let rules: Vec<Rc<LooseRule>> = self.interfaces.loose_rules.clone();
        let subjects: Vec<Term> =
            if is_fresh && !rules.is_empty() { results(&[goal]) } else { Vec::new() };
        for (subject, rule) in
            subjects.iter().flat_map(|it| rules.iter().map(move |rule| (*it, rule)))
        {
            let mut scope: Sequent = task.sequent.clone();
            let instance: Option<Instance<Term>> = (self.fit(
                &mut scope,
                &rule.pattern,
                subject,
                Bindings::default(),
                goal.args().contains(&subject),
            ))
            .and_then(|it| it.instance(self.terms, rule.claim, &self.book.claims[rule.claim], &[]))
            .filter(|it| it.args.iter().all(|arg| task.is_shared(*arg)));
            if let Some(instance) = instance
                && self
                    .attempt(task, |search, task| {
                        search.rewrite_loosely(task, rule, subject, instance)
                    })
                    .is_some()
            {
                task.tried.push(count);
                return Some(Next::Again);
            }
        }
        None
    }

    /// Shows that the subject is the rule's left side, by the other rules, then replaces it.
    fn rewrite_loosely(
        &mut self,
        task: &mut Task<'a>,
        rule: &LooseRule<'a>,
        subject: Term<'a>,
        instance: Instance<Term<'a>>,
    ) -> Option<()> {
        let from: Term = self.at_instance(&instance, returned(self.book.claims[rule.claim].left)?);
        if from != subject {
            // Only a rewrite that ends the proof is worth an induction.
            let to: Term =
                self.at_instance(&instance, returned(self.book.claims[rule.claim].right)?);
            let (equality, is_last): (Term, bool) = (
                self.terms.equal(subject, from),
                goal(task) == Some(self.terms.equal(subject, to)),
            );
            let same: Option<()> = self.without_rules(
                |claim| claim == rule.parent,
                |search| {
                    if is_last {
                        search.have(task, equality)
                    } else {
                        search.have_easily(task, equality)
                    }
                },
            );
            same.and_then(|()| self.step(task, Step::Rewrite(subject, from)))?;
        }
        self.rewrite_by(task, instance, false)
    }
}

/// A computation that returns `value`, with a call for each result that depends on `vars`. Such a
/// result cannot stand under their binders.
fn as_code<'a>(terms: &Terms<'a>, value: Term<'a>, vars: &[Term<'a>]) -> Term<'a> {
    let mut calls: Vec<Term> = parts_within(&[value], Term::has_variables);
    calls.retain(|it| it.head() == Head::Result && vars.iter().any(|var| it.mentions(*var)));
    calls.sort();
    let names: Vec<(Term, Term)> =
        (calls.iter().enumerate()).map(|(n, it)| (*it, scratch(terms, n, it.ty()))).collect();
    names.iter().rfold(terms.ret(terms.substitute(value, &names)), |rest, (result, name)| {
        let call: Term = terms.substitute(result.args()[0], &names);
        terms.make(Head::Bind, &[call, terms.abstract_over(*name, None, rest)])
    })
}
