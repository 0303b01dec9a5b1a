//! A file's text a block at a time, decoded as [`super::decode`] would decode the whole.

use std::ops::Range;

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};
use quintet_table::Error;

use super::decode::{self, Start, Utf8Counts, count_line_breaks};
use super::source::{GUESSED_CODE_PAGE, Pass, Source};
use crate::report::Report;

const BLOCK: usize = 1 << 20;

/// About how much gzip shrinks a table.
const GZIP_RATIO: u64 = 4;

/// The cause when text is not what an earlier look at it found.
pub(crate) const CHANGED: &str = "the file changed while it was being read";

/// A file with its encoding.
pub(crate) struct TextFile {
    source: Source,
    encoding: &'static Encoding,
    mark_length: usize,
    /// Whether it still has to be searched for zero bytes, which would show that it is binary.
    must_check_zeros: bool,
}

impl TextFile {
    /// Takes the file for UTF-8 without reading it all, unless its start says otherwise. Whoever
    /// reads the text must fail on bytes that are not UTF-8.
    pub fn presumed_utf8(source: Source, label: Option<&str>, report: &Report) -> Option<Self> {
        let mut block = Vec::new();
        source.pass().read(decode::SNIFFED_BYTES, &mut block, "checking", report).ok()?;
        let Start { known, mark_length, .. } = Start::of(&block, label).ok()?;
        let file = Self { source, encoding: UTF_8, mark_length, must_check_zeros: known.is_none() };
        known.is_none_or(|known| known == UTF_8).then_some(file)
    }

    /// Reads the whole file, because its last byte can be the first that is not UTF-8.
    pub fn checked(
        source: Source,
        label: Option<&str>,
        report: &mut Report,
    ) -> Result<Self, Error> {
        let (mut pass, mut block) = (source.pass(), Vec::new());
        let mut is_last = pass.read(BLOCK, &mut block, "checking", report)?;
        let start = Start::of(&block, label);
        let (mut counts, mut has_zero) = (Utf8Counts::default(), false);
        loop {
            has_zero |= memchr::memchr(0, &block).is_some();
            let whole = if is_last { block.len() } else { last_character(&block) };
            counts.count(&block[..whole]);
            if is_last {
                break;
            }
            block.drain(..whole);
            is_last = pass.read(BLOCK, &mut block, "checking", report)?;
        }
        let start = start.map_err(|error| report.error(&error.0))?;
        if start.known.is_none() && has_zero {
            return Err(report.error(decode::HAS_ZERO_BYTES));
        }
        let is_guess = start.known.is_none() && !counts.is_mostly_utf8();
        let encoding = start.known.unwrap_or(if is_guess { WINDOWS_1252 } else { UTF_8 });
        let file =
            Self { source, encoding, mark_length: start.mark_length, must_check_zeros: false };
        if encoding != UTF_8 || !counts.is_utf8() {
            file.validate(start.must_check_controls(is_guess), report)?;
        }
        if is_guess {
            report.note(GUESSED_CODE_PAGE);
        }
        Ok(file)
    }

    fn validate(&self, must_check_controls: bool, report: &Report) -> Result<(), Error> {
        let mut stream = self.stream("checking", report)?;
        let (mut text, mut line, mut has_controls) = (String::new(), 1, false);
        while !stream.is_finished {
            let is_valid = stream.decode(BLOCK, &mut text, report)?;
            // A return may be half of a line break.
            let is_split = is_valid && text.ends_with('\r');
            let whole = text.len() - usize::from(is_split);
            line += count_line_breaks(&text.as_bytes()[..whole]);
            if !is_valid {
                return Err(report.error(&decode::malformed(line, self.encoding).0));
            }
            has_controls |= must_check_controls && decode::has_controls(&text);
            text.drain(..whole);
        }
        if has_controls { Err(report.error(decode::HAS_CONTROLS)) } else { Ok(()) }
    }

    pub fn stream(&self, stage: &'static str, report: &Report) -> Result<TextStream, Error> {
        let (mut pass, mut block) = (self.source.pass(), Vec::new());
        pass.read(self.mark_length, &mut block, stage, report)?;
        let decoder = self.encoding.new_decoder_without_bom_handling();
        Ok(TextStream { pass, block, decoder, stage, is_finished: false })
    }

    pub fn is_utf8(&self) -> bool {
        self.encoding == UTF_8
    }

    /// In bytes, roughly.
    pub fn likely_length(&self) -> u64 {
        self.source.length.saturating_mul(if self.source.is_gzipped { GZIP_RATIO } else { 1 })
    }

    pub fn check_zeros(&self, bytes: &[u8], report: &Report) -> Result<(), Error> {
        if self.must_check_zeros && memchr::memchr(0, bytes).is_some() {
            return Err(report.error(decode::HAS_ZERO_BYTES));
        }
        Ok(())
    }

    /// The text from `offset` on, as UTF-8 in blocks of about `size` bytes.
    pub fn blocks(&self, offset: usize, size: usize, report: &Report) -> Result<Blocks, Error> {
        let is_direct = self.is_utf8() && !self.source.is_gzipped;
        let stream = if is_direct { None } else { Some(self.stream("reading", report)?) };
        let start = (offset + if is_direct { self.mark_length } else { 0 }) as u64;
        Ok(Blocks { stream, start, length: self.source.length, size })
    }

    /// The part of getting a claimed block that threads can do at the same time.
    pub fn load(&self, block: &mut Block, report: &Report) {
        if let Some(range) = block.pruned.take() {
            block.bytes.resize((range.end - range.start) as usize, 0);
            block.error = self.source.read_exactly(&mut block.bytes, range.start, report).err();
        }
        if block.error.is_none() {
            block.error = self.check_zeros(&block.bytes, report).err();
        }
    }
}

/// A block of a file's text. Either end may fall inside a character.
#[derive(Default)]
pub(crate) struct Block {
    bytes: Vec<u8>,
    pruned: Option<Range<u64>>,
    error: Option<Error>,
    /// The bytes of the file up to the block's end, and in all.
    pub progress: (u64, u64),
}

impl Block {
    pub fn bytes(&self) -> Result<&[u8], Error> {
        self.error.clone().map_or(Ok(&self.bytes), Err)
    }
}

pub(crate) struct Blocks {
    /// For text that has to be unpacked or decoded, which can be done only in order.
    stream: Option<TextStream>,
    /// Where the next block starts in the file, or in what is left of the stream.
    start: u64,
    length: u64,
    size: usize,
}

impl Blocks {
    /// Makes `block` the next one, to be [loaded](TextFile::load). False at the end.
    pub fn claim(&mut self, block: &mut Block, report: &Report) -> bool {
        let Some(stream) = &mut self.stream else {
            let range = self.start..self.length.min(self.start + self.size as u64);
            if range.is_empty() {
                return false;
            }
            (self.start, block.progress) = (range.end, (range.end, self.length));
            block.pruned = Some(range);
            return true;
        };
        if stream.is_finished {
            return false;
        }
        block.bytes.clear();
        let mut text = String::from_utf8(std::mem::take(&mut block.bytes)).unwrap_or_default();
        block.error = None;
        while text.len() as u64 <= self.start && !stream.is_finished {
            self.start -= text.len() as u64;
            text.clear();
            block.error = stream.read(self.size, &mut text, report).err();
            stream.is_finished |= block.error.is_some();
        }
        block.bytes = text.into_bytes();
        block.bytes.drain(..block.bytes.len().min(std::mem::take(&mut self.start) as usize));
        block.progress = (stream.pass.offset(), self.length);
        true
    }
}

/// Where the last character starts, if the block's end may have cut it.
fn last_character(block: &[u8]) -> usize {
    let tail = block.len().saturating_sub(3)..block.len();
    tail.rev().find(|&index| block[index] >= 0xc0).unwrap_or(block.len())
}

pub(crate) struct TextStream {
    pass: Pass,
    block: Vec<u8>,
    decoder: Decoder,
    stage: &'static str,
    pub is_finished: bool,
}

impl TextStream {
    /// Adds the text of the next `count` bytes.
    pub fn read(&mut self, count: usize, text: &mut String, report: &Report) -> Result<(), Error> {
        let mut left = count;
        while left > 0 && !self.is_finished {
            let step = left.min(BLOCK);
            if !self.decode(step, text, report)? {
                return Err(report.error(CHANGED));
            }
            left -= step;
        }
        Ok(())
    }

    fn decode(&mut self, count: usize, text: &mut String, report: &Report) -> Result<bool, Error> {
        self.block.clear();
        self.is_finished = self.pass.read(count, &mut self.block, self.stage, report)?;
        Ok(decode::append(&mut self.decoder, &self.block, text, self.is_finished))
    }
}
