//! The matrices that cross this crate's boundary, and the checks that every factorisation starts
//! with.

use faer::MatRef;
use quintet_threads::with_avx2;

use crate::Error;

/// A borrowed row-major matrix. `data` holds exactly `rows * columns` elements.
#[derive(Clone, Copy, Debug)]
pub struct View<'a, T> {
    pub data: &'a [T],
    pub rows: usize,
    pub columns: usize,
}

/// An owned row-major matrix.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    pub data: Vec<f64>,
    pub rows: usize,
    pub columns: usize,
}

/// The precision that the user's data had. It sets tolerances; the arithmetic is always in `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    pub(crate) fn epsilon(self) -> f64 {
        match self {
            Self::Single => f64::from(f32::EPSILON),
            Self::Double => f64::EPSILON,
        }
    }

    /// The relative size of noise in a matrix whose longer side is `size`. Our own rounding grows
    /// with the size, but the rounding of the data does not: a long table of floats is no less
    /// certain than a short one.
    pub(crate) fn tolerance(self, size: usize) -> f64 {
        self.epsilon().max(size.max(8) as f64 * f64::EPSILON)
    }
}

impl<'a, T> View<'a, T> {
    pub(crate) fn shape(self) -> (usize, usize) {
        (self.rows, self.columns)
    }

    pub(crate) fn row(self, index: usize) -> &'a [T] {
        &self.data[index * self.columns..][..self.columns]
    }

    pub(crate) fn as_faer(&self) -> MatRef<'a, T> {
        MatRef::from_row_major_slice(self.data, self.rows, self.columns)
    }
}

impl View<'_, f64> {
    pub(crate) fn at(self, row: usize, column: usize) -> f64 {
        self.data[row * self.columns + column]
    }

    pub(crate) fn require_square(self) -> Result<(), Error> {
        if self.rows == self.columns {
            Ok(())
        } else {
            Err(Error::NotSquare { shape: self.shape() })
        }
    }

    pub(crate) fn require_finite(self) -> Result<(), Error> {
        self.require_finite_as("matrix")
    }

    /// The first cell below the diagonal of a square matrix that differs from its mirror image.
    /// Each pair is judged at its own scale, so a large element elsewhere cannot hide a difference.
    pub(crate) fn asymmetry(self, precision: Precision) -> Option<(usize, usize)> {
        let tolerance = 4.0 * precision.tolerance(self.rows);
        let roots: Vec<_> =
            (0..self.rows).map(|index| self.at(index, index).abs().sqrt()).collect();
        let mut cells = (0..self.rows).flat_map(|row| (0..row).map(move |column| (row, column)));
        cells.find(|&(row, column)| {
            let (lower, upper) = (self.at(row, column), self.at(column, row));
            (lower - upper).abs() > tolerance * lower.abs().max(roots[row] * roots[column])
        })
    }

    /// Checks that `self` can be the right-hand side of a system whose matrix is `a`.
    pub(crate) fn require_right_side_of(self, a: Self) -> Result<(), Error> {
        if self.rows != a.rows {
            return Err(Error::RowMismatch { matrix: a.shape(), right_side: self.shape() });
        }
        self.require_finite_as("right-hand side")
    }

    fn require_finite_as(self, operand: &'static str) -> Result<(), Error> {
        if are_finite(self.data) {
            return Ok(());
        }
        let index = self.data.iter().take_while(|value| value.is_finite()).count();
        let (row, column) = (index / self.columns, index % self.columns);
        Err(Error::NotFinite { operand, row, column, value: self.data[index] })
    }
}

impl Matrix {
    /// Builds a result, in which no zero is negative.
    pub(crate) fn from_fn(rows: usize, columns: usize, cell: impl Fn(usize, usize) -> f64) -> Self {
        let mut data = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            data.extend((0..columns).map(|column| cell(row, column) + 0.0));
        }
        Self { data, rows, columns }
    }

    /// A matrix of which one side is zero.
    pub(crate) fn empty(rows: usize, columns: usize) -> Self {
        Self { data: Vec::new(), rows, columns }
    }

    pub(crate) fn view(&self) -> View<'_, f64> {
        View { data: &self.data, rows: self.rows, columns: self.columns }
    }

    /// Refuses a result that left the range of a double.
    pub(crate) fn in_range(self) -> Result<Self, Error> {
        if are_finite(&self.data) { Ok(self) } else { Err(Error::OutOfRange) }
    }
}

/// It has no early exit, so that it runs on vectors. It compares no floats, because valgrind gets the
/// vector form of that comparison wrong for NaN.
fn are_finite(values: &[f64]) -> bool {
    // Only an exponent of all ones carries into the sign.
    let carry =
        |value: &f64| (value.to_bits() & f64::INFINITY.to_bits()) + f64::MIN_POSITIVE.to_bits();
    with_avx2(
        #[inline(always)]
        || values.iter().fold(0, |all, value| all | carry(value)) >> 63 == 0,
    )
}
