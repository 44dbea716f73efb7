//! Functions over private cells. A relation between the two sides' cells is guessed from many
//! candidates; each one that some call breaks is dropped, and the proof starts over.

use std::rc::Rc;

use camlaw_kernel::{Hand, Head, Island, Label, Role, Sort, Step, Term, Terms};

use super::align::{differences, initial};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{
    is_constant, is_function, is_int, is_variable, parts_within, signed, variables,
};

const MOST_ROUNDS: usize = 40;
const MOST_CONSTANTS: usize = 4;

/// The candidates that one island is being tried with, over the placeholders of its cells.
#[derive(Clone, Default)]
pub struct Guess<'a> {
    invariants: Vec<Term<'a>>,
    rising: Vec<Term<'a>>,
}

/// What the attempt in progress has shown about an island, named by its first placeholder.
#[derive(Default)]
pub struct Lessons<'a> {
    broken: Vec<(Term<'a>, Term<'a>)>,
    fallen: Vec<(Term<'a>, usize)>,
    states: Vec<(Term<'a>, Vec<Term<'a>>)>,
}

fn name<'a>(island: &Island<'a>) -> Option<Term<'a>> {
    island.cells.first().map(|cell| cell.2)
}

fn is_allocated<'a>(task: &Task<'a>, term: Term<'a>) -> bool {
    matches!(task.role(term), Some(Role::Allocated(_)))
}

impl<'a> Search<'a> {
    /// Whether the caller may get a function that captures a cell of one side.
    pub(super) fn has_private_closures(&self, task: &Task<'a>) -> bool {
        let values = task
            .sides
            .iter()
            .flat_map(|side| side.done.iter().map(|it| it.action).chain([side.focus]));
        let functions: Vec<Term> = parts_within(&values.collect::<Vec<Term>>(), |it| {
            it.has_variables() && !is_function(it)
        });
        functions.into_iter().any(|it| {
            it.is_value()
                && is_function(it)
                && variables(&[it]).into_iter().any(|var| is_allocated(task, var))
        })
    }

    pub(super) fn relate_closures(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        if let Some(closed) =
            self.rationed(4, |search| search.close_by(task, Search::relate, Search::align_plainly))
        {
            return Some(closed);
        }
        if let Some(next) = self.share_reachable(task, true, false)? {
            return Some(next);
        }
        let roots: Vec<[Term; 2]> = self
            .roots(task, true)
            .into_iter()
            .filter_map(|pair| differences(pair, false))
            .flatten()
            .collect();
        let mut cells: Vec<(Hand, Term)> = Vec::new();
        let mut counts: [u32; 2] = [0; 2];
        for hand in Hand::BOTH {
            let captured: Vec<Term> = roots.iter().map(|pair| pair[hand as usize]).collect();
            for cell in self.reached_from(task, hand, &captured) {
                self.move_statement(
                    task,
                    hand,
                    task[hand].position_of(cell)?,
                    counts[hand as usize] as usize,
                )?;
                counts[hand as usize] += 1;
                cells.push((hand, cell));
            }
        }
        (!cells.is_empty() && !self.style.shallow).then_some(())?;
        let start: Vec<Term> = cells
            .iter()
            .map(|(hand, cell)| task.last_written(*hand, *cell).or(initial(task, *hand, *cell)))
            .collect::<Option<_>>()?;
        let placeholder = |(n, value): (usize, &Term<'a>)| {
            self.terms.typed(Head::Var((task.variables.len() + n) as u32), value.ty(), &[])
        };
        let slots: Vec<Term> = start.iter().enumerate().map(placeholder).collect();
        let code: Vec<Term> = roots.concat();
        self.find_relation(task, counts, &slots, &start, &code)
    }

    /// The cells of one side that `values` can reach, in order of allocation.
    pub(super) fn reached_from(
        &self,
        task: &Task<'a>,
        hand: Hand,
        values: &[Term<'a>],
    ) -> Vec<Term<'a>> {
        let mut reached: Vec<Term> = variables(values);
        let mut next: usize = 0;
        while let Some(&cell) = reached.get(next) {
            let held: Option<Term> =
                self.contents(task, hand, cell).filter(|_| is_allocated(task, cell));
            reached.extend(
                variables(held.as_slice())
                    .into_iter()
                    .filter(|var| !reached.contains(var))
                    .collect::<Vec<Term>>(),
            );
            next += 1;
        }
        task[hand]
            .done
            .iter()
            .filter_map(|it| it.binder)
            .filter(|cell| reached.contains(cell))
            .collect()
    }

    fn find_relation(
        &mut self,
        task: &mut Task<'a>,
        cells: [u32; 2],
        slots: &[Term<'a>],
        start: &[Term<'a>],
        code: &[Term<'a>],
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        let at_start: Vec<(Term, Term)> =
            slots.iter().copied().zip(start.iter().copied()).collect();
        let mut pool: Guess = first_guess(terms, slots, start, code);
        pool.invariants.retain(|it| self.entails(task, terms.substitute(*it, &at_start)));
        let mut guess: Guess = pool.clone();
        let mut considered: Vec<Term> = pool.invariants.clone();
        let mut states: Vec<Vec<Term>> = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let tried: Rc<Guess> = Rc::new(guess.clone());
            let closed: Option<Next> = self.close_by(task, Search::relate, |search, task| {
                task.relations.push(tried.clone());
                search.again(
                    task,
                    Step::Enclose {
                        cells,
                        invariant: terms.all(&tried.invariants),
                        rising: tried.rising.clone(),
                    },
                )
            });
            let is_own = |island: Term<'a>| island == slots[0];
            let broken: Vec<Term> =
                self.lessons.broken.extract_if(.., |it| is_own(it.0)).map(|it| it.1).collect();
            let fallen: Vec<usize> =
                self.lessons.fallen.extract_if(.., |it| is_own(it.0)).map(|it| it.1).collect();
            for (_, state) in self.lessons.states.extract_if(.., |it| is_own(it.0)) {
                states.extend((!states.contains(&state)).then_some(state));
            }
            if closed.is_some() || self.tick().is_none() {
                return closed;
            }
            guess.invariants.retain(|it| !broken.contains(it));
            guess.rising = guess
                .rising
                .iter()
                .enumerate()
                .filter(|(n, _)| !fallen.contains(n))
                .map(|(_, it)| *it)
                .collect();
            if broken.is_empty() && fallen.is_empty() {
                // Nothing was broken, so the relation is too weak: the states that were met suggest more.
                let mut more: Vec<Term> = states
                    .iter()
                    .flat_map(|state| suggested_by(terms, task, slots, state))
                    .collect();
                more.extend(self.through_functions(slots));
                more.retain(|it| {
                    !considered.contains(it) && {
                        considered.push(*it);
                        true
                    }
                });
                more.retain(|it| {
                    it.truth().is_none()
                        && !it.is_ill()
                        && self.entails(task, terms.substitute(*it, &at_start))
                });
                (!more.is_empty()).then(|| pool.invariants.extend(more))?;
                guess = pool.clone();
            }
        }
        None
    }

    /// That one cell holds a function of another, or of two, by the pure functions met so far.
    fn through_functions(&self, slots: &[Term<'a>]) -> Vec<Term<'a>> {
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

    /// Notes what each island holds, as a source of candidates.
    pub(super) fn note_islands(&mut self, task: &Task<'a>) {
        let state = |island: &Island<'a>| {
            island
                .cells
                .iter()
                .map(|(hand, cell, _)| task.last_written(*hand, *cell))
                .collect::<Option<Vec<Term>>>()
        };
        self.lessons
            .states
            .extend(task.islands.iter().filter_map(|island| name(island).zip(state(island))));
    }

    /// Proves what each island promises of its cells as they now stand, and notes what fails.
    pub(super) fn keep_promises(&mut self, task: &mut Task<'a>) -> Option<()> {
        let terms: &Terms = self.terms;
        let mut kept: bool = true;
        for (island, guess) in task.islands.clone().iter().zip(task.relations.clone()) {
            let contents: Vec<Term> = island
                .cells
                .iter()
                .map(|(hand, cell, _)| task.last_written(*hand, *cell))
                .collect::<Option<_>>()?;
            let now: Vec<(Term, Term)> =
                island.cells.iter().map(|cell| cell.2).zip(contents.iter().copied()).collect();
            let promises: Vec<Term> = island.promises(terms, &contents);
            let label: Term = name(island)?;

            for candidate in &guess.invariants {
                if self.have_with_some_effort(task, terms.substitute(*candidate, &now)).is_none() {
                    self.lessons.broken.push((label, *candidate));
                    kept = false;
                }
            }
            for (n, promise) in promises.iter().enumerate().skip(1) {
                if self.have_easily(task, *promise).is_none() {
                    self.lessons.fallen.push((label, n - 1));
                    kept = false;
                }
            }
            kept = kept && self.have_easily(task, promises[0]).is_some();
        }
        kept.then_some(())
    }

    /// Tries induction only on a condition about the results of recursive functions.
    fn have_with_some_effort(&mut self, task: &mut Task<'a>, condition: Term<'a>) -> Option<()> {
        self.have_easily(task, condition).or_else(|| {
            (!self.calls_in(&[condition]).is_empty()).then_some(())?;
            self.rationed(4, |search| {
                search.attempt(task, |search, task| search.have(task, condition))
            })
        })
    }
}

/// Equalities, linear relations and bounds, alone and under each flag.
fn first_guess<'a>(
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
fn suggested_by<'a>(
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
