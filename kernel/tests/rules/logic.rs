//! `Split`, `Have`, `Cases`, `Rewrite`, `Unify` and `Pointwise`.

use camlaw_ir::Prim;
use camlaw_kernel::{Fault, Hand::*, Head, Judgement, Label, Sort, Step::*};

use crate::{build::*, problem::*};

#[test]
fn split_takes_the_true_case_first() {
    let [b] = vars([bool_type()]);
    let problem = same(&[b], ret(t().ite(b, int(1), int(2))), ret(int(1)));
    assert_eq!(problem.focuses(&[Split(b)]), [[ret(int(1)); 2], [ret(int(2)), ret(int(1))]]);
}

#[test]
fn a_condition_is_a_boolean_that_both_sides_know() {
    let [r] = vars([reference(bool_type())]);
    let problem = same(&[r], get(r), get(r));
    for rule in [Split, Have] {
        problem.refuses(&[rule(int(1))], Fault::IllTyped);
        problem.refuses(&[rule(t().ill())], Fault::IllTyped);
        problem.refuses(&[rule(bool_type())], Fault::IllTyped);
        problem.refuses(&[rule(t().bound(0, bool_type()))], Fault::OutOfScope);
        problem.refuses(&[rule(var(0, bool_type()))], Fault::OutOfScope);
        problem.refuses(&[RUN_LEFT, rule(var(1, bool_type()))], Fault::OutOfScope);
    }
}

#[test]
fn have_assumes_its_condition_only_after_the_proof() {
    let [x] = vars([int_type()]);
    let (problem, one) = (same(&[x], ret(x), ret(int(1))), equal(x, int(1)));
    problem.refuses(&[Have(one), Finish], Fault::Mismatch);
    let open = problem.judged(Judgement::Equivalent).leaves(&[Have(one)]);
    assert_eq!([open[0].judgement, open[1].judgement], [Judgement::Equal, Judgement::Equivalent]);
    assert_eq!((open[0][Left].focus, &open[1].facts.known[..]), (ret(one), &[(one, true)][..]));
}

#[test]
fn cases_gives_each_constructor_new_fields() {
    let [list] = vars([list_type()]);
    let longer = cons(var(1, int_type()), var(2, list_type()));
    let open = same(&[list], ret(list), ret(nil())).focuses(&[Cases(list, None)]);
    assert_eq!(open, [[ret(nil()); 2], [ret(longer), ret(nil())]]);
}

#[test]
fn cases_on_an_open_type_leaves_the_other_constructors() {
    let [e] = vars([t().base(Sort::Exn)]);
    let problem = same(&[e], ret(e), ret(not_found()));
    let open = problem.focuses(&[Cases(e, Some(NOT_FOUND)), Finish]);
    assert_eq!(open, [[ret(e), ret(not_found())]]);
    problem.refuses(&[Cases(e, None)], Fault::Mismatch);
    problem.refuses(&[Cases(e, Some(Label::ONLY))], Fault::IllTyped);
}

#[test]
fn cases_needs_constructors_that_cover_the_type() {
    for ty in [int_type(), alpha(), t().base(ABSTRACT), t().base(ENDLESS)] {
        impossible(&[var(0, ty)], &[]).refuses(&[Cases(var(0, ty), None)], Fault::Mismatch);
    }
    let [list] = vars([list_type()]);
    impossible(&[list], &[]).refuses(&[Cases(list, Some(Label::Nth(0)))], Fault::Mismatch);
    impossible(&[], &[]).refuses(&[Cases(list, None)], Fault::OutOfScope);
}

#[test]
fn the_fields_of_a_value_are_pure_only_if_it_is() {
    let [pair] = vars([t().sort(Sort::Tuple, &[thunk_type(), int_type()])]);
    let problem = same(&[pair], call(t().field(pair, 0), unit()), ret(int(0)));
    let steps = [Cases(pair, None), PureCall(Left)];
    problem.refuses(&steps, Fault::Impure);
    assert_eq!(problem.pure(0).focuses(&steps)[0][0].head(), Head::Return);
}

#[test]
fn rewrite_needs_a_known_equality_between_terms_in_scope() {
    let [x, y] = vars([int_type(); 2]);
    let problem = same(&[x, y], ret(t().offset(x, 1)), ret(int(3)));
    problem.refuses(&[Rewrite(x, int(2))], Fault::Unproved);
    let problem = problem.given(equal(x, int(2)));
    problem.is_proved_by(&[Rewrite(x, int(2)), Finish]);
    problem.refuses(&[Rewrite(x, unit())], Fault::IllTyped);
    problem.refuses(&[Rewrite(x, var(2, int_type()))], Fault::OutOfScope);
    problem.refuses(&[Rewrite(var(2, int_type()), x)], Fault::OutOfScope);
}

#[test]
fn rewrite_neither_replaces_a_binder_nor_spreads_it() {
    let [r] = vars([reference(int_type())]);
    let (problem, read) = (same(&[r], get(r), get(r)), var(1, int_type()));
    problem.refuses(&[RUN_LEFT, Rewrite(read, read)], Fault::OutOfScope);
    problem.refuses(&[RUN_LEFT, Rewrite(int(0), read)], Fault::OutOfScope);
}

const READ_TWO: [S; 6] = [RUN_LEFT, Read(Left), RUN_RIGHT, Read(Right), RUN_LEFT, RUN_RIGHT];

#[test]
fn cells_that_become_one_hold_the_same() {
    let [r, q] = vars([reference(int_type()); 2]);
    same(&[r, q], get(r), get(q))
        .given(equal(r, q))
        .is_proved_by(&[&READ_TWO[..], &[Rewrite(r, q), Finish]].concat());
}

#[test]
fn cells_that_become_ill_do_not_become_one() {
    let cell = reference(int_type());
    let [r, q, s] = vars([cell, cell, t().base(Sort::String)]);
    let twice = |it| prim(Prim::Concat, &[it, it]);
    let long = (0..20).fold(text("a"), |it, _| twice(it));
    let pick = |a, b| get(t().ite(equal(twice(s), text("")), a, b));
    same(&[r, q, s], pick(r, q), pick(q, r))
        .given(equal(s, long))
        .refuses(&[&READ_TWO[..], &[Rewrite(s, long), Finish]].concat(), Fault::Mismatch);
}

#[test]
fn unify_needs_the_cells_to_be_one() {
    let [r, q] = vars([reference(alpha()), reference(int_type())]);
    let problem = same(&[r, q], get(r), get(r));
    problem.refuses(&[Unify(r, q)], Fault::Unproved);
    let problem = problem.given(equal(r, q));
    assert_eq!(problem.focuses(&[Unify(r, q)]), [[get(var(0, q.ty())); 2]]);
    let enclose = Enclose { cells: [0, 0], invariant: t().bool(true), rising: Vec::new() };
    problem.judged(Judgement::Equivalent).refuses(&[enclose, Unify(r, q)], Fault::Mismatch);
}

/// A lemma may be given any value of a type variable as pure, so this one must not call it as pure.
#[test]
fn unify_makes_no_function_of_a_type_variable() {
    let [r, q, x] = vars([reference(alpha()), reference(thunk_type()), alpha()]);
    let calls = seq(&[put(r, x), bind(get(q), |f| call(f, unit())), skip()]);
    same(&[r, q, x], calls, put(r, x))
        .pure(2)
        .given(equal(r, q))
        .refuses(&[Unify(r, q)], Fault::HigherOrder);
}

#[test]
fn pointwise_compares_tables_at_a_new_index() {
    let [a, b] = vars([table_type(); 2]);
    let (equality, yes) = (ret(equal(a, b)), ret(t().bool(true)));
    let at = |table| t().make(Head::Select, &[table, var(2, int_type())]);
    let problem = same(&[a, b], equality, yes);
    assert_eq!(problem.focuses(&[Pointwise(a, b)]), [[ret(equal(at(a), at(b))), yes]]);
    problem.refuses(&[Pointwise(int(0), int(1))], Fault::IllTyped);
    problem.refuses(&[Pointwise(a, a)], Fault::Mismatch);
    same(&[a, b], equality, ret(t().bool(false))).refuses(&[Pointwise(a, b)], Fault::Mismatch);
    problem.judged(Judgement::Pure).refuses(&[Pointwise(a, b)], Fault::Relation);
}
