//! What the code around a goal can see and name. The search for counterexamples plays that code, and
//! must not build a value that no client of a signature could.

use std::rc::Rc;

use camlaw_ir::{DataId, ExceptionId, Span, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::env::{Entry, Key, Module, ModuleKind, Space, Value};
use super::stamps::Stamp;
use super::synthetic::Syntax;
use super::tree::{Expr, Ident, Operation, Pattern, PatternKind, Ty, View};
use super::tycon::{Case, Members, Origin, Shape, Tycon, TyconId};
use super::types::{Arrow, Node, Row};
use crate::syntax::ast;

/// Each list of a view is cut to this length, so that a goal costs little in a long file.
const MOST_NAMES: usize = 48;

/// Enough of the standard library's containers to build and to read any value.
const LIBRARY_OPERATIONS: [&str; 17] = [
    "create",
    "empty",
    "add",
    "push",
    "add_string",
    "remove",
    "pop",
    "find_opt",
    "length",
    "elements",
    "bindings",
    "contents",
    "from_fun",
    "from_val",
    "force",
    "of_char",
    "to_int",
];

/// What the values of some types may hold.
#[derive(Default)]
pub(super) struct Contents {
    pub tycons: Vec<TyconId>,
    /// Or exceptions.
    pub has_functions: bool,
    has_tags: bool,
}

/// The making of one view.
#[derive(Default)]
struct Survey {
    /// The types that hide their values from the goal, in the order met.
    hidden: Vec<TyconId>,
    /// The abstract type that stands for each.
    stand_ins: FxHashMap<TyconId, TyconId>,
    seen: FxHashMap<Ty, Ty>,
}

impl<'a> Checker<'a> {
    /// `types` are those of the parameters, of the prefix's patterns and of the result, and `bound`
    /// is the first name that the goal binds.
    pub(super) fn view(&mut self, types: &[Ty], params: usize, bound: Ident, span: Span) -> View {
        let mut view: View = View::default();
        if self.context.discarded {
            return view;
        }
        let locals: std::ops::Range<u32> = bound.0..self.idents.len() as u32;
        let mut survey: Survey = Survey::default();
        let mut roots: Vec<Ty> = types.to_vec();
        for (name, value) in self.nameable_state() {
            let ty: Ty = self.use_value(&value, span).ty;
            roots.push(ty);
            view.state.push((name, value.ident, self.as_seen(ty, &mut survey, span)));
        }
        let Contents { tycons, has_functions, has_tags } = self.contents_of(roots);
        view.elsewhere = tycons.iter().filter_map(|tycon| self.home_of(*tycon)).collect();
        if has_functions {
            view.exceptions = self.nameable_exceptions();
        }
        if has_tags || tycons.iter().any(|tycon| self.is_opaque(*tycon)) {
            let mut seen: Vec<Ty> =
                types.iter().map(|ty| self.as_seen(*ty, &mut survey, span)).collect();
            view.result = seen.pop();
            view.params = seen.into_iter().take(params).collect();
            for ident in locals.map(Ident) {
                let ty: Ty = self.info(ident).ty;
                view.locals.push((ident, self.as_seen(ty, &mut survey, span)));
            }
            view.operations = self.operations(&mut survey, span);
        }
        view
    }

    /// Whether the goal cannot write every value of this type.
    fn is_opaque(&self, id: TyconId) -> bool {
        let tycon: &Tycon = &self.types[id];
        let is_sealed: bool = tycon.hidden.is_some() && matches!(tycon.shape, Shape::Abstract);
        is_sealed && self.types.definition(id).is_none() || tycon.private || tycon.library_only
    }

    pub(super) fn contents_of(&mut self, mut pending: Vec<Ty>) -> Contents {
        let mut found: Contents = Contents::default();
        let mut entered: FxHashSet<TyconId> = FxHashSet::default();
        let exn: Ty = self.types.find(self.predefined.exn);
        self.types.start_walk();
        while let Some((ty, node)) = self.types.next_unvisited(&mut pending) {
            pending.extend(node.children());
            found.has_functions |= matches!(node, Node::Arrow(_)) || ty == exn;
            found.has_tags |= matches!(node, Node::Variant(_));
            if let Node::Con(id, _) = node
                && entered.insert(id)
            {
                found.tycons.push(id);
                if !self.is_opaque(id) {
                    pending.extend(self.types.definition(id));
                    pending.extend(self.types[id].shape.parts());
                }
            }
        }
        found
    }

    /// The module of the file that declares a variant or a record, unless it is the goal's.
    fn home_of(&mut self, tycon: TyconId) -> Option<(DataId, String)> {
        let unit: usize =
            self.types[tycon].origin.unit.filter(|unit| Some(*unit) != self.env.unit)?;
        let is_data: bool = !matches!(self.types[tycon].shape, Shape::Abstract);
        is_data.then(|| (self.data_id(tycon), self.units[unit].module.to_owned()))
    }

    /// `ty` with an abstract type for each hidden one, and for each variant or record that holds one
    /// which the IR would see through.
    fn as_seen(&mut self, ty: Ty, survey: &mut Survey, span: Span) -> Ty {
        let seen: Ty = self.replace_hidden(ty, survey);
        self.keep(seen, span)
    }

    fn replace_hidden(&mut self, ty: Ty, survey: &mut Survey) -> Ty {
        let (ty, node): (Ty, Node) = self.types.view(ty);
        if let Some(known) = survey.seen.get(&ty) {
            return *known;
        }
        let mut all = |this: &mut Self, parts: &[Ty]| -> Vec<Ty> {
            parts.iter().map(|part| deeper(|| this.replace_hidden(*part, survey))).collect()
        };
        let replaced: Ty = match node {
            Node::Arrow(Arrow { label, from, to, .. }) => {
                let ends: Vec<Ty> = all(self, &[from, to]);
                self.types.arrow(label, ends[0], ends[1])
            }
            Node::Tuple(parts) => {
                let parts: Vec<Ty> = all(self, &parts);
                self.types.tuple(&parts)
            }
            Node::Con(id, args) => match self.types.expand(ty).filter(|_| !self.is_opaque(id)) {
                Some(expanded) => all(self, &[expanded])[0],
                None => {
                    let args: Vec<Ty> = all(self, &args);
                    let tycon: TyconId = self.stand_in(id, survey);
                    self.types.con(tycon, &args)
                }
            },
            // The tags of a weak row may yet change.
            Node::Variant(row) if row.is_exact() || self.types.level_of(ty) > 0 => {
                self.variant_for(ty, &row, survey)
            }
            _ => ty,
        };
        survey.seen.insert(ty, replaced);
        replaced
    }

    /// A variant whose constructors are the tags of `row`, which the IR's type has lost.
    fn variant_for(&mut self, ty: Ty, row: &Row<'a>, survey: &mut Survey) -> Ty {
        const OTHER: &str = "Other";
        let stamp: Stamp = self.types.stamps.fresh();
        // As for a local type, the variables in its payloads become parameters.
        let tycon: TyconId =
            self.types.declare(Tycon { name: "[> ]", stamp, scope: 1, ..Tycon::default() });
        let variant: Ty = self.types.con(tycon, &[]);
        survey.seen.insert(ty, variant);
        let other: Option<(&str, Option<Ty>)> =
            (!row.closed && row.tag(OTHER).is_none()).then_some((OTHER, None));
        let mut cases: Vec<Case> = Vec::new();
        for (tag, payload) in row.tags.iter().map(|tag| (tag.name, tag.payload)).chain(other) {
            let name: &str = self.arena.text.alloc(format!("`{tag}"));
            let args: Option<Ty> =
                payload.map(|payload| deeper(|| self.replace_hidden(payload, survey)));
            cases.push(Case { name, args: args.into_iter().collect() });
        }
        self.types[tycon].shape = Shape::Variant(Members::new(cases, |case| case.name));
        variant
    }

    fn stand_in(&mut self, id: TyconId, survey: &mut Survey) -> TyconId {
        if let Some(known) = survey.stand_ins.get(&id) {
            return *known;
        }
        // The IR keeps the library's own variants and records sealed.
        let is_exposed = |this: &Self, id: TyconId| {
            this.is_opaque(id)
                && !(this.types[id].library_only && this.types[id].representation().is_none())
        };
        let parts: Vec<Ty> =
            if self.is_opaque(id) { Vec::new() } else { self.types[id].shape.parts() };
        let within: Vec<TyconId> = self.contents_of(parts).tycons;
        for inner in within.iter().chain([&id]).filter(|inner| self.is_opaque(**inner)) {
            if !survey.hidden.contains(inner) {
                survey.hidden.push(*inner);
            }
        }
        let mut stand_in: TyconId = id;
        if within.iter().chain([&id]).any(|inner| is_exposed(self, *inner)) {
            let Tycon { name, origin, params, variance, .. } = self.types[id].clone();
            let stamp: Stamp = self.types.stamps.fresh();
            stand_in = self.types.declare(Tycon {
                name,
                origin,
                params,
                variance,
                stamp,
                ..Tycon::default()
            });
        }
        survey.stand_ins.insert(id, stand_in);
        stand_in
    }

    /// The entry that a qualified name has at the goal, and the way to write it there: without the
    /// modules that the goal is in.
    fn resolve(&mut self, qualified: &str, space: Space) -> Option<(String, Entry<'a>)> {
        let qualified: &'a str = self.arena.text.alloc(qualified.to_owned());
        let mut modules: Vec<&'a str> = Vec::new();
        let mut name: &'a str = qualified;
        while let Some((module, rest)) =
            name.split_once('.').filter(|_| name.starts_with(char::is_uppercase))
        {
            modules.push(module);
            name = rest;
        }
        (0..=modules.len()).find_map(|skipped| {
            let keys = modules[skipped..].iter().map(|module| (Space::Module, *module));
            let mut entry: Option<Entry> = None;
            for key in keys.chain([(space, name)]) {
                entry = Some(match &entry {
                    None => self.find(key, &mut |_, _| true)?,
                    Some(Entry::Module(module)) => self.member(module, key)?,
                    Some(_) => return None,
                });
            }
            let written: String =
                modules[skipped..].iter().map(|module| format!("{module}.")).collect();
            Some((written + name, entry?))
        })
    }

    /// The latest top-level values of this file that were computed, and so may hold cells.
    fn nameable_state(&mut self) -> Vec<(String, Rc<Value>)> {
        let items = self.emitted.iter().rev().filter(|item| item.computes);
        let bindings = items.flat_map(|item| item.kind.bindings());
        let computed = bindings.filter(|binding| binding.expr.expansive);
        let mut idents: Vec<Ident> =
            computed.flat_map(|it| names(&it.pattern)).take(MOST_NAMES).collect();
        idents.sort_unstable();
        let nameable = |ident: Ident| {
            let qualified: String = self.info(ident).name.clone();
            match self.resolve(&qualified, Space::Value)? {
                (name, Entry::Value(value)) if value.ident == ident => Some((name, value)),
                _ => None,
            }
        };
        idents.into_iter().filter_map(nameable).collect()
    }

    fn nameable_exceptions(&mut self) -> Vec<ExceptionId> {
        let count: u32 = self.export.program.exceptions.len() as u32;
        let is_nameable = |id: &ExceptionId| {
            let name: String = self.export.program[*id].name.clone();
            let entry: Option<(String, Entry)> = self.resolve(&name, Space::Constructor);
            let Some((_, Entry::Exception(found))) = entry else { return false };
            let args: Vec<TyconId> = self.contents_of(found.args.clone()).tycons;
            found.id.get() == Some(*id) && !args.iter().any(|tycon| self.is_opaque(*tycon))
        };
        (0..count).rev().take(MOST_NAMES).map(ExceptionId).filter(is_nameable).collect()
    }

    /// The values of the modules that declare the hidden types met so far.
    fn operations(&mut self, survey: &mut Survey, span: Span) -> Vec<Operation> {
        let mut paths: Vec<String> = Vec::new();
        for tycon in &survey.hidden {
            let origin: &Origin = &self.types[*tycon].origin;
            let file: Option<usize> = origin.unit.filter(|unit| Some(*unit) != self.env.unit);
            let file: String =
                file.map(|unit| format!("{}.", self.units[unit].module)).unwrap_or_default();
            let path: String = file + origin.path.trim_start_matches("Camlinternal");
            if !paths.contains(&path) {
                paths.push(path);
            }
        }
        let mut operations: Vec<Operation> = Vec::new();
        for path in paths {
            let Some((written, Entry::Module(module))) =
                self.resolve(path.trim_end_matches('.'), Space::Module)
            else {
                continue;
            };
            for (name, value) in self.values_of(&module) {
                let Some(expr) = self.unlabelled(&value, span) else { continue };
                let ty: Ty = self.as_seen(expr.ty, survey, span);
                operations.push(Operation { name: format!("{written}.{name}"), ty, expr });
            }
        }
        operations
    }

    fn values_of(&mut self, module: &Module<'a>) -> Vec<(&'a str, Rc<Value>)> {
        let ModuleKind::Structure(table) = &module.kind else { return Vec::new() };
        let exported = (0..table.members.len()).filter(|at| table.exports(*at));
        let keys: Vec<Key> =
            exported.map(|at| table.members[at].key).filter(|key| key.0 == Space::Value).collect();
        // A functor of the library gives a module of the user's file, so its size is the sign.
        let is_large: bool = module.origin.unit.is_none() || keys.len() > MOST_NAMES / 2;
        let is_known = |key: &Key| LIBRARY_OPERATIONS.contains(&key.1);
        let abridged: bool = is_large && keys.iter().any(is_known);
        let value = |key: Key<'a>| match self.member(module, key)? {
            Entry::Value(value) => Some((key.1, value)),
            _ => None,
        };
        keys.into_iter()
            .filter(|key| !abridged || is_known(key))
            .filter_map(value)
            .take(MOST_NAMES)
            .collect()
    }

    /// A use of `value` with no optional parameter, generalised.
    fn unlabelled(&mut self, value: &Rc<Value>, span: Span) -> Option<Expr> {
        let starts_optional =
            |node: &Node| matches!(node, Node::Arrow(arrow) if arrow.label.is_optional());
        let syntax: Syntax = Syntax(span);
        let written: ast::Expr = match starts_optional(&self.types.head(value.scheme).1) {
            true => syntax.function("x", syntax.call("operation", vec![syntax.var("x")])),
            false => syntax.var("operation"),
        };
        let written: &'a ast::Expr = self.arena.exprs.alloc(written);
        self.types.level += 1;
        let expr: Option<Expr> = self.scoped(|this| {
            this.bind((Space::Value, "operation"), Entry::Value(value.clone()));
            this.infer(written).ok()
        });
        self.types.level -= 1;
        let expr: Expr = expr?;
        let vars: Vec<Ty> = self.types.generalisable(&[expr.ty]);
        self.type_params(&vars);
        let mut rest: Ty = expr.ty;
        while let Node::Arrow(arrow) = self.types.head(rest).1 {
            rest = (!arrow.label.is_optional()).then_some(arrow.to)?;
        }
        Some(expr)
    }
}

/// The names that a variable or a tuple of variables binds.
fn names(pattern: &Pattern) -> Vec<Ident> {
    let parts: &[Pattern] = match &pattern.kind {
        PatternKind::Tuple(parts) => parts,
        _ => std::slice::from_ref(pattern),
    };
    let name = |part: &Pattern| match part.kind {
        PatternKind::Var(ident) => Some(ident),
        _ => None,
    };
    parts.iter().filter_map(name).collect()
}
