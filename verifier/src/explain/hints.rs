//! What may help with a goal that the prover could not prove, judged by where it stopped.

use camlaw_ir::{Effect, Goal, Prim, Statement};
use camlaw_kernel::{Claim, Head, Judgement, Parameter, Role, Sequent, Sort, Term, Terms, links};

use super::lemma::{Lemma, is_restatement, lemma, stem};
use super::loops::{self, Loop};
use super::show::{Notation, Printer};
use super::subgoal::values;
use crate::prove::syntax::{is_bookkeeping, parts_within, results, size, variables};

const CHAIN: &str = "state the steps between the sides as a chain, `a === b === c`, or prove the \
                     cases as earlier goals, each under an `assume`";

/// Where a search ended.
pub struct Impasse<'s, 'a> {
    pub subgoal: Option<&'s Sequent<'a>>,
    /// Claims that passed its tests, and that it would have used if it had proved them.
    pub conjectures: Vec<&'s Claim<'a>>,
    pub timed_out: bool,
}

pub fn hints<'a>(terms: &Terms<'a>, goal: &'a Goal, impasse: &Impasse<'_, 'a>) -> Vec<String> {
    let Ok(statement) = &goal.statement else { return Vec::new() };
    let roots = impasse.subgoal.iter().flat_map(|it| {
        let facts = it.facts.known.iter().map(|fact| fact.0);
        it.sides.iter().flat_map(|side| side.rest()).chain(facts)
    });
    let parts: Vec<Term> = parts_within(&roots.collect::<Vec<Term>>(), |_| true);
    let has = |test: fn(Head) -> bool| parts.iter().any(|part| test(part.head()));
    let mut hints: Vec<String> = Vec::new();
    if impasse.timed_out {
        hints.push("the search ran out of time: try a longer --timeout".to_owned());
    }
    if has(|head| matches!(head, Head::Fix(_))) {
        hints.extend(about_loops(&loops::of(terms.program, statement)));
    }
    let called: Vec<String> = recursive_calls(terms, goal, &parts);
    if let Some(lemma) = missing_lemma(terms, goal, statement, impasse) {
        hints.push(lemma);
    } else if !called.is_empty() {
        hints.push(format!(
            "state a more general fact about {} as an earlier goal: it becomes a lemma",
            called.join(" and ")
        ));
    }
    hints.extend(parts.iter().find_map(|part| about_primitive(terms, goal, *part)));
    if hints.is_empty() {
        hints.push(parts.iter().find_map(|part| about_values(*part)).unwrap_or(CHAIN).to_owned());
    }
    hints
}

fn about_loops(loops: &[Loop]) -> Option<String> {
    let bare: Vec<&str> =
        loops.iter().filter(|it| !it.has_invariant).map(|it| it.description.as_str()).collect();
    Some(match (&bare[..], loops.first()?) {
        ([], first) => format!(
            "the invariant of {} was not enough: it must hold again after a round from any state \
             that meets it, and give the goal once the loop ends",
            first.description
        ),
        _ => format!(
            "say what holds at the start of each round of {}: `(… done) [@invariant e]`",
            bare[..bare.len().min(3)].join(" or ")
        ),
    })
}

/// The named functions whose calls are left, in backquotes.
fn recursive_calls<'a>(terms: &Terms<'a>, goal: &'a Goal, parts: &[Term<'a>]) -> Vec<String> {
    let mut printer: Printer = Printer::new(terms, goal, Notation::OCaml);
    let calls = parts.iter().filter(|it| it.head() == Head::Apply).map(|it| it.args()[0]);
    let is_recursive = |function: &Term<'a>| {
        let is_own = |part: Term| part.head() == function.head();
        matches!(function.head(), Head::Global(_))
            && terms.code(*function).is_some_and(|code| code.any(None, is_own))
    };
    let mut names: Vec<String> = Vec::new();
    for name in calls.filter(is_recursive).map(|it| format!("`{}`", printer.term(it))) {
        names.extend((!names.contains(&name) && names.len() < 3).then_some(name));
    }
    names
}

fn about_primitive<'a>(terms: &Terms<'a>, goal: &'a Goal, part: Term<'a>) -> Option<String> {
    let Head::Effect(effect) = part.head() else { return None };
    terms.expand(part).is_none().then_some(())?;
    match effect {
        Effect::RandomBool | Effect::RandomInt | Effect::Choose | Effect::Fail => None,
        Effect::Compare
        | Effect::Equal
        | Effect::NotEqual
        | Effect::Less
        | Effect::LessEqual
        | Effect::Greater
        | Effect::GreaterEqual => {
            let ty: Term = part.args().first()?.ty();
            let name: String = Printer::new(terms, goal, Notation::OCaml).annotation(ty);
            Some(match ty.any(None, |it| matches!(it.head(), Head::Sort(Sort::Var(_)))) {
                true => "a comparison at a type variable may raise or meet a `nan`: give the \
                         parameters their types, as in `(xs : int list)`"
                    .to_owned(),
                false => format!(
                    "proofs know nothing of a comparison at the type {name}, which holds a \
                     function, a float or a cell: compare the parts that matter"
                ),
            })
        }
        _ => Some(format!(
            "proofs know nothing of the primitive `{}`: both sides must call it alike",
            effect.name()
        )),
    }
}

/// What proofs know little of.
fn about_values(part: Term) -> Option<&'static str> {
    let is_open = |args: &[Term]| args.last().is_some_and(|it| it.number().is_none());
    Some(match part.view() {
        (Head::Prim(_), [first, ..]) if first.ty().is(Sort::Float) => {
            "proofs know no law of float arithmetic: both sides must compute alike"
        }
        (Head::Prim(Prim::BitAnd | Prim::BitOr | Prim::BitXor), _) => {
            "proofs know little of `land`, `lor` and `lxor`: say it with `/` and `mod` by constants"
        }
        (Head::Prim(Prim::Div | Prim::Mod), args) if is_open(args) => {
            "proofs know `/` and `mod` best by a constant: state the goal for each divisor that matters"
        }
        (Head::Precedes, _) => {
            "proofs know the order of integers and characters only: compare by those"
        }
        _ => return None,
    })
}

/// The smallest claim that the search lacked, if it is not the goal again and OCaml can say it.
fn missing_lemma<'a>(
    terms: &Terms<'a>,
    goal: &'a Goal,
    statement: &'a Statement,
    impasse: &Impasse<'_, 'a>,
) -> Option<String> {
    let own: Vec<Claim> = links(terms, statement, false, false).unwrap_or_default();
    let subgoal: Option<Claim> = impasse.subgoal.and_then(|it| as_claim(terms, it));
    let mut claims: Vec<&Claim> = impasse.conjectures.iter().copied().chain(&subgoal).collect();
    claims.retain(|claim| {
        let sides: [Term; 2] = [claim.left, claim.right];
        !results(&sides).is_empty()
            && !sides.iter().any(|side| side.any(None, |it| matches!(it.head(), Head::Fix(_))))
            && own.iter().all(|link| !is_restatement(terms, sides, [link.left, link.right]))
    });
    let name: String = format!("{}_lemma", stem(goal));
    let written = claims.into_iter().filter_map(|claim| {
        let mut printer: Printer = Printer::new(terms, goal, Notation::OCaml);
        let Lemma { specs, goal } = lemma(terms, &mut printer, &name, claim)?;
        let weight: usize =
            [claim.left, claim.right].iter().chain(&claim.premises).map(|it| size(*it)).sum();
        specs.is_empty().then_some((weight, goal))
    });
    let (_, text): (usize, String) = written.min()?;
    Some(format!(
        "the search lacked this lemma; prove it, or one more general, as an earlier goal:\n{text}"
    ))
}

/// A subgoal about values, with the facts that share a variable with it.
fn as_claim<'a>(terms: &Terms<'a>, sequent: &Sequent<'a>) -> Option<Claim<'a>> {
    let sides: [Term; 2] = match values(sequent)? {
        [fact, truth] if truth.truth() == Some(true) && fact.head() == Head::Equal => {
            [fact.args()[0], fact.args()[1]]
        }
        sides => sides,
    };
    let mentioned: Vec<Term> = variables(&sides);
    let mut premises: Vec<Term> = sequent.facts.conditions(terms);
    premises.retain(|it| !is_bookkeeping(*it) && mentioned.iter().any(|var| it.mentions(*var)));
    let params = sequent.variables.iter();
    let params =
        params.map(|it| Parameter { var: it.term, pure: it.role == Role::Pure, name: it.name });
    let [left, right]: [Term; 2] = sides.map(|side| terms.ret(side));
    let (params, judgement) = (params.collect(), Judgement::Equal);
    Some(Claim { params, premises, judgement, left, right, measure: Vec::new(), lesser: None })
}
