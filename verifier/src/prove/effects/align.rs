//! Lines up two sides that have stopped: what they printed, allocated and wrote, then their foci.

use camlaw_kernel::{Hand, Head, Judgement, Role, Sort, Statement, Step, Term};
use camlaw_typedstore::laws::{Law, Op};

use super::store::{op, write};
use crate::prove::search::{Next, Search, Task};
use crate::prove::syntax::{blank, is_function};

type Pair<'a> = [Term<'a>; 2];

pub fn has_ended(task: &Task, hand: Hand) -> bool {
    matches!(task[hand].focus.head(), Head::Return | Head::Raise)
}

pub fn is_private<'a>(task: &Task<'a>, cell: Term<'a>) -> bool {
    matches!(task.role(cell), Some(Role::Allocated(_) | Role::Enclosed(_)))
}

/// The writes of a side to cells that the caller may reach, with their positions.
fn public_writes<'a>(task: &Task<'a>, hand: Hand) -> Vec<(usize, Term<'a>, Term<'a>)> {
    let writes = task[hand]
        .done
        .iter()
        .enumerate()
        .filter_map(|(at, it)| write(it).map(|(cell, value)| (at, cell, value)));
    writes.filter(|(_, cell, _)| !is_private(task, *cell)).collect()
}

/// The places where two terms differ, as pairs of closed values, if all else is the same.
/// Functions are looked into only if `enter_functions`.
pub fn differences<'a>(pair: Pair<'a>, enter_functions: bool) -> Option<Vec<Pair<'a>>> {
    let (mut found, mut pending): (Vec<Pair>, Vec<Pair>) = (Vec::new(), vec![pair]);
    let mut seen: rustc_hash::FxHashSet<Pair> = rustc_hash::FxHashSet::default();
    while let Some([a, b]) = pending.pop() {
        if a == b || !seen.insert([a, b]) {
            continue;
        }
        let alike: bool =
            a.head() == b.head() && a.ty() == b.ty() && a.args().len() == b.args().len();
        let is_leaf: bool = a.is_value() && a.is_closed() && b.is_closed() && a.ty() == b.ty();
        let is_structure: bool = matches!(a.head(), Head::Make(_) | Head::Pack)
            || (enter_functions && matches!(a.head(), Head::Lambda | Head::Fix(_)));
        if alike && (is_structure || !is_leaf) {
            pending.extend(a.args().iter().zip(b.args()).rev().map(|(a, b)| [*a, *b]));
        } else if is_leaf {
            found.push([a, b]);
        } else {
            return None;
        }
    }
    Some(found)
}

impl<'a> Search<'a> {
    pub fn align(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let foci: Pair = Hand::BOTH.map(|hand| task[hand].focus);
        if differences(foci, false).is_none() {
            return self.refute_case(task);
        }
        if task.judgement == Judgement::Equivalent && self.has_private_closures(task) {
            return self.relate_closures(task);
        }
        self.align_plainly(task)
    }

    /// Aligns with each cell that the caller can reach, even through a function, taken as public.
    pub fn align_plainly(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        if let Some(next) = self.share_statements(task, true)? {
            return Some(next);
        }
        self.note_islands(task);
        let foci: Pair = Hand::BOTH.map(|hand| task[hand].focus);
        if let Some(next) = self.equalise(task, foci)? {
            return Some(next);
        }
        self.keep_promises(task)?;
        let [left, right] = &task.sides;
        let same_rest: bool =
            left.frames == right.frames && left.rest().all(|term| task.is_shared(term));
        Some(Next::Branch(if same_rest { Step::Finish } else { Step::Call(None) }))
    }

    /// Strips every statement that the caller could notice. Gives what must come first, if anything.
    pub fn share_statements(
        &mut self,
        task: &mut Task<'a>,
        from_foci: bool,
    ) -> Option<Option<Next<'a>>> {
        if let Some(next) = self.share_reachable(task, from_foci, true)? {
            return Some(Some(next));
        }
        while let Some(&(at, cell, value)) = public_writes(task, Hand::Left).first() {
            let (other_at, _, other) =
                public_writes(task, Hand::Right).into_iter().find(|it| it.1 == cell)?;
            if let Some(next) = self.equalise(task, [value, other])? {
                return Some(Some(next));
            }
            self.move_statement(task, Hand::Left, at, 0)?;
            self.move_statement(task, Hand::Right, other_at, 0)?;
            self.step(task, Step::Share)?;
        }
        Some(None)
    }

    /// Shares the allocations that the caller can reach.
    pub fn share_reachable(
        &mut self,
        task: &mut Task<'a>,
        from_foci: bool,
        through_functions: bool,
    ) -> Option<Option<Next<'a>>> {
        loop {
            if let Some(next) = self.arrange_writes(task)? {
                return Some(Some(next));
            }
            let Some(cells) = self.next_allocations(task, from_foci, through_functions)? else {
                return Some(None);
            };
            if let Some(next) = self.share_allocations(task, cells)? {
                return Some(Some(next));
            }
        }
    }

    /// Shares what was printed, and makes both sides write the same public cells.
    pub fn arrange_writes(&mut self, task: &mut Task<'a>) -> Option<Option<Next<'a>>> {
        for hand in Hand::BOTH {
            if let Some(next) = self.normalise_store(task, hand, true)? {
                return Some(Some(next));
            }
        }
        self.share_prints(task)?;
        let [left, right]: [Vec<Term>; 2] =
            Hand::BOTH.map(|hand| public_writes(task, hand).iter().map(|it| it.1).collect());
        let repeats: bool = (1..left.len()).any(|n| left[..n].contains(&left[n]));
        if left == right && !repeats {
            return Some(None);
        }
        let cells: Vec<Term> = [left.as_slice(), &right].concat();
        if let Some(aliasing) = self.open_aliasing(task, &cells) {
            return self.branch_on(task, aliasing).map(Some);
        }
        for (hand, own, others) in [(Hand::Left, &left, &right), (Hand::Right, &right, &left)] {
            for cell in others.iter().filter(|cell| !own.contains(cell)) {
                self.law_reversed(task, hand, Law::cgetputid, 0, &[*cell])?;
                self.step(task, Step::Read(hand))?;
            }
        }
        Some(None)
    }

    /// An equality between two of `cells` that is not known to be false.
    pub fn open_aliasing(&self, task: &Task<'a>, cells: &[Term<'a>]) -> Option<Term<'a>> {
        let pairs =
            cells.iter().enumerate().flat_map(|(n, a)| cells[..n].iter().map(move |b| (*a, *b)));
        pairs
            .into_iter()
            .find(|(a, b)| a != b && !self.are_apart(task, *a, *b))
            .map(|(a, b)| self.terms.equal(a, b))
    }

    fn share_prints(&mut self, task: &mut Task<'a>) -> Option<()> {
        let is_print = |statement: &Statement| op(statement) == Some(Op::Print);
        if !task.sides.iter().any(|side| side.done.iter().any(is_print)) {
            return Some(());
        }
        for hand in Hand::BOTH {
            match task[hand].done.iter().position(is_print) {
                Some(first) => self.move_statement(task, hand, first, 0)?,
                None => self.law_reversed(task, hand, Law::printnil, 0, &[])?,
            }
            while let Some(later) = task[hand].done.iter().skip(1).position(is_print) {
                self.move_statement(task, hand, later + 1, 1)?;
                self.law(task, hand, Law::printprint, 0)?;
            }
        }
        let [left, right] = Hand::BOTH.map(|hand| task[hand].done[0].action.args()[0]);
        self.have(task, self.terms.equal(left, right))?;
        self.step(task, Step::Share)
    }

    /// The values that the caller gets from each side: those of the public writes, and the foci.
    pub fn roots(&self, task: &Task<'a>, from_foci: bool) -> Vec<Pair<'a>> {
        let right: Vec<(usize, Term, Term)> = public_writes(task, Hand::Right);
        let paired = |(_, cell, value): (usize, Term<'a>, Term<'a>)| {
            Some([value, right.iter().find(|it| it.1 == cell)?.2])
        };
        let foci: Option<Pair> = from_foci.then(|| Hand::BOTH.map(|hand| task[hand].focus));
        public_writes(task, Hand::Left).into_iter().filter_map(paired).chain(foci).collect()
    }

    /// Two allocations that must be the same cell: for `===` the first ones, else any that the
    /// caller finds in one place.
    fn next_allocations(
        &mut self,
        task: &Task<'a>,
        from_foci: bool,
        through_functions: bool,
    ) -> Option<Option<Pair<'a>>> {
        if task.judgement == Judgement::Equal {
            return match Hand::BOTH.map(|hand| task[hand].done.iter().find_map(|it| it.binder)) {
                [Some(left), Some(right)] => {
                    (left.ty() == right.ty()).then_some(Some([left, right]))
                }
                [None, None] => Some(None),
                _ => None,
            };
        }
        let fresh_in = |pair: Pair<'a>| {
            let inside =
                |place: Pair<'a>| differences(place, through_functions).unwrap_or_default();
            let places: Vec<Pair> =
                differences(pair, false)?.into_iter().flat_map(inside).collect();
            places.into_iter().find(|cells| {
                cells.iter().all(|cell| matches!(task.role(*cell), Some(Role::Allocated(_))))
            })
        };
        let Some(mut cells) = self.roots(task, from_foci).into_iter().find_map(fresh_in) else {
            return Some(None);
        };
        // A cell that is never written is shared after the cells that it holds.
        while let [Some(left), Some(right)] = [0, 1].map(|n| {
            initial(task, Hand::BOTH[n], cells[n])
                .filter(|_| task.last_written(Hand::BOTH[n], cells[n]).is_none())
        }) && let Some(inner) = fresh_in([left, right])
        {
            cells = inner;
        }
        Some(Some(cells))
    }

    pub fn share_allocations(
        &mut self,
        task: &mut Task<'a>,
        cells: Pair<'a>,
    ) -> Option<Option<Next<'a>>> {
        let sides: [(Hand, Term); 2] = [(Hand::Left, cells[0]), (Hand::Right, cells[1])];
        let initials: Pair =
            [initial(task, Hand::Left, cells[0])?, initial(task, Hand::Right, cells[1])?];
        let is_final: bool =
            sides.iter().all(|(hand, cell)| task.last_written(*hand, *cell).is_none());
        if is_final && initials.iter().all(|value| task.is_shared(*value)) {
            if let Some(next) = self.equalise(task, initials)? {
                return Some(Some(next));
            }
        } else {
            let common: Term = initials
                .into_iter()
                .find(|it| task.is_shared(*it))
                .unwrap_or(blank(self.terms, initials[0].ty()));
            for ((hand, cell), _) in
                sides.into_iter().zip(initials).filter(|(_, initial)| *initial != common)
            {
                self.law_reversed(
                    task,
                    hand,
                    Law::cnewput,
                    task[hand].position_of(cell)?,
                    &[common],
                )?;
            }
        }
        for (hand, cell) in sides {
            self.move_statement(task, hand, task[hand].position_of(cell)?, 0)?;
        }
        self.step(task, Step::Share).map(|()| None)
    }

    /// Proves two terms congruent. Gives a step that must come first, if they hold different functions.
    pub fn equalise(&mut self, task: &mut Task<'a>, pair: Pair<'a>) -> Option<Option<Next<'a>>> {
        let mut equalities: Vec<Term> = Vec::new();
        for [a, b] in differences(pair, false)? {
            let is_private_test = |it: Term<'a>| it.ty().is(Sort::BOOL) && !task.is_shared(it);
            if (is_private_test(a) || is_private_test(b)) && self.reduce(task, &[a, b])? {
                return Some(Some(Next::Again));
            } else if !is_function(a) {
                equalities.push(self.terms.equal(a, b));
            } else if !task.congruent(&self.book, a, b)
                && self
                    .attempt(task, |search, task| search.equalise_captured(task, [a, b]))
                    .is_none()
            {
                let changed: bool = self.reduce(task, &[a, b])?;
                return Some(Some(if changed {
                    Next::Again
                } else {
                    Next::Branch(Step::Expose(a, b))
                }));
            }
        }
        let whole: Term = self.terms.all(&equalities);
        if task.is_shared(whole) && !self.terms.features(pair[0].ty()).functions {
            return self.have(task, whole).map(|()| task.facts.absurd.then_some(Next::Again));
        }
        for equality in equalities {
            // Cells or functions may lie behind a choice or a call.
            let hides: bool = !task.is_shared(equality)
                || equality.args().iter().any(|side| self.terms.features(side.ty()).functions);
            if hides && let Some(next) = self.unblock(task, equality)? {
                return Some(Some(next));
            }
            if !task.is_shared(equality) {
                return self.refute_case(task).map(Some);
            }
            self.have(task, equality)?;
        }
        Some(None)
    }

    /// For two functions with the same code: proves that they captured the same values.
    fn equalise_captured(&mut self, task: &mut Task<'a>, pair: Pair<'a>) -> Option<()> {
        let captured: Vec<Pair> =
            differences(pair, true).filter(|all| !all.iter().any(|it| is_function(it[0])))?;
        captured.into_iter().try_for_each(|[a, b]| self.have(task, self.terms.equal(a, b)))
    }
}

/// What a cell that this side allocates starts with.
pub fn initial<'a>(task: &Task<'a>, hand: Hand, cell: Term<'a>) -> Option<Term<'a>> {
    task[hand].done[task[hand].position_of(cell)?].action.args().first().copied()
}
