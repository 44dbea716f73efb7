//! Drops and reorders the segments of a side, one at a time, until it has those of a target.

use camlaw_kernel::{Hand, Term, Terms};

use super::heap::{Chunk, Heap, after_allocations, bind_as, delayed};
use super::laws::{ignored, paired};
use super::link::{Link, Mark, Meeting};
use super::run::State;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{blank, scratch};

impl<'a> Search<'a> {
    /// Replaces a side that runs to `state` by `target`, which builds the segments in `order`.
    pub(super) fn rearrange(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        state: &State<'a>,
        order: &[Term<'a>],
        target: Term<'a>,
        meeting: Meeting,
    ) -> Option<()> {
        let (code, mut heap): (Term, Heap) = (state.code(self.terms), state.heap.clone());
        heap.chunks.sort_by_key(Chunk::is_segment);
        let mut last: Option<Mark> = None;
        while heap.names(Chunk::is_segment) != order {
            heap = heap.within_reach(&[vec![code], heap.names(Chunk::is_segment)].concat());
            let (marked, mark): (Term, Mark) = self.next_change(&mut heap, code, order)?;
            self.link(task, hand, marked, Link { marks: [last, Some(mark)], ..Link::PLAIN })?;
            last = Some(mark);
        }
        self.link(task, hand, target, Link { meeting, marks: [last, None] })
    }

    /// Changes the heap, and gives the program before the change with the part to replace marked.
    fn next_change(
        &mut self,
        heap: &mut Heap<'a>,
        code: Term<'a>,
        order: &[Term<'a>],
    ) -> Option<(Term<'a>, Mark)> {
        let terms: &Terms = self.terms;
        let rest: Term = heap.after_writes(terms, code);
        let is_unused = |chunk: &Chunk<'a>| {
            let mut users = heap.chunks.iter().map(|it| it.holds).chain([rest]);
            chunk.is_segment() && !users.any(|it| it.mentions(chunk.name))
        };
        if let Some(at) = heap.chunks.iter().position(is_unused) {
            let unused: Chunk = heap.chunks.remove(at);
            let (before, after) = heap.chunks.split_at(at);
            let marked: Term = ignored(terms, unused.allocation(terms)?);
            let rest: Term = terms.bind(marked, None, after_allocations(terms, after, rest));
            let lemma: usize = self.dropping(&unused.segment?.0)?;
            return Some((after_allocations(terms, before, rest), Mark::Lemma(lemma)));
        }

        let rank = |chunk: &Chunk<'a>| {
            order.iter().position(|name| *name == chunk.name).unwrap_or(order.len())
        };
        let is_inverted =
            |pair: &[Chunk<'a>]| pair[0].is_segment() && rank(&pair[0]) > rank(&pair[1]);
        if let Some(at) = heap.chunks.windows(2).position(is_inverted) {
            let (before, [first, second, after @ ..]) = heap.chunks.split_at(at) else {
                return None;
            };
            let both: Term =
                paired(terms, [first.allocation(terms)?, second.allocation(terms)?], false);
            let pair: Term = scratch(terms, 0, both.result_type()?);
            let names: [(Term, Term); 2] =
                [(first.name, terms.field(pair, 0)), (second.name, terms.field(pair, 1))];
            let rest: Term = terms.substitute(after_allocations(terms, after, rest), &names);
            let marked: Term = after_allocations(terms, before, bind_as(terms, both, pair, rest));
            let lemma: usize =
                self.swapping(&first.segment.as_ref()?.0, &second.segment.as_ref()?.0)?;
            heap.chunks.swap(at, at + 1);
            return Some((marked, Mark::Lemma(lemma)));
        }

        // What is left to drop lies on cycles, which emptying its cells opens.
        let live: Heap = heap.within_reach(&[code]);
        let garbage: Heap = heap.without(&live);
        garbage.chunks.iter().any(Chunk::is_written).then_some(())?;
        let marked: Term = delayed(terms, garbage.before(terms, terms.ret(terms.unit())));
        let rest: Term = terms.bind(marked, None, live.after_writes(terms, code));
        for chunk in heap.chunks.iter_mut().filter(|it| garbage.contents(it.name).is_some()) {
            chunk.holds = blank(terms, chunk.holds.ty());
        }
        Some((after_allocations(terms, &live.chunks, rest), Mark::Garbage))
    }
}
