//! Cropping, flipping and rotating.

use crate::premultiplied::{Mix, add, premultiply, store};
use crate::{Image, Result, checked_size};

impl Image {
    pub fn crop(&self, top: i64, left: i64, height: i64, width: i64) -> Result<Self> {
        let fits = |start: i64, length: i64, whole: usize| {
            start >= 0 && start.saturating_add(length) <= whole as i64
        };
        if !fits(top, height, self.height) || !fits(left, width, self.width) {
            return Err(format!(
                "cannot crop {height}x{width} from row {top} and column {left}: the image is {}x{}",
                self.height, self.width
            ));
        }
        let (height, width) = checked_size(height, width)?;
        Ok(self.moved(height, width, |row, column| (row + top as usize, column + left as usize)))
    }

    pub fn flip(&self, axis: i64) -> Result<Self> {
        let Self { height, width, .. } = *self;
        match axis {
            0 => Ok(self.moved(height, width, |row, column| (height - 1 - row, column))),
            1 => Ok(self.moved(height, width, |row, column| (row, width - 1 - column))),
            _ => Err(format!("`axis` is 0 for top to bottom or 1 for left to right, not {axis}")),
        }
    }

    /// Anticlockwise, on a canvas that fits.
    pub fn rotate(&self, degrees: f64) -> Result<Self> {
        if !degrees.is_finite() {
            return Err(format!("cannot rotate by {degrees} degrees"));
        }
        let Self { height, width, .. } = *self;
        Ok(match degrees.rem_euclid(360.0) {
            0.0 | 360.0 => self.clone(),
            90.0 => self.moved(width, height, |row, column| (column, width - 1 - row)),
            180.0 => {
                self.moved(height, width, |row, column| (height - 1 - row, width - 1 - column))
            }
            270.0 => self.moved(width, height, |row, column| (height - 1 - column, row)),
            degrees => self.tilted(degrees.to_radians())?,
        })
    }

    fn moved(
        &self,
        height: usize,
        width: usize,
        source: impl Fn(usize, usize) -> (usize, usize),
    ) -> Self {
        self.painted(height, width, |row, column, pixel| {
            let (row, column) = source(row, column);
            pixel.copy_from_slice(self.pixel(row, column));
        })
    }

    fn tilted(&self, radians: f64) -> Result<Self> {
        let (sine, cosine) = libm::sincos(radians);
        let extent = |along: usize, across: usize| {
            (along as f64 * cosine.abs() + across as f64 * sine.abs() - 1e-6).ceil() as i64
        };
        let (height, width) =
            checked_size(extent(self.height, self.width), extent(self.width, self.height))?;
        let middle = |length: usize| (length - 1) as f64 / 2.0;
        Ok(self.painted(height, width, |row, column, pixel| {
            let (down, right) = (row as f64 - middle(height), column as f64 - middle(width));
            let row = middle(self.height) + right * sine + down * cosine;
            let column = middle(self.width) + right * cosine - down * sine;
            store(self.between(row, column), pixel);
        }))
    }

    /// Interpolates linearly. Beyond the image all is transparent, which smooths its edges.
    fn between(&self, row: f64, column: f64) -> Mix {
        let neighbours = |position: f64, length: usize| {
            let before = position.floor();
            let share = (position - before) as f32;
            [(before, 1.0 - share), (before + 1.0, share)]
                .into_iter()
                .filter(move |(index, _)| (0.0..length as f64).contains(index))
        };
        let mut total = Mix::default();
        for (row, row_share) in neighbours(row, self.height) {
            for (column, column_share) in neighbours(column, self.width) {
                let part = premultiply(self.pixel(row as usize, column as usize));
                add(&mut total, part, row_share * column_share);
            }
        }
        total
    }
}
