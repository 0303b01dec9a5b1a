//! Rows, columns, slices and blocks of an array: reading them and assigning to them.

use std::ops::Range;

use quintet_abi::MAXIMUM_RANK;

use crate::heap::{Array, Borrowed, Shape};
use crate::process::failure::fail;
use crate::support::{axis_units, checked_index};
use crate::value::Value;

/// The part of `size` items that `[start:end]` covers.
pub fn clamped(start: i64, end: i64, size: usize) -> Range<usize> {
    let [start, end] = [start, end].map(|bound| match usize::try_from(bound) {
        Ok(bound) => bound.min(size),
        Err(_) => fail(format_args!(
            "index {bound} is out of range: a slice's bound is negative; to count from the end, \
             write `len(xs) - {}`",
            bound.unsigned_abs()
        )),
    });
    start..end.max(start)
}

struct Block {
    /// Padded in front to three dimensions, as is `sizes`.
    ranges: [Range<usize>; MAXIMUM_RANK],
    sizes: [usize; MAXIMUM_RANK],
    shape: [usize; MAXIMUM_RANK],
    rank: usize,
}

impl Block {
    /// Bit `n` of `indexed` says that axis `n` has one index, its start, and is dropped.
    fn new(whole: &[usize], indexed: i64, bounds: [(i64, i64); MAXIMUM_RANK]) -> Self {
        let mut block = Block {
            ranges: std::array::repeat(0..1),
            sizes: [1; MAXIMUM_RANK],
            shape: [0; MAXIMUM_RANK],
            rank: 0,
        };
        for (axis, (&size, (start, end))) in whole.iter().zip(bounds).enumerate() {
            let range = if indexed >> axis & 1 == 1 {
                let index = checked_index(start, size, axis_units(whole.len(), axis));
                index..index + 1
            } else {
                let range = clamped(start, end, size);
                block.shape[block.rank] = range.len();
                block.rank += 1;
                range
            };
            let padded = axis + MAXIMUM_RANK - whole.len();
            (block.ranges[padded], block.sizes[padded]) = (range, size);
        }
        block
    }

    fn shape(&self) -> &[usize] {
        &self.shape[..self.rank]
    }

    fn run_length(&self) -> usize {
        self.ranges[2].len()
    }

    /// The start of each contiguous run of the block's elements.
    fn runs(&self) -> impl Iterator<Item = usize> {
        let [outer, middle, inner] = &self.ranges;
        let start = move |i, j| (i * self.sizes[1] + j) * self.sizes[2] + inner.start;
        outer.clone().flat_map(move |i| middle.clone().map(move |j| start(i, j)))
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_block(
    array: Borrowed<Array>,
    indexed: i64,
    start_0: i64,
    end_0: i64,
    start_1: i64,
    end_1: i64,
    start_2: i64,
    end_2: i64,
) -> Array {
    let bounds = [(start_0, end_0), (start_1, end_1), (start_2, end_2)];
    let block = Block::new(array.shape(), indexed, bounds);
    let length = block.run_length();
    if length == 1 {
        return array.gather(block.shape(), block.runs());
    }
    let mut part = Array::zeroed(array.element(), block.shape());
    block
        .runs()
        .enumerate()
        .for_each(|(run, from)| part.copy_run(run * length, &array, from, length));
    part
}

/// Taking the end off an array with one owner, as popping a stack does, copies nothing.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_slice(mut array: Array, start: i64, end: i64) -> Array {
    let range = clamped(start, end, array.len());
    if range.start == 0 && array.truncate(range.end) {
        return array;
    }
    array.part(range.clone(), &[range.len()])
}

/// `part` is an array of the block's shape, or one value to fill it with.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_assign_block(
    mut array: Array,
    part: &Value,
    indexed: i64,
    start_0: i64,
    end_0: i64,
    start_1: i64,
    end_1: i64,
    start_2: i64,
    end_2: i64,
) -> Array {
    let bounds = [(start_0, end_0), (start_1, end_1), (start_2, end_2)];
    let block = Block::new(array.shape(), indexed, bounds);
    let length = block.run_length();
    let Some(part) = part.as_array() else {
        let positions = block.runs().flat_map(|start| start..start + length);
        positions.for_each(|position| array.set(position, part.clone()));
        return array;
    };
    if part.shape() != block.shape() {
        let (given, wanted) = (Shape(part.shape()), Shape(block.shape()));
        fail(format_args!("shape mismatch: {given} elements cannot replace {wanted}"));
    }
    block.runs().enumerate().for_each(|(run, to)| array.copy_run(to, part, run * length, length));
    array
}
