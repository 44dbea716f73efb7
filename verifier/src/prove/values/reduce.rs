//! Rewrites values by the facts, by lemmas, and by the defining equations of pure functions.

use camlaw_ir::deeper;
use camlaw_kernel::{Head, Instance, Purpose, Sort, Step, Term, Terms};

use rustc_hash::FxHashSet;

use crate::prove::functions::Call;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{is_arithmetic, is_variable, results, root, signed, solutions, values};

/// A recursion on integers is evaluated if it has at most this many rounds to go.
const MOST_ROUNDS: u64 = 3_000;

/// What unfolding a call would meet, as far as its tests are decided.
#[derive(Default)]
pub struct Prospect<'a> {
    pub recursions: Vec<Term<'a>>,
    /// The first argument, or part of one, whose constructor is needed and not known.
    pub blocker: Option<Term<'a>>,
    /// The undecided tests on integers that the recursion needs in order to go on.
    pub open: Vec<Term<'a>>,
    decided: bool,
    /// Whether a decided test on integers could come out the same for a long time.
    far: bool,
}

/// The values in `roots` that are needed whichever way each choice goes. A call in a branch may
/// never be made, and unfolding it might not end.
pub fn outside_branches<'a>(roots: &[Term<'a>]) -> Vec<Term<'a>> {
    let mut seen: FxHashSet<Term> = FxHashSet::default();
    let mut pending: Vec<Term> = roots.to_vec();
    let mut found: Vec<Term> = Vec::new();
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            found.extend((term.is_value() && term.is_closed()).then_some(term));
            match term.head() {
                Head::If => pending.extend(term.args().first()),
                Head::Lambda | Head::Fix(_) if !term.has_variables() => {}
                _ => pending.extend(term.args()),
            }
        }
    }
    found
}

impl<'a> Search<'a> {
    /// Simplifies the values in `roots` and in the facts, and tells whether anything changed.
    pub fn reduce(&mut self, task: &mut Task<'a>, roots: &[Term<'a>]) -> Option<bool> {
        let terms: &Terms = self.terms;
        self.assume_array_bounds(task, roots);
        let is_computed = |fact: &Term<'a>| matches!(fact.head(), Head::Result | Head::Field(..));
        let mut all: Vec<Term> = roots.to_vec();
        all.extend(task.facts.known.iter().flat_map(|fact| fact.0.args()));
        let mut subjects: Vec<Term> = values(&all);
        self.labour += subjects.len() as u64 / 4;
        for &subject in subjects.iter().filter(|it| it.ty().is(Sort::BOOL) && it.truth().is_none())
        {
            if let Some(truth) = task.decide(&self.book, subject) {
                return self.step(task, Step::Rewrite(subject, terms.bool(truth))).map(|()| true);
            }
        }
        for (fact, _) in task.facts.known.iter().filter(|fact| fact.1) {
            let simplifies = |(from, to): &(Term<'a>, Term<'a>)| {
                let is_plainer: bool =
                    matches!(to.head(), Head::Make(_) | Head::Number(_) | Head::Text)
                        || from.mentions(*to);
                is_plainer
                    && !to.mentions(*from)
                    && !matches!(from.head(), Head::Make(_) | Head::Number(_))
                    && self.occurs_elsewhere(task, roots, *fact, *from)
            };
            if let Some((from, to)) = solutions(terms, *fact).into_iter().find(simplifies) {
                return self.step(task, Step::Rewrite(from, to)).map(|()| true);
            }
        }

        subjects.extend(task.facts.known.iter().map(|fact| fact.0).filter(is_computed));
        let mut live: Vec<Term> = outside_branches(
            &roots
                .iter()
                .copied()
                .chain(task.facts.known.iter().map(|fact| fact.0))
                .collect::<Vec<Term>>(),
        );
        live.sort();
        if self.is_guided && self.use_rules_from_outside(task, roots, &live) {
            return Some(true);
        }
        let mut rewritten: Vec<Term> = Vec::new();
        for &subject in &live {
            let changed: bool = match subject.view() {
                _ if !matches!(
                    subject.head(),
                    Head::Extent | Head::Result | Head::Field(..) | Head::Select
                ) =>
                {
                    false
                }
                _ if rewritten.iter().any(|old| subject.mentions(*old)) => false,
                (Head::Extent, &[length]) => {
                    self.occurs_elsewhere(task, roots, terms.equal(subject, length), subject)
                        && self.drop_extent(task, subject, length)
                }
                _ => {
                    self.evaluate_call(task, subject, &subjects)
                        || self.evaluate_code(task, subject)
                        || (!self.is_guided && self.use_rules(task, subject))
                }
            };
            rewritten.extend(changed.then_some(subject));
            self.tick()?;
        }
        Some(!rewritten.is_empty())
    }

    /// Whether `term` stands in `roots` or in a fact other than `fact`.
    pub fn occurs_elsewhere(
        &self,
        task: &Task<'a>,
        roots: &[Term<'a>],
        fact: Term<'a>,
        term: Term<'a>,
    ) -> bool {
        let others = task.facts.known.iter().map(|it| it.0).filter(|it| *it != fact);
        roots.iter().copied().chain(others).any(|it| it.mentions(term))
    }

    pub fn is_possible_length(&mut self, task: &Task<'a>, length: Term<'a>) -> bool {
        let is_bounded =
            |fact: &(Term<'a>, bool)| is_arithmetic(fact.0) && fact.0.args().contains(&length);
        (!is_variable(length) || task.facts.known.iter().any(is_bounded))
            && self.length_limits(length).iter().all(|end| self.excludes(task, *end, false))
    }

    fn length_limits(&self, length: Term<'a>) -> [Term<'a>; 2] {
        [
            self.terms.at_most(self.terms.int(0), length),
            self.terms.at_most(length, self.terms.int(Terms::LONGEST_ARRAY)),
        ]
    }

    /// The length of an array that was made with a possible length is that length.
    pub fn drop_extent(&mut self, task: &mut Task<'a>, extent: Term<'a>, length: Term<'a>) -> bool {
        let drop = |search: &mut Self, task: &mut Task<'a>| {
            if task.holds(&search.book, search.terms.equal(extent, length)) {
                return search.step(task, Step::Rewrite(extent, length));
            }
            search
                .length_limits(length)
                .into_iter()
                .try_for_each(|end| search.have_by_arithmetic(task, end))?;
            search.step(task, Step::Describe(extent))?;
            for end in search.length_limits(length).into_iter().filter(|end| end.truth().is_none())
            {
                search.step(task, Step::Rewrite(end, search.terms.bool(true)))?;
            }
            search.step(task, Step::Rewrite(extent, length))
        };
        self.is_possible_length(task, length) && self.attempt(task, drop).is_some()
    }

    /// Unfolds a call if that brings it closer to its end, or to calls that are there already.
    fn evaluate_call(
        &mut self,
        task: &mut Task<'a>,
        result: Term<'a>,
        present: &[Term<'a>],
    ) -> bool {
        let Some(call) = self.view(result) else { return false };
        let prospect: Prospect = self.prospect(task, &call);
        let is_worthwhile: bool = match prospect.recursions.as_slice() {
            [] => prospect.decided || call.definition.recursions.is_empty(),
            _ if prospect.blocker.is_some() => false,
            _ if call.definition.structural => {
                call.measured().iter().any(|arg| matches!(arg.head(), Head::Make(_)))
            }
            _ if prospect.decided && prospect.open.is_empty() && !prospect.far => true,
            // A count that the facts let go on follows the data that is taken apart with it.
            next if prospect.decided
                && prospect.open.is_empty()
                && self.consumes_data(&call, next) =>
            {
                true
            }
            next => next.iter().all(|it| *it != result && present.contains(it)),
        };
        is_worthwhile && self.unfold_result(task, result).is_some()
    }

    /// Whether each of the next calls has other data where this one has a constructor to take apart.
    fn consumes_data(&mut self, call: &Call<'a>, next: &[Term<'a>]) -> bool {
        let is_open = |n: &usize| {
            call.definition.takes_apart(*n) && matches!(call.args[*n].head(), Head::Make(_))
        };
        (0..call.args.len()).filter(is_open).any(|n| {
            next.iter().all(|it| self.view(*it).is_some_and(|later| later.args[n] != call.args[n]))
        })
    }

    pub fn unfold_result(&mut self, task: &mut Task<'a>, result: Term<'a>) -> Option<()> {
        let instance: Instance<Term> = self.view(result)?.equation()?;
        self.rewrite_by(task, instance, false)
    }

    /// Leaves the task as it is if a premise cannot be proved.
    pub fn rewrite_by(
        &mut self,
        task: &mut Task<'a>,
        instance: Instance<Term<'a>>,
        reversed: bool,
    ) -> Option<()> {
        let obligations: Vec<Term> = self.obligations(task, &instance);
        if obligations.iter().all(|it| task.holds(&self.book, *it)) {
            return self.step(task, Step::Use(instance, Purpose::Rewrite { reversed }));
        }
        self.attempt(task, |search, task| {
            search.backchain(task, &obligations)?;
            search.step(task, Step::Use(instance, Purpose::Rewrite { reversed }))
        })
    }

    pub fn prospect(&mut self, task: &Task<'a>, call: &Call<'a>) -> Prospect<'a> {
        let mut prospect: Prospect = Prospect::default();
        self.look_into(task, call, call.definition.body, &mut prospect);
        prospect
    }

    fn look_into(
        &mut self,
        task: &Task<'a>,
        call: &Call<'a>,
        body: Term<'a>,
        prospect: &mut Prospect<'a>,
    ) {
        let (terms, function): (&Terms, Term) = (self.terms, call.definition.call.args()[0]);
        let recursions = |term: Term<'a>| {
            results(&[term])
                .into_iter()
                .filter(|it| it.args()[0].args().first() == Some(&function))
                .collect::<Vec<Term>>()
        };
        let (Head::If, &[test, yes, no]) = body.view() else {
            return prospect
                .recursions
                .extend(recursions(body).into_iter().map(|it| call.at(terms, it)));
        };
        self.look_into(task, call, test, prospect);
        let actual: Term = call.at(terms, test);
        let ends_recursion: bool = recursions(yes).is_empty() != recursions(no).is_empty();
        let truth: Option<bool> = if ends_recursion {
            self.settled(task, actual)
        } else {
            task.decide(&self.book, actual)
        };
        let parts: Vec<Term> = values(&[test]);
        let is_measured = |term: Term<'a>| {
            (0..call.args.len())
                .any(|n| call.definition.is_measured(n) && term.mentions(call.definition.params[n]))
        };
        let is_on_counters = |atom: &Term<'a>| {
            is_arithmetic(*atom)
                && is_measured(*atom)
                && !atom.any(None, |it| matches!(it.head(), Head::Select | Head::Result))
        };
        let counters: Vec<Term> =
            parts.iter().copied().filter(|atom| ends_recursion && is_on_counters(atom)).collect();
        if let Some(truth) = truth {
            prospect.decided = true;
            let halves: bool = call
                .definition
                .recursions
                .iter()
                .flatten()
                .any(|arg| matches!(arg.head(), Head::Prim(_)));
            let is_far = |atom: &Term<'a>| {
                let distance: Option<i64> =
                    call.at(terms, terms.sub(atom.args()[0], atom.args()[1])).number();
                distance.is_none_or(|it| it.unsigned_abs() > MOST_ROUNDS && !halves)
            };
            prospect.far |= counters.iter().any(is_far);
            return deeper(|| self.look_into(task, call, if truth { yes } else { no }, prospect));
        }
        let is_taken_apart = |subject: Term<'a>| {
            let position: Option<usize> =
                call.definition.params.iter().position(|param| *param == root(subject));
            position
                .is_some_and(|n| call.definition.is_measured(n) || call.definition.takes_apart(n))
        };
        let subjects = parts
            .iter()
            .filter(|it| matches!(it.head(), Head::Is(_)))
            .map(|it| it.args()[0])
            .filter(|it| is_taken_apart(*it));
        let blocker: Option<Term> =
            subjects.map(|it| call.at(terms, it)).find(|it| !matches!(it.head(), Head::Make(_)));
        prospect.blocker = prospect.blocker.or(blocker);
        prospect.open.extend(
            (!counters.is_empty()).then(|| signed(terms, actual, recursions(no).is_empty())),
        );
        [yes, no]
            .into_iter()
            .for_each(|branch| deeper(|| self.look_into(task, call, branch, prospect)));
    }
}
