//! The proof script of one claim. Coq's goal follows the kernel's sequent, step by step.

use std::collections::BTreeSet;
use std::fmt::Write;

use camlaw_ir::deeper;
use camlaw_kernel::{Book, Hand, Head, Purpose, Sequent, Step, Term};
use rustc_hash::FxHashMap;

use super::facts::Fact;
use super::lemma::Lemma;
use super::term::TermPrinter;
use crate::refusal::{Exported, Refusal, require};

/// Longer scripts take `coqc` minutes.
const LONGEST_SCRIPT: usize = 600_000;
const DEEPEST_INDENT: usize = 12;

/// The cells that are known to be in the store, each with the path of the claim that says so.
pub type Live<'a> = Vec<(Term<'a>, Option<usize>)>;

/// What Coq's goal is.
#[derive(Clone)]
pub enum Goal<'a> {
    /// Two sides. Each is the start of the parts of [`TermPrinter::side`] that it is known to read as.
    Sides([Vec<String>; 2]),
    /// That this condition holds.
    Condition(Term<'a>),
}

/// One open sequent, and what Coq has of it.
#[derive(Clone)]
pub struct Branch<'a> {
    pub sequent: Sequent<'a>,
    pub goal: Goal<'a>,
    /// Whether Coq's goal is `===`, whatever the sequent's is.
    pub is_exact: bool,
    pub facts: Vec<Fact<'a>>,
    /// Each cell that was read, its contents, and the hypothesis.
    pub stores: Vec<(Term<'a>, Term<'a>, String)>,
    pub live: Live<'a>,
    /// Each cell that both sides have allocated, with those that were there before.
    pub older: Vec<(Term<'a>, Live<'a>)>,
    /// The claim's own measure, and the hypothesis that gives it.
    pub measure: Option<(Vec<Term<'a>>, String)>,
    pub world: String,
}

pub struct Script<'s, 'a> {
    pub printer: TermPrinter<'s, 'a>,
    pub book: &'s Book<'a>,
    /// By the claim's number in the book.
    pub lemmas: &'s [Lemma],
    /// The claim's own number, with its hypothesis.
    pub own: Option<(usize, Lemma)>,
    pub steps: std::slice::Iter<'s, Step<Term<'a>>>,
    /// The hypothesis that each pure parameter is, by its number.
    pub pure: FxHashMap<u32, String>,
    /// Which of the claim's paths lead to cells that must be in the store.
    pub needed: BTreeSet<usize>,
    pub text: String,
    pub indent: usize,
}

impl<'a> Branch<'a> {
    pub fn shown(&mut self, hand: Hand) -> Option<&mut Vec<String>> {
        if let Goal::Sides(shown) = &mut self.goal { Some(&mut shown[hand as usize]) } else { None }
    }
}

impl<'a> Script<'_, 'a> {
    fn margin(&self) -> String {
        "  ".repeat(self.indent.min(DEEPEST_INDENT))
    }

    pub fn line(&mut self, tactic: &str) {
        let _ = writeln!(self.text, "{}{tactic}.", self.margin());
    }

    /// Proves a subgoal that is not the last.
    pub fn subgoal(&mut self, prove: impl FnOnce(&mut Self) -> Exported<()>) -> Exported<()> {
        let _ = writeln!(self.text, "{}{{", self.margin());
        self.indent += 1;
        deeper(|| prove(self))?;
        self.indent -= 1;
        let _ = writeln!(self.text, "{}}}", self.margin());
        Ok(())
    }

    pub fn hypothesis(&mut self, stem: &str) -> String {
        self.printer.names.claim(stem)
    }

    /// Names the variables that a step has made, and gives their names.
    pub fn introduce(&mut self, before: &Sequent<'a>, after: &Sequent<'a>) -> Vec<String> {
        let program: &camlaw_ir::Program = self.printer.terms.program;
        let name = |it: &camlaw_kernel::Variable<'a>| {
            self.printer.introduce(it.term, it.name.map_or("", |var| &program[var].name))
        };
        after.variables[before.variables.len()..].iter().map(name).collect()
    }

    /// Closes the branch with the steps that come next.
    pub fn prove(&mut self, mut branch: Branch<'a>) -> Exported<()> {
        loop {
            require(self.text.len() <= LONGEST_SCRIPT, Refusal::TooLarge)?;
            let step: &Step<Term> = self.steps.next().ok_or(Refusal::NotProved)?;
            let mut next: Sequent = branch.sequent.clone();
            let later: Vec<Sequent> =
                next.apply(self.book, step).map_err(|_| Refusal::NotProved)?.unwrap_or_default();
            let premises =
                |first: Sequent<'a>| [first].into_iter().chain(later).collect::<Vec<Sequent>>();
            if let (
                Goal::Condition(_),
                Step::Unfold(_)
                | Step::PureCall(_)
                | Step::Call(_)
                | Step::Use(_, Purpose::Focus { .. }),
            ) = (&branch.goal, step)
            {
                return Err(Refusal::Replay("a call inside a condition"));
            }
            match *step {
                Step::Run(_) | Step::Rewind(_) | Step::Retract(_) => branch.sequent = next,
                Step::Unfold(hand) => self.unfold(&mut branch, hand, next)?,
                Step::PureCall(hand) => self.pure_call(&mut branch, hand, next)?,
                Step::Law { hand, law, at, reversed, ref with } => {
                    self.law(&mut branch, (hand, at as usize), (law, reversed), with, next)?;
                }
                Step::Read(hand) => self.read(&mut branch, hand, next)?,
                Step::Share => self.share(&mut branch, next)?,
                Step::Call(None) if branch.sequent[Hand::Left].focus.head() == Head::Observe => {
                    branch.sequent = next
                }
                Step::Call(ref by) => branch = self.call(branch, by.as_ref(), premises(next))?,
                Step::Finish => return self.finish(&mut branch),
                Step::Split(condition) => branch = self.split(branch, condition, premises(next))?,
                Step::Have(condition) => branch = self.have(branch, condition, premises(next))?,
                Step::Cases(value, label) => {
                    branch = self.cases(branch, value, label, premises(next))?
                }
                Step::Rewrite(from, to) => self.rewrite(&mut branch, (from, to), next)?,
                Step::Unify(a, b) => self.unify(&mut branch, a, b, next)?,
                Step::Describe(term) => self.describe(&mut branch, term, next)?,
                Step::Absurd(ref cuts) => return self.absurd(&branch, cuts),
                Step::Use(ref instance, purpose) => {
                    self.use_claim(&mut branch, instance, purpose, next)?
                }
                Step::Enclose { .. } | Step::Expose(..) => {
                    return Err(Refusal::Replay("an invariant of private state"));
                }
                _ => {
                    return Err(Refusal::Replay(
                        "a rule for choice, arrays, functions or unreachable cells",
                    ));
                }
            }
        }
    }
}
