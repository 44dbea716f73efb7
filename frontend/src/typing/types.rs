//! The types of inference: a graph of nodes with levels.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::stamps::Stamps;
use super::tree::Ty;
use super::tycon::{Shape, Tycon, TyconId};
use crate::syntax::ast;

/// How many `let`s are open around a node's making.
pub type Level = u32;

/// The level of the nodes that each use of a type scheme copies.
pub const GENERIC: Level = Level::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label<'a> {
    None,
    Labelled(&'a str),
    Optional(&'a str),
}

impl<'a> Label<'a> {
    pub fn of(label: &'a ast::Label) -> Label<'a> {
        match label {
            ast::Label::None => Label::None,
            ast::Label::Labelled(name) => Label::Labelled(name),
            ast::Label::Optional(name) => Label::Optional(name),
        }
    }

    pub fn written(self) -> ast::Label {
        match self {
            Label::None => ast::Label::None,
            Label::Labelled(name) => ast::Label::Labelled(name.to_owned()),
            Label::Optional(name) => ast::Label::Optional(name.to_owned()),
        }
    }

    pub fn name(self) -> &'a str {
        match self {
            Label::None => "",
            Label::Labelled(name) | Label::Optional(name) => name,
        }
    }

    pub fn is_optional(self) -> bool {
        matches!(self, Label::Optional(_))
    }
}

#[derive(Clone, Debug)]
pub enum Node<'a> {
    /// With the user's name for it, or an empty one.
    Var(&'a str),
    /// A variable that stands for any type, so that it equals only itself.
    Rigid(&'a str),
    Link(Ty),
    Arrow(Arrow<'a>),
    Tuple(Rc<[Ty]>),
    Con(TyconId, Rc<[Ty]>),
    Variant(Rc<Row<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow<'a> {
    pub label: Label<'a>,
    /// An `option` if the label is optional.
    pub from: Ty,
    pub to: Ty,
    /// False if it was only guessed from an application, so that arguments may not commute.
    pub known: bool,
}

/// A polymorphic variant. Unless it is exact, the node is also its own row variable.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    /// Sorted by name.
    pub tags: Vec<Tag<'a>>,
    /// No other tag may occur.
    pub closed: bool,
    /// Its bounds may not move.
    pub rigid: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Tag<'a> {
    pub name: &'a str,
    /// In the lower bound.
    pub present: bool,
    pub payload: Option<Ty>,
}

impl<'a> Row<'a> {
    pub fn is_exact(&self) -> bool {
        self.closed && self.tags.iter().all(|tag| tag.present)
    }

    pub fn tag(&self, name: &str) -> Option<&Tag<'a>> {
        self.tags.binary_search_by(|tag| tag.name.cmp(name)).ok().map(|index| &self.tags[index])
    }
}

impl Node<'_> {
    pub fn children(&self) -> impl Iterator<Item = Ty> + '_ {
        let (ends, parts, tags): (Option<[Ty; 2]>, &[Ty], &[Tag]) = match self {
            Node::Arrow(arrow) => (Some([arrow.from, arrow.to]), &[], &[]),
            Node::Tuple(parts) | Node::Con(_, parts) => (None, parts, &[]),
            Node::Variant(row) => (None, &[], &row.tags),
            Node::Var(_) | Node::Rigid(_) | Node::Link(_) => (None, &[], &[]),
        };
        let payloads = tags.iter().filter_map(|tag| tag.payload);
        ends.into_iter().flatten().chain(parts.iter().copied()).chain(payloads)
    }
}

struct Slot<'a> {
    node: Node<'a>,
    level: Level,
    /// The last walk that came by.
    mark: u32,
}

#[derive(Default)]
pub struct Types<'a> {
    slots: Vec<Slot<'a>>,
    pub tycons: Vec<Tycon<'a>>,
    pub stamps: Stamps,
    /// The level of new nodes.
    pub level: Level,
    /// The code at hand is the prelude's, which sees through `library_only`.
    pub in_library: bool,
    /// How many nodes there may be.
    pub budget: usize,
    /// How many nodes generalisation has gone through.
    pub generalised: usize,
    walk: u32,
    /// Shared, so that unfolding a recursive abbreviation comes back to the same node.
    expansions: FxHashMap<(Ty, Vec<Ty>), Ty>,
}

impl<'a> std::ops::Index<TyconId> for Types<'a> {
    type Output = Tycon<'a>;

    fn index(&self, id: TyconId) -> &Tycon<'a> {
        &self.tycons[id.0 as usize]
    }
}

impl<'a> std::ops::IndexMut<TyconId> for Types<'a> {
    fn index_mut(&mut self, id: TyconId) -> &mut Tycon<'a> {
        &mut self.tycons[id.0 as usize]
    }
}

impl<'a> Types<'a> {
    pub fn count(&self) -> usize {
        self.slots.len()
    }

    pub fn exhausted(&self) -> bool {
        self.slots.len() > self.budget
    }

    pub fn add_at(&mut self, level: Level, node: Node<'a>) -> Ty {
        self.slots.push(Slot { node, level, mark: 0 });
        Ty(self.slots.len() as u32 - 1)
    }

    pub fn add(&mut self, node: Node<'a>) -> Ty {
        self.add_at(self.level, node)
    }

    pub fn declare(&mut self, tycon: Tycon<'a>) -> TyconId {
        self.tycons.push(tycon);
        TyconId(self.tycons.len() as u32 - 1)
    }

    pub fn var(&mut self) -> Ty {
        self.add(Node::Var(""))
    }

    pub fn vars(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.var()).collect()
    }

    pub fn arrow(&mut self, label: Label<'a>, from: Ty, to: Ty) -> Ty {
        self.add(Node::Arrow(Arrow { label, from, to, known: true }))
    }

    pub fn tuple(&mut self, parts: &[Ty]) -> Ty {
        self.add(Node::Tuple(parts.into()))
    }

    pub fn con(&mut self, tycon: TyconId, args: &[Ty]) -> Ty {
        self.add(Node::Con(tycon, args.into()))
    }

    /// `tycon` applied to generic parameters, as the definition of another constructor.
    pub fn generic_con(&mut self, tycon: TyconId, params: &[Ty]) -> Ty {
        let level: Level = if params.is_empty() { self[tycon].scope } else { GENERIC };
        self.add_at(level, Node::Con(tycon, params.into()))
    }

    pub fn variant(&mut self, mut tags: Vec<Tag<'a>>, closed: bool) -> Ty {
        tags.sort_by_key(|tag| tag.name);
        self.add(Node::Variant(Rc::new(Row { tags, closed, rigid: false })))
    }

    /// The node that `ty` is linked to.
    pub fn find(&mut self, ty: Ty) -> Ty {
        let mut root: Ty = ty;
        while let Node::Link(next) = self.slots[root.0 as usize].node {
            root = next;
        }
        let mut step: Ty = ty;
        while let Node::Link(next) = &mut self.slots[step.0 as usize].node {
            step = std::mem::replace(next, root);
        }
        root
    }

    /// Follows links, and gives the node that they lead to.
    pub fn view(&mut self, ty: Ty) -> (Ty, Node<'a>) {
        let root: Ty = self.find(ty);
        (root, self.slots[root.0 as usize].node.clone())
    }

    pub fn set(&mut self, ty: Ty, node: Node<'a>) {
        self.slots[ty.0 as usize].node = node;
    }

    pub fn level_of(&mut self, ty: Ty) -> Level {
        let root: Ty = self.find(ty);
        self.slots[root.0 as usize].level
    }

    pub fn set_level(&mut self, ty: Ty, level: Level) {
        self.slots[ty.0 as usize].level = level;
    }

    /// Starts a walk in which [`Types::first_visit`] holds once for each node.
    pub fn start_walk(&mut self) {
        self.walk += 1;
    }

    pub fn first_visit(&mut self, ty: Ty) -> bool {
        std::mem::replace(&mut self.slots[ty.0 as usize].mark, self.walk) != self.walk
    }

    /// Takes types from `pending` up to the first that this walk has not met.
    pub fn next_unvisited(&mut self, pending: &mut Vec<Ty>) -> Option<(Ty, Node<'a>)> {
        loop {
            let root: Ty = self.find(pending.pop()?);
            if self.first_visit(root) {
                return Some(self.view(root));
            }
        }
    }

    /// What `tycon` abbreviates, as far as the code at hand may know.
    pub fn definition(&self, tycon: TyconId) -> Option<Ty> {
        let tycon: &Tycon = &self[tycon];
        if tycon.library_only && !self.in_library {
            return None;
        }
        tycon.manifest.or(tycon.hidden.filter(|_| tycon.revealed > 0))
    }

    /// `body`, which is over the parameters of `tycon`, at `args`.
    pub fn unfold(&mut self, tycon: TyconId, body: Ty, args: &[Ty]) -> Ty {
        if args.is_empty() {
            return body;
        }
        let key: (Ty, Vec<Ty>) = (body, args.iter().map(|arg| self.find(*arg)).collect());
        if let Some(known) = self.expansions.get(&key) {
            return *known;
        }
        let scope: Level = self[tycon].scope;
        let level: Level = args.iter().map(|arg| self.level_of(*arg)).fold(scope, Level::max);
        let outer: Level = std::mem::replace(&mut self.level, level);
        let unfolded: Ty = self.substitute(tycon, args, body);
        self.level = outer;
        self.expansions.insert(key, unfolded);
        unfolded
    }

    /// One step of expansion, if `ty` is an abbreviation.
    pub fn expand(&mut self, ty: Ty) -> Option<Ty> {
        let Node::Con(tycon, args) = self.view(ty).1 else { return None };
        let body: Ty = self.definition(tycon).filter(|_| !self.exhausted())?;
        Some(self.unfold(tycon, body, &args))
    }

    /// Expands `ty` until it is no abbreviation.
    pub fn head(&mut self, mut ty: Ty) -> (Ty, Node<'a>) {
        while let Some(expanded) = self.expand(ty) {
            ty = expanded;
        }
        self.view(ty)
    }

    /// The first constructor with a shape that `ty` expands to.
    pub fn concrete(&mut self, mut ty: Ty) -> Option<TyconId> {
        loop {
            let Node::Con(id, _) = self.view(ty).1 else { return None };
            let visible: bool = self.in_library || !self[id].library_only;
            if visible && !matches!(self[id].shape, Shape::Abstract) {
                return Some(id);
            }
            ty = self.expand(ty)?;
        }
    }

    /// The `u` of `type t = u = A | B`, or else `tycon` itself.
    pub fn restated(&mut self, tycon: TyconId) -> TyconId {
        self[tycon].manifest.and_then(|body| self.concrete(body)).unwrap_or(tycon)
    }

    /// The declaration that `tycon` restates, through equations and signatures.
    pub fn original(&mut self, mut tycon: TyconId) -> TyconId {
        while let Some(body) = self[tycon].representation()
            && let Node::Con(next, _) = self.view(body).1
        {
            tycon = next;
        }
        tycon
    }
}
