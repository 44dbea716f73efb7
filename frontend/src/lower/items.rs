//! Top-level items and goals.

use camlaw_ir::{self as ir, Body, GoalId, LawId, Param, Side, Span, Type, Value, VarId};

use super::binding::{Scope, Site};
use super::context::{Lowerer, Meaning, Stmts};
use super::walk::{is_blank, plain_name};
use crate::typing::tree::{GoalParam, Item, ItemKind, PrefixStep, Statement, View};

impl<'t> Lowerer<'t> {
    pub(super) fn item(&mut self, item: &'t Item) {
        self.spec = item.spec;
        match &item.kind {
            ItemKind::Step(step) => self.step(step, Scope::Top, &mut Vec::new()),
            ItemKind::Unsupported { .. } if self.library.holds(item.span) => {}
            ItemKind::Unsupported { names, what, has_effect } => {
                let site: Site = Site { scope: Scope::Top, type_params: &[], span: item.span };
                for name in names.iter().map(String::as_str).chain(names.is_empty().then_some("_"))
                {
                    let body: Body =
                        Body::Unsupported { what: what.clone(), has_effect: *has_effect };
                    self.global(site, name, Type::unit(), body);
                }
            }
            ItemKind::Goal(goal) | ItemKind::Law(goal) => {
                let statement: Result<ir::Statement, ir::Unsupported> = match &goal.statement {
                    Ok(statement) => Ok(self.statement(statement, goal.name_span)),
                    Err(what) => Err(what.clone()),
                };
                let list: &mut Vec<ir::Goal> = match item.kind {
                    ItemKind::Law(_) => &mut self.program.laws,
                    _ => &mut self.program.goals,
                };
                list.push(ir::Goal {
                    name: goal.name.clone(),
                    name_span: goal.name_span,
                    block_span: goal.block_span,
                    statement,
                    warnings: Vec::new(),
                });
            }
        }
    }

    fn statement(&mut self, statement: &'t Statement, span: Span) -> ir::Statement {
        let mut stmts: Stmts = Vec::new();
        let site: Site = Site { scope: Scope::Prefix, type_params: &[], span };
        let params: Vec<Param> =
            statement.params.iter().map(|it| self.param(site, it, &mut stmts)).collect();
        let mut prefix: Vec<ir::PrefixStep> = stmts.drain(..).map(ir::PrefixStep::Run).collect();
        for step in &statement.prefix {
            match step {
                PrefixStep::Run(step) => self.step(step, Scope::Prefix, &mut stmts),
                PrefixStep::Assume(condition) => {
                    prefix.push(ir::PrefixStep::Assume(self.comp(condition)))
                }
            }
            prefix.extend(stmts.drain(..).map(ir::PrefixStep::Run));
        }
        ir::Statement {
            type_params: statement.type_params.clone(),
            view: self.view(&statement.view, &params),
            params,
            prefix,
            prefix_span: statement.prefix_span,
            sides: statement
                .sides
                .iter()
                .map(|it| Side { comp: self.comp(it), span: it.span })
                .collect(),
            relations: statement.relations.clone(),
            result: statement.sides.first().map_or_else(Type::unit, |side| self.ty(side.ty)),
            unbounded: statement.unbounded,
            induct: statement.induct.and_then(|name| match self.meaning(name) {
                Meaning::Local(var) => Some(*var),
                _ => None,
            }),
            assumes: statement.assumes.iter().map(|position| LawId(*position as u32)).collect(),
            owed: statement.owed.clone(),
            using: statement.using.iter().map(|position| GoalId(*position as u32)).collect(),
        }
    }

    fn view(&mut self, view: &'t View, params: &[Param]) -> ir::View {
        let param_types = params.iter().map(|param| param.var).zip(&view.params);
        let local_types = view.locals.iter().filter_map(|(ident, ty)| match self.meaning(*ident) {
            Meaning::Local(var) => Some((*var, ty)),
            _ => None,
        });
        let state = view.state.iter().filter_map(|(name, ident, ty)| match self.meaning(*ident) {
            Meaning::Global(id) => Some((name.clone(), *id, self.ty(*ty))),
            _ => None,
        });
        ir::View {
            vars: param_types.chain(local_types).map(|(var, ty)| (var, self.ty(*ty))).collect(),
            result: view.result.map(|ty| self.ty(ty)),
            state: state.collect(),
            operations: (view.operations.iter())
                .map(|it| ir::Operation {
                    name: it.name.clone(),
                    ty: self.ty(it.ty),
                    value: self.comp(&it.expr),
                })
                .collect(),
            exceptions: view.exceptions.clone(),
            elsewhere: view.elsewhere.clone(),
        }
    }

    fn param(&mut self, site: Site<'t>, param: &'t GoalParam, out: &mut Stmts) -> Param {
        let GoalParam { pattern, pure } = param;
        let var: VarId = match plain_name(pattern) {
            Some(name) => self.declare(name, &[]),
            None => self.temporary(self.ty(pattern.ty)),
        };
        if plain_name(pattern).is_none() && !is_blank(pattern) {
            self.take_apart(site, pattern, out, |_, _| Value::var(var));
        }
        Param { var, pure: *pure, span: pattern.span }
    }
}
