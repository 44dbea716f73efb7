//! Names, modules and type inference: from syntax trees to one typed tree.
//!
//! Inference is Hindley-Milner with levels and the relaxed value restriction. Modules exist only
//! here, as tables of names: their definitions come out as one flat list.

mod additions;
mod annotation;
mod application;
mod ascription;
mod binding;
mod block;
mod budget;
mod context;
mod data;
mod declaration;
mod env;
mod error;
mod export;
mod expression;
mod format;
mod function;
mod generic_match;
mod goal;
mod law;
mod layout;
mod library;
mod lookup;
mod members;
mod mismatch;
mod module;
mod naming;
mod obligation;
mod outline;
mod pattern;
mod predefined;
mod print_declaration;
mod print_signature;
mod print_type;
mod purity;
mod recursion;
mod schemes;
mod signature;
mod spoiled;
mod stamps;
mod structure;
mod subtype;
mod synthetic;
mod tags;
pub mod tree;
mod tycon;
mod type_of;
mod types;
mod unify;
mod variance;
mod view;

use std::rc::Rc;

use camlaw_ir::{File, FileId, Span, Unsupported};

use crate::diagnostic::Diagnostic;
use crate::syntax::ast;
use annotation::TypeScope;
use budget::Copies;
use context::Context;
use env::{Entry, Env, Module, ModuleKind, Table};
use error::{Checked, Failure};
use export::Export;
use goal::Goals;
use law::Laws;
use library::Library;
use lookup::Scopes;
use obligation::Debt;
use predefined::Predefined;
use tree::{Ident, IdentInfo, Instance, Item, Outcome, Ty, Typed};
use tycon::Origin;
use types::Types;

/// A type may be written with this many nodes, or with as many as its file has bytes.
const BASE_TYPE_SIZE: u32 = 10_000;

/// One `.ml` file.
pub struct Unit<'a> {
    pub file: FileId,
    /// The module that it defines.
    pub module: &'a str,
    /// `None` if it cannot be read or lies on a cycle: what uses it is then unsupported.
    pub items: Option<&'a [ast::Item]>,
    pub interface: Option<&'a [ast::SigItem]>,
    /// The earlier units that it may name, by position.
    pub visible: Vec<usize>,
    /// Whether to print its signature.
    pub signature: bool,
}

/// Holds the syntax that checking itself reads or makes.
#[derive(Default)]
struct Arena {
    items: typed_arena::Arena<Vec<ast::Item>>,
    exprs: typed_arena::Arena<ast::Expr>,
    patterns: typed_arena::Arena<ast::Pattern>,
    goals: typed_arena::Arena<ast::Goal>,
    paths: typed_arena::Arena<ast::Path>,
    text: typed_arena::Arena<String>,
}

struct Checker<'a> {
    arena: &'a Arena,
    units: &'a [Unit<'a>],
    /// What each earlier unit's name stands for.
    unit_modules: Vec<Entry<'a>>,
    library: Library<'a>,
    predefined: Predefined<'a>,
    types: Types<'a>,

    scopes: Scopes<'a>,

    env: Env<'a>,
    context: Context<'a>,
    type_scope: TypeScope<'a>,
    /// The members of the structure or signature at hand.
    table: Table<'a>,
    /// The uses of names whose `let rec` is still open.
    recursive_uses: Vec<(Ident, Instance)>,
    copies: Copies,
    /// How many of the cases around the code at hand are checked twice.
    doubled: u32,

    /// The items of the unit at hand.
    emitted: Vec<Item>,
    /// Those of the earlier units and of the prelude.
    items: Vec<Item>,
    idents: Vec<IdentInfo>,
    instances: Vec<Vec<Ty>>,
    goals: Goals,
    laws: Laws<'a>,
    export: Export,
}

/// Checks `units` in order. The prelude's files take the numbers after those of `files`.
pub fn check(files: Vec<File>, units: &[Unit]) -> Typed {
    let arena: Arena = Arena::default();
    let mut checker: Checker = Checker::new(&arena, units);
    checker.export.program.files = files;
    let outcomes: Vec<Outcome> = (0..units.len()).map(|index| checker.unit(index)).collect();
    let Checker { export, idents, items, instances, .. } = checker;
    Typed { program: export.program, idents, items, outcomes, types: export.converted, instances }
}

impl<'a> Checker<'a> {
    fn new(arena: &'a Arena, units: &'a [Unit<'a>]) -> Checker<'a> {
        let (mut types, mut export): (Types, Export) = Default::default();
        Checker {
            arena,
            units,
            unit_modules: Vec::new(),
            library: Library::default(),
            predefined: Predefined::new(&mut types, &mut export),
            types,
            scopes: Scopes::default(),
            env: Env::new(None),
            context: Context::new(Origin::default()),
            type_scope: TypeScope::default(),
            table: Table::default(),
            recursive_uses: Vec::new(),
            copies: Copies::default(),
            doubled: 0,
            emitted: Vec::new(),
            items: Vec::new(),
            idents: Vec::new(),
            instances: vec![Vec::new()],
            goals: Goals::default(),
            laws: Laws::default(),
            export,
        }
    }

    fn unit(&mut self, index: usize) -> Outcome {
        let unit: &Unit = &self.units[index];
        let start: Span = Span { file: unit.file, start: 0, end: 0 };
        let construct: String = format!("the module `{}`, which has an error", unit.module);
        let broken: Entry = Entry::Unsupported(Rc::new(Unsupported { construct, span: start }));
        let Some(items) = unit.items else {
            self.unit_modules.push(broken);
            return Outcome::default();
        };
        let bytes: u32 = items.last().map_or(0, |item| item.span.end);

        self.export.max_size = bytes.max(BASE_TYPE_SIZE);
        self.copies = Copies::default();
        self.allow_item(start);
        self.set_env(Env::new(Some(index)));
        self.context = Context::new(Origin { unit: Some(index), ..Origin::default() });

        let before: (usize, usize) = (self.goals.count, self.laws.count);
        let checked: Checked<(Rc<Module>, Option<String>)> = self.unit_module(index, items, start);
        self.report_missed_goals(items);
        // The prelude's items stay, and need their types, even if the unit is refused.
        self.allow_nodes(self.export.wanted.len());
        let exported: Checked<()> = self.export_types(start);
        let emitted: Vec<Item> = std::mem::take(&mut self.emitted);
        let error: Diagnostic = match checked.and_then(|checked| exported.map(|()| checked)) {
            Ok((module, signature)) => {
                self.items.extend(emitted);
                self.unit_modules.push(Entry::Module(module));
                return Outcome { error: None, signature };
            }
            Err(Failure::Error(error)) => *error,
            Err(Failure::Unsupported(what)) => {
                Diagnostic::error(what.span, format!("{} is not supported", what.construct))
            }
        };
        (self.goals.count, self.laws.count) = before;
        self.laws.owed.clear();
        self.unit_modules.push(broken);
        Outcome { error: Some(error), signature: None }
    }

    fn unit_module(
        &mut self,
        index: usize,
        items: &'a [ast::Item],
        start: Span,
    ) -> Checked<(Rc<Module<'a>>, Option<String>)> {
        let table: Table = self.structure(items)?;
        let mut module: Rc<Module> = self.new_module(ModuleKind::Structure(table));
        let implementation: Rc<Module> = module.clone();
        self.allow_item(Span { end: self.export.max_size, ..start });
        if let Some(interface) = self.units[index].interface {
            let signature: Rc<Module> = self.signature(interface)?;
            self.allow_item(Span { end: self.export.max_size, ..start });
            let whole: Span = Span { end: items.last().map_or(0, |item| item.span.end), ..start };
            let debt: Option<(Debt, Context)> = self.own_debt(whole, false);
            module = self.ascribe_owing(&module, &signature, false, start, debt)?.module;
        }
        let text: Option<String> = match &implementation.kind {
            ModuleKind::Structure(table) if self.units[index].signature => {
                Some(self.print_signature(index, table)?)
            }
            _ => None,
        };
        Ok((module, text))
    }
}
