//! Fits, tests and the normal distribution: leave out none, and call `quintet_inference`.

use quintet_inference::{self as inference, Predictor, Term, Test};
use quintet_table::{Cell, Column, Table, Values};

use super::statistics::{doubles, pairs};
use super::{record_of, texts_of};
use crate::heap::{Array, Borrowed, Shared, TableArgument, Text};
use crate::process::failure::{OrFail, fail};
use crate::value::Value;

fn numbers_in(column: &Column, rows: &[usize]) -> Vec<f64> {
    let number = |&row: &usize| match column.cell(row) {
        Cell::Int(whole) => whole as f64,
        Cell::Bool(truth) => truth.into(),
        Cell::Float(number) if number.is_finite() => number,
        Cell::Float(number) => fail(format_args!(
            "column `{}` holds {number:?} in row {row}, but a fit needs finite numbers",
            column.name()
        )),
        _ => fail(column.not_numbers()),
    };
    rows.iter().map(number).collect()
}

fn predictor<'a>(column: &'a Column, rows: &[usize]) -> Predictor<'a> {
    let name = column.name();
    match column.values() {
        Values::Text(texts) => {
            Predictor::Categories { name, values: rows.iter().map(|&row| texts.get(row)).collect() }
        }
        _ => Predictor::Numbers { name, values: numbers_in(column, rows) },
    }
}

fn table_of(terms: &[Term]) -> Table {
    let numbers = |name, part: fn(&Term) -> f64| {
        Column::from_floats(name, terms.iter().map(|term| Some(part(term))))
    };
    let columns = vec![
        Column::from_texts("term", terms.iter().map(|term| Some(&term.name))),
        numbers("estimate", |term| term.estimate),
        numbers("std_error", |term| term.standard_error),
        numbers("t", |term| term.t),
        numbers("p", |term| term.p),
    ];
    Table::new(columns).or_fail()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_regress(
    table: TableArgument,
    response: Borrowed<Text>,
    names: Borrowed<Array>,
    intercept: bool,
) -> Value {
    let response = table.column(&response).or_fail();
    let columns: Vec<_> =
        texts_of(&names).iter().map(|name| table.column(name).or_fail()).collect();
    let mut rows: Vec<usize> = (0..table.rows()).collect();
    for validity in columns.iter().chain([&response]).filter_map(|column| column.validity()) {
        rows.retain(|&row| validity.get(row));
    }
    let predictors: Vec<_> = columns.iter().map(|column| predictor(column, &rows)).collect();
    let fit = inference::regress(&numbers_in(response, &rows), &predictors, intercept).or_fail();
    record_of([
        ("terms", Value::Table(Shared::new(table_of(&fit.terms)))),
        ("r_squared", fit.r_squared.into()),
        ("residual_sd", fit.residual_deviation.into()),
        ("n", rows.len().into()),
    ])
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_polyfit(xs: &Value, ys: &Value, degree: i64) -> Array {
    let (x_numbers, y_numbers) = pairs(xs, ys);
    if !x_numbers.iter().chain(&y_numbers).all(|number| number.is_finite()) {
        require_finite_points(xs, ys);
    }
    let coefficients = inference::polyfit(&x_numbers, &y_numbers, degree).or_fail();
    Array::from_plain(&[coefficients.len()], coefficients)
}

/// Searches the original sequences, with none still in them, so that the error has the user's index.
fn require_finite_points(xs: &Value, ys: &Value) {
    let points = xs.elements().zip(ys.elements()).enumerate();
    for (index, (x, y)) in points.filter(|(_, (x, y))| !x.is_none() && !y.is_none()) {
        for (name, value) in [("xs", x), ("ys", y)] {
            if let Some(number) = value.as_double().filter(|number| !number.is_finite()) {
                fail(format_args!(
                    "`{name}` holds {number:?} at [{index}], but a fit needs finite numbers"
                ));
            }
        }
    }
}

fn outcome(Test { statistic, freedom, p }: Test) -> Value {
    record_of([("statistic", statistic.into()), ("df", freedom.into()), ("p", p.into())])
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_t_test(xs: &Value, ys: &Value) -> Value {
    outcome(inference::t_test(&doubles(xs), &doubles(ys)).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_chi_square(counts: Borrowed<Array>) -> Value {
    let (cells, shape) = (counts.as_slice().unwrap_or_default(), counts.shape());
    outcome(inference::chi_square(cells, shape[0], shape[1]).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_normal_cdf(x: f64) -> f64 {
    inference::normal_cdf(x)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_normal_quantile(p: f64) -> f64 {
    inference::normal_quantile(p).or_fail()
}
