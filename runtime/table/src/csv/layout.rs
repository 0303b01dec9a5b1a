//! Where a file's table starts, what its header says, and which rows belong to it.

use super::rows::{Field, Rows};
use super::sample::{Row, Sample, is_word};
use super::{ReadOptions, Report, delimiter, guard};
use crate::error::{Error, counted, excerpt, quote};
use crate::typing::trim;

pub(super) struct Layout<'a> {
    /// A name for each position, empty where the file gives none.
    pub header: Vec<String>,
    pub body: Rows<'a>,
    keep_empty: bool,
}

/// How many rows something is true of, and the line of the first.
#[derive(Default)]
pub(super) struct Tally {
    count: usize,
    first_line: usize,
}

impl Tally {
    pub fn add(&mut self, line: usize) {
        if self.count == 0 {
            self.first_line = line;
        }
        self.count += 1;
    }

    /// `2 rows (the first on line 7)`, or `None` if there were none.
    pub fn describe(&self, noun: &str) -> Option<String> {
        let which = if self.count == 1 { "" } else { "the first " };
        let (counted, line) = (counted(self.count, noun), self.first_line);
        (self.count > 0).then(|| format!("{counted} ({which}on line {line})"))
    }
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
        let first_row = sample.rows.get(titles).map(|row| row.start.line);
        loop {
            let line = position.line;
            if !position.read(&mut fields).map_err(|fault| report.fault(&fault))? {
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
                excerpt(sample.rows[0].start.clone().skip_line())
            ));
        }
        if options.header.is_none() && !fields.iter().any(is_word) {
            report.note(&format!(
                "line {line} is taken as the header, but looks like data; `header: false` keeps it"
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
        Ok(Self { header, body, keep_empty: options.keep_empty })
    }

    /// Calls `visit` with each row of the table, which may be short or end in extra blank fields.
    /// Returns the rows that were skipped for having nothing but delimiters.
    pub fn for_each_row(
        &self,
        report: &Report,
        mut visit: impl FnMut(&[Field<'a>]) -> Result<(), Error>,
    ) -> Result<Tally, Error> {
        let width = self.header.len();
        let (mut rows, mut fields) = (self.body.clone(), Vec::new());
        let mut skipped = Tally::default();
        let mut empty_lines = 0;
        while rows.read(&mut fields).map_err(|fault| report.fault(&fault))? {
            if fields.iter().all(|field| field.text.is_empty() && !field.is_quoted) {
                if fields.len() == 1 {
                    empty_lines += usize::from(width == 1);
                    continue;
                }
                if !self.keep_empty {
                    skipped.add(fields[0].line);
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
            // Only now is it known that these lines do not just end the file.
            for _ in 0..std::mem::take(&mut empty_lines) {
                visit(&[Field::default()])?;
            }
            visit(&fields)?;
        }
        Ok(skipped)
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
