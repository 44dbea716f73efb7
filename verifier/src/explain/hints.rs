//! What may help with a goal that the prover could not prove, judged by where it stopped.

use camlaw_ir::{Effect, Goal, Owed, Param, Prim, Program, Statement};
use camlaw_kernel::{Claim, Head, Sequent, Sort, Term, Terms};

use super::lemma::{Lemma, lemma, stem};
use super::loops::{self, Loop};
use super::show::{Notation, Printer};
use super::subgoal::values;
use crate::prove::matching::Bindings;
use crate::prove::syntax::{parts_within, returned, size};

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
    if let Some(module) = parts.iter().find_map(|part| library_module(terms.program, *part)) {
        hints.push(format!(
            "the proof stopped inside {module}, of which proofs know little: they succeed if both sides \
             make the same calls, so state the goal for the code around those"
        ));
        return hints;
    }
    if has(|head| matches!(head, Head::Fix(_))) {
        hints.extend(about_loops(&loops::of(terms.program, statement)));
    }
    let called: Vec<String> = recursive_calls(terms, goal, &parts);
    if let Some(lemma) = missing_lemma(terms, goal, impasse) {
        hints.push(lemma);
    } else if !called.is_empty() {
        hints.push(format!(
            "state a simpler or more general fact about {} as an earlier goal",
            called.join(", ")
        ));
    }
    hints.extend(parts.iter().find_map(|part| about_primitive(terms, goal, *part)));
    hints.extend(about_laws(terms, statement, &parts).map(str::to_owned));
    if hints.is_empty() {
        hints.push(parts.iter().find_map(|part| about_values(*part)).unwrap_or(CHAIN).to_owned());
    }
    hints
}

/// The library's data structure whose insides `part` belongs to.
fn library_module(program: &Program, part: Term) -> Option<&'static str> {
    let name: &str = match part.head() {
        Head::Global(id) if program.in_prelude(id) => &program[id].name,
        Head::Effect(effect) => effect.name(),
        Head::Prim(prim) => prim.name(),
        _ => return None,
    };
    let modules: [(&[&str], &str); 3] = [
        (&["Hashtbl.", "hash"], "`Hashtbl`"),
        (&["Buffer.", "Bytes.", "bytes_"], "`Buffer` or `Bytes`"),
        (&["CamlinternalTree."], "`Set` or `Map`"),
    ];
    modules
        .into_iter()
        .find(|(starts, _)| starts.iter().any(|it| name.starts_with(it)))
        .map(|it| it.1)
}

/// Why a law or a `[@@pure]` of a module type did not serve.
fn about_laws<'a>(
    terms: &Terms<'a>,
    statement: &Statement,
    parts: &[Term<'a>],
) -> Option<&'static str> {
    let is_pure = |part: &Term| matches!(part.head(), Head::Global(id) if terms.program[id].pure);
    let holds_functions = |ty: &Term<'a>| terms.features(*ty).functions;
    let is_unmarked = |it: &Param| {
        !it.pure && holds_functions(&terms.import_type(&terms.program[it.var].ty, &[]))
    };
    let operations: Vec<&Term> = parts.iter().filter(|it| is_pure(it)).collect();
    if statement.owed == Some(Owed::Purity) {
        Some(
            "a `[@@pure]` value must be total, use no cell, and give only functions that do the same",
        )
    } else if operations.iter().any(|it| it.args().iter().any(holds_functions)) {
        Some(
            "laws seldom apply at a type that may hold functions: if it is abstract, declare it `type t [@@pure]`",
        )
    } else if !operations.is_empty() && statement.params.iter().any(is_unmarked) {
        Some(
            "a `[@@pure]` operation is pure only on pure arguments: mark the parameters, as in `(m [@pure])`",
        )
    } else {
        None
    }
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
        // The library's own helpers end with a prime.
        matches!(function.head(), Head::Global(id) if !terms.program.in_prelude(id) || !terms.program[id].name.ends_with('\''))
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

/// The smallest claim that the search could not prove, among those that OCaml can say, that are about
/// an outermost call of the subgoal, and that are not the subgoal again.
fn missing_lemma<'a>(
    terms: &Terms<'a>,
    goal: &'a Goal,
    impasse: &Impasse<'_, 'a>,
) -> Option<String> {
    let subgoal: [Term; 2] = match values(impasse.subgoal?)? {
        [fact, truth] if truth.truth() == Some(true) && fact.head() == Head::Equal => {
            [fact.args()[0], fact.args()[1]]
        }
        sides => sides,
    };
    let outermost = |sides: &[Term<'a>]| -> Vec<Head> {
        let parts = parts_within(sides, |it| it.head() != Head::Result).into_iter();
        let calls = parts.filter(|it| it.head() == Head::Result);
        calls.filter_map(|it| Some(it.args()[0].args().first()?.head())).collect()
    };
    let name: String = format!("{}_lemma", stem(goal));
    let written = impasse.conjectures.iter().filter_map(|claim| {
        let sides: [Term; 2] = [returned(claim.left)?, returned(claim.right)?];
        let is_instance = |[a, b]: [Term<'a>; 2]| {
            Bindings::default().extended(terms, &[(subgoal[0], a), (subgoal[1], b)]).is_some()
        };
        let is_relevant: bool = outermost(&sides).iter().any(|it| outermost(&subgoal).contains(it));
        (is_relevant && !is_instance(sides) && !is_instance([sides[1], sides[0]])).then_some(())?;
        let mut printer: Printer = Printer::new(terms, goal, Notation::OCaml);
        let Lemma { specs, goal } = lemma(terms, &mut printer, &name, claim)?;
        let weight: usize = sides.iter().chain(&claim.premises).map(|it| size(*it)).sum();
        specs.is_empty().then_some((weight, goal))
    });
    let (_, text): (usize, String) = written.min()?;
    Some(format!(
        "the search wanted this lemma and could not prove it; try it as an earlier goal:\n{text}"
    ))
}
