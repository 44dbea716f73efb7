//! Declarations of types and of exceptions, in structures and in signatures.

use std::cell::Cell;
use std::rc::Rc;

use camlaw_ir::Span;
use rustc_hash::FxHashSet;

use super::Checker;
use super::env::{Entry, Exception, Space};
use super::error::{Checked, Problem, unsupported};
use super::schemes::Copier;
use super::tree::{Ident, Step, Ty};
use super::tycon::{Case, Field, Members, Shape, Special, Tycon, TyconId, Variance};
use super::types::{GENERIC, Node};
use crate::syntax::ast::{self, ConstructorArgs, ExtensionConstructor, TypeShape};

/// Refuses a name that appears twice.
pub fn distinct<'n>(space: Space, names: impl Iterator<Item = &'n ast::Name>) -> Checked<()> {
    let mut seen: FxHashSet<&str> = FxHashSet::default();
    for name in names {
        if !seen.insert(&name.text) {
            return Err(Problem::Repeated { space, name: name.text.clone() }.at(name.span));
        }
    }
    Ok(())
}

impl<'a> Checker<'a> {
    /// A new abstract, invariant constructor, declared here.
    pub(super) fn new_tycon(&mut self, name: &'a str, params: Vec<Ty>) -> TyconId {
        let tycon: Tycon = Tycon {
            name,
            origin: self.context.origin.clone(),
            stamp: self.types.stamps.draw(),
            variance: vec![Variance::INVARIANT; params.len()],
            params,
            scope: self.types.level,
            ..Tycon::default()
        };
        self.types.declare(tycon)
    }

    /// Checks a group of declarations, and binds nothing.
    pub(super) fn type_group(
        &mut self,
        recursive: bool,
        decls: &'a [ast::TypeDecl],
    ) -> Checked<Vec<TyconId>> {
        distinct(Space::Type, decls.iter().map(|decl| &decl.name))?;
        let mut group: Vec<TyconId> = Vec::new();
        for decl in decls {
            let names = decl.params.iter().map(|param| param.name.as_ref().map_or("", |n| &n.text));
            let params: Vec<Ty> = names.map(|n| self.types.add_at(GENERIC, Node::Var(n))).collect();
            let tycon: TyconId = self.new_tycon(&decl.name.text, params);
            self.types[tycon].continues_group = !group.is_empty();
            self.types[tycon].private = decl.private;
            self.types[tycon].pure = decl.pure;
            self.types[tycon].nonrec = !recursive;
            self.types[tycon].injective = decl.params.iter().map(|param| param.injective).collect();
            group.push(tycon);
        }
        self.scoped(|this| {
            for tycon in group.iter().filter(|_| recursive) {
                this.bind((Space::Type, this.types[*tycon].name), Entry::Type(*tycon));
            }
            decls.iter().zip(&group).try_for_each(|(decl, tycon)| {
                this.with_type_scope(true, |this| this.type_definition(decl, *tycon, group[0]))
            })
        })?;
        self.infer_variance(decls, &group)?;
        for (decl, tycon) in decls.iter().zip(&group) {
            if !self.restates_faithfully(*tycon) {
                return Err(Problem::DifferentDeclaration(decl.name.text.clone()).at(decl.span));
            }
        }
        Ok(group)
    }

    /// Defines a type with its constructors or fields.
    pub(super) fn define_type(&mut self, tycon: TyconId) {
        let Tycon { name, shape, .. } = self.types[tycon].clone();
        self.define((Space::Type, name), Entry::Type(tycon));
        match shape {
            Shape::Abstract => {}
            Shape::Variant(cases) => cases.list.iter().zip(0..).for_each(|(case, index)| {
                self.define((Space::Constructor, case.name), Entry::Member(tycon, index))
            }),
            Shape::Record(fields) => fields.list.iter().zip(0..).for_each(|(field, index)| {
                self.define((Space::Field, field.name), Entry::Member(tycon, index))
            }),
        }
    }

    fn type_definition(
        &mut self,
        decl: &'a ast::TypeDecl,
        tycon: TyconId,
        first: TyconId,
    ) -> Checked<()> {
        if !decl.constraints.is_empty() {
            return Err(unsupported("a constraint on a type parameter", decl.span));
        }
        distinct(Space::Type, decl.params.iter().filter_map(|param| param.name.as_ref()))?;
        for (param, var) in decl.params.iter().zip(&self.types[tycon].params) {
            self.type_scope.vars.extend(param.name.as_ref().map(|name| (name.text.as_str(), *var)));
        }
        if let Some(written) = &decl.manifest {
            let manifest: Ty = self.part(written)?;
            // An earlier abbreviation may drop its argument; it is unfolded only if that matters.
            if self.reaches(manifest, tycon, first) && self.reaches(manifest, tycon, TyconId(0)) {
                return Err(Problem::CyclicAbbreviation(decl.name.text.clone()).at(decl.span));
            }
            if self.types.exhausted() {
                return Err(Problem::TypeTooLarge.at(decl.span));
            }
            if !self.is_regular(manifest, tycon) {
                return Err(Problem::IrregularAbbreviation(decl.name.text.clone()).at(decl.span));
            }
            if decl.private && decl.shape == TypeShape::Abstract {
                self.types[tycon].private_manifest = Some(manifest);
            } else {
                self.types[tycon].manifest = Some(manifest);
            }
        }
        self.types[tycon].shape = match &decl.shape {
            TypeShape::Abstract => Shape::Abstract,
            TypeShape::Extensible => return Err(unsupported("an extensible variant", decl.span)),
            TypeShape::Record(fields) => self.record_shape(fields)?,
            TypeShape::Variant(constructors) => {
                distinct(Space::Constructor, constructors.iter().map(|it| &it.name))?;
                let mut cases: Vec<Case> = Vec::new();
                for constructor in constructors {
                    let args: Vec<Ty> = self.constructor_args(constructor, Some(tycon))?;
                    cases.push(Case { name: &constructor.name.text, args });
                }
                Shape::Variant(Members::new(cases, |case| case.name))
            }
        };
        Ok(())
    }

    /// A type within a declaration.
    fn part(&mut self, written: &'a ast::Type) -> Checked<Ty> {
        let ty: Ty = self.nested(|this| this.written(written))?;
        self.types.generalise(ty);
        Ok(ty)
    }

    /// Whether unfolding `ty` meets `tycon` other than under a polymorphic variant.
    /// Types before `first` are not unfolded.
    fn reaches(&mut self, ty: Ty, tycon: TyconId, first: TyconId) -> bool {
        let mut pending: Vec<Ty> = vec![ty];
        self.types.start_walk();
        while let Some((_, node)) = self.types.next_unvisited(&mut pending) {
            match &node {
                Node::Con(id, _) if *id == tycon => return true,
                Node::Variant(_) => {}
                Node::Con(id, args) => {
                    let other: &Tycon = &self.types[*id];
                    let related: bool = id.0 >= first.0;
                    match other.representation().filter(|_| related && !self.types.exhausted()) {
                        Some(body) => pending.push(self.types.unfold(*id, body, args)),
                        None => pending.extend(node.children()),
                    }
                }
                _ => pending.extend(node.children()),
            }
        }
        false
    }

    /// Whether `ty` gives `tycon` only its own parameters, so that unfolding it ends in a cycle.
    fn is_regular(&mut self, ty: Ty, tycon: TyconId) -> bool {
        let mut regular: bool = true;
        let mut pending: Vec<Ty> = vec![ty];
        self.types.start_walk();
        while let Some((_, node)) = self.types.next_unvisited(&mut pending) {
            if let Node::Con(id, args) = &node
                && *id == tycon
            {
                let args: Vec<Ty> = args.iter().map(|arg| self.types.find(*arg)).collect();
                regular &= args == self.types[tycon].params;
            }
            pending.extend(node.children());
        }
        regular
    }

    fn record_shape(&mut self, decls: &'a [ast::FieldDecl]) -> Checked<Shape<'a>> {
        distinct(Space::Field, decls.iter().map(|decl| &decl.name))?;
        let mut fields: Vec<Field> = Vec::new();
        for decl in decls {
            let (quantified, ty): (Vec<Ty>, Ty) = self.nested(|this| this.quantified(&decl.ty))?;
            self.types.release(&quantified);
            for part in quantified.iter().chain([&ty]) {
                self.types.generalise(*part);
            }
            fields.push(Field { name: &decl.name.text, mutable: decl.mutable, quantified, ty });
        }
        Ok(Shape::Record(Members::new(fields, |field| field.name)))
    }

    fn constructor_args(
        &mut self,
        decl: &'a ast::ConstructorDecl,
        owner: Option<TyconId>,
    ) -> Checked<Vec<Ty>> {
        if decl.result.is_some() {
            return Err(unsupported("a GADT", decl.span));
        }
        match &decl.args {
            ConstructorArgs::Tuple(args) => args.iter().map(|arg| self.part(arg)).collect(),
            ConstructorArgs::Record(fields) => {
                let params: Vec<Ty> = owner.map_or(Vec::new(), |it| self.types[it].params.clone());
                let prefix: &str = owner.map_or("exn", |it| self.types[it].name);
                let name: &str = self.arena.text.alloc(format!("{prefix}.{}", decl.name.text));
                let record: TyconId = self.new_tycon(name, params.clone());
                self.types[record].shape = self.record_shape(fields)?;
                self.types[record].special = Some(Special::InlineRecord);
                self.types[record].private = owner.is_some_and(|it| self.types[it].private);
                Ok(vec![self.types.generic_con(record, &params)])
            }
        }
    }

    /// The inline record that is the argument of a constructor, if it has one.
    pub(super) fn inline_record(&mut self, args: &[Ty]) -> Option<TyconId> {
        let [arg] = args else { return None };
        let Node::Con(tycon, _) = self.types.view(*arg).1 else { return None };
        (self.types[tycon].special == Some(Special::InlineRecord)).then_some(tycon)
    }

    /// For `type t = u = A | B`: whether `u` has these parameters and this shape.
    fn restates_faithfully(&mut self, tycon: TyconId) -> bool {
        let declared: Tycon = self.types[tycon].clone();
        let Some(manifest) = declared.manifest else { return true };
        if matches!(declared.shape, Shape::Abstract) {
            return true;
        }
        let Node::Con(other, args) = self.types.view(manifest).1 else { return false };
        let args: Vec<Ty> = args.iter().map(|arg| self.types.find(*arg)).collect();
        args == declared.params && self.same_shape(tycon, other)
    }

    /// Whether `actual` has the shape of `declared`, if that has one. Inline records are equated.
    pub(super) fn same_shape(&mut self, declared: TyconId, actual: TyconId) -> bool {
        let shapes: [Shape; 2] = [declared, actual].map(|tycon| self.types[tycon].shape.clone());
        if matches!(shapes[0], Shape::Abstract) {
            return true;
        }
        if self.types[actual].private && !self.types[declared].private {
            return false;
        }
        self.nested(|this| {
            let params: Vec<Ty> = this.types[declared].params.clone();
            let args: Vec<Ty> = Copier::rigid().copy_all(&mut this.types, &params);
            let mut copier: Copier = Copier::replacing(&params, &args);
            copier.replace(&this.types[actual].params, &args);
            match &shapes {
                [Shape::Variant(one), Shape::Variant(other)] => {
                    one.list.len() == other.list.len()
                        && one.list.iter().zip(&other.list).all(|(one, other)| {
                            one.name == other.name
                                && this.same_args(&mut copier, &one.args, &other.args)
                        })
                }
                [Shape::Record(one), Shape::Record(other)] => {
                    one.list.len() == other.list.len()
                        && (one.list.iter().zip(&other.list))
                            .all(|(one, other)| this.same_field(&mut copier, one, other))
                }
                _ => false,
            }
        })
    }

    pub(super) fn same_args(
        &mut self,
        copier: &mut Copier,
        declared: &[Ty],
        actual: &[Ty],
    ) -> bool {
        if let (Some(one), Some(other)) = (self.inline_record(declared), self.inline_record(actual))
        {
            if one != other {
                let params: Vec<Ty> = self.types[one].params.clone();
                self.types[one].hidden = Some(self.types.generic_con(other, &params));
            }
            return self.same_shape(one, other);
        }
        declared.len() == actual.len()
            && declared.iter().zip(actual).all(|(one, other)| self.same_type(copier, *one, *other))
    }

    fn same_field(&mut self, copier: &mut Copier, one: &Field, other: &Field) -> bool {
        let vars: Vec<Ty> = Copier::rigid().copy_all(&mut self.types, &one.quantified);
        copier.replace(&one.quantified, &vars);
        copier.replace(&other.quantified, &vars);
        (one.name, one.mutable, vars.len()) == (other.name, other.mutable, other.quantified.len())
            && self.same_type(copier, one.ty, other.ty)
    }

    pub(super) fn same_type(&mut self, copier: &mut Copier, one: Ty, other: Ty) -> bool {
        let [one, other]: [Ty; 2] = [one, other].map(|ty| copier.copy(&mut self.types, ty));
        self.types.unify(one, other).is_ok()
    }

    /// An exception that has no token.
    pub(super) fn exception_declaration(
        &mut self,
        decl: &'a ast::ConstructorDecl,
    ) -> Checked<Exception> {
        let args: Vec<Ty> = self.with_type_scope(true, |this| this.constructor_args(decl, None))?;
        let name: String = match self.context.origin.unit {
            Some(_) => self.qualified(&decl.name.text),
            None => format!("Stdlib.{}", self.qualified(&decl.name.text)),
        };
        Ok(Exception { name, args, id: Cell::new(None), token: None })
    }

    /// Checks an exception, and gives its name and what to bind it to.
    pub(super) fn exception(
        &mut self,
        decl: &'a ExtensionConstructor,
        span: Span,
    ) -> Checked<(&'a str, Entry<'a>)> {
        match decl {
            ExtensionConstructor::Rebind(name, path) => {
                match self.lookup(Space::Constructor, path)? {
                    entry @ Entry::Exception(_) => Ok((&name.text, entry)),
                    _ => Err(Problem::NotAnException(path.name.text.clone()).at(path.span())),
                }
            }
            ExtensionConstructor::New(decl) => {
                let mut exception: Exception = self.exception_declaration(decl)?;
                if self.context.local {
                    let token: Ident = self.new_ident(&decl.name.text, span, self.predefined.token);
                    self.emit(Step::Exception(token), span);
                    exception.token = Some(token);
                }
                if !self.context.discarded {
                    self.exception_id(&exception);
                }
                Ok((&decl.name.text, Entry::Exception(Rc::new(exception))))
            }
        }
    }

    /// Refuses `type t += ...` unless `t` is `exn`.
    pub(super) fn extends_exn(&mut self, extension: &'a ast::TypeExtension) -> Checked<()> {
        let tycon: TyconId = self.tycon(&extension.path)?;
        let args: Vec<Ty> = self.types.vars(self.types[tycon].params.len());
        let ty: Ty = self.types.con(tycon, &args);
        let name: &ast::Name = &extension.path.name;
        let refusal = |_| Problem::NotExtensible(name.text.clone()).at(name.span);
        self.types.unify(ty, self.predefined.exn).map_err(refusal)
    }
}
