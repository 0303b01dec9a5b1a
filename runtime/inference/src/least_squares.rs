//! Least squares in extended precision: the normal equations, and refinement from the residuals.
//!
//! The normal equations square the condition number. Twice the digits make room for that, and
//! refinement then wins back what was lost. In return, rows are visited one at a time and never
//! stored, and an indicator's zeros cost nothing.

use quintet_numerics::DoubleDouble;

const MOST_STEPS: usize = 12;

/// Sums are taken a block of rows at a time, so that their error hardly grows with the length.
const BLOCK_ROWS: usize = 1024;

/// A column is dependent if changing the data by this fraction could make it so.
const TOLERANCE: f64 = 16.0 * f64::EPSILON;

/// A row's terms with their values, in ascending order. The terms left out are zero.
pub(crate) type Row = Vec<(usize, DoubleDouble)>;

/// No value of a term or of the response may be far above 1: see [`Scaled`].
pub(crate) struct Problem<'a> {
    pub terms: usize,
    pub response: &'a [f64],
    /// Pushes the terms of the row with this index.
    pub fill: &'a dyn Fn(usize, &mut Row),
}

pub(crate) struct Fit {
    pub estimates: Vec<f64>,
    /// The variance of each estimate, for a residual variance of 1.
    pub variances: Vec<f64>,
    pub residual_squares: DoubleDouble,
}

/// The first term that is a combination of earlier ones, and those.
pub(crate) struct Dependent {
    pub term: usize,
    pub on: Vec<usize>,
}

/// Values divided by the power of two that brings the largest near 1, which loses no digits.
pub(crate) struct Scaled {
    pub values: Vec<f64>,
    pub exponent: i32,
}

impl Scaled {
    pub fn new(values: &[f64]) -> Self {
        let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let exponent = libm::frexp(largest).1;
        let values = values.iter().map(|&value| libm::scalbn(value, -exponent)).collect();
        Self { values, exponent }
    }
}

impl Problem<'_> {
    pub fn solve(&self) -> Result<Fit, Dependent> {
        let basis = Basis::new(&self.products())?;
        let mut estimates = vec![DoubleDouble::ZERO; self.terms];
        let mut residual_squares = DoubleDouble::ZERO;
        let mut previous_change = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let gradient;
            (gradient, residual_squares) = self.residuals(&estimates);
            let step = basis.solve(&gradient);
            let change = basis.magnitude(&step);
            for (estimate, step) in estimates.iter_mut().zip(step) {
                *estimate = *estimate + step;
            }
            let is_settled = change <= DoubleDouble::EPSILON * basis.magnitude(&estimates);
            if is_settled || change > previous_change / 2.0 {
                break;
            }
            previous_change = change;
        }
        // What lies within our own rounding is zero, so that an exact fit comes out exact.
        let noise = 4.0 * DoubleDouble::EPSILON * basis.magnitude(&estimates);
        if residual_squares.high.sqrt() <= noise {
            residual_squares = DoubleDouble::ZERO;
        }
        let variances = basis.variances();
        let cleaned = |(estimate, variance): (&DoubleDouble, &f64)| {
            let estimate = estimate.high;
            if estimate.abs() <= noise * variance.sqrt() { 0.0 } else { estimate }
        };
        let estimates = estimates.iter().zip(&variances).map(cleaned).collect();
        Ok(Fit { estimates, variances, residual_squares })
    }

    /// The product of each column with itself and with those before it.
    fn products(&self) -> Vec<Vec<DoubleDouble>> {
        let start = |term: usize| term * (term + 1) / 2;
        let sums = self.sum_rows(start(self.terms), |row, _, sums| {
            for (position, &(term, value)) in row.iter().enumerate() {
                let sums = &mut sums[start(term)..];
                for &(other, other_value) in &row[..=position] {
                    sums[other] = sums[other] + value * other_value;
                }
            }
        });
        (0..self.terms).map(|term| sums[start(term)..start(term + 1)].to_vec()).collect()
    }

    /// The product of the residuals with each column, and with themselves.
    fn residuals(&self, estimates: &[DoubleDouble]) -> (Vec<DoubleDouble>, DoubleDouble) {
        let mut sums = self.sum_rows(self.terms + 1, |row, response, sums| {
            let fitted = row.iter().map(|&(term, value)| value * estimates[term]).sum();
            let residual = DoubleDouble::from(response) - fitted;
            for &(term, value) in row {
                sums[term] = sums[term] + value * residual;
            }
            sums[self.terms] = sums[self.terms] + residual * residual;
        });
        let squares = sums.pop().unwrap_or_default();
        (sums, squares)
    }

    fn sum_rows(
        &self,
        count: usize,
        add: impl Fn(&Row, f64, &mut [DoubleDouble]),
    ) -> Vec<DoubleDouble> {
        let (mut totals, mut sums) =
            (vec![DoubleDouble::ZERO; count], vec![DoubleDouble::ZERO; count]);
        let mut row = Row::new();
        for (block, responses) in self.response.chunks(BLOCK_ROWS).enumerate() {
            for (offset, &response) in responses.iter().enumerate() {
                row.clear();
                (self.fill)(block * BLOCK_ROWS + offset, &mut row);
                add(&row, response, &mut sums);
            }
            for (total, sum) in totals.iter_mut().zip(&mut sums) {
                *total = *total + std::mem::take(sum);
            }
        }
        totals
    }
}

/// The columns, each made orthogonal to those before it.
#[derive(Default)]
struct Basis {
    /// For each column, the weights of it and the earlier ones that leave its orthogonal part.
    weights: Vec<Vec<DoubleDouble>>,
    /// The squared length of each orthogonal part.
    squares: Vec<DoubleDouble>,
    /// The length of each whole column.
    lengths: Vec<f64>,
}

impl Basis {
    fn new(products: &[Vec<DoubleDouble>]) -> Result<Self, Dependent> {
        let mut basis = Self::default();
        // The rows of L in the factorisation L D Lᵀ. The weights are those of its inverse.
        let mut lower: Vec<Vec<DoubleDouble>> = Vec::new();
        for (term, products) in products.iter().enumerate() {
            let mut overlaps = Vec::with_capacity(term);
            for (shares, &product) in lower.iter().zip(products) {
                overlaps.push(product - dot(shares, &overlaps));
            }
            let shares: Vec<_> = overlaps
                .iter()
                .zip(&basis.squares)
                .map(|(&overlap, &square)| overlap / square)
                .collect();
            let square = products[term] - dot(&shares, &overlaps);
            let mut weights = basis.combine(shares.iter().map(|&share| -share));
            weights.push(DoubleDouble::ONE);
            basis.lengths.push(products[term].high.sqrt());
            let noise = TOLERANCE * basis.magnitude(&weights);
            if square.high <= noise * noise {
                return Err(basis.dependent(&weights, noise));
            }
            lower.push(shares);
            basis.weights.push(weights);
            basis.squares.push(square);
        }
        Ok(basis)
    }

    /// Names the columns whose weights are larger than rounding noise, or else all of them.
    fn dependent(&self, weights: &[DoubleDouble], noise: f64) -> Dependent {
        let (term, variances) = (self.weights.len(), self.variances());
        let matters = |&other: &usize| weights[other].high.abs() > noise * variances[other].sqrt();
        let mut on: Vec<_> = (0..term).filter(matters).collect();
        if on.is_empty() && self.lengths[term] > 0.0 {
            on.extend(0..term);
        }
        Dependent { term, on }
    }

    /// The coefficients of the columns that make these amounts of the orthogonal parts.
    fn combine(&self, amounts: impl Iterator<Item = DoubleDouble>) -> Vec<DoubleDouble> {
        let mut coefficients = vec![DoubleDouble::ZERO; self.weights.len()];
        for (weights, amount) in self.weights.iter().zip(amounts) {
            for (coefficient, &weight) in coefficients.iter_mut().zip(weights) {
                *coefficient = *coefficient + weight * amount;
            }
        }
        coefficients
    }

    fn solve(&self, gradient: &[DoubleDouble]) -> Vec<DoubleDouble> {
        let parts = self.weights.iter().zip(&self.squares);
        self.combine(parts.map(|(weights, &square)| dot(weights, gradient) / square))
    }

    /// The length that this combination of the columns would have if nothing cancelled.
    fn magnitude(&self, coefficients: &[DoubleDouble]) -> f64 {
        let parts = coefficients.iter().zip(&self.lengths);
        parts.map(|(coefficient, length)| coefficient.high.abs() * length).sum()
    }

    fn variances(&self) -> Vec<f64> {
        let variance = |term: usize| {
            let parts = self.weights.iter().zip(&self.squares).skip(term);
            parts
                .map(|(weights, &square)| weights[term] * weights[term] / square)
                .sum::<DoubleDouble>()
        };
        (0..self.weights.len()).map(|term| variance(term).high).collect()
    }
}

fn dot(left: &[DoubleDouble], right: &[DoubleDouble]) -> DoubleDouble {
    left.iter().zip(right).map(|(&left, &right)| left * right).sum()
}
