//! Computes on a column of repetitive text once for each distinct text, not for each row.

use quintet_frontend::ir::{Action, Builder, LibCall, Operand, Operator, Statement, Type};

use super::chains::can_sink;

use super::{Fusion, Window};

pub fn step(fusion: &mut Fusion, window: &mut Window, mut statement: Statement) -> Statement {
    let Some((position, column)) = tagged_text(fusion, window, &statement) else {
        return statement;
    };
    let (mut tag, type_) = (window.take(&[position]), window.function.type_of(&column));
    let mut builder = Builder::new(window.function, statement.span);
    let distinct = builder.libcall(LibCall::DistinctValues, vec![column.clone()], type_);
    let Action::Apply { target: Some(target), .. } = &mut statement.action else {
        unreachable!("it gives a column")
    };
    let results = builder.function.add_local(None, builder.function[*target].type_.clone());
    let (target, operands) = (std::mem::replace(target, results), vec![column, results.into()]);
    let spread = builder.signature(
        LibCall::SpreadDistinct,
        &operands,
        builder.function[results].type_.clone(),
    );
    tag.parts_mut().0.into_iter().for_each(|operand| *operand = distinct.clone());

    let (before, span) = (builder.block, statement.span);
    window.insert(position, before);
    window.replace(position, Some(tag));
    window.push(statement);
    Statement::apply(Some(target), Operator::Native(spread.into()), operands, span)
}

/// If the statement makes a column of a map over one column of text: where that is tagged, on its
/// way to the map, and the column.
fn tagged_text(
    fusion: &Fusion,
    window: &Window,
    statement: &Statement,
) -> Option<(usize, Operand)> {
    let (LibCall::ColumnLike, [_, array]) = statement.libcall()? else { return None };
    let (_, map) = window.sole_source(array, 1)?;
    let Action::Map { inputs, .. } = &map.action else { return None };
    let [(element, cells)] = &inputs[..] else { return None };
    let (_, cast) = window
        .sole_source(cells, 1)
        .filter(|_| window.function[*element].type_ == Type::Text.or_none())?;
    let Action::Apply { operator: Operator::Cast, operands, .. } = &cast.action else {
        return None;
    };
    let (positions, tag) = window.sole_source(&operands[0], 1)?;
    let Action::Apply { operator: Operator::Tag, operands, .. } = &tag.action else { return None };
    let position = *positions.last()?;
    let is_column = matches!(window.function.type_of(&operands[0]), Type::Column(_));
    (is_column && can_sink(fusion, window, &positions)).then(|| (position, operands[0].clone()))
}
