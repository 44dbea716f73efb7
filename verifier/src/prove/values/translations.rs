//! Lemmas that put one function in terms of others, or of equality.

use std::rc::Rc;

use camlaw_kernel::{Head, Role, Sequent, Sort, Term, Terms};

use crate::prove::functions::{Call, Definition, Study};
use crate::prove::search::Search;
use crate::prove::syntax::{is_int, results, variables};

const MOST_CALLS: usize = 6;

/// The calls of `definition` on different members of `values`.
fn calls_on<'a>(
    terms: &Terms<'a>,
    definition: &Definition<'a>,
    values: &[Term<'a>],
) -> Vec<Term<'a>> {
    let mut tuples: Vec<Vec<Term>> = vec![Vec::new()];
    for param in &definition.params {
        let longer = |args: &Vec<Term<'a>>| {
            let free = values.iter().filter(|it| it.ty() == param.ty() && !args.contains(it));
            free.map(|it| [args.as_slice(), &[*it]].concat()).collect::<Vec<Vec<Term>>>()
        };
        tuples = tuples.iter().flat_map(longer).take(MOST_CALLS).collect();
    }
    tuples.iter().map(|args| definition.result(terms, args)).collect()
}

impl<'a> Search<'a> {
    pub(super) fn scope_of(&self, definition: &Definition<'a>) -> Sequent<'a> {
        Sequent::new(&self.book.claims[definition.purity], 0..0, false)
    }

    /// For a function with no name: that it is one of the others, up to the order of its parameters.
    pub(super) fn learn_synonym(
        &mut self,
        definition: &Definition<'a>,
        others: &[Rc<Definition<'a>>],
    ) -> Option<()> {
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        (definition.structural && matches!(definition.call.args()[0].head(), Head::Fix(_)))
            .then_some(())?;
        let (result, scope): (Term, Sequent) =
            (definition.result(terms, params), self.scope_of(definition));
        let alike = others.iter().filter(|it| {
            it.rank < definition.rank
                && it.params.len() == params.len()
                && it.call.ty() == definition.call.ty()
        });
        let mut calls = alike.flat_map(|other| calls_on(terms, other, params));
        calls.find_map(|call| self.learn_equation(&scope, &definition.precondition, result, call))
    }

    /// For a test on two values of one type: that it is their equality.
    pub(super) fn learn_identity(&mut self, definition: &Definition<'a>) -> Option<()> {
        let &[a, b] = definition.params.as_slice() else { return None };
        let result: Term = definition.result(self.terms, &[a, b]);
        (definition.structural && a.ty() == b.ty() && result.ty().is(Sort::BOOL)).then_some(())?;
        self.learn_equation(&self.scope_of(definition), &[], result, self.terms.equal(a, b))
    }

    /// For a loop over two pieces of data that were joined: that it runs over one, then the other.
    pub(super) fn learn_sequencing(&mut self, call: &Call<'a>) -> Option<()> {
        let definition: &Definition = &call.definition;
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        let changing: Vec<usize> = (0..params.len()).filter(|n| definition.changes(*n)).collect();
        let &[a, b] = changing.as_slice() else { return None };
        let (data, state): (usize, usize) = if definition.is_measured(a) { (a, b) } else { (b, a) };
        let result: Term = definition.result(terms, params);
        (definition.is_loop && definition.structural && result.ty() == params[state].ty())
            .then_some(())?;
        let join: Rc<Definition> = self.as_join(call.args[data])?;
        self.functions
            .studied
            .insert(Study::Sequencing([definition.call, join.call]))
            .then_some(())?;
        let mut scope: Sequent = self.scope_of(definition);
        let later: Term = scope.mint(terms, params[data].ty(), Role::Plain, None);
        let whole: Term =
            terms.substitute(result, &[(params[data], join.result(terms, &[params[data], later]))]);
        let in_turn: Term =
            terms.substitute(result, &[(params[data], later), (params[state], result)]);
        self.learn_equation(&scope, &[], whole, in_turn)
    }

    /// The function of which `value` is a result, if it has the form of one that appends.
    pub fn as_join(&mut self, value: Term<'a>) -> Option<Rc<Definition<'a>>> {
        let Call { definition, args } = self.view(value)?;
        let is_operation: bool = args.len() == 2 && args.iter().all(|arg| arg.ty() == value.ty());
        (is_operation && definition.structural && !definition.is_loop && !definition.changes(1))
            .then_some(definition)
    }

    /// A composition of functions that counts or sums, as a combination of its variables and of
    /// what single functions give on them.
    pub(super) fn as_count(
        &mut self,
        target: Term<'a>,
        premises: &[Term<'a>],
        functions: &[Rc<Definition<'a>>],
    ) -> Option<Term<'a>> {
        let (terms, vars): (&Terms, Vec<Term>) = (self.terms, variables(&[target]));
        (is_int(target) && results(&[target]).len() > 1).then_some(())?;
        let calls = functions.iter().flat_map(|it| calls_on(terms, it, &vars));
        let mut features: Vec<Term> =
            [terms.int(1)].into_iter().chain(vars.clone()).chain(calls).collect();
        features.retain(|it| is_int(*it));
        let count: Term = self.combination(target, &vars, premises, &features)?;
        self.is_plausible(premises, terms.equal(target, count)).then_some(count)
    }

    /// For a loop over data with several integers: each result as a sum of those, and of their
    /// products with what other functions give on the same data.
    pub(super) fn learn_by_others(
        &mut self,
        definition: &Definition<'a>,
        others: &[Rc<Definition<'a>>],
    ) -> Option<()> {
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        let changing: Vec<Term> = (0..params.len())
            .filter(|n| definition.changes(*n) && is_int(params[*n]))
            .map(|n| params[n])
            .collect();
        (definition.is_loop && definition.structural && changing.len() > 1).then_some(())?;
        let steady: Vec<Term> =
            params.iter().copied().filter(|it| !changing.contains(it)).collect();
        let calls: Vec<Term> = others
            .iter()
            .filter(|it| !it.is_loop && it.structural)
            .flat_map(|other| calls_on(terms, other, &steady))
            .filter(|call| is_int(*call))
            .take(MOST_CALLS)
            .collect();
        (!calls.is_empty()).then_some(())?;
        let scaled = calls.iter().flat_map(|call| changing.iter().map(|it| terms.mul(*it, *call)));
        let features: Vec<Term> =
            [&[terms.int(1)], &changing[..], &calls].concat().into_iter().chain(scaled).collect();
        self.learn_combinations(definition, &definition.precondition, &features);
        Some(())
    }
}
