//! Matrices that are empty, of the wrong shape, not finite or extreme.

use quintet_linalg::Precision::Double;
use quintet_linalg::*;

use crate::support::*;

/// The outcome of every factorisation, as the numbers that it gave.
fn outcomes(a: &Matrix) -> Vec<Result<Vec<f64>, Error>> {
    let (a, b) = (view(a), build(a.rows, 1, |_, _| 1.0));
    let data = |matrix: Matrix| matrix.data;
    vec![
        solve(a, view(&b), Double).map(data),
        inverse(a, Double).map(data),
        determinant(a).map(|value| vec![value]),
        least_squares(a, view(&b), Double).map(data),
        reduced_row_echelon(a, Double).map(data),
        rank(a, Double).map(|rank| vec![rank as f64]),
        eigenvalues(a, Double),
        eigenvectors(a, Double).map(data),
        eigen(a, Double).map(|eigen| eigen.vectors_imaginary.data),
    ]
}

#[test]
fn a_cell_that_is_not_finite_is_named() {
    for outcome in outcomes(&matrix(&[[1.0, 2.0], [f64::NAN, 4.0]])) {
        assert_eq!(
            outcome.unwrap_err().to_string(),
            "the matrix holds NaN at [1, 0], but every element must be a finite number"
        );
    }
    let error = solve(view(&identity(1)), view(&matrix(&[[f64::INFINITY]])), Double).unwrap_err();
    assert!(error.to_string().starts_with("the right-hand side holds inf at [0, 0]"));
}

#[test]
fn wrong_shapes_are_quoted() {
    let wide = build(2, 3, |_, _| 1.0);
    let error = determinant(view(&wide)).unwrap_err();
    assert_eq!(error.to_string(), "the matrix must be square, but its shape is 2x3");
    let error = least_squares(view(&wide), view(&identity(3)), Double).unwrap_err();
    assert!(error.to_string().starts_with("shape mismatch: the matrix is 2x3 and"));
}

#[test]
fn the_empty_matrix_has_answers() {
    assert!(outcomes(&identity(0)).iter().all(Result::is_ok));
    assert_eq!(determinant(view(&identity(0))), Ok(1.0));
}

#[test]
fn extreme_values_give_finite_answers_or_errors() {
    let mut random = Random::new(16);
    let values = [0.0, -0.0, 0.0, 1.0, -1.0, 0.1, 1e-17, 1e150, -1e-160, 5e-324, 1e-308, f64::MAX];
    for round in 0..2000 {
        let rows = random.below(7);
        let columns = if round % 2 == 0 { rows } else { random.below(7) };
        let choices = 1 + random.below(values.len());
        let mut a = build(rows, columns, |_, _| values[random.below(choices)]);
        if round % 4 == 0 {
            a = build(rows, rows, |row, column| at(&a, row.min(column), row.max(column)));
        }
        for value in outcomes(&a).into_iter().flatten().flatten() {
            assert!(value.is_finite() && value.to_bits() != (-0.0_f64).to_bits(), "{a:?}");
        }
    }
}
