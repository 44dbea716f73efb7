//! What becomes a Coq definition: each top-level value, and each local recursive function, which is
//! lifted out and takes the variables that it captures as parameters.

use std::collections::BTreeSet;
use std::rc::Rc;

use camlaw_ir::{
    Body, Case, Comp, GlobalId, Lambda, Node, PrefixStep, Program, Stmt, Type, TypeVar, Value,
    VarId, deeper,
};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Global(GlobalId),
    Local(VarId),
}

impl Key {
    /// A variable is a unit only if it is among the lifted ones.
    pub fn of(value: &Value) -> Option<Key> {
        match value {
            Value::Global(id, _) => Some(Key::Global(*id)),
            Value::Var(var, _) => Some(Key::Local(*var)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Code<'p> {
    Function(&'p Lambda),
    Value(&'p Value),
    Computed(&'p Comp),
    Missing,
}

pub struct Unit<'p> {
    pub key: Key,
    /// In OCaml, qualified by what it is in.
    pub name: String,
    pub code: Code<'p>,
    pub type_params: Vec<TypeVar>,
    /// How many of the type parameters are those of the definitions around it.
    pub outer_types: usize,
    pub captured: Vec<VarId>,
    /// The polymorphic and recursive definitions around it that it uses, and last its own.
    pub scaffold: Vec<&'p Stmt>,
    /// Whether the user wrote it.
    pub is_own: bool,
}

impl<'p> Unit<'p> {
    pub fn arity(&self) -> usize {
        self.params().len()
    }

    pub fn params(&self) -> &'p [VarId] {
        if let Code::Function(lambda) = self.code { &lambda.params } else { &[] }
    }

    pub fn inputs(&self) -> impl Iterator<Item = VarId> {
        self.captured.iter().chain(self.params()).copied()
    }

    pub fn nodes(&self) -> Vec<Node<'p>> {
        let mut roots: Vec<Node> = match self.code {
            Code::Function(Lambda { body, .. }) | Code::Computed(body) => vec![Node::Comp(body)],
            Code::Value(value) => vec![Node::Value(value)],
            Code::Missing => Vec::new(),
        };
        self.scaffold.iter().for_each(|stmt| unlifted(stmt, &mut roots));
        printed_nodes(roots)
    }
}

pub fn unlifted<'p>(stmt: &'p Stmt, out: &mut Vec<Node<'p>>) {
    if !matches!(stmt, Stmt::Rec(_)) {
        stmt.children(out);
    }
}

/// Each node within `pending` but those of lifted functions and of invariants.
pub fn printed_nodes(mut pending: Vec<Node>) -> Vec<Node> {
    let mut found: Vec<Node> = Vec::new();
    while let Some(node) = pending.pop() {
        found.push(node);
        match node {
            Node::Comp(Comp::Do(stmts, last)) => {
                stmts.iter().for_each(|stmt| unlifted(stmt, &mut pending));
                pending.push(Node::Comp(last));
            }
            Node::Comp(Comp::While(it)) => {
                pending.extend([&it.condition, &it.body].map(Node::Comp))
            }
            Node::Comp(Comp::For(it)) => {
                pending.extend([
                    Node::Value(&it.first),
                    Node::Value(&it.last),
                    Node::Comp(&it.body),
                ]);
            }
            _ => node.children(&mut pending),
        }
    }
    found
}

fn defined(stmt: &Stmt) -> Vec<VarId> {
    match stmt {
        Stmt::Bind(var, _) => var.iter().copied().collect(),
        Stmt::Let(var, _) => vec![*var],
        Stmt::Rec(group) => group.iter().map(|member| member.0).collect(),
    }
}

/// The variables that a node itself binds.
pub fn binders(node: Node) -> Vec<VarId> {
    let of_statement = |stmt: &Stmt| match stmt {
        Stmt::Rec(group) => group
            .iter()
            .flat_map(|(var, lambda)| lambda.params.iter().chain([var]))
            .copied()
            .collect(),
        _ => defined(stmt),
    };
    match node {
        Node::Value(Value::Lambda(lambda)) => lambda.params.clone(),
        Node::Comp(Comp::Do(stmts, _)) => stmts.iter().flat_map(of_statement).collect(),
        Node::Comp(Comp::Match { arms, .. }) => {
            arms.iter().flat_map(|arm| &arm.binders).flatten().copied().collect()
        }
        Node::Comp(Comp::For(it)) => vec![it.index],
        Node::Comp(Comp::Catch(it)) => {
            it.on_return.iter().map(|it| it.0).chain([it.exception]).collect()
        }
        _ => Vec::new(),
    }
}

fn free_variables(stmt: &Stmt) -> BTreeSet<VarId> {
    let mut used: BTreeSet<VarId> = BTreeSet::new();
    let mut bound: FxHashSet<VarId> = defined(stmt).into_iter().collect();
    if let Stmt::Rec(group) = stmt {
        bound.extend(group.iter().flat_map(|member| &member.1.params));
    }
    let mut pending: Vec<Node> = Vec::new();
    stmt.children(&mut pending);
    while let Some(node) = pending.pop() {
        bound.extend(binders(node));
        match node {
            Node::Value(Value::Var(var, _)) => _ = used.insert(*var),
            Node::Value(Value::Exception(name, _)) => used.extend(name.token),
            Node::Comp(Comp::Match { arms, .. }) => {
                used.extend(arms.iter().filter_map(|arm| {
                    if let Case::Exception(name) = arm.case { name.token } else { None }
                }));
            }
            _ => {}
        }
        node.children(&mut pending);
    }
    used.retain(|var| !bound.contains(var));
    used
}

/// Those of `candidates` that the types in these statements mention.
fn mentioned(program: &Program, candidates: &[TypeVar], stmts: &[&Stmt]) -> Vec<TypeVar> {
    let mut types: Vec<&Type> =
        stmts.iter().flat_map(|stmt| defined(stmt)).map(|var| &program[var].ty).collect();
    let mut pending: Vec<Node> = Vec::new();
    stmts.iter().for_each(|stmt| stmt.children(&mut pending));
    while let Some(node) = pending.pop() {
        node.children(&mut pending);
        types.extend(binders(node).into_iter().map(|var| &program[var].ty));
        match node {
            Node::Value(Value::Var(var, args)) => {
                types.extend(args.iter().chain([&program[*var].ty]))
            }
            Node::Value(Value::Global(_, args) | Value::Construct { type_args: args, .. })
            | Node::Comp(Comp::Effect(_, args, _)) => types.extend(args),
            Node::Comp(Comp::Raise(ty, _) | Comp::New(_, ty, _)) => types.push(ty),
            _ => {}
        }
    }
    candidates.iter().copied().filter(|var| types.iter().any(|ty| ty.mentions(*var))).collect()
}

struct Lifter<'p> {
    program: &'p Program,
    /// The statements that a lifted function repeats or calls, rather than capturing their variables.
    shared: FxHashMap<VarId, &'p Stmt>,
    pending: Vec<(Node<'p>, Rc<[TypeVar]>)>,
    units: Vec<Unit<'p>>,
}

impl<'p> Lifter<'p> {
    fn gather(&self, stmt: &'p Stmt, captured: &mut BTreeSet<VarId>, scaffold: &mut Vec<&'p Stmt>) {
        for var in free_variables(stmt) {
            match self.shared.get(&var) {
                Some(used) if scaffold.iter().any(|it| std::ptr::eq(*it, *used)) => {}
                Some(used) => deeper(|| self.gather(used, captured, scaffold)),
                None => _ = captured.insert(var),
            }
        }
        scaffold.push(stmt);
    }

    fn statement(&mut self, stmt: &'p Stmt, types: &Rc<[TypeVar]>, owner: &str, is_own: bool) {
        let with_own = |var: VarId| -> Rc<[TypeVar]> {
            [&types[..], &self.program[var].type_params].concat().into()
        };
        match stmt {
            Stmt::Bind(_, comp) => self.pending.push((Node::Comp(comp), types.clone())),
            Stmt::Let(var, value) => {
                if !self.program[*var].type_params.is_empty() {
                    self.shared.insert(*var, stmt);
                }
                self.pending.push((Node::Value(value), with_own(*var)));
            }
            Stmt::Rec(group) => {
                let (mut captured, mut scaffold): (BTreeSet<VarId>, Vec<&Stmt>) =
                    Default::default();
                self.gather(stmt, &mut captured, &mut scaffold);
                let outer: Vec<TypeVar> = mentioned(self.program, types, &scaffold);
                for (var, lambda) in group {
                    self.shared.insert(*var, stmt);
                    self.pending.push((Node::Comp(&lambda.body), with_own(*var)));
                    self.units.push(Unit {
                        key: Key::Local(*var),
                        name: format!("{owner}.{}", self.program[*var].name),
                        code: Code::Function(lambda),
                        type_params: [&outer[..], &self.program[*var].type_params].concat(),
                        outer_types: outer.len(),
                        captured: captured.iter().copied().collect(),
                        scaffold: scaffold.clone(),
                        is_own,
                    });
                }
            }
        }
    }

    fn lift(&mut self, roots: Vec<Node<'p>>, types: &[TypeVar], owner: &str, is_own: bool) {
        let types: Rc<[TypeVar]> = types.into();
        self.pending.extend(roots.into_iter().map(|root| (root, types.clone())));
        while let Some((node, types)) = self.pending.pop() {
            let mut children: Vec<Node> = Vec::new();
            if let Node::Comp(Comp::Do(stmts, last)) = node {
                stmts.iter().for_each(|stmt| self.statement(stmt, &types, owner, is_own));
                children.push(Node::Comp(last));
            } else {
                node.children(&mut children);
            }
            self.pending.extend(children.into_iter().map(|child| (child, types.clone())));
        }
    }
}

/// The top-level definitions in their order, each before its local functions.
pub fn all(program: &Program) -> Vec<Unit<'_>> {
    let mut lifter: Lifter =
        Lifter { program, shared: FxHashMap::default(), pending: Vec::new(), units: Vec::new() };
    for (global, id) in program.globals.iter().zip((0..).map(GlobalId)) {
        let is_own: bool = !program.in_prelude(id);
        let name: &str = if global.name == "_" { "toplevel" } else { &global.name };
        lifter.units.push(Unit {
            key: Key::Global(id),
            name: name.to_owned(),
            code: match &global.body {
                Body::Value(Value::Lambda(lambda)) => Code::Function(lambda),
                Body::Value(value) => Code::Value(value),
                Body::Computed(comp) => Code::Computed(comp),
                _ => Code::Missing,
            },
            type_params: global.type_params.clone(),
            outer_types: 0,
            captured: Vec::new(),
            scaffold: Vec::new(),
            is_own,
        });
        lifter.lift(global.body.node().into_iter().collect(), &global.type_params, name, is_own);
    }
    for goal in &program.goals {
        let Ok(statement) = &goal.statement else { continue };
        let mut roots: Vec<Node> =
            statement.sides.iter().map(|side| Node::Comp(&side.comp)).collect();
        for step in &statement.prefix {
            match step {
                PrefixStep::Run(stmt) => {
                    lifter.statement(stmt, &statement.type_params[..].into(), &goal.name, true)
                }
                PrefixStep::Assume(comp) => roots.push(Node::Comp(comp)),
            }
        }
        lifter.lift(roots, &statement.type_params, &goal.name, true);
    }
    lifter.units
}
