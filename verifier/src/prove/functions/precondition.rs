//! Guesses the condition under which a function stays within bounds and ends.

use camlaw_kernel::{Head, Term, Terms};

use super::outline::Outline;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{is_arithmetic, is_int, literal, results, values, variables};

impl<'a> Search<'a> {
    /// Signs of `quantities`, that they can grow and shrink by one, and their order.
    pub fn order_candidates(&self, quantities: &[Term<'a>]) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let mut candidates: Vec<Term> = Vec::new();
        for &a in quantities {
            candidates.extend([terms.at_most(terms.int(0), a), terms.below(terms.int(0), a)]);
            if !terms.unbounded {
                candidates.extend([
                    terms.below(a, terms.int(Terms::MAX_INT)),
                    terms.below(terms.int(Terms::MIN_INT), a),
                ]);
            }
            for &b in quantities.iter().filter(|b| **b != a) {
                candidates.extend([terms.at_most(a, b), terms.below(a, b)]);
            }
        }
        candidates.retain(|candidate| candidate.truth().is_none());
        candidates
    }

    /// Conditions on the inputs that may rule out failures, weakest last.
    pub(super) fn precondition_candidates(&self, outline: &Outline<'a>) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let tests: Vec<Term> = outline
            .recursions
            .iter()
            .flat_map(|it| it.path.facts.known.iter().map(|fact| fact.0))
            .chain(outline.hazards.iter().copied())
            .collect();
        let is_input =
            |term: &Term<'a>| variables(&[*term]).iter().all(|var| outline.inputs.contains(var));
        let is_quantity = |term: &Term<'a>| {
            is_int(*term) && matches!(term.head(), Head::Var(_) | Head::Extent) && is_input(term)
        };
        let mut quantities: Vec<Term> = values(&tests).into_iter().filter(is_quantity).collect();
        let lengths: Vec<Term> = quantities
            .iter()
            .filter(|it| it.head() == Head::Extent)
            .map(|it| it.args()[0])
            .collect();
        quantities.retain(|it| !lengths.contains(it));
        quantities.truncate(7);
        let mut candidates: Vec<Term> = self.order_candidates(&quantities);

        // Each check that can fail, as it is and with the counter at another quantity, such as its bound.
        let counters: Vec<Term> = (0..outline.inputs.len())
            .filter(|n| outline.recursions.iter().any(|it| it.inputs[*n] != outline.inputs[*n]))
            .map(|n| outline.inputs[n])
            .filter(|input| is_int(*input))
            .collect();
        let mut checks: Vec<Term> = Vec::new();
        for hazard in &outline.hazards {
            let mut safe: camlaw_kernel::Facts = camlaw_kernel::Facts::default();
            safe.assume(*hazard, false);
            checks.extend(
                safe.conditions(terms)
                    .into_iter()
                    .filter(|it| is_arithmetic(literal(*it).0) && is_input(it)),
            );
        }
        let counts_down =
            |counter: &&Term<'a>| tests.contains(&terms.at_most(**counter, terms.int(0)));
        let rooms: Vec<Term> = counters
            .iter()
            .filter(counts_down)
            .flat_map(|it| room_for(terms, *it, &checks, &quantities))
            .collect();
        if !rooms.is_empty() {
            // Sums of many quantities make each question dear, so few are asked.
            candidates.retain(|_| quantities.len() <= 3);
            return rooms.into_iter().rfold(candidates, |mut all, room| {
                all.retain(|it| *it != room);
                all.insert(0, room);
                all
            });
        }
        for check in checks {
            let moved = counters.iter().flat_map(|counter| {
                quantities.iter().map(move |other| terms.substitute(check, &[(*counter, *other)]))
            });
            for candidate in moved.chain([check]) {
                if candidate.truth().is_none() && !candidates.contains(&candidate) {
                    candidates.insert(0, candidate);
                }
            }
        }
        candidates
    }

    /// The largest subset of `candidates` that each recursive call keeps.
    pub(super) fn lasting(
        &mut self,
        outline: &Outline<'a>,
        mut candidates: Vec<Term<'a>>,
    ) -> Vec<Term<'a>> {
        loop {
            let count: usize = candidates.len();
            for recursion in &outline.recursions {
                let path: Task =
                    self.informed(assuming(&recursion.path, &candidates), &recursion.inputs);
                let values: Vec<(Term, Term)> =
                    outline.inputs.iter().copied().zip(recursion.inputs.iter().copied()).collect();
                candidates.retain(|candidate| {
                    let next: Term = self.terms.substitute(*candidate, &values);
                    next == *candidate || self.follows(&path, next)
                });
            }
            if candidates.len() == count || self.tick().is_none() {
                return candidates;
            }
        }
    }

    /// `task`, with what the lemmas say of the calls that integers in `roots` come from. Leaves no steps.
    pub fn informed(&mut self, mut task: Task<'a>, roots: &[Term<'a>]) -> Task<'a> {
        let mark: usize = self.trail.len();
        let counts: Vec<Term> = roots
            .iter()
            .copied()
            .filter(|it| {
                (is_int(*it) || is_arithmetic(literal(*it).0)) && !results(&[*it]).is_empty()
            })
            .collect();
        if !counts.is_empty() {
            self.assume_bounds(&mut task, self.terms.tuple(&counts));
        }
        self.trail.truncate(mark);
        task
    }

    /// Whether a comparison holds: by linear arithmetic alone, unless a quotient or a choice is in play.
    pub fn follows(&mut self, task: &Task<'a>, condition: Term<'a>) -> bool {
        let is_hard = |part: &Term<'a>| matches!(part.head(), Head::If | Head::Prim(_));
        let mentioned: Vec<Term> = variables(&[condition]);
        let related = task.facts.known.iter().map(|fact| fact.0).filter(|fact| {
            mentioned.iter().any(|var| fact.mentions(*var)) && results(&[*fact]).is_empty()
        });
        let atoms: Vec<Term> = related.chain([literal(condition).0]).collect();
        self.excludes(task, condition, false)
            || (values(&atoms).iter().any(is_hard)
                && self.rationed(8, |search| search.entails(task, condition)))
    }

    /// `conditions` without those that the others imply.
    pub fn irredundant(
        &mut self,
        scope: &Task<'a>,
        mut conditions: Vec<Term<'a>>,
    ) -> Vec<Term<'a>> {
        for position in (0..conditions.len()).rev() {
            let condition: Term = conditions.remove(position);
            if !self.excludes(&assuming(scope, &conditions), condition, false) {
                conditions.insert(position, condition);
            }
        }
        conditions
    }
}

/// That each checked index has room for `rounds` more steps, and that its parts do not wrap.
fn room_for<'a>(
    terms: &Terms<'a>,
    rounds: Term<'a>,
    checks: &[Term<'a>],
    quantities: &[Term<'a>],
) -> Vec<Term<'a>> {
    let mut rooms: Vec<Term> = Vec::new();
    for check in checks {
        let (Head::AtMost, &[length, index]) = literal(*check).0.view() else { continue };
        if length.head() == Head::Extent && !index.mentions(rounds) {
            let end: Term = terms.add(index, rounds);
            rooms.push(terms.at_most(end, length));
            for part in quantities.iter().filter(|it| end.mentions(**it)) {
                rooms.extend([terms.at_most(terms.int(0), *part), terms.at_most(*part, length)]);
            }
        }
    }
    rooms
}

pub fn assuming<'a>(task: &Task<'a>, conditions: &[Term<'a>]) -> Task<'a> {
    let mut task: Task = task.clone();
    conditions.iter().for_each(|condition| task.facts.assume(*condition, true));
    task
}
