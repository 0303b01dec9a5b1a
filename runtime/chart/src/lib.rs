//! Charts. Each is laid out once as a scene of shapes, which is then written as SVG or PNG.

mod axis;
mod charts;
mod color;
mod data;
mod dates;
mod draw;
mod frame;
mod legend;
mod ticks;

pub use charts::{bars, boxes, heatmap, histogram, lines, scatter};
pub use data::{Labels, Matrix, Numbers, Positions};
pub use draw::{Format, Scene};

/// A failure is a sentence for the user.
pub type Result<T> = std::result::Result<T, String>;

pub struct Options {
    pub title: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub log_x: bool,
    pub log_y: bool,
    pub width: i64,
    pub height: i64,
}

impl Default for Options {
    fn default() -> Self {
        let (title, x_label, y_label) = (None, None, None);
        Self { title, x_label, y_label, log_x: false, log_y: false, width: 800, height: 500 }
    }
}
