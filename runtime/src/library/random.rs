//! Random numbers, singly and in arrays.

use quintet_inference::Generator;

use crate::heap::{Array, Borrowed, Plain};
use crate::process::context::THREAD;
use crate::support::checked_shape;
use crate::value::Value;

/// A seed starts a generator of its own, so that no call depends on another.
fn with_generator<T>(seed: &Value, draw: impl FnOnce(&mut Generator) -> T) -> T {
    if seed.is_none() {
        return THREAD.with(|thread| {
            draw(thread.generator.borrow_mut().get_or_insert_with(Generator::unpredictable))
        });
    }
    draw(&mut Generator::seeded(seed.to_long()))
}

fn random_array(seed: &Value, sizes: &Array, draw: impl Fn(&mut Generator) -> f64) -> Array {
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
    random_array(seed, &sizes, Generator::uniform)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_random_normal(seed: &Value) -> f64 {
    with_generator(seed, Generator::normal)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_random_normal_array(seed: &Value, sizes: Borrowed<Array>) -> Array {
    random_array(seed, &sizes, Generator::normal)
}
