//! Code for computations.

use camlaw_ir::{Arm, Case, Catch, Comp, Effect, For, Region, Span, Stmt, Value, While};

use super::{Compiler, Target};
use crate::model::code::add;
use crate::model::op::{Label, Op, Slot, Test};
use crate::model::{FunctionId, Stop, TypeKey, Val};

impl Compiler<'_, '_> {
    pub(super) fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let(var, value) | Stmt::Bind(Some(var), Comp::Ret(value)) => {
                let slot: Slot = self.operand(value);
                self.slots.insert(*var, slot);
            }
            Stmt::Bind(Some(var), comp) => {
                let slot: Slot = self.fresh();
                self.comp(comp, Target::Slot(slot));
                self.slots.insert(*var, slot);
            }
            Stmt::Bind(None, comp) => self.discard(comp),
            Stmt::Rec(functions) => self.closures(functions),
        }
    }

    fn discard(&mut self, comp: &Comp) {
        self.scoped(|this| {
            let scratch: Slot = this.fresh();
            this.comp(comp, Target::Ignored(scratch));
        })
    }

    pub(super) fn comp(&mut self, comp: &Comp, target: Target) {
        self.scoped(|this| match comp {
            Comp::Ret(value) => match target {
                Target::Return => {
                    let slot: Slot = this.operand(value);
                    this.emit(Op::Return(slot));
                }
                Target::Slot(to) => this.value(value, to),
                Target::Ignored(_) => {}
            },
            Comp::Do(stmts, result) => {
                stmts.iter().for_each(|stmt| this.stmt(stmt));
                this.comp(result, target);
            }
            Comp::New(region, ty, contents) => {
                let (from, ty): (Slot, TypeKey) = (this.operand(contents), this.code.type_key(ty));
                this.produce(target, |to| match region {
                    Region::Ref => Op::NewRef { to, from, ty },
                    Region::Field(..) => Op::NewField { to, from, ty },
                });
            }
            Comp::Get(ty, cell) => {
                let (cell, ty): (Slot, TypeKey) = (this.operand(cell), this.code.type_key(ty));
                this.produce(target, |to| Op::Get { to, cell, ty });
            }
            Comp::Put(ty, cell, contents) => {
                let (cell, from): (Slot, Slot) = (this.operand(cell), this.operand(contents));
                let ty: TypeKey = this.code.type_key(ty);
                this.emit(Op::Put { cell, from, ty });
                this.unit(target);
            }
            Comp::Check(ty, cell) => {
                let (cell, ty): (Slot, TypeKey) = (this.operand(cell), this.code.type_key(ty));
                let to: Slot = this.fresh();
                this.emit(Op::Get { to, cell, ty });
                this.unit(target);
            }
            Comp::Apply(function, args) => this.call(function, args, target),
            Comp::Effect(effect, _, args) => this.effect(*effect, args, target),
            Comp::If(condition, yes, no) => {
                let to_no: Vec<Label> = this.jump_if(condition, false);
                this.comp(yes, target);
                let to_end: Option<Label> = this.leave(target);
                this.land(to_no);
                this.comp(no, target);
                this.land(to_end);
            }
            Comp::Match { subject, arms, default } => {
                this.matching(subject, arms, default.as_deref(), target)
            }
            Comp::While(it) => {
                this.while_loop(it);
                this.unit(target);
            }
            Comp::For(it) => {
                this.for_loop(it);
                this.unit(target);
            }
            Comp::Raise(_, exception) => {
                let slot: Slot = this.operand(exception);
                this.emit(Op::Raise(slot));
            }
            Comp::Catch(it) => this.catch(it, target),
            Comp::NewToken => this.produce(target, |to| Op::NewToken { to }),
            Comp::Unsupported(_, what) => this.stop(Stop::Unsupported(what.clone())),
        })
    }

    /// Emits one operation that writes the result.
    fn produce(&mut self, target: Target, op: impl FnOnce(Slot) -> Op) {
        match target {
            Target::Slot(to) | Target::Ignored(to) => _ = self.emit(op(to)),
            Target::Return => {
                let to: Slot = self.fresh();
                self.emit(op(to));
                self.emit(Op::Return(to));
            }
        }
    }

    fn unit(&mut self, target: Target) {
        if !matches!(target, Target::Ignored(_)) {
            let index: u32 = add(&mut self.code.constants, Val::UNIT);
            self.produce(target, |to| Op::Constant { to, index });
        }
    }

    /// Ends a branch with a jump to be landed after the others, unless it has returned.
    fn leave(&mut self, target: Target) -> Option<Label> {
        (target != Target::Return).then(|| self.emit(Op::Jump(0)))
    }

    fn call(&mut self, function: &Value, args: &[Value], target: Target) {
        let count: u32 = args.len() as u32;
        let sibling: Option<FunctionId> = match function {
            Value::Var(var, _) => self.group.members.get(var).copied(),
            _ => None,
        };
        let known: Option<FunctionId> = match function {
            Value::Global(id, _) => self.code.lambda(*id).map(|(function, _)| function),
            _ => sibling,
        }
        .filter(|known| self.code.function(*known).arity == count);

        let first: Slot = self.fresh();
        match (known, sibling) {
            (None, _) => self.value(function, first),
            // Any closure of the group has the captured values.
            (Some(_), Some(_)) => _ = self.emit(Op::Move { to: first, from: 0 }),
            // A top-level function never reads its closure.
            (Some(_), None) => {}
        }
        self.row(args);
        self.emit(match (target, known) {
            (Target::Return, Some(function)) => Op::TailCallKnown { first, function },
            (Target::Return, None) => Op::TailCall { first, count },
            (Target::Slot(to) | Target::Ignored(to), Some(function)) => {
                Op::CallKnown { to, first, function }
            }
            (Target::Slot(to) | Target::Ignored(to), None) => Op::Call { to, first, count },
        });
    }

    fn effect(&mut self, effect: Effect, args: &[Value], target: Target) {
        use Effect::{Compare, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual, Same};
        match (effect, args) {
            (Effect::ArrayGet, [array, index]) => {
                let (array, index): (Slot, Slot) = (self.operand(array), self.operand(index));
                self.produce(target, |to| Op::ArrayGet { to, array, index });
            }
            (Effect::ArrayPut, [array, index, element]) => {
                let [array, index, from]: [Slot; 3] =
                    [array, index, element].map(|arg| self.operand(arg));
                self.emit(Op::ArrayPut { array, index, from });
                self.unit(target);
            }
            (
                Compare | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Same,
                [a, b],
            ) => {
                let (a, b): (Slot, Slot) = (self.operand(a), self.operand(b));
                self.produce(target, |to| Op::Compare { effect, to, a, b });
            }
            _ => {
                let (first, count): (Slot, u8) = (self.row(args), args.len() as u8);
                self.produce(target, |to| Op::Effect { effect, count, to, first });
            }
        }
    }

    fn matching(&mut self, subject: &Value, arms: &[Arm], default: Option<&Comp>, target: Target) {
        let subject: Slot = self.operand(subject);
        let constructors = arms.iter().filter_map(|arm| match arm.case {
            Case::Constructor(_, constructor) => Some(constructor),
            _ => None,
        });
        let mut entries: Vec<Option<Label>> = Vec::new();
        let table: usize = self.code.labels.len();
        if let Some(last) = constructors.max() {
            entries.resize(last as usize + 2, None);
            self.code.labels.resize(table + entries.len(), 0);
            self.emit(Op::Switch { subject, table: table as u32, count: last + 1 });
        }
        let mut to_end: Vec<Label> = Vec::new();
        for arm in arms {
            if let Case::Constructor(_, constructor) = arm.case {
                entries[constructor as usize].get_or_insert(self.here());
            }
            let to_next: Option<Label> = self.scoped(|this| this.test(subject, &arm.case));
            self.scoped(|this| this.arm(subject, arm, target));
            to_end.extend(self.leave(target));
            self.land(to_next);
        }
        let otherwise: Label = self.here();
        for (label, entry) in self.code.labels[table..].iter_mut().zip(&entries) {
            *label = entry.unwrap_or(otherwise);
        }
        self.tables.push(table..table + entries.len());
        match default {
            Some(default) => self.comp(default, target),
            None => self.stop(Stop::IllTyped),
        }
        self.land(to_end);
    }

    /// A jump that is taken unless the subject fits the case. A constructor needs none.
    fn test(&mut self, subject: Slot, case: &Case) -> Option<Label> {
        let test: Test = match case {
            Case::Constructor(..) => return None,
            Case::Literal(literal) => Test::Literal(literal.into()),
            Case::Tag(name) => Test::Tag(self.tag(name)),
            Case::Exception(name) => {
                let token: Option<Slot> = name.token.map(|var| self.operand(&Value::var(var)));
                Test::Exception(name.declaration, token)
            }
        };
        let test: u32 = add(&mut self.code.tests, test);
        Some(self.emit(Op::JumpUnlessFits { subject, test, target: 0 }))
    }

    fn arm(&mut self, subject: Slot, arm: &Arm, target: Target) {
        for (binder, index) in arm.binders.iter().zip(0..) {
            if let Some(var) = binder {
                let to: Slot = self.fresh();
                self.emit(Op::Project { to, from: subject, index });
                self.slots.insert(*var, to);
            }
        }
        self.comp(&arm.body, target);
    }

    fn while_loop(&mut self, it: &While) {
        let (start, live): (Label, Slot) = (self.here(), self.next);
        self.check(it.invariant.as_ref(), it.span);
        let to_end: Vec<Label> = self.scoped(|this| this.jump_unless(&it.condition));
        self.discard(&it.body);
        self.emit(Op::Repeat { target: start, live });
        self.land(to_end);
    }

    fn check(&mut self, invariant: Option<&Comp>, span: Span) {
        let Some(invariant) = invariant.filter(|_| self.code.checks_invariants) else { return };
        self.scoped(|this| {
            let condition: Slot = this.fresh();
            let raises: Label = this.emit(Op::PushHandler { target: 0, exception: condition });
            this.comp(invariant, Target::Slot(condition));
            this.emit(Op::PopHandler);
            let holds: Label = this.emit(Op::JumpIf { truth: true, condition, target: 0 });
            this.land([raises]);
            this.stop(Stop::Invariant(span));
            this.land([holds]);
        })
    }

    fn jump_unless(&mut self, condition: &Comp) -> Vec<Label> {
        let mut rest: &Comp = condition;
        while let Comp::Do(stmts, result) = rest {
            stmts.iter().for_each(|stmt| self.stmt(stmt));
            rest = result;
        }
        if let Comp::Ret(value) = rest {
            return self.jump_if(value, false);
        }
        let condition: Slot = self.fresh();
        self.comp(rest, Target::Slot(condition));
        vec![self.emit(Op::JumpIf { truth: false, condition, target: 0 })]
    }

    fn for_loop(&mut self, it: &For) {
        let index: Slot = self.row([&it.first, &it.last]);
        let (a, b): (Slot, Slot) =
            if it.downward { (index, index + 1) } else { (index + 1, index) };
        let to_end: Label = self.emit(Op::JumpIfLess { truth: true, a, b, target: 0 });
        self.slots.insert(it.index, index);
        self.check(it.invariant.as_ref(), it.span);
        self.discard(&it.body);
        self.emit(Op::Count { downward: it.downward, index, target: to_end + 1 });
        self.land([to_end]);
    }

    fn catch(&mut self, it: &Catch, target: Target) {
        // Holds the result of the body, or the exception.
        let slot: Slot = self.fresh();
        let to_handler: Label = self.emit(Op::PushHandler { target: 0, exception: slot });
        self.comp(&it.body, Target::Slot(slot));
        self.emit(Op::PopHandler);
        match (&it.on_return, target) {
            (Some((var, next)), _) => {
                self.slots.insert(*var, slot);
                self.comp(next, target);
            }
            (None, _) => self.produce(target, |to| Op::Move { to, from: slot }),
        }
        let to_end: Option<Label> = self.leave(target);
        self.land([to_handler]);
        self.slots.insert(it.exception, slot);
        self.comp(&it.on_raise, target);
        self.land(to_end);
    }
}
