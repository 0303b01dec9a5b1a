//! Finds the delimiter that makes the best table of the top of a file.

use quintet_table::Error;
use quintet_table::messages::quote;
use quintet_table::parse::{is_missing_marker, is_number, trim};

use crate::csv::tokenize::rows::{NO_DELIMITER, Rows};
use crate::infer::field::is_word;
use crate::infer::header::{Row, Sample};
use crate::report::Report;

/// A tie goes to the earlier delimiter, since those are rarer inside cells.
pub(crate) const CANDIDATES: [u8; 4] = *b"\t;,|";

pub(crate) fn parse(option: &str) -> Result<u8, Error> {
    match option.as_bytes() {
        b"\\t" | b"tab" => Ok(b'\t'),
        &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(byte),
        _ => Err(Error(format!(
            "`delimiter:` is {}, but must be one ASCII character other than a quote or a line break",
            quote(option)
        ))),
    }
}

/// The delimiter that a line such as `sep=;` declares.
pub(crate) fn declared(line: &str) -> Option<u8> {
    let line =
        line.strip_prefix('"').map_or(line, |inner| inner.split('"').next().unwrap_or(inner));
    let (key, value) = line.split_at_checked(4)?;
    let (delimiter, padding) = value.split_at_checked(1)?;
    let is_padding = padding.bytes().all(|byte| byte == b' ' || CANDIDATES.contains(&byte));
    (key.eq_ignore_ascii_case("sep=") && is_padding).then(|| parse(delimiter).ok())?
}

/// With `may_have_titles` false, the first row is part of the table.
pub(crate) fn detect(start: &Rows, may_have_titles: bool, report: &mut Report) -> u8 {
    let samples = CANDIDATES.map(|delimiter| Sample::take(Rows { delimiter, ..start.clone() }));
    let mut scores: Vec<(isize, u8)> = Vec::new();
    for (sample, delimiter) in samples.iter().zip(CANDIDATES) {
        let header = if may_have_titles { sample.header() } else { 0 };
        scores.extend(score(&sample.rows[header..]).map(|score| (score, delimiter)));
    }
    scores.sort_by_key(|&(score, _)| -score);

    let lines = Sample::take(Rows { delimiter: NO_DELIMITER, ..start.clone() });
    if is_one_column_of_comma_numbers(&lines.rows) {
        report.note("read as one column of numbers; `delimiter: \",\"` splits it at the commas");
        return NO_DELIMITER;
    }
    if let [(best, chosen), (next, other), ..] = scores[..]
        && best == next
        && chosen != b'\t'
    {
        let (chosen, other) = (show(chosen), show(other));
        report.note(&format!("split at {chosen}, but {other} fits too; `delimiter:` settles it"));
    }
    if let Some(&(_, delimiter)) = scores.first() {
        return delimiter;
    }
    for (sample, delimiter) in samples.iter().zip(CANDIDATES) {
        if sample.has_too_many_columns {
            return delimiter;
        }
        // Titles that outnumber a table's rows make it look like one column.
        if let [.., previous, last] = &sample.rows[..]
            && last.width() > 1
            && last.width() == previous.width()
        {
            report.note(&format!(
                "read as one column, though some rows have {}; `skip:` and `delimiter:` settle it",
                show(delimiter)
            ));
        }
    }
    if report.file.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".tsv") {
        b'\t'
    } else {
        b','
    }
}

fn show(delimiter: u8) -> String {
    quote(&char::from(delimiter).to_string())
}

/// How well rows that start with a header make a table, or `None` if the header is not split.
/// Another delimiter left inside a cell counts against it, except as part of a number.
fn score(rows: &[Row]) -> Option<isize> {
    let width = rows.first().map(Row::width).filter(|&width| width > 1)?;
    let score_row = |row: &Row| {
        let has_leftover = row.fields.iter().any(|field| {
            !field.is_quoted
                && field.text.bytes().any(|byte| CANDIDATES.contains(&byte))
                && !is_number(field.text)
        });
        match (row.width() > 1, has_leftover) {
            _ if row.reach() > width => 0,
            (true, false) => 2,
            (true, true) => 1,
            (false, false) => 0,
            (false, true) => -2,
        }
    };
    Some(rows.iter().map(score_row).sum())
}

/// A spreadsheet that separates with semicolons has none to write for one column, and leaves its
/// decimal commas unquoted.
fn is_one_column_of_comma_numbers(lines: &[Row]) -> bool {
    let mut fields = lines.iter().flat_map(|line| &line.fields);
    let has_name = fields.next().is_some_and(|name| {
        is_word(name) && !name.text.bytes().any(|byte| CANDIDATES.contains(&byte))
    });
    has_name
        && fields.clone().any(|field| !field.is_quoted && field.text.contains(','))
        && fields.all(|field| is_number(trim(field.text)) || is_missing_marker(field.text))
}
