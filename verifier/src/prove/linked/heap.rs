//! A part of the store, described by the program that builds it.

use std::rc::Rc;

use camlaw_kernel::{Head, Sort, Term, Terms};
use camlaw_typedstore::laws::Op;

use super::node::Node;
use crate::prove::syntax::{blank, variables};

/// The variables that name chunks. No sequent has one, and `scratch` starts above them.
const POINTERS: std::ops::Range<u32> = 1 << 29..1 << 30;

/// A cell, or a segment of nodes.
#[derive(Clone)]
pub struct Chunk<'a> {
    /// A pointer, or else a cell that the goal did not allocate.
    pub name: Term<'a>,
    /// The contents of a cell, or the end of a segment.
    pub holds: Term<'a>,
    /// The node of a segment, and the list of its data.
    pub segment: Option<(Rc<Node<'a>>, Term<'a>)>,
}

#[derive(Clone, Default)]
pub struct Heap<'a> {
    /// In order of allocation. The end of a segment names only earlier chunks.
    pub chunks: Vec<Chunk<'a>>,
    /// The statement that lets the caller keep some of it.
    pub observed: Option<Term<'a>>,
}

pub fn pointer<'a>(terms: &Terms<'a>, number: usize, ty: Term<'a>) -> Term<'a> {
    terms.typed(Head::Var(POINTERS.start + number as u32), ty, &[])
}

pub fn is_pointer(term: Term) -> bool {
    matches!(term.head(), Head::Var(index) if POINTERS.contains(&index))
}

pub fn has_pointers(term: Term) -> bool {
    term.has_variables() && term.any(None, is_pointer)
}

pub fn pointers<'a>(roots: &[Term<'a>]) -> Vec<Term<'a>> {
    variables(roots).into_iter().filter(|var| is_pointer(*var)).collect()
}

/// `name <- first; rest`.
pub fn bind_as<'a>(terms: &Terms<'a>, first: Term<'a>, name: Term<'a>, rest: Term<'a>) -> Term<'a> {
    terms.make(Head::Bind, &[first, terms.abstract_over(name, None, rest)])
}

/// Allocates a cell of the type that `like` has.
pub fn new_cell<'a>(terms: &Terms<'a>, like: Term<'a>, contents: Term<'a>) -> Term<'a> {
    terms.typed(Head::Op(Op::New), terms.sort(Sort::Comp, &[like.ty()]), &[contents])
}

/// A call that does what `code` does. The cursor stops at it.
pub fn delayed<'a>(terms: &Terms<'a>, code: Term<'a>) -> Term<'a> {
    terms.apply(terms.lambda(terms.unit().ty(), None, code), &[terms.unit()])
}

impl<'a> Chunk<'a> {
    pub fn cell(name: Term<'a>, contents: Term<'a>) -> Chunk<'a> {
        Chunk { name, holds: contents, segment: None }
    }

    pub fn is_segment(&self) -> bool {
        self.segment.is_some()
    }

    pub fn is_old(&self) -> bool {
        !is_pointer(self.name)
    }

    pub fn is_written(&self) -> bool {
        !self.is_segment() && (self.is_old() || self.holds.head() != Head::Blank)
    }

    /// What allocates it. A cell starts blank, since it may hold what comes later.
    pub fn allocation(&self, terms: &Terms<'a>) -> Option<Term<'a>> {
        match &self.segment {
            Some((node, items)) => Some(terms.apply(node.builder, &[*items, self.holds])),
            None if self.is_old() => None,
            None => Some(new_cell(terms, self.name, blank(terms, self.holds.ty()))),
        }
    }
}

pub fn after_allocations<'a>(terms: &Terms<'a>, chunks: &[Chunk<'a>], rest: Term<'a>) -> Term<'a> {
    chunks.iter().rfold(rest, |rest, chunk| {
        chunk.allocation(terms).map_or(rest, |first| bind_as(terms, first, chunk.name, rest))
    })
}

impl<'a> Heap<'a> {
    pub fn of(chunks: Vec<Chunk<'a>>) -> Heap<'a> {
        Heap { chunks, observed: None }
    }

    /// A name for the next chunk of a heap that has lost none.
    pub fn next_name(&self, terms: &Terms<'a>, ty: Term<'a>) -> Term<'a> {
        pointer(terms, self.chunks.len(), ty)
    }

    pub fn position(&self, name: Term<'a>) -> Option<usize> {
        self.chunks.iter().position(|chunk| chunk.name == name)
    }

    pub fn chunk(&self, name: Term<'a>) -> Option<&Chunk<'a>> {
        self.chunks.get(self.position(name)?)
    }

    pub fn contents(&self, cell: Term<'a>) -> Option<Term<'a>> {
        self.chunk(cell).filter(|chunk| !chunk.is_segment()).map(|chunk| chunk.holds)
    }

    pub fn names(&self, test: impl Fn(&Chunk<'a>) -> bool) -> Vec<Term<'a>> {
        self.chunks.iter().filter(|chunk| test(chunk)).map(|chunk| chunk.name).collect()
    }

    pub fn has_segments(&self) -> bool {
        self.chunks.iter().any(Chunk::is_segment)
    }

    /// The pointers that `roots` lead to.
    pub fn reached(&self, roots: &[Term<'a>]) -> Vec<Term<'a>> {
        let mut reached: Vec<Term> = pointers(roots);
        let mut next: usize = 0;
        while let Some(&name) = reached.get(next) {
            next += 1;
            for held in pointers(self.chunk(name).map(|chunk| chunk.holds).as_slice()) {
                reached.extend((!reached.contains(&held)).then_some(held));
            }
        }
        reached
    }

    /// What the caller of the goal can get at.
    pub fn public(&self) -> Vec<Term<'a>> {
        let old = self.chunks.iter().filter(|chunk| chunk.is_old());
        old.map(|chunk| chunk.holds).chain(self.observed).collect()
    }

    /// The part that is public, or that `roots` lead to.
    pub fn within_reach(&self, roots: &[Term<'a>]) -> Heap<'a> {
        let reached: Vec<Term> = self.reached(&[roots, &self.public()].concat());
        let mut part: Heap = self.clone();
        part.chunks.retain(|chunk| chunk.is_old() || reached.contains(&chunk.name));
        part
    }

    /// The chunks that are not in `part`.
    pub fn without(&self, part: &Heap<'a>) -> Heap<'a> {
        let others = self.chunks.iter().filter(|chunk| part.chunk(chunk.name).is_none());
        Heap::of(others.cloned().collect())
    }

    /// `code`, once each cell has its contents.
    pub fn after_writes(&self, terms: &Terms<'a>, code: Term<'a>) -> Term<'a> {
        let writes = self.chunks.iter().filter(|chunk| chunk.is_written());
        let actions = writes.map(|chunk| terms.make(Head::Op(Op::Put), &[chunk.name, chunk.holds]));
        actions.chain(self.observed).rfold(code, |rest, action| terms.bind(action, None, rest))
    }

    /// The program that builds the heap, then runs `code`.
    pub fn before(&self, terms: &Terms<'a>, code: Term<'a>) -> Term<'a> {
        after_allocations(terms, &self.chunks, self.after_writes(terms, code))
    }
}
