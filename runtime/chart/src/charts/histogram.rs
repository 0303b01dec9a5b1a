//! Histograms, with groups stacked.

use crate::axis::{Axis, Scale};
use crate::color::Color;
use crate::data::{Labels, Numbers, complete_rows, quantile};
use crate::draw::{Area, Scene};
use crate::frame::Frame;
use crate::legend::Legend;
use crate::ticks::round_step;
use crate::{Options, Result};

const MOST_BINS: i64 = 5000;

/// Equal intervals of an axis's places. Each includes its start, and the last also its end.
struct Bins {
    start: f64,
    width: f64,
    count: usize,
}

impl Bins {
    fn exactly(count: i64, axis: &Axis) -> Result<Self> {
        if !(1..=MOST_BINS).contains(&count) {
            return Err(format!("`bins` must be from 1 to {MOST_BINS}, not {count}"));
        }
        Ok(Self {
            start: axis.low,
            width: (axis.high - axis.low) / count as f64,
            count: count as usize,
        })
    }

    /// The finer of Freedman and Diaconis's rule and Sturges's, moved to round edges.
    fn chosen(mut places: Vec<f64>, axis: &Axis) -> Self {
        places.sort_unstable_by(f64::total_cmp);
        let (span, size) = (axis.high - axis.low, places.len().max(1) as f64);
        let mut width = span / (libm::log2(size) + 1.0);
        if !places.is_empty() {
            let spread = quantile(&places, 0.75) - quantile(&places, 0.25);
            if spread > 0.0 {
                width = width.min(2.0 * spread / libm::cbrt(size));
            }
        }
        let width = round_step((width * 0.65).max(span / 100.0));
        if matches!(axis.scale, Scale::Whole) && width <= 1.0 {
            return Self { start: axis.low - 0.5, width: 1.0, count: span as usize + 1 };
        }
        let start = (axis.low / width).floor() * width;
        Self { start, width, count: (((axis.high - start) / width - 1e-9).ceil() as usize).max(1) }
    }

    fn edge(&self, bin: usize) -> f64 {
        self.start + self.width * bin as f64
    }

    fn holding(&self, place: f64) -> usize {
        // A value on an edge, such as 0.3, must not fall short of it by rounding.
        (((place - self.start) / self.width + 1e-9) as usize).min(self.count - 1)
    }
}

pub fn histogram(
    xs: Numbers,
    bins: Option<i64>,
    by: Option<Labels>,
    options: &Options,
) -> Result<Scene> {
    let points = complete_rows(&xs.values, &xs.values, by.as_ref())?;
    let legend = Legend::new(by, &points);
    let x = Axis::covering(points.iter().map(|point| point.x), options.log_x)?;
    let bins = match bins {
        Some(count) => Bins::exactly(count, &x)?,
        None => Bins::chosen(points.iter().map(|point| x.place(point.x)).collect(), &x),
    };
    let mut layers: Vec<(Color, Vec<f64>)> = Vec::new();
    let mut totals = vec![0.0; bins.count];
    for point in &points {
        let (color, bin) = (legend.color(point.group), bins.holding(x.place(point.x)));
        let layer = layers.iter().position(|layer| layer.0 == color).unwrap_or_else(|| {
            layers.push((color, vec![0.0; bins.count]));
            layers.len() - 1
        });
        layers[layer].1[bin] += 1.0;
        totals[bin] += 1.0;
    }

    let x = Axis { low: bins.start, high: bins.edge(bins.count), ..x };
    let x = x.padded().titled(&options.x_label, &xs.name);
    let y = Axis::for_lengths(totals.iter().copied().filter(|&total| total > 0.0), options.log_y)?;
    let y = y.titled(&options.y_label, "count");
    let mut frame = Frame::with_legend(Scene::new(options)?, &options.title, x, y, &legend);
    let gap = if frame.plot.width() / bins.count as f64 > 5.0 { 1.0 } else { 0.0 };
    // The first group is on top, as it is in the legend.
    for (color, counts) in layers {
        for (bin, count) in counts.into_iter().enumerate().filter(|(_, count)| *count > 0.0) {
            let [top, bottom] =
                [totals[bin], totals[bin] - count].map(|total| frame.down(frame.y.place(total)));
            let [left, right] = [bin, bin + 1].map(|bin| frame.across(bins.edge(bin)));
            frame
                .scene
                .block(Area { left: left + gap, top: top.min(bottom - 1.0), right, bottom }, color);
            totals[bin] -= count;
        }
    }
    Ok(frame.finish(points.is_empty()))
}
