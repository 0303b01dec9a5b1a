//! A scene: shapes in the order in which they are painted, with y growing downwards.

mod font;
mod raster;
mod svg;

use std::path::Path;

pub(crate) use font::{Font, LABEL, SMALL, SMALL_BOLD, TITLE};

use crate::color::Color;
use crate::{Options, Result};

#[derive(Clone, Copy)]
pub enum Format {
    Svg,
    Png,
}

impl Format {
    pub fn of_path(path: &Path) -> Result<Self> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "svg" => Ok(Self::Svg),
            "png" => Ok(Self::Png),
            _ => Err("a chart's name must end in .svg or .png".into()),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn between([x, y]: [f64; 2], [other_x, other_y]: [f64; 2]) -> Self {
        Self {
            left: x.min(other_x),
            top: y.min(other_y),
            right: x.max(other_x),
            bottom: y.max(other_y),
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> [f64; 2] {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }

    pub fn rounded(self) -> Self {
        Self::between(
            [self.left, self.top].map(f64::round),
            [self.right, self.bottom].map(f64::round),
        )
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

pub(crate) enum Shape {
    Block {
        area: Area,
        color: Color,
    },
    Line {
        points: Vec<[f64; 2]>,
        width: f64,
        color: Color,
    },
    Dots {
        centres: Vec<[f64; 2]>,
        radius: f64,
        opacity: f64,
        color: Color,
    },
    /// `at` is halfway up the digits.
    Text {
        text: String,
        at: [f64; 2],
        font: Font,
        anchor: Anchor,
        color: Color,
    },
    /// A grid of colours with opacity, stretched over an area, for marks too many to list.
    Cells {
        area: Area,
        columns: usize,
        cells: Vec<[u8; 4]>,
    },
}

pub struct Scene {
    pub(crate) width: f64,
    pub(crate) height: f64,
    pixels: [u32; 2],
    /// Pixels for each unit. A chart larger than the default is magnified, text and all.
    zoom: f64,
    shapes: Vec<Shape>,
}

impl Scene {
    pub(crate) fn new(&Options { width, height, .. }: &Options) -> Result<Self> {
        for (name, size) in [("width", width), ("height", height)] {
            if !(100..=10_000).contains(&size) {
                return Err(format!("a chart's {name} must be from 100 to 10000, not {size}"));
            }
        }
        let pixels = [width as u32, height as u32];
        let (width, height) = (width as f64, height as f64);
        let fit =
            |least_width: f64, least_height: f64| (width / least_width).min(height / least_height);
        // A very small one is reduced, or its margins would leave no room for the marks.
        let zoom = fit(800.0, 500.0).max(1.0).min(fit(320.0, 220.0));
        Ok(Self { width: width / zoom, height: height / zoom, pixels, zoom, shapes: Vec::new() })
    }

    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Svg => svg::document(self).map(String::into_bytes),
            Format::Png => raster::picture(self),
        }
        .ok_or_else(|| "the chart could not be drawn".into())
    }

    pub(crate) fn add(&mut self, shape: Shape) {
        self.shapes.push(shape);
    }

    /// Edges fall between pixels, to be sharp, and nothing is thinner than one.
    pub(crate) fn block(&mut self, area: Area, color: Color) {
        let sharp = |from: f64, to: f64| {
            let from = (from * self.zoom).round();
            [from, (to * self.zoom).round().max(from + 1.0)].map(|edge| edge / self.zoom)
        };
        let ([left, right], [top, bottom]) =
            (sharp(area.left, area.right), sharp(area.top, area.bottom));
        self.add(Shape::Block { area: Area { left, top, right, bottom }, color });
    }

    /// A thin horizontal or vertical line.
    pub(crate) fn rule(&mut self, from: [f64; 2], to: [f64; 2], color: Color) {
        let area = Area::between(from, to);
        self.block(Area { right: area.right + 1.0, bottom: area.bottom + 1.0, ..area }, color);
    }

    pub(crate) fn text(
        &mut self,
        text: &str,
        at: [f64; 2],
        font: Font,
        anchor: Anchor,
        color: Color,
    ) {
        // XML cannot hold most of these, even escaped.
        let text =
            text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        if !text.is_empty() {
            self.add(Shape::Text { text, at, font, anchor, color });
        }
    }
}
