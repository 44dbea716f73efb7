//! `Enclose` and `Expose`.

use camlaw_kernel::{Fault, Hand::*, Head, Judgement, Step::*};
use camlaw_typedstore::laws::Law;

use crate::{build::*, problem::*};

/// The cell and its placeholder, after `Run` and `Enclose` in a claim with `params` parameters.
fn island(params: u32) -> (T, T) {
    (var(params, reference(int_type())), var(params + 1, int_type()))
}

fn enclose(invariant: T, rising: &[T]) -> S {
    Enclose { cells: [1, 0], invariant, rising: rising.to_vec() }
}

/// A closure that returns what a private cell held, after writing `next` to it.
fn swapper(cell: T, next: i64) -> T {
    thunk(bind(get(cell), |old| seq(&[put(cell, int(next)), ret(old)])))
}

/// Steps from the start to the end of the proof that `swapper` behaves as `fun () -> 1`.
fn swap_steps(next: i64) -> Vec<S> {
    let (cell, contents) = island(0);
    vec![
        RUN_LEFT,
        enclose(equal(contents, int(1)), &[]),
        RUN_LEFT,
        Expose(swapper(cell, next), thunk(ret(int(1)))),
        UNFOLD_LEFT,
        UNFOLD_RIGHT,
        RUN_LEFT,
        law(Law::cputget, 0),
        RUN_LEFT,
        RUN_LEFT,
        Finish,
    ]
}

fn swap_problem(first: i64, next: i64) -> Problem {
    alike(&[], bind(new(int(first)), |cell| ret(swapper(cell, next))), ret(thunk(ret(int(1)))))
}

#[test]
fn an_invariant_holds_at_first_and_after_each_call() {
    let whole = [swap_steps(1), vec![Finish]].concat();
    swap_problem(1, 1).is_proved_by(&whole);
    swap_problem(0, 1).refuses(&whole, Fault::Unproved);
    swap_problem(1, 2).refuses(&swap_steps(2), Fault::Unproved);
}

#[test]
fn an_exposed_function_knows_only_the_invariant() {
    let mut steps = swap_steps(1);
    steps[1] = enclose(t().bool(true), &[]);
    swap_problem(1, 1).refuses(&steps, Fault::Mismatch);
}

#[test]
fn enclose_needs_allocations_and_a_formula_about_their_contents() {
    let (cell, contents) = island(0);
    let (problem, yes) = (swap_problem(1, 1), t().bool(true));
    let refuses = |step, fault| problem.refuses(&[RUN_LEFT, step], fault);
    refuses(Enclose { cells: [1, 1], invariant: yes, rising: Vec::new() }, Fault::Mismatch);
    refuses(enclose(contents, &[]), Fault::IllTyped);
    refuses(enclose(yes, &[unit()]), Fault::IllTyped);
    refuses(enclose(equal(cell, t().typed(Head::Blank, cell.ty(), &[])), &[]), Fault::OutOfScope);
    refuses(enclose(yes, &[var(2, int_type())]), Fault::OutOfScope);
    problem.refuses(&[RUN_LEFT, enclose(yes, &[]), enclose(yes, &[])], Fault::Mismatch);
    problem.judged(Judgement::Equal).refuses(&[RUN_LEFT, enclose(yes, &[])], Fault::Relation);
}

#[test]
fn a_private_cell_is_no_part_of_the_common_store() {
    let problem = alike(&[], bind(new(int(0)), get), ret(int(0)));
    let start = [RUN_LEFT, enclose(t().bool(true), &[])];
    let then = |steps: &[S]| [&start[..], steps].concat();
    let read_first =
        S::Law { hand: Left, law: Law::cgetput, at: 0, reversed: true, with: Vec::new() };
    problem.refuses(&then(&[read_first, Read(Left)]), Fault::OutOfScope);
}

#[test]
fn a_private_cell_does_not_escape_through_a_call_or_a_result() {
    let [x] = vars([reference(int_type())]);
    let cell = island(0).0;
    let problem = alike(&[], new(int(0)), new(int(1)));
    let by = Call(Some(instance(0, &[cell])));
    problem.using(&same(&[x], ret(x), new(int(1)))).refuses(&[RUN_LEFT, by], Fault::Escape);
}

#[test]
fn an_island_holds_no_private_cell() {
    let nested = bind(new(int(0)), |inner| seq(&[new(inner), skip()]));
    let both = Enclose { cells: [2, 0], invariant: t().bool(true), rising: Vec::new() };
    alike(&[], nested, skip())
        .refuses(&[RUN_LEFT, RUN_LEFT, RUN_LEFT, both, Finish], Fault::Escape);
}

#[test]
fn a_call_may_change_an_island_but_what_rises_never_falls() {
    let [f] = vars([thunk_type()]);
    let plain = call(f, unit());
    let problem = |last| {
        let left = bind(new(int(1)), |cell| seq(&[plain, put(cell, int(last))]));
        alike(&[f], left, seq(&[plain, skip()]))
    };
    let steps = |rising: &[T]| {
        let start = [RUN_LEFT, enclose(t().bool(true), rising), RUN_LEFT, RUN_RIGHT];
        [&start[..], &[Call(None), RUN_LEFT, RUN_RIGHT, Finish]].concat()
    };
    let (cell, contents) = island(1);
    problem(1).is_proved_by(&steps(&[]));
    problem(1).refuses(&steps(&[contents]), Fault::Unproved);
    problem(camlaw_kernel::Terms::MAX_INT).is_proved_by(&steps(&[contents]));

    let after = problem(1).leaves(&steps(&[contents])[..5]).remove(0);
    let held = after.last_written(Left, cell).unwrap();
    assert_eq!(after.facts.known, [(t().at_most(int(1), held), true)]);
}

#[test]
fn expose_needs_functions_of_one_type_over_enclosed_cells() {
    let one = thunk(ret(int(1)));
    let problem = swap_problem(1, 1);
    problem.refuses(&[Expose(int(1), int(1))], Fault::IllTyped);
    problem.refuses(&[Expose(one, thunk(skip()))], Fault::IllTyped);
    let closure = swapper(island(0).0, 1);
    problem.refuses(&[RUN_LEFT, Expose(closure, one)], Fault::Escape);
    problem.refuses(&[RUN_LEFT, enclose(t().bool(true), &[]), Expose(one, closure)], Fault::Escape);
    total(&[], skip()).refuses(&[Expose(one, one)], Fault::Relation);
}

#[test]
fn an_exposed_function_runs_in_an_unknown_store() {
    let [r] = vars([reference(int_type())]);
    let (f, g) = (thunk(get(r)), thunk(ret(int(1))));
    let side = |it| seq(&[put(r, int(1)), ret(it)]);
    let start = [RUN_LEFT, RUN_RIGHT, Share, Expose(f, g), UNFOLD_LEFT, UNFOLD_RIGHT];
    same(&[r], side(f), side(g))
        .refuses(&[&start[..], &[RUN_LEFT, Read(Left), Finish]].concat(), Fault::Mismatch);
}

#[test]
fn expose_leaves_tests_of_identity_alone() {
    let [h] = vars([thunk_type()]);
    let (f, g) = (thunk(ret(int(1))), thunk(seq(&[skip(), ret(int(1))])));
    let sides = [ret(equal(f, h)), ret(equal(g, h))];
    assert_eq!(same(&[h], sides[0], sides[1]).focuses(&[Expose(f, g)])[1], sides);
}
