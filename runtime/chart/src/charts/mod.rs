//! The six charts.

mod categories;
mod heatmap;
mod histogram;
mod points;

pub use categories::{bars, boxes};
pub use heatmap::heatmap;
pub use histogram::histogram;
pub use points::{lines, scatter};

const LABELS_HAVE_NO_LOGARITHM: &str = "`log_x` needs numbers, but this chart's x axis has labels";
