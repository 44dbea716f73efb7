//! A certificate with one step altered is rejected, or still proves a true goal.
//!
//! That it proves its own goal is harmless, since that goal is true. So each one is also offered for
//! false goals that are one slip from its own, where an altered step could make up for the slip.

use camlaw_kernel::{Derivation, check};
use camlaw_verifier::prove::Effort;
use camlaw_verifier::refute::Depth;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use serde_json::Value;

use crate::{Case, GOAL, grammar, seeds};

const ALTERATIONS: usize = 30;
const NEIGHBOURS: usize = 4;

/// The JSON pointer of each part of `value`.
fn places(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            items
                .iter()
                .enumerate()
                .for_each(|(at, item)| places(item, format!("{path}/{at}"), found));
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, item)| places(item, format!("{path}/{key}"), found));
        }
        _ => {}
    }
    found.push(path);
}

/// Changes a number or a flag; drops, repeats or swaps an item; or copies in another part.
fn alter(original: &Value, paths: &[String], rng: &mut Pcg32) -> Value {
    let mut altered = original.clone();
    let place = altered.pointer_mut(paths.choose(rng).unwrap()).unwrap();
    match place {
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(n) => {
            *place = n.as_i64().unwrap_or(0).wrapping_add([-1, 1, 2][rng.random_range(0..3)]).into()
        }
        Value::Array(items) if !items.is_empty() => {
            let [at, other] = [(); 2].map(|()| rng.random_range(0..items.len()));
            match rng.random_range(0..4) {
                0 => items.insert(at, items[at].clone()),
                1 => items.swap(at, other),
                2 => items.truncate(at),
                _ => drop(items.remove(at)),
            }
        }
        _ => {
            let parts = paths.iter().map(|path| original.pointer(path).unwrap());
            let kind = std::mem::discriminant(&*place);
            let alike: Vec<&Value> =
                parts.filter(|part| std::mem::discriminant(*part) == kind).collect();
            *place = (*alike.choose(rng).unwrap()).clone();
        }
    }
    altered
}

#[test]
fn an_altered_certificate_proves_no_false_goal() {
    let (mut altered_count, mut rejected, mut offered) = (0, 0, 0);
    for seed in seeds(80) {
        let mut rng = Pcg32::seed_from_u64(seed);
        let pair = grammar::pair(&mut rng);
        let case = Case::new(pair.source());
        let proof = case.proof(Effort::Quick).or_else(|| case.proof(Effort::Full));
        let Some(proved) = proof else { continue };
        assert!(check(case.project.program(), GOAL, &proved.derivation, &[]).is_ok());

        let mutants = (0..NEIGHBOURS).map(|_| Case::new(pair.mutant(&mut rng).source()));
        let false_goals: Vec<Case> =
            mutants.filter(|it| it.counterexample(Depth::Glance).is_some()).collect();
        let original = serde_json::to_value(&proved.derivation).unwrap();
        let mut paths = Vec::new();
        places(&original, String::new(), &mut paths);
        let alterations = (0..ALTERATIONS).map(|_| alter(&original, &paths, &mut rng));
        for json in alterations.filter(|json| *json != original).chain([original.clone()]) {
            let Ok(derivation) = serde_json::from_value::<Derivation>(json.clone()) else {
                continue;
            };
            if json != original {
                altered_count += 1;
                rejected +=
                    usize::from(check(case.project.program(), GOAL, &derivation, &[]).is_err());
            }
            for goal in &false_goals {
                offered += 1;
                let verdict = check(goal.project.program(), GOAL, &derivation, &[]);
                assert!(
                    verdict.is_err(),
                    "seed {seed}: this false goal\n{}is proved by {json}",
                    goal.source
                );
            }
        }
    }
    println!(
        "{rejected} of {altered_count} altered certificates are rejected; {offered} offers for false goals"
    );
    assert!(offered > 100, "only {offered} offers");
    assert!(2 * rejected > altered_count, "only {rejected} of {altered_count} are rejected");
}
