//! Rules that move the cursor of one side.

use camlaw_ir::VarId;
use camlaw_typedstore::laws::{Law, Op};
use rustc_hash::FxHashSet;

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Role, Sequent};
use crate::side::{Frame, Hand, Progress, Side, Statement};
use crate::term::{Head, Sort, Term, Terms};

impl<'a> Sequent<'a> {
    /// A store operation never raises, so it also moves out of any handlers around it.
    pub(super) fn run(&mut self, book: &Book<'a>, hand: Hand) -> Checked {
        let terms: &Terms = book.terms;
        self[hand].run_citing(terms, |law| book.cite(law));
        let action: Term = self[hand].focus;
        if let Head::Op(op) = action.head() {
            require(self.judgement != Judgement::Pure, Fault::Relation)?;
            let name: Option<VarId> = self[hand].frames.last().and_then(|frame| frame.next.name());
            let binder: Option<Term> = self.binder(terms, hand, op, action, name);
            self[hand].done.push(Statement { binder, action });
            self[hand].focus = terms.ret(binder.unwrap_or(terms.unit()));
        }
        Ok(())
    }

    /// A new variable for the result of `action`, if it has one.
    pub(super) fn binder(
        &mut self,
        terms: &Terms<'a>,
        hand: Hand,
        op: Op,
        action: Term<'a>,
        name: Option<VarId>,
    ) -> Option<Term<'a>> {
        let role: Role = match op {
            Op::Put | Op::Check | Op::ArrayPut | Op::Print => return None,
            Op::New => Role::Allocated(hand),
            _ => Role::Transient,
        };
        Some(self.mint(terms, action.result_type().unwrap_or(terms.base(Sort::UNIT)), role, name))
    }

    pub(super) fn unfold(&mut self, book: &Book<'a>, hand: Hand) -> Checked {
        let side: &mut Side = &mut self[hand];
        let (Head::Apply, [function, args @ ..]) = side.focus.view() else {
            return Err(Fault::Mismatch);
        };
        side.focus = book.terms.unfold(side.focus).ok_or(Fault::Mismatch)?;
        if side.progress == Progress::None
            && args.len() == book.terms.call_arity(*function)
            && !(function.head() == Head::Lambda && may_only_forward(side.focus))
        {
            side.progress = Progress::Made;
        }
        Ok(())
    }

    pub(super) fn pure_call(&mut self, book: &Book<'a>, hand: Hand) -> Checked {
        let (terms, call) = (book.terms, self[hand].focus);
        let is_whole: bool = call.args().len() == 2 || terms.is_extensional();
        require(call.head() == Head::Apply && is_whole, Fault::Mismatch)?;
        require(call.args().iter().all(|part| self.is_pure(terms, *part)), Fault::Impure)?;
        self[hand].focus = terms.ret(terms.make(Head::Result, &[call]));
        Ok(())
    }

    pub(super) fn rewind(&mut self, book: &Book<'a>, hand: Hand) -> Checked {
        let frame: Frame = self[hand].frames.pop().ok_or(Fault::Mismatch)?;
        self[hand].focus = frame.around(book.terms, self[hand].focus);
        Ok(())
    }

    /// A print stays where it is: text printed before a call must not count as coming after it,
    /// or lockstep induction would hide it in an endless run.
    pub(super) fn retract(&mut self, book: &Book<'a>, hand: Hand) -> Checked {
        let last: Statement = self[hand].done.pop().ok_or(Fault::Mismatch)?;
        require(last.action.head() != Head::Op(Op::Print), Fault::Mismatch)?;
        let is_needed =
            |binder: Term<'a>| self[hand].rest().skip(1).any(|later| later.mentions(binder));
        require(!last.binder.is_some_and(is_needed), Fault::OutOfScope)?;
        let name: Option<VarId> = last.binder.and_then(|binder| self.variable(binder)?.name);
        self[hand].focus = last.before(book.terms, name, self[hand].focus);
        require(!self[hand].focus.is_ill(), Fault::IllTyped)
    }

    /// The read succeeds by validity, and one made before gave the same value.
    pub(super) fn read(&mut self, book: &Book<'a>, hand: Hand) -> Checked {
        let first: Statement = *self[hand].done.first().ok_or(Fault::Mismatch)?;
        let ((Head::Op(Op::Get), &[cell]), Some(binder)) = (first.action.view(), first.binder)
        else {
            return Err(Fault::Mismatch);
        };
        self.shared_value(cell)?;
        book.cite(Law::cchkvalid);
        let contents: Term = match self.store.iter().find(|entry| entry.0 == cell) {
            Some(&(_, contents)) => {
                book.cite(Law::cgetget);
                contents
            }
            None => {
                let contents: Term = self.mint(
                    book.terms,
                    binder.ty(),
                    Role::Plain,
                    self.variable(binder).and_then(|it| it.name),
                );
                self.store.push((cell, contents));
                contents
            }
        };
        self[hand].done.remove(0);
        self.substitute_from(book.terms, hand, 0, &[(binder, contents)]);
        Ok(())
    }

    pub(super) fn substitute_from(
        &mut self,
        terms: &Terms<'a>,
        hand: Hand,
        start: usize,
        pairs: &[(Term<'a>, Term<'a>)],
    ) {
        if !pairs.is_empty() {
            let mut substitution: crate::Rewriter<_> = terms.substitution(pairs);
            self[hand].map_from(start, |term| substitution.apply(term));
        }
    }
}

/// Whether some branch of a body is just a call with several arguments. Regrouping arguments makes
/// such closures out of nothing, so entering one is no progress.
fn may_only_forward(body: Term) -> bool {
    let mut seen: FxHashSet<Term> = FxHashSet::default();
    let mut pending: Vec<Term> = vec![body];
    while let Some(branch) = pending.pop() {
        match branch.view() {
            (Head::Apply, [_, _, _, ..]) => return true,
            (Head::If, [_, branches @ ..]) => {
                pending.extend(branches.iter().filter(|it| seen.insert(**it)));
            }
            _ => {}
        }
    }
    false
}
