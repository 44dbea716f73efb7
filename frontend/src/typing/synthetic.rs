//! Builds the syntax that other syntax is short for.

use camlaw_ir::Span;

use super::error::{Checked, unsupported};
use crate::syntax::MAX_NESTING;
use crate::syntax::ast::{self, Expr, ExprKind, Pattern, PatternKind};

/// Gives all its nodes one span.
#[derive(Clone, Copy)]
pub struct Syntax(pub Span);

impl Syntax {
    fn name(self, text: &str) -> ast::Name {
        ast::Name { text: text.to_owned(), span: self.0 }
    }

    pub fn path(self, text: &str) -> ast::Path {
        ast::Path { modules: Vec::new(), name: self.name(text) }
    }

    fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.0 }
    }

    fn pattern(self, kind: PatternKind) -> Pattern {
        Pattern { kind, span: self.0 }
    }

    pub fn var(self, name: &str) -> Expr {
        self.expr(ExprKind::Var(self.path(name)))
    }

    pub fn constant(self, constant: ast::Constant) -> Expr {
        self.expr(ExprKind::Constant(constant))
    }

    pub fn call(self, function: &str, args: Vec<Expr>) -> Expr {
        let args = args.into_iter().map(|arg| (ast::Label::None, arg));
        self.apply(self.var(function), args.collect())
    }

    pub fn apply(self, function: Expr, args: Vec<(ast::Label, Expr)>) -> Expr {
        if args.is_empty() {
            function
        } else {
            self.expr(ExprKind::Apply(Box::new(function), args))
        }
    }

    /// `name`, or `(name [@pure])`.
    pub fn parameter(self, name: &str, pure: bool) -> ast::Param {
        let plain: Pattern = self.pattern(PatternKind::Var(self.name(name)));
        let pattern: Pattern =
            if pure { self.pattern(PatternKind::Pure(Box::new(plain))) } else { plain };
        ast::Param::Value { label: ast::Label::None, pattern, default: None }
    }

    pub fn function(self, param: &str, body: Expr) -> Expr {
        self.expr(ExprKind::Fun(vec![self.parameter(param, false)], Box::new(body)))
    }

    pub fn construct(self, name: &str, mut args: Vec<Expr>) -> Expr {
        let argument: Option<Expr> =
            if args.len() > 1 { Some(self.expr(ExprKind::Tuple(args))) } else { args.pop() };
        self.expr(ExprKind::Construct(self.path(name), argument.map(Box::new)))
    }

    /// Refuses to build a tree that is deeper than the parser allows.
    pub fn allow_depth(self, depth: usize, construct: &str) -> Checked<()> {
        if depth > MAX_NESTING / 4 { Err(unsupported(construct, self.0)) } else { Ok(()) }
    }

    /// A list spelt with its constructors, for a type that redefines them.
    pub fn cons_chain(self, items: &[Expr], tail: Option<&Expr>) -> Checked<Expr> {
        self.allow_depth(items.len(), "a long list of a type that redefines `::`")?;
        let tail: Expr = tail.cloned().unwrap_or_else(|| self.construct("[]", Vec::new()));
        Ok(items.iter().rfold(tail, |tail, item| self.construct("::", vec![item.clone(), tail])))
    }

    pub fn cons_pattern(self, items: &[Pattern], tail: Option<&Pattern>) -> Checked<Pattern> {
        self.allow_depth(items.len(), "a long list of a type that redefines `::`")?;
        let nil: Pattern = self.pattern(PatternKind::Construct(self.path("[]"), None));
        Ok(items.iter().rfold(tail.cloned().unwrap_or(nil), |tail, item| {
            let pair: Pattern = self.pattern(PatternKind::Tuple(vec![item.clone(), tail]));
            self.pattern(PatternKind::Construct(self.path("::"), Some(Box::new(pair))))
        }))
    }
}
