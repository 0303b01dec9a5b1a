//! A similar matrix whose eigenvalues rounding disturbs less: permuted to block upper triangular
//! form, which makes those of a triangular matrix exact, and with rows and columns evened out.

use std::ops::Range;

use faer::{Mat, c64};
use libm::scalbn;

use crate::View;
use crate::scaling::exponent;

const MOST_SWEEPS: usize = 100;

pub(super) struct Balanced {
    pub matrix: Mat<f64>,
    /// The diagonal blocks, each with eigenvalues of its own.
    pub blocks: Vec<Range<usize>>,
    /// The original index at each position.
    order: Vec<usize>,
    /// By original index.
    shifts: Vec<i32>,
    overall_shift: i32,
}

impl Balanced {
    pub fn new(a: View<f64>) -> Self {
        let (order, blocks) = irreducible_blocks(a);
        let mut shifts = vec![0; a.rows];
        for block in &blocks {
            equilibrate(a, &order[block.clone()], &mut shifts);
        }
        let cells = (0..a.rows).flat_map(|row| (0..a.rows).map(move |column| (row, column)));
        let exponents = cells.filter_map(|(row, column)| shifted_exponent(a, &shifts, row, column));
        let overall_shift = exponents.max().unwrap_or(0);
        let matrix = Mat::from_fn(a.rows, a.rows, |row, column| {
            let (row, column) = (order[row], order[column]);
            scalbn(a.at(row, column), shifts[column] - shifts[row] - overall_shift)
        });
        Self { matrix, blocks, order, shifts, overall_shift }
    }

    pub fn original_value(&self, value: c64) -> c64 {
        scale(value, self.overall_shift)
    }

    /// The largest entry of the result is near 1.
    pub fn original_vector(&self, vector: &[c64]) -> Vec<c64> {
        let entries = || vector.iter().zip(&self.order);
        let exponents = entries()
            .filter_map(|(value, &index)| Some(exponent(value.norm())? + self.shifts[index]));
        let largest = exponents.max().unwrap_or(0);
        let mut original = vec![c64::ZERO; vector.len()];
        for (&value, &index) in entries() {
            original[index] = scale(value, self.shifts[index] - largest);
        }
        original
    }
}

fn scale(value: c64, shift: i32) -> c64 {
    c64::new(scalbn(value.re, shift), scalbn(value.im, shift))
}

fn shifted_exponent(a: View<f64>, shifts: &[i32], row: usize, column: usize) -> Option<i32> {
    Some(exponent(a.at(row, column))? + shifts[column] - shifts[row])
}

/// The diagonal takes part, which stops the scaling where more would only harm the vectors.
fn equilibrate(a: View<f64>, block: &[usize], shifts: &mut [i32]) {
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for &index in block {
            let row = block.iter().filter_map(|&other| shifted_exponent(a, shifts, index, other));
            let column =
                block.iter().filter_map(|&other| shifted_exponent(a, shifts, other, index));
            let step = row.max().zip(column.max()).map_or(0, |(row, column)| (row - column) / 2);
            shifts[index] += step;
            settled &= step == 0;
        }
        if settled {
            return;
        }
    }
}

/// The strongly connected components of the non-zero pattern, by Kosaraju's two searches.
fn irreducible_blocks(a: View<f64>) -> (Vec<usize>, Vec<Range<usize>>) {
    let mut finished = Vec::new();
    let mut seen = vec![false; a.rows];
    for start in (0..a.rows).rev() {
        search(start, &|from, to| a.at(from, to) != 0.0, &mut seen, &mut finished);
    }
    let (mut order, mut blocks) = (Vec::new(), Vec::new());
    seen.fill(false);
    for &start in finished.iter().rev() {
        let first = order.len();
        search(start, &|from, to| a.at(to, from) != 0.0, &mut seen, &mut order);
        if first < order.len() {
            order[first..].sort_unstable();
            blocks.push(first..order.len());
        }
    }
    (order, blocks)
}

/// Depth first, without recursion. Appends each new node to `finished` as it is left.
fn search(
    start: usize,
    has_edge: &dyn Fn(usize, usize) -> bool,
    seen: &mut [bool],
    finished: &mut Vec<usize>,
) {
    if std::mem::replace(&mut seen[start], true) {
        return;
    }
    let mut path = vec![(start, 0..seen.len())];
    while let Some((node, untried)) = path.last_mut() {
        if let Some(next) = untried.find(|&next| !seen[next] && has_edge(*node, next)) {
            seen[next] = true;
            path.push((next, 0..seen.len()));
        } else {
            finished.push(*node);
            path.pop();
        }
    }
}
