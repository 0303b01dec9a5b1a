//! Grouped columns. An operation row by row is done on the plain column, and keeps the groups.

use super::column_of;
use crate::check::calls::lang_items::LangItem;
use crate::check::coerce::broadcast::Operation;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::ir::{HandleType, Type};
use crate::source::Span;

pub fn grouped_cell(type_: &Type) -> Option<&Type> {
    match type_.as_handle()? {
        HandleType::GroupedColumn(cell) => Some(cell),
        _ => None,
    }
}

fn grouped(column: &Type) -> Type {
    let cell = column.element().map_or(Type::Any, |cell| cell.present().clone());
    Type::handle(HandleType::GroupedColumn(cell))
}

impl Checker<'_> {
    /// `g.name`
    pub(crate) fn grouped_column(
        &mut self,
        groups: &Value,
        name: &Value,
        span: Span,
    ) -> Checked<Value> {
        let mut column = Type::column(Type::Any);
        if let Some(HandleType::Groups { rows: Some(rows), .. }) = groups.type_.as_handle()
            && let Some(position) = self.field_position(rows, name, "table", "column")?
        {
            column = column_of(&rows.fields[position].1);
        }
        let found = self.call_library(LangItem::Field, vec![groups.clone(), name.clone()], span)?;
        Ok(self.retyped(found, &grouped(&column)))
    }

    pub(crate) fn ungrouped(&mut self, value: Value) -> Checked<Value> {
        let Some(cell) = grouped_cell(&value.type_).cloned() else { return Ok(value) };
        let span = value.span;
        let column = self.call_library(LangItem::PerRow, vec![value.clone(), value], span)?;
        Ok(self.retyped(column, &Type::column(cell)))
    }

    /// `None` unless an operand is grouped. A column of one value for each group, as a statistic
    /// gives, is spread over the rows.
    pub(crate) fn within_groups(
        &mut self,
        operands: &[Value],
        span: Span,
        operation: Operation<Self>,
    ) -> Option<Checked<Value>> {
        let model = operands.iter().find(|operand| grouped_cell(&operand.type_).is_some())?;
        let columns = self.each(operands, |checker, operand| {
            let cell = match &operand.type_ {
                Type::Column(cell) => cell,
                other => match grouped_cell(other) {
                    Some(cell) => cell,
                    None => return Ok(operand.clone()),
                },
            };
            let column = checker.call_library(
                LangItem::PerRow,
                vec![model.clone(), operand.clone()],
                span,
            )?;
            Ok(checker.retyped(column, &Type::column(cell.clone())).at(operand.span))
        });
        Some(columns.and_then(|columns| operation(self, columns)).and_then(|result| {
            let type_ = grouped(&result.type_.element().map_or(Type::Any, |cell| column_of(&cell)));
            let regrouped =
                self.call_library(LangItem::Regrouped, vec![model.clone(), result], span)?;
            Ok(self.retyped(regrouped, &type_))
        }))
    }
}
