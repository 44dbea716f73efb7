//! Expressions.

use camlaw_ir::{self as ir, Catch, Comp, Effect, ExceptionId, Stmt, Type, Value, VarId, deeper};

use super::binding::Scope;
use super::build::{branch, element_type, nil, raise, truth};
use super::context::{Lowerer, Stmts};
use crate::typing::tree::{Case, Constructor, Expr, ExprKind, For, While};

impl<'t> Lowerer<'t> {
    /// Adds to `out` what runs first, and gives what is left to run.
    pub(super) fn eval(&mut self, expr: &'t Expr, out: &mut Stmts) -> Comp {
        deeper(|| match &expr.kind {
            ExprKind::Var(ident, instance) => {
                self.name(*ident, self.type_args(*instance), expr, out)
            }
            ExprKind::Literal(literal) => Comp::Ret(Value::Literal(literal.clone())),
            ExprKind::Block(steps, result) => {
                steps.iter().for_each(|step| self.step(step, Scope::Block, out));
                self.eval(result, out)
            }
            ExprKind::Function(function) => {
                Comp::Ret(Value::Lambda(Box::new(self.function(function, expr))))
            }
            ExprKind::Apply(function, args) => self.application(function, args, expr, out),
            ExprKind::Match(subject, cases, handlers) if handlers.is_empty() => {
                let value: Value = self.subject(subject, out);
                self.match_cases(value, self.ty(subject.ty), cases, self.ty(expr.ty), out)
            }
            ExprKind::Match(subject, cases, handlers) => {
                self.catch(subject, Some(cases), handlers, expr)
            }
            ExprKind::Try(body, handlers) => self.catch(body, None, handlers, expr),
            ExprKind::Tuple(parts) => Comp::Ret(Value::Tuple(self.operands(parts.iter(), out))),
            ExprKind::Construct(constructor, args) => {
                let args: Vec<Value> = self.operands(args.iter(), out);
                Comp::Ret(self.construct(*constructor, &self.ty(expr.ty), args))
            }
            ExprKind::Tag(tag, payload) => {
                let payload: Option<Value> = payload.as_ref().map(|it| self.value(it, out));
                Comp::Ret(Value::Tag(tag.clone(), payload.map(Box::new)))
            }
            ExprKind::List(items, tail) => {
                Comp::Ret(self.list(element_type(&self.ty(expr.ty)), items, tail.as_deref(), out))
            }
            ExprKind::Array(items) => {
                let element: Type = element_type(&self.ty(expr.ty));
                let items: Value = self.list(element.clone(), items, None, out);
                Comp::Effect(Effect::ArrayOfList, vec![element], vec![items])
            }
            ExprKind::Record { base, fields } => self.record(base.as_deref(), fields, expr, out),
            ExprKind::Field(record, index, type_args) => {
                let value: Value = self.value(record, out);
                self.read_field(value, &self.ty(record.ty), *index, self.types(type_args))
            }
            ExprKind::SetField(record, index, field) => {
                self.write_field(record, *index, field, out)
            }
            ExprKind::If(condition, yes, no) => {
                self.conditional(condition, yes, no.as_deref(), out)
            }
            ExprKind::While(it) => self.while_loop(it, expr.span),
            ExprKind::For(it) => self.for_loop(it, expr.span, out),
            ExprKind::Assert(condition) => {
                let condition: Value = self.value(condition, out);
                let failure: Comp = raise(self.ty(expr.ty), ExceptionId::ASSERT_FAILURE);
                match truth(&condition) {
                    Some(false) => failure,
                    _ => branch(condition, Comp::Ret(Value::unit()), failure),
                }
            }
            ExprKind::Unreachable => raise(self.ty(expr.ty), ExceptionId::MATCH_FAILURE),
        })
    }

    /// The subject of a `match`. A tuple written there is evaluated from the left.
    pub(super) fn subject(&mut self, subject: &'t Expr, out: &mut Stmts) -> Value {
        match &subject.kind {
            ExprKind::Tuple(parts) => {
                Value::Tuple(parts.iter().map(|it| self.atom(it, out)).collect())
            }
            _ => self.atom(subject, out),
        }
    }

    fn construct(&self, constructor: Constructor, ty: &Type, args: Vec<Value>) -> Value {
        match constructor {
            Constructor::Data(data, constructor) => Value::Construct {
                data,
                type_args: ty.parts().cloned().collect(),
                constructor,
                args,
            },
            Constructor::Exception(id, token) => {
                Value::Exception(self.exception_name(id, token), args)
            }
        }
    }

    fn list(
        &mut self,
        element: Type,
        items: &'t [Expr],
        tail: Option<&'t Expr>,
        out: &mut Stmts,
    ) -> Value {
        let tail: Value = tail.map_or_else(|| nil(element.clone()), |tail| self.value(tail, out));
        if items.is_empty() {
            return tail;
        }
        Value::List { element, items: self.operands(items.iter(), out), tail: Box::new(tail) }
    }

    fn conditional(
        &mut self,
        test: &'t Expr,
        yes: &'t Expr,
        no: Option<&'t Expr>,
        out: &mut Stmts,
    ) -> Comp {
        let condition: Value = self.value(test, out);
        let skip = || Comp::Ret(Value::unit());
        match truth(&condition) {
            Some(true) => self.eval(yes, out),
            Some(false) => no.map_or_else(skip, |no| self.eval(no, out)),
            None => branch(condition, self.comp(yes), no.map_or_else(skip, |no| self.comp(no))),
        }
    }

    fn catch(
        &mut self,
        body: &'t Expr,
        cases: Option<&'t [Case]>,
        handlers: &'t [Case],
        whole: &Expr,
    ) -> Comp {
        let result: Type = self.ty(whole.ty);
        let guarded: Comp = self.comp(body);
        let on_return: Option<(VarId, Comp)> = cases.map(|cases| {
            let ty: Type = self.ty(body.ty);
            let var: VarId = self.temporary(ty.clone());
            let result: Type = result.clone();
            (
                var,
                self.enclosed(|this, out| {
                    this.match_cases(Value::var(var), ty, cases, result, out)
                }),
            )
        });
        let exception: VarId = self.temporary(Type::Exn);
        let on_raise: Comp =
            self.enclosed(|this, out| this.handle(exception, handlers, result, out));
        Comp::Catch(Box::new(Catch { body: guarded, on_return, exception, on_raise }))
    }

    fn while_loop(&mut self, it: &'t While, span: ir::Span) -> Comp {
        Comp::While(Box::new(ir::While {
            condition: self.comp(&it.condition),
            body: self.comp(&it.body),
            invariant: self.invariant(&it.invariants),
            span,
        }))
    }

    fn for_loop(&mut self, it: &'t For, span: ir::Span, out: &mut Stmts) -> Comp {
        Comp::For(Box::new(ir::For {
            first: self.value(&it.from, out),
            last: self.value(&it.to, out),
            index: self.declare(it.index, &[]),
            downward: it.downward,
            body: self.comp(&it.body),
            invariant: self.invariant(&it.invariants),
            span,
        }))
    }

    /// Their conjunction.
    fn invariant(&mut self, facts: &'t [Expr]) -> Option<Comp> {
        let (last, earlier): (&Expr, &[Expr]) = facts.split_last()?;
        let last: Comp = self.comp(last);
        Some(earlier.iter().rfold(last, |rest, fact| {
            self.enclosed(|this, out| {
                branch(this.value(fact, out), rest, Comp::Ret(Value::bool(false)))
            })
        }))
    }
}

/// Runs `comp` for its effects alone.
pub(super) fn discard(comp: Comp, out: &mut Stmts) {
    if !matches!(comp, Comp::Ret(_)) {
        out.push(Stmt::Bind(None, comp));
    }
}
