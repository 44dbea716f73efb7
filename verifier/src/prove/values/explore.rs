//! Looks for lemmas that simplify the calls in a stuck goal, among the small terms over the
//! goal's own functions.

use std::rc::Rc;

use camlaw_kernel::{Claim, Head, Judgement, Term, Terms};

use super::conjecture::Conjecture;
use super::enumerate::Signature;
use crate::prove::functions::{Call, Definition};
use crate::prove::matching::matches;
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{is_function, is_variable, results, root, size, values, variables};

const MOST_TARGETS: usize = 14;

impl<'a> Search<'a> {
    pub(super) fn explore(&mut self, task: &mut Task<'a>, goal: Term<'a>) -> Option<Next<'a>> {
        self.style.explores.then_some(())?;
        let everything: Vec<Term> =
            [goal].into_iter().chain(task.facts.known.iter().map(|fact| fact.0)).collect();
        let functions: Vec<Rc<Definition>> = self.functions_behind(&everything);
        let mut subjects: Vec<Term> = values(&everything);
        subjects.retain(|it| {
            root(*it).head() == Head::Result && !it.ty().is(camlaw_kernel::Sort::Tuple)
        });
        subjects.sort_by_key(|it| (!goal.mentions(*it), size(*it)));
        let mut targets: Vec<Conjecture> = Vec::new();
        for (depth, subject) in (0..3).flat_map(|depth| subjects.iter().map(move |it| (depth, *it)))
        {
            targets.extend(self.targets(task, subject, depth));
        }
        let mut examined: usize = 0;
        for target in targets {
            let (key, _) =
                self.state(&target.scope, &[], Judgement::Equal, [self.terms.ret(target.goal); 2]);
            if examined == MOST_TARGETS || self.tick().is_none() {
                break;
            }
            let mark: Term =
                self.terms.tuple(&[key.left.args()[0], self.terms.int(functions.len() as i64)]);
            if !task.first_try(mark)
                || self.rules.iter().any(|rule| {
                    rule.rewrite
                        .is_some_and(|(from, _)| matches(self.terms, from, target.goal).is_some())
                })
            {
                continue;
            }
            examined += 1;
            if self.rationed(2, |search| search.learn_about(&target, mark, &functions)).is_some() {
                return Some(Next::Again);
            }
        }
        None
    }

    /// The definitions that `roots` use, directly or not.
    pub(super) fn functions_behind(&mut self, roots: &[Term<'a>]) -> Vec<Rc<Definition<'a>>> {
        let mut found: Vec<Rc<Definition>> = Vec::new();
        let mut pending: Vec<Term> = roots.to_vec();
        while let Some(term) = pending.pop() {
            for (_, Call { definition, .. }) in self.calls_in(&[term]) {
                if found.iter().all(|known| !Rc::ptr_eq(known, &definition)) {
                    pending.push(definition.body);
                    found.push(definition);
                }
            }
        }
        found
    }

    /// The call with variables below `depth` levels of one argument, for each argument; at depth 0,
    /// for all of them. The term stands as the goal of each.
    fn targets(&mut self, task: &Task<'a>, subject: Term<'a>, depth: u32) -> Vec<Conjecture<'a>> {
        let Some(call) = self.view(root(subject)) else { return Vec::new() };
        let count: usize = call.args.len();
        let has_accumulator: bool = (0..count).any(|n| {
            call.definition.changes(n)
                && !call.definition.is_measured(n)
                && call.args[n].has_variables()
        });
        let is_repeated = |n: usize| call.args[..n].contains(&call.args[n]);
        let mut kept: Vec<Vec<usize>> = match depth {
            0 if has_accumulator || count == 2 => vec![Vec::new()],
            0 => Vec::new(),
            _ => (0..count)
                .filter(|n| !is_variable(call.args[*n]) || is_repeated(*n))
                .map(|n| vec![n])
                .collect(),
        };
        kept.extend((kept.len() > 1).then(|| kept.concat()));
        let mut found: Vec<Conjecture> = Vec::new();
        for positions in kept {
            let mut target: Conjecture =
                Conjecture { premises: Vec::new(), ..Conjecture::of(self.terms, task, subject) };
            let mut args: Vec<Term> = Vec::new();
            for n in 0..count {
                let is_kept: bool =
                    positions.contains(&n) || (depth > 0 && is_variable(call.args[n]));
                args.push(if is_kept {
                    self.outline_of(&mut target, call.args[n], depth)
                } else {
                    target.variable_for(self.terms, call.args[n])
                });
            }
            target.goal = self
                .terms
                .substitute(subject, &[(root(subject), call.definition.result(self.terms, &args))]);
            found.extend((variables(&[target.goal]).len() <= 5).then_some(target));
        }
        found
    }

    /// The top `depth` levels of a term. Equal parts below them share a variable.
    fn outline_of(&mut self, target: &mut Conjecture<'a>, term: Term<'a>, depth: u32) -> Term<'a> {
        let terms: &Terms = self.terms;
        if !term.has_variables() || is_variable(term) {
            return term;
        }
        if depth == 0
            || is_function(term)
            || !matches!(term.head(), Head::Make(_) | Head::Result | Head::Sum)
        {
            return target
                .originals
                .iter()
                .find(|it| it.1 == term)
                .map(|it| it.0)
                .unwrap_or_else(|| target.variable_for(terms, term));
        }
        let call: Option<Call> = self.view(term);
        let parts: &[Term] = call.as_ref().map_or(term.args(), |call| &call.args);
        let mut args: Vec<Term> = Vec::new();
        for (n, part) in parts.iter().enumerate() {
            // What a recursion changes could not follow an induction if it stayed a constant.
            args.push(match &call {
                Some(call)
                    if (0..parts.len()).any(|n| call.is_pinned(n))
                        && call.definition.changes(n)
                        && !part.has_variables() =>
                {
                    target.variable_for(terms, *part)
                }
                _ => self.outline_of(target, *part, depth - 1),
            });
        }
        match call {
            Some(call) => call.definition.result(terms, &args),
            None if term.head() == Head::Result => term,
            None => terms.rebuild(term, &args),
        }
    }

    /// Finds a simpler term that tests cannot tell from the target, and proves them equal.
    fn learn_about(
        &mut self,
        target: &Conjecture<'a>,
        key: Term<'a>,
        functions: &[Rc<Definition<'a>>],
    ) -> Option<()> {
        let (terms, term): (&Terms, Term) = (self.terms, target.goal);
        let (general, _) = self.state(&target.scope, &[], Judgement::Equal, [terms.ret(term); 2]);
        let pattern: Term = general.left.args()[0];
        let calls: Vec<(Term, Call)> = self.calls_in(&[pattern]);
        let mut bounds: Vec<Term> =
            calls.iter().filter_map(|it| it.1.within_bound(terms)).collect();
        bounds.retain(|bound| bound.has_variables() && results(&[*bound]).is_empty());
        let simpler: Option<Term> = match self.equivalents.get(&key) {
            Some(known) => *known,
            None => {
                let signature: Signature = Signature::new(terms, pattern, functions);
                let mut find = |premises: &[Term<'a>]| {
                    self.equivalent(pattern, premises, &signature, |search, other| {
                        search.is_progress(pattern, other)
                    })
                };
                let found: Option<Term> = find(&[])
                    .or_else(|| (!bounds.is_empty()).then(|| find(&bounds))?)
                    .or_else(|| self.as_count(pattern, &bounds, functions));
                self.tick()?;
                *self.equivalents.entry(key).or_insert(found)
            }
        };
        let is_bounded: bool =
            !bounds.is_empty() && !self.is_plausible(&[], terms.equal(pattern, simpler?));
        let premises: Vec<Term> = if is_bounded { bounds } else { Vec::new() };
        let claim: Claim = Claim { premises, right: terms.ret(simpler?), ..general };
        self.conjectures.get(&claim).is_none_or(|outcome| outcome.is_err()).then_some(())?;
        let number: usize = self.prove_by_induction(&claim, None)?;
        self.learn(number, true);
        Some(())
    }

    /// Whether rewriting `term` to `other` is a step forward, or at least a change of order.
    fn is_progress(&mut self, term: Term<'a>, other: Term<'a>) -> bool {
        let recurs: bool = values(&[other]).into_iter().any(|part| {
            part == term
                || (part != other
                    && matches(self.terms, term, part).is_some()
                    && self.has_free_accumulator(part))
        });
        let is_permutation: bool = matches(self.terms, term, other).is_some()
            && matches(self.terms, other, term).is_some();
        let is_flat: bool = results(&[term]).len() == 1
            && self
                .view(root(term))
                .is_some_and(|call| call.args.iter().all(|arg| is_variable(*arg)));
        let frees_accumulator: bool = is_flat
            && self.has_free_accumulator(root(term))
            && !results(&[other]).into_iter().any(|it| self.has_free_accumulator(it));
        !recurs && (is_permutation || frees_accumulator || self.is_greater(term, other))
    }

    fn has_free_accumulator(&mut self, result: Term<'a>) -> bool {
        self.view(root(result)).is_some_and(|call| {
            (0..call.args.len()).any(|n| {
                call.definition.changes(n)
                    && !call.definition.is_measured(n)
                    && !call.definition.takes_apart(n)
                    && call.args[n].has_variables()
            })
        })
    }
}
