//! A claim as a goal that a user could have written.

use camlaw_ir::{Goal, deeper};
use camlaw_kernel::{Claim, Head, Parameter, Sequent, Term, Terms};

use super::show::{Level, Notation, Printer};
use super::subgoal::related;
use crate::naming::is_identifier;
use crate::prove::syntax::{is_variable, parts_within, result_of, returned, scratch, variables};

#[derive(Clone, Debug)]
pub struct Lemma {
    /// `let rec …`, for each function that it needs and the program lacks, after those that it calls.
    pub specs: Vec<String>,
    /// `let name … = left === right`.
    pub goal: String,
}

/// The start of each name that is made for a goal.
pub fn stem(goal: &Goal) -> &str {
    goal.name.rsplit('.').next().filter(|name| is_identifier(name)).unwrap_or("goal")
}

/// `None` if OCaml cannot say it.
pub fn lemma<'a>(
    terms: &Terms<'a>,
    printer: &mut Printer<'_, 'a>,
    name: &str,
    claim: &Claim<'a>,
) -> Option<Lemma> {
    // A goal gets for free that its inputs fit in memory.
    let is_free = |it: &Term| it.any(None, |part| part.head() == Head::Spine);
    let premises: Vec<Term> = claim.premises.iter().copied().filter(|it| !is_free(it)).collect();
    let parts: Vec<Term> = [&[claim.left, claim.right], &premises[..]].concat();
    (printer.notation, printer.faithful) = (Notation::OCaml, true);
    let mut specs: Vec<String> = Vec::new();
    define(printer, &parts, &mut Vec::new(), &mut specs);
    printer.start(&parts);
    printer.within(&Sequent::new(claim, 0..0, false));

    let (used, loose): (Vec<Term>, Vec<Term>) = (variables(&parts), loosely_typed(&parts));
    let parameter = |it: &Parameter<Term<'a>>| {
        let name: String = printer.term(it.var);
        match it.pure && terms.features(it.var.ty()).functions {
            true => format!("({name} [@pure])"),
            false if loose.contains(&it.var) => {
                format!("({name} : {})", printer.annotation(it.var.ty()))
            }
            false => name,
        }
    };
    let params: Vec<String> =
        claim.params.iter().filter(|it| used.contains(&it.var)).map(parameter).collect();
    let params: String = if params.is_empty() { "()".to_owned() } else { params.join(" ") };
    let premises: Vec<String> = premises.iter().map(|it| printer.phrase(*it, Level::And)).collect();
    let sides: [String; 2] = [claim.left, claim.right].map(|it| printer.phrase(it, Level::Append));
    let mut lines: Vec<String> = vec![format!("let {name} {params} =")];
    lines.extend((!premises.is_empty()).then(|| format!("assume ({});", premises.join(" && "))));
    lines.push(related(sides, claim.judgement, claim.lesser).join(" "));
    lines.extend(terms.unbounded.then(|| "[@@unbounded]".to_owned()));
    printer.faithful.then(|| Lemma { specs, goal: laid_out(&lines) })
}

/// On one line if they fit.
fn laid_out(lines: &[String]) -> String {
    const WIDTH: usize = 92;
    let length: usize = lines.iter().map(|line| line.len() + 1).sum();
    lines.join(if length <= WIDTH { " " } else { "\n  " })
}

/// Writes the nameless functions in `parts`, each after those that it calls.
fn define<'a>(
    printer: &mut Printer<'_, 'a>,
    parts: &[Term<'a>],
    seen: &mut Vec<Term<'a>>,
    specs: &mut Vec<String>,
) {
    let is_recursive = |it: Term| matches!(it.head(), Head::Fix(_));
    for function in parts_within(parts, |it| !is_recursive(it)) {
        if is_recursive(function) && function.is_closed() && !seen.contains(&function) {
            seen.push(function);
            deeper(|| define(printer, function.args(), seen, specs));
            printer.start(&[function]);
            let [name, params, body]: [String; 3] = printer.definition(function);
            // Unless its type is stated, a comparison in it may be the polymorphic one.
            let ty: String = printer.annotation(function.ty());
            let ty: &str = ty.trim_start_matches('(').strip_suffix(')').unwrap_or(&ty);
            let head: String = match compares_variables(function) && !ty.contains('(') {
                true => format!("let rec {name} : {ty} = fun {params} ->"),
                false => format!("let rec {name} {params} ="),
            };
            specs.push(laid_out(&[head, body]));
        }
    }
}

fn is_comparison(term: Term) -> bool {
    matches!(term.head(), Head::Equal | Head::AtMost | Head::Precedes)
}

fn compares_variables(function: Term) -> bool {
    let is_bound = |it: &Term| matches!(it.head(), Head::Bound(_) | Head::Field(..));
    function.any(None, |it| is_comparison(it) && it.args().iter().all(is_bound))
}

/// The variables that are compared to each other, and that no arithmetic shows to be integers.
fn loosely_typed<'a>(roots: &[Term<'a>]) -> Vec<Term<'a>> {
    let parts: Vec<Term> = parts_within(roots, |_| true);
    let is_loose =
        |it: &&Term| is_comparison(**it) && it.args().iter().all(|a| a.number().is_none());
    let is_counted = |var: &Term<'a>| {
        let mut users = parts.iter().filter(|it| it.args().contains(var));
        users.any(|it| {
            it.head() == Head::Product || it.args().iter().any(|arg| arg.number().is_some())
        })
    };
    let compared = parts.iter().filter(is_loose).flat_map(|it| it.args()).copied();
    compared.filter(|it| is_variable(*it) && !is_counted(it)).collect()
}

/// Whether two equations differ only in their direction, their names and the order of their calls.
pub fn is_restatement<'a>(terms: &Terms<'a>, one: [Term<'a>; 2], other: [Term<'a>; 2]) -> bool {
    let canonical = |sides: [Term<'a>; 2]| {
        let sides: [Term; 2] = sides.map(|side| as_value(terms, side));
        let numbered = variables(&sides).into_iter().enumerate();
        let renaming: Vec<(Term, Term)> =
            numbered.map(|(n, var)| (var, scratch(terms, n, var.ty()))).collect();
        sides.map(|side| terms.substitute(side, &renaming))
    };
    [one, [one[1], one[0]]].map(canonical).contains(&canonical(other))
}

/// What a computation returns if its calls are pure and its assumptions hold.
fn as_value<'a>(terms: &Terms<'a>, mut computation: Term<'a>) -> Term<'a> {
    const MOST_STATEMENTS: usize = 50;
    for _ in 0..MOST_STATEMENTS {
        let (Head::Bind, &[first, next]) = computation.view() else { break };
        if next.arity() != 1 {
            break;
        }
        computation = terms.instantiate(next, &[deeper(|| as_value(terms, first))]);
    }
    let computation: Term = terms.expand(computation).unwrap_or(computation);
    returned(computation).unwrap_or_else(|| result_of(terms, computation))
}
