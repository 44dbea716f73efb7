//! A choice moves before other code only in a goal with one kind of choice.

use camlaw_ir::{Comp, Effect, GoalId, LawId, Owed, PrefixStep, Program, Statement, Stmt, Value};
use camlaw_kernel::{CheckError, Derivation, Fault, Group, Hand::*, Head, Kinds, Proof, Sort};
use camlaw_kernel::{Step::*, Terms, Theorem, check};

use crate::probability::{below, coin};
use crate::{build::*, problem::*};

/// What `Hoist` makes of `code`, which may call a function.
fn hoisted(choice: T, code: impl Fn(T) -> T) -> T {
    let [f] = vars([thunk_type()]);
    let code = code(call(f, unit()));
    same(&[f], code, code).focuses(&[Hoist(Left, choice)])[0][0]
}

fn unknown() -> T {
    call(var(0, thunk_type()), unit())
}

#[test]
fn the_first_choice_on_each_path_takes_the_answer() {
    let paths =
        |first: T, f: T| bind(f, |n| t().ite(equal(n, int(0)), first, bind(first, |_| coin())));
    assert_eq!(hoisted(coin(), |f| paths(coin(), f)), bind(coin(), |b| paths(ret(b), unknown())));
}

#[test]
fn a_choice_that_may_run_twice_or_after_another_stays() {
    let kept: [fn(T) -> T; 3] = [
        |_| ret(thunk(coin())),
        |f| bind(seq(&[f, coin()]), ret),
        |_| {
            call(
                fix(arrow(unit_type(), bool_type()), |it| thunk(seq(&[coin(), call(it, unit())]))),
                unit(),
            )
        },
    ];
    for code in kept {
        assert_eq!(hoisted(coin(), code), seq(&[coin(), code(unknown())]));
    }
}

#[test]
fn only_a_choice_with_some_result_is_hoisted() {
    let [f, n] = vars([thunk_type(), int_type()]);
    let problem = same(&[f, n], call(f, unit()), ret(n));
    problem.refuses(&[Hoist(Left, t().fail(bool_type()))], Fault::Mismatch);
    problem.refuses(&[Hoist(Left, call(f, unit()))], Fault::Mismatch);
    problem.refuses(&[Hoist(Left, below(n))], Fault::Unproved);
    problem.refuses(&[Hoist(Left, below(var(2, int_type())))], Fault::OutOfScope);
    total(&[], skip()).refuses(&[Hoist(Left, coin())], Fault::Relation);
}

/// `1 === 1`, after a prefix that makes these choices.
fn choosing(effects: &[Effect]) -> camlaw_ir::Goal {
    let run = |effect: &Effect| {
        PrefixStep::Run(Stmt::Bind(None, Comp::Effect(*effect, Vec::new(), vec![Value::unit()])))
    };
    let mut goal = goal("goal", &[1, 1], false);
    goal.statement.as_mut().unwrap().prefix = effects.iter().map(run).collect();
    goal
}

/// Proves a goal beside claims that each hoist one of `moved`, or only mention one of `named`.
fn prove(
    program: &Program,
    goal: u32,
    [moved, named]: [&[Effect]; 2],
    lemmas: &[&Theorem],
) -> Result<Theorem, CheckError> {
    let arena = Default::default();
    let terms = Terms::new(&arena, program, false);
    let group = |effect: &Effect, hoists: bool| {
        let ty = terms.sort(Sort::Comp, &[terms.base(Sort::BOOL)]);
        let side = terms.typed(Head::Effect(*effect), ty, &[terms.unit()]);
        let steps =
            if hoists { vec![Hoist(Left, side), Hoist(Right, side), Finish] } else { vec![Finish] };
        Group {
            lockstep: false,
            claims: vec![(same(&[], skip(), skip()).claim.map(&mut |_| side), steps)],
        }
    };
    let groups =
        moved.iter().map(|it| group(it, true)).chain(named.iter().map(|it| group(it, false)));
    let proof = Proof { groups: groups.collect(), links: vec![vec![Finish]] };
    let uses: Vec<_> = lemmas.iter().map(|it| (it.goal(), false)).collect();
    let derivation = Derivation::record(&terms, GoalId(goal), false, &uses, &proof);
    check(program, GoalId(goal), &derivation, lemmas)
}

const FREE: &[Effect] = &[Effect::Choose];
const TOSS: &[Effect] = &[Effect::RandomBool];
const BOTH: &[Effect] = &[Effect::Choose, Effect::RandomBool];

fn program() -> Program {
    Program { goals: [FREE, TOSS, BOTH, &[]].map(choosing).into(), ..Program::default() }
}

#[test]
fn a_choice_moves_only_in_a_goal_that_has_just_its_kind() {
    let program = program();
    for (own, moved) in [(Some(0), FREE), (Some(1), TOSS), (None, BOTH)] {
        for goal in 0..4 {
            let error = prove(&program, goal, [moved, &[]], &[]).err();
            assert_eq!(
                error,
                (own != Some(goal)).then_some(CheckError::Hoist),
                "{moved:?} in {goal}"
            );
        }
    }
}

#[test]
fn a_proof_that_moves_a_toss_never_chooses() {
    let program = program();
    assert_eq!(prove(&program, 1, [TOSS, FREE], &[]).err(), Some(CheckError::Hoist));
    let chooser = prove(&program, 0, [&[], &[]], &[]).unwrap();
    assert_eq!(prove(&program, 1, [TOSS, &[]], &[&chooser]).err(), Some(CheckError::Hoist));
    let mover = prove(&program, 1, [TOSS, &[]], &[]).unwrap();
    assert_eq!(prove(&program, 1, [&[], FREE], &[&mover]).err(), Some(CheckError::Hoist));
}

#[test]
fn a_lemma_that_moves_a_choice_serves_only_such_goals() {
    let program = program();
    let first = prove(&program, 0, [FREE, &[]], &[]).unwrap();
    let second = prove(&program, 0, [&[], &[]], &[&first]).unwrap();
    for (lemma, goal) in [(&first, 2), (&second, 2), (&second, 3)] {
        assert!(matches!(prove(&program, goal, [&[], &[]], &[lemma]), Err(CheckError::Lemma(_))));
    }
}

#[test]
fn no_choice_moves_in_what_is_owed_or_under_a_law_of_the_other_kind() {
    let program = Program { laws: vec![choosing(TOSS)], ..program() };
    let plain = program.goals[0].statement.clone().unwrap();
    let owed = Statement { owed: Some(Owed::Law { within: String::new() }), ..plain.clone() };
    let assuming = Statement { assumes: vec![LawId(0)], ..plain.clone() };
    let moves =
        [plain, owed, assuming].map(|it| Kinds::of(Effect::Choose).may_move_in(&program, &it));
    assert_eq!(moves, [true, false, false]);
}
