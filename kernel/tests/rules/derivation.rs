//! Whole derivations: their links, the goals that they use, and damage to their stored form.

use camlaw_ir::GoalId;
use camlaw_kernel::{CheckError, Derivation, Fault, Group, Obstacle, Proof, Step::*, check};
use serde_json::Value;

use crate::{build::*, problem::*};

fn record(goal: GoalId, uses: &[(GoalId, bool)], links: &[&[S]]) -> Derivation {
    let proof = Proof { groups: Vec::new(), links: links.iter().map(|it| it.to_vec()).collect() };
    Derivation::record(t(), goal, false, uses, &proof)
}

fn fault(goal: GoalId, links: &[&[S]]) -> Option<Fault> {
    match check(t().program, goal, &record(goal, &[], links), &[]).err()? {
        CheckError::Step { fault, .. } => Some(fault),
        other => panic!("{other}"),
    }
}

#[test]
fn each_link_has_exactly_its_steps() {
    assert_eq!(fault(CHAIN_GOAL, &[&[Finish], &[Finish]]), None);
    assert_eq!(fault(CHAIN_GOAL, &[&[Finish]]), Some(Fault::Unfinished));
    assert_eq!(fault(CHAIN_GOAL, &[&[Finish], &[]]), Some(Fault::Unfinished));
    assert_eq!(fault(TRUE_GOAL, &[&[Split(t().bool(true)), Finish]]), Some(Fault::Unfinished));
    assert_eq!(fault(TRUE_GOAL, &[&[Finish, Finish]]), Some(Fault::Surplus));
    assert_eq!(fault(FALSE_GOAL, &[&[Finish]]), Some(Fault::Mismatch));
}

#[test]
fn a_goal_that_is_not_there_has_no_proof() {
    let outcome = check(t().program, GoalId(99), &record(TRUE_GOAL, &[], &[&[Finish]]), &[]);
    assert_eq!(outcome.err(), Some(CheckError::Goal(Obstacle::Unsupported)));
}

#[test]
fn a_goal_is_a_lemma_once_proved_over_the_same_integers() {
    let program = t().program;
    let prove = |goal| check(program, goal, &record(goal, &[], &[&[Finish]]), &[]).unwrap();
    let using = |lemma| {
        record(
            CHAIN_GOAL,
            &[(lemma, false)],
            &[&[Use(instance(0, &[]), ON_LEFT), Finish], &[Finish]],
        )
    };
    let theorem = check(program, CHAIN_GOAL, &using(TRUE_GOAL), &[&prove(TRUE_GOAL)]).unwrap();
    assert_eq!(theorem.lemmas(), [TRUE_GOAL]);
    for (lemma, name) in [(FALSE_GOAL, "false"), (UNBOUNDED_GOAL, "unbounded")] {
        let proved = [&prove(TRUE_GOAL), &prove(UNBOUNDED_GOAL)];
        let outcome = check(program, CHAIN_GOAL, &using(lemma), &proved);
        assert_eq!(outcome.err(), Some(CheckError::Lemma(name.to_owned())));
    }
}

/// Where each number stands in a JSON value.
fn numbers(value: &Value, path: &str) -> Vec<String> {
    let below = |key: &dyn std::fmt::Display, part| numbers(part, &format!("{path}/{key}"));
    match value {
        Value::Number(_) => vec![path.to_owned()],
        Value::Array(all) => all.iter().enumerate().flat_map(|(n, it)| below(&n, it)).collect(),
        Value::Object(all) => all.iter().flat_map(|(key, it)| below(key, it)).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn no_change_to_one_number_panics_or_proves_a_false_goal() {
    let [r, x] = vars([reference(int_type()), int_type()]);
    let read = call(fix(thunk_type(), |_| thunk(get(r))), unit());
    let lemma = same(&[r, x], seq(&[put(r, x), read]), seq(&[put(r, x), ret(x)]));
    let forward = law(camlaw_typedstore::laws::Law::cputget, 0);
    let steps = vec![
        RUN_LEFT,
        RUN_LEFT,
        UNFOLD_LEFT,
        RUN_LEFT,
        forward,
        RUN_RIGHT,
        RUN_RIGHT,
        Share,
        Finish,
    ];
    let [n] = vars([int_type()]);
    let vacuous = impossible(&[n], &[t().below(n, int(0)), t().at_most(int(0), n)]);
    let claims = vec![(lemma.claim, steps), (vacuous.claim, vec![PLAINLY_ABSURD])];
    let stored = |link: Vec<S>| {
        let groups = vec![Group { lockstep: false, claims: claims.clone() }];
        Derivation::record(t(), FALSE_GOAL, false, &[], &Proof { groups, links: vec![link] })
    };
    assert!(check(t().program, TRUE_GOAL, &stored(vec![Finish]), &[]).is_ok());

    let near_miss = stored(vec![Use(instance(1, &[int(0)]), ON_LEFT), Finish]);
    let json = serde_json::to_value(near_miss).unwrap();
    let mut checked = 0;
    for path in numbers(&json, "") {
        for number in (0..12).chain([u32::MAX]) {
            let mut damaged = json.clone();
            *damaged.pointer_mut(&path).unwrap() = number.into();
            let derivation = serde_json::from_value(damaged).unwrap();
            assert!(check(t().program, FALSE_GOAL, &derivation, &[]).is_err(), "{path} {number}");
            checked += 1;
        }
    }
    assert!(checked > 1_000);
}
