//! Runs one side through its random choices, as far as their odds are known.

use camlaw_ir::deeper;
use camlaw_kernel::{Chance, Hand, Head, Judgement, Side, Statement, Step, Term, Terms};
use camlaw_typedstore::laws::{Law, Op};
use num_traits::{CheckedAdd, CheckedMul};
use rustc_hash::FxHashMap;

use super::is_random;
use crate::prove::effects::{Halt, has_ended, is_private};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::scratch;

pub enum Tree {
    /// The number of what is left to do, among the [`Leaves`].
    Leaf(usize),
    Draw(Vec<(Chance, Tree)>),
}

/// The different computations that are left after the draws, with each side's chance of each.
#[derive(Default)]
pub struct Leaves<'a> {
    pub all: Vec<(Term<'a>, [Chance; 2])>,
    numbers: FxHashMap<Term<'a>, usize>,
}

/// What must be done before the draws, as a run after them depends on it.
pub enum Need<'a> {
    Step(Step<Term<'a>>),
    Read(Term<'a>),
}

impl<'a> Search<'a> {
    /// Leaves no steps.
    pub(super) fn explore_draws(
        &mut self,
        task: &Task<'a>,
        hand: Hand,
        leaves: &mut Leaves<'a>,
    ) -> Option<Result<Tree, Need<'a>>> {
        let mark: usize = self.trail.len();
        self.nesting += 1;
        let tree: Option<Result<Tree, Need>> =
            self.grow(task, task.clone(), hand, Chance::from(1), leaves);
        self.nesting -= 1;
        self.trail.truncate(mark);
        tree
    }

    pub(super) fn meet(&mut self, task: &mut Task<'a>, need: Need<'a>) -> Option<Next<'a>> {
        match need {
            Need::Step(step) => Some(Next::Branch(step)),
            Need::Read(cell) => {
                self.law_reversed(task, Hand::Left, Law::cgetputid, 0, &[cell])?;
                self.again(task, Step::Read(Hand::Left))
            }
        }
    }

    /// Runs a side up to its next draw or its last state. Gives the case split that stops it.
    pub(super) fn run_to_draw(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
    ) -> Option<Option<Step<Term<'a>>>> {
        loop {
            let next: Option<Next> = match self.run_side(task, hand)? {
                Halt::Next(next) => Some(next),
                _ if is_random(task[hand].focus) => return Some(None),
                _ => self.normalise_store(task, hand, true)?,
            };
            let mut roots: Vec<Term> = task[hand].done.iter().map(|it| it.action).collect();
            roots.extend(has_ended(task, hand).then_some(task[hand].focus));
            match next {
                Some(Next::Again) => {}
                Some(Next::Branch(step)) => return Some(Some(step)),
                Some(Next::Closed) => return None,
                None if self.reduce(task, &roots)? => {}
                None => return Some(None),
            }
        }
    }

    fn grow(
        &mut self,
        root: &Task<'a>,
        mut task: Task<'a>,
        hand: Hand,
        chance: Chance,
        leaves: &mut Leaves<'a>,
    ) -> Option<Result<Tree, Need<'a>>> {
        let split: Option<Step<Term>> = self.run_to_draw(&mut task, hand)?;
        let is_new = |entry: &&(Term<'a>, Term<'a>)| root.store.iter().all(|it| it.0 != entry.0);
        let read: Option<Need> = task.store.iter().find(is_new).map(|it| Need::Read(it.0));
        if let Some(need) = read.or(split.map(Need::Step)) {
            return Some(Err(need));
        }
        let focus: Term = task[hand].focus;
        let Some(results) = self.terms.distribution(focus).filter(|_| is_random(focus)) else {
            let leaf: Term =
                Some(remainder(self.terms, &task, hand)).filter(|it| root.is_shared(*it))?;
            let number: usize = *leaves.numbers.entry(leaf).or_insert(leaves.all.len());
            leaves.all.extend((number == leaves.all.len()).then_some((leaf, [Chance::from(0); 2])));
            let total: &mut Chance = &mut leaves.all[number].1[hand as usize];
            *total = total.checked_add(&chance)?;
            return Some(Ok(Tree::Leaf(number)));
        };
        let mut branches: Vec<(Chance, Tree)> = Vec::new();
        for (result, odds) in results {
            let mut branch: Task = task.clone();
            branch[hand].focus = self.terms.ret(result);
            match deeper(|| self.grow(root, branch, hand, chance.checked_mul(&odds)?, leaves))? {
                Ok(tree) => branches.push((odds, tree)),
                need => return Some(need),
            }
        }
        Some(Ok(Tree::Draw(branches)))
    }
}

/// A side as one term, without the differences that paths to one state most often have. A choice
/// in focus goes first.
fn remainder<'a>(terms: &Terms<'a>, task: &Task<'a>, hand: Hand) -> Term<'a> {
    let side: &Side = &task[hand];
    let answer: Term = scratch(terms, 0, terms.bool(true).ty());
    let focus: Term = if side.focus.is_choose() { terms.ret(answer) } else { side.focus };
    let mut rest: Term = side.framing(terms, focus);
    let settled = |cell: Term<'a>| {
        let is_own: bool = is_private(task, cell) && side.position_of(cell).is_some();
        task.last_written(hand, cell).filter(|value| is_own && task.is_shared(*value))
    };
    for statement in side.done.iter().rev() {
        let action: Term = match (statement.action.view(), statement.binder) {
            ((Head::Op(Op::Put), &[cell, _]), _) if settled(cell).is_some() => continue,
            ((Head::Op(Op::Put), &[cell, value]), _) => {
                terms.rebuild(statement.action, &[cell, in_index_order(terms, value)])
            }
            ((Head::Op(Op::New), _), Some(cell))
                if task.judgement == Judgement::Equivalent && !rest.mentions(cell) =>
            {
                continue;
            }
            ((Head::Op(Op::New), &[first]), Some(cell)) => {
                let value: Term = in_index_order(terms, settled(cell).unwrap_or(first));
                terms.rebuild(statement.action, &[value])
            }
            _ => statement.action,
        };
        rest = Statement { action, ..*statement }.before(terms, None, rest);
    }
    if side.focus.is_choose() {
        rest = terms.make(Head::Bind, &[side.focus, terms.abstract_over(answer, None, rest)]);
    }
    rest
}

/// The same table, with its last writes at known indices sorted.
fn in_index_order<'a>(terms: &Terms<'a>, mut table: Term<'a>) -> Term<'a> {
    let mut writes: Vec<(Term, Term)> = Vec::new();
    while let (Head::Update, &[rest, index, value]) = table.view()
        && index.number().is_some()
    {
        writes.push((index, value));
        table = rest;
    }
    writes.sort_by_key(|(index, _)| index.number());
    writes
        .iter()
        .fold(table, |rest, (index, value)| terms.make(Head::Update, &[rest, *index, *value]))
}
