//! Linked cells of any length. A heap is described by the program that builds it, out of single
//! cells and of segments, each of which holds a list. Each recursion over such a heap is replaced
//! by pure functions on those lists, and each change of description is a lemma of its own.

mod conservation;
mod counterpart;
mod fit;
mod heap;
mod laws;
mod link;
mod lists;
mod node;
mod plan;
mod rearrange;
mod run;
mod site;
mod summary;
mod template;

use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Parameter, Step, Term, Terms};
use camlaw_typedstore::laws::Law;
use rustc_hash::FxHashMap;

use super::search::{Next, Search, Task};
use fit::Fit;
use heap::{Chunk, delayed};
use link::Meeting;
use node::Node;
use plan::{MOST_UNFOLDINGS, Move, Plan};
use run::{Need, Outcome, State};
use site::Site;
use summary::Summary;
use template::Template;

#[derive(Default)]
pub struct Linked<'a> {
    /// By type.
    nodes: FxHashMap<Term<'a>, Option<Rc<Node<'a>>>>,
    /// The function that appends two lists, by their type.
    appends: FxHashMap<Term<'a>, Term<'a>>,
    /// The number of each law of segments, by its left side.
    laws: FxHashMap<Term<'a>, usize>,
    /// By the draft summary of a site's own template.
    plans: FxHashMap<Claim<'a>, Outcome<'a, Plan<'a>>>,
    summaries: Vec<Rc<Summary<'a>>>,
    /// How many plans are being made.
    nesting: usize,
}

/// Where one branch of a proof stands.
#[derive(Clone)]
struct Course<'a> {
    /// The summary being proved.
    own: Option<Rc<Summary<'a>>>,
    /// Whether its first call is still to be unfolded.
    at_start: bool,
    fuel: [u32; 2],
}

impl<'a> Course<'a> {
    const GOAL: Course<'a> = Course { own: None, at_start: false, fuel: [MOST_UNFOLDINGS; 2] };

    fn within(own: Rc<Summary<'a>>) -> Course<'a> {
        Course { own: Some(own), at_start: true, fuel: [MOST_UNFOLDINGS; 2] }
    }
}

fn parameter(var: Term) -> Parameter<Term> {
    Parameter { var, pure: false, name: None }
}

impl<'a> Search<'a> {
    /// Closes a task of the goal itself, if it has stopped at a recursion over linked cells.
    pub fn relate_linked(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let is_related: bool = matches!(task.judgement, Judgement::Equal | Judgement::Equivalent);
        (is_related && task.group.is_empty() && task.islands.is_empty()).then_some(())?;
        let foci: [Term; 2] = Hand::BOTH.map(|hand| task[hand].focus);
        (!self.style.shallow && self.speaks_of_links(&foci)).then_some(())?;
        foci.iter().filter(|focus| task.first_try(delayed(self.terms, **focus))).last()?;
        self.attempt(task, |search, task| {
            for hand in Hand::BOTH {
                search.pack(task, hand, task[hand].frames.len(), task[hand].done.len())?;
            }
            search.drive_with(task.clone(), Course::GOAL, Search::follow_links)?;
            Some(Next::Closed)
        })
    }

    /// Makes one move on a task whose sides are all in focus.
    fn follow_links(&mut self, task: &mut Task<'a>, course: &mut Course<'a>) -> Option<Next<'a>> {
        if let Some(next) = self.tidy(task)? {
            return Some(next);
        }
        let mut ends: Vec<State> = Vec::new();
        for hand in Hand::BOTH {
            let next: Outcome<(Move, State)> = self
                .run_on_heap(task, task[hand].focus)
                .and_then(|state| Ok((self.next_move(task, hand, &state, course)?, state)));
            match next {
                Ok((Move::Rest, state)) => ends.push(state),
                Ok((next, state)) => {
                    return self.make_move(task, hand, &state, next).map(|()| Next::Again);
                }
                Err(need) => return self.supply(task, hand, need),
            }
        }
        self.compare_ends(task, ends.try_into().ok()?, course)
    }

    fn next_move(
        &mut self,
        task: &Task<'a>,
        hand: Hand,
        state: &State<'a>,
        course: &mut Course<'a>,
    ) -> Outcome<'a, Move<'a>> {
        if std::mem::take(&mut course.at_start) {
            return self.terms.unfold(state.focus).map(Move::Unfold).ok_or(Need::Other);
        }
        let rest: Site = Site::whole(self.terms, state, task.judgement);
        if course.own.is_none() && !rest.heap.has_segments() && !self.speaks_of_links(&[rest.root])
        {
            return Ok(Move::Rest);
        }
        self.choose_move(task, state, course.own.as_ref(), &mut course.fuel[hand as usize])
    }

    fn make_move(
        &mut self,
        task: &mut Task<'a>,
        hand: Hand,
        state: &State<'a>,
        next: Move<'a>,
    ) -> Option<()> {
        let terms: &Terms = self.terms;
        let (body, meeting): (Term, Meeting) = match next {
            Move::Rest => return Some(()),
            Move::Evaluate(result) => (result, Meeting::Evaluated),
            Move::Unfold(body) => (body, Meeting::Unfolded),
            Move::Use(usage) => {
                let target: Term = usage.at(terms, usage.summary.claim.left);
                let meeting: Meeting = Meeting::Framed(usage.sequel.operations());
                self.rearrange(task, hand, state, &usage.fit.order, target, meeting)?;
                self.use_at(task, hand, usage.summary.number?, &usage.args)?;
                if let Some(claim) = usage.summary.conservation.filter(|_| task.group.is_empty()) {
                    let instance: Instance<Term> =
                        Instance { claim, types: Vec::new(), args: usage.fit.args };
                    self.rationed(2, |search| search.find_empty_part(task, instance));
                }
                return Some(());
            }
        };
        let target: Term = state.continued_by(terms, delayed(terms, body));
        self.rearrange(task, hand, state, &state.heap.names(Chunk::is_segment), target, meeting)
    }

    fn supply(&mut self, task: &mut Task<'a>, hand: Hand, need: Need<'a>) -> Option<Next<'a>> {
        match need {
            Need::Test(test) => self.branch_on(task, test),
            // The side starts by writing to the cell what it holds already.
            Need::Contents(cell) => {
                self.law_reversed(task, hand, Law::cgetputid, 0, &[cell])?;
                self.step(task, Step::Read(hand))?;
                self.pack(task, hand, 0, 1).map(|()| Next::Again)
            }
            Need::Other => None,
        }
    }

    /// Neither side has a call left to replace.
    fn compare_ends(
        &mut self,
        task: &mut Task<'a>,
        ends: [State<'a>; 2],
        course: &Course<'a>,
    ) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        let sites: [Site; 2] = ends.each_ref().map(|end| Site::whole(terms, end, task.judgement));
        if sites.iter().all(|site| !site.heap.has_segments()) {
            for ((hand, end), site) in Hand::BOTH.into_iter().zip(&ends).zip(&sites) {
                if end.heap.has_segments() {
                    let target: Term = site.heap.before(terms, site.root);
                    self.rearrange(task, hand, end, &[], target, Meeting::Same)?;
                }
            }
            return self.drive(task.clone(), Search::relate).map(|()| Next::Closed);
        }
        for hand in Hand::BOTH {
            let others: Vec<Term> = sites[hand.other() as usize].heap.names(Chunk::is_old);
            let is_missing = |cell: &Term<'a>| sites[hand as usize].heap.chunk(*cell).is_none();
            if let Some(cell) = others.into_iter().find(is_missing) {
                return self.supply(task, hand, Need::Contents(cell));
            }
        }

        let mut templates: Vec<Template> =
            sites.iter().filter_map(|site| self.template(task, site, &[])).collect();
        templates.extend(course.own.iter().flat_map(|own| own.exits.clone()));
        let (template, fits): (&Template, [Fit; 2]) = templates.iter().find_map(|it| {
            Some((it, [self.fit_template(it, &sites[0])?, self.fit_template(it, &sites[1])?]))
        })?;
        for ((hand, end), fit) in Hand::BOTH.into_iter().zip(&ends).zip(&fits) {
            let values: Vec<(Term, Term)> =
                template.vars().into_iter().zip(fit.args.clone()).collect();
            let target: Term = terms.substitute(template.program(terms), &values);
            self.rearrange(task, hand, end, &fit.order, target, Meeting::Same)?;
        }
        let mut pairs: Vec<(Term, Term)> =
            fits[0].args.iter().copied().zip(fits[1].args.iter().copied()).collect();
        // That a segment is empty is the easiest to show, and helps with the others.
        pairs.sort_by_key(|(a, b)| {
            ![a, b].iter().any(|it| matches!(it.view(), (Head::Make(_), [])))
        });
        pairs.into_iter().try_for_each(|(a, b)| self.have(task, terms.equal(a, b)))?;
        Some(Next::Branch(Step::Finish))
    }
}
