//! The goals that a module owes when it is given a signature, or passed to a functor.

use std::rc::Rc;

use camlaw_ir::{Owed, Span, Unsupported, deeper};

use super::Checker;
use super::ascription::Ascribed;
use super::context::Context;
use super::env::{Entry, Env, Functor, FunctorBody, Module, ModuleKind, Table};
use super::error::{Checked, Failure, unsupported};
use super::law::{Claim, Law, tables};
use super::stamps::Generation;
use super::tree::{Goal, ItemKind, Statement};
use super::tycon::TyconId;
use crate::syntax::ast;

/// One match of a module against a signature.
#[derive(Clone)]
pub struct Debt {
    /// The module's name, followed by a dot.
    pub owner: String,
    /// The module as it is written.
    pub span: Span,
    /// Whether a law that the module has answered for elsewhere is left out.
    pub only_new: bool,
}

impl<'a> Checker<'a> {
    /// Matches a module against a signature, whose laws it then owes.
    pub(super) fn ascribe_owing(
        &mut self,
        actual: &Rc<Module<'a>>,
        signature: &Module<'a>,
        same_module: bool,
        span: Span,
        debt: Option<(Debt, Context<'a>)>,
    ) -> Checked<Ascribed<'a>> {
        self.settle_purity(signature);
        let ascribed: Ascribed = self.ascribe(actual, signature, same_module, span)?;
        let Some((debt, context)) = debt.filter(|(_, it)| it.first_pass && self.laws.any) else {
            return Ok(ascribed);
        };
        // What is owed must not shift the stamps of an application, which a later one repeats.
        let outer: Generation = self.types.stamps.enter(None);
        let owed: Checked<()> = self.in_context(context, |this| {
            this.owe(&debt, "", actual, &ascribed.module, &ascribed.sealed)
        });
        self.types.stamps.leave(outer);
        owed.map(|()| ascribed)
    }

    /// The debt of the module at hand, which is written at `span`.
    pub(super) fn own_debt(&self, span: Span, only_new: bool) -> Option<(Debt, Context<'a>)> {
        let owner: String = self.context.origin.path.to_string();
        Some((Debt { owner, span, only_new }, self.context.clone()))
    }

    pub(super) fn argument_debt(
        &self,
        argument: &Module<'a>,
        span: Span,
    ) -> Option<(Debt, Context<'a>)> {
        let unit: Option<usize> =
            argument.origin.unit.filter(|it| Some(*it) != self.context.origin.unit);
        let file: String = unit.map(|it| format!("{}.", self.units[it].module)).unwrap_or_default();
        let debt: Debt = Debt { owner: file + &argument.origin.path, span, only_new: true };
        Some((debt, self.context.clone()))
    }

    /// Reports each law of a signature as owed by a module that is not modelled.
    pub(super) fn refuse_laws(
        &mut self,
        signature: &Module<'a>,
        owner: &str,
        span: Span,
        what: &Unsupported,
    ) {
        let debt: Debt = Debt { owner: owner.to_owned(), span, only_new: false };
        if !self.context.first_pass {
            return;
        }
        for (path, table) in tables(signature) {
            table.laws.iter().for_each(|law| self.emit_owed(&debt, &path, law, Err(what.clone())));
        }
    }

    /// `matched` is `actual` as the signature shows it, and both lie at `path` in the owner.
    fn owe(
        &mut self,
        debt: &Debt,
        path: &str,
        actual: &Module<'a>,
        matched: &Module<'a>,
        sealed: &[TyconId],
    ) -> Checked<()> {
        let table: &Table = match &matched.kind {
            ModuleKind::Structure(table) => table,
            ModuleKind::Functor(functor) => return self.owe_as_functor(debt, path, functor),
        };
        for member in table.members.iter().filter(|member| !member.borrowed) {
            if let Entry::Module(inner) = &member.entry
                && let Some(Entry::Module(found)) = self.member(actual, member.key)
            {
                let path: String = format!("{path}{}.", member.key.1);
                deeper(|| self.owe(debt, &path, &found, inner, sealed))?;
            }
        }
        // Purity comes first, as the other laws are read in its light.
        let (purity, equations): (Vec<&Law>, Vec<&Law>) =
            table.laws.iter().partition(|law| matches!(law.claim, Claim::Purity(_)));
        for law in purity.into_iter().chain(equations) {
            if debt.only_new && self.has_answered(actual, law) {
                continue;
            }
            let statement: Result<Statement, Unsupported> =
                match self.obligation(debt, path, law, sealed) {
                    Err(Failure::Unsupported(what)) => Err((*what).clone()),
                    checked => Ok(checked?),
                };
            self.emit_owed(debt, path, law, statement);
        }
        Ok(())
    }

    /// Whether a module has the law from its signature, or owes it already. If not, it does now.
    fn has_answered(&mut self, module: &Module<'a>, law: &Law<'a>) -> bool {
        let ModuleKind::Structure(table) = &module.kind else { return false };
        let assumed: Rc<[usize]> = self.context.assumed.clone();
        let earlier = self.laws.owed.get(&module.stamp).into_iter().flatten();
        let in_force = earlier.filter(|(_, under)| assumed.starts_with(under)).map(|it| &it.0);
        let same: Vec<Law> =
            table.laws.iter().chain(in_force).filter(|it| it.is(law)).cloned().collect();
        // Two signatures may differ on which types count as pure.
        let mut is_plain = |law: &Law| match &law.claim {
            Claim::Purity(value) => !self.hides_functions(value.scheme),
            Claim::Equation(..) => true,
        };
        let answered: bool = is_plain(law) && same.iter().any(is_plain);
        if !answered && !self.context.local {
            self.laws.owed.entry(module.stamp).or_default().push((law.clone(), assumed));
        }
        answered
    }

    fn obligation(
        &mut self,
        debt: &Debt,
        path: &str,
        law: &Law<'a>,
        sealed: &[TyconId],
    ) -> Checked<Statement> {
        if self.context.local {
            return Err(unsupported("a law of a local module", debt.span));
        }
        let (goal, env, owed): (&ast::Goal, Env, Owed) = match &law.claim {
            Claim::Equation(goal, env) => {
                (*goal, env.clone(), Owed::Law { within: path.to_owned() })
            }
            Claim::Purity(value) => {
                let (goal, env): (&ast::Goal, Env) = self.purity_goal(law.name, value)?;
                (goal, env, Owed::Purity)
            }
        };
        if owed != Owed::Purity {
            self.require_plain_marks(goal, &env)?;
        }
        // As a goal inside the module would, it ranges over every value of the hidden types.
        self.reveal(sealed, true);
        let statement: Checked<Statement> = self.instance_of(goal, &env);
        self.reveal(sealed, false);
        self.in_its_place(Statement { owed: Some(owed), ..statement? })
    }

    /// A functor under a functor's type owes the laws of its result, given those of its parameter.
    fn owe_as_functor(&mut self, debt: &Debt, path: &str, functor: &Functor<'a>) -> Checked<()> {
        if !matches!(functor.body, FunctorBody::Sealed(_, Some(_))) {
            return Ok(());
        }
        let mut context: Context = Context { owing_at: Some(debt.span), ..self.context.clone() };
        context.origin.path = [&debt.owner, path].concat().into();
        let (start, laws): (usize, usize) = (self.emitted.len(), self.laws.count);
        self.in_context(context, |this| this.check_functor(functor))?;
        if !self.emitted[start..].iter().any(|item| matches!(item.kind, ItemKind::Goal(_))) {
            self.emitted.truncate(start);
            self.laws.count = laws;
        }
        Ok(())
    }

    fn emit_owed(
        &mut self,
        debt: &Debt,
        path: &str,
        law: &Law<'a>,
        statement: Result<Statement, Unsupported>,
    ) {
        let suffix: &str = if matches!(law.claim, Claim::Purity(_)) { ".pure" } else { "" };
        let name: String = [&debt.owner, path, &law.name.text, suffix].concat();
        let name_span: Span = Span { end: debt.span.start, ..debt.span };
        let goal: Goal = Goal { name, name_span, block_span: debt.span, statement };
        if !self.context.local {
            self.emit_goal(goal, debt.span);
        } else if !self
            .laws
            .refused
            .iter()
            .any(|it| it.name == goal.name && it.name_span == name_span)
        {
            self.laws.refused.push(goal);
        }
    }
}
