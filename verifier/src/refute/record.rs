//! What happened in one run, as the code around the goal saw it.
//!
//! That code, the player, builds the inputs, runs inside each callback, and uses the result. Control
//! comes to it at each [`Event`]. Two sides differ to a caller exactly if, against the same moves,
//! their events differ.

use std::ops::Range;

use camlaw_ir::{DataId, ExceptionId, Literal, Type};
use camlaw_typedstore::model::{Loc, Val};
use rustc_hash::FxHashMap;

/// A position in [`Record::items`]. Sides number their items alike until they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub usize);

/// A value as the player writes it or sees it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Literal(Literal),
    Tuple(Vec<Term>),
    List(Vec<Term>),
    /// A constructor or a record. A mutable field shows what it holds.
    Construct(DataId, u32, Vec<Term>),
    Exception(ExceptionId, Vec<Term>),
    /// A polymorphic variant, by its hash, with one payload or none.
    Tag(i32, Vec<Term>),
    Item(ItemId),
    /// A position in the table of pure functions.
    Pure(usize),
    /// The contents of a reference: one term.
    Ref(Vec<Term>),
    Array(Vec<Term>),
    Bytes(Vec<u8>),
    /// A position in the store, for `===`.
    Location(u32),
    /// Not looked at.
    Hidden,
}

impl Term {
    pub const UNIT: Term = Term::Construct(DataId::UNIT, 0, Vec::new());

    pub fn parts(&self) -> &[Term] {
        match self {
            Term::Tuple(parts)
            | Term::List(parts)
            | Term::Construct(_, _, parts)
            | Term::Exception(_, parts)
            | Term::Tag(_, parts)
            | Term::Ref(parts)
            | Term::Array(parts) => parts,
            _ => &[],
        }
    }

    /// This term and those within it, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending: Vec<&Term> = vec![self];
        std::iter::from_fn(move || {
            let next: &Term = pending.pop()?;
            pending.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    pub fn items(&self) -> impl Iterator<Item = ItemId> {
        self.subterms().filter_map(|term| match term {
            Term::Item(id) => Some(*id),
            _ => None,
        })
    }
}

/// A value that the player can hold but not spell out.
#[derive(Clone, Debug)]
pub struct Item {
    pub ty: Type,
    pub value: Val,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub enum Role {
    /// A reference, an array, bytes or a mutable record. `initial` is there if the player made it.
    Object { contents: Term, initial: Option<Term> },
    /// A function that the player was given. Functions have no identity: each sighting is new.
    Function,
    /// A function that the player made. It acts when it has this many arguments.
    Callback { arity: usize },
    /// A value of a sealed type, or a local exception. It can only be handed back.
    Sealed,
}

/// A total function with no effect: a table that grows as it is called.
#[derive(Clone, Debug)]
pub struct PureFunction {
    pub ty: Type,
    pub arity: usize,
    pub cases: Vec<(Vec<Term>, Term)>,
    pub default: Option<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    pub what: Happening,
    /// Printed since the last event, on standard output and on standard error.
    pub text: [Vec<u8>; 2],
    /// The objects that are new or have changed, with what they hold.
    pub changes: Vec<(ItemId, Term)>,
    /// Items from here on are first seen in this event.
    pub first_new: ItemId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Happening {
    /// Names came into scope: top-level definitions, or the variables of the prefix.
    Bound(Vec<(String, Term)>),
    Called(ItemId, Vec<Term>),
    Returned(Term),
    Raised(Term),
    /// It runs for ever, and prints these again and again.
    Loops([Vec<u8>; 2]),
    Exited(i64),
}

impl Happening {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Happening::Bound(names) => names.iter().map(|(_, term)| term).collect(),
            Happening::Called(_, args) => args.iter().collect(),
            Happening::Returned(term) | Happening::Raised(term) => vec![term],
            Happening::Loops(_) | Happening::Exited(_) => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Move {
    /// Makes these items, which may refer to each other.
    Define(Range<usize>),
    /// Sets an element or a field; the position is 0 for a reference.
    Write(ItemId, usize, Term),
    /// Makes a cell that nothing uses, which `===` can see.
    Allocate,
    Call(ItemId, Vec<Term>),
    /// Ends a callback.
    Return(Term),
    Raise(Term),
    /// Chooses the goal's arguments.
    Arguments(Vec<Term>),
    RunPrefix,
    RunSide,
    /// The event at this position happened.
    Event(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Record {
    pub items: Vec<Item>,
    pub objects: Vec<ItemId>,
    pub object_at: FxHashMap<Loc, ItemId>,
    /// The items of [`Role::Function`].
    pub functions: Vec<ItemId>,
    pub moves: Vec<Move>,
    pub events: Vec<Event>,
}

impl Record {
    pub fn next_id(&self) -> ItemId {
        ItemId(self.items.len())
    }

    /// `identity` is the location that stands for an object.
    pub fn add(&mut self, item: Item, identity: Option<Loc>) -> ItemId {
        let id: ItemId = self.next_id();
        match item.role {
            Role::Object { .. } => self.objects.push(id),
            Role::Function => self.functions.push(id),
            Role::Callback { .. } | Role::Sealed => {}
        }
        self.object_at.extend(identity.map(|loc| (loc, id)));
        self.items.push(item);
        id
    }

    /// Drops the items from `first` on.
    pub fn forget(&mut self, first: ItemId) {
        if first < self.next_id() {
            self.items.truncate(first.0);
            self.objects.retain(|id| *id < first);
            self.functions.retain(|id| *id < first);
            self.object_at.retain(|_, id| *id < first);
        }
    }

    /// What an object held when it was last seen.
    pub fn contents(&self, id: ItemId) -> Option<&Term> {
        match &self[id].role {
            Role::Object { contents, .. } => Some(contents),
            _ => None,
        }
    }

    pub fn set_contents(&mut self, id: ItemId, term: Term) {
        if let Role::Object { contents, .. } = &mut self.items[id.0].role {
            *contents = term;
        }
    }
}

impl std::ops::Index<ItemId> for Record {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id.0]
    }
}

/// The types of the first `arity` parameters of a function, and of what is left.
pub fn split_arrow(ty: &Type, arity: usize) -> (Vec<Type>, Type) {
    let mut params: Vec<Type> = Vec::new();
    let mut rest: &Type = ty;
    while params.len() < arity
        && let Type::Arrow(from, to) = rest
    {
        params.push((**from).clone());
        rest = to;
    }
    (params, rest.clone())
}
