//! Random choices: sets the runs of the two sides against each other so that the chances agree.

use std::collections::BTreeMap;

use camlaw_ir::deeper;
use camlaw_kernel::{Chance, Hand, Head, Progress, Side, Sort, Step, Term, Terms};
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, Zero};
use petgraph::Graph;
use petgraph::graph::NodeIndex;

use super::tree::{Leaves, Tree};
use super::{foci, is_random};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{is_int, is_variable, literal, parts_within, returned, scratch};

/// How many pairs of different leaves are compared by proof.
const MOST_PAIRS: usize = 1_024;
/// How many values of a parameter are taken one by one.
const WIDEST_RANGE: i64 = 256;

/// Chances by the number of a leaf.
type Odds = BTreeMap<usize, Chance>;

impl<'a> Search<'a> {
    /// One side at least is at a random choice.
    pub(super) fn couple(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        // Once the runs were too many to list, those after one more draw are too.
        let too_many: Term = terms.choose();
        if !task.tried.contains(&too_many) {
            let start: u64 = self.work();
            let next: Option<Next> = self.rationed(2, |search| search.attempt(task, Search::weigh));
            if next.is_some() {
                return next;
            }
            task.tried.extend(
                (self.work() - start >= self.limit.saturating_sub(start) / 2).then_some(too_many),
            );
        }
        let [left, right] = foci(task);
        if left.head() == right.head() {
            let together: Option<Next> = self.close_after(task, 2, |search, task| {
                search.equalise(task, [left, right])?.is_none().then_some(())?;
                search.again(task, Step::Draw(None))
            });
            let mirrored = |search: &mut Self, task: &mut Task<'a>| {
                let results: Vec<(Term, Chance)> =
                    terms.distribution(right).filter(|it| it.len() == 2)?;
                let parts: Vec<Term> = results.iter().rev().map(|it| terms.ret(it.0)).collect();
                search.guess(task, 2, Step::Apportion(Hand::Left, parts))
            };
            return together.or_else(|| mirrored(self, task));
        }
        let hand: Hand = Hand::BOTH.into_iter().find(|hand| is_random(task[*hand].focus))?;
        self.guess(task, 2, Step::Draw(Some(hand)))
    }

    /// Lists the runs of both sides, and relates each side to the left's distribution.
    fn weigh(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let mut leaves: Leaves = Leaves::default();
        let mut trees: Vec<Tree> = Vec::new();
        for hand in Hand::BOTH {
            match self.explore_draws(task, hand, &mut leaves)? {
                Ok(tree) => trees.push(tree),
                Err(need) => return self.meet(task, need),
            }
        }
        trees.iter().any(|tree| matches!(tree, Tree::Draw(_))).then_some(())?;
        let uneven: Vec<Term> =
            leaves.all.iter().filter(|(_, [a, b])| a != b).map(|leaf| leaf.0).collect();
        if let Some(split) = self.finite_case(task, &uneven) {
            return Some(Next::Branch(split));
        }
        let rows: Vec<Odds> = self.transport(task, &leaves)?;
        let middle: Term = self.normal_form(&leaves, Hand::Left)?;
        let second: Task = self.branch(task, Step::Through(middle))?.pop()?;
        self.spread(task.clone(), Hand::Left, &trees[0], &own_rows(&leaves))?;
        self.spread(second, Hand::Right, &trees[1], &rows).map(|()| Next::Closed)
    }

    /// Moves each choice that the lesser side makes after its draws before them.
    pub(super) fn foresee(&mut self, task: &mut Task<'a>, lesser: Hand) -> Option<Next<'a>> {
        let mut leaves: Leaves = Leaves::default();
        let tree: Tree = self.explore_draws(task, lesser, &mut leaves)?.ok()?;
        let chooses = |n: &usize| matches!(leaves.all[*n].0.view(), (Head::Bind, [first, _]) if first.is_choose());
        let choosing: Vec<usize> = (0..leaves.all.len()).filter(chooses).collect();
        (!choosing.is_empty()).then_some(())?;
        let middle: Term = self.normal_form(&leaves, lesser)?;
        self.close_after(task, 2, |search, task| {
            let second: Task = search.branch(task, Step::Through(middle))?.pop()?;
            for (hand, mut premise) in Hand::BOTH.into_iter().zip([task.clone(), second]) {
                if hand == lesser {
                    search.spread(premise, lesser, &tree, &own_rows(&leaves))?;
                    continue;
                }
                search.step(&mut premise, Step::Run(lesser))?;
                for number in &choosing {
                    search.step(&mut premise, Step::Foresee(search.terms.int(*number as i64)))?;
                }
                search.drive(premise, Search::relate)?;
            }
            Some(Next::Closed)
        })
    }

    /// A split that leaves fewer unknowns of finite range in `leaves`.
    fn finite_case(&mut self, task: &Task<'a>, leaves: &[Term<'a>]) -> Option<Step<Term<'a>>> {
        let terms: &Terms = self.terms;
        let mut parts: Vec<Term> = parts_within(leaves, Term::has_variables);
        parts.retain(|it| it.is_value() && it.has_variables() && task.is_shared(*it));
        let is_open =
            |test: &Term<'a>| test.ty().is(Sort::BOOL) && task.decide(&self.book, *test).is_none();
        let is_enumeration = |var: &Term<'a>| {
            let is_constant = |n: u32| {
                terms.fields(var.ty(), camlaw_kernel::Label::Nth(n)).is_some_and(<[Term]>::is_empty)
            };
            is_variable(*var)
                && terms
                    .constructor_count(var.ty())
                    .is_some_and(|n| n > 1 && (0..n).all(is_constant))
        };
        let least_value = |var: &Term<'a>| {
            let (low, high): (i64, i64) =
                range(task, *var).filter(|_| is_variable(*var) && is_int(*var))?;
            let tests = (low..=high).map(|n| terms.equal(*var, terms.int(n)));
            (high.checked_sub(low)? < WIDEST_RANGE).then(|| tests.into_iter().find(is_open))?
        };
        let by_cases: Option<Step<Term>> =
            parts.iter().copied().find(is_enumeration).map(|var| Step::Cases(var, None));
        by_cases.or_else(|| {
            let test = || parts.iter().copied().filter(|it| it.head() != Head::If).find(is_open);
            parts.iter().find_map(least_value).or_else(test).map(Step::Split)
        })
    }

    /// For each leaf of the right side, the leaves of the left that make up its chance.
    fn transport(&mut self, task: &Task<'a>, leaves: &Leaves<'a>) -> Option<Vec<Odds>> {
        let mut scale: Chance = Chance::from(1);
        for chance in leaves.all.iter().flat_map(|leaf| leaf.1) {
            scale = scale.checked_mul(&Chance::from(*chance.checked_mul(&scale)?.denom()))?;
        }
        let weights: Vec<[u128; 2]> =
            leaves.all.iter().map(|leaf| leaf.1.map(|it| (it * scale).to_integer())).collect();
        let surplus = |side: usize| {
            let excess =
                |(n, both): (usize, &[u128; 2])| (n, both[side].saturating_sub(both[1 - side]));
            weights
                .iter()
                .enumerate()
                .map(excess)
                .filter(|it| it.1 > 0)
                .collect::<Vec<(usize, u128)>>()
        };
        let (senders, receivers) = (surplus(0), surplus(1));
        let pairs: usize = senders.len() * receivers.len();
        (pairs <= MOST_PAIRS).then_some(())?;

        let mut network: Graph<usize, u128> = Graph::new();
        let (source, sink): (NodeIndex, NodeIndex) = (network.add_node(0), network.add_node(0));
        let nodes: Vec<NodeIndex> = (0..weights.len()).map(|n| network.add_node(n)).collect();
        for &(from, amount) in &senders {
            let before: usize = network.edge_count();
            for &(to, _) in &receivers {
                if self.are_related(task, [leaves.all[from].0, leaves.all[to].0], pairs > 4) {
                    network.add_edge(nodes[from], nodes[to], amount);
                }
            }
            (network.edge_count() > before).then_some(())?;
        }
        let links: Vec<petgraph::graph::EdgeIndex> = network.edge_indices().collect();
        senders
            .iter()
            .for_each(|&(from, amount)| _ = network.add_edge(source, nodes[from], amount));
        receivers.iter().for_each(|&(to, amount)| _ = network.add_edge(nodes[to], sink, amount));
        let (total, flows): (u128, Vec<u128>) =
            petgraph::algo::ford_fulkerson(&network, source, sink);
        (total == senders.iter().map(|it| it.1).sum::<u128>()).then_some(())?;

        let mut rows: Vec<Odds> = vec![Odds::new(); weights.len()];
        let kept = weights.iter().enumerate().map(|(n, [a, b])| (n, n, *a.min(b)));
        let moved = links.into_iter().filter_map(|link| {
            let (from, to) = network.edge_endpoints(link)?;
            Some((network[from], network[to], flows[link.index()]))
        });
        for (from, to, amount) in kept.chain(moved).filter(|it| it.2 > 0) {
            rows[to].insert(from, Chance::new(amount, weights[to][1]));
        }
        Some(rows)
    }

    /// Leaves no steps.
    fn are_related(&mut self, task: &Task<'a>, pair: [Term<'a>; 2], hastily: bool) -> bool {
        if pair.iter().all(|leaf| returned(*leaf).is_some_and(crate::prove::syntax::is_constant)) {
            return false;
        }
        let (mark, mut trial): (usize, Task) = (self.trail.len(), task.clone());
        trial.sides = pair.map(|leaf| Side { progress: Progress::Lost, ..Side::new(leaf) });
        let mut prove =
            |search: &mut Self| search.close_after(&mut trial, 4, |_, _| Some(Next::Again));
        let related: bool = if hastily { self.shallowly(prove) } else { prove(self) }.is_some();
        self.trail.truncate(mark);
        related
    }

    /// `n <- a draw; leaf n`, with the chances that one side gives the leaves.
    fn normal_form(&self, leaves: &Leaves<'a>, hand: Hand) -> Option<Term<'a>> {
        let terms: &Terms = self.terms;
        let chances = leaves.all.iter().map(|leaf| leaf.1[hand as usize]).enumerate();
        let odds: Odds = chances.filter(|it| !it.1.is_zero()).collect();
        let number: Term = scratch(terms, 0, terms.base(Sort::Int));
        let mut options: Vec<(usize, Term)> = odds.keys().map(|n| (*n, leaves.all[*n].0)).collect();
        while options.len() > 1 {
            let join = |pair: &[(usize, Term<'a>)]| match *pair {
                [(low, first), (high, second)] => {
                    (high, terms.ite(terms.at_most(number, terms.int(low as i64)), first, second))
                }
                _ => pair[0],
            };
            options = options.chunks(2).map(join).collect();
        }
        let next: Term = terms.abstract_over(number, None, options.first()?.1);
        Some(terms.make(Head::Bind, &[draw(terms, &odds)?, next]))
    }

    /// Relates a side with this tree to a normal form, given the part of it that each leaf is.
    fn spread(&mut self, mut task: Task<'a>, hand: Hand, tree: &Tree, rows: &[Odds]) -> Option<()> {
        self.step(&mut task, Step::Run(hand.other()))?;
        self.follow_tree(task, hand, tree, rows)
    }

    fn follow_tree(
        &mut self,
        mut task: Task<'a>,
        hand: Hand,
        tree: &Tree,
        rows: &[Odds],
    ) -> Option<()> {
        let terms: &Terms = self.terms;
        let Tree::Draw(branches) = tree else {
            let count: usize = terms.distribution(task[hand.other()].focus)?.len();
            let step: Step<Term> = Step::Apportion(hand.other(), vec![task[hand].focus; count]);
            let next: Next =
                if is_random(task[hand.other()].focus) { Next::Branch(step) } else { Next::Again };
            return self.resume(&mut task, next, Search::relate).map(drop);
        };
        self.run_to_draw(&mut task, hand)?.is_none().then_some(())?;
        let part = |(_, branch): &(Chance, Tree)| draw(terms, &odds_of(branch, rows)?);
        let parts: Vec<Term> = branches.iter().map(part).collect::<Option<_>>()?;
        let later: Vec<Task> = self.branch(&mut task, Step::Apportion(hand, parts))?;
        let mut premises = [task].into_iter().chain(later).zip(branches);
        premises
            .try_for_each(|(it, (_, branch))| deeper(|| self.follow_tree(it, hand, branch, rows)))
    }
}

/// Each leaf as itself.
fn own_rows(leaves: &Leaves) -> Vec<Odds> {
    (0..leaves.all.len()).map(|n| Odds::from([(n, Chance::from(1))])).collect()
}

fn odds_of(tree: &Tree, rows: &[Odds]) -> Option<Odds> {
    let branches: &[(Chance, Tree)] = match tree {
        Tree::Leaf(number) => return rows.get(*number).cloned(),
        Tree::Draw(branches) => branches,
    };
    let mut odds: Odds = Odds::new();
    for (outer, branch) in branches {
        for (number, inner) in deeper(|| odds_of(branch, rows))? {
            let total: &mut Chance = odds.entry(number).or_insert(Chance::from(0));
            *total = total.checked_add(&outer.checked_mul(&inner)?)?;
        }
    }
    Some(odds)
}

/// The computation that returns the number of a leaf.
fn draw<'a>(terms: &Terms<'a>, odds: &Odds) -> Option<Term<'a>> {
    let least: &Chance = odds.values().min()?;
    let mut scale: Chance = Chance::from(1).checked_div(least)?;
    for chance in odds.values() {
        scale = scale.checked_mul(&Chance::from(*chance.checked_mul(&scale)?.denom()))?;
    }
    let mut args: Vec<Term> = Vec::new();
    for (number, chance) in odds {
        let weight: i64 = chance.checked_mul(&scale)?.to_integer().try_into().ok()?;
        args.extend([terms.integer(weight), terms.int(*number as i64)]);
    }
    Some(if let [_, only] = args[..] { terms.ret(only) } else { terms.make(Head::Mix, &args) })
}

/// The constant bounds that the facts put on a variable.
fn range<'a>(task: &Task<'a>, var: Term<'a>) -> Option<(i64, i64)> {
    let (mut low, mut high): (Option<i64>, Option<i64>) = (None, None);
    for &(fact, truth) in &task.facts.known {
        let (Head::AtMost, &[a, b]) = literal(fact).0.view() else { continue };
        let (bound, is_lower): (Option<i64>, bool) = match (a == var, b == var, truth) {
            (true, _, true) => (b.number(), false),
            (true, _, false) => (b.number().and_then(|n| n.checked_add(1)), true),
            (_, true, true) => (a.number(), true),
            (_, true, false) => (a.number().and_then(|n| n.checked_sub(1)), false),
            _ => continue,
        };
        if is_lower {
            low = low.max(bound);
        } else {
            high = high.into_iter().chain(bound).min();
        }
    }
    low.zip(high)
}
