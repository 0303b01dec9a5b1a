//! Which of the first rows of a file or a sheet is the header.

use hashbrown::HashMap;

use super::field::{Field, is_value, is_word};

pub(crate) struct Row<'a> {
    pub line: usize,
    /// The text from the start of the row on, if it came from text.
    pub rest: &'a str,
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
    /// Without the rows that are blank or cannot be split.
    pub rows: Vec<Row<'a>>,
    pub has_too_many_columns: bool,
}

impl Sample<'_> {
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

    /// A tie goes to the wider. If no two rows agree, it is the width of the first row that has
    /// several fields and is not the last.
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
        let is_set_apart = next.line > row.line + 1 && row.reach() == 1;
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
