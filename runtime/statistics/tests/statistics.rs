//! Each statistic on plain values, and on those where a naive formula loses its digits.

use quintet_statistics::*;

const NOTHING: [f64; 0] = [];

#[track_caller]
fn assert_close(actual: Option<f64>, expected: f64) {
    let actual = actual.unwrap();
    assert!((actual / expected - 1.0).abs() < 1e-15, "{actual:?} is not {expected:?}");
}

#[test]
fn too_few_values_give_none() {
    assert_eq!(sum(&NOTHING).to_bits(), 0);
    assert_eq!([mean(&NOTHING), median(&NOTHING), mode(&NOTHING)], [None; 3]);
    assert_eq!([variance(&[1]), stddev(&[1.0]), covariance(&[1.0], &[1.0])], [None; 3]);
    assert_eq!(correlation(&[1.0, 2.0], &[1.0, 2.0, 3.0]), None);
    assert_eq!(argmin(&NOTHING), None);
}

#[test]
fn nan_spreads() {
    let xs = [1.0, f64::NAN, 1.0, f64::NAN];
    for result in [mean(&xs), median(&xs), mode(&xs), stddev(&xs), correlation(&xs, &xs)] {
        assert!(result.unwrap().is_nan());
    }
    assert_eq!((argmin(&xs), argmax(&xs), argmax(&xs[1..])), (Some(1), Some(1), Some(0)));
}

#[test]
fn only_the_true_total_overflows() {
    assert_eq!(sum_integers(&[i64::MAX, 5, -6]), Some(i64::MAX - 1));
    assert_eq!(sum_integers(&[i64::MAX, 1]), None);
    assert_eq!(sum_integers(&[i32::MAX, 1]), Some(1 << 31));
    assert_eq!(sum(&[f64::MAX, f64::MAX, -f64::MAX]), f64::MAX);
    assert_eq!(sum(&[f64::MAX, f64::MAX]), f64::INFINITY);
    assert_eq!(mean(&[f64::MAX; 19]), Some(f64::MAX));
}

#[test]
fn infinities_add_as_in_ieee() {
    assert_eq!(sum(&[f64::MAX, f64::MAX, f64::NEG_INFINITY]), f64::NEG_INFINITY);
    assert!(sum(&[f64::INFINITY, f64::NEG_INFINITY]).is_nan());
    assert_eq!(mean(&[1.0, f64::INFINITY]), Some(f64::INFINITY));
    assert!(variance(&[1.0, f64::INFINITY]).unwrap().is_nan());
}

#[test]
fn float_sums_do_not_drift() {
    assert_eq!(sum(&vec![0.1; 1_000_000]), 100_000.0);
    assert_eq!(sum(&[1e100, 1.0, -1e100]), 1.0);
    assert_eq!(sum(&[16_777_216f32, 1.0]), 16_777_217.0);
    assert_eq!(mean(&[0.1; 3]), Some(0.1));
}

#[test]
fn large_integers_keep_their_digits() {
    assert_eq!(mean(&[i64::MAX, -i64::MAX + 3]), Some(1.5));
    assert_eq!(median(&[i64::MIN, i64::MAX]), Some(-0.5));
    assert_eq!(variance(&[i64::MAX - 2, i64::MAX - 1, i64::MAX]), Some(1.0));
    assert_close(stddev(&[i64::MIN, i64::MAX, i64::MAX]), 2f64.powi(64) / 3f64.sqrt());
    assert_eq!(argmax(&[i64::MAX - 1, i64::MAX]), Some(1));
}

#[test]
fn spread_survives_a_large_mean_and_extreme_scales() {
    assert_eq!(variance(&[1, 2]), Some(0.5));
    assert_eq!(variance(&[0.1; 21]), Some(0.0));
    assert_eq!(variance(&[4e15, 4e15 + 0.5]), Some(0.125));
    assert_close(stddev(&[-1e308, 0.0, 1e308]), 1e308);
    assert_close(stddev(&[1e-300, 2e-300, 3e-300]), 1e-300);
    assert_eq!(stddev(&[0.0, 5e-324, 1e-323]), Some(5e-324));
    assert_close(covariance(&[-1e300, 1e300], &[-1e-300, 1e-300]), 2.0);
}

#[test]
fn a_line_correlates_exactly() {
    for length in 2..200 {
        let xs: Vec<f64> = (0..length).map(|index| f64::from(index * index) * 0.37).collect();
        for slope in [0.1, -7.3, 1e200] {
            let ys: Vec<f64> = xs.iter().map(|x| slope * x + 11.0).collect();
            assert_eq!(correlation(&xs, &ys), Some(f64::signum(slope)));
        }
    }
    assert_eq!(correlation(&[1.0, 2.0, 3.0], &[1.0, 3.0, 2.0]), Some(0.5));
    assert!(correlation(&[1.0, 2.0, 3.0], &[0.1; 3]).unwrap().is_nan());
}

#[test]
fn quantiles_interpolate() {
    let quantiles = [0.0, 0.25, 0.5, 1.0].map(|p| quantile(&[40, -10, 30, 20], p).unwrap());
    assert_eq!(quantiles, [-10.0, 12.5, 25.0, 40.0]);
    assert_eq!(quantile(&[-1f32, -5.0], 0.75), Some(-2.0));
    assert_eq!(quantile(&[-f64::MAX, f64::MAX], 0.5), Some(0.0));
    assert_eq!(median(&[1.0, 2.0, f64::INFINITY]), Some(2.0));
    assert_eq!(quantile(&[f64::NEG_INFINITY, 2.0], 0.25), Some(f64::NEG_INFINITY));
}

#[test]
fn ties_go_to_the_first_or_smallest() {
    assert_eq!((argmin(&[2, 1, 1, 2]), argmax(&[2, 1, 1, 2])), (Some(1), Some(0)));
    assert_eq!(mode(&[7, 7, -3, 5, 5]), Some(5));
    assert_eq!(mode(&[-1.0, 0.0, -0.0]), Some(0.0));
}
