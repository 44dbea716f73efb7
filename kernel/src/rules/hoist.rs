//! Moves a choice before other code. [`Kinds`] says in which goals that is sound.

use camlaw_ir::deeper;
use camlaw_typedstore::laws::Law;
use rustc_hash::FxHashMap;

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::kinds::Kinds;
use crate::sequent::{Role, Sequent};
use crate::side::Hand;
use crate::term::{Head, Term, Terms};

impl<'a> Sequent<'a> {
    /// The choice has some result, so a run that would not have come to it loses nothing.
    pub(super) fn hoist(&mut self, book: &Book<'a>, hand: Hand, choice: Term<'a>) -> Checked {
        let terms: &Terms = book.terms;
        require(self.judgement != Judgement::Pure, Fault::Relation)?;
        let ty: Term = self.result_of_choice(book, choice)?;
        require(self.is_shared(choice), Fault::OutOfScope)?;
        let result: Term = self.mint(terms, ty, Role::Transient, None);
        let mut done: FxHashMap<Term, Term> = [(choice, terms.ret(result))].into_iter().collect();
        let rest: Term = answer_first(terms, self[hand].focus, choice, &mut done);
        let next: Term = terms.abstract_over(result, None, rest);
        self[hand].focus = terms.make(Head::Bind, &[choice, next]);
        let is_free: bool = choice.is_choose();
        book.hoisted.set(book.hoisted.get() | Kinds { nondet: is_free, random: !is_free });
        book.cite(if is_free { Law::alt_bindDr } else { Law::prob_bindDr });
        require(!self[hand].focus.is_ill(), Fault::IllTyped)
    }
}

/// Replaces `choice` as `done` says, at places of which a run comes to one at most, and once.
fn answer_first<'a>(
    terms: &Terms<'a>,
    code: Term<'a>,
    choice: Term<'a>,
    done: &mut FxHashMap<Term<'a>, Term<'a>>,
) -> Term<'a> {
    if let Some(known) = done.get(&code) {
        return *known;
    }
    let mut inner = |part: Term<'a>| deeper(|| answer_first(terms, part, choice, done));
    let mut args: Vec<Term> = code.args().to_vec();
    match (code.head(), args.as_mut_slice()) {
        (Head::If, [_, branches @ ..]) => branches.iter_mut().for_each(|it| *it = inner(*it)),
        (Head::Bind, [first, ..]) if *first == choice => *first = inner(choice),
        (Head::Bind, [_, continuations @ ..]) => {
            for next in continuations.iter_mut().filter(|it| it.arity() == 1) {
                *next = terms.rebuild(*next, &[inner(next.args()[0])]);
            }
        }
        _ => return code,
    }
    let answered: Term = terms.rebuild(code, &args);
    done.insert(code, answered);
    answered
}
