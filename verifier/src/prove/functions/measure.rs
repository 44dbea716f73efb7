//! Finds why a recursion ends.

use camlaw_kernel::{Head, Sort, Term, Terms, decreases};

use super::outline::Recursion;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{exact, is_arithmetic, is_int, root, variables};

impl<'a> Search<'a> {
    /// A measure over the inputs that each recursive call lowers.
    pub fn measure(
        &mut self,
        inputs: &[Term<'a>],
        recursions: &[Recursion<'a>],
    ) -> Option<Vec<Term<'a>>> {
        let terms: &Terms = self.terms;
        let size = |input: Term<'a>| terms.make(Head::Size, &[input]);
        let changing = || {
            (0..inputs.len()).filter(|n| recursions.iter().any(|it| it.inputs[*n] != inputs[*n]))
        };
        let is_part = |n: usize, it: &Recursion<'a>| {
            it.inputs[n] != inputs[n] && root(it.inputs[n]) == inputs[n]
        };
        if recursions.is_empty() {
            return Some(vec![terms.integer(0)]);
        }
        let data: Vec<usize> = changing()
            .filter(|n| matches!(inputs[*n].ty().head(), Head::Sort(Sort::Data(_))))
            .collect();
        if let Some(n) = data.iter().find(|n| recursions.iter().all(|it| is_part(**n, it))) {
            return Some(vec![size(inputs[*n])]);
        }

        let (flags, data): (Vec<Term>, Vec<Term>) =
            data.iter().map(|n| inputs[*n]).partition(|it| it.ty().is(Sort::BOOL));
        let sizes: Vec<Term> = data.into_iter().map(size).collect();
        let mut simple: Vec<Term> = sizes.clone();
        simple.extend(
            sizes
                .iter()
                .enumerate()
                .flat_map(|(n, a)| sizes[..n].iter().map(|b| terms.add(*a, *b))),
        );
        let moving: Vec<Term> = changing().map(|n| inputs[n]).collect();
        for distance in self.distances(inputs, recursions) {
            if moving.iter().any(|input| distance.mentions(*input)) && !simple.contains(&distance) {
                simple.push(distance);
            }
        }
        // A flag that ends the loop comes before any other measure.
        let raised = flags.iter().flat_map(|flag| {
            [[1, 0], [0, 1]]
                .map(|[yes, no]| terms.ite(*flag, terms.integer(yes), terms.integer(no)))
        });
        let flagged: Vec<Vec<Term>> =
            raised.flat_map(|flag| simple.iter().map(move |it| vec![flag, *it])).collect();
        let pairs = simple
            .iter()
            .flat_map(|a| simple.iter().filter(move |b| a != *b).map(move |b| vec![*a, *b]));
        let candidates: Vec<Vec<Term>> =
            simple.iter().map(|it| vec![*it]).chain(flagged).chain(pairs.take(12)).collect();
        let lowered = |measure: &[Term<'a>], recursion: &Recursion<'a>| {
            let values: Vec<(Term, Term)> =
                inputs.iter().copied().zip(recursion.inputs.iter().copied()).collect();
            decreases(
                terms,
                &measure.iter().map(|part| terms.substitute(*part, &values)).collect::<Vec<Term>>(),
                measure,
            )
        };
        let paths: Vec<Task> =
            recursions.iter().map(|call| self.informed(call.path.clone(), &call.inputs)).collect();
        if let Some(found) = candidates.iter().find(|it| {
            recursions.iter().zip(&paths).all(|(call, path)| self.entails(path, lowered(it, call)))
        }) {
            return Some(found.clone());
        }
        // An argument that another function computes, such as a filtered list, needs a lemma.
        sizes.into_iter().map(|it| vec![it]).find(|measure| {
            recursions.iter().all(|call| {
                let mark: usize = self.trail.len();
                let proved: Option<()> = self.rationed(8, |search| {
                    search.attempt(&mut call.path.clone(), |search, path| {
                        search.have(path, lowered(measure, call))
                    })
                });
                self.trail.truncate(mark);
                proved.is_some()
            })
        })
    }

    /// How far each integer test before a recursive call is from failing.
    fn distances(&self, inputs: &[Term<'a>], recursions: &[Recursion<'a>]) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let tests = recursions.iter().flat_map(|it| it.path.facts.known.iter().rev().copied());
        let is_on_inputs = |atom: Term<'a>| {
            variables(&[atom]).iter().all(|var| inputs.contains(var))
                && !atom.any(None, |it| it.head() == Head::Result)
        };
        let (mut bounded, mut cyclic): (Vec<Term>, Vec<Term>) = (Vec::new(), Vec::new());
        for (atom, truth) in tests.filter(|(atom, _)| {
            is_arithmetic(*atom) && is_int(atom.args()[0]) && is_on_inputs(*atom)
        }) {
            let (a, b) = (atom.args()[0], atom.args()[1]);
            // The offset keeps the last step, which passes the bound, from going below zero.
            let gap = |low: Term<'a>, high: Term<'a>| {
                terms.offset(terms.sub(exact(terms, high), exact(terms, low)), Terms::MAX_INT / 2)
            };
            match (atom.head(), truth) {
                (Head::AtMost, true) => bounded.push(gap(a, b)),
                (Head::AtMost, false) => bounded.push(gap(b, a)),
                (_, true) => {}
                (_, false) => {
                    bounded.extend([gap(a, b), gap(b, a)]);
                    let difference: Term = terms.sub(a, b);
                    let magnitude: Term = exact(terms, difference);
                    cyclic.push(terms.ite(
                        terms.at_most(terms.int(0), difference),
                        magnitude,
                        terms.scale(-1, magnitude),
                    ));
                    // A counter that steps by one meets every value, if need be after wrapping around.
                    let unsigned = |it: Term<'a>| {
                        terms
                            .offset(exact(terms, terms.offset(it, Terms::MIN_INT)), -Terms::MIN_INT)
                    };
                    cyclic.extend(
                        [difference, terms.sub(b, a)]
                            .map(unsigned)
                            .into_iter()
                            .filter(|_| !terms.unbounded),
                    );
                }
            }
        }
        [bounded, cyclic].concat()
    }
}
