//! Names that no variable has, which may be columns or constants, and strings meant as columns.

use std::rc::Rc;

use super::corrections::{Correction, Rewriter};
use super::habits::{Kind, named};
use super::operators::COMPARES;
use super::options::Given;
use super::templates::{as_operand, is_name, tokens};
use super::{Context, Role};
use crate::diagnostic::nearest;
use crate::ir::{HandleType, RecordType, Type};
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Name};

const READ_FROM_TABLE: &str = "a column is read from its table";

/// A table or its groups.
pub struct Table {
    pub text: String,
    /// `None` if its columns are not known.
    rows: Option<Rc<RecordType>>,
}

impl Table {
    fn of(type_: &Type, text: &str) -> Option<Self> {
        let rows = match (type_, type_.as_handle()) {
            (Type::Table(rows), _) | (_, Some(HandleType::Groups { rows, .. })) => rows.clone(),
            _ => return None,
        };
        Some(Self { text: text.into(), rows })
    }

    pub fn is_known_to_have(&self, name: &str) -> bool {
        self.rows.as_ref().is_some_and(|rows| rows.position(name).is_some())
    }

    /// The column that this name is probably meant for.
    fn column<'n>(&'n self, name: &'n str) -> Option<&'n str> {
        match &self.rows {
            Some(rows) if !self.is_known_to_have(name) => {
                nearest(name, rows.fields.iter().map(|(own, _)| &**own))
            }
            _ => Some(name),
        }
    }
}

impl Rewriter<'_, '_> {
    pub(super) fn table(&mut self, expression: &Expression, text: &str) -> Rc<Table> {
        let known = self.type_of(expression).and_then(|type_| Table::of(&type_, text));
        Rc::new(known.unwrap_or(Table { text: text.into(), rows: None }))
    }

    pub(super) fn column_text(&self, table: &str, name: &str) -> String {
        let table = as_operand(table);
        match is_name(name) {
            true => format!("{table}{}{name}", self.style().column_sign),
            false => format!("{table}[{}]", self.quoted(name)),
        }
    }

    /// The variables in scope that hold tables, the latest first.
    fn tables_in_scope(&mut self, span: Span) -> Vec<Table> {
        let visible = self.checker.frame.scopes.visible();
        let mut names: Vec<_> = visible.map(|(name, id)| (id, name.clone())).collect();
        names.sort();
        let table = |(_, name): (_, Rc<str>)| {
            let variable = Expression { kind: ExpressionKind::Name(name.clone()), span };
            let type_ = self.checker.probe(&variable)?;
            Table::of(&type_, &name).filter(|_| matches!(type_, Type::Table(_)))
        };
        names.into_iter().rev().filter_map(table).collect()
    }

    pub(super) fn name(
        &mut self,
        expression: &Expression,
        name: &str,
        context: &Context,
    ) -> Option<String> {
        let (span, error) = (expression.span, self.unknown_at(expression.span)?);
        let table = context.table.as_deref();
        let is_column = table.is_some_and(|table| table.is_known_to_have(name));
        let constant = named(self.habits, Kind::Constant, name).into_iter().next();
        let is_name_wanted = context.role == Role::ColumnName;
        if let Some(habit) = constant.filter(|_| !is_column && !is_name_wanted)
            && let Some(template) = habit.template()
        {
            let correction = Correction::new(span, self.fill(template, &[]), vec![error]);
            return Some(self.correct_in(context, correction.notes(&habit.remark)));
        }
        // A similarly spelt variable beats a guess at a column, unless that variable is the table.
        let is_misspelt = self.errors[error].suggestion().is_some_and(|suggestion| {
            table.is_none_or(|table| !suggestion.contains(&format!("`{}`", table.text)))
        });
        if let Some(table) = table.filter(|_| is_column || !is_misspelt) {
            if is_name_wanted {
                let correction = Correction::new(span, self.quoted(name), vec![error]);
                return Some(
                    self.correct(correction.notes(["a column is named by a string here"])),
                );
            }
            if let Some(column) = table.column(name) {
                let text = self.column_text(&table.text, column);
                let note = match is_name(&table.text) {
                    true => READ_FROM_TABLE.into(),
                    false => format!("{READ_FROM_TABLE}, so put that in a variable first"),
                };
                return Some(self.correct(Correction::new(span, text, vec![error]).notes([note])));
            }
        }
        if let Some(remark) = constant.and_then(|habit| habit.remark.as_ref()) {
            self.remark(&[error], remark);
        } else if self.errors[error].related.is_empty() {
            let tables = self.tables_in_scope(span);
            let table = tables.iter().find(|table| table.is_known_to_have(name))?;
            let correction =
                Correction::new(span, self.column_text(&table.text, name), vec![error]);
            return Some(self.correct(correction.notes([READ_FROM_TABLE])));
        }
        None
    }

    /// Rewrites one argument. `errors` are those of the call itself.
    pub(super) fn argument(
        &mut self,
        value: &Expression,
        errors: &[usize],
        context: &Context,
    ) -> String {
        let mut own = self.errors_at(value.span);
        own.retain(|error| errors.contains(error));
        if let ExpressionKind::Array(sizes) | ExpressionKind::Tuple(sizes) = &value.kind
            && let ([first, .., last], [error]) = (&sizes[..], &own[..])
            && self.errors[*error].message.contains("needs an integer")
        {
            let spread = self.source(first.span.to(last.span));
            let correction = Correction::new(value.span, spread, own);
            return self.correct(correction.notes(["each size is an argument of its own"]));
        }
        let wants_column = own.iter().any(|&error| self.errors[error].message.contains("column"));
        let may_guess = wants_column || context.table.is_some();
        if !own.is_empty() && context.role == Role::Value {
            if let Some(text) = self.string_as_column(value, &own, may_guess, context) {
                return text;
            }
            self.name_real_type(value, &own);
        }
        self.rewrite(value, context)
    }

    /// `mean('x')`. With `may_guess`, a table whose columns are not known will do.
    pub(super) fn string_as_column(
        &mut self,
        value: &Expression,
        errors: &[usize],
        may_guess: bool,
        context: &Context,
    ) -> Option<String> {
        let name = value.literal_text()?;
        let mut in_scope = self.tables_in_scope(value.span);
        in_scope.sort_by_key(|table| table.rows.is_none());
        let is_likely = may_guess && name.starts_with(char::is_alphabetic);
        let table = context
            .table
            .as_deref()
            .into_iter()
            .chain(&in_scope)
            .find(|table| table.is_known_to_have(&name) || table.rows.is_none() && is_likely)?;
        let text = self.column_text(&table.text, &name);
        Some(
            self.correct(Correction::new(value.span, text, errors.into()).notes([READ_FROM_TABLE])),
        )
    }

    /// A mask written as a string, as pandas' `query` takes it.
    pub(super) fn query(
        &mut self,
        expression: &Expression,
        query: &str,
        context: &Context,
    ) -> Option<String> {
        let table = context.table.as_ref().filter(|_| context.role == Role::Truth)?;
        let tokens = tokens(query);
        let word = |(position, &token): (usize, &&str)| match token {
            "&" => "and".into(),
            "|" => "or".into(),
            "and" | "or" | "not" => token.into(),
            _ if token.len() > 1 && token.starts_with(['"', '\'']) => {
                self.quoted(token[1..].trim_end_matches(['"', '\'']))
            }
            _ if is_name(token)
                && tokens.get(position + 1) != Some(&"(")
                && table.column(token) == Some(token) =>
            {
                self.column_text(&table.text, token)
            }
            _ => token.to_string(),
        };
        let text: String = tokens.iter().enumerate().map(word).collect();
        let errors = self.errors_at(expression.span);
        (query.contains(['<', '>', '=']) && text != query).then(|| {
            let correction = Correction::new(expression.span, text, errors);
            self.correct(correction.notes(["a mask is an expression, and not a string"]))
        })
    }

    /// `filter(t, x = 1)`
    pub(super) fn compared_label(
        &mut self,
        given: &Given,
        label: &Name,
        value: &str,
        context: &Context,
    ) -> String {
        let variable =
            Expression { kind: ExpressionKind::Name(label.text.clone()), span: label.span };
        let left = match &context.table {
            Some(table) if table.column(&label.text).is_some() => {
                self.column_text(&table.text, &label.text)
            }
            _ => self.rewrite(&variable, context),
        };
        let mut errors = self.errors_at(label.span);
        errors.extend(self.errors_at(given.span));
        let correction = Correction::new(given.span, format!("{left} == {value}"), errors);
        self.correct(correction.message(COMPARES))
    }
}
