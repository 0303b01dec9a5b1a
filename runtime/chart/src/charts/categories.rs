//! Bar and box charts: a band for each label, which its groups share.

use super::LABELS_HAVE_NO_LOGARITHM;
use crate::axis::{Axis, LINE_HEIGHT, Scale};
use crate::color::{Color, RULE, WHITE};
use crate::data::{Labels, Numbers, Point, complete_rows, quantile};
use crate::draw::{Area, Scene, Shape};
use crate::frame::Frame;
use crate::legend::Legend;
use crate::{Options, Result};

const MOST_SLOTS: usize = 5000;
/// What the title, the other axis and the margins take, at most.
const SURROUND: f64 = 110.0;

/// The values of one label and group, and its part of the label's band.
struct Slot {
    centre: f64,
    breadth: f64,
    color: Color,
    sorted: Vec<f64>,
}

struct Layout {
    frame: Frame,
    /// Labels that do not fit side by side are easier to read one under another.
    is_sideways: bool,
}

fn slots(labels: &Labels, values: &Numbers, by: Option<Labels>) -> Result<(Vec<Slot>, Legend)> {
    let mut points = complete_rows(&labels.places(), &values.values, by.as_ref())?;
    let groups = by.as_ref().map_or(1, |by| by.distinct.len());
    let legend = Legend::new(by, &points);
    let key = |point: &Point| (point.x as usize, point.group);
    points.sort_unstable_by(|a, b| key(a).cmp(&key(b)).then(a.y.total_cmp(&b.y)));
    let runs: Vec<_> = points.chunk_by(|a, b| key(a) == key(b)).collect();
    if runs.len() > MOST_SLOTS {
        let count = runs.len();
        return Err(format!(
            "a chart has room for {MOST_SLOTS} bars or boxes, but this one has {count}"
        ));
    }
    // Where `by` only colours the labels, there is nothing to put side by side.
    let shares = runs.array_windows().any(|[a, b]| a[0].x == b[0].x);
    let breadth = 0.8 / if shares { groups as f64 } else { 1.0 };
    let slot = |run: &&[Point]| {
        let offset = if shares { (run[0].group as f64 + 0.5) * breadth - 0.4 } else { 0.0 };
        let sorted = run.iter().map(|point| point.y).collect();
        Slot { centre: run[0].x + offset, breadth, color: legend.color(run[0].group), sorted }
    };
    let slots = runs.iter().map(slot).collect();
    Ok((slots, legend))
}

impl Layout {
    fn new(labels: Labels, values: Axis, legend: &Legend, options: &Options) -> Result<Self> {
        if options.log_x {
            return Err(LABELS_HAVE_NO_LOGARITHM.into());
        }
        let scene = Scene::new(options)?;
        let has_rows = labels.distinct.len() as f64 * LINE_HEIGHT <= scene.height - SURROUND;
        let bands = Axis::bands(labels.distinct).titled(&options.x_label, &labels.name);
        let is_sideways =
            has_rows && bands.is_crowded(scene.width - SURROUND - legend.width(&scene));
        let (x, y) = if is_sideways { (values, bands.reversed()) } else { (bands, values) };
        Ok(Self { frame: Frame::with_legend(scene, &options.title, x, y, legend), is_sideways })
    }

    /// The point at a value, from -1 to 1 of the way across a slot's mark.
    fn at(&self, slot: &Slot, side: f64, value: f64) -> [f64; 2] {
        const BROADEST: f64 = 90.0;
        let Frame { plot, x, y, .. } = &self.frame;
        let (bands, length) = if self.is_sideways { (y, plot.height()) } else { (x, plot.width()) };
        let breadth = (slot.breadth * 0.92).min(BROADEST / length * (bands.high - bands.low).abs());
        let place = slot.centre + side * breadth / 2.0;
        if self.is_sideways { self.frame.at(value, place) } else { self.frame.at(place, value) }
    }

    fn span(&self, slot: &Slot, side: f64, from: f64, to: f64) -> Area {
        Area::between(self.at(slot, -side, from), self.at(slot, side, to))
    }

    /// Fills an area grown by `margin` on each side.
    fn fill(&mut self, area: Area, margin: f64, color: Color) {
        let (from, to) =
            ([area.left - margin, area.top - margin], [area.right + margin, area.bottom + margin]);
        self.frame.scene.block(Area::between(from, to), color);
    }
}

pub fn bars(
    labels: Labels,
    values: Numbers,
    by: Option<Labels>,
    options: &Options,
) -> Result<Scene> {
    let (slots, legend) = slots(&labels, &values, by)?;
    let totals: Vec<f64> = slots.iter().map(|slot| slot.sorted.iter().sum()).collect();
    let axis = Axis::for_lengths(totals.iter().copied(), options.log_y)?;
    let has_zero = !matches!(axis.scale, Scale::Logarithmic) && axis.low < 0.0;
    let mut layout =
        Layout::new(labels, axis.titled(&options.y_label, &values.name), &legend, options)?;
    for (slot, total) in slots.iter().zip(totals) {
        layout.fill(layout.span(slot, 1.0, 0.0, total), 0.0, slot.color);
    }
    if has_zero {
        let Layout { frame, is_sideways } = &mut layout;
        let (plot, [x, y]) = (frame.plot, frame.at(0.0, 0.0));
        match is_sideways {
            true => frame.scene.rule([x, plot.top], [x, plot.bottom], RULE),
            false => frame.scene.rule([plot.left, y], [plot.right, y], RULE),
        }
    }
    Ok(layout.frame.finish(slots.is_empty()))
}

pub fn boxes(
    labels: Labels,
    values: Numbers,
    by: Option<Labels>,
    options: &Options,
) -> Result<Scene> {
    let (slots, legend) = slots(&labels, &values, by)?;
    let all = slots.iter().flat_map(|slot| slot.sorted.iter().copied());
    let axis = Axis::covering(all, options.log_y)?.padded().titled(&options.y_label, &values.name);
    let mut layout = Layout::new(labels, axis, &legend, options)?;
    for slot in &slots {
        let Slot { sorted, color, .. } = slot;
        let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(sorted, share));
        let reach = 1.5 * (upper - lower);
        let first = sorted.partition_point(|&value| value < lower - reach);
        let end = sorted.partition_point(|&value| value <= upper + reach);
        let (low, high) = (sorted[first].min(lower), sorted[end - 1].max(upper));
        for (side, from, to) in
            [(0.0, low, high), (0.4, low, low), (0.4, high, high), (1.0, lower, upper)]
        {
            layout.fill(layout.span(slot, side, from, to), 0.5, *color);
        }
        let body = layout.span(slot, 1.0, lower, upper);
        if body.width().min(body.height()) > 2.0 {
            layout.fill(body, -0.5, color.towards(WHITE, 0.7));
        }
        layout.fill(layout.span(slot, 0.98, median, median), 1.0, *color);
        let outliers = sorted[..first].iter().chain(&sorted[end..]);
        let mut centres: Vec<_> = outliers.map(|&value| layout.at(slot, 0.0, value)).collect();
        centres.dedup_by_key(|centre| centre.map(|edge| (edge / 2.0) as i64));
        layout.frame.scene.add(Shape::Dots { centres, radius: 2.5, opacity: 0.6, color: *color });
    }
    Ok(layout.frame.finish(slots.is_empty()))
}
