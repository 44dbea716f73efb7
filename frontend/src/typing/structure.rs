//! The items of a structure. One that is not modelled spoils only the names that it defines.

use std::rc::Rc;

use camlaw_ir::{Span, Unsupported, deeper};

use super::Checker;
use super::binding::Bound;
use super::context::Context;
use super::env::{Entry, Env, Key, Member, Module, ModuleKind, ModuleType, Space, Table, Value};
use super::error::{Checked, Failure, Problem, unsupported};
use super::module::name_or_blank;
use super::spoiled::{declared_names, may_have_effect};
use super::tree::{Expr, Ident, Item, ItemKind, Step, Ty};
use super::tycon::{Origin, TyconId};
use crate::syntax::ast::{self, ItemKind as Written};

impl<'a> Checker<'a> {
    pub(super) fn structure(&mut self, items: &'a [ast::Item]) -> Checked<Table<'a>> {
        self.collecting(|this| this.items(items))
    }

    fn items(&mut self, items: &'a [ast::Item]) -> Checked<()> {
        for item in items {
            if self.context.first_pass {
                self.allow_item(item.span);
            }
            let uses: usize = self.recursive_uses.len();
            match self.with_type_scope(false, |this| this.item(item)) {
                Err(Failure::Unsupported(what)) => {
                    self.recursive_uses.truncate(uses);
                    self.spoil(item, what)?;
                }
                checked => checked?,
            }
        }
        Ok(())
    }

    fn spoil(&mut self, item: &'a ast::Item, what: Rc<Unsupported>) -> Checked<()> {
        let has_effect: bool = may_have_effect(item);
        if has_effect && self.context.local {
            return Err(Failure::Unsupported(what));
        }
        let keys: Vec<Key> = declared_names(item);
        let shown =
            keys.iter().filter(|(space, _)| !matches!(space, Space::Constructor | Space::Field));
        let names: Vec<String> = shown.map(|(_, name)| self.qualified(name)).collect();
        keys.into_iter().for_each(|key| self.define(key, Entry::Unsupported(what.clone())));
        match &item.kind {
            Written::Open(_) => self.open(Err(what.clone()), 0),
            Written::Include(_) => self.include_unknown(&what),
            // An extension node may expand to any definition.
            Written::Unsupported { types, .. } if types.is_empty() => self.include_unknown(&what),
            _ => {}
        }
        if self.context.origin.unit.is_some() {
            let kind: ItemKind = ItemKind::Unsupported { names, what: (*what).clone(), has_effect };
            self.emitted.push(Item::new(kind, item.span, self.context.spec));
            self.goals.spoiled.push((item.span, what));
        }
        Ok(())
    }

    pub(super) fn include_unknown(&mut self, what: &Rc<Unsupported>) {
        self.open(Err(what.clone()), 0);
        self.table.unknown = Some((self.table.members.len(), what.clone()));
    }

    fn item(&mut self, item: &'a ast::Item) -> Checked<()> {
        let span: Span = item.span;
        match &item.kind {
            Written::Eval(expr) => {
                let expr: Expr = self.nested(|this| this.infer(expr))?;
                self.emit(Step::Do(expr), span);
            }
            Written::Let(it) => {
                let (step, bound): (Step, Bound) = self.bindings(it, false)?;
                self.emit(step, span);
                bound
                    .into_iter()
                    .for_each(|(name, entry)| self.define((Space::Value, name), entry));
            }
            Written::External(decl) => {
                let value: Rc<Value> = self.value_declaration(decl)?;
                self.emit_opaque(&value, span);
                self.define((Space::Value, &decl.name.text), Entry::Value(value));
            }
            Written::Types { recursive, decls } => {
                for tycon in self.type_group(*recursive, decls)? {
                    self.define_type(tycon);
                    self.list_in_universe(tycon);
                }
            }
            Written::TypeExtension(extension) => {
                self.extends_exn(extension)?;
                extension.constructors.iter().try_for_each(|it| self.define_exception(it, span))?;
            }
            Written::Exception(decl) => self.define_exception(decl, span)?,
            Written::Module(name, written) => {
                let module: Rc<Module> = self.named_module(name, written)?;
                let alias: bool = matches!(written.kind, ast::ModuleKind::Path(_));
                self.define_module(name, module, alias);
            }
            Written::RecursiveModules(group) => {
                let what: Unsupported =
                    Unsupported { construct: "a recursive module".to_owned(), span };
                for (name, module) in group {
                    if let (ast::ModuleKind::Constraint(_, written), true) =
                        (&module.kind, self.laws.any)
                        && let Ok(signature) = self.discarding(|this| this.module_type(written))
                    {
                        let owner: Rc<str> = self.context.inside(name_or_blank(name)).origin.path;
                        self.refuse_laws(&signature, &owner, written.span, &what);
                    }
                }
                return Err((&what).into());
            }
            Written::ModuleType(name, definition) => {
                let entry: Entry = self.module_type_declaration(name, definition.as_ref())?;
                self.define((Space::ModuleType, &name.text), entry);
            }
            Written::Open(module) => {
                let module: Rc<Module> = self.structure_module(module)?;
                self.open(Ok(module), usize::MAX);
            }
            Written::Include(module) => {
                let module: Rc<Module> = self.structure_module(module)?;
                self.include(&module, true, span)?;
            }
            Written::Spec(items) => {
                let outer: bool = std::mem::replace(&mut self.env.spec, true);
                let context: Context = Context { spec: true, ..self.context.clone() };
                let start: usize = self.emitted.len();
                let checked: Checked<()> =
                    self.in_context(context, |this| deeper(|| this.items(items)));
                self.env.spec = outer;
                // Local steps all run, which a spec must not; the goals that could use it are left out.
                if self.context.local && !self.context.spec {
                    self.emitted.truncate(start);
                    self.forget_specs(span);
                }
                checked?;
            }
            Written::Prove(goals) => goals.iter().try_for_each(|goal| self.goal(goal, span))?,
            Written::Unsupported { what, .. } => return Err(what.into()),
        }
        Ok(())
    }

    /// Hides from later specs and invariants the definitions of a spec in a local module.
    fn forget_specs(&mut self, span: Span) {
        let what: Rc<Unsupported> =
            Rc::new(Unsupported { construct: "a spec in a local module".to_owned(), span });
        let outer: bool = std::mem::replace(&mut self.env.spec, true);
        self.open(Err(what.clone()), 0);
        self.env.spec = outer;
        for member in self.table.members.iter_mut().filter(|member| member.spec) {
            member.entry = Entry::Unsupported(what.clone());
        }
    }

    /// The types that a user declares are in the IR even if nothing uses them.
    fn list_in_universe(&mut self, tycon: TyconId) {
        let own: bool = self.types[tycon].representation().is_none();
        if own && self.env.unit.is_some() && !self.context.discarded {
            self.data_id(tycon);
        }
    }

    fn define_exception(&mut self, decl: &'a ast::ExtensionConstructor, span: Span) -> Checked<()> {
        let (name, entry): (&str, Entry) = self.exception(decl, span)?;
        self.define((Space::Constructor, name), entry);
        Ok(())
    }

    pub(super) fn define_module(
        &mut self,
        name: &'a Option<ast::Name>,
        module: Rc<Module<'a>>,
        alias: bool,
    ) {
        if let Some(name) = name {
            let mut member: Member =
                Member::new((Space::Module, &name.text), Entry::Module(module));
            member.borrowed = alias;
            self.define_member(member);
        }
    }

    pub(super) fn value_declaration(&mut self, decl: &'a ast::ValueDecl) -> Checked<Rc<Value>> {
        let (args, scheme): (Vec<Ty>, Ty) = self.scheme(&decl.ty)?;
        let ident: Ident =
            self.unkept_ident(self.qualified(&decl.name.text), decl.name.span, scheme);
        self.info(ident).primitive = decl.primitives.first().cloned();
        Ok(Rc::new(Value {
            scheme,
            ident,
            args,
            recursive: false,
            primitives: decl.primitives.clone(),
        }))
    }

    /// Defines a value of which only the type is known.
    pub(super) fn emit_opaque(&mut self, value: &Value, span: Span) {
        self.keep(value.scheme, span);
        self.info(value.ident).type_params = self.type_params(&value.args);
        self.emit(Step::Opaque(value.ident), span);
    }

    pub(super) fn module_type_declaration(
        &mut self,
        name: &'a ast::Name,
        definition: Option<&'a ast::ModuleType>,
    ) -> Checked<Entry<'a>> {
        let definition: &ast::ModuleType =
            definition.ok_or_else(|| unsupported("an abstract module type", name.span))?;
        if self.context.first_pass {
            self.in_context(self.context.inside(&name.text), |this| this.module_type(definition))?;
        }
        let (origin, env): (Origin, Env) = (self.context.origin.clone(), self.env.clone());
        Ok(Entry::ModuleType(Rc::new(ModuleType { name: &name.text, origin, definition, env })))
    }

    /// Adds the members of `module` to the structure or signature at hand.
    pub(super) fn include(
        &mut self,
        module: &Module<'a>,
        borrowed: bool,
        span: Span,
    ) -> Checked<()> {
        let ModuleKind::Structure(table) = &module.kind else { return Ok(()) };
        self.count_copies(table.members.len() + table.laws.len(), span)?;
        for position in 0..=table.members.len() {
            if let Some((_, what)) = table.unknown.as_ref().filter(|(at, _)| *at == position) {
                self.include_unknown(what);
            }
            if let Some(mut member) = table.members.get(position).cloned()
                && !self.would_intrude(member.key, &member.entry)
            {
                member.borrowed |= borrowed;
                self.define_member(member);
            }
        }
        if !borrowed {
            self.table.laws.extend(table.laws.iter().cloned());
        }
        Ok(())
    }

    /// A module that is to be opened or included.
    pub(super) fn structure_module(&mut self, written: &'a ast::Module) -> Checked<Rc<Module<'a>>> {
        let module: Rc<Module> = self.module(written)?;
        match module.kind {
            ModuleKind::Structure(_) => Ok(module),
            ModuleKind::Functor(_) => Err(Problem::NotAStructure.at(written.span)),
        }
    }
}
