//! Chooses a column's decimal mark, and says so where the cells could mean two things.

use super::Report;
use crate::error::{Error, quote, quote_name};
use crate::number::Mark;
use crate::typing::Evidence;

pub(super) fn parse(option: &str) -> Result<Mark, Error> {
    match option {
        "." => Ok(Mark::Point),
        "," => Ok(Mark::Comma),
        _ => Err(Error(format!("`decimal:` is {}, but must be \".\" or \",\"", quote(option)))),
    }
}

/// What the options and the whole file say about decimal marks.
pub(super) struct Convention {
    given: Option<Mark>,
    delimiter: u8,
    /// The mark of the columns that can be read only one way, if they agree.
    proven: Option<Mark>,
}

impl Convention {
    pub fn new(given: Option<Mark>, delimiter: u8, columns: &[Evidence]) -> Self {
        let proves = |mark, other| {
            columns.iter().any(|column| {
                column.fits(mark) && column.with(mark).has_mark && !column.fits(other)
            })
        };
        let proven = match (proves(Mark::Point, Mark::Comma), proves(Mark::Comma, Mark::Point)) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            _ => None,
        };
        Self { given, delimiter, proven }
    }

    /// The mark to read a column with. Its cells need not fit it.
    pub fn choose(&self, name: &str, evidence: &Evidence, report: &mut Report) -> Mark {
        if let Some(mark) = self.given {
            return mark;
        }
        let Some((line, cell)) = &evidence.first_separated else { return Mark::Point };
        let is_semicolon = self.delimiter == b';';
        let commas_are_proven = self.proven == Some(Mark::Comma);
        let has_commas = evidence.comma.has_mark;
        let (mark, is_doubtful) = match (evidence.fits(Mark::Point), evidence.fits(Mark::Comma)) {
            (true, false) => (Mark::Point, false),
            (false, false) => (evidence.longest_lasting(), false),
            (false, true) if has_commas => (Mark::Comma, false),
            // `10.200.100.150` is a number only in a file that writes numbers so.
            (false, true) if is_semicolon || commas_are_proven => (Mark::Comma, true),
            (false, true) => (Mark::Point, false),
            // From here on, every separator has exactly three digits after it.
            _ if is_semicolon && has_commas => {
                (Mark::Comma, self.proven == Some(Mark::Point) || evidence.point.has_mark)
            }
            _ if commas_are_proven && self.delimiter != b',' => (Mark::Comma, true),
            _ => {
                let may_be_grouped = commas_are_proven || (is_semicolon && self.proven.is_none());
                (Mark::Point, has_commas || may_be_grouped)
            }
        };
        if is_doubtful {
            let separator = if cell.contains(',') { "comma" } else { "point" };
            let is_decimal = cell.contains(',') == (mark == Mark::Comma);
            let role = if is_decimal { "the decimal mark" } else { "a thousands separator" };
            report.note(&format!(
                "in column {}, the {separator} of {} on line {line} is read as {role}; \
                 `decimal: \".\"` or `decimal: \",\"` settles it",
                quote_name(name),
                quote(cell)
            ));
        }
        mark
    }
}
