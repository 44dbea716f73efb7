//! `Absurd` with each `Cut`, `Describe`, and the facts about integers that they rest on.

use camlaw_ir::{Literal, Prim};
use camlaw_kernel::{Cut, Fault, Head, Row, Sort, Step::*, Terms, Unknown, bounds, description};
use camlaw_typedstore::model::{Constant, evaluate};
use rand::{Rng, SeedableRng};

use crate::{build::*, problem::*};

const MIN: i64 = Terms::MIN_INT;
const MAX: i64 = Terms::MAX_INT;

/// Extreme integers, then seeded ones of every width.
pub fn samples() -> Vec<i64> {
    let mut random = rand_pcg::Pcg64::seed_from_u64(1);
    let edges = [0, 1, 2, 3, 7, 255, 256, Terms::LONGEST_ARRAY, 1 << 54, 1 << 61, MAX - 1, MAX];
    let seeded = (0..16).map(|n| random.random_range(MIN..=MAX) >> (4 * n));
    edges.into_iter().flat_map(|n| [n, -n]).chain([MIN]).chain(seeded).collect()
}

/// What the model computes.
pub fn computed(op: Prim, args: &[i64]) -> T {
    let args: Vec<Literal> = args.iter().map(|n| Literal::Int(*n)).collect();
    match evaluate(op, &args).unwrap() {
        Constant::Literal(literal) => t().literal(&literal),
        Constant::Bool(truth) => t().bool(truth),
    }
}

fn add(first: u32, second: u32) -> Cut<T> {
    Cut::Add((first, 1), (second, 1))
}

fn absurd(cuts: &[Cut<T>]) -> [S; 1] {
    [Absurd(cuts.to_vec())]
}

#[test]
fn facts_contradict_plainly_or_not_at_all() {
    let [b] = vars([bool_type()]);
    impossible(&[b], &[b, t().not(b)]).is_proved_by(&[PLAINLY_ABSURD]);
    impossible(&[b], &[b]).refuses(&[PLAINLY_ABSURD], Fault::Arithmetic);
}

#[test]
fn an_order_cut_needs_its_fact() {
    let [x] = vars([int_type()]);
    let (low, high) = (t().at_most(x, int(3)), t().at_most(int(3), x));
    let cuts = absurd(&[Cut::AtMost(x, int(2)), Cut::Below(int(4), x), add(0, 1)]);
    let (small, large) = (t().at_most(x, int(2)), t().below(int(4), x));
    impossible(&[x], &[small, large]).is_proved_by(&cuts);
    impossible(&[x], &[equal(x, int(2)), large]).is_proved_by(&cuts);
    impossible(&[x], &[small]).refuses(&cuts, Fault::Unproved);
    impossible(&[x], &[large]).refuses(&cuts, Fault::Unproved);
    let tight = [Cut::AtMost(x, int(3)), Cut::AtMost(int(3), x), add(0, 1)];
    impossible(&[x], &[low, high]).refuses(&absurd(&tight), Fault::Arithmetic);
    impossible(&[x], &[low]).refuses(&absurd(&[Cut::Below(x, int(3))]), Fault::Unproved);
}

#[test]
fn cuts_speak_only_of_integers_and_of_earlier_rows() {
    let [b] = vars([bool_type()]);
    let problem = impossible(&[b], &[b]);
    problem.refuses(&absurd(&[Cut::Unequal(b, t().bool(false))]), Fault::Unproved);
    problem.refuses(&absurd(&[Cut::AtMost(t().ill(), t().ill())]), Fault::Unproved);
    for cut in [Cut::Least(b), Cut::Greatest(int_type()), add(0, 0)] {
        problem.refuses(&absurd(&[cut]), Fault::Arithmetic);
    }
}

#[test]
fn an_int_has_bounds_and_a_mathematical_integer_has_none() {
    let [x] = vars([int_type()]);
    let exact = t().make(Head::Exact, &[x]);
    let under = |n| {
        let cuts = absurd(&[Cut::AtMost(exact, t().integer(n)), Cut::Least(x), add(0, 1)]);
        (impossible(&[x], &[t().at_most(exact, t().integer(n))]), cuts)
    };
    let over = |n| {
        let cuts = absurd(&[Cut::AtMost(t().integer(n), exact), Cut::Greatest(x), add(0, 1)]);
        (impossible(&[x], &[t().at_most(t().integer(n), exact)]), cuts)
    };
    for (problem, cuts) in [under(MIN - 1), over(MAX + 1)] {
        problem.is_proved_by(&cuts);
    }
    for (problem, cuts) in [under(MIN), over(MAX)] {
        problem.refuses(&cuts, Fault::Arithmetic);
    }
    assert_eq!(bounds(t(), var(0, t().base(Sort::Integer))), (None, None));
    let unbounded = new_terms(true);
    let x = unbounded.typed(Head::Var(0), unbounded.base(Sort::Int), &[]);
    assert_eq!(bounds(unbounded, x), (None, None));
}

#[test]
fn a_successor_is_larger_only_if_it_does_not_wrap() {
    let [x] = vars([int_type()]);
    let next = t().offset(x, 1);
    let cuts = absurd(&[
        Cut::AtMost(next, x),
        Cut::Least(next),
        Cut::Below(x, int(MAX)),
        add(1, 2),
        add(0, 3),
    ]);
    let wraps = impossible(&[x], &[t().at_most(next, x)]);
    wraps.refuses(&absurd(&[Cut::AtMost(next, x)]), Fault::Arithmetic);
    wraps.given(t().below(x, int(MAX))).is_proved_by(&cuts);
}

#[test]
fn both_cases_of_a_split_are_refuted_each_with_its_own_rows() {
    let [x] = vars([int_type()]);
    let pinned = [t().at_most(x, int(3)), t().at_most(int(3), x)];
    let problem = impossible(&[x], &pinned).given(differ(x, int(3)));
    let start = [Cut::AtMost(x, int(3)), Cut::AtMost(int(3), x)];
    let then = |cuts: &[Cut<T>]| absurd(&[&start[..], cuts].concat());
    let unequal = [Cut::Unequal(x, int(3)), add(1, 2), add(0, 2)];
    problem.is_proved_by(&then(&unequal));
    problem.refuses(&then(&unequal[..2]), Fault::Arithmetic);
    problem.refuses(&then(&[Cut::Unequal(x, int(3)), add(1, 2), add(3, 3)]), Fault::Arithmetic);
    impossible(&[x], &pinned).refuses(&then(&unequal), Fault::Unproved);

    let either = [Cut::Either(Unknown::Value(x), 2), add(1, 2)];
    problem.refuses(&then(&[&either[..], &[add(0, 2)]].concat()), Fault::Arithmetic);
    problem.is_proved_by(&then(
        &[&either[..], &[Cut::Unequal(x, int(3)), add(2, 3), add(0, 3)]].concat(),
    ));
}

#[test]
fn rows_round_down_and_never_overflow() {
    let x = Unknown::Value(var(0, int_type()));
    let row = |constant, factor| Row { constant, parts: vec![(x, factor)] };
    assert_eq!([row(-1, 2).rounded(), row(3, -2).rounded()], [row(-1, 1), row(1, -1)]);
    assert_eq!(row(i128::MAX, 1).plus(1, &row(1, 1), 1), None);
    assert_eq!(row(0, 1 << 100).plus(1 << 40, &row(0, 1), 1), None);
    assert_eq!(row(0, -(1 << 126)).plus(2, &row(0, 0), 0), None);
}

#[test]
fn describe_needs_a_shared_term_with_a_description() {
    let [x] = vars([int_type()]);
    let rest = prim(Prim::Mod, &[x, int(4)]);
    let problem = impossible(&[x], &[t().below(int(3), rest)]);
    problem.refuses(&[PLAINLY_ABSURD], Fault::Arithmetic);
    problem.is_proved_by(&[Describe(rest), PLAINLY_ABSURD]);
    problem.refuses(&[Describe(x)], Fault::Mismatch);
    problem.refuses(&[Describe(prim(Prim::BitAnd, &[x, int(6)]))], Fault::Mismatch);
    problem.refuses(&[Describe(prim(Prim::ShiftRight, &[x, int(63)]))], Fault::Mismatch);
    impossible(&[], &[]).refuses(&[Describe(rest)], Fault::OutOfScope);
}

#[test]
fn each_description_holds_of_what_the_model_computes() {
    let [x, y] = vars([int_type(); 2]);
    let shifts: Vec<i64> = (1..62).collect();
    let masks: Vec<i64> = shifts.iter().map(|n| (1 << n) - 1).collect();
    for (op, operands) in [
        (Prim::Div, samples()),
        (Prim::Mod, samples()),
        (Prim::ShiftRight, shifts.clone()),
        (Prim::ShiftRightSigned, shifts),
        (Prim::BitAnd, masks),
    ] {
        for b in operands {
            let general = description(t(), prim(op, &[x, y]));
            let special = description(t(), prim(op, &[x, int(b)])).unwrap();
            for a in samples() {
                assert_eq!(prim(op, &[int(a), int(b)]), computed(op, &[a, b]));
                for fact in general.into_iter().chain([special]) {
                    let truth = t().substitute(fact, &[(x, int(a)), (y, int(b))]).truth();
                    assert_eq!(truth, Some(true), "{op:?} {a} {b}");
                }
            }
        }
    }
}

#[test]
fn an_extent_is_described_only_where_it_is_its_length() {
    let [x] = vars([int_type()]);
    let fact = description(t(), t().make(Head::Extent, &[x])).unwrap();
    for n in samples() {
        assert_eq!(t().substitute(fact, &[(x, int(n))]).truth(), Some(true), "{n}");
    }
}

#[test]
fn bounds_are_the_least_and_the_greatest_value() {
    let range = |term| {
        let (least, greatest) = bounds(t(), term);
        (least.and_then(T::number), greatest.and_then(T::number))
    };
    let [x, c, list] = vars([int_type(), t().base(Sort::Char), list_type()]);
    let code = prim(Prim::CharCode, &[c]);
    let codes = samples()
        .into_iter()
        .map(|n| t().substitute(code, &[(c, computed(Prim::CharOfCode, &[n]))]).number().unwrap());
    assert_eq!(range(code), (codes.clone().min(), codes.max()));
    let wrapped = |n, by| computed(Prim::Add, &[n, by]).number();
    assert_eq!(range(x), (wrapped(MAX, 1), wrapped(MIN, -1)));
    assert_eq!(range(t().make(Head::Extent, &[x])), (Some(0), Some((1 << 54) - 1)));
    for count in [Head::Size, Head::Spine] {
        assert_eq!(range(t().make(count, &[list])), (Some(0), None));
    }
}
