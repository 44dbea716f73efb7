//! `Share`, `Call` and `Finish`.

use camlaw_kernel::{Fault, Hand::*, Head, Step::*};

use crate::{build::*, problem::*};

const SHARE: [S; 3] = [RUN_LEFT, RUN_RIGHT, Share];

#[test]
fn share_needs_one_statement_on_both_sides() {
    let [r, x] = vars([reference(int_type()), int_type()]);
    let writes = same(&[r, x], put(r, x), put(r, int(1)));
    writes.refuses(&SHARE, Fault::Mismatch);
    writes.refuses(&[RUN_LEFT, Share], Fault::Mismatch);
    writes.given(equal(x, int(1))).is_proved_by(&[&SHARE[..], &[Finish]].concat());
    same(&[], print("a"), print("a")).is_proved_by(&[&SHARE[..], &[Finish]].concat());
    same(&[], print("a"), print("b")).refuses(&SHARE, Fault::Mismatch);
    same(&[r], get(r), get(r)).refuses(&SHARE, Fault::Mismatch);
}

#[test]
fn a_shared_write_forgets_each_cell_that_it_may_change() {
    let [r, q] = vars([reference(int_type()); 2]);
    let side = seq(&[put(r, int(1)), put(q, int(2))]);
    let (problem, steps) = (same(&[r, q], side, side), [SHARE, SHARE].concat());
    assert_eq!(problem.leaves(&steps)[0].store, [(q, int(2))]);
    assert_eq!(problem.given(differ(r, q)).leaves(&steps)[0].store, [(r, int(1)), (q, int(2))]);
}

#[test]
fn a_shared_allocation_is_apart_from_older_values_only() {
    let cell = reference(int_type());
    let [r, f] = vars([cell, arrow(cell, cell)]);
    let side = bind(new(int(0)), |q| bind(call(f, q), |p| ret(t().tuple(&[q, p]))));
    let steps = [&SHARE[..], &[RUN_LEFT, RUN_RIGHT, Call(None), RUN_LEFT]].concat();
    let sequent = same(&[r, f], side, side).leaves(&steps).remove(0);
    let &[fresh, returned] = sequent[Left].focus.args()[0].args() else { panic!("a pair") };
    let book = camlaw_kernel::Book::new(t());
    assert_eq!(sequent.decide(&book, equal(fresh, r)), Some(false));
    assert_eq!(sequent.decide(&book, equal(fresh, returned)), None);
}

#[test]
fn a_call_forgets_the_store_and_an_observation_does_not() {
    let [r, f] = vars([reference(int_type()), thunk_type()]);
    let store_after = |computation| {
        let side = seq(&[put(r, int(1)), computation]);
        let steps = [&SHARE[..], &[RUN_LEFT, RUN_RIGHT, Call(None)]].concat();
        same(&[r, f], side, side).leaves(&steps).remove(0).store
    };
    assert_eq!(store_after(call(f, unit())), []);
    assert_eq!(store_after(t().make(Head::Observe, &[r])), [(r, int(1))]);
}

#[test]
fn a_call_may_raise_if_either_side_would_catch() {
    let [f] = vars([thunk_type()]);
    let plain = call(f, unit());
    same(&[f], plain, plain).is_proved_by(&[Call(None), Finish]);
    let caught = [RUN_LEFT, Call(None), RUN_LEFT, Finish, RUN_LEFT, Finish];
    same(&[f], catch(plain, ret(int(0))), plain).refuses(&caught, Fault::Mismatch);
}

#[test]
fn a_call_is_the_same_on_both_sides_and_not_pure() {
    let [f, g] = vars([thunk_type(); 2]);
    same(&[f, g], call(f, unit()), call(g, unit())).refuses(&[Call(None)], Fault::Mismatch);
    total(&[f], call(f, unit())).refuses(&[Call(None)], Fault::Relation);
}

#[test]
fn only_private_statements_wait_behind_a_call() {
    let [r, f] = vars([reference(int_type()), thunk_type()]);
    let plain = call(f, unit());
    let steps = [RUN_LEFT, RUN_LEFT, Call(None), Finish];
    alike(&[r, f], seq(&[new(int(0)), plain]), plain).is_proved_by(&steps);
    same(&[r, f], seq(&[new(int(0)), plain]), plain).refuses(&steps[..3], Fault::Relation);
    for public in [put(r, int(0)), get(r), print("a")] {
        alike(&[r, f], seq(&[public, plain]), plain).refuses(&steps[..3], Fault::Mismatch);
    }
}

#[test]
fn a_call_by_a_lemma_needs_its_sides_and_its_relation() {
    let [f, g] = vars([thunk_type(); 2]);
    let (first, second) = (call(f, unit()), call(g, unit()));
    let (strong, weak) = (same(&[f, g], first, second), alike(&[f, g], first, second));
    let by = |args: &[T]| Call(Some(instance(0, args)));
    weak.clone().using(&strong).is_proved_by(&[by(&[f, g]), Finish]);
    weak.clone().using(&strong).refuses(&[by(&[g, g])], Fault::Mismatch);
    weak.clone().using(&strong).refuses(&[by(&[f, f])], Fault::Mismatch);
    strong.using(&weak).refuses(&[by(&[f, g])], Fault::Relation);
}

#[test]
fn finish_needs_equal_values_frames_and_handlers() {
    let [f] = vars([thunk_type()]);
    same(&[], ret(int(1)), ret(int(2))).refuses(&[Finish], Fault::Mismatch);
    let plain = call(f, unit());
    let then = |n| seq(&[plain, ret(int(n))]);
    let steps = [RUN_LEFT, RUN_RIGHT, Finish];
    same(&[f], then(1), then(1)).is_proved_by(&steps);
    for (left, right) in [
        (then(1), then(2)),
        (then(1), plain),
        (catch(plain, ret(int(1))), bind(plain, ret)),
        (catch(plain, ret(int(1))), catch(plain, ret(int(2)))),
    ] {
        same(&[f], left, right).refuses(&steps, Fault::Mismatch);
    }
}

#[test]
fn finish_drops_garbage_only_up_to_equivalence() {
    let garbage = bind(new(int(0)), |q| put(q, int(1)));
    let steps = [RUN_LEFT, RUN_LEFT, Finish];
    alike(&[], garbage, skip()).is_proved_by(&steps);
    same(&[], garbage, skip()).refuses(&steps, Fault::Relation);
}

#[test]
fn a_pure_computation_finishes_at_a_return() {
    let one = call(thunk(ret(int(1))), unit());
    total(&[], one).is_proved_by(&[UNFOLD_LEFT, Finish]);
    total(&[], one).refuses(&[Finish], Fault::Mismatch);
    total(&[], t().raise(not_found(), int_type())).refuses(&[Finish], Fault::Mismatch);
    let raising = seq(&[one, t().raise(not_found(), int_type())]);
    total(&[], raising).refuses(&[RUN_LEFT, UNFOLD_LEFT, Finish], Fault::Mismatch);
}
