//! Follows the kernel through a derivation, and writes down each step that is not routine.

mod words;

use std::ops::Range;

use camlaw_ir::{Goal, Statement};
use camlaw_kernel::{
    Book, Claim, Hand, Induction, Island, Judgement, Sequent, Step, Term, Terms, Watcher,
    hypotheses,
};

use super::choice;
use super::findings::private_invariant;
use super::show::{Notation, Printer};
use super::story::{Line, Row, Section, changed};
use super::subgoal::{conclusion, definitions};
use crate::prove::syntax::is_bookkeeping;

const MOST_ROWS: usize = 600;
const MOST_DEPTH: usize = 12;
const REGROUPING: &str = "monad laws";

pub struct Narrator<'t, 'a> {
    pub printer: Printer<'t, 'a>,
    pub sections: Vec<Section>,
    /// The claims that were proved by induction, with their numbers as lemmas.
    pub inductions: Vec<(usize, Claim<'a>)>,
    /// The first link of the goal, as a proof starts on it.
    pub link: Option<[Term<'a>; 2]>,
    pub private_invariants: Vec<String>,
    /// The rows of the sections before the last.
    written: usize,
    /// The goal, until its hypotheses are named. That builds terms, so it waits for the replay.
    assumes: Option<&'a Statement>,
    /// The name of each hypothesis of the book.
    laws: Vec<String>,
    /// While the last section is a lemma with no induction: what it has cited.
    cited: Option<Vec<String>>,
    /// The earlier goals that the proof uses.
    earlier: Vec<String>,
    /// What each claim that the derivation states is called.
    titles: Vec<(usize, String)>,
    /// For each open sequent, the next one last: its depth, and a heading that is still to be written.
    cases: Vec<(usize, Option<String>)>,
    /// The facts whose proofs are under way, the innermost last.
    asides: Vec<Aside<'a>>,
    /// The side whose table is being written, and the row of its last term.
    table: Option<(Hand, usize)>,
    /// Whether the steps of this claim are routine.
    quiet: bool,
    /// How many of the printer's functions have been written out.
    defined: usize,
}

/// The proof of a fact, which shrinks to one row if it turns out to use no lemma.
struct Aside<'a> {
    fact: Term<'a>,
    text: String,
    first_row: usize,
    /// How many sequents are open once it is done.
    open: usize,
    uses_lemma: bool,
    uses_arithmetic: bool,
}

impl<'t, 'a> Narrator<'t, 'a> {
    pub fn new(terms: &'t Terms<'a>, goal: &'a Goal, earlier: Vec<String>) -> Self {
        Narrator {
            printer: Printer::new(terms, goal, Notation::Monadic),
            sections: Vec::new(),
            inductions: Vec::new(),
            link: None,
            private_invariants: Vec::new(),
            written: 0,
            cited: None,
            laws: Vec::new(),
            assumes: goal.statement.as_ref().ok(),
            earlier,
            titles: Vec::new(),
            cases: Vec::new(),
            asides: Vec::new(),
            table: None,
            quiet: false,
            defined: 0,
        }
    }

    /// Whether the last section has lost rows.
    pub fn is_full(&self) -> bool {
        self.row_count() >= MOST_ROWS || self.written + self.row_count() >= 4 * MOST_ROWS
    }

    fn row_count(&self) -> usize {
        self.sections.last().map_or(0, |section| section.rows.len())
    }

    fn line_at(&mut self, row: usize) -> Option<&mut Line> {
        Some(&mut self.sections.last_mut()?.rows.get_mut(row)?.line)
    }

    fn say(&mut self, line: Line) {
        let depth: usize = self.cases.last().map_or(0, |case| case.0).min(MOST_DEPTH);
        if let Some(section) = self.sections.last_mut() {
            section.rows.push(Row { depth, line });
        }
    }

    /// Goes on with the table of a side, from its last term to `term`.
    fn rewrite(
        &mut self,
        hand: Hand,
        reason: Line,
        term: Vec<String>,
        redex: Option<Range<usize>>,
    ) {
        let mut made: Range<usize> = 0..0;
        if let Some(Line::Term { statements, rewritten, .. }) =
            self.table.and_then(|(_, row)| self.line_at(row))
        {
            [*rewritten, made] = changed(statements, &term);
            redex
                .into_iter()
                .filter(|it| it.end <= statements.len())
                .for_each(|it| *rewritten = it);
        }
        self.say(reason);
        self.table = Some((hand, self.row_count()));
        self.say(Line::Term { statements: term, made, rewritten: 0..0 });
    }

    /// Makes `term` the last of the side's table, which may have to be started.
    fn reach(&mut self, hand: Hand, term: Vec<String>) {
        let own: Option<usize> = self.table.filter(|(same, _)| *same == hand).map(|it| it.1);
        match own.and_then(|row| self.line_at(row)) {
            Some(Line::Term { statements, .. }) if *statements == term => {}
            Some(_) => {
                let reason: Line = Line::Reason { text: REGROUPING.to_owned(), law: None };
                self.rewrite(hand, reason, term, None);
            }
            None => {
                self.say(Line::Heading(format!("{} side", choice::name(hand))));
                self.table = Some((hand, self.row_count()));
                self.say(Line::Term { statements: term, made: 0..0, rewritten: 0..0 });
            }
        }
    }

    /// Drops a lemma that only fits one law to its place, and has that law's name stand for it.
    fn drop_restatement(&mut self) {
        if let (Some(mut cited), Some((_, title))) =
            (self.cited.take().filter(|it| it.len() <= 1), self.titles.last_mut())
        {
            *title = cited.pop().unwrap_or_else(|| REGROUPING.to_owned());
            self.sections.pop();
            self.written -= self.row_count().min(self.written);
        }
    }

    fn define_new_functions(&mut self) {
        for line in definitions(&mut self.printer, &mut self.defined) {
            self.say(Line::Remark(line));
        }
    }

    fn note_invariant(&mut self, sequent: &Sequent<'a>, island: &Island<'a>) {
        let invariant: String = private_invariant(&self.printer, sequent, island);
        self.say(Line::Remark(format!("invariant of the private cells: {invariant}")));
        if !self.private_invariants.contains(&invariant) {
            self.private_invariants.push(invariant);
        }
    }

    /// Ends the asides whose last sequent has been closed.
    fn close_asides(&mut self) {
        while let Some(aside) = self.asides.pop_if(|aside| aside.open == self.cases.len()) {
            let Aside { fact, text, first_row, uses_lemma, uses_arithmetic, .. } = aside;
            if uses_lemma && !is_bookkeeping(fact) {
                continue;
            }
            self.sections.last_mut().into_iter().for_each(|it| it.rows.truncate(first_row));
            if !is_bookkeeping(fact) {
                let reason: &str = if uses_arithmetic { "linear arithmetic" } else { "by cases" };
                self.say(Line::Fact { text, replacement: None, reason: reason.to_owned() });
            }
        }
    }
}

impl<'a> Watcher<'a> for Narrator<'_, 'a> {
    fn begin(&mut self, book: &Book<'a>, number: Option<usize>, sequent: &Sequent<'a>) {
        let sides: [Term; 2] = Hand::BOTH.map(|hand| sequent[hand].focus);
        let assumed = self.assumes.take().into_iter().flat_map(|it| hypotheses(book.terms, it));
        self.laws.extend(assumed.map(|(law, _)| book.terms.program[law].name.clone()));
        self.drop_restatement();
        let claim: Option<&Claim> = number.map(|number| &book.claims[number]);
        if let (Some(number), Some(claim)) = (number, claim) {
            let names_result =
                |it: &Claim<'a>| it.judgement == Judgement::Pure && it.right == claim.left;
            if claim.measure.is_empty() && book.claims[..number].iter().any(names_result) {
                self.quiet = true;
                return self.titles.push((number, "by definition".to_owned()));
            }
        }
        if self.is_full() && !self.quiet {
            self.say(Line::Remark("…".to_owned()));
        }
        self.written += self.row_count();
        self.printer.start(&sides);
        (self.cases, self.table, self.asides) = (vec![(0, None)], None, Vec::new());
        self.quiet = sequent.judgement == Judgement::Pure;
        let mut statement: String = conclusion(&mut self.printer, sequent);
        let mut title: String = "goal".to_owned();
        if let (Some(number), Some(claim)) = (number, claim) {
            let count: usize = self.sections.len() + 1;
            title = format!("lemma {count}");
            statement += &self.method(claim, &sequent.induction);
            self.titles.push((number, title.clone()));
            let is_lockstep: bool = matches!(sequent.induction, Induction::Lockstep);
            if !self.quiet && (is_lockstep || !claim.measure.is_empty()) {
                self.inductions.push((count, claim.clone()));
            } else if !self.quiet && !self.laws.is_empty() {
                self.cited = Some(Vec::new());
            }
        } else {
            self.link.get_or_insert(sides);
        }
        let is_goal: bool = number.is_none();
        self.sections.push(Section { title, is_goal, statement, rows: Vec::new() });
        self.define_new_functions();
    }

    fn step(&mut self, book: &Book<'a>, sequent: &Sequent<'a>, step: &Step<Term<'a>>) {
        if self.quiet || self.is_full() {
            return;
        }
        if let Some(heading) = self.cases.last_mut().and_then(|case| case.1.take()) {
            self.say(Line::Heading(heading));
            self.cases.last_mut().into_iter().for_each(|case| case.0 += 1);
            self.table = None;
        }
        let mut after: Sequent = sequent.clone();
        let Ok(later) = after.apply(book, step) else { return };
        self.printer.within(&after);
        if let Some((hand, reason)) = self.reason(book, sequent, step) {
            let [from, to] = [sequent, &after].map(|it| self.printer.side(&it[hand]));
            self.reach(hand, from);
            self.rewrite(hand, reason, to, redex(step));
        } else if let Some(remark) = self.remark(book, sequent, step).or_else(|| {
            choice::remark(&mut self.printer, [sequent, &after], step).map(Line::Remark)
        }) {
            self.say(remark);
            self.table = None;
        } else if let (Step::Enclose { .. }, Some(island)) = (step, after.islands.last()) {
            self.note_invariant(&after, island);
        }
        if self.asides.is_empty() {
            self.define_new_functions();
        }
        let title: Option<String> = step.instance().map(|it| self.title(book, sequent, it));
        if let Some((cited, title)) = self.cited.as_mut().zip(title.filter(|it| it != REGROUPING)) {
            cited.extend((!cited.contains(&title)).then_some(title));
        }
        for aside in &mut self.asides {
            aside.uses_lemma |= step.instance().is_some() || matches!(step, Step::Identify(..));
            aside.uses_arithmetic |= matches!(step, Step::Absurd(cuts) if !cuts.is_empty());
        }
        if let Step::Have(fact) = *step {
            let (first_row, open): (usize, usize) = (self.row_count(), self.cases.len());
            let text: String = self.printer.term(fact);
            let (uses_lemma, uses_arithmetic): (bool, bool) = (false, false);
            self.asides.push(Aside { fact, text, first_row, open, uses_lemma, uses_arithmetic });
        }
        let depth: usize = self.cases.last().map_or(0, |case| case.0);
        match later {
            None => {
                self.cases.pop();
                self.close_asides();
            }
            Some(later) if later.is_empty() => {}
            Some(later) => {
                let premises: Vec<Sequent> = [after].into_iter().chain(later).collect();
                let headings: Vec<Option<String>> =
                    self.headings(sequent, step, &premises, book.terms);
                self.cases.pop();
                self.cases.extend(headings.into_iter().rev().map(|heading| (depth, heading)));
                self.table = None;
            }
        }
    }
}

/// The statements that a law rewrites: one for each line of its own but the last, which goes on.
fn redex(step: &Step<Term>) -> Option<Range<usize>> {
    let Step::Law { law, at, reversed, .. } = *step else { return None };
    let lines: usize =
        if reversed { law.equation().right.len() } else { law.equation().left.len() };
    (lines > 1).then(|| at as usize..at as usize + lines - 1)
}
