//! What to call each step, each case and each lemma.

use camlaw_kernel::{
    Book, Claim, Hand, Head, Induction, Instance, Label, Purpose, Sequent, Step, Term, Terms,
};

use super::Narrator;
use crate::explain::choice;
use crate::explain::show::Level;
use crate::explain::story::Line;
use crate::prove::syntax::{returned, variables};

impl<'a> Narrator<'_, 'a> {
    pub(super) fn title(
        &self,
        book: &Book<'a>,
        sequent: &Sequent<'a>,
        instance: &Instance<Term<'a>>,
    ) -> String {
        // Earlier goals are told apart by position unless one of them is a chain.
        let imported: usize =
            self.titles.first().map_or(book.claims.len(), |it| it.0) - self.laws.len();
        match self.titles.iter().find(|it| it.0 == instance.claim) {
            _ if sequent.group.contains(&instance.claim) => "the induction hypothesis".to_owned(),
            Some((_, title)) => title.clone(),
            None if instance.claim < self.laws.len() => self.laws[instance.claim].clone(),
            None if self.earlier.len() == imported => {
                self.earlier.get(instance.claim - self.laws.len()).cloned().unwrap_or_default()
            }
            None => self.earlier.join(" or "),
        }
    }

    /// The law that a step applies to one side, unless it is routine.
    pub(super) fn reason(
        &mut self,
        book: &Book<'a>,
        sequent: &Sequent<'a>,
        step: &Step<Term<'a>>,
    ) -> Option<(Hand, Line)> {
        let (hand, text, law): (Hand, String, Option<&str>) = match *step {
            Step::Law { hand, law, reversed, .. } => {
                let direction: &str = if reversed { ", right to left" } else { "" };
                (hand, format!("{}{direction}", law.name()), Some(law.name()))
            }
            Step::Read(hand) => {
                let text: &str = "cchkvalid: name what the cell holds at the start";
                (hand, text.to_owned(), Some("cchkvalid"))
            }
            Step::Unfold(hand) => {
                let function: Term = *sequent[hand].focus.args().first()?;
                (function.head() != Head::Lambda).then_some(())?;
                (hand, format!("unfold {}", self.printer.term(function)), None)
            }
            Step::Abandon(hand) => {
                (hand, "delete the writes to cells that nothing can reach".to_owned(), None)
            }
            Step::Use(ref instance, Purpose::Focus { hand, .. }) => {
                (hand, self.title(book, sequent, instance), None)
            }
            _ => return None,
        };
        Some((hand, Line::Reason { text, law }))
    }

    /// What a step does to the sequent as a whole.
    pub(super) fn remark(
        &mut self,
        book: &Book<'a>,
        sequent: &Sequent<'a>,
        step: &Step<Term<'a>>,
    ) -> Option<Line> {
        let mut show = |term: Term<'a>| self.printer.term(term);
        Some(Line::Remark(match step {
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
            Step::Absurd(cuts) if cuts.is_empty() => "impossible".to_owned(),
            Step::Absurd(_) => "impossible, by linear arithmetic".to_owned(),
            Step::Use(instance, purpose) => {
                let claim: Claim = instance.of(book.terms, book.claims.get(instance.claim)?);
                let mut sides: [Term; 2] = [returned(claim.left)?, returned(claim.right)?];
                if *purpose == (Purpose::Rewrite { reversed: true }) {
                    sides.reverse();
                }
                let text: String = self.printer.phrase(sides[0], Level::Append);
                let replacement: Option<String> = Some(self.printer.term(sides[1]));
                let reason: String = self.title(book, sequent, instance);
                return Some(Line::Fact { text, replacement, reason });
            }
            Step::Pointwise(..) => "compare the arrays at any index".to_owned(),
            _ => return None,
        }))
    }

    /// The line that introduces each premise of a step that has several.
    pub(super) fn headings(
        &mut self,
        before: &Sequent<'a>,
        step: &Step<Term<'a>>,
        premises: &[Sequent<'a>],
        terms: &Terms<'a>,
    ) -> Vec<Option<String>> {
        let mut show = |term: Term<'a>| self.printer.term(term);
        let headings: Vec<String> = match *step {
            Step::Split(test) => {
                [test, terms.not(test)].map(|it| format!("if {}", show(it))).into()
            }
            Step::Have(fact) => vec![format!("to show {}", show(fact))],
            Step::Call(_) => vec!["if it returns".to_owned(), "if it raises".to_owned()],
            Step::Expose(left, right) | Step::Identify(left, right) => {
                vec![format!("{} and {} behave alike", show(left), show(right))]
            }
            Step::Cases(subject, only) => {
                let text: String = show(subject);
                let heading = |(n, premise): (u32, &Sequent<'a>)| {
                    let new = premise.variables[before.variables.len()..].iter();
                    let fields: Vec<Term> = new.map(|it| it.term).collect();
                    let head: Head = Head::Make(only.unwrap_or(Label::Nth(n)));
                    if only.is_some() && n > 0 {
                        return "otherwise".to_owned();
                    }
                    let case: Term = terms.typed(head, subject.ty(), &fields);
                    format!("if {text} = {}", self.printer.within(premise).term(case))
                };
                (0..).zip(premises).map(heading).collect()
            }
            _ => choice::headings(&mut self.printer, before, step, premises),
        };
        headings.into_iter().map(Some).chain(std::iter::repeat(None)).take(premises.len()).collect()
    }

    /// ", if …, by induction on …"
    pub(super) fn method(&mut self, claim: &Claim<'a>, induction: &Induction<'a>) -> String {
        let mut list = |terms: &[Term<'a>]| {
            let texts = terms.iter().map(|it| self.printer.phrase(*it, Level::Or));
            texts.collect::<Vec<String>>().join(" and ")
        };
        let proviso: String = match &claim.premises[..] {
            [] => String::new(),
            premises => format!(", if {}", list(premises)),
        };
        match induction {
            Induction::Lockstep => format!("{proviso}, by lockstep induction"),
            Induction::WellFounded(measure) if measure.is_empty() => proviso,
            Induction::WellFounded(measure) => {
                format!("{proviso}, by induction on {}", list(&variables(measure)))
            }
        }
    }
}
