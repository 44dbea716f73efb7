//! Cells that the caller cannot reach, or reaches only through functions that keep an invariant.

use camlaw_typedstore::laws::{Law, Op};

use crate::claim::{Book, Judgement};
use crate::fault::{Checked, Fault, require};
use crate::sequent::{Island, Role, Sequent};
use crate::side::{Hand, Side, Statement};
use crate::term::{Head, Sort, Term, Terms};

impl<'a> Island<'a> {
    /// What must hold of these contents, one for each cell, when unknown code gets control.
    pub fn promises(&self, terms: &Terms<'a>, contents: &[Term<'a>]) -> Vec<Term<'a>> {
        let rises = |(now, before): (Term<'a>, &Term<'a>)| match now.ty().is(Sort::BOOL) {
            true => terms.or(terms.not(*before), now),
            false => terms.at_most(*before, now),
        };
        let invariant: Vec<Term> = self.at(terms, &[self.invariant], contents);
        invariant
            .into_iter()
            .chain(self.at(terms, &self.rising, contents).into_iter().zip(&self.floor).map(rises))
            .collect()
    }

    fn at(&self, terms: &Terms<'a>, formulas: &[Term<'a>], contents: &[Term<'a>]) -> Vec<Term<'a>> {
        let pairs: Vec<(Term, Term)> =
            self.cells.iter().map(|cell| cell.2).zip(contents.iter().copied()).collect();
        formulas.iter().map(|formula| terms.substitute(*formula, &pairs)).collect()
    }
}

impl<'a> Sequent<'a> {
    /// The value that one side last wrote to `cell`.
    pub fn last_written(&self, hand: Hand, cell: Term<'a>) -> Option<Term<'a>> {
        self[hand].done.iter().rev().find_map(|statement| match statement.action.view() {
            (Head::Op(Op::Put), &[target, value]) if target == cell => Some(value),
            _ => None,
        })
    }

    /// Requires that the statements left touch only private cells, and that each island is in order.
    pub(super) fn yield_control(&mut self, book: &Book<'a>, by: Law) -> Checked {
        for statement in self.sides.iter().flat_map(|side| &side.done) {
            require(self.judgement == Judgement::Equivalent, Fault::Relation)?;
            book.cite(by);
            let is_private: bool = match statement.action.view() {
                (Head::Op(Op::New), _) => true,
                (Head::Op(Op::Put), &[cell, _]) => {
                    matches!(self.role(cell), Some(Role::Allocated(_) | Role::Enclosed(_)))
                }
                _ => false,
            };
            require(is_private, Fault::Mismatch)?;
        }
        for position in 0..self.islands.len() {
            let island: &Island = &self.islands[position];
            let held = |&(hand, cell, _): &(Hand, Term<'a>, Term<'a>)| {
                self.last_written(hand, cell).filter(|it| self.is_shared(*it))
            };
            let contents: Vec<Term> =
                island.cells.iter().map(held).collect::<Option<_>>().ok_or(Fault::Escape)?;
            require(
                island.promises(book.terms, &contents).iter().all(|it| self.holds(book, *it)),
                Fault::Unproved,
            )?;
            self.islands[position].floor = island.at(book.terms, &island.rising, &contents);
        }
        Ok(())
    }

    /// Gives each island unknown contents, of which only its promises are known.
    pub(super) fn regain_control(&mut self, terms: &Terms<'a>) {
        for mut island in std::mem::take(&mut self.islands) {
            let mut contents: Vec<Term> = Vec::new();
            for &(hand, cell, placeholder) in &island.cells {
                let value: Term = self.mint(
                    terms,
                    placeholder.ty(),
                    Role::Plain,
                    self.variable(cell).and_then(|it| it.name),
                );
                self[hand].done.retain(|it| {
                    it.action.head() != Head::Op(Op::Put) || it.action.args().first() != Some(&cell)
                });
                self[hand].done.push(Statement {
                    binder: None,
                    action: terms.make(Head::Op(Op::Put), &[cell, value]),
                });
                contents.push(value);
            }
            island
                .promises(terms, &contents)
                .into_iter()
                .for_each(|it| self.facts.assume(it, true));
            island.floor = island.at(terms, &island.rising, &contents);
            self.islands.push(island);
        }
    }

    pub(super) fn enclose(
        &mut self,
        book: &Book<'a>,
        counts: [u32; 2],
        invariant: Term<'a>,
        rising: &[Term<'a>],
    ) -> Checked {
        let terms: &Terms = book.terms;
        require(self.judgement == Judgement::Equivalent, Fault::Relation)?;
        let mut cells: Vec<(Hand, Term, Term)> = Vec::new();
        for (hand, count) in Hand::BOTH.into_iter().zip(counts) {
            for position in 0..count as usize {
                let statement: Statement = *self[hand].done.get(position).ok_or(Fault::Mismatch)?;
                let ((Head::Op(Op::New), &[value]), Some(cell)) =
                    (statement.action.view(), statement.binder)
                else {
                    return Err(Fault::Mismatch);
                };
                self.variables
                    .iter_mut()
                    .filter(|it| it.term == cell)
                    .for_each(|it| it.role = Role::Enclosed(hand));
                self[hand].done[position] = Statement {
                    binder: None,
                    action: terms.make(Head::Op(Op::Put), &[cell, value]),
                };
                cells.push((
                    hand,
                    cell,
                    self.mint(
                        terms,
                        value.ty(),
                        Role::Placeholder,
                        self.variable(cell).and_then(|it| it.name),
                    ),
                ));
            }
        }
        let is_ordered =
            |it: &Term| it.is_value() && (it.ty().is(Sort::BOOL) || it.ty().is_integer_type());
        require(
            invariant.is_value() && invariant.ty().is(Sort::BOOL) && rising.iter().all(is_ordered),
            Fault::IllTyped,
        )?;
        let in_scope = |it: &Term<'a>| {
            self.has_only(*it, |var| {
                var.role.is_shared() || cells.iter().any(|cell| cell.2 == var.term)
            })
        };
        require(rising.iter().chain([&invariant]).all(in_scope), Fault::OutOfScope)?;
        self.islands.push(Island { cells, invariant, rising: rising.to_vec(), floor: Vec::new() });
        Ok(())
    }

    /// The functions may be called at any later time, so nothing is known of the store then.
    pub(super) fn expose(
        &mut self,
        book: &Book<'a>,
        functions: [Term<'a>; 2],
    ) -> Checked<Vec<Sequent<'a>>> {
        let (terms, ty) = (book.terms, functions[0].ty());
        require(self.judgement != Judgement::Pure, Fault::Relation)?;
        let (parameter, _) = ty
            .arrow()
            .filter(|_| functions.iter().all(|it| it.is_value() && it.ty() == ty))
            .ok_or(Fault::IllTyped)?;
        require(
            Hand::BOTH.into_iter().zip(functions).all(|(hand, it)| self.in_scope(it, hand, 0)),
            Fault::Escape,
        )?;
        book.exposed.set(true);

        let mut rest: Sequent = self.clone();
        let common: Term = rest.mint(terms, ty, Role::Plain, None);
        for (hand, function) in Hand::BOTH.into_iter().zip(functions) {
            // Only code treats equivalent functions alike; the logic can tell them apart.
            let mut rewriter: crate::Rewriter<_> =
                terms.rewriter(false, |term, _| match term.head() {
                    _ if term == function => Some(common),
                    Head::Result | Head::Outcome | Head::Equal => Some(term),
                    _ => (term < function).then_some(term),
                });
            rest[hand].map_from(0, |term| rewriter.apply(term));
        }

        let argument: Term =
            self.mint(terms, parameter, Role::Plain, functions.iter().find_map(|it| it.name()));
        for (hand, function) in Hand::BOTH.into_iter().zip(functions) {
            self[hand] = Side {
                progress: self[hand].progress,
                ..Side::new(terms.apply(function, &[argument]))
            };
        }
        self.lesser = None;
        self.store.clear();
        self.regain_control(terms);
        Ok(vec![rest])
    }
}
