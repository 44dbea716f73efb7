//! A claim with its lemmas, and what some steps make of it.

use camlaw_kernel::{
    Book, Claim, Fault, Hand, Instance, Judgement, Parameter, Purpose, Sequent, Step,
};
use camlaw_typedstore::laws::Law;

use crate::build::*;

pub type S = Step<T>;

pub const RUN_LEFT: S = Step::Run(Hand::Left);
pub const RUN_RIGHT: S = Step::Run(Hand::Right);
pub const UNFOLD_LEFT: S = Step::Unfold(Hand::Left);
pub const UNFOLD_RIGHT: S = Step::Unfold(Hand::Right);
pub const PLAINLY_ABSURD: S = Step::Absurd(Vec::new());
pub const ON_LEFT: Purpose = Purpose::Focus { hand: Hand::Left, reversed: false };
pub const FORWARDS: Purpose = Purpose::Rewrite { reversed: false };

/// A law from left to right, on the left side.
pub fn law(law: Law, at: u32) -> S {
    Step::Law { hand: Hand::Left, law, at, reversed: false, with: Vec::new() }
}

pub fn instance(claim: usize, args: &[T]) -> Instance<T> {
    Instance { claim, types: Vec::new(), args: args.to_vec() }
}

#[derive(Clone)]
pub struct Problem {
    pub claim: Claim<'static>,
    /// Taken as proved, each with whether its proof was extensional.
    lemmas: Vec<(Claim<'static>, bool)>,
}

/// `left === right`.
pub fn same(params: &[T], left: T, right: T) -> Problem {
    assert!(left.result_type().is_some() && left.ty() == right.ty(), "ill-typed test");
    let claim = Claim {
        lesser: None,
        params: params.iter().map(|var| Parameter { var: *var, pure: false, name: None }).collect(),
        premises: Vec::new(),
        judgement: Judgement::Equal,
        left,
        right,
        measure: Vec::new(),
    };
    Problem { claim, lemmas: Vec::new() }
}

/// `left =~= right`.
pub fn alike(params: &[T], left: T, right: T) -> Problem {
    same(params, left, right).judged(Judgement::Equivalent)
}

pub fn total(params: &[T], computation: T) -> Problem {
    same(params, computation, ret(result(computation))).judged(Judgement::Pure)
}

/// A claim that holds only if its premises cannot.
pub fn impossible(params: &[T], premises: &[T]) -> Problem {
    premises.iter().fold(same(params, ret(int(1)), ret(int(2))), |it, premise| it.given(*premise))
}

impl Problem {
    pub fn judged(mut self, judgement: Judgement) -> Problem {
        self.claim.judgement = judgement;
        self
    }

    pub fn lesser(mut self, hand: Hand) -> Problem {
        self.claim.lesser = Some(hand);
        self
    }

    pub fn given(mut self, premise: T) -> Problem {
        self.claim.premises.push(premise);
        self
    }

    pub fn pure(mut self, param: usize) -> Problem {
        self.claim.params[param].pure = true;
        self
    }

    pub fn measured(mut self, measure: &[T]) -> Problem {
        self.claim.measure = measure.to_vec();
        self
    }

    pub fn using(mut self, lemma: &Problem) -> Problem {
        self.lemmas.push((lemma.claim.clone(), false));
        self
    }

    pub fn using_extensional(mut self, lemma: &Problem) -> Problem {
        self.lemmas.push((lemma.claim.clone(), true));
        self
    }

    /// The sequents left, the next one first, or the step that fails.
    fn apply(&self, steps: &[S]) -> Result<Vec<Sequent<'static>>, (usize, Fault)> {
        let mut book = Book::new(t());
        for (lemma, extensional) in &self.lemmas {
            book.add(lemma.clone(), *extensional);
        }
        let mut open = vec![Sequent::new(&self.claim, 0..0, false)];
        for (position, step) in steps.iter().enumerate() {
            match open[0].apply(&book, step).map_err(|fault| (position, fault))? {
                Some(later) => drop(open.splice(1..1, later)),
                None => drop(open.remove(0)),
            }
        }
        Ok(open)
    }

    #[track_caller]
    pub fn leaves(&self, steps: &[S]) -> Vec<Sequent<'static>> {
        self.apply(steps).unwrap()
    }

    /// The focus of each side in each sequent left.
    #[track_caller]
    pub fn focuses(&self, steps: &[S]) -> Vec<[T; 2]> {
        self.leaves(steps).iter().map(|it| Hand::BOTH.map(|hand| it[hand].focus)).collect()
    }

    #[track_caller]
    pub fn is_proved_by(&self, steps: &[S]) {
        assert_eq!(self.leaves(steps).len(), 0);
    }

    /// Asserts that only the last step fails.
    #[track_caller]
    pub fn refuses(&self, steps: &[S], fault: Fault) {
        assert_eq!(self.apply(steps).err(), Some((steps.len() - 1, fault)));
    }
}
