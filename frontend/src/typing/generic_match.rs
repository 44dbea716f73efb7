//! A `match` on a polymorphic value, whose names are polymorphic too.
//!
//! Only `let` generalises in the IR, so `match v with p -> e` becomes
//! `let s = v in match s with p -> let p = s in e`.

use camlaw_ir::{Span, TypeVar, deeper};

use super::Checker;
use super::env::{Entry, Space};
use super::error::Checked;
use super::pattern::Binder;
use super::synthetic::Syntax;
use super::tree::{Binding, Case, Expr, ExprKind, Ident, Pattern, Step, Ty};
use crate::syntax::ast::{self, ExprKind as Written};

/// No source can spell it.
const SUBJECT: &str = "the subject";

/// Whether evaluating it does nothing.
fn is_value(expr: &ast::Expr) -> bool {
    deeper(|| match &expr.kind {
        Written::Var(_) | Written::Constant(_) | Written::Fun(..) | Written::Function(_) => true,
        Written::Construct(_, argument) | Written::Tag(_, argument) => {
            argument.as_deref().is_none_or(is_value)
        }
        Written::Tuple(parts) => parts.iter().all(is_value),
        Written::List { items, tail } => items.iter().chain(tail.as_deref()).all(is_value),
        _ => false,
    })
}

impl<'a> Checker<'a> {
    /// The subject of a `match`, and the variables of its type that the cases may generalise.
    /// A guard could change what matching again finds, so `is_plain` says that there is none.
    pub(super) fn subject(
        &mut self,
        subject: &'a ast::Expr,
        cases: &'a [ast::Case],
        is_plain: bool,
    ) -> Checked<(Expr, Vec<Ty>)> {
        if !is_plain || !is_value(subject) {
            return Ok((self.infer(subject)?, Vec::new()));
        }
        let subject: Expr = self.nested(|this| this.nested(|this| this.infer(subject)))?;
        let mut vars: Vec<Ty> = self.types.generalisable(&[subject.ty]);
        if !vars.is_empty() {
            // What one pattern says of the subject's type holds for the names of every case.
            let narrow = |this: &mut Self| this.discarding(|this| this.tests(cases, subject.ty));
            self.nested(|this| this.nested(narrow))?;
            vars = self.types.generalisable(&[subject.ty]);
        }
        if vars.is_empty() {
            // No variable is rigid and no type is local at the two levels above, so nothing escapes.
            let _ = self.types.lower(subject.ty, self.types.level);
        } else {
            self.types.generalise(subject.ty);
        }
        Ok((subject, vars))
    }

    pub(super) fn generic_match(
        &mut self,
        (subject, vars): (Expr, Vec<Ty>),
        cases: &'a [ast::Case],
        result: Ty,
        span: Span,
    ) -> Checked<ExprKind> {
        let name: &ast::Expr = self.arena.exprs.alloc(Syntax(subject.span).var(SUBJECT));
        let ident: Ident = self.new_ident("", subject.span, subject.ty);
        let type_params: Vec<TypeVar> = self.type_params(&vars);
        let step: Step = self.plain_let(ident, type_params, subject);
        let entry: Entry = self.value_entry(ident, vars);
        let matching: ExprKind = self.scoped(|this| -> Checked<ExprKind> {
            this.bind((Space::Value, SUBJECT), entry);
            let tested: Expr = this.infer(name)?;
            let patterns: Vec<Pattern> = this.tests(cases, tested.ty)?;
            let arm = |(case, pattern): (&'a ast::Case, Pattern)| {
                let body: Expr = this.scoped(|this| -> Checked<Expr> {
                    let step: Step = this.bind_again(&case.pattern, name)?;
                    let body: Expr = this.check(&case.body, result)?;
                    Ok(this.after(vec![step], body, case.body.span))
                })?;
                Ok(Case { pattern, guard: None, body })
            };
            let arms: Vec<Case> = cases.iter().zip(patterns).map(arm).collect::<Checked<_>>()?;
            Ok(ExprKind::Match(Box::new(tested), arms, Vec::new()))
        })?;
        Ok(ExprKind::Block(vec![step], Box::new(self.typed(matching, result, span))))
    }

    /// The patterns of the cases, with none of their names in scope.
    fn tests(&mut self, cases: &'a [ast::Case], subject: Ty) -> Checked<Vec<Pattern>> {
        let mut has_tags: bool = false;
        let test = |case: &'a ast::Case| {
            let mut binder: Binder = Binder::default();
            self.pattern(&case.pattern, subject, &mut binder)
                .inspect(|_| has_tags |= binder.has_tags)
        };
        let patterns: Vec<Pattern> = cases.iter().map(test).collect::<Checked<_>>()?;
        if has_tags {
            self.settle_tags(patterns.iter().collect())?;
        }
        Ok(patterns)
    }

    /// `let written = value in`, which unlike a `let` of the source leaves the other tags possible.
    fn bind_again(&mut self, written: &'a ast::Pattern, value: &'a ast::Expr) -> Checked<Step> {
        let mut binder: Binder = Binder::default();
        let (pattern, expr): (Pattern, Expr) = self.nested(|this| {
            this.nested(|this| -> Checked<(Pattern, Expr)> {
                let expr: Expr = this.infer(value)?;
                Ok((this.pattern(written, expr.ty, &mut binder)?, expr))
            })
        })?;
        binder.distinct()?;
        let names = binder.names.iter().map(|(_, ident)| self.idents[ident.0 as usize].ty);
        let roots: Vec<Ty> = names.chain([pattern.ty]).collect();
        let vars: Vec<Ty> = self.types.generalisable(&roots);
        roots.iter().for_each(|root| _ = self.types.generalise(*root));
        for (name, ident) in &binder.names {
            let entry: Entry = self.generic_entry(&binder, *ident, &vars);
            self.bind((Space::Value, &name.text), entry);
        }
        let (type_params, span): (Vec<TypeVar>, Span) = (self.type_params(&vars), written.span);
        Ok(Step::Let(vec![Binding {
            type_params,
            pattern,
            expr,
            inline: false,
            as_match: true,
            span,
        }]))
    }
}
