//! Binds names, opens modules, and looks names up.

use std::rc::Rc;

use camlaw_ir::{Span, Unsupported};

use super::Checker;
use super::env::{Entry, Env, Key, Member, Module, ModuleKind, Space, Table};
use super::error::{Checked, Failure, Problem, unsupported};
use crate::syntax::ast;

/// What every [`Env`] points into.
#[derive(Default)]
pub struct Scopes<'a> {
    bindings: Vec<Member<'a>>,
    opens: Vec<Open<'a>>,
}

#[derive(Clone)]
struct Open<'a> {
    module: Result<Rc<Module<'a>>, Rc<Unsupported>>,
    /// How many of its members are in scope.
    limit: usize,
    /// It shadows the bindings before this one.
    position: u32,
    spec: bool,
    previous: Option<u32>,
    /// How many opens lie before it.
    depth: u32,
}

/// Past this many, a module is opened by binding its members, as each look-up goes through all.
const MAX_OPENS: u32 = 32;

/// Picks among the entries of one name.
pub type Filter<'f, 'a> = &'f mut dyn FnMut(&mut Checker<'a>, &Entry<'a>) -> bool;

impl<'a> Checker<'a> {
    pub(super) fn set_env(&mut self, env: Env<'a>) -> Env<'a> {
        self.types.in_library = env.unit.is_none();
        std::mem::replace(&mut self.env, env)
    }

    /// Runs `check` in `env`.
    pub(super) fn within<R>(&mut self, env: Env<'a>, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer: Env = self.set_env(env);
        let result: R = check(self);
        self.set_env(outer);
        result
    }

    /// Runs `check`, then forgets the names that it bound.
    pub(super) fn scoped<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        self.within(self.env.clone(), check)
    }

    pub(super) fn bind(&mut self, key: Key<'a>, entry: Entry<'a>) {
        let previous: Option<u32> = self.env.names.get(&key).copied();
        self.env.names.insert_mut(key, self.scopes.bindings.len() as u32);
        let spec: bool = self.env.spec;
        self.scopes.bindings.push(Member { key, entry, spec, borrowed: false, previous });
    }

    /// Binds a name, and adds it to the structure or signature at hand.
    pub(super) fn define(&mut self, key: Key<'a>, entry: Entry<'a>) {
        self.define_member(Member::new(key, entry));
    }

    fn bind_member(&mut self, member: &Member<'a>) {
        let spec: bool = member.spec || self.env.spec;
        let outer: bool = std::mem::replace(&mut self.env.spec, spec);
        self.bind(member.key, member.entry.clone());
        self.env.spec = outer;
    }

    pub(super) fn define_member(&mut self, member: Member<'a>) {
        self.bind_member(&member);
        let spec: bool = (member.spec || self.env.spec) && !self.table.in_spec;
        self.table.push(Member { spec, ..member });
    }

    /// Runs `check` in a scope of its own, and gives what it has defined.
    pub(super) fn collecting(
        &mut self,
        check: impl FnOnce(&mut Self) -> Checked<()>,
    ) -> Checked<Table<'a>> {
        let mut empty: Table = Table::default();
        empty.in_spec = self.env.spec;
        let outer: Table = std::mem::replace(&mut self.table, empty);
        let checked: Checked<()> = self.scoped(check);
        let table: Table = std::mem::replace(&mut self.table, outer);
        checked.map(|()| table)
    }

    /// Opens the first `limit` members of a module. One that is unknown may shadow any name.
    pub(super) fn open(&mut self, module: Result<Rc<Module<'a>>, Rc<Unsupported>>, limit: usize) {
        let depth: u32 = self.env.opened.map_or(0, |it| self.scopes.opens[it as usize].depth + 1);
        if depth >= MAX_OPENS
            && let Ok(module) = &module
            && let ModuleKind::Structure(table @ Table { unknown: None, .. }) = &module.kind
            && table.members.len() <= 4 * MAX_OPENS as usize
        {
            return table.members.iter().for_each(|member| self.bind_member(member));
        }
        let position: u32 = self.scopes.bindings.len() as u32;
        let previous: Option<u32> = self.env.opened.replace(self.scopes.opens.len() as u32);
        self.scopes.opens.push(Open {
            module,
            limit,
            position,
            spec: self.env.spec,
            previous,
            depth,
        });
    }

    /// The latest entry of this name in scope that `accept` takes.
    pub(super) fn find(&mut self, key: Key<'a>, accept: Filter<'_, 'a>) -> Option<Entry<'a>> {
        let mut binding: Option<u32> = self.env.names.get(&key).copied();
        let mut opened: Option<u32> = self.env.opened;
        let mut addition: Option<Entry> = None;
        loop {
            let open: Option<&Open> = opened.map(|index| &self.scopes.opens[index as usize]);
            let found: Option<Entry> = match (binding, open) {
                (Some(index), _) if open.is_none_or(|open| open.position <= index) => {
                    let member: Member = self.scopes.bindings[index as usize].clone();
                    binding = member.previous;
                    self.offer(&member, accept)
                }
                (_, Some(open)) => {
                    let open: Open = open.clone();
                    opened = open.previous;
                    match open.module {
                        _ if open.spec && !self.env.spec => None,
                        Ok(module) => self.find_within(&module, open.limit, key, accept),
                        // No module can shadow `()`, `true`, `[]` and the like by accident.
                        Err(_) if matches!(key.1, "()" | "true" | "false") => None,
                        Err(what) => Some(Entry::Unsupported(what)),
                    }
                }
                _ => return self.find_global(key, accept).or(addition),
            };
            match found {
                Some(entry) if self.is_addition(key, &entry) => addition = addition.or(Some(entry)),
                Some(entry) => return Some(entry),
                None => {}
            }
        }
    }

    fn offer(&mut self, member: &Member<'a>, accept: Filter<'_, 'a>) -> Option<Entry<'a>> {
        if member.spec && !self.env.spec {
            return None;
        }
        let entry: Entry = self.force(member)?;
        (matches!(entry, Entry::Unsupported(_)) || accept(self, &entry)).then_some(entry)
    }

    /// As [`Checker::find`], among the first `limit` members of a module.
    pub(super) fn find_within(
        &mut self,
        module: &Module<'a>,
        limit: usize,
        key: Key<'a>,
        accept: Filter<'_, 'a>,
    ) -> Option<Entry<'a>> {
        let ModuleKind::Structure(table) = &module.kind else { return None };
        let first_known: usize = table.unknown.as_ref().map_or(0, |(position, _)| *position);
        let mut positions = table.positions(key).filter(|at| (first_known..limit).contains(at));
        positions
            .find_map(|at| self.offer(&table.members[at], accept))
            .or_else(|| table.unknown.clone().map(|(_, what)| Entry::Unsupported(what)))
            .or_else(|| self.submodule_of_stdlib(module, key))
    }

    pub(super) fn member(&mut self, module: &Module<'a>, key: Key<'a>) -> Option<Entry<'a>> {
        self.find_within(module, usize::MAX, key, &mut |_, _| true)
    }

    /// Looks `name` up in `module`, or in scope.
    pub(super) fn lookup_in(
        &mut self,
        module: Option<&Module<'a>>,
        space: Space,
        name: &'a ast::Name,
    ) -> Checked<Entry<'a>> {
        let key: Key = (space, &name.text);
        let found: Option<Entry> = match module {
            Some(module) => self.member(module, key),
            None => self.find(key, &mut |_, _| true),
        };
        match found {
            Some(Entry::Unsupported(what)) => Err(Failure::Unsupported(what)),
            Some(entry) => Ok(entry),
            None => Err(self.unbound(module, key, name.span)),
        }
    }

    fn unbound(&mut self, module: Option<&Module<'a>>, key: Key<'a>, span: Span) -> Failure {
        let outer: bool = std::mem::replace(&mut self.env.spec, true);
        let in_specs: bool = match module {
            Some(module) => self.member(module, key).is_some(),
            None => self.find(key, &mut |_, _| true).is_some(),
        };
        self.env.spec = outer;
        let name: String = format!("{}{}", module.map_or("", |module| &module.origin.path), key.1);
        if in_specs {
            return Problem::OnlyInSpecs { name }.at(span);
        }
        let in_library: bool = module.is_some_and(|module| module.origin.unit.is_none());
        if key.0 == Space::Module && (module.is_none() || in_library) {
            return unsupported(format!("the missing module `{name}`"), span);
        }
        let mut names: Vec<&str> = match module.map(|module| &module.kind) {
            Some(ModuleKind::Structure(table)) => names_in(table, key.0),
            Some(ModuleKind::Functor(_)) => return Problem::NotAStructure.at(span),
            None => self.env.names.keys().filter(|k| k.0 == key.0).map(|k| k.1).collect(),
        };
        if module.is_none()
            && let Some(stdlib) = self.library_module("Stdlib")
            && let ModuleKind::Structure(table) = &stdlib.kind
        {
            names.extend(names_in(table, key.0));
        }
        Problem::Unbound {
            space: key.0,
            name,
            nearest: nearest(key.1, names),
            in_module: module.is_some(),
        }
        .at(span)
    }

    pub(super) fn module_in(
        &mut self,
        parent: Option<&Module<'a>>,
        name: &'a ast::Name,
    ) -> Checked<Rc<Module<'a>>> {
        match self.lookup_in(parent, Space::Module, name)? {
            Entry::Module(module) => Ok(module),
            _ => Err(Problem::NotAStructure.at(name.span)),
        }
    }

    /// The module that `A.B` names, unless the list is empty.
    pub(super) fn qualifier(&mut self, names: &'a [ast::Name]) -> Checked<Option<Rc<Module<'a>>>> {
        names.iter().try_fold(None, |parent: Option<Rc<Module>>, name| {
            self.module_in(parent.as_deref(), name).map(Some)
        })
    }

    pub(super) fn lookup(&mut self, space: Space, path: &'a ast::Path) -> Checked<Entry<'a>> {
        let module: Option<Rc<Module>> = self.qualifier(&path.modules)?;
        self.lookup_in(module.as_deref(), space, &path.name)
    }

    pub(super) fn lookup_module(&mut self, path: &'a ast::Path) -> Checked<Rc<Module<'a>>> {
        let parent: Option<Rc<Module>> = self.qualifier(&path.modules)?;
        self.module_in(parent.as_deref(), &path.name)
    }

    /// Looks up a type or a module type.
    pub(super) fn lookup_type(
        &mut self,
        space: Space,
        path: &'a ast::TypePath,
    ) -> Checked<Entry<'a>> {
        let module: Option<Rc<Module>> =
            path.module.as_ref().map(|module| self.module_path(module)).transpose()?;
        self.lookup_in(module.as_deref(), space, &path.name)
    }
}

fn names_in<'a>(table: &Table<'a>, space: Space) -> Vec<&'a str> {
    let keys = table.members.iter().map(|member| member.key);
    keys.filter(|key| key.0 == space && !key.1.ends_with('\'')).map(|key| key.1).collect()
}

/// The name that `wanted` is most likely a slip for.
fn nearest(wanted: &str, names: Vec<&str>) -> Option<String> {
    let tolerance: usize = (wanted.len() / 3).min(2);
    let close = names.into_iter().filter(|name| name.len().abs_diff(wanted.len()) <= tolerance);
    close
        .filter(|name| name.len() < 100)
        .map(|name| (strsim::osa_distance(wanted, name), name))
        .filter(|(distance, _)| (1..=tolerance).contains(distance))
        .min()
        .map(|(_, name)| name.to_owned())
}
