//! The search for proofs. It applies the kernel's rules as it goes, and what it finds is replayed
//! by [`camlaw_kernel::check`] before it counts.

mod choice;
mod contents;
mod effects;
mod functions;
mod interfaces;
mod lemmas;
mod linear;
mod linked;
pub(crate) mod matching;
mod premises;
mod record;
mod search;
pub(crate) mod syntax;
mod task;
mod testing;
mod values;

use std::collections::BTreeSet;
use std::time::Instant;

use camlaw_ir::{Body, GlobalId, GoalId, Node, Owed, Program, Statement};
use camlaw_kernel::{Arena, Claim, Derivation, Obstacle, Sequent, Terms, Theorem, links};

use crate::explain::{Impasse, hints, show_subgoal};
use search::{Origin, Search, Steps, Style, Summaries, Task};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Enough for a goal that needs no lemma that is hard to guess.
    Quick,
    /// With no lemmas but those that the goal names. Each lemma costs its share of every step.
    Guided,
    Full,
}

#[derive(Clone, Debug)]
pub struct Proved {
    pub theorem: Theorem,
    pub derivation: Derivation,
}

#[derive(Clone, Debug, Default)]
pub struct Stuck {
    /// What was left to prove, in the user's names.
    pub subgoal: String,
    pub hints: Vec<String>,
    /// The goal depends on this, which proofs cannot speak of.
    pub unsupported: Option<String>,
    /// Integers that may make the goal false.
    pub suspects: Vec<i64>,
}

const fn style(summaries: Summaries, depth: u32, explores: bool) -> Style {
    Style { summaries, depth, shallow: false, explores }
}

/// The attempts at each link, with their budgets in terms built: some five million a second.
const QUICK: &[(Style, u64)] = &[
    (style(Summaries::All, 3, true), 400_000),
    (style(Summaries::Pure, 2, false), 30_000),
    (style(Summaries::None, 1, false), 30_000),
];
const GUIDED: &[(Style, u64)] = &[(style(Summaries::All, 3, true), 5_000_000)];
const FULL: &[(Style, u64)] = &[
    (style(Summaries::All, 3, true), 1_500_000),
    (style(Summaries::Pure, 3, true), 500_000),
    (style(Summaries::None, 2, false), 200_000),
    (style(Summaries::All, 5, true), 8_000_000),
];

pub fn prove(
    program: &Program,
    goal: GoalId,
    lemmas: &[&Theorem],
    effort: Effort,
    deadline: Instant,
) -> Result<Proved, Stuck> {
    let statement: &Statement =
        program[goal].statement.as_ref().map_err(|_| unsupported(Obstacle::Unsupported))?;
    let mut first: Option<Stuck> = None;
    for &extensional in interfaces::readings(program, statement, effort) {
        match prove_as(program, (goal, statement), lemmas, effort, deadline, extensional) {
            Ok(proved) => return Ok(proved),
            Err(stuck) => first = first.or(Some(stuck)),
        }
    }
    Err(first.unwrap_or_default())
}

fn unsupported(what: Obstacle) -> Stuck {
    Stuck { unsupported: Some(what.to_string()), ..Stuck::default() }
}

fn prove_as(
    program: &Program,
    (goal, statement): (GoalId, &Statement),
    lemmas: &[&Theorem],
    effort: Effort,
    deadline: Instant,
    extensional: bool,
) -> Result<Proved, Stuck> {
    let arena: Arena = Arena::default();
    let terms: Terms = Terms::new(&arena, program, statement.unbounded);
    terms.set_extensional(extensional);
    let plain: Vec<Claim> = links(&terms, statement, false, true).map_err(unsupported)?;
    // Straight-line code needs work in proportion to its length, which translating it has measured.
    let mut allowance: u64 = 100 * terms.work();
    let attempts: &[(Style, u64)] = match effort {
        Effort::Quick => QUICK,
        Effort::Guided => GUIDED,
        Effort::Full => FULL,
    };
    let mut search: Search = Search::new(&terms, attempts[0].0, deadline);
    search.induct_on = statement.induct;
    search.is_guided = effort == Effort::Guided;
    search.spare_levels = if search.is_guided { 3 } else { 0 };
    search.choices = choice::Choices::of(program, statement);
    search.grant(attempts[0].1);
    let used: BTreeSet<GlobalId> = program.dependencies(statement).unwrap_or_default();
    import_lemmas(&mut search, statement, &used, lemmas);
    // A proof from many lemmas has as many premises to check.
    allowance += search.work().saturating_sub(attempts[0].1 / 8) * 4;

    // A proof that does without the inputs being real makes a stronger lemma, so it is tried first.
    // But a goal that copies a list to an array seldom holds of a list that is longer than any array.
    let copies = |id: &GlobalId| program.in_prelude(*id) && program[*id].name == "Array.of_list";
    let real_only: bool = used.iter().any(copies);
    let real: Vec<Claim> = if effort != Effort::Quick || real_only {
        links(&terms, statement, true, true).map_err(unsupported)?
    } else {
        plain.clone()
    };
    let mut stuck: Option<Sequent> = None;
    let mut proofs: [Vec<Steps>; 2] = [Vec::new(), Vec::new()];
    // Code that both sides share need not be understood, so the first attempt is repeated without it.
    let common: BTreeSet<GlobalId> = common_functions(program, statement);
    let repeat: Option<(Style, u64, bool)> =
        (!common.is_empty()).then_some((attempts[0].0, attempts[0].1 / 4, true));
    let mut plan: Vec<(Style, u64, bool)> =
        attempts.iter().map(|&(style, budget)| (style, budget, false)).collect();
    plan.splice(1..1, repeat);
    for (round, (style, budget, skips_common)) in plan.into_iter().enumerate() {
        search.opaque = if skips_common { common.clone() } else { BTreeSet::new() };
        let kinds: &[bool] = match (real != plain, real_only) {
            (true, true) => &[true],
            (true, false) if round == 0 => &[false, true],
            _ => &[false],
        };
        for &real_inputs in kinds {
            let claims: &[Claim] = if real_inputs { &real } else { &plain };
            let done: &mut Vec<Steps> = &mut proofs[usize::from(real_inputs)];
            while let Some(claim) = claims.get(done.len()) {
                search.style = style;
                search.grant(budget / if real_inputs && !real_only { 5 } else { 1 } + allowance);
                search.conjectures.retain(|_, outcome| outcome.is_ok());
                search.forget_failed_studies();
                let proved: Option<()> =
                    search.prove_link(Task::new(Sequent::new(claim, 0..0, false)));
                let steps: Steps = std::mem::take(&mut search.trail);
                stuck = stuck.or(search.stuck.take());
                let Some(()) = proved else { break };
                stuck = None;
                done.push(steps);
            }
            if done.len() == claims.len() {
                let derivation: Derivation =
                    record::record(&search, goal, real_inputs, lemmas, std::mem::take(done));
                return match camlaw_kernel::check(program, goal, &derivation, lemmas) {
                    Ok(theorem) => Ok(Proved { theorem, derivation }),
                    Err(error) => Err(Stuck {
                        hints: vec![format!(
                            "the kernel refused a proof, which is a bug in camlaw: {error}"
                        )],
                        ..Stuck::default()
                    }),
                };
            }
        }
    }
    if effort != Effort::Full {
        return Err(Stuck { suspects: search.suspects, ..Stuck::default() });
    }
    let subgoal: String =
        stuck.as_ref().map(|it| show_subgoal(&terms, &program[goal], it)).unwrap_or_default();
    let failed =
        search.conjectures.iter().filter(|(_, it)| it.is_err_and(|effort| effort < u32::MAX));
    let impasse: Impasse = Impasse {
        subgoal: stuck.as_ref(),
        conjectures: failed.map(|(claim, _)| claim).collect(),
        timed_out: search.timed_out,
    };
    let hints: Vec<String> = hints(&terms, &program[goal], &impasse);
    Err(Stuck { subgoal, hints, unsupported: None, suspects: search.suspects })
}

/// The user's functions that every side can reach.
fn common_functions(program: &Program, statement: &Statement) -> BTreeSet<GlobalId> {
    let reached =
        statement.sides.iter().map(|side| program.reach(vec![Node::Comp(&side.comp)], |_| {}));
    let mut common: BTreeSet<GlobalId> = reached.reduce(|all, own| &all & &own).unwrap_or_default();
    common.retain(|id| !program.in_prelude(*id) && program[*id].body != Body::Opaque);
    common
}

/// Adds the earlier goals that speak of a recursive function of this one: first those that it names.
fn import_lemmas<'a>(
    search: &mut Search<'a>,
    statement: &'a Statement,
    own: &BTreeSet<GlobalId>,
    lemmas: &[&Theorem],
) {
    let program: &Program = search.terms.program;
    let mut order: Vec<usize> = (0..lemmas.len()).rev().collect();
    order.sort_by_key(|n| {
        statement.using.iter().position(|goal| *goal == lemmas[*n].goal()).unwrap_or(usize::MAX)
    });
    let mut imported: Vec<usize> = search.assume_laws(statement);
    for position in order {
        let theorem: &Theorem = lemmas[position];
        let Ok(earlier) = &program[theorem.goal()].statement else { continue };
        let is_relevant: bool = statement.using.contains(&theorem.goal())
            || program.dependencies(earlier).is_ok_and(|it| !it.is_disjoint(own));
        let is_usable: bool =
            theorem.serves(program, statement) && earlier.owed != Some(Owed::Purity);
        if is_relevant && is_usable && imported.len() < MOST_LEMMAS {
            for claim in
                links(search.terms, earlier, theorem.needs_real_inputs(), false).unwrap_or_default()
            {
                imported.push(search.book.add(claim, theorem.is_extensional()));
                search.origins.push(Origin::Goal(position));
            }
        }
    }
    // A lemma about an array may be what shows that a function in a later one ends.
    let mut on_contents: Vec<usize> = imported.iter().rev().copied().collect();
    on_contents.sort_by_key(|number| match search.origins[*number] {
        Origin::Goal(position) => position,
        _ => usize::MAX,
    });
    on_contents.retain(|number| search.import_contents(*number));
    imported.retain(|number| !on_contents.contains(number));
    search.import_all(&imported);
}

const MOST_LEMMAS: usize = 64;
