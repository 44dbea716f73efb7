//! All that comes before the sides: top-level state, the arguments and the prefix.

use camlaw_ir::{PrefixStep, Type, TypeVar, VarId};
use camlaw_typedstore::model::{Env, Fragment, NoHost, Outcome, Store, Val};
use rand::Rng;

use super::{Finding, Test};
use crate::refute::play::{Player, Purity};
use crate::refute::record::{Happening, Move, Term};
use crate::refute::subject::{Subject, TopLevel, at_instance, may_hold_state};
use crate::refute::tape::Row;

impl Test<'_, '_, '_> {
    pub(super) fn choose_types(&mut self) {
        let subject: &Subject = self.player.subject;
        let count: usize = subject.instances.len();
        self.player.reader.turn_to(Row::Types);
        let mut choose = |var: &TypeVar| {
            let index: usize = self.player.reader.index(count, |dice| {
                if dice.rng.random_bool(0.5) { 0 } else { dice.rng.random_range(0..count) }
            });
            (*var, subject.instances[index].clone())
        };
        self.player.type_args = subject.statement.type_params.iter().map(&mut choose).collect();
    }

    fn bind(&mut self, names: Vec<(String, Val, Type)>) -> Result<(), Outcome> {
        self.player.note(self.machine, |player, store| {
            let mut seen: Vec<(String, Term)> = Vec::new();
            for (name, value, ty) in names {
                seen.push((name, player.see(store, &value, &player.concrete(&ty))?));
            }
            Ok(Happening::Bound(seen))
        })
    }

    /// Gives top-level state any contents, then calls top-level functions.
    pub(super) fn meet_surroundings(&mut self, operations: &[Fragment]) -> Result<(), Outcome> {
        // Larger state keeps its contents, but for the writes that the player chooses to make.
        const MOST_PLACES: usize = 16;
        let subject: &Subject = self.player.subject;
        let hides_state: bool = subject.state.iter().any(|value| !value.nameable);
        self.uses_hidden_state = hides_state && self.player.reader.flip(|_| 0.5);
        let mut names: Vec<(String, Val, Type)> = Vec::new();
        for TopLevel { name, id, ty, nameable } in &subject.state {
            if *nameable || self.uses_hidden_state {
                names.push((
                    name.clone(),
                    returned(self.machine.define(*id, &mut NoHost))?,
                    ty.clone(),
                ));
            }
        }
        if !operations.is_empty() {
            let sealed: Vec<Type> = subject.sealed_types(self.player.forms, &self.player.type_args);
            for (operation, fragment) in subject.operations.iter().zip(operations) {
                let value: Val = returned(self.machine.run(fragment, &Env::new(), &mut NoHost))?;
                let instances = sealed.iter().filter_map(|ty| at_instance(&operation.ty, ty));
                names.extend(instances.map(|ty| (operation.name.clone(), value.clone(), ty)));
            }
        }
        if names.is_empty() {
            return Ok(());
        }
        self.bind(names)?;
        for object in self.player.record.objects.clone().into_iter().take(MOST_PLACES) {
            let places: Vec<(usize, Type)> = self.player.places(object);
            for (position, ty) in places.iter().filter(|_| places.len() <= MOST_PLACES) {
                if self.player.reader.flip(|_| 0.75) {
                    self.player.write(&mut self.machine.state.store, object, *position, ty);
                }
            }
        }
        let least: f64 = if operations.is_empty() { 0.0 } else { 0.9 };
        self.player.act(self.machine, true, |dice| dice.persistence.max(least))
    }

    /// Hands the arguments to top-level functions, which may keep them.
    pub(super) fn use_surroundings(&mut self) -> Result<(), Outcome> {
        if self.player.record.functions.is_empty() {
            return Ok(());
        }
        self.player.act(self.machine, true, |_| 0.3)
    }

    pub(super) fn arguments(&mut self) -> Result<Env, Finding> {
        let subject: &Subject = self.player.subject;
        let mut lacking: Type = Type::unit();
        let make_all = |player: &mut Player, store: &mut Store| {
            let mut terms: Vec<Term> = Vec::new();
            for (position, param) in subject.statement.params.iter().enumerate() {
                player.reader.turn_to(Row::Param(position));
                lacking = player.concrete(subject.type_of(param.var));
                let purity: Purity = if param.pure { Purity::Pure } else { Purity::Any };
                terms.push(player.make(store, &lacking, purity)?);
            }
            Some(terms)
        };
        let made: Option<Vec<Term>> = self.player.define(&mut self.machine.state.store, make_all);
        let terms: Vec<Term> = made.ok_or(Finding::NoInput(lacking))?;
        let vars = subject.statement.params.iter().map(|param| param.var);
        let env: Env = vars.zip(self.player.build_all(&terms)).collect();
        self.player.record.moves.push(Move::Arguments(terms));
        Ok(env)
    }

    pub(super) fn run_prefix(&mut self, prefix: &[Fragment], env: &mut Env) -> Result<(), Finding> {
        let subject: &Subject = self.player.subject;
        self.player.record.moves.push(Move::RunPrefix);
        for (step, fragment) in subject.statement.prefix.iter().zip(prefix) {
            let outcome: Outcome =
                self.player.metered(self.machine, |machine, player| match step {
                    PrefixStep::Run(_) => machine.run_stmt(fragment, env, player),
                    PrefixStep::Assume(_) => machine.run(fragment, env, player),
                });
            if !matches!(&outcome, Outcome::Returned(value) if value.as_bool() != Some(false)) {
                return Err(self.early(outcome));
            }
        }
        // Of two variables with one name, the sides and their caller see the later.
        let mut names: Vec<(String, Val, Type)> = Vec::new();
        for (var, value) in env.iter().rev().filter(|(var, _)| self.is_bound_by_prefix(**var)) {
            let name: &String = &subject.program[*var].name;
            if names.iter().all(|(other, ..)| other != name) {
                names.push((name.clone(), value.clone(), subject.type_of(*var).clone()));
            }
        }
        names.reverse();
        self.bind(names).map_err(|ending| self.early(ending))
    }

    /// Whether the user named it there, and it may lead to something that the player can use.
    fn is_bound_by_prefix(&self, var: VarId) -> bool {
        let subject: &Subject = self.player.subject;
        let ty: &Type = subject.type_of(var);
        subject.statement.params.iter().all(|param| param.var != var)
            && !subject.program[var].name.is_empty()
            && may_hold_state(ty)
            && !matches!(ty, Type::Token | Type::Var(_))
            && !self.player.forms.is_inline_record(ty)
    }
}

fn returned(outcome: Outcome) -> Result<Val, Outcome> {
    match outcome {
        Outcome::Returned(value) => Ok(value),
        ending => Err(ending),
    }
}
