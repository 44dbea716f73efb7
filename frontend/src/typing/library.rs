//! Finds the modules that no scope binds, and reads the prelude one item at a time, on demand.

use std::rc::Rc;

use camlaw_ir::{File, FileId, Span, Unsupported, deeper};
use rustc_hash::FxHashMap;

use super::context::Context;
use super::env::{Entry, Env, Key, Member, Module, ModuleKind, Space, Table};
use super::error::{Checked, Failure, unsupported};
use super::lookup::Filter;
use super::outline::{Outline, outline};
use super::stamps::{Generation, Stamp};
use super::tycon::{Origin, Special, Variance};
use super::types::Level;
use super::{Checker, tree};
use crate::syntax::ast;

#[derive(Default)]
pub struct Library<'a> {
    by_name: FxHashMap<&'a str, usize>,
    files: Vec<LibraryFile<'a>>,
}

impl Library<'_> {
    pub fn file(&self, module: usize) -> FileId {
        self.files[module].file
    }
}

struct LibraryFile<'a> {
    name: &'a str,
    file: FileId,
    text: &'static str,
    module: Rc<Module<'a>>,
    items: Vec<LibraryItem<'a>>,
}

struct LibraryItem<'a> {
    range: std::ops::Range<usize>,
    sealed: bool,
    /// How many members the items before it define.
    first_member: usize,
    /// What it defines; empty while it is being read.
    defined: Option<Rc<Table<'a>>>,
}

impl<'a> Checker<'a> {
    /// Looks for a name among the other units, in `Stdlib`, then among the predefined ones.
    pub(super) fn find_global(
        &mut self,
        key: Key<'a>,
        accept: Filter<'_, 'a>,
    ) -> Option<Entry<'a>> {
        if key.0 == Space::Module {
            let unit: Option<usize> = self.env.unit.and_then(|unit| {
                self.units[unit].visible.iter().copied().find(|at| self.units[*at].module == key.1)
            });
            if let Some(entry) = unit.and_then(|unit| self.unit_modules.get(unit)) {
                return Some(entry.clone());
            }
        }
        if key == (Space::Type, "lazy_t") {
            let module: Rc<Module> = self.library_module("CamlinternalLazy")?;
            return self.member(&module, (Space::Type, "t"));
        }
        if let Some(entry) = self.predefined.names.get(&key).cloned()
            && accept(self, &entry)
        {
            return Some(entry);
        }
        if !self.env.pervasive {
            return self.library_entry(key);
        }
        let stdlib: Rc<Module> = self.library_module("Stdlib")?;
        self.find_within(&stdlib, usize::MAX, key, accept)
    }

    /// `Stdlib.List` is `List`, and `Stdlib.Not_found` is the predefined exception.
    pub(super) fn submodule_of_stdlib(
        &mut self,
        parent: &Module,
        key: Key<'a>,
    ) -> Option<Entry<'a>> {
        let stdlib: &LibraryFile = &self.library.files[*self.library.by_name.get("Stdlib")?];
        if parent.stamp != stdlib.module.stamp {
            return None;
        }
        let predefined: Option<&Entry> = self.predefined.names.get(&key);
        let exception: Option<Entry> =
            predefined.filter(|entry| matches!(entry, Entry::Exception(_))).cloned();
        exception.or_else(|| self.library_entry(key))
    }

    fn library_entry(&mut self, (space, name): Key<'a>) -> Option<Entry<'a>> {
        // The prelude's own workings differ from those of OCaml's modules of the same names.
        let internal: bool = name.starts_with("Camlinternal") && self.env.unit.is_some();
        let visible: bool =
            space == Space::Module && !internal && (name != "Nondet" || self.env.spec);
        visible.then(|| self.library_module(name).map(Entry::Module))?
    }

    pub(super) fn library_module(&mut self, name: &'a str) -> Option<Rc<Module<'a>>> {
        if let Some(index) = self.library.by_name.get(name) {
            return Some(self.library.files[*index].module.clone());
        }
        let text: &'static str = crate::prelude::source(name)?;
        let index: usize = self.library.files.len();
        let mut table: Table = Table::default();
        let mut items: Vec<LibraryItem> = Vec::new();
        for (item, Outline { range, sealed, names }) in outline(text).into_iter().enumerate() {
            let first_member: usize = table.members.len();
            items.push(LibraryItem { range, sealed, first_member, defined: None });
            for key in names {
                table.push(Member::new(key, Entry::Deferred { module: index, item }));
            }
        }
        let path: Rc<str> = format!("{name}.").into();
        let stamp: Stamp = self.types.stamps.fresh();
        let module: Rc<Module> = Rc::new(Module {
            stamp,
            origin: Origin { path, ..Origin::default() },
            kind: ModuleKind::Structure(table),
            declared: None,
        });
        let file: FileId = FileId(self.export.program.files.len() as u32);
        self.export.program.files.push(File {
            module: name.to_owned(),
            prelude: true,
            ..File::default()
        });
        self.library.by_name.insert(name, index);
        self.library.files.push(LibraryFile { name, file, text, module: module.clone(), items });
        Some(module)
    }

    /// Runs `check` where the names of one module of the prelude are in scope, private ones too.
    pub(super) fn in_library<R>(
        &mut self,
        name: &'static str,
        span: Span,
        check: impl FnOnce(&mut Self) -> Checked<R>,
    ) -> Checked<R> {
        let missing = || unsupported(format!("the missing module `{name}`"), span);
        let module: Rc<Module> = self.library_module(name).ok_or_else(missing)?;
        self.within(Env::new(None), |this| {
            this.open(Ok(module), usize::MAX);
            check(this)
        })
    }

    /// The entry of a member, which is read now if it is the prelude's.
    pub(super) fn force(&mut self, member: &Member<'a>) -> Option<Entry<'a>> {
        let Entry::Deferred { module, item } = member.entry else {
            return Some(member.entry.clone());
        };
        let outside: bool = self.env.unit.is_some();
        let sealed: bool = self.library.files[module].items[item].sealed;
        if outside && (member.key.1.ends_with('\'') || sealed && member.key.0 != Space::Type) {
            return None;
        }
        let defined: Rc<Table> = match &self.library.files[module].items[item].defined {
            Some(defined) => defined.clone(),
            None => deeper(|| self.load(module, item)),
        };
        match defined.positions(member.key).next() {
            Some(position) => Some(defined.members[position].entry.clone()),
            None => defined.unknown.clone().map(|(_, what)| Entry::Unsupported(what)),
        }
    }

    fn load(&mut self, module: usize, item: usize) -> Rc<Table<'a>> {
        self.library.files[module].items[item].defined = Some(Rc::default());
        let level: Level = std::mem::replace(&mut self.types.level, 0);
        let outer: Vec<tree::Item> = std::mem::take(&mut self.emitted);
        let checked: Checked<Table> = self.check_library_item(module, item);
        self.items.extend(std::mem::replace(&mut self.emitted, outer));
        self.types.level = level;
        let table: Rc<Table> = Rc::new(checked.unwrap_or_else(|failure| {
            let mut table: Table = Table::default();
            table.unknown = Some((0, self.library_fault(module, failure)));
            table
        }));
        let file: &mut LibraryFile = &mut self.library.files[module];
        file.items[item].defined = Some(table.clone());
        for member in &table.members {
            if let Entry::Type(tycon) = member.entry {
                self.types[tycon].library_only = file.items[item].sealed;
                self.types[tycon].special = match (file.name, member.key.1) {
                    ("Stdlib", "ref") => Some(Special::Ref),
                    ("CamlinternalLazy", "t") => Some(Special::Lazy),
                    ("CamlinternalFormatBasics", "format6") => Some(Special::Format),
                    _ => None,
                };
                // Its field is mutable, but no program can store a value of its choice there.
                if self.types[tycon].special == Some(Special::Lazy) {
                    self.types[tycon].variance = vec![Variance::COVARIANT];
                }
            }
        }
        table
    }

    fn check_library_item(&mut self, module: usize, item: usize) -> Checked<Table<'a>> {
        let file: &LibraryFile = &self.library.files[module];
        let LibraryItem { range, first_member, .. } = &file.items[item];
        let parsed: Vec<ast::Item> =
            crate::syntax::parse_items(file.file, file.text, range.clone())
                .map_err(|error| Failure::Error(Box::new(error)))?;
        let items: &'a [ast::Item] = self.arena.items.alloc(parsed);
        let (own, limit): (Rc<Module>, usize) = (file.module.clone(), *first_member);
        let mut env: Env = Env::new(None);
        env.pervasive = file.name != "Stdlib";
        let path: Rc<str> = if env.pervasive { own.origin.path.clone() } else { "".into() };
        let context: Context = Context::new(Origin { path, ..Origin::default() });
        let generation: Generation = self.types.stamps.enter(None);
        let table: Checked<Table> = self.in_context(context, |this| {
            this.within(env, |this| {
                this.open(Ok(own), limit);
                this.structure(items)
            })
        });
        self.types.stamps.leave(generation);
        table
    }

    /// An error in the prelude is no fault of the user's file, which loses only what needs the item.
    fn library_fault(&self, module: usize, failure: Failure) -> Rc<Unsupported> {
        match failure {
            Failure::Unsupported(what) => what,
            Failure::Error(error) => {
                let file: &LibraryFile = &self.library.files[module];
                let before: &str = file.text.get(..error.span.start as usize).unwrap_or_default();
                let line: usize = before.matches('\n').count() + 1;
                let construct: String = format!(
                    "a faulty definition in `{}`, line {line}: {}",
                    file.name, error.message
                );
                Rc::new(Unsupported { construct, span: error.span })
            }
        }
    }
}
