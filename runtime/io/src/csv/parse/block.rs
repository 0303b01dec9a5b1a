//! Parses a block of rows into column chunks: regular rows in runs, and the others one by one.

use std::collections::BTreeMap;

use quintet_table::Error;

use super::column_chunk::{ColumnChunk, Task};
use crate::csv::BLOCK;
use crate::csv::read::prefault::Prefaulter;
use crate::csv::sniff::body::Body;
use crate::csv::sniff::layout::RowFilter;
use crate::csv::tokenize::rows::{Fault, FaultKind, Rows};
use crate::csv::tokenize::run::Splitter;
use crate::csv::tokenize::simd::SimdLevel;
use crate::infer::columns::CELLS_PER_BYTE;
use crate::infer::field::Field;
use crate::report::{Report, Tally};
use crate::{LARGEST_CELL, ReadOptions};

/// After runs that came to nothing, up to this many rows are read singly before the next try.
const LONGEST_PAUSE: usize = 64;

/// What the parsers of all the blocks of a pass share.
pub(crate) struct Job {
    pub tasks: Vec<Task>,
    /// The positions of the columns with no name, which are dropped if all their cells are blank.
    pub unnamed: Vec<usize>,
    /// Whether to check the limit on padding short rows. If so, the tasks are in the order of their
    /// positions.
    pub limits_padding: bool,
    /// Whether an open quote fails as soon as it passes the limit on a cell's size.
    pub bounds_memory: bool,
    pub width: usize,
    pub delimiter: u8,
    pub level: SimdLevel,
    pub keep_empty: bool,
    pub prefaulter: Prefaulter,
}

impl Job {
    pub fn new(tasks: Vec<Task>, body: &Body, options: &ReadOptions) -> Self {
        Self {
            tasks,
            unnamed: Vec::new(),
            limits_padding: false,
            bounds_memory: false,
            width: body.header.len(),
            delimiter: body.delimiter,
            level: body.tuning.level,
            keep_empty: options.keep_empty,
            prefaulter: Prefaulter::default(),
        }
    }

    /// Fails on an unfinished row that is already past a limit, so that it is not buffered without
    /// end.
    pub fn check_open_row(&self, bytes: &[u8], line: usize, report: &Report) -> Result<(), Error> {
        if bytes.len() <= LARGEST_CELL {
            return Ok(());
        }
        let rest = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let is_final = |fault: &Fault| match fault.kind {
            FaultKind::UnclosedQuote => {
                self.bounds_memory && fault.text.len() > LARGEST_CELL + BLOCK
            }
            FaultKind::LargeCell | FaultKind::ManyColumns => true,
        };
        let fault = Rows { rest, line, delimiter: self.delimiter }.read(&mut Vec::new()).err();
        fault.filter(is_final).map_or(Ok(()), |fault| Err(fault.error(report)))
    }
}

/// Where the reader stands at the start or the end of a block.
#[derive(Clone, Copy, Default)]
pub(crate) struct LineState {
    pub line: usize,
    /// In a table of one column, the blank lines just seen. They count as rows only if another row
    /// follows.
    pub empty_lines: usize,
}

/// Parses one block after another for a single job, and reuses its buffers.
#[derive(Default)]
pub(crate) struct BlockParser {
    /// One for each task.
    pub chunks: Vec<ColumnChunk>,
    pub rows: usize,
    pub end: LineState,
    pub skipped: Tally,
    /// The rows that are narrower than the table, by their width.
    pub narrow: BTreeMap<usize, Tally>,
    /// For each of the job's unnamed columns.
    pub has_content: Vec<bool>,
    /// Whether short rows took the block past the limit on padding. If so, the chunks have evidence
    /// for their types, but no usable values.
    pub is_overpadded: bool,
    splitter: Splitter,
}

impl BlockParser {
    fn reset(&mut self, job: &Job) {
        if self.chunks.is_empty() {
            self.chunks = job.tasks.iter().map(ColumnChunk::new).collect();
        }
        self.chunks.iter_mut().zip(&job.tasks).for_each(|(chunk, task)| chunk.reset(task));
        self.has_content = vec![false; job.unnamed.len()];
        (self.rows, self.skipped, self.is_overpadded) = (0, Tally::default(), false);
        self.narrow.clear();
    }

    /// Parses up to `most` rows from `text`, which starts at a row, and returns how many bytes it
    /// took. Unless `is_last`, the text ends with a whole line break, and an unfinished last row is
    /// left unparsed.
    pub fn read(
        &mut self,
        text: &str,
        start: LineState,
        is_last: bool,
        most: usize,
        job: &Job,
        report: &Report,
    ) -> Result<usize, Error> {
        self.reset(job);
        let mut position = Rows { rest: text, line: start.line, delimiter: job.delimiter };
        let mut filter = RowFilter::new(job.width, job.keep_empty);
        filter.empty_lines = start.empty_lines;
        let most_cells = (text.len() + job.width) * CELLS_PER_BYTE;
        let mut pause = 1;
        while !position.rest.is_empty() && self.rows < most {
            if filter.empty_lines == 0 {
                let (rows, is_cut) = self.read_run(&mut position, most - self.rows, job);
                pause = if rows == 0 { LONGEST_PAUSE.min(pause * 2) } else { 1 };
                if !is_cut {
                    continue;
                }
            }
            let mut left = (pause + filter.empty_lines).min(most - self.rows);
            let fault = filter.visit(&mut position, &mut left, report, &mut |fields| {
                self.is_overpadded |=
                    job.limits_padding && self.rows * job.tasks.len() > most_cells;
                self.push_row(fields, job);
                Ok(())
            })?;
            match fault {
                Some(fault) if is_last || fault.is_certain() => {
                    return Err(fault.error(report));
                }
                Some(_) => break,
                None => {}
            }
        }
        self.end = LineState { line: position.line, empty_lines: filter.empty_lines };
        self.skipped = filter.skipped;
        Ok(text.len() - position.rest.len())
    }

    /// Returns the number of rows, and whether an irregular one is next.
    fn read_run(&mut self, position: &mut Rows, most: usize, job: &Job) -> (usize, bool) {
        let run = self.splitter.split(position, job.width, most, job.level);
        if run.rows > 0 {
            for (chunk, task) in self.chunks.iter_mut().zip(&job.tasks) {
                chunk.extend(&run, self.rows, task);
            }
            for (has_content, &unnamed) in self.has_content.iter_mut().zip(&job.unnamed) {
                *has_content =
                    *has_content || (0..run.rows).any(|row| !run.field(row, unnamed).is_blank());
            }
            self.rows += run.rows;
            (position.rest, position.line) = (&position.rest[run.length()..], run.next_line());
        }
        (run.rows, run.is_cut)
    }

    fn push_row(&mut self, fields: &[Field], job: &Job) {
        if fields.len() < job.width {
            self.narrow.entry(fields.len()).or_default().add(fields[0].line);
        }
        for (chunk, task) in self.chunks.iter_mut().zip(&job.tasks) {
            match fields.get(task.plan.position) {
                None if self.is_overpadded => break,
                Some(&field) if self.is_overpadded => chunk.observed.observe_field(field, task),
                field => chunk.push(field.copied().unwrap_or_default(), self.rows, task),
            }
        }
        let unnamed = job.unnamed.iter().map_while(|&position| fields.get(position));
        for (has_content, field) in self.has_content.iter_mut().zip(unnamed) {
            *has_content = *has_content || !field.is_blank();
        }
        self.rows += 1;
    }
}
