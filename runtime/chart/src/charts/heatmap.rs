//! A matrix as coloured cells, beside a key to the colours.

use crate::axis::{Axis, LINE_HEIGHT, Scale};
use crate::color::{Color, DIVERGING, MUTED, OTHER, SEQUENTIAL};
use crate::data::{Labels, Matrix};
use crate::draw::{Anchor, Area, SMALL, Scene, Shape};
use crate::frame::{Frame, GUTTER};
use crate::ticks::{power_of_ten, widest, written};
use crate::{Options, Result};

const MOST_BLOCKS: usize = 2500;
const KEY_WIDTH: f64 = 14.0;
const KEY_GAP: f64 = 6.0;

/// Values of both signs get a ramp that is pale at zero.
struct Key {
    axis: Axis,
    ramp: &'static [u32],
}

impl Key {
    fn new(matrix: &Matrix) -> Result<Self> {
        let values = matrix.cells.iter().copied().filter(|cell| cell.is_finite());
        let axis = Axis::covering(values.clone(), false)?;
        if values.clone().any(|value| value < 0.0) && values.clone().any(|value| value > 0.0) {
            let high = axis.high.max(-axis.low);
            return Ok(Self { axis: Axis { low: -high, high, ..axis }, ramp: DIVERGING });
        }
        Ok(Self { axis, ramp: SEQUENTIAL })
    }

    /// Few shades compress well, and the eye tells no more apart. A gap is grey, since white is zero.
    fn color(&self, value: f64) -> Color {
        if !value.is_finite() {
            return OTHER;
        }
        Color::along(self.ramp, (self.axis.share(value) * 128.0).round() / 128.0)
    }

    fn width(&self, scene: &Scene) -> f64 {
        KEY_WIDTH + KEY_GAP + widest(&self.axis.vertical_ticks(scene.height), f64::INFINITY)
    }

    fn draw(&self, scene: &mut Scene, plot: Area) {
        let area =
            Area { left: plot.right + GUTTER, right: plot.right + GUTTER + KEY_WIDTH, ..plot };
        let shade = |step: u8| Color::along(self.ramp, f64::from(step) / 128.0).with_opacity(255);
        scene.add(Shape::Cells { area, columns: 1, cells: (0..=128).rev().map(shade).collect() });
        for tick in self.axis.vertical_ticks(area.height()) {
            let at =
                [area.right + KEY_GAP, area.bottom - self.axis.share(tick.place) * area.height()];
            scene.text(&tick.label, at, SMALL, Anchor::Start, MUTED);
        }
    }

    fn written(&self, value: f64) -> String {
        let Axis { low, high, .. } = self.axis;
        let step = power_of_ten(libm::log10(high - low).round() - 2.0);
        let step = if matches!(self.axis.scale, Scale::Whole) && high < 1e12 { 1.0 } else { step };
        written(value, step, low.abs().max(high.abs()))
    }
}

fn bands(names: Option<Labels>, count: usize, what: &str) -> Result<Axis> {
    let Some(Labels { name, distinct, codes, .. }) = names else {
        return Ok(Axis::bands((0..count).map(|index| index.to_string()).collect()));
    };
    if codes.len() != count {
        let given = codes.len();
        return Err(format!(
            "shape mismatch: the matrix has {count} {what}s, but `{what}_names` has {given}"
        ));
    }
    let label = |code: Option<usize>| code.map(|code| distinct[code].clone()).unwrap_or_default();
    Ok(Axis { title: name, ..Axis::bands(codes.into_iter().map(label).collect()) })
}

pub fn heatmap(
    matrix: &Matrix,
    row_names: Option<Labels>,
    column_names: Option<Labels>,
    options: &Options,
) -> Result<Scene> {
    let (scene, key) = (Scene::new(options)?, Key::new(matrix)?);
    let titled = |axis: Axis, given| {
        let default = axis.title.clone();
        axis.titled(given, &default)
    };
    let x = titled(bands(column_names, matrix.columns, "column")?, &options.x_label);
    let y = titled(bands(row_names, matrix.rows, "row")?, &options.y_label).reversed();
    let aside = key.width(&scene);
    let mut frame = Frame::new(scene, &options.title, x, y, aside);
    if !matrix.cells.iter().any(|cell| cell.is_finite()) {
        return Ok(frame.finish(true));
    }
    key.draw(&mut frame.scene, frame.plot);
    if matrix.cells.len() <= MOST_BLOCKS {
        draw_blocks(&mut frame, matrix, &key);
    } else {
        frame.scene.add(averaged(frame.plot, matrix, &key));
    }
    Ok(frame.finish(false))
}

/// Each cell shows its value if all have room to.
fn draw_blocks(frame: &mut Frame, matrix: &Matrix, key: &Key) {
    let mut cells = matrix.cells.iter().filter(|cell| cell.is_finite());
    let width = frame.plot.width() / matrix.columns as f64;
    let has_room = frame.plot.height() / matrix.rows as f64 >= LINE_HEIGHT
        && cells.all(|&cell| SMALL.width(&key.written(cell)) + 6.0 <= width);
    let gap = if has_room { 1.0 } else { 0.0 };
    for (index, &cell) in matrix.cells.iter().enumerate() {
        let (row, column) = ((index / matrix.columns) as f64, (index % matrix.columns) as f64);
        let area =
            Area::between(frame.at(column - 0.5, row - 0.5), frame.at(column + 0.5, row + 0.5));
        let color = key.color(cell);
        frame.scene.block(Area { left: area.left + gap, top: area.top + gap, ..area }, color);
        if has_room && cell.is_finite() {
            frame.scene.text(
                &key.written(cell),
                area.centre(),
                SMALL,
                Anchor::Middle,
                color.contrasting(),
            );
        }
    }
}

/// Cells too small to see are merged into their mean.
fn averaged(area: Area, matrix: &Matrix, key: &Key) -> Shape {
    let rows = matrix.rows.min(area.height() as usize / 2);
    let columns = matrix.columns.min(area.width() as usize / 2);
    let mut totals = vec![(0.0, 0.0); rows * columns];
    for (row, line) in matrix.cells.chunks(matrix.columns).enumerate() {
        for (column, cell) in line.iter().enumerate().filter(|(_, cell)| cell.is_finite()) {
            let (sum, count) =
                &mut totals[row * rows / matrix.rows * columns + column * columns / matrix.columns];
            (*sum, *count) = (*sum + cell, *count + 1.0);
        }
    }
    let cell = |&(sum, count): &(f64, f64)| key.color(sum / count).with_opacity(255);
    Shape::Cells { area, columns, cells: totals.iter().map(cell).collect() }
}
