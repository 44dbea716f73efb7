//! The random pairs reach every rule of the kernel, and each kind of induction.
//!
//! A rule is reached when it is part of a proof that the model has been asked to contradict.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use camlaw_kernel::{Derivation, Step};
use camlaw_verifier::prove::{Effort, prove};
use camlaw_verifier::refute::Depth;
use rand::SeedableRng;
use rand_pcg::Pcg32;
use serde_json::Value;

use crate::interfaces::MONAD;
use crate::templates::{AIMED, OVER_A_MONAD};
use crate::{Case, GOAL, grammar, seeds};

const LOCKSTEP: &str = "lockstep induction";
const WELL_FOUNDED: &str = "well-founded induction";
const ENDLESS: &str = "lockstep induction on sides that never end";

/// The variants of `Step`, which serde lists when it refuses another. A new rule is among them.
fn all_rules() -> BTreeSet<String> {
    let refusal = serde_json::from_str::<Step<u32>>("\"?\"").unwrap_err().to_string();
    let rules: BTreeSet<String> = refusal.split('`').skip(3).step_by(2).map(Into::into).collect();
    assert!(rules.contains("Run") && rules.contains("Expose"), "{refusal}");
    rules
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn rules_in(derivation: &Derivation) -> BTreeSet<String> {
    let proof = &serde_json::to_value(derivation).unwrap()["proof"];
    let mut rules = BTreeSet::new();
    let mut proofs: Vec<&Value> = items(&proof["links"]).iter().collect();
    for group in items(&proof["groups"]) {
        rules.extend((group["lockstep"] == true).then(|| LOCKSTEP.to_owned()));
        for claim in items(&group["claims"]) {
            rules
                .extend((!items(&claim[0]["measure"]).is_empty()).then(|| WELL_FOUNDED.to_owned()));
            proofs.push(&claim[1]);
        }
    }
    rules.extend(proofs.into_iter().flat_map(items).map(|step| match step {
        Value::Object(fields) => fields.keys().next().unwrap().clone(),
        name => name.as_str().unwrap().to_owned(),
    }));
    rules
}

/// Only the budget in steps decides what is reached, never the clock.
fn rules_used(case: &Case) -> BTreeSet<String> {
    let deadline = Instant::now() + Duration::from_secs(600);
    let proof = prove(case.project.program(), GOAL, &[], Effort::Quick, deadline);
    proof.map(|it| rules_in(&it.derivation)).unwrap_or_default()
}

#[test]
fn random_pairs_reach_every_rule() {
    let mut missing = all_rules();
    missing.extend([LOCKSTEP, WELL_FOUNDED, ENDLESS].map(String::from));
    for (seed, template) in seeds(1).flat_map(|seed| AIMED.iter().map(move |it| (seed, it))) {
        let mut rng = Pcg32::seed_from_u64(seed);
        let pair = grammar::aimed(template, &mut rng);
        for (pair, is_original) in [(pair.mutant(&mut rng), false), (pair, true)] {
            let case = Case::new(pair.source());
            let differs = case.counterexample(Depth::Thorough).is_some();
            if differs || !is_original {
                assert!(!differs || case.proof(Effort::Quick).is_none(), "{}", case.source);
                continue;
            }
            let mut rules = rules_used(&case);
            if rules.contains(LOCKSTEP) && pair.sides[0].starts_with("while true") {
                rules.insert(ENDLESS.to_owned());
            }
            missing = &missing - &rules;
        }
    }
    for (left, right) in OVER_A_MONAD {
        let (general, instances) = MONAD.cases(left, right);
        assert!(instances.iter().all(|it| it.counterexample(Depth::Thorough).is_none()), "{left}");
        missing = &missing - &rules_used(&general);
    }
    assert!(missing.is_empty(), "no proof uses {missing:?}: add a pair to `AIMED`");
}
