//! `Run`, `Unfold`, `PureCall`, `Rewind`, `Retract` and `Read`.

use camlaw_kernel::{Fault, Hand::*, Head, Sort, Step::*};

use crate::{build::*, problem::*};

#[test]
fn run_passes_values_on_and_exceptions_to_their_handler() {
    let next = bind(ret(int(1)), |x| ret(t().offset(x, 1)));
    same(&[], next, ret(int(2))).is_proved_by(&[RUN_LEFT, Finish]);
    let raising = seq(&[t().raise(not_found(), unit_type()), ret(int(1))]);
    same(&[], raising, t().raise(not_found(), int_type())).is_proved_by(&[RUN_LEFT, Finish]);
    same(&[], catch(raising, ret(int(2))), ret(int(2))).is_proved_by(&[RUN_LEFT, Finish]);
    same(&[], catch(ret(int(1)), ret(int(2))), ret(int(1))).is_proved_by(&[RUN_LEFT, Finish]);
}

#[test]
fn run_passes_no_store_operation_in_a_claim_of_purity() {
    let [r] = vars([reference(int_type())]);
    total(&[r], get(r)).refuses(&[RUN_LEFT], Fault::Relation);
}

#[test]
fn run_ends_on_a_continuation_that_is_given_itself() {
    let packed = t().base(Sort::Packed);
    let unpack = |it| t().typed(Head::Unpack, arrow(packed, int_type()), &[it]);
    let again = fun(packed, |it| t().make(Head::Bind, &[ret(it), unpack(it)]));
    let endless = t().make(Head::Bind, &[ret(t().make(Head::Pack, &[again])), again]);
    same(&[], endless, ret(int(0))).refuses(&[RUN_LEFT, Finish], Fault::Mismatch);
}

#[test]
fn unfold_needs_a_call_of_known_code() {
    let [f] = vars([thunk_type()]);
    let one = ret(int(1));
    same(&[], call(thunk(one), unit()), one).is_proved_by(&[UNFOLD_LEFT, Finish]);
    same(&[f], call(f, unit()), one).refuses(&[UNFOLD_LEFT], Fault::Mismatch);
    same(&[], one, one).refuses(&[UNFOLD_LEFT], Fault::Mismatch);
}

#[test]
fn unfold_keeps_the_order_of_arguments_given_one_at_a_time() {
    let minus = fun(int_type(), |a| fun(int_type(), |b| ret(t().sub(a, b))));
    let by_stages = bind(call(minus, int(5)), |rest| call(rest, int(3)));
    same(&[], by_stages, t().apply(minus, &[int(5), int(3)])).is_proved_by(&[
        RUN_LEFT,
        UNFOLD_LEFT,
        RUN_LEFT,
        UNFOLD_LEFT,
        UNFOLD_RIGHT,
        Finish,
    ]);
}

#[test]
fn a_pure_call_needs_a_pure_function_and_a_pure_argument() {
    let [f, g] = vars([arrow(thunk_type(), int_type()), thunk_type()]);
    let dropped = same(&[f, g], seq(&[call(f, g), skip()]), skip());
    let steps = [RUN_LEFT, PureCall(Left), RUN_LEFT, Finish];
    dropped.clone().pure(0).pure(1).is_proved_by(&steps);
    dropped.clone().pure(0).refuses(&steps[..2], Fault::Impure);
    dropped.clone().pure(1).refuses(&steps[..2], Fault::Impure);
    dropped.refuses(&[PureCall(Left)], Fault::Mismatch);
}

#[test]
fn a_function_read_from_a_cell_is_not_pure() {
    let [r] = vars([reference(thunk_type())]);
    same(&[r], bind(get(r), |f| call(f, unit())), ret(int(0)))
        .pure(0)
        .refuses(&[RUN_LEFT, Read(Left), RUN_LEFT, PureCall(Left)], Fault::Impure);
}

#[test]
fn purity_is_decided_once_for_each_shared_part() {
    let [f] = vars([thunk_type()]);
    let tree = (0..100).fold(f, |half, _| t().tuple(&[half, half]));
    assert!(same(&[f], skip(), skip()).pure(0).leaves(&[])[0].is_pure(t(), tree));
}

#[test]
fn rewind_and_retract_undo_run() {
    let [r] = vars([reference(int_type())]);
    let copy = bind(get(r), |x| put(r, x));
    let problem = same(&[r], copy, copy);
    let back = [RUN_LEFT, Rewind(Left), Retract(Left), RUN_LEFT, RUN_LEFT];
    let [before, after] = [&[RUN_LEFT, RUN_LEFT][..], &back].map(|steps| {
        let side = problem.leaves(steps).remove(0)[Left].clone();
        assert_eq!(side.done[1].action, put(r, side.done[0].binder.unwrap()));
        (side.done.len(), side.done[0].action, side.focus)
    });
    assert_eq!(before, after);
    problem.refuses(&[Rewind(Left)], Fault::Mismatch);
    problem.refuses(&[Retract(Left)], Fault::Mismatch);
}

#[test]
fn retract_leaves_a_print_and_a_binder_that_a_frame_needs() {
    same(&[], print("a"), skip()).refuses(&[RUN_LEFT, Retract(Left)], Fault::Mismatch);
    let [r, f] = vars([reference(int_type()), thunk_type()]);
    same(&[r, f], bind(get(r), |x| seq(&[call(f, unit()), ret(x)])), ret(int(0)))
        .refuses(&[RUN_LEFT, RUN_LEFT, Retract(Left)], Fault::OutOfScope);
}

#[test]
fn retract_puts_no_result_under_a_binder() {
    let [r, f] = vars([reference(int_type()), arrow(int_type(), int_type())]);
    same(&[r, f], bind(get(r), |x| call(f, x)), ret(int(0)))
        .pure(1)
        .refuses(&[RUN_LEFT, RUN_LEFT, PureCall(Left), Retract(Left)], Fault::IllTyped);
}

#[test]
fn both_sides_read_the_same_from_one_cell_only() {
    let [r, q] = vars([reference(int_type()); 2]);
    let steps = [RUN_LEFT, RUN_RIGHT, Read(Left), Read(Right), Finish];
    same(&[r], get(r), get(r)).is_proved_by(&steps);
    same(&[r, q], get(r), get(q)).refuses(&steps, Fault::Mismatch);
}

#[test]
fn read_needs_a_read_as_the_first_statement() {
    let [r] = vars([reference(int_type())]);
    let problem = same(&[r], seq(&[put(r, int(1)), get(r)]), get(r));
    problem.refuses(&[Read(Left)], Fault::Mismatch);
    problem.refuses(&[RUN_LEFT, RUN_LEFT, Read(Left)], Fault::Mismatch);
}
