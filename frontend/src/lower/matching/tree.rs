//! Decision trees. A tree tests each place at most once, which may take exponential room; past a
//! budget, the cases are tried one after the other, which takes linear room.

use std::collections::VecDeque;

use camlaw_ir::{Literal, deeper};
use rustc_hash::FxHashMap;

use super::Clause;
use super::places::{Access, Head, PlaceId, Places};
use super::rows::{Bind, Row, Test};
use super::view::View;
use crate::lower::context::Lowerer;
use crate::lower::walk::{each_pattern, names};
use crate::typing::tree::{Expr, Ident, Pattern, PatternKind};

/// Nodes and copied rows allowed in any tree, and for each node of the patterns.
const BUDGET: (usize, usize) = (500, 20);
/// A test of a range looks at every row, and rules out few. This many looks cost as much as a node.
const ROWS_PER_UNIT: usize = 16;

pub(super) enum Tree<'t> {
    /// The body of this case.
    Body(usize),
    /// Ends the `test` of a [`Tree::Attempt`] with success.
    Accept,
    Fail,
    Bind(Vec<Bind<'t>>, Box<Tree<'t>>),
    /// On the guard of this case.
    Guard(usize, Box<[Tree<'t>; 2]>),
    /// On whether the place matches a range or a float.
    Within(Test<'t>, Box<[Tree<'t>; 2]>),
    Switch {
        place: PlaceId,
        arms: Vec<Branch<'t>>,
        default: Option<Box<Tree<'t>>>,
    },
    Force {
        force: &'t Expr,
        suspension: PlaceId,
        result: PlaceId,
        next: Box<Tree<'t>>,
    },
    /// Goes on with the first outcome if `test` accepts, having bound `names`; else with the second.
    Attempt {
        names: Vec<Ident>,
        test: Box<Tree<'t>>,
        outcomes: Box<[Tree<'t>; 2]>,
    },
}

pub(super) struct Branch<'t> {
    pub head: Head<'t>,
    pub arguments: Vec<PlaceId>,
    pub tree: Tree<'t>,
}

/// The case number of a row that is one alternative of an or-pattern.
const ALTERNATIVE: usize = usize::MAX;

type Rows<'t> = VecDeque<Row<'t>>;

pub(super) struct Builder<'m, 't> {
    lowerer: &'m Lowerer<'t>,
    clauses: &'m [Clause<'t>],
    pub places: Places<'t>,
    /// `None` when the cases are tried in turn.
    budget: Option<usize>,
}

impl<'m, 't> Builder<'m, 't> {
    pub fn new(lowerer: &'m Lowerer<'t>, clauses: &'m [Clause<'t>], places: Places<'t>) -> Self {
        let mut size: usize = 0;
        clauses.iter().for_each(|clause| each_pattern(clause.pattern, &mut |_| size += 1));
        Builder { lowerer, clauses, places, budget: Some(BUDGET.0 + BUDGET.1 * size) }
    }

    pub fn build(&mut self) -> Tree<'t> {
        self.decision_tree().unwrap_or_else(|| self.in_turn())
    }

    fn decision_tree(&mut self) -> Option<Tree<'t>> {
        let mut rows: Rows = Rows::new();
        for (case, clause) in self.clauses.iter().enumerate() {
            let row: Row = self.row(case, PlaceId::SUBJECT, clause.pattern);
            self.push(row, &mut rows)?;
        }
        self.tree(rows)
    }

    fn in_turn(&mut self) -> Tree<'t> {
        self.budget = None;
        self.clauses.iter().enumerate().rfold(Tree::Fail, |rest, (case, clause)| {
            self.attempt(case, PlaceId::SUBJECT, clause.pattern, [Tree::Body(case), rest])
        })
    }

    fn attempt(
        &mut self,
        case: usize,
        place: PlaceId,
        pattern: &'t Pattern,
        outcomes: [Tree<'t>; 2],
    ) -> Tree<'t> {
        let row: Row = self.row(case, place, pattern);
        let test: Tree = self.tree(Rows::from([row])).unwrap_or(Tree::Fail);
        Tree::Attempt { names: names(pattern), test: Box::new(test), outcomes: Box::new(outcomes) }
    }

    fn row(&mut self, case: usize, place: PlaceId, pattern: &'t Pattern) -> Row<'t> {
        let mut row: Row = Row::empty(case);
        row.add(Test { place, view: View::of(pattern) }, &mut self.places, self.lowerer);
        row
    }

    /// `None` once the budget is spent, here and below.
    fn spend(&mut self) -> Option<()> {
        if let Some(left) = &mut self.budget {
            *left = left.checked_sub(1)?;
        }
        Some(())
    }

    fn copy(&mut self, row: &Row<'t>) -> Option<Row<'t>> {
        self.spend().map(|()| row.clone())
    }

    /// Adds the row; for a decision tree, one row for each choice among its alternatives.
    fn push(&mut self, row: Row<'t>, rows: &mut Rows<'t>) -> Option<()> {
        let choice: Option<(usize, PlaceId, &Vec<Pattern>)> =
            row.tests.iter().enumerate().find_map(|(at, test)| match &test.view.pattern.kind {
                PatternKind::Or(alternatives) if self.budget.is_some() => {
                    Some((at, test.place, alternatives))
                }
                _ => None,
            });
        let Some((at, place, alternatives)) = choice else {
            rows.push_back(row);
            return Some(());
        };
        alternatives.iter().try_for_each(|alternative| {
            let mut row: Row = self.copy(&row)?;
            row.replace(
                at,
                [Test { place, view: View::of(alternative) }],
                &mut self.places,
                self.lowerer,
            );
            deeper(|| self.push(row, rows))
        })
    }

    fn tree(&mut self, mut rows: Rows<'t>) -> Option<Tree<'t>> {
        self.spend()?;
        let Some(first) = rows.front() else { return Some(Tree::Fail) };
        let Some(&test) = first.tests.first() else {
            let row: Row = rows.pop_front()?;
            return self.leaf(row, rows);
        };
        deeper(|| match &test.view.pattern.kind {
            PatternKind::Lazy(force, inner) => self.force(test.place, force, inner, rows),
            PatternKind::Or(alternatives) => self.alternatives(test, alternatives, rows),
            _ if test.view.head().is_some() => self.switch(test.place, rows),
            _ => self.within(test, rows),
        })
    }

    fn leaf(&mut self, row: Row<'t>, mut rest: Rows<'t>) -> Option<Tree<'t>> {
        let mut tree: Tree =
            if self.budget.is_some() { Tree::Body(row.case) } else { Tree::Accept };
        if self.clauses.get(row.case).is_some_and(|clause| clause.guard.is_some()) {
            // A failed guard is not tried again with the other alternatives of its pattern.
            while rest.pop_front_if(|next| next.case == row.case).is_some() {}
            tree = Tree::Guard(row.case, Box::new([tree, deeper(|| self.tree(rest))?]));
        }
        Some(Tree::Bind(row.binds, Box::new(tree)))
    }

    fn switch(&mut self, place: PlaceId, rows: Rows<'t>) -> Option<Tree<'t>> {
        let mut positions: FxHashMap<Head, usize> = FxHashMap::default();
        let mut arms: Vec<(Head, Vec<PlaceId>, Rows)> = Vec::new();
        for view in rows.iter().filter_map(|row| Some(row.tests[row.position(place)?].view)) {
            let Some(head) = view.head() else { continue };
            positions.entry(head).or_insert_with(|| {
                let arguments = view.arguments().into_iter().enumerate().map(|(at, argument)| {
                    self.places.within(place, Access::Argument(head, at), || {
                        self.lowerer.ty(argument.pattern.ty)
                    })
                });
                arms.push((head, arguments.collect(), Rows::new()));
                arms.len() - 1
            });
        }

        let mut default: Rows = Rows::new();
        for mut row in rows {
            let tested: Option<(usize, View)> =
                row.position(place).map(|at| (at, row.tests[at].view));
            if let Some((at, view)) = tested
                && let Some(head) = view.head()
            {
                let (_, arguments, kept): &mut (Head, Vec<PlaceId>, Rows) =
                    &mut arms[positions[&head]];
                let parts = arguments
                    .iter()
                    .zip(view.arguments())
                    .map(|(&place, view)| Test { place, view });
                row.replace(at, parts, &mut self.places, self.lowerer);
                self.push(row, kept)?;
                continue;
            }
            // The row accepts anything here, or a range of characters.
            for (head, _, kept) in &mut arms {
                if tested.is_none_or(|(_, range)| accepts(range, *head)) {
                    let mut row: Row = self.copy(&row)?;
                    row.tests.retain(|test| test.place != place);
                    kept.push_back(row);
                }
            }
            default.push_back(row);
        }

        let complete: bool = matches!(arms.first(), Some((Head::Constructor(id, _), ..))
            if self.lowerer.program[*id].constructors().len() == arms.len());
        let arms: Vec<Branch> = (arms.into_iter())
            .map(|(head, arguments, rows)| Some(Branch { head, arguments, tree: self.tree(rows)? }))
            .collect::<Option<_>>()?;
        let default: Option<Box<Tree>> =
            if complete { None } else { Some(Box::new(self.tree(default)?)) };
        Some(Tree::Switch { place, arms, default })
    }

    fn within(&mut self, test: Test<'t>, rows: Rows<'t>) -> Option<Tree<'t>> {
        let (low, high): (f64, f64) = test.view.interval()?;
        (0..rows.len() / ROWS_PER_UNIT).try_for_each(|_| self.spend())?;
        let (mut inside, mut outside): (Rows, Rows) = Default::default();
        for row in rows {
            let own: Option<(f64, f64)> =
                row.position(test.place).and_then(|at| row.tests[at].view.interval());
            if own.is_none_or(|(from, to)| from <= high && low <= to) {
                let mut row: Row = self.copy(&row)?;
                if own.is_some_and(|(from, to)| from <= low && high <= to) {
                    row.tests.retain(|other| other.place != test.place);
                }
                inside.push_back(row);
            }
            if own.is_none_or(|(from, to)| from < low || high < to) {
                outside.push_back(row);
            }
        }
        Some(Tree::Within(test, Box::new([self.tree(inside)?, self.tree(outside)?])))
    }

    fn force(
        &mut self,
        suspension: PlaceId,
        force: &'t Expr,
        first: &Pattern,
        rows: Rows<'t>,
    ) -> Option<Tree<'t>> {
        let result: PlaceId =
            self.places.within(suspension, Access::Forced, || self.lowerer.ty(first.ty));
        let mut forced: Rows = Rows::new();
        for mut row in rows {
            if let Some(at) = row.position(suspension)
                && let PatternKind::Lazy(_, inner) = &row.tests[at].view.pattern.kind
            {
                row.replace(
                    at,
                    [Test { place: result, view: View::of(inner) }],
                    &mut self.places,
                    self.lowerer,
                );
            }
            self.push(row, &mut forced)?;
        }
        Some(Tree::Force { force, suspension, result, next: Box::new(self.tree(forced)?) })
    }

    /// An or-pattern in the one row of a case that is tried on its own.
    fn alternatives(
        &mut self,
        test: Test<'t>,
        alternatives: &'t [Pattern],
        mut rows: Rows<'t>,
    ) -> Option<Tree<'t>> {
        let any: Tree = alternatives.iter().rfold(Tree::Fail, |rest, alternative| {
            self.attempt(ALTERNATIVE, test.place, alternative, [Tree::Accept, rest])
        });
        rows.front_mut()?.tests.remove(0);
        let outcomes: [Tree; 2] = [self.tree(rows)?, Tree::Fail];
        Some(Tree::Attempt {
            names: names(test.view.pattern),
            test: Box::new(any),
            outcomes: Box::new(outcomes),
        })
    }
}

fn accepts(range: View, head: Head) -> bool {
    match (&range.pattern.kind, head) {
        (PatternKind::Range(low, high), Head::Literal(Literal::Char(byte))) => {
            (low..=high).contains(&byte)
        }
        _ => false,
    }
}
