//! Resizing and blurring: a filter down the columns, and then along the rows.
//!
//! The `image` crate's filters do not serve. They do not weight colours by opacity, so hidden colours
//! would show. They take `sin` and `exp` from the host, so pixels could differ between machines. And
//! they hold a whole image of floats between the two steps, where this holds one row.

use std::f64::consts::PI;

use crate::premultiplied::{Mix, add, premultiply, store};
use crate::{Image, Result, checked_size};

const LANCZOS_LOBES: f64 = 3.0;
const MAXIMUM_SIGMA: f64 = 1000.0;

/// The run of source pixels that make one result, with weights that sum to 1.
struct Taps {
    first: usize,
    weights: Vec<f32>,
}

impl Taps {
    fn around(centre: f64, reach: f64, length: usize, filter: impl Fn(f64) -> f64) -> Self {
        let first = (centre - reach).ceil() as usize;
        let last = ((centre + reach) as usize).min(length - 1);
        let weights: Vec<f64> = (first..=last).map(|index| filter(index as f64 - centre)).collect();
        let total: f64 = weights.iter().sum();
        Self { first, weights: weights.iter().map(|weight| (weight / total) as f32).collect() }
    }
}

fn lanczos(from: usize, to: usize) -> Vec<Taps> {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { libm::sin(PI * x) / (PI * x) };
    let ratio = from as f64 / to as f64;
    // Widening the filter as the image shrinks is what prevents aliasing.
    let spread = ratio.max(1.0);
    let filter = |distance: f64| sinc(distance / spread) * sinc(distance / spread / LANCZOS_LOBES);
    let reach = if from == to { 0.0 } else { LANCZOS_LOBES * spread };
    (0..to)
        .map(|index| Taps::around((index as f64 + 0.5) * ratio - 0.5, reach, from, filter))
        .collect()
}

fn gaussian(length: usize, sigma: f64) -> Vec<Taps> {
    let filter = |distance: f64| libm::exp(-0.5 * (distance / sigma) * (distance / sigma));
    (0..length).map(|index| Taps::around(index as f64, 4.0 * sigma, length, filter)).collect()
}

impl Image {
    pub fn resize(&self, height: i64, width: i64) -> Result<Self> {
        let (height, width) = checked_size(height, width)?;
        if (height, width) == (self.height, self.width) {
            return Ok(self.clone());
        }
        if height > 4 * self.height && 4 * width < self.width {
            // In one step, each of the many new rows would be filtered at the old width.
            return self
                .resize(self.height as i64, width as i64)?
                .resize(height as i64, width as i64);
        }
        Ok(self.filtered(&lanczos(self.height, height), &lanczos(self.width, width)))
    }

    pub fn scale(&self, factor: f64) -> Result<Self> {
        if !(factor > 0.0 && factor.is_finite()) {
            return Err(format!("`scale` needs a factor above 0, not {factor:?}"));
        }
        let scaled = |length: usize| ((length as f64 * factor).round() as i64).max(1);
        self.resize(scaled(self.height), scaled(self.width))
    }

    pub fn blur(&self, sigma: f64) -> Result<Self> {
        if !(0.0..=MAXIMUM_SIGMA).contains(&sigma) {
            return Err(format!("`blur` needs a sigma from 0 to {MAXIMUM_SIGMA}, not {sigma:?}"));
        }
        if sigma == 0.0 {
            return Ok(self.clone());
        }
        Ok(self.filtered(&gaussian(self.height, sigma), &gaussian(self.width, sigma)))
    }

    fn filtered(&self, rows: &[Taps], columns: &[Taps]) -> Self {
        let mut line = vec![Mix::default(); self.width];
        self.painted(rows.len(), columns.len(), |row, column, pixel| {
            if column == 0 {
                self.mix_rows(&rows[row], &mut line);
            }
            let Taps { first, weights } = &columns[column];
            let mut total = Mix::default();
            for (&part, &weight) in line[*first..].iter().zip(weights) {
                add(&mut total, part, weight);
            }
            store(total, pixel);
        })
    }

    fn mix_rows(&self, taps: &Taps, line: &mut [Mix]) {
        fn add_row<const CHANNELS: usize>(line: &mut [Mix], row: &[u8], weight: f32) {
            for (total, pixel) in line.iter_mut().zip(row.as_chunks::<CHANNELS>().0) {
                add(total, premultiply(pixel), weight);
            }
        }
        let add_row = if self.channels == 4 { add_row::<4> } else { add_row::<3> };
        line.fill(Mix::default());
        let rows = self.samples.chunks_exact(self.width * self.channels).skip(taps.first);
        rows.zip(&taps.weights).for_each(|(row, &weight)| add_row(line, row, weight));
    }
}
