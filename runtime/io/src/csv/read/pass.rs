//! One pass over a file's rows, on all threads, holding only a few blocks of it at a time.
//!
//! A thread cannot know whether its block starts inside quotes, so it guesses where the first row
//! starts and reads from there. The blocks are then joined in order. If the text between two pieces
//! is whole rows, the guess was right. If not, the block is read again from the true start.

use std::ops::Range;
use std::sync::atomic::Ordering;

use quintet_table::Error;

use super::assemble::Harvest;
use crate::csv::parse::block::{Border, Job, Piece};
use crate::csv::sniff::body::Body;
use crate::csv::tokenize::cut::{guess_row_start, last_line_end};
use crate::infer::columns::Survey;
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
    piece: Piece,
    /// The bytes that the piece holds, if they could be read.
    taken: Option<Range<usize>>,
}

/// Does the job's tasks, and adds what they observe to the survey.
pub(crate) fn run(
    body: &Body,
    job: &Job,
    survey: &mut Survey,
    stage: &str,
    report: &Report,
) -> Result<Harvest, Error> {
    let size = body.tuning.block * (1 + job.tasks.len() * BYTES_PER_COLUMN / crate::csv::BLOCK);
    // Only the calling thread may show progress.
    let unwatched = &report.unwatched();
    let mut blocks = body.file.blocks(body.offset, size, unwatched)?;
    let threads = body.file.likely_length() / size as u64 / BLOCKS_PER_THREAD;
    let mut joiner = Joiner {
        job,
        survey,
        report,
        harvest: Harvest::new(job),
        border: Border { line: body.line, empty_lines: 0 },
        pending: Vec::new(),
        stalled: 0,
        piece: Piece::default(),
        share: 0.0,
    };
    let mut is_first = true;
    quintet_threads::pinned_pipeline(
        threads as usize,
        |slot: &mut Slot| {
            slot.is_first = std::mem::take(&mut is_first);
            blocks.claim(&mut slot.block, unwatched)
        },
        |slot| {
            body.file.load(&mut slot.block, unwatched);
            slot.taken = speculate(slot, job, unwatched);
        },
        |slot, is_caller| {
            let (done, total) = slot.block.progress;
            if is_caller {
                report.advance(stage, done, total);
            }
            joiner.share = done as f64 / total.max(1) as f64;
            joiner.join(slot)
        },
        || job.upcoming.prepare(),
    )?;
    joiner.finish()
}

fn speculate(slot: &mut Slot, job: &Job, report: &Report) -> Option<Range<usize>> {
    let bytes = slot.block.bytes().ok()?;
    let start = if slot.is_first { 0 } else { guess_row_start(bytes, job.delimiter)? };
    let text = simdutf8::basic::from_utf8(bytes.get(start..last_line_end(bytes))?).ok()?;
    // An error may come from a wrong guess, and lacks its line. Reading again settles both.
    let length = slot.piece.read(text, Border::default(), false, usize::MAX, job, report).ok()?;
    Some(start..start + length)
}

/// Adds what a piece observed to the survey. `shift` makes its lines those of the file.
fn testify(piece: &Piece, shift: usize, job: &Job, survey: &mut Survey) {
    for (strip, task) in piece.strips.iter().zip(&job.tasks) {
        let evidence = &mut survey.evidence[task.plan.position];
        for (line, cell) in &strip.log.witnesses {
            evidence.observe(cell, line + shift);
            if evidence.is_complete() {
                task.is_observed.store(false, Ordering::Relaxed);
            }
        }
    }
    for (&position, has_content) in job.unnamed.iter().zip(&piece.has_content) {
        survey.is_used[position] |= has_content;
    }
}

struct Joiner<'a, 'b> {
    job: &'a Job,
    survey: &'a mut Survey<'b>,
    report: &'a Report,
    harvest: Harvest,
    /// At the start of `pending`.
    border: Border,
    /// The bytes from the first row that is not yet in the harvest.
    pending: Vec<u8>,
    /// How many of them were left by the last try. Waiting until they have doubled keeps a very
    /// long row from being split once for every block.
    stalled: usize,
    piece: Piece,
    share: f64,
}

impl Joiner<'_, '_> {
    fn join(&mut self, slot: &mut Slot) -> Result<(), Error> {
        let mut bytes = slot.block.bytes()?;
        self.harvest.length += bytes.len();
        if self.pending.len() + bytes.len() < 2 * self.stalled {
            self.pending.extend_from_slice(bytes);
            return Ok(());
        }
        if let Some(taken) = slot.taken.clone() {
            self.pending.extend_from_slice(&bytes[..taken.start]);
            self.read_pending(self.pending.len(), false)?;
            if self.pending.is_empty() && self.border.empty_lines == 0 {
                let Self { harvest, border, share, job, survey, .. } = self;
                testify(&slot.piece, border.line, job, survey);
                harvest.add(&mut slot.piece, border.line, *share, job);
                *border = Border { line: border.line + slot.piece.end.line, ..slot.piece.end };
                self.pending.extend_from_slice(&bytes[taken.end..]);
                return Ok(());
            }
            bytes = &bytes[taken.start..];
        }
        self.pending.extend_from_slice(bytes);
        self.read_pending(last_line_end(&self.pending), false)?;
        self.job.check_open_row(&self.pending, self.border.line, self.report)
    }

    fn read_pending(&mut self, end: usize, is_last: bool) -> Result<(), Error> {
        let Self { job, survey, report, harvest, border, pending, piece, share, .. } = self;
        if end > 0 {
            let text = simdutf8::basic::from_utf8(&pending[..end]);
            let text = text.map_err(|_| report.error(CHANGED))?;
            let length = piece.read(text, *border, is_last, usize::MAX, job, report)?;
            testify(piece, 0, job, survey);
            harvest.add(piece, 0, *share, job);
            *border = piece.end;
            pending.drain(..length);
        }
        self.stalled = self.pending.len();
        Ok(())
    }

    fn finish(mut self) -> Result<Harvest, Error> {
        // DOS ended files with Ctrl-Z.
        let marks = self.pending.iter().rev().take_while(|&&byte| byte == 0x1a).count();
        self.harvest.length -= marks;
        self.read_pending(self.pending.len() - marks, true)?;
        Ok(self.harvest)
    }
}
