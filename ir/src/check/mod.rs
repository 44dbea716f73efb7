//! The type checker. It also checks scopes and indices, so a program that passes is safe to index.

mod comp;
mod fault;
mod scope;
mod value;

use fault::{Checked, count, entry, require, same};
pub use fault::{Fault, IllTyped, Place};
use scope::Checker;

use crate::{
    Body, Global, GlobalId, Goal, GoalId, LawId, PrefixStep, Program, Statement, Type, TypeVar,
};

/// Checks the whole program. The error has the first fault of each definition and of each goal.
pub fn check(program: &Program) -> Result<(), Vec<IllTyped>> {
    let mut checker: Checker = Checker::new(program);
    if let Err(fault) = checker.declarations() {
        return Err(vec![IllTyped { place: Place::Declarations, fault }]);
    }
    let mut found: Vec<IllTyped> = Vec::new();
    let mut note = |place: Place, checked: Checked| {
        found.extend(checked.err().map(|fault| IllTyped { place, fault }));
    };
    for (global, id) in program.globals.iter().zip((0..).map(GlobalId)) {
        checker.pending = Some(id);
        note(Place::Global(id), checker.global(global));
    }
    checker.pending = None;
    for (goal, id) in program.goals.iter().zip((0..).map(GoalId)) {
        if let Ok(statement) = &goal.statement {
            note(Place::Goal(id), checker.statement(id, statement));
        }
    }
    for (law, id) in program.laws.iter().zip((0..).map(LawId)) {
        if let Ok(statement) = &law.statement {
            note(Place::Law(id), checker.statement(GoalId(0), statement));
        }
    }
    if found.is_empty() { Ok(()) } else { Err(found) }
}

impl Checker<'_> {
    fn declarations(&mut self) -> Checked {
        let predefined: Program = Program::default();
        let intact: bool = self.program.data.starts_with(&predefined.data)
            && self.program.exceptions.starts_with(&predefined.exceptions);
        require(intact, || Fault::Malformed("a predefined type or exception is altered"))?;
        for data in &self.program.data {
            self.generic(&data.params, |this| {
                let mut args = data.constructors().iter().flat_map(|constructor| &constructor.args);
                args.try_for_each(|ty| this.well_formed(ty))?;
                data.fields().iter().try_for_each(|field| {
                    this.generic(&field.type_params, |this| this.well_formed(&field.ty))
                })
            })?;
        }
        let any: Vec<TypeVar> = (0..self.program.type_vars.len() as u32).map(TypeVar).collect();
        let arguments = |this: &mut Self, local: bool| {
            let exceptions = this.program.exceptions.iter().filter(|it| it.local == local);
            exceptions.flat_map(|it| &it.args).try_for_each(|ty| this.well_formed(ty))
        };
        arguments(self, false)?;
        // A local exception may mention the type parameters of the function around it.
        self.generic(&any, |this| arguments(this, true))
    }

    fn global(&mut self, global: &Global) -> Checked {
        require(!global.pure || global.body == Body::Opaque, || {
            Fault::Malformed("a definition is assumed to be pure")
        })?;
        self.generic(&global.type_params, |this| {
            this.well_formed(&global.ty)?;
            match &global.body {
                Body::Value(value) => this.expect(value, &global.ty),
                Body::Computed(comp) => this.expect_comp(comp, &global.ty),
                Body::Opaque | Body::Unsupported { .. } => Ok(()),
            }
        })
    }

    fn statement(&mut self, id: GoalId, statement: &Statement) -> Checked {
        require(!statement.relations.is_empty(), || Fault::Malformed("a goal has no relation"))?;
        count("sides", statement.relations.len() + 1, statement.sides.len())?;
        require(statement.using.iter().all(|lemma| *lemma < id), || {
            Fault::Malformed("a goal uses one that is not earlier")
        })?;
        let laws: &[Goal] = &self.program.laws;
        statement.assumes.iter().try_for_each(|law| entry("law", laws, law.index()).map(drop))?;
        self.generic(&statement.type_params, |this| {
            this.scoped(|this| {
                statement.params.iter().try_for_each(|param| this.bind(param.var).map(drop))?;
                statement.prefix.iter().try_for_each(|step| match step {
                    PrefixStep::Run(stmt) => this.stmt(stmt),
                    PrefixStep::Assume(condition) => this.expect_comp(condition, &Type::bool()),
                })?;
                statement.induct.map(|var| this.used(var)).transpose()?;
                let mut sides = statement.sides.iter();
                sides.try_for_each(|side| same(&statement.result, &this.comp(&side.comp)?))
            })
        })
    }
}
