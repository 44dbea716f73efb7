//! The instructions of the register machine.
//!
//! A frame holds the closure in slot 0, then the arguments, then variables and temporaries. A call
//! puts the function and its arguments in the caller's first free slots, where the new frame starts.

use camlaw_ir::{Effect, ExceptionId, GlobalId, Prim};

use super::{FunctionId, TypeKey, Val};

/// A position in a frame.
pub(super) type Slot = u32;
/// A position in the compiled code.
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
