//! Lemmas of a few common forms, tried once for each function that a stuck goal has: closed forms
//! of loops, units and associativity.

use std::rc::Rc;

use camlaw_kernel::{Head, Judgement, Label, Role, Sequent, Sort, Term, Terms};

use super::relations::linear_relations;
use crate::prove::functions::{Definition, Study};
use crate::prove::search::{Search, Style};
use crate::prove::syntax::{exact, is_int, results};
use crate::prove::testing::{Datum, Evaluator};

const MOST_FACTORS: usize = 5;

impl<'a> Search<'a> {
    /// Learns what it can about the functions behind `roots`, and tells whether that is anything.
    pub(super) fn learn_common_lemmas(&mut self, roots: &[Term<'a>]) -> bool {
        let count: usize = self.rules.len();
        let mut functions: Vec<Rc<Definition>> = self.functions_behind(roots);
        functions.sort_by_key(|definition| {
            (definition.is_loop && definition.structural, definition.purity)
        });
        let is_nested: bool = functions.iter().any(|it| {
            it.is_loop && !it.structural && results(&[it.body]).len() > it.recursions.len()
        });
        let style: Style = Style { depth: 2, explores: false, ..self.style };
        let has_sizes: bool = self.terms.unbounded
            || roots.iter().any(|it| it.any(None, |part| part.head() == Head::Spine));
        for definition in &functions {
            if has_sizes && self.functions.studied.insert(Study::Range(definition.call)) {
                self.styled(style, |search| {
                    search.rationed(4, |search| search.learn_range(definition))
                });
            }
            if self.functions.studied.insert(Study::CommonLemmas(definition.call)) {
                self.styled(style, |search| {
                    if search
                        .rationed(4, |search| search.learn_synonym(definition, &functions))
                        .is_some()
                    {
                        return;
                    }
                    search.rationed(4, |search| search.learn_identity(definition));
                    search.rationed(4, |search| search.learn_algebra(definition));

                    search.rationed(4, |search| {
                        search
                            .learn_accumulator(definition, &functions)
                            .or_else(|| search.learn_by_others(definition, &functions))
                    });
                    is_nested
                        .then(|| search.rationed(4, |search| search.learn_closed_form(definition)));
                });
            }
        }
        for (_, call) in self.calls_in(roots) {
            self.styled(style, |search| {
                search.rationed(4, |search| search.learn_sequencing(&call))
            });
        }
        self.rules.len() > count
    }

    /// Proves `from = to` if tests agree, and keeps it as a rewrite.
    pub(super) fn learn_equation(
        &mut self,
        scope: &Sequent<'a>,
        premises: &[Term<'a>],
        from: Term<'a>,
        to: Term<'a>,
    ) -> Option<()> {
        self.is_plausible(premises, self.terms.equal(from, to)).then_some(())?;
        let (claim, _) =
            self.state(scope, premises, Judgement::Equal, [from, to].map(|it| self.terms.ret(it)));
        let number: usize = self.prove_by_induction(&claim, None)?;
        self.learn(number, true);
        Some(())
    }

    /// For an operation on data that recurs on one operand: a unit for the other, and associativity.
    fn learn_algebra(&mut self, definition: &Definition<'a>) -> Option<()> {
        let terms: &Terms = self.terms;
        let &[a, b] = definition.params.as_slice() else { return None };
        let ty: Term = definition.call.result_type()?;
        (definition.structural && a.ty() == ty && b.ty() == ty).then_some(())?;
        let mut scope: Sequent = self.scope_of(definition);
        let c: Term = scope.mint(terms, ty, Role::Plain, None);
        // `lead` is the operand that the recursion takes apart.
        let join = |lead: Term<'a>, other: Term<'a>| {
            definition.result(
                terms,
                &if definition.is_measured(0) { [lead, other] } else { [other, lead] },
            )
        };
        for label in (0..terms.constructor_count(ty)?).map(Label::Nth) {
            match terms.fields(ty, label)? {
                [] => {
                    let constant: Term = terms.typed(Head::Make(label), ty, &[]);
                    [a, constant].into_iter().find_map(|value| {
                        self.learn_equation(&scope, &[], join(a, constant), value)
                    })
                }
                [only] if *only == ty => {
                    let wrap = |inner: Term<'a>| terms.typed(Head::Make(label), ty, &[inner]);
                    self.learn_equation(&scope, &[], join(a, wrap(b)), wrap(join(a, b)))
                }
                _ => None,
            };
        }
        self.learn_equation(&scope, &[], join(join(a, b), c), join(a, join(b, c)))
    }

    /// For a recursion on data with an accumulator: that the accumulator can be joined on afterwards.
    fn learn_accumulator(
        &mut self,
        definition: &Definition<'a>,
        others: &[Rc<Definition<'a>>],
    ) -> Option<()> {
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        let result: Term = definition.result(terms, params);
        let scope: Sequent = self.scope_of(definition);
        let is_accumulator = |n: &usize| {
            definition.structural
                && definition.changes(*n)
                && !definition.is_measured(*n)
                && !definition.takes_apart(*n)
        };
        let position: usize =
            (0..params.len()).filter(is_accumulator).find(|n| params[*n].ty() == result.ty())?;
        let (start, ty): (Term, Term) = (params[position], result.ty());
        let from = |unit: Term<'a>| terms.substitute(result, &[(start, unit)]);
        let mut joined: Vec<Term> = Vec::new();
        if is_int(start) {
            joined.extend([
                terms.add(start, from(terms.int(0))),
                terms.mul(start, from(terms.int(1))),
            ]);
        }
        if ty.is(Sort::String) {
            let rest: Term = from(terms.make(Head::Text, &[]));
            joined.extend([[start, rest], [rest, start]].map(|it| terms.make(Head::Text, &it)));
        }
        let rest: Term = from(terms.typed(Head::Make(Label::Nth(0)), ty, &[]));
        for join in others.iter().filter(|it| {
            !it.is_loop
                && it.params.len() == 2
                && it.params.iter().all(|param| param.ty() == ty)
                && !rest.is_ill()
        }) {
            joined.extend(
                [[rest, start], [start, rest]]
                    .map(|args| join.result(terms, &args))
                    .into_iter()
                    .filter(|it| it.ty() == ty && join.call != definition.call),
            );
        }
        joined
            .into_iter()
            .find_map(|value| self.learn_equation(&scope, &definition.precondition, result, value))
    }

    /// For a function that counts: it is not negative, as it is at most the length of a short input.
    fn learn_range(&mut self, definition: &Definition<'a>) -> Option<()> {
        let (terms, result): (&Terms, Term) =
            (self.terms, definition.result(self.terms, &definition.params));
        let position: usize = (0..definition.params.len())
            .find(|n| definition.is_measured(*n))
            .filter(|_| definition.structural && is_int(result))?;
        let length: Term = terms.make(Head::Spine, &[definition.params[position]]);
        let (short, counted): (Term, Term) =
            (terms.at_most(length, terms.integer(Terms::MAX_INT)), exact(terms, result));
        let positive: Term = terms.at_most(terms.int(0), result);
        let scope: Sequent = self.scope_of(definition);
        let (premises, facts): (&[Term], &[Term]) = match terms.unbounded {
            true => (&[], &[positive]),
            false => (
                &[short],
                &[
                    terms.equal(counted, length),
                    terms.and(positive, terms.at_most(counted, length)),
                ],
            ),
        };
        let fact: Term = facts.iter().copied().find(|fact| self.is_plausible(premises, *fact))?;
        let (claim, _) = self.state(
            &scope,
            premises,
            Judgement::Equal,
            [fact, terms.bool(true)].map(|it| terms.ret(it)),
        );
        self.prove_by_induction(&claim, None).map(drop)
    }

    /// For a loop on integers that is entered: its results as polynomials in its parameters.
    fn learn_closed_form(&mut self, definition: &Definition<'a>) -> Option<()> {
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        (definition.is_loop && params.len() <= MOST_FACTORS && params.iter().all(|it| is_int(*it)))
            .then_some(())?;
        let result: Term = definition.result(terms, params);
        let basic: Vec<Term> = [&[terms.int(1)], params].concat();
        let mut features: Vec<Term> = basic
            .iter()
            .enumerate()
            .flat_map(|(n, a)| basic[..=n].iter().map(|b| terms.mul(*a, *b)))
            .collect();
        features.sort_by_key(|it| it.factors().len());

        // The loop and those inside it are entered.
        let mut premises: Vec<Term> = definition.precondition.clone();
        for (_, call) in self.calls_in(&[result, definition.body]) {
            if *call.args == *params || call.definition.call != definition.call {
                premises.extend(call.within_bound(terms));
            }
        }
        premises.retain(|premise| premise.truth().is_none() && results(&[*premise]).is_empty());
        self.learn_combinations(definition, &premises, &features);
        Some(())
    }

    /// Learns each integer result that tests show to be a linear combination of `features`.
    pub(super) fn learn_combinations(
        &mut self,
        definition: &Definition<'a>,
        premises: &[Term<'a>],
        features: &[Term<'a>],
    ) {
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        let (result, scope): (Term, Sequent) =
            (definition.result(terms, params), self.scope_of(definition));
        let outputs: Vec<Term> = if result.ty().is(Sort::Tuple) {
            (0..result.ty().args().len()).map(|n| terms.field(result, n)).collect()
        } else {
            vec![result]
        };
        for output in outputs.into_iter().filter(|it| is_int(*it)) {
            if let Some(value) = self.combination(output, params, premises, features) {
                self.learn_equation(&scope, premises, output, value);
            }
        }
    }

    /// The linear combination of `features` that tests cannot tell from `target`.
    pub(super) fn combination(
        &mut self,
        target: Term<'a>,
        vars: &[Term<'a>],
        premises: &[Term<'a>],
        features: &[Term<'a>],
    ) -> Option<Term<'a>> {
        let (terms, columns): (&Terms, Vec<Term>) = (self.terms, [features, &[target]].concat());
        let mut rows: Vec<Vec<i128>> = Vec::new();
        self.for_samples(vars, premises, &[], |search, sample| {
            let mut evaluator: Evaluator = Evaluator::new(search);
            let small = |it: &Term<'a>| {
                evaluator
                    .value(*it, vars, sample)
                    .as_ref()
                    .and_then(Datum::int)
                    .filter(|n| n.abs() < 1 << 40)
            };
            rows.extend(columns.iter().map(small).collect::<Option<Vec<i128>>>());
            rows.len() < 2 * columns.len() + 10
        });
        let mut relation: Vec<(usize, i64)> = linear_relations(&rows).pop()?;
        (relation.pop()? == (features.len(), -1)).then_some(())?;
        Some(
            relation
                .iter()
                .fold(terms.int(0), |sum, (n, c)| terms.add(sum, terms.scale(*c, features[*n]))),
        )
    }
}
