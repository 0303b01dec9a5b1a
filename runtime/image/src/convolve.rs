//! Convolution with any kernel.

use crate::premultiplied::{Mix, add, level, premultiply};
use crate::{Image, Result};

impl Image {
    /// The kernel is given row by row. Pixels at the edges repeat outwards.
    pub fn convolve(&self, [rows, columns]: [usize; 2], kernel: &[f64]) -> Result<Self> {
        if rows % 2 == 0 || columns % 2 == 0 {
            return Err(format!(
                "a kernel needs odd sizes so that it has a centre, but this one is {rows}x{columns}"
            ));
        }
        if let Some(weight) = kernel.iter().find(|&&weight| !(weight as f32).is_finite()) {
            return Err(format!("a kernel cannot hold {weight:?}"));
        }
        let flipped: Vec<f32> = kernel.iter().rev().map(|&weight| weight as f32).collect();
        let sum: f32 = flipped.iter().sum();
        // Only a kernel that averages may move opacity: one that finds edges would erase the image.
        let averages = sum > 0.0 && flipped.iter().all(|&weight| weight >= 0.0);
        Ok(self.painted(self.height, self.width, |row, column, pixel| {
            let (mut total, mut nearby) = (Mix::default(), Mix::default());
            for (down, weights) in flipped.chunks_exact(columns).enumerate() {
                let row = (row + down).saturating_sub(rows / 2).min(self.height - 1);
                for (right, &weight) in weights.iter().enumerate() {
                    let column = (column + right).saturating_sub(columns / 2).min(self.width - 1);
                    let part = premultiply(self.pixel(row, column));
                    add(&mut total, part, weight);
                    add(&mut nearby, part, weight.abs());
                }
            }
            // What is transparent counts as the visible colour nearby, so it makes no fringe.
            let mut hidden = 0.0;
            if let Some(opacity) = pixel.get_mut(3) {
                *opacity =
                    if averages { level(total[3] / sum) } else { self.pixel(row, column)[3] };
                if nearby[3] > 0.0 {
                    hidden = (255.0 * sum - total[3]) / nearby[3];
                }
            }
            (0..3).for_each(|channel| {
                pixel[channel] = level(total[channel] + hidden * nearby[channel])
            });
        }))
    }
}
