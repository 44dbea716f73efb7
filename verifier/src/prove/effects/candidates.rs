//! Candidates for the relation between the private cells of two sides.

use camlaw_kernel::{Head, Label, Role, Sort, Term, Terms};

use crate::prove::search::{Search, Task};
use crate::prove::syntax::{
    is_constant, is_function, is_int, is_variable, parts_within, signed, variables,
};

const MOST_CONSTANTS: usize = 4;

/// The candidates that one island is being tried with, over the placeholders of its cells.
#[derive(Clone, Default)]
pub struct Guess<'a> {
    pub(super) invariants: Vec<Term<'a>>,
    pub(super) rising: Vec<Term<'a>>,
}

/// Equalities, linear relations and bounds, alone and under each flag.
pub fn first_guess<'a>(
    terms: &Terms<'a>,
    slots: &[Term<'a>],
    start: &[Term<'a>],
    code: &[Term<'a>],
) -> Guess<'a> {
    let mut constants: Vec<Term> =
        parts_within(&[code, start].concat(), |it| it.head() != Head::Text);
    constants.retain(|it| is_int(*it) && it.number().is_some());
    constants.truncate(MOST_CONSTANTS);
    let (mut equalities, mut others, mut rising): (Vec<Term>, Vec<Term>, Vec<Term>) =
        (Vec::new(), Vec::new(), Vec::new());
    let data = || slots.iter().zip(start).filter(|(slot, _)| !is_function(**slot));
    for (n, (&a, &first)) in data().enumerate() {
        equalities.push(terms.equal(a, first));
        if a.ty().is(Sort::BOOL) {
            rising.extend([a, terms.not(a)]);
        }
        if is_int(a) {
            let parity =
                |it: Term<'a>| terms.make(Head::Prim(camlaw_ir::Prim::BitAnd), &[it, terms.int(1)]);
            others.push(terms.equal(parity(a), parity(first)));
            for &constant in constants.iter().chain([&first]) {
                others.extend([
                    terms.at_most(a, constant),
                    terms.at_most(constant, a),
                    terms.below(a, constant),
                ]);
                equalities.push(terms.equal(a, constant));
                rising.push(terms.equal(a, constant));
            }
            rising.extend([a, terms.scale(-1, a)]);
        }
        for (&b, &second) in data().take(n).filter(|(b, _)| b.ty() == a.ty()) {
            equalities.push(terms.equal(a, b));
            if a.ty().is(Sort::BOOL) {
                others.push(terms.not(terms.equal(a, b)));
            }
            if is_int(a) {
                let factors = [1, -1].into_iter().chain(
                    constants
                        .iter()
                        .filter_map(|it| it.number())
                        .filter(|k| k.abs() > 1)
                        .flat_map(|k| [k, -k]),
                );
                for (k, (x, y)) in factors
                    .flat_map(|k| [(k, ((a, first), (b, second))), (k, ((b, second), (a, first)))])
                {
                    others.push(
                        terms.equal(terms.sub(x.0, x.1), terms.scale(k, terms.sub(y.0, y.1))),
                    );
                }
                others.extend([terms.at_most(a, b), terms.at_most(b, a)]);
                let thirds = data().filter(|(c, _)| is_int(**c) && **c != a && **c != b);
                for (moved, sign) in
                    thirds.flat_map(|(c, third)| [1, -1].map(|sign| (terms.sub(*c, *third), sign)))
                {
                    let (x, y) = (terms.sub(a, first), terms.scale(sign, terms.sub(b, second)));
                    others.push(terms.equal(moved, terms.add(x, y)));
                }
            }
        }
    }
    // A counter that only ever has a few values is one of them.
    for slot in slots.iter().filter(|slot| is_int(**slot)) {
        let values: Vec<Term> = constants
            .iter()
            .flat_map(|it| [*it, terms.scale(-1, *it)])
            .map(|it| terms.equal(*slot, it))
            .collect();
        others.extend(
            values
                .iter()
                .enumerate()
                .flat_map(|(n, a)| values[..n].iter().map(|b| terms.or(*a, *b)))
                .take(6),
        );
        equalities.extend(values);
    }
    let flags = slots
        .iter()
        .filter(|slot| slot.ty().is(Sort::BOOL))
        .flat_map(|flag| [*flag, terms.not(*flag)]);
    let guarded: Vec<Term> = flags
        .flat_map(|flag| equalities.iter().map(move |it| terms.ite(flag, *it, terms.bool(true))))
        .collect();
    let tidy = |all: Vec<Term<'a>>| {
        let mut kept: Vec<Term> = Vec::new();
        all.into_iter().for_each(|it| {
            kept.extend((it.truth().is_none() && !it.is_ill() && !kept.contains(&it)).then_some(it))
        });
        kept
    };
    Guess { invariants: tidy([equalities, others, guarded].concat()), rising: tidy(rising) }
}

/// What one state suggests: where the cells have its constructors, their parts are related as in it.
pub fn suggested_by<'a>(
    terms: &Terms<'a>,
    task: &Task<'a>,
    slots: &[Term<'a>],
    state: &[Term<'a>],
) -> Vec<Term<'a>> {
    let mut guards: Vec<Term> = Vec::new();
    let mut leaves: Vec<(Term, Term, Vec<Term>)> = Vec::new();
    let mut pending: Vec<(Term, Term, Vec<Term>)> =
        slots.iter().zip(state).map(|(slot, value)| (*slot, *value, Vec::new())).collect();
    while let Some((path, value, mut tests)) = pending.pop() {
        match value.view() {
            (Head::Make(label), fields) if tests.len() < 3 => {
                tests.push(terms.make(Head::Is(label), &[path]));
                guards.push(terms.all(&tests));
                pending.extend((0..).zip(fields).map(|(n, field)| {
                    (terms.make(Head::Field(label, n), &[path]), *field, tests.clone())
                }));
            }
            _ if is_function(value) => {}
            _ => leaves.push((path, value, tests)),
        }
    }
    let implies = |guard: Term<'a>, fact: Term<'a>| terms.ite(guard, fact, terms.bool(true));
    let mut found: Vec<Term> = Vec::new();
    for (path, value, tests) in &leaves {
        // The value in terms of the other leaves that are variables, or of one that it equals.
        let others = || leaves.iter().filter(|leaf| leaf.0 != *path);
        let named: Vec<(Term, Term)> =
            others().filter(|leaf| is_variable(leaf.1)).map(|leaf| (leaf.1, leaf.0)).collect();
        let twins = others().filter(|leaf| leaf.1 == *value).map(|leaf| leaf.0);
        for expression in twins.chain([*value, terms.substitute(*value, &named)]) {
            let is_known = |var: &Term<'a>| {
                slots.contains(var) || task.role(*var).is_some_and(Role::is_shared)
            };
            let needed: Vec<Term> = others()
                .filter(|leaf| expression.mentions(leaf.0))
                .flat_map(|leaf| leaf.2.clone())
                .chain(tests.clone())
                .collect();
            let fact: Term = implies(terms.all(&needed), terms.equal(*path, expression));
            if variables(&[expression]).iter().all(is_known) {
                found.extend(guards.iter().map(|guard| implies(*guard, fact)).chain([fact]));
            }
        }
        let constants = leaves
            .iter()
            .filter(|leaf| is_constant(leaf.1))
            .map(|leaf| terms.equal(leaf.0, leaf.1));
        found.extend(constants.flat_map(|fact| {
            guards.iter().flat_map(move |guard| [implies(*guard, fact), implies(fact, *guard)])
        }));
    }
    for (a, b) in guards.iter().flat_map(|a| guards.iter().map(move |b| (*a, *b))) {
        found.extend(
            [true, false].map(|truth| implies(signed(terms, a, truth), signed(terms, b, truth))),
        );
    }
    found
}

/// That one integer moves as the square of another, or as the sum of the numbers up to it.
pub fn quadratic<'a>(terms: &Terms<'a>, slots: &[Term<'a>], start: &[Term<'a>]) -> Vec<Term<'a>> {
    let ints = || slots.iter().copied().zip(start.iter().copied()).filter(|it| is_int(it.0));
    let mut found: Vec<Term> = Vec::new();
    for ((a, first), (b, second)) in ints().flat_map(|a| ints().map(move |b| (a, b))) {
        for (factor, shift) in [(1, 0), (2, 1), (2, -1)].into_iter().filter(|_| a != b) {
            let [now, then] = [b, second].map(|it| terms.mul(it, terms.offset(it, shift)));
            found.push(terms.equal(terms.scale(factor, terms.sub(a, first)), terms.sub(now, then)));
        }
    }
    found
}

impl<'a> Search<'a> {
    /// That one cell holds a function of another, or of two, by the pure functions met so far.
    pub(super) fn through_functions(&self, slots: &[Term<'a>]) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let mut values: Vec<Term> = slots.to_vec();
        for _ in 0..2 {
            let known: Vec<Term> = values.clone();
            for definition in
                self.functions.definitions.iter().filter(|it| {
                    it.structural && it.params.len() <= 2 && it.precondition.is_empty()
                })
            {
                let options = |param: &Term<'a>| {
                    let empty: Term = terms.typed(Head::Make(Label::Nth(0)), param.ty(), &[]);
                    known
                        .iter()
                        .copied()
                        .chain([empty, terms.int(0)])
                        .filter(|it| it.ty() == param.ty())
                        .collect::<Vec<Term>>()
                };
                let mut tuples: Vec<Vec<Term>> = vec![Vec::new()];
                for choices in definition.params.iter().map(options) {
                    tuples = tuples
                        .iter()
                        .flat_map(|args| {
                            choices.iter().map(move |arg| [args.as_slice(), &[*arg]].concat())
                        })
                        .collect();
                }
                let is_linear = |args: &&Vec<Term<'a>>| {
                    let is_driven: bool =
                        (0..args.len()).all(|n| !definition.is_measured(n) || is_variable(args[n]));
                    is_driven
                        && variables(args).len()
                            == args.iter().map(|arg| variables(&[*arg]).len()).sum::<usize>()
                };
                values.extend(
                    tuples
                        .iter()
                        .filter(is_linear)
                        .map(|args| definition.result(terms, args))
                        .filter(|it| !known.contains(it)),
                );
            }
        }
        let pairs = slots
            .iter()
            .flat_map(|slot| values[slots.len()..].iter().map(move |value| (*slot, *value)));
        pairs
            .filter(|(slot, value)| slot.ty() == value.ty() && !value.mentions(*slot))
            .map(|(slot, value)| terms.equal(slot, value))
            .take(60)
            .collect()
    }
}
