//! The top of a file as one delimiter splits it, and which of its rows is the header.

use hashbrown::HashMap;
use quintet_table::parse::{is_missing_marker, is_number, parse_bool, trim};

use crate::csv::tokenize::rows::{FaultKind, Field, Rows};

const MOST_ROWS: usize = 2000;
const MOST_FIELDS: usize = 1_000_000;
const MOST_FAULTS: usize = 20;

pub(crate) struct Row<'a> {
    pub start: Rows<'a>,
    pub fields: Vec<Field<'a>>,
}

impl Row<'_> {
    pub fn width(&self) -> usize {
        self.fields.len()
    }

    /// The width without the blank fields at the end.
    pub fn reach(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_blank()).map_or(0, |last| last + 1)
    }

    fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_blank()).count()
    }
}

pub(crate) struct Sample<'a> {
    /// Those that are not blank and have no fault.
    pub rows: Vec<Row<'a>>,
    pub has_too_many_columns: bool,
}

impl<'a> Sample<'a> {
    pub fn take(mut position: Rows<'a>) -> Self {
        Self::take_counting_faults(&mut position).0
    }

    /// Whether more text would give the same sample. The margin is for other delimiters, which may
    /// see fewer rows in it.
    pub fn fits(mut position: Rows<'a>) -> bool {
        let length = position.rest.len();
        Self::take_counting_faults(&mut position).1 == 0 && position.rest.len() > length / 4
    }

    fn take_counting_faults(position: &mut Rows<'a>) -> (Self, usize) {
        let mut sample = Self { rows: Vec::new(), has_too_many_columns: false };
        let (mut fields, mut field_count, mut faults) = (Vec::new(), 0, 0);
        while sample.rows.len() < MOST_ROWS && field_count < MOST_FIELDS && faults < MOST_FAULTS {
            let start = position.clone();
            match position.read(&mut fields) {
                Ok(false) => break,
                Ok(true) if fields.iter().all(Field::is_blank) => {}
                Ok(true) => {
                    field_count += fields.len();
                    sample.rows.push(Row { start, fields: fields.clone() });
                }
                // A fault must not hand the file to a wrong delimiter that cannot see it.
                Err(fault) => {
                    sample.has_too_many_columns |= fault.kind == FaultKind::ManyColumns;
                    faults += 1;
                    position.skip_line();
                }
            }
        }
        (sample, faults)
    }

    /// The index of the first row that is as wide as the commonest row and not mostly empty.
    pub fn header(&self) -> usize {
        let commonest = self.commonest_width();
        // Columns that are empty throughout say nothing about any one row.
        let mut is_used = vec![false; commonest];
        for row in &self.rows {
            is_used
                .iter_mut()
                .zip(&row.fields)
                .for_each(|(used, field)| *used |= !field.is_blank());
        }
        let used = is_used.iter().filter(|&&used| used).count();
        let is_mostly_empty = |index: usize| {
            let doubled = self.rows[index].filled() * 2;
            // A title padded to two columns is only half empty, so the row below decides.
            doubled < used || (doubled == used && self.is_title_of_next(index))
        };
        let qualifies =
            |&index: &usize| self.rows[index].width() >= commonest && !is_mostly_empty(index);
        let first = (0..self.rows.len()).find(qualifies).unwrap_or(0);
        match first.checked_sub(1) {
            Some(above) if !is_mostly_empty(above) && self.lacks_only_trailing_delimiter(above) => {
                above
            }
            _ => first,
        }
    }

    /// A tie goes to the wider. If no two rows agree, the first that could head a table decides.
    fn commonest_width(&self) -> usize {
        let mut counts = HashMap::new();
        self.rows.iter().for_each(|row| *counts.entry(row.width()).or_insert(0usize) += 1);
        match counts.into_iter().max_by_key(|&(width, count)| (count, width)) {
            Some((width, 2..)) => width,
            _ => {
                let above_last = &self.rows[..self.rows.len().saturating_sub(1)];
                above_last.iter().map(Row::width).find(|&width| width > 1).unwrap_or(1)
            }
        }
    }

    /// Whether the rows below are wider than this one only by empty cells.
    fn lacks_only_trailing_delimiter(&self, index: usize) -> bool {
        let (reach, below) = (self.rows[index].reach(), &self.rows[index + 1..]);
        below.first().is_some_and(|next| next.reach() <= reach)
            && below.iter().filter(|row| row.reach() <= reach).count() * 2 > below.len()
            && !self.has_word_above_value(index + 1)
    }

    pub fn is_title_of_next(&self, index: usize) -> bool {
        let (row, Some(next)) = (&self.rows[index], self.rows.get(index + 1)) else { return false };
        let is_set_apart = next.start.line > row.start.line + 1 && row.reach() == 1;
        let is_all_words = next.fields.iter().all(|field| field.is_blank() || is_word(field));
        next.filled() > row.filled()
            && is_all_words
            && (is_set_apart || self.has_word_above_value(index + 1))
    }

    /// The mark of a header: a word where the next row has a number or a bool.
    fn has_word_above_value(&self, index: usize) -> bool {
        let Some([row, next, ..]) = self.rows.get(index..) else { return false };
        row.fields.iter().zip(&next.fields).any(|(above, below)| is_word(above) && is_value(below))
    }
}

pub(crate) fn is_value(field: &Field) -> bool {
    is_number(trim(field.text)) || parse_bool(trim(field.text)).is_some()
}

pub(crate) fn is_word(field: &Field) -> bool {
    !field.is_blank() && !is_value(field) && !is_missing_marker(trim(field.text))
}
