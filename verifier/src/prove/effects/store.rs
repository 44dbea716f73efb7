//! Keeps the statements of a side in normal form, by the store laws: no reads, and one write to
//! each cell as far as aliasing is known.

use camlaw_kernel::{Hand, Head, Statement, Step, Term};
use camlaw_typedstore::laws::{Law, Op};

use crate::prove::search::{Next, Search, Task};

/// How many writes to one array are kept as such before the array is treated as a whole.
const LONGEST_RUN: usize = 8;

pub fn op(statement: &Statement) -> Option<Op> {
    if let Head::Op(op) = statement.action.head() { Some(op) } else { None }
}

/// The cell and the value of a write.
pub fn write<'a>(statement: &Statement<'a>) -> Option<(Term<'a>, Term<'a>)> {
    if let (Head::Op(Op::Put), &[cell, value]) = statement.action.view() {
        Some((cell, value))
    } else {
        None
    }
}

fn operand<'a>(statement: &Statement<'a>, n: usize) -> Option<Term<'a>> {
    statement.action.args().get(n).copied()
}

impl<'a> Search<'a> {
    pub fn law(&mut self, task: &mut Task<'a>, hand: Hand, law: Law, at: usize) -> Option<()> {
        self.step(task, Step::Law { hand, law, at: at as u32, reversed: false, with: Vec::new() })
    }

    pub fn law_reversed(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        law: Law,
        at: usize,
        with: &[Term<'a>],
    ) -> Option<()> {
        self.step(task, Step::Law { hand, law, at: at as u32, reversed: true, with: with.to_vec() })
    }

    /// Exchanges the statement at `at` with the next.
    fn exchange(&mut self, task: &mut Task<'a>, hand: Hand, at: usize) -> Option<()> {
        let (law, reversed): (Law, bool) =
            match (op(task[hand].done.get(at)?)?, op(task[hand].done.get(at + 1)?)?) {
                (Op::New, Op::New) => (Law::cnewC, false),
                (Op::New, Op::Get) => (Law::cnewgetC, false),
                (Op::New, Op::Put) => (Law::cnewputC, false),
                (Op::New, Op::Print) => (Law::printnewC, true),
                (Op::Put, Op::New) => (Law::cnewputC, true),
                (Op::Put, Op::Get) => (Law::cputgetC, false),
                (Op::Put, Op::Put) => (Law::cputC, false),
                (Op::Put, Op::Print) => (Law::printputC, true),
                (Op::Print, Op::New) => (Law::printnewC, false),
                (Op::Print, Op::Get) => (Law::printgetC, false),
                (Op::Print, Op::Put) => (Law::printputC, false),
                _ => return None,
            };
        self.step(task, Step::Law { hand, law, at: at as u32, reversed, with: Vec::new() })
    }

    pub fn move_statement(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        from: usize,
        to: usize,
    ) -> Option<()> {
        (to..from)
            .rev()
            .chain(from..to)
            .try_for_each(|at| self.tick().and_then(|()| self.exchange(task, hand, at)))
    }

    pub fn are_apart(&self, task: &Task<'a>, a: Term<'a>, b: Term<'a>) -> bool {
        task.decide(&self.book, self.terms.equal(a, b)) == Some(false)
    }

    /// With `whole`, no operation on an element of an array is left. Gives a case split if one is needed.
    pub fn normalise_store(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        whole: bool,
    ) -> Option<Option<Next<'a>>> {
        loop {
            self.tick()?;
            let done: &[Statement] = &task[hand].done;
            let is_element = |it: &Statement| matches!(op(it), Some(Op::ArrayGet | Op::ArrayPut));
            if let Some(read) =
                done.iter().take_while(|it| !is_element(it)).position(|it| op(it) == Some(Op::Get))
            {
                if let Some(aliasing) = self.resolve_read(task, hand, read)?
                    && !self.drop_idle_write(task, hand)?
                {
                    return self.branch_on(task, aliasing).map(Some);
                }
            } else if let Some(first) = done.iter().position(is_element) {
                if !self.simplify_elements(task, hand, first, whole)? {
                    return Some(None);
                }
            } else {
                let count: usize = done.len();
                return self
                    .merge_writes(
                        task,
                        hand,
                        if whole { 0 } else { count.saturating_sub(LONGEST_RUN + 1) },
                    )
                    .map(|()| None);
            }
        }
    }

    /// Drops a first statement that writes what its cell holds already, which spares a split on aliasing.
    fn drop_idle_write(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<bool> {
        let Some((cell, _)) =
            task[hand].done.first().and_then(write).filter(|it| task.store.contains(it))
        else {
            return Some(false);
        };
        self.law_reversed(task, hand.other(), Law::cgetputid, 0, &[cell])?;
        self.step(task, Step::Read(hand.other()))?;
        self.step(task, Step::Share).map(|()| true)
    }

    /// Moves a read back to where its value is known, or gives the equality of cells that stops it.
    fn resolve_read(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        mut at: usize,
    ) -> Option<Option<Term<'a>>> {
        let cell: Term = operand(&task[hand].done[at], 0)?;
        while at > 0 {
            at -= 1;
            let before: Statement = task[hand].done[at];
            match (write(&before), before.binder) {
                (Some((written, _)), _) if written == cell => {
                    return self.law(task, hand, Law::cputget, at).map(|()| None);
                }
                (Some((written, _)), _) if !self.are_apart(task, written, cell) => {
                    return Some(Some(self.terms.equal(written, cell)));
                }
                (_, Some(fresh)) if fresh == cell => {
                    return self.law(task, hand, Law::cnewget, at).map(|()| None);
                }
                (_, Some(fresh)) if cell.mentions(fresh) => {
                    return Some(Some(self.terms.equal(fresh, cell)));
                }
                _ => self.exchange(task, hand, at)?,
            }
        }
        self.step(task, Step::Read(hand)).map(|()| None)
    }

    /// Applies one array law to the element operations from `first` on, if they are not in normal form.
    fn simplify_elements(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        first: usize,
        whole: bool,
    ) -> Option<bool> {
        let run: Vec<Statement> = task[hand].done[first..].to_vec();
        let array: Option<Term> = operand(&run[0], 0);
        let writes: usize = run
            .iter()
            .take_while(|it| op(it) == Some(Op::ArrayPut) && operand(it, 0) == array)
            .count();
        if let Some(next) = run
            .get(writes)
            .filter(|it| writes > 0 && op(it) == Some(Op::ArrayGet) && operand(it, 0) == array)
        {
            let (written, read) = (operand(&run[writes - 1], 1)?, operand(next, 1)?);
            if written == read || self.are_apart(task, written, read) {
                let law: Law = if written == read { Law::aputget } else { Law::aputgetC };
                return self.law(task, hand, law, first + writes - 1).map(|()| true);
            }
        }
        if let Some(at) = (1..writes).find(|n| operand(&run[n - 1], 1) == operand(&run[*n], 1)) {
            return self.law(task, hand, Law::aputput, first + at - 1).map(|()| true);
        }
        if writes == run.len() && writes <= LONGEST_RUN && !whole {
            return Some(false);
        }
        self.law(task, hand, if writes > 0 { Law::aputE } else { Law::agetE }, first).map(|()| true)
    }

    /// Drops each write that one from position `start` on overwrites.
    fn merge_writes(&mut self, task: &mut Task<'a>, hand: Hand, start: usize) -> Option<()> {
        let mut at: usize = start;
        while let Some(statement) = task[hand].done.get(at) {
            let earlier: Option<usize> = write(statement).and_then(|(cell, _)| {
                let blocks = |it: &Statement<'a>| {
                    write(it).is_some_and(|(other, _)| {
                        other == cell || !self.are_apart(task, other, cell)
                    })
                };
                let same = |it: &Statement<'a>| write(it).is_some_and(|(other, _)| other == cell);
                let earlier: usize = task[hand].done[..at].iter().rposition(same)?;
                (!task[hand].done[earlier + 1..at].iter().any(blocks)).then_some(earlier)
            });
            match earlier {
                Some(earlier) => {
                    self.move_statement(task, hand, earlier, at - 1)?;
                    self.law(task, hand, Law::cputput, at - 1)?;
                }
                None => at += 1,
            }
        }
        Some(())
    }

    /// Makes the last statement a write to `cell` of what it holds.
    pub fn end_with_write(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        cell: Term<'a>,
    ) -> Option<Option<Next<'a>>> {
        if let Some(next) = self.normalise_store(task, hand, true)? {
            return Some(Some(next));
        }
        if task[hand].done.last().and_then(write).is_none_or(|(written, _)| written != cell) {
            self.law_reversed(task, hand, Law::cgetputid, task[hand].done.len(), &[cell])?;
        }
        self.normalise_store(task, hand, false)
    }

    /// What `cell` holds at the focus, if that is plain to see.
    pub fn contents(&self, task: &Task<'a>, hand: Hand, cell: Term<'a>) -> Option<Term<'a>> {
        for statement in task[hand].done.iter().rev() {
            match write(statement) {
                Some((written, value)) if written == cell => return Some(value),
                Some((written, _)) if !self.are_apart(task, written, cell) => return None,
                None if statement.binder == Some(cell) => return operand(statement, 0),
                None if op(statement) == Some(Op::ArrayPut)
                    && operand(statement, 0)?.ty() == cell.ty() =>
                {
                    return None;
                }
                _ => {}
            }
        }
        task.store.iter().find(|entry| entry.0 == cell).map(|entry| entry.1)
    }
}
