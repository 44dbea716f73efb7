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
    (chars) => {
        Type::list(Type::Char)
    };
    (strings) => {
        Type::list(Type::String)
    };
    (floats) => {
        Type::Array(Arc::new(Type::Float))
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

        StringEq "string_eq" (String, String) -> bool,
        /// -1, 0 or 1.
        StringCompare "string_compare" (String, String) -> Int,
        /// Gives `'\000'` out of bounds.
        StringGet "string_get" (String, Int) -> Char,
        /// From a start and a length; empty if they are out of bounds.
        StringSub "string_sub" (String, Int, Int) -> String,
        /// Empty for a negative length.
        StringMake "string_make" (Int, Char) -> String,
        StringOfChars "string_of_chars" (chars) -> String,
        /// With a separator.
        StringJoin "string_join" (String, strings) -> String,
        BytesLength "bytes_length" (Bytes) -> Int,

        FloatAdd "float_add" (Float, Float) -> Float,
        FloatSub "float_sub" (Float, Float) -> Float,
        FloatMul "float_mul" (Float, Float) -> Float,
        FloatDiv "float_div" (Float, Float) -> Float,
        FloatPow "float_pow" (Float, Float) -> Float,
        FloatMod "float_mod" (Float, Float) -> Float,
        FloatAtan2 "float_atan2" (Float, Float) -> Float,
        FloatHypot "float_hypot" (Float, Float) -> Float,
        FloatCopySign "float_copy_sign" (Float, Float) -> Float,
        FloatNextAfter "float_next_after" (Float, Float) -> Float,
        FloatNeg "float_neg" (Float) -> Float,
        FloatAbs "float_abs" (Float) -> Float,
        FloatSqrt "float_sqrt" (Float) -> Float,
        FloatExp "float_exp" (Float) -> Float,
        FloatExp2 "float_exp2" (Float) -> Float,
        FloatExpm1 "float_expm1" (Float) -> Float,
        FloatLog "float_log" (Float) -> Float,
        FloatLog2 "float_log2" (Float) -> Float,
        FloatLog10 "float_log10" (Float) -> Float,
        FloatLog1p "float_log1p" (Float) -> Float,
        FloatSin "float_sin" (Float) -> Float,
        FloatCos "float_cos" (Float) -> Float,
        FloatTan "float_tan" (Float) -> Float,
        FloatAsin "float_asin" (Float) -> Float,
        FloatAcos "float_acos" (Float) -> Float,
        FloatAtan "float_atan" (Float) -> Float,
        FloatSinh "float_sinh" (Float) -> Float,
        FloatCosh "float_cosh" (Float) -> Float,
        FloatTanh "float_tanh" (Float) -> Float,
        FloatFloor "float_floor" (Float) -> Float,
        FloatCeil "float_ceil" (Float) -> Float,
        FloatRound "float_round" (Float) -> Float,
        FloatTrunc "float_trunc" (Float) -> Float,
        FloatFma "float_fma" (Float, Float, Float) -> Float,
        FloatLdexp "float_ldexp" (Float, Int) -> Float,
        /// With `FloatExponent`, the two halves of `frexp`.
        FloatMantissa "float_mantissa" (Float) -> Float,
        FloatExponent "float_exponent" (Float) -> Int,
        FloatLt "float_lt" (Float, Float) -> bool,
        FloatLe "float_le" (Float, Float) -> bool,
        FloatOfInt "float_of_int" (Int) -> Float,
        /// Out of range, where OCaml specifies nothing, conversions give what x86-64 gives.
        IntOfFloat "int_of_float" (Float) -> Int,

        Int32Add "int32_add" (Int32, Int32) -> Int32,
        Int32Sub "int32_sub" (Int32, Int32) -> Int32,
        Int32Mul "int32_mul" (Int32, Int32) -> Int32,
        /// A zero divisor is as in `Div` and `Mod`.
        Int32Div "int32_div" (Int32, Int32) -> Int32,
        Int32Mod "int32_mod" (Int32, Int32) -> Int32,
        Int32And "int32_and" (Int32, Int32) -> Int32,
        Int32Or "int32_or" (Int32, Int32) -> Int32,
        Int32Xor "int32_xor" (Int32, Int32) -> Int32,
        Int32Lsl "int32_lsl" (Int32, Int) -> Int32,
        Int32Lsr "int32_lsr" (Int32, Int) -> Int32,
        Int32Asr "int32_asr" (Int32, Int) -> Int32,
        Int32OfInt "int32_of_int" (Int) -> Int32,
        Int32ToInt "int32_to_int" (Int32) -> Int,
        Int32OfFloat "int32_of_float" (Float) -> Int32,
        Int32ToFloat "int32_to_float" (Int32) -> Float,
        Int32BitsOfFloat "int32_bits_of_float" (Float) -> Int32,
        Int32FloatOfBits "int32_float_of_bits" (Int32) -> Float,

        Int64Add "int64_add" (Int64, Int64) -> Int64,
        Int64Sub "int64_sub" (Int64, Int64) -> Int64,
        Int64Mul "int64_mul" (Int64, Int64) -> Int64,
        /// A zero divisor is as in `Div` and `Mod`.
        Int64Div "int64_div" (Int64, Int64) -> Int64,
        Int64Mod "int64_mod" (Int64, Int64) -> Int64,
        Int64And "int64_and" (Int64, Int64) -> Int64,
        Int64Or "int64_or" (Int64, Int64) -> Int64,
        Int64Xor "int64_xor" (Int64, Int64) -> Int64,
        Int64Lsl "int64_lsl" (Int64, Int) -> Int64,
        Int64Lsr "int64_lsr" (Int64, Int) -> Int64,
        Int64Asr "int64_asr" (Int64, Int) -> Int64,
        Int64OfInt "int64_of_int" (Int) -> Int64,
        Int64ToInt "int64_to_int" (Int64) -> Int,
        Int64OfFloat "int64_of_float" (Float) -> Int64,
        Int64ToFloat "int64_to_float" (Int64) -> Float,
        Int64BitsOfFloat "int64_bits_of_float" (Float) -> Int64,
        Int64FloatOfBits "int64_float_of_bits" (Int64) -> Float,
        Int64OfInt32 "int64_of_int32" (Int32) -> Int64,
        Int64ToInt32 "int64_to_int32" (Int64) -> Int32,

        /// From a conversion among `d u x X o` and a width in bits: 32, 63 or 64. No padding or prefix.
        FormatInteger "format_integer" (Char, Int, Int64) -> String,
        /// From a conversion among `f e E g G h H` and a precision, as `printf` with no flag or width.
        /// A negative precision is the default: 6, or for `h` as many digits as needed.
        FormatFloat "format_float" (Char, Int, Float) -> String,
        /// Whether `int_of_string` accepts the text, at a width in bits: 32, 63 or 64.
        IsIntegerText "is_integer_text" (Int, String) -> bool,
        /// Gives 0 unless `IsIntegerText` holds.
        ParseInteger "parse_integer" (Int, String) -> Int64,
        IsFloatText "is_float_text" (String) -> bool,
        /// Gives 0 unless `IsFloatText` holds.
        ParseFloat "parse_float" (String) -> Float,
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
        /// The prelude checks lengths and indices before each operation on bytes too.
        BytesNew "bytes_new" (Int, Char) -> Bytes,
        /// OCaml leaves the contents of these two arbitrary, so they are not `BytesNew` and `ArrayNew`.
        BytesCreate "bytes_create" (Int) -> Bytes,
        FloatsCreate "floats_create" (Int) -> floats,
        BytesOfString "bytes_of_string" (String) -> Bytes,
        /// `Bytes.unsafe_to_string` and its inverse. OCaml shares where the model copies, so these
        /// are not `BytesRead` and `BytesOfString`.
        BytesFreeze "bytes_freeze" (Bytes) -> String,
        BytesThaw "bytes_thaw" (String) -> Bytes,
        BytesGet "bytes_get" (Bytes, Int) -> Char,
        BytesPut "bytes_put" (Bytes, Int, Char) -> unit,
        /// Copies out, from a start and a length.
        BytesRead "bytes_read" (Bytes, Int, Int) -> String,
        /// Copies in, at a start.
        BytesWrite "bytes_write" (Bytes, Int, String) -> unit,
        /// `Hashtbl.seeded_hash_param meaningful total seed`. It reads cells.
        Hash "hash" (Int, Int, Int, any) -> Int,
        /// `Printexc.to_string`, with no printer registered.
        ExceptionText "exception_text" (Exn) -> String,
        /// Writes to standard error.
        PrintError "print_error" (String) -> unit,
        /// Ends the program with this status. No handler sees it.
        Exit "exit" (Int) -> any,
        /// An ideal fair coin.
        RandomBool "random_bool" (unit) -> bool,
        /// Uniform below a bound, which the prelude checks.
        RandomInt "random_int" (Int) -> Int,
        /// `Nondet.choose`.
        Choose "choose" (unit) -> bool,
        /// `Nondet.fail`: no outcome.
        Fail "fail" (unit) -> any,
        /// Fills a cell of a cycle that `let rec` builds. It is overwritten before anything reads it.
        Placeholder "placeholder" (unit) -> any,
    }
}
