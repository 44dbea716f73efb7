//! A sequent with what the search remembers about its branch.

use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use camlaw_kernel::{Sequent, Term};

use super::effects::{CallHypothesis, Guess};
use super::values::Rule;

#[derive(Clone)]
pub struct Task<'a> {
    pub sequent: Sequent<'a>,
    pub hypothesis: Hypothesis<'a>,
    /// What was already assumed, described or unfolded on this branch.
    pub tried: Vec<Term<'a>>,
    /// The facts when they were last found free of arithmetic contradiction.
    pub consistent: Rc<[(Term<'a>, bool)]>,
    /// The comparisons among the facts that arithmetic derived from the others.
    pub derived: Vec<(Term<'a>, bool)>,
    /// What each island of the sequent is being tried with.
    pub relations: Vec<Rc<Guess<'a>>>,
    /// How many variables were looked at for being records.
    pub opened: usize,
    /// How many more case splits may be made on the mere chance that they help.
    pub guesses: u8,
}

#[derive(Clone)]
pub enum Hypothesis<'a> {
    None,
    Value(Rc<Rule<'a>>),
    Call(Rc<CallHypothesis<'a>>),
}

impl<'a> Task<'a> {
    pub fn new(sequent: Sequent<'a>) -> Task<'a> {
        Task {
            sequent,
            hypothesis: Hypothesis::None,
            tried: Vec::new(),
            consistent: Rc::new([]),
            derived: Vec::new(),
            relations: Vec::new(),
            opened: 0,
            guesses: 3,
        }
    }

    pub fn with(&self, sequent: Sequent<'a>) -> Task<'a> {
        let (hypothesis, tried, consistent) =
            (self.hypothesis.clone(), self.tried.clone(), self.consistent.clone());
        Task {
            sequent,
            hypothesis,
            tried,
            consistent,
            derived: self.derived.clone(),
            relations: self.relations.clone(),
            opened: self.opened,
            guesses: self.guesses,
        }
    }

    /// How many entries it holds.
    pub fn weight(&self) -> usize {
        let code: usize = self.sides.iter().map(|side| side.done.len() + side.frames.len()).sum();
        self.variables.len() + self.facts.known.len() + self.tried.len() + code
    }

    /// Notes `term`, and tells whether that is the first time.
    pub fn first_try(&mut self, term: Term<'a>) -> bool {
        !self.tried.contains(&term) && {
            self.tried.push(term);
            true
        }
    }
}

impl<'a> Deref for Task<'a> {
    type Target = Sequent<'a>;

    fn deref(&self) -> &Sequent<'a> {
        &self.sequent
    }
}

impl DerefMut for Task<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.sequent
    }
}
