//! The summary of every column.

use quintet_statistics::{self as statistics, Number};

use crate::data::column::{Column, Values};
use crate::data::table::Table;
use crate::error::Error;

const FIGURES: [&str; 7] = ["mean", "stddev", "min", "q1", "median", "q3", "max"];

type Figures = [Option<f64>; FIGURES.len()];

impl Table {
    /// A table of `column count missing mean stddev min q1 median q3 max`. The last seven are
    /// floats, and none for a column that is not numbers or bools.
    pub fn describe(&self) -> Result<Self, Error> {
        let own = self.columns().iter();
        let mut columns = vec![
            Column::from_texts("column", own.clone().map(|column| Some(column.name()))),
            Column::from_ints(
                "count",
                own.clone().map(|column| Some((column.len() - column.none_count()) as i64)),
            ),
            Column::from_ints(
                "missing",
                own.clone().map(|column| Some(column.none_count() as i64)),
            ),
        ];
        let rows: Vec<Figures> = own.map(figures).collect();
        for (position, name) in FIGURES.iter().enumerate() {
            columns.push(Column::from_floats(name, rows.iter().map(|row| row[position])));
        }
        Self::new(columns)
    }
}

fn figures(column: &Column) -> Figures {
    // Explaining why text is not numbers would read all of it.
    if let Values::Text(_) = column.values() {
        return Figures::default();
    }
    match column.to_numbers().as_ref().map(Column::values) {
        Ok(Values::Int(values)) => figures_of(column, values),
        Ok(Values::Float(values)) => figures_of(column, values),
        _ => Figures::default(),
    }
}

fn figures_of<T: Number>(column: &Column, values: &[T]) -> Figures {
    let present = (0..values.len()).filter(|&row| column.has_value(row));
    let values: Vec<T> = present.map(|row| values[row]).collect();
    let [min, q1, median, q3, max] =
        [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| statistics::quantile(&values, share));
    [statistics::mean(&values), statistics::stddev(&values), min, q1, median, q3, max]
}
