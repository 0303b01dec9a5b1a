//! The matrix product, for each element type.

mod float;
mod integer;
mod narrow;

use std::mem::MaybeUninit;

use num_traits::Zero;

pub use float::{multiply_f32, multiply_f64, multiply_transposed_f32, multiply_transposed_f64};
pub use integer::{multiply_i32, multiply_i64};

fn zeroed<T: Copy + Zero>(out: &mut [MaybeUninit<T>]) -> &mut [T] {
    out.fill(MaybeUninit::new(T::zero()));
    // SAFETY: every element has just been written.
    unsafe { out.assume_init_mut() }
}
