//! The register code that the machine runs.
//!
//! A frame holds the closure in slot 0, then the arguments, then variables and temporaries. A call
//! puts the function and its arguments in the caller's first free slots, where the new frame starts.

use std::ops::Range;

use camlaw_ir::{Body, DataId, Effect, ExceptionId, GlobalId, Prim, Program, Shape, Type, Value};
use rustc_hash::FxHashMap;

use super::{FunctionId, Head, Integers, Stop, TypeKey, Val};

/// A position in a frame.
pub(super) type Slot = u32;
/// A position in [`Code::ops`].
pub(super) type Label = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Move {
        to: Slot,
        from: Slot,
    },
    Int {
        to: Slot,
        n: i64,
    },
    Constant {
        to: Slot,
        index: u32,
    },
    Captured {
        to: Slot,
        index: u32,
    },
    /// A function of the same `let rec` as the running one. They capture the same values.
    Sibling {
        to: Slot,
        function: FunctionId,
    },
    /// If the definition is still to be evaluated, that is a call with its frame at `first`.
    Global {
        to: Slot,
        id: GlobalId,
        first: Slot,
    },
    Define {
        id: GlobalId,
        from: Slot,
    },

    Add {
        to: Slot,
        a: Slot,
        b: Slot,
    },
    AddSmall {
        to: Slot,
        a: Slot,
        n: i32,
    },
    Sub {
        to: Slot,
        a: Slot,
        b: Slot,
    },
    /// Any other primitive from two ints to an int.
    Arithmetic {
        prim: Prim,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    Length {
        to: Slot,
        of: Slot,
    },
    Prim1 {
        prim: Prim,
        to: Slot,
        a: Slot,
    },
    Prim2 {
        prim: Prim,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    Prim3 {
        prim: Prim,
        to: Slot,
        first: Slot,
    },

    /// Makes the block that an entry of [`Code::layouts`] describes, from consecutive slots.
    Build {
        to: Slot,
        layout: u32,
        first: Slot,
    },
    /// As `Build`, with the token in slot `first` and the arguments after it.
    BuildLocalException {
        to: Slot,
        layout: u32,
        first: Slot,
    },
    Cons {
        to: Slot,
        first: Slot,
        rest: Slot,
    },
    Project {
        to: Slot,
        from: Slot,
        index: u32,
    },

    Jump(Label),
    JumpIf {
        truth: bool,
        condition: Slot,
        target: Label,
    },
    JumpIfLess {
        truth: bool,
        a: Slot,
        b: Slot,
        target: Label,
    },
    JumpIfEqual {
        truth: bool,
        a: Slot,
        b: Slot,
        target: Label,
    },
    JumpIfEqualSmall {
        truth: bool,
        a: Slot,
        n: i32,
        target: Label,
    },
    /// `test` is an entry of [`Code::tests`].
    JumpUnlessFits {
        subject: Slot,
        test: u32,
        target: Label,
    },
    /// Jumps by constructor, through `count` entries of [`Code::labels`] or the one after them.
    Switch {
        subject: Slot,
        table: u32,
        count: u32,
    },
    /// Goes round a loop, where the slots below `live` are in use.
    Repeat {
        target: Label,
        live: Slot,
    },
    /// Goes round a `for`, unless the index has reached the bound in the slot after it.
    Count {
        downward: bool,
        index: Slot,
        target: Label,
    },

    NewRef {
        to: Slot,
        from: Slot,
        ty: TypeKey,
    },
    NewField {
        to: Slot,
        from: Slot,
        ty: TypeKey,
    },
    Get {
        to: Slot,
        cell: Slot,
        ty: TypeKey,
    },
    Put {
        cell: Slot,
        from: Slot,
        ty: TypeKey,
    },
    ArrayGet {
        to: Slot,
        array: Slot,
        index: Slot,
    },
    ArrayPut {
        array: Slot,
        index: Slot,
        from: Slot,
    },
    Compare {
        effect: Effect,
        to: Slot,
        a: Slot,
        b: Slot,
    },
    Effect {
        effect: Effect,
        count: u8,
        to: Slot,
        first: Slot,
    },
    NewToken {
        to: Slot,
    },

    Call {
        to: Slot,
        first: Slot,
        count: u32,
    },
    TailCall {
        first: Slot,
        count: u32,
    },
    /// A call with as many arguments as the function has parameters.
    CallKnown {
        to: Slot,
        first: Slot,
        function: FunctionId,
    },
    TailCallKnown {
        first: Slot,
        function: FunctionId,
    },
    Return(Slot),
    PushHandler {
        target: Label,
        exception: Slot,
    },
    PopHandler,
    Raise(Slot),
    /// Stops for the reason at this position of [`Code::stops`].
    Stop(u32),
    /// Hands slot 0 to whoever started the run.
    Halt,
}

/// One level of a pattern, other than a constructor.
pub(super) enum Test {
    Literal(Val),
    Tag(i32),
    /// With the slot of its token, if it is local.
    Exception(ExceptionId, Option<Slot>),
}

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
