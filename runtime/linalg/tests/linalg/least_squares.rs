//! Least squares on ill-conditioned and dependent columns.

use quintet_linalg::Precision::{Double, Single};
use quintet_linalg::{inverse, least_squares};

use crate::support::*;

#[test]
fn an_ill_conditioned_fit_with_a_large_residual_is_exact() {
    let powers = build(30, 7, |row, column| (row as f64 + 20.0).powi(column as i32));
    let x = matrix(&[[3], [-1], [4], [1], [-5], [9], [2]]);
    let mut b = times(&powers, &x);
    // A seventh difference is orthogonal to every polynomial of lower degree.
    for (value, weight) in b.data.iter_mut().zip([1, -7, 21, -35, 35, -21, 7, -1]) {
        *value += 1e6 * f64::from(weight);
    }
    assert_close(&least_squares(view(&powers), view(&b), Double).unwrap().data, &x.data, 1e-13);
}

#[test]
fn any_shape_and_rank_gives_the_pseudoinverse() {
    let mut random = Random::new(9);
    for round in 0..300 {
        let longest = if round % 60 == 0 { 80 } else { 8 };
        let (rows, columns) = (1 + random.below(longest), 1 + random.below(longest));
        let rank = 1 + random.below(rows.min(columns));
        let (left, right) = (random.fractions(rows, rank), random.fractions(rank, columns));
        let pseudoinverse = |tall| {
            let transposed = transpose(tall);
            times(&inverse(view(&times(&transposed, tall)), Double).unwrap(), &transposed)
        };
        let b = random.fractions(rows, 2);
        let wide = transpose(&right);
        let expected = times(&transpose(&pseudoinverse(&wide)), &times(&pseudoinverse(&left), &b));
        let a = times(&left, &right);
        assert_close(
            &least_squares(view(&a), view(&b), Double).unwrap().data,
            &expected.data,
            1e-6,
        );
        let rounded = least_squares(view(&as_floats(&a)), view(&b), Single).unwrap();
        assert_close(&rounded.data, &expected.data, 5e-2);
    }
}

#[test]
fn huge_twin_columns_share_their_weight() {
    let a = build(9, 3, |row, column| if column == 0 { 1.0 } else { 1e15 * row as f64 });
    let b = build(9, 1, |row, _| 5.0 + 4.0 * row as f64);
    let x = least_squares(view(&a), view(&b), Double).unwrap().data;
    assert_close(&[x[0], x[1] * 1e15, x[2] * 1e15], &[5.0, 2.0, 2.0], 1e-14);
}

#[test]
fn indicators_that_sum_to_the_intercept_are_dependent() {
    let a = build(30_000, 3, |row, column| f64::from(column == 0 || column == 1 + row % 2));
    let b = build(30_000, 1, |row, _| [3.0, 6.0][row % 2]);
    assert_close(&least_squares(view(&a), view(&b), Double).unwrap().data, &[3.0, 0.0, 3.0], 1e-14);
}
