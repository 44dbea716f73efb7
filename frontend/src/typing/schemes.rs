//! Generalisation by levels, and instantiation.

use std::rc::Rc;

use camlaw_ir::deeper;
use rustc_hash::FxHashMap;

use super::tree::Ty;
use super::tycon::{TyconId, Variance};
use super::types::{Arrow, GENERIC, Level, Node, Row, Tag, Types};

/// Copies the generic nodes of several types, keeping what they share.
#[derive(Default)]
pub struct Copier {
    copies: FxHashMap<Ty, Ty>,
    /// Variables and open rows come out rigid.
    rigid: bool,
    /// Nodes that are not generic are copied too, unless they are variables.
    thorough: bool,
    renamed: Option<Rc<FxHashMap<TyconId, TyconId>>>,
    /// No earlier constructor can mention a renamed one.
    first_renamed: u32,
}

impl Copier {
    pub fn rigid() -> Copier {
        Copier { rigid: true, ..Copier::default() }
    }

    /// As [`Copier::rigid`], but shares no structure: unification expands in place the abbreviations
    /// that leave their scope, which must not happen to those of a signature.
    pub fn rigid_and_thorough() -> Copier {
        Copier { thorough: true, ..Copier::rigid() }
    }

    /// Replaces each of `params` by the argument at its position.
    pub fn replacing(params: &[Ty], args: &[Ty]) -> Copier {
        let mut copier: Copier = Copier::default();
        copier.replace(params, args);
        copier
    }

    /// A copy of `ty` with new variables in place of the rigid `vars`, and those new variables.
    pub fn abstracting(types: &mut Types, vars: &[Ty], ty: Ty) -> (Vec<Ty>, Ty) {
        let fresh: Vec<Ty> = types.vars(vars.len());
        let mut copier: Copier = Copier { thorough: true, ..Copier::replacing(vars, &fresh) };
        let copy: Ty = copier.copy(types, ty);
        (fresh, copy)
    }

    /// Copies whole types, with other constructors in place of some.
    pub fn renaming(renamed: FxHashMap<TyconId, TyconId>) -> Copier {
        let first_renamed: u32 = renamed.keys().map(|tycon| tycon.0).min().unwrap_or(u32::MAX);
        Copier {
            thorough: true,
            first_renamed,
            renamed: Some(Rc::new(renamed)),
            ..Copier::default()
        }
    }

    pub fn renamed(&self, tycon: TyconId) -> TyconId {
        self.renamed.as_ref().and_then(|renamed| renamed.get(&tycon).copied()).unwrap_or(tycon)
    }

    /// A copier like this one that has copied nothing yet.
    pub fn fresh(&self) -> Copier {
        Copier { copies: FxHashMap::default(), renamed: self.renamed.clone(), ..*self }
    }

    /// Turns the copies that this has made back into their originals.
    pub fn inverse(&self) -> Copier {
        let copies: FxHashMap<Ty, Ty> = self.copies.iter().map(|(from, to)| (*to, *from)).collect();
        Copier { copies, thorough: true, ..Copier::default() }
    }

    pub fn replace(&mut self, params: &[Ty], args: &[Ty]) {
        self.copies.extend(params.iter().copied().zip(args.iter().copied()));
    }

    pub fn copy_all(&mut self, types: &mut Types, list: &[Ty]) -> Vec<Ty> {
        list.iter().map(|ty| self.copy(types, *ty)).collect()
    }

    pub fn copy(&mut self, types: &mut Types, ty: Ty) -> Ty {
        let generic: bool = types.level_of(ty) == GENERIC;
        if !generic && !self.thorough {
            return ty;
        }
        let (ty, node): (Ty, Node) = types.view(ty);
        if let Some(copy) = self.copies.get(&ty) {
            return *copy;
        }
        if !generic && is_variable(&node) {
            return ty;
        }
        let copy: Ty = types.var();
        self.copies.insert(ty, copy);
        let node: Node = match self.hides_renamed(&node).then(|| types.expand(ty)).flatten() {
            Some(expanded) => Node::Link(deeper(|| self.copy(types, expanded))),
            None => deeper(|| self.copy_node(types, node)),
        };
        types.set(copy, node);
        copy
    }

    /// Whether the node may abbreviate a renamed type under a name that its module does not export,
    /// as `with type t := u` leaves one.
    fn hides_renamed(&self, node: &Node) -> bool {
        let (Node::Con(tycon, _), Some(renamed)) = (node, &self.renamed) else { return false };
        !renamed.contains_key(tycon) && tycon.0 > self.first_renamed
    }

    fn copy_node<'a>(&mut self, types: &mut Types<'a>, node: Node<'a>) -> Node<'a> {
        match node {
            Node::Var(name) | Node::Rigid(name) if self.rigid => Node::Rigid(name),
            Node::Var(_) | Node::Rigid(_) | Node::Link(_) => Node::Var(""),
            Node::Arrow(arrow) => {
                let from: Ty = self.copy(types, arrow.from);
                Node::Arrow(Arrow { from, to: self.copy(types, arrow.to), ..arrow })
            }
            Node::Tuple(parts) => Node::Tuple(parts.iter().map(|t| self.copy(types, *t)).collect()),
            Node::Con(tycon, args) => Node::Con(
                self.renamed(tycon),
                args.iter().map(|arg| self.copy(types, *arg)).collect(),
            ),
            Node::Variant(row) => {
                let copy = |tag: &Tag<'a>| Tag {
                    payload: tag.payload.map(|payload| self.copy(types, payload)),
                    ..*tag
                };
                let tags: Vec<Tag> = row.tags.iter().map(copy).collect();
                Node::Variant(Rc::new(Row { tags, closed: row.closed, rigid: self.rigid }))
            }
        }
    }
}

/// Whether unification may still change what the node stands for.
pub fn is_variable(node: &Node) -> bool {
    match node {
        Node::Var(_) | Node::Rigid(_) => true,
        Node::Variant(row) => !row.is_exact(),
        _ => false,
    }
}

impl Types<'_> {
    /// `body`, which is over the parameters of `tycon`, at `args`.
    pub fn substitute(&mut self, tycon: TyconId, args: &[Ty], body: Ty) -> Ty {
        Copier::replacing(&self[tycon].params, args).copy(self, body)
    }

    /// The variables of `roots` that generalisation would quantify, from left to right.
    pub fn generalisable(&mut self, roots: &[Ty]) -> Vec<Ty> {
        self.start_walk();
        let mut found: Vec<Ty> = Vec::new();
        let mut pending: Vec<Ty> = roots.iter().rev().copied().collect();
        while let Some((ty, node)) = self.next_unvisited(&mut pending) {
            if self.level_of(ty) <= self.level {
                continue;
            }
            if matches!(node, Node::Var(_) | Node::Rigid(_)) && self.level_of(ty) != GENERIC {
                found.push(ty);
            }
            let start: usize = pending.len();
            pending.extend(node.children());
            pending[start..].reverse();
        }
        found
    }

    /// Makes generic the variables above the current level, and the nodes that lead to them.
    pub fn generalise(&mut self, ty: Ty) -> bool {
        let level: Level = self.level_of(ty);
        if level <= self.level || level == GENERIC {
            return level == GENERIC;
        }
        let (ty, node): (Ty, Node) = self.view(ty);
        self.set_level(ty, GENERIC);
        self.generalised += 1;
        let mut generic: bool = is_variable(&node);
        for child in node.children() {
            generic |= deeper(|| self.generalise(child));
        }
        if !generic {
            self.set_level(ty, self.level);
        }
        generic
    }

    /// The relaxed value restriction: keeps from generalisation each variable of `ty` that has an
    /// occurrence that is not covariant.
    pub fn restrict(&mut self, ty: Ty) {
        let mut frozen: Vec<Ty> = Vec::new();
        let mut pending: Vec<Ty> = vec![ty];
        self.start_walk();
        while let Some((ty, node)) = self.next_unvisited(&mut pending) {
            if self.level_of(ty) <= self.level {
                continue;
            }
            match node {
                Node::Arrow(arrow) => {
                    frozen.push(arrow.from);
                    pending.push(arrow.to);
                }
                Node::Con(tycon, args) => {
                    for (arg, Variance { negative, .. }) in args.iter().zip(&self[tycon].variance) {
                        if *negative { &mut frozen } else { &mut pending }.push(*arg);
                    }
                }
                _ => pending.extend(node.children()),
            }
        }
        while let Some(ty) = frozen.pop() {
            if self.level_of(ty) > self.level {
                let (ty, node): (Ty, Node) = self.view(ty);
                self.set_level(ty, self.level);
                frozen.extend(node.children());
            }
        }
    }

    /// Ends the scope of rigid variables: they become ordinary ones.
    pub fn release(&mut self, rigid: &[Ty]) {
        for ty in rigid {
            if let (ty, Node::Rigid(name)) = self.view(*ty) {
                self.set(ty, Node::Var(name));
            }
        }
    }
}
