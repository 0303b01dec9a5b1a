//! Reads delimited text a table at a time, in memory that does not grow with the file.

use super::body::Body;
use super::builder::Plan;
use super::columns::{Filler, Survey};
use super::layout::Shape;
use super::rows::{FaultKind, Field, Rows};
use super::{BLOCK, ReadOptions, Tuning, whole};
use crate::column::ColumnType;
use crate::error::Error;
use crate::number::{Mark, Numeral};
use crate::report::Report;
use crate::source::{Overflow, Source};
use crate::stream::{CHANGED, TextFile, TextStream};
use crate::table::{LARGEST_CELL, Table};
use crate::typing::trim;

/// The rows that [`super::read_csv`] gives, in tables that all have the same column types.
pub struct Chunks {
    body: Body,
    options: ReadOptions,
    report: Report,
    rows: usize,
    window: Window,
    filler: Filler,
    /// With a schema, the positions of the columns of numbers that have not yet shown their mark.
    undecided: Vec<usize>,
    is_surveyed: bool,
    is_finished: bool,
}

impl Chunks {
    /// Opens a file, or standard input for the path `-`, to be read `rows` rows at a time.
    pub fn open(path: &str, rows: usize, options: &ReadOptions) -> Result<Self, Error> {
        Self::open_with_block(path, rows, options, BLOCK)
    }

    /// For tests, which put the end of a block at every place in a row.
    #[doc(hidden)]
    pub fn open_with_block(
        path: &str,
        rows: usize,
        options: &ReadOptions,
        block: usize,
    ) -> Result<Self, Error> {
        if rows == 0 {
            return Err(Error("a chunk must have at least 1 row".into()));
        }
        let mut report = Report::new(path, options.watcher);
        let source = Source::open(path, Overflow::Fail, &report)?;
        let file = TextFile::checked(source, options.encoding.as_deref(), &mut report)?;
        let body = Body::find(file, Tuning { block, ..Tuning::default() }, options, &mut report)?;
        let is_surveyed = options.schema.is_none();
        let (plans, full_width) = if is_surveyed {
            whole::survey(&body, options, &mut report)?
        } else {
            Survey::new(&body.header, options, &report)?.plans(
                body.delimiter,
                |_| true,
                &mut report,
            )
        };
        let is_undecided = |plan: &&Plan| {
            matches!(plan.column_type, ColumnType::Int | ColumnType::Float)
                && !is_surveyed
                && options.decimal.is_none()
        };
        let undecided = plans.iter().filter(is_undecided).map(|plan| plan.position).collect();
        let window = body.window("reading", options, &report)?;
        let filler = Filler::new(plans, full_width, 0, options);
        report.pause();
        let (options, is_finished) = (options.clone(), false);
        Ok(Self {
            body,
            options,
            report,
            rows,
            window,
            filler,
            undecided,
            is_surveyed,
            is_finished,
        })
    }

    /// The notes since the last call. Those that count rows come with the end of the file.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.report.notes)
    }

    /// `None` after the last row. No table is empty.
    pub fn next_table(&mut self) -> Result<Option<Table>, Error> {
        if self.is_finished {
            return Ok(None);
        }
        let filled = self.fill();
        self.is_finished = !matches!(filled, Ok(rows) if rows == self.rows);
        self.report.pause();
        let rows = filled?;
        if self.is_finished {
            self.filler.report(&self.window.shape, &mut self.report);
        }
        (rows > 0).then(|| Table::new(self.filler.take_columns())).transpose()
    }

    fn fill(&mut self) -> Result<usize, Error> {
        let Self { body, options, report, window, filler, undecided, is_surveyed, .. } = self;
        let mut late_report = None;
        let filled = window.visit(self.rows, report, |fields| {
            if !undecided.is_empty() && has_doubtful_mark(undecided, fields, filler) {
                let (plans, _) = whole::survey(body, options, late_report.insert(report.branch()))?;
                filler.set_marks(&plans);
                undecided.clear();
                *is_surveyed = true;
            }
            filler.push(fields, report).or_else(|unfit| {
                // A row of the wrong shape comes first, wherever it is, as it may be the cause.
                if !*is_surveyed {
                    whole::survey(body, options, &mut report.branch())?;
                }
                Err(unfit)
            })
        });
        report.notes.extend(late_report.iter_mut().flat_map(|late| late.notes.drain(..)));
        filled
    }
}

/// Whether only the whole file can say how to read this row. A number that can have nothing but a
/// decimal point settles its column.
fn has_doubtful_mark(undecided: &mut Vec<usize>, fields: &[Field], filler: &Filler) -> bool {
    let mut is_doubtful = false;
    undecided.retain(|&position| {
        let separated = |field: &&Field| field.text.bytes().any(|byte| matches!(byte, b'.' | b','));
        let Some(field) = fields.get(position).filter(separated) else { return true };
        if filler.is_listed(field) {
            return true;
        }
        let fits = |mark| Numeral::scan(trim(field.text), mark).is_some();
        is_doubtful |= fits(Mark::Comma);
        false
    });
    is_doubtful
}

impl Body {
    fn window(
        &self,
        stage: &'static str,
        options: &ReadOptions,
        report: &Report,
    ) -> Result<Window, Error> {
        let (mut stream, mut text) = (self.file.stream(stage, report)?, String::new());
        let mut start = self.offset;
        while text.len() < start && !stream.is_finished {
            start -= text.len();
            text.clear();
            stream.read(self.tuning.block, &mut text, report)?;
        }
        if !text.is_char_boundary(start) {
            return Err(report.error(CHANGED));
        }
        let Self { line, delimiter, tuning: Tuning { block, .. }, .. } = *self;
        let shape = Shape::new(self.header.len(), options);
        Ok(Window { stream, text, start, line, delimiter, block, shape })
    }
}

/// The part of the text that one pass holds.
struct Window {
    stream: TextStream,
    text: String,
    /// Where the next row starts in `text`.
    start: usize,
    line: usize,
    delimiter: u8,
    block: usize,
    shape: Shape,
}

impl Window {
    /// Visits `most` rows, or fewer at the end of the file, and returns how many.
    fn visit(
        &mut self,
        most: usize,
        report: &Report,
        mut visit: impl FnMut(&[Field]) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let mut left = most;
        loop {
            let (rest, is_last) = (&self.text[self.start..], self.stream.is_finished);
            let rest = if is_last { rest.trim_end_matches('\u{1a}') } else { rest };
            let mut rows = Rows { rest, line: self.line, delimiter: self.delimiter };
            let fault = self.shape.visit(&mut rows, is_last, &mut left, report, &mut visit)?;
            // More text may close the quote, or add to what the message shows of a cell.
            if let Some(fault) = fault
                && (is_last
                    || fault.kind == FaultKind::ManyColumns
                    || fault.text.len() > LARGEST_CELL + BLOCK)
            {
                return Err(fault.error(report));
            }
            let (used, pending) = (rest.len() - rows.rest.len(), rows.rest.len());
            (self.line, self.start) = (rows.line, self.start + used);
            if left == 0 || is_last {
                return Ok(most - left);
            }
            self.text.drain(..std::mem::take(&mut self.start));
            // A long row is split again after each read, so the reads grow with it.
            self.stream.read(self.block.max(pending / 4), &mut self.text, report)?;
        }
    }
}
