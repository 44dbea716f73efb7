//! Writes the signature of a file, as `ocamlc -i` does.

use std::rc::Rc;

use camlaw_ir::deeper;
use rustc_hash::FxHashMap;

use super::Checker;
use super::env::{Entry, Functor, Member, Module, ModuleKind, ModuleType, Space, Table, Value};
use super::error::{Checked, Failure};
use super::layout::{Breaks, Layout};
use super::module::name_or_blank;
use super::naming::Naming;
use super::print_type::{Place, Printer};
use super::tree::Ty;
use super::tycon::TyconId;

use crate::syntax::ast::FunctorParam;

pub struct Writer<'w, 'a> {
    pub checker: &'w mut Checker<'a>,
    pub printer: Printer,
    /// The full names of the modules and the module types written so far, by address.
    modules: FxHashMap<*const Module<'a>, String>,
    module_types: FxHashMap<*const ModuleType<'a>, String>,
    /// Keeps alive what those addresses point to.
    held: Vec<Rc<Module<'a>>>,
}

impl<'a> Checker<'a> {
    pub(super) fn print_signature(&mut self, unit: usize, table: &Table<'a>) -> Checked<String> {
        let modules: Vec<String> = self.units.iter().map(|unit| unit.module.to_owned()).collect();
        let naming: Naming = Naming { unit, modules, ..Naming::default() };
        let printer: Printer = Printer::new(Some(naming), self.export.max_size as usize);
        let items: Vec<Layout> = self.discarding(|checker| {
            let (modules, module_types, held) = Default::default();
            Writer { checker, printer, modules, module_types, held }.members(table)
        })?;
        Ok(items.into_iter().map(|item| item.lines() + "\n").collect())
    }
}

/// `head`, then `body` on the same line or indented below.
fn hang(head: String, body: Layout) -> Layout {
    let mut out: Layout = Layout::default();
    out.open(2).text(head).space().append(body).close();
    out
}

fn word(text: impl Into<String>) -> Layout {
    let mut out: Layout = Layout::default();
    out.text(text);
    out
}

fn sig_end(items: Vec<Layout>) -> Layout {
    let mut out: Layout = Layout::default();
    out.open_with(Breaks::Together, 2).text("sig");
    items.into_iter().for_each(|item| _ = out.space().append(item));
    out.space_indenting(-2).text("end").close();
    out
}

fn value_name(name: &str) -> String {
    let word: bool = name.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '\''));
    let infix: bool =
        matches!(name, "or" | "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr");
    if word && !infix { name.to_owned() } else { format!("( {name} )") }
}

impl<'a> Writer<'_, 'a> {
    pub fn naming(&mut self) -> &mut Naming {
        self.printer.naming.get_or_insert_default()
    }

    pub fn ty(&mut self, ty: Ty, place: Place) -> Layout {
        self.printer.at(&mut self.checker.types, ty, place)
    }

    fn members(&mut self, table: &Table<'a>) -> Checked<Vec<Layout>> {
        let mut members: Vec<Member> = self.checker.exported(table);
        members.retain(|member| {
            !matches!(member.entry, Entry::Member(..))
                && !self.checker.is_addition(member.key, &member.entry)
        });
        let unknown = table.unknown.iter().map(|(_, what)| {
            word(format!("(* an `include` is left out: it depends on {} *)", what.construct))
        });
        let mut items: Vec<Layout> = unknown.collect();
        let continues =
            |checker: &Checker, one: &Member, next: &Member| match (&one.entry, &next.entry) {
                (Entry::Type(_), Entry::Type(tycon)) => checker.types[*tycon].continues_group,
                _ => false,
            };
        let groups: Vec<&[Member]> =
            members.chunk_by(|one, next| continues(self.checker, one, next)).collect();
        for group in groups {
            if matches!(group[0].entry, Entry::Type(_)) {
                self.type_group(group, &mut items);
                continue;
            }
            match self.member(&group[0]) {
                Err(Failure::Unsupported(what)) if group[0].key.0 != Space::Field => {
                    items.push(word(format!(
                        "(* `{}` is left out: it depends on {} *)",
                        group[0].key.1, what.construct
                    )));
                }
                Err(Failure::Unsupported(_)) => {}
                item => items.push(item?),
            }
        }
        Ok(items)
    }

    fn member(&mut self, member: &Member<'a>) -> Checked<Layout> {
        let name: &str = member.key.1;
        Ok(match &member.entry {
            Entry::Value(value) => self.value(name, value),
            Entry::Exception(exception) => {
                self.printer.restart(&mut self.checker.types, &exception.args);
                let mut out: Layout = Layout::default();
                out.open(2).text("exception ").append(self.case(name, &exception.args)).close();
                out
            }
            Entry::Module(module) => match self.alias(module).filter(|_| member.borrowed) {
                Some(target) => hang(format!("module {name} ="), word(target)),
                None => {
                    let named: bool = !member.borrowed && module.origin.applied.is_none();
                    let text: Layout = self.inside(name, |this| this.module(module, named))?;
                    let path: String = format!("{}{name}", self.naming().here);
                    self.modules.insert(Rc::as_ptr(module), path);
                    self.held.push(module.clone());
                    hang(format!("module {name} :"), text)
                }
            },
            Entry::ModuleType(named) => {
                let text: Layout = match self.module_type_name(named) {
                    Some(target) => word(target),
                    None => {
                        self.checker.allow_item(named.definition.span);
                        let elaborate =
                            |checker: &mut Checker<'a>| checker.module_type(named.definition);
                        let module: Rc<Module> =
                            self.checker.within(named.env.clone(), elaborate)?;
                        self.apart(|this| this.inside(name, |this| this.module(&module, true)))?
                    }
                };
                let path: String = format!("{}{name}", self.naming().here);
                self.module_types.insert(Rc::as_ptr(named), path);
                hang(format!("module type {name} ="), text)
            }
            Entry::Unsupported(what) => return Err(Failure::Unsupported(what.clone())),
            Entry::Type(_) | Entry::Member(..) | Entry::Deferred { .. } => Layout::default(),
        })
    }

    fn value(&mut self, name: &str, value: &Value) -> Layout {
        self.printer.restart(&mut self.checker.types, &[value.scheme]);
        let mut body: Layout = self.ty(value.scheme, Place::Alone);
        for (index, primitive) in value.primitives.iter().enumerate() {
            body.space().text(format!("{}{primitive:?}", if index == 0 { "= " } else { "" }));
        }
        let keyword: &str = if value.primitives.is_empty() { "val" } else { "external" };
        hang(format!("{keyword} {} :", value_name(name)), body)
    }

    fn alias(&mut self, module: &Rc<Module<'a>>) -> Option<String> {
        let naming: &Naming = self.printer.naming.as_ref()?;
        match self.modules.get(&Rc::as_ptr(module)) {
            Some(path) => Some(naming.relative(path).to_owned()),
            None if module.origin.applied.is_some() => None,
            None => {
                naming.foreign(&module.origin).map(|path| path.trim_end_matches('.').to_owned())
            }
        }
    }

    fn module_type_name(&mut self, named: &Rc<ModuleType<'a>>) -> Option<String> {
        let naming: &Naming = self.printer.naming.as_ref()?;
        match self.module_types.get(&Rc::as_ptr(named)) {
            Some(path) => Some(naming.relative(path).to_owned()),
            None => naming.foreign(&named.origin).map(|path| path + named.name),
        }
    }

    fn inside<R>(&mut self, name: &str, write: impl FnOnce(&mut Self) -> R) -> R {
        let (length, in_scope): (usize, FxHashMap<String, TyconId>) =
            (self.naming().here.len(), self.naming().in_scope.clone());
        self.naming().here.extend([name, "."]);
        let result: R = deeper(|| write(self));
        self.naming().here.truncate(length);
        self.naming().in_scope = in_scope;
        result
    }

    /// Runs `write`, whose declarations cannot be named afterwards.
    fn apart<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let saved =
            (self.naming().declared.clone(), self.modules.clone(), self.module_types.clone());
        let result: R = write(self);
        (self.naming().declared, self.modules, self.module_types) = saved;
        result
    }

    /// If `named`, the name of the module's type stands for it where there is one.
    fn module(&mut self, module: &Rc<Module<'a>>, named: bool) -> Checked<Layout> {
        self.held.push(module.clone());
        let name: Option<String> = self.declared_name(module).filter(|_| named);
        let text: Layout = match &module.kind {
            ModuleKind::Structure(table) => sig_end(self.members(table)?),
            ModuleKind::Functor(functor) => self.apart(|this| this.functor(functor.clone()))?,
        };
        Ok(name.map_or(text, word))
    }

    fn declared_name(&mut self, module: &Module<'a>) -> Option<String> {
        self.module_type_name(module.declared.as_ref()?)
    }

    fn functor(&mut self, mut functor: Functor<'a>) -> Checked<Layout> {
        let mut out: Layout = Layout::default();
        out.open(2).open(2).text("functor");
        let result: Rc<Module> = loop {
            self.checker.allow_item(functor.body.span());
            let (parameter, result): (Option<Rc<Module>>, Rc<Module>) =
                self.checker.apply_opaque(&functor)?;
            match (functor.param, parameter) {
                (FunctorParam::Named(name, _), Some(parameter)) => {
                    let name: &str = name_or_blank(name);
                    let text: Layout = self.inside(name, |this| this.module(&parameter, true))?;
                    out.space().text(format!("({name} : ")).open(2).append(text).close().text(")")
                }
                _ => out.space().text("()"),
            };
            match &result.kind {
                ModuleKind::Functor(inner) => functor = inner.clone(),
                ModuleKind::Structure(_) => break result,
            }
        };
        let named: bool =
            result.origin.applied.is_none() && !self.held.iter().any(|it| Rc::ptr_eq(it, &result));
        let result: Layout = deeper(|| self.module(&result, named))?;
        out.close().space().text("->").space().append(result).close();
        Ok(out)
    }
}
