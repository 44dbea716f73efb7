//! Loop invariants, guessed from traces: polynomial equations between the state, the goal's
//! variables and the goal's other functions, and order relations.

use camlaw_kernel::{Head, Term, Terms};

use super::conjecture::Conjecture;
use super::relations::linear_relations;
use super::scans::met_so_far;
use crate::prove::functions::Call;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{is_int, root, values, variables};
use crate::prove::testing::{Datum, Evaluator, Sample};

const LONGEST_TRACE: usize = 9;
const ENOUGH_STATES: usize = 70;
const MOST_FEATURES: usize = 60;

/// A loop in the goal, with a variable for each argument that it changes.
struct Loop<'a> {
    call: Call<'a>,
    args: Vec<Term<'a>>,
}

impl<'a> Search<'a> {
    /// The goal at any state of its loops that meets an invariant. Two loops run in step.
    pub(super) fn by_invariant(&mut self, conjecture: &Conjecture<'a>) -> Vec<Conjecture<'a>> {
        let mut calls: Vec<(Term, Call)> = self.calls_in(&conjecture.parts());
        calls.retain(|(_, call)| call.definition.is_loop && !call.definition.recursions.is_empty());
        calls.retain(|(_, call)| {
            call.definition.invariant.is_some()
                || (0..call.args.len()).any(|n| call.definition.changes(n) && is_int(call.args[n]))
        });
        let is_innermost = |(result, _): &(Term<'a>, Call<'a>)| {
            calls.iter().all(|(other, _)| other == result || !result.mentions(*other))
        };
        let inner: Vec<(Term, Call)> =
            calls.iter().filter(|it| is_innermost(it)).cloned().collect();
        let hinted = inner
            .iter()
            .filter(|it| it.1.definition.invariant.is_some())
            .map(|it| (vec![it.clone()], true));
        let mut plans: Vec<(Vec<(Term, Call)>, bool)> = hinted.collect();
        plans.extend((1..=2).contains(&inner.len()).then(|| (inner.clone(), false)));
        // A loop that only reads what another has computed runs on its own.
        let outer: Vec<(Term, Call)> =
            calls.iter().filter(|it| !is_innermost(it)).cloned().collect();
        let readers = calls.iter().filter(|it| {
            inner.iter().all(|other| other.0 != it.0)
                || (outer.len() == 1 && !outer[0].0.mentions(it.0))
        });
        plans.extend((outer.len() == 1).then(|| (readers.cloned().collect(), false)));
        plans
            .into_iter()
            .filter_map(|(calls, hinted)| self.with_invariant(conjecture, &calls, hinted))
            .flatten()
            .collect()
    }

    fn with_invariant(
        &mut self,
        conjecture: &Conjecture<'a>,
        calls: &[(Term<'a>, Call<'a>)],
        hinted: bool,
    ) -> Option<Vec<Conjecture<'a>>> {
        let terms: &Terms = self.terms;
        let mut general: Conjecture = conjecture.clone();
        let mut loops: Vec<Loop> = Vec::new();
        let mut state: Vec<Term> = Vec::new();
        for (result, call) in calls {
            let mut argument = |n: usize| {
                if call.definition.changes(n) {
                    general.variable_for(terms, call.args[n])
                } else {
                    call.args[n]
                }
            };
            let args: Vec<Term> = (0..call.args.len()).map(&mut argument).collect();
            state.extend((0..args.len()).filter(|n| call.definition.changes(*n)).map(|n| args[n]));
            general = general.rewritten(terms, &[(*result, call.definition.result(terms, &args))]);
            loops.push(Loop { call: call.clone(), args });
        }
        let fixed: Vec<Term> = variables(&conjecture.parts());
        let states: Vec<Sample> = self.traces(conjecture, &fixed, &loops);
        let vars: Vec<Term> = [fixed.as_slice(), &state].concat();
        (states.len() >= 12).then_some(())?;

        let bounds = loops
            .iter()
            .flat_map(|it| it.args.iter().copied())
            .filter(|arg| is_int(*arg) && arg.has_variables() && !state.contains(arg));
        let mut constants: Vec<Term> = Vec::new();
        let lengths: Vec<Term> = values(&conjecture.parts())
            .into_iter()
            .filter(|it| it.head() == Head::Extent)
            .collect();
        let plain = fixed
            .iter()
            .copied()
            .filter(|var| is_int(*var) && lengths.iter().all(|it| it.args()[0] != *var));
        plain.chain(lengths.clone()).for_each(|it| constants.push(it));
        let counters: Vec<Term> = loops
            .iter()
            .flat_map(|it| {
                (0..it.args.len())
                    .filter(|n| it.call.definition.is_measured(*n))
                    .map(|n| it.args[n])
            })
            .filter(|it| is_int(*it) && state.contains(it))
            .collect();
        let mut quantities: Vec<Term> = counters.clone();
        bounds
            .chain(constants.iter().copied())
            .for_each(|it| quantities.extend((!quantities.contains(&it)).then_some(it)));
        quantities.truncate(6);

        let mut invariant: Vec<Term> = self.order_candidates(&quantities);
        invariant.retain(|it| {
            counters.iter().any(|counter| it.mentions(*counter))
                && !it.any(None, |part| part.number().is_some_and(|n| n.unsigned_abs() > 1 << 60))
        });
        for (n, a) in state.iter().enumerate().filter(|(_, a)| !is_int(**a)) {
            let twins = state[..n].iter().chain(&fixed).filter(|b| b.ty() == a.ty());
            invariant.extend(twins.map(|b| terms.equal(*a, *b)));
        }
        let mut evaluator: Evaluator = Evaluator::new(self);
        invariant.retain(|it| {
            states.iter().all(|sample| evaluator.truth(*it, &vars, sample) == Some(true))
        });
        let site: Task = Task::new(conjecture.scope.clone());
        invariant.retain(|it| self.follows(&site, terms.substitute(*it, &general.originals)));
        let mut scope: Task = Task::new(general.scope.clone());
        scope.facts = camlaw_kernel::Facts::default();
        general.premises.iter().for_each(|premise| scope.facts.assume(*premise, true));
        invariant = self.irredundant(&scope, invariant);

        general.premises.extend(invariant);
        let with = |more: &[Term<'a>]| Conjecture {
            premises: [general.premises.as_slice(), more].concat(),
            ..general.clone()
        };
        if hinted {
            let hint = |it: &Loop<'a>| {
                Some(it.call.definition.at(terms, &it.args, it.call.definition.invariant?))
            };
            return Some(vec![with(&loops.iter().filter_map(hint).collect::<Vec<Term>>())]);
        }
        let mut found: Vec<Conjecture> = Vec::new();
        if let [only] = loops.as_slice() {
            let mut evaluator: Evaluator = Evaluator::new(self);
            let holds = |guess: Term<'a>| {
                states.iter().all(|sample| evaluator.truth(guess, &vars, sample) == Some(true))
            };
            found.extend(met_so_far(terms, &general, (&only.call.definition, &only.args), holds));
        }
        let others = state.iter().copied().filter(|it| is_int(*it) && !counters.contains(it));
        let ints: Vec<Term> = counters.iter().copied().chain(others).collect();
        let features: Vec<Term> =
            self.features(conjecture, calls, &general.originals, &constants, &counters, &ints);
        let linear: Vec<Term> =
            features.iter().copied().filter(|it| it.head() != Head::Product).collect();
        let mut solved: Vec<Term> = Vec::new();
        let mut equations: Vec<Term> = self.equations(&linear, &ints, &mut solved, &vars, &states);
        // Products are tried only for the variables that no linear equation gives.
        let is_complete: bool = solved.len() + 1 >= ints.len();
        let known: usize = found.len();
        found.extend(
            (is_complete || (loops.len() == 2 && solved.len() >= 2)).then(|| with(&equations)),
        );
        if !is_complete {
            let more: Vec<Term> = self.equations(&features, &ints, &mut solved, &vars, &states);
            equations.extend(&more);
            found.extend((!more.is_empty() || found.len() == known).then(|| with(&equations)));
        }
        Some(found)
    }

    /// The values of the goal's variables and of the state, at each round of some runs.
    fn traces(
        &mut self,
        conjecture: &Conjecture<'a>,
        fixed: &[Term<'a>],
        loops: &[Loop<'a>],
    ) -> Vec<Sample> {
        let mut states: Vec<Sample> = Vec::new();
        self.for_samples(fixed, &conjecture.premises, &[], |search, sample| {
            let mut evaluator: Evaluator = Evaluator::new(search);
            let start = |it: &Loop<'a>| {
                it.call
                    .args
                    .iter()
                    .map(|arg| evaluator.value(*arg, fixed, sample))
                    .collect::<Option<Sample>>()
            };
            let mut current: Option<Vec<Sample>> = loops.iter().map(start).collect();
            let is_small: bool = sample.iter().zip(fixed).all(|(value, var)| {
                !is_int(*var) || value.int().is_some_and(|n| n.abs() < 1 << 20)
            });
            for _ in 0..if is_small { LONGEST_TRACE } else { 0 } {
                let Some(round) = current else { break };
                let changing = loops.iter().zip(&round).flat_map(|(it, args)| {
                    (0..args.len())
                        .filter(|n| it.call.definition.changes(*n))
                        .map(|n| args[n].clone())
                });
                let state: Sample = sample.iter().cloned().chain(changing).collect();
                states.extend((!states.contains(&state)).then_some(state));
                current = loops
                    .iter()
                    .zip(&round)
                    .map(|(it, args)| evaluator.next_round(&it.call.definition, args))
                    .collect();
            }
            states.len() < ENOUGH_STATES
        });
        states
    }

    /// The terms that an equation may combine. An equation gives a later one by earlier ones.
    fn features(
        &mut self,
        conjecture: &Conjecture<'a>,
        loops: &[(Term<'a>, Call<'a>)],
        starts: &[(Term<'a>, Term<'a>)],
        constants: &[Term<'a>],
        counters: &[Term<'a>],
        ints: &[Term<'a>],
    ) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let others: Vec<Term> = ints.iter().copied().filter(|it| !counters.contains(it)).collect();
        let basic: Vec<Term> = [constants, counters].concat();
        let mut features: Vec<Term> = [&[terms.int(1)], basic.as_slice()].concat();
        let products = |left: &[Term<'a>], right: &[Term<'a>]| {
            left.iter()
                .flat_map(|a| right.iter().map(move |b| terms.mul(*a, *b)))
                .collect::<Vec<Term>>()
        };
        let squares: Vec<Term> = products(&basic, &basic);
        features.extend(&squares);
        if basic.len() <= 3 {
            features.extend(products(&squares, counters));
        }
        // Each other function of the goal, with a counter in place of what it recurs on.
        let mut applied: Vec<Term> = Vec::new();
        for part in values(&[conjecture.goal]).into_iter().filter(|it| is_int(*it)) {
            let result: Term = root(part);
            let Some(call) =
                self.view(result).filter(|_| loops.iter().all(|it| !result.mentions(it.0)))
            else {
                continue;
            };
            for position in (0..call.args.len()).filter(|n| {
                call.definition.is_measured(*n)
                    && is_int(call.args[*n])
                    && call.args[*n].has_variables()
            }) {
                let falls = |counter: &Term<'a>| {
                    starts.iter().any(|it| it.0 == *counter && it.1.has_variables())
                };
                let rests = counters.iter().flat_map(|it| {
                    [*it].into_iter().chain(falls(it).then(|| terms.sub(call.args[position], *it)))
                });
                for value in rests.flat_map(|it| [0, -1, 1].map(|by| terms.offset(it, by))) {
                    let mut args: Vec<Term> = call.args.to_vec();
                    args[position] = value;
                    applied.push(
                        terms.substitute(part, &[(result, call.definition.result(terms, &args))]),
                    );
                }
            }
            features.push(part);
        }
        features.extend(&applied);
        features.extend(&others);
        features.extend(products(&others, constants));
        features.extend(products(&others, &applied));
        let mut distinct: Vec<Term> = Vec::new();
        features
            .into_iter()
            .for_each(|it| distinct.extend((!distinct.contains(&it)).then_some(it)));
        distinct.truncate(MOST_FEATURES);
        distinct
    }

    /// The linear relations between features that hold in every state and say something of it.
    fn equations(
        &mut self,
        features: &[Term<'a>],
        state: &[Term<'a>],
        solved: &mut Vec<Term<'a>>,
        vars: &[Term<'a>],
        states: &[Sample],
    ) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let features: Vec<Term> = features
            .iter()
            .copied()
            .filter(|it| !solved.iter().any(|var| it.mentions(*var)))
            .collect();
        let mut evaluator: Evaluator = Evaluator::new(self);
        let mut row = |sample: &Sample| {
            features
                .iter()
                .map(|it| evaluator.value(*it, vars, sample).as_ref().and_then(Datum::int))
                .collect::<Option<Vec<i128>>>()
        };
        let rows: Vec<Vec<i128>> = states.iter().filter_map(&mut row).collect();
        self.labour += (rows.len() * features.len() * features.len() / 64) as u64;
        let mut equations: Vec<Term> = Vec::new();
        // With few different states, any features seem related.
        let distinct: usize = rows.iter().collect::<rustc_hash::FxHashSet<&Vec<i128>>>().len();
        for relation in linear_relations(&rows)
            .into_iter()
            .filter(|it| it.len() <= 8 && 2 * it.len() < distinct)
        {
            let Some(&(last, _)) = relation.last() else { continue };
            let subject: Term = features[last];
            // Multiples of an equation that gave a variable, and facts about other functions, add nothing.
            let is_news: bool = !solved.iter().any(|var| subject.mentions(*var))
                && state.iter().any(|var| subject.factors().contains(var));
            if is_news && subject.factors().iter().filter(|it| state.contains(it)).count() == 1 {
                solved.extend(subject.factors().into_iter().filter(|it| state.contains(it)));
                let sum: Term = relation.iter().fold(terms.int(0), |sum, (n, c)| {
                    terms.add(sum, terms.scale(*c, features[*n]))
                });
                equations.push(terms.equal(sum, terms.int(0)));
            }
        }
        equations
    }
}
