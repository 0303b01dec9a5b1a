//! A file's text a block at a time, decoded as [`crate::decode`] would decode the whole.

use encoding_rs::{Decoder, Encoding, UTF_8, WINDOWS_1252};

use crate::decode::{self, Census, Start, count_line_breaks};
use crate::error::Error;
use crate::report::Report;
use crate::source::{GUESSED_CODE_PAGE, Pass, Source};

const BLOCK: usize = 1 << 20;

/// A file that is known to be valid text.
pub(crate) struct TextFile {
    source: Source,
    encoding: &'static Encoding,
    mark_length: usize,
}

impl TextFile {
    /// Reads the whole file, because its last byte can be the first that is not UTF-8.
    pub fn open(path: &str, label: Option<&str>, report: &mut Report) -> Result<Self, Error> {
        let source = Source::open(path, report)?;
        let (mut pass, mut block) = (source.pass(), Vec::new());
        let mut is_last = pass.read(BLOCK, &mut block, "checking", report)?;
        let start = Start::of(&block, label);
        let (mut census, mut has_zero) = (Census::default(), false);
        loop {
            has_zero |= memchr::memchr(0, &block).is_some();
            let whole = if is_last { block.len() } else { last_character(&block) };
            census.count(&block[..whole]);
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
        let is_guess = start.known.is_none() && !census.is_mostly_utf8();
        let encoding = start.known.unwrap_or(if is_guess { WINDOWS_1252 } else { UTF_8 });
        let file = Self { source, encoding, mark_length: start.mark_length };
        if encoding != UTF_8 || !census.is_utf8() {
            file.validate(start.distrusts_controls(is_guess), report)?;
        }
        if is_guess {
            report.note(GUESSED_CODE_PAGE);
        }
        Ok(file)
    }

    fn validate(&self, distrusts_controls: bool, report: &Report) -> Result<(), Error> {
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
            has_controls |= distrusts_controls && decode::has_controls(&text);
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
                return Err(report.error("the file changed while it was being read"));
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
