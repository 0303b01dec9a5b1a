//! Reading and changing a table's rows, columns and cells.
//!
//! Where the columns are known, they are the fields of the table's type, in the runtime's order.

use std::rc::Rc;

use super::lattice::join;
use super::positions::Position;
use super::value::{Shape, Value};
use super::{Checked, Checker};
use crate::ir::{RecordType, Type};
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Subscript};

/// The type of the column that holds values of this one.
pub fn column_of(field: &Type) -> Type {
    Type::column(match field.present() {
        Type::Int | Type::Long => Type::Long,
        Type::Float | Type::Double => Type::Double,
        Type::Char | Type::Text => Type::Text,
        cell @ (Type::Bool | Type::Never) => cell.clone(),
        _ => Type::Any,
    })
}

/// What an assignment to a part of a table replaces.
enum Target<'p> {
    NewRow,
    Row(&'p Value),
    Column(&'p Value),
    /// The column's name, the row, and any positions inside the cell.
    Cell(&'p Value, &'p Value, &'p [Position]),
}

fn target(positions: &[Position]) -> Option<Target<'_>> {
    Some(match positions {
        [Position::End] => Target::NewRow,
        [only] if let Some(name) = only.name() => Target::Column(name),
        [Position::Index(row)] => Target::Row(row),
        [column, Position::Index(row), rest @ ..] | [Position::Index(row), column, rest @ ..]
            if let Some(name) = column.name() =>
        {
            Target::Cell(name, row, rest)
        }
        _ => return None,
    })
}

impl Checker<'_> {
    /// DaMPL's `Sale[]`.
    pub(super) fn empty_table_of_tuples(
        &mut self,
        expression: &Expression,
    ) -> Option<Checked<Value>> {
        let ExpressionKind::Index { base, subscripts } = &expression.kind else { return None };
        let (ExpressionKind::Name(name), [Subscript::End]) = (&base.kind, &subscripts[..]) else {
            return None;
        };
        let (_, labels) = self.definitions.tuples.get(&**name)?;
        let fields = labels.iter().map(|label| (label.text.clone(), Type::Never)).collect();
        let rows = Rc::new(RecordType { name: Some(name.clone()), fields });
        Some(self.empty_value(&Type::Table(Some(rows)), expression.span))
    }

    pub(super) fn empty_table(
        &mut self,
        rows: Option<&Rc<RecordType>>,
        span: Span,
    ) -> Checked<Value> {
        let names = rows
            .iter()
            .flat_map(|rows| &rows.fields)
            .map(|(name, _)| Value::text(name, span))
            .collect();
        let table = self.call_library("_empty_table", names, span)?;
        Ok(self.retyped(table, &Type::Table(rows.cloned())))
    }

    pub(super) fn subscript_table(
        &mut self,
        table: &Value,
        positions: &[Position],
        span: Span,
    ) -> Checked<Value> {
        let Type::Table(rows) = &table.type_ else { unreachable!("the caller has seen a table") };
        let known = |checker: &mut Self, name: &Value| match rows {
            Some(rows) => Ok(checker
                .field_position(rows, name, "table", "column")?
                .map(|position| (position, &rows.fields[position].1))),
            None => Ok(None),
        };
        // One cell needs neither its column nor its row.
        if let Some(Target::Cell(name, row, rest)) = target(positions)
            && let Some((position, type_)) = known(self, name)?
        {
            let row = self.index(row)?;
            let cell = self.cell_at(table, position, type_, &row, span)?;
            return self.subscript(cell, rest, span);
        }
        let part = match (&positions[0], positions[0].name(), rows) {
            (_, Some(name), _) => {
                let found = known(self, name)?;
                let type_ = found.map_or(Type::column(Type::Any), |(_, field)| column_of(field));
                let title = found.zip(rows.as_ref()).map(|((position, _), rows)| {
                    self.note_title(&rows.fields[position].0, name.span)
                });
                let column =
                    self.call_library("_field", vec![table.clone(), name.clone()], span)?;
                self.retyped(column, &type_).with_shape(title.unwrap_or(Shape::UNKNOWN))
            }
            (Position::Index(index), ..) if index.type_ == Type::Any => {
                let tagged = self.convert(table.clone(), &Type::Any)?;
                return self.look_up(&tagged, index, &positions[1..], span);
            }
            (Position::Index(index), _, Some(rows)) => {
                let row = self.index(index)?;
                let cells = self.each(
                    rows.fields.iter().enumerate(),
                    |checker, (position, (_, type_))| {
                        checker.cell_at(table, position, type_, &row, span)
                    },
                )?;
                let fields = rows
                    .fields
                    .iter()
                    .zip(&cells)
                    .map(|((name, _), cell)| (name.clone(), cell.type_.clone()));
                self.assemble_record(
                    &Rc::new(RecordType { name: rows.name.clone(), fields: fields.collect() }),
                    cells,
                    span,
                )?
            }
            (Position::Index(index), _, None) => {
                let arguments = vec![table.clone(), self.index(index)?];
                self.call_library("_item", arguments, span)?
            }
            (position, ..) => return Err(self.not_indexable(table, position, span)),
        };
        self.subscript(part, &positions[1..], span)
    }

    pub(super) fn note_title(&mut self, title: &Rc<str>, place: Span) -> Shape {
        self.titles.insert(place, title.clone());
        Shape::titled(Some(place))
    }

    fn cell_at(
        &mut self,
        table: &Value,
        position: usize,
        type_: &Type,
        row: &Value,
        span: Span,
    ) -> Checked<Value> {
        let type_ = self.filled_type(type_.clone(), span)?;
        let cell = self.call_library(
            "_cell",
            vec![table.clone(), Value::long(position as i64, span), row.clone()],
            span,
        )?;
        self.convert(cell, &type_)
    }

    /// The type that a table has once that part of it holds a `value`.
    pub(super) fn table_widened_for(
        &self,
        rows: &Rc<RecordType>,
        positions: &[Position],
        value: &Type,
    ) -> Option<Type> {
        let mut widened = RecordType::clone(rows);

        match (target(positions)?, value.present()) {
            (Target::NewRow | Target::Row(_), Type::Record(row)) if row.is_like(rows) => {
                widened
                    .fields
                    .iter_mut()
                    .zip(&row.fields)
                    .for_each(|(own, given)| own.1 = join(&own.1, &given.1));
            }
            (Target::NewRow | Target::Row(_), Type::Any) => {
                widened.fields.iter_mut().for_each(|field| field.1 = Type::Any)
            }
            (Target::NewRow | Target::Row(_), _) => return None,
            (Target::Column(name), _) => {
                let Some(name) = name.literal_text().cloned() else {
                    return Some(Type::Table(None));
                };
                let cell = value.present().element().unwrap_or(value.clone());
                match rows.position(&name) {
                    Some(position) => widened.fields[position].1 = cell,
                    None => {
                        widened.name = None;
                        widened.fields.push((name, cell));
                    }
                }
            }
            (Target::Cell(name, _, rest), _) => {
                let Some(name) = name.literal_text().cloned() else {
                    return Some(Type::Table(None));
                };
                let field = &mut widened.fields[rows.position(&name)?].1;
                // Only a tuple's field may come to hold values of unlike types.
                let merge = if rows.name.is_some() {
                    |left: &Type, right: &Type| Some(join(left, right))
                } else {
                    super::lattice::widen
                };
                *field = self.widened_for(field, rest, value, merge)?;
            }
        }
        Some(Type::Table(Some(Rc::new(widened))))
    }

    /// `table` with the part at `positions` replaced.
    pub(super) fn replace_in_table(
        &mut self,
        table: &Value,
        positions: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let Type::Table(rows) = &table.type_ else { unreachable!("the caller has seen a table") };
        let type_ = match rows {
            Some(rows) => self.table_widened_for(rows, positions, &value.type_),
            None => Some(Type::Table(None)),
        };
        let changed = match target(positions) {
            Some(Target::NewRow) => self.store_row(table, None, value, span)?,
            Some(Target::Row(row)) => {
                let row = self.index(row)?;
                self.store_row(table, Some(row), value, span)?
            }
            Some(Target::Column(name)) => {
                self.call_library("_with_column", vec![table.clone(), name.clone(), value], span)?
            }
            Some(Target::Cell(name, row, rest)) => {
                let row = self.index(row)?;
                let mut cell = value;
                if !rest.is_empty() {
                    let old = self.subscript_table(
                        table,
                        &[Position::Field(name.clone()), Position::Index(row.clone())],
                        span,
                    )?;
                    cell = self.replace(old, rest, cell, span)?;
                }
                if let Some(rows) = rows
                    && let Some(position) = self.field_position(rows, name, "table", "column")?
                {
                    cell = self.convert(cell, &rows.fields[position].1)?;
                }
                self.call_library("_with_cell", vec![table.clone(), name.clone(), row, cell], span)?
            }
            None => {
                return self.error(
                    span,
                    "a table's row, column or cell can be assigned to, but not this part",
                );
            }
        };
        Ok(self.retyped(changed, type_.as_ref().unwrap_or(&table.type_)))
    }

    /// Replaces a row, or adds one.
    fn store_row(
        &mut self,
        table: &Value,
        row: Option<Value>,
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let value = match &table.type_ {
            Type::Table(Some(rows)) => self.convert(value, &Type::Record(rows.clone()))?,
            _ => self.present(value, "for a row")?,
        };
        let (function, values) = match (&table.type_, &value.type_, row) {
            (Type::Table(Some(_)), Type::Record(record), None) => {
                ("_with_new_cells", self.fields_of(&value, record))
            }
            (_, Type::Record(_) | Type::Any, row) => {
                ("_with_row", vec![row.unwrap_or(Value::none(span)), value])
            }
            _ => {
                return self.error(
                    value.span,
                    format!(
                        "a table's row must be a {}, not {}",
                        self.frame.rules.words.record,
                        self.spell(&value.type_)
                    ),
                );
            }
        };
        self.call_library(function, [vec![table.clone()], values].concat(), span)
    }
}
