//! Dates as ISO 8601 text: making it from a sequence of texts, and reading its parts.

mod parsing;

use jiff::civil::Date;
use quintet_table::Column;

use self::parsing::{ParsedDate, read_all};
use super::elements::like;
use crate::heap::{Array, Borrowed, Shared, Text};
use crate::process::failure::{OrFail, fail};
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn quintet_parse_date(texts: &Value, format: &Value) -> Value {
    let is_single = texts.element_count().is_none();
    let cells: Vec<Option<Text>> = if is_single {
        vec![text_of(texts.clone())]
    } else {
        texts.elements().map(text_of).collect()
    };
    let present: Vec<&str> = cells.iter().flatten().map(|text| text.trim()).collect();
    let moments = read_all(&present, text_of(format.clone()).as_deref()).or_fail();
    let mut written = iso_texts(&moments);
    let mut results = cells.iter().map(|cell| {
        cell.as_ref()
            .and_then(|_| written.next())
            .map_or(Value::None, |text| Value::Text(text.into()))
    });
    match texts {
        Value::Column(column) => {
            let cells = results.map(text_of);
            Value::Column(Shared::new(Column::from_texts(column.name(), cells)))
        }
        Value::Array(array) | Value::Tuple(array) => {
            like(texts, Array::from_values(array.element(), array.shape(), results))
        }
        _ => results.next().into(),
    }
}

fn text_of(value: Value) -> Option<Text> {
    match value {
        Value::None => None,
        // A file's 20240131 is read as an int.
        Value::Long(number) => Some(number.to_string().into()),
        _ => Some(value.into_text()),
    }
}

/// All have the same fields and digits, so that they sort as text.
fn iso_texts(moments: &[ParsedDate]) -> impl Iterator<Item = String> {
    let times = || moments.iter().filter_map(|moment| moment.time);
    let has_times = times().next().is_some();
    let is_multiple = |unit| times().all(|time| time.subsec_nanosecond() % unit == 0);
    let digits = [(0, 1_000_000_000), (3, 1_000_000), (6, 1_000)]
        .into_iter()
        .find_map(|(digits, unit)| is_multiple(unit).then_some(digits))
        .unwrap_or(9);
    moments.iter().map(move |moment| {
        if !has_times {
            return moment.date.to_string();
        }
        let (time, zone) = (moment.time.unwrap_or_default(), if moment.is_utc { "Z" } else { "" });
        format!("{}T{time:.digits$}{zone}", moment.date)
    })
}

fn date_of(text: &str) -> Date {
    let date = text.split_at_checked("2024-01-31".len()).and_then(|(date, time)| {
        (time.is_empty() || time.starts_with(['T', ' '])).then(|| date.parse().ok())?
    });
    date.unwrap_or_else(|| {
        fail(format_args!(
            "{text:?} is not an ISO 8601 date such as \"2024-01-31\"; `parse_date` reads other forms"
        ))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_year(date: Borrowed<Text>) -> i64 {
    date_of(&date).year().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_month(date: Borrowed<Text>) -> i64 {
    date_of(&date).month().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_day(date: Borrowed<Text>) -> i64 {
    date_of(&date).day().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_weekday(date: Borrowed<Text>) -> i64 {
    date_of(&date).weekday().to_monday_one_offset().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_days_between(start: Borrowed<Text>, end: Borrowed<Text>) -> i64 {
    date_of(&start).duration_until(date_of(&end)).as_hours() / 24
}
