//! The bytes of a file or of standard input, unpacked if they are gzipped.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

use crate::decode::decode;
use crate::error::Error;
use crate::report::Report;

const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
const BYTES_BETWEEN_REPORTS: u64 = 16 << 20;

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

/// A file that can be read again from its start. A pipe is copied to a temporary file to be one.
pub(crate) struct Source {
    file: Arc<File>,
    length: u64,
    is_gzipped: bool,
}

impl Source {
    pub fn open(path: &str, report: &Report) -> Result<Self, Error> {
        let failed = |error| unreadable(report, &error);
        let mut file = if path == "-" {
            spool(&mut io::stdin().lock(), report)?
        } else {
            let mut file = File::open(path).map_err(failed)?;
            let is_regular = file.metadata().map_err(failed)?.is_file();
            if is_regular { file } else { spool(&mut file, report)? }
        };
        let mut start = Vec::new();
        file.rewind().and_then(|()| (&file).take(2).read_to_end(&mut start)).map_err(failed)?;
        let length = file.metadata().map_err(failed)?.len();
        Ok(Self { file: Arc::new(file), length, is_gzipped: start == GZIP_MARK })
    }

    /// Each pass has a position of its own.
    pub fn pass(&self) -> Pass {
        let position = Position { file: Arc::clone(&self.file), offset: 0, length: self.length };
        if self.is_gzipped {
            Pass::Gzipped(Box::new(MultiGzDecoder::new(position)))
        } else {
            Pass::Plain(position)
        }
    }
}

fn spool(pipe: &mut dyn Read, report: &Report) -> Result<File, Error> {
    let failed = |error: io::Error| {
        let cause = cause(&error);
        report.error(&format!("cannot keep a temporary copy: {cause}; TMPDIR names its folder"))
    };
    let mut copy = tempfile::tempfile().map_err(failed)?;
    let (mut block, mut done) = (Vec::new(), 0);
    loop {
        block.clear();
        let read = (&mut *pipe).take(1 << 20).read_to_end(&mut block);
        done += read.map_err(|error| unreadable(report, &error))? as u64;
        if block.is_empty() {
            return Ok(copy);
        }
        io::Write::write_all(&mut copy, &block).map_err(failed)?;
        report.advance("loading", done, 0);
    }
}

pub(crate) struct Position {
    file: Arc<File>,
    offset: u64,
    /// Every pass stops here, even if the file grows meanwhile.
    length: u64,
}

impl Read for Position {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len().min((self.length - self.offset) as usize);
        let count =
            std::os::unix::fs::FileExt::read_at(&*self.file, &mut buffer[..room], self.offset)?;
        if count == 0 && room > 0 {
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
        report.advance(stage, position.offset, position.length);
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
