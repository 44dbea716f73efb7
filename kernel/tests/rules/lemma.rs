//! `Use`, and what every instance of a claim must meet.

use camlaw_kernel::{Fault, Hand::*, Head, Instance, Progress, Purpose, Step::*};

use crate::{build::*, problem::*};

fn at_type(ty: T, args: &[T]) -> Instance<T> {
    Instance { types: vec![(alpha(), ty)], ..instance(0, args) }
}

#[test]
fn a_lemma_replaces_a_focus_that_is_its_side() {
    let [f] = vars([thunk_type()]);
    let lemma = same(&[f], call(f, unit()), ret(int(1)));
    let problem = lemma.clone().using(&lemma);
    let by = |hand, reversed| Use(instance(0, &[f]), Purpose::Focus { hand, reversed });
    problem.is_proved_by(&[by(Left, false), Finish]);
    problem.is_proved_by(&[by(Right, true), Finish]);
    problem.refuses(&[by(Right, false)], Fault::Mismatch);
    problem.refuses(&[Use(instance(1, &[f]), ON_LEFT)], Fault::NoLemma);
    problem.refuses(&[Use(instance(0, &[f]), FORWARDS)], Fault::Mismatch);
    let weak = alike(&[f], call(f, unit()), ret(int(1)));
    lemma.using(&weak).refuses(&[by(Left, false)], Fault::Relation);
    total(&[f], call(f, unit())).using(&weak).refuses(&[by(Left, false)], Fault::Relation);
}

#[test]
fn arguments_are_values_in_scope_that_meet_the_premises() {
    let [x] = vars([int_type()]);
    let problem = impossible(&[x], &[]).using(&impossible(&[x], &[equal(x, int(0))]));
    let by = |args: &[T]| Use(instance(0, args), ON_LEFT);
    problem.is_proved_by(&[by(&[int(0)]), Finish]);
    problem.refuses(&[by(&[x])], Fault::Unproved);
    problem.refuses(&[by(&[var(1, int_type())])], Fault::OutOfScope);
    problem.refuses(&[by(&[t().bound(0, int_type())])], Fault::OutOfScope);
    for args in [&[][..], &[x, x], &[unit()], &[int_type()], &[t().ill()]] {
        problem.refuses(&[by(args)], Fault::IllTyped);
    }
}

#[test]
fn only_type_variables_are_instantiated_and_only_by_types() {
    let [x] = vars([alpha()]);
    let problem = impossible(&[], &[]).using(&impossible(&[x], &[]));
    problem.is_proved_by(&[Use(at_type(int_type(), &[int(0)]), ON_LEFT), Finish]);
    let some_int = (alpha(), int_type());
    for other in [(int_type(), bool_type()), (int(2), int(1)), (alpha(), skip().ty())] {
        let forged = Instance { types: vec![some_int, other], ..instance(0, &[int(0)]) };
        problem.refuses(&[Use(forged, ON_LEFT)], Fault::IllTyped);
    }
}

#[test]
fn a_pure_parameter_needs_a_pure_argument_and_types_without_functions() {
    let [f] = vars([thunk_type()]);
    let problem = impossible(&[f], &[]).using(&impossible(&[f], &[]).pure(0));
    let step = Use(instance(0, &[f]), ON_LEFT);
    problem.refuses(std::slice::from_ref(&step), Fault::Impure);
    let problem = problem.pure(0);
    problem.is_proved_by(&[step, Finish]);
    problem.is_proved_by(&[Use(at_type(int_type(), &[f]), ON_LEFT), Finish]);
    problem.refuses(&[Use(at_type(thunk_type(), &[f]), ON_LEFT)], Fault::Impure);
}

#[test]
fn an_instance_puts_no_test_on_functions_under_a_binder() {
    let [x] = vars([alpha()]);
    let lemma = same(&[x], skip(), seq(&[bind(ret(x), |y| ret(equal(x, y))), skip()]));
    let step = Use(at_type(thunk_type(), &[thunk(ret(int(0)))]), ON_LEFT);
    same(&[], skip(), skip()).using(&lemma).refuses(&[step], Fault::IllTyped);
}

#[test]
fn a_lemma_brings_no_binder_to_the_other_side() {
    let [r] = vars([reference(int_type())]);
    let [x] = vars([int_type()]);
    let problem = same(&[r], get(r), ret(int(0))).using(&same(&[x], ret(int(0)), ret(x)));
    let on_right = Purpose::Focus { hand: Right, reversed: false };
    for purpose in [on_right, FORWARDS, Purpose::Fact] {
        let step = Use(instance(0, &[var(1, int_type())]), purpose);
        problem.refuses(&[RUN_LEFT, step], Fault::OutOfScope);
    }
}

#[test]
fn a_lemma_about_values_rewrites_or_becomes_a_fact() {
    let [x] = vars([int_type()]);
    let lemma = same(&[x], ret(t().mul(x, x)), ret(x));
    let problem = lemma.clone().using(&lemma);
    for purpose in [FORWARDS, Purpose::Fact] {
        problem.is_proved_by(&[Use(instance(0, &[x]), purpose), Finish]);
    }
    let backwards = Use(instance(0, &[x]), Purpose::Rewrite { reversed: true });
    assert_eq!(problem.focuses(&[backwards])[0][1], ret(t().mul(x, x)));
}

#[test]
fn equivalent_functions_are_not_identical() {
    let [f, g] = vars([thunk_type(); 2]);
    let lemma = same(&[f, g], ret(f), ret(g));
    let by = |purpose| Use(instance(0, &[f, g]), purpose);
    lemma.clone().using(&lemma).is_proved_by(&[by(Purpose::Fact), Finish]);
    let problem = lemma.clone().using_extensional(&lemma);
    problem.is_proved_by(&[by(ON_LEFT), Finish]);
    problem.refuses(&[by(Purpose::Fact)], Fault::HigherOrder);
    problem.refuses(&[by(FORWARDS)], Fault::HigherOrder);
}

#[test]
fn equivalent_functions_are_not_identical_behind_a_type_variable() {
    let (f, g) = (thunk(ret(int(1))), thunk(seq(&[skip(), ret(int(1))])));
    let hidden = |it| ret(t().typed(Head::Unpack, alpha(), &[t().make(Head::Pack, &[it])]));
    let lemma = same(&[], hidden(f), hidden(g));
    lemma.is_proved_by(&[Expose(f, g), UNFOLD_LEFT, UNFOLD_RIGHT, RUN_RIGHT, Finish, Finish]);
    let identity = Use(at_type(thunk_type(), &[]), Purpose::Fact);
    impossible(&[], &[]).using_extensional(&lemma).refuses(&[identity], Fault::HigherOrder);
}

#[test]
fn a_lemma_that_may_add_calls_loses_progress() {
    let one = ret(int(1));
    let progress = |right| {
        let problem = same(&[], call(thunk(one), unit()), one).using(&same(&[], one, right));
        problem.leaves(&[UNFOLD_LEFT, Use(instance(0, &[]), ON_LEFT)])[0][Left].progress
    };
    let straight = (0..100).fold(one, |half, _| seq(&[half, half]));
    assert_eq!(progress(straight), Progress::Made);
    assert_eq!(progress(seq(&[straight, call(thunk(one), unit())])), Progress::Lost);
}
