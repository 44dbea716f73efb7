//! What is left to prove in a sequent.

use camlaw_ir::Goal;
use camlaw_kernel::{Hand, Judgement, Sequent, Term, Terms};

use super::show::{Level, Notation, Printer};
use crate::prove::syntax::{is_bookkeeping, returned};

/// Of the conclusion, the facts and the definitions; then the size of each.
const MOST_PARTS: usize = 5;
const MOST_LINES: usize = 4;
const WIDTH: usize = 96;

pub fn show_subgoal<'a>(terms: &Terms<'a>, goal: &'a Goal, sequent: &Sequent<'a>) -> String {
    let mut printer: Printer = Printer::new(terms, goal, Notation::Monadic);
    let mut lines: Vec<String> = vec![conclusion(&mut printer, sequent)];
    let held = sequent.store.iter().map(|(cell, contents)| {
        format!("!{} = {}", printer.phrase(*cell, Level::Atom), printer.term(*contents))
    });
    let mut given: Vec<String> = held.collect();
    let facts = sequent.facts.conditions(terms).into_iter().filter(|fact| !is_bookkeeping(*fact));
    given.extend(facts.map(|fact| printer.term(fact)));
    lines.extend((!given.is_empty()).then(|| format!("given {}", given.join(", "))));
    lines.extend(definitions(&mut printer, &mut 0));
    lines.iter().take(MOST_PARTS).map(|line| folded(line)).collect::<Vec<String>>().join("\n")
}

/// Breaks a long line between its words, and cuts a very long one short.
fn folded(line: &str) -> String {
    let mut lines: Vec<String> = vec![String::new()];
    for word in line.split_inclusive(' ') {
        if lines[lines.len() - 1].len() + word.len() > WIDTH {
            if lines.len() == MOST_LINES {
                lines[MOST_LINES - 1].push('…');
                break;
            }
            lines.push("  ".to_owned());
        }
        lines.last_mut().into_iter().for_each(|last| last.push_str(word));
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<&str>>().join("\n")
}

/// A line for each function that the printer has named, from the one at `next` on.
pub fn definitions(printer: &mut Printer, next: &mut usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    while let Some(&function) = printer.made.get(*next) {
        let [name, params, body]: [String; 3] = printer.definition(function);
        lines.push(format!("where {name} {params} := {body}"));
        *next += 1;
    }
    lines
}

/// The value of each side, if neither has anything left to do.
pub fn values<'a>(sequent: &Sequent<'a>) -> Option<[Term<'a>; 2]> {
    let value = |hand: Hand| {
        returned(sequent[hand].focus)
            .filter(|_| sequent[hand].done.is_empty() && sequent[hand].frames.is_empty())
    };
    Some([value(Hand::Left)?, value(Hand::Right)?])
}

pub fn conclusion<'a>(printer: &mut Printer<'_, 'a>, sequent: &Sequent<'a>) -> String {
    printer.within(sequent);
    match (values(sequent), sequent.judgement) {
        (_, Judgement::Pure) => {
            let property: &str = match sequent.lesser {
                None => "is pure and total",
                Some(_) if sequent[Hand::Right].focus.is_fail() => {
                    "only chooses among values, or fails"
                }
                Some(_) => "only chooses among values",
            };
            format!("{} {property}", printer.side(&sequent[Hand::Left]).join("; "))
        }
        (Some([condition, truth]), _) if truth.truth() == Some(true) => printer.term(condition),
        (Some(sides), _) => sides.map(|side| printer.phrase(side, Level::Append)).join(" = "),
        (_, judgement) => {
            let sides: [String; 2] = Hand::BOTH.map(|hand| printer.side(&sequent[hand]).join("; "));
            related(sides, judgement, sequent.lesser).join("  ")
        }
    }
}

/// Two sides and the symbol between them. Of an inclusion, the lesser comes first.
pub fn related(
    [left, right]: [String; 2],
    judgement: Judgement,
    lesser: Option<Hand>,
) -> [String; 3] {
    match (lesser, judgement) {
        (Some(Hand::Left), _) => [left, "<<=".to_owned(), right],
        (Some(Hand::Right), _) => [right, "<<=".to_owned(), left],
        (None, Judgement::Equivalent) => [left, "=~=".to_owned(), right],
        (None, _) => [left, "===".to_owned(), right],
    }
}
