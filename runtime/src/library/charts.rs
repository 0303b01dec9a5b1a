//! Charts: from arrays and columns to the series that `quintet_chart` draws.

use std::path::Path;

use quintet_abi::Notation;
use quintet_chart::{Format, Labels, Matrix, Numbers, Options, Positions, Scene};
use quintet_table::{Cell, ColumnType};

use super::images::write_picture;
use crate::heap::{Borrowed, Text};
use crate::process::failure::{OrFail, fail};
use crate::value::Value;
use crate::value::display::printed;

/// Stops unless the value is a sequence. Only a column has a name.
fn name_of(sequence: &Value) -> String {
    match sequence {
        Value::Column(column) => column.name().into(),
        _ if sequence.as_array().is_some_and(|array| array.shape().len() == 1) => String::new(),
        _ => sequence.unfit("an array or a column to plot"),
    }
}

/// The charts skip NaN, so it can stand for none.
fn number(value: Value) -> f64 {
    match value {
        Value::None => f64::NAN,
        Value::Bool(truth) => truth.into(),
        _ => value.to_double(),
    }
}

fn numbers(sequence: &Value) -> Numbers {
    if let Value::Column(column) = sequence
        && column.column_type() == ColumnType::Text
        && column.none_count() < column.len()
    {
        fail(column.not_numbers());
    }
    Numbers { name: name_of(sequence), values: sequence.elements().map(number).collect() }
}

fn label(value: &Value) -> String {
    printed(value, Notation::Tuples)
}

fn labels(sequence: &Value) -> Labels {
    let mut labels = Labels::named(name_of(sequence));
    for row in 0..sequence.elements().len() {
        if let Value::Column(column) = sequence
            && let Cell::Text(text) = column.cell(row)
        {
            labels.push(Some(text));
            continue;
        }
        let value = sequence.element(row);
        let is_missing = value.is_none() || value.as_double().is_some_and(f64::is_nan);
        labels.push((!is_missing).then(|| label(&value)).as_deref());
    }
    labels
}

fn given_groups(by: &Value) -> Option<Labels> {
    by.given().map(labels).map(Labels::in_numeric_order)
}

fn positions(sequence: &Value) -> Positions {
    match sequence.elements().find(|value| !value.is_none()) {
        Some(Value::Text(_) | Value::Char(_)) => Positions::Labels(labels(sequence)),
        _ => Positions::Numbers(numbers(sequence)),
    }
}

fn options(texts: [&Value; 3], width: i64, height: i64) -> Options {
    let [title, x_label, y_label] = texts.map(|text| text.given().map(label));
    Options { title, x_label, y_label, width, height, ..Options::default() }
}

fn write(path: &str, chart: quintet_chart::Result<Scene>) {
    let scene = chart.or_fail();
    write_picture(path, Format::of_path(Path::new(path)).and_then(|format| scene.encode(format)));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_plot_line(
    xs: &Value,
    ys: &Value,
    path: Borrowed<Text>,
    title: &Value,
    x_label: &Value,
    y_label: &Value,
    by: &Value,
    log_x: bool,
    log_y: bool,
    width: i64,
    height: i64,
) {
    let options = Options { log_x, log_y, ..options([title, x_label, y_label], width, height) };
    write(&path, quintet_chart::lines(positions(xs), numbers(ys), given_groups(by), &options));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_plot_scatter(
    xs: &Value,
    ys: &Value,
    path: Borrowed<Text>,
    title: &Value,
    x_label: &Value,
    y_label: &Value,
    by: &Value,
    log_x: bool,
    log_y: bool,
    width: i64,
    height: i64,
) {
    let options = Options { log_x, log_y, ..options([title, x_label, y_label], width, height) };
    write(&path, quintet_chart::scatter(positions(xs), numbers(ys), given_groups(by), &options));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_plot_bar(
    names: &Value,
    values: &Value,
    path: Borrowed<Text>,
    title: &Value,
    x_label: &Value,
    y_label: &Value,
    by: &Value,
    log_x: bool,
    log_y: bool,
    width: i64,
    height: i64,
) {
    let options = Options { log_x, log_y, ..options([title, x_label, y_label], width, height) };
    write(&path, quintet_chart::bars(labels(names), numbers(values), given_groups(by), &options));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_plot_histogram(
    xs: &Value,
    path: Borrowed<Text>,
    bins: &Value,
    title: &Value,
    x_label: &Value,
    y_label: &Value,
    by: &Value,
    log_x: bool,
    log_y: bool,
    width: i64,
    height: i64,
) {
    let options = Options { log_x, log_y, ..options([title, x_label, y_label], width, height) };
    let bins = bins.given().map(Value::to_long);
    write(&path, quintet_chart::histogram(numbers(xs), bins, given_groups(by), &options));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_plot_box(
    groups: &Value,
    values: &Value,
    path: Borrowed<Text>,
    title: &Value,
    x_label: &Value,
    y_label: &Value,
    by: &Value,
    log_x: bool,
    log_y: bool,
    width: i64,
    height: i64,
) {
    let options = Options { log_x, log_y, ..options([title, x_label, y_label], width, height) };
    write(
        &path,
        quintet_chart::boxes(
            labels(groups).in_numeric_order(),
            numbers(values),
            given_groups(by),
            &options,
        ),
    );
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_plot_heatmap(
    cells: &Value,
    path: Borrowed<Text>,
    row_names: &Value,
    column_names: &Value,
    title: &Value,
    x_label: &Value,
    y_label: &Value,
    width: i64,
    height: i64,
) {
    let Some(&[rows, columns]) = cells.as_array().map(|array| array.shape()) else {
        cells.unfit("a matrix of 2 dimensions to plot")
    };
    let matrix = Matrix { rows, columns, cells: cells.elements().map(number).collect() };
    let options = options([title, x_label, y_label], width, height);
    let (row_names, column_names) =
        (row_names.given().map(labels), column_names.given().map(labels));
    write(&path, quintet_chart::heatmap(&matrix, row_names, column_names, &options));
}
