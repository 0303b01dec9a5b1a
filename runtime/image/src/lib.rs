//! Images of 8-bit samples: their files, and the operations that move or mix pixels.

mod codec;
mod convolve;
mod geometry;
mod premultiplied;
mod resample;

pub use codec::Format;

/// A failure is a sentence for the user.
pub type Result<T> = std::result::Result<T, String>;

const MAXIMUM_PIXELS: u128 = 250_000_000;

/// At least one pixel, row by row, each of red, green, blue and perhaps opacity.
#[derive(Clone, PartialEq, Debug)]
pub struct Image {
    height: usize,
    width: usize,
    channels: usize,
    samples: Vec<u8>,
}

impl Image {
    pub fn from_levels<T: Copy + Into<i64>>(shape: [usize; 3], levels: &[T]) -> Result<Self> {
        check_levels(shape, levels)?;
        let [height, width, channels] = shape;
        let samples = levels.iter().map(|&level| level.into() as u8).collect();
        Ok(Self { height, width, channels, samples })
    }

    pub fn shape(&self) -> [usize; 3] {
        [self.height, self.width, self.channels]
    }

    pub fn samples(&self) -> &[u8] {
        &self.samples
    }

    /// An image with this one's channels, whose pixels `paint` fills given their row and column.
    fn painted(
        &self,
        height: usize,
        width: usize,
        mut paint: impl FnMut(usize, usize, &mut [u8]),
    ) -> Self {
        let channels = self.channels;
        let mut samples = vec![0; height * width * channels];
        for (row, line) in samples.chunks_exact_mut(width * channels).enumerate() {
            for (column, pixel) in line.chunks_exact_mut(channels).enumerate() {
                paint(row, column, pixel);
            }
        }
        Self { height, width, channels, samples }
    }

    fn pixel(&self, row: usize, column: usize) -> &[u8] {
        &self.samples[(row * self.width + column) * self.channels..][..self.channels]
    }
}

/// Whether a matrix of this shape and these elements is an image.
pub fn check_levels<T: Copy + Into<i64>>(shape: [usize; 3], levels: &[T]) -> Result<()> {
    let [height, width, channels] = shape;
    checked_size(height as i64, width as i64)?;
    if !matches!(channels, 3 | 4) {
        return Err(format!(
            "an image has 3 channels, or 4 with transparency, but this matrix is \
             {height}x{width}x{channels}"
        ));
    }
    match levels.iter().position(|&level| !(0..=255).contains(&level.into())) {
        None => Ok(()),
        Some(index) => Err(format!(
            "an image's values are from 0 to 255, but [{}][{}][{}] is {}",
            index / channels / width,
            index / channels % width,
            index % channels,
            levels[index].into()
        )),
    }
}

fn checked_size(height: i64, width: i64) -> Result<(usize, usize)> {
    if height < 1 || width < 1 {
        return Err(format!("an image needs at least one row and column, not {height}x{width}"));
    }
    if height as u128 * width as u128 > MAXIMUM_PIXELS {
        return Err(format!(
            "an image of {height}x{width} is too large: the limit is 250 million pixels"
        ));
    }
    Ok((height as usize, width as usize))
}
