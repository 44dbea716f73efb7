//! Writes types in OCaml's syntax.

use camlaw_ir::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::Ty;
use super::types::{GENERIC, Label, Node, Row, Special, Tycon, TyconId, Types};

/// How tightly the place of a type binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Alone,
    Result,
    Parameter,
    Component,
}

/// How the signature being printed names types.
#[derive(Default)]
pub struct Naming {
    pub unit: usize,
    /// The module of each unit.
    pub modules: Vec<String>,
    /// The modules around the place at hand, each followed by a dot.
    pub here: String,
    /// The full name of each type that the signature has declared so far.
    pub declared: FxHashMap<TyconId, String>,
    /// What each unqualified name means here.
    pub in_scope: FxHashMap<String, TyconId>,
}

impl Naming {
    /// `name` as seen from the place at hand, which cannot name the modules around it.
    pub fn relative<'n>(&self, name: &'n str) -> &'n str {
        let mut prefixes = self.here.rmatch_indices('.').map(|(dot, _)| &self.here[..=dot]);
        prefixes.find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)
    }

    /// The path of what another unit or the prelude declares.
    pub fn foreign(&self, origin: &super::types::Origin) -> Option<String> {
        match origin.unit {
            None => Some(origin.path.to_string()),
            Some(unit) if unit != self.unit => {
                Some(format!("{}.{}", self.modules[unit], origin.path))
            }
            Some(_) => origin.applied.as_deref().map(str::to_owned),
        }
    }

    /// A name that means `id` here, if there is one.
    pub fn name(&self, id: TyconId, tycon: &Tycon) -> Option<String> {
        let name: String = match self.declared.get(&id) {
            Some(name) => self.relative(name).to_owned(),
            None if tycon.special == Some(Special::Lazy) => "lazy_t".to_owned(),
            None if tycon.special == Some(Special::Format) => "format6".to_owned(),
            None if tycon.revealed > 0 || tycon.name.ends_with('\'') => return None,
            None if tycon.origin.applied.is_some() && tycon.manifest.is_some() => return None,
            None => self.foreign(&tycon.origin)? + tycon.name,
        };
        match self.in_scope.get(&name) {
            Some(other)
                if *other != id && tycon.origin.unit.is_none() && tycon.manifest.is_none() =>
            {
                Some(format!("Stdlib.{name}"))
            }
            Some(other) if *other != id => None,
            _ => Some(name),
        }
    }
}

pub struct Printer {
    /// Absent in messages, where a type goes by the place of its declaration.
    pub naming: Option<Naming>,
    names: FxHashMap<Ty, String>,
    taken: FxHashSet<String>,
    next_name: usize,
    weak: FxHashMap<Ty, String>,
    /// The nodes that need `as`, and whether each has been written.
    aliases: FxHashMap<Ty, bool>,
    /// How many nodes of one type are written before the rest is left out.
    limit: usize,
    room: usize,
}

impl Printer {
    pub fn brief() -> Printer {
        Printer::new(None, 100)
    }

    pub fn new(naming: Option<Naming>, limit: usize) -> Printer {
        let (names, taken, weak, aliases) = Default::default();
        Printer { naming, names, taken, next_name: 0, weak, aliases, limit, room: limit }
    }

    /// Forgets the names of variables, then reserves those that the user gave in `roots`.
    pub fn restart(&mut self, types: &mut Types, roots: &[Ty]) {
        (self.names, self.taken, self.aliases, self.next_name) = Default::default();
        self.survey(types, roots);
    }

    /// Writes a type with names of its own.
    pub fn scheme(&mut self, types: &mut Types, ty: Ty) -> String {
        self.restart(types, &[ty]);
        self.at(types, ty, Place::Alone)
    }

    /// Writes a type whose variables may be those of the types before it.
    pub fn print(&mut self, types: &mut Types, ty: Ty) -> String {
        self.aliases.clear();
        self.survey(types, &[ty]);
        self.at(types, ty, Place::Alone)
    }

    pub fn at(&mut self, types: &mut Types, ty: Ty, place: Place) -> String {
        let mut text: String = String::new();
        self.room = self.limit;
        self.write(types, ty, place, &mut text);
        text
    }

    fn survey(&mut self, types: &mut Types, roots: &[Ty]) {
        let mut open: FxHashMap<Ty, bool> = FxHashMap::default();
        roots.iter().for_each(|root| self.survey_from(types, *root, &mut open));
    }

    fn survey_from(&mut self, types: &mut Types, ty: Ty, open: &mut FxHashMap<Ty, bool>) {
        let (ty, node): (Ty, Node) = types.view(ty);
        if let Some(on_path) = open.get(&ty) {
            if *on_path || matches!(&node, Node::Variant(row) if !row.is_exact()) {
                self.aliases.insert(ty, false);
            }
            return;
        }
        if let Node::Var(name) | Node::Rigid(name) = node
            && !name.is_empty()
            && self.taken.insert(name.to_owned())
        {
            self.names.insert(ty, name.to_owned());
        }
        open.insert(ty, true);
        node.children().for_each(|child| deeper(|| self.survey_from(types, child, open)));
        open.insert(ty, false);
    }

    fn variable(&mut self, types: &mut Types, ty: Ty) -> String {
        let level = types.level_of(ty);
        if level == 0 || level != GENERIC && self.naming.is_some() {
            let count: usize = self.weak.len();
            return self.weak.entry(ty).or_insert_with(|| format!("'_weak{}", count + 1)).clone();
        }
        while !self.names.contains_key(&ty) {
            let (round, letter): (usize, usize) = (self.next_name / 26, self.next_name % 26);
            let suffix: String = if round == 0 { String::new() } else { round.to_string() };
            let name: String = format!("{}{suffix}", char::from(b'a' + letter as u8));
            self.next_name += 1;
            if self.taken.insert(name.clone()) {
                self.names.insert(ty, name);
            }
        }
        format!("'{}", self.names[&ty])
    }

    fn write(&mut self, types: &mut Types, ty: Ty, place: Place, out: &mut String) {
        if self.room == 0 {
            return out.push_str("...");
        }
        self.room -= 1;
        let (ty, node): (Ty, Node) = types.view(ty);
        match self.aliases.get_mut(&ty).map(|written| std::mem::replace(written, true)) {
            None => deeper(|| self.write_node(types, (ty, node), place, out)),
            Some(true) => out.push_str(&self.variable(types, ty)),
            Some(false) => {
                let name: String = self.variable(types, ty);
                out.push_str(if place > Place::Alone { "(" } else { "" });
                deeper(|| self.write_node(types, (ty, node), Place::Alone, out));
                out.extend([" as ", &name, if place > Place::Alone { ")" } else { "" }]);
            }
        }
    }

    fn write_all(
        &mut self,
        types: &mut Types,
        list: &[Ty],
        separator: &str,
        place: Place,
        out: &mut String,
    ) {
        for (index, ty) in list.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { separator });
            let last: bool = self.room == 0;
            self.write(types, *ty, place, out);
            if last {
                break;
            }
        }
    }

    fn write_node(
        &mut self,
        types: &mut Types,
        (ty, node): (Ty, Node),
        place: Place,
        out: &mut String,
    ) {
        let enclosed: bool = match node {
            Node::Arrow(_) => place > Place::Result,
            Node::Tuple(_) => place > Place::Parameter,
            _ => false,
        };
        out.push_str(if enclosed { "(" } else { "" });
        match node {
            Node::Var(_) | Node::Rigid(_) | Node::Link(_) => {
                out.push_str(&self.variable(types, ty))
            }
            Node::Arrow(arrow) => {
                let mut from: Ty = arrow.from;
                match arrow.label {
                    Label::None => {}
                    Label::Labelled(name) => out.extend([name, ":"]),
                    Label::Optional(name) => {
                        out.extend(["?", name, ":"]);
                        from = types.head(from).1.children().next().unwrap_or(from);
                    }
                }
                self.write(types, from, Place::Parameter, out);
                out.push_str(" -> ");
                self.write(types, arrow.to, Place::Result, out);
            }
            Node::Tuple(parts) => self.write_all(types, &parts, " * ", Place::Component, out),
            Node::Con(tycon, args) => self.write_con(types, ty, (tycon, &args), place, out),
            Node::Variant(row) => {
                let weak: bool = types.level_of(ty) == 0 && !row.is_exact();
                self.write_row(types, &row, weak, out);
            }
        }
        out.push_str(if enclosed { ")" } else { "" });
    }

    fn write_con(
        &mut self,
        types: &mut Types,
        ty: Ty,
        (id, args): (TyconId, &[Ty]),
        place: Place,
        out: &mut String,
    ) {
        let tycon: &Tycon = &types[id];
        let own: String = [&tycon.origin.path, tycon.name].concat();
        let name: Option<String> = match &self.naming {
            Some(naming) => naming.name(id, tycon),
            None if tycon.special == Some(Special::Lazy) => Some("lazy_t".to_owned()),
            None if tycon.special == Some(Special::Format) => Some("format6".to_owned()),
            None => (tycon.revealed == 0).then(|| own.clone()),
        };
        if name.is_none()
            && let Some(expanded) = types.expand(ty)
        {
            return self.write(types, expanded, place, out);
        }
        match args {
            [] => {}
            [only] => self.write(types, *only, Place::Component, out),
            _ => {
                out.push('(');
                self.write_all(types, args, ", ", Place::Alone, out);
                out.push(')');
            }
        }
        let own: &str = self.naming.as_ref().map_or(&own, |naming| naming.relative(&own));
        out.extend([if args.is_empty() { "" } else { " " }, name.as_deref().unwrap_or(own)]);
    }

    fn write_row(&mut self, types: &mut Types, row: &Row, weak: bool, out: &mut String) {
        out.push_str(if weak { "_" } else { "" });
        out.push_str(if row.is_exact() {
            "["
        } else if row.closed {
            "[<"
        } else {
            "[>"
        });
        for (index, tag) in row.tags.iter().enumerate() {
            out.extend([if index == 0 { " `" } else { " | `" }, tag.name]);
            if let Some(payload) = tag.payload {
                out.push_str(" of ");
                self.write(types, payload, Place::Alone, out);
            }
        }
        if row.closed && !row.is_exact() && row.tags.iter().any(|tag| tag.present) {
            out.push_str(" >");
            row.tags.iter().filter(|tag| tag.present).for_each(|tag| out.extend([" `", tag.name]));
        }
        out.push_str(" ]");
    }
}
