//! The identities that hold by construction, and some that must not.

use camlaw_ir::{GlobalId, Literal, Prim};
use camlaw_kernel::{Head, Label, Sort, Terms};
use rand::{Rng, SeedableRng, seq::IndexedRandom};

use crate::arithmetic::{computed, samples};
use crate::build::*;

const OPERATORS: [Prim; 8] = {
    use Prim::*;
    [Add, Sub, Mul, Div, Mod, BitAnd, BitOr, BitXor]
};

/// A term over `leaves`, and the value that the model gives it.
fn expression(random: &mut impl Rng, leaves: &[(T, i64)], depth: u32) -> (T, i64) {
    if depth == 0 || random.random_ratio(1, 5) {
        return *leaves.choose(random).unwrap();
    }
    let (a, first) = expression(random, leaves, depth - 1);
    let (op, (b, second)) = match random.random_range(0..10) {
        0 => (Prim::ShiftLeft, Some(random.random_range(0..63)).map(|n| (int(n), n)).unwrap()),
        _ => (*OPERATORS.choose(random).unwrap(), expression(random, leaves, depth - 1)),
    };
    (prim(op, &[a, b]), computed(op, &[first, second]).number().unwrap())
}

#[test]
fn integer_terms_keep_the_value_that_the_model_gives_them() {
    let mut random = rand_pcg::Pcg64::seed_from_u64(2);
    let ([x, y], samples) = (vars([int_type(); 2]), samples());
    for round in 0..3_000 {
        let [a, b, c] = [(); 3].map(|()| *samples.choose(&mut random).unwrap());
        let leaves = [(x, a), (y, b), (int(c), c), (int(Terms::MIN_INT), Terms::MIN_INT)];
        let value = |term| t().substitute(term, &[(x, int(a)), (y, int(b))]);
        let [left, right] = [(); 2].map(|()| expression(&mut random, &leaves, 1 + round % 4));
        assert_eq!(value(left.0), int(left.1), "round {round}");
        for other in [right, (int(left.1), left.1)] {
            for test in [Prim::IntEq, Prim::IntLt, Prim::IntLe] {
                let expected = computed(test, &[left.1, other.1]);
                assert_eq!(value(prim(test, &[left.0, other.0])), expected, "round {round}");
            }
        }
    }
}

#[test]
fn ring_identities_hold_and_order_does_not_cancel() {
    let [x, y] = vars([int_type(); 2]);
    assert_eq!(t().mul(t().add(x, y), t().sub(x, y)), t().sub(t().mul(x, x), t().mul(y, y)));
    assert_eq!(equal(t().offset(x, 1), t().offset(y, 1)), equal(y, x));
    assert_eq!(t().scale(4, t().scale(1 << 61, x)), int(0));
    assert_eq!(t().at_most(x, t().offset(x, 1)).truth(), None);
    assert_eq!(equal(t().scale(2, x), int(0)).truth(), None);
}

#[test]
fn mathematical_integers_neither_wrap_nor_end() {
    let exact = new_terms(true);
    let x = exact.typed(Head::Var(0), exact.base(Sort::Int), &[]);
    let largest = exact.int(Terms::MAX_INT);
    assert_eq!(exact.at_most(x, exact.offset(x, 1)).truth(), Some(true));
    assert_eq!(exact.at_most(x, largest).truth(), None);
    assert_eq!(exact.offset(largest, 1).number(), Some(1 << 62));
    assert_eq!(exact.mul(largest, largest).number(), None);
    let divide = [exact.int(Terms::MIN_INT), exact.int(-1)];
    assert_eq!(exact.make(Head::Prim(Prim::Div), &divide).number(), None);
}

#[test]
fn a_product_too_large_to_expand_keeps_its_value() {
    let [x, y] = vars([int_type(); 2]);
    let power = (0..30).fold(int(1), |it, _| t().mul(it, t().add(x, y)));
    assert_eq!(t().substitute(power, &[(x, int(1)), (y, int(2))]), int(3_i64.pow(30)));
}

#[test]
fn conditions_fold() {
    let [b, x, y] = vars([bool_type(), int_type(), int_type()]);
    assert_eq!([t().ite(t().bool(true), x, y), t().ite(t().bool(false), x, y)], [x, y]);
    assert_eq!([t().ite(b, x, x), t().not(t().not(b))], [x, b]);
    assert_eq!(t().ite(t().not(b), x, y), t().ite(b, y, x));
    assert_eq!([equal(b, t().bool(true)), equal(b, t().bool(false))], [b, t().not(b)]);
}

#[test]
fn constructors_are_injective_and_distinct() {
    let [x, y, list] = vars([int_type(), int_type(), list_type()]);
    assert_eq!(equal(cons(x, list), cons(y, list)), equal(x, y));
    assert_eq!(equal(cons(x, list), nil()).truth(), Some(false));
    let head = |it| t().make(Head::Field(Label::Nth(1), 0), &[it]);
    assert_eq!(head(cons(x, list)), x);
    assert_eq!(head(nil()).args(), [nil()]);
    assert_eq!(t().make(Head::Spine, &[cons(x, cons(y, nil()))]), t().integer(2));
    let size = |it| t().make(Head::Size, &[it]);
    assert_eq!(size(cons(x, list)), t().offset(size(list), 1));
}

#[test]
fn identity_is_not_the_equality_of_floats() {
    let float = |it: f64| t().literal(&Literal::Float(it.to_bits()));
    for (a, b, identical) in [(f64::NAN, f64::NAN, true), (0.0, -0.0, false)] {
        assert_eq!(equal(float(a), float(b)).truth(), Some(identical));
        assert_eq!(prim(Prim::FloatEq, &[float(a), float(b)]).truth(), Some(!identical));
    }
    let [x] = vars([t().base(Sort::Float)]);
    assert_eq!(prim(Prim::FloatEq, &[x, x]).truth(), None);
}

#[test]
fn texts_join_and_differ_only_when_written_out() {
    let [s] = vars([t().base(Sort::String)]);
    let join = |a, b| prim(Prim::Concat, &[a, b]);
    assert_eq!(join(join(s, text("a")), text("b")), join(s, text("ab")));
    assert_eq!(join(text(""), s), s);
    assert_eq!(equal(text("a"), text("b")).truth(), Some(false));
    assert_eq!(equal(join(s, text("a")), join(text("a"), s)).truth(), None);
    let length = |it| prim(Prim::StringLength, &[it]);
    assert_eq!(length(join(s, text("ab"))), t().offset(length(s), 2));
}

#[test]
fn a_table_gives_the_last_write_at_each_index() {
    let [table, i, j] = vars([table_type(), int_type(), int_type()]);
    let update = |it, at, n| t().make(Head::Update, &[it, at, n]);
    let select = |it, at| t().make(Head::Select, &[it, at]);
    assert_eq!(select(update(table, i, int(1)), j), t().ite(equal(i, j), int(1), select(table, j)));
    assert_eq!(update(table, i, select(table, i)), table);
    let thrice = update(update(update(table, i, int(1)), j, int(2)), i, int(3));
    assert_eq!(thrice, update(update(table, j, int(2)), i, int(3)));
    let filled = t().make(Head::Filled, &[int(2), int(9)]);
    let read = [-1, 0, 1, 2].map(|n| select(filled, int(n)).number());
    assert_eq!(read, [None, Some(9), Some(9), None]);
}

#[test]
fn a_packed_value_comes_back_only_at_its_type() {
    let unpack = |ty| t().typed(Head::Unpack, ty, &[t().make(Head::Pack, &[int(1)])]);
    assert_eq!(unpack(int_type()), int(1));
    assert_eq!(unpack(bool_type()).head(), Head::Unpack);
}

#[test]
fn top_level_cells_differ_from_each_other_but_not_from_parameters() {
    let cell = |n| t().typed(Head::Static(GlobalId(0), n), reference(int_type()), &[]);
    assert_eq!(equal(cell(1), cell(2)).truth(), Some(false));
    assert_eq!(equal(cell(1), var(0, reference(int_type()))).truth(), None);
}
