//! The exact integer matrix product. The operands' magnitudes pick the fastest safe method.

use std::mem::MaybeUninit;

use num_traits::{AsPrimitive, PrimInt, WrappingAdd, WrappingMul};

use super::zeroed;
use crate::{Error, View, multiply_f64};

/// With a side shorter than this, converting to doubles costs more than their product saves.
const SHORTEST_SIDE_FOR_DOUBLES: usize = 24;

trait Integer:
    PrimInt + WrappingAdd + WrappingMul + Into<i128> + TryFrom<i128> + AsPrimitive<f64>
{
}

impl Integer for i32 {}
impl Integer for i64 {}

/// Writes `a * b` to `out`, or fails if an element does not fit. The caller has checked the shapes.
#[inline(never)]
pub fn multiply_i32(out: &mut [MaybeUninit<i32>], a: View<i32>, b: View<i32>) -> Result<(), Error> {
    multiply(out, a, b)
}

/// Writes `a * b` to `out`, or fails if an element does not fit. The caller has checked the shapes.
#[inline(never)]
pub fn multiply_i64(out: &mut [MaybeUninit<i64>], a: View<i64>, b: View<i64>) -> Result<(), Error> {
    multiply(out, a, b)
}

fn multiply<T: Integer>(out: &mut [MaybeUninit<T>], a: View<T>, b: View<T>) -> Result<(), Error> {
    assert!(a.columns == b.rows && out.len() == a.rows * b.columns);
    let out = zeroed(out);
    if out.is_empty() || a.columns == 0 {
        return Ok(());
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { accumulate_avx2(out, a, b) };
    }
    accumulate(out, a, b)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn accumulate_avx2<T: Integer>(out: &mut [T], a: View<T>, b: View<T>) -> Result<(), Error> {
    accumulate(out, a, b)
}

// This and its loops are inlined so that they are compiled with each caller's instruction set.
#[inline(always)]
fn accumulate<T: Integer>(out: &mut [T], a: View<T>, b: View<T>) -> Result<(), Error> {
    let largest_sum = (magnitude(a.data) * magnitude(b.data)).saturating_mul(a.columns as i128);
    let shortest_side = a.rows.min(a.columns).min(b.columns);
    if shortest_side >= SHORTEST_SIDE_FOR_DOUBLES && largest_sum <= 1 << f64::MANTISSA_DIGITS {
        through_doubles(out, a, b)
    } else if largest_sum <= T::max_value().into() {
        unchecked(out, a, b);
        Ok(())
    } else {
        widened(out, a, b)
    }
}

#[inline(always)]
fn magnitude<T: Integer>(values: &[T]) -> i128 {
    let (mut low, mut high) = (T::zero(), T::zero());
    for &value in values {
        (low, high) = (low.min(value), high.max(value));
    }
    i128::max(-low.into(), high.into())
}

#[inline(always)]
fn unchecked<T: Integer>(out: &mut [T], a: View<T>, b: View<T>) {
    if b.columns == 1 {
        for (cell, row) in out.iter_mut().zip(a.data.chunks_exact(a.columns)) {
            for (left, right) in row.iter().zip(b.data) {
                *cell = cell.wrapping_add(&left.wrapping_mul(right));
            }
        }
        return;
    }
    for (cells, row) in out.chunks_exact_mut(b.columns).zip(a.data.chunks_exact(a.columns)) {
        for (left, rights) in row.iter().zip(b.data.chunks_exact(b.columns)) {
            for (cell, right) in cells.iter_mut().zip(rights) {
                *cell = cell.wrapping_add(&left.wrapping_mul(right));
            }
        }
    }
}

/// Exact in any order of summation, because every partial sum is a whole number within 2^53.
fn through_doubles<T: Integer>(out: &mut [T], a: View<T>, b: View<T>) -> Result<(), Error> {
    let convert = |values: &[T]| values.iter().map(|value| value.as_()).collect::<Vec<f64>>();
    let mut sums = vec![MaybeUninit::uninit(); out.len()];
    multiply_f64(
        &mut sums,
        View { data: &convert(a.data), rows: a.rows, columns: a.columns },
        View { data: &convert(b.data), rows: b.rows, columns: b.columns },
    );
    // SAFETY: `multiply_f64` writes every element.
    let sums = unsafe { sums.assume_init_ref() };
    for (index, (cell, &sum)) in out.iter_mut().zip(sums).enumerate() {
        *cell = T::try_from(i128::from(sum as i64))
            .map_err(|_| overflow::<T>(index / b.columns, index % b.columns))?;
    }
    Ok(())
}

/// Counts the times that each 128-bit sum wraps, since later terms may bring it back into range.
fn widened<T: Integer>(out: &mut [T], a: View<T>, b: View<T>) -> Result<(), Error> {
    let mut sums = vec![(0_i128, 0_i64); b.columns];
    for (row, cells) in out.chunks_exact_mut(b.columns).enumerate() {
        sums.fill((0, 0));
        for (&left, rights) in a.row(row).iter().zip(b.data.chunks_exact(b.columns)) {
            for ((sum, wraps), &right) in sums.iter_mut().zip(rights) {
                let term: i128 = left.into() * right.into();
                let wrapped;
                (*sum, wrapped) = sum.overflowing_add(term);
                if wrapped {
                    *wraps += term.signum() as i64;
                }
            }
        }
        for (column, (cell, &(sum, wraps))) in cells.iter_mut().zip(&sums).enumerate() {
            let value = T::try_from(sum).ok().filter(|_| wraps == 0);
            *cell = value.ok_or_else(|| overflow::<T>(row, column))?;
        }
    }
    Ok(())
}

fn overflow<T>(row: usize, column: usize) -> Error {
    Error::Overflow { row, column, bits: 8 * size_of::<T>() as u32 }
}
