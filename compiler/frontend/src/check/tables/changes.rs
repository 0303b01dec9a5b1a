//! Replacing a table's rows, columns and cells, and the type that the table has then.

use std::rc::Rc;

use super::{Part, cell_of, field_for};
use crate::check::calls::lang_items::LangItem;
use crate::check::containers::positions::Position;
use crate::check::containers::replacement::Merge;
use crate::check::types::lattice::{join, union, widen};
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker};
use crate::ir::{RecordType, Type};
use crate::source::Span;

/// A field's type once one of its cells holds a value of the type `given`.
fn storing(own: &Type, given: &Type) -> Type {
    let (given, wider) = (cell_of(given), join(own, &cell_of(given)));
    // Either the value converts to the column's type, or a float turns an int column into floats.
    // An optional float may be none and leave the ints as they are, so that case gives `any`.
    let is_settled = wider.present() == own.present() || given == Type::Double;
    if is_settled { wider } else { union(own, &given) }
}

fn is_update(name: &Value) -> bool {
    matches!(name.origin, Origin::UpdatedName)
}

impl Checker<'_> {
    /// The table's type after a `value` is stored at `positions`. `None` if it cannot be stored.
    pub(crate) fn table_after(
        &self,
        rows: &RecordType,
        positions: &[Position],
        value: &Type,
    ) -> Option<Type> {
        let mut changed = rows.clone();
        // Only in a table of named tuples may a column come to hold values of different types.
        let merge: Merge = match rows.name {
            Some(_) => |left, right| Some(join(left, right)),
            None => widen,
        };
        match (Part::at(positions)?, value.present()) {
            (Part::NewRow | Part::Row(_), Type::Record(row)) if row.is_like(rows) => {
                for ((_, own), (_, given)) in changed.fields.iter_mut().zip(&row.fields) {
                    *own = storing(own, given);
                }
            }
            // The record's fields are matched by name at run time, and missing ones become none.
            (Part::NewRow | Part::Row(_), Type::Record(row))
                if row.name.is_none() && rows.name.is_none() =>
            {
                return Some(Type::Table(None));
            }
            (Part::NewRow | Part::Row(_), Type::Any) => {
                changed.fields.iter_mut().for_each(|field| field.1 = Type::Any)
            }
            (Part::NewRow | Part::Row(_), _) => return None,
            (Part::Column(name) | Part::Cell(name, ..) | Part::Cells(name, _), _)
                if name.literal_text().is_none() =>
            {
                return Some(Type::Table(None));
            }
            (Part::Column(name), _) => {
                let text = name.literal_text()?;
                let exact = || rows.fields.iter().position(|(own, _)| own == text);
                match if is_update(name) { rows.column_position(text) } else { exact() } {
                    Some(position) => changed.fields[position].1 = field_for(value),
                    None => {
                        changed.name = None;
                        changed.fields.push((text.clone(), field_for(value)));
                    }
                }
            }
            (Part::Cell(name, _, rest), _) => {
                let field = &mut changed.fields[rows.column_position(name.literal_text()?)?].1;
                let cell = self.widened_for(field, rest, value, merge)?;
                *field = storing(field, if rest.is_empty() { value } else { &cell });
            }
            (Part::Cells(name, _), _) => {
                let field = &mut changed.fields[rows.column_position(name.literal_text()?)?].1;
                merge(field, &field_for(value))?;
                // The slice may be empty, and then changes nothing.
                *field = union(field, &field_for(value));
            }
        }
        Some(Type::Table(Some(Rc::new(changed))))
    }

    /// `table` with the part at `positions` replaced.
    pub(crate) fn replace_in_table(
        &mut self,
        table: &Value,
        positions: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let after = match &table.type_ {
            Type::Table(Some(rows)) => self.table_after(rows, positions, &value.type_),
            _ => None,
        };
        let type_ = after.unwrap_or(table.type_.clone());
        let changed = match Part::at(positions) {
            Some(Part::NewRow) => self.store_row(table, &type_, None, value, span)?,
            Some(Part::Row(row)) => {
                let row = self.index(row)?;
                self.store_row(table, &type_, Some(row), value, span)?
            }
            Some(Part::Column(name)) => {
                self.note_boxing(&field_for(&value.type_), &Type::Any);
                self.store_column(table, name, is_update(name), value, span)?
            }
            Some(Part::Cell(name, row, rest)) => {
                let row = self.index(row)?;
                let mut cell = value;
                if !rest.is_empty() {
                    let place = [Position::Field(name.clone()), Position::Index(row.clone())];
                    let old = self.subscript_table(table, &place, span)?;
                    let wider = self.widened_for(&old.type_, rest, &cell.type_, widen);
                    let old = self.convert(old.clone(), &wider.unwrap_or(old.type_))?;
                    cell = self.replace(old, rest, cell, span)?;
                }
                let field = self.field_type_in(&type_, name)?;
                let cell = self.convert(cell, &field)?;
                let cell = self.coerce_to_column(table, name, cell)?;
                self.call_library(
                    LangItem::WithCell,
                    vec![table.clone(), name.clone(), row, cell],
                    span,
                )?
            }
            Some(Part::Cells(name, slice)) => {
                let column = self.subscript_table(table, &positions[..1], span)?;
                let field = self.field_type_in(&type_, name)?;
                let cells = match value.rank() {
                    _ if field == Type::Any => value,
                    0 => self.convert(value, &field)?,
                    _ => self.convert(value, &Type::array(field, 1))?,
                };
                let cells = self.coerce_to_column(table, name, cells)?;
                let column = self.replace(column, std::slice::from_ref(slice), cells, span)?;
                self.store_column(table, name, true, column, span)?
            }
            None => {
                return self.error(
                    span,
                    "a table's row, column or cell can be assigned to, but not this part",
                );
            }
        };
        Ok(self.retyped(changed, &type_))
    }

    /// The named column's cell type, or `any` unless the schema and the name are both known.
    fn field_type_in(&mut self, table: &Type, name: &Value) -> Checked<Type> {
        let Type::Table(Some(rows)) = table else { return Ok(Type::Any) };
        let position = self.field_position(rows, name, "table", "column")?;
        Ok(position.map_or(Type::Any, |position| rows.fields[position].1.clone()))
    }

    fn store_column(
        &mut self,
        table: &Value,
        name: &Value,
        is_update: bool,
        cells: Value,
        span: Span,
    ) -> Checked<Value> {
        let name = if is_update { self.own_name(table, name)? } else { name.clone() };
        self.call_library(LangItem::WithColumn, vec![table.clone(), name, cells], span)
    }

    /// A column's name as the table spells it, which may differ in letter case. If `holder` is not
    /// a table, the name is unchanged.
    pub(crate) fn own_name(&mut self, holder: &Value, name: &Value) -> Checked<Value> {
        if let (Type::Table(Some(rows)), Some(text)) = (&holder.type_, name.literal_text())
            && let Some(position) = rows.column_position(text)
        {
            return Ok(Value::text(&rows.fields[position].0, name.span));
        }
        self.call_library(LangItem::OwnName, vec![holder.clone(), name.clone()], name.span)
    }

    /// Replaces a row, or appends one if `row` is `None`. `after` is the table's resulting type.
    fn store_row(
        &mut self,
        table: &Value,
        after: &Type,
        row: Option<Value>,
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let value = match after {
            Type::Table(Some(rows)) => self.convert(value, &Type::Record(rows.clone()))?,
            _ => self.present(value, "for a row")?,
        };
        let (function, values) = match (after, &value.type_, row) {
            (Type::Table(Some(_)), Type::Record(record), None) => {
                (LangItem::WithNewCells, self.fields_of(&value, record))
            }
            (_, Type::Record(_) | Type::Any, row) => {
                self.note_boxing(&value.type_, after);
                (LangItem::WithRow, vec![row.unwrap_or(Value::none(span)), value])
            }
            _ => {
                return self.error(
                    value.span,
                    format!(
                        "a table's row must be a {}, not {}",
                        self.frame.rules().words.record,
                        self.spell(&value.type_)
                    ),
                );
            }
        };
        self.call_library(function, [vec![table.clone()], values].concat(), span)
    }
}
