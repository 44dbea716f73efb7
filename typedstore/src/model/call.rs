//! Calls, returns and exceptions: the machine's own stack.

use std::rc::Rc;
use std::time::Instant;

use camlaw_ir::{Body, ExceptionId, GlobalId};

use super::code::{Code, Entry, Function};
use super::machine::Purpose;
use super::op::{Label, Slot};
use super::{Block, FunctionId, Head, Host, Machine, Outcome, Stop, Val, compile};

/// OCaml's bytecode stack has 2^20 words and a call takes at least 4, so nothing it runs goes deeper.
pub(super) const MOST_FRAMES: usize = 1 << 18;
const MOST_SLOTS: usize = 1 << 25;
/// Calls to the host nest on the Rust stack.
const MOST_NESTING: usize = 1_000;

/// The next operation, and the start of the frame that it works on.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub pc: usize,
    pub base: usize,
}

/// A call that waits for a result.
pub(super) struct Frame {
    pub resume: Label,
    pub base: u32,
    pub result: Slot,
    /// The step at which it was made, which tells it from later calls at the same depth.
    pub made: u64,
}

pub(super) struct Handler {
    pub target: Label,
    pub base: u32,
    pub exception: Slot,
    pub depth: u32,
}

impl Machine<'_> {
    /// Applies a function to each argument in turn. A host may call this while it is being called.
    pub fn apply(&mut self, function: &Val, args: &[Val], host: &mut dyn Host) -> Outcome {
        if args.is_empty() {
            return Outcome::Returned(function.clone());
        }
        if self.nesting == 0 {
            self.start_run();
        }
        let (base, depth, floor): (usize, usize, usize) =
            (self.top, self.frames.len(), self.handlers.len());
        self.make_room(base + 1 + args.len());
        self.stack[base] = function.clone();
        self.stack[base + 1..][..args.len()].clone_from_slice(args);
        self.frames.push(Frame {
            resume: Code::HALT,
            base: base as u32,
            result: 0,
            made: self.steps,
        });

        let pc: usize = self.code.resumption(args.len() as u32) as usize;
        let mut at: Position = Position { pc, base };
        let outcome: Outcome = loop {
            match self.interpret(at, host) {
                Ok(result) => break Outcome::Returned(result),
                Err(Outcome::Raised(exception)) => match self.unwind(floor) {
                    Some((handler, slot)) => (at, self.stack[slot]) = (handler, exception),
                    None => break Outcome::Raised(exception),
                },
                Err(other) => break other,
            }
        };
        self.frames.truncate(depth);
        self.handlers.truncate(floor);
        if self.nesting == 0 {
            self.stack.clear();
        }
        outcome
    }

    fn start_run(&mut self) {
        (self.steps, self.next_pause) = (0, 0);
        if let Purpose::Search(watch) = &mut self.purpose {
            watch.start(self.state.store.bindings.len());
        }
    }

    /// Returns to the nearest handler above `floor`, and gives it with the place for the exception.
    fn unwind(&mut self, floor: usize) -> Option<(Position, usize)> {
        if self.handlers.len() <= floor {
            return None;
        }
        let Handler { target, base, exception, depth } = self.handlers.pop()?;
        self.frames.truncate(depth as usize);
        Some((Position { pc: target as usize, base: base as usize }, (base + exception) as usize))
    }

    #[inline]
    fn make_room(&mut self, slots: usize) {
        if self.stack.len() < slots {
            self.stack.resize(slots, Val::UNIT);
        }
    }

    /// Makes the code at `at` wait for a result in the slot `result`.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, at: Position, result: Slot) -> Result<(), Outcome> {
        if self.frames.len() >= self.frame_limit || at.base >= MOST_SLOTS {
            self.check_depth(at)?;
        }
        let (resume, base): (Label, u32) = (at.pc as Label, at.base as u32);
        self.frames.push(Frame { resume, base, result, made: self.steps });
        Ok(())
    }

    /// Only the user's frames count towards `Stack_overflow`: the prelude is written to be reasoned
    /// about, and recurses in places where OCaml's library loops.
    #[cold]
    fn check_depth(&mut self, at: Position) -> Result<(), Outcome> {
        /// Counting costs a pass over the stack, so it must not come round too soon.
        const LEAST_ROOM: usize = MOST_FRAMES / 64;
        if let Purpose::Search(_) = self.purpose {
            return Err(Stop::OutOfBudget.into());
        }
        let users = self.frames.iter().filter(|frame| !self.code.is_in_prelude(frame.resume));
        let room: usize = MOST_FRAMES.saturating_sub(users.count());
        if room == 0 || at.base >= MOST_SLOTS {
            return Err(Outcome::Raised(Val::exception(ExceptionId::STACK_OVERFLOW, [])));
        }
        self.frame_limit = self.frames.len() + room.max(LEAST_ROOM);
        Ok(())
    }

    /// Moves a function and its `count` arguments from `first` to the start of the frame.
    #[inline(always)]
    pub(super) fn slide(&mut self, base: usize, first: Slot, count: u32) {
        let frame: &mut [Val] = &mut self.stack[base..];
        for slot in 0..=count as usize {
            frame.swap(slot, first as usize + slot);
        }
    }

    /// Starts a function whose arguments are in place.
    #[inline(always)]
    pub(super) fn enter(&mut self, id: FunctionId, base: usize) -> Result<Position, Outcome> {
        let (entry, Function { arity, size, .. }): (Label, Function) = loop {
            let function: Function = self.code.function(id);
            match function.entry {
                Entry::At(entry) => break (entry, function),
                Entry::Pending(global) => compile::definition(&mut self.code, global, id),
            }
        };
        self.make_room(base + size as usize);
        let at: Position = Position { pc: entry as usize, base };
        self.step(at, arity + 1)?;
        Ok(at)
    }

    /// Counts a call or a turn of a loop, at a point where the slots below `live` are in use.
    #[inline(always)]
    pub(super) fn step(&mut self, at: Position, live: Slot) -> Result<(), Outcome> {
        self.steps += 1;
        if self.steps < self.next_pause { Ok(()) } else { self.pause(at, at.base + live as usize) }
    }

    #[inline(never)]
    fn pause(&mut self, at: Position, top: usize) -> Result<(), Outcome> {
        const STEPS_PER_CLOCK_READING: u64 = 32;
        let is_late = || self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        if self.steps > self.budget || self.steps % STEPS_PER_CLOCK_READING == 1 && is_late() {
            return Err(Stop::OutOfBudget.into());
        }
        let next: u64 = match &mut self.purpose {
            Purpose::Search(watch) => watch.look(
                self.steps,
                at.pc,
                &self.frames,
                &self.stack[at.base..top],
                &self.state,
            )?,
            Purpose::Run(collector) => {
                self.frame_limit = self.frame_limit.min(self.frames.len() + MOST_FRAMES);
                collector.look(self.steps, &mut self.stack, top, &mut self.state)
            }
        };
        self.next_pause = next.min(self.budget.saturating_add(1));
        Ok(())
    }

    /// Applies the function in slot 0 of the frame at `base` to the `count` slots after it.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        base: usize,
        count: u32,
        host: &mut dyn Host,
    ) -> Result<Position, Outcome> {
        if let Val::Block(block) = &self.stack[base]
            && let Head::Closure(id) = block.head
            && self.code.function(id).arity == count
        {
            return self.enter(id, base);
        }
        self.call_in_general(base, count as usize, host)
    }

    #[inline(never)]
    fn call_in_general(
        &mut self,
        mut base: usize,
        mut count: usize,
        host: &mut dyn Host,
    ) -> Result<Position, Outcome> {
        loop {
            let Val::Block(function) = &self.stack[base] else { return Err(Stop::IllTyped.into()) };
            let function: Rc<Block> = Rc::clone(function);
            let arity: usize = match function.head {
                Head::Closure(id) => self.code.function(id).arity as usize,
                Head::Host(_) => 1,
                Head::Partial if !function.fields.is_empty() => {
                    let held: usize = function.fields.len() - 1;
                    self.make_room(base + 1 + held + count);
                    self.stack[base + 1..][..held + count].rotate_right(held);
                    self.stack[base..][..=held].clone_from_slice(&function.fields);
                    count += held;
                    continue;
                }
                Head::Opaque(id) => return Err(self.code.obstacle(id).into()),
                _ => return Err(Stop::IllTyped.into()),
            };
            if count < arity {
                let held = self.stack[base..][..=count].iter_mut().map(Val::take);
                self.stack[base] = Val::block(Head::Partial, held);
                return Ok(Position { pc: Code::RETURN as usize, base });
            }
            if count > arity {
                // The arguments left over wait in a frame of their own, below that of the call.
                let extra: usize = count - arity;
                self.make_room(base + count + 2);
                self.stack[base..][..count + 2].rotate_right(extra + 1);
                self.stack[base..][..=extra].rotate_right(1);
                let pc: usize = self.code.resumption(extra as u32) as usize;
                self.push_frame(Position { pc, base }, 0)?;
                base += extra + 1;
            }
            return match function.head {
                Head::Closure(id) => self.enter(id, base),
                Head::Host(id) => self.call_host(id, &function.fields, base, host),
                _ => Err(Stop::IllTyped.into()),
            };
        }
    }

    fn call_host(
        &mut self,
        id: u32,
        captured: &[Val],
        base: usize,
        host: &mut dyn Host,
    ) -> Result<Position, Outcome> {
        self.steps += 1;
        if self.nesting >= MOST_NESTING || self.steps > self.budget {
            return Err(Stop::OutOfBudget.into());
        }
        let arg: Val = self.stack[base + 1].take();
        let top: usize = std::mem::replace(&mut self.top, base + 1);
        self.nesting += 1;
        let outcome: Outcome = camlaw_ir::deeper(|| host.call(self, id, captured, arg));
        self.nesting -= 1;
        self.top = top;
        if !host.is_stateless() {
            self.forget_snapshot();
        }
        let Outcome::Returned(result) = outcome else { return Err(outcome) };
        self.stack[base] = result;
        Ok(Position { pc: Code::RETURN as usize, base })
    }

    /// The run has depended on the host, so a state that comes again need not come a third time.
    pub(super) fn forget_snapshot(&mut self) {
        if let Purpose::Search(watch) = &mut self.purpose {
            watch.forget();
        }
    }

    /// Puts in `to` the value of a definition that has none yet, by a call at `first` if need be.
    #[inline(never)]
    pub(super) fn force(
        &mut self,
        id: GlobalId,
        at: Position,
        to: Slot,
        first: Slot,
    ) -> Result<Position, Outcome> {
        if let Body::Value(_) = self.program()[id].body {
            let initialiser: FunctionId = self.code.initialiser(id);
            self.push_frame(at, to)?;
            return self.enter(initialiser, at.base + first as usize);
        }
        self.stack[at.base + to as usize] = self.code.stand_in(id)?;
        Ok(at)
    }
}
