//! Reads delimited text a table at a time, in memory that does not grow with the file.

use quintet_table::parse::{Mark, Numeral, trim};
use quintet_table::{ColumnType, Error, Table};

use super::assemble::{AssembledColumn, Assembler, check_fit, count_guards, note_rows};
use super::whole;
use crate::ReadOptions;
use crate::csv::parse::block::{BlockParser, Job, LineState};
use crate::csv::parse::column_chunk::Task;
use crate::csv::sniff::body::Body;
use crate::csv::tokenize::cut::last_line_end;
use crate::csv::{BLOCK, Tuning};
use crate::infer::builder::Plan;
use crate::infer::columns::Inference;
use crate::input::source::{Overflow, Source};
use crate::input::stream::{CHANGED, TextFile, TextStream};
use crate::report::{Report, Tally};

/// The rows that [`crate::csv::read_csv`] gives, in tables that all have the same column types.
pub struct Chunks {
    body: Body,
    options: ReadOptions,
    report: Report,
    rows: usize,
    window: Window,
    /// With a schema, a column of numbers is observed until one of them shows its decimal mark.
    job: Job,
    parser: BlockParser,
    full_width: usize,
    skipped: Tally,
    short_rows: Tally,
    guards: Tally,
    is_inferred: bool,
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
        let is_inferred = options.schema.is_none();
        let (plans, full_width) = if is_inferred {
            whole::infer_plans(&body, options, &mut report)?
        } else {
            let inference = Inference::new(&body.header, options, &report)?;
            inference.plans(body.delimiter, |_| true, &mut report)
        };
        let task = |plan: Plan| {
            let is_undecided = matches!(plan.column_type, ColumnType::Int | ColumnType::Float)
                && !is_inferred
                && options.decimal.is_none();
            let (is_declared_number, is_observed) = (is_undecided, is_undecided.into());
            Task { is_declared_number, is_observed, ..Task::new(plan, true, options) }
        };
        let tasks = plans.into_iter().map(task).collect();
        let job = Job { bounds_memory: true, ..Job::new(tasks, &body, options) };
        let window = Window::open(&body, &report)?;
        report.pause();
        Ok(Self {
            body,
            options: options.clone(),
            report,
            rows,
            window,
            job,
            parser: BlockParser::default(),
            full_width,
            skipped: Tally::default(),
            short_rows: Tally::default(),
            guards: Tally::default(),
            is_inferred,
            is_finished: false,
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
        self.is_finished = !matches!(&filled, Ok(assembler) if assembler.rows == self.rows);
        self.report.pause();
        let assembler = filled?;
        self.skipped.merge(&assembler.skipped, 0);
        self.short_rows.merge(&assembler.rows_narrower_than(self.full_width), 0);
        self.guards.merge(&count_guards(assembler.stores.iter()), 0);
        if self.is_finished {
            note_rows(&self.skipped, &self.short_rows, &self.guards, &mut self.report);
        }
        let Assembler { stores, rows, .. } = assembler;
        let column = |(store, task): (AssembledColumn, &mut Task)| {
            store.into_column(std::mem::take(&mut task.dictionary), &task.plan, rows)
        };
        let columns = stores.into_iter().zip(&mut self.job.tasks).map(column).collect();
        (rows > 0).then(|| Table::new(columns)).transpose()
    }

    fn fill(&mut self) -> Result<Assembler, Error> {
        let mut assembler = Assembler::new(&self.job);
        loop {
            let Self { window, parser, job, report, .. } = self;
            let (text, is_last) = (window.whole_lines(), window.stream.is_finished);
            let most = self.rows - assembler.rows;
            let length = parser.read(text, window.line_state, is_last, most, job, report)?;
            if self.has_ambiguous_mark() {
                self.settle_marks()?;
                continue;
            }
            (self.window.start, self.window.line_state) =
                (self.window.start + length, self.parser.end);
            // The file may end long before the chunk is full.
            let share = ((assembler.rows + self.parser.rows) as f64 / self.rows as f64).max(0.25);
            assembler.add(&mut self.parser, 0, share, &self.job);
            self.job.prefaulter.prefault();
            if let Err(mismatch) = check_fit(assembler.stores.iter(), &self.report) {
                // A row of the wrong shape comes first, wherever it is, as it may be the cause.
                if !self.is_inferred {
                    whole::infer_plans(&self.body, &self.options, &mut self.report.branch())?;
                }
                return Err(mismatch);
            }
            if assembler.rows == self.rows || is_last {
                return Ok(assembler);
            }
            self.window.advance(self.body.tuning.block, &self.job, &self.report)?;
        }
    }

    /// Whether the block has a number that could have a decimal comma, so that the whole file must
    /// be read to choose the mark. A number that can only have a decimal point settles its column.
    fn has_ambiguous_mark(&mut self) -> bool {
        let mut is_ambiguous = false;
        for (task, chunk) in self.job.tasks.iter_mut().zip(&self.parser.chunks) {
            let mut cells = chunk.observed.samples.iter().map(|(_, cell)| cell);
            if let Some(cell) = cells.find(|cell| cell.contains(['.', ','])) {
                is_ambiguous |= Numeral::scan(trim(cell), Mark::Comma).is_some();
                task.is_observed = false.into();
            }
        }
        is_ambiguous
    }

    fn settle_marks(&mut self) -> Result<(), Error> {
        let (plans, _) = whole::infer_plans(&self.body, &self.options, &mut self.report)?;
        for (task, plan) in self.job.tasks.iter_mut().zip(plans) {
            (task.plan.mark, task.is_observed) = (plan.mark, false.into());
        }
        self.is_inferred = true;
        Ok(())
    }
}

/// The part of the text that is held.
struct Window {
    stream: TextStream,
    text: String,
    /// Where the next row starts in `text`.
    start: usize,
    line_state: LineState,
}

impl Window {
    fn open(body: &Body, report: &Report) -> Result<Self, Error> {
        let (mut stream, mut text) = (body.file.stream("reading", report)?, String::new());
        let mut start = body.offset;
        while text.len() < start && !stream.is_finished {
            start -= text.len();
            text.clear();
            stream.read(body.tuning.block, &mut text, report)?;
        }
        if !text.is_char_boundary(start) {
            return Err(report.error(CHANGED));
        }
        Ok(Self { stream, text, start, line_state: LineState { line: body.line, empty_lines: 0 } })
    }

    fn whole_lines(&self) -> &str {
        let rest = &self.text[self.start..];
        if self.stream.is_finished {
            rest.trim_end_matches('\u{1a}')
        } else {
            &rest[..last_line_end(rest.as_bytes())]
        }
    }

    fn advance(&mut self, block: usize, job: &Job, report: &Report) -> Result<(), Error> {
        self.text.drain(..std::mem::take(&mut self.start));
        job.check_open_row(self.text.as_bytes(), self.line_state.line, report)?;
        // A long row is split again after each read, so the reads grow with it.
        self.stream.read(block.max(self.text.len() / 4), &mut self.text, report)
    }
}
