//! Joins the column chunks of one pass into columns, in the order of the file, and collects its
//! notes.

use std::collections::BTreeMap;
use std::ops::Range;

use quintet_table::builders::{SharedDictionary, TextStore, spare};
use quintet_table::{Bitmap, Column, Error};

use crate::buffer::Buffer;
use crate::csv::parse::block::{BlockParser, Job};
use crate::csv::parse::column_chunk::{ColumnChunk, Place, Task, is_verbatim};
use crate::infer::builder::Plan;
use crate::report::{Report, Tally};

/// The most that an estimate of the row count may exceed the rows so far, as a factor. The first
/// rows of a file may be much shorter than the rest.
const MOST_GROWTH: usize = 64;

#[derive(Default)]
pub(crate) struct Assembler {
    /// One for each task.
    pub stores: Vec<AssembledColumn>,
    pub rows: usize,
    /// In bytes of text.
    pub length: usize,
    pub skipped: Tally,
    narrow: BTreeMap<usize, Tally>,
    capacity: usize,
}

/// One column's values from the blocks so far.
pub(crate) struct AssembledColumn {
    /// Whether a cell did not fit the plan or was not stored, so that there are no values.
    pub is_invalid: bool,
    mismatch: Option<(Place, String)>,
    guards: usize,
    first_guard: Option<Place>,
    values: Buffer<TextStore>,
    /// It is extended only when a block has a none, so it may be shorter than the values.
    validity: Bitmap,
}

impl Assembler {
    pub fn new(job: &Job) -> Self {
        Self { stores: job.tasks.iter().map(AssembledColumn::new).collect(), ..Self::default() }
    }

    /// `shift` turns the block's line numbers into the file's. `share` is how much of the file has
    /// now been read, from 0 to 1.
    pub fn add(&mut self, parser: &mut BlockParser, shift: usize, share: f64, job: &Job) {
        let rows = self.rows + parser.rows;
        let must_grow = rows > self.capacity;
        if must_grow {
            let expected = if share < 1.0 { rows as f64 / share * 1.05 } else { 0.0 } as usize;
            self.capacity = expected.clamp(rows + self.rows / 4, rows * MOST_GROWTH);
        }
        let moved = |place: Place| Place { row: place.row + self.rows, line: place.line + shift };
        for ((store, chunk), task) in self.stores.iter_mut().zip(&mut parser.chunks).zip(&job.tasks)
        {
            let observed = &mut chunk.observed;
            if !store.is_invalid && (observed.mismatch.is_some() || parser.is_overpadded) {
                let mismatch = observed.mismatch.take().map(|(place, cause)| (moved(place), cause));
                *store =
                    AssembledColumn { is_invalid: true, mismatch, ..AssembledColumn::new(task) };
            }
            if task.is_kept && !store.is_invalid {
                store.guards += observed.guards;
                store.first_guard = store.first_guard.or(observed.first_guard.map(moved));
                if must_grow {
                    store.reserve(self.capacity);
                }
                let before = store.spare();
                store.append(chunk, self.rows, rows, task);
                job.prefaulter.schedule(before, store.spare());
            }
        }
        self.skipped.merge(&parser.skipped, shift);
        for (&width, tally) in &parser.narrow {
            self.narrow.entry(width).or_default().merge(tally, shift);
        }
        self.rows = rows;
    }

    pub fn rows_narrower_than(&self, width: usize) -> Tally {
        let mut rows = Tally::default();
        self.narrow.range(..width).for_each(|(_, tally)| rows.merge(tally, 0));
        rows
    }
}

/// The error for the first cell that does not fit its plan. The stores are in the table's order.
pub(crate) fn check_fit<'a>(
    stores: impl Iterator<Item = &'a AssembledColumn>,
    report: &Report,
) -> Result<(), Error> {
    let first =
        stores.filter_map(|store| store.mismatch.as_ref()).min_by_key(|(place, _)| place.row);
    first.map_or(Ok(()), |(place, cause)| Err(report.error_at(place.line, cause)))
}

/// The stores are in the table's order.
pub(crate) fn count_guards<'a>(stores: impl Iterator<Item = &'a AssembledColumn> + Clone) -> Tally {
    let first = stores.clone().filter_map(|store| store.first_guard).min_by_key(|place| place.row);
    Tally::of(stores.map(|store| store.guards).sum(), first.map_or(0, |place| place.line))
}

pub(crate) fn note_rows(skipped: &Tally, short_rows: &Tally, guards: &Tally, report: &mut Report) {
    if let Some(rows) = skipped.describe("empty row", "line") {
        report.note(&format!("skipped {rows}; `keep_empty: true` keeps such rows"));
    }
    if let Some(rows) = short_rows.describe("short row", "line") {
        report.note(&format!("filled {rows} with none"));
    }
    if let Some(cells) = guards.describe("cell", "line") {
        report.note(&format!("took the formula guard ' off {cells}; `raw: true` keeps it"));
    }
}

impl AssembledColumn {
    fn new(task: &Task) -> Self {
        Self {
            is_invalid: false,
            mismatch: None,
            guards: 0,
            first_guard: None,
            values: Buffer::new(task.plan.column_type, 0),
            validity: Bitmap::default(),
        }
    }

    fn reserve(&mut self, rows: usize) {
        match &mut self.values {
            Buffer::Int(values) => values.reserve_exact(rows - values.len()),
            Buffer::Float(values) => values.reserve_exact(rows - values.len()),
            Buffer::Bool(values) => values.reserve_exact(rows - values.len()),
            Buffer::Text(texts) => texts.reserve(rows),
        }
    }

    fn spare(&mut self) -> Range<usize> {
        match &mut self.values {
            Buffer::Int(values) => spare(values),
            Buffer::Float(values) => spare(values),
            Buffer::Bool(values) => spare(values),
            Buffer::Text(texts) => texts.spare(),
        }
    }

    fn append(&mut self, chunk: &mut ColumnChunk, first: usize, end: usize, task: &Task) {
        match (&mut self.values, &mut chunk.values) {
            (Buffer::Int(values), Buffer::Int(more)) => values.extend_from_slice(more),
            (Buffer::Float(values), Buffer::Float(more)) => values.extend_from_slice(more),
            (Buffer::Bool(values), Buffer::Bool(more)) => values.extend_from_slice(more),
            (Buffer::Text(texts), Buffer::Text(more)) => {
                texts.append(more, &task.dictionary, is_verbatim);
            }
            _ => unreachable!("both buffers have the type of the task's plan"),
        }
        if !chunk.observed.none_rows.is_empty() {
            self.validity.append(&Bitmap::filled(end - self.validity.len(), true));
            chunk.observed.none_rows.iter().for_each(|row| self.validity.set(first + row, false));
        }
    }

    /// The plan has the type that was read, and what the whole file says about the column.
    pub fn into_column(mut self, dictionary: SharedDictionary, plan: &Plan, rows: usize) -> Column {
        self.validity.append(&Bitmap::filled(rows - self.validity.len(), true));
        let values = self.values.into_values(|texts| texts.finish(dictionary));
        Column::from_parts(&plan.name, values, self.validity, plan.origin.clone())
    }
}
