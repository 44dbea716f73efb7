//! The `ml_type` universe of a program: the type formers that it uses.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Comp, DataId, Node, Program, Region, Type, Value};

/// A constructor of `ml_type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Former {
    Int,
    Char,
    Float,
    Int32,
    Int64,
    String,
    Bytes,
    Exn,
    Token,
    Tagged,
    Arrow,
    /// Of this many components.
    Tuple(usize),
    Cell(Region),
    Array,
    Data(DataId),
}

impl Type {
    /// What this type is built with, from its [`parts`](Type::parts). `None` for a variable.
    pub fn former(&self) -> Option<Former> {
        Some(match self {
            Type::Int => Former::Int,
            Type::Char => Former::Char,
            Type::Float => Former::Float,
            Type::Int32 => Former::Int32,
            Type::Int64 => Former::Int64,
            Type::String => Former::String,
            Type::Bytes => Former::Bytes,
            Type::Exn => Former::Exn,
            Type::Token => Former::Token,
            Type::Tagged => Former::Tagged,
            Type::Var(_) => return None,
            Type::Arrow(..) => Former::Arrow,
            Type::Tuple(parts) => Former::Tuple(parts.len()),
            Type::Cell(region, _) => Former::Cell(*region),
            Type::Array(_) => Former::Array,
            Type::Data(id, _) => Former::Data(*id),
        })
    }
}

struct Collector<'a> {
    program: &'a Program,
    formers: BTreeSet<Former>,
    pending: Vec<&'a Type>,
}

impl<'a> Collector<'a> {
    fn former(&mut self, former: Former) {
        if !self.formers.insert(former) {
            return;
        }
        match former {
            Former::Data(id) => {
                let args = self.program[id].constructors().iter().flat_map(|it| &it.args);
                self.pending.extend(args.chain(self.program[id].fields().iter().map(|it| &it.ty)));
            }
            Former::Exn => {
                self.pending.extend(self.program.exceptions.iter().flat_map(|it| &it.args))
            }
            _ => {}
        }
    }

    fn types(&mut self, types: impl IntoIterator<Item = &'a Type>) {
        self.pending.extend(types);
        while let Some(ty) = self.pending.pop() {
            self.pending.extend(ty.parts());
            ty.former().into_iter().for_each(|former| self.former(former));
        }
    }

    fn node(&mut self, node: Node<'a>) {
        match node {
            Node::Value(Value::Var(_, types) | Value::Global(_, types))
            | Node::Value(Value::Project { type_args: types, .. })
            | Node::Comp(Comp::Effect(_, types, _)) => self.types(types),
            Node::Value(Value::Construct { data, type_args, .. }) => {
                self.former(Former::Data(*data));
                self.types(type_args);
            }
            Node::Value(Value::Literal(literal)) => self.formers.extend(literal.ty().former()),
            Node::Value(Value::Tuple(parts)) => self.former(Former::Tuple(parts.len())),
            Node::Value(Value::Exception(..)) => self.former(Former::Exn),
            Node::Value(Value::Tag(..)) => self.former(Former::Tagged),
            Node::Value(Value::Lambda(lambda)) => {
                self.former(Former::Arrow);
                self.types([&lambda.result]);
            }
            Node::Comp(Comp::New(region, ty, _)) => {
                self.former(Former::Cell(*region));
                self.types([ty]);
            }
            Node::Comp(Comp::Raise(ty, _) | Comp::Unsupported(ty, _)) => self.types([ty]),
            _ => {}
        }
    }
}

impl Program {
    /// The formers of each type that is written in the program, and of the types within those.
    pub fn universe(&self) -> BTreeSet<Former> {
        let mut collector: Collector =
            Collector { program: self, formers: BTreeSet::new(), pending: Vec::new() };
        let mut nodes: Vec<Node> = self.globals.iter().filter_map(|it| it.body.node()).collect();
        for statement in
            self.goals.iter().chain(&self.laws).filter_map(|goal| goal.statement.as_ref().ok())
        {
            nodes.extend(statement.nodes());
            collector.types([&statement.result]);
        }
        while let Some(node) = nodes.pop() {
            collector.node(node);
            node.children(&mut nodes);
        }
        collector.types(self.globals.iter().map(|global| &global.ty));
        collector.types(self.vars.iter().map(|var| &var.ty));
        collector.formers
    }
}
