//! The extensional reading: pure code, `Evaluate`, `Identify`, and what each reading forbids.

use camlaw_ir::{DataId, TypeVar};
use camlaw_kernel::{Fault, Hand, Head, Instance, Label, Purpose, Sort, Step};

use crate::build::*;
use crate::problem::*;

const PURE_CALL: S = Step::PureCall(Hand::Left);

/// Each test has its own thread, and so its own terms.
fn extensionally() {
    t().set_extensional(true);
}

fn on_lists() -> T {
    arrow(list_type(), int_type())
}

fn is_nil(list: T) -> T {
    t().make(Head::Is(Label::Nth(0)), &[list])
}

fn tail(list: T) -> T {
    t().make(Head::Field(Label::Nth(1), 1), &[list])
}

/// A pure function, called on `argument`. The second parameter is unknown code.
fn passing(argument: T) -> Problem {
    let [taker, unknown] = vars([arrow(argument.ty(), int_type()), thunk_type()]);
    same(&[taker, unknown], call(taker, argument), ret(int(0))).pure(0)
}

#[test]
fn code_is_pure_only_in_the_extensional_reading() {
    let constant = thunk(ret(int(1)));
    passing(constant).refuses(&[PURE_CALL], Fault::Impure);
    extensionally();
    passing(constant).leaves(&[PURE_CALL]);
}

#[test]
fn code_with_any_effect_is_not_pure() {
    extensionally();
    let (one, unknown) = (ret(int(1)), var(1, thunk_type()));
    for body in [
        seq(&[print("a"), one]),
        seq(&[new(int(0)), one]),
        t().raise(not_found(), int_type()),
        call(unknown, unit()),
        seq(&[t().choose(), one]),
        catch(t().raise(not_found(), int_type()), one),
    ] {
        passing(thunk(body)).refuses(&[PURE_CALL], Fault::Impure);
    }
    passing(fun(reference(int_type()), get)).refuses(&[PURE_CALL], Fault::Impure);
    passing(thunk(ret(unknown))).refuses(&[PURE_CALL], Fault::Impure);
    passing(thunk(ret(thunk(seq(&[print("a"), one]))))).refuses(&[PURE_CALL], Fault::Impure);
    passing(fun(thunk_type(), |given| call(given, unit()))).leaves(&[PURE_CALL]);
}

#[test]
fn a_pure_recursion_takes_its_argument_apart_where_it_has_parts() {
    extensionally();
    let recursion =
        |body: &dyn Fn(T, T) -> T| fix(on_lists(), |own| fun(list_type(), |xs| body(own, xs)));
    let zero = ret(int(0));
    passing(recursion(&|own, xs| t().ite(is_nil(xs), zero, call(own, tail(xs)))))
        .leaves(&[PURE_CALL]);
    let endless: [&dyn Fn(T, T) -> T; 6] = [
        &|own, xs| t().ite(is_nil(xs), zero, call(own, xs)),
        &|own, xs| call(own, tail(xs)),
        &|own, xs| t().ite(is_nil(xs), call(own, tail(xs)), zero),
        &|own, xs| t().ite(is_nil(xs), zero, call(own, tail(tail(xs)))),
        &|own, xs| t().ite(is_nil(xs), zero, call(own, cons(int(1), tail(xs)))),
        // It escapes, and is then called on anything.
        &|own, xs| call(fun(on_lists(), |same| call(same, xs)), own),
    ];
    for body in endless {
        passing(recursion(body)).refuses(&[PURE_CALL], Fault::Impure);
    }
}

#[test]
fn data_with_no_finite_value_does_not_bound_a_recursion() {
    extensionally();
    let endless = t().base(ENDLESS);
    let next = |value| t().make(Head::Field(Label::ONLY, 0), &[value]);
    let walk = fix(arrow(endless, int_type()), |own| fun(endless, |it| call(own, next(it))));
    passing(walk).refuses(&[PURE_CALL], Fault::Impure);
}

#[test]
fn evaluate_needs_a_pure_call_of_known_code() {
    let [n, unknown] = vars([int_type(), thunk_type()]);
    let of = |value| same(&[n, unknown], ret(value), ret(t().offset(n, 1)));
    let successor = result(call(fun(int_type(), |it| ret(t().offset(it, 1))), n));
    of(successor).refuses(&[Step::Evaluate(successor)], Fault::HigherOrder);
    extensionally();
    of(successor).is_proved_by(&[Step::Evaluate(successor), Step::Finish]);
    of(n).refuses(&[Step::Evaluate(n)], Fault::Mismatch);
    let dropping = result(call(fun(int_type(), |it| seq(&[call(unknown, unit()), ret(it)])), n));
    of(dropping).refuses(&[Step::Evaluate(dropping)], Fault::Impure);
    // Its equation would be `r = r + 1`.
    let growing =
        fix(thunk_type(), |own| thunk(bind(call(own, unit()), |it| ret(t().offset(it, 1)))));
    let endless = result(call(growing, unit()));
    of(endless).refuses(&[Step::Evaluate(endless)], Fault::Impure);
    let stray = result(call(fun(int_type(), ret), var(7, int_type())));
    of(n).refuses(&[Step::Evaluate(stray)], Fault::OutOfScope);
}

#[test]
fn identify_compares_functions_by_identity_of_effects_on_any_argument_and_store() {
    let [cell, taker] = vars([reference(int_type()), arrow(thunk_type(), int_type())]);
    let eta = fun(thunk_type(), |given| call(taker, given));
    let problem =
        alike(&[cell, taker], bind(get(cell), |_| ret(eta)), ret(taker)).pure(1).lesser(Hand::Left);
    let steps = [RUN_LEFT, Step::Read(Hand::Left), Step::Identify(eta, taker)];
    problem.refuses(&steps, Fault::HigherOrder);
    extensionally();
    let [pointwise, rest] = &problem.leaves(&steps)[..] else { panic!() };
    assert!(pointwise.store.is_empty() && pointwise.lesser.is_none());
    assert_eq!(pointwise.judgement, camlaw_kernel::Judgement::Equal);
    assert!(
        rest.facts.known.contains(&(equal(eta, taker), true)) && pointwise.facts.known.is_empty()
    );
    let steps = [&steps[..], &[Step::PureCall(Hand::Right)]].concat();
    problem.refuses(&steps, Fault::Impure);
    problem.refuses(&[Step::Identify(cell, cell)], Fault::IllTyped);
    problem.refuses(&[Step::Identify(taker, thunk(ret(int(1))))], Fault::IllTyped);
}

#[test]
fn identify_refuses_a_function_over_a_private_cell() {
    extensionally();
    let reader = thunk(get(var(0, reference(int_type()))));
    let problem =
        alike(&[], bind(new(int(0)), |cell| ret(thunk(get(cell)))), ret(thunk(ret(int(0)))));
    problem.refuses(&[RUN_LEFT, Step::Identify(reader, thunk(ret(int(0))))], Fault::OutOfScope);
}

#[test]
fn only_strict_equality_makes_code_identical() {
    let (a, b) = (thunk(ret(int(1))), thunk(seq(&[skip(), ret(int(1))])));
    let (strict, loose) = (same(&[], ret(a), ret(b)), alike(&[], ret(a), ret(b)));
    let steps = [Step::Use(instance(0, &[]), Purpose::Fact)];
    strict.clone().using_extensional(&strict).refuses(&steps, Fault::HigherOrder);
    extensionally();
    strict.clone().using_extensional(&strict).leaves(&steps);
    strict.using_extensional(&loose).refuses(&steps, Fault::HigherOrder);
}

#[test]
fn a_type_that_counts_as_pure_may_still_hide_code() {
    let opaque = t().base(Sort::Data(DataId(6)));
    let [taker, a] = vars([arrow(opaque, opaque), opaque]);
    let law = alike(&[taker, a], ret(result(call(taker, a))), ret(a));
    same(&[taker, a], call(taker, a), ret(a)).pure(0).leaves(&[PURE_CALL]);
    let problem = same(&[taker, a], ret(a), ret(a));
    let steps = [Step::Use(instance(0, &[taker, a]), Purpose::Fact)];
    problem.clone().using_extensional(&law).refuses(&steps, Fault::HigherOrder);
    assert!(fun(opaque, |other| ret(equal(a, other))).is_ill());

    let any = var(0, t().base(Sort::Var(TypeVar::ELEMENT)));
    let general = alike(&[any], ret(any), ret(any));
    let at_opaque = Instance { claim: 0, types: vec![(alpha(), opaque)], args: vec![a] };
    problem
        .using_extensional(&general)
        .refuses(&[Step::Use(at_opaque, ON_LEFT)], Fault::HigherOrder);
}

#[test]
fn extensional_code_cannot_test_values_of_a_type_variable_for_identity() {
    let test = || fun(alpha(), |other| ret(equal(var(0, alpha()), other)));
    assert!(!test().is_ill());
    extensionally();
    assert!(test().is_ill());
}

#[test]
fn a_pure_recursion_counts_down_to_a_constant() {
    extensionally();
    let counting = |body: &dyn Fn(T, T) -> T| {
        passing(fix(arrow(int_type(), int_type()), |own| fun(int_type(), |n| body(own, n))))
    };
    let (zero, less) = (ret(int(0)), |own, n, by: i64| call(own, t().offset(n, -by)));
    counting(&|own, n| t().ite(t().at_most(n, int(0)), zero, less(own, n, 1))).leaves(&[PURE_CALL]);
    counting(&|own, n| t().ite(t().at_most(int(1), n), less(own, n, 1), zero)).leaves(&[PURE_CALL]);
    let unbounded: [&dyn Fn(T, T) -> T; 5] = [
        &|own, n| less(own, n, 1),
        &|own, n| t().ite(t().at_most(n, int(0)), less(own, n, 1), zero),
        &|own, n| t().ite(t().at_most(n, int(0)), zero, less(own, n, 0)),
        &|own, n| t().ite(t().at_most(n, t().offset(n, -1)), zero, less(own, n, 1)),
        // It steps over the bound, and wraps.
        &|own, n| {
            t().ite(t().at_most(n, int(camlaw_kernel::Terms::MIN_INT + 1)), zero, less(own, n, 4))
        },
    ];
    for body in unbounded {
        counting(body).refuses(&[PURE_CALL], Fault::Impure);
    }
}

#[test]
fn a_type_variable_holds_functions_only_if_one_pure_argument_gives_all_its_values() {
    let [f, x] = vars([arrow(alpha(), int_type()), alpha()]);
    let force = fun(thunk_type(), |it| call(it, unit()));
    let (unknown, constant) = (var(0, thunk_type()), thunk(ret(int(1))));
    let using = |lemma: &Problem, args: &[T]| {
        let instance =
            Instance { claim: 0, types: vec![(alpha(), thunk_type())], args: args.to_vec() };
        let side = instance.of(t(), &lemma.claim).left;
        (same(&[unknown], side, side).using(lemma), [Step::Use(instance, ON_LEFT)])
    };
    let idle =
        |params: &[T], argument| same(params, seq(&[call(f, argument), skip()]), skip()).pure(0);
    extensionally();
    let (problem, steps) = using(&idle(&[f, x], x), &[force, constant]);
    problem.leaves(&steps);

    let (second, cell) = (var(2, alpha()), var(2, reference(alpha())));
    let from_the_caller = same(
        &[f, x],
        ret(fun(alpha(), |it| seq(&[call(f, it), skip()]))),
        ret(fun(alpha(), |_| skip())),
    );
    let from_a_cell =
        same(&[f, x, cell], bind(get(cell), |it| seq(&[call(f, it), skip()])), skip());
    let some_cell = t().typed(Head::Blank, reference(thunk_type()), &[]);
    for (lemma, args) in [
        (idle(&[f, x], x), vec![force, unknown]),
        (idle(&[f, x, second], second), vec![force, constant, unknown]),
        (from_the_caller.pure(0), vec![force, constant]),
        (from_a_cell.pure(0), vec![force, constant, some_cell]),
    ] {
        let (problem, steps) = using(&lemma, &args);
        problem.refuses(&steps, Fault::Impure);
    }
}
