//! Writes types in OCaml's syntax.

use camlaw_ir::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{Breaks, Layout};
use super::naming::Naming;
use super::tree::Ty;
use super::tycon::{Special, Tycon, TyconId};
use super::types::{GENERIC, Label, Level, Node, Row, Types};

/// How tightly the place of a type binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Alone,
    Result,
    Parameter,
    Component,
}

pub struct Printer {
    /// Absent in messages, where a type goes by the place of its declaration.
    pub naming: Option<Naming>,
    prefixes: Vec<String>,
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
    /// `prefixes` has what to write before the types of each unit.
    pub fn brief(prefixes: Vec<String>) -> Printer {
        Printer { prefixes, ..Printer::new(None, 100) }
    }

    pub fn new(naming: Option<Naming>, limit: usize) -> Printer {
        let (names, taken, weak, aliases) = Default::default();
        Printer {
            naming,
            prefixes: Vec::new(),
            names,
            taken,
            next_name: 0,
            weak,
            aliases,
            limit,
            room: limit,
        }
    }

    /// Forgets the names of variables, then reserves those that the user gave in `roots`.
    pub fn restart(&mut self, types: &mut Types, roots: &[Ty]) {
        (self.names, self.taken, self.aliases, self.next_name) = Default::default();
        self.survey(types, roots);
    }

    /// Writes a type whose variables may be those of the types before it.
    pub fn print(&mut self, types: &mut Types, ty: Ty) -> String {
        self.aliases.clear();
        self.survey(types, &[ty]);
        self.at(types, ty, Place::Alone).one_line()
    }

    pub fn at(&mut self, types: &mut Types, ty: Ty, place: Place) -> Layout {
        let mut text: Layout = Layout::default();
        self.room = self.limit;
        self.write(types, ty, place, &mut text);
        text
    }

    /// Gives the variables that a field quantifies the user's names, which another field may share.
    pub fn quantify(&mut self, types: &mut Types, vars: &[Ty]) {
        for var in vars {
            if let (var, Node::Var(name)) = types.view(*var) {
                self.names.insert(var, name.to_owned());
            }
        }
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
        let level: Level = types.level_of(ty);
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

    fn write(&mut self, types: &mut Types, ty: Ty, place: Place, out: &mut Layout) {
        if self.room == 0 {
            out.text("...");
            return;
        }
        self.room -= 1;
        let (ty, node): (Ty, Node) = types.view(ty);
        let written: Option<bool> = self.aliases.get_mut(&ty).map(|it| std::mem::replace(it, true));
        let enclosed: bool = match (written, &node) {
            (Some(written), _) => !written && place > Place::Alone,
            (None, Node::Arrow(_)) => place > Place::Result,
            (None, Node::Tuple(_)) => place > Place::Parameter,
            _ => false,
        };
        if enclosed {
            out.open(1).text("(");
        }
        match written {
            None => deeper(|| self.write_node(types, (ty, node), place, out)),
            Some(true) => _ = out.text(self.variable(types, ty)),
            Some(false) => {
                let name: String = self.variable(types, ty);
                deeper(|| self.write_node(types, (ty, node), Place::Alone, out.open(0)));
                out.space().text("as ").text(name).close();
            }
        }
        if enclosed {
            out.text(")").close();
        }
    }

    fn write_all(
        &mut self,
        types: &mut Types,
        list: &[Ty],
        separator: &str,
        place: Place,
        out: &mut Layout,
    ) {
        for (index, ty) in list.iter().enumerate() {
            if index > 0 {
                out.text(separator).space();
            }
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
        out: &mut Layout,
    ) {
        if matches!(node, Node::Var(_) | Node::Rigid(_)) {
            out.text(self.variable(types, ty));
            return;
        }
        out.open(0);
        match node {
            Node::Var(_) | Node::Rigid(_) | Node::Link(_) => {}
            Node::Arrow(arrow) => {
                let mut from: Ty = arrow.from;
                match arrow.label {
                    Label::None => {}
                    Label::Labelled(name) => _ = out.text(format!("{name}:")),
                    Label::Optional(name) => {
                        out.text(format!("?{name}:"));
                        from = types.head(from).1.children().next().unwrap_or(from);
                    }
                }
                self.write(types, from, Place::Parameter, out);
                self.write(types, arrow.to, Place::Result, out.text(" ->").space());
            }
            Node::Tuple(parts) => self.write_all(types, &parts, " *", Place::Component, out),
            Node::Con(tycon, args) => self.write_con(types, ty, (tycon, &args), place, out),
            Node::Variant(row) => {
                out.text(if types.level_of(ty) == 0 && !row.is_exact() { "_" } else { "" });
                self.write_row(types, &row, out);
            }
        }
        out.close();
    }

    fn write_con(
        &mut self,
        types: &mut Types,
        ty: Ty,
        (id, args): (TyconId, &[Ty]),
        place: Place,
        out: &mut Layout,
    ) {
        let tycon: &Tycon = &types[id];
        let own: String = [&tycon.origin.path, tycon.name].concat();
        let name: Option<String> = match &self.naming {
            Some(naming) => naming.name(id, tycon),
            None if tycon.special == Some(Special::Lazy) => Some("lazy_t".to_owned()),
            None if tycon.special == Some(Special::Format) => Some("format6".to_owned()),
            None => {
                let prefix: Option<&String> =
                    tycon.origin.unit.and_then(|unit| self.prefixes.get(unit));
                (tycon.revealed == 0).then(|| [prefix.map_or("", String::as_str), &own].concat())
            }
        };
        if name.is_none()
            && let Some(expanded) = types.expand(ty)
        {
            return self.write(types, expanded, place, out);
        }
        match args {
            [] => {}
            [only] => {
                self.write(types, *only, Place::Component, out);
                out.space();
            }
            _ => {
                self.write_all(types, args, ",", Place::Alone, out.open(1).text("("));
                out.text(")").close().space();
            }
        }
        let own: &str = self.naming.as_ref().map_or(&own, |naming| naming.relative(&own));
        out.text(name.as_deref().unwrap_or(own));
    }

    fn write_row(&mut self, types: &mut Types, row: &Row, out: &mut Layout) {
        let bracket: &str = match (row.is_exact(), row.closed) {
            (true, _) => "[ ",
            (false, true) => "[< ",
            (false, false) => "[> ",
        };
        out.open_with(Breaks::Fill, 0).text(bracket);
        out.open_with(Breaks::Together, 0).open_with(Breaks::Together, 0);
        for (index, tag) in row.tags.iter().enumerate() {
            if index > 0 {
                out.space_indenting(-2).text("| ");
            }
            out.open_with(Breaks::Together, 2).text(format!("`{}", tag.name));
            if let Some(payload) = tag.payload {
                self.write(types, payload, Place::Alone, out.text(" of").space());
            }
            out.close();
        }
        out.close();
        let mut present =
            row.tags.iter().filter(|tag| tag.present && row.closed && !row.is_exact());
        if let Some(first) = present.next() {
            out.space_indenting(-2)
                .text("> ")
                .open_with(Breaks::Fill, 0)
                .text(format!("`{}", first.name));
            present.for_each(|tag| _ = out.space().text(format!("`{}", tag.name)));
            out.close();
        }
        out.close().space().text("]").close();
    }
}
