//! Whether the goal follows from the equations among the facts by congruence alone. Each is used
//! from its larger side to its smaller, on the others too, until none applies.

use camlaw_ir::deeper;
use camlaw_kernel::{Head, Step, Term};
use rustc_hash::FxHashMap;

use super::goal;
use crate::prove::search::{Next, Search, Task};

const MOST_REWRITES: usize = 60;

/// The size of a term as a tree, which grows with each of its parts.
fn weight<'a>(term: Term<'a>, known: &mut FxHashMap<Term<'a>, u64>) -> u64 {
    if matches!(term.head(), Head::Lambda | Head::Fix(_) | Head::Global(_)) {
        return 1;
    }
    if let Some(weight) = known.get(&term) {
        return *weight;
    }
    let parts = term.args().iter().map(|arg| deeper(|| weight(*arg, known)));
    let total: u64 = parts.fold(1, u64::saturating_add);
    known.insert(term, total);
    total
}

impl<'a> Search<'a> {
    pub(super) fn by_congruence(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let equations = |task: &Task<'a>| {
            let is_on_data = |(fact, truth): &&(Term<'a>, bool)| {
                *truth
                    && fact.head() == Head::Equal
                    && !fact
                        .args()
                        .iter()
                        .any(|it| matches!(it.head(), Head::Sum | Head::Number(_)))
            };
            task.facts.known.iter().filter(is_on_data).map(|fact| fact.0).collect::<Vec<Term>>()
        };
        (!equations(task).is_empty()).then_some(())?;
        let mut weights: FxHashMap<Term, u64> = FxHashMap::default();
        self.attempt(task, |search, task| {
            for _ in 0..MOST_REWRITES {
                let goal: Term = goal(task)?;
                if task.facts.absurd || task.holds(&search.book, goal) {
                    return search.resume(task, Next::Again, Search::simplify_goal);
                }
                let mut oriented = |fact: Term<'a>| {
                    let mut sides: [Term; 2] = fact.args().try_into().ok()?;
                    sides.sort_by_key(|side| (weight(*side, &mut weights), *side));
                    search.occurs_elsewhere(task, &[goal], fact, sides[1]).then_some(sides)
                };
                let [to, from] = equations(task).into_iter().find_map(&mut oriented)?;
                search.tick()?;
                search.step(task, Step::Rewrite(from, to))?;
            }
            None
        })
    }
}
