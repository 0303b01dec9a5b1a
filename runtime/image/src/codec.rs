//! Reading and writing PNG, JPEG, BMP and PPM.

use std::borrow::Cow;
use std::io::Cursor;
use std::path::Path;

use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::codecs::{bmp::BmpEncoder, jpeg::JpegEncoder, png};
use image::metadata::Orientation;
use image::{
    DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageError, ImageFormat,
    ImageReader, Limits,
};

use crate::{Image, MAXIMUM_PIXELS, Result, checked_size};

const JPEG_QUALITY: u8 = 90;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Format {
    Png,
    Jpeg,
    Bmp,
    Ppm,
}

impl Format {
    pub fn of_path(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "png" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            "bmp" => Ok(Self::Bmp),
            "ppm" => Ok(Self::Ppm),
            _ => Err("an image's name must end in .png, .jpg, .jpeg, .bmp or .ppm".into()),
        }
    }

    fn of_content(bytes: &[u8]) -> Result<(Self, ImageFormat)> {
        match image::guess_format(bytes) {
            Ok(found @ ImageFormat::Png) => Ok((Self::Png, found)),
            Ok(found @ ImageFormat::Jpeg) => Ok((Self::Jpeg, found)),
            Ok(found @ ImageFormat::Bmp) => Ok((Self::Bmp, found)),
            Ok(found @ ImageFormat::Pnm) => Ok((Self::Ppm, found)),
            _ if bytes.is_empty() => Err("the file is empty".into()),
            _ => Err("it is not a PNG, JPEG, BMP or PPM image".into()),
        }
    }

    fn name(self) -> &'static str {
        ["PNG", "JPEG", "BMP", "PPM"][self as usize]
    }

    fn explain(self, error: ImageError) -> String {
        let name = self.name();
        match error {
            ImageError::Limits(_) => "it is too large: the limit is 250 million pixels".into(),
            ImageError::Unsupported(_) => format!("this kind of {name} is not supported"),
            _ => format!("the {name} image is corrupt or cut short"),
        }
    }
}

impl Image {
    /// The content decides the format, since downloaded files are often misnamed.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let (format, codec) = Format::of_content(bytes)?;
        let explain = |error| format.explain(error);
        let mut reader = ImageReader::with_format(Cursor::new(bytes), codec);
        let mut limits = Limits::no_limits();
        // Four channels of 16 bits.
        limits.max_alloc = Some(MAXIMUM_PIXELS as u64 * 8);
        reader.limits(limits);
        let mut decoder = reader.into_decoder().map_err(explain)?;
        let (width, height) = decoder.dimensions();
        checked_size(height.into(), width.into())?;
        if format == Format::Jpeg && !jpeg_is_whole(bytes) {
            return Err("the JPEG image is corrupt or cut short".into());
        }
        let orientation = match format {
            Format::Png => png_exif(bytes).and_then(exif_orientation),
            _ => decoder.orientation().ok(),
        };
        let mut decoded = DynamicImage::from_decoder(decoder).map_err(explain)?;
        decoded.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
        let (height, width) = (decoded.height() as usize, decoded.width() as usize);
        let (channels, samples) = if decoded.color().has_alpha() {
            (4, decoded.into_rgba8().into_raw())
        } else {
            (3, decoded.into_rgb8().into_raw())
        };
        Ok(Self { height, width, channels, samples })
    }

    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        let (height, width) = (self.height as u32, self.width as u32);
        if matches!(format, Format::Jpeg | Format::Bmp) && height.max(width) > u16::MAX.into() {
            return Err(format!("a {} has at most 65535 rows and columns", format.name()));
        }
        let image = match format {
            Format::Jpeg | Format::Ppm if self.channels == 4 => Cow::Owned(self.over_white()),
            _ => Cow::Borrowed(self),
        };
        let colors =
            if image.channels == 4 { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 };
        let (samples, mut bytes) = (image.samples(), Vec::new());
        match format {
            Format::Png => png::PngEncoder::new_with_quality(
                &mut bytes,
                png::CompressionType::Default,
                png::FilterType::Adaptive,
            )
            .write_image(samples, width, height, colors),
            Format::Jpeg => JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)
                .write_image(samples, width, height, colors),
            Format::Bmp => BmpEncoder::new(&mut bytes).write_image(samples, width, height, colors),
            Format::Ppm => PnmEncoder::new(&mut bytes)
                .with_subtype(PnmSubtype::Pixmap(SampleEncoding::Binary))
                .write_image(samples, width, height, colors),
        }
        .map_err(|_| format!("this image does not fit in a {} file", format.name()))?;
        Ok(bytes)
    }

    fn over_white(&self) -> Self {
        let flatten = |&[red, green, blue, opacity]: &[u8; 4]| {
            [red, green, blue].map(|level| {
                255 - ((u32::from(255 - level) * u32::from(opacity) + 127) / 255) as u8
            })
        };
        let samples = self.samples.as_chunks().0.iter().flat_map(flatten).collect();
        Self { channels: 3, samples, ..*self }
    }
}

/// The decoder would paint the missing part of a JPEG grey, and say nothing.
fn jpeg_is_whole(bytes: &[u8]) -> bool {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    // The segments before the scan are stepped over, because a thumbnail has an end of its own.
    let mut rest = bytes.get(2..).unwrap_or_default();
    loop {
        rest = match *rest {
            [0xff, START_OF_SCAN, ..] => return rest.windows(2).any(|pair| pair == END_OF_IMAGE),
            [0xff, 0x01..=0xfe, high, low, ..] => {
                rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default()
            }
            [_, ..] => &rest[1..],
            [] => return false,
        }
    }
}

/// The decoder does not look for this chunk.
fn png_exif(bytes: &[u8]) -> Option<&[u8]> {
    let mut rest = bytes.get(8..)?;
    loop {
        let length = u32::from_be_bytes(*rest.first_chunk()?) as usize;
        if rest.get(4..8)? == b"eXIf" {
            return rest.get(8..8 + length);
        }
        rest = rest.get(12 + length..)?;
    }
}

fn exif_orientation(exif: &[u8]) -> Option<Orientation> {
    const ORIENTATION_TAG: usize = 0x112;
    let number = |start: usize, length: usize| {
        let bytes = exif.get(start..start + length)?.iter();
        let push = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        Some(if exif.starts_with(b"II") { bytes.rfold(0, push) } else { bytes.fold(0, push) })
    };
    let directory = number(4, 4)?;
    let mut entries = (0..number(directory, 2)?).map(|index| directory + 2 + 12 * index);
    let entry = entries.find(|&entry| number(entry, 2) == Some(ORIENTATION_TAG))?;
    Orientation::from_exif(number(entry + 8, 2)?.try_into().ok()?)
}
