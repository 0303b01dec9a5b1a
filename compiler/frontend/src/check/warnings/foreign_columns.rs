//! `foreign-syntax` on columns: what pandas or SQL would do to each cell, done to the whole.

use super::{is_literal, is_name};
use crate::check::Checker;
use crate::check::containers::positions::chain;
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Operator, Subscript};

impl Checker<'_> {
    /// The number of rows that this takes, if it is a column's slice whose bounds are written out.
    fn sliced_rows(&self, slice: &Expression) -> Option<i128> {
        let ExpressionKind::Index { subscripts, .. } = &slice.kind else { return None };
        let [Subscript::Slice(start, Some(end))] = &subscripts[..] else { return None };
        let number = |bound: &Expression| match bound.kind {
            ExpressionKind::Integer(number) => Some(number),
            _ => None,
        };
        let rows = number(end)? - start.as_ref().map_or(Some(0), number)?;
        self.has_type(slice, |type_| matches!(type_, Type::Column(_))).then_some(rows)
    }

    fn warn_of_slice(&mut self, slice: &Expression) {
        let column = slice.children()[0].span;
        let (column, bounds) =
            (self.written(column), self.written(Span { start: column.end, ..slice.span }));
        let fix = format!(
            "for a part of each text, take `{column}[i]{bounds}` in a loop; for a part of each \
             date, call `year`, `month` or `day`"
        );
        self.foreign(slice.span, "a slice of a column takes rows, not characters", fix);
    }

    /// Looks at a value that becomes a column of the table in this variable.
    pub(super) fn warn_of_part_of_column(&mut self, table: &str, filling: &Expression) {
        let root = chain(filling).0;
        // In `t.b = t.a[0:4]`, the slice fits only if it takes every row, so characters were meant.
        if self.sliced_rows(filling).is_some() && is_name(root, table) {
            self.warn_of_slice(filling);
        } else if let ExpressionKind::Index { base, subscripts } = &filling.kind
            && let ([Subscript::Index(piece)], Some(("split", [texts, ..]))) =
                (&subscripts[..], self.library_call(base))
            && is_literal(piece)
            && self.has_type(&texts.value, |type_| matches!(type_, Type::Column(_)))
        {
            let (texts, whole) = (self.written(texts.value.span), self.written(filling.span));
            let each = whole.replacen(&texts, &format!("{texts}[i]"), 1);
            let fix = format!("for a piece of each text, take `{each}` in a loop");
            self.foreign(filling.span, "this is all the pieces of one row's text", fix);
        }
    }

    pub(super) fn warn_of_whole_column(&mut self, expression: &Expression) {
        match (&expression.kind, self.library_call(expression)) {
            (ExpressionKind::Binary { operator: Operator::Compare(_), left, right, .. }, _) => {
                if let ExpressionKind::Text(text) = &right.kind
                    && self.sliced_rows(left) == Some(text.chars().count() as i128)
                {
                    self.warn_of_slice(left);
                }
            }
            (_, Some((name @ ("count" | "len"), [only])))
                if let ExpressionKind::Binary { operator, .. } = only.value.kind
                    && !matches!(operator, Operator::Arithmetic(_)) =>
            {
                let message = format!("`{name}` of a mask counts the false elements too");
                let fix = format!(
                    "to count the true ones, write `sum({})`",
                    self.written(only.value.span)
                );
                self.foreign(expression.span, message, fix);
            }
            _ => {}
        }
    }
}
