//! A scene as SVG. Text stays text, so that it can be searched and selected.

use super::raster::encode_png;
use super::{Anchor, Area, Scene, Shape};
use crate::color::Color;

pub fn document(scene: &Scene) -> Option<String> {
    let [width, height] = scene.pixels;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {} {}\" font-family=\"Arimo, Arial, Helvetica, 'Liberation Sans', sans-serif\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n",
        short(scene.width),
        short(scene.height)
    );
    for shape in &scene.shapes {
        svg += &element(shape)?;
        svg += "\n";
    }
    Some(svg + "</svg>\n")
}

fn element(shape: &Shape) -> Option<String> {
    Some(match shape {
        Shape::Block { area, color } => {
            format!("<rect {} fill=\"{}\"/>", bounds(*area), hex(*color))
        }
        Shape::Line { points, width, color } => {
            let points: Vec<_> = points.iter().map(|&[x, y]| format!("{x:.1},{y:.1}")).collect();
            format!(
                "<polyline fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\" \
                 stroke-linejoin=\"round\" stroke-linecap=\"round\" points=\"{}\"/>",
                hex(*color),
                points.join(" ")
            )
        }
        Shape::Dots { centres, radius, opacity, color } => {
            let circle = |&[x, y]: &[f64; 2]| {
                format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\"/>")
            };
            let circles: String = centres.iter().map(circle).collect();
            format!("<g fill=\"{}\" fill-opacity=\"{opacity}\">{circles}</g>", hex(*color))
        }
        Shape::Text { text, at, font, anchor, color } => {
            let [x, y] = at.map(short);
            let anchor = match anchor {
                Anchor::Start => "",
                Anchor::Middle => " text-anchor=\"middle\"",
                Anchor::End => " text-anchor=\"end\"",
            };
            let weight = if font.is_bold { " font-weight=\"bold\"" } else { "" };
            let rotation = match font.degrees {
                0.0 => String::new(),
                degrees => format!(" transform=\"rotate({} {x} {y})\"", -degrees),
            };
            format!(
                "<text x=\"{x}\" y=\"{}\" font-size=\"{}\" fill=\"{}\"{weight}{anchor}{rotation}>{}</text>",
                short(y + font.drop()),
                font.size,
                hex(*color),
                text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
            )
        }
        Shape::Cells { area, columns, cells } => format!(
            "<image {} preserveAspectRatio=\"none\" style=\"image-rendering:pixelated\" \
             href=\"data:image/png;base64,{}\"/>",
            bounds(*area),
            base64(&encode_png(cells.as_flattened(), *columns, png::ColorType::Rgba)?)
        ),
    })
}

fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}

fn hex(color: Color) -> String {
    format!("#{:06x}", color.0)
}

fn bounds(area: Area) -> String {
    let [x, y, width, height] = [area.left, area.top, area.width(), area.height()].map(short);
    format!("x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"")
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let quartet = |chunk: &[u8]| {
        let bits =
            (0..3).fold(0, |bits, index| bits << 8 | usize::from(*chunk.get(index).unwrap_or(&0)));
        let digit = |index: usize| DIGITS[bits >> (18 - 6 * index) & 63].into();
        [0, 1, 2, 3].map(|index| if index <= chunk.len() { digit(index) } else { '=' })
    };
    bytes.chunks(3).flat_map(quartet).collect()
}

#[test]
fn base64_is_padded() {
    assert_eq!([&b"fo"[..], b"foo", b"foob"].map(base64), ["Zm8=", "Zm9v", "Zm9vYg=="]);
}
