//! What generated code calls by itself: allocation, tagged values and failed checks.

pub mod callbacks;
pub mod fused_columns;
pub mod fused_kernels;
pub mod outlined;

use quintet_abi::{Descriptor, Fault, MAXIMUM_RANK};
use quintet_table::{Column, Table};

use crate::heap::{Array, Borrowed, Shape, Shared, Text, slot};
use crate::process::failure::fail;
use crate::value::Value;
use crate::value::cast::does_not_fit;

/// # Safety
/// Unless `zeroed`, the caller writes every element before any is read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_new_array(
    element: &'static Descriptor,
    zeroed: bool,
    rank: i64,
    first: i64,
    second: i64,
    third: i64,
) -> Array {
    let shape: [usize; MAXIMUM_RANK] = [first, second, third].map(checked_size);
    let shape = &shape[..rank as usize];
    // SAFETY: the caller's promise.
    if zeroed { Array::zeroed(element, shape) } else { unsafe { Array::unfilled(element, shape) } }
}

pub fn checked_size(size: i64) -> usize {
    size.try_into().unwrap_or_else(|_| fail(format_args!("a size cannot be negative: {size}")))
}

/// A sum of integers, which is `None` if it overflowed.
pub fn whole_sum(total: Option<i64>) -> Value {
    total.unwrap_or_else(|| fail("integer overflow: the sum does not fit in 64 bits")).into()
}

pub fn checked_shape(sizes: &Array) -> Vec<usize> {
    sizes.values().map(|size| checked_size(size.to_long())).collect()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_unshare(mut array: Array) -> Array {
    array.unshare();
    array
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_grow(mut array: Array) -> Array {
    array.make_room();
    array
}

// Generated code counts down by itself, and hands over only the last reference.

#[unsafe(no_mangle)]
pub extern "C" fn quintet_free_text(_: Text) {}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_free_array(_: Array) {}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_free_map(_: Shared<crate::value::map::Map>) {}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_free_handle(_: Shared<crate::value::handle::Handle>) {}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_free_column(_: Shared<Column>) {}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_free_table(_: Shared<Table>) {}

/// # Safety
/// The caller gives up the value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_free_any(value: *mut Value) {
    // SAFETY: the caller's promise.
    unsafe { value.drop_in_place() }
}

/// # Safety
/// `from` holds a value of this type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_tag(descriptor: &Descriptor, from: *const u8) -> Value {
    // SAFETY: the caller's promise.
    unsafe { slot::read(descriptor, from) }
}

/// # Safety
/// `to` has room for a value of this type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_cast(value: &Value, descriptor: &'static Descriptor, to: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe { slot::write(descriptor, to, value.clone()) }
}

/// # Safety
/// `left` and `right` hold values of this type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_identical(
    descriptor: &Descriptor,
    left: *const u8,
    right: *const u8,
) -> bool {
    // SAFETY: the caller's promise.
    unsafe {
        crate::value::compare::identical(
            &slot::read(descriptor, left),
            &slot::read(descriptor, right),
        )
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail_shapes(left: Borrowed<Array>, right: Borrowed<Array>) -> ! {
    unequal_shapes(left.shape(), right.shape())
}

pub fn unequal_shapes(left: &[usize], right: &[usize]) -> ! {
    let what = if left.len() == 1 { "lengths" } else { "shapes" };
    let (left, right) = (Shape(left), Shape(right));
    fail(format_args!("shape mismatch: the {what} are {left} and {right}, and must be equal"))
}

pub fn checked_index(index: i64, size: usize, units: &str) -> usize {
    usize::try_from(index)
        .ok()
        .filter(|&index| index < size)
        .unwrap_or_else(|| bad_index(index, size, units))
}

fn bad_index(index: i64, size: usize, units: &str) -> ! {
    let units = if size == 1 { units.trim_end_matches('s') } else { units };
    let verb = if size == 1 { "is" } else { "are" };
    let advice = match index.unsigned_abs() {
        back if index < 0 && back <= size as u64 => {
            format!("; to count from the end, write `xs[len(xs) - {back}]`")
        }
        next if index > 0 && next == size as u64 => {
            format!(
                ", numbered from 0; a loop over them starts at 0 and goes on while `i < {size}`"
            )
        }
        _ => String::new(),
    };
    fail(format_args!("index {index} is out of range: there {verb} {size} {units}{advice}"))
}

pub fn axis_units(rank: usize, axis: usize) -> &'static str {
    if rank == 1 { "elements" } else { ["rows", "columns", "elements in each tuple"][axis] }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail_index(index: i64, size: i64, rank: i64, axis: i64) -> ! {
    bad_index(index, size as usize, axis_units(rank as usize, axis as usize))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail_arithmetic(fault: Fault, left: i64, right: i64, bits: i64) -> ! {
    let sign = match fault {
        Fault::Add => '+',
        Fault::Subtract => '-',
        Fault::Multiply => '*',
        Fault::Divide => '/',
        Fault::Remainder => '%',
        Fault::Negate => does_not_fit(format_args!("-({left})"), bits),
    };
    if right == 0 {
        fail(format_args!("division by zero: {left} {sign} 0"));
    }
    does_not_fit(format_args!("{left} {sign} {right}"), bits)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail_narrowing(number: i64) -> ! {
    does_not_fit(number, 32)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail_truncation(number: f64, bits: i64) -> ! {
    if number.is_nan() {
        fail("NaN cannot be converted to an int");
    }
    does_not_fit(number, bits)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail(cause: Borrowed<Text>) -> ! {
    fail(&**cause)
}
