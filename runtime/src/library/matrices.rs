//! Rearranging the elements of matrices.

use super::elements::arrays_of;
use crate::heap::{Array, Borrowed, Plain, Shape};
use crate::process::failure::fail;
use crate::support::checked_shape;

/// Joins arrays along one axis, on which alone their shapes may differ.
fn concatenate(parts: &[Array], axis: usize, action: &str) -> Array {
    let Some(first) = parts.first() else { fail(format_args!("there is nothing to {action}")) };
    let others = |part: &Array| [&part.shape()[..axis], &part.shape()[axis + 1..]].concat();
    if let Some(part) = parts.iter().find(|part| others(part) != others(first)) {
        let (first, part) = (Shape(first.shape()), Shape(part.shape()));
        fail(format_args!("shape mismatch: cannot {action} {first} and {part}"));
    }
    let mut shape = first.shape().to_vec();
    shape[axis] = parts.iter().map(|part| part.shape()[axis]).sum();
    let mut whole = Array::zeroed(first.element(), &shape);
    let mut to = 0;
    for run in 0..shape[..axis].iter().product() {
        for part in parts {
            let length: usize = part.shape()[axis..].iter().product();
            whole.copy_run(to, part, run * length, length);
            to += length;
        }
    }
    whole
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_hcat(parts: Borrowed<Array>) -> Array {
    concatenate(&arrays_of(&parts), 1, "put side by side")
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_vcat(parts: Borrowed<Array>) -> Array {
    let mut parts = arrays_of(&parts);
    // A matrix declared without a value has no width yet, and rows can be stacked onto it.
    if parts.iter().any(|part| part.len() > 0) {
        parts.retain(|part| part.shape().iter().any(|&size| size > 0));
    }
    concatenate(&parts, 0, "stack")
}

/// The matrix whose rows are these arrays, of which there is at least one.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_stack(rows: Borrowed<Array>) -> Array {
    let rows = arrays_of(&rows);
    crate::value::cast::stack(rows[0].element(), rows[0].shape().len() + 1, &rows)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_reshape(mut array: Array, sizes: Borrowed<Array>) -> Array {
    let shape = checked_shape(&sizes);
    if shape.iter().try_fold(1usize, |length, &size| length.checked_mul(size)) != Some(array.len())
    {
        let (from, to) = (Shape(array.shape()), Shape(&shape));
        fail(format_args!("shape mismatch: cannot reshape {from} elements to {to}"));
    }
    array.reshape(&shape);
    array
}

/// Works in tiles, so that neither matrix is walked against the cache.
fn transpose_plain<T: Plain>(matrix: &Array) -> Option<Array> {
    const TILE: usize = 16;
    let (elements, &[rows, columns]) = (matrix.as_slice::<T>()?, matrix.shape()) else {
        return None;
    };
    let mut result = Array::zeroed(T::DESCRIPTOR, &[columns, rows]);
    let flipped = result.as_mut_slice::<T>()?;
    for top in (0..rows).step_by(TILE) {
        for column in 0..columns {
            for row in top..rows.min(top + TILE) {
                flipped[column * rows + row] = elements[row * columns + column];
            }
        }
    }
    Some(result)
}

/// Swaps rows and columns. The tuples of a three-dimensional matrix stay whole.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_transpose(matrix: Borrowed<Array>) -> Array {
    let plain = [
        transpose_plain::<f64>,
        transpose_plain::<f32>,
        transpose_plain::<i32>,
        transpose_plain::<i64>,
    ];
    plain.iter().find_map(|transpose| transpose(&matrix)).unwrap_or_else(|| {
        let mut shape = matrix.shape().to_vec();
        let (rows, columns, depth) = (shape[0], shape[1], shape[2..].iter().product::<usize>());
        shape.swap(0, 1);
        let cells =
            (0..columns).flat_map(|column| (0..rows).map(move |row| row * columns + column));
        matrix.gather(&shape, cells.flat_map(|cell| cell * depth..(cell + 1) * depth))
    })
}
