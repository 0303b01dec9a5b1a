//! The titles that a declaration gives to a record's fields or a table's columns.

use chumsky::prelude::*;

use crate::diagnostic::counted;
use crate::source::Span;
use crate::syntax::ast::{Argument, Expression, ExpressionKind, Name, Primitive, Type, TypeKind};
use crate::syntax::token::{Rule, any_word, quoted_name};

/// A field's title: a word, or any text in quotes.
pub(super) fn label<'a>() -> Rule<'a, Name> {
    any_word().or(quoted_name()).boxed()
}

/// The value of `rec r {a, b} = {1, 2}` or `tbl t {a, b} = tbl({1, 2})`, with the titles put in.
pub(super) fn titled(
    value: Option<Expression>,
    type_: &Type,
    titles: &[Name],
    place: Span,
) -> Result<Expression, (Span, String)> {
    let at = |kind| Expression { kind, span: place };
    let call = |function: &str, arguments| {
        at(ExpressionKind::Call {
            function: Name { text: function.into(), span: place },
            arguments,
        })
    };
    let is_table = match type_.kind {
        TypeKind::Primitive(Primitive::Table) => true,
        TypeKind::Primitive(Primitive::Record) => false,
        _ => return Err((place, "only a `rec` or a `tbl` has titles".into())),
    };
    let Some(mut value) = value else {
        let column = |title: &Name| Argument {
            name: Some(title.clone()),
            value: at(ExpressionKind::Array(Vec::new())),
        };
        let fields =
            titles.iter().map(|title| (Some(title.clone()), at(ExpressionKind::None))).collect();
        return Ok(if is_table {
            call("table", titles.iter().map(column).collect())
        } else {
            at(ExpressionKind::Record { name: None, fields })
        });
    };
    let records = match &mut value.kind {
        ExpressionKind::Call { function, arguments } if is_table && &*function.text == "tbl" => {
            arguments.iter_mut().map(|argument| &mut argument.value).collect()
        }
        _ => vec![&mut value],
    };
    let mut is_settled = true;
    for Expression { kind, span } in records {
        match kind {
            ExpressionKind::Record { fields, .. } if fields.len() != titles.len() => {
                let (titles, values) =
                    (counted(titles.len(), "title"), counted(fields.len(), "value"));
                return Err((*span, format!("this record has {values} for {titles}")));
            }
            ExpressionKind::Record { fields, .. } => {
                for ((own, _), title) in fields.iter_mut().zip(titles) {
                    if own.get_or_insert_with(|| title.clone()).text != title.text {
                        return Err((
                            *span,
                            format!(
                                "this record's titles differ from those declared, at `{}`",
                                title.text
                            ),
                        ));
                    }
                }
            }
            _ => is_settled = false,
        }
    }
    let titles = titles.iter().map(|title| Expression {
        kind: ExpressionKind::Text(title.text.clone()),
        span: title.span,
    });
    match (is_settled, is_table) {
        (true, _) => Ok(value),
        (false, true) => Ok(call(
            "select",
            [value].into_iter().chain(titles).map(Argument::positional).collect(),
        )),
        (false, false) => {
            Err((value.span, "with titles, a record's value is written in braces".into()))
        }
    }
}
