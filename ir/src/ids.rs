//! Typed indices into the tables of a [`Program`](crate::Program), and places in the source.

use serde::{Deserialize, Serialize};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A source file.
    FileId,
    /// A variant, record or abstract type.
    DataId,
    /// A type parameter. The names of one `let` may share it, but it is never bound within its own scope.
    TypeVar,
    /// An exception declaration.
    ExceptionId,
    /// A top-level definition.
    GlobalId,
    /// A local variable. Each is bound in one place.
    VarId,
    /// A goal.
    GoalId,
    /// A law of a functor's parameter.
    LawId,
}

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}
