//! Where a file's table starts, what its header says, and which rows belong to it.

use quintet_table::Error;
use quintet_table::messages::{counted, excerpt, quote};
use quintet_table::parse::trim;

use super::delimiter;
use crate::ReadOptions;
use crate::csv::guard;
use crate::csv::tokenize::rows::{Fault, Rows};
use crate::infer::field::{Field, is_value, is_word};
use crate::infer::header::{Row, Sample};
use crate::report::{Report, Tally};

pub(crate) struct Layout<'a> {
    /// A name for each position, empty where the file gives none.
    pub header: Vec<String>,
    pub body: Rows<'a>,
}

impl<'a> Layout<'a> {
    pub fn find(text: &'a str, options: &ReadOptions, report: &mut Report) -> Result<Self, Error> {
        let has_header = options.header != Some(false);
        let may_have_titles = has_header && options.skip.is_none();
        let mut body = start(text, options, may_have_titles, report)?;
        let sample = Sample::take(body.clone());
        let titles = if may_have_titles { sample.header() } else { 0 };

        // Rows above the header are read too, so that a fault among them is reported.
        let mut fields = Vec::new();
        let mut position = body.clone();
        let first_row = sample.rows.get(titles).map(|row| row.line);
        loop {
            let line = position.line;
            if !position.read(&mut fields).map_err(|fault| fault.error(report))? {
                return Err(report.error(match options.skip {
                    Some(1..) => "no rows are left after the lines that `skip:` leaves out",
                    _ => "the file is empty",
                }));
            }
            if Some(line) == first_row {
                break;
            }
        }
        let line = fields[0].line;
        if titles > 0 {
            report.note(&format!(
                "skipped {} above the header on line {line}, starting with `{}`; \
                 `skip:` sets how many lines to leave out",
                counted(titles, "title row"),
                excerpt(Rows { rest: sample.rows[0].rest, ..body }.skip_line())
            ));
        }
        if options.header.is_none() && !fields.iter().any(is_word) {
            report.note(&format!(
                "line {line} is taken as the header, but looks like data; `header: false` keeps it"
            ));
        }
        if titles > 0 && fields.iter().any(is_word) && fields.iter().any(is_value) {
            report.note(&format!(
                "line {line} is taken as the header, but may be data; \
                 `skip: 0` takes the first line as the header"
            ));
        }
        if may_have_titles && titles < sample.rows.len() && sample.is_title_of_next(titles) {
            report.note(&format!(
                "line {line} is taken as the header, but may be a title; `skip: {line}` leaves it out"
            ));
        }
        let header = if has_header {
            body = position;
            let name = |field: &Field| {
                let text = field.unescaped();
                trim(guard::remove(&text).filter(|_| !options.raw).unwrap_or(&text)).to_owned()
            };
            fields.iter().map(name).collect()
        } else {
            vec![String::new(); sample.rows.iter().map(Row::width).max().unwrap_or(1)]
        };
        Ok(Self { header, body })
    }
}

/// Refuses rows that are wider than the table, and skips empty ones.
pub(crate) struct RowFilter {
    width: usize,
    keep_empty: bool,
    /// The rows that had nothing but delimiters.
    pub skipped: Tally,
    /// In a table of one column, the blank lines since the last row.
    pub empty_lines: usize,
}

impl RowFilter {
    pub fn new(width: usize, keep_empty: bool) -> Self {
        Self { width, keep_empty, skipped: Tally::default(), empty_lines: 0 }
    }

    /// Calls `visit` with each row, which may be short or end in extra blank fields, and counts
    /// `left` down. It stops at zero, at a row that cannot be split, and at the end of the text.
    pub fn visit<'a>(
        &mut self,
        rows: &mut Rows<'a>,
        left: &mut usize,
        report: &Report,
        visit: &mut impl FnMut(&[Field]) -> Result<(), Error>,
    ) -> Result<Option<Fault<'a>>, Error> {
        let (width, mut fields) = (self.width, Vec::new());
        while *left > 0 {
            let before = rows.clone();
            match rows.read(&mut fields) {
                Ok(true) => {}
                Ok(false) => break,
                Err(fault) => return Ok(Some(fault)),
            }
            if fields.iter().all(|field| field.text.is_empty() && !field.is_quoted) {
                if fields.len() == 1 {
                    self.empty_lines += usize::from(width == 1);
                    continue;
                }
                if !self.keep_empty {
                    self.skipped.add(fields[0].line);
                    continue;
                }
            }
            if let Some(extra) = fields.iter().skip(width).find(|field| !field.is_blank()) {
                return Err(report.error_at(
                    extra.line,
                    &format!(
                        "this row has {}, but the table has {}, so {} is in no column; quote a \
                         cell that holds the delimiter, or give `delimiter:` or `skip:`",
                        counted(fields.len(), "cell"),
                        counted(width, "column"),
                        quote(&extra.unescaped())
                    ),
                ));
            }
            // A row follows the blank lines, so they are rows too, and not just the end of the
            // file.
            while self.empty_lines > 0 && *left > 0 {
                visit(&[Field::default()])?;
                self.empty_lines -= 1;
                *left -= 1;
            }
            if *left == 0 {
                *rows = before;
                break;
            }
            visit(&fields)?;
            *left -= 1;
        }
        Ok(None)
    }
}

/// The position after a `sep=` line and the lines to skip, with the delimiter settled.
fn start<'a>(
    text: &'a str,
    options: &ReadOptions,
    may_have_titles: bool,
    report: &mut Report,
) -> Result<Rows<'a>, Error> {
    let given = options.delimiter.as_deref().map(delimiter::parse).transpose()?;
    let mut rows = Rows { rest: text, line: 1, delimiter: b',' };
    let declared = delimiter::declared(rows.clone().skip_line());
    let skip = options.skip.unwrap_or(0).max(declared.is_some().into());
    while rows.line <= skip && !rows.rest.is_empty() {
        rows.skip_line();
    }
    rows.delimiter =
        given.or(declared).unwrap_or_else(|| delimiter::detect(&rows, may_have_titles, report));
    Ok(rows)
}
