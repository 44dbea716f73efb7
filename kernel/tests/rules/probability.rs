//! The rules for random choice.

use camlaw_ir::Effect;
use camlaw_kernel::{Fault, Hand::*, Head, Sort, Step::*};

use crate::{build::*, choice::either, problem::*};

fn effect(effect: Effect, result: T, arg: T) -> T {
    t().typed(Head::Effect(effect), t().sort(Sort::Comp, &[result]), &[arg])
}

pub fn coin() -> T {
    effect(Effect::RandomBool, bool_type(), unit())
}

pub fn below(bound: T) -> T {
    effect(Effect::RandomInt, int_type(), bound)
}

/// Each value with its weight.
fn mix(weighted: &[(i64, i64)]) -> T {
    let args = weighted.iter().flat_map(|(weight, value)| [t().integer(*weight), int(*value)]);
    t().make(Head::Mix, &args.collect::<Vec<_>>())
}

#[test]
fn the_parts_make_up_the_other_draw() {
    let problem = same(&[], below(int(2)), below(int(3)));
    let parts = vec![mix(&[(2, 0), (1, 1)]), mix(&[(1, 1), (2, 2)])];
    assert_eq!(
        problem.focuses(&[Apportion(Left, parts.clone())]),
        [[ret(int(0)), parts[0]], [ret(int(1)), parts[1]]]
    );
    let uneven = vec![mix(&[(1, 0), (1, 1)]), mix(&[(1, 1), (1, 2)])];
    problem.refuses(&[Apportion(Left, uneven)], Fault::Odds);
    problem.refuses(&[Apportion(Left, vec![ret(int(0)), ret(int(1))])], Fault::Odds);
    problem.refuses(&[Apportion(Left, vec![below(int(3))])], Fault::Mismatch);
}

#[test]
fn a_side_that_does_not_draw_stands_whole_against_each_result() {
    let other = either(ret(int(0)), ret(int(1)));
    let problem = same(&[], below(int(2)), other);
    assert_eq!(problem.leaves(&[Apportion(Left, vec![other, other])]).len(), 2);
    problem.refuses(&[Apportion(Left, vec![ret(int(0)), ret(int(1))])], Fault::Odds);
    problem.refuses(&[Apportion(Left, vec![other, ret(int(1))])], Fault::Odds);
    problem.refuses(&[Apportion(Right, vec![ret(int(0)), ret(int(1))])], Fault::Mismatch);
}

#[test]
fn a_draw_has_a_result() {
    same(&[], below(int(0)), ret(int(1))).refuses(&[Apportion(Left, Vec::new())], Fault::Mismatch);
    assert!([&[][..], &[(0, 1)], &[(2, 0), (-1, 1)]].iter().all(|it| mix(it).is_ill()));
    let [n] = vars([int_type()]);
    let problem = same(&[n], below(n), ret(int(1)));
    problem.refuses(&[Draw(Some(Left))], Fault::Unproved);
    let drawn = var(1, int_type());
    let facts = &problem.given(t().below(int(0), n)).leaves(&[Draw(Some(Left))])[0].facts;
    assert_eq!(facts.conditions(t())[1..], [t().at_most(int(0), drawn), t().below(drawn, n)]);
}

#[test]
fn draws_together_have_one_bound() {
    same(&[], below(int(2)), below(int(2))).is_proved_by(&[Draw(None), Finish]);
    same(&[], below(int(2)), below(int(3))).refuses(&[Draw(None)], Fault::Mismatch);
}

#[test]
fn a_draw_is_not_pure() {
    let problem = total(&[], below(int(2)));
    problem.refuses(&[Apportion(Left, vec![problem.claim.right; 2])], Fault::Relation);
}

#[test]
fn only_the_lesser_side_chooses_before_its_draw() {
    let after = |then: T| bind(below(int(2)), |n| t().ite(equal(n, int(0)), then, ret(int(3))));
    let choice = either(ret(int(1)), ret(int(2)));
    let (problem, steps) = (same(&[], after(choice), ret(int(1))), [RUN_LEFT, Foresee(int(0))]);
    let sequent = &problem.clone().lesser(Left).leaves(&steps)[0];
    let branch = |n| t().instantiate(sequent[Left].frames[0].next, &[int(n)]);
    assert_eq!(branch(0).args()[0], ret(var(0, bool_type())));
    assert_eq!(branch(1), ret(int(3)));

    problem.clone().lesser(Left).refuses(&[RUN_LEFT, Foresee(int(1))], Fault::Mismatch);
    problem.clone().lesser(Right).refuses(&steps, Fault::Mismatch);
    problem.refuses(&steps, Fault::Relation);
    let tossed = bind(coin(), |_| ret(int(1)));
    same(&[], after(tossed), ret(int(1))).lesser(Left).refuses(&steps, Fault::Mismatch);
}
