//! One pass over a file's rows, on all threads, holding only a few blocks of it at a time.
//!
//! A thread cannot know whether its block starts inside quotes, so it guesses where the first row
//! starts and parses from there. The blocks are then merged in order. If the text between two
//! parsed ranges is whole rows, the guess was right. If not, the block is parsed again from the
//! true start.

use std::ops::Range;
use std::sync::atomic::Ordering;

use quintet_table::Error;

use super::assemble::Assembler;
use crate::csv::parse::block::{BlockParser, Job, LineState};
use crate::csv::sniff::body::Body;
use crate::csv::tokenize::cut::{guess_row_start, last_line_end};
use crate::infer::columns::Inference;
use crate::input::stream::{Block, CHANGED};
use crate::report::Report;

/// With fewer blocks for each, starting a thread costs more than it saves.
const BLOCKS_PER_THREAD: u64 = 2;

/// Each block costs a little for each column, so those of a wide table are longer.
const BYTES_PER_COLUMN: usize = 64;

#[derive(Default)]
struct Slot {
    block: Block,
    is_first: bool,
    parser: BlockParser,
    /// The range of the block that was parsed, unless that failed.
    taken: Option<Range<usize>>,
}

/// Runs the job over the whole file, and adds the evidence that it finds to `inference`.
pub(crate) fn run(
    body: &Body,
    job: &Job,
    inference: &mut Inference,
    stage: &str,
    report: &Report,
) -> Result<Assembler, Error> {
    let size = body.tuning.block * (1 + job.tasks.len() * BYTES_PER_COLUMN / crate::csv::BLOCK);
    // Only the calling thread may show progress.
    let without_progress = &report.without_progress();
    let mut blocks = body.file.blocks(body.offset, size, without_progress)?;
    let threads = body.file.likely_length() / size as u64 / BLOCKS_PER_THREAD;
    let mut merger = BlockMerger {
        job,
        inference,
        report,
        assembler: Assembler::new(job),
        line_state: LineState { line: body.line, empty_lines: 0 },
        pending: Vec::new(),
        leftover: 0,
        parser: BlockParser::default(),
        share: 0.0,
    };
    let mut is_first = true;
    quintet_threads::pinned_pipeline(
        threads as usize,
        |slot: &mut Slot| {
            slot.is_first = std::mem::take(&mut is_first);
            blocks.claim(&mut slot.block, without_progress)
        },
        |slot| {
            body.file.load(&mut slot.block, without_progress);
            slot.taken = speculate(slot, job, without_progress);
        },
        |slot, is_caller| {
            let (done, total) = slot.block.progress;
            if is_caller {
                report.advance(stage, done, total);
            }
            merger.share = done as f64 / total.max(1) as f64;
            merger.join(slot)
        },
        || job.prefaulter.prefault(),
    )?;
    merger.finish()
}

fn speculate(slot: &mut Slot, job: &Job, report: &Report) -> Option<Range<usize>> {
    let bytes = slot.block.bytes().ok()?;
    let start = if slot.is_first { 0 } else { guess_row_start(bytes, job.delimiter)? };
    let text = simdutf8::basic::from_utf8(bytes.get(start..last_line_end(bytes))?).ok()?;
    // An error may come from a wrong guess, and lacks its line. Reading again settles both.
    let length =
        slot.parser.read(text, LineState::default(), false, usize::MAX, job, report).ok()?;
    Some(start..start + length)
}

/// Adds a block's evidence to the whole file's. `shift` turns the block's line numbers into the
/// file's.
fn merge_evidence(parser: &BlockParser, shift: usize, job: &Job, inference: &mut Inference) {
    for (chunk, task) in parser.chunks.iter().zip(&job.tasks) {
        let evidence = &mut inference.evidence[task.plan.position];
        for (line, cell) in &chunk.observed.samples {
            evidence.observe(cell, line + shift);
            if evidence.is_complete() {
                task.is_observed.store(false, Ordering::Relaxed);
            }
        }
    }
    for (&position, has_content) in job.unnamed.iter().zip(&parser.has_content) {
        inference.is_used[position] |= has_content;
    }
}

struct BlockMerger<'a, 'b> {
    job: &'a Job,
    inference: &'a mut Inference<'b>,
    report: &'a Report,
    assembler: Assembler,
    /// At the start of `pending`.
    line_state: LineState,
    /// The bytes from the first row that is not yet assembled.
    pending: Vec<u8>,
    /// How many of them were left by the last try. Waiting until they have doubled keeps a very
    /// long row from being split once for every block.
    leftover: usize,
    parser: BlockParser,
    share: f64,
}

impl BlockMerger<'_, '_> {
    fn join(&mut self, slot: &mut Slot) -> Result<(), Error> {
        let mut bytes = slot.block.bytes()?;
        self.assembler.length += bytes.len();
        if self.pending.len() + bytes.len() < 2 * self.leftover {
            self.pending.extend_from_slice(bytes);
            return Ok(());
        }
        if let Some(taken) = slot.taken.clone() {
            self.pending.extend_from_slice(&bytes[..taken.start]);
            self.read_pending(self.pending.len(), false)?;
            if self.pending.is_empty() && self.line_state.empty_lines == 0 {
                let Self { assembler, line_state, share, job, inference, .. } = self;
                merge_evidence(&slot.parser, line_state.line, job, inference);
                assembler.add(&mut slot.parser, line_state.line, *share, job);
                *line_state =
                    LineState { line: line_state.line + slot.parser.end.line, ..slot.parser.end };
                self.pending.extend_from_slice(&bytes[taken.end..]);
                return Ok(());
            }
            bytes = &bytes[taken.start..];
        }
        self.pending.extend_from_slice(bytes);
        self.read_pending(last_line_end(&self.pending), false)?;
        self.job.check_open_row(&self.pending, self.line_state.line, self.report)
    }

    fn read_pending(&mut self, end: usize, is_last: bool) -> Result<(), Error> {
        let Self { job, inference, report, assembler, line_state, pending, parser, share, .. } =
            self;
        if end > 0 {
            let text = simdutf8::basic::from_utf8(&pending[..end]);
            let text = text.map_err(|_| report.error(CHANGED))?;
            let length = parser.read(text, *line_state, is_last, usize::MAX, job, report)?;
            merge_evidence(parser, 0, job, inference);
            assembler.add(parser, 0, *share, job);
            *line_state = parser.end;
            pending.drain(..length);
        }
        self.leftover = self.pending.len();
        Ok(())
    }

    fn finish(mut self) -> Result<Assembler, Error> {
        // DOS ended files with Ctrl-Z.
        let marks = self.pending.iter().rev().take_while(|&&byte| byte == 0x1a).count();
        self.assembler.length -= marks;
        self.read_pending(self.pending.len() - marks, true)?;
        Ok(self.assembler)
    }
}
