//! Type constructors: what a declaration says, and what a signature hides.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::stamps::Stamp;
use super::tree::Ty;
use super::types::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TyconId(pub u32);

/// A type constructor.
#[derive(Clone, Debug, Default)]
pub struct Tycon<'a> {
    pub name: &'a str,
    pub origin: Origin,
    pub stamp: Stamp,
    pub params: Vec<Ty>,
    pub variance: Vec<Variance>,
    /// What it abbreviates.
    pub manifest: Option<Ty>,
    /// The `u` of `type t = private u`.
    pub private_manifest: Option<Ty>,
    /// What it stands for behind a signature.
    pub hidden: Option<Ty>,
    /// While this is not zero, `hidden` counts as a manifest.
    pub revealed: u32,
    pub shape: Shape<'a>,
    pub private: bool,
    /// Abstract outside the prelude.
    pub library_only: bool,
    /// A signature hides its shape.
    pub sealed: bool,
    /// While it is abstract, its values count as pure.
    pub pure: bool,
    /// No variable of a lower level may mention it.
    pub scope: Level,
    pub special: Option<Special>,
    /// Which parameters are declared with `!`.
    pub injective: Vec<bool>,
    pub nonrec: bool,
    /// Declared by `and`.
    pub continues_group: bool,
}

impl Tycon<'_> {
    pub fn counts_as_pure(&self) -> bool {
        self.pure
            && self.manifest.or(self.private_manifest).is_none()
            && matches!(self.shape, Shape::Abstract)
    }

    /// What it stands for at run time, if that is another type.
    pub fn representation(&self) -> Option<Ty> {
        self.hidden.or(self.manifest).or(self.private_manifest)
    }
}

/// Where a type, a module or a module type is declared.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The unit, unless it is the prelude's.
    pub unit: Option<usize>,
    /// The modules around it, each followed by a dot.
    pub path: Rc<str>,
    /// The same as in `Set.Make(String).`, if it comes of a functor applied to a named module.
    pub applied: Option<Rc<str>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Special {
    Base(camlaw_ir::Type),
    Array,
    Ref,
    Lazy,
    Format,
    /// The name of a locally abstract type, whose manifest is a variable.
    Local,
    InlineRecord,
}

#[derive(Clone, Debug, Default)]
pub enum Shape<'a> {
    #[default]
    Abstract,
    Variant(Rc<Members<'a, Case<'a>>>),
    Record(Rc<Members<'a, Field<'a>>>),
}

impl Shape<'_> {
    /// The types of the arguments or of the fields.
    pub fn parts(&self) -> Vec<Ty> {
        match self {
            Shape::Abstract => Vec::new(),
            Shape::Variant(cases) => {
                cases.list.iter().flat_map(|case| &case.args).copied().collect()
            }
            Shape::Record(fields) => fields.list.iter().map(|field| field.ty).collect(),
        }
    }
}

/// The constructors or the fields of a type.
#[derive(Debug)]
pub struct Members<'a, T> {
    pub list: Vec<T>,
    pub positions: FxHashMap<&'a str, u32>,
}

impl<'a, T> Members<'a, T> {
    pub fn new(list: Vec<T>, name: fn(&T) -> &'a str) -> Rc<Members<'a, T>> {
        let positions: FxHashMap<&str, u32> = list.iter().map(name).zip(0..).collect();
        Rc::new(Members { list, positions })
    }
}

#[derive(Clone, Debug)]
pub struct Case<'a> {
    pub name: &'a str,
    pub args: Vec<Ty>,
}

#[derive(Clone, Debug)]
pub struct Field<'a> {
    pub name: &'a str,
    pub mutable: bool,
    /// The variables that a polymorphic field quantifies.
    pub quantified: Vec<Ty>,
    pub ty: Ty,
}

/// The positions in which a parameter may occur.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
}

impl Variance {
    pub const COVARIANT: Variance = Variance { positive: true, negative: false };
    pub const CONTRAVARIANT: Variance = Variance { positive: false, negative: true };
    pub const INVARIANT: Variance = Variance { positive: true, negative: true };

    pub fn compose(self, inner: Variance) -> Variance {
        Variance {
            positive: self.positive && inner.positive || self.negative && inner.negative,
            negative: self.positive && inner.negative || self.negative && inner.positive,
        }
    }

    pub fn union(self, other: Variance) -> Variance {
        Variance {
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
        }
    }

    pub fn allows(self, other: Variance) -> bool {
        self.union(other) == self
    }
}
