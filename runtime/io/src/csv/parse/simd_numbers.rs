//! Parses short numbers and bools without a branch, so that a loop over cells becomes vector code.
//!
//! Each function takes the first bytes from a cell's start on, and the cell's length. A class of
//! zero means that the value is invalid, and that a slower parser has to decide.

use quintet_table::parse::Mark;

use super::swar_numbers::{
    BOOL, FRACTION, INTEGER, LIKE_THOUSANDS, NumberClass, non_digits, value_of,
};

/// Up to 8 bytes.
#[inline(always)]
pub(crate) fn int(word: u64, length: u64) -> (i64, NumberClass) {
    let Start { sign, word, is_zero } = Start::of(word);
    let spare = 64u64.wrapping_sub(8 * length) & 63;
    let is_valid = (length > sign)
        & (length <= 8)
        & (non_digits(word) << spare == 0)
        & (!is_zero | (length == sign + 1));
    let magnitude = value_of(word << spare) as i64;
    (if sign == 1 { -magnitude } else { magnitude }, if is_valid { INTEGER } else { 0 })
}

/// Up to 7 bytes before the mark, and up to 8 after it.
#[inline(always)]
pub(crate) fn float([low, high]: [u64; 2], length: u64, mark: Mark) -> (f64, NumberClass) {
    let Start { sign, word, is_zero } = Start::of(low);
    let stops = non_digits(word);
    let digits = (stops.wrapping_sub(1) & !stops) >> 7 & u64::from_le_bytes([1; 8]);
    let end = (digits.wrapping_mul(u64::from_le_bytes([1; 8])) >> 56).min(length);
    let whole = value_of(word << ((64 - 8 * end) & 63));

    let rest = low >> ((8 * end) & 63);
    let is_integer = end == length;
    let places = length.wrapping_sub(end + 1);
    let fraction = rest >> 8 | high << (56u64.wrapping_sub(8 * end) & 63);
    let kept = if is_integer { 0 } else { u64::MAX >> (64u64.wrapping_sub(places << 3) & 63) };
    let has_fraction = (rest & 0xff == if mark == Mark::Point { b'.' } else { b',' }.into())
        & (places.wrapping_sub(1) < 8)
        & (non_digits(fraction) & kept == 0);
    let is_valid =
        (end > sign) & (end < 8) & (!is_zero | (end == sign + 1)) & (is_integer | has_fraction);

    // The fraction is padded to eight places. The digits are below 2^53, so they are exact and the
    // division rounds once.
    let magnitude = (whole * 100_000_000 + value_of(fraction & kept)) as i64 as f64 / 1e8;
    let is_like_thousands = (places == 3) & (end <= sign + 3) & !is_zero;
    let class = if is_like_thousands { LIKE_THOUSANDS } else { FRACTION };
    let class = if is_integer { INTEGER } else { class };
    (f64::from_bits(magnitude.to_bits() | sign << 63), if is_valid { class } else { 0 })
}

#[inline(always)]
pub(crate) fn bool(word: u64, length: u64) -> (bool, NumberClass) {
    let lowered = word | u64::from_le_bytes([0x20; 8]);
    let is_true = (length == 4) & (lowered << 32 == u64::from_le_bytes(*b"\0\0\0\0true"));
    let is_false = (length == 5) & (lowered << 24 == u64::from_le_bytes(*b"\0\0\0false"));
    (is_true, if is_true | is_false { BOOL } else { 0 })
}

struct Start {
    /// 1 for a minus, or else 0.
    sign: u64,
    /// With a zero in place of the minus.
    word: u64,
    /// Whether the first digit is zero.
    is_zero: bool,
}

impl Start {
    #[inline(always)]
    fn of(word: u64) -> Self {
        let sign = u64::from(word & 0xff == b'-'.into());
        let is_zero = word >> (8 * sign) & 0xff == b'0'.into();
        Self { sign, word: word + sign * u64::from(b'0' - b'-'), is_zero }
    }
}
