//! Walks over the typed tree, and what can be told of a term from its shape.

use camlaw_ir::{DataId, deeper};

use crate::typing::tree::{
    Case, Constructor, Expr, ExprKind, FieldPattern, Ident, Pattern, PatternKind, Step,
};

/// Calls `visit` on each expression directly within `expr`, in the order of the source.
pub(super) fn children<'t>(expr: &'t Expr, visit: &mut dyn FnMut(&'t Expr)) {
    match &expr.kind {
        ExprKind::Var(..) | ExprKind::Literal(_) | ExprKind::Unreachable => {}
        ExprKind::Block(steps, result) => {
            steps.iter().for_each(|step| step_children(step, visit));
            visit(result);
        }
        ExprKind::Function(function) => {
            function.default.iter().for_each(&mut *visit);
            case_children(&function.cases, visit);
        }
        ExprKind::Apply(function, args) => {
            visit(function);
            args.iter().filter_map(|arg| arg.expr.as_ref()).for_each(visit);
        }
        ExprKind::Match(subject, values, exceptions) => {
            visit(subject);
            case_children(values, visit);
            case_children(exceptions, visit);
        }
        ExprKind::Try(body, cases) => {
            visit(body);
            case_children(cases, visit);
        }
        ExprKind::Tuple(parts) | ExprKind::Construct(_, parts) | ExprKind::Array(parts) => {
            parts.iter().for_each(visit);
        }
        ExprKind::Tag(_, payload) => payload.as_deref().into_iter().for_each(visit),
        ExprKind::List(items, tail) => items.iter().chain(tail.as_deref()).for_each(visit),
        ExprKind::Record { base, fields } => {
            let given = fields.iter().flatten().map(|field| &field.expr);
            base.as_deref().into_iter().chain(given).for_each(visit);
        }
        ExprKind::Field(inner, ..) | ExprKind::Assert(inner) => visit(inner),
        ExprKind::SetField(record, _, field) => {
            [&**record, &field.expr].into_iter().for_each(visit)
        }
        ExprKind::If(condition, yes, no) => {
            [&**condition, yes].into_iter().chain(no.as_deref()).for_each(visit);
        }
        ExprKind::While(it) => {
            [&it.condition, &it.body].into_iter().chain(&it.invariants).for_each(visit);
        }
        ExprKind::For(it) => {
            [&it.from, &it.to, &it.body].into_iter().chain(&it.invariants).for_each(visit);
        }
    }
}

pub(super) fn step_children<'t>(step: &'t Step, visit: &mut dyn FnMut(&'t Expr)) {
    match step {
        Step::Do(expr) => visit(expr),
        Step::Let(bindings) | Step::Rec(bindings) => {
            for binding in bindings {
                forcers(&binding.pattern, visit);
                visit(&binding.expr);
            }
        }
        Step::Opaque(_) | Step::Exception(_) => {}
    }
}

fn case_children<'t>(cases: &'t [Case], visit: &mut dyn FnMut(&'t Expr)) {
    for case in cases {
        forcers(&case.pattern, visit);
        case.guard.iter().for_each(&mut *visit);
        visit(&case.body);
    }
}

/// The expressions within a pattern: the functions that force its `lazy` parts.
pub(super) fn forcers<'t>(pattern: &'t Pattern, visit: &mut dyn FnMut(&'t Expr)) {
    each_pattern(pattern, &mut |part| {
        if let PatternKind::Lazy(force, _) = &part.kind {
            visit(force);
        }
    });
}

pub(super) fn subpatterns(pattern: &Pattern) -> impl Iterator<Item = &Pattern> {
    let (parts, last): (&[Pattern], Option<&Pattern>) = match &pattern.kind {
        PatternKind::Alias(inner, _) | PatternKind::Lazy(_, inner) => (&[], Some(inner)),
        PatternKind::Tuple(parts)
        | PatternKind::Construct(_, parts)
        | PatternKind::Array(parts)
        | PatternKind::Or(parts) => (parts, None),
        PatternKind::Tag(_, payload) => (&[], payload.as_deref()),
        PatternKind::List(items, tail) => (items, tail.as_deref()),
        _ => (&[], None),
    };
    let fields: &[FieldPattern] = match &pattern.kind {
        PatternKind::Record(fields) => fields,
        _ => &[],
    };
    parts.iter().chain(last).chain(fields.iter().map(|field| &field.pattern))
}

/// Calls `visit` on the pattern and on each one within it.
pub(super) fn each_pattern<'t>(pattern: &'t Pattern, visit: &mut dyn FnMut(&'t Pattern)) {
    visit(pattern);
    subpatterns(pattern).for_each(|part| deeper(|| each_pattern(part, visit)));
}

pub(super) fn any_pattern(pattern: &Pattern, holds: impl Fn(&Pattern) -> bool) -> bool {
    let mut found: bool = false;
    each_pattern(pattern, &mut |part| found = found || holds(part));
    found
}

/// The names that the pattern binds.
pub(super) fn names(pattern: &Pattern) -> Vec<Ident> {
    let mut found: Vec<Ident> = Vec::new();
    each_pattern(pattern, &mut |part| {
        if let PatternKind::Var(ident) | PatternKind::Alias(_, ident) = part.kind {
            found.push(ident);
        }
    });
    found.sort_unstable();
    found.dedup();
    found
}

/// The name of `x` or of `(x : t)`.
pub(super) fn plain_name(pattern: &Pattern) -> Option<Ident> {
    match &pattern.kind {
        PatternKind::Var(ident) => Some(*ident),
        PatternKind::Alias(inner, ident) if matches!(inner.kind, PatternKind::Any) => Some(*ident),
        _ => None,
    }
}

/// `_` or `()`.
pub(super) fn is_blank(pattern: &Pattern) -> bool {
    matches!(
        pattern.kind,
        PatternKind::Any | PatternKind::Construct(Constructor::Data(DataId::UNIT, _), _)
    )
}

/// Whether evaluating it only builds a value, so that its place among other effects is immaterial.
pub(super) fn only_builds(expr: &Expr) -> bool {
    if !is_data(expr) {
        return matches!(
            expr.kind,
            ExprKind::Var(..) | ExprKind::Literal(_) | ExprKind::Function(_)
        );
    }
    let mut all: bool = true;
    children(expr, &mut |part| all = all && deeper(|| only_builds(part)));
    all
}

/// Whether it puts the values of its children together, and does nothing else.
pub(super) fn is_data(expr: &Expr) -> bool {
    use ExprKind::{Construct, List, Record, Tag, Tuple};
    matches!(expr.kind, Tuple(_) | Construct(..) | Tag(..) | List(..) | Record { base: None, .. })
}

/// Whether it has at most `limit` expressions. The cost depends on `limit`, not on the depth.
pub(super) fn is_within(expr: &Expr, limit: usize) -> bool {
    let mut pending: Vec<&Expr> = vec![expr];
    for _ in 0..limit {
        let Some(next) = pending.pop() else { break };
        children(next, &mut |part| pending.push(part));
    }
    pending.is_empty()
}
