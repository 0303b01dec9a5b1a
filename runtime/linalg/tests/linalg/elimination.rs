//! The determinant, the rank and the reduced row echelon form.

use quintet_linalg::Precision::{Double, Single};
use quintet_linalg::{determinant, rank, reduced_row_echelon};

use crate::support::*;

#[test]
fn whole_determinants_are_exact() {
    assert_eq!(determinant(view(&matrix(&[[1, 2], [3, 4]]))), Ok(-2.0));
    assert_eq!(determinant(view(&matrix(&[[0, 1], [1, 0]]))), Ok(-1.0));
    let mut random = Random::new(5);
    for size in 1..20 {
        let a = times(&random.whole(size, size - 1, 999), &random.whole(size - 1, size, 999));
        assert_eq!(determinant(view(&a)).map(f64::to_bits), Ok(0));
    }
}

#[test]
fn fractional_determinants_agree_with_whole_ones() {
    let mut random = Random::new(6);
    for size in 1..25 {
        let a = random.whole(size, size, 50);
        let halved = determinant(view(&map(&a, |value| value / 2.0))).unwrap();
        assert_close(&[halved * 2_f64.powi(size as i32)], &[determinant(view(&a)).unwrap()], 1e-11);
    }
    assert_eq!(determinant(view(&build(40, 40, |_, _| -0.5))).map(f64::to_bits), Ok(0));
}

#[test]
fn only_the_determinant_itself_can_overflow() {
    let diagonal =
        |values: [f64; 4]| build(4, 4, |row, column| values[row] * f64::from(row == column));
    let balanced = determinant(view(&diagonal([1e300, 1e300, 1e-300, 1e-300])));
    assert_close(&[balanced.unwrap()], &[1.0], 1e-15);
    assert!(determinant(view(&diagonal([1e300; 4]))).is_err());
}

#[test]
fn rank_and_echelon_form_see_through_rounding() {
    let mut random = Random::new(7);
    for round in 0..400 {
        let longest = if round % 50 == 0 { 90 } else { 9 };
        let (rows, columns) = (1 + random.below(longest), 1 + random.below(longest));
        let expected = random.below(rows.min(columns) + 1);
        let a = random.of_rank(rows, columns, expected);
        for (a, precision, tolerance) in [(as_floats(&a), Single, 1e-2), (a, Double, 1e-9)] {
            assert_eq!(rank(view(&a), precision), Ok(expected));
            let reduced = reduced_row_echelon(view(&a), precision).unwrap();
            let pivots = build(rows, expected, |row, column| at(&reduced, row, column));
            assert_eq!(pivots, build(rows, expected, |row, column| f64::from(row == column)));
            assert!(reduced.data[expected * columns..].iter().all(|value| value.to_bits() == 0));
            let leading = build(rows, expected, |row, column| at(&a, row, column));
            assert_close(&times(&leading, &reduced).data, &a.data, tolerance);
        }
    }
}

#[test]
fn decimals_reduce_as_whole_numbers_do() {
    let mut random = Random::new(8);
    for _ in 0..400 {
        let inner = 1 + random.below(4);
        let a = times(&random.whole(4, inner, 2), &random.whole(inner, 6, 2));
        let exact = reduced_row_echelon(view(&a), Double).unwrap();
        let tenths = map(&a, |value| value / 10.0);
        for (a, precision) in [(as_floats(&tenths), Single), (tenths, Double)] {
            let rounded = reduced_row_echelon(view(&a), precision).unwrap();
            assert_close(&rounded.data, &exact.data, 1e-3);
            assert_eq!(
                map(&rounded, |x| f64::from(x == 0.0)),
                map(&exact, |x| f64::from(x == 0.0))
            );
        }
    }
}

#[test]
fn small_but_certain_values_survive() {
    let a = matrix(&[[1.0, 0.0, 1e-30], [0.0, 1.0, 1.0]]);
    assert_eq!(reduced_row_echelon(view(&a), Single), Ok(a));
    let diagonal = matrix(&[[1e-20, 0.0], [0.0, 1.0]]);
    assert_eq!(rank(view(&diagonal), Single), Ok(2));
    assert_eq!(reduced_row_echelon(view(&diagonal), Single), Ok(identity(2)));
}
