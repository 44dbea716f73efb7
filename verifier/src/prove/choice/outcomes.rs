//! Generators: recursive calls that only choose. A variable stands for the result of one, and
//! what a proof needs to know of that variable is shown by induction along the generator.

use std::rc::Rc;

use camlaw_kernel::{Claim, Hand, Head, Instance, Judgement, Purpose, Sequent, Step, Term, Terms};

use crate::prove::effects::Pattern;
use crate::prove::functions::Shape;
use crate::prove::matching::{Bindings, matches};
use crate::prove::search::{Hypothesis, Next, Search, Style, Summaries, Task};
use crate::prove::syntax::{
    exact, is_bookkeeping, is_int, is_record, is_variable, result_of, variables,
};
use crate::prove::values::{Conjecture, Rule};

/// Whether a value is a variable, or a tuple of such.
fn is_general<'a>(terms: &Terms<'a>, value: Term<'a>) -> bool {
    is_variable(value)
        || (is_record(terms, value) && value.args().iter().all(|it| is_general(terms, *it)))
}

impl<'a> Search<'a> {
    pub(super) fn close_by_sample(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<Next<'a>> {
        self.close_after(task, 2, |search, task| search.sample(task, hand))
    }

    pub(super) fn sample(&mut self, task: &mut Task<'a>, hand: Hand) -> Option<Next<'a>> {
        let call: Term = task[hand].focus;
        (self.is_at_recursion(task, hand) && task.is_shared(call) && self.may_choose(call))
            .then_some(())?;
        let own: Option<usize> = task.group.clone().next().filter(|number| {
            task.judgement == Judgement::Pure
                && matches(self.terms, self.book.claims[*number].left, call).is_some()
        });
        let number: usize = own.or_else(|| self.generator(task, call))?;
        let claim: &Claim = &self.book.claims[number];
        let instance: Instance<Term> =
            matches(self.terms, claim.left, call)?.instance(self.terms, number, claim, &[])?;
        for obligation in self.obligations(task, &instance) {
            self.have(task, obligation)?;
        }
        self.again(task, Step::Sample(hand, instance))
    }

    /// A claim that calls like this one only choose; if possible, that they also never fail.
    fn generator(&mut self, scope: &Sequent<'a>, call: Term<'a>) -> Option<usize> {
        let (terms, shape): (&Terms, Shape) = (self.terms, self.shape(scope, call).0);
        if let Some(known) = self.choices.generators.get(&shape) {
            return *known;
        }
        self.choices.generators.insert(shape.clone(), None);
        let ends: [Term; 2] =
            [terms.ret(result_of(terms, shape.call)), terms.fail(shape.call.result_type()?)];
        let measures: Vec<Term> = self.measures(&shape);
        let style: Style =
            Style { summaries: Summaries::All, depth: 2, shallow: false, explores: false };
        let limit: u64 = std::mem::replace(&mut self.limit, self.outer_limit);
        let mut plans = ends.into_iter().flat_map(|end| measures.iter().map(move |it| (end, *it)));
        let proved: Option<usize> = plans.find_map(|(end, measure)| {
            let claim: Claim = Claim {
                lesser: Some(Hand::Left),
                measure: vec![measure],
                ..shape.claim(&[], Judgement::Pure, shape.call, end)
            };
            let proof = |search: &mut Self, _: usize, mut task: Task<'a>| {
                search.step(&mut task, Step::Unfold(Hand::Left))?;
                search.drive(task, Search::relate)
            };
            self.styled(style, |search| search.rationed(4, |it| it.lemma(claim, false, proof)))
        });
        self.limit = limit;
        self.choices.generators.insert(shape, proved);
        proved
    }

    /// The size of each datum, each integer, and the distance between each two integers.
    fn measures(&self, shape: &Shape<'a>) -> Vec<Term<'a>> {
        let terms: &Terms = self.terms;
        let vars: Vec<Term> = shape.vars();
        let is_data = |var: &&Term<'a>| terms.constructor_count(var.ty()).is_some_and(|n| n > 1);
        let ints: Vec<Term> =
            vars.iter().filter(|it| is_int(**it)).map(|it| exact(terms, *it)).collect();
        let gaps = ints.iter().flat_map(|high| {
            ints.iter().filter(move |low| *low != high).map(|low| terms.sub(*high, *low))
        });
        let counts =
            ints.iter().copied().chain(gaps).map(|it| terms.offset(it, Terms::MAX_INT / 2));
        vars.iter().filter(is_data).map(|it| terms.make(Head::Size, &[*it])).chain(counts).collect()
    }

    /// Proves a goal about the result of the last generator that it mentions.
    pub fn prove_of_outcome(&mut self, task: &mut Task<'a>, goal: Term<'a>) -> Option<Next<'a>> {
        let terms: &Terms = self.terms;
        task.facts.known.iter().any(|fact| fact.0.head() == Head::Outcome).then_some(())?;
        let style: Style = Style { depth: self.style.depth.checked_sub(1)?, ..self.style };
        let start: Conjecture = Conjecture::of(terms, task, goal);
        let is_about = |fact: &Term<'a>, roots: &[Term<'a>]| match fact.view() {
            (Head::Outcome, &[_, result]) => {
                let is_mentioned = |var: &Term<'a>| roots.iter().any(|it| it.mentions(*var));
                is_general(terms, result) && variables(&[result]).iter().any(is_mentioned)
            }
            _ => false,
        };
        let facts: Vec<Term> = task.facts.conditions(terms);
        let outcome: Term = *[vec![goal], start.parts()]
            .iter()
            .find_map(|roots| facts.iter().rfind(|fact| is_about(fact, roots)))?;
        let results: Vec<Term> = variables(&outcome.args()[1..]);
        let is_on_result = |fact: &Term<'a>| results.iter().any(|var| fact.mentions(*var));

        let mut plans: Vec<Conjecture> = Vec::new();
        for rewrites in self.fertilisations(task)? {
            let mut bare: Conjecture = start.rewritten(terms, &rewrites);
            bare.premises.retain(is_on_result);
            plans.push(bare);
        }
        plans.extend((!start.premises.iter().all(is_on_result)).then_some(start));
        plans.into_iter().find_map(|conjecture| {
            self.rationed(2, |search| {
                search.attempt(task, |search, task| {
                    let instance: Instance<Term> =
                        search.styled(style, |search| search.induct_along(conjecture, outcome))?;
                    search.justify(task, &instance)?;
                    search.step(task, Step::Use(instance, Purpose::Fact))?;
                    search.shallowly(|it| it.resume(task, Next::Again, Search::simplify_goal))
                })
            })
        })
    }

    fn induct_along(
        &mut self,
        mut conjecture: Conjecture<'a>,
        outcome: Term<'a>,
    ) -> Option<Instance<Term<'a>>> {
        let terms: &Terms = self.terms;
        let call: Term = outcome.args()[0];
        let generator: usize = self.generator(&conjecture.scope, call)?;
        let general: Claim = self.book.claims[generator].clone();
        let mut bindings: Bindings = matches(terms, general.left, call)?;
        conjecture.premises.insert(0, outcome);
        for measured in variables(&general.measure) {
            let arg: Term = bindings.get(measured).filter(|it| it.has_variables())?;
            if !is_variable(arg) {
                let var: Term = conjecture.variable_for(terms, arg);
                conjecture = conjecture.rewritten(terms, &[(arg, var)]);
            }
        }
        let (mut claim, args) = self.claim_of(&conjecture);
        let outcome: Term = *claim.premises.first().filter(|it| it.head() == Head::Outcome)?;
        bindings = matches(terms, general.left, outcome.args()[0])?;
        claim.lesser = Some(Hand::Left);
        claim.measure = general.measure.iter().map(|it| bindings.apply(terms, *it)).collect();
        (!self.choices.doubted.contains(&claim)).then_some(())?;
        self.choices.doubted.push(claim.clone());
        let number: usize = self.lemma(claim.clone(), false, |search, number, mut task| {
            task.hypothesis = Hypothesis::Value(Rc::new(Rule::triggered(number, &claim)));
            search.step(&mut task, Step::Retrace(outcome))?;
            search.unfold_first_call(&mut task, Hand::Left)?;
            search.drive(task, Search::relate)
        })?;
        self.choices.doubted.retain(|it| *it != claim);
        self.learn(number, false);
        Some(Instance { claim: number, types: Vec::new(), args })
    }

    /// From a lemma that something computed from a generator's result is always one value, that
    /// it is so of each outcome.
    pub fn learn_of_outcomes(&mut self, pattern: &Pattern<'a>) -> Option<()> {
        let (terms, source): (&Terms, Claim) =
            (self.terms, self.book.claims[pattern.claim].clone());
        let is_generator: bool = pattern.statements.is_empty() && self.may_choose(pattern.call);
        (is_generator && source.lesser != Some(Hand::Right)).then_some(())?;
        let result: Term =
            terms.typed(Head::Var(source.params.len() as u32), pattern.call.result_type()?, &[]);
        let mut claim: Claim = Claim { lesser: Some(Hand::Left), ..source.clone() };
        claim.params.push(camlaw_kernel::Parameter { var: result, pure: false, name: None });
        let after: Term =
            pattern.frames.iter().fold(terms.ret(result), |inner, it| it.around(terms, inner));
        let mut premises: Vec<Term> = source.premises.clone();
        premises.retain(|premise| !is_bookkeeping(*premise));
        claim.left = terms.ret(self.value_of(&claim, after, &mut premises)?);
        claim.right = terms.ret(self.value_of(&claim, source.right, &mut premises)?);
        premises.retain(|premise| !source.premises.contains(premise));
        claim.premises.extend(premises);
        claim.premises.push(terms.make(Head::Outcome, &[pattern.call, result]));
        let number: usize = self.lemma(claim, false, |search, _, mut task| {
            let args: Vec<Term> = source.params.iter().map(|param| param.var).collect();
            let instance: Instance<Term> =
                Instance { claim: pattern.claim, types: Vec::new(), args };
            let mut second: Task = search.branch(&mut task, Step::Through(source.left))?.pop()?;
            search.drive(task, Search::relate)?;
            let purpose: Purpose = Purpose::Focus { hand: Hand::Left, reversed: false };
            search.step(&mut second, Step::Use(instance, purpose))?;
            search.drive(second, Search::relate)
        })?;
        self.learn(number, true);
        Some(())
    }
}
