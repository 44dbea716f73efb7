//! Checks that each derived law follows from the laws before it.

use std::sync::LazyLock;

use camlaw_ir::{Program, Region, TypeVar};
use camlaw_typedstore::laws::{Law, Line, Meta, Move, Op, Phrase};

use crate::claim::{Book, Claim, Judgement, Parameter};
use crate::fault::{Checked, Fault, require};
use crate::sequent::Sequent;
use crate::side::Hand;
use crate::step::Step;
use crate::term::{Arena, Head, Place, Sort, Term, Terms};

/// The first law whose derivation fails.
pub(crate) static UNDERIVED: LazyLock<Option<Law>> = LazyLock::new(|| {
    let (arena, program) = (Arena::default(), Program::default());
    let terms: Terms = Terms::new(&arena, &program, false);
    let fails =
        |law: &Law| !law.derivation().is_empty() && derive(&terms, *law, law.derivation()).is_err();
    Law::ALL.iter().copied().find(fails)
});

/// The cells and the values that derived laws speak of. No step looks at their types.
const LETTERS: [Meta; 4] = ['r', 'q', 's', 't'];

fn derive<'a>(terms: &'a Terms<'a>, law: Law, moves: &[Move]) -> Checked {
    let value: Term = terms.base(Sort::Var(TypeVar::ELEMENT));
    let cell: Term = terms.sort(Sort::Cell(Place::Region(Region::Ref)), &[value]);
    let vars: Vec<Term> = (0..)
        .zip([cell, cell, value, value])
        .map(|(n, ty)| terms.typed(Head::Var(n), ty, &[]))
        .collect();
    let letters: Vec<(Meta, Term)> = LETTERS.into_iter().zip(vars.iter().copied()).collect();
    let params: Vec<Parameter<Term>> =
        vars.iter().map(|var| Parameter { var: *var, pure: false, name: None }).collect();
    let [left, right] = [&law.equation().left, &law.equation().right]
        .map(|side| computation(terms, side, letters.clone()));
    let claim: Claim = Claim {
        lesser: None,
        params,
        premises: Vec::new(),
        judgement: Judgement::Equal,
        left: left?,
        right: right?,
        measure: Vec::new(),
    };

    let book: Book = Book::new(terms);
    let mut sequent: Sequent = Sequent::new(&claim, 0..0, false);
    let hand: Hand = Hand::Left;
    for _ in &law.equation().left {
        sequent.apply(&book, &Step::Run(hand))?;
    }
    for Move { law: earlier, at, reversed, with } in moves {
        require(*earlier < law && law.theory().includes(earlier.theory()), Fault::NoLemma)?;
        let with: Vec<Term> =
            with.iter().map(|letter| look_up(&letters, *letter)).collect::<Checked<_>>()?;
        sequent.apply(
            &book,
            &Step::Law { hand, law: *earlier, at: *at as u32, reversed: *reversed, with },
        )?;
    }
    while !sequent[hand].done.is_empty() {
        sequent.apply(&book, &Step::Retract(hand))?;
    }
    sequent.apply(&book, &Step::Finish).map(drop)
}

fn look_up<'a>(letters: &[(Meta, Term<'a>)], letter: Meta) -> Checked<Term<'a>> {
    letters.iter().rfind(|entry| entry.0 == letter).map(|entry| entry.1).ok_or(Fault::OutOfScope)
}

/// One side of a law. The continuation only shows its arguments, so it stands for any.
fn computation<'a>(
    terms: &Terms<'a>,
    lines: &[Line],
    mut letters: Vec<(Meta, Term<'a>)>,
) -> Checked<Term<'a>> {
    let (line, rest) = lines.split_first().ok_or(Fault::Mismatch)?;
    let values = |names: &[Meta]| {
        names.iter().map(|name| look_up(&letters, *name)).collect::<Checked<Vec<Term>>>()
    };
    let action: Term = match &line.phrase {
        Phrase::Any(_, names) => return Ok(terms.make(Head::Observe, &values(names)?)),
        Phrase::Op(Op::New, names) => {
            terms.allocate(Place::Region(Region::Ref), terms.tuple(&values(names)?))
        }
        Phrase::Op(op, names) => terms.make(Head::Op(*op), &values(names)?),
        _ => return Err(Fault::Mismatch),
    };
    let binder: Term = terms.typed(
        Head::Var(u32::MAX - rest.len() as u32),
        action.result_type().ok_or(Fault::IllTyped)?,
        &[],
    );
    letters.extend(line.binder.map(|letter| (letter, binder)));
    Ok(terms.make(
        Head::Bind,
        &[action, terms.abstract_over(binder, None, computation(terms, rest, letters)?)],
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_derived_law_follows() {
        assert_eq!(*UNDERIVED, None);
    }

    #[test]
    fn a_derivation_that_stops_short_or_cites_its_own_law_fails() {
        let (arena, program) = (Arena::default(), Program::default());
        let terms = Terms::new(&arena, &program, false);
        for &law in Law::ALL.iter().filter(|law| !law.derivation().is_empty()) {
            let moves = law.derivation();
            assert!(derive(&terms, law, &moves[..moves.len() - 1]).is_err(), "{law:?}");
            let circular = [Move { law, at: 0, reversed: false, with: &[] }];
            assert_eq!(derive(&terms, law, &circular), Err(Fault::NoLemma));
        }
    }
}
