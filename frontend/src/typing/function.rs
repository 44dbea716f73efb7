//! Functions, and the cases of `function`, `match`, `try` and let-operators.

use camlaw_ir::{Span, deeper};

use super::Checker;
use super::error::{Checked, Problem, Subject, unsupported};
use super::pattern::Binder;
use super::tree::{Case, Expr, ExprKind, Function, Pattern, PatternKind, Step, Ty};
use super::types::{Label, Node};
use crate::syntax::MAX_NESTING;
use crate::syntax::ast::{self, Param};

/// How deep cases that are checked twice may nest.
const MAX_DOUBLED: u32 = 5;

impl<'a> Checker<'a> {
    /// The two ends of `expected`, as the type of a function with this label.
    fn ends(&mut self, expected: Ty, label: Label<'a>, span: Span) -> Checked<(Ty, Ty)> {
        if let Node::Arrow(arrow) = self.types.head(expected).1
            && arrow.label == label
        {
            return Ok((arrow.from, arrow.to));
        }
        let (from, to): (Ty, Ty) = (self.types.var(), self.types.var());
        let from: Ty = if label.is_optional() { self.option_of(from) } else { from };
        let arrow: Ty = self.types.arrow(label, from, to);
        self.expect(Subject::Expression, arrow, expected, span)?;
        Ok((from, to))
    }

    pub(super) fn lambda(
        &mut self,
        default: Option<Expr>,
        cases: Vec<Case>,
        ty: Ty,
        span: Span,
    ) -> Expr {
        self.typed(ExprKind::Function(Box::new(Function { default, cases })), ty, span)
    }

    /// `fun params -> body`. It leaves the parameters in scope.
    pub(super) fn fun(
        &mut self,
        params: &'a [Param],
        body: &'a ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Checked<Expr> {
        match params {
            [] => self.check(body, expected),
            _ if params.len() > MAX_NESTING => {
                Err(unsupported("a function of over 10,000 parameters", span))
            }
            [Param::Type(name), rest @ ..] => {
                let (var, inner): (Ty, Expr) = self.nested(|this| {
                    let (var, ty): (Ty, Ty) = (this.local_type(name), this.types.var());
                    deeper(|| this.fun(rest, body, ty, span)).map(|inner| (var, inner))
                })?;
                self.types.release(&[var]);
                let outside: Ty = self.types.var();
                self.expect(Subject::Expression, inner.ty, outside, span)?;
                self.expect(Subject::Expression, outside, expected, span)?;
                Ok(inner)
            }
            [Param::Value { label, pattern, default }, rest @ ..] => {
                let (mut from, to): (Ty, Ty) = self.ends(expected, Label::of(label), span)?;
                if default.is_some() {
                    let contents: Ty = self.types.var();
                    let option: Ty = self.option_of(contents);
                    self.expect(Subject::Pattern, option, from, pattern.span)?;
                    from = contents;
                }
                let mut binder: Binder = Binder::default();
                let typed: Pattern = self.lone_pattern(pattern, from, &mut binder)?;
                let pattern: Pattern = parameter(pattern, typed);
                let default: Option<Expr> =
                    default.as_deref().map(|it| self.check(it, from)).transpose()?;
                self.bind_names(&binder)?;
                let body: Expr = deeper(|| self.fun(rest, body, to, span))?;
                Ok(self.lambda(default, vec![Case { pattern, guard: None, body }], expected, span))
            }
        }
    }

    pub(super) fn function(
        &mut self,
        cases: &'a [ast::Case],
        expected: Ty,
        span: Span,
    ) -> Checked<Expr> {
        let (from, to): (Ty, Ty) = self.ends(expected, Label::None, span)?;
        let typed = self.cases(cases, from, to)?.into_iter().zip(cases);
        let cases =
            typed.map(|(case, it)| Case { pattern: parameter(&it.pattern, case.pattern), ..case });
        Ok(self.lambda(None, cases.collect(), expected, span))
    }

    pub(super) fn cases(
        &mut self,
        cases: &'a [ast::Case],
        subject: Ty,
        result: Ty,
    ) -> Checked<Vec<Case>> {
        let arms = cases.iter().map(|case| (case, vec![&case.pattern]));
        self.arms(arms.collect(), subject, result)
    }

    /// Checks all the patterns, then the guards and bodies. A case comes with its alternatives.
    fn arms(
        &mut self,
        arms: Vec<(&'a ast::Case, Vec<&'a ast::Pattern>)>,
        subject: Ty,
        result: Ty,
    ) -> Checked<Vec<Case>> {
        let mut heads: Vec<(Pattern, Binder)> = Vec::with_capacity(arms.len());
        for (case, alternatives) in &arms {
            let mut binder: Binder = Binder::default();
            let pattern: Pattern = match alternatives.as_slice() {
                [only] => self.pattern(only, subject, &mut binder)?,
                _ => {
                    let typed = alternatives.iter().map(|it| (*it, subject));
                    let kind: PatternKind = PatternKind::Or(self.alternatives(typed, &mut binder)?);
                    self.typed_pattern(kind, subject, case.pattern.span)
                }
            };
            heads.push((pattern, binder));
        }
        if heads.iter().any(|(_, binder)| binder.has_tags) {
            self.settle_tags(heads.iter().map(|(pattern, _)| pattern).collect())?;
        }
        let cases = arms.into_iter().zip(heads).map(|((case, _), (pattern, binder))| {
            self.scoped(|this| {
                this.bind_names(&binder)?;
                let guard: Option<Checked<Expr>> =
                    case.guard.as_ref().map(|guard| this.check(guard, this.predefined.bool));
                Ok(Case {
                    pattern,
                    guard: guard.transpose()?,
                    body: this.check(&case.body, result)?,
                })
            })
        });
        cases.collect()
    }

    pub(super) fn matching(
        &mut self,
        subject: &'a ast::Expr,
        cases: &'a [ast::Case],
        result: Ty,
        span: Span,
    ) -> Checked<ExprKind> {
        let mut returns: Vec<(&ast::Case, Vec<&ast::Pattern>)> = Vec::new();
        let mut raises: Vec<(&ast::Case, Vec<&ast::Pattern>)> = Vec::new();
        for case in cases {
            let (mut values, mut exceptions): (Vec<&ast::Pattern>, Vec<&ast::Pattern>) =
                (Vec::new(), Vec::new());
            split_outcomes(&case.pattern, &mut values, &mut exceptions);
            if exceptions.is_empty() {
                values = vec![&case.pattern];
            }
            // A case for both outcomes is checked twice, so that each copy has its own variables.
            returns.extend((!values.is_empty()).then_some((case, values)));
            raises.extend((!exceptions.is_empty()).then_some((case, exceptions)));
        }
        let is_plain: bool = raises.is_empty() && cases.iter().all(|case| case.guard.is_none());
        let (subject, vars): (Expr, Vec<Ty>) = self.subject(subject, cases, is_plain)?;
        if returns.is_empty() {
            return Err(Problem::NoValueCase.at(span));
        }
        if !vars.is_empty() {
            return self.generic_match((subject, vars), cases, result, span);
        }
        let doubles: u32 = u32::from(returns.len() + raises.len() > cases.len());
        if self.doubled + doubles > MAX_DOUBLED {
            return Err(unsupported("deeply nested cases for both a value and an exception", span));
        }
        self.doubled += doubles;
        let returns: Checked<Vec<Case>> = self.arms(returns, subject.ty, result);
        let raises: Checked<Vec<Case>> = match returns {
            Ok(_) => self.arms(raises, self.predefined.exn, result),
            Err(_) => Ok(Vec::new()),
        };
        self.doubled -= doubles;
        Ok(ExprKind::Match(Box::new(subject), returns?, raises?))
    }

    /// `let* p = a and* q = b in body` is `( let* ) (( and* ) a b) (fun (p, q) -> body)`, with the
    /// operands bound first, from left to right.
    pub(super) fn let_operator(
        &mut self,
        bindings: &'a [ast::OpBinding],
        body: &'a ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Checked<Expr> {
        let Some((first, others)) = bindings.split_first().filter(|(_, it)| it.len() < MAX_NESTING)
        else {
            return Err(unsupported("a let-operator with over 10,000 bindings", span));
        };
        let parts: Vec<Ty> = self.types.vars(bindings.len());
        let whole: Ty =
            parts[1..].iter().fold(parts[0], |left, right| self.types.tuple(&[left, *right]));
        let result: Ty = self.types.var();
        let continuation: Ty = self.types.arrow(Label::None, whole, result);
        let (bind, mut left): (Expr, Ty) =
            self.operator(&first.operator, continuation, expected)?;
        let mut pairings: Vec<(Expr, Ty, Ty)> = Vec::new();
        for binding in others.iter().rev() {
            let right: Ty = self.types.var();
            let (pair, further_left): (Expr, Ty) = self.operator(&binding.operator, right, left)?;
            pairings.push((pair, right, std::mem::replace(&mut left, further_left)));
        }

        let mut steps: Vec<Step> = Vec::new();
        let mut operand: Expr = self.check(&first.expr, left)?;
        for (binding, (pair, right, paired)) in others.iter().zip(pairings.into_iter().rev()) {
            let left: Expr = self.name_value(operand, &mut steps);
            let right: Expr = self.check(&binding.expr, right)?;
            let right: Expr = self.name_value(right, &mut steps);
            operand = self.typed(
                ExprKind::Apply(Box::new(pair), vec![left.into(), right.into()]),
                paired,
                span,
            );
        }

        let mut binder: Binder = Binder::default();
        let mut pattern: Pattern = self.lone_pattern(&first.pattern, parts[0], &mut binder)?;
        for (binding, ty) in others.iter().zip(&parts[1..]) {
            let right: Pattern = self.lone_pattern(&binding.pattern, *ty, &mut binder)?;
            let pair: Ty = self.types.tuple(&[pattern.ty, *ty]);
            pattern = self.typed_pattern(
                PatternKind::Tuple(vec![pattern, right]),
                pair,
                binding.pattern.span,
            );
        }
        let body: Expr =
            self.scoped(|this| this.bind_names(&binder).and_then(|()| this.check(body, result)))?;
        let rest: Expr =
            self.lambda(None, vec![Case { pattern, guard: None, body }], continuation, span);
        let call: Expr = self.typed(
            ExprKind::Apply(Box::new(bind), vec![operand.into(), rest.into()]),
            expected,
            span,
        );
        Ok(self.after(steps, call, span))
    }

    /// An operator of type `'first -> second -> result`, and its `'first`.
    fn operator(&mut self, name: &ast::Name, second: Ty, result: Ty) -> Checked<(Expr, Ty)> {
        let path: &ast::Path =
            self.arena.paths.alloc(ast::Path { modules: Vec::new(), name: name.clone() });
        let operator: Expr = self.variable(path, name.span)?;
        let (first, rest): (Ty, Ty) =
            (self.types.var(), self.types.arrow(Label::None, second, result));
        let wanted: Ty = self.types.arrow(Label::None, first, rest);
        self.expect(Subject::Expression, operator.ty, wanted, name.span)?;
        Ok((operator, first))
    }
}

/// The compiler reads `(x : t)` as `_ as x`, which decides when optional defaults are computed.
fn parameter(written: &ast::Pattern, typed: Pattern) -> Pattern {
    match (&written.kind, &typed.kind) {
        (ast::PatternKind::Constraint(..), PatternKind::Var(ident)) => {
            let any: Pattern = Pattern { kind: PatternKind::Any, ty: typed.ty, span: typed.span };
            Pattern { kind: PatternKind::Alias(Box::new(any), *ident), ..typed }
        }
        _ => typed,
    }
}

fn split_outcomes<'p>(
    pattern: &'p ast::Pattern,
    values: &mut Vec<&'p ast::Pattern>,
    exceptions: &mut Vec<&'p ast::Pattern>,
) {
    match &pattern.kind {
        ast::PatternKind::Exception(inner) => exceptions.push(inner),
        ast::PatternKind::Or(alternatives) => {
            alternatives.iter().for_each(|it| deeper(|| split_outcomes(it, values, exceptions)));
        }
        _ => values.push(pattern),
    }
}
