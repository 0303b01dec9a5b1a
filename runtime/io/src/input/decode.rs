//! From a file's bytes to text.

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use quintet_table::Error;
use quintet_table::messages::quote;

/// Decodes by the byte-order mark, else by `encoding`, else as UTF-16, UTF-8 or Windows-1252,
/// whichever the bytes look like. An error does not name the file, so the caller should.
pub fn decode_text(bytes: Vec<u8>, encoding: Option<&str>) -> Result<String, Error> {
    decode(bytes, encoding).map(|decoded| decoded.text)
}

pub(crate) struct Decoded {
    pub text: String,
    /// Whether Windows-1252 was assumed. Nothing in a file tells one legacy code page from another.
    pub is_guessed_code_page: bool,
}

pub(crate) const HAS_ZERO_BYTES: &str = "this is binary data, not text: it has zero bytes";
pub(crate) const HAS_CONTROLS: &str =
    "this is binary data, not text; if it is text, give `encoding:`";

/// How many bytes [`Start`] looks at.
pub(crate) const SNIFFED_BYTES: usize = 4096;

/// What the first bytes of a file and the `encoding:` option settle.
pub(crate) struct Start {
    pub known: Option<&'static Encoding>,
    pub mark_length: usize,
    is_named: bool,
}

impl Start {
    pub fn of(bytes: &[u8], label: Option<&str>) -> Result<Self, Error> {
        let named = label.map(named_encoding).transpose()?;
        if let Some(format) = binary_format(bytes) {
            return Err(Error(format!("this is {format}")));
        }
        let (known, mark_length) = match (Encoding::for_bom(bytes), named) {
            (Some((encoding, length)), _) => (Some(encoding), length),
            // The plain name `utf-16` gives this one, and leaves the byte order open.
            (None, Some(encoding)) if encoding == UTF_16LE => (unmarked_utf16(bytes).or(named), 0),
            (None, _) => (named.or_else(|| unmarked_utf16(bytes)), 0),
        };
        Ok(Self { known, mark_length, is_named: named.is_some() })
    }

    /// Almost any bytes decode as UTF-16 or a code page, so there only control characters show that
    /// a file is binary.
    pub fn must_check_controls(&self, is_guessed_code_page: bool) -> bool {
        let is_wide = self.known == Some(UTF_16LE) || self.known == Some(UTF_16BE);
        (is_wide || is_guessed_code_page) && !self.is_named
    }
}

pub(crate) fn decode(mut bytes: Vec<u8>, label: Option<&str>) -> Result<Decoded, Error> {
    let start = Start::of(&bytes, label)?;
    bytes.drain(..start.mark_length);
    if start.known.is_none() && memchr::memchr(0, &bytes).is_some() {
        return Err(Error(HAS_ZERO_BYTES.into()));
    }
    let (text, is_guessed_code_page) = match start.known {
        Some(encoding) if encoding != UTF_8 => (convert(&bytes, encoding)?, false),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => {
                let mut counts = Utf8Counts::default();
                counts.count(error.as_bytes());
                let is_guess = start.known.is_none() && !counts.is_mostly_utf8();
                (convert(error.as_bytes(), if is_guess { WINDOWS_1252 } else { UTF_8 })?, is_guess)
            }
        },
    };
    if start.must_check_controls(is_guessed_code_page) && has_controls(&text) {
        return Err(Error(HAS_CONTROLS.into()));
    }
    Ok(Decoded { text, is_guessed_code_page })
}

pub(crate) fn has_controls(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, 0..=6 | 0x10..=0x19))
}

fn named_encoding(label: &str) -> Result<&'static Encoding, Error> {
    let dashed = label.to_ascii_lowercase().replace(['_', ' '], "-");
    let usual = match dashed.replace('-', "").as_str() {
        "utf8sig" | "utf8bom" => "utf-8".into(),
        "utf16" | "utf16le" => "utf-16le".into(),
        "utf16be" => "utf-16be".into(),
        "macroman" => "macintosh".into(),
        joined => joined.to_owned(),
    };
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(label).or_else(|| find(&dashed)).or_else(|| find(&usual)).ok_or_else(|| {
        Error(format!(
            "`encoding:` is {}, which is not a known encoding; some are \"utf-8\", \"utf-16\", \
             \"windows-1252\" and \"shift_jis\"",
            quote(label)
        ))
    })
}

/// What a file is, if its first bytes say that it is not text that can be read.
pub fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x1f, 0x8b, ..] => "a gzip file, not text; unpack it first",
        [b'P', b'K', 3, 4, ..] => "a zip archive or an Excel workbook, not text",
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an Excel or other Office file, not text",
        [b'P', b'A', b'R', b'1', 0x15, ..] => "a Parquet file, not text",
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF document, not text",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32 text; save it as UTF-8",
        _ => return None,
    })
}

/// Digits, delimiters and line breaks each have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = bytes[..bytes.len().min(SNIFFED_BYTES)].as_chunks::<2>();
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let prevails = |side: usize| zeros(side) > 4 * zeros(1 - side) && zeros(side) * 8 > units.len();
    let encoding = if prevails(1) { UTF_16LE } else { prevails(0).then_some(UTF_16BE)? };
    // One stray zero in a short file must not turn it into ideographs.
    let line_break = |byte: u8| if encoding == UTF_16LE { [byte, 0] } else { [0, byte] };
    let has_lines = units.contains(&line_break(b'\n')) || units.contains(&line_break(b'\r'));
    let all_zeros = zeros(0) + zeros(1);
    ((has_lines && all_zeros > 1) || all_zeros * 2 > units.len()).then_some(encoding)
}

/// How many characters beyond ASCII are valid UTF-8, and how many are not.
#[derive(Default)]
pub(crate) struct Utf8Counts {
    valid: usize,
    invalid: usize,
}

impl Utf8Counts {
    pub fn count(&mut self, bytes: &[u8]) {
        if bytes.is_ascii() {
            return;
        }
        for chunk in bytes.utf8_chunks() {
            self.valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
            self.invalid += usize::from(!chunk.invalid().is_empty());
        }
    }

    pub fn is_utf8(&self) -> bool {
        self.invalid == 0
    }

    /// Legacy text is seldom valid UTF-8 by chance, so such a file is damaged or mixed, and a code
    /// page would garble its good part.
    pub fn is_mostly_utf8(&self) -> bool {
        self.valid * 10 >= self.invalid
    }
}

fn convert(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let mut text = String::new();
    if append(&mut encoding.new_decoder_without_bom_handling(), bytes, &mut text, true) {
        Ok(text)
    } else {
        Err(malformed(1 + count_line_breaks(text.as_bytes()), encoding))
    }
}

/// Returns false at the first bytes that are not valid, with the text before them added.
pub(crate) fn append(
    decoder: &mut Decoder,
    mut bytes: &[u8],
    text: &mut String,
    is_last: bool,
) -> bool {
    loop {
        text.reserve(bytes.len() + 16);
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, text, is_last);
        bytes = &bytes[read..];
        match result {
            DecoderResult::InputEmpty => return true,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => return false,
        }
    }
}

pub(crate) fn malformed(line: usize, encoding: &'static Encoding) -> Error {
    Error(format!(
        "line {line} is not valid {}; if the text has another encoding, give `encoding:`",
        encoding.name()
    ))
}

/// LF, CRLF and CR count once each.
pub fn count_line_breaks(bytes: &[u8]) -> usize {
    let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line).count()
}
