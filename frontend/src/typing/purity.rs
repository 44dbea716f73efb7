//! What `[@@pure]` means in a signature.
//!
//! An abstract type may hide functions, so that only some of its values are pure. Or it *counts as
//! pure*, like a type variable, and a pure operation must then be pure on all its values.

use std::rc::Rc;

use camlaw_ir::{Relation, Span};
use rustc_hash::FxHashSet;

use super::Checker;
use super::env::{Entry, Env, Module, Space, Value};
use super::error::{Checked, unsupported};
use super::law::{Claim, tables};
use super::synthetic::Syntax;
use super::tree::{GoalParam, Statement, Ty};
use super::tycon::{Shape, Tycon, TyconId};
use super::types::{Arrow, Node};
use crate::syntax::ast::{self, Label};

const MIXED: &str = "purity at a type with both functions and an abstract type that hides some";

impl<'a> Checker<'a> {
    /// Has an abstract type count as pure if some law takes any value of it, and none a pure one.
    pub(super) fn settle_purity(&mut self, signature: &Module<'a>) {
        if !self.laws.any {
            return;
        }
        let (mut plain, mut marked): (Vec<Ty>, Vec<Ty>) = (Vec::new(), Vec::new());
        for law in tables(signature).into_iter().flat_map(|(_, table)| &table.laws) {
            let Claim::Equation(goal, env) = &law.claim else { continue };
            for GoalParam { pattern, pure } in self.parameters(goal, env) {
                match pure {
                    true => marked.extend(self.promised(pattern.ty)),
                    false => plain.push(pattern.ty),
                }
            }
        }
        let [plain, marked]: [Vec<TyconId>; 2] =
            [plain, marked].map(|it| self.contents_of(it).tycons);
        for member in tables(signature).into_iter().flat_map(|(_, table)| &table.members) {
            if let (Entry::Type(tycon), false) = (&member.entry, member.borrowed) {
                self.types[*tycon].pure |= plain.contains(tycon) && !marked.contains(tycon);
            }
        }
    }

    fn parameters(&mut self, law: &'a ast::Goal, env: &Env<'a>) -> Vec<GoalParam> {
        let statement: Checked<Statement> = self.discarding(|this| this.instance_of(law, env));
        statement.map(|it| it.params).unwrap_or_default()
    }

    /// The parts of a type at which a pure value may have to give something pure: all but the
    /// arguments that are plain data.
    fn promised(&mut self, ty: Ty) -> Vec<Ty> {
        let (arrows, result): (Vec<Arrow>, Ty) = self.curried(ty);
        let arguments = arrows.iter().map(|arrow| arrow.from);
        arguments.filter(|it| self.contents_of(vec![*it]).has_functions).chain([result]).collect()
    }

    fn curried(&mut self, mut ty: Ty) -> (Vec<Arrow<'a>>, Ty) {
        let mut arrows: Vec<Arrow> = Vec::new();
        while let Node::Arrow(arrow) = self.types.head(ty).1 {
            ty = arrow.to;
            arrows.push(arrow);
        }
        (arrows, ty)
    }

    /// Whether a value of this type may hold a function. With `by_signature`, a type that counts as
    /// pure holds none even if it is known to.
    fn may_hold_functions(&mut self, ty: Ty, by_signature: bool) -> bool {
        let mut entered: FxHashSet<TyconId> = FxHashSet::default();
        let exn: Ty = self.types.find(self.predefined.exn);
        let mut pending: Vec<Ty> = vec![ty];
        self.types.start_walk();
        while let Some((ty, node)) = self.types.next_unvisited(&mut pending) {
            pending.extend(node.children());
            match node {
                Node::Arrow(_) | Node::Variant(_) => return true,
                _ if ty == exn => return true,
                Node::Con(id, _) if entered.insert(id) => {
                    let tycon: &Tycon = &self.types[id];
                    match (tycon.representation(), &tycon.shape) {
                        (known, _)
                            if tycon.counts_as_pure() && (by_signature || known.is_none()) => {}
                        (Some(body), _) => pending.push(body),
                        (None, Shape::Abstract) if tycon.special.is_none() => return true,
                        (None, shape) => pending.extend(shape.parts()),
                    }
                }
                _ => {}
            }
        }
        false
    }

    /// Whether a type mentions one that counts as pure, but stands for one with functions. The IR
    /// sees through it, and would take only some of its values as pure.
    pub(super) fn hides_functions(&mut self, ty: Ty) -> bool {
        self.contents_of(vec![ty]).tycons.into_iter().any(|id| {
            let hidden: Option<Ty> =
                self.types[id].representation().filter(|_| self.types[id].counts_as_pure());
            hidden.is_some_and(|body| self.may_hold_functions(body, false))
        })
    }

    /// Whether `[@pure]` in the IR covers each value of this type that the signature calls pure.
    fn can_mark(&mut self, ty: Ty) -> bool {
        !self.promised(ty).into_iter().any(|part| self.hides_functions(part))
    }

    pub(super) fn require_plain_marks(&mut self, law: &'a ast::Goal, env: &Env<'a>) -> Checked<()> {
        let mut params = self.parameters(law, env).into_iter();
        let mixed: Option<GoalParam> = params.find(|it| it.pure && !self.can_mark(it.pattern.ty));
        mixed.map_or(Ok(()), |param| Err(unsupported(MIXED, param.pattern.span)))
    }

    /// `let name (keep [@pure]) (a1 [@pure]) … = keep (value a1 …) === ()`. Only if the result is
    /// pure can every such `keep` be called on it with no effect.
    pub(super) fn purity_goal(
        &mut self,
        name: &ast::Name,
        value: &Rc<Value>,
    ) -> Checked<(&'a ast::Goal, Env<'a>)> {
        let (span, syntax): (Span, Syntax) = (name.span, Syntax(name.span));
        let (arrows, result): (Vec<Arrow>, Ty) = self.curried(value.scheme);
        let mut params: Vec<ast::Param> = Vec::new();
        let mut args: Vec<(Label, ast::Expr)> = Vec::new();
        for (arrow, number) in arrows.iter().zip(1..) {
            let marked: bool = self.can_mark(arrow.from);
            if !marked && self.may_hold_functions(arrow.from, true) {
                return Err(unsupported(MIXED, span));
            }
            params.push(syntax.parameter(&format!("a{number}"), marked));
            args.push((arrow.label.written(), syntax.var(&format!("a{number}"))));
        }
        let call: ast::Expr = syntax.apply(syntax.var("operation"), args);
        let sink: &str = match self.hides_functions(result) {
            true if self.may_hold_functions(result, true) => return Err(unsupported(MIXED, span)),
            true => "ignore",
            false => "keep",
        };
        params.extend((sink == "keep").then(|| syntax.parameter(sink, true)));
        let goal: ast::Goal = ast::Goal {
            name: name.clone(),
            params,
            prefix: Vec::new(),
            prefix_span: Span { end: span.start, ..span },
            sides: vec![syntax.call(sink, vec![call]), syntax.construct("()", Vec::new())],
            relations: vec![Relation::Equal],
            unbounded: false,
            induct: None,
            using: Vec::new(),
            span,
        };
        let env: Env = self.within(Env::new(self.context.origin.unit), |this| {
            this.bind((Space::Value, "operation"), Entry::Value(value.clone()));
            this.env.clone()
        });
        Ok((self.arena.goals.alloc(goal), env))
    }
}
