//! The laws of a functor's parameters serve only the goals that assume them.

use camlaw_ir::{GoalId, LawId, Owed, Program};
use camlaw_kernel::{CheckError, Derivation, Fault, Group, Proof, Step, Terms, Theorem, check};

use crate::build::*;
use crate::problem::*;

/// The law `1 === 2`, and that same goal four times. The first two assume the law, and so does the
/// last, which is over other integers.
fn program() -> Program {
    let mut program = t().program.clone();
    program.laws = vec![goal("law", &[1, 2], false)];
    program.goals = ["inside", "later", "outside", "unbounded"]
        .map(|name| goal(name, &[1, 2], name == "unbounded"))
        .into();
    for goal in program.goals.iter_mut().filter(|goal| goal.name != "outside") {
        goal.statement.as_mut().unwrap().assumes = vec![LawId(0)];
    }
    program
}

/// Proves a goal by the claim numbered `claim`.
fn by_claim(goal: u32, claim: usize, lemmas: &[&Theorem]) -> Result<Theorem, CheckError> {
    let (arena, program) = (Default::default(), program());
    let terms = Terms::new(&arena, &program, false);
    let instance = camlaw_kernel::Instance { claim, types: Vec::new(), args: Vec::new() };
    let proof =
        Proof { groups: Vec::new(), links: vec![vec![Step::Use(instance, ON_LEFT), Step::Finish]] };
    let uses: Vec<(GoalId, bool)> = lemmas.iter().map(|it| (it.goal(), false)).collect();
    check(
        &program,
        GoalId(goal),
        &Derivation::record(&terms, GoalId(goal), false, &uses, &proof),
        lemmas,
    )
}

#[test]
fn a_law_serves_only_a_goal_that_assumes_it_over_the_same_integers() {
    assert_eq!(by_claim(0, 0, &[]).unwrap().hypotheses(), [LawId(0)]);
    for goal in [2, 3] {
        let error = by_claim(goal, 0, &[]).unwrap_err();
        assert_eq!(error, CheckError::Step { claim: 0, step: 0, fault: Fault::NoLemma });
    }
}

#[test]
fn what_rests_on_a_law_does_not_leave_its_functor() {
    let inside = by_claim(0, 0, &[]).unwrap();
    let later = by_claim(1, 1, &[&inside]).unwrap();
    assert_eq!(later.hypotheses(), [LawId(0)]);
    for lemma in [inside, later] {
        assert!(matches!(by_claim(2, 0, &[&lemma]), Err(CheckError::Lemma(_))));
    }
}

#[test]
fn an_extensional_proof_has_no_lockstep_induction() {
    let claim = same(&[], skip(), skip()).claim;
    let proof = Proof {
        groups: vec![Group { lockstep: true, claims: vec![(claim, vec![Step::Finish])] }],
        links: vec![vec![Step::Finish]],
    };
    let mut derivation = Derivation::record(t(), TRUE_GOAL, false, &[], &proof);
    assert!(!check(t().program, TRUE_GOAL, &derivation, &[]).unwrap().is_extensional());
    derivation.extensional = true;
    let error = check(t().program, TRUE_GOAL, &derivation, &[]).unwrap_err();
    assert_eq!(error, CheckError::Step { claim: 0, step: 0, fault: Fault::Relation });
}

#[test]
fn what_a_module_owes_is_proved_of_all_values() {
    let mut program = t().program.clone();
    let list = camlaw_ir::Type::list(camlaw_ir::Type::Int);
    program.vars.push(camlaw_ir::Var { name: "xs".to_owned(), type_params: Vec::new(), ty: list });
    let mut statement = goal("short", &[1, 1], false).statement.unwrap();
    statement.params.push(camlaw_ir::Param {
        var: camlaw_ir::VarId(0),
        pure: false,
        span: Default::default(),
    });
    let owed = camlaw_ir::Statement {
        owed: Some(Owed::Law { within: String::new() }),
        ..statement.clone()
    };
    let arena = Default::default();
    let terms = Terms::new(&arena, &program, false);
    let premises = [&statement, &owed]
        .map(|it| camlaw_kernel::links(&terms, it, true, true).unwrap()[0].premises.len());
    assert_eq!(premises, [1, 0]);
}
