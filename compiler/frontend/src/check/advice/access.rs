//! Other tools' attributes, and their ways to index a table.

use super::corrections::{Correction, Rewriter};
use super::habits::{Habit, Kind, named};
use super::templates::suits;
use super::{Context, Role};
use crate::check::calls::arguments::distribute;
use crate::check::types::lattice::innermost;
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Name, Operator, Subscript};

impl Rewriter<'_, '_> {
    pub(super) fn field(
        &mut self,
        expression: &Expression,
        base: &Expression,
        name: &Name,
        context: &Context,
    ) -> Option<String> {
        let span = expression.span;
        if let Some(error) = self.unknown_at(base.span) {
            let whole = format!("{}.{}", self.source(base.span), name.text);
            let habit = *named(self.habits, Kind::Constant, &whole).first()?;
            let correction = Correction::new(span, self.fill(habit.template()?, &[]), vec![error]);
            return Some(self.correct_in(context, correction.notes(&habit.remark)));
        }
        let (type_, errors) = (self.type_of(base)?, self.errors_at(name.span));
        if context.role == Role::ColumnName && matches!(type_, Type::Table(_)) && errors.is_empty()
        {
            let correction = Correction::new(span, self.quoted(&name.text), self.errors_at(span));
            return Some(self.correct(correction.notes(["a column is named by a string here"])));
        }
        // Keep an existing "did you mean" for a similarly spelt column or field.
        if self.errors[*errors.first()?].suggestion().is_some() {
            return None;
        }
        let callee = self.callee(&name.text, span.file);
        let is_function = match type_ {
            Type::Record(_) | Type::Handle(_) => false,
            Type::Map(_) => matches!(&*name.text, "keys" | "values"),
            Type::Table(_) => {
                ["rows", "cols", "names", "head", "tail", "describe"].contains(&&*name.text)
            }
            _ => callee.overloads.iter().any(|own| distribute(own, &[None], span).is_ok()),
        };
        let correction = match self.attribute(base, &name.text) {
            Some((habit, text)) => Correction::new(span, text, errors).notes(&habit.remark),
            None if is_function => {
                Correction::new(span, format!("{}({})", name.text, self.source(base.span)), errors)
            }
            None if matches!(type_, Type::Map(_)) => {
                let key = self.quoted(&name.text);
                Correction::new(span, format!("{}[{key}]", self.source(base.span)), errors)
            }
            None => return None,
        };
        Some(self.correct_in(context, correction))
    }

    /// The habit that matches `base.name`, and its replacement text.
    fn attribute(&mut self, base: &Expression, name: &str) -> Option<(&'static Habit, String)> {
        let type_ = self.type_of(base)?;
        let mut habits = named(self.habits, Kind::Attribute, name).into_iter();
        let habit = habits.find(|habit| suits(&habit.parameters[0], &type_) != Some(false))?;
        let owner = (habit.parameters[0].as_str(), self.source(base.span));
        Some((habit, self.fill_with(habit.template()?, &[owner])))
    }

    pub(super) fn is_mask(&mut self, expression: &Expression) -> bool {
        match self.type_of(expression) {
            Some(type_) => type_.is_container() && innermost(&type_) == Type::Bool,
            None => matches!(
                expression.kind,
                ExpressionKind::Not(_)
                    | ExpressionKind::Assign { .. }
                    | ExpressionKind::Binary {
                        operator: Operator::Compare(_) | Operator::And | Operator::Or,
                        ..
                    }
            ),
        }
    }

    pub(super) fn index(
        &mut self,
        expression: &Expression,
        base: &Expression,
        subscripts: &[Subscript],
        context: &Context,
    ) -> String {
        let span = expression.span;
        let mut indexed = base;
        if let ExpressionKind::Field { base: owner, name } = &base.kind {
            let errors = self.errors_at(name.span);
            if let [Subscript::Index(axis)] = subscripts
                && !errors.is_empty()
                && let whole = format!("{}[{}]", name.text, self.source(axis.span))
                && let Some((_, text)) = self.attribute(owner, &whole)
            {
                return self.correct_in(context, Correction::new(span, text, errors));
            }
            // pandas' `t.loc[...]` is an index of `t`.
            if self.attribute(owner, &name.text).is_some_and(|own| own.1 == self.source(owner.span))
                && !self.table(owner, "").is_known_to_have(&name.text)
            {
                indexed = owner;
            }
        }
        let chosen = self.selection(indexed, subscripts, context);
        match chosen.or_else(|| self.rows_and_column(expression, indexed, subscripts)) {
            Some(text) => {
                let mut errors = self.errors_at(span);
                let parts = expression.children();
                let whole = parts.iter().filter(|part| self.type_of(part).is_some());
                let places: Vec<_> = whole.map(|part| part.span).collect();
                errors.extend(places.into_iter().flat_map(|place| self.errors_at(place)));
                let accessor = Span { start: indexed.span.end, ..base.span };
                errors.extend(self.errors_in(accessor));
                self.correct(Correction::new(span, text, errors))
            }
            None => {
                let inner = context.inner(Role::Value, false);
                let mut parts = Vec::new();
                for part in expression.children() {
                    let is_operand = part.span == base.span;
                    if !is_operand && self.type_of(part).is_some_and(|type_| type_.is_container()) {
                        let note =
                            "take several elements by a slice, by `filter`, or in a `for` loop";
                        self.remark(&self.errors_at(part.span), note);
                    }
                    let text = self.rewrite(part, &Context { is_operand, ..inner.clone() });
                    parts.push((part.span, text));
                }
                self.spliced(span, parts)
            }
        }
    }

    /// `t[i:j, name]`, and `t[i, j]` with a column's position.
    fn rows_and_column(
        &mut self,
        whole: &Expression,
        base: &Expression,
        subscripts: &[Subscript],
    ) -> Option<String> {
        let ([_, Subscript::Index(column)], Type::Table(_)) = (subscripts, self.type_of(base)?)
        else {
            return None;
        };
        let (table, own) = (self.source(base.span), self.source(column.span));
        let name = match self.type_of(column)? {
            Type::Text if !self.errors_at(whole.span).is_empty() => own.into(),
            Type::Int | Type::Long => format!("names({table})[{own}]"),
            _ => return None,
        };
        let before =
            self.source(Span { start: base.span.end, end: column.span.start, ..base.span });
        Some(match before.split_once('[')?.1.rsplit_once(',')?.0.trim() {
            ":" => format!("{table}[{name}]"),
            rows => format!("{table}[{rows}][{name}]"),
        })
    }

    /// The call that chooses rows by a mask, or columns by their names.
    fn selection(
        &mut self,
        base: &Expression,
        subscripts: &[Subscript],
        context: &Context,
    ) -> Option<String> {
        let type_ = self.type_of(base)?;
        let is_table = matches!(type_, Type::Table(_));
        let (rows, columns) = match subscripts {
            [Subscript::Index(mask)] if self.is_mask(mask) => (Some(mask), None),
            [Subscript::Index(mask), Subscript::Slice(None, None)] if self.is_mask(mask) => {
                (Some(mask), None)
            }
            [Subscript::Index(mask), Subscript::Index(names)] if self.is_mask(mask) => {
                (Some(mask), Some(names))
            }
            [Subscript::Slice(None, None), Subscript::Index(names)] | [Subscript::Index(names)] => {
                (None, Some(names))
            }
            _ => return None,
        };
        let names_type = columns.map(|names| self.type_of(names));
        let is_one_name = names_type == Some(Some(Type::Text));
        let are_names = match &names_type {
            None => is_table || type_.is_container(),
            Some(Some(Type::Text)) => is_table && subscripts.len() > 1,
            Some(Some(names)) => is_table && names.element() == Some(Type::Text),
            Some(None) => is_table && self.source(columns?.span).starts_with("c("),
        };
        if !are_names {
            return None;
        }
        let mut text = self.source(base.span).to_owned();
        let table = match &base.kind {
            _ if is_table => Some(self.table(base, &text)),
            ExpressionKind::Field { base, .. } => Some(self.table(base, self.source(base.span))),
            _ => context.table.clone(),
        };
        if let Some(mask) = rows {
            let inner = Context { role: Role::Truth, table: table.clone(), is_operand: false };
            text = format!("filter({text}, {})", self.rewrite(mask, &inner));
        }
        if let Some(names) = columns {
            let names =
                self.rewrite(names, &Context { role: Role::ColumnName, table, is_operand: false });
            text = if is_one_name {
                format!("{text}[{names}]")
            } else {
                format!("select({text}, {names})")
            };
        }
        Some(text)
    }
}
