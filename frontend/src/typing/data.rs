//! Expressions that build, read and write constructors, records and lazy values.

use camlaw_ir::Span;

use super::Checker;
use super::declaration::distinct;
use super::env::{Entry, Space};
use super::error::{Checked, Problem, Subject, unsupported};
use super::members::{ConstructorUse, RecordUse, spread};
use super::synthetic::Syntax;
use super::tree::{Case, Expr, ExprKind, FieldValue, Function, Pattern, PatternKind, Ty};
use super::tycon::TyconId;
use super::types::{GENERIC, Label};
use crate::syntax::ast::{self, ExprKind as Written};

impl<'a> Checker<'a> {
    pub(super) fn construct(
        &mut self,
        path: &'a ast::Path,
        argument: Option<&'a ast::Expr>,
        expected: Ty,
        span: Span,
    ) -> Checked<ExprKind> {
        let used: ConstructorUse = self.constructor(path, expected)?;
        let parts: Option<&[ast::Expr]> = match argument.map(|it| &it.kind) {
            Some(Written::Tuple(parts)) => Some(parts),
            _ => None,
        };
        let written: &[ast::Expr] = spread(path, used.args.len(), argument, parts, span)?;
        self.expect(Subject::Expression, used.result, expected, span)?;
        used.owner.map_or(Ok(()), |owner| self.refuse_private(owner, span))?;
        if used.is_positional() {
            return Err(unsupported(format!("the position inside `{}`", path.name.text), span));
        }
        if let Some(argument) = argument
            && self.inline_record(&used.args).is_some()
        {
            let record: Expr = match argument.kind {
                Written::Record { .. } => self.check(argument, used.args[0])?,
                Written::Var(_) => self.record_operand(argument)?,
                _ => return Err(Problem::InlineRecordExpected.at(argument.span)),
            };
            self.expect(Subject::Expression, record.ty, used.args[0], argument.span)?;
            return Ok(ExprKind::Construct(used.constructor, vec![record]));
        }
        let args = written.iter().zip(&used.args).map(|(arg, ty)| self.argument(arg, *ty));
        Ok(ExprKind::Construct(used.constructor, args.collect::<Checked<_>>()?))
    }

    /// Infers an expression that may be the name of an inline record.
    fn record_operand(&mut self, expr: &'a ast::Expr) -> Checked<Expr> {
        match &expr.kind {
            Written::Var(path) => self.variable(path, expr.span),
            _ => self.infer(expr),
        }
    }

    pub(super) fn record_expr(
        &mut self,
        base: Option<&'a ast::Expr>,
        fields: &'a [(ast::Path, ast::Expr)],
        expected: Ty,
        span: Span,
    ) -> Checked<Expr> {
        distinct(Space::Field, fields.iter().map(|(path, _)| &path.name))?;
        let base: Option<Expr> = base.map(|base| self.record_operand(base)).transpose()?;
        let mut known: Option<TyconId> = self.types.concrete(expected);
        let from_base: Option<&Expr> = base.as_ref().filter(|_| known.is_none());
        known = known.or_else(|| self.types.concrete(from_base?.ty));
        let paths: Vec<&ast::Path> = fields.iter().map(|(path, _)| path).collect();
        let (record, positions): (RecordUse, Vec<u32>) =
            self.record(&paths, known, base.is_none(), span)?;
        self.expect(Subject::Expression, record.ty, expected, span)?;
        self.refuse_private(record.tycon, span)?;

        let mut written: Vec<Option<&ast::Expr>> = vec![None; record.fields.list.len()];
        for (position, (_, value)) in positions.into_iter().zip(fields) {
            written[position as usize] = Some(value);
        }
        let mut values: Vec<Option<FieldValue>> = Vec::new();
        for (value, index) in written.iter().zip(0..) {
            values.push(value.map(|value| self.field_value(&record, index, value)).transpose()?);
        }
        let kept: Vec<u32> =
            (0..).zip(&written).filter(|(_, it)| it.is_none()).map(|it| it.0).collect();
        match &base {
            Some(base) => self.keep_fields(&record, base, &kept)?,
            None if kept.is_empty() => {}
            None => {
                let names = kept.iter().map(|at| record.fields.list[*at as usize].name.to_owned());
                return Err(Problem::MissingFields(names.collect()).at(span));
            }
        }
        let base: Option<Box<Expr>> = base.map(Box::new);
        let mut expr: Expr = self.typed(ExprKind::Record { base, fields: values }, expected, span);
        expr.expansive |= record.fields.list.iter().any(|field| field.mutable);
        Ok(expr)
    }

    /// In `{ base with ... }`, the two records need agree only on the fields that are kept.
    fn keep_fields(&mut self, record: &RecordUse<'a>, base: &Expr, kept: &[u32]) -> Checked<()> {
        let old: RecordUse = self.record_at(record.tycon, base.span)?;
        self.expect(Subject::Expression, base.ty, old.ty, base.span)?;
        for index in kept.iter().filter(|_| !record.args.is_empty()) {
            let (old_vars, before): (Vec<Ty>, Ty) = self.field_type(&old, *index, true);
            let (new_vars, after): (Vec<Ty>, Ty) = self.field_type(record, *index, false);
            for (new, old) in new_vars.into_iter().zip(old_vars).chain([(after, before)]) {
                self.expect(Subject::Expression, old, new, base.span)?;
            }
        }
        Ok(())
    }

    fn field_value(
        &mut self,
        record: &RecordUse<'a>,
        index: u32,
        value: &'a ast::Expr,
    ) -> Checked<FieldValue> {
        if record.fields.list[index as usize].quantified.is_empty() {
            let ty: Ty = self.field_type(record, index, false).1;
            return Ok(FieldValue { type_params: Vec::new(), expr: self.argument(value, ty)? });
        }
        let (vars, expr): (Vec<Ty>, Expr) = self.nested(|this| {
            let (vars, ty): (Vec<Ty>, Ty) = this.field_type(record, index, true);
            this.argument(value, ty).map(|expr| (vars, expr))
        })?;
        self.types.release(&vars);
        if expr.expansive {
            self.types.restrict(expr.ty);
        }
        vars.iter().for_each(|var| _ = self.types.generalise(*var));
        if vars.iter().any(|var| self.types.level_of(*var) != GENERIC) {
            return Err(Problem::LessGeneral.at(value.span));
        }
        Ok(FieldValue { type_params: self.type_params(&vars), expr })
    }

    fn accessed(
        &mut self,
        record: &'a ast::Expr,
        path: &'a ast::Path,
    ) -> Checked<(Box<Expr>, RecordUse<'a>, u32)> {
        let record: Expr = self.record_operand(record)?;
        let known: Option<TyconId> = self.types.concrete(record.ty);
        let (used, positions): (RecordUse, Vec<u32>) =
            self.record(&[path], known, false, path.span())?;
        self.expect(Subject::Expression, record.ty, used.ty, record.span)?;
        Ok((Box::new(record), used, positions[0]))
    }

    pub(super) fn field(
        &mut self,
        record: &'a ast::Expr,
        path: &'a ast::Path,
        expected: Ty,
        span: Span,
    ) -> Checked<ExprKind> {
        let (record, used, index): (Box<Expr>, RecordUse, u32) = self.accessed(record, path)?;
        let (type_args, ty): (Vec<Ty>, Ty) = self.field_type(&used, index, false);
        self.expect(Subject::Expression, ty, expected, span)?;
        type_args.iter().for_each(|arg| _ = self.keep(*arg, span));
        Ok(ExprKind::Field(record, index, type_args))
    }

    pub(super) fn set_field(
        &mut self,
        record: &'a ast::Expr,
        path: &'a ast::Path,
        value: &'a ast::Expr,
        span: Span,
    ) -> Checked<ExprKind> {
        let (record, used, index): (Box<Expr>, RecordUse, u32) = self.accessed(record, path)?;
        if !used.fields.list[index as usize].mutable {
            return Err(Problem::NotMutable(path.name.text.clone()).at(span));
        }
        self.refuse_private(used.tycon, span)?;
        Ok(ExprKind::SetField(record, index, Box::new(self.field_value(&used, index, value)?)))
    }

    /// `lazy e` is `{ state = Delayed (fun () -> e) }`, or `Forced e` where the compiler sees a value.
    pub(super) fn lazy(
        &mut self,
        delayed: &'a ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Checked<Expr> {
        let record: RecordUse = self.in_library("CamlinternalLazy", span, |this| {
            match this.find((Space::Field, "state"), &mut |_, _| true) {
                Some(Entry::Member(tycon, _)) => this.record_at(tycon, span),
                _ => Err(unsupported("a lazy value", span)),
            }
        })?;
        self.expect(Subject::Expression, record.ty, expected, span)?;
        let mut contents: Expr = self.check(delayed, record.args[0])?;
        let expansive: bool = contents.expansive;
        let ready: bool = match &contents.kind {
            ExprKind::Var(..) | ExprKind::Literal(_) | ExprKind::Function(_) => true,
            ExprKind::Construct(_, args) => args.is_empty(),
            _ => false,
        };
        if !ready {
            let pattern: Pattern = self.typed_pattern(PatternKind::Any, self.predefined.unit, span);
            let ty: Ty = self.types.arrow(Label::None, pattern.ty, contents.ty);
            let cases: Vec<Case> = vec![Case { pattern, guard: None, body: contents }];
            contents = self.typed(
                ExprKind::Function(Box::new(Function { default: None, cases })),
                ty,
                span,
            );
        }
        let state: Ty = self.field_type(&record, 0, false).1;
        let name: &ast::Path =
            self.arena.paths.alloc(Syntax(span).path(if ready { "Forced" } else { "Delayed" }));
        let used: ConstructorUse = self.constructor(name, state)?;
        let expr: Expr =
            self.typed(ExprKind::Construct(used.constructor, vec![contents]), state, span);
        let fields: Vec<Option<FieldValue>> =
            vec![Some(FieldValue { type_params: Vec::new(), expr })];
        Ok(Expr {
            expansive,
            ..self.typed(ExprKind::Record { base: None, fields }, expected, span)
        })
    }
}
