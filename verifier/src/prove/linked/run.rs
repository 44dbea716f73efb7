//! Runs a program on a symbolic heap, up to the first thing that needs a decision. This proves
//! nothing: it only tells what to prove.

use camlaw_kernel::{Frame, Head, Label, Side, Term, Terms};
use camlaw_typedstore::laws::Op;

use super::heap::{Chunk, Heap, has_pointers, is_pointer, pointers};
use super::lists::{self, Piece};
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{is_cell, is_function, solutions, values};

/// Comparing heaps takes cubic time, and one with more parts than this is no pattern of a loop.
const MOST_CHUNKS: usize = 64;

/// A program that has run up to a call that is not simply unfolded, or to its end.
pub struct State<'a> {
    pub heap: Heap<'a>,
    pub focus: Term<'a>,
    /// The innermost last.
    pub frames: Vec<Frame<'a>>,
}

/// Why a program cannot be run that far.
#[derive(Clone, Copy)]
pub enum Need<'a> {
    /// The truth of a condition on the variables of the task.
    Test(Term<'a>),
    /// The contents of a cell that it did not allocate.
    Contents(Term<'a>),
    /// Something that a heap does not describe.
    Other,
}

pub type Outcome<'a, T> = Result<T, Need<'a>>;

pub fn inside<'a>(terms: &Terms<'a>, frames: &[Frame<'a>], focus: Term<'a>) -> Term<'a> {
    frames.iter().rfold(focus, |inner, frame| frame.around(terms, inner))
}

pub fn continuations<'a>(frames: &[Frame<'a>]) -> Vec<Term<'a>> {
    frames.iter().flat_map(|frame| [frame.next].into_iter().chain(frame.handler)).collect()
}

impl<'a> State<'a> {
    pub fn code(&self, terms: &Terms<'a>) -> Term<'a> {
        inside(terms, &self.frames, self.focus)
    }

    /// The program that goes on from here with `focus`.
    pub fn continued_by(&self, terms: &Terms<'a>, focus: Term<'a>) -> Term<'a> {
        self.heap.before(terms, inside(terms, &self.frames, focus))
    }
}

impl<'a> Search<'a> {
    /// Whether a call is neither recursive nor unknown.
    pub(super) fn is_routine(&mut self, call: Term<'a>) -> bool {
        let (terms, function): (&Terms, Term) = (self.terms, call.args()[0]);
        call.args().len() != 1 + terms.call_arity(function)
            || (terms.code(function).is_some() && !self.functions.is_recursive(terms, function))
    }

    pub(super) fn run_on_heap(
        &mut self,
        task: &Task<'a>,
        program: Term<'a>,
    ) -> Outcome<'a, State<'a>> {
        let terms: &Terms = self.terms;
        let (mut heap, mut side): (Heap, Side) = (Heap::default(), Side::new(program));
        loop {
            self.tick().filter(|()| heap.chunks.len() <= MOST_CHUNKS).ok_or(Need::Other)?;
            side.run(terms);
            side.focus = match side.focus.view() {
                (Head::If, &[test, yes, no]) => {
                    let test: Term = self.settle(task, &heap, test)?;
                    if self.decide_on_heap(task, &heap, test)? { yes } else { no }
                }
                (Head::Op(_), _) => terms.ret(self.operate(task, &mut heap, side.focus)?),
                (Head::Observe, _) if heap.observed.is_none() => {
                    heap.observed = Some(side.focus);
                    terms.ret(terms.unit())
                }
                _ if let Some((node, items, end)) = self.as_segment(side.focus) => {
                    let items: Term = self.settle(task, &heap, items)?;
                    let pieces: Vec<Piece> = self.pieces(task, items);
                    terms.ret(pieces.iter().rfold(end, |next, piece| match *piece {
                        Piece::Item(item) => node.allocate(terms, &mut heap, item, next),
                        Piece::Items(items) => {
                            let name: Term = heap.next_name(terms, next.ty());
                            heap.chunks.push(Chunk {
                                name,
                                holds: next,
                                segment: Some((node.clone(), items)),
                            });
                            name
                        }
                    }))
                }
                (Head::Apply, _) if self.is_routine(side.focus) => {
                    terms.unfold(side.focus).ok_or(Need::Other)?
                }
                (Head::Ill, _) => return Err(Need::Other),
                _ => break,
            };
        }
        for position in 0..heap.chunks.len() {
            heap.chunks[position].holds = self.force(task, &heap, heap.chunks[position].holds)?;
        }
        let focus: Term = self.force(task, &heap, side.focus)?;
        Ok(State { heap, focus, frames: side.frames })
    }

    fn operate(
        &mut self,
        task: &Task<'a>,
        heap: &mut Heap<'a>,
        action: Term<'a>,
    ) -> Outcome<'a, Term<'a>> {
        let terms: &Terms = self.terms;
        let (Head::Op(op), [first, rest @ ..]) = action.view() else { return Err(Need::Other) };
        if op == Op::New {
            let name: Term = heap.next_name(terms, action.result_type().ok_or(Need::Other)?);
            heap.chunks.push(Chunk::cell(name, *first));
            return Ok(name);
        }
        let cell: Term = self.force(task, heap, *first)?;
        let Some(held) = heap.contents(cell) else {
            if has_pointers(cell) || !is_cell(cell) {
                return Err(self.blocker(heap, cell));
            }
            let old: Vec<Term> = [heap.names(Chunk::is_old), vec![cell]].concat();
            return match (self.open_aliasing(task, &old), op) {
                (Some(aliasing), _) => Err(Need::Test(aliasing)),
                (None, Op::Put) => {
                    heap.chunks.push(Chunk::cell(cell, rest[0]));
                    Ok(terms.unit())
                }
                (None, _) => Err(Need::Contents(cell)),
            };
        };
        let written: Term = match (op, rest) {
            (Op::Get, _) => return Ok(held),
            (Op::ArrayGet, &[index]) => return Ok(terms.make(Head::Select, &[held, index])),
            (Op::Put, &[value]) => value,
            (Op::ArrayPut, &[index, value]) => terms.make(Head::Update, &[held, index, value]),
            _ => return Err(Need::Other),
        };
        heap.chunks.iter_mut().filter(|it| it.name == cell).for_each(|it| it.holds = written);
        Ok(terms.unit())
    }

    /// What the facts say of a condition. A value that has one constructor has no other.
    pub(super) fn truth_of(&self, task: &Task<'a>, atom: Term<'a>) -> Option<bool> {
        task.decide(&self.book, atom).or_else(|| {
            let (Head::Is(label), &[subject]) = atom.view() else { return None };
            let others: Vec<Option<bool>> = (0..self.terms.constructor_count(subject.ty())?)
                .filter(|n| Label::Nth(*n) != label)
                .map(|n| self.terms.make(Head::Is(Label::Nth(n)), &[subject]))
                .map(|other| task.decide(&self.book, other))
                .collect();
            let has_other: bool = others.contains(&Some(true));
            (has_other || !others.contains(&None)).then_some(!has_other)
        })
    }

    fn decide_on_heap(
        &self,
        task: &Task<'a>,
        heap: &Heap<'a>,
        atom: Term<'a>,
    ) -> Outcome<'a, bool> {
        let is_single = |cell: &Term<'a>| heap.contents(*cell).is_some() || !has_pointers(*cell);
        match atom.view() {
            _ if !has_pointers(atom) => self.truth_of(task, atom).ok_or(Need::Test(atom)),
            (Head::Equal, cells) if is_cell(cells[0]) && cells.iter().all(is_single) => Ok(false),
            _ => Err(self.blocker(heap, atom)),
        }
    }

    /// Whether the first segment that `term` names is empty.
    fn blocker(&self, heap: &Heap<'a>, term: Term<'a>) -> Need<'a> {
        let items = |name: Term<'a>| Some(heap.chunk(name)?.segment.as_ref()?.1);
        let first: Option<Term> = pointers(&[term]).into_iter().find_map(items);
        first.map_or(Need::Other, |items| Need::Test(lists::is_empty(self.terms, items)))
    }

    /// `value` with no choice in it, and with each part whose constructor is known written out.
    fn settle(&self, task: &Task<'a>, heap: &Heap<'a>, value: Term<'a>) -> Outcome<'a, Term<'a>> {
        let terms: &Terms = self.terms;
        let equations =
            task.facts.known.iter().filter(|fact| fact.1 && fact.0.head() == Head::Equal);
        let mut known: Vec<(Term, Term)> =
            equations.flat_map(|it| solutions(terms, it.0)).collect();
        known.retain(|(from, to)| {
            matches!((from.head(), to.head()), (Head::Result | Head::Field(..), Head::Make(_)))
        });
        let mut value: Term = terms.substitute(value, &known);
        while let Some(choice) =
            values(&[value]).into_iter().filter(|it| it.head() == Head::If).min()
        {
            let atom: Term = choice.args()[0];
            let truth: Term = terms.bool(self.decide_on_heap(task, heap, atom)?);
            value = terms.substitute(value, &[(atom, truth)]);
        }
        Ok(value)
    }

    /// Whether the facts and the choices in a value have nothing more to tell of its form.
    pub(super) fn is_settled(&self, task: &Task<'a>, value: Term<'a>) -> bool {
        self.settle(task, &Heap::default(), value).is_ok_and(|settled| settled == value)
    }

    /// `term` with its pointers only in constructors and in closures.
    fn force(&self, task: &Task<'a>, heap: &Heap<'a>, mut term: Term<'a>) -> Outcome<'a, Term<'a>> {
        let is_computed = |part: &Term<'a>| {
            let is_plain: bool = matches!(part.head(), Head::Make(_)) || is_pointer(*part);
            !is_plain && (part.head() == Head::If || !is_function(*part)) && has_pointers(*part)
        };
        while let Some(part) = values(&[term]).into_iter().filter(is_computed).min() {
            let atom: Term = match part.view() {
                (Head::If, &[test, ..]) => self.settle(task, heap, test)?,
                _ => part,
            };
            let decided: Term = if part.head() == Head::If { part.args()[0] } else { part };
            let truth: Term = self.terms.bool(self.decide_on_heap(task, heap, atom)?);
            term = self.terms.substitute(term, &[(decided, truth)]);
        }
        Ok(term)
    }
}
