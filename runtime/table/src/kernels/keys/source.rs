//! Where one key column's words come from.

use std::borrow::Cow;
use std::ops::Range;

pub(super) enum Source<'a> {
    /// The word is the value with the bits of `flip` turned over, less `least`.
    Ints {
        values: &'a [i64],
        flip: u64,
        least: u64,
    },
    Floats {
        values: &'a [f64],
        descending: bool,
        least: u64,
    },
    Bools {
        values: &'a [bool],
        descending: bool,
    },
    /// Each code is itself the word.
    Codes(Cow<'a, [u32]>),
    /// Each code is an index into `words`.
    Recoded {
        codes: &'a [u32],
        words: Vec<u32>,
    },
    Words(Vec<u64>),
}

impl Source<'_> {
    /// Calls `write` with each row's place in `out` and its word. The word of a none is
    /// unspecified.
    #[inline]
    pub fn read(&self, rows: Range<usize>, out: &mut [u64], write: impl Fn(&mut u64, u64)) {
        fn each<T: Copy>(values: &[T], out: &mut [u64], write: impl Fn(&mut u64, T)) {
            out.iter_mut().zip(values).for_each(|(place, &value)| write(place, value));
        }
        match *self {
            Self::Ints { values, flip, least } => each(&values[rows], out, |place, value| {
                write(place, (value as u64 ^ flip).wrapping_sub(least));
            }),
            Self::Floats { values, descending, least } => {
                each(&values[rows], out, |place, value| {
                    write(place, float_word(value, descending).wrapping_sub(least));
                })
            }
            Self::Bools { values, descending } => {
                each(&values[rows], out, |place, value| write(place, (value ^ descending).into()));
            }
            Self::Codes(ref codes) => {
                each(&codes[rows], out, |place, code| write(place, code.into()))
            }
            Self::Recoded { codes, ref words } => each(&codes[rows], out, |place, code| {
                write(place, words.get(code as usize).map_or(0, |&word| word.into()));
            }),
            Self::Words(ref words) => each(&words[rows], out, write),
        }
    }
}

/// The words sort as the values do, with NaN last in either direction.
#[inline]
pub(super) fn float_word(value: f64, descending: bool) -> u64 {
    // Adding zero gives both zeros the same bits.
    let bits = (if descending { -value } else { value } + 0.0).to_bits();
    let word = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
    if value.is_nan() { u64::MAX - 1 } else { word }
}
