//! Parses the commonest forms of numbers, eight digits at a time in an ordinary register (SWAR).
//!
//! Each function takes the text from a cell's start on, and the cell's length. `None` only means
//! that [`quintet_table::parse`] has to decide. With a value comes its [`NumberClass`].

use quintet_table::parse::Mark;

/// One bit for each class of cells that all give [`quintet_table::parse::Evidence`] the same
/// information, so that it needs to see only the first cell of each class.
pub(crate) type NumberClass = u8;

pub(crate) const INTEGER: NumberClass = 1;
/// An integer that no float holds exactly.
const INEXACT_INTEGER: NumberClass = 2;
pub(crate) const FRACTION: NumberClass = 4;
/// Such as `1.250`, which is also a number with the other mark.
pub(crate) const LIKE_THOUSANDS: NumberClass = 8;
/// With an exponent and no mark.
const SCALED: NumberClass = 16;
pub(crate) const BOOL: NumberClass = 32;
pub(crate) const MARKER: NumberClass = 64;

const POWERS: [u64; 16] = {
    let (mut powers, mut index) = ([1; 16], 1);
    while index < 16 {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The text that the parsers may look at: a sign, 15 digits and a mark, and a word beyond.
type Lookahead = [u8; 32];

#[inline(always)]
pub(crate) fn int(text: &[u8], length: usize) -> Option<(i64, NumberClass)> {
    let text: &Lookahead = text.first_chunk()?;
    let sign = usize::from(text[0] == b'-');
    let count = length.wrapping_sub(sign);
    if (text[sign] == b'0') & (count > 1) {
        return None;
    }
    let signed = |magnitude: i64| if sign == 1 { -magnitude } else { magnitude };
    if (1..=8).contains(&count) {
        return Some((signed(short_digits(word(text, sign), count)? as i64), INTEGER));
    }
    let magnitude = i64::try_from(long_digits(text, sign, count)?).ok()?;
    let is_exact = magnitude < 1 << 53 || magnitude as f64 as i128 == i128::from(magnitude);
    Some((signed(magnitude), if is_exact { INTEGER } else { INEXACT_INTEGER }))
}

#[inline(always)]
pub(crate) fn float(text: &[u8], length: usize, mark: Mark) -> Option<(f64, NumberClass)> {
    let text: &Lookahead = text.first_chunk()?;
    let decimal = if mark == Mark::Point { b'.' } else { b',' };
    let sign = usize::from(text[0] == b'-');
    let count = length.wrapping_sub(sign);
    let first = word(text, sign);
    let whole_count = (non_digits(first).trailing_zeros() as usize / 8).min(count);
    let starts_with_zero = text[sign] == b'0';
    if (whole_count == 0) | (starts_with_zero & (whole_count > 1)) | (length > text.len()) {
        return None;
    }
    let signed = |magnitude: f64| f64::from_bits(magnitude.to_bits() | (sign as u64) << 63);
    let whole = value_of(first << (64 - 8 * whole_count));
    if whole_count == count {
        return Some((signed(whole as i64 as f64), INTEGER));
    }
    let (start, places) = (sign + whole_count + 1, count - whole_count - 1);
    if text[start - 1] == decimal && places > 0 && count <= 16 {
        let fraction = match places {
            ..=8 => short_digits(word(text, start), places),
            _ => long_digits(text, start, places),
        };
        if let Some(fraction) = fraction {
            // Both are below 2^53, so they are exact and the division rounds once.
            let (digits, scale) = (whole * POWERS[places] + fraction, POWERS[places]);
            let is_like_thousands = (places == 3) & (whole_count <= 3) & !starts_with_zero;
            let class = if is_like_thousands { LIKE_THOUSANDS } else { FRACTION };
            return Some((signed(digits as i64 as f64 / scale as i64 as f64), class));
        }
    }
    long_float(text, length, sign, decimal)
}

/// A float with many digits or an exponent. The caller has checked that it has no leading zero.
fn long_float(
    text: &Lookahead,
    length: usize,
    sign: usize,
    decimal: u8,
) -> Option<(f64, NumberClass)> {
    let cell = &text[..length];
    let Some(end) = (sign..length).find(|&index| !cell[index].is_ascii_digit()) else {
        let (value, class) = int(text, length)?;
        return Some((value as f64, class));
    };
    let has_mark = cell[end] == decimal && cell.get(end + 1).is_some_and(u8::is_ascii_digit);
    if !has_mark && !matches!(cell[end], b'e' | b'E') {
        return None;
    }
    let value: f64 = if has_mark && decimal != b'.' {
        let mut copy = *text;
        copy[end] = b'.';
        fast_float2::parse(&copy[..length]).ok()?
    } else {
        fast_float2::parse(cell).ok()?
    };
    // Zero or infinity may stand for a number that is out of range.
    value.is_normal().then_some((value, if has_mark { FRACTION } else { SCALED }))
}

#[inline(always)]
fn word(text: &Lookahead, start: usize) -> u64 {
    text[start..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes))
}

/// The top bit of each byte that is no digit. Those after the first such byte may be wrong.
#[inline(always)]
pub(crate) fn non_digits(word: u64) -> u64 {
    let values = word ^ u64::from_le_bytes([b'0'; 8]);
    (values.wrapping_add(u64::from_le_bytes([0x76; 8])) | values) & u64::from_le_bytes([0x80; 8])
}

/// The value of the first 1 to 8 bytes, if they are all digits.
#[inline(always)]
fn short_digits(word: u64, count: usize) -> Option<u64> {
    let spare = 64 - 8 * count;
    (non_digits(word) << spare == 0).then(|| value_of(word << spare))
}

/// The value of 9 to 19 digits.
#[inline]
fn long_digits(text: &Lookahead, start: usize, count: usize) -> Option<u64> {
    if !(9..=19).contains(&count) {
        return None;
    }
    let leading = (count - 1) % 8 + 1;
    let mut value = short_digits(word(text, start), leading)?;
    for group in 0..(count - 1) / 8 {
        value = value * POWERS[8] + short_digits(word(text, start + leading + 8 * group), 8)?;
    }
    Some(value)
}

/// Eight digits, where a zero byte is the digit zero, by adding neighbours three times.
#[inline(always)]
pub(crate) fn value_of(digits: u64) -> u64 {
    let pairs = (digits & 0x0f0f_0f0f_0f0f_0f0f).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    (fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32
}
