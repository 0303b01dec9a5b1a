//! Runs a fused kernel a batch at a time, into a column or a statistic.
//!
//! Generated code fills each batch with values, and with a bool for each that is not none. A
//! batch fits in the L1 cache, and the results do not depend on the number of threads.

use std::mem::MaybeUninit;
use std::ops::Range;

use quintet_abi::{BATCH, Kind, Reduction};
use quintet_statistics::{self as statistics, BLOCK, Number, Sum, blocks};
use quintet_table::{Bitmap, Column, Values};

use super::outlined::Closure;
use super::whole_sum;
use crate::heap::{ColumnArgument, Plain, Shared};

use crate::value::Value;

/// A fused kernel that gives values of type `T`.
struct Kernel<'a, T> {
    fill: &'a Closure,
    length: usize,
    element: std::marker::PhantomData<fn() -> T>,
}

impl<'a, T: Plain + Send> Kernel<'a, T> {
    /// # Safety
    /// For any batch below `length`, `fill` writes that many `T` and that many bools.
    unsafe fn new(fill: &'a Closure, length: i64) -> Self {
        Self { fill, length: length as usize, element: std::marker::PhantomData }
    }

    fn batches(&self, rows: Range<usize>, mut take: impl FnMut(&[T], &[bool])) {
        #[repr(C, align(64))]
        struct Buffers<T>([MaybeUninit<T>; BATCH], [MaybeUninit<bool>; BATCH]);
        let mut batch =
            Buffers([MaybeUninit::<T>::uninit(); BATCH], [MaybeUninit::uninit(); BATCH]);
        for start in rows.clone().step_by(BATCH) {
            let count = BATCH.min(rows.end - start);
            let buffers = [batch.0.as_mut_ptr().cast(), batch.1.as_mut_ptr().cast()];
            // SAFETY: by the promise of `new`, the fill writes the first `count` of each buffer.
            let (values, present) = unsafe {
                self.fill.run(start as i64, (start + count) as i64, buffers);
                (batch.0[..count].assume_init_ref(), batch.1[..count].assume_init_ref())
            };
            take(values, present);
        }
    }

    fn collect(&self) -> (Vec<T>, Bitmap) {
        let mut values = vec![T::default(); self.length];
        let chunks = blocks(self.length).zip(values.chunks_mut(BLOCK));
        let parts = quintet_threads::map(chunks, |(rows, mut rest)| {
            let mut bits = Bitmap::default();
            self.batches(rows, |values, present| {
                rest.split_off_mut(..values.len()).unwrap_or_default().copy_from_slice(values);
                bits.extend_from_bools(present);
            });
            bits
        });
        (values, Bitmap::joined(&parts))
    }
}

fn count_true(truths: &[bool]) -> usize {
    // Summing bytes vectorises well, and 128 of them cannot overflow a byte.
    let count = |part: &[bool]| usize::from(part.iter().map(|&truth| u8::from(truth)).sum::<u8>());
    truths.chunks(128).map(count).sum()
}

impl<T: Plain + Send + Number> Kernel<'_, T> {
    fn extreme(&self, find: fn(&[T]) -> Option<usize>) -> Option<T> {
        let best = |values: &[T]| find(values).map(|position| values[position]);
        let bests = quintet_threads::map(blocks(self.length), |rows| {
            let (mut found, mut kept) = (None, Vec::new());
            self.batches(rows, |values, present| {
                let values = if count_true(present) < values.len() {
                    kept.clear();
                    kept.extend(
                        values.iter().zip(present).filter(|cell| *cell.1).map(|cell| *cell.0),
                    );
                    &kept
                } else {
                    values
                };
                found = match (found, best(values)) {
                    (Some(earlier), Some(later)) => best(&[earlier, later]),
                    (earlier, later) => earlier.or(later),
                };
            });
            found
        });
        best(&bests.into_iter().flatten().collect::<Vec<_>>())
    }
}

impl Kernel<'_, i64> {
    fn reduce(&self, reduction: Reduction) -> Value {
        let parts = quintet_threads::map(blocks(self.length), |rows| {
            let (mut total, mut count) = (0, 0);
            self.batches(rows, |values, present| {
                total += values.iter().map(|&value| i128::from(value)).sum::<i128>();
                count += count_true(present);
            });
            (total, count)
        });
        let total: i128 = parts.iter().map(|part| part.0).sum();
        let count: usize = parts.iter().map(|part| part.1).sum();
        match reduction {
            Reduction::Mean => Sum::of_integer(total).mean(count).into(),
            Reduction::Count => count.into(),
            Reduction::CountUntrue => (self.length - total as usize).into(),
            _ => whole_sum(total.try_into().ok()),
        }
    }
}

impl Kernel<'_, f64> {
    fn reduce(&self, reduction: Reduction) -> Value {
        let add = |rows, adder: &mut statistics::Adder| {
            let mut count = 0;
            self.batches(rows, |values, present| {
                adder.add(values);
                count += count_true(present);
            });
            count
        };
        let (sum, count) = Sum::of_blocks(self.length, add);
        if reduction == Reduction::Count {
            return count.into();
        }
        let sum = sum.unwrap_or_else(|| Sum::of(&self.collect().0));
        if reduction == Reduction::Mean { sum.mean(count).into() } else { sum.total().into() }
    }
}

/// # Safety
/// For any batch below `length`, `fill` writes values of that kind, a long or a double, and bools.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_fused_reduction(
    fill: &Closure,
    length: i64,
    kind: Kind,
    reduction: Reduction,
) -> Value {
    // SAFETY: the caller's promise, for the one of these that is used.
    let (longs, doubles) =
        unsafe { (Kernel::<i64>::new(fill, length), Kernel::<f64>::new(fill, length)) };
    match (reduction, kind) {
        (Reduction::Min, Kind::Long) => longs.extreme(statistics::argmin).into(),
        (Reduction::Max, Kind::Long) => longs.extreme(statistics::argmax).into(),
        (Reduction::Min, _) => doubles.extreme(statistics::argmin).into(),
        (Reduction::Max, _) => doubles.extreme(statistics::argmax).into(),
        (_, Kind::Long) => longs.reduce(reduction),
        _ => doubles.reduce(reduction),
    }
}

/// The result has the name of `model`.
///
/// # Safety
/// As for `quintet_fused_reduction`, where the kind may also be a bool.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_fused_column(
    fill: &Closure,
    length: i64,
    kind: Kind,
    model: ColumnArgument,
) -> Shared<Column> {
    fn wrapped<T: Plain + Send>(kernel: Kernel<T>, wrap: fn(Vec<T>) -> Values) -> (Values, Bitmap) {
        let (values, present) = kernel.collect();
        (wrap(values), present)
    }
    // SAFETY: the caller's promise.
    let (values, present) = unsafe {
        match kind {
            Kind::Long => wrapped(Kernel::new(fill, length), Values::Int),
            Kind::Double => wrapped(Kernel::new(fill, length), Values::Float),
            _ => wrapped(Kernel::new(fill, length), Values::Bool),
        }
    };
    Shared::new(Column::from_values(model.name(), values, Some(present)))
}
