//! The codecs and the filters, on images made in memory.

use quintet_image::{Format, Image};

fn image<const CHANNELS: usize>(
    height: usize,
    width: usize,
    pixel: impl Fn(usize, usize) -> [u8; CHANNELS],
) -> Image {
    let levels: Vec<u8> =
        (0..height * width).flat_map(|index| pixel(index / width, index % width)).collect();
    Image::from_levels([height, width, CHANNELS], &levels).unwrap()
}

fn gradient() -> Image {
    image(12, 20, |row, column| [row as u8 * 9, column as u8 * 7, 90])
}

/// Opaque red beside green that cannot be seen.
fn half_hidden() -> Image {
    image(8, 8, |_, column| if column < 4 { [255, 0, 0, 255] } else { [0, 255, 0, 0] })
}

fn reread(image: &Image, format: Format) -> Image {
    Image::decode(&image.encode(format).unwrap()).unwrap()
}

#[test]
fn files_keep_what_their_format_can() {
    for format in [Format::Png, Format::Bmp, Format::Ppm] {
        assert_eq!(reread(&gradient(), format), gradient());
    }
    for format in [Format::Png, Format::Bmp] {
        assert_eq!(reread(&half_hidden(), format), half_hidden());
    }
    assert_eq!(reread(&half_hidden(), Format::Ppm).samples()[9..15], [255, 0, 0, 255, 255, 255]);
    let lossy = reread(&gradient(), Format::Jpeg);
    assert!(lossy.samples().iter().zip(gradient().samples()).all(|(a, b)| a.abs_diff(*b) < 8));
}

#[test]
fn a_file_cut_short_is_refused() {
    for format in [Format::Png, Format::Jpeg, Format::Bmp, Format::Ppm] {
        let bytes = gradient().encode(format).unwrap();
        // A PNG's last bytes hold no pixels.
        for length in 0..bytes.len() - 20 {
            assert!(Image::decode(&bytes[..length]).is_err(), "{format:?} at {length}");
        }
    }
}

#[test]
fn a_damaged_file_gives_a_whole_image_or_an_error() {
    for format in [Format::Png, Format::Jpeg, Format::Bmp, Format::Ppm] {
        let bytes = gradient().encode(format).unwrap();
        for index in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[index] ^= 0x13;
            if let Ok(image) = Image::decode(&damaged) {
                let expected: usize = image.shape().iter().product();
                assert_eq!(image.samples().len(), expected, "{format:?} at {index}");
            }
        }
    }
}

#[test]
fn size_is_refused_from_the_header() {
    assert!(Image::decode(b"P6 20000 20000 255\n").unwrap_err().contains("250 million"));
    assert!(gradient().scale(1e300).unwrap_err().contains("250 million"));
}

#[test]
fn deep_grey_becomes_eight_bit_color() {
    let decoded = Image::decode(b"P5 2 1 65535\n\xff\xff\x80\x80").unwrap();
    assert_eq!(decoded.samples(), [255, 255, 255, 128, 128, 128]);
}

#[test]
fn exif_orientation_is_applied() {
    let plain = gradient().encode(Format::Jpeg).unwrap();
    let turn_clockwise =
        b"\xff\xe1\0\x22Exif\0\0MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let tagged = [&plain[..2], turn_clockwise, &plain[2..]].concat();
    assert_eq!(Image::decode(&tagged), Image::decode(&plain).unwrap().rotate(-90.0));
}

#[test]
fn hidden_color_never_shows() {
    let source = half_hidden();
    for result in [
        source.resize(3, 3),
        source.resize(19, 19),
        source.blur(1.5),
        source.rotate(30.0),
        source.convolve([1, 3], &[1.0 / 3.0; 3]),
        source.convolve([1, 3], &[-1.0, 3.0, -1.0]),
    ] {
        let result = result.unwrap();
        let pixels = result.samples().as_chunks::<4>().0;
        assert!(
            pixels.iter().any(|pixel| pixel[3] > 200) && pixels.iter().any(|pixel| pixel[3] < 50)
        );
        assert!(pixels.iter().all(|pixel| pixel[3] == 0 || pixel[..3] == [255, 0, 0]));
    }
}

#[test]
fn shrinking_does_not_alias() {
    let stripes = image(60, 60, |_, column| [255 * (column % 2) as u8; 3]);
    assert!(stripes.resize(7, 7).unwrap().samples().iter().all(|level| level.abs_diff(128) < 10));
}

#[test]
fn a_flat_color_stays_flat() {
    let flat = |height, width| image(height, width, |_, _| [7, 130, 255, 77]);
    assert_eq!(flat(2, 40).resize(31, 3), Ok(flat(31, 3)));
    assert_eq!(flat(1, 1).resize(4, 5), Ok(flat(4, 5)));
    assert_eq!(flat(5, 9).blur(500.0), Ok(flat(5, 9)));
}

#[test]
fn any_angle_turns_the_way_that_right_angles_do() {
    for degrees in [90.0, 180.0, 270.0] {
        assert_eq!(gradient().rotate(degrees + 1e-7), gradient().rotate(degrees));
    }
}
