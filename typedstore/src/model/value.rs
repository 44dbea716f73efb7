//! Run-time values. They form no cycles: a cycle always passes through the store.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use camlaw_ir::{DataId, ExceptionId, GlobalId, Literal};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Loc;

/// `==` on these is structural, does not follow locations, and compares floats bit for bit.
#[derive(Clone)]
pub enum Val {
    Int(i64),
    Char(u8),
    Float(f64),
    Int32(i32),
    Int64(i64),
    /// A constructor without arguments, by its position in the declaration.
    Constant(DataId, u32),
    /// A polymorphic variant without a payload, by its [`tag_hash`].
    Tag(i32),
    /// The identity of a local exception.
    Token(u32),
    Ref(Loc),
    /// The cell of a mutable field.
    Field(Loc),
    /// With its length. The empty array has no binding.
    Array(Loc, u32),
    /// With its length.
    Bytes(Loc, u32),
    String(Rc<Vec<u8>>),
    Block(Rc<Block>),
}

pub(super) type Fields = SmallVec<[Val; 2]>;

/// An immutable value with parts.
pub struct Block {
    pub head: Head,
    pub(super) fields: Fields,
    /// The last collection that reached this block.
    pub(super) mark: Cell<u32>,
}

/// A compiled function of one [`Machine`](super::Machine).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub(super) u32);

/// What a [`Block`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Tuple,
    /// A constructor with arguments, by its position in the declaration, or a record.
    Data(DataId, u32),
    /// With the token of a local exception, or 0.
    Exception(ExceptionId, u32),
    /// A polymorphic variant with a payload, by its [`tag_hash`].
    Tag(i32),
    /// The fields are the values that it captures.
    Closure(FunctionId),
    /// The fields are a closure and its first arguments.
    Partial,
    /// A function of one argument, which the [`Host`](super::Host) runs. The fields are the host's.
    Host(u32),
    /// A function that has only a type. Calling it stops the run.
    Opaque(GlobalId),
}

impl Head {
    pub const CONS: Head = Head::Data(DataId::LIST, 1);

    pub fn is_function(self) -> bool {
        matches!(self, Head::Closure(_) | Head::Partial | Head::Host(_) | Head::Opaque(_))
    }
}

/// The number by which OCaml knows, orders and hashes the polymorphic variant `name`.
pub fn tag_hash(name: &str) -> i32 {
    let sum: i32 =
        name.bytes().fold(0, |sum, byte| sum.wrapping_mul(223).wrapping_add(byte.into()));
    (sum << 1) >> 1
}

impl Val {
    pub const UNIT: Val = Val::Constant(DataId::UNIT, 0);
    pub const NIL: Val = Val::Constant(DataId::LIST, 0);

    pub fn bool(truth: bool) -> Val {
        Val::Constant(DataId::BOOL, truth.into())
    }

    pub fn string(text: impl Into<Vec<u8>>) -> Val {
        Val::String(Rc::new(text.into()))
    }

    pub fn block(head: Head, fields: impl IntoIterator<Item = Val>) -> Val {
        Val::with_fields(head, fields.into_iter().collect())
    }

    #[inline]
    pub(super) fn with_fields(head: Head, fields: Fields) -> Val {
        Val::Block(Rc::new(Block { head, fields, mark: Cell::new(0) }))
    }

    /// A constructor, with or without arguments, or a record.
    pub fn construct(data: DataId, constructor: u32, args: Vec<Val>) -> Val {
        if args.is_empty() {
            Val::Constant(data, constructor)
        } else {
            Val::block(Head::Data(data, constructor), args)
        }
    }

    #[inline]
    pub fn cons(first: Val, rest: Val) -> Val {
        Val::with_fields(Head::CONS, Fields::from_buf([first, rest]))
    }

    pub fn list(items: Vec<Val>) -> Val {
        items.into_iter().rev().fold(Val::NIL, |rest, item| Val::cons(item, rest))
    }

    /// An exception that is not local.
    pub fn exception(declaration: ExceptionId, args: impl IntoIterator<Item = Val>) -> Val {
        Val::block(Head::Exception(declaration, 0), args)
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Val::Constant(DataId::BOOL, constructor) => Some(*constructor == 1),
            _ => None,
        }
    }

    /// The fields of a block; none for any other value.
    #[inline]
    pub fn fields(&self) -> &[Val] {
        match self {
            Val::Block(block) => &block.fields,
            _ => &[],
        }
    }

    /// The items of a list.
    pub fn items(&self) -> impl Iterator<Item = &Val> {
        std::iter::successors(Some(self), |list| list.fields().get(1))
            .filter_map(|list| list.fields().first())
    }

    /// The binding that this value points to.
    pub fn loc(&self) -> Option<Loc> {
        match self {
            Val::Array(_, 0) => None,
            Val::Ref(loc) | Val::Field(loc) | Val::Array(loc, _) | Val::Bytes(loc, _) => Some(*loc),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn take(&mut self) -> Val {
        std::mem::replace(self, Val::UNIT)
    }
}

impl From<&Literal> for Val {
    fn from(literal: &Literal) -> Val {
        match literal {
            Literal::Int(n) => Val::Int(*n),
            Literal::Char(c) => Val::Char(*c),
            Literal::Float(bits) => Val::Float(f64::from_bits(*bits)),
            Literal::Int32(n) => Val::Int32(*n),
            Literal::Int64(n) => Val::Int64(*n),
            Literal::String(text) => Val::string(&**text),
        }
    }
}

impl Block {
    pub fn fields(&self) -> &[Val] {
        &self.fields
    }
}

impl Drop for Block {
    /// Frees the blocks below in a loop, as a list may be longer than the stack is deep.
    fn drop(&mut self) {
        let mut orphans: SmallVec<[Rc<Block>; 4]> = SmallVec::new();
        adopt(&mut self.fields, &mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            if let Some(block) = Rc::get_mut(&mut orphan) {
                adopt(&mut block.fields, &mut orphans);
            }
        }
    }
}

/// Empties `fields`, and keeps the blocks that nothing else holds.
#[inline]
fn adopt(fields: &mut Fields, orphans: &mut SmallVec<[Rc<Block>; 4]>) {
    while let Some(field) = fields.pop() {
        if let Val::Block(block) = field
            && Rc::strong_count(&block) == 1
        {
            orphans.push(block);
        }
    }
}

/// Whether two values agree, leaving aside the fields of blocks and where locations point.
pub fn same_surface(left: &Val, right: &Val) -> bool {
    match (left, right) {
        (Val::Int(a), Val::Int(b)) | (Val::Int64(a), Val::Int64(b)) => a == b,
        (Val::Char(a), Val::Char(b)) => a == b,
        (Val::Float(a), Val::Float(b)) => a.to_bits() == b.to_bits(),
        (Val::Int32(a), Val::Int32(b)) | (Val::Tag(a), Val::Tag(b)) => a == b,
        (Val::Constant(_, a), Val::Constant(_, b)) | (Val::Token(a), Val::Token(b)) => a == b,
        (Val::Ref(_), Val::Ref(_)) | (Val::Field(_), Val::Field(_)) => true,
        (Val::Array(_, a), Val::Array(_, b)) | (Val::Bytes(_, a), Val::Bytes(_, b)) => a == b,
        (Val::String(a), Val::String(b)) => a == b,
        (Val::Block(a), Val::Block(b)) => a.head == b.head && a.fields.len() == b.fields.len(),
        _ => false,
    }
}

/// The pairs of blocks met in a walk over two values, so that sharing is walked once.
#[derive(Default)]
pub(super) struct PairsSeen(FxHashSet<(*const Block, *const Block)>);

impl PairsSeen {
    pub(super) fn is_new(&mut self, left: &Rc<Block>, right: &Rc<Block>) -> bool {
        let shared: bool = Rc::strong_count(left) > 1 || Rc::strong_count(right) > 1;
        !shared || self.0.insert((Rc::as_ptr(left), Rc::as_ptr(right)))
    }
}

impl PartialEq for Val {
    fn eq(&self, other: &Val) -> bool {
        let mut seen: PairsSeen = PairsSeen::default();
        let mut pending: Vec<(&Val, &Val)> = Vec::new();
        let mut next: Option<(&Val, &Val)> = Some((self, other));
        while let Some((left, right)) = next {
            if !same_surface(left, right) || left.loc() != right.loc() {
                return false;
            }
            if let (Val::Block(a), Val::Block(b)) = (left, right)
                && !Rc::ptr_eq(a, b)
                && seen.is_new(a, b)
            {
                pending.extend(a.fields.iter().zip(&b.fields));
            }
            next = pending.pop();
        }
        true
    }
}

impl fmt::Debug for Val {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const MOST_BLOCKS: usize = 100;
        sketch(self, &mut { MOST_BLOCKS }, out)
    }
}

fn sketch(value: &Val, blocks_left: &mut usize, out: &mut fmt::Formatter) -> fmt::Result {
    match value {
        Val::Int(n) => write!(out, "{n}"),
        Val::Char(c) => write!(out, "'{}'", c.escape_ascii()),
        Val::Float(x) => write!(out, "{x:?}"),
        Val::Int32(n) => write!(out, "{n}l"),
        Val::Int64(n) => write!(out, "{n}L"),
        Val::Constant(data, constructor) => write!(out, "Constant({data:?}, {constructor})"),
        Val::Tag(hash) => write!(out, "Tag({hash})"),
        Val::Token(token) => write!(out, "Token({token})"),
        Val::Ref(loc) => write!(out, "Ref({})", loc.0),
        Val::Field(loc) => write!(out, "Field({})", loc.0),
        Val::Array(loc, length) => write!(out, "Array({}, {length})", loc.0),
        Val::Bytes(loc, length) => write!(out, "Bytes({}, {length})", loc.0),
        Val::String(text) => write!(out, "\"{}\"", text.escape_ascii()),
        Val::Block(_) if *blocks_left == 0 => write!(out, "..."),
        Val::Block(block) => {
            *blocks_left -= 1;
            write!(out, "[{:?}", block.head)?;
            for field in &block.fields {
                write!(out, " ")?;
                sketch(field, blocks_left, out)?;
            }
            write!(out, "]")
        }
    }
}
