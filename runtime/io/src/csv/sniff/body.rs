//! Where a file's rows are, as found from its top, for any number of passes over them.

use quintet_table::Error;

use super::layout::Layout;
use crate::csv::tokenize::cut::last_line_end;
use crate::csv::tokenize::rows::Rows;
use crate::csv::{BLOCK, Tuning, check_format, trimmed};
use crate::infer::header::Sample;
use crate::input::decode::count_line_breaks;
use crate::input::stream::TextFile;
use crate::report::Report;
use crate::{LARGEST_CELL, ReadOptions};

/// The delimiter and header are found in at most this many bytes after the lines to skip.
const HEAD: usize = 16 << 20;

pub(crate) struct Body {
    pub file: TextFile,
    pub header: Vec<String>,
    /// In bytes of decoded text.
    pub offset: usize,
    pub line: usize,
    pub delimiter: u8,
    /// The first lines, to guess types from.
    pub opening: String,
    pub tuning: Tuning,
}

impl Body {
    pub fn find(
        file: TextFile,
        tuning: Tuning,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Self, Error> {
        let (mut stream, mut head) = (file.stream("reading", report)?, String::new());
        while !stream.is_finished && count_line_breaks(head.as_bytes()) < options.skip.unwrap_or(0)
        {
            stream.read(head.len().max(BLOCK), &mut head, report)?;
        }
        let (skipped, mut wanted) = (head.len(), 0);
        loop {
            let step = (3 * wanted).clamp(BLOCK, HEAD);
            stream.read(step, &mut head, report)?;
            wanted += step;
            file.check_zeros(head.as_bytes(), report)?;
            let marks = head.len() - head.trim_start_matches('\u{feff}').len();
            let text = match head.rfind(['\n', '\r']) {
                _ if stream.is_finished => trimmed(&head),
                Some(end) => &head[marks..end],
                None => &head[marks..],
            };
            check_format(text, options, report)?;
            let is_final = stream.is_finished || head.len() >= skipped + LARGEST_CELL + HEAD;
            let is_enough = |body: &Rows| {
                is_final || (!body.rest.is_empty() && wanted >= HEAD) || Sample::fits(body.clone())
            };
            let mut attempt = report.without_progress();
            match Layout::find(text, options, &mut attempt) {
                Ok(Layout { header, body }) if is_enough(&body) => {
                    report.notes.append(&mut attempt.notes);
                    let Rows { rest, line, delimiter } = body;
                    let offset = marks + text.len() - rest.len();
                    let end = rest.as_bytes().get(..tuning.block).map_or(rest.len(), last_line_end);
                    let opening = rest[..end].to_owned();
                    return Ok(Self { file, header, offset, line, delimiter, opening, tuning });
                }
                Err(error) if is_final => return Err(error),
                // The header, or the rows that decide it, may go on past the text so far.
                _ => {}
            }
        }
    }
}
