//! Source files, and positions in them.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::files::Files;
use crate::language::Language;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in a file. It also identifies the node that was parsed from there.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

impl std::fmt::Debug for Span {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.range().fmt(formatter)
    }
}

pub struct SourceFile {
    /// The path as messages show it.
    pub name: String,
    pub language: &'static Language,
    pub text: String,
    line_starts: Vec<usize>,
    is_ascii: bool,
}

impl SourceFile {
    /// The number of the line that holds this offset, counted from one.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The line and the column, in characters, both counted from one.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line(offset);
        let before = &self.text[self.line_starts[line - 1]..offset];
        (line, 1 + if self.is_ascii { before.len() } else { before.chars().count() })
    }
}

#[derive(Clone, Default)]
pub struct Sources {
    pub files: Vec<Rc<SourceFile>>,
    /// The folder that an executable's messages leave out of the files' names.
    pub hidden_folder: PathBuf,
}

impl Sources {
    pub fn add(&mut self, name: String, language: &'static Language, text: String) -> FileId {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        let is_ascii = text.is_ascii();
        self.files.push(Rc::new(SourceFile { name, language, text, line_starts, is_ascii }));
        FileId(self.files.len() as u32 - 1)
    }

    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }

    /// Whether the span is in the user's program, and not in the library.
    pub fn is_users(&self, span: Span) -> bool {
        !self.file(span.file).language.is_library()
    }

    pub fn position(&self, span: Span) -> (usize, usize) {
        self.file(span.file).position(span.start as usize)
    }

    /// `file:line:column`
    pub fn place(&self, span: Span) -> String {
        let (line, column) = self.position(span);
        format!("{}:{line}:{column}", self.file(span.file).name)
    }

    /// As [`Self::place`], but without the hidden folder.
    pub fn built_place(&self, span: Span) -> String {
        let place = self.place(span);
        let shorter = Path::new(&place).strip_prefix(&self.hidden_folder).ok();
        shorter
            .filter(|_| self.hidden_folder != Path::new(""))
            .map_or(place.clone(), |path| path.display().to_string())
    }
}

/// Reads a source file as UTF-8 with LF line ends, or says why it cannot be read.
pub fn read(files: &dyn Files, path: &Path) -> Result<String, String> {
    const LIMIT_IN_MIB: u64 = 16;
    let mut bytes = Vec::new();
    files
        .open(path)
        .and_then(|file| file.take((LIMIT_IN_MIB << 20) + 1).read_to_end(&mut bytes))
        .map_err(|error| cause_of(&error))?;
    if bytes.len() as u64 > LIMIT_IN_MIB << 20 {
        return Err(format!("it is larger than the limit of {LIMIT_IN_MIB} MiB for a source file"));
    }
    Ok(decode(&bytes)?.replace("\r\n", "\n").replace('\r', "\n"))
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let from_utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
        text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "it is not valid UTF-16".to_owned())
    };
    let bytes = match bytes {
        [0xFF, 0xFE, rest @ ..] => return from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => return from_utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest,
        _ => bytes,
    };
    let unreadable = |offset: usize, fault: &str| {
        let line = 1 + bytes[..offset].iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line} {fault}; save the file as UTF-8")
    };
    let text = std::str::from_utf8(bytes)
        .map_err(|error| unreadable(error.valid_up_to(), "is not UTF-8 text"))?;
    match text.find('\0') {
        Some(offset) => Err(unreadable(offset, "has a zero byte, so it is not UTF-8 text")),
        None => Ok(text.to_owned()),
    }
}

/// An operating system's error without its number, to end a sentence.
pub fn cause_of(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}
