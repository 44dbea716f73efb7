//! Induction on values, by the recursion of the functions in the claim.

use std::rc::Rc;

use camlaw_kernel::{Claim, Head, Step, Term, Terms};

use super::reduce::Prospect;
use super::rules::Rule;
use crate::prove::functions::Call;
use crate::prove::search::{Hypothesis, Next, Search, Style, Task};
use crate::prove::syntax::{is_variable, results, root, variables};

const MOST_SCHEMES: usize = 3;
const MOST_GUESSES: usize = 2;

#[derive(Clone, PartialEq)]
enum Opening<'a> {
    Cases(Term<'a>),
    Unfold(Vec<Term<'a>>),
}

#[derive(Clone, PartialEq)]
struct Scheme<'a> {
    measure: Vec<Term<'a>>,
    opening: Opening<'a>,
}

/// The calls to unfold for an induction along `call`: each that can move with it, outermost first.
fn in_step_with<'a>(
    call: &Call<'a>,
    result: Term<'a>,
    calls: &[(Term<'a>, Call<'a>)],
    in_goal: &[Term<'a>],
) -> Vec<Term<'a>> {
    let counters = |it: &Call<'a>| {
        let moving = (0..it.args.len())
            .filter(|n| it.definition.changes(*n) && it.definition.is_measured(*n));
        variables(&moving.map(|n| it.args[n]).collect::<Vec<Term>>())
    };
    let is_free = |it: &Call<'a>| {
        (0..it.args.len()).all(|n| !it.definition.changes(n) || it.args[n].has_variables())
    };
    let follows = |(other, it): &&(Term<'a>, Call<'a>)| {
        let is_linked: bool = counters(it).iter().any(|var| counters(call).contains(var))
            || (it.definition.is_loop && call.definition.is_loop);
        *other == result
            || (is_linked
                && is_free(it)
                && is_free(call)
                && !it.definition.structural
                && (in_goal.contains(other) || it.definition.is_loop))
    };
    calls.iter().filter(follows).map(|it| it.0).collect()
}

impl<'a> Search<'a> {
    /// Proves a claim between two values, and keeps it as a lemma.
    pub fn prove_by_induction(
        &mut self,
        claim: &Claim<'a>,
        preferred: Option<Term<'a>>,
    ) -> Option<usize> {
        let style: Style = Style { depth: self.style.depth.checked_sub(1)?, ..self.style };
        let effort: u32 = 2 * self.style.depth + u32::from(self.style.explores);
        match self.conjectures.get(claim) {
            Some(Ok(number)) => return Some(*number),
            Some(Err(tried)) if *tried >= effort => return None,
            _ => self.conjectures.insert(claim.clone(), Err(u32::MAX)),
        };
        let schemes: Vec<Scheme> = self.schemes(claim, preferred);
        let mut is_false: bool = false;
        let proved: Option<usize> =
            schemes.iter().zip((1..=schemes.len()).rev()).find_map(|(scheme, left)| {
                (!is_false).then_some(())?;
                let number: usize = self.book.claims.len();
                let proved: Option<usize> = self.rationed(left.min(2) as u64, |search| {
                    search.styled(style, |search| search.follow_scheme(claim, scheme))
                });
                is_false = self.refuted == Some(number);
                proved
            });
        self.conjectures
            .insert(claim.clone(), proved.ok_or(if is_false { u32::MAX } else { effort }));
        proved.inspect(|number| self.learn(*number, false))
    }

    fn follow_scheme(&mut self, claim: &Claim<'a>, scheme: &Scheme<'a>) -> Option<usize> {
        let claim: Claim = Claim { measure: scheme.measure.clone(), ..claim.clone() };
        self.lemma(claim.clone(), false, |search, number, mut task| {
            task.hypothesis = Hypothesis::Value(Rc::new(Rule::triggered(number, &claim)));
            let first: Next = search.open(&mut task, &scheme.opening)?;
            search.resume(&mut task, first, Search::relate).map(drop)
        })
    }

    fn open(&mut self, task: &mut Task<'a>, opening: &Opening<'a>) -> Option<Next<'a>> {
        match opening {
            Opening::Cases(var) => Some(Next::Branch(Step::Cases(*var, None))),
            Opening::Unfold(results) => results
                .iter()
                .try_for_each(|result| self.unfold_result(task, *result))
                .map(|()| Next::Again),
        }
    }

    /// The inductions that the calls suggest, those that unblock the most calls first.
    fn schemes(&mut self, claim: &Claim<'a>, preferred: Option<Term<'a>>) -> Vec<Scheme<'a>> {
        let terms: &Terms = self.terms;
        let task: Task = Task::new(camlaw_kernel::Sequent::new(claim, 0..0, false));
        let all: Vec<Term> =
            results(&[&[claim.left, claim.right], claim.premises.as_slice()].concat());
        let calls: Vec<(Term, Call)> =
            all.into_iter().filter_map(|result| Some((result, self.view(result)?))).collect();
        let in_goal: Vec<Term> = results(&[claim.left, claim.right]);
        let is_asked = |it: &&(Term<'a>, Call<'a>)| {
            !it.1.definition.structural
                && in_goal.contains(&it.0)
                && preferred.is_some_and(|var| it.1.is_counted_by(var))
        };
        if let Some((_, call)) = calls.iter().find(is_asked).filter(|_| self.style.depth == 1) {
            let measure: Vec<Term> =
                call.definition.measure.iter().map(|it| call.at(terms, *it)).collect();
            let opening: Opening =
                Opening::Unfold(calls.iter().filter(is_asked).map(|it| it.0).collect());
            return vec![Scheme { measure, opening }];
        }
        let mut scored: Vec<(i32, Scheme)> = Vec::new();
        for (result, call) in &calls {
            let measure: Vec<Term> =
                call.definition.measure.iter().map(|part| call.at(terms, *part)).collect();
            let is_plain: bool = call.measured().len() == 1
                && (0..call.args.len())
                    .any(|n| call.definition.is_measured(n) && call.definition.takes_apart(n));
            let scheme: Scheme = match self.prospect(&task, call).blocker {
                Some(var)
                    if call.definition.structural
                        && is_variable(var)
                        && (is_plain || !call.measured().iter().all(|it| is_variable(*it))) =>
                {
                    Scheme {
                        measure: vec![terms.make(Head::Size, &[var])],
                        opening: Opening::Cases(var),
                    }
                }
                _ if call.definition.structural
                    && !call.measured().iter().all(|it| is_variable(*it)) =>
                {
                    continue;
                }
                _ if !call.measured().iter().any(|it| {
                    it.has_variables() && (is_variable(*it) || it.head() == Head::Sum)
                }) =>
                {
                    continue;
                }
                _ if !call.definition.structural
                    && !in_goal.contains(result)
                    && !in_goal.is_empty() =>
                {
                    continue;
                }
                _ => Scheme {
                    measure,
                    opening: Opening::Unfold(in_step_with(call, *result, &calls, &in_goal)),
                },
            };
            let subjects: Vec<Term> = variables(&scheme.measure);
            let mut score: i32 =
                if preferred.is_some_and(|var| subjects.contains(&var)) { 100 } else { 0 };
            for (other, n) in
                calls.iter().flat_map(|(_, other)| (0..other.args.len()).map(move |n| (other, n)))
            {
                if subjects.contains(&other.args[n]) {
                    score += if other.definition.is_measured(n) && other.definition.changes(n) {
                        2
                    } else {
                        -1
                    };
                }
            }
            // A counter that starts at a constant cannot follow the recursion.
            let is_pinned = |n: usize| {
                call.definition.changes(n)
                    && call.definition.is_measured(n)
                    && !call.args[n].has_variables()
            };
            if (0..call.args.len()).any(is_pinned) && !call.definition.structural {
                continue;
            }
            score -= (0..call.args.len())
                .filter(|n| call.definition.changes(*n) && !call.args[*n].has_variables())
                .count() as i32;
            if scored.iter().all(|(_, known)| {
                known.opening != scheme.opening || (call.definition.structural && *known != scheme)
            }) {
                scored.push((score, scheme));
            }
        }
        scored.sort_by_key(|(score, _)| -score);
        scored.into_iter().take(MOST_SCHEMES).map(|(_, scheme)| scheme).collect()
    }

    /// Splits on what a call waits for, and proves every case.
    pub(super) fn split_by_guess(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        let guesses: u8 = task.guesses.checked_sub(1)?;
        let facts: Vec<Term> = task.facts.known.iter().map(|fact| fact.0).collect();

        let mut openings: Vec<(u8, Opening)> = Vec::new();
        for result in results(&[&[goal], facts.as_slice()].concat()) {
            let Some(call) = self.view(result) else { continue };
            let prospect: Prospect = self.prospect(task, &call);
            let is_half_open: bool = (0..call.args.len()).any(|n| {
                call.definition.takes_apart(n) && matches!(call.args[n].head(), Head::Make(_))
            });
            let opening: (u8, Opening) = match prospect.blocker {
                Some(blocker)
                    if is_half_open
                        && blocker.head() == Head::Result
                        && let Some(var) = self.blocking_variable(
                            self.terms.make(Head::Is(camlaw_kernel::Label::Nth(0)), &[blocker]),
                        ) =>
                {
                    openings.push((1, Opening::Cases(var)));
                    (2, Opening::Cases(blocker))
                }
                Some(blocker) if is_half_open && task.is_shared(blocker) => {
                    (u8::from(!is_variable(root(blocker))), Opening::Cases(blocker))
                }
                Some(blocker) if is_variable(blocker) && self.style.depth == 0 && guesses == 2 => {
                    (3, Opening::Cases(blocker))
                }
                None if !call.definition.structural && self.is_near_end(task, &prospect, 3) => {
                    (2, Opening::Unfold(vec![result]))
                }
                _ => continue,
            };
            if openings.iter().all(|known| known.1 != opening.1) {
                openings.push(opening);
            }
        }
        openings.sort_by_key(|opening| opening.0);
        openings.dedup_by(|a, b| a.1 == b.1);
        openings.iter().take(MOST_GUESSES).find_map(|(_, opening)| {
            self.close_by(task, Search::simplify_goal, |search, task| {
                task.guesses = guesses;
                search.open(task, opening)
            })
        })
    }

    /// Whether the facts leave a recursion at most so many more rounds.
    fn is_near_end(&mut self, task: &Task<'a>, prospect: &Prospect<'a>, rounds: u32) -> bool {
        let mut task: Task = task.clone();
        prospect.open.iter().for_each(|condition| task.facts.assume(*condition, true));
        let task: &Task = &task;
        prospect.recursions.iter().all(|next| {
            let Some(call) = self.view(*next).filter(|_| rounds > 0) else { return false };
            let later: Prospect = self.prospect(task, &call);
            self.is_near_end(task, &later, rounds - 1)
        })
    }
}
