//! Primitives. The prelude names one as `external f : ... = "%name"` and builds the rest on them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Type, TypeVar};

/// The types of a primitive's arguments and result, over [`TypeVar::ELEMENT`].
pub struct Signature {
    pub args: Vec<Type>,
    pub result: Type,
}

macro_rules! sort {
    (unit) => {
        Type::unit()
    };
    (bool) => {
        Type::bool()
    };
    (any) => {
        Type::Var(TypeVar::ELEMENT)
    };
    (list) => {
        Type::list(sort!(any))
    };
    (array) => {
        Type::Array(Arc::new(sort!(any)))
    };
    ($base:ident) => {
        Type::$base
    };
}

macro_rules! primitives {
    ($(#[$doc:meta])* $kind:ident {
        $($(#[$about:meta])* $variant:ident $name:literal ($($arg:ident),*) -> $result:ident,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum $kind {
            $($(#[$about])* $variant,)*
        }

        impl $kind {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn signature(self) -> Signature {
                match self {
                    $(Self::$variant => Signature { args: vec![$(sort!($arg)),*], result: sort!($result) },)*
                }
            }
        }
    };
}

primitives! {
    /// A pure and total function of its arguments.
    Prim {
        Add "add" (Int, Int) -> Int,
        Sub "sub" (Int, Int) -> Int,
        Mul "mul" (Int, Int) -> Int,
        Neg "neg" (Int) -> Int,
        /// Gives 0 for a zero divisor; the prelude raises before that.
        Div "div" (Int, Int) -> Int,
        /// Gives the dividend for a zero divisor; the prelude raises before that.
        Mod "mod" (Int, Int) -> Int,
        BitAnd "land" (Int, Int) -> Int,
        BitOr "lor" (Int, Int) -> Int,
        BitXor "lxor" (Int, Int) -> Int,
        ShiftLeft "lsl" (Int, Int) -> Int,
        ShiftRight "lsr" (Int, Int) -> Int,
        ShiftRightSigned "asr" (Int, Int) -> Int,
        IntEq "int_eq" (Int, Int) -> bool,
        IntLt "int_lt" (Int, Int) -> bool,
        IntLe "int_le" (Int, Int) -> bool,
        Not "not" (bool) -> bool,
        /// Both operands are values, so there is nothing to cut short.
        And "and" (bool, bool) -> bool,
        Or "or" (bool, bool) -> bool,
        CharCode "char_code" (Char) -> Int,
        /// Keeps the low eight bits.
        CharOfCode "char_of_code" (Int) -> Char,
        FloatEq "float_eq" (Float, Float) -> bool,
        Concat "concat" (String, String) -> String,
        StringLength "string_length" (String) -> Int,
        StringOfInt "string_of_int" (Int) -> String,
        ArrayLength "array_length" (array) -> Int,
    }
}

primitives! {
    /// A primitive that may use the store, print, raise, choose or run forever.
    Effect {
        /// Writes to standard output.
        Print "print" (String) -> unit,
        /// Structural comparisons read cells, raise on functions and may loop on cycles.
        Compare "compare" (any, any) -> Int,
        Equal "equal" (any, any) -> bool,
        NotEqual "not_equal" (any, any) -> bool,
        Less "less" (any, any) -> bool,
        LessEqual "less_equal" (any, any) -> bool,
        Greater "greater" (any, any) -> bool,
        GreaterEqual "greater_equal" (any, any) -> bool,
        /// `==`.
        Same "same" (any, any) -> bool,
        /// The prelude checks lengths and indices before each array operation.
        ArrayNew "anew" (Int, any) -> array,
        ArrayOfList "alist" (list) -> array,
        ArrayGet "aget" (array, Int) -> any,
        ArrayPut "aput" (array, Int, any) -> unit,
    }
}
