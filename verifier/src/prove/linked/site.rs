//! Divides a state into what a call can touch, and the frame around it.

use camlaw_kernel::{Frame, Head, Judgement, Sort, Term, Terms};

use super::heap::{Chunk, Heap, has_pointers, is_pointer, pointers};
use super::run::{State, continuations, inside};
use crate::prove::syntax::{is_function, parts_within, scratch};

/// A computation with the part of the heap that matters to it.
#[derive(Clone)]
pub struct Site<'a> {
    pub heap: Heap<'a>,
    pub root: Term<'a>,
    /// The values with pointers into the heap that are needed afterwards.
    pub held: Vec<Term<'a>>,
    /// Under `===` every cell counts, and in order. These lead to those that nothing else does.
    pub strays: Vec<Term<'a>>,
    pub is_exact: bool,
}

/// What goes on after a call.
pub struct Sequel<'a> {
    /// The cells that the call cannot reach. They may as well be allocated after it.
    pub cells: Heap<'a>,
    frames: Vec<Frame<'a>>,
}

impl<'a> Site<'a> {
    fn new(heap: Heap<'a>, root: Term<'a>, held: Vec<Term<'a>>, is_exact: bool) -> Site<'a> {
        let mut strays: Vec<Term> = Vec::new();
        while let Some(last) =
            heap.without(&heap.within_reach(&[&[root], &held[..], &strays].concat())).chunks.pop()
        {
            strays.push(last.name);
        }
        Site { heap, root, held, strays, is_exact }
    }

    /// All that is left of a program.
    pub fn whole(terms: &Terms<'a>, state: &State<'a>, judgement: Judgement) -> Site<'a> {
        let (code, is_exact): (Term, bool) = (state.code(terms), judgement == Judgement::Equal);
        let heap: Heap =
            if is_exact { state.heap.clone() } else { state.heap.within_reach(&[code]) };
        Site::new(heap, code, Vec::new(), is_exact)
    }

    /// The call in focus. Each segment that is still in use stays with it.
    pub fn of_call(state: &State<'a>, judgement: Judgement) -> (Site<'a>, Sequel<'a>) {
        let is_exact: bool = judgement == Judgement::Equal;
        let mut later: Vec<Term> = continuations(&state.frames);
        let (heap, cells): (Heap, Heap) = if is_exact {
            (state.heap.clone(), Heap::default())
        } else {
            let live: Heap = state.heap.within_reach(&[&[state.focus], &later[..]].concat());
            let roots: Vec<Term> = [vec![state.focus], live.names(Chunk::is_segment)].concat();
            let inner: Heap = live.within_reach(&roots);
            (inner.clone(), live.without(&inner))
        };
        later.extend(cells.chunks.iter().map(|chunk| chunk.holds));
        let is_held = |term: Term<'a>| {
            (is_pointer(term) || matches!(term.head(), Head::Make(_)))
                && term.is_closed()
                && has_pointers(term)
                && pointers(&[term]).iter().all(|name| heap.chunk(*name).is_some())
        };
        let mut held: Vec<Term> = parts_within(&later, |it| it.has_variables() && !is_held(it));
        held.retain(|it| is_held(*it));
        let sequel: Sequel = Sequel { cells, frames: state.frames.clone() };
        (Site::new(heap, state.focus, held, is_exact), sequel)
    }

    /// The values through which the heap is reached from outside.
    pub fn entries(&self) -> Vec<Term<'a>> {
        [&[self.root], &self.held[..], &self.strays, self.heap.observed.as_slice()].concat()
    }

    /// The cells that close a cycle, or that under `===` hold something newer. No segment has one.
    pub fn knots(&self) -> Vec<Term<'a>> {
        let cells: Vec<Term> = self.heap.names(|chunk| !chunk.is_segment() && !chunk.is_old());
        let from = |cell: Term<'a>| self.heap.reached(self.heap.contents(cell).as_slice());
        let is_knot = |&(n, cell): &(usize, &Term<'a>)| {
            if self.is_exact {
                let held: Vec<Term> = pointers(self.heap.contents(*cell).as_slice());
                return held.iter().any(|it| self.heap.position(*it) >= self.heap.position(*cell));
            }
            let reached: Vec<Term> = from(*cell);
            let is_on_cycle =
                |older: &Term<'a>| reached.contains(older) && from(*older).contains(cell);
            reached.contains(cell) && !cells[..n].iter().any(is_on_cycle)
        };
        cells.iter().enumerate().filter(is_knot).map(|(_, cell)| *cell).collect()
    }

    /// The pointers that closures capture.
    pub fn captured(&self) -> Vec<Term<'a>> {
        let contents = self.heap.chunks.iter().map(|chunk| chunk.holds);
        let roots: Vec<Term> = contents.chain([self.root]).collect();
        let mut functions: Vec<Term> = parts_within(&roots, |it| !is_function(it));
        functions.retain(|it| is_function(*it));
        pointers(&functions)
    }
}

impl<'a> Sequel<'a> {
    /// The sequel as a function of `kept` and the result of the call, and as one of `kept` and its
    /// exception.
    pub fn functions(
        &self,
        terms: &Terms<'a>,
        kept: &[Term<'a>],
        result: Term<'a>,
    ) -> [Term<'a>; 2] {
        [(result, false), (terms.base(Sort::Exn), true)].map(|(last, raises)| {
            let all: Vec<Term> = [kept, &[scratch(terms, 0, last)]].concat();
            let param: Term = scratch(terms, 1, terms.tuple(&all).ty());
            let part = |n: usize| if kept.is_empty() { param } else { terms.field(param, n) };
            let outcome: Term = part(kept.len());
            let first: Term =
                if raises { terms.raise(outcome, result) } else { terms.ret(outcome) };
            let body: Term = self.cells.before(terms, inside(terms, &self.frames, first));
            let passed: Vec<(Term, Term)> = (0..kept.len())
                .filter(|n| has_pointers(kept[*n]))
                .map(|n| (kept[n], part(n)))
                .collect();
            terms.abstract_over(param, None, terms.substitute(body, &passed))
        })
    }

    /// How many operations it takes to build the cells.
    pub fn operations(&self) -> usize {
        self.cells.chunks.iter().map(|chunk| 1 + usize::from(chunk.is_written())).sum()
    }
}
