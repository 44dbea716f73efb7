//! A derivation as text: a term, the law, the next term. It is written while the kernel replays it.

mod show;

use std::fmt::Write;

use camlaw_ir::{GoalId, Program};
use camlaw_kernel::{
    Book, Claim, Derivation, Hand, Head, Induction, Instance, Judgement, Purpose, Sequent, Step,
    Term, Terms, Theorem, Watcher,
};

use crate::prove::syntax::{is_bookkeeping, returned, variables};
use show::Printer;

const MOST_LINES: usize = 600;

pub fn explain(
    program: &Program,
    goal: GoalId,
    derivation: &Derivation,
    lemmas: &[&Theorem],
) -> String {
    let arena: camlaw_kernel::Arena = camlaw_kernel::Arena::default();
    let terms: Terms =
        Terms::new(&arena, program, program[goal].statement.as_ref().is_ok_and(|it| it.unbounded));
    let mut narrator: Narrator = Narrator {
        printer: Printer::new(&terms),
        lines: Vec::new(),
        earlier: derivation.uses.clone(),
        titles: Vec::new(),
        cases: Vec::new(),
        shown: None,
        quiet: false,
        defined: 0,
    };
    if let Err(error) = camlaw_kernel::replay(&terms, goal, derivation, lemmas, &mut narrator) {
        narrator.lines.push(error.to_string());
    }
    if narrator.lines.len() >= MOST_LINES {
        narrator.lines.truncate(MOST_LINES);
        narrator.lines.push("… the rest is in the certificate".to_owned());
    }
    narrator.lines.join("\n")
}

/// What is left to prove in a sequent.
pub fn show_subgoal<'a>(terms: &Terms<'a>, sequent: &Sequent<'a>) -> String {
    let mut printer: Printer = Printer::new(terms);
    let mut text: String = conclusion(&mut printer, sequent);
    let held = sequent.store.iter().map(|(cell, contents)| {
        format!("!{} = {}", printer.term(sequent, *cell), printer.term(sequent, *contents))
    });
    let mut given: Vec<String> = held.collect();
    given.extend(
        sequent
            .facts
            .conditions(terms)
            .into_iter()
            .filter(|fact| !is_bookkeeping(*fact))
            .map(|fact| printer.term(sequent, fact)),
    );
    if !given.is_empty() {
        let _ = write!(text, "\ngiven {}", given.join(", "));
    }
    let mut next: usize = 0;
    while let Some(&function) = printer.made.get(next) {
        let _ = write!(text, "\nwhere {}", printer.definition(sequent, function));
        next += 1;
    }
    text
}

fn conclusion<'a>(printer: &mut Printer<'_, 'a>, sequent: &Sequent<'a>) -> String {
    let value = |hand: Hand| {
        returned(sequent[hand].focus)
            .filter(|_| sequent[hand].done.is_empty() && sequent[hand].frames.is_empty())
    };
    match (value(Hand::Left), value(Hand::Right), sequent.judgement) {
        (.., Judgement::Pure) => {
            format!("{} is pure and total", printer.side(sequent, &sequent[Hand::Left]))
        }
        (Some(condition), Some(truth), _) if truth.truth() == Some(true) => {
            printer.term(sequent, condition)
        }
        (Some(left), Some(right), _) => {
            format!("{} = {}", printer.term(sequent, left), printer.term(sequent, right))
        }
        (.., judgement) => {
            let [left, right] = Hand::BOTH.map(|hand| printer.side(sequent, &sequent[hand]));
            format!(
                "{left}  {}  {right}",
                if judgement == Judgement::Equal { "===" } else { "=~=" }
            )
        }
    }
}

struct Narrator<'t, 'a> {
    printer: Printer<'t, 'a>,
    lines: Vec<String>,
    /// The earlier goals that the proof uses.
    earlier: Vec<String>,
    /// What each claim that the derivation states is called.
    titles: Vec<(usize, String)>,
    /// For each open sequent, the next one last: its indentation, and a line that introduces it.
    cases: Vec<(usize, Option<String>)>,
    /// The side whose table is being written, and its last term.
    shown: Option<(Hand, String)>,
    /// Whether the steps of this claim are routine.
    quiet: bool,
    /// How many of the functions that the search made have been written out.
    defined: usize,
}

impl<'a> Narrator<'_, 'a> {
    fn say(&mut self, text: impl AsRef<str>) {
        let depth: usize = self.cases.last().map_or(0, |case| case.0).min(12);
        self.lines.push(format!("{}{}", "  ".repeat(depth), text.as_ref()));
    }

    fn title(
        &self,
        book: &Book<'a>,
        sequent: &Sequent<'a>,
        instance: &Instance<Term<'a>>,
    ) -> String {
        // Earlier goals are told apart by position unless one of them is a chain.
        let imported: usize = self.titles.first().map_or(book.claims.len(), |it| it.0);
        match self.titles.iter().find(|it| it.0 == instance.claim) {
            _ if sequent.group.contains(&instance.claim) => "the induction hypothesis".to_owned(),
            Some((_, title)) => title.clone(),
            None if self.earlier.len() == imported => {
                self.earlier.get(instance.claim).cloned().unwrap_or_default()
            }
            None => self.earlier.join(" or "),
        }
    }

    /// One row of a side's table, after the rows that lead to its first term.
    fn row(&mut self, hand: Hand, before: &Sequent<'a>, reason: &str, after: &Sequent<'a>) {
        let [from, to] = [before, after].map(|sequent| self.printer.side(sequent, &sequent[hand]));
        match self.shown.take() {
            Some((same, last)) if same == hand && last == from => {}
            Some((same, _)) if same == hand => {
                self.say("= { monad laws }");
                self.say(format!("  {from}"));
            }
            _ => {
                self.say(if hand == Hand::Left { "left side:" } else { "right side:" });
                self.say(format!("  {from}"));
            }
        }
        self.say(format!("= {{ {reason} }}"));
        self.say(format!("  {to}"));
        self.shown = Some((hand, to));
    }

    /// The law that a step applies to one side, unless it is routine.
    fn reason(
        &mut self,
        book: &Book<'a>,
        sequent: &Sequent<'a>,
        step: &Step<Term<'a>>,
    ) -> Option<(Hand, String)> {
        Some(match *step {
            Step::Law { hand, law, reversed, .. } => {
                (hand, format!("{}{}", law.name(), if reversed { ", right to left" } else { "" }))
            }
            Step::Read(hand) => {
                (hand, "cchkvalid: name what the cell holds at the start".to_owned())
            }
            Step::Unfold(hand) => {
                let function: Term = sequent[hand]
                    .focus
                    .args()
                    .first()
                    .copied()
                    .filter(|it| it.head() != Head::Lambda)?;
                (
                    hand,
                    if function.has_variables() {
                        "unfold the loop".to_owned()
                    } else {
                        format!("unfold {}", self.printer.term(sequent, function))
                    },
                )
            }
            Step::Use(ref instance, Purpose::Focus { hand, .. }) => {
                (hand, self.title(book, sequent, instance))
            }
            _ => return None,
        })
    }

    /// What a step does to the sequent as a whole.
    fn remark(
        &mut self,
        book: &Book<'a>,
        sequent: &Sequent<'a>,
        step: &Step<Term<'a>>,
    ) -> Option<String> {
        let mut show = |term: Term<'a>| self.printer.term(sequent, term);
        Some(match step {
            Step::Share => {
                format!("both sides start with {}", show(sequent[Hand::Left].done.first()?.action))
            }
            Step::Call(None) => format!("both sides run {}", show(sequent[Hand::Left].focus)),
            Step::Call(Some(instance)) => {
                format!("the sides agree by {}", self.title(book, sequent, instance))
            }
            Step::Finish if sequent.sides.iter().any(|side| !side.done.is_empty()) => {
                "the sides are the same but for private cells { cnewdrop }".to_owned()
            }
            Step::Finish => "done".to_owned(),
            Step::Absurd(cuts) => {
                if cuts.is_empty() { "impossible" } else { "impossible, by linear arithmetic" }
                    .to_owned()
            }
            Step::Use(instance, _) => {
                let claim: Claim = instance.of(book.terms, book.claims.get(instance.claim)?);
                let equation: String =
                    format!("{} = {}", show(returned(claim.left)?), show(returned(claim.right)?));
                format!("{equation}  {{ {} }}", self.title(book, sequent, instance))
            }
            Step::Pointwise(..) => "compare the arrays at any index".to_owned(),
            _ => return None,
        })
    }

    /// The line that introduces each premise of a step that has several.
    fn headings(
        &mut self,
        before: &Sequent<'a>,
        step: &Step<Term<'a>>,
        premises: &[Sequent<'a>],
        terms: &Terms<'a>,
    ) -> Vec<Option<String>> {
        let mut headings: Vec<Option<String>> = match *step {
            Step::Split(test) => [test, terms.not(test)]
                .map(|it| Some(format!("if {}:", self.printer.term(before, it))))
                .to_vec(),
            Step::Have(fact) => vec![Some(format!("to show {}:", self.printer.term(before, fact)))],
            Step::Call(_) => {
                vec![Some("if it returns:".to_owned()), Some("if it raises:".to_owned())]
            }
            Step::Expose(left, right) => vec![Some(format!(
                "{} and {} behave alike:",
                self.printer.term(before, left),
                self.printer.term(before, right)
            ))],
            Step::Cases(subject, only) => {
                let subject_text: String = self.printer.term(before, subject);
                let heading = |(n, premise): (u32, &Sequent<'a>)| {
                    let fields: Vec<Term> = premise.variables[before.variables.len()..]
                        .iter()
                        .map(|it| it.term)
                        .collect();
                    let case: Term = terms.typed(
                        Head::Make(only.unwrap_or(camlaw_kernel::Label::Nth(n))),
                        subject.ty(),
                        &fields,
                    );
                    Some(if only.is_some() && n > 0 {
                        "otherwise:".to_owned()
                    } else {
                        format!("if {subject_text} = {}:", self.printer.term(premise, case))
                    })
                };
                (0..).zip(premises).map(heading).collect()
            }
            _ => Vec::new(),
        };
        headings.resize(premises.len(), None);
        headings
    }

    fn define_new_functions(&mut self, sequent: &Sequent<'a>) {
        while let Some(&function) = self.printer.made.get(self.defined) {
            self.defined += 1;
            let definition: String = self.printer.definition(sequent, function);
            self.lines.push(format!("  where {definition}"));
        }
    }
}

impl<'a> Watcher<'a> for Narrator<'_, 'a> {
    fn begin(&mut self, book: &Book<'a>, number: Option<usize>, sequent: &Sequent<'a>) {
        self.printer.forget_variables();
        (self.cases, self.shown) = (vec![(1, None)], None);
        let statement: String = conclusion(&mut self.printer, sequent);
        let Some(number) = number else {
            self.quiet = false;
            return self.lines.push(format!("goal: {statement}"));
        };
        let claim: &Claim = &book.claims[number];
        let is_equation: bool = book.claims[..number]
            .iter()
            .any(|it| it.judgement == Judgement::Pure && it.right == claim.left)
            && claim.measure.is_empty();
        self.quiet = claim.judgement == Judgement::Pure || is_equation;
        if is_equation {
            return self.titles.push((number, "by definition".to_owned()));
        }
        let title: String = format!(
            "lemma {}",
            1 + self.titles.iter().filter(|it| it.1.starts_with("lemma")).count()
        );
        let premises: Vec<String> =
            claim.premises.iter().map(|it| self.printer.term(sequent, *it)).collect();
        let proviso: String = if premises.is_empty() {
            String::new()
        } else {
            format!(", if {}", premises.join(" and "))
        };
        let method: String = match &sequent.induction {
            Induction::Lockstep => ", by lockstep induction".to_owned(),
            Induction::WellFounded(measure) if measure.is_empty() => String::new(),
            Induction::WellFounded(measure) => {
                let varying: Vec<String> = variables(measure)
                    .into_iter()
                    .map(|it| self.printer.term(sequent, it))
                    .collect();
                format!(", by induction on {}", varying.join(" and "))
            }
        };
        self.lines.push(format!("{title}: {statement}{proviso}{method}"));
        self.define_new_functions(sequent);
        self.titles.push((number, title));
    }

    fn step(&mut self, book: &Book<'a>, sequent: &Sequent<'a>, step: &Step<Term<'a>>) {
        if self.quiet || self.lines.len() >= MOST_LINES {
            return;
        }
        if let Some(heading) = self.cases.last_mut().and_then(|case| case.1.take()) {
            self.say(heading);
            self.cases.last_mut().into_iter().for_each(|case| case.0 += 1);
            self.shown = None;
        }
        let mut after: Sequent = sequent.clone();
        let Ok(later) = after.apply(book, step) else { return };
        if let Some((hand, reason)) = self.reason(book, sequent, step) {
            self.row(hand, sequent, &reason, &after);
        } else if let Some(remark) = self.remark(book, sequent, step) {
            self.say(remark);
            self.shown = None;
        } else if let (Step::Enclose { .. }, Some(island)) = (step, after.islands.last()) {
            let invariant: String = self.printer.term(&after, island.invariant);
            self.say(format!("invariant of the private cells: {invariant}"));
        }
        let depth: usize = self.cases.last().map_or(0, |case| case.0);
        match later {
            None => _ = self.cases.pop(),
            Some(later) if later.is_empty() => {}
            Some(later) => {
                let premises: Vec<Sequent> = [after].into_iter().chain(later).collect();
                let headings: Vec<Option<String>> =
                    self.headings(sequent, step, &premises, book.terms);
                self.cases.pop();
                self.cases.extend(headings.into_iter().rev().map(|heading| (depth, heading)));
                self.shown = None;
            }
        }
    }
}
