//! An instance of a law whose sides are statements followed by a continuation.

use camlaw_typedstore::laws::{Condition, Equation, Law, Line, Meta, Op, Phrase, Theory};

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::Sequent;
use crate::side::{Hand, Statement};
use crate::term::{Head, Sort, Term, Terms};

/// What each letter of a law stands for.
#[derive(Clone, Copy, Default)]
struct Letters<'a>([Option<Term<'a>>; 32]);

impl<'a> Letters<'a> {
    fn slot(&mut self, letter: Meta) -> &mut Option<Term<'a>> {
        &mut self.0[letter as usize % 32]
    }

    fn get(&self, letter: Meta) -> Checked<Term<'a>> {
        self.0[letter as usize % 32].ok_or(Fault::Mismatch)
    }
}

/// The operations of one side of a law, and the arguments of its continuation.
fn operations(side: &[Line]) -> Checked<(&[Line], &[Meta])> {
    match side.split_last() {
        Some((Line { phrase: Phrase::Any('k', passed), .. }, lines)) => Ok((lines, passed)),
        _ => Err(Fault::Mismatch),
    }
}

impl<'a> Sequent<'a> {
    pub(super) fn law(
        &mut self,
        book: &Book<'a>,
        hand: Hand,
        law: Law,
        at: usize,
        reversed: bool,
        with: &[Term<'a>],
    ) -> Checked {
        let terms: &Terms = book.terms;
        let Equation { left, right, condition } = law.equation();
        let weakest: Judgement = if law.theory() == Theory::LocalState {
            Judgement::Equivalent
        } else {
            Judgement::Equal
        };
        require(self.judgement >= weakest, Fault::Relation)?;
        let (from, to) = if reversed { (right, left) } else { (left, right) };
        let ((from, passed), (to, passes)) = (operations(from)?, operations(to)?);

        let end: usize = at + from.len();
        let (values, binders) =
            match_lines(from, self[hand].done.get(at..end).ok_or(Fault::Mismatch)?)?;
        require(with.iter().all(|term| self.in_scope(*term, hand, at)), Fault::OutOfScope)?;
        let (statements, new) = self.build_lines(terms, hand, to, values, &binders, with)?;
        if let Some(Condition { apart, or_equal }) = *condition {
            let equal = |(a, b): (Meta, Meta)| Ok(terms.equal(new.get(a)?, new.get(b)?));
            let differ: bool = self.decide(book, equal(apart)?) == Some(false);
            require(
                differ || self.holds(book, equal(or_equal.ok_or(Fault::Unproved)?)?),
                Fault::Unproved,
            )?;
        }

        // The continuation is the rest of the side, as a function of the binders passed to it.
        let mut renaming: Vec<(Term, Term)> = Vec::new();
        for (letter, binder) in binders {
            match passed.iter().position(|it| *it == letter).and_then(|n| passes.get(n)) {
                Some(now) => {
                    renaming.extend(Some((binder, new.get(*now)?)).filter(|pair| pair.0 != pair.1))
                }
                None => {
                    let mut later =
                        self[hand].done[end..].iter().map(|it| it.action).chain(self[hand].rest());
                    require(!later.any(|term| term.mentions(binder)), Fault::OutOfScope)?;
                }
            }
        }
        self.substitute_from(terms, hand, end, &renaming);
        self[hand].done.splice(at..end, statements);
        book.cite(law);
        Ok(())
    }

    /// The statements of the new side, and what all its letters stand for.
    fn build_lines(
        &mut self,
        terms: &Terms<'a>,
        hand: Hand,
        lines: &[Line],
        mut letters: Letters<'a>,
        old_binders: &[(Meta, Term<'a>)],
        with: &[Term<'a>],
    ) -> Checked<(Vec<Statement<'a>>, Letters<'a>)> {
        let mut with = with.iter().copied();
        let mut statements: Vec<Statement> = Vec::new();
        for line in lines {
            let Phrase::Op(op, names) = &line.phrase else { return Err(Fault::Mismatch) };
            let mut args: Vec<Term> = Vec::with_capacity(3);
            for name in names {
                let value: Term = letters.get(*name).or_else(|fault| with.next().ok_or(fault))?;
                args.push(*letters.slot(*name).insert(value));
            }
            let old: Option<Term> =
                old_binders.iter().find(|it| Some(it.0) == line.binder).map(|it| it.1);
            let term: Term = match op {
                Op::Select => terms.make(Head::Select, &args),
                Op::Update => terms.make(Head::Update, &args),
                Op::Concat | Op::EmptyText => terms.make(Head::Text, &args),
                Op::New => {
                    let cell: Term = old.ok_or(Fault::Mismatch)?.ty();
                    terms.typed(Head::Op(*op), terms.sort(Sort::Comp, &[cell]), &args)
                }
                _ => terms.make(Head::Op(*op), &args),
            };
            require(!term.is_ill(), Fault::IllTyped)?;
            let result: Option<Term> = if term.is_value() {
                Some(term)
            } else {
                let binder: Option<Term> =
                    old.or_else(|| self.binder(terms, hand, *op, term, None));
                require(
                    binder.is_none_or(|binder| Some(binder.ty()) == term.result_type()),
                    Fault::IllTyped,
                )?;
                statements.push(Statement { binder, action: term });
                binder
            };
            if let Some(letter) = line.binder {
                *letters.slot(letter) = result;
            }
        }
        Ok((statements, letters))
    }
}

/// The values of the law's variables, and the binders that its own binders name.
fn match_lines<'a>(
    lines: &[Line],
    window: &[Statement<'a>],
) -> Checked<(Letters<'a>, Vec<(Meta, Term<'a>)>)> {
    let mut letters: Letters = Letters::default();
    let mut binders: Vec<(Meta, Term)> = Vec::new();
    for (line, statement) in lines.iter().zip(window) {
        let Phrase::Op(op, names) = &line.phrase else { return Err(Fault::Mismatch) };
        require(statement.action.head() == Head::Op(*op), Fault::Mismatch)?;
        for (name, arg) in names.iter().zip(statement.action.args()) {
            if letters.get(*name).is_err() {
                require(
                    !binders.iter().any(|(_, binder)| arg.mentions(*binder)),
                    Fault::OutOfScope,
                )?;
            }
            require(*letters.slot(*name).get_or_insert(*arg) == *arg, Fault::Mismatch)?;
        }
        if let Some((letter, binder)) = line.binder.zip(statement.binder) {
            *letters.slot(letter) = Some(binder);
            binders.push((letter, binder));
        }
    }
    binders.iter().for_each(|(letter, _)| *letters.slot(*letter) = None);
    Ok((letters, binders))
}
