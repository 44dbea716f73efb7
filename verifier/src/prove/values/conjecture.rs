//! Turns a stuck goal into conjectures that induction can prove, and uses the first that it does.

use camlaw_kernel::{Claim, Head, Instance, Judgement, Purpose, Role, Sequent, Step, Term, Terms};

use super::goal;
use crate::prove::functions::Call;
use crate::prove::search::{Hypothesis, Next, Search, Style, Task};
use crate::prove::syntax::{
    is_arithmetic, is_bookkeeping, is_constant, is_int, literal, results, size, solutions,
    variables,
};

const MOST_CONJECTURES: usize = 5;

/// Replacements to make in the goal, and a conjecture that then proves it.
type Plan<'a> = (Vec<(Term<'a>, Term<'a>)>, Conjecture<'a>);

/// A statement over the variables of a task and some new ones, of which the goal is an instance.
#[derive(Clone)]
pub struct Conjecture<'a> {
    pub scope: Sequent<'a>,
    pub premises: Vec<Term<'a>>,
    pub goal: Term<'a>,
    /// Each new variable, with the term that it stands for.
    pub originals: Vec<(Term<'a>, Term<'a>)>,
}

impl<'a> Conjecture<'a> {
    pub fn of(terms: &Terms<'a>, task: &Task<'a>, goal: Term<'a>) -> Conjecture<'a> {
        let mut premises: Vec<Term> = task.facts.conditions(terms);
        premises.retain(|premise| !is_bookkeeping(*premise) && premise.head() != Head::Outcome);
        Conjecture { scope: task.sequent.clone(), premises, goal, originals: Vec::new() }
    }

    pub fn variable_for(&mut self, terms: &Terms<'a>, original: Term<'a>) -> Term<'a> {
        let original: Term = terms.substitute(original, &self.originals);
        let is_pure: bool =
            terms.features(original.ty()).functions && self.scope.is_pure(terms, original);
        let var: Term = self.scope.mint(
            terms,
            original.ty(),
            if is_pure { Role::Pure } else { Role::Plain },
            None,
        );
        self.originals.push((var, original));
        var
    }

    pub fn rewritten(&self, terms: &Terms<'a>, pairs: &[(Term<'a>, Term<'a>)]) -> Conjecture<'a> {
        let mut premises: Vec<Term> =
            self.premises.iter().map(|it| terms.substitute(*it, pairs)).collect();
        premises.retain(|premise| premise.truth() != Some(true));
        Conjecture { premises, goal: terms.substitute(self.goal, pairs), ..self.clone() }
    }

    /// With an equation used on the goal. A variable is replaced on one side only: the one that
    /// does not have the calls that it is made equal to.
    fn fertilised(&self, terms: &Terms<'a>, (from, to): (Term<'a>, Term<'a>)) -> Conjecture<'a> {
        let (Head::Equal, &[a, b], true) = (self.goal.head(), self.goal.args(), to.mentions(from))
        else {
            return self.rewritten(terms, &[(from, to)]);
        };
        let inner: Vec<Term> = results(&[to]);
        let [a, b] = [a, b].map(|side| {
            if inner.iter().any(|it| side.mentions(*it)) {
                side
            } else {
                terms.substitute(side, &[(from, to)])
            }
        });
        Conjecture { goal: terms.equal(a, b), ..self.clone() }
    }

    pub fn parts(&self) -> Vec<Term<'a>> {
        [&[self.goal], self.premises.as_slice()].concat()
    }
}

impl<'a> Search<'a> {
    /// A condition as two equal values, the larger first.
    pub fn as_equation(&mut self, condition: Term<'a>) -> [Term<'a>; 2] {
        let (atom, truth) = literal(condition);
        let mut ways: Vec<(Term, Term)> =
            if truth { solutions(self.terms, atom) } else { Vec::new() };
        ways.retain(|(from, to)| !to.mentions(*from) && self.terms.equal(*from, *to) == atom);
        ways.sort_by_key(|(from, _)| std::cmp::Reverse((results(&[*from]).len(), size(*from))));
        let directed: Option<(Term, Term)> =
            ways.iter().copied().find(|(from, to)| self.is_greater(*from, *to));
        directed
            .or(ways.first().copied())
            .map_or([atom, self.terms.bool(truth)], |(from, to)| [from, to])
    }

    /// The conjecture as a claim, and the arguments at which it is about the task.
    pub fn claim_of(&mut self, conjecture: &Conjecture<'a>) -> (Claim<'a>, Vec<Term<'a>>) {
        let sides: [Term; 2] = self.as_equation(conjecture.goal).map(|side| self.terms.ret(side));
        let (claim, vars) =
            self.state(&conjecture.scope, &conjecture.premises, Judgement::Equal, sides);
        (
            claim,
            vars.into_iter().map(|var| self.terms.substitute(var, &conjecture.originals)).collect(),
        )
    }

    pub(super) fn prove_by_conjecture(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let start: Conjecture = Conjecture::of(self.terms, task, goal(task)?);
        let loops: Vec<Call> = self
            .calls_in(&start.parts())
            .into_iter()
            .map(|it| it.1)
            .filter(|call| call.definition.is_loop)
            .collect();
        // A counter that starts at a constant cannot follow an induction, so an invariant is the first resort.
        let is_pinned = |call: &Call<'a>| (0..call.args.len()).any(|n| call.is_pinned(n));
        let is_fresh: bool = !matches!(task.hypothesis, Hypothesis::Value(_));
        let scans: bool = loops.len() == 1 && !super::scans::free_indices(&[start.goal]).is_empty();
        let collects = |call: &Call<'a>| {
            let is_empty = |n: usize| call.definition.changes(n) && is_constant(call.args[n]);
            let is_data = |n: &usize| !is_int(call.args[*n]);
            !call.definition.structural && (0..call.args.len()).filter(is_data).any(is_empty)
        };
        let first: bool = loops.iter().any(|call| {
            call.definition.invariant.is_some()
                || (is_fresh && (scans || is_pinned(call) || collects(call)))
        });
        let counts: bool = loops.iter().any(|call| !call.definition.structural);
        let by_invariant =
            |search: &mut Self, task: &mut Task<'a>| search.prove_by_invariant(task, start.clone());
        (first.then(|| self.rationed(2, |search| by_invariant(search, task))).flatten())
            .or_else(|| self.prove_by_generalising(task))
            .or_else(|| (counts && !first).then(|| by_invariant(self, task))?)
    }

    fn prove_by_invariant(
        &mut self,
        task: &mut Task<'a>,
        start: Conjecture<'a>,
    ) -> Option<Next<'a>> {
        for start in self.conclusions(start) {
            let cautious: Conjecture = self.without_needless_premises(start, true);
            let plans: Vec<Plan> =
                self.by_invariant(&cautious).into_iter().map(|it| (Vec::new(), it)).collect();
            if let Some(closed) = self.follow_plans(task, plans) {
                return Some(closed);
            }
        }
        None
    }

    fn prove_by_generalising(&mut self, task: &mut Task<'a>) -> Option<Next<'a>> {
        let (mut seen, mut later): (Vec<Claim>, Vec<Plan>) = (Vec::new(), Vec::new());
        // The best guess of each way to use the equations comes before the second best of any.
        for rewrites in self.fertilisations(task)? {
            let start: Conjecture = Conjecture::of(self.terms, task, goal(task)?);
            let start: Conjecture =
                rewrites.iter().fold(start, |it, rewrite| it.fertilised(self.terms, *rewrite));
            let mut plans: Vec<Plan> = Vec::new();
            for conjecture in self.generalisations(start) {
                let (claim, _) = self.claim_of(&conjecture);
                plans.extend((!seen.contains(&claim)).then(|| (rewrites.clone(), conjecture)));
                seen.push(claim);
            }
            later.extend(plans.split_off(plans.len().min(1)));
            if let Some(closed) = self
                .rationed(1 + u64::from(!rewrites.is_empty() || !later.is_empty()), |search| {
                    search.follow_plans(task, plans)
                })
            {
                return Some(closed);
            }
        }
        later.truncate(MOST_CONJECTURES);
        self.follow_plans(task, later)
    }

    fn follow_plans(&mut self, task: &mut Task<'a>, plans: Vec<Plan<'a>>) -> Option<Next<'a>> {
        let count: usize = plans.len();
        plans.into_iter().enumerate().find_map(|(n, plan)| {
            self.rationed(if n + 1 == count { 1 } else { 2 }, |search| {
                search.attempt(task, |search, task| search.follow_plan(task, plan))
            })
        })
    }

    pub(super) fn follow_plan(
        &mut self,
        task: &mut Task<'a>,
        (rewrites, conjecture): Plan<'a>,
    ) -> Option<Next<'a>> {
        let (claim, args) = self.claim_of(&conjecture);
        let is_named = |param: &&camlaw_kernel::Parameter<Term<'a>>| {
            param.name.is_some() && param.name == self.induct_on
        };
        let preferred: Option<Term> = claim.params.iter().find(is_named).map(|param| param.var);
        let instance: Instance<Term> = Instance {
            claim: self.prove_by_induction(&claim, preferred)?,
            types: Vec::new(),
            args,
        };
        let without_induction: Style = Style { depth: 0, ..self.style };
        // Where a premise fails, only the first few rounds of a loop are left.
        for premise in self.obligations(task, &instance) {
            if self.discharge(task, premise).is_none() {
                let rest: Term = self.terms.or(premise, goal(task)?);
                self.styled(without_induction, |search| search.have(task, rest))?;
                let otherwise: Sequent =
                    task.sequent.apply(&self.book, &Step::Split(premise)).ok()??.pop()?;
                self.trail.push(Step::Split(premise));
                self.follow_plan(task, (rewrites, conjecture))?;
                return self
                    .shallowly(|search| search.drive(task.with(otherwise), Search::simplify_goal))
                    .map(|()| Next::Closed);
            }
        }
        self.step(task, Step::Use(instance, Purpose::Fact))?;
        for (from, to) in rewrites.into_iter().filter(|(from, to)| !to.mentions(*from)) {
            // An equation that an earlier rewrite changed is found again by simplification.
            let _ = self.attempt(task, |search, task| search.step(task, Step::Rewrite(from, to)));
        }
        self.shallowly(|search| search.resume(task, Next::Again, Search::simplify_goal))
    }

    /// Ways to use the equations among the facts on the goal: each is a list of replacements.
    pub fn fertilisations(&mut self, task: &Task<'a>) -> Option<Vec<Vec<(Term<'a>, Term<'a>)>>> {
        let goal: Term = goal(task)?;
        let in_induction: bool = matches!(task.hypothesis, Hypothesis::Value(_));
        let usable = |fact: &(Term<'a>, bool)| {
            let mut ways: Vec<(Term, Term)> =
                if fact.1 { solutions(self.terms, fact.0) } else { Vec::new() };
            ways.retain(|(from, _)| {
                goal.mentions(*from) && !matches!(from.head(), Head::Make(_) | Head::Number(_))
            });
            ways.retain(|(from, to)| in_induction || !to.mentions(*from));
            ways
        };
        let equations: Vec<Vec<(Term, Term)>> =
            task.facts.known.iter().map(usable).filter(|ways| !ways.is_empty()).collect();
        // Equations that are instances of one hypothesis are used in one direction.
        let family = |from: Term<'a>| {
            crate::prove::syntax::root(from)
                .args()
                .first()
                .and_then(|call| call.args().first())
                .map(|it| it.head())
        };
        let mut all: Vec<Vec<(Term, Term)>> = Vec::new();
        for (first, _) in equations.iter().flatten() {
            let chosen = equations.iter().filter_map(|ways| {
                ways.iter()
                    .find(|way| way.0 == *first)
                    .or(ways.iter().find(|way| family(way.0) == family(*first)))
                    .or(ways.first())
            });
            let chosen: Vec<(Term, Term)> = chosen.copied().collect();
            if !all.contains(&chosen) {
                all.push(chosen);
            }
        }
        // Best is a goal left with few functions and few calls.
        all.sort_by_key(|rewrites| {
            let calls: Vec<Term> = results(&[rewrites
                .iter()
                .fold(goal, |it, rewrite| self.terms.substitute(it, &[*rewrite]))]);
            let mut functions: Vec<Term> =
                calls.iter().filter_map(|it| it.args()[0].args().first().copied()).collect();
            functions.sort();
            functions.dedup();
            functions.len()
        });
        all.truncate(3);
        all.push(Vec::new());
        Some(all)
    }

    /// Drops each premise that tests show to be unnecessary. With `keep_arithmetic`, comparisons of
    /// the goal's own variables stay, as tests seldom reach the overflow that they may rule out.
    /// Bounds on the length of data, which no test reaches, stay in any case.
    pub fn without_needless_premises(
        &mut self,
        mut conjecture: Conjecture<'a>,
        keep_arithmetic: bool,
    ) -> Conjecture<'a> {
        let mentioned: Vec<Term> = variables(&[conjecture.goal]);
        let is_kept = |premise: Term<'a>| {
            let atom: Term = literal(premise).0;
            (keep_arithmetic || atom.any(None, |part| part.head() == Head::Spine))
                && is_arithmetic(atom)
                && results(&[atom]).is_empty()
                && variables(&[atom]).iter().all(|var| mentioned.contains(var))
        };
        let kept: Vec<Term> =
            conjecture.premises.iter().copied().filter(|it| is_kept(*it)).collect();
        if kept.len() == conjecture.premises.len() || self.is_plausible(&kept, conjecture.goal) {
            return Conjecture { premises: kept, ..conjecture };
        }
        let mut order: Vec<Term> =
            conjecture.premises.iter().copied().filter(|it| !is_kept(*it)).collect();
        order.sort_by_cached_key(|premise| std::cmp::Reverse(size(*premise)));
        for premise in order {
            if self.tick().is_none() {
                break;
            }
            let others: Vec<Term> =
                conjecture.premises.iter().copied().filter(|it| *it != premise).collect();
            if self.is_plausible(&others, conjecture.goal) {
                conjecture.premises = others;
            }
        }
        conjecture
    }
}
