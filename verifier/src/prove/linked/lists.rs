//! The lists that stand for the data in a segment, as sequences of pieces.

use camlaw_ir::DataId;
use camlaw_kernel::{Head, Label, Sort, Term, Terms};

use super::heap::bind_as;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{result_of, scratch};

const NIL: Label = Label::Nth(0);
const CONS: Label = Label::Nth(1);

#[derive(Clone, Copy, PartialEq)]
pub enum Piece<'a> {
    Item(Term<'a>),
    /// A list of which nothing is known.
    Items(Term<'a>),
}

pub fn of<'a>(terms: &Terms<'a>, item: Term<'a>) -> Term<'a> {
    terms.sort(Sort::Data(DataId::LIST), &[item])
}

pub fn is_list(value: Term) -> bool {
    value.ty().is(Sort::Data(DataId::LIST))
}

pub fn is_empty<'a>(terms: &Terms<'a>, list: Term<'a>) -> Term<'a> {
    terms.make(Head::Is(NIL), &[list])
}

/// The head and the tail.
pub fn parts<'a>(terms: &Terms<'a>, list: Term<'a>) -> (Term<'a>, Term<'a>) {
    [0, 1].map(|n| terms.make(Head::Field(CONS, n), &[list])).into()
}

fn cons<'a>(terms: &Terms<'a>, item: Term<'a>, rest: Term<'a>) -> Term<'a> {
    match rest.view() {
        (Head::Field(..), &[whole]) if parts(terms, whole) == (item, rest) => whole,
        _ => terms.typed(Head::Make(CONS), rest.ty(), &[item, rest]),
    }
}

/// `let rec own params = body`, where `own` is the first of `variables`.
pub fn recursive<'a>(
    terms: &Terms<'a>,
    variables: impl IntoIterator<Item = Term<'a>, IntoIter: DoubleEndedIterator>,
    body: Term<'a>,
) -> Term<'a> {
    let member: Term =
        variables.into_iter().rfold(body, |it, var| terms.abstract_over(var, None, it));
    terms.make(Head::Fix(0), &[member])
}

fn append_function<'a>(terms: &Terms<'a>, list: Term<'a>) -> Term<'a> {
    let function: Term = terms.sort(Sort::Arrow, &[list, terms.sort(Sort::Arrow, &[list, list])]);
    let own: Term = scratch(terms, 0, function);
    let [first, second, joined] = [1, 2, 3].map(|n| scratch(terms, n, list));
    let (item, later) = parts(terms, first);
    let step: Term = bind_as(
        terms,
        terms.apply(own, &[later, second]),
        joined,
        terms.ret(cons(terms, item, joined)),
    );
    let body: Term = terms.ite(is_empty(terms, first), terms.ret(second), step);
    recursive(terms, [own, first, second], body)
}

impl<'a> Search<'a> {
    pub(super) fn append(&mut self, first: Term<'a>, second: Term<'a>) -> Term<'a> {
        let (terms, ty): (&Terms, Term) = (self.terms, first.ty());
        let function: Term =
            *self.linked.appends.entry(ty).or_insert_with(|| append_function(terms, ty));
        let result: Term = result_of(terms, terms.apply(function, &[first, second]));
        if self.view(result).is_none() {
            let lists: [Term; 2] = [0, 1].map(|n| terms.typed(Head::Var(n), ty, &[]));
            self.define_function(&lists.map(super::parameter), terms.apply(function, &lists));
        }
        result
    }

    /// The two lists that `list` appends.
    pub(super) fn as_append(&self, list: Term<'a>) -> Option<[Term<'a>; 2]> {
        let (Head::Result, &[call]) = list.view() else { return None };
        let &[function, first, second] = call.args() else { return None };
        (self.linked.appends.get(&list.ty()) == Some(&function)).then_some([first, second])
    }

    /// `list`, taken apart as far as its form and the facts allow.
    pub(super) fn pieces(&self, task: &Task<'a>, list: Term<'a>) -> Vec<Piece<'a>> {
        let mut pieces: Vec<Piece> = Vec::new();
        let mut pending: Vec<Term> = vec![list];
        while let Some(list) = pending.pop() {
            match (self.as_append(list), self.truth_of(task, is_empty(self.terms, list))) {
                (Some([first, second]), _) => pending.extend([second, first]),
                (None, None) => pieces.push(Piece::Items(list)),
                (None, Some(true)) => {}
                (None, Some(false)) => {
                    let (item, rest) = parts(self.terms, list);
                    pieces.push(Piece::Item(item));
                    pending.push(rest);
                }
            }
        }
        pieces
    }

    pub(super) fn join(&mut self, ty: Term<'a>, pieces: &[Piece<'a>]) -> Term<'a> {
        let nil: Term = self.terms.typed(Head::Make(NIL), ty, &[]);
        pieces.iter().rfold(nil, |rest, piece| match *piece {
            Piece::Item(item) => cons(self.terms, item, rest),
            Piece::Items(items) if rest == nil => items,
            Piece::Items(items) => self.append(items, rest),
        })
    }
}
