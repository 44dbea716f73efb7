//! What a recursive call does to a template: it leaves one of a few other templates, at values
//! that pure functions compute.

use std::rc::Rc;

use camlaw_ir::deeper;
use camlaw_kernel::{Claim, Head, Judgement, Role, Sequent, Term, Terms};

use super::counterpart::Counterparts;
use super::heap::Chunk;
use super::plan::{MOST_UNFOLDINGS, Move, Usage, supposing};
use super::run::{Need, State};
use super::site::Site;
use super::template::Template;
use super::{Course, parameter};
use crate::prove::functions::Recursion;
use crate::prove::search::{Search, Task};
use crate::prove::syntax::{all_apart, scratch};

const MOST_EXITS: usize = 6;
const MOST_PASSES: usize = 8;
const MOST_PATHS: usize = 64;

#[derive(Clone)]
pub struct Summary<'a> {
    pub template: Template<'a>,
    /// Its parameters are those of the template, then what follows a return and what follows a raise.
    pub claim: Claim<'a>,
    /// The number of the claim, once it is in the book.
    pub number: Option<usize>,
    pub exits: Vec<Template<'a>>,
    /// A lemma, with the template's parameters, on what some outputs make together.
    pub conservation: Option<usize>,
}

/// Values for the parameters of an exit, and for the variable that tells which exit it is.
pub type Outputs<'a> = Vec<(Term<'a>, Term<'a>)>;

/// The paths through one round.
pub enum Paths<'a> {
    Fork(Term<'a>, Box<[Paths<'a>; 2]>),
    /// What is known at the end, and what is left there.
    Exit(Box<Task<'a>>, Outputs<'a>),
    /// The round makes a recursive call, and no exit is known yet.
    Open,
}

/// One pass over a round.
pub struct Round<'a> {
    own: Rc<Summary<'a>>,
    /// Each recursive call, with a variable for each of its outputs.
    pub calls: Vec<(Recursion<'a>, Outputs<'a>)>,
    /// The ways to end that no known exit describes.
    found: Vec<Template<'a>>,
    paths: usize,
    variables: usize,
}

/// The variable for the number of the exit that is taken.
fn selector<'a>(terms: &Terms<'a>) -> Term<'a> {
    scratch(terms, 1 << 20, terms.int(0).ty())
}

impl<'a> Summary<'a> {
    /// A summary that says nothing yet.
    pub fn draft(
        terms: &Terms<'a>,
        template: &Template<'a>,
        answer: Term<'a>,
        judgement: Judgement,
    ) -> Summary<'a> {
        let (left, sequel) = template.in_any_sequel(terms, template.site.root, answer);
        let claim: Claim = Claim {
            params: [&template.params[..], &sequel.map(parameter)].concat(),
            premises: all_apart(terms, &template.site.heap.names(Chunk::is_old)),
            judgement,
            lesser: None,
            left,
            right: left,
            measure: Vec::new(),
        };
        Summary {
            template: template.clone(),
            claim,
            number: None,
            exits: Vec::new(),
            conservation: None,
        }
    }

    /// The left side, with the call unfolded.
    pub fn first_round(&self, terms: &Terms<'a>) -> Option<Term<'a>> {
        let body: Term = terms.unfold(self.template.site.root)?;
        Some(self.template.in_any_sequel(terms, body, self.claim.left.result_type()?).0)
    }

    /// The variables in [`Summary::ending`]. Exits share those that they can.
    pub fn outputs(&self, terms: &Terms<'a>) -> Vec<Term<'a>> {
        let mut outputs: Vec<Term> =
            Vec::from_iter((self.exits.len() > 1).then(|| selector(terms)));
        for var in self.exits.iter().flat_map(Template::vars) {
            outputs.extend((!outputs.contains(&var)).then_some(var));
        }
        outputs
    }

    /// The right side, with a variable for each output.
    fn ending(&self, terms: &Terms<'a>) -> Option<Term<'a>> {
        let (last, others) = self.exits.split_last()?;
        Some(others.iter().enumerate().rfold(last.program(terms), |rest, (n, exit)| {
            terms.ite(terms.equal(selector(terms), terms.int(n as i64)), exit.program(terms), rest)
        }))
    }
}

impl<'a> Search<'a> {
    pub(super) fn summarise_linked(&mut self, draft: Summary<'a>) -> Option<Rc<Summary<'a>>> {
        let known = self.linked.summaries.iter().find(|it| {
            Claim { right: it.claim.left, measure: Vec::new(), ..it.claim.clone() } == draft.claim
        });
        if let Some(known) = known {
            return Some(known.clone());
        }
        let (round, paths): (Round, Paths) = self.find_exits(draft)?;
        let mut summary: Summary = Summary::clone(&round.own);
        let recursions: Vec<Recursion> = round.calls.iter().map(|call| call.0.clone()).collect();
        summary.claim.measure = self.measure(&summary.template.vars(), &recursions)?;
        let Counterparts { values, computed, conservation } =
            self.counterparts(&summary, round, paths)?;
        summary.conservation = conservation;
        summary.claim.right = self.terms.substitute(summary.ending(self.terms)?, &values);
        let number: usize =
            self.lemma(summary.claim.clone(), false, |search, number, mut task| {
                // Each is unfolded before those that it calls, which then stay in step with the left.
                for result in computed.into_iter().rev() {
                    search.unfold_result(&mut task, result)?;
                }
                let own: Rc<Summary> = Rc::new(Summary { number: Some(number), ..summary.clone() });
                search.drive_with(task, Course::within(own), Search::follow_links)
            })?;
        self.linked.summaries.push(Rc::new(Summary { number: Some(number), ..summary }));
        self.linked.summaries.last().cloned()
    }

    /// Runs a round again and again, with the exits found so far as those of its recursive calls.
    fn find_exits(&mut self, mut summary: Summary<'a>) -> Option<(Round<'a>, Paths<'a>)> {
        let task: Task = Task::new(Sequent::new(&summary.claim, 0..0, false));
        let start: Term = summary.first_round(self.terms)?;
        for _ in 0..MOST_PASSES {
            let own: Rc<Summary> = Rc::new(summary.clone());
            let mut round: Round =
                Round { own, calls: Vec::new(), found: Vec::new(), paths: 0, variables: 0 };
            let paths: Paths =
                self.explore_round(&mut round, task.clone(), start, MOST_UNFOLDINGS)?;
            if round.found.is_empty() {
                return Some((round, paths));
            }
            for exit in round.found {
                if summary.exits.iter().all(|known| self.fit_template(known, &exit.site).is_none())
                {
                    summary.exits.retain(|known| self.fit_template(&exit, &known.site).is_none());
                    summary.exits.push(exit);
                }
            }
            (summary.exits.len() <= MOST_EXITS).then_some(())?;
        }
        None
    }

    fn explore_round(
        &mut self,
        round: &mut Round<'a>,
        mut task: Task<'a>,
        mut program: Term<'a>,
        mut fuel: u32,
    ) -> Option<Paths<'a>> {
        let terms: &Terms = self.terms;
        loop {
            let state: State = match self.run_on_heap(&task, program) {
                Err(Need::Test(test)) => {
                    round.paths += 1;
                    (round.paths < MOST_PATHS).then_some(())?;
                    let mut along = |truth: bool| {
                        let case: Task = supposing(&task, test, truth);
                        deeper(|| self.explore_round(round, case, program, fuel))
                    };
                    return Some(Paths::Fork(test, Box::new([along(true)?, along(false)?])));
                }
                other => other.ok()?,
            };
            program = match self.choose_move(&task, &state, Some(&round.own), &mut fuel).ok()? {
                Move::Rest => return self.leave_round(round, task, &state),
                Move::Use(usage) if usage.summary.number.is_none() => {
                    let Some(after) = round.recur(terms, &mut task, &usage) else {
                        return Some(Paths::Open);
                    };
                    after
                }
                other => other.program(terms, &state)?,
            };
        }
    }

    fn leave_round(
        &mut self,
        round: &mut Round<'a>,
        task: Task<'a>,
        state: &State<'a>,
    ) -> Option<Paths<'a>> {
        let terms: &Terms = self.terms;
        let fixed: Vec<Term> = round.own.claim.params.iter().map(|param| param.var).collect();
        let sequel: &[Term] = &fixed[round.own.template.params.len()..];
        let has_left: bool =
            matches!(state.focus.view(), (Head::Apply, [it, _]) if sequel.contains(it));
        has_left.then_some(())?;
        let site: Site = Site::whole(terms, state, task.judgement);
        for (n, exit) in round.own.exits.iter().enumerate() {
            if let Some(fit) = self.fit_template(exit, &site) {
                let values = exit.vars().into_iter().zip(fit.args);
                let outputs: Outputs =
                    values.chain([(selector(terms), terms.int(n as i64))]).collect();
                return Some(Paths::Exit(Box::new(task), outputs));
            }
        }
        round.found.push(self.template(&task, &site, &fixed)?);
        Some(Paths::Open)
    }
}

impl<'a> Round<'a> {
    /// Notes a recursive call, and gives the program after it if an exit is known.
    fn recur(
        &mut self,
        terms: &Terms<'a>,
        task: &mut Task<'a>,
        usage: &Usage<'a>,
    ) -> Option<Term<'a>> {
        let ending: Term = self.own.ending(terms)?;
        let inputs: Vec<Term> = usage.fit.args.clone();
        let recursion: Recursion = Recursion { path: task.clone(), inputs, is_tail: false };
        // Each path has its own task, and the calls of all paths must have different variables.
        while task.variables.len() < self.variables {
            task.mint(terms, terms.unit().ty(), Role::Plain, None);
        }
        let named = |output: Term<'a>| (output, task.mint(terms, output.ty(), Role::Plain, None));
        let outputs: Outputs = self.own.outputs(terms).into_iter().map(named).collect();
        let after: Term = terms.substitute(ending, &[usage.values(), outputs.clone()].concat());
        self.variables = task.variables.len();
        self.calls.push((recursion, outputs));
        Some(after)
    }
}
