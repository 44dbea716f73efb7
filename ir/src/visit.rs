//! Walks over terms, and what a goal depends on.

use std::collections::BTreeSet;

use crate::{Body, Comp, GlobalId, PrefixStep, Program, Statement, Stmt, Unsupported, Value};

/// Runs `descend` with room on the stack. Each recursion over a user's term goes through it.
pub fn deeper<R>(descend: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, descend)
}

#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Value(&'a Value),
    Comp(&'a Comp),
}

impl<'a> Node<'a> {
    /// Adds the terms directly below this one to `out`, loop invariants included.
    pub fn children(self, out: &mut Vec<Node<'a>>) {
        match self {
            Node::Value(value) => value_children(value, out),
            Node::Comp(comp) => comp_children(comp, out),
        }
    }
}

fn value_children<'a>(value: &'a Value, out: &mut Vec<Node<'a>>) {
    match value {
        Value::Var(..) | Value::Global(..) | Value::Literal(_) => {}
        Value::Tuple(args)
        | Value::Construct { args, .. }
        | Value::Prim(_, args)
        | Value::Exception(_, args) => {
            out.extend(args.iter().map(Node::Value));
        }
        Value::List { items, tail, .. } => {
            out.extend(items.iter().chain([&**tail]).map(Node::Value))
        }
        Value::Project { from: inner, .. } | Value::Generic(_, inner) => {
            out.push(Node::Value(inner))
        }
        Value::Lambda(lambda) => out.push(Node::Comp(&lambda.body)),
        Value::Tag(_, payload) => out.extend(payload.as_deref().map(Node::Value)),
    }
}

fn comp_children<'a>(comp: &'a Comp, out: &mut Vec<Node<'a>>) {
    match comp {
        Comp::Ret(v)
        | Comp::New(_, _, v)
        | Comp::Get(_, v)
        | Comp::Check(_, v)
        | Comp::Raise(_, v) => out.push(Node::Value(v)),
        Comp::Do(stmts, result) => {
            stmts.iter().for_each(|stmt| stmt.children(out));
            out.push(Node::Comp(result));
        }
        Comp::Put(_, cell, contents) => out.extend([cell, contents].map(Node::Value)),
        Comp::Apply(function, args) => {
            out.extend([function].into_iter().chain(args).map(Node::Value))
        }
        Comp::Effect(_, _, args) => out.extend(args.iter().map(Node::Value)),
        Comp::If(condition, yes, no) => {
            out.extend([Node::Value(condition), Node::Comp(yes), Node::Comp(no)])
        }
        Comp::Match { subject, arms, default } => {
            out.push(Node::Value(subject));
            out.extend(arms.iter().map(|arm| &arm.body).chain(default.as_deref()).map(Node::Comp));
        }
        Comp::While(it) => {
            out.extend([&it.condition, &it.body].into_iter().chain(&it.invariant).map(Node::Comp))
        }
        Comp::For(it) => {
            out.extend([&it.first, &it.last].map(Node::Value));
            out.extend([&it.body].into_iter().chain(&it.invariant).map(Node::Comp));
        }
        Comp::Catch(it) => {
            let on_return: Option<&Comp> = it.on_return.as_ref().map(|(_, comp)| comp);
            out.extend(
                [&it.body].into_iter().chain(on_return).chain([&it.on_raise]).map(Node::Comp),
            );
        }
        Comp::NewToken | Comp::Unsupported(..) => {}
    }
}

impl Stmt {
    pub fn children<'a>(&'a self, out: &mut Vec<Node<'a>>) {
        match self {
            Stmt::Bind(_, comp) => out.push(Node::Comp(comp)),
            Stmt::Let(_, value) => out.push(Node::Value(value)),
            Stmt::Rec(functions) => {
                out.extend(functions.iter().map(|(_, lambda)| Node::Comp(&lambda.body)))
            }
        }
    }
}

impl Body {
    /// A construct written in this body that is not modelled.
    pub fn unsupported(&self) -> Option<&Unsupported> {
        if let Body::Unsupported { what, .. } = self {
            return Some(what);
        }
        let mut pending: Vec<Node> = self.node().into_iter().collect();
        while let Some(node) = pending.pop() {
            if let Node::Comp(Comp::Unsupported(_, what)) = node {
                return Some(what);
            }
            node.children(&mut pending);
        }
        None
    }

    pub fn node(&self) -> Option<Node<'_>> {
        match self {
            Body::Value(value) => Some(Node::Value(value)),
            Body::Computed(comp) => Some(Node::Comp(comp)),
            Body::Opaque | Body::Unsupported { .. } => None,
        }
    }
}

impl Statement {
    /// The terms of the prefix and of each side.
    pub fn nodes(&self) -> Vec<Node<'_>> {
        let mut nodes: Vec<Node> = Vec::new();
        for step in &self.prefix {
            match step {
                PrefixStep::Run(stmt) => stmt.children(&mut nodes),
                PrefixStep::Assume(comp) => nodes.push(Node::Comp(comp)),
            }
        }
        nodes.extend(self.sides.iter().map(|side| Node::Comp(&side.comp)));
        nodes
    }
}

impl Program {
    /// Calls `visit` on each term within `roots` and within the definitions that they reach,
    /// and returns those definitions.
    pub fn reach<'a>(
        &'a self,
        roots: Vec<Node<'a>>,
        mut visit: impl FnMut(Node<'a>),
    ) -> BTreeSet<GlobalId> {
        let mut reached: BTreeSet<GlobalId> = BTreeSet::new();
        let mut pending: Vec<Node> = roots;
        while let Some(node) = pending.pop() {
            visit(node);
            if let Node::Value(Value::Global(id, _)) = node
                && reached.insert(*id)
            {
                pending.extend(self[*id].body.node());
            }
            node.children(&mut pending);
        }
        reached
    }

    pub fn in_prelude(&self, id: GlobalId) -> bool {
        self.files.get(self[id].span.file.index()).is_some_and(|file| file.prelude)
    }

    /// The user's definitions that hold a construct which is not modelled, each with one such.
    pub fn unsupported(&self) -> Vec<(GlobalId, &Unsupported)> {
        let ids = (0..self.globals.len() as u32).map(GlobalId).filter(|id| !self.in_prelude(*id));
        ids.filter_map(|id| Some((id, self[id].body.unsupported()?))).collect()
    }

    /// The definitions that a goal depends on, or a construct among them that is not modelled.
    pub fn dependencies<'a>(
        &'a self,
        statement: &'a Statement,
    ) -> Result<BTreeSet<GlobalId>, &'a Unsupported> {
        let mut obstacle: Option<&Unsupported> = None;
        let reached: BTreeSet<GlobalId> = self.reach(statement.nodes(), |node| match node {
            Node::Comp(Comp::Unsupported(_, what)) => obstacle = obstacle.or(Some(what)),
            Node::Value(Value::Global(id, _)) => {
                if let Body::Unsupported { what, .. } = &self[*id].body {
                    obstacle = obstacle.or(Some(what));
                }
            }
            _ => {}
        });
        obstacle.map_or(Ok(reached), Err)
    }
}
