//! Uses the laws of a functor's parameters.
//!
//! A law of pure operations becomes a rule about values, like any earlier goal. These modules add
//! what such rules do not give, and the use of laws about operations with effects.

mod calls;
mod chains;
mod folded;
mod functions;
mod instances;
mod loose;
mod model;
mod rounds;
mod trace;

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use camlaw_ir::{Body, Comp, GlobalId, Node, Param, PrefixStep, Program, Statement, Stmt, Type};
use camlaw_kernel::{Claim, Head, Step, Term, Terms, hypotheses};

use super::Effort;
use super::search::{Next, Origin, Search, Task};
use super::syntax::literal;
use super::values::Rule;
use loose::LooseRule;
use model::Meaning;
use trace::CallLaw;

pub use model::{apply_meaning, operators_in};

#[derive(Default)]
pub struct Interfaces<'a> {
    /// Whether the goal has any hypothesis.
    pub has_laws: bool,
    call_laws: Vec<Rc<CallLaw<'a>>>,
    loose_rules: Vec<Rc<LooseRule<'a>>>,
    /// The claims that are conditions on the results of operations.
    conditions: Vec<usize>,
    /// The claims that restate laws with their functions unopened, each with those that restate
    /// the same law opened.
    folded: Vec<(usize, Range<usize>)>,
    /// For tests: each operation that a rule speaks of.
    meanings: rustc_hash::FxHashMap<Head, Option<Meaning>>,
    /// Set while a step by a law is being justified, which must not need the law again.
    busy: bool,
}

/// Whether to search with extensional equality, for each search in turn. It rules out lockstep
/// induction, so a goal may need either.
pub fn readings(program: &Program, statement: &Statement, effort: Effort) -> &'static [bool] {
    let is_pure = |id: &GlobalId| program[*id].pure;
    let is_about_interfaces: bool = statement.owed.is_some()
        || !statement.assumes.is_empty()
        || program.dependencies(statement).is_ok_and(|used| used.iter().any(is_pure));
    let passes_code = |param: &Param| param.pure && takes_function(&program[param.var].ty);
    match effort {
        Effort::Full if is_about_interfaces && may_recur(program, statement) => &[true, false],
        _ if is_about_interfaces => &[true],
        Effort::Full if statement.params.iter().any(passes_code) => &[false, true],
        _ => &[false],
    }
}

fn may_recur(program: &Program, statement: &Statement) -> bool {
    let mut loops: bool = false;
    let reached: BTreeSet<GlobalId> = program.reach(statement.nodes(), |node| {
        loops |= match node {
            Node::Comp(Comp::Do(stmts, _)) => stmts.iter().any(|it| matches!(it, Stmt::Rec(_))),
            _ => matches!(node, Node::Comp(Comp::While(_) | Comp::For(_))),
        }
    });
    let calls_itself = |id: &GlobalId| {
        program.reach(program[*id].body.node().into_iter().collect(), |_| {}).contains(id)
    };
    let in_prefix = |step: &PrefixStep| matches!(step, PrefixStep::Run(Stmt::Rec(_)));
    loops || statement.prefix.iter().any(in_prefix) || reached.iter().any(calls_itself)
}

fn takes_function(mut ty: &Type) -> bool {
    while let Type::Arrow(from, to) = ty {
        if matches!(**from, Type::Arrow(..)) {
            return true;
        }
        ty = to;
    }
    false
}

/// Whether a term is a value of a functor's parameter.
fn is_operation<'a>(terms: &Terms<'a>, term: Term<'a>) -> bool {
    matches!(term.head(), Head::Global(id) if terms.program[id].body == Body::Opaque)
}

/// A result of a curried call, as the function and its arguments.
fn spine(mut value: Term<'_>) -> (Term<'_>, Vec<Term<'_>>) {
    let mut args: Vec<Term> = Vec::new();
    while let (Head::Result, &[call]) = value.view()
        && let (Head::Apply, &[function, argument]) = call.view()
    {
        args.insert(0, argument);
        value = function;
    }
    (value, args)
}

impl<'a> Search<'a> {
    /// Starts the book with the goal's hypotheses, as the kernel does.
    pub fn assume_laws(&mut self, statement: &Statement) -> Vec<usize> {
        let claims = hypotheses(self.terms, statement).into_iter();
        let numbers: Vec<usize> = claims.map(|(_, claim)| self.book.add(claim, true)).collect();
        self.origins.extend(numbers.iter().map(|_| Origin::Law));
        self.interfaces.has_laws = !numbers.is_empty();
        numbers
    }

    /// Makes rules of the hypotheses and the earlier goals.
    pub fn import_all(&mut self, claims: &[usize]) {
        let is_chain = |a: &usize, b: &usize| {
            let (a, b): (&Claim, &Claim) = (&self.book.claims[*a], &self.book.claims[*b]);
            a.right == b.left && a.params == b.params
        };
        for links in claims.chunk_by(is_chain).collect::<Vec<&[usize]>>() {
            let first: usize = self.book.claims.len();
            links.iter().for_each(|link| self.import(*link));
            if self.interfaces.has_laws {
                links.iter().for_each(|link| self.learn_call_law(*link));
                self.learn_folded(links, first..self.book.claims.len());
            }
        }
        if self.interfaces.has_laws {
            self.learn_loose_rules();
            self.choose_meanings();
            self.learn_conditions();
        }
    }

    /// One move towards a condition on the results of operations.
    pub fn use_laws(&mut self, task: &mut Task<'a>, goal: Term<'a>) -> Option<Next<'a>> {
        let sides: Option<[Term; 2]> = match literal(goal) {
            (atom, true) if atom.head() == Head::Equal => atom.args().try_into().ok(),
            _ => None,
        };
        if self.terms.is_extensional()
            && let Some(next) = sides.and_then(|sides| self.compare_code(task, sides))
        {
            return Some(next);
        }
        (self.interfaces.has_laws && !self.backchaining).then_some(())?;
        (self.use_loose_rules(task, goal))
            .or_else(|| self.split_on_premise(task, goal))
            .or_else(|| self.add_instances(task, goal))
            .or_else(|| self.find_chain(task, sides?))
    }

    /// Closes a task whose sides are the same.
    fn finish(&mut self, task: Task<'a>) -> Option<()> {
        self.drive(task, |_, _| Some(Next::Branch(Step::Finish)))
    }

    /// Runs `work` without the rules that come from some claims.
    fn without_rules<R>(
        &mut self,
        is_barred: impl Fn(usize) -> bool,
        work: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let (rules, loose): (Vec<Rc<Rule>>, Vec<Rc<LooseRule>>) =
            (self.rules.clone(), self.interfaces.loose_rules.clone());
        self.rules.retain(|it| !is_barred(it.claim));
        self.interfaces.loose_rules.retain(|it| !is_barred(it.parent));
        let result: R = work(self);
        (self.rules, self.interfaces.loose_rules) = (rules, loose);
        result
    }

    fn while_busy<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let before: bool = std::mem::replace(&mut self.interfaces.busy, true);
        let result: R = work(self);
        self.interfaces.busy = before;
        result
    }
}
