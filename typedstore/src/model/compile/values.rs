//! Code for values.

use camlaw_ir::{ExceptionName, GlobalId, Lambda, Literal, Prim, Value, VarId};

use super::{Compiler, Group, compile_lambda};
use crate::model::code::{Code, Entry, add};
use crate::model::op::{Label, Op, Slot};
use crate::model::{FunctionId, Head, Integers, Stop, Val, prims, tag_hash};

fn small_int(value: &Value) -> Option<i32> {
    match value {
        Value::Literal(Literal::Int(n)) => i32::try_from(*n).ok(),
        _ => None,
    }
}

impl Compiler<'_, '_> {
    /// A slot that holds the value: its own if it is a variable, or else a fresh one.
    pub(super) fn operand(&mut self, value: &Value) -> Slot {
        if let Value::Var(var, _) = value
            && let Some(slot) = self.slots.get(var)
        {
            return *slot;
        }
        let slot: Slot = self.fresh();
        self.value(value, slot);
        slot
    }

    /// Puts the values in consecutive fresh slots, and gives the first.
    pub(super) fn row<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) -> Slot {
        let first: Slot = self.next;
        for value in values {
            let slot: Slot = self.fresh();
            self.value(value, slot);
        }
        first
    }

    pub(super) fn value(&mut self, value: &Value, to: Slot) {
        self.scoped(|this| match value {
            Value::Var(var, _) => this.variable(*var, to),
            Value::Global(id, _) => this.global(*id, to),
            Value::Literal(literal) => this.constant(literal.into(), to),
            Value::Tuple(parts) => this.block(Head::Tuple, parts, to),
            Value::Construct { data, constructor, args, .. } => match args.as_slice() {
                [] => this.constant(Val::Constant(*data, *constructor), to),
                _ => this.block(Head::Data(*data, *constructor), args, to),
            },
            Value::List { items, tail, .. } => this.list(items, tail, to),
            Value::Project { from, index, .. } => {
                let from: Slot = this.operand(from);
                this.emit(Op::Project { to, from, index: *index });
            }
            Value::Generic(_, inner) => this.value(inner, to),
            Value::Lambda(lambda) => this.closure(lambda, to),
            Value::Prim(prim, args) => this.prim(*prim, args, to),
            Value::Exception(name, args) => this.exception(*name, args, to),
            Value::Tag(name, payload) => {
                let hash: i32 = this.tag(name);
                match payload {
                    None => this.constant(Val::Tag(hash), to),
                    Some(payload) => this.block(Head::Tag(hash), std::slice::from_ref(payload), to),
                }
            }
        })
    }

    pub(super) fn tag(&mut self, name: &str) -> i32 {
        let hash: i32 = tag_hash(name);
        self.code.tag_names.entry(hash).or_insert_with(|| name.to_owned());
        hash
    }

    pub(super) fn variable(&mut self, var: VarId, to: Slot) {
        let op: Op = if let Some(from) = self.slots.get(&var) {
            Op::Move { to, from: *from }
        } else if let Some(function) = self.group.members.get(&var) {
            Op::Sibling { to, function: *function }
        } else {
            let Group { captured, positions, .. } = &mut *self.group;
            Op::Captured { to, index: *positions.entry(var).or_insert_with(|| add(captured, var)) }
        };
        self.emit(op);
    }

    fn global(&mut self, id: GlobalId, to: Slot) {
        let op: Op = match self.code.lambda(id) {
            Some((_, index)) => Op::Constant { to, index },
            None => Op::Global { to, id, first: self.next },
        };
        self.emit(op);
    }

    pub(super) fn constant(&mut self, value: Val, to: Slot) {
        let op: Op = match value {
            Val::Int(n) => Op::Int { to, n },
            _ => Op::Constant { to, index: add(&mut self.code.constants, value) },
        };
        self.emit(op);
    }

    /// If the code from `start` on is `count` loads of constants, removes it and gives them.
    /// So constant data is built once and shared, as in OCaml.
    fn take_constants(&mut self, start: Label, count: usize) -> Option<Vec<Val>> {
        let loads: &[Op] = &self.ops[start as usize..];
        if loads.len() != count {
            return None;
        }
        let loaded = |op: &Op| match op {
            Op::Int { n, .. } => Some(Val::Int(*n)),
            Op::Constant { index, .. } => Some(self.code.constants[*index as usize].clone()),
            _ => None,
        };
        let constants: Vec<Val> = loads.iter().map(loaded).collect::<Option<_>>()?;
        self.ops.truncate(start as usize);
        Some(constants)
    }

    fn block(&mut self, head: Head, fields: &[Value], to: Slot) {
        if let (Head::CONS, [first, rest]) = (head, fields) {
            return self.list(std::slice::from_ref(first), rest, to);
        }
        let start: Label = self.here();
        let first: Slot = self.row(fields);
        match self.take_constants(start, fields.len()) {
            Some(constants) => self.constant(Val::block(head, constants), to),
            None => self.build(head, first, to),
        }
    }

    /// Makes a block of the slots from `first` up to the first free one.
    fn build(&mut self, head: Head, first: Slot, to: Slot) {
        let layout: u32 = add(&mut self.code.layouts, (head, self.next - first));
        self.emit(Op::Build { to, layout, first });
    }

    /// Makes a block of the values of variables.
    pub(super) fn gather(&mut self, head: Head, vars: &[VarId], to: Slot) {
        self.scoped(|this| {
            let first: Slot = this.next;
            for var in vars {
                let slot: Slot = this.fresh();
                this.variable(*var, slot);
            }
            this.build(head, first, to);
        })
    }

    fn list(&mut self, items: &[Value], tail: &Value, to: Slot) {
        if items.is_empty() {
            return self.value(tail, to);
        }
        let start: Label = self.here();
        let mut rest: Slot = self.operand(tail);
        for item in items.iter().rev() {
            let first: Slot = self.scoped(|this| this.operand(item));
            match self.take_constants(start, 2).and_then(|pair| <[Val; 2]>::try_from(pair).ok()) {
                Some([tail, item]) => self.constant(Val::cons(item, tail), to),
                None => _ = self.emit(Op::Cons { to, first, rest }),
            }
            rest = to;
        }
    }

    fn exception(&mut self, name: ExceptionName, args: &[Value], to: Slot) {
        let head: Head = Head::Exception(name.declaration, 0);
        let Some(token) = name.token else { return self.block(head, args, to) };
        let first: Slot = self.row([&Value::var(token)].into_iter().chain(args));
        let layout: u32 = add(&mut self.code.layouts, (head, args.len() as u32));
        self.emit(Op::BuildLocalException { to, layout, first });
    }

    fn closure(&mut self, lambda: &Lambda, to: Slot) {
        let function: FunctionId = self.code.declare(lambda.params.len(), Entry::At(Code::HALT));
        let mut group: Group = Group::default();
        compile_lambda(self.code, &mut group, lambda, function);
        self.gather(Head::Closure(function), &group.captured, to);
    }

    /// Binds the functions of a `let rec`.
    pub(super) fn closures(&mut self, functions: &[(VarId, Lambda)]) {
        let ids: Vec<FunctionId> = functions
            .iter()
            .map(|(_, lambda)| self.code.declare(lambda.params.len(), Entry::At(Code::HALT)))
            .collect();
        let mut group: Group = Group::default();
        group.members.extend(functions.iter().map(|(var, _)| *var).zip(ids.iter().copied()));
        for ((_, lambda), id) in functions.iter().zip(&ids) {
            compile_lambda(self.code, &mut group, lambda, *id);
        }
        for ((var, _), id) in functions.iter().zip(&ids) {
            let slot: Slot = self.fresh();
            self.gather(Head::Closure(*id), &group.captured, slot);
            self.slots.insert(*var, slot);
        }
    }

    fn prim(&mut self, prim: Prim, args: &[Value], to: Slot) {
        let wrapping: bool = self.code.integers == Integers::Wrapping;
        let op: Op = match args {
            [a] => match (prim, self.operand(a)) {
                (Prim::ArrayLength | Prim::BytesLength | Prim::StringLength, of) => {
                    Op::Length { to, of }
                }
                (_, a) => Op::Prim1 { prim, to, a },
            },
            [a, b] => match (prim, small_int(b)) {
                (Prim::Add, Some(n)) if wrapping => Op::AddSmall { to, a: self.operand(a), n },
                (Prim::Sub, Some(n)) if wrapping && n != i32::MIN => {
                    Op::AddSmall { to, a: self.operand(a), n: -n }
                }
                _ => match (prim, self.operand(a), self.operand(b)) {
                    (Prim::Add, a, b) if wrapping => Op::Add { to, a, b },
                    (Prim::Sub, a, b) if wrapping => Op::Sub { to, a, b },
                    (_, a, b) if wrapping && prims::is_arithmetic(prim) => {
                        Op::Arithmetic { prim, to, a, b }
                    }
                    (_, a, b) => Op::Prim2 { prim, to, a, b },
                },
            },
            [_, _, _] => Op::Prim3 { prim, to, first: self.row(args) },
            _ => return self.stop(Stop::IllTyped),
        };
        self.emit(op);
    }

    /// Emits jumps that are taken if `condition` is `truth`, and gives them, to be landed.
    pub(super) fn jump_if(&mut self, condition: &Value, truth: bool) -> Vec<Label> {
        let target: Label = 0;
        self.scoped(|this| {
            let op: Op = match condition {
                Value::Prim(prim, args) => match (prim, args.as_slice()) {
                    (Prim::Not, [inner]) => return this.jump_if(inner, !truth),
                    (Prim::And | Prim::Or, [a, b]) => {
                        return this.jump_if_either(a, b, *prim == Prim::Or, truth);
                    }
                    (Prim::IntLt, [a, b]) => {
                        Op::JumpIfLess { truth, a: this.operand(a), b: this.operand(b), target }
                    }
                    (Prim::IntLe, [b, a]) => {
                        let (a, b): (Slot, Slot) = (this.operand(a), this.operand(b));
                        Op::JumpIfLess { truth: !truth, a, b, target }
                    }
                    (Prim::IntEq, [a, b]) => match (this.operand(a), small_int(b)) {
                        (a, Some(n)) => Op::JumpIfEqualSmall { truth, a, n, target },
                        (a, None) => Op::JumpIfEqual { truth, a, b: this.operand(b), target },
                    },
                    _ => Op::JumpIf { truth, condition: this.operand(condition), target },
                },
                _ => Op::JumpIf { truth, condition: this.operand(condition), target },
            };
            vec![this.emit(op)]
        })
    }

    /// As [`Self::jump_if`], for a connective whose value is `decisive` if either operand's is.
    fn jump_if_either(&mut self, a: &Value, b: &Value, decisive: bool, truth: bool) -> Vec<Label> {
        let mut decided: Vec<Label> = self.jump_if(a, decisive);
        let mut jumps: Vec<Label> = self.jump_if(b, truth);
        if truth == decisive {
            decided.append(&mut jumps);
            return decided;
        }
        self.land(decided);
        jumps
    }
}
