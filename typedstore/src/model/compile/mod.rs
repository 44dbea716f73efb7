//! From the IR to register code, one definition at a time.

mod comps;
mod values;

use camlaw_ir::{Body, Comp, GlobalId, Lambda, Stmt, Value, VarId};
use rustc_hash::FxHashMap;

use super::code::{Code, Entry, add};
use super::op::{Label, Op, Slot};
use super::{Fragment, FunctionId, Head, Stop};

/// Where the result of a computation goes.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    Return,
    Slot(Slot),
    /// Nothing reads the result, but the slot may be written.
    Ignored(Slot),
}

/// What the functions of one `let rec` share. Any other function is a group of its own.
#[derive(Default)]
struct Group {
    members: FxHashMap<VarId, FunctionId>,
    captured: Vec<VarId>,
    positions: FxHashMap<VarId, u32>,
}

/// The state of one function's compilation. Its labels count from its own start until it is placed.
struct Compiler<'a, 'p> {
    code: &'a mut Code<'p>,
    group: &'a mut Group,
    ops: Vec<Op>,
    /// The entries of [`Code::labels`] that are this function's.
    tables: Vec<std::ops::Range<usize>>,
    slots: FxHashMap<VarId, Slot>,
    /// The first free slot.
    next: Slot,
    size: Slot,
}

pub(super) fn computation(code: &mut Code, comp: &Comp) -> Fragment {
    fragment(code, Vec::new(), |compiler| compiler.comp(comp, Target::Return))
}

/// A fragment that returns a tuple of the variables that the statement binds.
pub(super) fn statement(code: &mut Code, stmt: &Stmt) -> Fragment {
    let outputs: Vec<VarId> = match stmt {
        Stmt::Bind(var, _) => var.iter().copied().collect(),
        Stmt::Let(var, _) => vec![*var],
        Stmt::Rec(functions) => functions.iter().map(|(var, _)| *var).collect(),
    };
    fragment(code, outputs.clone(), |compiler| {
        compiler.stmt(stmt);
        let tuple: Slot = compiler.fresh();
        compiler.gather(Head::Tuple, &outputs, tuple);
        compiler.emit(Op::Return(tuple));
    })
}

fn fragment(code: &mut Code, outputs: Vec<VarId>, body: impl FnOnce(&mut Compiler)) -> Fragment {
    let function: FunctionId = code.declare(1, Entry::At(Code::HALT));
    let mut group: Group = Group::default();
    let mut compiler: Compiler = Compiler::new(code, &mut group, 1);
    body(&mut compiler);
    compiler.place(function);
    Fragment { function, inputs: group.captured, outputs }
}

/// Compiles `function`, which is the definition `id` or its initialiser.
pub(super) fn definition(code: &mut Code, id: GlobalId, function: FunctionId) {
    let start: usize = code.ops.len();
    compile_definition(code, id, function);
    if code.program.in_prelude(id) {
        code.prelude.push(start..code.ops.len());
    }
}

fn compile_definition(code: &mut Code, id: GlobalId, function: FunctionId) {
    let mut group: Group = Group::default();
    let body: &Body = &code.program[id].body;
    if let Body::Value(Value::Lambda(lambda)) = body {
        return compile_lambda(code, &mut group, lambda, function);
    }
    let mut compiler: Compiler = Compiler::new(code, &mut group, 1);
    let result: Slot = compiler.fresh();
    match body {
        Body::Value(value) => compiler.value(value, result),
        Body::Computed(comp) => compiler.comp(comp, Target::Slot(result)),
        Body::Opaque => compiler.stop(Stop::Opaque(id)),
        Body::Unsupported { what, .. } => compiler.stop(Stop::Unsupported(Box::new(what.clone()))),
    }
    compiler.emit(Op::Define { id, from: result });
    compiler.emit(Op::Return(result));
    compiler.place(function);
}

fn compile_lambda(code: &mut Code, group: &mut Group, lambda: &Lambda, function: FunctionId) {
    let mut compiler: Compiler = Compiler::new(code, group, lambda.params.len() as u32);
    compiler.slots.extend(lambda.params.iter().copied().zip(1..));
    compiler.comp(&lambda.body, Target::Return);
    compiler.place(function);
}

impl<'a, 'p> Compiler<'a, 'p> {
    fn new(code: &'a mut Code<'p>, group: &'a mut Group, arity: u32) -> Compiler<'a, 'p> {
        let (next, size): (Slot, Slot) = (arity + 1, arity + 1);
        let slots: FxHashMap<VarId, Slot> = FxHashMap::default();
        Compiler { code, group, ops: Vec::new(), tables: Vec::new(), slots, next, size }
    }

    /// Adds the finished function to the code.
    fn place(mut self, function: FunctionId) {
        let start: Label = self.code.ops.len() as Label;
        self.ops.iter_mut().filter_map(target_of).for_each(|label| *label += start);
        for table in self.tables {
            self.code.labels[table].iter_mut().for_each(|label| *label += start);
        }
        self.code.ops.append(&mut self.ops);
        self.code.functions[function.0 as usize].entry = Entry::At(start);
        self.code.functions[function.0 as usize].size = self.size;
    }

    fn fresh(&mut self) -> Slot {
        self.next += 1;
        self.size = self.size.max(self.next);
        self.next - 1
    }

    /// Runs `inner`, then frees the slots that it took.
    fn scoped<R>(&mut self, inner: impl FnOnce(&mut Self) -> R) -> R {
        let next: Slot = self.next;
        let result: R = camlaw_ir::deeper(|| inner(self));
        self.next = next;
        result
    }

    fn emit(&mut self, op: Op) -> Label {
        add(&mut self.ops, op)
    }

    fn here(&self) -> Label {
        self.ops.len() as Label
    }

    /// Makes each of the jumps lead here.
    fn land(&mut self, jumps: impl IntoIterator<Item = Label>) {
        let here: Label = self.here();
        for jump in jumps {
            if let Some(target) = target_of(&mut self.ops[jump as usize]) {
                *target = here;
            }
        }
    }

    fn stop(&mut self, reason: Stop) {
        let index: u32 = add(&mut self.code.stops, reason);
        self.emit(Op::Stop(index));
    }
}

fn target_of(op: &mut Op) -> Option<&mut Label> {
    match op {
        Op::Jump(target)
        | Op::JumpIf { target, .. }
        | Op::JumpIfLess { target, .. }
        | Op::JumpIfEqual { target, .. }
        | Op::JumpIfEqualSmall { target, .. }
        | Op::JumpUnlessFits { target, .. }
        | Op::Repeat { target, .. }
        | Op::Count { target, .. }
        | Op::PushHandler { target, .. } => Some(target),
        _ => None,
    }
}
