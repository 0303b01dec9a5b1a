//! The matrix product, for each element type and each method.

use std::mem::MaybeUninit;

use quintet_linalg::{Error, Matrix, View, multiply_f32, multiply_f64, multiply_i32, multiply_i64};

use crate::support::*;

/// Runs `multiply` on a result full of `stale`, which shows up if it is read or left unwritten.
fn run<T: Copy, R>(
    multiply: impl Fn(&mut [MaybeUninit<T>], View<T>, View<T>) -> R,
    a: View<T>,
    b: View<T>,
    stale: T,
) -> (Vec<T>, R) {
    let mut out = vec![MaybeUninit::new(stale); a.rows * b.columns];
    let result = multiply(&mut out, a, b);
    // SAFETY: every element was initialised above.
    (unsafe { out.assume_init_ref() }.to_vec(), result)
}

fn shaped<'a, T>(data: &'a [T], like: &Matrix) -> View<'a, T> {
    View { data, rows: like.rows, columns: like.columns }
}

fn dot(left: &[i64], right: &[i64]) -> Result<i64, Error> {
    let a = View { data: left, rows: 1, columns: left.len() };
    let (out, result) =
        run(multiply_i64, a, View { data: right, rows: right.len(), columns: 1 }, 7);
    result.map(|()| out[0])
}

#[test]
fn every_type_and_shape_matches_the_definition() {
    let mut random = Random::new(1);
    let sides = [0, 1, 2, 3, 4, 5, 8, 17, 37];
    let shapes = sides.iter().flat_map(|&rows| {
        sides.iter().flat_map(move |&inner| sides.map(|columns| (rows, inner, columns)))
    });
    for (rows, inner, columns) in shapes.chain([(170, 190, 180), (2100, 2100, 1), (1, 2100, 2100)])
    {
        let (a, b) = (random.whole(rows, inner, 9), random.whole(inner, columns, 9));
        let expected = times(&a, &b);
        macro_rules! check {
            ($multiply:ident, $type:ty, $stale:expr) => {
                let convert = |a: &Matrix| a.data.iter().map(|&x| x as $type).collect::<Vec<_>>();
                let (left, right) = (convert(&a), convert(&b));
                let (out, _) = run($multiply, shaped(&left, &a), shaped(&right, &b), $stale);
                assert!(out == convert(&expected), "{rows}x{inner}x{columns}");
            };
        }
        check!(multiply_f32, f32, f32::NAN);
        check!(multiply_f64, f64, f64::NAN);
        check!(multiply_i32, i32, i32::MAX);
        check!(multiply_i64, i64, i64::MAX);
    }
}

#[test]
fn zero_times_infinity_is_nan() {
    for (rows, inner, columns) in
        [(1, 1, 1), (2, 2, 2), (40, 40, 1), (1, 40, 40), (9, 1, 9), (40, 40, 40)]
    {
        for (left, right) in [(0.0, f64::INFINITY), (f64::INFINITY, 0.0), (f64::NAN, 0.0)] {
            let (a, b) = (build(rows, inner, |_, _| left), build(inner, columns, |_, _| right));
            assert!(
                run(multiply_f64, view(&a), view(&b), 0.0).0.iter().all(|value| value.is_nan())
            );
        }
    }
}

#[test]
fn only_the_result_has_to_fit() {
    let (low, high) = (i64::MIN, i64::MAX);
    assert_eq!(dot(&[high, high, high], &[1, 1, -1]), Ok(high));
    assert_eq!(dot(&[low], &[1]), Ok(low));
    assert_eq!(dot(&[low, low, low, low, low], &[low, low, high, high, 2]), Ok(0));
    assert!(dot(&[low], &[-1]).is_err());
    assert!(dot(&[low; 4], &[low; 4]).is_err());
}

#[test]
fn overflow_names_the_element() {
    for size in [2, 30] {
        let mut data = vec![1; size * size];
        data[size + 1] = 50_000;
        let a = View { data: &data, rows: size, columns: size };
        assert_eq!(
            run(multiply_i32, a, a, 0).1.unwrap_err().to_string(),
            "integer overflow: element [1, 1] of the matrix product does not fit in 32 bits"
        );
    }
}

#[test]
fn longs_beyond_a_doubles_digits_stay_exact() {
    let value = (1_i64 << 28) + 1;
    let a = View { data: &[value; 31 * 31], rows: 31, columns: 31 };
    assert_eq!(run(multiply_i64, a, a, 0), (vec![31 * value * value; 31 * 31], Ok(())));
}
