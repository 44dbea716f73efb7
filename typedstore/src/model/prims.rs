//! The meaning of each pure primitive.

use camlaw_ir::{Literal, Prim};

use super::{Stop, Val, numerals};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constant {
    Literal(Literal),
    Bool(bool),
}

/// The value of a primitive on literals, with 63-bit integers. `None` if the arguments do not fit it,
/// if OCaml leaves the result open, or if the result is a very long string.
pub fn evaluate(prim: Prim, args: &[Literal]) -> Option<Constant> {
    const LONGEST_TEXT: usize = 1 << 20;
    let values: Vec<Val> = args.iter().map(Val::from).collect();
    let args: Vec<&Val> = values.iter().collect();
    if !is_specified(prim, &args) || is_approximate(prim) || text_size(prim, &args) > LONGEST_TEXT {
        return None;
    }
    Some(Constant::Literal(match apply(prim, &args)? {
        Val::Int(n) => Literal::Int(n),
        Val::Char(c) => Literal::Char(c),
        Val::Float(x) => Literal::Float(x.to_bits()),
        Val::Int32(n) => Literal::Int32(n),
        Val::Int64(n) => Literal::Int64(n),
        Val::String(text) => Literal::String(text.as_slice().into()),
        other => return other.as_bool().map(Constant::Bool),
    }))
}

/// The last bits of these depend on the C library, and a proof must hold on every machine.
fn is_approximate(prim: Prim) -> bool {
    use Prim::*;
    const POWERS: [Prim; 9] = [
        FloatPow, FloatHypot, FloatExp, FloatExp2, FloatExpm1, FloatLog, FloatLog2, FloatLog10,
        FloatLog1p,
    ];
    const ANGLES: [Prim; 10] = [
        FloatSin, FloatCos, FloatTan, FloatAsin, FloatAcos, FloatAtan, FloatAtan2, FloatSinh,
        FloatCosh, FloatTanh,
    ];
    POWERS.contains(&prim) || ANGLES.contains(&prim)
}

/// Keeps the low 63 bits.
#[inline(always)]
pub(super) fn wrap(n: i64) -> i64 {
    (n << 1) >> 1
}

const INT_BITS: i64 = 63;

pub(super) fn is_arithmetic(prim: Prim) -> bool {
    arithmetic(prim, 1, 1).is_some()
}

/// A primitive from two 63-bit ints to one. `None` for any other, and for a shift out of range.
#[inline(always)]
pub(super) fn arithmetic(prim: Prim, a: i64, b: i64) -> Option<i64> {
    Some(wrap(match prim {
        Prim::Add => a.wrapping_add(b),
        Prim::Sub => a.wrapping_sub(b),
        Prim::Mul => a.wrapping_mul(b),
        Prim::Div => a.checked_div(b).unwrap_or(0),
        Prim::Mod => a.checked_rem(b).unwrap_or(a),
        Prim::BitAnd => a & b,
        Prim::BitOr => a | b,
        Prim::BitXor => a ^ b,
        _ if !(0..=INT_BITS).contains(&b) => return None,
        Prim::ShiftLeft => a << b,
        Prim::ShiftRight => (a & i64::MAX) >> b,
        Prim::ShiftRightSigned => a >> b,
        _ => return None,
    }))
}

/// Whether OCaml promises the result.
#[inline]
pub(super) fn is_specified(prim: Prim, args: &[&Val]) -> bool {
    use Prim::*;
    let converts = |x: f64, bits: i32| (-2f64.powi(bits - 1)..2f64.powi(bits - 1)).contains(&x);
    match (prim, args) {
        (ShiftLeft | ShiftRight | ShiftRightSigned, [_, Val::Int(n)]) => (0..=INT_BITS).contains(n),
        (Int32Lsl | Int32Lsr | Int32Asr, [_, Val::Int(n)]) => (0..32).contains(n),
        (Int64Lsl | Int64Lsr | Int64Asr, [_, Val::Int(n)]) => (0..64).contains(n),
        (IntOfFloat, [Val::Float(x)]) => converts(*x, 63),
        (Int32OfFloat, [Val::Float(x)]) => converts(x.trunc(), 32),
        (Int64OfFloat, [Val::Float(x)]) => converts(*x, 64),
        _ => true,
    }
}

/// About how many bytes of text a primitive reads or writes.
#[inline]
pub(super) fn text_size(prim: Prim, args: &[&Val]) -> usize {
    use Prim::*;
    let length = |value: &Val| if let Val::String(text) = value { text.len() } else { 0 };
    let count = |n: &i64| usize::try_from(*n).unwrap_or(0);
    match (prim, args) {
        (Concat, [a, b]) => length(a) + length(b),
        (StringEq | StringCompare, [a, b]) => length(a).min(length(b)),
        (StringSub, [text, _, Val::Int(n)]) => count(n).min(length(text)),
        (StringMake, [Val::Int(n), _]) | (FormatFloat, [_, Val::Int(n), _]) => count(n),
        (StringJoin, [separator, parts]) => {
            parts.items().map(|part| size_of::<Val>() + length(separator) + length(part)).sum()
        }
        (StringOfChars, [chars]) => chars.items().count() * size_of::<Val>(),
        (IsIntegerText | ParseInteger | IsFloatText | ParseFloat, [.., text]) => length(text),
        _ => 0,
    }
}

/// As [`apply`], on mathematical integers.
pub(super) fn apply_unbounded(prim: Prim, args: &[&Val]) -> Result<Val, Stop> {
    use Prim::*;
    let exact: Option<i64> = match (prim, args) {
        (Neg, [Val::Int(a)]) => a.checked_neg(),
        (_, [Val::Int(a), Val::Int(b)]) if is_arithmetic(prim) => exact_arithmetic(prim, *a, *b),
        // Wrapping or not, as one reads it.
        (Int64ToInt, [Val::Int64(n)]) if wrap(*n) != *n => None,
        (IntOfFloat, _) if !is_specified(prim, args) => None,
        _ => return apply(prim, args).ok_or(Stop::IllTyped),
    };
    exact.map(Val::Int).ok_or(Stop::Overflow)
}

fn exact_arithmetic(prim: Prim, a: i64, b: i64) -> Option<i64> {
    match prim {
        Prim::Add => a.checked_add(b),
        Prim::Sub => a.checked_sub(b),
        Prim::Mul => a.checked_mul(b),
        Prim::Div if b == 0 => Some(0),
        Prim::Div => a.checked_div(b),
        Prim::Mod if b == 0 => Some(a),
        Prim::Mod => a.checked_rem(b),
        Prim::BitAnd => Some(a & b),
        Prim::BitOr => Some(a | b),
        Prim::BitXor => Some(a ^ b),
        _ if !(0..INT_BITS).contains(&b) => None,
        Prim::ShiftLeft => a.checked_mul(1 << b),
        Prim::ShiftRight if a < 0 => None,
        _ => Some(a >> b),
    }
}

/// `None` if the arguments are not of the primitive's types.
#[inline]
pub(super) fn apply(prim: Prim, args: &[&Val]) -> Option<Val> {
    match args {
        [Val::Int(a), Val::Int(b)] => on_ints(prim, *a, *b),
        [Val::Float(a), Val::Float(b)] => on_floats(prim, *a, *b),
        [Val::Float(x)] => on_float(prim, *x),
        [Val::Int32(_), ..] => on_int32(prim, args),
        [Val::Int64(_), ..] => on_int64(prim, args),
        _ => on_others(prim, args).or_else(|| on_text(prim, args)),
    }
}

fn on_ints(prim: Prim, a: i64, b: i64) -> Option<Val> {
    Some(match prim {
        Prim::IntEq => Val::bool(a == b),
        Prim::IntLt => Val::bool(a < b),
        Prim::IntLe => Val::bool(a <= b),
        // The processor reads six bits of a shift.
        _ => Val::Int(arithmetic(prim, a, b).or_else(|| arithmetic(prim, a, b & 63))?),
    })
}

#[inline]
pub(super) fn on_floats(prim: Prim, a: f64, b: f64) -> Option<Val> {
    Some(Val::Float(match prim {
        Prim::FloatEq => return Some(Val::bool(a == b)),
        Prim::FloatLt => return Some(Val::bool(a < b)),
        Prim::FloatLe => return Some(Val::bool(a <= b)),
        Prim::FloatAdd => a + b,
        Prim::FloatSub => a - b,
        Prim::FloatMul => a * b,
        Prim::FloatDiv => a / b,
        Prim::FloatPow => a.powf(b),
        Prim::FloatMod => a % b,
        Prim::FloatAtan2 => a.atan2(b),
        Prim::FloatHypot => a.hypot(b),
        Prim::FloatCopySign => a.copysign(b),
        Prim::FloatNextAfter => libm::nextafter(a, b),
        _ => return None,
    }))
}

fn on_float(prim: Prim, x: f64) -> Option<Val> {
    Some(Val::Float(match prim {
        Prim::FloatNeg => -x,
        Prim::FloatAbs => x.abs(),
        Prim::FloatSqrt => x.sqrt(),
        Prim::FloatExp => x.exp(),
        Prim::FloatExp2 => x.exp2(),
        Prim::FloatExpm1 => x.exp_m1(),
        Prim::FloatLog => x.ln(),
        Prim::FloatLog2 => x.log2(),
        Prim::FloatLog10 => x.log10(),
        Prim::FloatLog1p => x.ln_1p(),
        Prim::FloatSin => x.sin(),
        Prim::FloatCos => x.cos(),
        Prim::FloatTan => x.tan(),
        Prim::FloatAsin => x.asin(),
        Prim::FloatAcos => x.acos(),
        Prim::FloatAtan => x.atan(),
        Prim::FloatSinh => x.sinh(),
        Prim::FloatCosh => x.cosh(),
        Prim::FloatTanh => x.tanh(),
        Prim::FloatFloor => x.floor(),
        Prim::FloatCeil => x.ceil(),
        Prim::FloatRound => x.round(),
        Prim::FloatTrunc => x.trunc(),
        Prim::FloatMantissa => libm::frexp(x).0,
        Prim::FloatExponent => return Some(Val::Int(libm::frexp(x).1.into())),
        Prim::IntOfFloat => return Some(Val::Int(wrap(truncate(x, i64::MIN)))),
        Prim::Int32OfFloat => return Some(Val::Int32(truncate(x, i32::MIN.into()) as i32)),
        Prim::Int64OfFloat => return Some(Val::Int64(truncate(x, i64::MIN))),
        Prim::Int32BitsOfFloat => return Some(Val::Int32((x as f32).to_bits() as i32)),
        Prim::Int64BitsOfFloat => return Some(Val::Int64(x.to_bits() as i64)),
        _ => return None,
    }))
}

/// Rounds towards zero, to a type whose least value is `least`. As on x86-64, that is also the result
/// for a float out of range.
fn truncate(x: f64, least: i64) -> i64 {
    if (least as f64..-(least as f64)).contains(&x) { x as i64 } else { least }
}

/// The primitives that `Int32` and `Int64` share, in the order of their declaration.
macro_rules! sized_integers {
    ($prim:expr, $args:expr, $val:ident, $unsigned:ty,
     $add:ident $sub:ident $mul:ident $div:ident $rem:ident $and:ident $or:ident $xor:ident
     $lsl:ident $lsr:ident $asr:ident $to_int:ident $to_float:ident) => {
        match ($prim, $args) {
            (prim, [Val::$val(a), Val::$val(b)]) => Some(Val::$val(match prim {
                Prim::$add => a.wrapping_add(*b),
                Prim::$sub => a.wrapping_sub(*b),
                Prim::$mul => a.wrapping_mul(*b),
                Prim::$div if *b == 0 => 0,
                Prim::$div => a.wrapping_div(*b),
                Prim::$rem if *b == 0 => *a,
                Prim::$rem => a.wrapping_rem(*b),
                Prim::$and => a & b,
                Prim::$or => a | b,
                Prim::$xor => a ^ b,
                _ => return None,
            })),
            (prim, [Val::$val(a), Val::Int(n)]) => Some(Val::$val(match prim {
                Prim::$lsl => a.wrapping_shl(*n as u32),
                Prim::$lsr => (*a as $unsigned).wrapping_shr(*n as u32).cast_signed(),
                Prim::$asr => a.wrapping_shr(*n as u32),
                _ => return None,
            })),
            (Prim::$to_int, [Val::$val(a)]) => Some(Val::Int(wrap(i64::from(*a)))),
            (Prim::$to_float, [Val::$val(a)]) => Some(Val::Float(*a as f64)),
            _ => None,
        }
    };
}

fn on_int32(prim: Prim, args: &[&Val]) -> Option<Val> {
    match (prim, args) {
        (Prim::Int32FloatOfBits, [Val::Int32(n)]) => {
            Some(Val::Float(f32::from_bits(*n as u32).into()))
        }
        (Prim::Int64OfInt32, [Val::Int32(n)]) => Some(Val::Int64((*n).into())),
        _ => sized_integers!(prim, args, Int32, u32,
            Int32Add Int32Sub Int32Mul Int32Div Int32Mod Int32And Int32Or Int32Xor
            Int32Lsl Int32Lsr Int32Asr Int32ToInt Int32ToFloat),
    }
}

fn on_int64(prim: Prim, args: &[&Val]) -> Option<Val> {
    match (prim, args) {
        (Prim::Int64FloatOfBits, [Val::Int64(n)]) => Some(Val::Float(f64::from_bits(*n as u64))),
        (Prim::Int64ToInt32, [Val::Int64(n)]) => Some(Val::Int32(*n as i32)),
        _ => sized_integers!(prim, args, Int64, u64,
            Int64Add Int64Sub Int64Mul Int64Div Int64Mod Int64And Int64Or Int64Xor
            Int64Lsl Int64Lsr Int64Asr Int64ToInt Int64ToFloat),
    }
}

fn on_others(prim: Prim, args: &[&Val]) -> Option<Val> {
    Some(match (prim, args) {
        (Prim::Neg, [Val::Int(n)]) => Val::Int(wrap(n.wrapping_neg())),
        (Prim::Not, [a]) => Val::bool(!a.as_bool()?),
        (Prim::And, [a, b]) => Val::bool(a.as_bool()? & b.as_bool()?),
        (Prim::Or, [a, b]) => Val::bool(a.as_bool()? | b.as_bool()?),
        (Prim::CharCode, [Val::Char(c)]) => Val::Int((*c).into()),
        (Prim::CharOfCode, [Val::Int(n)]) => Val::Char(*n as u8),
        (Prim::FloatOfInt, [Val::Int(n)]) => Val::Float(*n as f64),
        (Prim::Int32OfInt, [Val::Int(n)]) => Val::Int32(*n as i32),
        (Prim::Int64OfInt, [Val::Int(n)]) => Val::Int64(*n),
        (Prim::FloatLdexp, [Val::Float(x), Val::Int(n)]) => Val::Float(libm::ldexp(*x, *n as i32)),
        (Prim::FloatFma, [Val::Float(a), Val::Float(b), Val::Float(c)]) => {
            Val::Float(a.mul_add(*b, *c))
        }
        (Prim::ArrayLength, [Val::Array(_, n)]) | (Prim::BytesLength, [Val::Bytes(_, n)]) => {
            Val::Int((*n).into())
        }
        _ => return None,
    })
}

fn on_text(prim: Prim, args: &[&Val]) -> Option<Val> {
    let index = |n: &i64| usize::try_from(*n).ok();
    Some(match (prim, args) {
        (Prim::StringLength, [Val::String(text)]) => Val::Int(text.len() as i64),
        (Prim::StringGet, [Val::String(text), Val::Int(at)]) => {
            Val::Char(index(at).and_then(|at| text.get(at)).copied().unwrap_or(0))
        }
        (Prim::StringEq, [Val::String(a), Val::String(b)]) => Val::bool(a == b),
        (Prim::StringCompare, [Val::String(a), Val::String(b)]) => Val::Int(a.cmp(b) as i64),
        (Prim::Concat, [Val::String(a), Val::String(b)]) => Val::string([&a[..], &b[..]].concat()),
        (Prim::StringSub, [Val::String(text), Val::Int(start), Val::Int(length)]) => {
            let part = || text.get(index(start)?..)?.get(..index(length)?);
            Val::string(part().unwrap_or_default())
        }
        (Prim::StringMake, [Val::Int(length), Val::Char(c)]) => {
            Val::string(vec![*c; index(length).unwrap_or(0)])
        }
        (Prim::StringOfChars, [chars @ (Val::Constant(..) | Val::Block(_))]) => {
            let byte = |item: &Val| if let Val::Char(c) = item { Some(*c) } else { None };
            Val::string(chars.items().map(byte).collect::<Option<Vec<u8>>>()?)
        }
        (
            Prim::StringJoin,
            [Val::String(separator), parts @ (Val::Constant(..) | Val::Block(_))],
        ) => {
            let texts = parts.items().map(|part| match part {
                Val::String(text) => Some(text.as_slice()),
                _ => None,
            });
            Val::string(texts.collect::<Option<Vec<&[u8]>>>()?.join(separator.as_slice()))
        }
        (Prim::StringOfInt, [Val::Int(n)]) => Val::string(n.to_string()),
        (Prim::FormatInteger, [Val::Char(conversion), Val::Int(bits), Val::Int64(n)]) => {
            Val::string(numerals::format_integer(*conversion, *bits, *n))
        }
        (Prim::FormatFloat, [Val::Char(conversion), Val::Int(precision), Val::Float(x)]) => {
            Val::string(numerals::format_float(*conversion, *precision, *x))
        }
        (Prim::IsIntegerText, [Val::Int(bits), Val::String(text)]) => {
            Val::bool(numerals::parse_integer(*bits, text).is_some())
        }
        (Prim::ParseInteger, [Val::Int(bits), Val::String(text)]) => {
            Val::Int64(numerals::parse_integer(*bits, text).unwrap_or(0))
        }
        (Prim::IsFloatText, [Val::String(text)]) => {
            Val::bool(numerals::parse_float(text).is_some())
        }
        (Prim::ParseFloat, [Val::String(text)]) => {
            Val::Float(numerals::parse_float(text).unwrap_or(0.0))
        }
        _ => return None,
    })
}
