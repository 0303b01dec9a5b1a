//! Each factorisation, multiplied back, on seeded matrices of every shape, rank and scale.

use quintet_linalg::Precision::Double;
use quintet_linalg::{Error, Matrix, cholesky, eigen, lu, qr, svd};

use crate::support::*;

fn samples(seed: u64) -> Vec<Matrix> {
    let mut random = Random::new(seed);
    let mut samples = Vec::new();
    for round in 0..240 {
        let (rows, columns) = (random.below(12), random.below(12));
        let rank = random.below(4);
        let a = match round % 3 {
            0 => random.fractions(rows, columns),
            1 => random.whole(rows, columns, 1),
            _ => random.of_rank(rows, columns, rank),
        };
        samples.push(map(&a, |value| value * [1.0, 1.0, 1e-250, 1e250][round % 4]));
    }
    // Large enough for the blocked and divided methods.
    for (rows, columns) in [(70, 70), (150, 50), (45, 90)] {
        samples.push(random.fractions(rows, columns));
        samples.push(random.of_rank(rows, columns, 5));
        samples.push(build(rows, columns, |_, _| 1.0));
        samples.push(build(rows, columns, |_, _| 0.0));
        samples.push(build(rows, columns, |row, column| f64::from(row % 7 == column % 5)));
        samples.push(build(rows, columns, |row, column| f64::from(row.abs_diff(column) == 1)));
        samples.push(build(rows, columns, |row, column| 1.0 / (row + column + 1) as f64));
    }
    samples
}

#[track_caller]
fn assert_same(product: &Matrix, a: &Matrix) {
    assert_eq!((product.rows, product.columns), (a.rows, a.columns));
    let largest = a.data.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
    let relative = |a| map(a, |value| value / largest).data;
    assert_close(&relative(product), &relative(a), 1e-11);
}

#[track_caller]
fn assert_orthonormal(a: &Matrix) {
    assert_same(&times(&transpose(a), a), &identity(a.columns));
}

fn is_upper(a: &Matrix) -> bool {
    (0..a.rows).all(|row| (0..row.min(a.columns)).all(|column| at(a, row, column) == 0.0))
}

fn stretched(a: &Matrix, values: &[f64]) -> Matrix {
    build(a.rows, a.columns, |row, column| at(a, row, column) * values[column])
}

#[test]
fn lu_multiplies_back() {
    for a in samples(1) {
        let factors = lu(view(&a)).unwrap();
        assert_same(&times(&factors.lower, &factors.upper), &times(&factors.permutation, &a));
        assert_orthonormal(&factors.permutation);
        assert!(is_upper(&factors.upper) && is_upper(&transpose(&factors.lower)));
        assert!(factors.lower.data.iter().all(|value| value.abs() <= 1.0));
    }
}

#[test]
fn qr_multiplies_back() {
    for a in samples(2) {
        let factors = qr(view(&a)).unwrap();
        let triangle = &factors.triangle;
        assert_same(&times(&factors.orthogonal, triangle), &a);
        assert_orthonormal(&factors.orthogonal);
        assert!(is_upper(triangle));
        assert!((0..triangle.rows).all(|index| at(triangle, index, index) >= 0.0));
    }
}

#[test]
fn svd_multiplies_back() {
    for a in samples(3) {
        let factors = svd(view(&a)).unwrap();
        let left = stretched(&factors.left, &factors.values);
        assert_same(&times(&left, &transpose(&factors.right)), &a);
        assert_orthonormal(&factors.left);
        assert_orthonormal(&factors.right);
        assert!(factors.values.iter().chain(&[0.0]).rev().is_sorted());
    }
}

#[test]
fn symmetric_eigenvectors_multiply_back() {
    for a in samples(4) {
        let size = a.rows.min(a.columns);
        let a = build(size, size, |row, column| at(&a, row, column) + at(&a, column, row));
        let factors = eigen(view(&a), Double).unwrap();
        let vectors = &factors.vectors_real;
        assert_same(&times(&stretched(vectors, &factors.real), &transpose(vectors)), &a);
        assert_orthonormal(vectors);
        assert!(factors.real.is_sorted());
    }
}

#[test]
fn cholesky_multiplies_back_in_any_units() {
    let mut random = Random::new(5);
    for size in (0..30).chain([100]) {
        let units: Vec<_> = (0..size).map(|_| [1.0, 1e-120, 1e120][random.below(3)]).collect();
        let root = random.fractions(size + 3, size);
        let plain = times(&transpose(&root), &root);
        let a = stretched(&transpose(&stretched(&plain, &units)), &units);
        let upper = transpose(&cholesky(view(&a), Double).unwrap());
        assert!(is_upper(&upper));
        let upper = build(size, size, |row, column| at(&upper, row, column) / units[column]);
        assert_same(&times(&transpose(&upper), &upper), &plain);
    }
}

#[test]
fn cholesky_says_what_is_wrong() {
    let refusal = |a: Matrix| cholesky(view(&a), Double).unwrap_err();
    assert_eq!(refusal(matrix(&[[-1]])), Error::Indefinite { block: 1 });
    assert_eq!(refusal(matrix(&[[1, 2], [2, 1]])), Error::Indefinite { block: 2 });
    assert_eq!(refusal(matrix(&[[0.1, 0.3], [0.3, 0.9]])), Error::Indefinite { block: 2 });
    assert_eq!(
        refusal(matrix(&[[1e-300, 1e300], [1e300, 1e-300]])),
        Error::Indefinite { block: 2 }
    );
    assert!(matches!(refusal(matrix(&[[4, 1], [2, 4]])), Error::NotSymmetric { row: 1, .. }));
    assert!(matches!(refusal(matrix(&[[4, 1]])), Error::NotSquare { .. }));
}

#[test]
fn nan_and_overflow_are_refused() {
    let holed = matrix(&[[1.0, 0.0], [f64::NAN, 1.0]]);
    let a = view(&holed);
    for error in [lu(a).err(), qr(a).err(), svd(a).err(), cholesky(a, Double).err()] {
        assert!(matches!(error, Some(Error::NotFinite { row: 1, column: 0, .. })));
    }
    let huge = matrix(&[[f64::MAX, f64::MAX], [-f64::MAX, f64::MAX]]);
    let a = view(&huge);
    for error in [lu(a).err(), qr(a).err(), svd(a).err()] {
        assert_eq!(error, Some(Error::OutOfRange));
    }
}
