//! Times the batches of calls that `quintet bench` has a program make.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::heap::Text;

/// Long enough that reading the clock, and one interrupt, are lost in it.
const SAMPLE_SECONDS: f64 = 0.03;

struct Timer {
    first_start: Instant,
    batch_start: Instant,
    calls: i64,
    is_warm: bool,
    /// The seconds for one call, in each batch since the warm-up.
    samples: Vec<f64>,
}

static TIMER: Mutex<Option<Timer>> = Mutex::new(None);

impl Timer {
    fn end_batch(&mut self, warm_up: f64) {
        let seconds = self.batch_start.elapsed().as_secs_f64();
        if self.is_warm {
            self.samples.push(seconds / self.calls as f64);
        } else if seconds < SAMPLE_SECONDS {
            let growth = (1.2 * SAMPLE_SECONDS / seconds).min(10.0);
            self.calls = (self.calls as f64 * growth).ceil() as i64;
        } else {
            self.is_warm = self.first_start.elapsed().as_secs_f64() >= warm_up;
        }
    }
}

/// Ends a batch, and gives the number of calls for the next, or zero after the last.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_next_batch(warm_up: f64, samples: i64) -> i64 {
    let mut timer = TIMER.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(timer) = &mut *timer {
        timer.end_batch(warm_up);
    }
    let now = Instant::now();
    let timer = timer.get_or_insert_with(|| Timer {
        first_start: now,
        batch_start: now,
        calls: 1,
        is_warm: false,
        samples: Vec::new(),
    });
    timer.batch_start = now;
    if (timer.samples.len() as i64) < samples { timer.calls } else { 0 }
}

/// A JSON array: the number of calls in a batch, and then the samples.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_timings() -> Text {
    let timer = TIMER.lock().unwrap_or_else(PoisonError::into_inner).take();
    let numbers = timer.map(|timer| [vec![timer.calls as f64], timer.samples].concat());
    format!("{:?}", numbers.unwrap_or_default()).into()
}
