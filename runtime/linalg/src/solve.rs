//! Square systems and inverses, by LU.

use faer::Mat;
use faer::linalg::solvers::{FullPivLu, Solve};
use quintet_numerics::DoubleDouble;

use crate::lu::Packed;
use crate::scaling::{Scaling, shifted};
use crate::{Error, Matrix, Precision, View, condition, refinement, threads};

/// Far beyond what the elements of an ordinary scaled matrix reach in elimination.
const MOST_GROWTH: f64 = 1e5;

/// The `x` for which `a * x` is `b`. Fails if `a` is singular to working precision.
#[inline(never)]
pub fn solve(a: View<f64>, b: View<f64>, precision: Precision) -> Result<Matrix, Error> {
    a.require_square()?;
    b.require_right_side_of(a)?;
    a.require_finite()?;
    if a.rows == 0 {
        return Ok(Matrix::empty(0, b.columns));
    }
    // Either order of scaling can hide a row or column that the other brings out.
    let system = System::new(a, Scaling::rows_first(a), precision)
        .or_else(|_| System::new(a, Scaling::columns_first(a), precision))?;
    system.solve(b).in_range()
}

/// The inverse of `a`. Fails if `a` is singular to working precision.
#[inline(never)]
pub fn inverse(a: View<f64>, precision: Precision) -> Result<Matrix, Error> {
    a.require_square()?;
    let identity = Matrix::from_fn(a.rows, a.rows, |row, column| f64::from(row == column));
    solve(a, identity.view(), precision)
}

enum Factors {
    Partial(Packed),
    Full(Box<FullPivLu<f64>>),
}

impl Factors {
    fn new(scaled: &Mat<f64>) -> Self {
        let threads = threads::for_factorisation(scaled.nrows(), scaled.ncols());
        let factors = Packed::new(scaled.clone(), threads);
        // On rare matrices partial pivoting lets elements grow until they swamp the answer.
        if factors.exceeds(MOST_GROWTH) {
            return Self::Full(Box::new(scaled.full_piv_lu()));
        }
        Self::Partial(factors)
    }

    fn solve(&self, x: &mut Mat<f64>) {
        match self {
            Self::Partial(factors) => factors.solve(x),
            Self::Full(factors) => factors.solve_in_place(x),
        }
    }

    fn solve_transposed(&self, x: &mut Mat<f64>) {
        match self {
            Self::Partial(factors) => factors.solve_transposed(x),
            Self::Full(factors) => factors.solve_transpose_in_place(x),
        }
    }
}

struct System {
    scaling: Scaling,
    scaled: Mat<f64>,
    factors: Factors,
}

impl System {
    fn new(a: View<f64>, scaling: Scaling, precision: Precision) -> Result<Self, Error> {
        let scaled = scaling.apply(a);
        let factors = Factors::new(&scaled);
        let solvers: [condition::Step; 2] =
            [&|x| factors.solve(x), &|x| factors.solve_transposed(x)];
        let limit = precision.tolerance(a.rows).recip();
        if !condition::is_far_below(limit, a.rows, &solvers) {
            let condition = condition::estimate(scaled.as_ref(), solvers[0], solvers[1]);
            if condition >= limit {
                return Err(Error::Singular { size: a.rows, condition });
            }
        }
        Ok(Self { scaling, scaled, factors })
    }

    fn solve(&self, b: View<f64>) -> Matrix {
        let right_scaling = Scaling::of_right_side(b, self.scaling.rows.clone());
        let right = right_scaling.apply(b);
        let mut x = right.clone();
        self.factors.solve(&mut x);
        if refinement::is_affordable(self.scaled.as_ref(), b.columns) {
            for column in 0..b.columns {
                refinement::refine(x.col_as_slice_mut(column), &mut |x| {
                    self.correction(right.col_as_slice(column), x)
                });
            }
        }
        Matrix::from_fn(b.rows, b.columns, |row, column| {
            shifted(x[(row, column)], right_scaling.columns[column] - self.scaling.columns[row])
        })
    }

    fn correction(&self, b: &[f64], x: &[f64]) -> Vec<f64> {
        let mut sums: Vec<_> = b.iter().copied().map(DoubleDouble::from).collect();
        refinement::subtract_image(&mut sums, &self.scaled, x);
        let mut step = Mat::from_fn(sums.len(), 1, |row, _| sums[row].value());
        self.factors.solve(&mut step);
        step.col_as_slice(0).to_vec()
    }
}
