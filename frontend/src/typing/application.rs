//! Applications: which argument goes to which parameter, by the compiler's rules for labels.

use std::collections::VecDeque;

use camlaw_ir::{DataId, Span, deeper};

use super::Checker;
use super::error::{Checked, Failure, Problem, Subject};
use super::tree::{
    Argument, Case, Constructor, Expr, ExprKind, Ident, Instance, Pattern, PatternKind, Step, Ty,
};
use super::types::{Arrow, Label, Node};
use crate::syntax::ast::{self, ExprKind as Written, StepKind};

type Arguments<'a> = VecDeque<(Label<'a>, &'a ast::Expr)>;

/// What a parameter gets.
enum Passed<'a> {
    Given(&'a ast::Expr, Ty),
    /// `~l:e` for `?l`.
    Wrapped(&'a ast::Expr, Ty),
    /// An optional parameter that a later positional argument rules out.
    Defaulted(Ty),
    Omitted(Arrow<'a>),
    /// The function's type was not known to have this parameter.
    Extra(&'a ast::Expr, Ty),
}

/// Whether the compiler finds the type of `expr` without help from its context.
fn is_inferred(expr: &ast::Expr) -> bool {
    deeper(|| match &expr.kind {
        Written::Var(_) | Written::Apply(..) | Written::Field(..) => true,
        Written::Constraint(..) | Written::Coerce { .. } => true,
        Written::If(_, yes, Some(no)) => is_inferred(yes) && is_inferred(no),
        Written::Block(steps, result) => {
            steps.iter().all(|step| matches!(step.kind, StepKind::Do(_) | StepKind::Open(_)))
                && is_inferred(result)
        }
        _ => false,
    })
}

impl<'a> Checker<'a> {
    pub(super) fn application(
        &mut self,
        function: &'a ast::Expr,
        args: &'a [(ast::Label, ast::Expr)],
        expected: Ty,
        span: Span,
    ) -> Checked<Expr> {
        let mut function: Expr = self.infer(function)?;
        let mut args: Arguments = args.iter().map(|(label, arg)| (Label::of(label), arg)).collect();
        if let [(Label::None, left), (Label::None, right)] = *args.make_contiguous() {
            let general: bool = self.has_type_args(&function);
            let direct: Option<(&ast::Expr, &ast::Expr)> =
                match self.primitive(&function).filter(|_| general) {
                    Some("%apply") => Some((left, right)),
                    Some("%revapply") if is_inferred(right) => Some((right, left)),
                    _ => None,
                };
            if let Some((callee, argument)) = direct {
                (function, args) = (self.infer(callee)?, [(Label::None, argument)].into());
            }
        }
        let (passed, mut result): (Vec<(Label, Passed)>, Ty) = self.distribute(&function, args)?;
        let mut typed: Vec<Argument> = Vec::with_capacity(passed.len());
        for (label, argument) in &passed {
            let expr: Option<Expr> = match *argument {
                Passed::Given(arg, ty) => Some(self.argument(arg, ty)?),
                Passed::Extra(arg, ty) => Some(self.check(arg, ty)?),
                Passed::Defaulted(ty) => Some(self.optional(None, ty, span)),
                Passed::Omitted(_) => None,
                Passed::Wrapped(arg, ty) => {
                    let contents: Ty = self.types.var();
                    let option: Ty = self.option_of(contents);
                    self.expect(Subject::Expression, option, ty, arg.span)?;
                    let contents: Expr = self.argument(arg, contents)?;
                    Some(self.optional(Some(contents), ty, arg.span))
                }
            };
            typed.push(Argument { expr, optional: label.is_optional() });
        }
        for (_, argument) in passed.iter().rev() {
            if let Passed::Omitted(arrow) = argument {
                result = self.types.arrow(arrow.label, arrow.from, result);
            }
        }
        self.expect(Subject::Expression, result, expected, span)?;
        Ok(self.typed(ExprKind::Apply(Box::new(function), typed), result, span))
    }

    /// A user may declare `%apply` at a narrower type than `('a -> 'b) -> 'a -> 'b`.
    fn has_type_args(&self, function: &Expr) -> bool {
        matches!(function.kind, ExprKind::Var(_, instance) if self.instances[instance.0 as usize].len() == 2)
    }

    fn optional(&mut self, contents: Option<Expr>, ty: Ty, span: Span) -> Expr {
        let constructor: Constructor = Constructor::Data(DataId::OPTION, contents.is_some().into());
        self.typed(ExprKind::Construct(constructor, contents.into_iter().collect()), ty, span)
    }

    /// The labels of a function type, unless its result is a variable and so may have more.
    fn labels(&mut self, mut ty: Ty) -> Option<Vec<Label<'a>>> {
        let mut labels: Vec<Label> = Vec::new();
        loop {
            match self.types.head(ty).1 {
                Node::Arrow(arrow) => {
                    labels.push(arrow.label);
                    ty = arrow.to;
                }
                Node::Var(_) => return None,
                _ => return Some(labels),
            }
        }
    }

    /// A full application may leave out all its labels.
    fn omits_labels(&mut self, function: Ty, args: &Arguments) -> bool {
        args.iter().all(|(label, _)| *label == Label::None)
            && self.labels(function).is_some_and(|labels| {
                let required = labels.iter().filter(|label| !label.is_optional());
                required.clone().count() == args.len()
                    && required.clone().any(|it| *it != Label::None)
            })
    }

    /// Pairs arguments with parameters, and gives the type after the last of them.
    fn distribute(
        &mut self,
        function: &Expr,
        mut args: Arguments<'a>,
    ) -> Checked<(Vec<(Label<'a>, Passed<'a>)>, Ty)> {
        let in_order: bool = self.omits_labels(function.ty, &args);
        let mut passed: Vec<(Label, Passed)> = Vec::with_capacity(args.len());
        let mut ty: Ty = function.ty;
        while !args.is_empty()
            && let Node::Arrow(arrow @ Arrow { known: true, label, from, to }) =
                self.types.head(ty).1
        {
            let wanted: &str = if in_order && !label.is_optional() { "" } else { label.name() };
            let position: Option<usize> = args.iter().position(|(it, _)| it.name() == wanted);
            let argument: Passed = match position.and_then(|position| args.remove(position)) {
                Some((given, arg)) if label.is_optional() && !given.is_optional() => {
                    Passed::Wrapped(arg, from)
                }
                Some((_, arg)) => Passed::Given(arg, from),
                None if label.is_optional() && args.iter().any(|(it, _)| *it == Label::None) => {
                    Passed::Defaulted(from)
                }
                None => Passed::Omitted(arrow),
            };
            passed.push((label, argument));
            ty = to;
        }
        for (label, arg) in args {
            let arrow: Arrow = match self.types.head(ty).1 {
                Node::Arrow(arrow) if arrow.label == label => arrow,
                Node::Var(_) => {
                    let (from, to): (Ty, Ty) = (self.types.var(), self.types.var());
                    let from: Ty = if label.is_optional() { self.option_of(from) } else { from };
                    let arrow: Arrow = Arrow { label, from, to, known: false };
                    let guessed: Ty = self.types.add(Node::Arrow(arrow));
                    self.expect(Subject::Expression, ty, guessed, function.span)?;
                    arrow
                }
                node => return Err(self.misapplied(function, &passed, &node, (label, arg))),
            };
            passed.push((label, Passed::Extra(arg, arrow.from)));
            ty = arrow.to;
        }
        Ok((passed, ty))
    }

    fn misapplied(
        &mut self,
        function: &Expr,
        passed: &[(Label, Passed)],
        rest: &Node,
        (label, arg): (Label, &ast::Expr),
    ) -> Failure {
        let ty: String = self.show(function.ty);
        let waits: bool = matches!(rest, Node::Arrow(_))
            || passed.iter().any(|(_, it)| matches!(it, Passed::Omitted(_)))
            || label != Label::None && !passed.is_empty();
        if waits {
            return Problem::WrongLabel { label: label.name().to_owned(), ty }.at(arg.span);
        }
        Problem::NotAFunction { ty, applied: !passed.is_empty() }.at(function.span)
    }

    fn has_no_labels(&mut self, ty: Ty) -> bool {
        self.labels(ty).is_some_and(|labels| labels.iter().all(|label| *label == Label::None))
    }

    /// As [`Checker::check`]; but where a plain function is expected, leading optional parameters
    /// are dropped.
    pub(super) fn argument(&mut self, arg: &'a ast::Expr, expected: Ty) -> Checked<Expr> {
        let wanted: Arrow = match self.types.head(expected).1 {
            Node::Arrow(arrow) if arrow.label == Label::None && is_inferred(arg) => arrow,
            _ => return self.check(arg, expected),
        };
        let plain_result: bool = self.has_no_labels(wanted.to);
        let function: Expr = self.infer(arg)?;
        let mut dropped: Vec<Ty> = Vec::new();
        let mut rest: Ty = function.ty;
        let droppable: bool = loop {
            match self.types.head(rest).1 {
                Node::Arrow(arrow) if arrow.label.is_optional() => {
                    dropped.push(arrow.from);
                    rest = arrow.to;
                }
                Node::Arrow(Arrow { label: Label::None, to, .. }) if !dropped.is_empty() => {
                    break plain_result || self.has_no_labels(to);
                }
                Node::Var(_) if !dropped.is_empty() => break plain_result,
                _ => break false,
            }
        };
        let span: Span = arg.span;
        self.expect(
            Subject::Expression,
            if droppable { rest } else { function.ty },
            expected,
            span,
        )?;
        if !droppable {
            return Ok(function);
        }
        let mut steps: Vec<Step> = Vec::new();
        let function: Expr = self.name_value(function, &mut steps);
        let param: Ident = self.new_ident("", span, wanted.from);
        let defaulted =
            |ty: Ty| Argument { expr: Some(self.optional(None, ty, span)), optional: true };
        let mut args: Vec<Argument> = dropped.into_iter().map(defaulted).collect();
        args.push(self.typed(ExprKind::Var(param, Instance::EMPTY), wanted.from, span).into());
        let body: Expr = self.typed(ExprKind::Apply(Box::new(function), args), wanted.to, span);
        let pattern: Pattern = self.typed_pattern(PatternKind::Var(param), wanted.from, span);
        let plain: Expr =
            self.lambda(None, vec![Case { pattern, guard: None, body }], expected, span);
        Ok(self.after(steps, plain, span))
    }
}
