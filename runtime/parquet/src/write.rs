//! Writes optional columns with Snappy, which every reader has.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type;

use crate::Cells;

const ROWS_IN_A_GROUP: usize = 1 << 19;

/// `cells` gives some rows of the column at a position, always as the same type.
pub fn write(
    names: &[&str],
    rows: usize,
    cells: &dyn Fn(usize, Range<usize>) -> Cells,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut fields = Vec::new();
    for (position, name) in names.iter().enumerate() {
        let (physical, logical) = match cells(position, 0..0) {
            Cells::Int(_) => (Physical::INT64, None),
            Cells::Float(_) => (Physical::DOUBLE, None),
            Cells::Bool(_) => (Physical::BOOLEAN, None),
            Cells::Text(_) | Cells::Digits(_) => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(name, physical).with_logical_type(logical);
        fields.push(Arc::new(field.with_repetition(Repetition::OPTIONAL).build()?));
    }
    let schema = Type::group_type_builder("table").with_fields(fields).build()?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    // The writer needs a sink that can cross threads, so each group passes through a vector.
    let mut writer = SerializedFileWriter::new(Vec::new(), schema.into(), properties.into())?;
    for start in (0..rows).step_by(ROWS_IN_A_GROUP) {
        let (mut group, mut position) = (writer.next_row_group()?, 0);
        while let Some(mut column) = group.next_column()? {
            match cells(position, start..rows.min(start + ROWS_IN_A_GROUP)) {
                Cells::Int(cells) => batch::<Int64Type>(&mut column, cells),
                Cells::Float(cells) => batch::<DoubleType>(&mut column, cells),
                Cells::Bool(cells) => batch::<BoolType>(&mut column, cells),
                Cells::Text(texts) | Cells::Digits(texts) => {
                    let cells = texts.iter().map(|cell| cell.map(ByteArray::from));
                    batch::<ByteArrayType>(&mut column, cells)
                }
            }?;
            column.close()?;
            position += 1;
        }
        group.close()?;
        out.write_all(&std::mem::take(writer.inner_mut()))?;
    }
    out.write_all(&writer.into_inner()?)
}

fn batch<T: DataType>(
    column: &mut SerializedColumnWriter,
    cells: impl IntoIterator<Item = Option<T::T>>,
) -> Result<usize, ParquetError> {
    let (mut levels, mut values) = (Vec::new(), Vec::new());
    for cell in cells {
        levels.push(cell.is_some().into());
        values.extend(cell);
    }
    column.typed::<T>().write_batch(&values, Some(&levels), None)
}
