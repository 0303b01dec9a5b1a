//! Chooses a column's decimal mark, and says so where the cells could mean two things.

use quintet_table::Error;
use quintet_table::messages::{counted, quote, quote_name};
use quintet_table::parse::{Evidence, Mark};

use crate::report::Report;

pub(crate) fn parse(option: &str) -> Result<Mark, Error> {
    match option {
        "." => Ok(Mark::Point),
        "," => Ok(Mark::Comma),
        _ => Err(Error(format!("`decimal:` is {}, but must be \".\" or \",\"", quote(option)))),
    }
}

/// What the options and the whole file say about decimal marks.
pub(crate) struct DecimalConvention {
    given: Option<Mark>,
    delimiter: u8,
    /// The mark of the columns that can be read only one way, if they agree.
    proven: Option<Mark>,
    ambiguities: Vec<Ambiguity>,
}

impl DecimalConvention {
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
        Self { given, delimiter, proven, ambiguities: Vec::new() }
    }

    /// The mark to read a column with. It is given even if the column's cells are not numbers.
    pub fn choose(&mut self, name: &str, evidence: &Evidence) -> Mark {
        if let Some(mark) = self.given {
            return mark;
        }
        let Some((line, cell)) = &evidence.first_separated else { return Mark::Point };
        let is_semicolon = self.delimiter == b';';
        let commas_are_proven = self.proven == Some(Mark::Comma);
        let has_commas = evidence.comma.has_mark;
        let (mark, is_ambiguous) = match (evidence.fits(Mark::Point), evidence.fits(Mark::Comma)) {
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
        if is_ambiguous {
            self.note_ambiguity(name, *line, cell, mark);
        }
        mark
    }

    /// Whether what other columns prove could change this one's mark, or the note about it.
    pub fn depends_on_others(given: Option<Mark>, delimiter: u8, evidence: &Evidence) -> bool {
        let outcome = |proven| {
            let mut convention = Self { given, delimiter, proven, ambiguities: Vec::new() };
            (convention.choose("", evidence), convention.ambiguities.len())
        };
        [Mark::Point, Mark::Comma].into_iter().any(|mark| outcome(Some(mark)) != outcome(None))
    }

    /// Makes one note for each kind of ambiguity, however many columns share it.
    pub fn report(self, report: &mut Report) {
        for Ambiguity { cell, line, name, reading, other_columns } in self.ambiguities {
            let others = match other_columns {
                0 => String::new(),
                count => format!(", and likewise in {}", counted(count, "more column")),
            };
            report.note(&format!(
                "{cell} on {} {line} of column {name} is read as having {reading}{others}; \
                 `decimal: \".\"` or `decimal: \",\"` settles it",
                report.unit()
            ));
        }
    }

    fn note_ambiguity(&mut self, name: &str, line: usize, cell: &str, mark: Mark) {
        let reading = match (cell.contains(','), mark) {
            (true, Mark::Comma) => "a decimal comma",
            (true, Mark::Point) => "a comma between thousands",
            (false, Mark::Comma) => "a point between thousands",
            (false, Mark::Point) => "a decimal point",
        };
        if let Some(ambiguity) =
            self.ambiguities.iter_mut().find(|ambiguity| ambiguity.reading == reading)
        {
            ambiguity.other_columns += 1;
        } else {
            let (cell, name) = (quote(cell), quote_name(name));
            self.ambiguities.push(Ambiguity { cell, line, name, reading, other_columns: 0 });
        }
    }
}

struct Ambiguity {
    cell: String,
    line: usize,
    name: String,
    reading: &'static str,
    other_columns: usize,
}
