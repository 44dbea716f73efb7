//! What a sequent assumes about its variables.

use rustc_hash::FxHashSet;

use crate::term::{Head, Term, Terms};

#[derive(Clone, Debug, Default)]
pub struct Facts<'a> {
    /// Conditions with their truth, oldest first. None is a conjunction or a negation.
    pub known: Vec<(Term<'a>, bool)>,
    pub absurd: bool,
}

impl<'a> Facts<'a> {
    pub fn assume(&mut self, condition: Term<'a>, truth: bool) {
        let mut pending: Vec<(Term, bool)> = vec![(condition, truth)];
        let mut seen: FxHashSet<(Term, bool)> = FxHashSet::default();
        while let Some((condition, truth)) = pending.pop() {
            if !seen.insert((condition, truth)) {
                continue;
            }
            match (self.value(condition, &|_| None), condition.view()) {
                (Some(value), _) => self.absurd |= value != truth,
                (_, (Head::If, &[test, yes, no])) if no.truth() == Some(!truth) => {
                    pending.extend([(yes, truth), (test, true)])
                }
                (_, (Head::If, &[test, yes, no])) if yes.truth() == Some(!truth) => {
                    pending.extend([(no, truth), (test, false)])
                }
                (_, (Head::Ill, _)) => {}
                _ => self.known.push((condition, truth)),
            }
        }
    }

    /// The truth of a condition, as far as looking up its parts here or in `other` decides it.
    pub(crate) fn value(
        &self,
        condition: Term<'a>,
        other: &dyn Fn(Term<'a>) -> Option<bool>,
    ) -> Option<bool> {
        self.value_within(condition, other, &mut 10_000)
    }

    fn value_within(
        &self,
        condition: Term<'a>,
        other: &dyn Fn(Term<'a>) -> Option<bool>,
        fuel: &mut u32,
    ) -> Option<bool> {
        *fuel = fuel.checked_sub(1)?;
        let listed = || self.known.iter().find(|fact| fact.0 == condition).map(|fact| fact.1);
        condition.truth().or_else(listed).or_else(|| {
            let (Head::If, &[test, yes, no]) = condition.view() else { return other(condition) };
            let mut value =
                |part: Term<'a>| camlaw_ir::deeper(|| self.value_within(part, other, fuel));
            match value(test) {
                Some(truth) => value(if truth { yes } else { no }),
                None => value(yes).filter(|truth| value(no) == Some(*truth)),
            }
        })
    }

    /// Each fact as a condition that is true.
    pub fn conditions(&self, terms: &Terms<'a>) -> Vec<Term<'a>> {
        self.known.iter().map(|&(fact, truth)| if truth { fact } else { terms.not(fact) }).collect()
    }

    pub(crate) fn map(&mut self, mut change: impl FnMut(Term<'a>) -> Term<'a>) {
        let changed: Vec<(Term, bool)> =
            self.known.iter().map(|&(fact, truth)| (change(fact), truth)).collect();
        if changed != self.known {
            self.known.clear();
            changed.into_iter().for_each(|(fact, truth)| self.assume(fact, truth));
        }
    }
}
