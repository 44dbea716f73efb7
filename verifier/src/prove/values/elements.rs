//! What a loop over an array leaves at each index, read off its body and then proved.

use camlaw_kernel::{Head, Sequent, Term, Terms};

use crate::prove::functions::{Call, Definition, Study};
use crate::prove::search::{Search, Style};
use crate::prove::syntax::{is_arithmetic, is_int, root, values};
use crate::prove::testing::Evidence;

impl<'a> Search<'a> {
    /// Learns a lemma about an element of a table that a loop in `goal` or `premises` computes.
    pub(super) fn learn_elements(&mut self, premises: &[Term<'a>], goal: Term<'a>) -> Option<()> {
        let parts: Vec<Term> = values(&[&[goal], premises].concat());
        parts.into_iter().filter(|it| it.head() == Head::Select).find_map(|element| {
            let (table, result): (Term, Term) = (element.args()[0], root(element.args()[0]));
            let call: Call = self.view(result).filter(|call| call.definition.is_loop)?;
            let own: Term = call.definition.result(self.terms, &call.definition.params);
            let general: Term = self.terms.substitute(table, &[(result, own)]);
            let [begun, learnt] =
                [false, true].map(|learnt| Study::Elements { table: general, learnt });
            (!self.functions.studied.contains(&learnt) && self.functions.studied.insert(begun))
                .then_some(())?;
            let style: Style = Style { depth: self.style.depth.max(1), ..self.style };
            self.styled(style, |search| search.describe_elements(&call, premises, general))?;
            self.functions.studied.insert(learnt).then_some(())
        })
    }

    /// The lemmas on elements can be dear, so an attempt with another budget looks for them again.
    pub fn forget_failed_studies(&mut self) {
        self.functions.studied.retain(|it| !matches!(it, Study::Elements { learnt: false, .. }));
    }

    /// `call` is the use of the loop that the lemma must cover, and `facts` hold there.
    fn describe_elements(
        &mut self,
        call: &Call<'a>,
        facts: &[Term<'a>],
        table: Term<'a>,
    ) -> Option<()> {
        let definition: &Definition = &call.definition;
        let (terms, params): (&Terms, &[Term]) = (self.terms, &definition.params);
        let step_of = |n: usize| {
            let mut steps =
                definition.recursions.iter().map(|args| terms.sub(args[n], params[n]).number());
            steps
                .next()?
                .filter(|first| first.abs() == 1 && steps.all(|other| other == Some(*first)))
        };
        let (counter, step): (Term, i64) = (0..params.len())
            .filter(|n| definition.is_measured(*n) && is_int(params[*n]))
            .find_map(|n| Some((params[n], step_of(n)?)))?;
        let position: usize =
            (0..params.len()).find(|n| params[*n].ty() == table.ty() && definition.changes(*n))?;
        let (before, after): (Term, Term) =
            (params[position], one_round(terms, definition, definition.body, position)?);
        let is_bound = |atom: &Term<'a>| {
            is_arithmetic(*atom)
                && atom.mentions(counter)
                && !atom.any(None, |it| it.head() == Head::Select)
        };
        let guard: Term = values(&[definition.body]).into_iter().find(is_bound)?;
        let tests_last: bool = leaves(definition.body).iter().any(|leaf| {
            leaf.head() != Head::Result && leaf.any(None, |it| it.head() == Head::Update)
        });
        let difference: Term = terms.sub(guard.args()[0], guard.args()[1]);
        let bound: Term = solve_for(terms, counter, difference, terms.int(0))?;

        let mut scope: Sequent = self.scope_of(definition);
        let index: Term = scope.mint(terms, counter.ty(), camlaw_kernel::Role::Plain, None);
        let select = |table: Term<'a>, at: Term<'a>| terms.make(Head::Select, &[table, at]);
        let mut places: Vec<Term> = Vec::new();
        values(&[after]).into_iter().filter(|it| it.head() == Head::Update).for_each(|it| {
            places.extend((!places.contains(&it.args()[1])).then_some(it.args()[1]))
        });
        let is_read_as_index = |param: &&Term<'a>| {
            is_int(**param)
                && (**param == counter
                    || bound.mentions(**param)
                    || places.iter().any(|it| it.mentions(**param)))
        };
        let sizes = params.iter().filter(is_read_as_index).flat_map(|it| {
            [
                terms.at_most(terms.int(-1), *it),
                terms.at_most(*it, terms.int(2 * Terms::LONGEST_ARRAY)),
            ]
        });
        let sizes: Vec<Term> = sizes.chain(definition.precondition.iter().copied()).collect();

        for (slack, with_values) in
            [true, false].into_iter().flat_map(|values| [0, -1, 1].map(|slack| (slack, values)))
        {
            let last: Term = terms.offset(bound, slack * step);
            let (low, high): (Term, Term) =
                if step == 1 { (counter, last) } else { (last, counter) };
            let mut element: Term = select(before, index);
            let mut premises: Vec<Term> = sizes.clone();
            let mut spans: Vec<(Term, Term)> = Vec::new();
            for &place in &places {
                let round: Term = solve_for(terms, counter, place, index)?;
                let [mut first, mut second] =
                    [low, high].map(|end| terms.substitute(place, &[(counter, end)]));
                if terms.substitute(round, &[(index, terms.offset(index, 1))])
                    != terms.offset(round, 1)
                {
                    std::mem::swap(&mut first, &mut second);
                }
                let is_written: Term =
                    terms.and(terms.at_most(first, index), terms.at_most(index, second));
                spans.push((first, second));
                match with_values {
                    true => {
                        element = terms.ite(
                            is_written,
                            terms.substitute(select(after, place), &[(counter, round)]),
                            element,
                        )
                    }
                    false => premises.push(terms.not(is_written)),
                }
            }
            // A loop that tests after its body runs once even on an empty range.
            let entered: Option<Term> = tests_last.then(|| terms.at_most(low, high));
            let apart: Vec<Term> = spans
                .windows(2)
                .flat_map(|pair| {
                    [terms.at_most(pair[0].1, pair[1].0), terms.at_most(pair[1].1, pair[0].0)]
                })
                .collect();
            let extras =
                [entered.into_iter().collect::<Vec<Term>>()].into_iter().flat_map(|base| {
                    [None]
                        .into_iter()
                        .chain(apart.iter().copied().map(Some))
                        .map(move |more| [base.as_slice(), more.as_slice()].concat())
                });
            for extra in extras.collect::<Vec<Vec<Term>>>() {
                let is_apart_otherwise = |it: &Term<'a>| {
                    apart.contains(it)
                        && matches!(self.test(facts, call.at(terms, *it)), Evidence::Against)
                };
                if extra.iter().any(is_apart_otherwise) {
                    continue;
                }
                let premises: Vec<Term> = [premises.as_slice(), &extra].concat();
                if self
                    .rationed(2, |search| {
                        search.learn_equation(&scope, &premises, select(table, index), element)
                    })
                    .is_some()
                {
                    return Some(());
                }
            }
        }
        None
    }
}

fn leaves(body: Term) -> Vec<Term> {
    match body.view() {
        (Head::If, &[_, yes, no]) => camlaw_ir::deeper(|| [leaves(yes), leaves(no)].concat()),
        _ => vec![body],
    }
}

/// The argument at `position` of the next round, on the paths that have one.
fn one_round<'a>(
    terms: &Terms<'a>,
    definition: &Definition<'a>,
    body: Term<'a>,
    position: usize,
) -> Option<Term<'a>> {
    match body.view() {
        (Head::If, &[test, yes, no]) => match [yes, no]
            .map(|branch| camlaw_ir::deeper(|| one_round(terms, definition, branch, position)))
        {
            [Some(yes), Some(no)] => Some(terms.ite(test, yes, no)),
            [yes, no] => yes.or(no),
        },
        _ => definition
            .recursions
            .iter()
            .find(|args| definition.result(terms, args) == body)
            .map(|args| args[position]),
    }
}

/// The value of `var` at which `term`, which is `var` or its opposite plus a rest, equals `value`.
fn solve_for<'a>(
    terms: &Terms<'a>,
    var: Term<'a>,
    term: Term<'a>,
    value: Term<'a>,
) -> Option<Term<'a>> {
    let (_, sign) =
        term.polynomial().monomials.into_iter().find(|(atom, c)| *atom == var && c.abs() == 1)?;
    Some(terms.scale(sign, terms.sub(value, terms.sub(term, terms.scale(sign, var)))))
        .filter(|it| !it.mentions(var))
}
