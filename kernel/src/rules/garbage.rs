//! Cells that nothing can reach. The laws drop them one at a time, so they cannot open a cycle of
//! unknown length.

use camlaw_typedstore::laws::{Law, Op};
use rustc_hash::FxHashSet;

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::Sequent;
use crate::side::Hand;
use crate::term::{Head, Term, Terms};

impl<'a> Sequent<'a> {
    /// The focus allocates, writes to its own cells and returns `()`. It reads nothing and lets no
    /// cell out, so its writes change neither what it does nor what anyone sees.
    pub(super) fn abandon(&mut self, book: &Book<'a>, hand: Hand) -> Checked {
        let terms: &Terms = book.terms;
        require(self.judgement >= Judgement::Equivalent, Fault::Relation)?;
        let skip: Term = terms.ret(terms.unit());
        let mut actions: Vec<Term> = Vec::new();
        let mut rest: Term = self[hand].focus;
        while rest != skip {
            let (action, later) = sequence(rest).ok_or(Fault::Mismatch)?;
            if let (Head::Op(Op::Put), &[cell, _]) = action.view() {
                let Head::Bound(index) = cell.head() else { return Err(Fault::Escape) };
                let origin: Option<Head> =
                    actions.iter().rev().nth(index as usize).map(|it| it.head());
                require(origin == Some(Head::Op(Op::New)), Fault::Escape)?;
                actions.push(skip);
            } else {
                require(only_allocates(action), Fault::Impure)?;
                actions.push(action);
            }
            rest = later;
        }
        book.cite(Law::cnewdrop);
        self[hand].focus = actions.iter().rfold(skip, |rest, it| terms.bind(*it, None, rest));
        Ok(())
    }
}

/// A computation, and the one that follows it under one more binder.
fn sequence(computation: Term) -> Option<(Term, Term)> {
    match computation.view() {
        (Head::Bind, &[first, next]) if next.arity() == 1 => Some((first, next.args()[0])),
        _ => None,
    }
}

/// Whether a computation does nothing but allocate, and call recursive functions that do the same.
/// It need not end.
fn only_allocates(computation: Term) -> bool {
    /// The de Bruijn index of the recursive function that a part is in, and its arity.
    type Own = Option<(u32, usize)>;
    let mut seen: FxHashSet<(Term, Own)> = FxHashSet::default();
    let mut pending: Vec<(Term, Own)> = vec![(computation, None)];
    while let Some((part, own)) = pending.pop() {
        match (part.view(), sequence(part)) {
            _ if !seen.insert((part, own)) => {}
            ((Head::Return | Head::Op(Op::New), _), _) => {}
            ((Head::If, &[_, yes, no]), _) => pending.extend([(yes, own), (no, own)]),
            (_, Some((first, later))) => {
                pending.extend([(first, own), (later, own.map(|(at, arity)| (at + 1, arity)))])
            }
            ((Head::Apply, [function, args @ ..]), _) => match function.view() {
                (Head::Bound(index), _) if own == Some((index, args.len())) => {}
                (Head::Fix(_), &[member]) if member.arity() == 1 + args.len() => {
                    let body: Term = (0..member.arity()).fold(member, |it, _| it.args()[0]);
                    pending.push((body, Some((args.len() as u32, args.len()))));
                }
                _ => return false,
            },
            _ => return false,
        }
    }
    true
}
