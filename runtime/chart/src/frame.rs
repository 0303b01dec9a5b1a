//! What surrounds the marks: the title, the axes and the grid, with margins that fit their text.

use crate::axis::{Axis, LINE_HEIGHT};
use crate::color::{GRID, INK, MUTED, RULE};
use crate::draw::{Anchor, Area, LABEL, SMALL, Scene, TITLE};
use crate::legend::Legend;
use crate::ticks::{Tick, widest};

const MARGIN: f64 = 16.0;
const TICK_LENGTH: f64 = 4.0;
const TICK_ROOM: f64 = 8.0;
const AXIS_TITLE_ROOM: f64 = 24.0;
/// The least distance between labels that stand on end.
const UPRIGHT_GAP: f64 = 13.0;
const SLANT: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// Between the plot and its legend.
pub const GUTTER: f64 = 18.0;

pub struct Frame {
    pub scene: Scene,
    pub plot: Area,
    pub x: Axis,
    pub y: Axis,
}

impl Frame {
    pub fn with_legend(
        scene: Scene,
        title: &Option<String>,
        x: Axis,
        y: Axis,
        legend: &Legend,
    ) -> Self {
        let width = legend.width(&scene);
        let mut frame = Self::new(scene, title, x, y, width);
        legend.draw(&mut frame.scene, frame.plot.right + GUTTER, frame.plot.top);
        frame
    }

    /// Leaves `aside` free to the right of the plot.
    pub fn new(mut scene: Scene, title: &Option<String>, x: Axis, y: Axis, aside: f64) -> Self {
        let (width, height) = (scene.width, scene.height);
        let mut top = MARGIN + 4.0;
        for line in TITLE.two_lines(title.as_deref().unwrap_or(""), width - 2.0 * MARGIN) {
            scene.text(&line, [MARGIN, top + 4.0], TITLE, Anchor::Start, INK);
            top += 22.0;
        }
        top += if top > MARGIN + 4.0 { 8.0 } else { 0.0 };

        let room_for = |axis: &Axis| if axis.title.is_empty() { 0.0 } else { AXIS_TITLE_ROOM };
        let floor = height - MARGIN + 4.0 - room_for(&x) - TICK_ROOM;
        let fitted = |labels_height: f64, least_left: f64, least_right: f64| {
            let bottom = (floor - labels_height).max(top + 20.0);
            let labels_width = widest(&y.vertical_ticks(bottom - top), width * 0.35);
            let left = (MARGIN + room_for(&y) + labels_width + TICK_ROOM).max(least_left);
            let beside = if aside > 0.0 { aside + GUTTER } else { TICK_ROOM };
            let right = (width - (MARGIN + beside).max(least_right)).max(left + 20.0);
            Area { left, top, right, bottom }.rounded()
        };
        let mut plot = fitted(LINE_HEIGHT, 0.0, 0.0);
        let is_crowded = x.is_crowded(plot.width());
        let longest = if is_crowded { height * 0.3 } else { width };
        let mut degrees = 0.0;
        let x_ticks = if is_crowded {
            let ticks = x.ticks(plot.width(), UPRIGHT_GAP);
            let first = widest(&ticks[..1], longest) * SLANT + TICK_ROOM;
            plot = fitted(widest(&ticks, longest) * SLANT + TICK_ROOM, first, 0.0);
            degrees = 45.0;
            // Upright labels are harder to read, but more of them fit.
            if (x.high - x.low) * UPRIGHT_GAP / SLANT > plot.width() {
                plot = fitted(widest(&ticks, longest) + TICK_ROOM, 0.0, 0.0);
                degrees = 90.0;
            }
            x.ticks(plot.width(), UPRIGHT_GAP)
        } else {
            if let Some(last) = x.horizontal_ticks(plot.width()).last() {
                let after = (1.0 - x.share(last.place)) * plot.width();
                plot = fitted(LINE_HEIGHT, 0.0, SMALL.width(&last.label) / 2.0 - after + TICK_ROOM);
            }
            x.horizontal_ticks(plot.width())
        };

        let mut frame = Self { scene, plot, x, y };
        frame.draw_y_axis();
        frame.draw_x_axis(&x_ticks, degrees, longest);
        frame
    }

    /// Where a pair of values is in the scene.
    pub fn at(&self, x: f64, y: f64) -> [f64; 2] {
        [self.across(self.x.place(x)), self.down(self.y.place(y))]
    }

    pub fn across(&self, place: f64) -> f64 {
        self.plot.left + self.x.share(place) * self.plot.width()
    }

    pub fn down(&self, place: f64) -> f64 {
        self.plot.bottom - self.y.share(place) * self.plot.height()
    }

    /// An empty chart says so, since a report should not stop because one filter left no rows.
    pub fn finish(mut self, is_empty: bool) -> Scene {
        if is_empty {
            self.scene.block(self.plot, GRID);
            self.scene.text("no data", self.plot.centre(), LABEL, Anchor::Middle, MUTED);
        }
        self.scene
    }

    fn draw_y_axis(&mut self) {
        let plot = self.plot;
        for tick in self.y.vertical_ticks(plot.height()) {
            let y = self.down(tick.place);
            if !self.y.has_bands() {
                self.scene.rule([plot.left, y], [plot.right, y], GRID);
            }
            let label = SMALL.abridged(&tick.label, self.scene.width * 0.35);
            self.scene.text(&label, [plot.left - TICK_ROOM, y], SMALL, Anchor::End, MUTED);
        }
        let title = LABEL.shortened(&self.y.title, plot.height() + 2.0 * MARGIN);
        let at = [MARGIN + 6.0, plot.centre()[1]];
        self.scene.text(&title, at, LABEL.turned(90.0), Anchor::Middle, INK);
    }

    fn draw_x_axis(&mut self, ticks: &[Tick], degrees: f64, longest: f64) {
        let plot = self.plot;
        for tick in ticks {
            let x = self.across(tick.place);
            if !self.x.has_bands() {
                self.scene.rule([x, plot.top], [x, plot.bottom], GRID);
            }
            self.scene.rule([x, plot.bottom], [x, plot.bottom + TICK_LENGTH], RULE);
            let (label, y) = (SMALL.abridged(&tick.label, longest), plot.bottom + TICK_ROOM);
            if degrees > 0.0 {
                self.scene.text(&label, [x, y + 2.0], SMALL.turned(degrees), Anchor::End, MUTED);
            } else {
                self.scene.text(&label, [x, y + LINE_HEIGHT / 2.0], SMALL, Anchor::Middle, MUTED);
            }
        }
        self.scene.rule([plot.left, plot.bottom], [plot.right, plot.bottom], RULE);
        let title = LABEL.shortened(&self.x.title, plot.width() + 2.0 * MARGIN);
        let at = [plot.centre()[0], self.scene.height - MARGIN - 3.0];
        self.scene.text(&title, at, LABEL, Anchor::Middle, INK);
    }
}
