//! The colour of each group, and the legend that names them.

use std::cmp::Reverse;

use crate::color::{Color, INK, OTHER, PALETTE};
use crate::data::{Labels, Point};
use crate::draw::{Anchor, Area, SMALL, SMALL_BOLD, Scene};

const ROW_HEIGHT: f64 = 19.0;
const SWATCH: f64 = 11.0;
const INDENT: f64 = 17.0;

pub struct Legend {
    title: String,
    entries: Vec<(String, Color)>,
    colors: Vec<Color>,
}

impl Legend {
    /// With more groups than colours, the largest keep theirs and the rest are grey.
    pub fn new(by: Option<Labels>, points: &[Point]) -> Self {
        let Some(by) = by else {
            return Self { title: String::new(), entries: vec![], colors: vec![Color(PALETTE[0])] };
        };
        let mut sizes = vec![0usize; by.distinct.len()];
        points.iter().for_each(|point| sizes[point.group] += 1);
        let mut named: Vec<usize> = (0..sizes.len()).filter(|&group| sizes[group] > 0).collect();
        let others = named.len().saturating_sub(PALETTE.len());
        named.sort_by_key(|&group| Reverse(sizes[group]));
        named.truncate(PALETTE.len());
        named.sort_unstable();
        let (mut colors, mut entries) = (vec![OTHER; sizes.len()], Vec::new());
        for (group, color) in named.into_iter().zip(PALETTE.map(Color)) {
            colors[group] = color;
            entries.push((by.distinct[group].clone(), color));
        }
        if others > 0 {
            entries.push((format!("{others} more"), OTHER));
        }
        Self { title: by.name, entries, colors }
    }

    pub fn color(&self, group: usize) -> Color {
        self.colors[group]
    }

    pub fn width(&self, scene: &Scene) -> f64 {
        let widths = self.entries.iter().map(|(label, _)| INDENT + SMALL.width(label));
        let widest = widths.reduce(f64::max);
        widest
            .map_or(0.0, |widest| widest.max(SMALL_BOLD.width(&self.title)).min(scene.width / 4.0))
    }

    pub fn draw(&self, scene: &mut Scene, left: f64, top: f64) {
        if self.entries.is_empty() {
            return;
        }
        let width = self.width(scene);
        let height = ROW_HEIGHT.min((scene.height - top) / (self.entries.len() + 1) as f64);
        let mut middle = top + SWATCH / 2.0;
        if !self.title.is_empty() {
            let title = SMALL_BOLD.shortened(&self.title, width);
            scene.text(&title, [left, middle], SMALL_BOLD, Anchor::Start, INK);
            middle += height;
        }
        for (label, color) in &self.entries {
            let corner = [left, middle - SWATCH / 2.0];
            scene.block(Area::between(corner, corner.map(|edge| edge + SWATCH)), *color);
            let label = SMALL.abridged(label, width - INDENT);
            scene.text(&label, [left + INDENT, middle], SMALL, Anchor::Start, INK);
            middle += height;
        }
    }
}
