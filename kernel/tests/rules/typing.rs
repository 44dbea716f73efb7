//! Terms that are ill, each beside one that is not.

use camlaw_ir::{DataId, GlobalId, Prim};
use camlaw_kernel::{Head, Label, Sort, Terms};

use crate::build::*;

#[track_caller]
fn only_first_is_typed(sound: T, wrong: &[T]) {
    assert!(!sound.is_ill());
    for (position, term) in wrong.iter().enumerate() {
        assert!(term.is_ill(), "term {position} is {term:?}");
    }
}

#[test]
fn a_result_does_not_depend_on_a_binder() {
    let [f] = vars([arrow(int_type(), int_type())]);
    let function = |arg: &dyn Fn(T) -> T| fun(int_type(), |x| ret(result(call(f, arg(x)))));
    only_first_is_typed(function(&|_| int(0)), &[function(&|x| x), result(int(0))]);
}

#[test]
fn code_cannot_test_functions_for_identity() {
    let test = |ty| fun(ty, |x| ret(equal(x, var(0, ty))));
    let holders = [Sort::Exn, Sort::Tagged, Sort::Packed, ABSTRACT].map(|sort| t().base(sort));
    let in_list = t().sort(Sort::Data(DataId::LIST), &[thunk_type()]);
    only_first_is_typed(test(list_type()), &[test(thunk_type()), test(in_list)]);
    only_first_is_typed(test(reference(thunk_type())), &holders.map(test));
    let at_functions = t().substitute(test(alpha()), &[(alpha(), thunk_type())]);
    only_first_is_typed(test(alpha()), &[at_functions]);
}

#[test]
fn numbers_fit_their_types() {
    let number = |n, sort| t().typed(Head::Number(n), t().base(sort), &[]);
    only_first_is_typed(int(Terms::MAX_INT), &[int(Terms::MAX_INT + 1), int(Terms::MIN_INT - 1)]);
    let wrong = [number(256, Sort::Char), number(1 << 31, Sort::Int32), number(0, Sort::BOOL)];
    only_first_is_typed(number(255, Sort::Char), &wrong);
}

#[test]
fn types_are_declared_and_have_their_parameters() {
    let list = |args: &[T]| t().sort(Sort::Data(DataId::LIST), args);
    let undeclared = t().base(Sort::Data(DataId(99)));
    only_first_is_typed(
        list_type(),
        &[list(&[]), list(&[int(0)]), list(&[skip().ty()]), undeclared],
    );
    assert!(t().make(Head::Global(GlobalId(0)), &[]).is_ill());
}

#[test]
fn constructors_and_fields_are_those_declared() {
    let make = |n, args: &[T]| t().typed(Head::Make(Label::Nth(n)), list_type(), args);
    let wrong = [make(2, &[]), make(1, &[int(0)]), make(1, &[unit(), nil()])];
    only_first_is_typed(make(1, &[int(0), nil()]), &wrong);
    let field = |n| t().make(Head::Field(Label::Nth(1), n), &[nil()]);
    only_first_is_typed(field(1), &[field(2), t().field(int(0), 0)]);
}

#[test]
fn operations_take_values_of_their_types() {
    let [r, f] = vars([reference(int_type()), thunk_type()]);
    only_first_is_typed(put(r, int(0)), &[put(r, unit()), put(r, get(r)), get(int(0))]);
    only_first_is_typed(call(f, unit()), &[call(f, int(0)), call(r, unit()), t().apply(f, &[])]);
    only_first_is_typed(ret(int(0)), &[ret(int_type()), ret(skip()), ret(t().ill())]);
    let mixed =
        [t().add(int(0), t().integer(0)), equal(int(0), unit()), prim(Prim::Div, &[int(0)])];
    only_first_is_typed(equal(r, var(2, reference(alpha()))), &mixed);
    let choose = |test, no| t().ite(test, int(0), no);
    let yes = t().bool(true);
    only_first_is_typed(choose(yes, int(1)), &[choose(int(1), int(1)), choose(yes, unit())]);
}

#[test]
fn a_continuation_and_a_handler_fit_their_computation() {
    let bound = |next| t().make(Head::Bind, &[skip(), next]);
    only_first_is_typed(bound(thunk(skip())), &[bound(fun(int_type(), ret)), bound(unit())]);
    only_first_is_typed(catch(skip(), skip()), &[catch(skip(), ret(int(0)))]);
}

#[test]
fn a_recursion_defines_a_function_of_the_type_that_it_assumes() {
    let define = |body: &dyn Fn(T) -> T| fix(thunk_type(), body);
    let wrong =
        [define(&|_| thunk(skip())), define(&|again| call(again, unit())), define(&|it| it)];
    only_first_is_typed(define(&|again| thunk(call(again, unit()))), &wrong);
}

#[test]
fn a_bound_variable_at_another_type_is_never_filled() {
    let function = |ty| t().lambda(int_type(), None, ret(t().bound(0, ty)));
    let body = |ty| t().instantiate(function(ty), &[int(1)]);
    only_first_is_typed(body(int_type()), &[body(bool_type())]);
}
