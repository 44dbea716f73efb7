//! Numbers to text and back, as OCaml and the C library do it.

/// How many of the 64 bits lie above a number of this width.
fn spare_bits(width: i64) -> u32 {
    64 - width.clamp(1, 64) as u32
}

pub(super) fn format_integer(conversion: u8, width: i64, n: i64) -> String {
    let unsigned: u64 = n as u64 & (u64::MAX >> spare_bits(width));
    match conversion {
        b'u' => unsigned.to_string(),
        b'x' => format!("{unsigned:x}"),
        b'X' => format!("{unsigned:X}"),
        b'o' => format!("{unsigned:o}"),
        _ => n.to_string(),
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// With a prefix, the digits may fill the sign bit too.
pub(super) fn parse_integer(width: i64, text: &[u8]) -> Option<i64> {
    let spare: u32 = spare_bits(width);
    let (negative, text): (bool, &[u8]) = split_sign(text);
    let all_ones: u64 = u64::MAX >> spare;
    let (radix, digits, most): (u32, &[u8], u64) = match text {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits, all_ones),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits, all_ones),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits, all_ones),
        [b'0', b'u' | b'U', digits @ ..] => (10, digits, all_ones),
        _ => (10, text, all_ones / 2 + u64::from(negative)),
    };
    char::from(*digits.first()?).to_digit(radix)?;
    let size: u64 =
        digits.iter().filter(|digit| **digit != b'_').try_fold(0u64, |size, digit| {
            size.checked_mul(radix.into())?.checked_add(char::from(*digit).to_digit(radix)?.into())
        })?;
    let n: u64 = if negative { size.wrapping_neg() } else { size };
    (size <= most).then_some((n as i64) << spare >> spare)
}

pub(super) fn format_float(conversion: u8, precision: i64, x: f64) -> String {
    const DEFAULT_PRECISION: usize = 6;
    let precision: Option<usize> = usize::try_from(precision).ok();
    let digits: usize = precision.unwrap_or(DEFAULT_PRECISION);
    let size: String = match conversion.to_ascii_lowercase() {
        _ if x.is_nan() => "nan".to_owned(),
        b'h' if x.is_infinite() => "infinity".to_owned(),
        _ if x.is_infinite() => "inf".to_owned(),
        b'h' => hexadecimal(x.abs(), precision),
        b'e' => with_exponent(scientific(x.abs(), digits)),
        b'g' => general(x.abs(), digits),
        _ => fixed(x.abs(), digits),
    };
    let text: String = if x.is_sign_negative() { format!("-{size}") } else { size };
    if conversion.is_ascii_uppercase() { text.to_ascii_uppercase() } else { text }
}

/// Past this many decimals a float has only zeros. Rust refuses a precision much larger.
const MOST_DECIMALS: usize = 1100;

fn fixed(x: f64, decimals: usize) -> String {
    let exact: usize = decimals.min(MOST_DECIMALS);
    format!("{x:.exact$}{}", "0".repeat(decimals - exact))
}

/// The digits, and the power of ten.
fn scientific(x: f64, decimals: usize) -> (String, i64) {
    let exact: usize = decimals.min(MOST_DECIMALS);
    let text: String = format!("{x:.exact$e}");
    let (digits, exponent): (&str, &str) = text.split_once('e').unwrap_or((&text, "0"));
    (format!("{digits}{}", "0".repeat(decimals - exact)), exponent.parse().unwrap_or(0))
}

fn with_exponent((digits, exponent): (String, i64)) -> String {
    format!("{digits}e{exponent:+03}")
}

/// `%g`: the shorter of the two notations, without trailing zeros.
fn general(x: f64, significant: usize) -> String {
    let significant: usize = significant.clamp(1, MOST_DECIMALS);
    let trim = |digits: String| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits,
    };
    let (digits, exponent): (String, i64) = scientific(x, significant - 1);
    if (-4..significant as i64).contains(&exponent) {
        trim(fixed(x, (significant as i64 - 1 - exponent) as usize))
    } else {
        with_exponent((trim(digits), exponent))
    }
}

const FRACTION_BITS: usize = 52;
const FRACTION_DIGITS: usize = FRACTION_BITS / 4;

/// Drops the low `bits` bits, rounding to the nearest, and a tie to the even.
fn round_off(n: u128, bits: u32) -> u128 {
    if bits == 0 {
        return n;
    }
    let (kept, half): (u128, u128) = (n >> bits, 1 << (bits - 1));
    let dropped: u128 = n - (kept << bits);
    kept + u128::from(dropped > half || (dropped == half && kept & 1 == 1))
}

fn hexadecimal(x: f64, precision: Option<usize>) -> String {
    let fraction: u128 = (x.to_bits() & ((1 << FRACTION_BITS) - 1)).into();
    let (mantissa, exponent): (u128, i64) = match (x.to_bits() >> FRACTION_BITS) as i64 {
        0 => (fraction, if fraction == 0 { 0 } else { -1022 }),
        biased => (fraction | 1 << FRACTION_BITS, biased - 1023),
    };
    let kept: usize = precision.map_or(FRACTION_DIGITS, |digits| digits.min(FRACTION_DIGITS));
    let rounded: u128 = round_off(mantissa, 4 * (FRACTION_DIGITS - kept) as u32);
    let digits: String = format!("{rounded:0width$x}", width = kept + 1);
    let (unit, fraction): (&str, &str) = digits.split_at(1);
    let fraction: String = match precision {
        Some(wanted) => format!("{fraction}{}", "0".repeat(wanted - kept)),
        None => fraction.trim_end_matches('0').to_owned(),
    };
    let point: &str = if fraction.is_empty() { "" } else { "." };
    format!("0x{unit}{point}{fraction}p{exponent:+}")
}

pub(super) fn parse_float(text: &[u8]) -> Option<f64> {
    let text: Vec<u8> = text.iter().copied().filter(|byte| *byte != b'_').collect();
    let blanks: usize = text.iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
    let (negative, size): (bool, &[u8]) = split_sign(&text[blanks..]);
    let size: f64 = match size {
        [b'0', b'x' | b'X', digits @ ..] => parse_hexadecimal(str::from_utf8(digits).ok()?)?,
        [b'+' | b'-', ..] => return None,
        _ => str::from_utf8(size).ok()?.parse().ok()?,
    };
    Some(if negative { -size } else { size })
}

fn parse_hexadecimal(text: &str) -> Option<f64> {
    use std::num::IntErrorKind::{NegOverflow, PosOverflow};
    let (digits, exponent): (&str, &str) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let exponent: i32 = match exponent.parse::<i32>() {
        Ok(exponent) => exponent,
        Err(error) if *error.kind() == PosOverflow => i32::MAX,
        Err(error) if *error.kind() == NegOverflow => i32::MIN,
        Err(_) => return None,
    };
    let (whole, fraction): (&str, &str) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let mut exponent: i64 = i64::from(exponent) - 4 * fraction.len() as i64;
    let mut mantissa: u128 = 0;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit: u128 = digit.to_digit(16)?.into();
        if mantissa >> 64 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // Too small to keep, but it may break a tie.
            mantissa |= u128::from(digit != 0);
            exponent += 4;
        }
    }
    // Round once, to the bits that the result has room for: fewer if it is subnormal.
    let length: i64 = (u128::BITS - mantissa.leading_zeros()).into();
    let excess: i64 = (length - 53).max(-1074 - exponent).clamp(0, 127);
    let scale: i32 = (exponent + excess).clamp(-5000, 5000) as i32;
    Some(libm::ldexp(round_off(mantissa, excess as u32) as f64, scale))
}
