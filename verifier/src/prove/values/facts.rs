//! Keeps the facts of a task in solved form, and splits cases.

use camlaw_kernel::{Head, Label, Role, Step, Term, Terms};

use crate::prove::linear::Answer;
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{is_arithmetic, is_cell, is_variable, literal, solutions, values};

impl<'a> Search<'a> {
    /// Does one thing that the facts call for: closes the task, or removes a variable.
    pub fn tidy(&mut self, task: &mut Task<'a>) -> Option<Option<Next<'a>>> {
        let terms: &Terms = self.terms;
        if task.facts.absurd {
            return Some(Some(Next::Branch(Step::Absurd(Vec::new()))));
        }
        if let Some(record) = self.record_variable(task) {
            return Some(Some(Next::Branch(Step::Cases(record, None))));
        }
        if *task.consistent == *task.facts.known {
            return Some(None);
        }
        for (fact, truth) in task.facts.known.clone() {
            let step: Option<Step<Term>> = match (fact.view(), truth) {
                ((Head::Var(_), _), _) => Some(Step::Rewrite(fact, terms.bool(truth))),
                ((Head::Is(label), &[subject]), _)
                    if is_variable(subject)
                        || (truth
                            && subject.head() != Head::If
                            && terms
                                .fields(subject.ty(), label)
                                .is_some_and(|it| !it.is_empty())) =>
                {
                    Some(cases(terms, subject, label)).filter(|step| {
                        (truth || matches!(step, Step::Cases(_, None)))
                            && self.can_apply(task, step)
                    })
                }
                ((Head::Equal, &[a, b]), true) if a.ty() != b.ty() => {
                    task.first_try(fact).then_some(Step::Unify(a, b))
                }
                ((Head::Equal, _), true) => {
                    let defines = |(var, value): &(Term<'a>, Term<'a>)| {
                        is_variable(*var) && !value.mentions(*var)
                    };
                    let youngest = |(var, _): &(Term<'a>, Term<'a>)| {
                        (task.role(*var) == Some(Role::Plain), index(*var))
                    };
                    solutions(terms, fact)
                        .into_iter()
                        .filter(defines)
                        .max_by_key(youngest)
                        .map(|(var, value)| Step::Rewrite(var, value))
                }
                _ => None,
            };
            if let Some(step) = step {
                return Some(Some(Next::Branch(step)));
            }
        }
        let is_new = |fact: &(Term<'a>, bool)| {
            is_arithmetic(fact.0) && !task.consistent.contains(fact) && !task.derived.contains(fact)
        };
        if task.facts.known.iter().any(is_new)
            && let Answer::Contradiction(cuts) = self.arithmetic_in(task, &task.facts.known)
        {
            return Some(Some(Next::Branch(Step::Absurd(cuts))));
        }
        task.consistent = task.facts.known.as_slice().into();
        Some(None)
    }

    fn can_apply(&self, task: &Task<'a>, step: &Step<Term<'a>>) -> bool {
        task.sequent.clone().apply(&self.book, step).is_ok()
    }

    /// A variable of a type with one constructor, which is best seen as its fields.
    fn record_variable(&self, task: &mut Task<'a>) -> Option<Term<'a>> {
        while let Some(variable) = task.variables.get(task.opened).copied() {
            task.opened += 1;
            let is_record: bool = self.terms.constructor_count(variable.term.ty()) == Some(1)
                && variable.role.is_shared();
            if is_record && self.can_apply(task, &Step::Cases(variable.term, None)) {
                return Some(variable.term);
            }
        }
        None
    }

    /// Decides a condition that stands in the task, or the first part of it.
    pub fn branch_on(&mut self, task: &mut Task<'a>, mut condition: Term<'a>) -> Option<Next<'a>> {
        while let (Head::If, &[first, ..]) = condition.view() {
            condition = first;
        }
        if condition.truth().is_some() {
            return None;
        }
        if let Some(truth) = task.decide(&self.book, condition) {
            // Two cells that are known to be one, but whose types could not be made equal.
            let is_stuck: bool = truth
                && condition.head() == Head::Equal
                && is_cell(condition.args()[0])
                && !task.first_try(self.terms.ret(condition));
            return if is_stuck {
                None
            } else {
                self.again(task, Step::Rewrite(condition, self.terms.bool(truth)))
            };
        }
        if self.reduce(task, &[condition])? {
            return Some(Next::Again);
        }
        if let Some(next) = self.split_choice(task, condition.args())? {
            return Some(next);
        }
        let by_cases: Option<Step<Term>> = match condition.view() {
            (Head::Is(label), &[subject]) => {
                Some(cases(self.terms, subject, label)).filter(|step| self.can_apply(task, step))
            }
            _ => None,
        };
        task.is_shared(condition).then(|| Next::Branch(by_cases.unwrap_or(Step::Split(condition))))
    }

    /// Splits on the first choice between values in `roots`.
    pub fn split_choice(
        &mut self,
        task: &mut Task<'a>,
        roots: &[Term<'a>],
    ) -> Option<Option<Next<'a>>> {
        match values(roots).into_iter().find(|term| term.head() == Head::If) {
            Some(choice) => self.branch_on(task, literal(choice).0).map(Some),
            None => Some(None),
        }
    }

    /// Simplifies or splits something in `term`, if anything can be.
    pub fn unblock(&mut self, task: &mut Task<'a>, term: Term<'a>) -> Option<Option<Next<'a>>> {
        if is_variable(term) {
            return Some(None);
        }
        if self.reduce(task, &[term])? {
            Some(Some(Next::Again))
        } else {
            self.split_choice(task, &[term])
        }
    }
}

fn index(var: Term) -> u32 {
    if let Head::Var(index) = var.head() { index } else { 0 }
}

fn cases<'a>(terms: &Terms<'a>, subject: Term<'a>, label: Label) -> Step<Term<'a>> {
    Step::Cases(subject, terms.constructor_count(subject.ty()).is_none().then_some(label))
}
