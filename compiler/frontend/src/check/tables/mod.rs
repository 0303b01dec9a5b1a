//! Reading a table's rows, columns and cells.
//!
//! Where the columns are known, they are the fields of the table's type, in the runtime's order.
//! A field's type is that of the cells as they are stored, or `any` if that depends on the run.

pub mod changes;
pub mod groups;
pub mod samples;
pub mod schemas;

use std::rc::Rc;

use crate::check::calls::lang_items::LangItem;
use crate::check::containers::positions::Position;
use crate::check::types::value::{Shape, Value};
use crate::check::{Checked, Checker};
use crate::ir::{RecordType, Type};
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Subscript};
use groups::grouped_cell;

/// The type that a value has once it is in a cell. Numbers there have 64 bits.
pub fn cell_of(value: &Type) -> Type {
    match value {
        Type::Int => Type::Long,
        Type::Float => Type::Double,
        Type::Char => Type::Text,
        Type::Optional(inner) => cell_of(inner).or_none(),
        _ => value.clone(),
    }
}

/// The type of a column whose cells have the type `field`.
pub fn column_of(field: &Type) -> Type {
    Type::column(match cell_of(field.present()) {
        cell @ (Type::Long | Type::Double | Type::Text | Type::Bool | Type::Never) => cell,
        _ => Type::Any,
    })
}

/// The cell type of a column made from this array, column or scalar.
pub fn field_for(value: &Type) -> Type {
    let cell = match (grouped_cell(value.present()), value.present().element()) {
        (Some(cell), _) => cell.clone().or_none(),
        (None, element) => element.unwrap_or(value.clone()),
    };
    // An optional array may be none, which then fills every cell.
    if value.is_optional() { cell_of(&cell).or_none() } else { cell_of(&cell) }
}

/// The part of a table that a subscript selects.
pub enum Part<'p> {
    NewRow,
    Row(&'p Value),
    Column(&'p Value),
    /// The column's name, the row, and any positions inside the cell.
    Cell(&'p Value, &'p Value, &'p [Position]),
    /// The column's name, and the slice of its rows.
    Cells(&'p Value, &'p Position),
}

impl<'p> Part<'p> {
    pub fn at(positions: &'p [Position]) -> Option<Self> {
        Some(match positions {
            [Position::End] => Part::NewRow,
            [only] if let Some(name) = only.name() => Part::Column(name),
            [Position::Index(row)] => Part::Row(row),
            [column, slice @ Position::Slice(..)] => Part::Cells(column.name()?, slice),
            [column, Position::Index(row), rest @ ..]
            | [Position::Index(row), column, rest @ ..]
                if let Some(name) = column.name() =>
            {
                Part::Cell(name, row, rest)
            }
            _ => return None,
        })
    }
}

impl Checker<'_> {
    /// DaMPL's `Sale[]`.
    pub(crate) fn empty_table_of_tuples(
        &mut self,
        expression: &Expression,
    ) -> Option<Checked<Value>> {
        let ExpressionKind::Index { base, subscripts } = &expression.kind else { return None };
        let (ExpressionKind::Name(name), [Subscript::End]) = (&base.kind, &subscripts[..]) else {
            return None;
        };
        let (defined, labels) = *self.definitions.tuples.get(&**name)?;
        self.index_definition(base.span, defined.span);
        let fields = labels.iter().map(|label| (label.text.clone(), Type::Never)).collect();
        let rows = Rc::new(RecordType { name: Some(name.clone()), fields });
        Some(self.empty_value(&Type::Table(Some(rows)), expression.span))
    }

    pub(crate) fn empty_table(
        &mut self,
        rows: Option<&Rc<RecordType>>,
        span: Span,
    ) -> Checked<Value> {
        let row_name = rows.and_then(|rows| rows.name.as_deref()).unwrap_or_default();
        let names = rows.iter().flat_map(|rows| &rows.fields).map(|(name, _)| &**name);
        let names =
            [row_name].into_iter().chain(names).map(|name| Value::text(name, span)).collect();
        let table = self.call_library(LangItem::EmptyTable, names, span)?;
        Ok(self.retyped(table, &Type::Table(rows.cloned())))
    }

    pub(crate) fn subscript_table(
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
        // Read one cell directly, without building its column or its row.
        if let Some(Part::Cell(name, row, rest)) = Part::at(positions)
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
                let title = (found.zip(rows.as_ref()))
                    .map(|((position, _), rows)| self.titled(&rows.fields[position].0));
                let column =
                    self.call_library(LangItem::Field, vec![table.clone(), name.clone()], span)?;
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
                self.call_library(LangItem::Item, arguments, span)?
            }
            (position, ..) => return Err(self.not_indexable(table, position, span)),
        };
        self.subscript(part, &positions[1..], span)
    }

    pub(crate) fn titled(&mut self, title: &Rc<str>) -> Shape {
        Shape::titled(Some(self.facts.title_id(title)))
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
            LangItem::Cell,
            vec![table.clone(), Value::long(position as i64, span), row.clone()],
            span,
        )?;
        self.convert(cell, &type_)
    }
}
