//! The bytes of a file or of standard input, unpacked if they are gzipped.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use quintet_table::Error;

use super::decode::decode;
use crate::report::Report;

const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
const BYTES_BETWEEN_REPORTS: u64 = 16 << 20;
const SHORT_FILE: u64 = 1 << 16;
const SPOOL_BLOCK: u64 = 1 << 20;

/// The whole of a file, or of standard input for the path `-`.
pub fn load_bytes(path: &str, report: &Report) -> Result<Vec<u8>, Error> {
    let loaded = if path == "-" {
        read_all(&mut io::stdin().lock(), 0, report)
    } else {
        File::open(path).and_then(|file| read_all(&mut &file, file.metadata()?.len(), report))
    };
    let bytes = loaded.map_err(|error| unreadable(report, &error))?;
    if !bytes.starts_with(&GZIP_MARK) {
        return Ok(bytes);
    }
    read_all(&mut MultiGzDecoder::new(&bytes[..]), 0, report)
        .map_err(|error| damaged(report, &error))
}

/// Bytes as text, with a note if the encoding is a guess.
pub fn text_of(
    bytes: Vec<u8>,
    encoding: Option<&str>,
    report: &mut Report,
) -> Result<String, Error> {
    let decoded = decode(bytes, encoding).map_err(|error| report.error(&error.0))?;
    if decoded.is_guessed_code_page {
        report.note(GUESSED_CODE_PAGE);
    }
    Ok(decoded.text)
}

pub(crate) const GUESSED_CODE_PAGE: &str =
    "not UTF-8, so read as Windows-1252; `encoding:` names another code page";

fn read_all(source: &mut dyn Read, length: u64, report: &Report) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(length as usize + 1)?;
    while (&mut *source).take(BYTES_BETWEEN_REPORTS).read_to_end(&mut bytes)? > 0 {
        report.advance("loading", bytes.len() as u64, length);
    }
    Ok(bytes)
}

/// Bytes that can be read again from any place. A long pipe is copied to a temporary file for that.
#[derive(Clone)]
pub(crate) struct Source {
    storage: Arc<Storage>,
    /// Every pass stops here, even if the file grows meanwhile.
    pub length: u64,
    pub is_gzipped: bool,
}

enum Storage {
    File(File),
    Memory(Vec<u8>),
}

/// What to do with a long pipe if no temporary file can be made.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Overflow {
    Fail,
    KeepInMemory,
}

impl Source {
    pub fn open(path: &str, overflow: Overflow, report: &Report) -> Result<Self, Error> {
        let failed = |error| unreadable(report, &error);
        let storage = if path == "-" {
            match redirected_input() {
                Some(file) => Storage::File(file),
                None => spool(&mut io::stdin().lock(), overflow, report)?,
            }
        } else {
            let mut file = File::open(path).map_err(failed)?;
            if is_long_file(&file) {
                Storage::File(file)
            } else {
                spool(&mut file, overflow, report)?
            }
        };
        let length = match &storage {
            Storage::File(file) => file.metadata().map_err(failed)?.len(),
            Storage::Memory(bytes) => bytes.len() as u64,
        };
        let mut source = Self { storage: Arc::new(storage), length, is_gzipped: false };
        let mut start = [0; GZIP_MARK.len()];
        source.read_exactly(&mut start[..length.min(2) as usize], 0, report)?;
        source.is_gzipped = start == GZIP_MARK;
        Ok(source)
    }

    /// Each pass has a position of its own.
    pub fn pass(&self) -> Pass {
        let position = Position { source: self.clone(), offset: 0 };
        if self.is_gzipped {
            Pass::Gzipped(Box::new(MultiGzDecoder::new(position)))
        } else {
            Pass::Plain(position)
        }
    }

    /// The bytes as they are stored, even if gzipped.
    pub fn read_exactly(
        &self,
        buffer: &mut [u8],
        offset: u64,
        report: &Report,
    ) -> Result<(), Error> {
        let mut position = Position { source: self.clone(), offset };
        position.read_exact(buffer).map_err(|error| unreadable(report, &error))
    }
}

/// A small length cannot be trusted, because the files of `/proc` and `/sys` report a false one.
fn is_long_file(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > SHORT_FILE)
}

/// Standard input, if it is a file of which nothing has been read. It is left at its end.
fn redirected_input() -> Option<File> {
    let mut file = File::from(io::stdin().as_fd().try_clone_to_owned().ok()?);
    let is_untouched = is_long_file(&file) && file.stream_position().ok()? == 0;
    (is_untouched && file.seek(SeekFrom::End(0)).is_ok()).then_some(file)
}

fn spool(pipe: &mut dyn Read, overflow: Overflow, report: &Report) -> Result<Storage, Error> {
    let failed = |error: io::Error| {
        let cause = cause(&error);
        report.error(&format!("cannot keep a temporary copy: {cause}; TMPDIR names its folder"))
    };
    let (mut block, mut done) = (Vec::new(), 0);
    let mut read = |block: &mut Vec<u8>| {
        let read = (&mut *pipe).take(SPOOL_BLOCK).read_to_end(block);
        let count = read.map_err(|error| unreadable(report, &error))? as u64;
        done += count;
        report.advance("loading", done, 0);
        Ok(count < SPOOL_BLOCK)
    };
    let mut is_last = read(&mut block)?;
    if is_last {
        return Ok(Storage::Memory(block));
    }
    let mut copy = match tempfile::tempfile() {
        Ok(copy) => copy,
        Err(error) if overflow == Overflow::Fail => return Err(failed(error)),
        Err(_) => {
            while !read(&mut block)? {}
            return Ok(Storage::Memory(block));
        }
    };
    loop {
        io::Write::write_all(&mut copy, &block).map_err(failed)?;
        if is_last {
            return Ok(Storage::File(copy));
        }
        block.clear();
        is_last = read(&mut block)?;
    }
}

pub(crate) struct Position {
    source: Source,
    offset: u64,
}

impl Read for Position {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len().min(self.source.length.saturating_sub(self.offset) as usize);
        if room == 0 {
            return Ok(0);
        }
        let count = match &*self.source.storage {
            Storage::File(file) => file.read_at(&mut buffer[..room], self.offset)?,
            Storage::Memory(bytes) => (&bytes[self.offset as usize..]).read(buffer)?,
        };
        if count == 0 {
            return Err(io::Error::other("it became shorter while it was being read"));
        }
        self.offset += count as u64;
        Ok(count)
    }
}

pub(crate) enum Pass {
    Plain(Position),
    Gzipped(Box<MultiGzDecoder<Position>>),
}

impl Pass {
    /// How much of the file, as it is stored, has been read.
    pub fn offset(&self) -> u64 {
        match self {
            Self::Plain(position) => position.offset,
            Self::Gzipped(decoder) => decoder.get_ref().offset,
        }
    }

    /// Adds `count` bytes to `block`, or fewer at the end of the file, and then returns true.
    pub fn read(
        &mut self,
        count: usize,
        block: &mut Vec<u8>,
        stage: &str,
        report: &Report,
    ) -> Result<bool, Error> {
        let (read, position) = match self {
            Self::Plain(position) => {
                let read = position.take(count as u64).read_to_end(block);
                (read.map_err(|error| unreadable(report, &error))?, &*position)
            }
            Self::Gzipped(decoder) => {
                let read = decoder.take(count as u64).read_to_end(block);
                (read.map_err(|error| damaged(report, &error))?, decoder.get_ref())
            }
        };
        report.advance(stage, position.offset, position.source.length);
        Ok(read < count)
    }
}

fn damaged(report: &Report, error: &io::Error) -> Error {
    report.error(match error.kind() {
        ErrorKind::UnexpectedEof => "this gzip file is cut short",
        ErrorKind::InvalidInput | ErrorKind::InvalidData => "this gzip file is damaged",
        _ => return unreadable(report, error),
    })
}

fn unreadable(report: &Report, error: &io::Error) -> Error {
    if report.file.is_empty() {
        return Error("the path to read is empty".into());
    }
    Error(format!("cannot read {}: {}", report.file, cause(error)))
}

fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file".into(),
        ErrorKind::IsADirectory => "it is a folder".into(),
        ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}
