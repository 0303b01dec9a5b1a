//! Reads JSON records. Values are taken as text, so that no number is rounded before its column has
//! a type.

use std::borrow::Cow;
use std::fmt;

use quintet_io::formats::{Records, Report, Tally, TypeHint, load_bytes, text_of, trimmed};
use quintet_io::{ReadOptions, Reading};
use quintet_table::Error;
use quintet_table::messages::{quote, quote_name};
use serde_core::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::is_json_lines;
use crate::input::{DEEPEST, Lines, too_deep, wrong_format};

/// Of the options, `encoding`, `decimal`, `missing` and `schema` count.
pub fn read_json(path: &str, options: &ReadOptions) -> Result<Reading, Error> {
    let mut report = Report::new(path, options.watcher);
    let text = text_of(load_bytes(path, &report)?, options.encoding.as_deref(), &mut report)?;
    let text = &*with_special_numbers_quoted(trimmed(&text));
    if !text.trim_start().starts_with(['[', '{']) {
        return Err(wrong_format(text.as_bytes(), "JSON records", &report));
    }
    let records = find_records(text, is_json_lines(path), &mut report)?;
    let mut reader = Reader {
        records: Records::default(),
        lines: Lines::new(text),
        name: String::new(),
        arrays: Tally::default(),
        report: &report,
    };
    for (index, record) in records.iter().enumerate() {
        if index % 4096 == 0 {
            report.advance("reading", index as u64, records.len() as u64);
        }
        if !record.starts_with('{') {
            let cause = format!("a record must be an object, but this is {}", quote(record));
            return Err(report.error_at(reader.lines.of(record), &cause));
        }
        reader.object(record, 1)?;
        reader.records.end_row();
    }
    let Reader { records, arrays, .. } = reader;
    if let Some(arrays) = arrays.describe("array", "line") {
        report.note(&format!("kept {arrays} as JSON text"));
    }
    let table = records.into_table(options, &mut report)?;
    Ok(report.finish(table))
}

/// Python writes `NaN` and `Infinity` bare, which JSON forbids. As strings they are still numbers
/// in a column of numbers.
fn with_special_numbers_quoted(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut quoted, mut copied, mut is_inside) = (String::new(), 0, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => is_inside = !is_inside,
            b'N' | b'I' | b'-' if !is_inside && offset >= copied => {
                let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
                if let Some(word) = words.find(|word| text[offset..].starts_with(word)) {
                    quoted.extend([&text[copied..offset], "\"", word, "\""]);
                    copied = offset + word.len();
                }
            }
            _ => {}
        }
    }
    (quoted + &text[copied..]).into()
}

/// The objects of a file, those in its arrays, or those in the one list that a lone object wraps.
fn find_records<'a>(
    text: &'a str,
    is_lines: bool,
    report: &mut Report,
) -> Result<Vec<&'a str>, Error> {
    let elements = |array: &'a str| {
        let elements: Vec<&RawValue> = serde_json::from_str(array).unwrap_or_default();
        elements.into_iter().map(RawValue::get)
    };
    let mut values = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        values.push(value.map_err(|error| malformed(&error, text, report))?.get());
    }
    if let [lone] = values[..]
        && !is_lines
        && let Ok(Members(members)) = serde_json::from_str(lone)
    {
        let holds_records = |value: &str| {
            value.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'))
        };
        let mut lists = members.iter().filter(|(_, value)| holds_records(value));
        match (lists.next(), lists.next()) {
            (Some((name, list)), None) => {
                if members.len() > 1 {
                    let name = quote_name(&string(name).unwrap_or_default());
                    report.note(&format!("read the records in {name}, and nothing beside them"));
                }
                return Ok(elements(list).collect());
            }
            (Some((first, _)), Some((second, _))) => {
                return Err(report.error(&format!(
                    "both {first} and {second} hold records, but a table is one list of them"
                )));
            }
            _ if members.iter().any(|(_, value)| value.starts_with('{')) => {
                report.note("this is one object rather than a list of records, so it is one row");
            }
            _ => {}
        }
    }
    let mut records = Vec::new();
    for value in values {
        if value.starts_with('[') { records.extend(elements(value)) } else { records.push(value) }
    }
    Ok(records)
}

fn malformed(error: &serde_json::Error, text: &str, report: &Report) -> Error {
    if error.is_eof() {
        let line = Lines::new(text).at(text.trim_end().len());
        return report.error_at(line, "the JSON is cut short, or a bracket or quote is not closed");
    }
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let (before, rest) = line.split_at(line.floor_char_boundary(error.column().saturating_sub(1)));
    let (column, rest) = (before.chars().count() + 1, quote(rest.trim_end()));
    let cause = format!("not valid JSON at character {column}, {rest}: {}", cause(error));
    report.error_at(error.line(), &cause)
}

fn cause(error: &serde_json::Error) -> String {
    error.to_string().split(" at line ").next().unwrap_or_default().into()
}

fn string(quoted: &str) -> Result<Cow<'_, str>, serde_json::Error> {
    if quoted.contains('\\') {
        serde_json::from_str(quoted).map(Cow::Owned)
    } else {
        Ok(quoted[1..quoted.len() - 1].into())
    }
}

struct Reader<'a> {
    records: Records,
    lines: Lines<'a>,
    /// The keys that lead to the current value, with points between.
    name: String,
    arrays: Tally,
    report: &'a Report,
}

impl Reader<'_> {
    fn object(&mut self, object: &str, depth: usize) -> Result<(), Error> {
        let report = self.report;
        let line = self.lines.of(object);
        let Members(members) =
            serde_json::from_str(object).map_err(|error| report.error_at(line, &cause(&error)))?;
        let stem = self.name.len();
        for (key, value) in members {
            let line = self.lines.of(value);
            let failed = |cause: String| report.error_at(line, &cause);
            let unescaped = |quoted| {
                string(quoted)
                    .map_err(|error| failed(format!("{}: {}", quote(quoted), cause(&error))))
            };
            self.name.push_str(&unescaped(key)?);
            let (text, hint) = match value.as_bytes()[0] {
                b'{' if depth >= DEEPEST => return Err(failed(too_deep())),
                b'{' => {
                    self.name.push('.');
                    self.object(value, depth + 1)?;
                    self.name.truncate(stem);
                    continue;
                }
                b'[' => {
                    let (text, own_depth) = compact(value);
                    if depth + own_depth > DEEPEST {
                        return Err(failed(too_deep()));
                    }
                    self.arrays.add(line);
                    (text.into(), TypeHint::Text)
                }
                b'"' => (unescaped(value)?, TypeHint::Text),
                b'n' => ("".into(), TypeHint::None),
                b't' | b'f' => (value.into(), TypeHint::Unknown),
                _ => (value.into(), TypeHint::Number),
            };
            let column = self.records.column(&self.name).map_err(failed)?;
            self.records.set(column, &text, hint, line).map_err(failed)?;
            self.name.truncate(stem);
        }
        Ok(())
    }
}

/// A value without the file's layout, and how deeply it is nested.
fn compact(value: &str) -> (String, usize) {
    let (mut text, mut depth, mut deepest) = (String::new(), 0, 0);
    let (mut is_quoted, mut is_escaped) = (false, false);
    for character in value.chars() {
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' | '{' => depth += 1,
            ']' | '}' => depth -= 1,
            ' ' | '\t' | '\n' | '\r' => continue,
            _ => {}
        }
        deepest = deepest.max(depth);
        text.push(character);
    }
    (text, deepest)
}

/// An object's keys and values as they are written, in order and with any repeats.
struct Members<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            self.0.push((key.get(), value.get()));
        }
        Ok(self)
    }
}
