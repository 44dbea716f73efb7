//! The code compiled so far, with its tables.

use std::ops::Range;

use camlaw_ir::{Body, DataId, GlobalId, Program, Shape, Type, Value};
use rustc_hash::FxHashMap;

use super::op::{Label, Op, Test};
use super::{FunctionId, Head, Integers, Stop, TypeKey, Val};

#[derive(Clone, Copy)]
pub(super) struct Function {
    pub arity: u32,
    /// The slots of its frame.
    pub size: u32,
    pub entry: Entry,
}

#[derive(Clone, Copy)]
pub(super) enum Entry {
    At(Label),
    /// The definition is compiled at its first call.
    Pending(GlobalId),
}

pub(super) struct Code<'p> {
    pub program: &'p Program,
    pub integers: Integers,
    pub checks_invariants: bool,
    pub ops: Vec<Op>,
    pub functions: Vec<Function>,
    pub constants: Vec<Val>,
    /// The head of a block and the number of its fields.
    pub layouts: Vec<(Head, u32)>,
    pub tests: Vec<Test>,
    pub labels: Vec<Label>,
    pub stops: Vec<Stop>,
    pub tag_names: FxHashMap<i32, String>,
    /// The parts of `ops` that come from the prelude, in order.
    pub prelude: Vec<Range<usize>>,
    /// The function of each definition that is a lambda, and its closure among the constants.
    lambdas: FxHashMap<GlobalId, (FunctionId, u32)>,
    initialisers: FxHashMap<GlobalId, FunctionId>,
    resumptions: FxHashMap<u32, Label>,
    types: FxHashMap<Type, TypeKey>,
}

/// Appends to a table, and gives the position.
pub(super) fn add<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    table.len() as u32 - 1
}

impl<'p> Code<'p> {
    pub const HALT: Label = 0;
    /// Returns slot 0.
    pub const RETURN: Label = 1;

    pub fn new(program: &'p Program, integers: Integers) -> Code<'p> {
        Code {
            program,
            integers,
            checks_invariants: false,
            ops: vec![Op::Halt, Op::Return(0)],
            functions: Vec::new(),
            constants: Vec::new(),
            layouts: Vec::new(),
            tests: Vec::new(),
            labels: Vec::new(),
            stops: Vec::new(),
            tag_names: FxHashMap::default(),
            prelude: Vec::new(),
            lambdas: FxHashMap::default(),
            initialisers: FxHashMap::default(),
            resumptions: FxHashMap::default(),
            types: FxHashMap::default(),
        }
    }

    pub fn declare(&mut self, arity: usize, entry: Entry) -> FunctionId {
        FunctionId(add(&mut self.functions, Function { arity: arity as u32, size: 0, entry }))
    }

    #[inline]
    pub fn function(&self, id: FunctionId) -> Function {
        self.functions[id.0 as usize]
    }

    pub fn is_in_prelude(&self, label: Label) -> bool {
        let after: usize = self.prelude.partition_point(|part| part.end <= label as usize);
        self.prelude.get(after).is_some_and(|part| part.contains(&(label as usize)))
    }

    /// If the definition is a lambda: its function, and the position of its closure in `constants`.
    pub fn lambda(&mut self, id: GlobalId) -> Option<(FunctionId, u32)> {
        let Body::Value(Value::Lambda(lambda)) = &self.program[id].body else { return None };
        if let Some(known) = self.lambdas.get(&id) {
            return Some(*known);
        }
        let function: FunctionId = self.declare(lambda.params.len(), Entry::Pending(id));
        let closure: u32 = add(&mut self.constants, Val::block(Head::Closure(function), []));
        self.lambdas.insert(id, (function, closure));
        Some((function, closure))
    }

    /// A function of `()` that evaluates a definition other than a lambda, and records its value.
    pub fn initialiser(&mut self, id: GlobalId) -> FunctionId {
        if let Some(function) = self.initialisers.get(&id) {
            return *function;
        }
        let function: FunctionId = self.declare(1, Entry::Pending(id));
        self.initialisers.insert(id, function);
        function
    }

    /// What a definition with no body stands for. A function may be passed around until it is called.
    pub fn stand_in(&self, id: GlobalId) -> Result<Val, Stop> {
        match (&self.program[id].body, &self.program[id].ty) {
            (Body::Opaque | Body::Unsupported { has_effect: false, .. }, Type::Arrow(..)) => {
                Ok(Val::block(Head::Opaque(id), []))
            }
            _ => Err(self.obstacle(id)),
        }
    }

    /// Why a definition has no value.
    pub fn obstacle(&self, id: GlobalId) -> Stop {
        match &self.program[id].body {
            Body::Opaque => Stop::Opaque(id),
            Body::Unsupported { what, .. } => Stop::Unsupported(Box::new(what.clone())),
            Body::Value(_) | Body::Computed(_) => Stop::Undefined(id),
        }
    }

    /// Code that applies slot 0 to the `count` slots after it, for the rest of an over-application.
    pub fn resumption(&mut self, count: u32) -> Label {
        let ops: &mut Vec<Op> = &mut self.ops;
        *self.resumptions.entry(count).or_insert_with(|| add(ops, Op::TailCall { first: 0, count }))
    }

    pub fn type_key(&mut self, ty: &Type) -> TypeKey {
        if !self.is_ground(ty) {
            return TypeKey::ANY;
        }
        let fresh: TypeKey = TypeKey(self.types.len() as u32 + 1);
        *self.types.entry(ty.clone()).or_insert(fresh)
    }

    /// Whether a type is fully known, and small enough to hash: sharing can make one exponential.
    fn is_ground(&self, ty: &Type) -> bool {
        const MOST_NODES: usize = 256;
        let is_abstract = |id: DataId| {
            self.program.data.get(id.index()).is_none_or(|data| data.shape == Shape::Abstract)
        };
        let mut pending: Vec<&Type> = vec![ty];
        for _ in 0..MOST_NODES {
            match pending.pop() {
                None => return true,
                Some(Type::Var(_)) => return false,
                Some(Type::Data(id, _)) if is_abstract(*id) => return false,
                Some(Type::Arrow(from, to)) => pending.extend([&**from, &**to]),
                Some(Type::Cell(_, inner) | Type::Array(inner)) => pending.push(inner),
                Some(Type::Tuple(parts) | Type::Data(_, parts)) => pending.extend(parts.iter()),
                Some(_) => {}
            }
        }
        false
    }
}
