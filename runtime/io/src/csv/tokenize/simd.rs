//! Finds where cells start, 64 bytes at a time, with the widest instructions that the processor has.
//!
//! It follows strict RFC 4180 only, and stops at anything else, such as a quote inside a bare cell.

#![allow(unsafe_code)]

/// The most bytes of one scan, so that a position fits 16 bits and the text stays in the cache.
pub(crate) const LONGEST_WINDOW: usize = 1 << 15;

/// Room for a cell at every byte, and for the spare positions that a block writes past its last.
pub(crate) const MOST_STARTS: usize = LONGEST_WINDOW + 1 + BLOCK;

const BLOCK: usize = 64;

/// Instructions that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SimdLevel(Instructions);

#[derive(Clone, Copy, Debug)]
enum Instructions {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Sse2,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// What a scan found. The flags may also be set by text after the last separator.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scan {
    /// The delimiters and line feeds outside quotes.
    pub separators: usize,
    pub line_feeds: usize,
    /// Whether it stopped at something irregular.
    pub is_cut: bool,
    pub has_quotes: bool,
    pub has_doubled_quotes: bool,
    pub has_quoted_breaks: bool,
    pub has_returns: bool,
}

impl SimdLevel {
    /// From the narrowest to the widest.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut)]
        let mut levels = vec![Self(Instructions::Scalar)];
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            levels.push(Self(Instructions::Sse2));
            if has!("avx2") && has!("bmi1") && has!("popcnt") {
                levels.push(Self(Instructions::Avx2));
                if has!("avx512bw") && has!("avx512dq") && has!("avx512vl") && has!("avx512vbmi2") {
                    levels.push(Self(Instructions::Avx512));
                }
            }
        }
        levels
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self(Instructions::Scalar))
    }

    /// Runs `work`, which must be inlined, with its loops vectorised for this level.
    #[inline(always)]
    pub fn vectorised<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: only `available` makes this level, after detecting the function's features.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::with_avx2(work) },
            // SAFETY: as for AVX2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::with_avx512(work) },
            _ => work(),
        }
    }

    /// Writes 0 and then the position after each separator. The window starts a row.
    pub fn scan(self, window: &[u8], delimiter: u8, starts: &mut [u16]) -> Scan {
        match self.0 {
            Instructions::Scalar => {
                scan(window, starts, |block| classify(delimiter, |byte| equal(block, byte)), spread)
            }
            // SAFETY: every x86-64 processor has SSE2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Sse2 => unsafe { x86::scan_sse2(window, delimiter, starts) },
            // SAFETY: only `available` makes this level, after detecting the function's features.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::scan_avx2(window, delimiter, starts) },
            // SAFETY: as for AVX2.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::scan_avx512(window, delimiter, starts) },
        }
    }
}

/// A bit for each byte of a block.
struct Masks {
    delimiters: u64,
    line_feeds: u64,
    returns: u64,
    quotes: u64,
}

#[inline(always)]
fn classify(delimiter: u8, equal: impl Fn(u8) -> u64) -> Masks {
    Masks {
        delimiters: equal(delimiter),
        line_feeds: equal(b'\n'),
        returns: equal(b'\r'),
        quotes: equal(b'"'),
    }
}

#[inline(always)]
fn scan(
    window: &[u8],
    starts: &mut [u16],
    classify: impl Fn(&[u8; BLOCK]) -> Masks,
    spread: impl Fn(u64, u16, &mut [u16; BLOCK]),
) -> Scan {
    let (blocks, rest) = window[..window.len().min(LONGEST_WINDOW)].as_chunks::<BLOCK>();
    // This byte is never in UTF-8, and is not the stand-in for no delimiter.
    let mut last = [0xfe; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    let mut found = Scan::default();
    // What the last byte of the block before was. `inside` is all ones within quotes.
    let (mut was_separator, mut was_closing, mut was_return, mut inside) = (1, 0, 0, 0u64);
    starts[0] = 0;
    for index in 0..blocks.len() + usize::from(!rest.is_empty()) {
        let Masks { delimiters, mut line_feeds, returns, quotes } =
            classify(blocks.get(index).unwrap_or(&last));
        let mut separators = delimiters | line_feeds;
        if quotes | returns | inside | was_closing | was_return != 0 {
            let quoted = if quotes == 0 { inside } else { prefix_xor(quotes) ^ inside };
            let (opening, closing) = (quotes & quoted, quotes & !quoted);
            let bare_returns = returns & !quoted;
            separators &= !quoted;
            let after_separator = separators << 1 | was_separator;
            let after_closing = closing << 1 | was_closing;
            let irregular = opening & !(after_separator | after_closing)
                | after_closing & !(separators | bare_returns | quotes)
                | (bare_returns << 1 | was_return) & !line_feeds;
            found.has_quotes |= quotes != 0;
            found.has_doubled_quotes |= opening & after_closing != 0;
            found.has_quoted_breaks |= (line_feeds | returns) & quoted != 0;
            found.has_returns |= bare_returns != 0;
            found.is_cut = irregular != 0;
            separators &= irregular.wrapping_sub(1) & !irregular;
            line_feeds &= separators;
            (was_closing, was_return) = (closing >> 63, bare_returns >> 63);
            inside = (quoted >> 63).wrapping_neg();
        }
        was_separator = separators >> 63;
        let Some(room) = starts[found.separators + 1..].first_chunk_mut() else { break };
        spread(separators, (index * BLOCK + 1) as u16, room);
        found.separators += separators.count_ones() as usize;
        found.line_feeds += line_feeds.count_ones() as usize;
        if found.is_cut {
            break;
        }
    }
    found
}

/// Each bit becomes the parity of those up to it.
#[inline(always)]
fn prefix_xor(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}

/// Compares eight bytes at a time in an ordinary register.
#[inline(always)]
fn equal(block: &[u8; BLOCK], byte: u8) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
    block.as_chunks::<8>().0.iter().rev().fold(0, |mask, word| {
        let difference = u64::from_le_bytes(*word) ^ u64::from_le_bytes([byte; 8]);
        let zeros = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
        mask << 8 | (zeros >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}

/// Writes the positions of the set bits, in groups, since a test for each would be mispredicted.
#[inline(always)]
fn spread(mut bits: u64, base: u16, room: &mut [u16; BLOCK]) {
    for group in room.as_chunks_mut::<8>().0 {
        for position in group {
            *position = base + bits.trailing_zeros() as u16;
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{BLOCK, Scan, classify, scan, spread};

    #[target_feature(enable = "avx2,bmi1,popcnt")]
    pub fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[target_feature(enable = "avx2,bmi1,popcnt,avx512bw,avx512dq,avx512vl")]
    pub fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[target_feature(enable = "sse2")]
    pub fn scan_sse2(window: &[u8], delimiter: u8, starts: &mut [u16]) -> Scan {
        let masks = |block: &[u8; BLOCK]| {
            // SAFETY: the sizes are equal, and any bits are a valid vector.
            let lanes = unsafe { transmute::<[u8; BLOCK], [__m128i; 4]>(*block) };
            classify(delimiter, |byte| {
                let wanted = _mm_set1_epi8(byte as i8);
                let equal = |lane| _mm_movemask_epi8(_mm_cmpeq_epi8(lanes[lane], wanted)) as u64;
                equal(0) | equal(1) << 16 | equal(2) << 32 | equal(3) << 48
            })
        };
        scan(window, starts, masks, spread)
    }

    #[target_feature(enable = "avx2,bmi1,popcnt")]
    pub fn scan_avx2(window: &[u8], delimiter: u8, starts: &mut [u16]) -> Scan {
        let masks = |block: &[u8; BLOCK]| {
            // SAFETY: the sizes are equal, and any bits are a valid vector.
            let [low, high] = unsafe { transmute::<[u8; BLOCK], [__m256i; 2]>(*block) };
            classify(delimiter, |byte| {
                let wanted = _mm256_set1_epi8(byte as i8);
                let equal = |lane| _mm256_movemask_epi8(_mm256_cmpeq_epi8(lane, wanted)) as u32;
                u64::from(equal(low)) | u64::from(equal(high)) << 32
            })
        };
        scan(window, starts, masks, spread)
    }

    #[target_feature(enable = "avx2,bmi1,popcnt,avx512bw,avx512vbmi2")]
    pub fn scan_avx512(window: &[u8], delimiter: u8, starts: &mut [u16]) -> Scan {
        // SAFETY: the sizes are equal, and any bits are a valid vector.
        let vector = |bytes: [u8; BLOCK]| unsafe { transmute::<[u8; BLOCK], __m512i>(bytes) };
        let indices = vector(std::array::from_fn(|index| index as u8));
        let masks = |block: &[u8; BLOCK]| {
            let bytes = vector(*block);
            classify(delimiter, |byte| _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(byte as i8)))
        };
        let spread = |bits: u64, base: u16, room: &mut [u16; BLOCK]| {
            let packed = _mm512_maskz_compress_epi8(bits, indices);
            let widened = |half| {
                let sum =
                    _mm512_add_epi16(_mm512_cvtepu8_epi16(half), _mm512_set1_epi16(base as i16));
                // SAFETY: the sizes are equal, and any bits are valid integers.
                unsafe { transmute::<__m512i, [u16; BLOCK / 2]>(sum) }
            };
            room[..BLOCK / 2].copy_from_slice(&widened(_mm512_castsi512_si256(packed)));
            if bits.count_ones() as usize > BLOCK / 2 {
                room[BLOCK / 2..].copy_from_slice(&widened(_mm512_extracti64x4_epi64::<1>(packed)));
            }
        };
        scan(window, starts, masks, spread)
    }
}
