//! Line and scatter charts. Their size depends on the picture's, however many points there are.

use super::LABELS_HAVE_NO_LOGARITHM;
use crate::axis::Axis;
use crate::color::{Color, OTHER};
use crate::data::{Labels, Numbers, Point, Positions, complete_rows};
use crate::draw::{Scene, Shape};
use crate::frame::Frame;
use crate::legend::Legend;
use crate::{Options, Result, dates};

const MOST_DOTS: usize = 5000;
const MOST_LINES: usize = 1000;

fn framed(
    xs: Positions,
    ys: Numbers,
    by: Option<Labels>,
    options: &Options,
) -> Result<(Frame, Legend, Vec<Point>)> {
    let rows = |xs: &[f64]| complete_rows(xs, &ys.values, by.as_ref());
    let (points, x, name) = match xs {
        Positions::Numbers(xs) => {
            let points = rows(&xs.values)?;
            let x = Axis::covering(points.iter().map(|point| point.x), options.log_x)?;
            (points, x, xs.name)
        }
        Positions::Labels(_) if options.log_x => return Err(LABELS_HAVE_NO_LOGARITHM.into()),
        Positions::Labels(xs) => {
            let mut points = rows(&xs.places())?;
            let moments: Option<Vec<f64>> =
                xs.distinct.iter().map(|text| dates::parse(text)).collect();
            let x = match moments {
                Some(moments) => {
                    points.iter_mut().for_each(|point| point.x = moments[point.x as usize]);
                    Axis::time(moments.into_iter())
                }
                None => Axis::bands(xs.distinct),
            };
            (points, x, xs.name)
        }
    };
    let y = Axis::covering(points.iter().map(|point| point.y), options.log_y)?;
    let (x, y) =
        (x.padded().titled(&options.x_label, &name), y.padded().titled(&options.y_label, &ys.name));
    let legend = Legend::new(by, &points);
    let frame = Frame::with_legend(Scene::new(options)?, &options.title, x, y, &legend);
    Ok((frame, legend, points))
}

pub fn lines(xs: Positions, ys: Numbers, by: Option<Labels>, options: &Options) -> Result<Scene> {
    let (mut frame, legend, mut points) = framed(xs, ys, by, options)?;
    // Grey lines go underneath.
    let layer = |point: &Point| (legend.color(point.group) != OTHER, point.group);
    points.sort_by(|a, b| layer(a).cmp(&layer(b)).then(a.x.total_cmp(&b.x)));
    let series = || points.chunk_by(|a, b| a.group == b.group);
    let count = series().count();
    if count > MOST_LINES {
        return Err(format!(
            "a chart has room for {MOST_LINES} lines, but `by` has {count} groups"
        ));
    }
    for line in series() {
        let color = legend.color(line[0].group);
        let places: Vec<_> = line.iter().map(|point| frame.at(point.x, point.y)).collect();
        let width = if places.len() > 500 || color == OTHER { 1.25 } else { 2.0 };
        frame.scene.add(Shape::Line { points: thinned(&places), width, color });
        if places.iter().all(|&place| place == places[0]) {
            frame.scene.add(Shape::Dots {
                centres: vec![places[0]],
                radius: 4.0,
                opacity: 1.0,
                color,
            });
        } else if places.len() <= 30 && color != OTHER {
            frame.scene.add(Shape::Dots { centres: places, radius: 3.0, opacity: 1.0, color });
        }
    }
    Ok(frame.finish(points.is_empty()))
}

/// Keeps the first, highest, lowest and last point in each column of pixels, which look the same.
fn thinned(places: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut kept = Vec::new();
    for column in places.chunk_by(|a, b| a[0] as i64 == b[0] as i64) {
        let by_height = |&a: &usize, &b: &usize| column[a][1].total_cmp(&column[b][1]);
        let highest = (0..column.len()).min_by(by_height).unwrap_or(0);
        let lowest = (0..column.len()).max_by(by_height).unwrap_or(0);
        let indices = [0, highest.min(lowest), highest.max(lowest), column.len() - 1];
        kept.extend(indices.map(|index| column[index]));
    }
    kept.dedup();
    kept
}

pub fn scatter(xs: Positions, ys: Numbers, by: Option<Labels>, options: &Options) -> Result<Scene> {
    let (mut frame, legend, mut points) = framed(xs, ys, by, options)?;
    let (radius, opacity) = match points.len() {
        0..=50 => (4.0, 0.9),
        51..=1000 => (3.25, 0.75),
        1001..=MOST_DOTS => (2.0, 0.55),
        _ => {
            frame.scene.add(density(&frame, &legend, &points));
            return Ok(frame.finish(false));
        }
    };
    points.sort_by_key(|point| (legend.color(point.group) != OTHER, point.group));
    for group in points.chunk_by(|a, b| legend.color(a.group) == legend.color(b.group)) {
        let centres = group.iter().map(|point| frame.at(point.x, point.y)).collect();
        frame.scene.add(Shape::Dots {
            centres,
            radius,
            opacity,
            color: legend.color(group[0].group),
        });
    }
    Ok(frame.finish(points.is_empty()))
}

/// Small cells in the mean colour of their points, and the more opaque the more there are.
fn density(frame: &Frame, legend: &Legend, points: &[Point]) -> Shape {
    // Few shades compress well.
    const SHADES: f64 = 12.0;
    let area = frame.plot;
    let side = if points.len() < 100_000 { 3.0 } else { 2.0 };
    let [columns, rows] = [area.width(), area.height()].map(|length| (length / side) as usize);
    let mut totals = vec![(0.0, [0.0; 3]); rows * columns];
    for point in points {
        let [x, y] = frame.at(point.x, point.y);
        let column = (((x - area.left) / area.width() * columns as f64) as usize).min(columns - 1);
        let row = (((y - area.top) / area.height() * rows as f64) as usize).min(rows - 1);
        let (count, sums) = &mut totals[row * columns + column];
        *count += 1.0;
        let channels = legend.color(point.group).channels();
        sums.iter_mut().zip(channels).for_each(|(sum, level)| *sum += f64::from(level));
    }
    let fullest = totals.iter().map(|(count, _)| *count).fold(2.0, f64::max);
    let cell = |&(count, sums): &(f64, [f64; 3])| {
        if count == 0.0 {
            return [0; 4];
        }
        let shade = (((count - 1.0) / (fullest - 1.0)).sqrt() * SHADES).round() / SHADES;
        let color =
            Color(sums.iter().fold(0, |color, sum| color << 8 | (sum / count) as u32 & 0xf8));
        color.with_opacity((90.0 + 165.0 * shade) as u8)
    };
    Shape::Cells { area, columns, cells: totals.iter().map(cell).collect() }
}
