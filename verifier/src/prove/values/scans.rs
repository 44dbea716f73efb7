//! The goal itself as the invariant of a loop: each state meets it already, or does once the
//! counter has passed the element of an array that it speaks of, or with the counter as a bound.

use camlaw_kernel::{Head, Term, Terms};

use super::conjecture::Conjecture;
use crate::prove::functions::Definition;
use crate::prove::syntax::{is_int, is_variable, parts_within, results, root, values, variables};

/// The variables at which `roots` read an array that is itself one.
pub(super) fn free_indices<'a>(roots: &[Term<'a>]) -> Vec<Term<'a>> {
    let is_free =
        |it: &Term| it.head() == Head::Select && it.args().iter().all(|it| is_variable(*it));
    values(roots).into_iter().filter(is_free).map(|it| it.args()[1]).collect()
}

/// `conjecture` is about the loop at `args`. `holds` tests a guess on the states of some runs.
pub(super) fn met_so_far<'a>(
    terms: &Terms<'a>,
    conjecture: &Conjecture<'a>,
    (definition, args): (&Definition<'a>, &[Term<'a>]),
    mut holds: impl FnMut(Term<'a>) -> bool,
) -> Option<Conjecture<'a>> {
    let result: Term = definition.result(terms, args);
    let (on_result, plain): (Vec<Term>, Vec<Term>) =
        conjecture.premises.iter().partition(|it| it.mentions(result));
    let mut outputs: Vec<Term> = parts_within(&conjecture.parts(), |it| root(it) != result);
    outputs.retain(|it| root(*it) == result);
    let is_counter =
        |n: &usize| is_int(args[*n]) && definition.changes(*n) && definition.is_measured(*n);
    let counters: Vec<usize> = (0..args.len()).filter(is_counter).collect();
    outputs.into_iter().find_map(|output| {
        let on_output = on_result.iter().filter(|it| it.mentions(output));
        let goal: Term = on_output.fold(conjecture.goal, |goal, it| terms.or(terms.not(*it), goal));
        let mut excuses: Vec<Term> = Vec::new();
        for index in free_indices(&[goal]) {
            let to_come = |n: &usize| is_to_come(terms, definition, *n, args[*n], index);
            excuses.extend(counters.iter().filter_map(to_come));
        }
        let mut holders: Vec<usize> = (0..args.len())
            .filter(|n| definition.changes(*n) && args[*n].ty() == output.ty())
            .collect();
        holders.sort_by_key(|n| definition.is_measured(*n));
        let invariant: Term = if holders.is_empty() {
            // The loop stops at what it looks for, so it says something only of the elements to come.
            *excuses.first()?
        } else {
            excuses.push(terms.bool(false));
            let met = holders.iter().map(|n| terms.substitute(goal, &[(output, args[*n])]));
            let guesses = |met: Term<'a>| {
                let mut all: Vec<Term> = excuses.iter().map(|it| terms.or(*it, met)).collect();
                // Equations between integers are found from the traces.
                if !is_int(output) {
                    all.extend(counters.iter().flat_map(|it| up_to(terms, met, args[*it])));
                }
                all
            };
            met.filter(|it| !it.mentions(result)).flat_map(guesses).find(|guess| holds(*guess))?
        };
        let premises: Vec<Term> = [plain.as_slice(), &[invariant]].concat();
        Some(Conjecture { premises, goal, ..conjecture.clone() })
    })
}

/// `goal` for the rounds so far: with a count of them for an integer variable, or with the
/// counter for a number that a call is given.
fn up_to<'a>(terms: &Terms<'a>, goal: Term<'a>, counter: Term<'a>) -> Vec<Term<'a>> {
    let near = |value: Term<'a>| [0, -1, 1].map(|by| terms.offset(value, by));
    let mut changes: Vec<(Term, Term)> = Vec::new();
    for bound in variables(&[goal]).into_iter().filter(|it| is_int(*it)) {
        let counts = [counter, terms.sub(bound, counter)].into_iter().flat_map(near);
        changes.extend(counts.map(|count| (bound, count)));
    }
    for call in results(&[goal]).into_iter().map(|it| it.args()[0]) {
        for position in (0..call.args().len()).filter(|n| call.args()[*n].number().is_some()) {
            changes.extend(near(counter).map(|start| {
                let mut args: Vec<Term> = call.args().to_vec();
                args[position] = start;
                (call, terms.rebuild(call, &args))
            }));
        }
    }
    let changed = changes.into_iter().map(|change| terms.substitute(goal, &[change]));
    changed.filter(|it| !it.is_ill()).collect()
}

/// That `counter`, which is the parameter at `position`, has yet to pass `index`.
fn is_to_come<'a>(
    terms: &Terms<'a>,
    definition: &Definition<'a>,
    position: usize,
    counter: Term<'a>,
    index: Term<'a>,
) -> Option<Term<'a>> {
    let next: Term = definition.recursions.first()?[position];
    match terms.sub(next, definition.params[position]).number()? {
        1 => Some(terms.at_most(counter, index)),
        -1 => Some(terms.at_most(index, counter)),
        _ => None,
    }
}
