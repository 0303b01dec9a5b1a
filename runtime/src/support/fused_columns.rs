//! The columns that a fused kernel reads: their values, which rows have one, and their
//! distinct texts.

use std::mem::MaybeUninit;

use quintet_abi::{BATCH, Descriptor, Kind};
use quintet_table::{Column, Values};

use crate::heap::{ColumnArgument, Maybe, Plain, Shared};
use crate::value::cells::{array_to_column, column_to_array};

/// The column with cells of this kind, converted as they are on their way into an array.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_typed_column(column: ColumnArgument, kind: Kind) -> Shared<Column> {
    let element: &'static Descriptor = match (column.values(), kind) {
        (Values::Int(_), Kind::Long)
        | (Values::Float(_), Kind::Double)
        | (Values::Bool(_), Kind::Bool) => return Shared::clone(&column),
        (_, Kind::Long) => Maybe::<i64>::DESCRIPTOR,
        (_, Kind::Double) => Maybe::<f64>::DESCRIPTOR,
        _ => Maybe::<bool>::DESCRIPTOR,
    };
    Shared::new(array_to_column(&column_to_array(&column, element), column.name()))
}

/// Where the values of a column from `quintet_typed_column` start.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_column_values(column: ColumnArgument) -> *const u8 {
    match column.values() {
        Values::Int(values) => values.as_ptr().cast(),
        Values::Float(values) => values.as_ptr().cast(),
        Values::Bool(values) => values.as_ptr().cast(),
        _ => unreachable!("the column has been given a plain type"),
    }
}

/// For each row of the batch from `start`, whether it has a value. It may use `scratch`.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_column_presence(
    column: ColumnArgument,
    start: i64,
    scratch: &mut [MaybeUninit<bool>; BATCH],
) -> &[MaybeUninit<bool>; BATCH] {
    static ALL: [MaybeUninit<bool>; BATCH] = [MaybeUninit::new(true); BATCH];
    let Some(validity) = column.validity() else { return &ALL };
    for (index, bools) in scratch.as_chunks_mut::<64>().0.iter_mut().enumerate() {
        let word = validity.word(start as usize / 64 + index);
        *bools = std::array::from_fn(|bit| MaybeUninit::new(word >> bit & 1 == 1));
    }
    scratch
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_require_lengths(left: i64, right: i64) {
    if left != right {
        super::unequal_shapes(&[left as usize], &[right as usize]);
    }
}

/// The column itself, unless it is text with far fewer values than rows.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_distinct_values(column: ColumnArgument) -> Shared<Column> {
    column.distinct_values().map_or_else(|| Shared::clone(&column), Shared::new)
}

/// `results` has a cell for each of the column's `quintet_distinct_values`.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_spread_distinct(
    column: ColumnArgument,
    results: ColumnArgument,
) -> Shared<Column> {
    if results.len() == column.len() {
        Shared::clone(&results)
    } else {
        Shared::new(column.broadcast_distinct(&results))
    }
}
