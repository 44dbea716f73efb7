//! The node of a linked type, and the function that builds a segment of such nodes.

use std::rc::Rc;

use camlaw_kernel::{Head, Label, Sort, Term, Terms};

use super::heap::{Chunk, Heap, bind_as, has_pointers, is_pointer, new_cell};
use super::lists;
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::Search;
use crate::prove::syntax::{parts_within, scratch};

/// How many constructors and cells may lie between one node and the next.
const DEEPEST_LINK: usize = 6;
/// A type that is defined at ever larger instances has no end of parts.
const MOST_TYPES: usize = 64;

/// The one way from a value of some type, through constructors and cells, to another of that type.
pub struct Node<'a> {
    /// `builder items end` allocates a node for each item, the last one first, and returns the first.
    pub builder: Term<'a>,
    layout: Layout<'a>,
}

/// A node as patterns over variables.
struct Layout<'a> {
    value: Term<'a>,
    /// Each cell with its contents, in order of allocation.
    cells: Vec<(Term<'a>, Term<'a>)>,
    data: Vec<Term<'a>>,
    next: Term<'a>,
}

/// A node that was found in a heap.
pub struct Found<'a> {
    /// The last to be allocated comes first.
    pub cells: Vec<Term<'a>>,
    pub item: Term<'a>,
    pub next: Term<'a>,
}

/// `ty` and the types of what a value of it may hold, outside functions.
fn types_within<'a>(terms: &Terms<'a>, ty: Term<'a>) -> Vec<Term<'a>> {
    let mut found: Vec<Term> = vec![ty];
    let mut next: usize = 0;
    while let Some(&ty) = found.get(next).filter(|_| next < MOST_TYPES) {
        next += 1;
        let labels = (0..terms.constructor_count(ty).unwrap_or(0)).map(Label::Nth);
        let fields = labels.flat_map(|label| terms.fields(ty, label)).flatten().copied();
        for part in fields.chain(ty.contents()) {
            found.extend((!found.contains(&part)).then_some(part));
        }
    }
    found
}

impl<'a> Layout<'a> {
    fn of(terms: &Terms<'a>, ty: Term<'a>) -> Option<Layout<'a>> {
        let next: Term = scratch(terms, 0, ty);
        let mut layout: Layout = Layout { value: next, cells: Vec::new(), data: Vec::new(), next };
        let mut links: usize = 0;
        layout.value = layout.pattern(terms, ty, 0, &mut links)?;
        let is_mutable: bool = layout.cells.iter().any(|cell| cell.1.mentions(next));
        (links == 1 && is_mutable).then_some(layout)
    }

    fn pattern(
        &mut self,
        terms: &Terms<'a>,
        ty: Term<'a>,
        depth: usize,
        links: &mut usize,
    ) -> Option<Term<'a>> {
        let own: Term = self.next.ty();
        let leads_back = |ty: &Term<'a>| types_within(terms, *ty).contains(&own);
        if depth > 0 && ty == own {
            *links += 1;
            return (*links == 1).then_some(self.next);
        }
        (depth <= DEEPEST_LINK).then_some(())?;
        if let Some(held) = ty.contents() {
            let contents: Term = self.pattern(terms, held, depth + 1, links)?;
            self.cells.push((self.variable(terms, ty), contents));
            return self.cells.last().map(|cell| cell.0);
        }
        if !leads_back(&ty) {
            self.data.push(self.variable(terms, ty));
            return self.data.last().copied();
        }
        let mut ways = (0..terms.constructor_count(ty)?)
            .filter_map(|n| Some((Label::Nth(n), terms.fields(ty, Label::Nth(n))?)))
            .filter(|(_, fields)| fields.iter().any(leads_back));
        let (Some((label, fields)), None) = (ways.next(), ways.next()) else { return None };
        let parts: Vec<Term> = fields
            .iter()
            .map(|field| self.pattern(terms, *field, depth + 1, links))
            .collect::<Option<_>>()?;
        Some(terms.typed(Head::Make(label), ty, &parts))
    }

    fn variable(&self, terms: &Terms<'a>, ty: Term<'a>) -> Term<'a> {
        scratch(terms, 1 + self.cells.len() + self.data.len(), ty)
    }

    /// The variables for the data and the link, each with its value.
    fn filled(
        &self,
        terms: &Terms<'a>,
        item: Term<'a>,
        next: Term<'a>,
    ) -> Vec<(Term<'a>, Term<'a>)> {
        let part = |n: usize| if self.data.len() == 1 { item } else { terms.field(item, n) };
        let data = self.data.iter().enumerate().map(|(n, var)| (*var, part(n)));
        data.chain([(self.next, next)]).collect()
    }

    fn builder(&self, terms: &Terms<'a>) -> Term<'a> {
        let ty: Term = self.next.ty();
        let list: Term = lists::of(terms, terms.tuple(&self.data).ty());
        let function: Term = terms.sort(Sort::Arrow, &[list, terms.sort(Sort::Arrow, &[ty, ty])]);
        let first: usize = 1 + self.cells.len() + self.data.len();
        let [own, items, end] =
            [(0, function), (1, list), (2, ty)].map(|(n, ty)| scratch(terms, first + n, ty));
        let (item, later) = lists::parts(terms, items);
        let node: Term = self.cells.iter().rfold(terms.ret(self.value), |rest, (cell, held)| {
            bind_as(terms, new_cell(terms, *cell, *held), *cell, rest)
        });
        let node: Term = terms.substitute(node, &self.filled(terms, item, self.next));
        let step: Term = bind_as(terms, terms.apply(own, &[later, end]), self.next, node);
        let body: Term = terms.ite(lists::is_empty(terms, items), terms.ret(end), step);
        lists::recursive(terms, [own, items, end], body)
    }
}

impl<'a> Node<'a> {
    pub fn ty(&self) -> Term<'a> {
        self.layout.next.ty()
    }

    pub fn list_type(&self) -> Term<'a> {
        self.builder.ty().args()[0]
    }

    /// Adds a node to `heap`, and gives its value.
    pub fn allocate(
        &self,
        terms: &Terms<'a>,
        heap: &mut Heap<'a>,
        item: Term<'a>,
        next: Term<'a>,
    ) -> Term<'a> {
        let mut values: Vec<(Term, Term)> = self.layout.filled(terms, item, next);
        for (cell, contents) in &self.layout.cells {
            let name: Term = heap.next_name(terms, cell.ty());
            heap.chunks.push(Chunk::cell(name, terms.substitute(*contents, &values)));
            values.push((*cell, name));
        }
        terms.substitute(self.layout.value, &values)
    }

    /// `value` as a node whose cells are in `heap`.
    pub fn find(&self, terms: &Terms<'a>, heap: &Heap<'a>, value: Term<'a>) -> Option<Found<'a>> {
        let mut bindings: Bindings = matches(terms, self.layout.value, value)?;
        let mut cells: Vec<Term> = Vec::new();
        for (var, contents) in self.layout.cells.iter().rev() {
            let cell: Term =
                bindings.get(*var).filter(|it| is_pointer(*it) && !cells.contains(it))?;
            bindings = bindings.extended(terms, &[(*contents, heap.contents(cell)?)])?;
            cells.push(cell);
        }
        let data: Vec<Term> =
            self.layout.data.iter().map(|var| bindings.get(*var)).collect::<Option<_>>()?;
        let item: Term = reassembled(terms, &data);
        let next: Term = bindings.get(self.layout.next)?;
        (!has_pointers(item)).then_some(Found { cells, item, next })
    }
}

/// The tuple of `parts`, or the one that they are all taken from.
fn reassembled<'a>(terms: &Terms<'a>, parts: &[Term<'a>]) -> Term<'a> {
    let tuple: Term = terms.tuple(parts);
    let is_source = |whole: &Term<'a>| {
        whole.ty() == tuple.ty() && (0..parts.len()).all(|n| terms.field(*whole, n) == parts[n])
    };
    let first: Option<Term> = parts.first().and_then(|part| part.args().first().copied());
    first.filter(|_| parts.len() > 1).filter(is_source).unwrap_or(tuple)
}

impl<'a> Search<'a> {
    pub(super) fn node(&mut self, ty: Term<'a>) -> Option<Rc<Node<'a>>> {
        let terms: &Terms = self.terms;
        let make = || {
            let layout: Layout = terms.features(ty).cells.then(|| Layout::of(terms, ty))??;
            Some(Rc::new(Node { builder: layout.builder(terms), layout }))
        };
        self.linked.nodes.entry(ty).or_insert_with(make).clone()
    }

    /// The node of which `call` builds a segment, with its items and its end.
    pub(super) fn as_segment(&self, call: Term<'a>) -> Option<(Rc<Node<'a>>, Term<'a>, Term<'a>)> {
        let (Head::Apply, &[function, items, end]) = call.view() else { return None };
        let node: &Rc<Node> = self.linked.nodes.get(&end.ty())?.as_ref()?;
        (node.builder == function).then(|| (node.clone(), items, end))
    }

    /// Whether a value of this type may hold linked cells.
    pub(super) fn holds_links(&mut self, ty: Term<'a>) -> bool {
        self.terms.features(ty).cells
            && types_within(self.terms, ty).into_iter().any(|part| self.node(part).is_some())
    }

    /// Whether some part of `code` has a type that speaks of linked cells.
    pub(super) fn speaks_of_links(&mut self, code: &[Term<'a>]) -> bool {
        let parts: Vec<Term> = parts_within(code, |_| true);
        let types: Vec<Term> = parts.into_iter().map(Term::ty).collect();
        parts_within(&types, |_| true)
            .into_iter()
            .any(|ty| matches!(ty.head(), Head::Sort(Sort::Data(_))) && self.holds_links(ty))
    }
}
