//! The inner loop.

use std::cmp::Ordering;

use camlaw_ir::{ExceptionId, Prim};

use super::call::{Frame, Handler, Position};
use super::op::{Op, Slot, Test};
use super::prims::{arithmetic, on_floats, wrap};
use super::value::Fields;
use super::{Head, Host, Loc, Machine, Outcome, Stop, Val, compare};

const ILL_TYPED: Outcome = Outcome::Stopped(Stop::IllTyped);

impl Machine<'_> {
    /// Runs until the frame that started the run has its result, or something is raised or stops it.
    pub(super) fn interpret(
        &mut self,
        start: Position,
        host: &mut dyn Host,
    ) -> Result<Val, Outcome> {
        let mut at: Position = start;

        macro_rules! slot {
            ($slot:expr) => {
                self.stack[at.base + $slot as usize]
            };
        }
        macro_rules! int {
            ($slot:expr) => {
                match slot!($slot) {
                    Val::Int(n) => n,
                    _ => return Err(ILL_TYPED),
                }
            };
        }
        macro_rules! loc {
            ($slot:expr) => {
                match slot!($slot) {
                    Val::Ref(loc) | Val::Field(loc) => loc,
                    _ => return Err(ILL_TYPED),
                }
            };
        }
        macro_rules! compared {
            ($left:expr, $right:expr) => {{
                let pair: (i64, i64) = ($left, $right);
                compare::record(&mut self.comparisons, at.pc, pair);
                pair.0.cmp(&pair.1)
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    at.pc = $target as usize;
                }
            };
        }

        loop {
            let op: Op = self.code.ops[at.pc];
            at.pc += 1;
            match op {
                Op::Move { to, from } => {
                    let value: Val = copy(&slot!(from));
                    put(&mut slot!(to), value);
                }
                Op::Int { to, n } => put_int(&mut slot!(to), n),
                Op::Constant { to, index } => {
                    put(&mut slot!(to), copy(&self.code.constants[index as usize]))
                }
                Op::Captured { to, index } => {
                    let Some(value) = slot!(0).fields().get(index as usize).map(copy) else {
                        return Err(ILL_TYPED);
                    };
                    put(&mut slot!(to), value);
                }
                Op::Sibling { to, function } => {
                    slot!(to) = sibling(&slot!(0), Head::Closure(function))
                }
                Op::Global { to, id, first } => match self.state.global(id) {
                    Some(value) => put(&mut slot!(to), copy(value)),
                    None => at = self.force(id, at, to, first)?,
                },
                Op::Define { id, from } => self.state.set_global(id, slot!(from).clone()),

                Op::Add { to, a, b } => {
                    let sum: i64 = int!(a).wrapping_add(int!(b));
                    put_int(&mut slot!(to), wrap(sum));
                }
                Op::AddSmall { to, a, n } => {
                    let sum: i64 = int!(a).wrapping_add(n.into());
                    put_int(&mut slot!(to), wrap(sum));
                }
                Op::Sub { to, a, b } => {
                    let difference: i64 = int!(a).wrapping_sub(int!(b));
                    put_int(&mut slot!(to), wrap(difference));
                }
                Op::Arithmetic { prim, to, a, b } => match arithmetic(prim, int!(a), int!(b)) {
                    Some(n) => put_int(&mut slot!(to), n),
                    None => slot!(to) = self.prim(prim, &[a, b], at.base)?,
                },
                Op::Length { to, of } => {
                    let length: i64 = match &slot!(of) {
                        Val::Array(_, length) | Val::Bytes(_, length) => (*length).into(),
                        Val::String(text) => text.len() as i64,
                        _ => return Err(ILL_TYPED),
                    };
                    put_int(&mut slot!(to), length);
                }
                Op::Prim1 { prim, to, a } => slot!(to) = self.prim(prim, &[a], at.base)?,
                Op::Prim2 { prim: prim @ (Prim::IntEq | Prim::IntLt | Prim::IntLe), to, a, b } => {
                    let order: Ordering = compared!(int!(a), int!(b));
                    let truth: bool = match prim {
                        Prim::IntEq => order.is_eq(),
                        Prim::IntLt => order.is_lt(),
                        _ => order.is_le(),
                    };
                    put(&mut slot!(to), Val::bool(truth));
                }
                Op::Prim2 { prim, to, a, b } => {
                    let result: Val = match (&slot!(a), &slot!(b)) {
                        (Val::Float(a), Val::Float(b)) => {
                            on_floats(prim, *a, *b).ok_or(ILL_TYPED)?
                        }
                        _ => self.prim(prim, &[a, b], at.base)?,
                    };
                    put(&mut slot!(to), result);
                }
                Op::Prim3 { prim, to, first } => {
                    slot!(to) = self.prim(prim, &[first, first + 1, first + 2], at.base)?
                }

                Op::Build { to, layout, first } => {
                    let (head, count): (Head, u32) = self.code.layouts[layout as usize];
                    slot!(to) = build(head, &mut self.stack[at.base + first as usize..], count);
                }
                Op::BuildLocalException { to, layout, first } => {
                    let ((Head::Exception(declaration, _), count), Val::Token(token)) =
                        (self.code.layouts[layout as usize], &slot!(first))
                    else {
                        return Err(ILL_TYPED);
                    };
                    let head: Head = Head::Exception(declaration, *token);
                    slot!(to) = build(head, &mut self.stack[at.base + first as usize + 1..], count);
                }
                Op::Cons { to, first, rest } => {
                    let list: Val = Val::cons(copy(&slot!(first)), copy(&slot!(rest)));
                    put(&mut slot!(to), list);
                }
                Op::Project { to, from, index } => {
                    let Some(value) = slot!(from).fields().get(index as usize).map(copy) else {
                        return Err(ILL_TYPED);
                    };
                    put(&mut slot!(to), value);
                }

                Op::Jump(target) => at.pc = target as usize,
                Op::JumpIf { truth, condition, target } => match slot!(condition) {
                    Val::Constant(_, constructor) => jump_if!((constructor == 1) == truth, target),
                    _ => return Err(ILL_TYPED),
                },
                Op::JumpIfLess { truth, a, b, target } => {
                    jump_if!(compared!(int!(a), int!(b)).is_lt() == truth, target)
                }
                Op::JumpIfEqual { truth, a, b, target } => {
                    jump_if!(compared!(int!(a), int!(b)).is_eq() == truth, target)
                }
                Op::JumpIfEqualSmall { truth, a, n, target } => {
                    jump_if!(compared!(int!(a), n.into()).is_eq() == truth, target)
                }
                Op::JumpUnlessFits { subject, test, target } => {
                    let test: &Test = &self.code.tests[test as usize];
                    if let Test::Literal(Val::Int(n)) = *test {
                        jump_if!(compared!(int!(subject), n).is_ne(), target);
                        continue;
                    }
                    jump_if!(!fits(test, &self.stack[at.base..], subject), target)
                }
                Op::Switch { subject, table, count } => {
                    let constructor: u32 = match &slot!(subject) {
                        Val::Constant(_, constructor) => *constructor,
                        Val::Block(block) => match block.head {
                            Head::Data(_, constructor) => constructor,
                            _ => return Err(ILL_TYPED),
                        },
                        _ => return Err(ILL_TYPED),
                    };
                    at.pc = self.code.labels[(table + constructor.min(count)) as usize] as usize;
                }
                Op::Repeat { target, live } => {
                    at.pc = target as usize;
                    self.step(at, live)?;
                }
                Op::Count { downward, index, target } => {
                    let n: i64 = int!(index);
                    if n != int!(index + 1) {
                        put_int(&mut slot!(index), if downward { n - 1 } else { n + 1 });
                        at.pc = target as usize;
                        self.step(at, index + 2)?;
                    }
                }

                Op::NewRef { to, from, ty } => {
                    let loc: Loc = self.state.store.new_cell(ty, copy(&slot!(from)));
                    put(&mut slot!(to), Val::Ref(loc));
                }
                Op::NewField { to, from, ty } => {
                    let loc: Loc = self.state.store.new_cell(ty, copy(&slot!(from)));
                    put(&mut slot!(to), Val::Field(loc));
                }
                Op::Get { to, cell, ty } => match self.state.store.cell(loc!(cell), ty) {
                    Some(Val::Int(n)) => put_int(&mut slot!(to), *n),
                    Some(value) => put(&mut slot!(to), copy(value)),
                    None => return Err(Outcome::BadAccess),
                },
                Op::Put { cell, from, ty } => match self.state.store.cell_mut(loc!(cell), ty) {
                    Some(contents) => put(contents, copy(&slot!(from))),
                    None => return Err(Outcome::BadAccess),
                },
                Op::ArrayGet { to, array, index } => {
                    let index: usize = int!(index) as usize;
                    match self.state.store.array(&slot!(array)).and_then(|all| all.get(index)) {
                        Some(element) => put(&mut slot!(to), copy(element)),
                        None => return Err(Outcome::BadAccess),
                    }
                }
                Op::ArrayPut { array, index, from } => {
                    let index: usize = int!(index) as usize;
                    let elements: Option<&mut [Val]> = self.state.store.array_mut(&slot!(array));
                    match elements.and_then(|all| all.get_mut(index)) {
                        Some(element) => put(element, copy(&slot!(from))),
                        None => return Err(Outcome::BadAccess),
                    }
                }
                Op::Compare { effect, to, a, b } => {
                    let answer: Val = match (&slot!(a), &slot!(b)) {
                        (Val::Int(a), Val::Int(b)) => {
                            compare::answer(effect, Some(compared!(*a, *b)))
                        }
                        _ => self.compare(effect, at, a, b)?,
                    };
                    put(&mut slot!(to), answer);
                }
                Op::Effect { effect, count, to, first } => {
                    slot!(to) = self.effect(effect, at.base + first as usize, count.into(), host)?
                }
                Op::NewToken { to } => {
                    self.state.tokens =
                        self.state.tokens.checked_add(1).ok_or(Stop::OutOfMemory)?;
                    slot!(to) = Val::Token(self.state.tokens);
                }

                Op::Call { to, first, count } => {
                    self.push_frame(at, to)?;
                    at = self.call(at.base + first as usize, count, host)?;
                }
                Op::TailCall { first, count } => {
                    self.slide(at.base, first, count);
                    at = self.call(at.base, count, host)?;
                }
                Op::CallKnown { to, first, function } => {
                    self.push_frame(at, to)?;
                    at = self.enter(function, at.base + first as usize)?;
                }
                Op::TailCallKnown { first, function } => {
                    self.slide(at.base, first, self.code.function(function).arity);
                    at = self.enter(function, at.base)?;
                }
                Op::Return(from) => {
                    let Some(Frame { resume, base, result, .. }) = self.frames.pop() else {
                        return Err(ILL_TYPED);
                    };
                    let value: Val = slot!(from).take();
                    at = Position { pc: resume as usize, base: base as usize };
                    put(&mut slot!(result), value);
                }
                Op::PushHandler { target, exception } => {
                    let (base, depth): (u32, u32) = (at.base as u32, self.frames.len() as u32);
                    self.handlers.push(Handler { target, base, exception, depth });
                }
                Op::PopHandler => _ = self.handlers.pop(),
                Op::Raise(from) => return Err(Outcome::Raised(slot!(from).clone())),
                Op::Stop(index) => return Err(self.code.stops[index as usize].clone().into()),
                Op::Halt => return Ok(slot!(0).take()),
            }
        }
    }
}

/// `clone`, with the commonest cases inline.
#[inline(always)]
fn copy(value: &Val) -> Val {
    match value {
        Val::Int(n) => Val::Int(*n),
        Val::Block(block) => Val::Block(block.clone()),
        Val::Ref(loc) => Val::Ref(*loc),
        _ => value.clone(),
    }
}

/// Assignment, with no call to drop a value that owns nothing.
#[inline(always)]
fn put(place: &mut Val, value: Val) {
    if matches!(place, Val::Block(_) | Val::String(_)) {
        *place = value;
    } else {
        std::mem::forget(std::mem::replace(place, value));
    }
}

#[inline(always)]
fn put_int(place: &mut Val, n: i64) {
    match place {
        Val::Int(old) => *old = n,
        _ => put(place, Val::Int(n)),
    }
}

#[inline]
fn build(head: Head, slots: &mut [Val], count: u32) -> Val {
    let fields: Fields = match &mut slots[..count as usize] {
        [a, b] => Fields::from_buf([a.take(), b.take()]),
        [a] => Fields::from_buf_and_len([a.take(), Val::UNIT], 1),
        many => Fields::from_vec(many.iter_mut().map(Val::take).collect()),
    };
    Val::with_fields(head, fields)
}

/// The closure with this head that captures what `closure` does.
fn sibling(closure: &Val, head: Head) -> Val {
    match closure {
        Val::Block(block) if block.head == head => closure.clone(),
        _ => Val::block(head, closure.fields().iter().cloned()),
    }
}

fn fits(test: &Test, frame: &[Val], subject: Slot) -> bool {
    let is_exception = |head: Head, declaration: ExceptionId, token: Option<Slot>| match token
        .map(|slot| &frame[slot as usize])
    {
        Some(Val::Token(token)) => head == Head::Exception(declaration, *token),
        _ => head == Head::Exception(declaration, 0),
    };
    match (test, &frame[subject as usize]) {
        (Test::Literal(literal), subject) => super::value::same_surface(literal, subject),
        (Test::Tag(hash), Val::Tag(own)) => hash == own,
        (Test::Tag(hash), Val::Block(block)) => block.head == Head::Tag(*hash),
        (Test::Exception(id, token), Val::Block(block)) => is_exception(block.head, *id, *token),
        _ => false,
    }
}
