//! Decides what to do at a call: a few rounds of it show which template covers them all.

use std::rc::Rc;

use camlaw_ir::deeper;
use camlaw_kernel::{Claim, Head, Judgement, Sequent, Term, Terms};

use super::fit::Fit;
use super::heap::{Chunk, has_pointers};
use super::run::{Need, Outcome, State};
use super::site::{Sequel, Site};
use super::summary::Summary;
use super::template::Template;
use crate::prove::effects::is_same_function;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::result_of;

/// It takes two nodes to make a segment, and the first round is often special.
const ROUNDS_SAMPLED: usize = 3;
const MOST_SAMPLES: usize = 24;
const DEEPEST_NESTING: usize = 5;
/// A walk along cells that the goal did not build would ask for ever more.
const MOST_OLD_CELLS: usize = 4;
/// On one path, between summaries.
pub const MOST_UNFOLDINGS: u32 = 6;

/// What to do at each call that one template describes.
#[derive(Clone)]
pub enum Plan<'a> {
    Unfold,
    Use(Rc<Summary<'a>>),
}

pub enum Move<'a> {
    /// The program has ended, or is at unknown code.
    Rest,
    /// The call is pure, and this returns its result.
    Evaluate(Term<'a>),
    Unfold(Term<'a>),
    Use(Usage<'a>),
}

/// A summary at a site.
pub struct Usage<'a> {
    pub summary: Rc<Summary<'a>>,
    pub fit: Fit<'a>,
    pub sequel: Sequel<'a>,
    /// The values of all its parameters.
    pub args: Vec<Term<'a>>,
}

/// A recursive call that some rounds lead to.
struct Sample<'a> {
    task: Task<'a>,
    site: Site<'a>,
}

pub fn supposing<'a>(task: &Task<'a>, test: Term<'a>, truth: bool) -> Task<'a> {
    let mut case: Task = task.clone();
    case.facts.assume(test, truth);
    case
}

impl<'a> Usage<'a> {
    fn new(
        terms: &Terms<'a>,
        summary: Rc<Summary<'a>>,
        fit: Fit<'a>,
        sequel: Sequel<'a>,
    ) -> Option<Usage<'a>> {
        let result: Term = summary.template.site.root.result_type()?;
        let args: Vec<Term> = [&fit.args[..], &sequel.functions(terms, &fit.kept, result)].concat();
        Some(Usage { summary, fit, sequel, args })
    }

    /// A term over the parameters of the summary, here.
    pub fn at(&self, terms: &Terms<'a>, term: Term<'a>) -> Term<'a> {
        terms.substitute(term, &self.values())
    }

    pub fn values(&self) -> Vec<(Term<'a>, Term<'a>)> {
        let params = self.summary.claim.params.iter().map(|param| param.var);
        params.zip(self.args.iter().copied()).collect()
    }
}

impl<'a> Move<'a> {
    /// The program after this move, unless it needs the summary that is being made.
    pub fn program(&self, terms: &Terms<'a>, state: &State<'a>) -> Option<Term<'a>> {
        match self {
            Move::Rest => None,
            Move::Evaluate(body) | Move::Unfold(body) => Some(state.continued_by(terms, *body)),
            Move::Use(usage) => Some(usage.at(terms, usage.summary.claim.right)),
        }
    }
}

impl<'a> Search<'a> {
    /// `own` is the summary that is being made. Each unfolding uses up some `fuel`.
    pub(super) fn choose_move(
        &mut self,
        task: &Task<'a>,
        state: &State<'a>,
        own: Option<&Rc<Summary<'a>>>,
        fuel: &mut u32,
    ) -> Outcome<'a, Move<'a>> {
        let (terms, call): (&Terms, Term) = (self.terms, state.focus);
        let (Head::Apply, &[function, ..]) = call.view() else { return Ok(Move::Rest) };
        let is_known: bool = terms.code(function).is_some();
        let is_pure: bool = !has_pointers(call)
            && match is_known {
                true => self.is_pure_call(task, call),
                false => call.args().iter().all(|part| task.is_pure(terms, *part)),
            };
        if is_pure || !is_known {
            let result: Term = terms.ret(result_of(terms, call));
            return Ok(if is_pure { Move::Evaluate(result) } else { Move::Rest });
        }
        let (site, sequel) = Site::of_call(state, task.judgement);
        let answer: Term = state.code(terms).result_type().ok_or(Need::Other)?;
        let recursion: Option<(Rc<Summary>, Fit)> =
            own.and_then(|own| Some((own.clone(), self.fit_template(&own.template, &site)?)));
        let (summary, fit): (Rc<Summary>, Fit) = match recursion {
            Some(found) => found,
            None => match self.plan(task, &site, answer)? {
                Plan::Use(summary) => (
                    summary.clone(),
                    self.fit_template(&summary.template, &site).ok_or(Need::Other)?,
                ),
                Plan::Unfold => {
                    *fuel = fuel.checked_sub(1).ok_or(Need::Other)?;
                    return terms.unfold(call).map(Move::Unfold).ok_or(Need::Other);
                }
            },
        };
        Usage::new(terms, summary, fit, sequel).map(Move::Use).ok_or(Need::Other)
    }

    /// The plan depends only on the site's own template, so a proof repeats what was foreseen.
    fn plan(
        &mut self,
        task: &Task<'a>,
        site: &Site<'a>,
        answer: Term<'a>,
    ) -> Outcome<'a, Plan<'a>> {
        let terms: &Terms = self.terms;
        (site.heap.names(Chunk::is_old).len() <= MOST_OLD_CELLS)
            .then_some(())
            .ok_or(Need::Other)?;
        let first: Template = self.template(task, site, &[]).ok_or(Need::Other)?;
        let key: Claim = Summary::draft(terms, &first, answer, task.judgement).claim;
        let plan: Outcome<Plan> = match self.linked.plans.get(&key) {
            Some(known) => known.clone(),
            None if self.linked.nesting == DEEPEST_NESTING => Err(Need::Other),
            None => {
                // A call that comes back to one being planned is unfolded, in the hope of getting past it.
                self.linked.plans.insert(key.clone(), Ok(Plan::Unfold));
                self.linked.nesting += 1;
                let plan: Outcome<Plan> = deeper(|| self.make_plan(&first, answer, task.judgement));
                self.linked.nesting -= 1;
                self.linked.plans.remove(&key);
                if self.tick().is_some() {
                    self.linked.plans.insert(key, plan.clone());
                }
                plan
            }
        };
        plan.map_err(|need| match (need, self.fit_template(&first, site)) {
            (Need::Contents(cell), Some(fit)) => {
                let values: Vec<(Term, Term)> = first.vars().into_iter().zip(fit.args).collect();
                Need::Contents(terms.substitute(cell, &values))
            }
            _ => Need::Other,
        })
    }

    fn make_plan(
        &mut self,
        first: &Template<'a>,
        answer: Term<'a>,
        judgement: Judgement,
    ) -> Outcome<'a, Plan<'a>> {
        let draft: Summary = Summary::draft(self.terms, first, answer, judgement);
        let task: Task = Task::new(Sequent::new(&draft.claim, 0..0, false));
        let mut samples: Vec<Sample> = Vec::new();
        let start: Term = draft.first_round(self.terms).ok_or(Need::Other)?;
        self.sample_rounds(&task, start, first.site.root.args()[0], ROUNDS_SAMPLED, &mut samples)?;

        let mut best: (usize, Option<Template>) = (0, None);
        let mut seen: Vec<Term> = Vec::new();
        for n in 0..=samples.len() {
            let candidate: Option<Template> = match n.checked_sub(1) {
                None => Some(first.clone()),
                Some(n) => self.template(&samples[n].task, &samples[n].site, &[]),
            };
            let Some(candidate) = candidate else { continue };
            let (program, _) = candidate.in_any_sequel(self.terms, candidate.site.root, answer);
            if !seen.contains(&program) && self.fit_template(&candidate, &first.site).is_some() {
                let covered: usize = samples
                    .iter()
                    .filter(|it| self.fit_template(&candidate, &it.site).is_some())
                    .count();
                best = if covered > best.0 { (covered, Some(candidate)) } else { best };
            }
            seen.push(program);
        }
        let Some(template) = best.1 else { return Ok(Plan::Unfold) };
        let draft: Summary = Summary::draft(self.terms, &template, answer, judgement);
        self.summarise_linked(draft).map(Plan::Use).ok_or(Need::Other)
    }

    /// Collects the calls of `function` that so many more rounds make.
    fn sample_rounds(
        &mut self,
        task: &Task<'a>,
        mut program: Term<'a>,
        function: Term<'a>,
        mut rounds: usize,
        samples: &mut Vec<Sample<'a>>,
    ) -> Outcome<'a, ()> {
        let (terms, mut fuel): (&Terms, u32) = (self.terms, MOST_UNFOLDINGS);
        while samples.len() < MOST_SAMPLES {
            let state: State = match self.run_on_heap(task, program) {
                Err(Need::Test(test)) => {
                    return [true, false].into_iter().try_for_each(|truth| {
                        let case: Task = supposing(task, test, truth);
                        deeper(|| self.sample_rounds(&case, program, function, rounds, samples))
                    });
                }
                other => other?,
            };
            let next: Move = match state.focus.view() {
                (Head::Apply, &[callee, ..]) if is_same_function(callee, function) => {
                    let (site, _) = Site::of_call(&state, task.judgement);
                    samples.push(Sample { task: task.clone(), site });
                    rounds -= 1;
                    terms
                        .unfold(state.focus)
                        .filter(|_| rounds > 0)
                        .map_or(Move::Rest, Move::Unfold)
                }
                _ => self.choose_move(task, &state, None, &mut fuel)?,
            };
            let Some(next) = next.program(terms, &state) else { break };
            program = next;
        }
        Ok(())
    }
}
