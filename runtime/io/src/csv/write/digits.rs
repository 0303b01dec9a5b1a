//! Formats numbers exactly as `{}` does an int and `{:?}` a float, but faster.

/// Room for any number, and for the spare bytes that are written past its end.
pub(crate) type CellBytes = [u8; 32];

const EIGHT_DIGITS: u64 = 100_000_000;

/// Returns the length.
#[inline(always)]
pub(crate) fn int(value: i64, room: &mut CellBytes) -> usize {
    if value.unsigned_abs() >= EIGHT_DIGITS {
        return copy(itoa::Buffer::new().format(value), room);
    }
    signed(value < 0, value.unsigned_abs(), room)
}

/// Returns the length.
#[inline(always)]
pub(crate) fn float(value: f64, room: &mut CellBytes) -> usize {
    // No two numbers of up to 15 digits are the same float, so one that reads back is the shortest.
    let scaled = (value.abs() * 1e8 + 0.5) as i64;
    if !(1e-4..1e7).contains(&value.abs()) || scaled as f64 / 1e8 != value.abs() {
        return match long_float(value, &mut zmij::Buffer::new()) {
            Some(text) => copy(text, room),
            None => copy(&format!("{value:?}"), room),
        };
    }
    let point = signed(value < 0.0, scaled as u64 / EIGHT_DIGITS, room);
    let fraction = spread(scaled as u64 % EIGHT_DIGITS);
    room[point] = b'.';
    put(fraction, &mut room[point + 1..]);
    point + 9 - (fraction | 1).leading_zeros() as usize / 8
}

#[inline(always)]
pub(crate) fn copy(text: &str, room: &mut CellBytes) -> usize {
    room[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
}

#[inline(always)]
fn signed(is_negative: bool, magnitude: u64, room: &mut CellBytes) -> usize {
    let (digits, sign) = (spread(magnitude), usize::from(is_negative));
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    room[0] = b'-';
    put(digits >> (8 * zeros), &mut room[sign..]);
    sign + 8 - zeros
}

#[inline(always)]
fn put(digits: u64, room: &mut [u8]) {
    room[..8].copy_from_slice(&(digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes());
}

/// Eight digits, one to a byte and the first lowest, by splitting in halves three times.
#[inline(always)]
fn spread(value: u64) -> u64 {
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let high = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let pairs = high | (fours - high * 100) << 16;
    let high = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
    high | (pairs - high * 10) << 8
}

/// What `{:?}` gives, where the faster formatter is sure to agree with it.
#[inline]
fn long_float(value: f64, buffer: &mut zmij::Buffer) -> Option<&str> {
    if value != 0.0 && !(1e-4..1e15).contains(&value.abs()) {
        return None;
    }
    let text = buffer.format_finite(value);
    // The two round differently when the exact value has just one more place, which is then a 5.
    // That takes at least 16 digits, since no two shorter numbers are the same float.
    let bits = value.to_bits();
    let exact_places =
        1075 - (bits >> 52 & 0x7ff) as i64 - i64::from((bits | 1 << 52).trailing_zeros());
    let point = text.len() as i64 - exact_places;
    let is_tie = text.len() > 16 && text.as_bytes().get(point as usize) == Some(&b'.');
    (!is_tie).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::{float, int};

    #[test]
    fn floats_are_formatted_as_the_standard_library_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let powers = (-20..55).map(|exponent| 2f64.powi(exponent));
        let drawn = (0..300_000).map(|_| {
            let digits = (random.i64(..) >> random.u32(10..64)) as f64;
            let base: f64 = if random.bool() { 2.0 } else { 10.0 };
            digits / base.powi(random.i32(0..25))
        });
        for value in drawn.chain(powers).chain([0.0, -0.0, 1e-4, f64::NAN, f64::MIN]) {
            let mut room = [0; 32];
            let length = float(value, &mut room);
            assert_eq!(str::from_utf8(&room[..length]).unwrap(), format!("{value:?}"));
        }
    }

    #[test]
    fn ints_are_too() {
        let mut random = fastrand::Rng::with_seed(2);
        let drawn = (0..100_000).map(|_| random.i64(..) >> random.u32(..64));
        for value in drawn.chain((0..10_000).map(|four| four * 10_001)).chain([i64::MIN]) {
            let mut room = [0; 32];
            let length = int(value, &mut room);
            assert_eq!(str::from_utf8(&room[..length]).unwrap(), value.to_string());
        }
    }
}
