//! Reads the types that the source writes.

use camlaw_ir::{Span, deeper};
use rustc_hash::FxHashMap;

use super::Checker;
use super::env::{Entry, Space};
use super::error::{Checked, Problem, Subject, unsupported};
use super::tree::Ty;
use super::tycon::{Special, Tycon, TyconId};
use super::types::{Label, Level, Node, Tag};
use crate::syntax::ast::{self, RowBound, RowField, TypeKind};

/// The type variables that have a name. In code, their scope is a whole item.
#[derive(Default)]
pub struct TypeScope<'a> {
    pub vars: FxHashMap<&'a str, Ty>,
    level: Level,
    /// In a declaration, where no other variable may appear.
    closed: bool,
}

impl<'a> Checker<'a> {
    /// Runs `check` with no type variable in scope; new ones are made one level deeper than now.
    pub(super) fn with_type_scope<R>(
        &mut self,
        closed: bool,
        check: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let level: Level = self.types.level + 1;
        let scope: TypeScope = TypeScope { vars: FxHashMap::default(), level, closed };
        let outer: TypeScope = std::mem::replace(&mut self.type_scope, scope);
        let result: R = check(self);
        self.type_scope = outer;
        result
    }

    /// A written type with all its variables generalised, and those variables.
    pub(super) fn scheme(&mut self, written: &'a ast::Type) -> Checked<(Vec<Ty>, Ty)> {
        let body: &ast::Type = match &written.kind {
            TypeKind::Poly(_, body) => body,
            _ => written,
        };
        let ty: Ty = self.with_type_scope(false, |this| this.nested(|this| this.written(body)))?;
        let vars: Vec<Ty> = self.types.generalisable(&[ty]);
        self.types.generalise(ty);
        Ok((vars, ty))
    }

    /// Reads `'a 'b. t`, or a plain type. The quantified variables come out rigid.
    pub(super) fn quantified(&mut self, written: &'a ast::Type) -> Checked<(Vec<Ty>, Ty)> {
        let TypeKind::Poly(names, body) = &written.kind else {
            return Ok((Vec::new(), self.written(written)?));
        };
        let vars: Vec<Ty> =
            names.iter().map(|name| self.types.add(Node::Rigid(&name.text))).collect();
        let shadowed: Vec<Option<Ty>> = (names.iter().zip(&vars))
            .map(|(name, var)| self.type_scope.vars.insert(&name.text, *var))
            .collect();
        let ty: Checked<Ty> = self.written(body);
        for (name, outer) in names.iter().zip(shadowed).rev() {
            match outer {
                Some(outer) => self.type_scope.vars.insert(&name.text, outer),
                None => self.type_scope.vars.remove(name.text.as_str()),
            };
        }
        Ok((vars, ty?))
    }

    /// Binds a locally abstract type, and gives the rigid variable that it is.
    pub(super) fn local_type(&mut self, name: &'a ast::Name) -> Ty {
        let var: Ty = self.types.add(Node::Rigid(&name.text));
        let tycon: Tycon = Tycon {
            name: &name.text,
            manifest: Some(var),
            special: Some(Special::Local),
            ..Tycon::default()
        };
        let tycon: TyconId = self.types.declare(tycon);
        self.bind((Space::Type, &name.text), Entry::Type(tycon));
        var
    }

    pub(super) fn option_of(&mut self, contents: Ty) -> Ty {
        self.types.con(self.predefined.option, &[contents])
    }

    pub(super) fn written_all(&mut self, list: &'a [ast::Type]) -> Checked<Vec<Ty>> {
        list.iter().map(|ty| self.written(ty)).collect()
    }

    pub(super) fn written(&mut self, ty: &'a ast::Type) -> Checked<Ty> {
        deeper(|| self.written_node(ty))
    }

    fn written_node(&mut self, ty: &'a ast::Type) -> Checked<Ty> {
        let closed: bool = self.type_scope.closed;
        match &ty.kind {
            TypeKind::Any if closed => {
                Err(Problem::UnboundTypeVariable("_".to_owned()).at(ty.span))
            }
            TypeKind::Any => Ok(self.types.var()),
            TypeKind::Var(name) if closed && !self.type_scope.vars.contains_key(name.as_str()) => {
                Err(Problem::UnboundTypeVariable(format!("'{name}")).at(ty.span))
            }
            TypeKind::Var(name) => Ok(self.named_var(name)),
            TypeKind::Arrow(label, from, to) => {
                let label: Label = Label::of(label);
                let from: Ty = self.written(from)?;
                let from: Ty = if label.is_optional() { self.option_of(from) } else { from };
                let to: Ty = self.written(to)?;
                Ok(self.types.arrow(label, from, to))
            }
            TypeKind::Tuple(parts) => {
                let parts: Vec<Ty> = self.written_all(parts)?;
                Ok(self.types.tuple(&parts))
            }
            TypeKind::Named(path, args) => self.named_type(path, args, ty.span),
            TypeKind::Alias(inner, name) => {
                let known: bool = self.type_scope.vars.contains_key(name.text.as_str());
                let var: Ty = self.named_var(&name.text);
                if known && closed || matches!(self.types.view(var).1, Node::Rigid(_)) {
                    return Err(unsupported("a constraint on a type parameter", ty.span));
                }
                let inner: Ty = self.written(inner)?;
                self.expect(Subject::Type, inner, var, ty.span)?;
                Ok(inner)
            }
            TypeKind::Variant(_, bound) if closed && *bound != RowBound::Exact => {
                Err(unsupported("an open polymorphic variant in a declaration", ty.span))
            }
            TypeKind::Variant(fields, bound) => self.written_variant(fields, bound),
            TypeKind::Poly(..) => Err(unsupported("a polymorphic type in this position", ty.span)),
            TypeKind::Unsupported(what) => Err(what.into()),
        }
    }

    fn named_var(&mut self, name: &'a str) -> Ty {
        let TypeScope { vars, level, .. } = &mut self.type_scope;
        *vars.entry(name).or_insert_with(|| self.types.add_at(*level, Node::Var(name)))
    }

    pub(super) fn tycon(&mut self, path: &'a ast::TypePath) -> Checked<TyconId> {
        match self.lookup_type(Space::Type, path)? {
            Entry::Type(tycon) => Ok(tycon),
            _ => Err(unsupported("this type", path.name.span)),
        }
    }

    fn named_type(
        &mut self,
        path: &'a ast::TypePath,
        args: &'a [ast::Type],
        span: Span,
    ) -> Checked<Ty> {
        let tycon: TyconId = self.tycon(path)?;
        let expected: usize = self.types[tycon].params.len();
        let args: Vec<Ty> = match args {
            [ast::Type { kind: TypeKind::Any, .. }] if expected > 1 && !self.type_scope.closed => {
                self.types.vars(expected)
            }
            _ => self.written_all(args)?,
        };
        if args.len() != expected {
            let name: String = path.name.text.clone();
            return Err(Problem::TypeArity { name, expected, found: args.len() }.at(span));
        }
        match &self.types[tycon] {
            Tycon { special: Some(Special::Local), manifest: Some(var), .. } => Ok(*var),
            _ => Ok(self.types.con(tycon, &args)),
        }
    }

    /// The tags of `ty`, which must be an exact polymorphic variant.
    pub(super) fn exact_tags(&mut self, ty: Ty, span: Span) -> Checked<Vec<Tag<'a>>> {
        match self.types.head(ty).1 {
            Node::Variant(row) if row.is_exact() => Ok(row.tags.clone()),
            _ => Err(Problem::NotAVariant(self.show(ty)).at(span)),
        }
    }

    fn written_variant(&mut self, fields: &'a [RowField], bound: &'a RowBound) -> Checked<Ty> {
        let mut tags: Vec<(Tag, Span)> = Vec::new();
        for field in fields {
            match field {
                RowField::Tag { name, constant, args } => {
                    let payload: Option<Ty> = match (constant, args.as_slice()) {
                        (_, []) => None,
                        (false, [payload]) => Some(self.written(payload)?),
                        _ => return Err(unsupported("a tag with several types", name.span)),
                    };
                    tags.push((Tag { name: &name.text, present: true, payload }, name.span));
                }
                RowField::Inherit(inherited) => {
                    let ty: Ty = self.written(inherited)?;
                    let more: Vec<Tag> = self.exact_tags(ty, inherited.span)?;
                    tags.extend(more.into_iter().map(|tag| (tag, inherited.span)));
                }
            }
        }
        tags.sort_by_key(|(tag, _)| tag.name);
        let mut distinct: Vec<Tag> = Vec::new();
        for (mut tag, span) in tags {
            if let RowBound::AtMost { present } = bound {
                tag.present = present.iter().any(|name| name.text == tag.name);
            }
            match distinct.last().filter(|last| last.name == tag.name).map(|last| last.payload) {
                None => distinct.push(tag),
                Some(None) if tag.payload.is_none() => {}
                Some(earlier) => match earlier.zip(tag.payload) {
                    Some((earlier, payload)) => {
                        self.expect(Subject::Type, payload, earlier, span)?
                    }
                    None => {
                        let name: String = tag.name.to_owned();
                        return Err(Problem::Repeated { space: Space::Constructor, name }.at(span));
                    }
                },
            }
        }
        Ok(self.types.variant(distinct, *bound != RowBound::AtLeast))
    }
}
