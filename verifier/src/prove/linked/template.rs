//! Generalises a site: its data become parameters, and its chains of nodes become segments.

use std::rc::Rc;

use camlaw_ir::deeper;
use camlaw_kernel::{Head, Parameter, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::heap::{Chunk, Heap, has_pointers, is_pointer, pointer};
use super::node::{Found, Node};
use super::site::Site;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{blank, is_cell, is_function, is_record};

/// The parameters of exits are numbered from here, for each type anew.
const FIRST_OUTPUT: u32 = 1 << 28;

/// Data that shares its parts would otherwise be counted once for each path through it.
const MOST_REFERENCES: usize = 16;

/// The sites that are this one at some values of the parameters.
#[derive(Clone)]
pub struct Template<'a> {
    pub params: Vec<Parameter<Term<'a>>>,
    /// The variables that stand for themselves.
    pub fixed: Vec<Term<'a>>,
    pub site: Site<'a>,
}

impl<'a> Template<'a> {
    pub fn vars(&self) -> Vec<Term<'a>> {
        self.params.iter().map(|param| param.var).collect()
    }

    pub fn program(&self, terms: &Terms<'a>) -> Term<'a> {
        self.site.heap.before(terms, self.site.root)
    }

    /// The call, then one of two unknown functions, which are given too. `answer` is their result type.
    pub fn in_any_sequel(
        &self,
        terms: &Terms<'a>,
        call: Term<'a>,
        answer: Term<'a>,
    ) -> (Term<'a>, [Term<'a>; 2]) {
        let outcomes: [Term; 2] =
            [call.result_type().unwrap_or(terms.ill()), terms.base(Sort::Exn)];
        let [(next, on_return), (handler, on_raise)] = [0, 1].map(|n| {
            let passed: Term =
                terms.tuple(&[&self.site.held[..], &[terms.bound(0, outcomes[n])]].concat());
            let ty: Term = terms.sort(Sort::Arrow, &[passed.ty(), answer]);
            let unknown: Term = terms.typed(Head::Var((self.params.len() + n) as u32), ty, &[]);
            (terms.lambda(outcomes[n], None, terms.apply(unknown, &[passed])), unknown)
        });
        let code: Term = terms.make(Head::Bind, &[call, next, handler]);
        (self.site.heap.before(terms, code), [on_return, on_raise])
    }
}

struct Abstraction<'s, 'a> {
    search: &'s mut Search<'a>,
    scope: &'s Task<'a>,
    site: &'s Site<'a>,
    /// Empty unless the site is an exit.
    fixed: &'s [Term<'a>],
    /// How often each value with pointers is referred to.
    references: FxHashMap<Term<'a>, usize>,
    /// The cells that must not vanish in a segment.
    pinned: Vec<Term<'a>>,
    params: Vec<Parameter<Term<'a>>>,
    done: FxHashMap<Term<'a>, Term<'a>>,
    /// Each with its place in the site. The contents of cells are generalised last.
    chunks: Vec<(usize, Chunk<'a>)>,
}

fn count_references<'a>(site: &Site<'a>) -> FxHashMap<Term<'a>, usize> {
    let mut references: FxHashMap<Term, usize> = FxHashMap::default();
    let mut seen: FxHashSet<Term> = FxHashSet::default();
    let mut pending: Vec<Term> = site.entries();
    pending.extend(site.heap.chunks.iter().map(|chunk| chunk.holds));
    while let Some(term) = pending.pop() {
        let is_data: bool = term.is_closed() && term.is_value() && !is_function(term);
        if has_pointers(term) && (is_data || seen.insert(term)) {
            let count: &mut usize = references.entry(term).or_default();
            *count += 1;
            if *count <= MOST_REFERENCES {
                pending.extend(term.args());
            }
        }
    }
    references
}

impl<'a> Abstraction<'_, 'a> {
    fn parameter(&mut self, value: Term<'a>) -> Term<'a> {
        let (terms, ty): (&Terms, Term) = (self.search.terms, value.ty());
        let index: u32 = match self.fixed {
            [] => self.params.len() as u32,
            _ => FIRST_OUTPUT + self.params.iter().filter(|it| it.var.ty() == ty).count() as u32,
        };
        let var: Term = terms.typed(Head::Var(index), ty, &[]);
        self.params.push(Parameter {
            var,
            pure: terms.features(ty).functions && self.scope.is_pure(terms, value),
            name: self.scope.variable(value).and_then(|it| it.name),
        });
        var
    }

    fn generalise(&mut self, term: Term<'a>, in_code: bool) -> Option<Term<'a>> {
        let is_code: bool = matches!(term.head(), Head::Lambda | Head::Fix(_) | Head::Global(_));
        let is_value: bool = term.is_value() && term.is_closed() && !is_code;
        let has_identity: bool = in_code || is_code || is_function(term) || is_cell(term);
        if has_identity && (!term.has_variables() || self.is_fixed(term)) {
            return Some(term);
        }
        let is_linked: bool = has_pointers(term);
        if let Some(known) = self.done.get(&term).filter(|_| has_identity || is_linked) {
            return Some(*known);
        }
        let terms: &Terms = self.search.terms;
        let general: Term = if is_value
            && is_linked
            && let Some(chain) = self.chain(term)
        {
            self.segment(term, chain)?
        } else if is_pointer(term) {
            let place: usize = self.site.heap.position(term)?;
            self.add(place, Chunk::cell(term, self.site.heap.contents(term)?))
        } else if !is_value || is_linked || self.is_structure(term) {
            let args: Vec<Term> = term
                .args()
                .iter()
                .map(|arg| deeper(|| self.generalise(*arg, in_code || is_code)))
                .collect::<Option<_>>()?;
            terms.rebuild(term, &args)
        } else if term.head() == Head::Blank {
            term
        } else {
            self.parameter(term)
        };
        self.done.extend((has_identity || is_linked).then_some((term, general)));
        Some(general)
    }

    fn is_fixed(&self, term: Term<'a>) -> bool {
        (is_function(term) || is_cell(term)) && self.fixed.contains(&term)
    }

    /// Whether the constructor of a value tells more about the shape of the heap, or about which
    /// round of a loop it is, than about data.
    fn is_structure(&mut self, value: Term<'a>) -> bool {
        is_record(self.search.terms, value)
            || value.truth().is_some()
            || (matches!(value.head(), Head::Make(_)) && self.search.holds_links(value.ty()))
    }

    fn add(&mut self, place: usize, chunk: Chunk<'a>) -> Term<'a> {
        let name: Term = pointer(self.search.terms, self.chunks.len(), chunk.name.ty());
        self.chunks.push((place, Chunk { name, ..chunk }));
        name
    }

    fn segment(
        &mut self,
        first: Term<'a>,
        (places, end): (Vec<usize>, Term<'a>),
    ) -> Option<Term<'a>> {
        let terms: &Terms = self.search.terms;
        let node: Rc<Node> = self.search.node(first.ty())?;
        let items: Term = self.parameter(blank(terms, node.list_type()));
        let holds: Term = deeper(|| self.generalise(end, false))?;
        Some(self.add(places[0], Chunk { name: first, holds, segment: Some((node, items)) }))
    }

    /// The places of the chunks from `first` on that nothing else refers to, and what they lead to.
    /// A single node stays as it is.
    fn chain(&mut self, first: Term<'a>) -> Option<(Vec<usize>, Term<'a>)> {
        let (terms, heap): (&Terms, &Heap) = (self.search.terms, &self.site.heap);
        let node: Rc<Node> = self.search.node(first.ty())?;
        let references = |term: Term<'a>| self.references.get(&term).copied().unwrap_or(0);
        let (mut places, mut end): (Vec<usize>, Term) = (Vec::new(), first);
        let (mut nodes, mut has_segment): (usize, bool) = (0, false);
        while places.is_empty() || references(end) == 1 {
            let is_own = |cell: &Term<'a>| {
                !self.pinned.contains(cell)
                    && references(*cell) == if end.mentions(*cell) { references(end) } else { 1 }
            };
            let segment: Option<&Chunk> = heap.chunk(end).filter(|it| it.is_segment());
            let (names, next): (Vec<Term>, Term) = match (segment, node.find(terms, heap, end)) {
                (Some(chunk), _) => (vec![end], chunk.holds),
                (_, Some(Found { cells, next, .. })) if cells.iter().all(is_own) => (cells, next),
                _ => break,
            };
            let more: Vec<usize> = names.iter().filter_map(|it| heap.position(*it)).collect();
            let longer: Vec<usize> = [places.as_slice(), &more].concat();
            let is_adjacent = |pair: &[usize]| {
                pair[1] < pair[0] && heap.chunks[pair[1] + 1..pair[0]].iter().all(Chunk::is_old)
            };
            if self.site.is_exact && !longer.windows(2).all(is_adjacent) {
                break;
            }
            (places, end, nodes) = (longer, next, nodes + 1);
            has_segment |= segment.is_some();
        }
        // The same cells can be read as nodes of another type, which is better if these stop short:
        // in the middle of a node, or just before a segment.
        let is_segment = |name: &Term<'a>| heap.chunk(*name).is_some_and(Chunk::is_segment);
        let stops_short: bool = references(end) == 1
            && (!is_pointer(end) || heap.reached(&[end]).iter().take(2).any(is_segment));
        (has_segment || (nodes > 1 && !stops_short)).then_some((places, end))
    }
}

impl<'a> Search<'a> {
    /// `fixed` is empty for a call, and has the parameters of the call for one of its exits.
    pub(super) fn template(
        &mut self,
        scope: &Task<'a>,
        site: &Site<'a>,
        fixed: &[Term<'a>],
    ) -> Option<Template<'a>> {
        let mut abstraction: Abstraction = Abstraction {
            search: self,
            scope,
            site,
            fixed,
            references: count_references(site),
            pinned: [site.knots(), site.captured()].concat(),
            params: Vec::new(),
            done: FxHashMap::default(),
            chunks: Vec::new(),
        };
        let mut entries: Vec<Term> = site
            .entries()
            .into_iter()
            .map(|entry| abstraction.generalise(entry, false))
            .collect::<Option<_>>()?;
        for (place, old) in site.heap.chunks.iter().enumerate().filter(|it| it.1.is_old()) {
            let name: Term = abstraction.generalise(old.name, false)?;
            abstraction.chunks.push((place, Chunk::cell(name, old.holds)));
        }
        let mut next: usize = 0;
        while let Some((_, chunk)) = abstraction.chunks.get(next).cloned() {
            if !chunk.is_segment() {
                abstraction.chunks[next].1.holds = abstraction.generalise(chunk.holds, false)?;
            }
            next += 1;
        }
        let Abstraction { params, mut chunks, .. } = abstraction;
        // Segments were added after their ends, so that order will do where allocation has none.
        chunks.sort_by_key(
            |(place, it)| if it.is_segment() && !site.is_exact { usize::MAX } else { *place },
        );
        let observed: Option<Term> = site.heap.observed.and_then(|_| entries.pop());
        let heap: Heap = Heap { chunks: chunks.into_iter().map(|it| it.1).collect(), observed };
        let (root, held): (Term, Vec<Term>) = (entries.remove(0), entries);
        let site: Site = Site { heap, root, held, strays: Vec::new(), is_exact: site.is_exact };
        Some(Template { params, fixed: fixed.to_vec(), site })
    }
}
