//! Blocks: a row of steps, then a result.

use std::rc::Rc;

use camlaw_ir::{Span, TypeVar};

use super::Checker;
use super::binding::Bound;
use super::context::Context;
use super::env::{Entry, Module, Space};
use super::error::Checked;
use super::tree::{
    Binding, Expr, ExprKind, Ident, Instance, ItemKind, Pattern, PatternKind, Step, Ty,
};
use super::types::Level;
use crate::syntax::ast::{self, StepKind};

impl<'a> Checker<'a> {
    pub(super) fn block(
        &mut self,
        steps: &'a [ast::Step],
        result: &'a ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Checked<Expr> {
        let level: Level = self.types.level;
        let checked: Checked<(Vec<Step>, Expr)> = self.scoped(|this| {
            let mut typed: Vec<Step> = Vec::with_capacity(steps.len());
            steps.iter().try_for_each(|step| this.step(step, &mut typed))?;
            Ok((typed, this.check(result, expected)?))
        });
        self.types.level = level;
        let (steps, result): (Vec<Step>, Expr) = checked?;
        Ok(self.typed(ExprKind::Block(steps, Box::new(result)), expected, span))
    }

    /// Binds the step's names. A local module also raises the level, so that its types cannot escape.
    pub(super) fn step(&mut self, step: &'a ast::Step, typed: &mut Vec<Step>) -> Checked<()> {
        match &step.kind {
            StepKind::Do(expr) => typed.push(Step::Do(self.infer(expr)?)),
            StepKind::Let(it) => {
                let (step, bound): (Step, Bound) = self.bindings(it, true)?;
                typed.push(step);
                bound.into_iter().for_each(|(name, entry)| self.bind((Space::Value, name), entry));
            }
            StepKind::Exception(decl) => {
                let (name, entry): (&str, Entry) =
                    self.locally(typed, |this| this.exception(decl, step.span))?;
                self.bind((Space::Constructor, name), entry);
            }
            StepKind::Module(name, module) => {
                self.types.level += 1;
                let module: Rc<Module> =
                    self.locally(typed, |this| this.named_module(name, module))?;
                if let Some(name) = name {
                    self.bind((Space::Module, &name.text), Entry::Module(module));
                }
            }
            StepKind::Open(module) => {
                self.types.level += u32::from(!matches!(module.kind, ast::ModuleKind::Path(_)));
                let opened: Rc<Module> =
                    self.locally(typed, |this| this.structure_module(module))?;
                self.open(Ok(opened), usize::MAX);
            }
        }
        Ok(())
    }

    /// Runs `check`, and makes local steps of the definitions that it emits.
    fn locally<R>(&mut self, steps: &mut Vec<Step>, check: impl FnOnce(&mut Self) -> R) -> R {
        let start: usize = self.emitted.len();
        let result: R = self.in_context(Context { local: true, ..self.context.clone() }, check);
        steps.extend(self.emitted.drain(start..).filter_map(|item| match item.kind {
            ItemKind::Step(step) => Some(step),
            _ => None,
        }));
        result
    }

    /// `steps`, then `result`.
    pub(super) fn after(&mut self, steps: Vec<Step>, result: Expr, span: Span) -> Expr {
        let ty: Ty = result.ty;
        if steps.is_empty() {
            result
        } else {
            self.typed(ExprKind::Block(steps, Box::new(result)), ty, span)
        }
    }

    /// Adds a step that evaluates `expr`, and gives the variable that holds it.
    pub(super) fn name_value(&mut self, expr: Expr, steps: &mut Vec<Step>) -> Expr {
        let (ty, span): (Ty, Span) = (expr.ty, expr.span);
        let ident: Ident = self.new_ident("", span, ty);
        steps.push(self.plain_let(ident, Vec::new(), expr));
        self.typed(ExprKind::Var(ident, Instance::EMPTY), ty, span)
    }

    pub(super) fn plain_let(
        &mut self,
        ident: Ident,
        type_params: Vec<TypeVar>,
        expr: Expr,
    ) -> Step {
        let span: Span = expr.span;
        let pattern: Pattern = self.typed_pattern(PatternKind::Var(ident), expr.ty, span);
        self.info(ident).type_params = type_params.clone();
        Step::Let(vec![Binding {
            type_params,
            pattern,
            expr,
            inline: false,
            as_match: false,
            span,
        }])
    }
}
