//! Parquet files, whose columns come with their types.

use std::io::{self, Write};
use std::ops::Range;

use quintet_io::formats::{Records, Report, TypeHint, load_bytes};
use quintet_io::{ReadOptions, Reading, schema_text};
use quintet_parquet::{Cells, File, Texts};
use quintet_table::messages::quote_name;
use quintet_table::{Cell, Column, ColumnType, Error, Table};

use crate::input::wrong_format;

const MARK: &[u8] = b"PAR1";

/// Of the options, `schema` and `used_columns` count. An unused column is decoded only to check a
/// type that `schema` declares.
pub fn read_parquet(path: &str, options: &ReadOptions) -> Result<Reading, Error> {
    let is_used = options.is_used();
    let mut report = Report::new(path, options.watcher);
    report.count_rows_of(None);
    let bytes = load_bytes(path, &report)?;
    if bytes.ends_with(b"PARE") {
        return Err(report.error("this Parquet file is encrypted"));
    } else if !bytes.starts_with(MARK) {
        return Err(wrong_format(&bytes, "a Parquet file", &report));
    } else if bytes.len() < 12 || !bytes.ends_with(MARK) {
        return Err(report.error("this Parquet file is cut short: its list of columns is absent"));
    }
    let file = File::open(bytes).map_err(|cause| report.error(&cause))?;
    let wanted = quintet_io::formats::wanted(&file.names(), options, &report)?;
    let (mut columns, rows) = (Vec::new(), file.rows());
    for own in &wanted {
        report.advance("reading", columns.len() as u64, wanted.len() as u64);
        // If the file's count of rows is damaged, the column has to be decoded to learn its length.
        let pruned = rows.filter(|_| !is_used(&own.name));
        if let Some(rows) = pruned.filter(|_| own.declared.is_none()) {
            columns.push(Column::pruned(&own.name, rows));
            continue;
        }
        let name = quote_name(&own.name);
        let cells = file
            .column(own.position)
            .map_err(|cause| report.error(&format!("column {name} {cause}")))?;
        if matches!(cells, Cells::Digits(_)) && own.declared.is_none() {
            report.note(&format!(
                "column {name} is text, because ints and floats would lose some of its digits; \
                 `float` in `schema:` rounds them"
            ));
        }
        let column = match cells {
            Cells::Int(cells) => Column::from_ints(&own.name, cells),
            Cells::Float(cells) => Column::from_floats(&own.name, cells),
            Cells::Bool(cells) => Column::from_bools(&own.name, cells),
            Cells::Text(texts) | Cells::Digits(texts) => {
                Column::from_texts(&own.name, texts.iter())
            }
        };
        let column = match own.declared {
            Some(declared) if declared != column.column_type() => {
                converted(&column, declared, &mut report)?
            }
            _ => column,
        };
        columns.push(if pruned.is_some() {
            Column::pruned(&own.name, column.len())
        } else {
            column
        });
    }
    let table = Table::new(columns).map_err(|error| report.error(&error.to_string()))?;
    Ok(report.finish(table))
}

/// Goes through text, so that a cell fits a declared type just when it would in any other format.
fn converted(column: &Column, declared: ColumnType, report: &mut Report) -> Result<Column, Error> {
    let mut records = Records::with_header(&[column.name().into()]);
    for (cell, row) in column.cells().zip(1..) {
        let (text, hint) = match cell {
            Cell::Int(value) => (value.to_string(), TypeHint::Number),
            // pandas stores ints with gaps as floats.
            Cell::Float(value) if declared == ColumnType::Int && value.fract() == 0.0 => {
                (format!("{value:.0}"), TypeHint::Number)
            }
            Cell::Float(value) => (format!("{value:?}"), TypeHint::Number),
            Cell::Bool(value) => (value.to_string(), TypeHint::Unknown),
            Cell::Text(text) => (text.into(), TypeHint::Text),
            Cell::None | Cell::Other(_) => (String::new(), TypeHint::None),
        };
        records.set(0, &text, hint, row).map_err(|cause| report.error_at(row, &cause))?;
        records.end_row();
    }
    let declaration =
        quintet_table::Declaration { name: column.name().into(), column_type: declared };
    let options = ReadOptions { schema: Some(schema_text(&[declaration])), ..Default::default() };
    Ok(records.into_table(&options, report)?.columns()[0].clone())
}

pub fn write_parquet(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let columns = table.columns().iter().map(of_one_type).collect::<io::Result<Vec<_>>>()?;
    let names: Vec<_> = columns.iter().map(Column::name).collect();
    quintet_parquet::write(
        &names,
        table.rows(),
        &|position, rows| cells(&columns[position], rows),
        out,
    )
}

fn of_one_type(column: &Column) -> io::Result<Column> {
    let column = match column.column_type() {
        ColumnType::Mixed => Column::from_cells(column.name(), column.cells()),
        _ => column.clone(),
    };
    if column.column_type() != ColumnType::Mixed {
        return Ok(column);
    }
    Err(io::Error::other(format!(
        "column {} is not all numbers, text or bools, but a Parquet column has one type",
        quote_name(column.name())
    )))
}

fn cells(column: &Column, rows: Range<usize>) -> Cells {
    let cells = rows.map(|row| column.cell(row));
    match column.column_type() {
        ColumnType::Int => Cells::Int(
            cells
                .map(|cell| if let Cell::Int(value) = cell { Some(value) } else { None })
                .collect(),
        ),
        ColumnType::Float => Cells::Float(
            cells
                .map(|cell| if let Cell::Float(value) = cell { Some(value) } else { None })
                .collect(),
        ),
        ColumnType::Bool => Cells::Bool(
            cells
                .map(|cell| if let Cell::Bool(value) = cell { Some(value) } else { None })
                .collect(),
        ),
        ColumnType::Text | ColumnType::Mixed => {
            let mut texts = Texts::default();
            for cell in cells {
                texts.push(if let Cell::Text(text) = cell { Some(text) } else { None });
            }
            Cells::Text(texts)
        }
    }
}
