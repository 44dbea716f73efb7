//! Expressions. Each is checked against the type that its context expects, in the compiler's order,
//! because what is known so far decides which field, constructor or label is meant.

use std::rc::Rc;

use camlaw_ir::{DataId, Literal, Span, deeper};

use super::Checker;
use super::env::{Entry, Space, Value};
use super::error::{Checked, Failure, Problem, Subject, unsupported};
use super::schemes::Copier;
use super::synthetic::Syntax;
use super::tree::{Constructor, Expr, ExprKind, For, Ident, Instance, Step, Ty, While};
use super::tycon::Special;
use super::types::Tag;
use super::unify::Clash;
use crate::syntax::ast::{self, Constant, ExprKind as Written};

impl<'a> Checker<'a> {
    pub(super) fn infer(&mut self, expr: &'a ast::Expr) -> Checked<Expr> {
        let ty: Ty = self.types.var();
        self.check(expr, ty)
    }

    pub(super) fn check(&mut self, expr: &'a ast::Expr, expected: Ty) -> Checked<Expr> {
        if self.types.exhausted() {
            return Err(Problem::TypeTooLarge.at(expr.span));
        }
        deeper(|| self.check_node(expr, expected))
    }

    pub(super) fn check_all(
        &mut self,
        exprs: &'a [ast::Expr],
        types: impl IntoIterator<Item = Ty>,
    ) -> Checked<Vec<Expr>> {
        exprs.iter().zip(types).map(|(expr, ty)| self.check(expr, ty)).collect()
    }

    pub(super) fn boxed(&mut self, expr: &'a ast::Expr, expected: Ty) -> Checked<Box<Expr>> {
        self.check(expr, expected).map(Box::new)
    }

    pub(super) fn typed(&mut self, kind: ExprKind, ty: Ty, span: Span) -> Expr {
        Expr { expansive: self.is_expansive(&kind), kind, ty: self.keep(ty, span), span }
    }

    fn check_node(&mut self, expr: &'a ast::Expr, ty: Ty) -> Checked<Expr> {
        let span: Span = expr.span;
        let gives = |this: &mut Self, found: Ty| this.expect(Subject::Expression, found, ty, span);
        let kind: ExprKind = match &expr.kind {
            Written::Var(path) => {
                let found: Expr = self.variable(path, span)?;
                if self.inline_record(&[found.ty]).is_some() {
                    return Err(Problem::InlineRecordEscapes.at(span));
                }
                return gives(self, found.ty).map(|()| found);
            }
            Written::Constant(Constant::String(text))
                if self.special(ty) == Some(Special::Format) =>
            {
                return self.format(text, ty, span);
            }
            Written::Constant(Constant::NativeInt(n)) => {
                let syntax: Syntax = Syntax(span);
                let call: &ast::Expr = self
                    .arena
                    .exprs
                    .alloc(syntax.call("to_nativeint", vec![syntax.constant(Constant::Int64(*n))]));
                return self.in_library("Int64", span, |this| this.check(call, ty));
            }
            Written::Constant(constant) => {
                let (literal, found): (Literal, Ty) = self.literal(constant, span)?;
                gives(self, found)?;
                ExprKind::Literal(literal)
            }
            Written::Block(steps, result) => return self.block(steps, result, ty, span),
            Written::Fun(params, body) => {
                return self.scoped(|this| this.fun(params, body, ty, span));
            }
            Written::Function(cases) => return self.function(cases, ty, span),
            Written::Apply(function, args) => return self.application(function, args, ty, span),
            Written::Match(subject, cases) => self.matching(subject, cases, ty, span)?,
            Written::Try(body, cases) => {
                ExprKind::Try(self.boxed(body, ty)?, self.cases(cases, self.predefined.exn, ty)?)
            }
            Written::Tuple(parts) => {
                let types: Vec<Ty> = self.types.vars(parts.len());
                let tuple: Ty = self.types.tuple(&types);
                gives(self, tuple)?;
                ExprKind::Tuple(self.check_all(parts, types)?)
            }
            Written::Construct(path, argument) => {
                self.construct(path, argument.as_deref(), ty, span)?
            }
            Written::Tag(name, argument) => {
                let payload: Option<Ty> = argument.as_ref().map(|_| self.types.var());
                let tag: Tag = Tag { name: &name.text, present: true, payload };
                let variant: Ty = self.types.variant(vec![tag], false);
                gives(self, variant)?;
                let argument: Option<(&ast::Expr, Ty)> = argument.as_deref().zip(payload);
                let argument: Option<Expr> =
                    argument.map(|(it, ty)| self.argument(it, ty)).transpose()?;
                ExprKind::Tag(name.text.clone(), argument.map(Box::new))
            }
            Written::List { items, tail } if self.is_plain_list(ty) => {
                let element: Ty = self.types.var();
                let list: Ty = self.types.con(self.predefined.list, &[element]);
                gives(self, list)?;
                let items = items.iter().map(|item| self.argument(item, element));
                let items: Vec<Expr> = items.collect::<Checked<_>>()?;
                ExprKind::List(items, tail.as_deref().map(|it| self.boxed(it, list)).transpose()?)
            }
            Written::List { items, tail } => {
                let spelt: ast::Expr = Syntax(span).cons_chain(items, tail.as_deref())?;
                return self.check(self.arena.exprs.alloc(spelt), ty);
            }
            Written::Record { base, fields } => {
                return self.record_expr(base.as_deref(), fields, ty, span);
            }
            Written::Field(record, path) => self.field(record, path, ty, span)?,
            Written::SetField(record, path, value) => {
                let kind: ExprKind = self.set_field(record, path, value, span)?;
                gives(self, self.predefined.unit)?;
                kind
            }
            Written::Array(items) => {
                let element: Ty = self.types.var();
                let array: Ty = self.types.con(self.predefined.array, &[element]);
                gives(self, array)?;
                ExprKind::Array(self.check_all(items, std::iter::repeat(element))?)
            }
            Written::If(condition, yes, no) => {
                let condition: Box<Expr> = self.boxed(condition, self.predefined.bool)?;
                match no {
                    Some(no) => {
                        ExprKind::If(condition, self.boxed(yes, ty)?, Some(self.boxed(no, ty)?))
                    }
                    None => {
                        let yes: Box<Expr> = self.boxed(yes, self.predefined.unit)?;
                        gives(self, self.predefined.unit)?;
                        ExprKind::If(condition, yes, None)
                    }
                }
            }
            Written::While(it) => {
                let condition: Expr = self.check(&it.condition, self.predefined.bool)?;
                let (body, invariants): (Expr, Vec<Expr>) =
                    (self.infer(&it.body)?, self.invariants(&it.invariants)?);
                gives(self, self.predefined.unit)?;
                ExprKind::While(Box::new(While { condition, body, invariants }))
            }
            Written::For(it) => {
                let counted: For = self.scoped(|this| this.for_loop(it, span))?;
                gives(self, self.predefined.unit)?;
                ExprKind::For(Box::new(counted))
            }
            Written::Constraint(inner, written) => {
                let stated: Ty = self.written(written)?;
                let inner: Expr = self.argument(inner, stated)?;
                return gives(self, stated).map(|()| self.retyped(inner, stated));
            }
            Written::Coerce { expr, from, to } => {
                let coerced: Expr = self.coercion(expr, from.as_deref(), to, span)?;
                return gives(self, coerced.ty).map(|()| coerced);
            }
            Written::Assert(condition) => {
                let condition: Box<Expr> = self.boxed(condition, self.predefined.bool)?;
                if !matches!(
                    condition.kind,
                    ExprKind::Construct(Constructor::Data(DataId::BOOL, 0), _)
                ) {
                    gives(self, self.predefined.unit)?;
                }
                ExprKind::Assert(condition)
            }
            Written::Lazy(delayed) => return self.lazy(delayed, ty, span),
            Written::LetOp(bindings, body) => return self.let_operator(bindings, body, ty, span),
            Written::Unreachable => ExprKind::Unreachable,
            Written::Unsupported(what) => return Err(what.into()),
        };
        Ok(self.typed(kind, ty, span))
    }

    /// `expr` under a type that is the same in the IR.
    fn retyped(&mut self, expr: Expr, ty: Ty) -> Expr {
        Expr { ty: self.keep(ty, expr.span), ..expr }
    }

    pub(super) fn literal(&self, constant: &Constant, span: Span) -> Checked<(Literal, Ty)> {
        Ok(match constant {
            Constant::Int(n) => (Literal::Int(*n), self.predefined.int),
            Constant::Int32(n) => (Literal::Int32(*n), self.predefined.int32),
            Constant::Int64(n) => (Literal::Int64(*n), self.predefined.int64),
            Constant::Float(x) => (Literal::Float(x.to_bits()), self.predefined.float),
            Constant::Char(byte) => (Literal::Char(*byte), self.predefined.char),
            Constant::String(text) => {
                (Literal::String(text.as_slice().into()), self.predefined.string)
            }
            Constant::NativeInt(_) => return Err(unsupported("a `nativeint` pattern", span)),
        })
    }

    pub(super) fn variable(&mut self, path: &'a ast::Path, span: Span) -> Checked<Expr> {
        match self.lookup(Space::Value, path)? {
            Entry::Value(value) => Ok(self.use_value(&value, span)),
            _ => Err(unsupported("this name", span)),
        }
    }

    pub(super) fn use_value(&mut self, value: &Rc<Value>, span: Span) -> Expr {
        let mut copier: Copier = Copier::default();
        let ty: Ty = copier.copy(&mut self.types, value.scheme);
        let args: Vec<Ty> = copier.copy_all(&mut self.types, &value.args);
        let (ident, args): (Ident, Vec<Ty>) = self.follow(value.ident, args);
        args.iter().for_each(|arg| _ = self.keep(*arg, span));
        let mut instance: Instance = Instance::EMPTY;
        if value.recursive || !args.is_empty() {
            instance = Instance(self.instances.len() as u32);
            self.instances.push(args);
        }
        if value.recursive {
            self.recursive_uses.push((value.ident, instance));
        }
        self.typed(ExprKind::Var(ident, instance), ty, span)
    }

    fn coercion(
        &mut self,
        expr: &'a ast::Expr,
        from: Option<&'a ast::Type>,
        to: &'a ast::Type,
        span: Span,
    ) -> Checked<Expr> {
        let (sub, sup): (Ty, Ty) = match from {
            Some(from) => (self.written(from)?, self.written(to)?),
            None => (self.types.var(), self.written(to)?),
        };
        let inner: Expr = self.argument(expr, sub)?;
        match self.types.subtype(sub, sup) {
            Ok(()) => Ok(self.retyped(inner, sup)),
            Err(Clash::TooLarge) => Err(Problem::TypeTooLarge.at(span)),
            Err(_) => {
                Err(Problem::NotASubtype { sub: self.show(sub), sup: self.show(sup) }.at(span))
            }
        }
    }

    fn for_loop(&mut self, it: &'a ast::For, span: Span) -> Checked<For> {
        let int: Ty = self.predefined.int;
        let (from, to): (Expr, Expr) = (self.check(&it.from, int)?, self.check(&it.to, int)?);
        let index: Ident = match &it.index {
            Some(name) => {
                let index: Ident = self.new_ident(&name.text, name.span, int);
                let entry: Entry = self.value_entry(index, Vec::new());
                self.bind((Space::Value, &name.text), entry);
                index
            }
            None => self.new_ident("", span, int),
        };
        let (body, invariants): (Expr, Vec<Expr>) =
            (self.infer(&it.body)?, self.invariants(&it.invariants)?);
        Ok(For { index, from, to, downward: it.downward, body, invariants })
    }

    /// Invariants see specs. One that is not modelled is dropped, as it is only a hint.
    fn invariants(&mut self, written: &'a [ast::Expr]) -> Checked<Vec<Expr>> {
        let checked = written.iter().map(|invariant| {
            self.scoped(|this| {
                this.env.spec = true;
                this.check(invariant, this.predefined.bool)
            })
        });
        checked.filter(|it| !matches!(it, Err(Failure::Unsupported(_)))).collect()
    }

    pub(super) fn primitive(&self, function: &Expr) -> Option<&str> {
        let ExprKind::Var(ident, _) = function.kind else { return None };
        self.idents[ident.0 as usize].primitive.as_deref()
    }

    /// Whether evaluating it may make a cell that its type shows, as the compiler judges that.
    fn is_expansive(&self, kind: &ExprKind) -> bool {
        let any = |exprs: &[Expr]| exprs.iter().any(|expr| expr.expansive);
        let some = |expr: &Option<Box<Expr>>| expr.as_ref().is_some_and(|expr| expr.expansive);
        match kind {
            ExprKind::Var(..) | ExprKind::Literal(_) | ExprKind::Function(_) => false,
            ExprKind::Unreachable => false,
            ExprKind::Block(steps, result) => {
                result.expansive
                    || steps.iter().any(|step| match step {
                        Step::Let(all) | Step::Rec(all) => all.iter().any(|it| it.expr.expansive),
                        Step::Do(_) | Step::Opaque(_) => false,
                        Step::Exception(_) => true,
                    })
            }
            ExprKind::Apply(function, args) => {
                let waits: bool = args.first().is_some_and(|it| it.expr.is_none());
                let raises: bool = args.len() == 1 && self.primitive(function) == Some("%raise");
                !(waits || raises)
                    || function.expansive
                    || args.iter().any(|it| any(it.expr.as_slice()))
            }
            ExprKind::Match(subject, cases, handlers) => {
                subject.expansive
                    || !handlers.is_empty()
                    || cases.iter().any(|it| it.body.expansive || any(it.guard.as_slice()))
            }
            ExprKind::Tuple(parts) | ExprKind::Construct(_, parts) => any(parts),
            ExprKind::List(items, tail) => any(items) || some(tail),
            ExprKind::Tag(_, payload) => some(payload),
            ExprKind::Record { base, fields } => {
                some(base) || fields.iter().flatten().any(|field| field.expr.expansive)
            }
            ExprKind::Field(inner, ..) | ExprKind::Assert(inner) => inner.expansive,
            ExprKind::Array(items) => !items.is_empty(),
            ExprKind::If(_, yes, no) => yes.expansive || some(no),
            ExprKind::Try(..) | ExprKind::SetField(..) | ExprKind::While(_) | ExprKind::For(_) => {
                true
            }
        }
    }
}
