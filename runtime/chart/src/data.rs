//! The series that charts take.

use std::collections::HashMap;

use crate::Result;

/// Values that are not finite are skipped.
pub struct Numbers {
    pub name: String,
    pub values: Vec<f64>,
}

/// Each row's label, as its place among the distinct ones in order of appearance.
#[derive(Default)]
pub struct Labels {
    pub(crate) name: String,
    pub(crate) distinct: Vec<String>,
    pub(crate) codes: Vec<Option<usize>>,
    known: HashMap<String, usize>,
}

pub enum Positions {
    Numbers(Numbers),
    Labels(Labels),
}

/// Cells row by row. Those that are not finite are drawn grey.
pub struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub cells: Vec<f64>,
}

impl Labels {
    pub fn named(name: String) -> Self {
        Self { name, ..Self::default() }
    }

    pub fn push(&mut self, label: Option<&str>) {
        let code = label.map(|label| {
            self.known.get(label).copied().unwrap_or_else(|| {
                self.known.insert(label.into(), self.distinct.len());
                self.distinct.push(label.into());
                self.distinct.len() - 1
            })
        });
        self.codes.push(code);
    }

    /// Puts the labels in ascending order if all are numbers.
    pub fn in_numeric_order(self) -> Self {
        let numbers: Option<Vec<f64>> =
            self.distinct.iter().map(|label| label.parse().ok()).collect();
        let Some(numbers) = numbers else { return self };
        let mut order: Vec<usize> = (0..numbers.len()).collect();
        order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
        let mut sorted = Self::named(self.name);
        let mut places = vec![0; order.len()];
        for (place, code) in order.into_iter().enumerate() {
            sorted.push(Some(&self.distinct[code]));
            places[code] = place;
        }
        Self {
            codes: self.codes.iter().map(|code| code.map(|code| places[code])).collect(),
            ..sorted
        }
    }

    /// Each row's place on an axis of the distinct labels.
    pub(crate) fn places(&self) -> Vec<f64> {
        self.codes.iter().map(|code| code.map_or(f64::NAN, |code| code as f64)).collect()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    pub group: usize,
}

/// The rows in which nothing is missing.
pub(crate) fn complete_rows(xs: &[f64], ys: &[f64], by: Option<&Labels>) -> Result<Vec<Point>> {
    let rows = xs.len();
    if ys.len() != rows {
        let other = ys.len();
        return Err(format!("shape mismatch: cannot plot {rows} values against {other}"));
    }
    if let Some(other) = by.map(|by| by.codes.len()).filter(|&other| other != rows) {
        return Err(format!(
            "shape mismatch: there are {rows} values to plot, but `by` has {other}"
        ));
    }
    let point = |row: usize| {
        let group = by.map_or(Some(0), |by| by.codes[row])?;
        (xs[row].is_finite() && ys[row].is_finite()).then(|| Point {
            x: xs[row],
            y: ys[row],
            group,
        })
    };
    Ok((0..rows).filter_map(point).collect())
}

/// The smallest and largest of the finite values.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let ranges = values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value));
    ranges.reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// Interpolates linearly, in values that are sorted and not empty.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let (before, after) = (sorted[place as usize], sorted[place.ceil() as usize]);
    before + (after - before) * place.fract()
}
