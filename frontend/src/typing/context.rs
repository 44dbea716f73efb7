//! Where the code at hand stands, and the definitions that it makes.

use std::rc::Rc;

use camlaw_ir::Span;

use super::Checker;
use super::env::{Exception, ModuleType};
use super::tree::{Ident, IdentInfo, Item, ItemKind, Step, Ty};
use super::tycon::Origin;

#[derive(Clone)]
pub struct Context<'a> {
    pub origin: Origin,
    /// The definitions made here are for goals only.
    pub spec: bool,
    /// This code is met for the first time: it is not the prelude's, nor an applied functor's body.
    pub first_pass: bool,
    /// Inside an expression, so that it may run many times.
    pub local: bool,
    /// Only types matter: the definitions are thrown away.
    pub discarded: bool,
    /// What the parameters of the functors around it declare that may be another name for something.
    pub uncertain: Option<Rc<Uncertain>>,
    /// The laws of the parameters of the functors around it, by position.
    pub assumed: Rc<[usize]>,
    /// The named module type whose definition is at hand.
    pub module_type: Option<Rc<ModuleType<'a>>>,
    /// Where the functor at hand is given a type, whose laws it owes.
    pub owing_at: Option<Span>,
}

#[derive(Clone, Default)]
pub struct Uncertain {
    /// The latest such parameter.
    pub span: Span,
    pub exceptions: Vec<Rc<Exception>>,
    /// A variant or a record.
    pub data: bool,
    pub functor: bool,
}

impl<'a> Context<'a> {
    pub fn new(origin: Origin) -> Context<'a> {
        let first_pass: bool = origin.unit.is_some();
        let (spec, local, discarded): (bool, bool, bool) = (false, false, false);
        Context {
            origin,
            spec,
            first_pass,
            local,
            discarded,
            uncertain: None,
            assumed: Rc::default(),
            module_type: None,
            owing_at: None,
        }
    }

    /// The context inside the module `name`.
    pub fn inside(&self, name: &str) -> Context<'a> {
        let extend = |path: &Rc<str>| Rc::from(format!("{path}{name}."));
        let Origin { unit, path, applied } = &self.origin;
        let origin: Origin =
            Origin { unit: *unit, path: extend(path), applied: applied.as_ref().map(extend) };
        Context { origin, ..self.clone() }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn in_context<R>(
        &mut self,
        context: Context<'a>,
        check: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer: Context = std::mem::replace(&mut self.context, context);
        let result: R = check(self);
        self.context = outer;
        result
    }

    /// Runs `check` for its types alone.
    pub(super) fn discarding<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let context: Context =
            Context { discarded: true, first_pass: false, ..self.context.clone() };
        let kept: usize = self.emitted.len();
        let result: R = self.in_context(context, check);
        self.emitted.truncate(kept);
        result
    }

    /// Runs `check` one level deeper, so that the variables that it makes can be generalised.
    pub(super) fn nested<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        self.types.level += 1;
        let result: R = check(self);
        self.types.level -= 1;
        result
    }

    pub(super) fn emit(&mut self, step: Step, span: Span) {
        self.emitted.push(Item::new(ItemKind::Step(step), span, self.context.spec));
    }

    /// Notes that the typed tree holds `ty`, so that it gets a type of the IR.
    pub(super) fn keep(&mut self, ty: Ty, span: Span) -> Ty {
        if !self.context.discarded {
            self.export.wanted.push((ty, span));
        }
        ty
    }

    pub(super) fn new_ident(&mut self, name: &str, span: Span, ty: Ty) -> Ident {
        self.keep(ty, span);
        self.unkept_ident(name.to_owned(), span, ty)
    }

    /// An identifier that may never reach the typed tree.
    pub(super) fn unkept_ident(&mut self, name: String, span: Span, ty: Ty) -> Ident {
        self.idents.push(IdentInfo {
            name,
            span,
            ty,
            type_params: Vec::new(),
            primitive: None,
            parameter: false,
            pure: false,
        });
        Ident(self.idents.len() as u32 - 1)
    }

    pub(super) fn info(&mut self, ident: Ident) -> &mut IdentInfo {
        &mut self.idents[ident.0 as usize]
    }

    /// The name of a definition made here.
    pub(super) fn qualified(&self, name: &str) -> String {
        if self.context.local {
            name.to_owned()
        } else {
            [&self.context.origin.path, name].concat()
        }
    }
}
