//! The laws of segments. Each is proved by induction on a list when it is first needed.

use camlaw_kernel::{Claim, Hand, Head, Judgement, Sequent, Step, Term, Terms};
use camlaw_typedstore::laws::Op;

use super::heap::{Heap, bind_as};
use super::link::{Link, Mark};
use super::node::Node;
use super::parameter;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::scratch;

fn parameters<'a, const N: usize>(terms: &Terms<'a>, types: [Term<'a>; N]) -> [Term<'a>; N] {
    std::array::from_fn(|n| terms.typed(Head::Var(n as u32), types[n], &[]))
}

/// Runs a computation and ignores its result.
pub fn ignored<'a>(terms: &Terms<'a>, computation: Term<'a>) -> Term<'a> {
    terms.bind(computation, None, terms.ret(terms.unit()))
}

/// Runs two computations, in this order unless `swapped`, and returns the pair of their results.
pub fn paired<'a>(terms: &Terms<'a>, both: [Term<'a>; 2], swapped: bool) -> Term<'a> {
    let names: [Term; 2] =
        [0, 1].map(|n| scratch(terms, n, both[n].result_type().unwrap_or(terms.ill())));
    let order: [usize; 2] = if swapped { [1, 0] } else { [0, 1] };
    let pair: Term = terms.ret(terms.tuple(&names));
    order.into_iter().rfold(pair, |rest, n| bind_as(terms, both[n], names[n], rest))
}

impl<'a> Search<'a> {
    /// Proves a law by induction on its first parameter. `case` gets the number of the law.
    fn segment_law(
        &mut self,
        params: &[Term<'a>],
        judgement: Judgement,
        [left, right]: [Term<'a>; 2],
        case: impl Fn(&mut Self, usize, Task<'a>) -> Option<()>,
    ) -> Option<usize> {
        if let Some(known) = self.linked.laws.get(&left) {
            return Some(*known);
        }
        let claim: Claim = Claim {
            params: params.iter().copied().map(parameter).collect(),
            premises: Vec::new(),
            judgement,
            lesser: None,
            left,
            right,
            measure: vec![self.terms.make(Head::Size, &[params[0]])],
        };
        let proved: Option<usize> = self.lemma(claim, false, |search, number, mut task| {
            // Its own proof finds it here, as the induction hypothesis.
            search.linked.laws.insert(left, number);
            let cases: Step<Term> = Step::Cases(params[0], None);
            let longer: Sequent = task.sequent.apply(&search.book, &cases).ok()??.pop()?;
            search.trail.push(cases);
            [task.clone(), task.with(longer)]
                .into_iter()
                .try_for_each(|it| case(search, number, it))
        });
        if proved.is_none() {
            self.linked.laws.remove(&left);
        }
        proved
    }

    /// A write commutes with building a segment.
    pub(super) fn postponement(&mut self, node: &Node<'a>, cell: Term<'a>) -> Option<usize> {
        let terms: &Terms = self.terms;
        let params @ [items, end, cell, contents] =
            parameters(terms, [node.list_type(), node.ty(), cell, cell.contents()?]);
        let after_write = |rest: Term<'a>| {
            terms.bind(terms.make(Head::Op(Op::Put), &[cell, contents]), None, rest)
        };
        let (segment, first) =
            (terms.apply(node.builder, &[items, end]), scratch(terms, 0, node.ty()));
        let sides: [Term; 2] =
            [after_write(segment), bind_as(terms, segment, first, after_write(terms.ret(first)))];
        self.segment_law(&params, Judgement::Equal, sides, |search, _, task| {
            search.close_link(task, Link::PLAIN)
        })
    }

    /// A segment of two lists appended is two segments.
    pub(super) fn splitting(&mut self, node: &Node<'a>) -> Option<usize> {
        let terms: &Terms = self.terms;
        let params @ [first, second, end] =
            parameters(terms, [node.list_type(), node.list_type(), node.ty()]);
        let segment = |items: Term<'a>, end: Term<'a>| terms.apply(node.builder, &[items, end]);
        let middle: Term = scratch(terms, 0, node.ty());
        let sides: [Term; 2] = [
            segment(self.append(first, second), end),
            bind_as(terms, segment(second, end), middle, segment(first, middle)),
        ];
        self.segment_law(&params, Judgement::Equal, sides, |search, _, mut task| {
            let whole: Term = search.append(task.arguments[0], second);
            search.unfold_result(&mut task, whole)?;
            search.close_link(task, Link::PLAIN)
        })
    }

    /// A segment that nothing uses can be dropped.
    pub(super) fn dropping(&mut self, node: &Node<'a>) -> Option<usize> {
        let terms: &Terms = self.terms;
        let params @ [items, end] = parameters(terms, [node.list_type(), node.ty()]);
        let left = |items: Term<'a>| ignored(terms, terms.apply(node.builder, &[items, end]));
        let sides: [Term; 2] = [left(items), terms.ret(terms.unit())];
        self.segment_law(&params, Judgement::Equivalent, sides, |search, number, mut task| {
            if let &[_, rest] = task.arguments[0].args() {
                search.link(&mut task, Hand::Left, left(rest), Link::PLAIN)?;
                search.use_at(&mut task, Hand::Left, number, &[rest, end])?;
            }
            search.close_link(task, Link::PLAIN)
        })
    }

    /// Two segments can be built in either order.
    pub(super) fn swapping(&mut self, first: &Node<'a>, second: &Node<'a>) -> Option<usize> {
        let terms: &Terms = self.terms;
        let params @ [items, end, other_items, other_end] =
            parameters(terms, [first.list_type(), first.ty(), second.list_type(), second.ty()]);
        let other: Term = terms.apply(second.builder, &[other_items, other_end]);
        let side = |items: Term<'a>, swapped: bool| {
            paired(terms, [terms.apply(first.builder, &[items, end]), other], swapped)
        };
        let sides: [Term; 2] = [side(items, false), side(items, true)];
        self.segment_law(&params, Judgement::Equivalent, sides, |search, number, mut task| {
            let &[item, rest] = task.arguments[0].args() else {
                return search.close_link(task, Link::PLAIN);
            };
            let pair: Term = scratch(terms, 0, sides[0].result_type()?);
            let mut heap: Heap = Heap::default();
            let node: Term = first.allocate(terms, &mut heap, item, terms.field(pair, 0));
            let last: Term =
                heap.before(terms, terms.ret(terms.tuple(&[node, terms.field(pair, 1)])));
            let target: Term = bind_as(terms, side(rest, false), pair, last);
            search.link(&mut task, Hand::Left, target, Link::PLAIN)?;
            search
                .close_link(task, Link { marks: [Some(Mark::Lemma(number)), None], ..Link::PLAIN })
        })
    }
}
