//! What lowering does not model, and the words for it.

use camlaw_ir::{Fault, Span, Unsupported};

#[derive(Clone, Copy)]
pub(super) enum Construct<'a> {
    /// A name of the library, such as `Obj.magic`.
    Name(&'a str),
    Cast,
    WritingGuard,
    LazyBeforeTest,
    LazyAlternative,
    LazyBesideMutable,
    LongListPattern,
    InterleavedTuple,
    CyclicValue,
    RecursiveEffects,
    ComputedPolymorphicField,
    MutablePolymorphicField,
    RetypedAlias,
    DoubtfulIdentity,
    /// A fault of camlaw's own.
    IllTyped(&'a Fault),
    /// Something that an unsupported top-level effect may have changed.
    After(&'a Unsupported),
}

impl Construct<'_> {
    pub fn at(self, span: Span) -> Unsupported {
        let construct: String = match self {
            Construct::Name(name) => format!("`{name}`"),
            Construct::Cast => "an `external` that changes the type of a value".into(),
            Construct::WritingGuard => {
                "a guard that may write a field which later cases match".into()
            }
            Construct::LazyBeforeTest => {
                "a `lazy` pattern to the left of a test, after the first case".into()
            }
            Construct::LazyAlternative => "a `lazy` pattern within an or-pattern".into(),
            Construct::LazyBesideMutable => "a match with both `lazy` and mutable patterns".into(),
            Construct::LongListPattern => "a list pattern of more than 10,000 items".into(),
            Construct::InterleavedTuple => {
                "a tuple pattern that may fail, read or force before its tuple is complete".into()
            }
            Construct::CyclicValue => "a cycle of immutable data built by `let rec`".into(),
            Construct::RecursiveEffects => {
                "a `let rec` in which several values have effects".into()
            }
            Construct::ComputedPolymorphicField => {
                "a polymorphic field whose contents are computed".into()
            }
            Construct::MutablePolymorphicField => "a field that is mutable and polymorphic".into(),
            Construct::RetypedAlias => "an `as` pattern that changes the type of this value".into(),
            Construct::DoubtfulIdentity => {
                "an exception or a type of a functor's parameter that may equal another".into()
            }
            Construct::IllTyped(fault) => format!("code that camlaw fails to translate ({fault})"),
            Construct::After(effect) => {
                format!("{}, which may change a top-level value as it runs", effect.construct)
            }
        };
        Unsupported { construct, span }
    }
}
