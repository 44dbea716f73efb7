//! The parts of a subject that its patterns look at.

use camlaw_ir::{DataId, ExceptionId, Literal, Region, Type};
use rustc_hash::FxHashMap;

use crate::typing::tree::Ident;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PlaceId(pub usize);

impl PlaceId {
    pub const SUBJECT: PlaceId = PlaceId(0);
}

/// One of the alternatives that a single switch tells apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Head<'t> {
    Constructor(DataId, u32),
    Exception(ExceptionId, Option<Ident>),
    Tag(&'t str),
    Literal(&'t Literal),
    /// Of an array.
    Length(usize),
}

/// How a place is reached from the one around it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Access<'t> {
    /// Of a tuple or of a record, with the type arguments of a polymorphic field.
    Part(u32, Vec<Type>),
    /// Of a mutable field.
    Contents(Region),
    /// Of a constructor; or an element, for an array.
    Argument(Head<'t>, usize),
    Forced,
}

pub(super) struct Place<'t> {
    /// `None` for the subject.
    pub path: Option<(PlaceId, Access<'t>)>,
    pub ty: Type,
}

pub(super) struct Places<'t> {
    pub all: Vec<Place<'t>>,
    ids: FxHashMap<(PlaceId, Access<'t>), PlaceId>,
}

impl<'t> Places<'t> {
    pub fn new(subject: Type) -> Places<'t> {
        Places { all: vec![Place { path: None, ty: subject }], ids: FxHashMap::default() }
    }

    pub fn within(
        &mut self,
        outer: PlaceId,
        access: Access<'t>,
        ty: impl FnOnce() -> Type,
    ) -> PlaceId {
        *self.ids.entry((outer, access)).or_insert_with_key(|path| {
            self.all.push(Place { path: Some(path.clone()), ty: ty() });
            PlaceId(self.all.len() - 1)
        })
    }
}

impl<'t> std::ops::Index<PlaceId> for Places<'t> {
    type Output = Place<'t>;

    fn index(&self, id: PlaceId) -> &Place<'t> {
        &self.all[id.0]
    }
}
