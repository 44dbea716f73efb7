//! The typed store: a list of bindings, each with the type of its contents.

use std::rc::Rc;

use super::Val;

/// A position in the store. It may be past the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Loc(pub u32);

impl Loc {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An `ml_type`, as numbered by [`Machine::type_key`](super::Machine::type_key).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeKey(pub(super) u32);

impl TypeKey {
    /// Fits every type. Type parameters are erased at run time, so a type that has one gets this.
    pub const ANY: TypeKey = TypeKey(0);

    #[inline]
    fn fits(self, other: TypeKey) -> bool {
        self == other || self == TypeKey::ANY || other == TypeKey::ANY
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// The type of a cell's contents. [`TypeKey::ANY`] for arrays and bytes.
    pub ty: TypeKey,
    pub contents: Contents,
}

/// Copies of a store share arrays and bytes until one is written.
#[derive(Clone, Debug, PartialEq)]
pub enum Contents {
    Cell(Val),
    Array(Rc<Vec<Val>>),
    Bytes(Rc<Vec<u8>>),
}

impl Contents {
    /// The values held: none for bytes.
    pub fn values(&self) -> &[Val] {
        match self {
            Contents::Cell(value) => std::slice::from_ref(value),
            Contents::Array(elements) => elements,
            Contents::Bytes(_) => &[],
        }
    }

    /// The size, in values.
    pub(super) fn weight(&self) -> usize {
        match self {
            Contents::Bytes(bytes) => 1 + bytes.len() / size_of::<Val>(),
            _ => self.values().len(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Store {
    /// In order of allocation.
    pub bindings: Vec<Binding>,
    /// Positions that the collector has freed. It works only in [`run`](super::run).
    pub(super) free: Vec<Loc>,
    /// The weight allocated since the last collection.
    pub(super) allocated: usize,
}

impl PartialEq for Store {
    fn eq(&self, other: &Store) -> bool {
        self.bindings == other.bindings
    }
}

impl Store {
    /// `cnew`.
    #[inline]
    pub fn new_cell(&mut self, ty: TypeKey, contents: Val) -> Loc {
        self.append(Binding { ty, contents: Contents::Cell(contents) })
    }

    pub fn new_array(&mut self, elements: Vec<Val>) -> Val {
        let length: u32 = elements.len() as u32;
        if length == 0 {
            return Val::Array(Loc(u32::MAX), 0);
        }
        let contents: Contents = Contents::Array(Rc::new(elements));
        Val::Array(self.append(Binding { ty: TypeKey::ANY, contents }), length)
    }

    pub fn new_bytes(&mut self, bytes: Vec<u8>) -> Val {
        let length: u32 = bytes.len() as u32;
        let contents: Contents = Contents::Bytes(Rc::new(bytes));
        Val::Bytes(self.append(Binding { ty: TypeKey::ANY, contents }), length)
    }

    #[inline]
    fn append(&mut self, binding: Binding) -> Loc {
        self.allocated += binding.contents.weight();
        if let Some(loc) = self.free.pop() {
            self.bindings[loc.index()] = binding;
            return loc;
        }
        self.bindings.push(binding);
        Loc(self.bindings.len() as u32 - 1)
    }

    /// `cget`: `None` on a wrong index or type.
    #[inline]
    pub fn cell(&self, loc: Loc, ty: TypeKey) -> Option<&Val> {
        match self.bindings.get(loc.index())? {
            Binding { ty: own, contents: Contents::Cell(value) } if own.fits(ty) => Some(value),
            _ => None,
        }
    }

    /// For `cput`: `None` on a wrong index or type.
    #[inline]
    pub fn cell_mut(&mut self, loc: Loc, ty: TypeKey) -> Option<&mut Val> {
        match self.bindings.get_mut(loc.index())? {
            Binding { ty: own, contents: Contents::Cell(value) } if own.fits(ty) => Some(value),
            _ => None,
        }
    }

    /// What a value points to, if anything.
    pub fn contents(&self, pointer: &Val) -> Option<&Contents> {
        Some(&self.bindings.get(pointer.loc()?.index())?.contents)
    }

    #[inline]
    pub fn array(&self, array: &Val) -> Option<&[Val]> {
        let Val::Array(loc, length) = array else { return None };
        match self.bindings.get(loc.index()) {
            _ if *length == 0 => Some(&[]),
            Some(Binding { contents: Contents::Array(elements), .. }) => Some(elements),
            _ => None,
        }
    }

    #[inline]
    pub fn array_mut(&mut self, array: &Val) -> Option<&mut [Val]> {
        let Val::Array(loc, length) = array else { return None };
        match self.bindings.get_mut(loc.index()) {
            _ if *length == 0 => Some(&mut []),
            Some(Binding { contents: Contents::Array(elements), .. }) => {
                Some(Rc::make_mut(elements).as_mut_slice())
            }
            _ => None,
        }
    }

    pub fn bytes(&self, bytes: &Val) -> Option<&[u8]> {
        match self.contents(bytes)? {
            Contents::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    pub fn bytes_mut(&mut self, bytes: &Val) -> Option<&mut [u8]> {
        match &mut self.bindings.get_mut(bytes.loc()?.index())?.contents {
            Contents::Bytes(bytes) => Some(Rc::make_mut(bytes).as_mut_slice()),
            _ => None,
        }
    }
}
