//! `Abandon`.

use camlaw_kernel::{Fault, Hand::*, Head, Label, Step::*};

use crate::{build::*, problem::*};

/// A function that runs `each` on its second argument once for each item of a list.
fn for_each_item(each: impl FnOnce(T) -> T) -> T {
    let cell = reference(int_type());
    fix(arrow(list_type(), arrow(cell, cell)), |own| {
        fun(list_type(), |items| {
            fun(cell, |end| {
                let rest = t().make(Head::Field(Label::Nth(1), 1), &[items]);
                let step = bind(t().apply(own, &[rest, end]), each);
                t().ite(equal(items, nil()), ret(end), step)
            })
        })
    })
}

/// Allocates a cell, passes it to `builder`, and goes on with that cell and the result.
fn block(builder: T, items: T, rest: impl FnOnce(T, T) -> T) -> T {
    bind(new(int(0)), |own| bind(t().apply(builder, &[items, own]), |other| rest(own, other)))
}

fn then_write(own: T, _: T) -> T {
    seq(&[put(own, int(1)), skip()])
}

#[test]
fn writes_to_cells_that_nothing_can_reach_are_deleted() {
    let [items] = vars([list_type()]);
    let builder = for_each_item(|_| new(int(2)));
    let written = block(builder, items, then_write);
    let unwritten = block(builder, items, |_, _| seq(&[skip(), skip()]));
    alike(&[items], written, unwritten).is_proved_by(&[Abandon(Left), Finish]);
    same(&[items], written, unwritten).refuses(&[Abandon(Left)], Fault::Relation);
}

#[test]
fn only_writes_to_its_own_allocations_are_deleted() {
    let params @ [items, old] = vars([list_type(), reference(int_type())]);
    let refused = |code: T| alike(&params, code, skip()).refuses(&[Abandon(Left)], Fault::Escape);
    let builder = for_each_item(|_| new(int(2)));
    refused(block(builder, items, |_, _| then_write(old, old)));
    refused(bind(t().apply(builder, &[items, old]), |maybe_old| then_write(maybe_old, old)));
    refused(bind(new(int(0)), |_| bind(ret(old), |alias| then_write(alias, old))));
}

#[test]
fn no_cell_may_be_returned() {
    let returns = bind(new(int(0)), |own| seq(&[put(own, int(1)), ret(own)]));
    alike(&[], returns, new(int(0))).refuses(&[Abandon(Left)], Fault::Mismatch);
}

#[test]
fn nothing_may_read_leak_or_show_a_cell() {
    let cell = reference(int_type());
    let params @ [items, outside, unknown] =
        vars([list_type(), reference(cell), arrow(cell, cell)]);
    let misdeeds: [&dyn Fn(T) -> T; 7] = [
        &|it| seq(&[get(it), ret(it)]),
        &|it| t().ite(equal(items, nil()), ret(it), seq(&[put(outside, it), ret(it)])),
        &|it| seq(&[print("seen"), ret(it)]),
        &|it| seq(&[t().make(Head::Observe, &[it]), ret(it)]),
        &|it| call(unknown, it),
        &|it| bind(ret(unknown), |bound| call(bound, it)),
        &|it| catch(ret(it), call(unknown, it)),
    ];
    for misdeed in misdeeds {
        let directly = bind(new(int(0)), |own| seq(&[put(own, int(1)), misdeed(own), skip()]));
        for code in [directly, block(for_each_item(misdeed), items, then_write)] {
            alike(&params, code, skip()).refuses(&[Abandon(Left)], Fault::Impure);
        }
    }
}

#[test]
fn a_recursive_function_may_call_only_itself() {
    let ty = arrow(reference(int_type()), unit_type());
    let [unknown] = vars([ty]);
    let calls = |chooses_own: bool| {
        let function = fix(ty, |own| {
            fun(reference(int_type()), |cell| {
                bind(ret(unknown), |other| call(if chooses_own { own } else { other }, cell))
            })
        });
        let code = bind(new(int(0)), |own| seq(&[put(own, int(1)), call(function, own), skip()]));
        alike(&[unknown], code, skip())
    };
    assert_eq!(calls(true).leaves(&[Abandon(Left)]).len(), 1);
    calls(false).refuses(&[Abandon(Left)], Fault::Impure);
}
