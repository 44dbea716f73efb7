//! Each theory has a model of its laws, the inherited ones included.

use std::collections::BTreeSet;

use camlaw_typedstore::laws::{Law, Theory};

use crate::STORE_THEORIES;
use crate::branching::{Distribution, Multiset};
use crate::convex::Convex;
use crate::small::{World, agrees};

const TRIALS: u64 = 150;

/// The verdict of each trial that meets the law's condition, on the model that the theory names.
fn trials(theory: Theory, law: Law) -> Vec<bool> {
    let trial = match theory.model().split(',').next().unwrap() {
        "functions on a state" | "exceptions over a state" => agrees::<World>,
        "options" => agrees::<Option<World>>,
        "lists" | "non-empty lists" => agrees::<Vec<World>>,
        "multisets" => agrees::<Multiset>,
        "sets" | "non-empty sets" => agrees::<BTreeSet<World>>,
        "distributions" | "distributions of results and exceptions" => agrees::<Distribution>,
        "convex sets of distributions" => agrees::<Convex>,
        other => panic!("no model is {other}"),
    };
    (0..TRIALS).filter_map(|seed| trial(theory, law, seed)).collect()
}

#[test]
fn each_theory_has_a_model() {
    for theory in Theory::ALL.iter().filter(|it| !STORE_THEORIES.contains(it)) {
        for law in Law::ALL.iter().filter(|law| theory.includes(law.theory())) {
            let verdicts = trials(*theory, *law);
            assert!(verdicts.len() as u64 > TRIALS / 4, "{law:?} seldom applies");
            assert!(!verdicts.contains(&false), "{law:?} fails in {theory:?}");
        }
    }
}

#[test]
fn a_weaker_theory_lacks_the_laws_of_a_stronger_one() {
    for (theory, law) in [
        (Theory::Fail, Law::bindmfail),
        (Theory::Except, Law::bindmfail),
        (Theory::Except, Law::cputfail),
        (Theory::Alt, Law::altC),
        (Theory::Nondet, Law::alt_bindDr),
        (Theory::PrePlus, Law::altmm),
        (Theory::AltProb, Law::alt_bindDr),
        (Theory::AltProb, Law::prob_bindDr),
    ] {
        assert!(trials(theory, law).contains(&false), "{law:?} holds in {theory:?}");
    }
}

#[test]
fn each_theory_comes_after_those_that_it_extends() {
    for theory in Theory::ALL {
        assert!(theory.parents().iter().all(|it| it < theory && !it.includes(*theory)));
        assert!(theory.includes(Theory::Functor));
        assert_eq!(Theory::named(theory.name()), Some(*theory));
    }
}

#[test]
fn the_weakest_theories_leave_out_what_they_imply() {
    use {Law::*, Theory::*};
    assert_eq!(Theory::weakest(&[]), []);
    assert_eq!(Theory::weakest(&[bindA, altA]), [Alt]);
    assert_eq!(Theory::weakest(&[bindfailf, altA]), [Fail, Alt]);
    assert_eq!(Theory::weakest(&[altC, altfailm]), [NondetCI]);
    assert_eq!(Theory::weakest(&[altC, alt_bindDr, cputget]), [Plus, TypedStore]);
    assert_eq!(Theory::weakest(&[cputget, cnewdrop, catchret]), [Except, LocalState]);
}
