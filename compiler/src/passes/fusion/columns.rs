//! The checker computes on a column's cells as an array, and makes a column of each result. This
//! hands the array straight from one operation to the next.

use quintet_frontend::ir::{Action, LibCall, Operand, Operator, Statement, Type};

use super::window::names_column;
use super::{Fusion, Window};

pub fn step(_: &mut Fusion, window: &mut Window, mut statement: Statement) -> Statement {
    let Action::Apply { target: Some(target), operator, operands } = &mut statement.action else {
        return statement;
    };
    let shortcut = match operator {
        Operator::Cast => tagged_cells(window, &operands[0])
            .filter(|cells| window.function.type_of(cells) == window.function[*target].type_)
            .inspect(|_| *operator = Operator::Copy),
        _ if names_column(operator) => earlier_model(window, &operands[0]),
        _ => None,
    };
    if let Some(shortcut) = shortcut {
        window.add_read(&shortcut);
        operands[0] = shortcut;
    }
    statement
}

fn tagged_cells(window: &Window, tagged: &Operand) -> Option<Operand> {
    let (Operator::Tag, [column]) = window.operation(tagged)? else { return None };
    cells(window, column)
}

/// The array from which a column without a name in the source was made.
fn cells(window: &Window, column: &Operand) -> Option<Operand> {
    let local = &window.function[column.local()?];
    if local.name.is_some() || !matches!(local.type_, Type::Column(_)) {
        return None;
    }
    match window.operation(column)? {
        (Operator::Copy, [source]) => cells(window, source),
        (operator, [_, source]) if operator.libcall() == Some(LibCall::NamedLike) => {
            cells(window, source)
        }
        (operator, [_, array]) if operator.libcall() == Some(LibCall::ColumnLike) => {
            Some(array.clone())
        }
        _ => None,
    }
}

/// The column from which this one took its name.
fn earlier_model(window: &Window, column: &Operand) -> Option<Operand> {
    match window.operation(column)? {
        (Operator::Copy, [source]) => earlier_model(window, source),
        (operator, [model, _]) if names_column(operator) => Some(model.clone()),
        _ => None,
    }
}
