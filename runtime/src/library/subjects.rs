//! Times the batches of calls that `quintet bench` has a program make.

use crate::heap::Text;
use crate::process::context::{CONTEXT, lock};
use crate::process::timer::Timer;

/// Ends a batch, and gives the number of calls for the next, or zero after the last.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_next_batch(warm_up: f64, samples: i64) -> i64 {
    let mut timer = lock(&CONTEXT.timer);
    if let Some(timer) = &mut *timer {
        timer.end_batch(warm_up);
    }
    timer.get_or_insert_with(Timer::new).start_batch(samples)
}

/// A JSON array: the number of calls in a batch, and then the samples.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_timings() -> Text {
    let timer = lock(&CONTEXT.timer).take();
    let numbers = timer.map(Timer::into_results);
    format!("{:?}", numbers.unwrap_or_default()).into()
}
