//! Tests a goal of a functor on modules for its parameters. A difference counts only once the
//! kernel has accepted each of the parameters' laws for those modules.

mod modules;
mod retype;
mod stock;

use std::collections::BTreeSet;
use std::time::Instant;

use camlaw_ir::{Body, GlobalId, Goal, GoalId, Owed, Program, Statement, Type};
use camlaw_kernel::{Arena, Claim, Head, Judgement, Sequent, Term, Terms, Theorem};

use super::forms::Forms;
use super::search::{Budget, Search};
use super::subject::Subject;
use super::{Depth, Target, refute};
use crate::Counterexample;
use crate::naming::Naming;
use crate::prove::{Effort, prove};
use modules::{Module, Parameter};
use retype::Definitions;

/// Ways to take the program's modules as arguments.
const MOST_PLANS: usize = 12;
/// Short tests of a law or of the goal, and attempts to prove the laws, for one plan.
const MOST_PROBES: u32 = 600;
const MOST_PROOFS: u32 = 3;
const TESTS_IN_PROBE: u32 = 60;

/// A value of a parameter, with what it may be and how OCaml writes that.
struct Slot {
    id: GlobalId,
    options: Vec<(Body, String)>,
    /// The laws that speak of no later slot.
    settles: Vec<GoalId>,
}

/// A copy of the program, in which the parameters have types and are being given values.
struct Application<'t> {
    program: Program,
    sources: &'t [&'t str],
    goal: GoalId,
    /// The laws, as goals of `program`.
    laws: Vec<GoalId>,
    /// The values that were marked `[@@pure]`.
    pure: Vec<GlobalId>,
    probes: u32,
    proofs: u32,
    deadline: Instant,
}

/// The definitions that may be tried as values of a goal's parameters.
pub fn candidates(target: Target) -> Vec<GlobalId> {
    let parameters: Vec<Parameter> = modules::parameters(target.program, target.statement);
    let namesakes = parameters.iter().flat_map(|it| modules::namesakes(target.program, it));
    let own = parameters.iter().flat_map(|it| it.values.iter().copied());
    namesakes.flat_map(|(_, values)| values).chain(own).collect()
}

/// A counterexample that starts by defining the parameters.
pub fn refute_applied(target: Target, id: GoalId, deadline: Instant) -> Option<Counterexample> {
    let parameters: Vec<Parameter> = modules::parameters(target.program, target.statement);
    (!parameters.is_empty()).then_some(())?;
    let fitting: Vec<Vec<Module>> =
        parameters.iter().map(|it| modules::fitting(target, it, &parameters)).collect();
    // `None` leaves a parameter to the stock.
    let mut plans: Vec<Vec<Option<&Module>>> = vec![Vec::new()];
    for modules in &fitting {
        let options = || modules.iter().map(Some).chain([None]);
        let longer = plans.iter().flat_map(|plan| options().map(|it| [&plan[..], &[it]].concat()));
        plans = longer.take(MOST_PLANS).collect();
    }
    if plans.iter().all(|plan| plan.iter().any(Option::is_some)) {
        plans.push(vec![None; parameters.len()]);
    }
    plans.iter().find_map(|plan| follow(target, id, &parameters, plan, deadline))
}

fn follow(
    target: Target,
    goal: GoalId,
    parameters: &[Parameter],
    plan: &[Option<&Module>],
    deadline: Instant,
) -> Option<Counterexample> {
    (!crate::is_past(deadline)).then_some(())?;
    let mut types: Definitions = Definitions::default();
    plan.iter().flatten().try_for_each(|module| types.merge(&module.types))?;
    for id in parameters.iter().flat_map(|it| &it.types) {
        types.0.entry(*id).or_insert_with(|| stock::definition(&target.program[*id]));
    }
    let mut application: Application = Application::new(target, goal, &types, deadline)?;
    let mut slots: Vec<Slot> = Vec::new();
    for (parameter, module) in parameters.iter().zip(plan) {
        module.inspect(|it| it.unseal(&mut application.program));
        for (position, &id) in parameter.values.iter().enumerate() {
            let options: Vec<(Body, String)> = match module {
                Some(module) => vec![(Body::Value(module.values[position].clone()), String::new())],
                None => stock::bodies(&mut application.program, id),
            };
            slots.push(Slot { id, options, settles: Vec::new() });
        }
    }
    application.arrange(&mut slots)?;
    let mut texts: Vec<(GlobalId, &str)> = Vec::new();
    let mut found: Counterexample = application.fill(&slots, &mut texts)?;

    let naming: Naming = Naming { program: target.program, goal: target.goal };
    let definition = |(parameter, module): (&Parameter, &Option<&Module>)| {
        let own_types = parameter.types.iter().map(|id| stock::type_text(&target.program[*id]));
        let values = texts.iter().filter(|(id, _)| parameter.values.contains(id));
        let items: Vec<String> = own_types.chain(values.map(|it| it.1.to_owned())).collect();
        let name: &str = naming.relative(&parameter.path).trim_end_matches('.');
        match module {
            Some(module) => vec![format!("module {name} = {}", module.name)],
            None => std::iter::once(format!("module {name} = struct"))
                .chain(items.iter().map(|item| format!("  {item}")))
                .chain(["end".to_owned()])
                .collect(),
        }
    };
    found.inputs.splice(..0, parameters.iter().zip(plan).flat_map(definition));
    if !application.laws.is_empty() {
        found.notes.push("each law of the functor's parameters is proved of this argument".into());
    }
    Some(Counterexample { witness: None, ..found })
}

impl<'t> Application<'t> {
    /// `None` if a law cannot be stated, or a type that counts as pure would hold functions.
    fn new(
        target: Target<'t>,
        goal: GoalId,
        types: &Definitions,
        deadline: Instant,
    ) -> Option<Self> {
        let mut program: Program = target.program.clone();
        let mut laws: Vec<GoalId> = Vec::new();
        for law in &target.statement.assumes {
            let mut law: Goal = program[*law].clone();
            let statement: &mut Statement = law.statement.as_mut().ok()?;
            statement.assumes.clear();
            statement.owed = Some(Owed::Law { within: String::new() });
            laws.push(GoalId(program.goals.len() as u32));
            program.goals.push(law);
        }
        types.apply_to(&mut program);
        let arena: Arena = Arena::default();
        let terms: Terms = Terms::new(&arena, target.program, false);
        let holds_code = |ty: &Type| terms.features(terms.import_type(ty, &[])).holds_code();
        if types.0.iter().any(|(id, ty)| program[*id].pure && holds_code(ty)) {
            return None;
        }
        let (sources, pure, probes, proofs) =
            (target.sources, Vec::new(), MOST_PROBES, MOST_PROOFS);
        Some(Application { program, sources, goal, laws, pure, probes, proofs, deadline })
    }

    fn target(&self, id: GoalId) -> Option<Target<'_>> {
        Target::new(&self.program, self.sources, id).ok()
    }

    /// Says when each law can be tested, and leaves one option to a value that nothing mentions.
    fn arrange(&mut self, slots: &mut [Slot]) -> Option<()> {
        let reached = |id: GoalId| self.program.dependencies(self.target(id)?.statement).ok();
        let mut mentioned: BTreeSet<GlobalId> = reached(self.goal)?;
        for &law in &self.laws {
            let own: BTreeSet<GlobalId> = reached(law)?;
            if let Some(last) = slots.iter_mut().rfind(|slot| own.contains(&slot.id)) {
                last.settles.push(law);
            }
            mentioned.extend(own);
        }
        for slot in slots {
            slot.options.truncate(if mentioned.contains(&slot.id) { usize::MAX } else { 1 });
            if std::mem::take(&mut self.program.globals[slot.id.index()].pure) {
                self.pure.push(slot.id);
            }
        }
        Some(())
    }

    /// Tries the options of the slots depth first. `texts` gets those that refute the goal.
    fn fill<'s>(
        &mut self,
        slots: &'s [Slot],
        texts: &mut Vec<(GlobalId, &'s str)>,
    ) -> Option<Counterexample> {
        let Some((slot, later)) = slots.split_first() else { return self.conclude(texts) };
        slot.options.iter().find_map(|(body, text)| {
            (self.probes > 0 && self.proofs > 0 && !crate::is_past(self.deadline)).then_some(())?;
            self.program.globals[slot.id.index()].body = body.clone();
            slot.settles.iter().all(|law| !self.probe(*law)).then_some(())?;
            texts.push((slot.id, text));
            let found: Option<Counterexample> = camlaw_ir::deeper(|| self.fill(later, texts));
            texts.truncate(texts.len() - usize::from(found.is_none()));
            found
        })
    }

    fn probe(&mut self, id: GoalId) -> bool {
        self.probes = self.probes.saturating_sub(1);
        let budget: Budget = Depth::Thorough.budget();
        self.fails(id, Budget { tests: TESTS_IN_PROBE, solve: false, ..budget })
    }

    fn fails(&self, id: GoalId, budget: Budget) -> bool {
        let Some(target) = self.target(id) else { return false };
        let mut forms: Forms = Forms::new(&self.program);
        let subject: Subject =
            Subject::new(&self.program, target.goal, target.statement, &mut forms);
        let mut search: Search = Search::new(&subject, target.integers(), self.deadline);
        search.run(budget, &[]).is_some() || search.hidden.is_some()
    }

    /// With a value in each slot.
    fn conclude(&mut self, texts: &[(GlobalId, &str)]) -> Option<Counterexample> {
        // The program's own modules are few, and worth the full tests.
        let is_stock: bool = texts.iter().any(|(_, text)| !text.is_empty());
        (!is_stock || self.probe(self.goal)).then_some(())?;
        let is_broken = |law: &GoalId| self.fails(*law, Depth::Thorough.budget());
        (self.is_pure() && !self.laws.iter().any(is_broken)).then_some(())?;
        let found: Counterexample =
            refute(self.target(self.goal)?, Depth::Thorough, &[], self.deadline).ok()?;
        self.proofs -= 1;
        let mut proved: Vec<Theorem> = Vec::new();
        for &law in &self.laws {
            let lemmas: Vec<&Theorem> = proved.iter().collect();
            let attempt = |effort| prove(&self.program, law, &lemmas, effort, self.deadline).ok();
            proved.push(attempt(Effort::Quick).or_else(|| attempt(Effort::Full))?.theorem);
        }
        Some(found)
    }

    /// Whether the kernel takes each value that was marked as pure to be so.
    fn is_pure(&self) -> bool {
        let arena: Arena = Arena::default();
        let terms: Terms = Terms::new(&arena, &self.program, false);
        terms.set_extensional(true);
        let skip: Term = terms.ret(terms.unit());
        let claim: Claim = Claim {
            params: Vec::new(),
            premises: Vec::new(),
            judgement: Judgement::Equal,
            lesser: None,
            left: skip,
            right: skip,
            measure: Vec::new(),
        };
        let scope: Sequent = Sequent::new(&claim, 0..0, false);
        self.pure.iter().all(|id| {
            let vars = self.program[*id].type_params.iter();
            let types: Vec<Term> =
                vars.map(|var| terms.import_type(&Type::Var(*var), &[])).collect();
            let value: Option<Term> = terms.definition(terms.make(Head::Global(*id), &types));
            value.is_some_and(|it| !it.is_ill() && scope.is_pure(&terms, it))
        })
    }
}
