//! Reads consecutive rows into strips: regular ones in runs, and the others one by one.

use std::collections::BTreeMap;

use quintet_table::Error;

use super::column_chunk::{Strip, Task};
use crate::csv::BLOCK;
use crate::csv::read::prefault::Upcoming;
use crate::csv::sniff::body::Body;
use crate::csv::sniff::layout::Shape;
use crate::csv::tokenize::rows::{Fault, FaultKind, Field, Rows};
use crate::csv::tokenize::run::Splitter;
use crate::csv::tokenize::simd::Level;
use crate::infer::columns::CELLS_PER_BYTE;
use crate::report::{Report, Tally};
use crate::{LARGEST_CELL, ReadOptions};

/// After runs that came to nothing, up to this many rows are read singly before the next try.
const LONGEST_PAUSE: usize = 64;

/// What all the pieces of a pass share.
pub(crate) struct Job {
    pub tasks: Vec<Task>,
    /// The positions of the columns that are left out unless a cell is not blank.
    pub unnamed: Vec<usize>,
    /// Whether the table is not yet known to be within the limit on padding. If so, the tasks are in
    /// the order of their positions.
    pub limits_padding: bool,
    /// Whether to give up on an open quote that is past the limit on a cell.
    pub bounds_memory: bool,
    pub width: usize,
    pub delimiter: u8,
    pub level: Level,
    pub keep_empty: bool,
    pub upcoming: Upcoming,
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
            upcoming: Upcoming::default(),
        }
    }

    /// Refuses a row that is past a limit before its end is in sight.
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

/// What comes before a piece, or after it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Border {
    pub line: usize,
    /// In a table of one column, the blank lines that are rows if another follows.
    pub empty_lines: usize,
}

/// Parses one block after another for a single job, and reuses its buffers.
#[derive(Default)]
pub(crate) struct Piece {
    /// One for each task.
    pub strips: Vec<Strip>,
    pub rows: usize,
    pub end: Border,
    pub skipped: Tally,
    /// The rows that are narrower than the table, by their width.
    pub narrow: BTreeMap<usize, Tally>,
    /// For each of the job's unnamed columns.
    pub has_content: Vec<bool>,
    /// If so, the strips have evidence but their values mean nothing.
    pub is_overpadded: bool,
    splitter: Splitter,
}

impl Piece {
    fn reset(&mut self, job: &Job) {
        if self.strips.is_empty() {
            self.strips = job.tasks.iter().map(Strip::new).collect();
        }
        self.strips.iter_mut().zip(&job.tasks).for_each(|(strip, task)| strip.reset(task));
        self.has_content = vec![false; job.unnamed.len()];
        (self.rows, self.skipped, self.is_overpadded) = (0, Tally::default(), false);
        self.narrow.clear();
    }

    /// Reads up to `most` rows of text that starts one, and returns how many bytes it took. Unless it
    /// `is_last`, the text ends with a whole line break, and a row that more could complete is left.
    pub fn read(
        &mut self,
        text: &str,
        start: Border,
        is_last: bool,
        most: usize,
        job: &Job,
        report: &Report,
    ) -> Result<usize, Error> {
        self.reset(job);
        let mut position = Rows { rest: text, line: start.line, delimiter: job.delimiter };
        let mut shape = Shape::new(job.width, job.keep_empty);
        shape.empty_lines = start.empty_lines;
        let most_cells = (text.len() + job.width) * CELLS_PER_BYTE;
        let mut pause = 1;
        while !position.rest.is_empty() && self.rows < most {
            if shape.empty_lines == 0 {
                let (rows, is_cut) = self.read_run(&mut position, most - self.rows, job);
                pause = if rows == 0 { LONGEST_PAUSE.min(pause * 2) } else { 1 };
                if !is_cut {
                    continue;
                }
            }
            let mut left = (pause + shape.empty_lines).min(most - self.rows);
            let fault = shape.visit(&mut position, &mut left, report, &mut |fields| {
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
        self.end = Border { line: position.line, empty_lines: shape.empty_lines };
        self.skipped = shape.skipped;
        Ok(text.len() - position.rest.len())
    }

    /// Returns the number of rows, and whether an irregular one is next.
    fn read_run(&mut self, position: &mut Rows, most: usize, job: &Job) -> (usize, bool) {
        let run = self.splitter.split(position, job.width, most, job.level);
        if run.rows > 0 {
            for (strip, task) in self.strips.iter_mut().zip(&job.tasks) {
                strip.extend(&run, self.rows, task);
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
        for (strip, task) in self.strips.iter_mut().zip(&job.tasks) {
            match fields.get(task.plan.position) {
                None if self.is_overpadded => break,
                Some(&field) if self.is_overpadded => strip.log.observe_field(field, task),
                field => strip.push(field.copied().unwrap_or_default(), self.rows, task),
            }
        }
        let unnamed = job.unnamed.iter().map_while(|&position| fields.get(position));
        for (has_content, field) in self.has_content.iter_mut().zip(unnamed) {
            *has_content = *has_content || !field.is_blank();
        }
        self.rows += 1;
    }
}
