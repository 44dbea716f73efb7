//! `let rec`, split into the groups that really call each other.

use camlaw_ir::{Body, Comp, DataId, GlobalId, Lambda, Region, Stmt, Type, Value, VarId};
use rustc_hash::FxHashMap;

use super::binding::{Scope, Site};
use super::build::option;
use super::context::{Lowerer, Meaning, Stmts};
use super::unsupported::Construct;
use super::walk::{children, names, only_builds};
use crate::groups::{Group, groups};
use crate::typing::tree::{Binding, Expr, ExprKind, Ident};

#[derive(Clone, Copy)]
struct Member<'t> {
    name: Ident,
    binding: &'t Binding,
}

impl Member<'_> {
    fn is_function(&self) -> bool {
        matches!(self.binding.expr.kind, ExprKind::Function(_))
    }
}

/// For each member, those that it names: anywhere, or only outside the functions within it.
fn uses(members: &[Member], within_functions: bool) -> Vec<Vec<usize>> {
    let positions: FxHashMap<Ident, usize> = members.iter().map(|it| it.name).zip(0..).collect();
    let used_by = |member: &Member| {
        let mut used: Vec<usize> = Vec::new();
        let mut pending: Vec<&Expr> = vec![&member.binding.expr];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::Var(ident, _) => used.extend(positions.get(ident)),
                ExprKind::Function(_) if !within_functions => {}
                _ => children(expr, &mut |part| pending.push(part)),
            }
        }
        used.sort_unstable();
        used.dedup();
        used
    };
    members.iter().map(used_by).collect()
}

impl<'t> Lowerer<'t> {
    pub(super) fn recursive(&mut self, bindings: &'t [Binding], scope: Scope, out: &mut Stmts) {
        let members: Vec<Member> = (bindings.iter())
            .filter_map(|binding| Some(Member { name: *names(&binding.pattern).first()?, binding }))
            .collect();
        // The compiler orders such effects by whether it can tell the size of each value.
        if members.iter().filter(|it| !only_builds(&it.binding.expr)).count() > 1 {
            return self.refuse_members(&members, scope, Construct::RecursiveEffects, out);
        }
        for group in groups(&uses(&members, true)) {
            let group_members: Vec<Member> = group.members.iter().map(|at| members[*at]).collect();
            if group.recursive {
                self.knot(&group_members, scope, out);
            } else {
                group_members.iter().for_each(|member| self.binding(member.binding, scope, out));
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

    /// Functions come first, as making one runs nothing. Each value follows those that it holds.
    fn knot(&mut self, members: &[Member<'t>], scope: Scope, out: &mut Stmts) {
        let (functions, values): (Vec<Member>, Vec<Member>) =
            members.iter().partition(|it| it.is_function());
        let order: Vec<Group> =
            if values.is_empty() { Vec::new() } else { groups(&uses(&values, false)) };
        if order.iter().any(|group| group.recursive) {
            return self.refuse_members(members, scope, Construct::CyclicValue, out);
        }
        let values: Vec<Member> =
            order.iter().flat_map(|it| &it.members).map(|at| values[*at]).collect();
        if scope == Scope::Top {
            self.global_knot(&[functions, values].concat());
        } else if values.iter().any(|it| !it.binding.type_params.is_empty()) {
            self.refuse_members(members, scope, Construct::PolymorphicKnot, out);
        } else {
            self.local_knot(&functions, &values, scope, out);
        }
    }

    fn global_knot(&mut self, members: &[Member<'t>]) {
        let ids: Vec<GlobalId> = (members.iter())
            .map(|&Member { name, binding }| {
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
        for (member, id) in members.iter().zip(ids) {
            // Only a function is a `Body::Value` here, so that writing values out in place ends.
            self.program.globals[id.index()].body = match self.comp(&member.binding.expr) {
                Comp::Ret(function) if member.is_function() => Body::Value(function),
                comp => Body::Computed(comp),
            };
        }
    }

    /// The functions reach each value through a cell that is filled once the value is built.
    fn local_knot(
        &mut self,
        functions: &[Member<'t>],
        values: &[Member<'t>],
        scope: Scope,
        out: &mut Stmts,
    ) {
        let optional = |ty: Type| Type::data(DataId::OPTION, [ty]);
        let mut cells: Vec<VarId> = Vec::new();
        for value in values {
            let ty: Type = self.type_of(value.name);
            let cell: VarId = self.temporary(Type::reference(optional(ty.clone())));
            out.push(Stmt::Bind(
                Some(cell),
                Comp::New(Region::Ref, optional(ty.clone()), option(ty, None)),
            ));
            self.set(value.name, Meaning::Knot(cell));
            cells.push(cell);
        }

        let vars: Vec<VarId> =
            functions.iter().map(|it| self.declare(it.name, &it.binding.type_params)).collect();
        let mut lambdas: Vec<(VarId, Lambda)> = Vec::new();
        for (var, Member { binding, .. }) in vars.into_iter().zip(functions) {
            if let ExprKind::Function(function) = &binding.expr.kind {
                lambdas.push((var, self.function(function, &binding.expr)));
            }
        }
        out.extend((!lambdas.is_empty()).then_some(Stmt::Rec(lambdas)));

        for (value, cell) in values.iter().zip(cells) {
            let site: Site = Site::of(value.binding, scope);
            let comp: Comp = self.evaluated(site, &value.binding.expr, out);
            self.define(site, value.name, comp, out);
            let ty: Type = self.type_of(value.name);
            let built: Value = option(ty.clone(), Some(self.bound(value.name)));
            out.push(Stmt::Bind(None, Comp::Put(optional(ty), Value::var(cell), built)));
        }
    }
}
