//! Random numbers, singly and in arrays.

use std::cell::RefCell;

use quintet_inference::Generator;

use crate::heap::{Array, Borrowed, Plain};
use crate::support::checked_shape;
use crate::value::Value;

thread_local! {
    static UNSEEDED: RefCell<Generator> = RefCell::new(Generator::unpredictable());
}

/// A seed starts a generator of its own, so that no call depends on another.
fn with_generator<T>(seed: &Value, draw: impl FnOnce(&mut Generator) -> T) -> T {
    if seed.is_none() {
        return UNSEEDED.with_borrow_mut(draw);
    }
    draw(&mut Generator::seeded(seed.to_long()))
}

fn drawn(seed: &Value, sizes: &Array, draw: impl Fn(&mut Generator) -> f64) -> Array {
    let mut array = Array::zeroed(f64::DESCRIPTOR, &checked_shape(sizes));
    let elements: &mut [f64] = array.as_mut_slice().unwrap_or_default();
    with_generator(seed, |generator| elements.fill_with(|| draw(generator)));
    array
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_random(seed: &Value) -> f64 {
    with_generator(seed, Generator::uniform)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_random_array(seed: &Value, sizes: Borrowed<Array>) -> Array {
    drawn(seed, &sizes, Generator::uniform)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_random_normal(seed: &Value) -> f64 {
    with_generator(seed, Generator::normal)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_random_normal_array(seed: &Value, sizes: Borrowed<Array>) -> Array {
    drawn(seed, &sizes, Generator::normal)
}
