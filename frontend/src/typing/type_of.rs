//! `module type of`: the signature of a module, with types of its own.

use std::cell::Cell;
use std::rc::Rc;

use camlaw_ir::{Span, deeper};
use rustc_hash::FxHashMap;

use super::Checker;
use super::context::Context;
use super::env::{
    Entry, Exception, Functor, FunctorBody, Member, Module, ModuleKind, Table, Value,
};
use super::error::Checked;
use super::schemes::Copier;
use super::tree::{Ident, Ty};
use super::tycon::{Case, Field, Members, Shape, Special, Tycon, TyconId};

/// The new type for each old one, and whether it stays equal to the old.
type Renaming = Vec<(TyconId, TyconId, bool)>;

impl<'a> Checker<'a> {
    /// If `strengthen`, each type is said to equal that of `module`; else only the included ones.
    pub(super) fn signature_of(
        &mut self,
        module: &Module<'a>,
        strengthen: bool,
        span: Span,
    ) -> Checked<Rc<Module<'a>>> {
        self.count_members(module, span)?;
        let mut renaming: Renaming = Vec::new();
        self.rename_types(module, strengthen, &mut renaming);
        let renamed: FxHashMap<TyconId, TyconId> = renaming.iter().map(|it| (it.0, it.1)).collect();
        let mut copier: Copier = Copier::renaming(renamed);
        for (old, new, equal) in renaming {
            self.restate(old, new, equal, &mut copier);
        }
        Ok(self.copy_module(module, &mut copier))
    }

    /// Counts as copied the members of `module` and of its own modules, which may share their parts.
    fn count_members(&mut self, module: &Module<'a>, span: Span) -> Checked<()> {
        let ModuleKind::Structure(table) = &module.kind else { return Ok(()) };
        self.count_copies(table.members.len(), span)?;
        table.members.iter().try_for_each(|member| match &member.entry {
            Entry::Module(inner) if !member.borrowed => deeper(|| self.count_members(inner, span)),
            _ => Ok(()),
        })
    }

    /// The members that a program can name, read from the prelude if need be.
    pub(super) fn exported(&mut self, table: &Table<'a>) -> Vec<Member<'a>> {
        let visible =
            table.members.iter().enumerate().filter(|(position, _)| table.exports(*position));
        visible.filter_map(|(_, member)| Some(member.with(self.force(member)?))).collect()
    }

    fn rename_types(&mut self, module: &Module<'a>, strengthen: bool, renaming: &mut Renaming) {
        let ModuleKind::Structure(table) = &module.kind else { return };
        for member in self.exported(table) {
            match &member.entry {
                Entry::Type(tycon) => {
                    let equal: bool = strengthen
                        || member.borrowed
                        || self.types[*tycon].origin.applied.is_some();
                    self.rename_type(*tycon, equal, renaming);
                }
                Entry::Module(inner) if !member.borrowed => {
                    let inside: Context = self.context.inside(member.key.1);
                    self.in_context(inside, |this| {
                        deeper(|| this.rename_types(inner, strengthen, renaming))
                    });
                }
                Entry::Exception(exception) => {
                    if let Some(record) = self.inline_record(&exception.args) {
                        self.rename_type(record, false, renaming);
                    }
                }
                _ => {}
            }
        }
    }

    fn rename_type(&mut self, old: TyconId, equal: bool, renaming: &mut Renaming) {
        let new: TyconId = self.new_tycon(self.types[old].name, self.types[old].params.clone());
        renaming.push((old, new, equal));
        for part in self.types[old].shape.parts() {
            if let Some(record) = self.inline_record(&[part]) {
                self.rename_type(record, equal, renaming);
            }
        }
    }

    fn copy_part(&mut self, ty: Ty, copier: &mut Copier) -> Ty {
        let copy: Ty = self.nested(|this| copier.copy(&mut this.types, ty));
        self.types.generalise(copy);
        copy
    }

    fn restate(&mut self, old: TyconId, new: TyconId, equal: bool, copier: &mut Copier) {
        let declared: Tycon = self.types[old].clone();
        copier.replace(&declared.params, &declared.params);
        let manifest: Option<Ty> = match self.types.definition(old) {
            _ if equal => Some(self.types.generic_con(old, &declared.params)),
            definition => definition.map(|body| self.copy_part(body, copier)),
        };
        let shape: Shape = match &declared.shape {
            Shape::Variant(cases) if !declared.library_only => {
                let mut copy = |case: &Case<'a>| Case {
                    name: case.name,
                    args: case.args.iter().map(|arg| self.copy_part(*arg, copier)).collect(),
                };
                Shape::Variant(Members::new(cases.list.iter().map(&mut copy).collect(), |case| {
                    case.name
                }))
            }
            Shape::Record(fields) if !declared.library_only => {
                let mut copy = |field: &Field<'a>| {
                    copier.replace(&field.quantified, &field.quantified);
                    Field { ty: self.copy_part(field.ty, copier), ..field.clone() }
                };
                Shape::Record(Members::new(fields.list.iter().map(&mut copy).collect(), |field| {
                    field.name
                }))
            }
            _ => Shape::Abstract,
        };
        let private_manifest: Option<Ty> =
            declared.private_manifest.filter(|_| !equal).map(|body| self.copy_part(body, copier));
        let special: Option<Special> = declared.special.filter(|it| *it == Special::InlineRecord);
        let Tycon { variance, injective, private, continues_group, .. } = declared;
        let private: bool = private && !(equal && matches!(shape, Shape::Abstract));
        self.types[new] = Tycon {
            manifest,
            private_manifest,
            shape,
            special,
            variance,
            injective,
            private,
            continues_group,
            ..self.types[new].clone()
        };
    }

    fn copy_module(&mut self, module: &Module<'a>, copier: &mut Copier) -> Rc<Module<'a>> {
        let table: &Table = match &module.kind {
            ModuleKind::Structure(table) => table,
            ModuleKind::Functor(functor) => {
                let body: FunctorBody = match functor.body {
                    FunctorBody::Sealed(result, _) => FunctorBody::Sealed(result, None),
                    FunctorBody::Code(body) => FunctorBody::Code(body),
                };
                return self.new_module(ModuleKind::Functor(Functor { body, ..functor.clone() }));
            }
        };
        let mut copy: Table = table.emptied();
        copy.laws.clear();
        for mut member in self.exported(table) {
            let alias: bool = member.borrowed && matches!(member.entry, Entry::Module(_));
            member.entry = match &member.entry {
                Entry::Value(value) => {
                    Entry::Value(Rc::new(self.copy_value(member.key.1, value, copier)))
                }
                Entry::Type(tycon) => Entry::Type(copier.renamed(*tycon)),
                Entry::Member(tycon, index) if copier.renamed(*tycon) != *tycon => {
                    Entry::Member(copier.renamed(*tycon), *index)
                }
                Entry::Exception(exception) => Entry::Exception(Rc::new(Exception {
                    name: self.qualified(member.key.1),
                    args: exception.args.iter().map(|arg| self.copy_part(*arg, copier)).collect(),
                    id: Cell::new(None),
                    token: None,
                })),
                Entry::Module(inner) if !alias => {
                    let inside: Context = self.context.inside(member.key.1);
                    Entry::Module(
                        self.in_context(inside, |this| deeper(|| this.copy_module(inner, copier))),
                    )
                }
                entry => entry.clone(),
            };
            member.borrowed = alias;
            copy.push(member);
        }
        let copy: Rc<Module> = self.new_module(ModuleKind::Structure(copy));
        // The copied types still mention the applications of functors to the original.
        self.types.stamps.identify_applications(module.stamp, copy.stamp);
        copy
    }

    fn copy_value(&mut self, name: &str, value: &Value, copier: &mut Copier) -> Value {
        // The names of one `let rec` share variables, which their copies must not.
        let own: Ty = self.nested(|this| copier.fresh().copy(&mut this.types, value.scheme));
        let args: Vec<Ty> = self.types.generalisable(&[own]);
        self.types.generalise(own);
        let span: Span = self.info(value.ident).span;
        let ident: Ident = self.unkept_ident(self.qualified(name), span, own);
        self.info(ident).primitive = value.primitives.first().cloned();
        Value { scheme: own, ident, args, recursive: false, primitives: value.primitives.clone() }
    }
}
