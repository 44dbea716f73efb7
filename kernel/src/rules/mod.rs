//! The rules. Each checks its side conditions, then turns the sequent into its first premise.

pub mod arithmetic;
mod choice;
mod congruence;
mod cursor;
mod extensional;
mod garbage;
mod hoist;
mod law;
pub mod lemma;
mod logic;
mod private;
pub mod probability;
mod purity;

use crate::claim::Book;
use crate::fault::Checked;
use crate::sequent::Sequent;
use crate::step::Step;
use crate::term::Term;

impl<'a> Sequent<'a> {
    /// Gives `None` if the step closes the sequent, else the premises after the first.
    /// A step that fails leaves the sequent of no further use.
    pub fn apply(
        &mut self,
        book: &Book<'a>,
        step: &Step<Term<'a>>,
    ) -> Checked<Option<Vec<Sequent<'a>>>> {
        match *step {
            Step::Run(hand) => self.run(book, hand)?,
            Step::Unfold(hand) => self.unfold(book, hand)?,
            Step::PureCall(hand) => self.pure_call(book, hand)?,
            Step::Rewind(hand) => self.rewind(book, hand)?,
            Step::Retract(hand) => self.retract(book, hand)?,
            Step::Law { hand, law, at, reversed, ref with } => {
                self.law(book, hand, law, at as usize, reversed, with)?
            }
            Step::Read(hand) => self.read(book, hand)?,
            Step::Share => self.share(book)?,
            Step::Rewrite(from, to) => self.rewrite(book, from, to)?,
            Step::Unify(a, b) => self.unify(book, a, b)?,
            Step::Pointwise(a, b) => self.pointwise(book, a, b)?,
            Step::Describe(term) => self.describe(book, term)?,
            Step::Use(ref instance, purpose) => self.use_claim(book, instance, purpose)?,
            Step::Enclose { cells, invariant, ref rising } => {
                self.enclose(book, cells, invariant, rising)?
            }
            Step::Draw(only) => self.draw(book, only)?,
            Step::Sample(hand, ref instance) => self.sample(book, hand, instance)?,
            Step::Pick(result) => self.pick(book, result)?,
            Step::Retrace(outcome) => self.retrace(book, outcome)?,
            Step::Foresee(result) => self.foresee(book, result)?,
            Step::Hoist(hand, choice) => self.hoist(book, hand, choice)?,
            Step::Include => return self.include(book).map(Some),
            Step::Through(middle) => return self.through(book, middle).map(Some),
            Step::Apportion(hand, ref parts) => return self.apportion(book, hand, parts).map(Some),
            Step::Vacuous => return self.vacuous(book).map(|()| None),
            Step::Abandon(hand) => self.abandon(book, hand)?,
            Step::Call(ref by) => return self.call(book, by.as_ref()).map(Some),
            Step::Split(condition) => return self.split(book, condition).map(Some),
            Step::Have(condition) => return self.have(book, condition).map(Some),
            Step::Cases(value, label) => return self.cases(book, value, label),
            Step::Expose(left, right) => return self.expose(book, [left, right]).map(Some),
            Step::Evaluate(result) => self.evaluate(book, result)?,
            Step::Identify(a, b) => return self.identify_functions(book, [a, b]).map(Some),
            Step::Finish => return self.finish(book).map(|()| None),
            Step::Absurd(ref cuts) => return self.absurd(book, cuts).map(|()| None),
        }
        Ok(Some(Vec::new()))
    }
}
