//! `let`, in a block, in the prefix of a goal or at the top level.

use camlaw_ir::{Body, Comp, Global, GlobalId, Span, Stmt, Type, TypeVar, Value, VarId, deeper};

use super::build::{as_types, bundle, bundle_type, unbundle, unsupported};
use super::context::{Lowerer, Meaning, Stmts};
use super::expr::discard;
use super::primitive::Primitive;
use super::unsupported::Construct;
use super::walk::{is_blank, names, plain_name};
use crate::typing::tree::{Binding, Expr, ExprKind, Ident, IdentInfo, Pattern, PatternKind, Step};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// Temporaries may join the statements around.
    Block,
    /// What a prefix binds is observable, so temporaries stay enclosed.
    Prefix,
    /// Names become definitions of the program.
    Top,
}

/// Where and how generally names are bound.
#[derive(Clone, Copy)]
pub(super) struct Site<'t> {
    pub scope: Scope,
    pub type_params: &'t [TypeVar],
    pub span: Span,
}

impl<'t> Site<'t> {
    pub fn of(binding: &'t Binding, scope: Scope) -> Site<'t> {
        Site { scope, type_params: &binding.type_params, span: binding.span }
    }

    pub fn is_flat(self) -> bool {
        self.scope == Scope::Block && self.type_params.is_empty()
    }
}

impl<'t> Lowerer<'t> {
    pub(super) fn step(&mut self, step: &'t Step, scope: Scope, out: &mut Stmts) {
        match step {
            Step::Let(bindings) | Step::Rec(bindings)
                if self.library.can_omit(bindings, scope == Scope::Top) => {}
            Step::Do(expr) => {
                self.effects(Site { scope, type_params: &[], span: expr.span }, expr, out)
            }
            Step::Let(bindings) => bindings.iter().for_each(|it| self.binding(it, scope, out)),
            Step::Rec(bindings) => self.recursive(bindings, scope, out),
            Step::Opaque(ident) => self.external(*ident),
            Step::Exception(token) => {
                let var: VarId = self.variable("token", &[], Type::Token);
                self.set(*token, Meaning::Local(var));
                out.push(Stmt::Bind(Some(var), Comp::NewToken));
            }
        }
    }

    pub(super) fn binding(&mut self, binding: &'t Binding, scope: Scope, out: &mut Stmts) {
        // A constant of the prelude, such as `max_int`, is written where it is used.
        if let (Some(name), ExprKind::Literal(literal)) =
            (plain_name(&binding.pattern), &binding.expr.kind)
            && self.library.holds(binding.span)
        {
            return self.alias(name, Value::Literal(literal.clone()));
        }
        self.destructure(
            Site::of(binding, scope),
            &binding.pattern,
            &binding.expr,
            binding.as_match,
            out,
        );
    }

    fn destructure(
        &mut self,
        site: Site<'t>,
        pattern: &'t Pattern,
        expr: &'t Expr,
        as_match: bool,
        out: &mut Stmts,
    ) {
        if let Some(name) = plain_name(pattern) {
            let comp: Comp = self.evaluated(site, expr, out);
            return self.define(site, name, comp, out);
        }
        if is_blank(pattern) {
            return self.effects(site, expr, out);
        }
        // The compiler matches each part of such a tuple as soon as it has evaluated it.
        if let (false, PatternKind::Tuple(patterns)) = (as_match, &pattern.kind) {
            if let ExprKind::Tuple(parts) = &expr.kind {
                let pairs = patterns.iter().zip(parts).rev();
                return pairs.for_each(|(it, part)| {
                    deeper(|| self.destructure(site, it, part, false, out))
                });
            }
            if !self.is_inert(pattern) && may_end_in_tuple(expr) {
                return self.refuse(site, &names(pattern), Construct::InterleavedTuple, out);
            }
        }
        self.take_apart(site, pattern, out, |this, out| {
            if as_match { this.subject(expr, out) } else { this.atom(expr, out) }
        });
    }

    /// Binds the names of `pattern` to the parts of what `subject` gives.
    pub(super) fn take_apart(
        &mut self,
        site: Site<'t>,
        pattern: &'t Pattern,
        out: &mut Stmts,
        subject: impl FnOnce(&mut Self, &mut Stmts) -> Value,
    ) {
        if site.is_flat() {
            let subject: Value = subject(self, out);
            return self.bind_pattern(pattern, subject, true, out);
        }
        let names: Vec<Ident> = names(pattern);
        let comp: Comp = self.enclosed(|this, out| {
            let subject: Value = subject(this, out);
            this.bind_pattern(pattern, subject, false, out);
            Comp::Ret(this.bundled(&names))
        });
        self.define_all(site, &names, comp, out);
    }

    pub(super) fn bundled(&self, names: &[Ident]) -> Value {
        bundle(names.iter().map(|name| self.bound(*name)).collect())
    }

    pub(super) fn bundled_type(&self, names: &[Ident]) -> Type {
        bundle_type(names.iter().map(|name| self.type_of(*name)).collect())
    }

    /// Binds `names` to the bundle that `comp` gives.
    pub(super) fn define_all(
        &mut self,
        site: Site<'t>,
        names: &[Ident],
        comp: Comp,
        out: &mut Stmts,
    ) {
        match (names, comp) {
            ([], comp) => self.perform(site, Type::unit(), comp, out),
            ([name], comp) => self.define(site, *name, comp, out),
            (_, Comp::Ret(Value::Tuple(parts))) => {
                names
                    .iter()
                    .zip(parts)
                    .for_each(|(name, part)| self.define(site, *name, Comp::Ret(part), out));
            }
            (_, comp) => {
                let type_args: Vec<Type> = as_types(site.type_params);
                let all: Value = match self.introduce(site, "", self.bundled_type(names), comp, out)
                {
                    Meaning::Global(id) => Value::Global(id, type_args),
                    Meaning::Local(var) => Value::Var(var, type_args),
                    _ => return,
                };
                for (at, name) in names.iter().enumerate() {
                    self.define(
                        site,
                        *name,
                        Comp::Ret(unbundle(all.clone(), at, names.len())),
                        out,
                    );
                }
            }
        }
    }

    pub(super) fn refuse(
        &mut self,
        site: Site<'t>,
        names: &[Ident],
        construct: Construct,
        out: &mut Stmts,
    ) {
        self.define_all(
            site,
            names,
            unsupported(construct, site.span, self.bundled_type(names)),
            out,
        );
    }

    fn evaluated(&mut self, site: Site, expr: &'t Expr, out: &mut Stmts) -> Comp {
        if site.is_flat() { self.eval(expr, out) } else { self.comp(expr) }
    }

    fn effects(&mut self, site: Site<'t>, expr: &'t Expr, out: &mut Stmts) {
        let comp: Comp = self.evaluated(site, expr, out);
        self.perform(site, self.ty(expr.ty), comp, out);
    }

    fn perform(&mut self, site: Site<'t>, ty: Type, comp: Comp, out: &mut Stmts) {
        match site.scope {
            _ if matches!(comp, Comp::Ret(_)) => {}
            Scope::Block | Scope::Prefix if site.type_params.is_empty() => discard(comp, out),
            Scope::Block => drop(self.introduce(site, "", ty, comp, out)),
            Scope::Top => drop(self.introduce(site, "_", ty, comp, out)),
            Scope::Prefix => {
                let hidden: Comp =
                    Comp::Do(vec![Stmt::Bind(None, comp)], Box::new(Comp::Ret(Value::unit())));
                self.introduce(site, "", Type::unit(), hidden, out);
            }
        }
    }

    pub(super) fn define(&mut self, site: Site<'t>, name: Ident, comp: Comp, out: &mut Stmts) {
        let meaning: Meaning =
            self.introduce(site, &self.typed.ident(name).name, self.type_of(name), comp, out);
        self.set(name, meaning);
    }

    fn introduce(
        &mut self,
        site: Site<'t>,
        name: &str,
        ty: Type,
        comp: Comp,
        out: &mut Stmts,
    ) -> Meaning {
        if site.scope == Scope::Top {
            let body: Body = self.definition_body(comp, &ty);
            return Meaning::Global(self.global(
                site,
                if name.is_empty() { "_parts" } else { name },
                ty,
                body,
            ));
        }
        let var: VarId = self.variable(name, site.type_params, ty);
        out.push(match comp {
            Comp::Ret(value) => Stmt::Let(var, value),
            _ => Stmt::Bind(Some(var), comp),
        });
        Meaning::Local(var)
    }

    pub(super) fn global(&mut self, site: Site, name: &str, ty: Type, body: Body) -> GlobalId {
        self.program.globals.push(Global {
            name: name.to_owned(),
            span: site.span,
            type_params: site.type_params.to_vec(),
            ty,
            body,
            spec: self.spec,
            parameter: false,
            pure: false,
        });
        GlobalId(self.program.globals.len() as u32 - 1)
    }

    fn external(&mut self, ident: Ident) {
        let info: &IdentInfo = self.typed.ident(ident);
        let in_prelude: bool = self.library.holds(info.span);
        if let Some(primitive) =
            info.primitive.as_ref().and_then(|it| Primitive::named(it, in_prelude))
        {
            self.set(ident, Meaning::Primitive(primitive));
        } else if self.library.is_needed(ident) {
            let site: Site =
                Site { scope: Scope::Top, type_params: &info.type_params, span: info.span };
            let id: GlobalId = self.global(site, &info.name, self.type_of(ident), Body::Opaque);
            let global: &mut Global = &mut self.program.globals[id.index()];
            (global.parameter, global.pure) = (info.parameter, info.pure);
            self.set(ident, Meaning::Global(id));
        }
    }
}

fn may_end_in_tuple(expr: &Expr) -> bool {
    let mut ends: Vec<&Expr> = vec![expr];
    while let Some(end) = ends.pop() {
        match &end.kind {
            ExprKind::Tuple(_) => return true,
            ExprKind::Block(_, result) => ends.push(result),
            ExprKind::If(_, yes, no) => ends.extend([&**yes].into_iter().chain(no.as_deref())),
            ExprKind::Match(_, cases, handlers) => {
                ends.extend(cases.iter().chain(handlers).map(|it| &it.body))
            }
            ExprKind::Try(body, handlers) => {
                ends.extend(handlers.iter().map(|it| &it.body).chain([&**body]))
            }
            _ => {}
        }
    }
    false
}
