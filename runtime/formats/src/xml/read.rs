//! Finds the element that is a record, and makes columns of what is inside it.

use std::cmp::Reverse;
use std::collections::HashMap;

use quintet_io::formats::{Records, Report, Tally, TypeHint, load_bytes, text_of, trimmed};
use quintet_io::{ReadOptions, Reading};
use quintet_table::Error;
use quintet_table::messages::quote_name;

use super::names::decode;
use super::walk::{Step, local, walk};
use crate::input::wrong_format;

/// Of the options, `encoding`, `decimal`, `missing` and `schema` count.
pub fn read_xml(path: &str, row: Option<&str>, options: &ReadOptions) -> Result<Reading, Error> {
    let mut report = Report::new(path, options.watcher);
    let bytes = load_bytes(path, &report)?;
    let encoding = options.encoding.clone().or_else(|| declared_encoding(&bytes));
    let text = text_of(bytes, encoding.as_deref(), &mut report)?;
    let text = trimmed(&text);
    if !text.trim_start().starts_with('<') {
        return Err(wrong_format(text.as_bytes(), "XML", &report));
    }
    let mut reader = Reader::default();
    if let Some(record) = record_name(text, row, &report)? {
        reader.record = record;
        walk(text, "reading", &report, &mut |step, line| reader.take(step, line))?;
    }
    if let Some(values) = reader.outside.describe("value", "line").filter(|_| row.is_none()) {
        let record = &reader.record;
        report.note(&format!("left out {values} outside <{record}>; `row:` names the record"));
    }
    let table = reader.records.into_table(options, &mut report)?;
    Ok(report.finish(table))
}

/// The encoding that the XML declaration names, unless it is UTF-16 or UTF-8. A declaration that
/// can be read as ASCII is not in UTF-16, and editors so often leave UTF-8 in place that the bytes
/// are the better guide.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (declaration, _) = start.strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    (!label.to_ascii_lowercase().starts_with("utf")).then(|| label.into())
}

/// What the elements of one name are like.
#[derive(Default)]
struct Candidate {
    /// How many have attributes or children.
    count: usize,
    is_below_root: bool,
    /// Whether one holds a plain value itself, rather than only further records.
    has_fields: bool,
}

/// `None` for a document that is only an empty root.
fn record_name(text: &str, row: Option<&str>, report: &Report) -> Result<Option<String>, Error> {
    let mut positions: HashMap<String, usize> = HashMap::new();
    let mut candidates: Vec<(String, Candidate)> = Vec::new();
    let mut open: Vec<(usize, bool)> = Vec::new();
    let mut has_text = false;
    walk(text, "finding the records in", report, &mut |step, _| {
        match step {
            Step::Open(name) => {
                if let Some((_, has_parts)) = open.last_mut() {
                    *has_parts = true;
                }
                let position = positions.get(name).copied().unwrap_or_else(|| {
                    positions.insert(name.into(), candidates.len());
                    candidates.push((name.into(), Candidate::default()));
                    candidates.len() - 1
                });
                open.push((position, false));
            }
            Step::Attribute(..) => {
                if let Some((position, has_parts)) = open.last_mut() {
                    (*has_parts, candidates[*position].1.has_fields) = (true, true);
                }
            }
            Step::Close(text) => {
                has_text |= text.is_some();
                match (open.pop(), open.last()) {
                    (Some((position, true)), parent) => {
                        candidates[position].1.count += 1;
                        candidates[position].1.is_below_root |= parent.is_some();
                    }
                    (_, Some(&(parent, _))) => candidates[parent].1.has_fields = true,
                    _ => {}
                }
            }
        }
        Ok(())
    })?;
    // The sort is stable, so the last tie goes to the outer or earlier element.
    candidates.sort_by_key(|(_, own)| Reverse((own.count, own.is_below_root, own.has_fields)));
    let mut names = candidates.iter().map(|(name, _)| name);
    if candidates.len() == 1 && candidates[0].1.count == 0 && !has_text {
        return Ok(None);
    }
    let Some(row) = row else { return Ok(names.next().cloned()) };
    if let Some(name) = names.clone().find(|name| decode(name) == local(row)) {
        return Ok(Some(name.clone()));
    }
    let listed: Vec<_> = names.take(20).map(String::as_str).collect();
    let (row, listed) = (quote_name(row), listed.join(", "));
    Err(report.error(&format!("there is no element {row}; the likeliest records are {listed}")))
}

#[derive(Default)]
struct Reader {
    record: String,
    records: Records,
    depth: usize,
    /// For each open element from the record down, the length of `name` before it and whether it
    /// has attributes or children.
    open: Vec<(usize, bool)>,
    /// The elements below the record, each followed by a point.
    name: String,
    /// For each column, the last row to have it and how often that did.
    repeats: Vec<(usize, usize)>,
    outside: Tally,
}

impl Reader {
    fn take(&mut self, step: Step, line: usize) -> Result<(), String> {
        match step {
            Step::Open(name) => {
                self.depth += 1;
                if let Some((_, has_parts)) = self.open.last_mut() {
                    *has_parts = true;
                    self.open.push((self.name.len(), false));
                    self.name.extend([&*decode(name), "."]);
                } else if name == self.record {
                    self.open.push((0, true));
                }
            }
            Step::Attribute(name, value) => match self.open.last_mut() {
                Some((_, has_parts)) => {
                    *has_parts = true;
                    let name = format!("{}{}", self.name, decode(name));
                    self.set(&name, Some(value).filter(|value| !value.is_empty()), line)?;
                }
                // The root's attributes are about the file.
                None if self.depth > 1 => self.outside.add(line),
                None => {}
            },
            Step::Close(text) => {
                self.depth -= 1;
                let Some((stem, has_parts)) = self.open.pop() else {
                    text.inspect(|_| self.outside.add(line));
                    return Ok(());
                };
                let mut name = std::mem::take(&mut self.name);
                if text.is_some() || !has_parts {
                    match name.strip_suffix('.') {
                        Some(name) => self.set(name, text, line)?,
                        None => self.set(&decode(&self.record.clone()), text, line)?,
                    }
                }
                name.truncate(stem);
                self.name = name;
                if self.open.is_empty() {
                    self.records.end_row();
                }
            }
        }
        Ok(())
    }

    /// A name that a record repeats goes on as `a_2`, `a_3`.
    fn set(&mut self, name: &str, text: Option<&str>, line: usize) -> Result<(), String> {
        let row = self.records.rows();
        let first = self.records.column(name)?;
        let mut column = first;
        loop {
            if self.repeats.len() <= column {
                self.repeats.resize(column + 1, (usize::MAX, 0));
            }
            if self.repeats[column].0 != row {
                self.repeats[column] = (row, 1);
                let hint = if text.is_some() { TypeHint::Unknown } else { TypeHint::None };
                return self.records.set(column, text.unwrap_or_default(), hint, line);
            }
            self.repeats[first].1 += 1;
            column = self.records.column(&format!("{name}_{}", self.repeats[first].1))?;
        }
    }
}
