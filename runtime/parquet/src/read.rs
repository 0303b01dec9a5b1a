//! Reads one column at a time, so that those which are not wanted cost nothing.

use bytes::Bytes;
use parquet::basic::{Compression, ConvertedType, LogicalType, TimeUnit, Type as Physical};
use parquet::data_type::{
    BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type,
    Int64Type, Int96Type,
};
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::{ColumnDescriptor, SchemaDescriptor};

use crate::{Cells, Texts, text};

const BATCH: usize = 8192;
/// The Julian day of 1970-01-01.
const EPOCH_DAY: i128 = 2_440_588;

pub struct File {
    reader: SerializedFileReader<Bytes>,
    length: i64,
}

/// What a column's integers or bytes stand for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Plain,
    Unsigned,
    Decimal { scale: usize },
    Date,
    Time { unit: i128 },
    Timestamp { unit: i128, is_utc: bool },
    Uuid,
    Half,
    Interval,
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as Old;
        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1000,
            TimeUnit::NANOS => 1,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Time(time)), _) => Self::Time { unit: nanoseconds(&time.unit) },
            (Some(LogicalType::Timestamp(stamp)), _) => Self::Timestamp {
                unit: nanoseconds(&stamp.unit),
                is_utc: stamp.is_adjusted_to_u_t_c,
            },
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Float16), _) => Self::Half,
            (_, Old::DECIMAL) => Self::Decimal { scale: column.type_scale().max(0) as usize },
            (_, Old::DATE) => Self::Date,
            (_, Old::TIME_MILLIS) => Self::Time { unit: 1_000_000 },
            (_, Old::TIME_MICROS) => Self::Time { unit: 1000 },
            (_, Old::TIMESTAMP_MILLIS) => Self::Timestamp { unit: 1_000_000, is_utc: true },
            (_, Old::TIMESTAMP_MICROS) => Self::Timestamp { unit: 1000, is_utc: true },
            (_, Old::UINT_8 | Old::UINT_16 | Old::UINT_32 | Old::UINT_64) => Self::Unsigned,
            (_, Old::INTERVAL) => Self::Interval,
            _ => Self::Plain,
        }
    }
}

impl File {
    pub fn open(bytes: Vec<u8>) -> Result<Self, String> {
        let length = bytes.len() as i64;
        let reader = SerializedFileReader::new(Bytes::from(bytes))
            .map_err(|error| format!("the list of columns at its end {}", damaged(error)))?;
        Ok(Self { reader, length })
    }

    fn schema(&self) -> &SchemaDescriptor {
        self.reader.metadata().file_metadata().schema_descr()
    }

    pub fn names(&self) -> Vec<String> {
        self.schema().root_schema().get_fields().iter().map(|field| field.name().into()).collect()
    }

    /// As the list of columns gives it, without decoding any. `None` if that is damaged.
    pub fn rows(&self) -> Option<usize> {
        let metadata = self.reader.metadata();
        let mut groups = metadata.row_groups().iter();
        let total = groups.try_fold(0usize, |total, group| {
            total.checked_add(group.num_rows().try_into().ok()?)
        })?;
        (metadata.file_metadata().num_rows().try_into() == Ok(total)).then_some(total)
    }

    /// The column at a position in [`Self::names`]. An error is the rest of a sentence that starts
    /// with the column's name.
    pub fn column(&self, position: usize) -> Result<Cells, String> {
        let schema = self.schema();
        let leaf = (0..schema.num_columns())
            .find(|&leaf| schema.get_column_root_idx(leaf) == position)
            .filter(|&leaf| schema.get_column_root(leaf).is_primitive())
            .filter(|&leaf| schema.column(leaf).max_rep_level() == 0)
            .ok_or("is nested (a list, map or struct); `schema:` reads the others without it")?;
        let column = schema.column(leaf);
        let meaning = Meaning::of(&column);
        match column.physical_type() {
            Physical::BOOLEAN => self.map::<BoolType, _>(leaf, |&value| Ok(value)).map(Cells::Bool),
            Physical::FLOAT => {
                self.map::<FloatType, _>(leaf, |&value| Ok(value.into())).map(Cells::Float)
            }
            Physical::DOUBLE => {
                self.map::<DoubleType, _>(leaf, |&value| Ok(value)).map(Cells::Float)
            }
            Physical::INT32 if meaning == Meaning::Unsigned => {
                self.map::<Int32Type, _>(leaf, |&value| Ok((value as u32).into())).map(Cells::Int)
            }
            Physical::INT32 => {
                integers(self.map::<Int32Type, _>(leaf, |&value| Ok(value.into()))?, meaning)
            }
            Physical::INT64 => {
                integers(self.map::<Int64Type, _>(leaf, |&value| Ok(value))?, meaning)
            }
            Physical::INT96 => {
                let moments = self.map::<Int96Type, _>(leaf, |value| {
                    let part = |index: usize| i128::from(value.data()[index]);
                    Ok((part(2) - EPOCH_DAY) * text::NANOSECONDS_A_DAY + (part(1) << 32 | part(0)))
                })?;
                formatted(moments, |moment| text::timestamp(moment, false)).map(Cells::Text)
            }
            Physical::BYTE_ARRAY => {
                self.bytes::<ByteArrayType>(leaf, meaning, |value| value.data())
            }
            Physical::FIXED_LEN_BYTE_ARRAY => {
                self.bytes::<FixedLenByteArrayType>(leaf, meaning, |value| value.data())
            }
        }
    }

    fn bytes<T: DataType>(
        &self,
        leaf: usize,
        meaning: Meaning,
        data: fn(&T::T) -> &[u8],
    ) -> Result<Cells, String> {
        match meaning {
            Meaning::Decimal { scale } => {
                decimals(self.map::<T, _>(leaf, |value| text::unscaled(data(value)))?, scale)
            }
            Meaning::Half => {
                let decode = |value: &T::T| data(value).try_into().map(half::f16::from_le_bytes);
                let widen = |value: &T::T| Ok(decode(value).map_or(f64::NAN, half::f16::to_f64));
                self.map::<T, _>(leaf, widen).map(Cells::Float)
            }
            Meaning::Interval => {
                Err("holds intervals, which are not read; `schema:` reads the others".into())
            }
            _ => {
                let mut texts = Texts::default();
                self.visit::<T>(leaf, &mut |value| {
                    match value.map(data) {
                        None => texts.push(None),
                        Some(bytes) if meaning == Meaning::Uuid => {
                            texts.push(Some(&text::uuid(bytes)));
                        }
                        Some(bytes) => texts.push(Some(str::from_utf8(bytes).map_err(
                            |_| "bytes that are not text; `schema:` reads the other columns",
                        )?)),
                    }
                    Ok(())
                })?;
                Ok(Cells::Text(texts))
            }
        }
    }

    fn map<T: DataType, V>(
        &self,
        leaf: usize,
        convert: impl Fn(&T::T) -> Result<V, String>,
    ) -> Result<Vec<Option<V>>, String> {
        let mut cells = Vec::new();
        self.visit::<T>(leaf, &mut |value| {
            cells.push(value.map(&convert).transpose()?);
            Ok(())
        })?;
        Ok(cells)
    }

    fn visit<T: DataType>(&self, leaf: usize, visit: &mut Visitor<T::T>) -> Result<(), String> {
        let is_optional = self.schema().column(leaf).max_def_level() > 0;
        let (mut levels, mut values, mut row) = (Vec::new(), Vec::new(), 0);
        for index in 0..self.reader.num_row_groups() {
            let group = self.reader.get_row_group(index).map_err(damaged)?;
            let chunk = group.metadata().columns().get(leaf).ok_or("is damaged: it is absent")?;
            let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            let size = chunk.compressed_size();
            if start < 0 || size < 0 || start.saturating_add(size) > self.length {
                return Err("is damaged: it lies outside the file".into());
            }
            if matches!(chunk.compression(), Compression::BROTLI(_) | Compression::LZO) {
                return Err("is compressed with Brotli or LZO; save the file with Snappy, \
                            Zstandard, gzip or LZ4"
                    .into());
            }
            let reader = group.get_column_reader(leaf).map_err(damaged)?;
            let mut reader = T::get_column_reader(reader).ok_or("is damaged: it has two types")?;
            let first_row = row;
            loop {
                levels.clear();
                values.clear();
                let (count, ..) = reader
                    .read_records(BATCH, Some(&mut levels), None, &mut values)
                    .map_err(|error| format!("{}, after row {row}", damaged(error)))?;
                if count == 0 {
                    break;
                }
                let mut present = values.iter();
                for offset in 0..count {
                    let is_none = is_optional && levels.get(offset) == Some(&0);
                    let value = (!is_none).then(|| present.next().ok_or("is damaged: it is short"));
                    row += 1;
                    visit(value.transpose()?).map_err(|cause| in_row(row, &cause))?;
                }
            }
            if (row - first_row) as i64 != group.metadata().num_rows() {
                return Err(format!("is damaged: row group {} has the wrong length", index + 1));
            }
        }
        Ok(())
    }
}

type Visitor<'a, T> = dyn FnMut(Option<&T>) -> Result<(), String> + 'a;

fn in_row(row: usize, cause: &str) -> String {
    format!("has, in row {row}, {cause}")
}

fn damaged(error: ParquetError) -> String {
    let text = error.to_string();
    format!("is damaged ({})", text.split_once(": ").map_or(&*text, |(_, cause)| cause))
}

fn integers(cells: Vec<Option<i64>>, meaning: Meaning) -> Result<Cells, String> {
    let wide = cells.iter().map(|cell| cell.map(i128::from));
    match meaning {
        Meaning::Unsigned if cells.iter().flatten().any(|&value| value < 0) => {
            formatted(wide, |value| Ok((value as u64).to_string())).map(Cells::Digits)
        }
        Meaning::Decimal { scale } => decimals(wide.collect(), scale),
        Meaning::Date => formatted(wide, text::date).map(Cells::Text),
        Meaning::Time { unit } => {
            formatted(wide, |value| text::time(value * unit)).map(Cells::Text)
        }
        Meaning::Timestamp { unit, is_utc } => {
            formatted(wide, |value| text::timestamp(value * unit, is_utc)).map(Cells::Text)
        }
        _ => Ok(Cells::Int(cells)),
    }
}

/// Ints or floats, if every value prints again with the digits that it has.
fn decimals(cells: Vec<Option<i128>>, scale: usize) -> Result<Cells, String> {
    if scale > 76 {
        return Err(format!("is damaged: its decimals have {scale} places"));
    }
    if scale == 0 && cells.iter().flatten().all(|&value| i64::try_from(value).is_ok()) {
        return Ok(Cells::Int(cells.iter().map(|cell| cell.map(|value| value as i64)).collect()));
    }
    let texts = formatted(cells, |value| Ok(text::decimal(value, scale)))?;
    let exact = |text: &str| {
        let float: f64 = text.parse().ok()?;
        (scale > 0 && float.to_string() == text.trim_end_matches('0').trim_end_matches('.'))
            .then_some(Some(float))
    };
    let floats: Option<_> = texts.iter().map(|cell| cell.map_or(Some(None), exact)).collect();
    Ok(floats.map_or(Cells::Digits(texts), Cells::Float))
}

fn formatted(
    cells: impl IntoIterator<Item = Option<i128>>,
    format: impl Fn(i128) -> Result<String, String>,
) -> Result<Texts, String> {
    let mut texts = Texts::default();
    for (cell, row) in cells.into_iter().zip(1..) {
        texts.push(cell.map(&format).transpose().map_err(|cause| in_row(row, &cause))?.as_deref());
    }
    Ok(texts)
}
