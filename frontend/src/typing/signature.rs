//! Module types. Each elaboration gives a module with types of its own, so that `with` and matching
//! can fill those in where they stand.

use std::rc::Rc;

use camlaw_ir::{Span, Unsupported, deeper};

use super::Checker;
use super::ascription::Ascribed;
use super::context::Context;
use super::env::{
    Entry, Functor, FunctorBody, Key, Member, Module, ModuleKind, Space, Table, Value,
};
use super::error::{Checked, Failure, Problem, unsupported};
use super::law::{Claim, tables};
use super::module::{last_name, name_or_blank};
use super::schemes::Copier;
use super::spoiled::specified_names;
use super::tree::Ty;
use super::tycon::{Shape, Tycon, TyconId};
use crate::syntax::ast::{self, ModuleTypeKind as Written, SigItemKind, WithConstraint};

/// Gives a member's new entry, or `None` to remove it.
type Edit<'e, 'a> = &'e mut dyn FnMut(&mut Checker<'a>, &Entry<'a>) -> Checked<Option<Entry<'a>>>;

impl<'a> Checker<'a> {
    pub(super) fn module_type(&mut self, written: &'a ast::ModuleType) -> Checked<Rc<Module<'a>>> {
        self.count_copies(1, written.span)?;
        deeper(|| self.module_type_node(written))
    }

    fn module_type_node(&mut self, written: &'a ast::ModuleType) -> Checked<Rc<Module<'a>>> {
        match &written.kind {
            Written::Path(path) => {
                let Entry::ModuleType(named) = self.lookup_type(Space::ModuleType, path)? else {
                    return Err(unsupported("this module type", written.span));
                };
                let context: Context = Context {
                    first_pass: false,
                    module_type: Some(named.clone()),
                    ..self.context.clone()
                };
                let mut module: Rc<Module> = self.in_context(context, |this| {
                    this.within(named.env.clone(), |this| this.module_type(named.definition))
                })?;
                Rc::make_mut(&mut module).declared = Some(named);
                Ok(module)
            }
            Written::Signature(items) => self.signature(items),
            Written::Functor(param, result) => {
                let body: FunctorBody = FunctorBody::Sealed(result, None);
                let functor: Functor = Functor { param, body, env: self.env.clone() };
                if self.context.first_pass {
                    self.discarding(|this| this.apply_opaque(&functor))?;
                }
                Ok(self.new_module(ModuleKind::Functor(functor)))
            }
            Written::With(base, constraints) => {
                let mut module: Rc<Module> = self.module_type(base)?;
                constraints.iter().try_for_each(|it| self.constrain(&mut module, it))?;
                Ok(module)
            }
            Written::TypeOf(module) => {
                let module: Rc<Module> = self.discarding(|this| this.module(module))?;
                self.signature_of(&module, false, written.span)
            }
            Written::Alias(path) => self.lookup_module(path),
            Written::Unsupported(what) => Err(what.into()),
        }
    }

    pub(super) fn signature(&mut self, items: &'a [ast::SigItem]) -> Checked<Rc<Module<'a>>> {
        let mut table: Table = self.collecting(|this| {
            for item in items {
                if this.context.first_pass {
                    this.allow_item(item.span);
                }
                this.count_copies(1, item.span)?;
                let what: Rc<Unsupported> = match this.signature_item(item) {
                    Err(Failure::Unsupported(what)) => what,
                    checked => {
                        checked?;
                        continue;
                    }
                };
                for key in specified_names(item) {
                    this.define(key, Entry::Unsupported(what.clone()));
                }
                match item.kind {
                    SigItemKind::Open(_) => this.open(Err(what), 0),
                    SigItemKind::Include(_) => this.include_unknown(&what),
                    _ => {}
                }
            }
            Ok(())
        })?;
        if table.members.iter().any(|member| member.previous.is_some()) {
            table.alter_laws();
        }
        Ok(self.new_module(ModuleKind::Structure(table)))
    }

    fn signature_item(&mut self, item: &'a ast::SigItem) -> Checked<()> {
        match &item.kind {
            SigItemKind::Value(decl) => {
                let value: Rc<Value> = self.value_declaration(decl)?;
                if decl.pure {
                    self.state_law(&decl.name, Claim::Purity(value.clone()));
                }
                self.define((Space::Value, &decl.name.text), Entry::Value(value));
            }
            SigItemKind::Types { recursive, decls } => {
                self.type_group(*recursive, decls)?.into_iter().for_each(|it| self.define_type(it));
            }
            SigItemKind::TypeSubstitutions(decls) => {
                for tycon in self.type_group(false, decls)? {
                    self.bind((Space::Type, self.types[tycon].name), Entry::Type(tycon));
                }
            }
            SigItemKind::TypeExtension(extension) => {
                self.extends_exn(extension)?;
                for constructor in &extension.constructors {
                    if let ast::ExtensionConstructor::New(decl) = constructor {
                        self.specify_exception(decl)?;
                    }
                }
            }
            SigItemKind::Exception(decl) => self.specify_exception(decl)?,
            SigItemKind::Module(name, written) => {
                let inside: Context = self.context.inside(name_or_blank(name));
                let module: Rc<Module> =
                    self.in_context(inside, |this| this.module_type(written))?;
                self.define_module(name, module, matches!(written.kind, Written::Alias(_)));
            }
            SigItemKind::RecursiveModules(_) => {
                return Err(unsupported("a recursive module", item.span));
            }
            SigItemKind::ModuleSubstitution(name, path) => {
                let module: Rc<Module> = self.module_path(path)?;
                self.bind((Space::Module, &name.text), Entry::Module(module));
            }
            SigItemKind::ModuleType(name, definition) => {
                let entry: Entry = self.module_type_declaration(name, definition.as_ref())?;
                self.define((Space::ModuleType, &name.text), entry);
            }
            SigItemKind::ModuleTypeSubstitution(name, definition) => {
                let entry: Entry = self.module_type_declaration(name, Some(definition))?;
                self.bind((Space::ModuleType, &name.text), entry);
            }
            SigItemKind::Open(path) => {
                let module: Rc<Module> = self.module_path(path)?;
                self.open(Ok(module), usize::MAX);
            }
            SigItemKind::Include(written) => {
                let module: Rc<Module> = self.module_type(written)?;
                if matches!(module.kind, ModuleKind::Functor(_)) {
                    return Err(Problem::NotAStructure.at(written.span));
                }
                self.include(&module, false, written.span)?;
            }
            SigItemKind::Laws(laws) => {
                for law in laws {
                    self.state_law(&law.name, Claim::Equation(law, self.env.clone()));
                    // A law that is not modelled is reported where it is owed.
                    match self.context.first_pass.then(|| self.law(law)) {
                        Some(Err(Failure::Unsupported(_))) | None => {}
                        Some(checked) => checked?,
                    }
                }
            }
            SigItemKind::Unsupported { what, .. } => return Err(what.into()),
        }
        Ok(())
    }

    fn specify_exception(&mut self, decl: &'a ast::ConstructorDecl) -> Checked<()> {
        let entry: Entry = Entry::Exception(Rc::new(self.exception_declaration(decl)?));
        self.define((Space::Constructor, &decl.name.text), entry);
        Ok(())
    }

    fn constrain(
        &mut self,
        module: &mut Rc<Module<'a>>,
        constraint: &'a WithConstraint,
    ) -> Checked<()> {
        match constraint {
            WithConstraint::Type { path, decl, destructive } => {
                let given: TyconId = self.type_group(false, std::slice::from_ref(decl))?[0];
                self.edit(module, Space::Type, &path.modules, &path.name, &mut |this, entry| {
                    if let Entry::Type(tycon) = entry {
                        this.equate(*tycon, given, decl.span)?;
                    }
                    Ok((!destructive).then(|| entry.clone()))
                })
            }
            WithConstraint::Module { path, target, destructive } => {
                let (span, target): (Span, Rc<Module>) =
                    (last_name(target).span, self.module_path(target)?);
                self.edit(module, Space::Module, &path.modules, &path.name, &mut |this, entry| {
                    let Entry::Module(old) = entry else { return Ok(Some(entry.clone())) };
                    let matched: Ascribed =
                        this.discarding(|this| this.ascribe(&target, old, true, span))?;
                    this.reveal(&matched.sealed, true);
                    let mut context: Context = this.context.clone();
                    context.origin = old.origin.clone();
                    let new =
                        || this.in_context(context, |this| this.in_place_of(old, &target, span));
                    Ok((!destructive).then(new).transpose()?.map(Entry::Module))
                })
            }
            WithConstraint::ModuleType { path, .. } => {
                Err(unsupported("`with module type`", path.span()))
            }
        }
    }

    /// The signature of `target`, with the laws of `old`.
    fn in_place_of(
        &mut self,
        old: &Module<'a>,
        target: &Module<'a>,
        span: Span,
    ) -> Checked<Rc<Module<'a>>> {
        let mut new: Rc<Module> = self.signature_of(target, true, span)?;
        if self.laws.any {
            let mut members = tables(old).into_iter().flat_map(|(_, table)| &table.members);
            if members.any(|member| matches!(member.entry, Entry::Exception(_))) {
                return Err(unsupported(
                    "`with module` on a module with exceptions, beside laws",
                    span,
                ));
            }
            // The constraint equates only types, so the laws are about the values of `new`.
            self.discarding(|this| this.ascribe(&new, old, true, span))?;
            self.inherit_laws(old, &mut new);
        }
        Ok(new)
    }

    /// Makes the signature's `tycon` an abbreviation, as `given` is.
    fn equate(&mut self, tycon: TyconId, given: TyconId, span: Span) -> Checked<()> {
        let (old, new): (Tycon, Tycon) = (self.types[tycon].clone(), self.types[given].clone());
        let mismatch =
            || Problem::MemberMismatch { space: Space::Type, name: old.name.to_owned() }.at(span);
        let Some(body) = new.representation().filter(|_| old.params.len() == new.params.len())
        else {
            return Err(mismatch());
        };
        let body: Ty = self
            .nested(|this| Copier::replacing(&new.params, &old.params).copy(&mut this.types, body));
        self.types.generalise(body);
        let edited: &mut Tycon = &mut self.types[tycon];
        *(if new.private { &mut edited.private_manifest } else { &mut edited.manifest }) =
            Some(body);
        let agrees: bool = match (old.manifest, &old.shape) {
            (Some(earlier), _) => {
                self.nested(|this| this.same_type(&mut Copier::rigid(), earlier, body))
            }
            (None, Shape::Abstract) => true,
            (None, _) => self.types.concrete(body).is_some_and(|other| {
                self.types[other].params.len() == old.params.len() && self.same_shape(tycon, other)
            }),
        };
        if !agrees || !old.variance.iter().zip(&new.variance).all(|(old, new)| old.allows(*new)) {
            return Err(mismatch());
        }
        let edited: &mut Tycon = &mut self.types[tycon];
        (edited.variance, edited.private) = (new.variance, old.private || new.private);
        Ok(())
    }

    fn edit(
        &mut self,
        module: &mut Rc<Module<'a>>,
        space: Space,
        parents: &'a [ast::Name],
        name: &'a ast::Name,
        edit: Edit<'_, 'a>,
    ) -> Checked<()> {
        let module: &mut Module = Rc::make_mut(module);
        module.declared = None;
        let step: &ast::Name = parents.first().unwrap_or(name);
        let key: Key = (if parents.is_empty() { space } else { Space::Module }, &step.text);
        let ModuleKind::Structure(table) = &mut module.kind else {
            return Err(Problem::NotAStructure.at(step.span));
        };
        let Some(position) = table.positions(key).next() else {
            let missing =
                || Problem::NotInSignature { space: key.0, name: step.text.clone() }.at(step.span);
            return Err(table
                .unknown
                .clone()
                .map_or_else(missing, |(_, what)| Failure::Unsupported(what)));
        };
        if space == Space::Module {
            table.alter_laws();
        }
        let member: &mut Member = &mut table.members[position];
        match (parents, &mut member.entry) {
            (_, Entry::Unsupported(what)) => return Err(Failure::Unsupported(what.clone())),
            _ if member.borrowed => {
                return Err(unsupported("a constraint on a module alias", step.span));
            }
            ([_, rest @ ..], Entry::Module(inner)) => {
                deeper(|| self.edit(inner, space, rest, name, edit))?
            }
            (_, entry) => match edit(self, entry)? {
                Some(edited) => *entry = edited,
                None => *table = without(table, position),
            },
        }
        Ok(())
    }
}

/// `table` without one member, nor its constructors and fields.
fn without<'a>(table: &Table<'a>, position: usize) -> Table<'a> {
    let mut rest: Table = table.emptied();
    rest.alter_laws();
    for (index, member) in table.members.iter().enumerate() {
        let belongs: bool = matches!(
            (&member.entry, &table.members[position].entry),
            (Entry::Member(owner, _), Entry::Type(removed)) if owner == removed
        );
        if index != position && !belongs {
            rest.push(member.clone());
        }
    }
    rest
}
