//! Building and changing a column a cell at a time.

use std::sync::Arc;

use super::{Column, ColumnType, Contents, Origin, Values};
use crate::data::bitmap::Bitmap;
use crate::data::cell::Cell;
use crate::data::texts::Texts;

impl Column {
    /// Ints with floats make floats, and other mixes make a mixed column. With no values at all it
    /// holds floats, as such a column of a file does.
    pub fn from_cells<'a>(name: &str, cells: impl IntoIterator<Item = Cell<'a>>) -> Self {
        let cells: Vec<Cell> = cells.into_iter().collect();
        let column_type =
            cells.iter().filter_map(|cell| cell.column_type()).reduce(ColumnType::join);
        let mut column = Self::of_type(name, column_type.unwrap_or(ColumnType::Float), cells);
        if column_type.is_none() {
            Arc::make_mut(&mut column.contents).origin = Some(Arc::new(Origin::NoValues));
        }
        column
    }

    pub fn empty(name: &str, column_type: ColumnType) -> Self {
        Self::of_type(name, column_type, [])
    }

    /// Every cell must fit the type.
    pub(crate) fn of_type<'a>(
        name: &str,
        column_type: ColumnType,
        cells: impl IntoIterator<Item = Cell<'a>>,
    ) -> Self {
        let mut values = match column_type {
            ColumnType::Int => Values::Int(Vec::new()),
            ColumnType::Float => Values::Float(Vec::new()),
            ColumnType::Bool => Values::Bool(Vec::new()),
            ColumnType::Text => Values::Text(Texts::default()),
            ColumnType::Mixed => Values::Mixed(Vec::new()),
        };
        let mut validity = Bitmap::default();
        for (row, cell) in cells.into_iter().enumerate() {
            values.store(row, cell);
            validity.push(!matches!(cell, Cell::None));
        }
        Self::from_parts(name, values, validity, None)
    }

    /// Adds a row, in place unless the rows are shared. If the cell does not fit, the column
    /// widens, or takes the cell's type if it has no values.
    pub fn push(&mut self, cell: Cell) {
        let contents = self.prepare_for(cell);
        let is_none = matches!(cell, Cell::None);
        if is_none || contents.validity.is_some() {
            contents.validity_mut().push(!is_none);
        }
        contents.values.store(contents.length, cell);
        contents.none_count += usize::from(is_none);
        contents.length += 1;
    }

    /// Replaces a row, as [`Self::push`] adds one. It does nothing past the end.
    pub fn set(&mut self, row: usize, cell: Cell) {
        if row >= self.len() {
            return;
        }
        let (was_none, is_none) = (!self.has_value(row), matches!(cell, Cell::None));
        let contents = self.prepare_for(cell);
        if was_none != is_none {
            contents.validity_mut().set(row, !is_none);
            contents.none_count =
                contents.none_count + usize::from(is_none) - usize::from(was_none);
        }
        contents.values.store(row, cell);
        // The cell that explained the type may have gone.
        contents.origin.take_if(|origin| matches!(**origin, Origin::Mismatch { .. }));
    }

    #[inline]
    fn prepare_for(&mut self, cell: Cell) -> &mut Contents {
        let own = self.column_type();
        if let Some(given) = cell.column_type()
            && (given != own || self.is_untyped())
        {
            let needed = match own.join(given) {
                ColumnType::Float if !self.is_untyped() => ColumnType::Float,
                _ if self.is_all_none() => given,
                joined => joined,
            };
            if needed != own || self.is_untyped() {
                *self = Self::of_type(self.name(), needed, self.cells());
            }
        }
        Arc::make_mut(&mut self.contents)
    }
}

impl Contents {
    fn validity_mut(&mut self) -> &mut Bitmap {
        self.validity.get_or_insert_with(|| Bitmap::filled(self.length, true))
    }
}

impl Values {
    /// Replaces a row, or adds the one just past the end.
    #[inline]
    fn store(&mut self, row: usize, cell: Cell) {
        fn put<T>(values: &mut Vec<T>, row: usize, value: T) {
            match values.get_mut(row) {
                Some(slot) => *slot = value,
                None => values.push(value),
            }
        }
        match (self, cell) {
            (Self::Int(values), Cell::Int(value)) => put(values, row, value),
            (Self::Int(values), _) => put(values, row, 0),
            (Self::Float(values), Cell::Float(value)) => put(values, row, value),
            (Self::Float(values), Cell::Int(value)) => put(values, row, value as f64),
            (Self::Float(values), _) => put(values, row, 0.0),
            (Self::Bool(values), _) => put(values, row, matches!(cell, Cell::Bool(true))),
            (Self::Text(texts), Cell::Text(text)) => texts.store(row, text),
            (Self::Text(texts), _) => texts.store(row, ""),
            (Self::Mixed(cells), _) => put(cells, row, cell.into()),
        }
    }
}
