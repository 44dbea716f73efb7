//! Patterns.

use std::rc::Rc;

use camlaw_ir::{Literal, Span, deeper};
use rustc_hash::FxHashMap;

use super::Checker;
use super::declaration::distinct;
use super::env::{Entry, Module, Space, Value};
use super::error::{Checked, Problem, Subject, unsupported};
use super::members::{ConstructorUse, RecordUse, spread};
use super::synthetic::Syntax;
use super::tree::{Constructor, Expr, FieldPattern, Ident, Pattern, PatternKind, Ty};
use super::tycon::TyconId;
use super::types::{Node, Tag};
use crate::syntax::ast::{self, PatternKind as Written};

/// The names that patterns bind.
#[derive(Default)]
pub struct Binder<'a> {
    pub names: Vec<(&'a ast::Name, Ident)>,
    /// Those of the earlier alternatives of the or-patterns at hand.
    shared: FxHashMap<&'a str, Ident>,
    /// The names of polymorphic fields, with their generic variables.
    pub polymorphic: Vec<(Ident, Vec<Ty>)>,
    /// Some pattern is a polymorphic variant.
    pub has_tags: bool,
}

impl Binder<'_> {
    pub fn distinct(&self) -> Checked<()> {
        match self.names.len() {
            0 | 1 => Ok(()),
            _ => distinct(Space::Value, self.names.iter().map(|(name, _)| *name)),
        }
    }

    pub fn own_vars(&self, ident: Ident) -> Option<&Vec<Ty>> {
        self.polymorphic.iter().find(|(it, _)| *it == ident).map(|(_, vars)| vars)
    }
}

impl<'a> Checker<'a> {
    pub(super) fn value_entry(&mut self, ident: Ident, args: Vec<Ty>) -> Entry<'a> {
        let scheme: Ty = self.info(ident).ty;
        Entry::Value(Rc::new(Value {
            scheme,
            ident,
            args,
            recursive: false,
            primitives: Vec::new(),
        }))
    }

    /// Brings the names of patterns into scope, without generalising them.
    pub(super) fn bind_names(&mut self, binder: &Binder<'a>) -> Checked<()> {
        binder.distinct()?;
        for (name, ident) in &binder.names {
            let args: Vec<Ty> = binder.own_vars(*ident).cloned().unwrap_or_default();
            let entry: Entry = self.value_entry(*ident, args);
            self.bind((Space::Value, &name.text), entry);
        }
        Ok(())
    }

    /// A pattern that stands alone, as a parameter or in a `let`.
    pub(super) fn lone_pattern(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: Ty,
        binder: &mut Binder<'a>,
    ) -> Checked<Pattern> {
        let pattern: Pattern = self.pattern(pattern, ty, binder)?;
        if binder.has_tags {
            self.settle_tags(vec![&pattern])?;
        }
        Ok(pattern)
    }

    pub(super) fn pattern(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: Ty,
        binder: &mut Binder<'a>,
    ) -> Checked<Pattern> {
        let kind: PatternKind = deeper(|| self.pattern_kind(pattern, ty, binder))?;
        Ok(self.typed_pattern(kind, ty, pattern.span))
    }

    pub(super) fn typed_pattern(&mut self, kind: PatternKind, ty: Ty, span: Span) -> Pattern {
        Pattern { kind, ty: self.keep(ty, span), span }
    }

    fn patterns(
        &mut self,
        patterns: &'a [ast::Pattern],
        types: impl IntoIterator<Item = Ty>,
        binder: &mut Binder<'a>,
    ) -> Checked<Vec<Pattern>> {
        patterns.iter().zip(types).map(|(pattern, ty)| self.pattern(pattern, ty, binder)).collect()
    }

    fn pattern_kind(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: Ty,
        binder: &mut Binder<'a>,
    ) -> Checked<PatternKind> {
        let span: Span = pattern.span;
        let matches = |this: &mut Self, found: Ty| this.expect(Subject::Pattern, found, ty, span);
        Ok(match &pattern.kind {
            Written::Any => PatternKind::Any,
            Written::Var(name) => PatternKind::Var(self.pattern_name(name, ty, binder)?),
            Written::Alias(inner, name) => {
                let typed: Pattern = self.pattern(inner, ty, binder)?;
                let own: Ty = self.alias_type(inner, &typed);
                PatternKind::Alias(Box::new(typed), self.pattern_name(name, own, binder)?)
            }
            Written::Constant(constant) => {
                let (literal, found): (Literal, Ty) = self.literal(constant, span)?;
                matches(self, found)?;
                PatternKind::Literal(literal)
            }
            Written::Range(first, last) => {
                matches(self, self.predefined.char)?;
                PatternKind::Range(*first, *last)
            }
            Written::Tuple(parts) => {
                let types: Vec<Ty> = self.types.vars(parts.len());
                let tuple: Ty = self.types.tuple(&types);
                matches(self, tuple)?;
                PatternKind::Tuple(self.patterns(parts, types, binder)?)
            }
            Written::Construct(path, argument) => {
                self.constructor_pattern(path, argument.as_deref(), ty, span, binder)?
            }
            Written::Tag(name, argument) => {
                binder.has_tags = true;
                let payload: Option<Ty> = argument.as_ref().map(|_| self.types.var());
                let tag: Tag = Tag { name: &name.text, present: false, payload };
                let variant: Ty = self.types.variant(vec![tag], false);
                matches(self, variant)?;
                let argument: Option<(&ast::Pattern, Ty)> = argument.as_deref().zip(payload);
                let argument: Option<Pattern> =
                    argument.map(|(it, ty)| self.pattern(it, ty, binder)).transpose()?;
                PatternKind::Tag(name.text.clone(), argument.map(Box::new))
            }
            Written::List { items, tail } if self.is_plain_list(ty) => {
                let element: Ty = self.types.var();
                let list: Ty = self.types.con(self.predefined.list, &[element]);
                matches(self, list)?;
                let items: Vec<Pattern> =
                    self.patterns(items, std::iter::repeat(element), binder)?;
                let tail: Option<Pattern> =
                    tail.as_deref().map(|tail| self.pattern(tail, list, binder)).transpose()?;
                PatternKind::List(items, tail.map(Box::new))
            }
            Written::List { items, tail } => {
                let spelt: ast::Pattern = Syntax(span).cons_pattern(items, tail.as_deref())?;
                self.pattern(self.arena.patterns.alloc(spelt), ty, binder)?.kind
            }
            Written::Record { fields, .. } => self.record_pattern(fields, ty, span, binder)?,
            Written::Array(items) => {
                let element: Ty = self.types.var();
                let array: Ty = self.types.con(self.predefined.array, &[element]);
                matches(self, array)?;
                PatternKind::Array(self.patterns(items, std::iter::repeat(element), binder)?)
            }
            Written::Or(alternatives) => {
                PatternKind::Or(self.alternatives(alternatives.iter().map(|it| (it, ty)), binder)?)
            }
            Written::Constraint(inner, written) => {
                let stated: Ty = self.written(written)?;
                matches(self, stated)?;
                self.pattern(inner, stated, binder)?.kind
            }
            Written::Tags(path) => {
                binder.has_tags = true;
                self.tags_pattern(path, ty, span)?
            }
            Written::Lazy(inner) => {
                let force: &ast::Expr = self.arena.exprs.alloc(Syntax(span).var("force"));
                let force: Expr =
                    self.in_library("CamlinternalLazy", span, |this| this.infer(force))?;
                let Node::Arrow(arrow) = self.types.view(force.ty).1 else {
                    return Err(unsupported("a lazy pattern", span));
                };
                matches(self, arrow.from)?;
                PatternKind::Lazy(Box::new(force), Box::new(self.pattern(inner, arrow.to, binder)?))
            }
            Written::Open(path, inner) => {
                let module: Rc<Module> = self.lookup_module(path)?;
                let inner: Checked<Pattern> = self.scoped(|this| {
                    this.open(Ok(module), usize::MAX);
                    this.pattern(inner, ty, binder)
                });
                inner?.kind
            }
            Written::Exception(_) => return Err(Problem::MisplacedExceptionPattern.at(span)),
            Written::Pure(_) => return Err(unsupported("`[@pure]` on part of a parameter", span)),
            Written::Unsupported(what) => return Err(what.into()),
        })
    }

    fn pattern_name(
        &mut self,
        name: &'a ast::Name,
        ty: Ty,
        binder: &mut Binder<'a>,
    ) -> Checked<Ident> {
        let ident: Ident = match binder.shared.get(name.text.as_str()) {
            Some(ident) => {
                let earlier: Ty = self.info(*ident).ty;
                self.expect(Subject::Pattern, ty, earlier, name.span)?;
                *ident
            }
            None => self.new_ident(&name.text, name.span, ty),
        };
        binder.names.push((name, ident));
        Ok(ident)
    }

    /// Checks patterns that must bind the same names, each against its own type.
    pub(super) fn alternatives(
        &mut self,
        alternatives: impl Iterator<Item = (&'a ast::Pattern, Ty)>,
        binder: &mut Binder<'a>,
    ) -> Checked<Vec<Pattern>> {
        let (start, polymorphic): (usize, usize) = (binder.names.len(), binder.polymorphic.len());
        let mut first: Option<Vec<(&ast::Name, Ident)>> = None;
        let mut typed: Vec<Pattern> = Vec::new();
        for (alternative, ty) in alternatives {
            typed.push(self.pattern(alternative, ty, binder)?);
            if binder.polymorphic.len() > polymorphic {
                return Err(unsupported("a polymorphic field in an or-pattern", alternative.span));
            }
            let names: Vec<(&ast::Name, Ident)> = binder.names.split_off(start);
            distinct(Space::Value, names.iter().map(|(name, _)| *name))?;
            let Some(first) = &first else {
                binder
                    .shared
                    .extend(names.iter().map(|(name, ident)| (name.text.as_str(), *ident)));
                first = Some(names);
                continue;
            };
            for (some, others) in [(first, &names), (&names, first)] {
                let lone: Option<&(&ast::Name, Ident)> =
                    some.iter().find(|(_, ident)| others.iter().all(|(_, it)| it != ident));
                if let Some((name, _)) = lone {
                    return Err(
                        Problem::NotInEveryAlternative(name.text.clone()).at(alternative.span)
                    );
                }
            }
        }
        binder.names.extend(first.unwrap_or_default());
        Ok(typed)
    }

    fn constructor_pattern(
        &mut self,
        path: &'a ast::Path,
        argument: Option<&'a ast::Pattern>,
        ty: Ty,
        span: Span,
        binder: &mut Binder<'a>,
    ) -> Checked<PatternKind> {
        let used: ConstructorUse = self.constructor(path, ty)?;
        let parts: Option<&[ast::Pattern]> = match argument.map(|it| &it.kind) {
            Some(Written::Any) => {
                self.expect(Subject::Pattern, used.result, ty, span)?;
                let args: &[Ty] = if used.is_positional() { &[] } else { &used.args };
                let args = args.iter().map(|ty| self.typed_pattern(PatternKind::Any, *ty, span));
                return Ok(PatternKind::Construct(used.constructor, args.collect()));
            }
            Some(Written::Tuple(parts)) => Some(parts),
            _ => None,
        };
        let written: &[ast::Pattern] = spread(path, used.args.len(), argument, parts, span)?;
        self.expect(Subject::Pattern, used.result, ty, span)?;
        let args: Vec<Pattern> = self.patterns(written, used.args.iter().copied(), binder)?;
        if !used.is_positional() {
            return Ok(PatternKind::Construct(used.constructor, args));
        }
        match parts {
            Some(parts) if parts.iter().all(|part| part.kind == Written::Any) => {
                Ok(PatternKind::Construct(used.constructor, Vec::new()))
            }
            _ => Err(unsupported(format!("the position inside `{}`", path.name.text), span)),
        }
    }

    fn record_pattern(
        &mut self,
        fields: &'a [(ast::Path, ast::Pattern)],
        ty: Ty,
        span: Span,
        binder: &mut Binder<'a>,
    ) -> Checked<PatternKind> {
        distinct(Space::Field, fields.iter().map(|(path, _)| &path.name))?;
        let paths: Vec<&ast::Path> = fields.iter().map(|(path, _)| path).collect();
        let known: Option<TyconId> = self.types.concrete(ty);
        let (record, positions): (RecordUse, Vec<u32>) = self.record(&paths, known, false, span)?;
        self.expect(Subject::Pattern, record.ty, ty, span)?;
        let mut written: Vec<(u32, &ast::Pattern)> =
            positions.into_iter().zip(fields.iter().map(|(_, pattern)| pattern)).collect();
        written.sort_by_key(|(index, _)| *index);
        let mut typed: Vec<FieldPattern> = Vec::new();
        for (index, pattern) in written {
            let polymorphic: bool = !record.fields.list[index as usize].quantified.is_empty();
            let generalised: bool = polymorphic && matches!(pattern.kind, Written::Var(_));
            self.types.level += u32::from(generalised);
            let (type_args, field): (Vec<Ty>, Ty) = self.field_type(&record, index, false);
            self.types.level -= u32::from(generalised);
            let pattern: Pattern = self.pattern(pattern, field, binder)?;
            if let (true, PatternKind::Var(ident)) = (generalised, &pattern.kind) {
                type_args.iter().chain([&field]).for_each(|ty| _ = self.types.generalise(*ty));
                self.info(*ident).type_params = self.type_params(&type_args);
                binder.polymorphic.push((*ident, type_args.clone()));
            }
            type_args.iter().for_each(|arg| _ = self.keep(*arg, span));
            typed.push(FieldPattern { index, type_args, pattern });
        }
        Ok(PatternKind::Record(typed))
    }

    /// The type of `x` in `p as x`: that of the value that `p` would build, so that `Error _ as e`
    /// leaves the type of `Ok` free.
    fn alias_type(&mut self, written: &ast::Pattern, typed: &Pattern) -> Ty {
        match &written.kind {
            Written::Constraint(..) => typed.ty,
            _ => self.rebuilt_type(typed).unwrap_or(typed.ty),
        }
    }

    fn rebuilt_type(&mut self, pattern: &Pattern) -> Option<Ty> {
        let part =
            |this: &mut Self, it: &Pattern| deeper(|| this.rebuilt_type(it)).unwrap_or(it.ty);
        match &pattern.kind {
            PatternKind::Alias(inner, _) => Some(part(self, inner)),
            PatternKind::Tuple(parts) => {
                let parts: Vec<Ty> = parts.iter().map(|it| part(self, it)).collect();
                Some(self.types.tuple(&parts))
            }
            PatternKind::Construct(Constructor::Data(_, index), args) => {
                let tycon: TyconId = self.types.concrete(pattern.ty)?;
                if self.types[tycon].private || self.types[tycon].params.is_empty() {
                    return None;
                }
                let used: ConstructorUse = self.constructor_at(tycon, *index);
                for (arg, declared) in args.iter().zip(used.args) {
                    let found: Ty = part(self, arg);
                    self.types.unify(found, declared).ok()?;
                }
                Some(used.result)
            }
            PatternKind::Tag(name, argument) => {
                let name: &str = self.arena.text.alloc(name.clone());
                let payload: Option<Ty> = argument.as_ref().map(|it| part(self, it));
                Some(self.types.variant(vec![Tag { name, present: true, payload }], false))
            }
            PatternKind::Or(alternatives) => {
                let joined: Ty = self.types.var();
                for alternative in alternatives {
                    let found: Ty = part(self, alternative);
                    self.types.unify(found, joined).ok()?;
                }
                Some(joined)
            }
            _ => None,
        }
    }
}
