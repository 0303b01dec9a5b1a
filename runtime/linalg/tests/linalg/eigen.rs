//! Eigenvalues and eigenvectors, against their definition and on matrices of a known form.

use quintet_linalg::Precision::{Double, Single};
use quintet_linalg::{Matrix, Precision, eigen, eigenvalues, eigenvectors, rank};

use crate::support::*;

/// Checks the definition, the order and the form of the vectors.
#[track_caller]
fn check(a: &Matrix, precision: Precision, tolerance: f64) {
    let found = eigen(view(a), precision).unwrap_or_else(|error| panic!("{error}: {a:?}"));
    assert!(found.real.is_sorted());
    let (real, imaginary) = (&found.vectors_real, &found.vectors_imaginary);
    let (real_image, imaginary_image) = (times(a, real), times(a, imaginary));
    let norm = a.data.iter().map(|value| value * value).sum::<f64>().sqrt();
    for column in 0..a.rows {
        let (x, y) = (found.real[column], found.imaginary[column]);
        let entries: Vec<_> =
            (0..a.rows).map(|row| (at(real, row, column), at(imaginary, row, column))).collect();
        for (row, (u, v)) in entries.iter().enumerate() {
            let real_error = at(&real_image, row, column) - (x * u - y * v);
            let imaginary_error = at(&imaginary_image, row, column) - (x * v + y * u);
            assert!(real_error.hypot(imaginary_error) <= tolerance * norm, "{a:?}");
        }
        assert_close(&[entries.iter().map(|(u, v)| u * u + v * v).sum()], &[1.0], 1e-9);
        let first = entries.iter().find(|&&entry| entry != (0.0, 0.0)).unwrap();
        assert!(first.0 > 0.0 && first.1 == 0.0);
    }
}

/// Jordan blocks, each given as its eigenvalue and size, and the eigenvalues in order.
fn jordan(blocks: &[(f64, usize)]) -> (Matrix, Vec<f64>) {
    let cells: Vec<_> = blocks
        .iter()
        .flat_map(|&(value, size)| (0..size).map(move |index| (value, index)))
        .collect();
    let a = build(cells.len(), cells.len(), |row, column| match column.wrapping_sub(row) {
        0 => cells[row].0,
        1 => f64::from(cells[column].1 > 0),
        _ => 0.0,
    });
    (a, cells.iter().map(|cell| cell.0).collect())
}

#[test]
fn random_matrices_meet_the_definition() {
    let mut random = Random::new(10);
    for size in (1..20).chain([90, 140]) {
        let a = random.fractions(size, size);
        check(&a, Double, 1e-13);
        let symmetric = times(&a, &transpose(&a));
        check(&symmetric, Double, 1e-13);
        let values = eigenvalues(view(&symmetric), Double).unwrap();
        assert_close(&values, &eigen(view(&symmetric), Double).unwrap().real, 1e-12);
    }
}

#[test]
fn sparse_whole_matrices_meet_the_definition() {
    let mut random = Random::new(11);
    for round in 0..1000 {
        let size = 2 + round % 7;
        check(&map(&random.whole(size, size, 3), |value| (value / 2.5).trunc()), Double, 1e-12);
    }
}

#[test]
fn repeated_real_eigenvalues_stay_real() {
    let mut random = Random::new(12);
    let structures: [&[(f64, usize)]; 7] = [
        &[(3.0, 2)],
        &[(0.0, 3)],
        &[(1.0, 5)],
        &[(-1.0, 1), (2.0, 3)],
        &[(2.0, 2), (5.0, 2)],
        &[(1.0, 2), (1.0, 1), (4.0, 1)],
        &[(1.0, 1), (1.0, 1), (1.0, 1), (2.0, 1)],
    ];
    for blocks in structures {
        let (form, expected) = jordan(blocks);
        for _ in 0..60 {
            let a = random.similar(&form);
            for precision in [Double, Single] {
                let values = eigenvalues(view(&a), precision);
                assert_close(
                    &values.unwrap_or_else(|error| panic!("{error}: {a:?}")),
                    &expected,
                    1e-9,
                );
                check(&a, precision, 1e-10);
            }
        }
    }
}

#[test]
fn the_rounding_of_floats_does_not_make_values_complex() {
    let mut random = Random::new(13);
    for _ in 0..100 {
        let a = as_floats(&map(&random.similar(&jordan(&[(3.0, 2)]).0), |value| value / 10.0));
        assert_close(&eigenvalues(view(&a), Single).unwrap(), &[0.3, 0.3], 5e-3);
        check(&a, Single, 1e-6);
    }
}

#[test]
fn a_repeated_value_keeps_its_independent_vectors() {
    let mut random = Random::new(14);
    let form = jordan(&[(1.0, 1), (1.0, 1), (1.0, 1), (2.0, 1)]).0;
    for _ in 0..100 {
        let vectors = eigenvectors(view(&random.similar(&form)), Double).unwrap();
        assert_eq!(rank(view(&vectors), Single), Ok(4));
    }
}

#[test]
fn triangular_matrices_are_exact() {
    let (form, expected) = jordan(&[(0.1, 30), (7.0, 2)]);
    for a in [transpose(&form), form] {
        assert_eq!(eigenvalues(view(&a), Double).as_ref(), Ok(&expected));
        check(&a, Double, 1e-13);
    }
}

#[test]
fn close_or_badly_scaled_values_stay_apart() {
    let close = matrix(&[[1.0, 4e-10], [1e-10, 1.0]]);
    assert_close(&eigenvalues(view(&close), Double).unwrap(), &[1.0 - 2e-10, 1.0 + 2e-10], 1e-15);
    let scaled = matrix(&[[0.0, 1e200], [4e-200, 0.0]]);
    assert_close(&eigenvalues(view(&scaled), Double).unwrap(), &[-2.0, 2.0], 1e-15);
}

#[test]
fn complex_values_point_to_eigen() {
    assert_eq!(
        eigenvalues(view(&matrix(&[[1, -2], [2, 1]])), Single).unwrap_err().to_string(),
        "the matrix has complex eigenvalues, such as 1.0 + 2.0i; \
         `eigen(m)` gives their real and imaginary parts"
    );
    assert!(eigenvectors(view(&matrix(&[[1.0, -1e-12], [1e-12, 1.0]])), Double).is_err());
    assert!(eigenvalues(view(&matrix(&[[0, 1, 2], [-1, 0, 3], [-2, -3, 0]])), Single).is_err());
    for size in [3, 4, 16, 100] {
        let cycle = build(size, size, |row, column| f64::from((row + 1) % size == column));
        assert!(eigenvalues(view(&cycle), Single).is_err());
        check(&cycle, Double, 1e-13);
    }
}

#[test]
fn repeated_complex_values_have_vectors() {
    let mut random = Random::new(15);
    for link in [0, 1] {
        let form = matrix(&[[0, -1, link, 0], [1, 0, 0, link], [0, 0, 0, -1], [0, 0, 1, 0]]);
        check(&form, Double, 1e-12);
        for _ in 0..50 {
            check(&random.similar(&form), Double, 1e-12);
        }
    }
}
