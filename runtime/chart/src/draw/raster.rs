//! A scene as PNG.

use tiny_skia::{
    ColorU8, FillRule, IntSize, LineCap, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint, Rect,
    Stroke, Transform,
};
use ttf_parser::OutlineBuilder;

use super::font::UNITS_PER_EM;
use super::{Anchor, Font, Scene, Shape};
use crate::color::Color;

pub fn picture(scene: &Scene) -> Option<Vec<u8>> {
    let [width, height] = scene.pixels;
    let mut pixmap = Pixmap::new(width, height)?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let zoom = Transform::from_scale(scene.zoom as f32, scene.zoom as f32);
    for shape in &scene.shapes {
        draw(&mut pixmap, shape, zoom);
    }
    let pixels = pixmap.pixels().iter();
    let samples: Vec<u8> =
        pixels.flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
    encode_png(&samples, width as usize, png::ColorType::Rgb)
}

pub fn encode_png(samples: &[u8], width: usize, colors: png::ColorType) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let height = samples.len() / colors.samples() / width;
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(colors);
    encoder.set_compression(png::Compression::Default);
    // Flat colours repeat exactly, which filtering would only hide.
    encoder.set_filter(png::FilterType::NoFilter);
    let mut writer = encoder.write_header().ok()?;
    writer.write_image_data(samples).ok()?;
    writer.finish().ok()?;
    Some(bytes)
}

fn paint(color: Color, opacity: f64) -> Paint<'static> {
    let [red, green, blue] = color.channels();
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (opacity * 255.0) as u8);
    paint
}

/// Returns `None` for a shape with nothing to show, such as a label of spaces.
fn draw(pixmap: &mut Pixmap, shape: &Shape, zoom: Transform) -> Option<()> {
    match shape {
        Shape::Block { area, color } => {
            let [left, top, right, bottom] = [area.left, area.top, area.right, area.bottom]
                .map(|edge| (edge as f32 * zoom.sx).round());
            let paint = Paint { anti_alias: false, ..paint(*color, 1.0) };
            pixmap.fill_rect(
                Rect::from_ltrb(left, top, right, bottom)?,
                &paint,
                Transform::identity(),
                None,
            );
        }
        Shape::Line { points, width, color } => {
            let stroke = Stroke {
                width: *width as f32,
                line_cap: LineCap::Round,
                line_join: LineJoin::Round,
                ..Stroke::default()
            };
            // Filling slows down with the number of edges that cross a row, so this goes in pieces.
            const PIECE: usize = 64;
            for start in (0..points.len().saturating_sub(1)).step_by(PIECE) {
                let mut path = PathBuilder::new();
                path.move_to(points[start][0] as f32, points[start][1] as f32);
                for &[x, y] in points[start + 1..].iter().take(PIECE) {
                    path.line_to(x as f32, y as f32);
                }
                pixmap.stroke_path(&path.finish()?, &paint(*color, 1.0), &stroke, zoom, None);
            }
        }
        Shape::Dots { centres, radius, opacity, color } => {
            let paint = paint(*color, *opacity);
            for &[x, y] in centres {
                let circle = PathBuilder::from_circle(x as f32, y as f32, *radius as f32)?;
                pixmap.fill_path(&circle, &paint, FillRule::Winding, zoom, None);
            }
        }
        Shape::Text { text, at: [x, y], font, anchor, color } => {
            let start = match anchor {
                Anchor::Start => 0.0,
                Anchor::Middle => -font.width(text) / 2.0,
                Anchor::End => -font.width(text),
            };
            // A baseline between two rows of pixels is sharp.
            let baseline = ((y + font.drop()) as f32 * zoom.sy).round() / zoom.sy;
            let (sine, cosine) = libm::sincosf(font.degrees.to_radians() as f32);
            let place = Transform::from_row(cosine, -sine, sine, cosine, *x as f32, *y as f32)
                .pre_translate(start as f32, baseline - *y as f32);
            let path = outline(text, *font)?;
            pixmap.fill_path(
                &path,
                &paint(*color, 1.0),
                FillRule::Winding,
                zoom.pre_concat(place),
                None,
            );
        }
        Shape::Cells { area, columns, cells } => {
            let rows = cells.len() / columns;
            let premultiplied = cells.iter().flat_map(|&[red, green, blue, opacity]| {
                let color = ColorU8::from_rgba(red, green, blue, opacity).premultiply();
                [color.red(), color.green(), color.blue(), opacity]
            });
            let size = IntSize::from_wh(*columns as u32, rows as u32)?;
            let grid = Pixmap::from_vec(premultiplied.collect(), size)?;
            let place = zoom.pre_translate(area.left as f32, area.top as f32).pre_scale(
                (area.width() / *columns as f64) as f32,
                (area.height() / rows as f64) as f32,
            );
            pixmap.draw_pixmap(0, 0, grid.as_ref(), &PixmapPaint::default(), place, None);
        }
    }
    Some(())
}

fn outline(text: &str, font: Font) -> Option<tiny_skia::Path> {
    let mut pen =
        Pen { path: PathBuilder::new(), left: 0.0, scale: (font.size / UNITS_PER_EM) as f32 };
    for character in text.chars() {
        font.face()?.outline_glyph(font.glyph(character).unwrap_or_default(), &mut pen);
        pen.left += font.advance(character) as f32;
    }
    pen.path.finish()
}

/// Traces glyphs, whose y grows upwards, along a baseline.
struct Pen {
    path: PathBuilder,
    left: f32,
    scale: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> (f32, f32) {
        (self.left + x * self.scale, -y * self.scale)
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let (x, y) = self.at(x, y);
        self.path.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let ((x1, y1), (x, y)) = (self.at(x1, y1), self.at(x, y));
        self.path.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let ((x1, y1), (x2, y2), (x, y)) = (self.at(x1, y1), self.at(x2, y2), self.at(x, y));
        self.path.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
