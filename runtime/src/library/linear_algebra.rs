//! Products and factorisations: arrays in and out of `quintet_linalg`.

use std::borrow::Cow;
use std::mem::MaybeUninit;

use quintet_linalg::{self as linalg, Error, Matrix, Precision, View};

use super::record_of;
use crate::heap::{Array, Borrowed, Plain, Shape};
use crate::process::failure::{OrFail, fail};
use crate::value::Value;

type Kernel<T> = fn(&mut [MaybeUninit<T>], View<T>, View<T>) -> Result<(), Error>;

fn product<T: Plain>(left: &Array, right: &Array, kernel: Kernel<T>) -> Array {
    transposed_product([(left, false), (right, false)], |out, [left, right]| {
        kernel(out, left.0, right.0).or_fail()
    })
}

/// A side whose flag is set is transposed. A one-dimensional array is a row on the left and a
/// column on the right. `kernel` must write every element.
fn transposed_product<T: Plain>(
    sides: [(&Array, bool); 2],
    kernel: impl FnOnce(&mut [MaybeUninit<T>], [(View<T>, bool); 2]),
) -> Array {
    let shapes = sides.map(|(side, is_transposed)| {
        let (first, last) = (side.shape()[0], side.shape()[side.shape().len() - 1]);
        if is_transposed { [last, first] } else { [first, last] }
    });
    let [left_shape, right_shape] = [0, 1].map(|side| &shapes[side][..sides[side].0.shape().len()]);
    let (outer_left, inner) = left_shape.split_at(left_shape.len() - 1);
    let (rows, inner) = (outer_left.iter().product(), inner[0]);
    let (columns, right_rows) = (right_shape[1..].iter().product(), right_shape[0]);
    if inner != right_rows {
        let (left, right) = (Shape(left_shape), Shape(right_shape));
        fail(format_args!(
            "shape mismatch: cannot multiply {left} by {right}, \
             as {inner} columns do not match {right_rows} rows"
        ));
    }
    let both = [rows, columns];
    let shape = &both[1 - outer_left.len()..right_shape.len()];
    let views = [(0, rows, inner), (1, inner, columns)].map(|(side, rows, columns)| {
        let (array, is_transposed) = sides[side];
        let (rows, columns) = if is_transposed { (columns, rows) } else { (rows, columns) };
        (View { data: array.as_slice().unwrap_or_default(), rows, columns }, is_transposed)
    });
    // SAFETY: each kernel in this file writes every element, or stops the program.
    unsafe { Array::filled_by(shape, |out| kernel(out, views)) }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_transposed_product_float(
    left: Borrowed<Array>,
    right: Borrowed<Array>,
    is_left_transposed: bool,
    is_right_transposed: bool,
) -> Array {
    let sides = [(&*left, is_left_transposed), (&*right, is_right_transposed)];
    transposed_product(sides, linalg::multiply_transposed_f32)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_transposed_product_double(
    left: Borrowed<Array>,
    right: Borrowed<Array>,
    is_left_transposed: bool,
    is_right_transposed: bool,
) -> Array {
    let sides = [(&*left, is_left_transposed), (&*right, is_right_transposed)];
    transposed_product(sides, linalg::multiply_transposed_f64)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_product_int(left: Borrowed<Array>, right: Borrowed<Array>) -> Array {
    product(&left, &right, linalg::multiply_i32)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_product_long(left: Borrowed<Array>, right: Borrowed<Array>) -> Array {
    product(&left, &right, linalg::multiply_i64)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_product_float(left: Borrowed<Array>, right: Borrowed<Array>) -> Array {
    product(&left, &right, |out, left, right| {
        linalg::multiply_f32(out, left, right);
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_product_double(left: Borrowed<Array>, right: Borrowed<Array>) -> Array {
    product(&left, &right, |out, left, right| {
        linalg::multiply_f64(out, left, right);
        Ok(())
    })
}

/// A matrix of floats or doubles, as the factorisations take it. An array is one column.
struct Input<'a> {
    data: Cow<'a, [f64]>,
    shape: &'a [usize],
    precision: Precision,
}

impl<'a> Input<'a> {
    fn new(array: &'a Array) -> Self {
        let (data, precision) = match array.as_slice::<f32>() {
            Some(floats) => {
                (floats.iter().map(|&float| f64::from(float)).collect(), Precision::Single)
            }
            None => (Cow::Borrowed(array.as_slice().unwrap_or_default()), Precision::Double),
        };
        Self { data, shape: array.shape(), precision }
    }

    fn view(&self) -> View<'_, f64> {
        View { data: &self.data, rows: self.shape[0], columns: self.shape[1..].iter().product() }
    }

    /// A result at this matrix's own precision.
    fn array(&self, shape: &[usize], data: Vec<f64>) -> Array {
        match self.precision {
            Precision::Single => {
                Array::from_plain(shape, data.into_iter().map(|number| number as f32))
            }
            Precision::Double => Array::from_plain(shape, data),
        }
    }

    fn matrix(&self, matrix: Matrix) -> Array {
        self.array(&[matrix.rows, matrix.columns], matrix.data)
    }

    fn vector(&self, data: Vec<f64>) -> Array {
        self.array(&[data.len()], data)
    }
}

fn transform(matrix: &Array, method: fn(View<f64>, Precision) -> Result<Matrix, Error>) -> Array {
    let input = Input::new(matrix);
    input.matrix(method(input.view(), input.precision).or_fail())
}

type Solver = fn(View<f64>, View<f64>, Precision) -> Result<Matrix, Error>;

/// The solution has as many dimensions as the right-hand side.
fn solve_with(matrix: &Array, sides: &Array, solver: Solver) -> Array {
    let (input, sides) = (Input::new(matrix), Input::new(sides));
    let solution = solver(input.view(), sides.view(), input.precision).or_fail();
    if sides.shape.len() == 1 { input.vector(solution.data) } else { input.matrix(solution) }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_solve(matrix: Borrowed<Array>, sides: Borrowed<Array>) -> Array {
    solve_with(&matrix, &sides, linalg::solve)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_lstsq(matrix: Borrowed<Array>, sides: Borrowed<Array>) -> Array {
    solve_with(&matrix, &sides, linalg::least_squares)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_inverse(matrix: Borrowed<Array>) -> Array {
    transform(&matrix, linalg::inverse)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_rref(matrix: Borrowed<Array>) -> Array {
    transform(&matrix, linalg::reduced_row_echelon)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_eigenvectors(matrix: Borrowed<Array>) -> Array {
    transform(&matrix, linalg::eigenvectors)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_det(matrix: Borrowed<Array>) -> f64 {
    linalg::determinant(Input::new(&matrix).view()).or_fail()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_rank(matrix: Borrowed<Array>) -> i64 {
    let input = Input::new(&matrix);
    linalg::rank(input.view(), input.precision).or_fail() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_eigenvalues(matrix: Borrowed<Array>) -> Array {
    let input = Input::new(&matrix);
    input.vector(linalg::eigenvalues(input.view(), input.precision).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_eigen(matrix: Borrowed<Array>) -> Value {
    let input = Input::new(&matrix);
    let eigen = linalg::eigen(input.view(), input.precision).or_fail();
    record_of_arrays([
        ("real", input.vector(eigen.real)),
        ("imaginary", input.vector(eigen.imaginary)),
        ("vectors_real", input.matrix(eigen.vectors_real)),
        ("vectors_imaginary", input.matrix(eigen.vectors_imaginary)),
    ])
}

fn record_of_arrays<const COUNT: usize>(fields: [(&str, Array); COUNT]) -> Value {
    record_of(fields.map(|(name, array)| (name, Value::Array(array))))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_cholesky(matrix: Borrowed<Array>) -> Array {
    transform(&matrix, linalg::cholesky)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_lu(matrix: Borrowed<Array>) -> Value {
    let input = Input::new(&matrix);
    let lu = linalg::lu(input.view()).or_fail();
    record_of_arrays([
        ("l", input.matrix(lu.lower)),
        ("u", input.matrix(lu.upper)),
        ("p", input.matrix(lu.permutation)),
    ])
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_qr(matrix: Borrowed<Array>) -> Value {
    let input = Input::new(&matrix);
    let qr = linalg::qr(input.view()).or_fail();
    record_of_arrays([("q", input.matrix(qr.orthogonal)), ("r", input.matrix(qr.triangle))])
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_svd(matrix: Borrowed<Array>) -> Value {
    let input = Input::new(&matrix);
    let svd = linalg::svd(input.view()).or_fail();
    record_of_arrays([
        ("u", input.matrix(svd.left)),
        ("s", input.vector(svd.values)),
        ("v", input.matrix(svd.right)),
    ])
}
