//! Groups of lemmas, whose claims are their own hypotheses.

use camlaw_kernel::{
    CheckError, Derivation, Fault, Group, Hand::*, Head, Instance, Label, Proof, Purpose, Step::*,
    check,
};

use crate::{build::*, problem::*};

fn group(lockstep: bool, problem: &Problem, steps: &[S]) -> Group<T> {
    Group { lockstep, claims: vec![(problem.claim.clone(), steps.to_vec())] }
}

/// Checks the groups as lemmas of a goal that needs none. Gives the step that fails.
fn lemmas(groups: &[Group<T>]) -> Result<(), (usize, Fault)> {
    let proof = Proof { groups: groups.to_vec(), links: vec![vec![Finish]] };
    let derivation = Derivation::record(t(), TRUE_GOAL, false, &[], &proof);
    match check(t().program, TRUE_GOAL, &derivation, &[]) {
        Ok(_) => Ok(()),
        Err(CheckError::Step { step, fault, .. }) => Err((step, fault)),
        Err(other) => panic!("{other}"),
    }
}

fn by_measure(problem: &Problem, steps: &[S]) -> Result<(), (usize, Fault)> {
    lemmas(&[group(false, problem, steps)])
}

fn in_lockstep(problem: &Problem, steps: &[S]) -> Result<(), (usize, Fault)> {
    lemmas(&[group(true, problem, steps)])
}

fn hypothesis(args: &[T]) -> S {
    Call(Some(instance(0, args)))
}

#[test]
fn a_recursion_on_the_tail_of_a_list_is_total() {
    let [list] = vars([list_type()]);
    let walk = fix(arrow(list_type(), unit_type()), |walk| {
        fun(list_type(), |it| {
            let tail = t().make(Head::Field(Label::Nth(1), 1), &[it]);
            t().ite(equal(it, nil()), skip(), call(walk, tail))
        })
    });
    let size = t().make(Head::Size, &[list]);
    let problem = |measure: &[T]| total(&[list], call(walk, list)).measured(measure);
    let on_tail = Use(instance(0, &[var(2, list_type())]), ON_LEFT);
    let steps = [Cases(list, None), UNFOLD_LEFT, Finish, UNFOLD_LEFT, on_tail, Finish];
    assert_eq!(by_measure(&problem(&[size]), &steps), Ok(()));
    assert_eq!(by_measure(&problem(&[t().integer(7), size]), &steps), Ok(()));
    for measure in [&[][..], &[t().integer(7)], &[t().scale(-1, size), size]] {
        assert_eq!(by_measure(&problem(measure), &steps), Err((4, Fault::NoProgress)));
    }
}

#[test]
fn a_measure_goes_down_and_stays_natural() {
    let [n] = vars([t().base(camlaw_kernel::Sort::Integer)]);
    let problem = impossible(&[n], &[]).measured(&[n]);
    for next in [n, t().offset(n, -1)] {
        assert_eq!(by_measure(&problem, &[hypothesis(&[next])]), Err((0, Fault::NoProgress)));
    }
}

#[test]
fn the_measures_of_a_group_have_one_length() {
    let claim = |measure: &[i64], steps: Vec<S>| {
        let measure: Vec<T> = measure.iter().map(|n| t().integer(*n)).collect();
        (same(&[], skip(), skip()).measured(&measure).claim, steps)
    };
    let with = |second: &[i64]| {
        let first = claim(&[1], vec![Call(Some(instance(1, &[]))), Finish]);
        lemmas(&[Group { lockstep: false, claims: vec![first, claim(second, vec![Finish])] }])
    };
    assert_eq!(with(&[0]), Ok(()));
    assert_eq!(with(&[0, 0]), Err((0, Fault::NoProgress)));
}

#[test]
fn a_group_does_not_see_later_ones() {
    let trivial = same(&[], skip(), skip());
    let (proved, cites) = (group(false, &trivial, &[Finish]), |n| {
        group(false, &trivial, &[Use(instance(n, &[]), ON_LEFT), Finish])
    });
    assert_eq!(lemmas(&[proved.clone(), cites(0)]), Ok(()));
    assert_eq!(lemmas(&[cites(1), proved]), Err((0, Fault::NoLemma)));
}

fn forever(round: impl FnOnce(T) -> T) -> T {
    call(fix(thunk_type(), |again| thunk(round(call(again, unit())))), unit())
}

#[test]
fn lockstep_needs_a_call_on_each_side() {
    let (silent, slower) = (forever(|again| again), forever(|again| seq(&[skip(), again])));
    let steps = [UNFOLD_LEFT, UNFOLD_RIGHT, RUN_RIGHT, hypothesis(&[]), Finish];
    assert_eq!(in_lockstep(&same(&[], silent, slower), &steps), Ok(()));
    assert_eq!(by_measure(&same(&[], silent, slower), &steps), Err((3, Fault::NoProgress)));
    let one = ret(int(1));
    for (left, right, unfold) in [(silent, one, UNFOLD_LEFT), (one, silent, UNFOLD_RIGHT)] {
        let outcome = in_lockstep(&same(&[], left, right), &[unfold, hypothesis(&[])]);
        assert_eq!(outcome, Err((1, Fault::NoProgress)));
    }
}

#[test]
fn a_lockstep_hypothesis_is_no_rewrite_and_shows_no_totality() {
    let silent = forever(|again| again);
    let steps = [UNFOLD_LEFT, UNFOLD_RIGHT, Use(instance(0, &[]), ON_LEFT)];
    assert_eq!(in_lockstep(&same(&[], silent, silent), &steps), Err((2, Fault::NoProgress)));
    assert_eq!(in_lockstep(&total(&[], silent), &[]), Err((0, Fault::Relation)));
}

#[test]
fn lockstep_does_not_hide_what_an_endless_run_prints() {
    let problem = same(&[], forever(|again| seq(&[print("a"), again])), forever(|again| again));
    let steps = [UNFOLD_LEFT, UNFOLD_RIGHT, RUN_LEFT, RUN_LEFT, hypothesis(&[])];
    assert_eq!(in_lockstep(&problem, &steps), Err((4, Fault::Relation)));
}

#[test]
fn a_lemma_cannot_fold_a_call_back() {
    let [x] = vars([int_type()]);
    let through = |it| call(fun(int_type(), ret), it);
    let folds = group(false, &same(&[x], ret(x), through(x)), &[UNFOLD_RIGHT, Finish]);
    let fold = |hand, n| Use(instance(0, &[int(n)]), Purpose::Focus { hand, reversed: false });
    let steps = [
        UNFOLD_LEFT,
        UNFOLD_RIGHT,
        fold(Left, 1),
        fold(Right, 2),
        Call(Some(instance(1, &[]))),
        Finish,
    ];
    let wrong = group(true, &same(&[], through(int(1)), through(int(2))), &steps);
    assert_eq!(lemmas(&[folds, wrong]), Err((4, Fault::NoProgress)));
}

#[test]
fn regrouping_arguments_is_no_progress() {
    let ty = arrow(unit_type(), thunk_type());
    let [one, two] = [1, 2].map(|n| fix(ty, |_| thunk(thunk(ret(int(n))))));
    let [f, g] = vars([ty; 2]);
    let both = |it| t().apply(it, &[unit(), unit()]);
    let problem = same(&[f, g], both(f), both(g)).given(equal(f, one)).given(equal(g, two));
    let round = |hand, from, to| {
        [Unfold(hand), Rewrite(from, to), Run(hand), Unfold(hand), Run(hand), Unfold(hand)]
    };
    let circle = [round(Left, f, one), round(Right, g, two)].concat();
    assert_eq!(problem.focuses(&circle), [[both(one), both(two)]]);
    let steps = [circle, vec![hypothesis(&[one, two]), Finish]].concat();
    assert_eq!(in_lockstep(&problem, &steps), Err((12, Fault::NoProgress)));
}

#[test]
fn entering_a_continuation_is_no_progress() {
    let [x] = vars([int_type()]);
    let binds = group(false, &same(&[x], ret(x), seq(&[skip(), ret(x)])), &[RUN_RIGHT, Finish]);
    let [one, two] = [1, 2].map(|n| thunk(ret(int(n))));
    let [f, g] = vars([thunk_type(); 2]);
    let into = |it| t().make(Head::Bind, &[skip(), it]);
    let problem = same(&[f, g], into(f), into(g)).given(equal(f, one)).given(equal(g, two));
    let round = |hand, from, to, n| {
        let back = Use(instance(0, &[int(n)]), Purpose::Focus { hand, reversed: false });
        vec![Run(hand), Rewrite(from, to), Unfold(hand), back]
    };
    let close = vec![Call(Some(instance(1, &[one, two]))), Finish];
    let steps = [round(Left, f, one, 1), round(Right, g, two, 2), close].concat();
    assert_eq!(lemmas(&[binds, group(true, &problem, &steps)]), Err((8, Fault::NoProgress)));
}

#[test]
fn a_group_does_not_both_expose_functions_and_identify_them() {
    let f = thunk(ret(int(1)));
    let claim = |n, steps| (same(&[], ret(f), ret(f)).measured(&[t().integer(n)]).claim, steps);
    let with = |first: &[S], step: S| {
        let claims = vec![claim(0, first.to_vec()), claim(1, vec![step, Finish])];
        lemmas(&[Group { lockstep: false, claims }])
    };
    let exposing = [Expose(f, f), Finish, Finish];
    let at_functions = Instance { types: vec![(alpha(), thunk_type())], ..instance(0, &[]) };
    assert_eq!(with(&exposing, Use(instance(0, &[]), ON_LEFT)), Ok(()));
    for step in [Use(instance(0, &[]), Purpose::Fact), Use(at_functions, ON_LEFT)] {
        assert_eq!(with(&[Finish], step.clone()), Ok(()));
        assert_eq!(with(&exposing, step), Err((0, Fault::HigherOrder)));
    }
}

#[test]
fn a_claim_is_well_formed() {
    let [x] = vars([int_type()]);
    let sound = same(&[x], ret(x), ret(x));
    let changed = |change: &dyn Fn(&mut camlaw_kernel::Claim<'static>)| {
        let mut problem = sound.clone();
        change(&mut problem.claim);
        by_measure(&problem, &[Finish]).map_err(|(_, fault)| fault)
    };
    assert_eq!(changed(&|_| {}), Ok(()));
    assert_eq!(changed(&|it| it.params[0].var = var(1, int_type())), Err(Fault::IllTyped));
    assert_eq!(changed(&|it| it.right = skip()), Err(Fault::IllTyped));
    assert_eq!(changed(&|it| it.right = it.left.ty()), Err(Fault::IllTyped));
    assert_eq!(changed(&|it| it.premises = vec![x]), Err(Fault::IllTyped));
    assert_eq!(changed(&|it| it.measure = vec![x]), Err(Fault::IllTyped));
    assert_eq!(changed(&|it| it.params.clear()), Err(Fault::OutOfScope));
    assert_eq!(changed(&|it| it.premises = vec![var(0, bool_type())]), Err(Fault::OutOfScope));
    assert_eq!(changed(&|it| it.right = ret(t().bound(0, int_type()))), Err(Fault::OutOfScope));
    let wrong_value = same(&[], ret(int(1)), ret(int(2))).judged(camlaw_kernel::Judgement::Pure);
    assert_eq!(by_measure(&wrong_value, &[Finish]), Err((0, Fault::Mismatch)));
}
