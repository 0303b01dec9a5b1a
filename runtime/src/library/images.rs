//! Images: between int matrices and the pixels that `quintet_image` works on.

use std::fs;
use std::path::Path;

use quintet_image::{Format, Image, check_levels};

use crate::heap::{Array, Borrowed, Text};
use crate::process::failure::{OrFail, cause_of, fail};
use crate::process::replace::write_file;

fn shape_of<const RANK: usize>(matrix: &Array) -> [usize; RANK] {
    matrix.shape().try_into().or_fail()
}

fn image_of(matrix: &Array) -> Image {
    match matrix.as_slice::<i32>() {
        Some(levels) => Image::from_levels(shape_of(matrix), levels),
        None => Image::from_levels(shape_of(matrix), matrix.as_slice::<i64>().unwrap_or_default()),
    }
    .or_fail()
}

fn matrix_of(image: &Image) -> Array {
    Array::from_plain(&image.shape(), image.samples().iter().map(|&level| i32::from(level)))
}

fn edited(matrix: &Array, edit: impl FnOnce(&Image) -> quintet_image::Result<Image>) -> Array {
    matrix_of(&edit(&image_of(matrix)).or_fail())
}

/// Replaces a file with a picture, or stops with the reason why it could not be made or written.
pub(super) fn write_picture(path: &str, content: Result<Vec<u8>, String>) {
    let bytes =
        content.unwrap_or_else(|cause| fail(format_args!("cannot write \"{path}\": {cause}")));
    write_file(path, |out| out.write_all(&bytes));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_image(path: Borrowed<Text>) -> Array {
    let path = &**path;
    let image =
        fs::read(path).map_err(|error| cause_of(&error)).and_then(|bytes| Image::decode(&bytes));
    matrix_of(&image.unwrap_or_else(|cause| fail(format_args!("cannot read \"{path}\": {cause}"))))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_image(image: Borrowed<Array>, path: Borrowed<Text>) {
    let format = Format::of_path(Path::new(&**path));
    write_picture(&path, format.and_then(|format| image_of(&image).encode(format)));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_checked_image(image: Borrowed<Array>) -> Array {
    let Some(levels) = image.as_slice::<i32>() else {
        return matrix_of(&image_of(&image));
    };
    check_levels(shape_of(&image), levels).or_fail();
    Array::clone(&image)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_crop(
    image: Borrowed<Array>,
    top: i64,
    left: i64,
    height: i64,
    width: i64,
) -> Array {
    edited(&image, |image| image.crop(top, left, height, width))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_resize(image: Borrowed<Array>, height: i64, width: i64) -> Array {
    edited(&image, |image| image.resize(height, width))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_scale(image: Borrowed<Array>, factor: f64) -> Array {
    edited(&image, |image| image.scale(factor))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_rotate(image: Borrowed<Array>, degrees: f64) -> Array {
    edited(&image, |image| image.rotate(degrees))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_flip(image: Borrowed<Array>, axis: i64) -> Array {
    edited(&image, |image| image.flip(axis))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_blur(image: Borrowed<Array>, sigma: f64) -> Array {
    edited(&image, |image| image.blur(sigma))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_convolve(image: Borrowed<Array>, kernel: Borrowed<Array>) -> Array {
    edited(&image, |image| image.convolve(shape_of(&kernel), kernel.as_slice().unwrap_or_default()))
}
