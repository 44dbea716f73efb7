//! What changes when the user has named the lemmas: they are few, and written to fit the goal.

use std::rc::Rc;

use camlaw_kernel::{Head, Instance, Purpose, Step, Term, Terms};

use super::rules::{Rule, sides};
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{results, values};

const MOST_INSTANCES: usize = 16;
const MOST_UNFOLDINGS: usize = 4;

impl<'a> Search<'a> {
    /// A lemma that the user wrote fits the code as it is written, before its parts are rewritten.
    /// The facts come after `roots`, and are left alone in the proof of a premise.
    pub(super) fn use_rules_from_outside(
        &mut self,
        task: &mut Task<'a>,
        roots: &[Term<'a>],
        live: &[Term<'a>],
    ) -> bool {
        let is_computed =
            |it: &Term<'a>| matches!(it.head(), Head::Result | Head::Field(..) | Head::Select);
        let (own, of_facts): (Vec<Term>, Vec<Term>) = (live.iter().rev().copied())
            .filter(is_computed)
            .partition(|it| roots.iter().any(|root| root.mentions(*it)));
        let later: &[Term] = if self.backchaining { &[] } else { &of_facts };
        own.iter().chain(later).any(|subject| self.use_rules(task, *subject))
    }

    pub(super) fn guess_with_named_lemmas(
        &mut self,
        task: &mut Task<'a>,
        goal: Term<'a>,
    ) -> Option<Next<'a>> {
        self.is_guided.then_some(())?;
        let roots: Vec<Term> = [vec![goal], task.facts.conditions(self.terms)].concat();
        self.shallowly(|search| {
            search.guess_instance(task, &roots).or_else(|| search.guess_unfolding(task, &roots))
        })
    }

    /// Uses a lemma against its direction, where the other side and some more of its calls are there.
    fn guess_instance(&mut self, task: &mut Task<'a>, roots: &[Term<'a>]) -> Option<Next<'a>> {
        let mut present: Vec<Term> = values(roots);
        present.retain(|it| matches!(it.head(), Head::Result | Head::Select));
        let rules: Vec<Rc<Rule>> = self.rules.clone();
        let found: Vec<(Instance<Term>, bool)> = rules
            .iter()
            .flat_map(|rule| self.instances_backwards(task, rule, roots[0], &present))
            .take(MOST_INSTANCES)
            .collect();
        found.into_iter().find_map(|(instance, reversed)| {
            let closed: Option<Next> = self.rationed(2, |search| {
                search.close_by(task, Search::simplify_goal, |search, task| {
                    search.justify(task, &instance)?;
                    // Or else it would undo the step.
                    search.rules.retain(|rule| rule.claim != instance.claim);
                    search.again(task, Step::Use(instance, Purpose::Rewrite { reversed }))
                })
            });
            self.rules = rules.clone();
            closed
        })
    }

    fn instances_backwards(
        &self,
        task: &Task<'a>,
        rule: &Rule<'a>,
        goal: Term<'a>,
        present: &[Term<'a>],
    ) -> Vec<(Instance<Term<'a>>, bool)> {
        let terms: &Terms = self.terms;
        let Some(((from, reversed), [left, right])) =
            rule.rewrite.zip(sides(&self.book.claims[rule.claim]))
        else {
            return Vec::new();
        };
        let to: Term = if reversed { left } else { right };
        let mut found: Vec<(Instance<Term>, bool)> = Vec::new();
        for subject in present.iter().filter(|it| to.head() == Head::Result && goal.mentions(**it))
        {
            let Some(known): Option<Bindings> = matches(terms, to, *subject) else { continue };
            for part in results(&[from]).into_iter().filter(|it| !known.covers(*it)) {
                let others = present.iter().filter(|it| *it != subject);
                let fits = others.filter_map(|it| known.extended(terms, &[(part, *it)]));
                for instance in fits.filter_map(|it| self.instance_for(task, rule.claim, &it)) {
                    let guess: (Instance<Term>, bool) = (instance, !reversed);
                    found.extend((!found.contains(&guess)).then_some(guess));
                }
            }
        }
        found
    }

    /// Unfolds one round of a recursion on integers, however many may follow.
    fn guess_unfolding(&mut self, task: &mut Task<'a>, roots: &[Term<'a>]) -> Option<Next<'a>> {
        let counted = self.calls_in(roots).into_iter().filter(|(_, call)| {
            !call.definition.structural && !call.definition.is_loop && call.definition.counts
        });
        let candidates: Vec<Term> = counted.map(|it| it.0).take(MOST_UNFOLDINGS).collect();
        candidates.into_iter().find_map(|result| {
            self.rationed(3, |search| {
                search.close_by(task, Search::simplify_goal, |search, task| {
                    search.unfold_result(task, result).map(|()| Next::Again)
                })
            })
        })
    }
}
