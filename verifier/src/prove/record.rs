//! Turns what a search found into a derivation, with only the lemmas that it needs.

use camlaw_ir::GoalId;
use camlaw_kernel::{Derivation, Group, Proof, Term, Theorem};

use super::search::{Origin, Search, Steps};

pub fn record<'a>(
    search: &Search<'a>,
    goal: GoalId,
    real_inputs: bool,
    lemmas: &[&Theorem],
    mut links: Vec<Steps<'a>>,
) -> Derivation {
    let cited = |steps: &Steps<'a>| {
        steps.iter().filter_map(|step| step.instance().map(|it| it.claim)).collect::<Vec<usize>>()
    };
    let mut needed: Vec<bool> = vec![false; search.origins.len()];
    let mut pending: Vec<usize> = links.iter().flat_map(cited).collect();
    while let Some(claim) = pending.pop() {
        if let (false, Origin::Proved { steps, .. }) =
            (std::mem::replace(&mut needed[claim], true), &search.origins[claim])
        {
            pending.extend(cited(steps));
        }
    }

    let source = |claim: usize| {
        if let Origin::Goal(lemma) = search.origins[claim] { Some(lemma) } else { None }
    };
    let mut used: Vec<usize> =
        (0..needed.len()).filter(|claim| needed[*claim]).filter_map(source).collect();
    used.dedup();
    let imported = (0..needed.len()).filter(|claim| {
        matches!(search.origins[*claim], Origin::Law)
            || source(*claim).is_some_and(|lemma| used.contains(&lemma))
    });
    let order: Vec<usize> =
        imported.chain(search.proved.iter().copied().filter(|claim| needed[*claim])).collect();
    let mut numbers: Vec<usize> = vec![0; needed.len()];
    order.iter().enumerate().for_each(|(number, claim)| numbers[*claim] = number);
    let renumber = |steps: &mut Steps<'a>| {
        steps
            .iter_mut()
            .filter_map(|step| step.instance_mut())
            .for_each(|it| it.claim = numbers[it.claim])
    };

    let mut groups: Vec<Group<Term>> = Vec::new();
    for claim in order {
        if let Origin::Proved { lockstep, steps } = &search.origins[claim] {
            let mut steps: Steps = steps.clone();
            renumber(&mut steps);
            groups.push(Group {
                lockstep: *lockstep,
                claims: vec![(search.book.claims[claim].clone(), steps)],
            });
        }
    }
    links.iter_mut().for_each(renumber);
    let uses: Vec<(GoalId, bool)> =
        used.iter().map(|n| (lemmas[*n].goal(), lemmas[*n].needs_real_inputs())).collect();
    Derivation::record(search.terms, goal, real_inputs, &uses, &Proof { groups, links })
}
