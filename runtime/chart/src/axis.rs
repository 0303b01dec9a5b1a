//! An axis: the range that it covers, and the ticks that fit along it.

use crate::data::extent;
use crate::draw::SMALL;
use crate::ticks::{self, Tick};
use crate::{Result, dates};

/// Leaves room to add margins to a range without overflow.
const LARGEST: f64 = 1e300;
pub const LINE_HEIGHT: f64 = 15.0;

pub enum Scale {
    Linear,
    /// Linear, with no tick between whole numbers.
    Whole,
    Logarithmic,
    Time,
    /// A band for each label, centred on its index.
    Bands(Vec<String>),
}

/// `low` and `high` are places: values, or on a logarithmic axis their logarithms.
pub struct Axis {
    pub scale: Scale,
    pub title: String,
    pub low: f64,
    pub high: f64,
}

impl Axis {
    pub fn bands(labels: Vec<String>) -> Self {
        let high = labels.len().max(1) as f64 - 0.5;
        Self { scale: Scale::Bands(labels), title: String::new(), low: -0.5, high }
    }

    /// Just covers the values. A single value gets some room.
    pub fn covering(values: impl Iterator<Item = f64> + Clone, logarithmic: bool) -> Result<Self> {
        let (mut low, mut high) = extent(values.clone()).unwrap_or((1.0, 1.0));
        if low.abs().max(high.abs()) > LARGEST {
            return Err(format!("cannot plot numbers beyond {LARGEST:e}"));
        }
        let scale = if logarithmic {
            if low <= 0.0 {
                return Err(format!("a logarithmic axis needs values above 0, but one is {low:?}"));
            }
            (low, high) = (libm::log10(low), libm::log10(high));
            Scale::Logarithmic
        } else if values.clone().all(|value| value.fract() == 0.0) {
            Scale::Whole
        } else {
            Scale::Linear
        };
        let least_span = if logarithmic { 1e-11 } else { 1.0 / LARGEST };
        if high - low <= (high.abs() * 1e-13).max(least_span) {
            let room = match scale {
                Scale::Linear if high.abs() > least_span => high.abs() / 10.0,
                _ => (high.abs() / 1000.0).max(1.0),
            };
            (low, high) = (low - room, high + room);
        }
        Ok(Self { scale, title: String::new(), low, high })
    }

    pub fn time(moments: impl Iterator<Item = f64>) -> Self {
        let (low, high) = extent(moments).unwrap_or_default();
        let room = if high - low < 1.0 { 2.0 * dates::DAY } else { 0.0 };
        Self { scale: Scale::Time, title: String::new(), low: low - room, high: high + room }
    }

    /// For bars, which start at zero or, without one, below the shortest.
    pub fn for_lengths(
        values: impl Iterator<Item = f64> + Clone,
        logarithmic: bool,
    ) -> Result<Self> {
        if logarithmic {
            let axis = Self::covering(values, true)?.padded();
            return Ok(Self { low: (axis.low - 0.1).floor(), ..axis });
        }
        let (low, high) = extent(values.clone()).unwrap_or_default();
        let mut axis = Self::covering(values.chain([0.0]), false)?.padded();
        if low >= 0.0 {
            axis.low = 0.0;
        } else if high <= 0.0 {
            axis.high = 0.0;
        }
        Ok(axis)
    }

    /// Keeps the marks clear of the frame.
    pub fn padded(self) -> Self {
        let room = if self.has_bands() { 0.0 } else { (self.high - self.low) * 0.04 };
        Self { low: self.low - room, high: self.high + room, ..self }
    }

    pub fn titled(self, given: &Option<String>, default: &str) -> Self {
        Self { title: given.as_deref().unwrap_or(default).into(), ..self }
    }

    /// Makes a vertical axis run from the top down.
    pub fn reversed(self) -> Self {
        Self { low: self.high, high: self.low, ..self }
    }

    pub fn has_bands(&self) -> bool {
        matches!(self.scale, Scale::Bands(_))
    }

    pub fn place(&self, value: f64) -> f64 {
        if matches!(self.scale, Scale::Logarithmic) { libm::log10(value) } else { value }
    }

    /// How far along the axis a place is, from 0 to 1.
    pub fn share(&self, place: f64) -> f64 {
        ((place - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Ticks about `gap` or more apart, on an axis of that length.
    pub fn ticks(&self, length: f64, gap: f64) -> Vec<Tick> {
        let Self { low, high, .. } = *self;
        let least = (high - low).abs() * gap / length;
        match &self.scale {
            Scale::Linear => ticks::linear(low, high, least),
            Scale::Whole => ticks::linear(low, high, least.max(1.0)),
            Scale::Logarithmic => ticks::logarithmic(low, high, least),
            Scale::Time => dates::ticks(low, high, least),
            Scale::Bands(labels) => {
                let step = if least < 3.0 { least.ceil() } else { ticks::round_step(least) };
                let shown = labels.iter().enumerate().step_by((step as usize).max(1));
                shown
                    .map(|(index, label)| Tick { place: index as f64, label: label.clone() })
                    .collect()
            }
        }
    }

    pub fn vertical_ticks(&self, length: f64) -> Vec<Tick> {
        let gap =
            if self.has_bands() { LINE_HEIGHT } else { (length / 5.0).clamp(LINE_HEIGHT, 40.0) };
        self.ticks(length, gap)
    }

    /// As many ticks as have room for their labels side by side.
    pub fn horizontal_ticks(&self, length: f64) -> Vec<Tick> {
        let mut gap = if self.has_bands() { LINE_HEIGHT } else { (length / 6.0).min(60.0) };
        loop {
            let ticks = self.ticks(length, gap);
            if gap > length || self.have_room(&ticks, length) {
                return ticks;
            }
            gap *= 1.25;
        }
    }

    /// Whether these are labels that cannot all be written side by side. Short ones, such as
    /// indices and years, read well enough with some left out.
    pub fn is_crowded(&self, length: f64) -> bool {
        let Scale::Bands(labels) = &self.scale else { return false };
        let band = length / labels.len() as f64;
        labels.iter().any(|label| SMALL.width(label) + 8.0 > band)
            && labels.iter().any(|label| label.len() > 8 || label.parse::<f64>().is_err())
    }

    fn have_room(&self, ticks: &[Tick], length: f64) -> bool {
        let space = if self.has_bands() { 8.0 } else { 16.0 };
        ticks.array_windows().all(|[left, right]| {
            let apart = (self.share(right.place) - self.share(left.place)) * length;
            apart >= (SMALL.width(&left.label) + SMALL.width(&right.label)) / 2.0 + space
        })
    }
}
