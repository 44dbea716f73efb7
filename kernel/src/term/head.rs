//! The forms that a term can take. The arguments of each are listed in brackets.

use camlaw_ir::{DataId, Effect, ExceptionId, GlobalId, Prim, Region, TypeVar};
use camlaw_typedstore::laws::Op;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Head {
    Ill,
    Sort(Sort),

    /// A variable of the sequent or the claim.
    Var(u32),
    /// A de Bruijn index.
    Bound(u32),
    /// An integer of any width, a character, or the bits of a float.
    Number(i64),
    /// `[characters and strings]`, joined.
    Text,
    /// `[fields]`: a constructor, a tuple, a record or an array.
    Make(Label),
    /// `[value]`.
    Is(Label),
    /// `[value]`. Of another constructor, it is some value of the right type.
    Field(Label, u32),
    /// `[body]`: a computation, or directly the function of the next parameter.
    Lambda,
    /// `[functions]`: one of a recursive group. Each first takes the whole group as parameters.
    Fix(u32),
    /// `[types]`: a top-level function, or a top-level value of which nothing is known.
    Global(GlobalId),
    /// A cell that the definition of a top-level value allocated.
    Static(GlobalId, u32),
    /// `[condition, then, else]`, on values or on computations. Also `not`, `&&` and `||`.
    If,
    /// `[a, b]`: identity, which is not OCaml's `=`.
    Equal,
    /// `[a, b]`, on integers.
    AtMost,
    /// `[a, b]`: OCaml's order on other data, left uninterpreted.
    Precedes,
    /// `[c0, c1, m1, c2, m2, …]` is `c0 + c1 * m1 + c2 * m2 + …`.
    Sum,
    /// `[factors]`.
    Product,
    Prim(Prim),
    /// `[int]`, as a mathematical integer.
    Exact,
    /// `[value]`: how many constructors it has.
    Size,
    /// `[value]`: how long the path through each constructor's first recursive field is.
    Spine,
    /// `[n]`: `n` if an array can be that long, else some length.
    Extent,
    /// `[computation]`: what it returns if it is pure and total, else some value.
    Result,
    /// `[computation, value]`: whether the computation only chooses among values, and may return this.
    Outcome,
    /// `[value, computation]`: a frame that goes on for that value, and fails for any other. It is
    /// part of no term, so code cannot use it to tell functions apart.
    Await,
    /// Some value of the stated type.
    Blank,
    /// `[length, value]`: a table that is blank outside `0 .. length - 1`.
    Filled,
    /// `[table, index]`.
    Select,
    /// `[table, index, value]`.
    Update,
    /// `[value]`, with its type forgotten.
    Pack,
    /// `[packed]`, at the stated type.
    Unpack,

    /// `[value]`.
    Return,
    /// `[exception]`.
    Raise,
    /// `[computation, continuation]`, with a handler as a third argument if it catches.
    Bind,
    /// `[function, arguments]`.
    Apply,
    Op(Op),
    Effect(Effect),
    /// `[w1, v1, w2, v2, …]`: returns one of the values at random, in proportion to the weights.
    Mix,
    /// `[values]`: lets the caller keep them, and changes nothing.
    Observe,
    /// `[invariant, computation]` is the computation.
    Hint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sort {
    Int,
    /// The mathematical integers, for measures and for facts about overflow.
    Integer,
    Char,
    Float,
    Int32,
    Int64,
    String,
    Bytes,
    Exn,
    Tagged,
    Packed,
    Var(TypeVar),
    Arrow,
    Tuple,
    Cell(Place),
    /// A record of a length and a cell that holds a table.
    Array,
    /// A function from every `int` to the element type.
    Table,
    Data(DataId),
    Comp,
}

impl Sort {
    pub const UNIT: Sort = Sort::Data(DataId::UNIT);
    pub const BOOL: Sort = Sort::Data(DataId::BOOL);
}

/// What a cell is part of. Cells of different places never alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Place {
    Region(Region),
    Array,
    /// The identity of a local exception.
    Token,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Label {
    Nth(u32),
    Exception(ExceptionId),
    /// A polymorphic variant, by the hash that stands for it at run time.
    Tag {
        hash: u32,
        payload: bool,
    },
}

impl Label {
    /// The constructor of a tuple, a record or an array.
    pub const ONLY: Label = Label::Nth(0);
}

/// Something of the program that a term names by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Global(u32),
    Data(u32),
    Exception(u32),
    TypeVar(u32),
}

pub(crate) type SymbolKind = fn(u32) -> Symbol;

impl Head {
    pub fn symbol(mut self) -> Option<Symbol> {
        self.symbol_mut().map(|(kind, number)| kind(*number))
    }

    pub(crate) fn symbol_mut(&mut self) -> Option<(SymbolKind, &mut u32)> {
        match self {
            Head::Global(id) | Head::Static(id, _) => Some((Symbol::Global, &mut id.0)),
            Head::Sort(Sort::Data(id) | Sort::Cell(Place::Region(Region::Field(id, _)))) => {
                Some((Symbol::Data, &mut id.0))
            }
            Head::Sort(Sort::Var(id)) => Some((Symbol::TypeVar, &mut id.0)),
            Head::Make(Label::Exception(id))
            | Head::Is(Label::Exception(id))
            | Head::Field(Label::Exception(id), _) => Some((Symbol::Exception, &mut id.0)),
            _ => None,
        }
    }
}
