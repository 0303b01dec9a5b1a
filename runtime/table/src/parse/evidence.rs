//! What a column's cells, all of them, say about its type.

use std::fmt;

use super::number::{Mark, Numeral};
use crate::data::column::ColumnType;

/// The first cell that keeps a column from being read as numbers.
#[derive(Clone, Debug)]
pub struct Mismatch {
    /// A line of a file, or a row of a column that came from none.
    pub place: usize,
    pub cell: String,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Reason {
    Word,
    Bool,
    OtherMark,
    LeadingZero,
    Inexact,
    OutOfRange,
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Word | Self::Bool => "which is not a number",
            Self::OtherMark => "whose commas or points do not fit the column's decimal mark",
            Self::LeadingZero => "whose leading zero a number would lose",
            Self::Inexact => "so the column's digits fit neither ints nor floats",
            Self::OutOfRange => "which is outside the range of a float",
        })
    }
}

impl Reason {
    /// The end of a message, with the reader's option that settles it.
    pub fn remedy(self, column: &str, cell: &str) -> String {
        String::from(match self {
            Self::Word => match crate::advice::for_date_or_amount(column, cell) {
                Some(advice) => return format!("; {advice}"),
                None => "; if it stands for a missing value, list it in `missing:`",
            },
            Self::OtherMark => "; `decimal:` sets the mark, which must be the same in every cell",
            Self::LeadingZero => "; to read it as a number, give its type in `schema:`",
            Self::Inexact => "; to round them, declare the column `float` in `schema:`",
            Self::Bool | Self::OutOfRange => "",
        })
    }
}

/// How the cells so far read with one decimal mark.
#[derive(Default)]
pub struct Interpretation {
    pub mismatch: Option<Mismatch>,
    /// Whether a cell uses the decimal mark.
    pub has_mark: bool,
    has_float: bool,
    has_integer_beyond_floats: bool,
}

impl Interpretation {
    pub fn column_type(&self) -> ColumnType {
        if self.has_float { ColumnType::Float } else { ColumnType::Int }
    }

    #[inline]
    fn findings(&self) -> [bool; 4] {
        [self.mismatch.is_some(), self.has_mark, self.has_float, self.has_integer_beyond_floats]
    }

    #[inline]
    fn admit(&mut self, numeral: Numeral, is_declared: bool) -> Result<(), Reason> {
        self.has_mark |= numeral.has_mark;
        self.has_float |= !numeral.is_integer;
        if is_declared {
            return Ok(());
        }
        if numeral.has_leading_zero {
            return Err(Reason::LeadingZero);
        }
        if !numeral.is_modest() {
            if numeral.is_integer {
                let value = numeral.to_int().ok_or(Reason::Inexact)?;
                self.has_integer_beyond_floats |= value as f64 as i128 != i128::from(value);
            } else {
                numeral.to_float(&mut Vec::new()).ok_or(Reason::OutOfRange)?;
            }
        }
        if self.has_float && self.has_integer_beyond_floats { Err(Reason::Inexact) } else { Ok(()) }
    }
}

/// What a column's cells so far say about its type, under each decimal mark.
#[derive(Default)]
pub struct Evidence {
    pub point: Interpretation,
    pub comma: Interpretation,
    /// The place and text of the first number with a point or comma.
    pub first_separated: Option<(usize, String)>,
    first_marker: Option<Mismatch>,
    has_value: bool,
    has_other_than_bool: bool,
    /// A schema asks for numbers, so losing a leading zero or a last digit is the user's choice.
    pub is_declared: bool,
}

impl Evidence {
    pub fn declared() -> Self {
        Self { is_declared: true, ..Self::default() }
    }

    #[inline]
    pub fn observe(&mut self, text: &str, place: usize) {
        if self.is_complete() {
            return;
        }
        let text = trim(text);
        let mismatch = |reason| Some(Mismatch { place, cell: text.into(), reason });
        if text.is_empty() {
            return;
        }
        if is_missing_marker(text) {
            if self.first_marker.is_none() {
                self.first_marker = mismatch(Reason::Word);
            }
            return;
        }
        self.has_value = true;
        self.has_other_than_bool = self.has_other_than_bool || parse_bool(text).is_none();

        let point = Numeral::scan(text, Mark::Point);
        let is_plain = point.is_some_and(|numeral| !numeral.has_mark && !numeral.is_grouped);
        let comma = if is_plain { point } else { Numeral::scan(text, Mark::Comma) };
        let is_number = point.is_some() || comma.is_some();
        if is_number && !is_plain && self.first_separated.is_none() {
            self.first_separated = Some((place, text.into()));
        }
        for (interpretation, numeral) in [(&mut self.point, point), (&mut self.comma, comma)] {
            if interpretation.mismatch.is_some() {
                continue;
            }
            let verdict = match numeral {
                Some(numeral) => interpretation.admit(numeral, self.is_declared),
                None if is_number => Err(Reason::OtherMark),
                None if self.has_other_than_bool => Err(Reason::Word),
                None => Err(Reason::Bool),
            };
            if let Err(reason) = verdict {
                interpretation.mismatch = mismatch(reason);
            }
        }
    }

    /// Whether no further cell can change it.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.has_other_than_bool && self.point.mismatch.is_some() && self.comma.mismatch.is_some()
    }

    /// A count that grows whenever a cell changes anything.
    #[inline]
    pub fn findings(&self) -> usize {
        let own = [
            self.first_separated.is_some(),
            self.first_marker.is_some(),
            self.has_value,
            self.has_other_than_bool,
        ];
        let flags = [own, self.point.findings(), self.comma.findings()];
        flags.as_flattened().iter().filter(|&&flag| flag).count()
    }

    pub fn with(&self, mark: Mark) -> &Interpretation {
        if mark == Mark::Point { &self.point } else { &self.comma }
    }

    pub fn fits(&self, mark: Mark) -> bool {
        self.with(mark).mismatch.is_none()
    }

    /// The type, where it does not depend on reading numbers.
    pub fn type_without_numbers(&self) -> Option<ColumnType> {
        match (self.has_value, &self.first_marker) {
            (false, None) => Some(ColumnType::Float),
            // With no number beside it, `NA` may well be a code.
            (false, Some(_)) => Some(ColumnType::Text),
            (true, _) => (!self.has_other_than_bool).then_some(ColumnType::Bool),
        }
    }

    /// If neither decimal mark reads every cell, the cell that stopped the mark that read more.
    pub fn into_mismatch(self) -> Option<Mismatch> {
        if !self.has_value {
            return self.first_marker;
        }
        self.with(self.longest_lasting()).mismatch.clone()
    }

    /// The mark that reads the most cells.
    pub fn longest_lasting(&self) -> Mark {
        let rank = |mark| match &self.with(mark).mismatch {
            Some(mismatch) => (mismatch.place, mismatch.reason != Reason::OtherMark),
            None => (usize::MAX, true),
        };
        if rank(Mark::Comma) > rank(Mark::Point) { Mark::Comma } else { Mark::Point }
    }
}

#[inline]
pub fn is_missing_marker(text: &str) -> bool {
    matches!(text, "NA" | "N/A" | "NULL" | "null" | "#N/A")
}

#[inline]
pub fn parse_bool(text: &str) -> Option<bool> {
    let truth = text.eq_ignore_ascii_case("true");
    (truth || text.eq_ignore_ascii_case("false")).then_some(truth)
}

/// Takes off spaces of any kind and tabs, but not line breaks.
#[inline]
pub fn trim(text: &str) -> &str {
    let is_solid = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if is_solid(text.as_bytes().first()) && is_solid(text.as_bytes().last()) {
        return text;
    }
    text.trim_matches(is_space)
}

#[inline]
pub fn is_space(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\n' | '\r')
}
