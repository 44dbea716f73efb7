//! Widens a claim about calls so that it also covers the state after one round.

use camlaw_ir::deeper;
use camlaw_kernel::{Claim, Head, Instance, Parameter, Term, Terms};

use super::induct::Revision;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{is_function, is_int, is_record, parts_within};

/// A new parameter: what it replaces, and by how much (or to what) that changed in one round.
struct Slot<'a> {
    var: Term<'a>,
    original: Term<'a>,
    change: Term<'a>,
}

struct Widening<'s, 'a> {
    search: &'s mut Search<'a>,
    task: &'s Task<'a>,
    instance: &'s Instance<Term<'a>>,
    slots: Vec<Slot<'a>>,
}

impl<'a> Widening<'_, 'a> {
    /// `template`, with a parameter wherever its instance is not `actual`.
    fn widen(&mut self, template: Term<'a>, actual: Term<'a>) -> Option<Term<'a>> {
        let terms: &Terms = self.search.terms;
        let expected: Term = self.search.at_instance(self.instance, template);
        if expected == actual {
            return Some(template);
        }
        let alike: bool =
            template.head() == actual.head() && template.args().len() == actual.args().len();
        let is_leaf: bool = template.is_value()
            && template.is_closed()
            && actual.is_closed()
            && !is_function(template);
        if alike && template.head() != Head::Sum && (!is_leaf || is_record(terms, template)) {
            let parts = template.args().iter().zip(actual.args());
            let args: Vec<Term> = parts
                .map(|(part, now)| deeper(|| self.widen(*part, *now)))
                .collect::<Option<_>>()?;
            return Some(terms.rebuild(template, &args));
        }
        if is_int(template) && is_int(actual) && terms.sub(actual, expected).is_closed() {
            return self.counter(template, terms.sub(actual, expected), expected, actual);
        }
        if !is_leaf || template.ty() != actual.ty() {
            return None;
        }
        if self.search.entails(self.task, terms.equal(expected, actual)) {
            return Some(template);
        }
        let known: Option<&Slot> =
            self.slots.iter().find(|slot| slot.original == template && slot.change == actual);
        Some(known.map(|slot| slot.var).unwrap_or_else(|| self.add(template, actual)))
    }

    /// Integers that change in proportion share a parameter.
    fn counter(
        &mut self,
        template: Term<'a>,
        change: Term<'a>,
        expected: Term<'a>,
        actual: Term<'a>,
    ) -> Option<Term<'a>> {
        let terms: &Terms = self.search.terms;
        if template.is_closed() && self.search.entails(self.task, terms.equal(expected, actual)) {
            return Some(template);
        }
        for slot in self.slots.iter().filter(|slot| is_int(slot.var)) {
            let moved: Term = terms.sub(slot.var, slot.original);
            let by_step: Option<Term> = slot
                .change
                .number()
                .filter(|it| it.abs() == 1)
                .map(|sign| terms.scale(sign, change));
            let steady = |factor: &Term<'a>| factor.number().is_some() || self.is_steady(*factor);
            let by_multiple = || {
                [1, -1, 2, -2]
                    .into_iter()
                    .find(|k| terms.scale(*k, slot.change) == change)
                    .map(|k| terms.int(k))
            };
            if let Some(factor) =
                by_step.filter(steady).and_then(|it| self.in_claim(it)).or_else(by_multiple)
            {
                return Some(terms.add(template, terms.mul(factor, moved)));
            }
        }
        if template.is_closed() {
            return Some(self.add(template, change));
        }
        Some(terms.add(template, self.add(terms.int(0), change)))
    }

    /// Whether a term is a parameter that the round leaves alone.
    fn is_steady(&self, term: Term<'a>) -> bool {
        self.instance
            .args
            .iter()
            .zip(&self.task.arguments)
            .any(|(now, before)| *now == term && *before == term)
    }

    /// A number or an argument of the instance, in the claim's terms.
    fn in_claim(&self, term: Term<'a>) -> Option<Term<'a>> {
        let params: &[Parameter<Term>] = &self.search.book.claims[self.instance.claim].params;
        term.number()
            .map(|_| term)
            .or_else(|| Some(params[self.instance.args.iter().position(|arg| *arg == term)?].var))
    }

    fn add(&mut self, original: Term<'a>, change: Term<'a>) -> Term<'a> {
        let number: usize = self.instance.args.len() + self.slots.len();
        let var: Term = self.search.terms.typed(Head::Var(number as u32), original.ty(), &[]);
        self.slots.push(Slot { var, original, change });
        var
    }
}

impl<'a> Search<'a> {
    pub(super) fn generalise_sides(
        &mut self,
        task: &Task<'a>,
        instance: &Instance<Term<'a>>,
        actual: [Term<'a>; 2],
    ) -> Option<Revision<'a>> {
        let Claim { left, right, .. } = self.book.claims[instance.claim];
        let mut widening: Widening = Widening { search: self, task, instance, slots: Vec::new() };
        let sides: [Term; 2] =
            [widening.widen(left, actual[0])?, widening.widen(right, actual[1])?];
        let params: Vec<(Term, Term)> =
            widening.slots.iter().map(|slot| (slot.var, slot.original)).collect();
        (!params.is_empty() && sides.iter().all(|side| !side.is_ill()))
            .then_some(Revision::Generalise { sides, params })
    }

    /// Adds the parameters, and as premises the order facts that hold of them in `task`.
    pub(super) fn widen(
        &mut self,
        task: &Task<'a>,
        claim: &mut Claim<'a>,
        args: &mut Vec<Term<'a>>,
        sides: [Term<'a>; 2],
        params: &[(Term<'a>, Term<'a>)],
    ) {
        let terms: &Terms = self.terms;
        let mut values: Vec<(Term, Term)> =
            claim.params.iter().map(|param| param.var).zip(args.iter().copied()).collect();
        for (var, original) in params {
            args.push(terms.substitute(*original, &values));
            claim.params.push(Parameter { var: *var, pure: false, name: None });
        }
        values = claim.params.iter().map(|param| param.var).zip(args.iter().copied()).collect();
        [claim.left, claim.right] = sides;

        let is_quantity = |term: Term<'a>| is_int(term) && term.is_closed() && term.has_variables();
        let mut quantities: Vec<Term> =
            parts_within(&sides, |term| term.has_variables() && !is_quantity(term));
        quantities.retain(|term| is_quantity(*term));
        quantities.truncate(8);
        let is_new = |candidate: &Term<'a>| params.iter().any(|(var, _)| candidate.mentions(*var));
        for candidate in self.order_candidates(&quantities).into_iter().filter(is_new) {
            if self.excludes(task, terms.substitute(candidate, &values), false) {
                claim.premises.push(candidate);
            }
        }
    }
}
