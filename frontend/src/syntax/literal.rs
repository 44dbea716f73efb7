//! The values of literals whose extent the lexer has found.

use super::ast::Constant;
use super::error::SyntaxError;

/// As in the compiler, a decimal literal may reach the magnitude of the least value, and any other
/// may use the sign bit; both wrap.
pub(super) fn integer(text: &str) -> Result<Constant, SyntaxError> {
    let (digits, ty, bits, constant): (&str, &str, u32, fn(i64) -> Constant) =
        match text.split_at_checked(text.len().saturating_sub(1)) {
            Some((digits, "l")) => (digits, "int32", 32, |value| Constant::Int32(value as i32)),
            Some((digits, "L")) => (digits, "int64", 64, Constant::Int64),
            Some((digits, "n")) => (digits, "nativeint", 64, Constant::NativeInt),
            _ => (text, "int", 63, |value| Constant::Int(wrap(value))),
        };
    let (digits, radix): (&str, u32) = match digits.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0o" | "0O", digits)) => (digits, 8),
        Some(("0b" | "0B", digits)) => (digits, 2),
        _ => (digits, 10),
    };
    let largest: u64 = if radix == 10 { 1 << (bits - 1) } else { u64::MAX >> (64 - bits) };
    digits
        .chars()
        .filter_map(|digit| digit.to_digit(radix))
        .try_fold(0_u64, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.into()))
        .filter(|value| *value <= largest)
        .map(|value| constant(value as i64))
        .ok_or(SyntaxError::NumberOutOfRange { ty })
}

fn wrap(value: i64) -> i64 {
    (value << 1) >> 1
}

/// The negation of a number.
pub(super) fn negate(constant: &Constant) -> Option<Constant> {
    match *constant {
        Constant::Int(value) => Some(Constant::Int(wrap(value.wrapping_neg()))),
        Constant::Int32(value) => Some(Constant::Int32(value.wrapping_neg())),
        Constant::Int64(value) => Some(Constant::Int64(value.wrapping_neg())),
        Constant::NativeInt(value) => Some(Constant::NativeInt(value.wrapping_neg())),
        Constant::Float(value) => Some(Constant::Float(-value)),
        Constant::Char(_) | Constant::String(_) => None,
    }
}

pub(super) fn float(text: &str) -> Result<Constant, SyntaxError> {
    let plain: String = text.replace('_', "").to_ascii_lowercase();
    let value: Option<f64> = match plain.strip_prefix("0x") {
        Some(digits) => hexadecimal_float(digits),
        None => plain.parse().ok(),
    };
    value.map(Constant::Float).ok_or_else(|| SyntaxError::InvalidNumber(text.to_owned()))
}

fn hexadecimal_float(text: &str) -> Option<f64> {
    let (digits, exponent): (&str, &str) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction): (&str, &str) = digits.split_once('.').unwrap_or((digits, ""));
    let mut exponent: i64 = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let mut mantissa: u64 = 0;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit: u64 = digit.to_digit(16)?.into();
        if mantissa >> 56 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // Digits beyond the precision count only as a sticky bit, for rounding.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    // Two factors, so that each is a normal number and only the last product rounds.
    let power = |exponent: i64| f64::from_bits(((1023 + exponent) as u64) << 52);
    let first: i64 = exponent.clamp(-1000, 1000);
    Some(mantissa as f64 * power(first) * power((exponent - first).clamp(-1000, 1000)))
}

/// The bytes that the text between two quotes stands for.
pub(super) fn unescape(mut rest: &[u8]) -> Result<Vec<u8>, SyntaxError> {
    let mut bytes: Vec<u8> = Vec::with_capacity(rest.len());
    let count =
        |text: &[u8], accept: fn(&u8) -> bool| text.iter().take_while(|b| accept(b)).count();
    while let Some(plain) = rest.iter().position(|byte| *byte == b'\\') {
        bytes.extend_from_slice(&rest[..plain]);
        rest = &rest[plain..];
        let invalid = |length: usize| {
            SyntaxError::InvalidEscape(String::from_utf8_lossy(&rest[..length]).into_owned())
        };
        let code = |from: usize, to: usize, radix: u32| {
            str::from_utf8(&rest[from..to])
                .ok()
                .and_then(|text| u32::from_str_radix(text, radix).ok())
        };
        let byte = |from: usize, to: usize, radix: u32| {
            let byte: Option<u8> = code(from, to, radix).and_then(|code| code.try_into().ok());
            byte.map(|byte| (Some(byte), to)).ok_or_else(|| invalid(to))
        };
        let returns: usize = count(&rest[1..], |byte| *byte == b'\r');
        let (value, length): (Option<u8>, usize) = match &rest[1..] {
            [b'n', ..] => (Some(b'\n'), 2),
            [b't', ..] => (Some(b'\t'), 2),
            [b'b', ..] => (Some(8), 2),
            [b'r', ..] => (Some(b'\r'), 2),
            [same @ (b'\\' | b'\'' | b'"' | b' '), ..] => (Some(*same), 2),
            [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => byte(1, 4, 10)?,
            [b'o', b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => byte(2, 5, 8)?,
            [b'x', digits @ ..] if count(digits, u8::is_ascii_hexdigit) >= 2 => byte(2, 4, 16)?,
            [b'u', b'{', digits @ ..]
                if let length @ 1.. = count(digits, u8::is_ascii_hexdigit)
                    && digits.get(length) == Some(&b'}') =>
            {
                let character: Option<char> =
                    code(3, 3 + length, 16).filter(|_| length <= 6).and_then(char::from_u32);
                let character: char = character.ok_or_else(|| invalid(4 + length))?;
                bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                (None, 4 + length)
            }
            after if after.get(returns) == Some(&b'\n') => {
                let blanks: usize =
                    count(&after[returns + 1..], |byte| matches!(byte, b' ' | b'\t'));
                (None, returns + 2 + blanks)
            }
            // The compiler only warns of an unknown escape, and keeps its backslash.
            _ => (Some(b'\\'), 1),
        };
        bytes.extend(value);
        rest = &rest[length..];
    }
    bytes.extend_from_slice(rest);
    Ok(bytes)
}
