//! Advice for a join whose key has a different name in each table.

use crate::check::Checker;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};
use crate::syntax::ast::{Argument, Expression, ExpressionKind, Statement, StatementKind};

/// The key names that a call of `join` gives as literals.
struct Join {
    keys: Vec<(String, Span)>,
    right_on: Vec<(String, Span)>,
}

fn names<'e>(arguments: impl Iterator<Item = &'e Argument>) -> Vec<(String, Span)> {
    let items = arguments.flat_map(|argument| match &argument.value.kind {
        ExpressionKind::Array(items) => items.as_slice(),
        _ => std::slice::from_ref(&argument.value),
    });
    items.filter_map(|item| Some((item.literal_text()?, item.span))).collect()
}

impl Checker<'_> {
    /// For the error that a table with these `columns` has none called `name`.
    pub(in crate::check) fn with_join_advice(
        &self,
        error: Diagnostic,
        name: &str,
        columns: &[&str],
    ) -> Diagnostic {
        for Join { keys, right_on } in self.joins_in(error.span.file) {
            if keys.iter().any(|(_, place)| *place == error.span) && error.suggestion().is_none() {
                return error.note(
                    "where the second table's key has another name, give that as `right_on:`",
                );
            }
            if let Some(((kept, _), (_, place))) =
                keys.iter().zip(&right_on).find(|(_, (dropped, _))| dropped == name)
                && columns.contains(&kept.as_str())
                && *place != error.span
            {
                return error
                    .fix(format!("did you mean `{kept}`?"))
                    .related(*place, format!("the join keeps this key as `{kept}`"));
            }
        }
        error
    }

    fn joins_in(&self, file: FileId) -> Vec<Join> {
        let mut pending: Vec<&Expression> = Vec::new();
        let mut statements: Vec<&Statement> = self.parsed.module(file).statements.iter().collect();
        while let Some(statement) = statements.pop() {
            statements.extend(statement.children());
            pending.extend(statement.expressions());
            if let StatementKind::Function(function) = &statement.kind {
                statements.extend(function.statements());
            }
        }
        let mut joins = Vec::new();
        while let Some(expression) = pending.pop() {
            pending.extend(expression.children());
            if let ExpressionKind::Call { function, arguments } = &expression.kind
                && &*function.text == "join"
            {
                let labelled = |label: Option<&'static str>| {
                    arguments
                        .iter()
                        .filter(move |own| own.name.as_ref().map(|name| &*name.text) == label)
                };
                let keys = names(labelled(None).skip(2));
                joins.push(Join { keys, right_on: names(labelled(Some("right_on"))) });
            }
        }
        joins
    }
}
