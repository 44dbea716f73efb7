//! `let rec`, split into the groups that really use each other.

mod members;

use std::ptr;

use camlaw_ir::{Body, Comp, DataId, Effect, GlobalId, Lambda, Region, Stmt, Type, Value, VarId};
use members::{Member, uses};

use super::binding::{Scope, Site};
use super::build::option;
use super::context::{Lowerer, Meaning, Stmts};
use super::unsupported::Construct;
use super::walk::children;
use crate::groups::{Group, groups};
use crate::typing::tree::{Binding, Expr, ExprKind, Ident};

/// Members that use each other.
struct Knot<'t> {
    functions: Vec<Member<'t>>,
    /// Each follows those that it holds.
    values: Vec<Member<'t>>,
    /// The contents of the cells that close cycles among `values`. They are written last.
    postponed: Vec<&'t Expr>,
}

impl<'t> Lowerer<'t> {
    pub(super) fn recursive(&mut self, bindings: &'t [Binding], scope: Scope, out: &mut Stmts) {
        let members: Vec<Member> = match self.members(bindings) {
            Ok(members) => members,
            Err(members) => {
                return self.refuse_members(&members, scope, Construct::RecursiveEffects, out);
            }
        };
        for group in groups(&uses(&members, |_| false)) {
            let members: Vec<Member> = group.members.iter().map(|at| members[*at]).collect();
            if !group.recursive {
                members.iter().for_each(|member| self.binding(member.binding, scope, out));
                continue;
            }
            match self.knot(&members) {
                None => self.refuse_members(&members, scope, Construct::CyclicValue, out),
                Some(knot) if scope == Scope::Top && knot.postponed.is_empty() => {
                    self.global_knot(&knot)
                }
                Some(knot) if knot.values.is_empty() => {
                    self.local_functions(&knot.functions, true, out)
                }
                Some(knot) => self.local_knot(&knot, Site::of(members[0].binding, scope), out),
            }
        }
    }

    fn refuse_members(
        &mut self,
        members: &[Member<'t>],
        scope: Scope,
        why: Construct,
        out: &mut Stmts,
    ) {
        for member in members {
            self.refuse(Site::of(member.binding, scope), &[member.name], why, out);
        }
    }

    /// `None` if there is a cycle that passes through no function and no cell.
    fn knot(&self, members: &[Member<'t>]) -> Option<Knot<'t>> {
        let (functions, values): (Vec<Member>, Vec<Member>) =
            members.iter().partition(|it| it.is_function());
        let ordered = |postponed: Vec<&'t Expr>| {
            let order: Vec<Group> = groups(&uses(&values, |expr| {
                matches!(expr.kind, ExprKind::Function(_))
                    || postponed.iter().any(|it| ptr::eq(*it, expr))
            }));
            let values: Vec<Member> =
                order.iter().flat_map(|it| &it.members).map(|at| values[*at]).collect();
            order.iter().all(|group| !group.recursive).then(|| Knot {
                functions: functions.clone(),
                values,
                postponed,
            })
        };
        ordered(Vec::new()).or_else(|| {
            let contents = values.iter().flat_map(|value| self.cell_contents(&value.binding.expr));
            ordered(contents.filter(|contents| names_any(contents, &values)).collect())
        })
    }

    /// Functions come first, as making one runs nothing.
    fn global_knot(&mut self, knot: &Knot<'t>) {
        let members = knot.functions.iter().chain(&knot.values);
        let ids: Vec<GlobalId> = (members.clone())
            .map(|&Member { name, binding, .. }| {
                let site: Site = Site::of(binding, Scope::Top);
                let id: GlobalId = self.global(
                    site,
                    &self.typed.ident(name).name,
                    self.type_of(name),
                    Body::Opaque,
                );
                self.set(name, Meaning::Global(id));
                id
            })
            .collect();
        for (member, id) in members.zip(ids) {
            // Only a function is a `Body::Value` here, so that writing values out in place ends.
            self.program.globals[id.index()].body = match self.comp(&member.binding.expr) {
                Comp::Ret(function) if member.is_function() => Body::Value(function),
                comp => Body::Computed(comp),
            };
        }
    }

    fn local_functions(&mut self, functions: &[Member<'t>], general: bool, out: &mut Stmts) {
        let vars: Vec<VarId> = (functions.iter())
            .map(|it| self.declare(it.name, if general { &it.binding.type_params } else { &[] }))
            .collect();
        let mut lambdas: Vec<(VarId, Lambda)> = Vec::new();
        for (var, Member { binding, .. }) in vars.into_iter().zip(functions) {
            if let ExprKind::Function(function) = &binding.expr.kind {
                lambdas.push((var, self.function(function, &binding.expr)));
            }
        }
        out.extend((!lambdas.is_empty()).then_some(Stmt::Rec(lambdas)));
    }

    fn local_knot(&mut self, knot: &Knot<'t>, site: Site<'t>, out: &mut Stmts) {
        if site.is_flat() {
            return self.tie(knot, site, out);
        }
        let names: Vec<Ident> =
            knot.functions.iter().chain(&knot.values).map(|it| it.name).collect();
        let comp: Comp = self.enclosed(|this, out| {
            this.tie(knot, Site { scope: Scope::Block, type_params: &[], ..site }, out);
            Comp::Ret(this.bundled(&names))
        });
        self.define_all(site, &names, comp, out);
    }

    /// A function reaches a value that is not built yet through a cell, which is filled once it is.
    fn tie(&mut self, knot: &Knot<'t>, site: Site<'t>, out: &mut Stmts) {
        let optional = |ty: Type| Type::data(DataId::OPTION, [ty]);
        let mut cells: Vec<Option<VarId>> = Vec::new();
        for value in &knot.values {
            let ty: Type = self.type_of(value.name);
            cells.push(is_captured(value.name, knot).then(|| {
                let cell: VarId = self.temporary(Type::reference(optional(ty.clone())));
                out.push(Stmt::Bind(
                    Some(cell),
                    Comp::New(Region::Ref, optional(ty.clone()), option(ty, None)),
                ));
                self.set(value.name, Meaning::Knot(cell));
                cell
            }));
        }
        self.local_functions(&knot.functions, false, out);

        let start: usize = out.len();
        let placeholders: Vec<VarId> =
            knot.postponed.iter().map(|it| self.postpone(it, out)).collect();
        for (value, cell) in knot.values.iter().zip(cells) {
            let comp: Comp = self.eval(&value.binding.expr, out);
            self.define(site, value.name, comp, out);
            let ty: Type = self.type_of(value.name);
            let built: Value = option(ty.clone(), Some(self.bound(value.name)));
            out.extend(
                cell.map(|cell| Stmt::Bind(None, Comp::Put(optional(ty), Value::var(cell), built))),
            );
        }
        for (contents, placeholder) in knot.postponed.iter().zip(placeholders) {
            self.stand_ins.retain(|(_, var)| *var != placeholder);
            let cell: Option<VarId> = out[start..].iter().find_map(|stmt| match stmt {
                Stmt::Bind(cell, Comp::New(_, _, Value::Var(held, _))) if *held == placeholder => {
                    *cell
                }
                _ => None,
            });
            let value: Value = self.value(contents, out);
            out.extend(cell.map(|cell| {
                Stmt::Bind(None, Comp::Put(self.ty(contents.ty), Value::var(cell), value))
            }));
        }
    }

    /// Until further notice, `contents` is not evaluated and a placeholder stands in for it.
    fn postpone(&mut self, contents: &'t Expr, out: &mut Stmts) -> VarId {
        let ty: Type = self.ty(contents.ty);
        let placeholder: VarId = self.temporary(ty.clone());
        out.push(Stmt::Bind(
            Some(placeholder),
            Comp::Effect(Effect::Placeholder, vec![ty], vec![Value::unit()]),
        ));
        self.stand_ins.push((contents, placeholder));
        placeholder
    }
}

fn names_any(expr: &Expr, members: &[Member]) -> bool {
    any_expr(
        expr,
        &|part| matches!(part.kind, ExprKind::Var(name, _) if members.iter().any(|it| it.name == name)),
    )
}

/// Whether a function within the knot names it.
fn is_captured(name: Ident, knot: &Knot) -> bool {
    let mut pending: Vec<&Expr> =
        knot.functions.iter().chain(&knot.values).map(|it| &it.binding.expr).collect();
    while let Some(expr) = pending.pop() {
        if !matches!(expr.kind, ExprKind::Function(_)) {
            children(expr, &mut |part| pending.push(part));
        } else if any_expr(
            expr,
            &|part| matches!(part.kind, ExprKind::Var(used, _) if used == name),
        ) {
            return true;
        }
    }
    false
}

fn any_expr(expr: &Expr, holds: &dyn Fn(&Expr) -> bool) -> bool {
    let mut pending: Vec<&Expr> = vec![expr];
    while let Some(expr) = pending.pop() {
        if holds(expr) {
            return true;
        }
        children(expr, &mut |part| pending.push(part));
    }
    false
}
