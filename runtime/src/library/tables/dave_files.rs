//! `save` and `load`, in DAVE's own format.

use quintet_table::{Column, ColumnType, Table};

use crate::heap::{Borrowed, Shared, TableArgument, Text};
use crate::library::files::reading::ReadArguments;
use crate::library::program::files::{read, write};
use crate::process::failure::{OrFail, fail};
use crate::process::replace::replaces_file;
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn quintet_save(path: Borrowed<Text>, table: TableArgument, option: Borrowed<Text>) {
    let is_appending = match &**option {
        "w" => false,
        "a" => replaces_file(&path),
        other => fail(format_args!(
            "the option of `save` is \"w\" to overwrite or \"a\" to append, not {other:?}"
        )),
    };
    let text = if is_appending {
        quintet_io::append_dave(&read(&path), &path, &table)
    } else {
        quintet_io::to_dave(&table)
    };
    write(&path, &text.or_fail());
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_load(
    path: Borrowed<Text>,
    fields: &Value,
    records: &Value,
    arguments: &ReadArguments,
) -> Shared<Table> {
    let declared = arguments
        .schema()
        .map_or_else(Vec::new, |schema| quintet_io::parse_schema(&schema).or_fail());
    let fields: Vec<Text> = fields.one_or_several().into_iter().map(Value::into_text).collect();
    if !fields.is_empty() && !declared.is_empty() {
        fail("`load` takes a list of fields or a schema, not both");
    }
    let fields: Vec<&str> = fields
        .iter()
        .map(AsRef::as_ref)
        .chain(declared.iter().map(|each| each.name.as_str()))
        .collect();
    let rows: Vec<i64> = records.one_or_several().iter().map(Value::to_long).collect();
    let (fields, rows) =
        ((!fields.is_empty()).then_some(&fields[..]), (!records.is_none()).then_some(&rows[..]));
    let table = quintet_io::from_dave(&read(&path), &path, fields, rows).or_fail();
    if declared.is_empty() {
        return Shared::new(table);
    }
    let columns = table.columns().iter().zip(&declared).map(|(column, wanted)| {
        match (column.column_type(), wanted.column_type) {
            (own, same) if own == same => column.renamed(&wanted.name),
            (ColumnType::Int, ColumnType::Float) => Column::from_floats(
                &wanted.name,
                column.cells().map(|cell| Value::from(cell).as_double()),
            ),
            (own, other) => fail(format_args!(
                "{}: the field `{}` is {own}, but the schema says {other}",
                &**path, wanted.name
            )),
        }
    });
    Shared::new(Table::new(columns.collect()).or_fail())
}
