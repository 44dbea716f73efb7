//! Finds the values of a template's parameters at which it describes a site.

use std::rc::Rc;

use camlaw_kernel::{Term, Terms};

use super::heap::{Chunk, Heap, has_pointers, is_pointer};
use super::lists::Piece;
use super::node::Node;
use super::site::Site;
use super::template::Template;
use crate::prove::matching::Bindings;
use crate::prove::search::Search;
use crate::prove::syntax::blank;

pub struct Fit<'a> {
    /// The value of each parameter.
    pub args: Vec<Term<'a>>,
    /// What each held value of the template is in the site.
    pub kept: Vec<Term<'a>>,
    /// The segments of the site, in the order in which the template allocates them.
    pub order: Vec<Term<'a>>,
}

struct Fitting<'s, 'a> {
    template: &'s Template<'a>,
    site: &'s Site<'a>,
    knots: Vec<Term<'a>>,
}

/// A fit in the making.
#[derive(Clone)]
struct Partial<'a> {
    bindings: Bindings<'a>,
    /// For each chunk of the template that is fitted: those of the site that it covers, the last
    /// to be allocated first, and their data.
    covers: Vec<Option<(Vec<Term<'a>>, Vec<Piece<'a>>)>>,
}

impl<'a> Partial<'a> {
    fn with(&self, terms: &Terms<'a>, pairs: &[(Term<'a>, Term<'a>)]) -> Option<Partial<'a>> {
        Some(Partial {
            bindings: self.bindings.extended(terms, pairs)?,
            covers: self.covers.clone(),
        })
    }

    fn covering(mut self, n: usize, names: &[Term<'a>], pieces: &[Piece<'a>]) -> Partial<'a> {
        self.covers[n] = Some((names.to_vec(), pieces.to_vec()));
        self
    }

    fn is_free(&self, name: &Term<'a>) -> bool {
        self.covers.iter().flatten().all(|cover| !cover.0.contains(name))
    }
}

impl<'a> Fitting<'_, 'a> {
    /// The ways to fit one more chunk, or to find where one is.
    fn steps(&self, terms: &Terms<'a>, partial: &Partial<'a>) -> Vec<Partial<'a>> {
        let (general, bindings): (&Site, &Bindings) = (&self.template.site, &partial.bindings);
        let open =
            || general.heap.chunks.iter().enumerate().filter(|it| partial.covers[it.0].is_none());
        let placed = open().filter(|(_, chunk)| bindings.covers(chunk.name));
        if let Some((n, chunk)) = placed.min_by_key(|(_, chunk)| chunk.is_segment()) {
            let start: Term = bindings.apply(terms, chunk.name);
            return match &chunk.segment {
                Some((node, _)) => self.segments(terms, partial, n, node, start),
                None => self.cell(terms, partial, n, start).into_iter().collect(),
            };
        }
        let any_of = |pattern: Term<'a>, candidates: &[Term<'a>]| {
            let fit = |candidate: &Term<'a>| partial.with(terms, &[(pattern, *candidate)]);
            candidates.iter().filter_map(fit).collect::<Vec<Partial>>()
        };
        if let Some((_, old)) = open().find(|(_, chunk)| chunk.is_old()) {
            return any_of(old.name, &self.site.heap.names(Chunk::is_old));
        }
        let Some(held) = general.held.iter().find(|it| !bindings.covers(**it)) else {
            return Vec::new();
        };
        // A segment that the site has no use for can be empty.
        let end: Option<Term> = general
            .heap
            .chunk(*held)
            .filter(|chunk| chunk.is_segment() && bindings.covers(chunk.holds))
            .map(|chunk| bindings.apply(terms, chunk.holds));
        any_of(*held, &[&self.site.held[..], &self.site.strays, end.as_slice()].concat())
    }

    fn cell(
        &self,
        terms: &Terms<'a>,
        partial: &Partial<'a>,
        n: usize,
        cell: Term<'a>,
    ) -> Option<Partial<'a>> {
        let chunk: &Chunk = &self.template.site.heap.chunks[n];
        (partial.is_free(&cell) && is_pointer(cell) != chunk.is_old()).then_some(())?;
        let contents: Term = self.site.heap.contents(cell)?;
        Some(partial.with(terms, &[(chunk.holds, contents)])?.covering(n, &[cell], &[]))
    }

    /// Each place where a segment that begins at `start` can end, the farthest first.
    fn segments(
        &self,
        terms: &Terms<'a>,
        partial: &Partial<'a>,
        n: usize,
        node: &Node<'a>,
        mut start: Term<'a>,
    ) -> Vec<Partial<'a>> {
        let (heap, end): (&Heap, Term) = (&self.site.heap, self.template.site.heap.chunks[n].holds);
        let (mut names, mut pieces): (Vec<Term>, Vec<Piece>) = (Vec::new(), Vec::new());
        let mut ways: Vec<Partial> = Vec::new();
        loop {
            ways.extend(
                partial.with(terms, &[(end, start)]).map(|it| it.covering(n, &names, &pieces)),
            );
            let step: Option<(Vec<Term>, Piece, Term)> = match heap.chunk(start) {
                Some(Chunk { segment: Some((_, items)), holds, .. }) => {
                    Some((vec![start], Piece::Items(*items), *holds))
                }
                _ => node
                    .find(terms, heap, start)
                    .map(|it| (it.cells, Piece::Item(it.item), it.next)),
            };
            let is_free = |it: &Term<'a>| {
                partial.is_free(it) && !names.contains(it) && !self.knots.contains(it)
            };
            let Some((more, piece, next)) = step.filter(|it| it.0.iter().all(is_free)) else {
                ways.reverse();
                return ways;
            };
            names.extend(more);
            pieces.push(piece);
            start = next;
        }
    }

    /// Checks a fit that covers each chunk of the template.
    fn complete(&self, search: &mut Search<'a>, partial: Partial<'a>) -> Option<Fit<'a>> {
        let (terms, site, general): (&Terms, &Site, &Site) =
            (search.terms, self.site, &self.template.site);
        let covers: Vec<(Vec<Term>, Vec<Piece>)> = partial.covers.into_iter().flatten().collect();
        let mut order: Vec<Term> =
            covers.iter().flat_map(|it| it.0.iter().rev().copied()).collect();
        (order.len() == site.heap.chunks.len()).then_some(())?;
        order.retain(|name| is_pointer(*name));
        (!site.is_exact || order == site.heap.names(|chunk| !chunk.is_old())).then_some(())?;
        order.retain(|name| site.heap.chunk(*name).is_some_and(Chunk::is_segment));

        let mut bindings: Bindings = partial.bindings;
        let kept: Vec<Term> = general.held.iter().map(|it| bindings.apply(terms, *it)).collect();
        let hidden: Vec<(Term, Term)> =
            kept.iter().map(|it| (*it, blank(terms, it.ty()))).collect();
        let is_kept = |held: &Term<'a>| !has_pointers(terms.substitute(*held, &hidden));
        site.held.iter().all(is_kept).then_some(())?;
        for (chunk, (_, pieces)) in general.heap.chunks.iter().zip(&covers) {
            let segment: Option<&(Rc<Node>, Term)> = chunk.segment.as_ref();
            bindings.pairs.extend(segment.map(|(_, it)| (*it, search.join(it.ty(), pieces))));
        }
        let value = |var: Term<'a>| {
            bindings.get(var).filter(|it| it.ty() == var.ty() && !has_pointers(*it))
        };
        let args: Vec<Term> = self.template.vars().into_iter().map(value).collect::<Option<_>>()?;
        (bindings.apply(terms, general.root) == site.root).then_some(Fit { args, kept, order })
    }
}

impl<'a> Search<'a> {
    pub(super) fn fit_template(
        &mut self,
        template: &Template<'a>,
        site: &Site<'a>,
    ) -> Option<Fit<'a>> {
        let (terms, general): (&Terms, &Site) = (self.terms, &template.site);
        (general.heap.observed.is_some() == site.heap.observed.is_some()).then_some(())?;
        let mut bindings: Bindings = Bindings::default();
        bindings.pairs.extend(template.fixed.iter().map(|var| (*var, *var)));
        let observed: Option<(Term, Term)> = general.heap.observed.zip(site.heap.observed);
        let start: Partial = Partial { bindings, covers: vec![None; general.heap.chunks.len()] }
            .with(terms, &[&[(general.root, site.root)], observed.as_slice()].concat())?;
        let fitting: Fitting = Fitting { template, site, knots: site.knots() };
        let mut pending: Vec<Partial> = vec![start];
        while let Some(partial) = pending.pop() {
            self.tick()?;
            let is_placed = |held: &Term<'a>| partial.bindings.covers(*held);
            if partial.covers.contains(&None) || !general.held.iter().all(is_placed) {
                pending.extend(fitting.steps(terms, &partial).into_iter().rev());
            } else if let Some(fit) = fitting.complete(self, partial) {
                return Some(fit);
            }
        }
        None
    }
}
