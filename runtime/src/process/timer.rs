//! The timer of a benchmark: it grows the batches of calls, warms up, and then takes samples.

use std::time::Instant;

/// Long enough that reading the clock, and one interrupt, are lost in it.
const SAMPLE_SECONDS: f64 = 0.03;

pub struct Timer {
    first_start: Instant,
    batch_start: Instant,
    calls: i64,
    is_warm: bool,
    /// The seconds for one call, in each batch since the warm-up.
    samples: Vec<f64>,
}

impl Timer {
    pub fn new() -> Self {
        let now = Instant::now();
        Timer { first_start: now, batch_start: now, calls: 1, is_warm: false, samples: Vec::new() }
    }

    /// Returns the number of calls to make, or zero if there are enough samples.
    pub fn start_batch(&mut self, samples: i64) -> i64 {
        self.batch_start = Instant::now();
        if (self.samples.len() as i64) < samples { self.calls } else { 0 }
    }

    /// The number of calls in a batch, and then the samples.
    pub fn into_results(self) -> Vec<f64> {
        [vec![self.calls as f64], self.samples].concat()
    }

    pub fn end_batch(&mut self, warm_up: f64) {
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
