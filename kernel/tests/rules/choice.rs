//! Inclusion, and the rules for nondeterministic choice.

use camlaw_kernel::{Fault, Hand, Hand::*, Head, Judgement, Purpose, Step::*};

use crate::{build::*, problem::*};

pub fn either(a: T, b: T) -> T {
    bind(t().choose(), |answer| t().ite(answer, a, b))
}

fn fail() -> T {
    t().fail(int_type())
}

fn one_or_two() -> T {
    either(ret(int(1)), ret(int(2)))
}

fn outcome(source: T, value: T) -> T {
    t().make(Head::Outcome, &[source, value])
}

/// That `source` only chooses, and if not `may_fail`, that it has a result.
fn chooses(params: &[T], source: T, may_fail: bool) -> Problem {
    let mut problem = total(params, source).lesser(Left);
    if may_fail {
        problem.claim.right = t().fail(source.result_type().unwrap());
    }
    problem
}

fn on(hand: Hand, reversed: bool) -> S {
    Use(instance(0, &[]), Purpose::Focus { hand, reversed })
}

#[test]
fn an_equality_is_two_inclusions() {
    let problem = same(&[], ret(int(1)), one_or_two());
    let directions: Vec<_> = problem.leaves(&[Include]).iter().map(|it| it.lesser).collect();
    assert_eq!(directions, [Some(Left), Some(Right)]);
    problem.refuses(&[Include, Include], Fault::Relation);
    total(&[], fail()).refuses(&[Include], Fault::Relation);
}

#[test]
fn only_the_greater_side_is_steered() {
    let problem = same(&[], ret(int(1)), one_or_two());
    let pick = Pick(t().bool(true));
    problem.clone().lesser(Left).is_proved_by(&[RUN_RIGHT, pick.clone(), RUN_RIGHT, Finish]);
    problem.clone().lesser(Right).refuses(&[RUN_RIGHT, pick.clone()], Fault::IllTyped);
    problem.refuses(&[RUN_RIGHT, pick], Fault::Relation);
}

#[test]
fn a_pick_needs_a_choice_or_a_known_outcome() {
    let [f, n] = vars([thunk_type(), int_type()]);
    let problem = same(&[f, n], ret(n), call(f, unit())).lesser(Left);
    problem.refuses(&[Pick(n)], Fault::Unproved);
    let informed = problem.given(outcome(call(f, unit()), n));
    informed.is_proved_by(&[Pick(n), Finish]);
    informed.refuses(&[Pick(int(0))], Fault::Unproved);
    let random = crate::probability::coin();
    same(&[], ret(t().bool(true)), random)
        .lesser(Left)
        .refuses(&[Pick(t().bool(true))], Fault::Unproved);
}

#[test]
fn only_a_lesser_side_may_fail() {
    let problem = same(&[], seq(&[print("a"), fail()]), ret(int(1)));
    problem.clone().lesser(Left).is_proved_by(&[RUN_LEFT, RUN_LEFT, Vacuous]);
    problem.clone().lesser(Right).refuses(&[RUN_LEFT, RUN_LEFT, Vacuous], Fault::Mismatch);
    problem.refuses(&[RUN_LEFT, RUN_LEFT, Vacuous], Fault::Relation);
}

#[test]
fn a_call_before_a_failure_may_raise() {
    let [f] = vars([thunk_type()]);
    let problem = same(&[f], seq(&[call(f, unit()), fail()]), fail()).lesser(Left);
    problem.refuses(&[RUN_LEFT, Vacuous], Fault::Mismatch);
}

#[test]
fn a_draw_gives_an_unknown_answer() {
    let problem = same(&[], t().choose(), t().choose());
    let answer = ret(var(0, bool_type()));
    assert_eq!(problem.focuses(&[Draw(None)]), [[answer, answer]]);
    problem.refuses(&[Draw(Some(Left)), Draw(Some(Right)), Finish], Fault::Mismatch);
    same(&[], t().choose(), crate::probability::coin()).refuses(&[Draw(None)], Fault::Mismatch);
    same(&[], fail(), ret(int(1))).refuses(&[Draw(Some(Left))], Fault::Mismatch);
}

#[test]
fn a_choice_is_not_pure() {
    total(&[], t().choose()).refuses(&[Draw(Some(Left))], Fault::Relation);
    chooses(&[], t().choose(), false).is_proved_by(&[Draw(Some(Left)), Finish]);
    let random = chooses(&[], crate::probability::coin(), false);
    random.refuses(&[Draw(Some(Left))], Fault::Relation);
}

#[test]
fn a_generator_uses_no_store_and_fails_only_if_it_says_so() {
    let [r] = vars([reference(int_type())]);
    chooses(&[r], get(r), true).refuses(&[RUN_LEFT], Fault::Relation);
    chooses(&[], fail(), true).is_proved_by(&[Vacuous]);
    chooses(&[], fail(), false).refuses(&[Vacuous], Fault::Relation);
    let fallible = chooses(&[], one_or_two(), true);
    let sample = Sample(Left, instance(0, &[]));
    chooses(&[], one_or_two(), false).using(&fallible).refuses(&[sample], Fault::Relation);
}

#[test]
fn a_generator_is_not_a_pure_call() {
    let source = one_or_two();
    let problem = same(&[], source, ret(result(source))).using(&chooses(&[], source, false));
    for problem in [problem.clone(), problem.lesser(Left)] {
        problem.refuses(&[on(Left, false)], Fault::Relation);
        problem.refuses(&[Call(Some(instance(0, &[])))], Fault::Relation);
    }
}

#[test]
fn a_sample_stands_for_a_generator_that_may_fail_only_on_the_lesser_side() {
    let (source, sample) = (one_or_two(), [Sample(Left, instance(0, &[]))]);
    let problem = same(&[], source, ret(int(1)));
    let sequent = &problem.clone().using(&chooses(&[], source, false)).leaves(&sample)[0];
    let value = var(0, int_type());
    assert_eq!(sequent[Left].focus, ret(value));
    assert_eq!(sequent.facts.known, [(outcome(source, value), true)]);

    let fallible = problem.clone().using(&chooses(&[], source, true));
    assert_eq!(fallible.clone().lesser(Left).leaves(&sample).len(), 1);
    fallible.clone().lesser(Right).refuses(&sample, Fault::Relation);
    fallible.refuses(&sample, Fault::Relation);
    problem.clone().using(&same(&[], source, source)).refuses(&sample, Fault::Relation);
    problem.using(&chooses(&[], ret(int(1)), false)).refuses(&sample, Fault::Mismatch);
    total(&[], source).using(&chooses(&[], source, false)).refuses(&sample, Fault::Relation);
}

#[test]
fn only_a_known_outcome_is_retraced() {
    let problem = same(&[], ret(int(1)), ret(int(2))).lesser(Left);
    let known = outcome(fail(), int(0));
    problem.refuses(&[Retrace(known)], Fault::Unproved);
    problem.given(known).is_proved_by(&[Retrace(known), RUN_LEFT, Vacuous]);
}

#[test]
fn an_outcome_holds_a_function_only_in_the_extensional_reading() {
    let function = thunk(ret(int(1)));
    assert!(outcome(ret(function), function).is_ill());
    t().set_extensional(true);
    assert!(!outcome(ret(function), function).is_ill());
}

#[test]
fn a_function_is_awaited_only_by_a_frame_and_under_equality() {
    t().set_extensional(true);
    let [f, g] = vars([thunk_type(), thunk_type()]);
    let known = outcome(ret(g), f);
    let problem = same(&[f, g], ret(int(1)), ret(int(2))).lesser(Left).given(known);
    let tested = t().ite(equal(f, g), ret(int(1)), fail());
    assert_eq!(problem.focuses(&[Retrace(known), RUN_LEFT])[0][0], tested);
    let frame = problem.leaves(&[Retrace(known)])[0][Left].frames[0];
    assert!(
        frame.around(t(), ret(g)).is_ill() && ret(frame.next).is_ill() && !frame.next.is_value()
    );
    problem.judged(Judgement::Equivalent).refuses(&[Retrace(known)], Fault::HigherOrder);
}

#[test]
fn an_inclusion_grows_the_lesser_side_or_shrinks_the_greater() {
    let (small, large) = (ret(int(1)), one_or_two());
    let lemma = same(&[], small, large).lesser(Left);
    let problem = same(&[], small, large).using(&lemma);
    for step in [on(Left, false), on(Right, true)] {
        problem.clone().lesser(Left).is_proved_by(&[step.clone(), Finish]);
        problem.clone().lesser(Right).refuses(std::slice::from_ref(&step), Fault::Relation);
        problem.refuses(&[step], Fault::Relation);
    }
    let call = Call(Some(instance(0, &[])));
    problem.clone().lesser(Left).is_proved_by(&[call.clone(), Finish]);
    problem.clone().lesser(Right).refuses(std::slice::from_ref(&call), Fault::Relation);
    problem.refuses(&[call], Fault::Relation);
}

#[test]
fn functions_and_conditions_are_compared_exactly() {
    let functions = [thunk(ret(int(1))), thunk(one_or_two())];
    let problem = alike(&[], ret(functions[0]), ret(functions[1])).lesser(Left);
    assert_eq!(problem.leaves(&[Expose(functions[0], functions[1])])[0].lesser, None);
    assert_eq!(problem.leaves(&[Have(t().bool(false))])[0].lesser, None);
}

#[test]
fn through_relates_each_side_to_the_middle() {
    let [a, b, c] = [1, 2, 3].map(|n| ret(int(n)));
    assert_eq!(same(&[], a, c).focuses(&[Through(b)]), [[a, b], [b, c]]);
    same(&[], a, c).refuses(&[Through(skip())], Fault::IllTyped);
    same(&[], a, c).refuses(&[Through(ret(var(0, int_type())))], Fault::OutOfScope);
    same(&[], a, ret(result(a))).judged(Judgement::Pure).refuses(&[Through(a)], Fault::Relation);
    let enclose = Enclose { cells: [1, 0], invariant: t().bool(true), rising: Vec::new() };
    alike(&[], seq(&[new(int(0)), a]), c)
        .refuses(&[RUN_LEFT, enclose, Through(b)], Fault::Relation);
}
