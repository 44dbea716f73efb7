//! `Law`.

use camlaw_kernel::{Fault, Hand::*, Head, Step::*};
use camlaw_typedstore::laws::{Law, Op};

use crate::{build::*, problem::*};

fn after_two(step: S) -> [S; 3] {
    [RUN_LEFT, RUN_LEFT, step]
}

fn undo(law: Law, at: u32, with: &[T]) -> S {
    S::Law { hand: Left, law, at, reversed: true, with: with.to_vec() }
}

fn actions(problem: &Problem, steps: &[S]) -> Vec<T> {
    problem.leaves(steps)[0][Left].done.iter().map(|statement| statement.action).collect()
}

#[test]
fn a_law_passes_its_value_to_the_rest_of_the_side() {
    let [r] = vars([reference(int_type())]);
    same(&[r], seq(&[put(r, int(1)), get(r)]), seq(&[put(r, int(1)), ret(int(1))])).is_proved_by(
        &[RUN_LEFT, RUN_LEFT, law(Law::cputget, 0), RUN_RIGHT, RUN_RIGHT, Share, Finish],
    );
}

#[test]
fn the_statements_must_be_those_of_the_law() {
    let [r, q] = vars([reference(int_type()); 2]);
    let problem = same(&[r, q], seq(&[put(r, int(1)), get(q)]), get(q));
    for (name, at) in [(Law::cputget, 0), (Law::cputput, 0), (Law::cputgetC, u32::MAX)] {
        problem.refuses(&after_two(law(name, at)), Fault::Mismatch);
    }
}

#[test]
fn a_law_about_any_computation_is_no_step() {
    let problem = alike(&[], seq(&[new(int(0)), skip()]), skip());
    for name in [Law::bindretf, Law::bindmret, Law::bindA, Law::bindfailf, Law::cnewframe] {
        problem.refuses(&[RUN_LEFT, law(name, 0)], Fault::Mismatch);
        problem.refuses(&[RUN_LEFT, undo(name, 0, &[int(0)])], Fault::Mismatch);
    }
}

#[test]
fn writes_commute_if_the_cells_differ_or_the_values_agree() {
    let cell = reference(int_type());
    let [r, q, x, y] = vars([cell, cell, int_type(), int_type()]);
    let problem = same(&[r, q, x, y], seq(&[put(r, x), put(q, y)]), skip());
    let steps = after_two(law(Law::cputC, 0));
    for premise in [differ(r, q), equal(x, y)] {
        assert_eq!(actions(&problem.clone().given(premise), &steps), [put(q, y), put(r, x)]);
    }
    problem.refuses(&steps, Fault::Unproved);
}

#[test]
fn cells_are_apart_only_if_their_types_cannot_be_made_equal() {
    let steps = after_two(law(Law::cputgetC, 0));
    let problem = |contents| {
        let [r, q] = vars([reference(int_type()), reference(contents)]);
        same(&[r, q], seq(&[put(r, int(1)), get(q)]), get(q))
    };
    assert_eq!(actions(&problem(bool_type()), &steps)[0], get(var(1, reference(bool_type()))));
    for contents in [int_type(), alpha(), t().base(ABSTRACT)] {
        problem(contents).refuses(&steps, Fault::Unproved);
    }
}

#[test]
fn a_new_cell_is_apart_from_a_parameter_but_not_from_what_is_read_after_it() {
    let [r, holder] = vars([reference(int_type()), reference(reference(int_type()))]);
    let fresh = bind(new(int(0)), |q| seq(&[put(q, int(1)), get(r)]));
    let steps = [RUN_LEFT, RUN_LEFT, RUN_LEFT, law(Law::cputgetC, 1)];
    assert_eq!(actions(&same(&[r], fresh, get(r)), &steps)[1], get(r));
    let read = bind(new(int(0)), |q| bind(get(holder), |p| seq(&[put(q, int(1)), get(p)])));
    same(&[r, holder], read, get(r))
        .refuses(&[RUN_LEFT, RUN_LEFT, RUN_LEFT, RUN_LEFT, law(Law::cputgetC, 2)], Fault::Unproved);
}

#[test]
fn array_writes_commute_at_different_indices() {
    let [a, i, j] = vars([reference(table_type()), int_type(), int_type()]);
    let write = |at, n| t().make(Head::Op(Op::ArrayPut), &[a, at, int(n)]);
    let problem = same(&[a, i, j], seq(&[write(i, 1), write(j, 2)]), skip());
    let steps = after_two(law(Law::aputC, 0));
    problem.refuses(&steps, Fault::Unproved);
    assert_eq!(actions(&problem.given(differ(i, j)), &steps), [write(j, 2), write(i, 1)]);
}

#[test]
fn a_binder_stays_in_front_of_its_uses() {
    let [r] = vars([reference(int_type())]);
    let steps = after_two(law(Law::cgetput, 0));
    let problem = |left| same(&[r], left, ret(int(0)));
    let unused = seq(&[get(r), put(r, int(1)), ret(int(0))]);
    assert_eq!(actions(&problem(unused), &steps), [put(r, int(1))]);
    let written = bind(get(r), |x| seq(&[put(r, t().offset(x, 1)), ret(int(0))]));
    problem(written).refuses(&steps, Fault::OutOfScope);
    let returned = bind(get(r), |x| seq(&[put(r, int(1)), ret(x)]));
    problem(returned).refuses(&steps, Fault::OutOfScope);
}

#[test]
fn a_new_variable_of_the_law_is_given_in_scope_and_at_its_type() {
    let [r] = vars([reference(reference(int_type()))]);
    let problem = same(&[r], seq(&[get(r), skip()]), skip());
    let read = var(1, reference(int_type()));
    let checked = actions(&problem, &[RUN_LEFT, undo(Law::cchkvalid, 1, &[read])]);
    assert_eq!(checked[1], t().make(Head::Op(Op::Check), &[read]));
    problem.refuses(&[RUN_LEFT, undo(Law::cchkvalid, 0, &[read])], Fault::OutOfScope);
    problem.refuses(&[undo(Law::cchkvalid, 0, &[int(1)])], Fault::IllTyped);
    problem.refuses(&[undo(Law::cchkvalid, 0, &[])], Fault::Mismatch);
}

#[test]
fn laws_of_local_state_need_the_weaker_relation() {
    let garbage = seq(&[new(int(0)), skip()]);
    let steps = [RUN_LEFT, RUN_LEFT, law(Law::cnewdrop, 0), Finish];
    alike(&[], garbage, skip()).is_proved_by(&steps);
    same(&[], garbage, skip()).refuses(&steps[..3], Fault::Relation);
    alike(&[], new(int(0)), new(int(1))).refuses(&steps[..3], Fault::OutOfScope);
    total(&[], skip()).refuses(&[undo(Law::printnil, 0, &[])], Fault::Relation);
}

#[test]
fn prints_join_in_their_order() {
    let problem = same(&[], seq(&[print("a"), print("b")]), print("ab"));
    assert_eq!(actions(&problem, &after_two(law(Law::printprint, 0))), [print("ab")]);
}
