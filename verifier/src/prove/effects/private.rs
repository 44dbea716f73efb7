//! Functions over private cells. A relation between the two sides' cells is guessed from many
//! candidates; each one that some call breaks is dropped, and the proof starts over.

use std::rc::Rc;

use camlaw_kernel::{Hand, Head, Island, Role, Step, Term, Terms};

use super::align::{differences, initial};
use super::candidates::{Guess, first_guess, quadratic, suggested_by};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{is_function, parts_within, variables};

const MOST_ROUNDS: usize = 40;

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
                more.extend(quadratic(terms, slots, start));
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
