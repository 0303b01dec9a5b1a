//! The public functions, against SciPy 1.17.1 and against answers known by construction.

use quintet_inference::*;

/// Irregular eighths, which any language computes exactly.
fn series(length: usize, step: usize, modulus: usize) -> Vec<f64> {
    (0..length).map(|index| ((index * index * step + 3 * index) % modulus) as f64 / 8.0).collect()
}

fn map(values: &[f64], change: impl Fn(f64) -> f64) -> Vec<f64> {
    values.iter().copied().map(change).collect()
}

fn numbers<'a>(name: &'a str, values: &[f64]) -> Predictor<'a> {
    Predictor::Numbers { name, values: values.to_vec() }
}

#[track_caller]
fn assert_close(found: &[f64], wanted: &[f64], tolerance: f64) {
    assert_eq!(found.len(), wanted.len());
    for (found, wanted) in found.iter().zip(wanted) {
        assert!((found - wanted).abs() <= tolerance * wanted.abs(), "{found:?} is not {wanted:?}");
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn t_test_agrees_with_scipy() {
    for (x_count, y_count, shift, wanted) in [
        (2, 2, 0.0, [0.15617376188860607, 1.9080590238365494, 0.8908437783135867]),
        (2, 9, 30.0, [-33.90274109713415, 4.2382464561900575, 2.533269144093581e-06]),
        (7, 12, 1.5, [1.0896676571152215, 7.593511691857759, 0.3092274723029037]),
        (40, 25, -4.0, [9.65894705338433, 61.90325055320684, 5.693181113194912e-14]),
        (300, 500, 0.25, [12.241516608845373, 394.29084736289974, 1.9980695526181836e-29]),
        (300, 500, 9.0, [-24.486181306083452, 394.29084736289974, 3.6047623402717587e-81]),
        (200000, 300000, 3.03125, [10.112669478391213, 269967.5546153799, 4.902476941694794e-24]),
    ] {
        let ys = map(&series(y_count, 5, 53), |y| y + shift);
        let test = t_test(&series(x_count, 7, 101), &ys).unwrap();
        assert_close(&[test.statistic, test.freedom, test.p], &wanted, 1e-9);
    }
}

#[test]
fn chi_square_agrees_with_scipy() {
    for (rows, columns, least, wanted) in [
        (2, 2, 1.0, [7.90950849756386, 1.0, 0.004917562855166796]),
        (2, 3, 40.0, [9.447642681213523, 2.0, 0.008881175624390782]),
        (3, 4, 0.0, [49.364334209392034, 6.0, 6.303217784524266e-09]),
        (5, 5, 3.0, [114.55235061497552, 16.0, 6.083060178083124e-17]),
        (12, 9, 2.0, [549.7488793905381, 88.0, 6.2909478233999546e-68]),
        (60, 70, 118.0, [3916.5891825463823, 4071.0, 0.9578227092574483]),
        (60, 70, 125.0, [3728.761568836288, 4071.0, 0.9999513462218227]),
    ] {
        let counts = map(&series(rows * columns, 7, 41), |count| count * 8.0 + least);
        let test = chi_square(&counts, rows, columns).unwrap();
        assert_close(&[test.statistic, test.freedom, test.p], &wanted, 1e-9);
    }
}

#[test]
fn the_normal_distribution_agrees_with_scipy() {
    for (x, p) in [
        (-37.0, 5.7255712225239266e-300),
        (-8.5, 9.47953482220325e-18),
        (-1.25, 0.10564977366685535),
        (0.0, 0.5),
        (0.3, 0.6179114221889526),
        (4.0, 0.9999683287581669),
    ] {
        assert_close(&[normal_cdf(x)], &[p], 1e-12);
    }
    for (p, x) in [
        (1e-300, -37.0470962993612),
        (1e-12, -7.034483825301131),
        (0.025, -1.9599639845400545),
        (0.25, -0.6744897501960817),
        (0.26, -0.643345405392917),
        (0.5000001, 2.506628273311648e-07),
        (0.9, 1.2815515655446004),
        (0.999999999, 5.997807019601637),
    ] {
        assert_close(&[normal_quantile(p).unwrap()], &[x], 1e-14);
    }
    assert!((-38.6..-38.3).contains(&normal_quantile(5e-324).unwrap()));
}

#[test]
fn a_line_agrees_with_scipy() {
    let xs = series(30, 7, 101);
    let ys: Vec<_> = series(30, 5, 53).iter().zip(&xs).map(|(y, x)| y + x / 4.0).collect();
    let fit = regress(&ys, &[numbers("x", &xs)], true).unwrap();
    let (intercept, slope) = (&fit.terms[0], &fit.terms[1]);
    let found = [
        intercept.estimate,
        intercept.standard_error,
        slope.estimate,
        slope.standard_error,
        slope.p,
        fit.r_squared,
    ];
    assert_close(
        &found,
        &[
            2.708390510870035,
            0.6520235625566053,
            0.224904914206682,
            0.1062098084596788,
            0.043225627809686834,
            0.13803801895305584,
        ],
        1e-9,
    );
}

#[test]
fn a_badly_conditioned_polynomial_has_every_digit() {
    let xs: Vec<_> = (0..60).map(|index| 3.0 + f64::from(index) / 16.0).collect();
    // From the normal equations, in mpmath with 120 digits.
    let wanted = [
        43306733.349026695,
        -105334518.99741569,
        115493136.6254386,
        -75356180.16450252,
        32512992.36333492,
        -9741084.056874482,
        2068225.926248793,
        -311235.5105013074,
        32536.619912632046,
        -2250.7586191158075,
        92.74181137061933,
        -1.7247107609121617,
    ];
    assert_close(&polyfit(&xs, &series(60, 7, 101), 11).unwrap(), &wanted, f64::EPSILON);
}

#[test]
fn exact_fits_come_out_exact_in_any_units() {
    let xs = series(3000, 7, 101);
    let ys = map(&xs, |x| 3.0 * x * x - 5.0);
    assert_eq!(polyfit(&xs, &ys, 5).unwrap(), [-5.0, 0.0, 3.0, 0.0, 0.0, 0.0]);
    for unit in [1.0, libm::scalbn(1.0, 900), libm::scalbn(1.0, -900)] {
        let fit = regress(&map(&xs, |x| 7.0 * x * unit), &[numbers("x", &xs)], true).unwrap();
        assert_eq!((fit.terms[0].estimate, fit.terms[1].estimate), (0.0, 7.0 * unit));
        assert_eq!((fit.r_squared, fit.residual_deviation, fit.terms[1].p), (1.0, 0.0, 0.0));
    }
}

#[test]
fn collinear_columns_are_named_despite_rounding() {
    for rows in [9, 20_000] {
        let start = map(&series(rows, 7, 101), |value| 1e6 + value / 3.0);
        let (length, other) = (map(&series(rows, 5, 53), |value| value / 7.0), series(rows, 2, 31));
        let end: Vec<_> = start.iter().zip(&length).map(|(start, length)| start + length).collect();
        let columns = [("start", &start), ("other", &other), ("end", &end), ("length", &length)];
        let fit = regress(&other, &columns.map(|(name, values)| numbers(name, values)), true);
        assert_refused(fit, "`length` is collinear with `start` and `end`");
    }
}

#[test]
fn impossible_requests_are_refused() {
    let xs = series(500, 7, 1009);
    assert_refused(polyfit(&xs, &xs, -1), "negative");
    assert_refused(polyfit(&xs, &xs, i64::MAX), "different xs");
    assert_refused(polyfit(&xs, &xs, 200), "too high");
    assert_refused(polyfit(&[0.0, 1e-300], &[0.0, 1e300], 1), "overflow");
    assert_refused(regress(&[], &[], true), "nothing to fit");
    assert_refused(regress(&xs, &[], false), "nothing to fit");
    assert_refused(regress(&xs[..2], &[numbers("x", &xs[..2])], true), "more complete rows");
    assert_refused(regress(&xs, &[numbers("x", &[0.0; 500])], true), "`x` is zero");
    assert_refused(regress(&xs, &[numbers("x", &[0.1; 500])], true), "with `intercept`");
    assert_refused(t_test(&[1.0], &xs), "at least 2");
    assert_refused(t_test(&[1.0; 3], &[2.0; 3]), "constant");
    assert_refused(chi_square(&[1.0, 2.0], 1, 2), "1x2");
    assert_refused(chi_square(&[1.0, 2.0, -3.0, 4.0], 2, 2), "[1, 0]");
    assert_refused(chi_square(&[1.0, 0.0, 3.0, 0.0], 2, 2), "column 1");
    assert_refused(normal_quantile(1.5), "from 0 to 1");
}

#[test]
fn no_difference_is_certain_and_nan_spreads() {
    assert_eq!(t_test(&[1.0, 3.0], &[0.0, 4.0]).unwrap().p, 1.0);
    assert_eq!(chi_square(&[1.0, 2.0, 3.0, 6.0], 2, 2).unwrap().p, 1.0);
    assert!(t_test(&[1.0, f64::NAN], &[0.0, 4.0]).unwrap().p.is_nan());
}

#[test]
fn random_numbers_follow_their_distributions() {
    let mut generator = Generator::seeded(1);
    let mut counts = [[0.0; 10], [0.0; 10], [5000.0; 10]];
    for _ in 0..50_000 {
        counts[0][(generator.uniform() * 10.0) as usize] += 1.0;
        counts[1][(normal_cdf(generator.normal()) * 10.0) as usize] += 1.0;
    }
    assert!(chi_square(counts.as_flattened(), 3, 10).unwrap().p > 0.01);
    assert_ne!(Generator::unpredictable().uniform(), Generator::unpredictable().uniform());
}
