//! Makes a conjecture more general, as far as tests allow.

use camlaw_kernel::{Head, Term, Terms};

use super::conjecture::Conjecture;
use crate::prove::functions::Call;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{
    is_function, is_int, is_variable, literal, results, root, signed, size, values,
};

/// An argument of a call that is to become a variable, wherever its function has it.
#[derive(Clone, Copy, PartialEq)]
struct Slot<'a> {
    function: Term<'a>,
    position: usize,
    value: Term<'a>,
    measured: bool,
}

impl<'a> Search<'a> {
    /// Conjectures that imply `start`, the most promising first.
    pub(super) fn generalisations(&mut self, start: Conjecture<'a>) -> Vec<Conjecture<'a>> {
        let mut found: Vec<Conjecture> = Vec::new();
        for start in self.conclusions(start) {
            // A premise that the goal can do without may be what a more general goal needs.
            let is_shared = |premise: &Term<'a>| {
                literal(*premise).0.head() != Head::Equal
                    && results(&[*premise]).iter().any(|it| start.goal.mentions(*it))
            };
            if start.premises.iter().any(is_shared) {
                let general: Conjecture = self.without_common_parts(start.clone());
                found.extend((!general.originals.is_empty()).then_some(general));
            }
            let cautious: Conjecture = self.without_needless_premises(start, true);
            let cautious: Conjecture = self.without_context(cautious);
            let bold: Conjecture = self.without_needless_premises(cautious.clone(), false);
            let mut bases: Vec<Conjecture> = vec![bold];
            bases.extend((cautious.premises != bases[0].premises).then_some(cautious));
            let mut plain: Vec<Conjecture> = Vec::new();
            for base in bases {
                let general: Conjecture = self.without_common_parts(base.clone());
                found.extend(self.with_free_accumulators(&general));

                found.extend(self.with_variables_apart(&general));
                let is_new: bool = !general.originals.is_empty();
                // With nothing generalised, the premises that the goal came with are the safer guess.
                let at: usize = if is_new { plain.len() } else { 0 };
                plain.splice(at..at, [general].into_iter().chain(is_new.then_some(base)));
            }
            found.extend(plain);
        }
        found
    }

    /// A goal that is `false` is reached by refuting a premise, so each one with a call may serve.
    pub(super) fn conclusions(&mut self, start: Conjecture<'a>) -> Vec<Conjecture<'a>> {
        if start.goal.truth().is_none() {
            return vec![start];
        }
        let opposite = |n: usize| {
            let mut premises: Vec<Term> = start.premises.clone();
            let goal: Term = self.terms.not(premises.remove(n));
            Conjecture { premises, goal, ..start.clone() }
        };
        let with_calls = (0..start.premises.len())
            .rev()
            .filter(|n| !results(&start.premises[*n..=*n]).is_empty());
        with_calls.take(2).map(opposite).collect()
    }

    /// From `f a = f b` to `a = b`.
    fn without_context(&mut self, conjecture: Conjecture<'a>) -> Conjecture<'a> {
        let (Head::Equal, &[mut a, mut b]) = conjecture.goal.view() else { return conjecture };
        let mut best: Term = conjecture.goal;
        while a.head() == b.head() && a.args().len() == b.args().len() {
            let mut differing = a.args().iter().zip(b.args()).filter(|(x, y)| x != y);
            let (Some((x, y)), None) = (differing.next(), differing.next()) else { break };
            (a, b) = (*x, *y);
            let inner: Term = self.terms.equal(a, b);
            if !inner.is_ill()
                && !is_function(a)
                && !results(&[inner]).is_empty()
                && self.is_plausible(&conjecture.premises, inner)
            {
                best = inner;
            }
        }
        Conjecture { goal: best, ..conjecture }
    }

    /// Replaces by a variable each compound term that stands in several places, or that blocks a call.
    fn without_common_parts(&mut self, mut conjecture: Conjecture<'a>) -> Conjecture<'a> {
        let terms: &Terms = self.terms;
        let mut rejected: Vec<Term> = Vec::new();
        while self.tick().is_some() {
            let parts: Vec<Term> = crate::prove::syntax::parts_within(&conjecture.parts(), |it| {
                !matches!(it.head(), Head::Lambda | Head::Fix(_))
            });
            let in_calls: Vec<Term> = parts
                .iter()
                .filter(|it| it.head() == Head::Apply)
                .flat_map(|it| values(&it.args()[1..]))
                .collect();
            let uses = |term: Term<'a>| {
                parts.iter().flat_map(|it| it.args()).filter(|it| **it == term).count()
            };
            let is_candidate = |term: &&Term<'a>| {
                let is_compound: bool = term.has_variables()
                    && !is_variable(**term)
                    && !is_function(**term)
                    && term.head() != Head::Extent
                    && !term.ty().is(camlaw_kernel::Sort::Tuple);
                let is_opaque: bool = matches!(root(**term).head(), Head::Result | Head::Select);
                is_compound
                    && conjecture.goal.mentions(**term)
                    && !rejected.contains(term)
                    && (uses(**term) > 1 || (is_opaque && in_calls.contains(term)))
                    && (in_calls.contains(term)
                        || results(&[conjecture.goal]).len() > results(&[**term]).len())
            };
            let candidates = parts
                .iter()
                .filter(|it| it.is_value() && !it.ty().is(camlaw_kernel::Sort::BOOL))
                .filter(is_candidate);
            let Some(&largest) = candidates.max_by_key(|it| (size(**it), **it)) else { break };
            rejected.push(largest);
            let mut general: Conjecture = conjecture.clone();
            let var: Term = general.variable_for(terms, largest);
            general = general.rewritten(terms, &[(largest, var)]);
            if !results(&general.parts()).is_empty()
                && self.is_plausible(&general.premises, general.goal)
            {
                conjecture = self.without_needless_premises(general, true);
            }
        }
        conjecture
    }

    pub fn calls_in(&mut self, roots: &[Term<'a>]) -> Vec<(Term<'a>, Call<'a>)> {
        results(roots).into_iter().filter_map(|result| Some((result, self.view(result)?))).collect()
    }

    /// Replaces by variables the arguments that a recursion changes, so that the hypothesis fits.
    fn with_free_accumulators(&mut self, conjecture: &Conjecture<'a>) -> Option<Conjecture<'a>> {
        let calls: Vec<(Term, Call)> = self.calls_in(&conjecture.parts());
        let mut slots: Vec<Slot> = Vec::new();
        for (_, call) in &calls {
            for position in (0..call.args.len()).filter(|n| call.definition.changes(*n)) {
                let (value, measured) =
                    (call.args[position], call.definition.is_measured(position));
                let slot: Slot = Slot { function: call.definition.call, position, value, measured };
                let is_tied = |(_, other): &(Term, Call<'a>)| {
                    (0..other.args.len()).any(|n| {
                        other.args[n].mentions(value)
                            && (other.definition.call, n) != (slot.function, position)
                    })
                };
                let is_fixed: bool = if measured {
                    !value.has_variables() && is_int(value)
                } else {
                    !is_variable(value) || calls.iter().any(is_tied)
                };
                if is_fixed && results(&[value]).is_empty() && !slots.contains(&slot) {
                    slots.push(slot);
                }
            }
        }
        let accumulators: Vec<Slot> = slots.iter().copied().filter(|slot| !slot.measured).collect();
        let with_variables: Vec<Slot> =
            accumulators.iter().copied().filter(|slot| slot.value.has_variables()).collect();
        let counters: Vec<Slot> = slots
            .iter()
            .copied()
            .filter(|slot| slot.measured || !slot.value.has_variables())
            .collect();
        let mut choices: Vec<(&[Slot], bool)> = vec![
            (&counters, false),
            (&slots, false),
            (&slots, true),
            (&accumulators, false),
            (&accumulators, true),
            (&with_variables, false),
        ];
        choices.retain(|choice| !choice.0.is_empty());
        let mut seen: Vec<(&[Slot], bool)> = Vec::new();
        let is_mixed = |slots: &[Slot<'a>]| slots.iter().any(|it| it.function != slots[0].function);
        choices.retain(|choice| {
            (!choice.1 || is_mixed(choice.0)) && !seen.contains(choice) && {
                seen.push(*choice);
                true
            }
        });
        choices.into_iter().find_map(|(slots, merged)| self.free_slots(conjecture, slots, merged))
    }

    /// With `merged`, slots of different functions that hold the same value get one variable.
    fn free_slots(
        &mut self,
        conjecture: &Conjecture<'a>,
        slots: &[Slot<'a>],
        merged: bool,
    ) -> Option<Conjecture<'a>> {
        let terms: &Terms = self.terms;
        let mut general: Conjecture = conjecture.clone();
        let mut vars: Vec<Term> = Vec::new();
        for (n, slot) in slots.iter().enumerate() {
            let rank = |it: &Slot<'a>| {
                slots
                    .iter()
                    .filter(|other| {
                        other.function == it.function
                            && other.value == it.value
                            && other.measured == it.measured
                            && other.position < it.position
                    })
                    .count()
            };
            let twin: Option<usize> = slots[..n].iter().position(|it| {
                merged
                    && it.function != slot.function
                    && (it.value, it.measured, rank(it)) == (slot.value, slot.measured, rank(slot))
            });
            vars.push(
                twin.map(|twin| vars[twin])
                    .unwrap_or_else(|| general.variable_for(terms, slot.value)),
            );
        }
        let mut bounds: Vec<Term> = Vec::new();
        for (result, call) in self.calls_in(&conjecture.parts()) {
            let var_at = |n: usize| {
                slots
                    .iter()
                    .position(|it| {
                        (it.function, it.position, it.value)
                            == (call.definition.call, n, call.args[n])
                    })
                    .map(|slot| vars[slot])
            };
            let args: Vec<Term> =
                (0..call.args.len()).map(|n| var_at(n).unwrap_or(call.args[n])).collect();
            general = general.rewritten(terms, &[(result, call.definition.result(terms, &args))]);
            let counters: Vec<Term> = (0..args.len())
                .filter(|n| call.definition.is_measured(*n) && is_int(args[*n]))
                .map(|n| args[n])
                .collect();
            bounds.extend(
                self.order_candidates(&counters)
                    .into_iter()
                    .filter(|it| vars.iter().any(|var| it.mentions(*var))),
            );
        }
        if self.is_plausible(&general.premises, general.goal)
            && !slots.iter().any(|slot| slot.measured)
        {
            return Some(general);
        }
        let site: Task = Task::new(conjecture.scope.clone());
        bounds.retain(|bound| {
            !literal(*bound)
                .0
                .args()
                .iter()
                .any(|it| it.number().is_some_and(|n| n.unsigned_abs() > 1 << 60))
        });
        // A bound that fails only in the first few cases is kept too: those are then proved apart.
        bounds.retain(|bound| {
            let (atom, truth) = literal(terms.substitute(*bound, &general.originals));
            let (Head::AtMost, &[a, b]) = atom.view() else { return atom.truth() == Some(true) };
            let is_start: bool = truth
                && a.number().is_some()
                && self.excludes(&site, terms.at_most(terms.offset(a, -1), b), false);
            is_start || self.excludes(&site, atom, !truth)
        });
        let fixed: usize = general.premises.len();
        general.premises.extend(bounds);
        self.is_plausible(&general.premises, general.goal).then_some(())?;
        // Strict bounds go first, so that the weakest that will do are left.
        general.premises[fixed..].sort_by_key(|bound| !literal(*bound).1);
        for position in (fixed..general.premises.len()).rev() {
            let bound: Term = general.premises.remove(position);
            if !self.is_plausible(&general.premises, general.goal) {
                general.premises.insert(position, bound);
            }
        }
        Some(general)
    }

    /// Renames a variable where a recursion takes it apart, if it also stands elsewhere: from
    /// `x + (x + x) = (x + x) + x` to `y + (x + x) = (y + x) + x`.
    fn with_variables_apart(&mut self, conjecture: &Conjecture<'a>) -> Option<Conjecture<'a>> {
        let terms: &Terms = self.terms;
        let (atom, truth) = literal(conjecture.goal);
        let calls: Vec<(Term, Call)> = self.calls_in(&[atom]);
        let stands = |var: Term<'a>, measured: bool| {
            calls.iter().any(|(_, it)| {
                (0..it.args.len())
                    .any(|n| it.args[n].mentions(var) && it.definition.is_measured(n) == measured)
            })
        };
        let var: Term = crate::prove::syntax::variables(&[atom])
            .into_iter()
            .find(|var| !is_int(*var) && stands(*var, true) && stands(*var, false))?;
        let mut general: Conjecture = conjecture.clone();
        let other: Term = general.variable_for(terms, var);
        general.goal = signed(terms, self.rename_leading(atom, var, other), truth);
        (general.goal.mentions(var) && self.is_plausible(&general.premises, general.goal))
            .then_some(general)
    }

    fn rename_leading(&mut self, term: Term<'a>, var: Term<'a>, other: Term<'a>) -> Term<'a> {
        match self.view(term) {
            _ if term == var => other,
            _ if !term.mentions(var) || is_function(term) => term,
            Some(call) => {
                let mut rename = |n: usize| {
                    if call.definition.is_measured(n) {
                        self.rename_leading(call.args[n], var, other)
                    } else {
                        call.args[n]
                    }
                };
                let args: Vec<Term> = (0..call.args.len()).map(&mut rename).collect();
                call.definition.result(self.terms, &args)
            }
            None => {
                let args: Vec<Term> = term
                    .args()
                    .iter()
                    .map(|arg| camlaw_ir::deeper(|| self.rename_leading(*arg, var, other)))
                    .collect();
                self.terms.rebuild(term, &args)
            }
        }
    }
}
