//! Small matrix helpers that share no code with the crate.

use quintet_linalg::{Matrix, View};
use quintet_numerics::SplitMix64;

pub fn view(a: &Matrix) -> View<'_, f64> {
    View { data: &a.data, rows: a.rows, columns: a.columns }
}

pub fn matrix<T: Copy + Into<f64>, const COLUMNS: usize>(rows: &[[T; COLUMNS]]) -> Matrix {
    build(rows.len(), COLUMNS, |row, column| rows[row][column].into())
}

pub fn build(rows: usize, columns: usize, mut cell: impl FnMut(usize, usize) -> f64) -> Matrix {
    let data = (0..rows * columns).map(|index| cell(index / columns, index % columns)).collect();
    Matrix { data, rows, columns }
}

pub fn at(a: &Matrix, row: usize, column: usize) -> f64 {
    a.data[row * a.columns + column]
}

pub fn identity(size: usize) -> Matrix {
    build(size, size, |row, column| f64::from(row == column))
}

pub fn transpose(a: &Matrix) -> Matrix {
    build(a.columns, a.rows, |row, column| at(a, column, row))
}

pub fn times(a: &Matrix, b: &Matrix) -> Matrix {
    build(a.rows, b.columns, |row, column| {
        (0..a.columns).map(|inner| at(a, row, inner) * at(b, inner, column)).sum()
    })
}

pub fn map(a: &Matrix, change: impl Fn(f64) -> f64) -> Matrix {
    build(a.rows, a.columns, |row, column| change(at(a, row, column)))
}

pub fn as_floats(a: &Matrix) -> Matrix {
    map(a, |value| f64::from(value as f32))
}

#[track_caller]
pub fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(actual.len(), expected.len());
    for (index, (found, wanted)) in actual.iter().zip(expected).enumerate() {
        assert!(
            (found - wanted).abs() <= tolerance * wanted.abs().max(1.0),
            "element {index} of {} is {found:?}, not {wanted:?}",
            actual.len()
        );
    }
}

pub struct Random(SplitMix64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.next_u64() as usize % limit
    }

    /// Whole numbers from `-limit` to `limit`.
    pub fn whole(&mut self, rows: usize, columns: usize, limit: usize) -> Matrix {
        build(rows, columns, |_, _| self.below(2 * limit + 1) as f64 - limit as f64)
    }

    pub fn fractions(&mut self, rows: usize, columns: usize) -> Matrix {
        map(&self.whole(rows, columns, 1_000_000_007), |value| value / 1_000_000_007.0)
    }

    pub fn of_rank(&mut self, rows: usize, columns: usize, rank: usize) -> Matrix {
        times(&self.fractions(rows, rank), &self.fractions(rank, columns))
    }

    /// A matrix with the same eigenvalues, exactly so if `a` is whole.
    pub fn similar(&mut self, a: &Matrix) -> Matrix {
        let mut a = a.clone();
        for _ in 0..2 * a.rows {
            let from = self.below(a.rows);
            let to = (from + 1 + self.below(a.rows - 1)) % a.rows;
            let sign = [1.0, -1.0][self.below(2)];
            for column in 0..a.rows {
                a.data[to * a.rows + column] += sign * at(&a, from, column);
            }
            for row in 0..a.rows {
                a.data[row * a.rows + from] -= sign * at(&a, row, to);
            }
        }
        a
    }
}
