//! `one-value`, `ungrouped` and `mask-condition`: a whole column where each row or group was meant.

use super::{find, is_literal, is_name};
use crate::check::calls::lang_items::LangItem;
use crate::check::coerce::int_bools::contents;
use crate::check::containers::positions::chain;
use crate::check::tables::groups::grouped_cell;
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::{HandleType, Type};
use crate::source::Span;
use crate::syntax::ast::{Argument, Expression, ExpressionKind, Reach, Subscript};

fn is_column(type_: &Type) -> bool {
    matches!(type_, Type::Column(_)) || grouped_cell(type_).is_some()
}

/// The name in `x.name` or `x["name"]`.
pub fn written_name(link: &Expression) -> Option<&str> {
    match &link.kind {
        ExpressionKind::Field { name, .. } => Some(&name.text),
        ExpressionKind::Index { subscripts, .. } => match &subscripts[..] {
            [Subscript::Index(Expression { kind: ExpressionKind::Text(name), .. })] => Some(name),
            _ => None,
        },
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn warn_of_mask_condition(&mut self, condition: &Value) {
        let (Type::Column(_), Origin::Comparison(comparison, _)) =
            (condition.type_.present(), &condition.origin)
        else {
            return;
        };
        if !comparison.is_equality() {
            return;
        }
        let mask = self.written(condition.span);
        let rows = if comparison.sign() == "==" { "every row" } else { "any row" };
        let message = format!("this condition tests a whole column, and holds if {rows} passes");
        let mut warning = Warning::MaskCondition
            .at(condition.span, message)
            .label("this has a bool for each row")
            .note(format!(
                "write `all({mask})` or `any({mask})`; to choose for each row, `where({mask}, a, b)`"
            ));
        if self.frame.definition().is_some() {
            warning = warning.note(
                "if the function is meant for one value, declare its parameter's type and call it \
                 for each row",
            );
        }
        self.warn(warning);
    }

    /// Looks at the values that `with`, `table`, `summarize` or `t.name = ...` makes columns of.
    pub(super) fn warn_of_filled_columns(&mut self, expression: &Expression) -> Checked<()> {
        let named = |argument: &&Argument| argument.name.is_some();
        let is_sequence =
            |own: &Argument| self.checked_value(&own.value).is_some_and(|own| own.rank() > 0);
        let values: Vec<&Expression> = match (&expression.kind, self.library_call(expression)) {
            (_, Some(("summarize", [groups, rest @ ..]))) => {
                let check = |checker: &mut Self, own: &Argument| {
                    checker.warn_of_ungrouped(&groups.value, &own.value)
                };
                return self.each(rest, check).map(drop);
            }
            // `table` of scalars alone makes a one-row summary, which is fine.
            (_, Some(("table", arguments))) if !arguments.iter().any(is_sequence) => return Ok(()),
            (_, Some(("with" | "table", arguments))) => {
                arguments.iter().filter(named).map(|argument| &argument.value).collect()
            }
            (ExpressionKind::Assign { target, operator: None, value }, _)
                if self.changed_table(target).is_some() =>
            {
                vec![value]
            }
            _ => return Ok(()),
        };
        let warnings: Vec<_> = values.iter().filter_map(|own| self.one_value(own)).collect();
        warnings.into_iter().for_each(|warning| self.warn(warning));
        let table = match (&expression.kind, expression.children().first()) {
            (ExpressionKind::Assign { target, .. }, _) => self.changed_table(target),
            (_, Some(Expression { kind: ExpressionKind::Name(table), .. })) => Some(&**table),
            _ => None,
        };
        if let Some(table) = table {
            values.into_iter().for_each(|value| self.warn_of_part_of_column(table, value));
        }
        Ok(())
    }

    /// The variable's name, if this is a column of a table in a variable.
    pub(super) fn changed_table<'e>(&self, target: &'e Expression) -> Option<&'e str> {
        let (root, links) = chain(target);
        let (ExpressionKind::Name(name), [link]) = (&root.kind, &links[..]) else { return None };
        written_name(link)?;
        let variable = self.find_local(name).or_else(|| {
            let declared = self.definitions.top_level.get(name)?.name.span;
            self.frame.scopes.declared_at(declared)
        })?;
        let type_ = match &self.frame.scopes[variable] {
            own if own.is_global => self.facts.peek(own.fact)?,
            _ => self.frame.flow.state(variable).type_,
        };
        matches!(type_.present(), Type::Table(_)).then_some(name)
    }

    fn has_column(&self, expression: &Expression) -> bool {
        expression.has(&|part| self.has_type(part, is_column))
    }

    fn one_value(&self, filling: &Expression) -> Option<Diagnostic> {
        let collapses = |part: &Expression| match self.library_call(part) {
            Some(("rank", [only])) => {
                self.checked_value(&only.value).is_some_and(|own| own.rank() == 1)
                    && self.has_column(&only.value)
            }
            Some(("str" | "string", [only])) => {
                self.has_type(&only.value, |own| own.as_array().is_some())
                    && self.has_column(&only.value)
            }
            _ => false,
        };
        let call = find(filling, &collapses).or_else(|| self.length_of_column(filling))?;
        let (name, arguments) = self.library_call(call)?;
        let (argument, type_) =
            (&arguments[0].value, self.checked_value(&arguments[0].value)?.type_);
        let values = self.written(argument.span);
        let (label, note) = match name {
            "len" if contents(&type_).is_number() => {
                ("this counts the rows", "if that is meant, write `rows(...)` of the table".into())
            }
            "len" => (
                "this counts the rows",
                format!(
                    "for the length of each, start the column with 0, and in a loop set its cell \
                     `i` to `len(fill_none({values}[i], \"\"))`"
                ),
            ),
            "rank" => (
                "this is the rank of a matrix",
                format!("for each row's place in order, write `argsort(argsort({values})) + 1`"),
            ),
            _ => (
                "this is the whole array as one string",
                format!(
                    "for a string in each row, write `format({values}, 0)`, or with more digits"
                ),
            ),
        };
        let message =
            format!("`{name}` gives one value for the whole column, and every row gets it");
        Some(Warning::OneValue.at(call.span, message).label(label).note(note))
    }

    /// Finds `len(column)`, alone or combined only with literals. With other operands, as in
    /// `sum(x) / len(x)`, the number of rows is probably what was meant.
    fn length_of_column<'e>(&self, filling: &'e Expression) -> Option<&'e Expression> {
        match (&filling.kind, self.library_call(filling)) {
            (_, Some(("len", [only]))) => self.is_per_row(&only.value).then_some(filling),
            (ExpressionKind::Binary { left, right, .. }, _) if is_literal(right) => {
                self.length_of_column(left)
            }
            _ => None,
        }
    }

    fn is_per_row(&self, expression: &Expression) -> bool {
        let Some((name, [first, ..])) = self.library_call(expression) else {
            return self.has_type(expression, |type_| matches!(type_, Type::Column(_)));
        };
        let keeps_rows = self.definitions.library[name]
            .iter()
            .any(|function| matches!(function.reach, Reach::Elementwise | Reach::RowWise));
        (keeps_rows || name == "split") && self.is_per_row(&first.value)
    }

    fn warn_of_ungrouped(&mut self, groups: &Expression, value: &Expression) -> Checked<()> {
        if let ExpressionKind::Text(word) = &value.kind
            && ["sum", "mean", "median", "min", "max", "count"].contains(&&**word)
        {
            let groups = self.written(groups.span);
            let warning = Warning::Ungrouped
                .at(value.span, format!("every group gets the word `{word}`, and no statistic"));
            self.warn(
                warning.note(format!("call it on a grouped column: `{word}({groups}.name)`")),
            );
        }
        let is_table = |type_: &Type| matches!(type_, Type::Table(_));
        let is_tables_column = |part: &Expression| {
            written_name(part).is_some()
                && self.has_type(part, is_column)
                && self.has_type(part.children()[0], is_table)
        };
        let uses_groups = value.has(&|part| self.has_type(part, |own| own.as_handle().is_some()));
        let is_single = self.checked_value(value).is_some_and(|value| value.rank() == 0);
        let column = find(value, &is_tables_column).filter(|_| is_single && !uses_groups);
        let Some((column, handle)) = column.zip(self.checked_value(groups)) else { return Ok(()) };
        let (table, name) = (column.children()[0], written_name(column).unwrap_or_default());
        let (variable, first) = match &groups.kind {
            ExpressionKind::Name(variable) => (&**variable, ""),
            _ => ("g", "put the groups in a variable `g`, and "),
        };
        let [before, after] =
            [(value.span.start, table.span.start), (table.span.end, value.span.end)]
                .map(|(start, end)| self.parsed.sources.text(Span { start, end, ..value.span }));
        let warning = Warning::Ungrouped
            .at(column.span, "every group gets the same value, made of the whole table's column")
            .label("this is not grouped")
            .note(format!("for each group's own, {first}write `{before}{variable}{after}`"));
        let is_source = matches!(&table.kind, ExpressionKind::Name(table)
            if groups.has(&|part| is_name(part, table)) || self.is_grouping_of(variable, table));
        // Warn only of the grouped table's columns: another table's is an ordinary constant.
        match handle.type_.as_handle() {
            Some(HandleType::Groups { rows: Some(rows), .. })
                if rows.column_position(name).is_none() => {}
            Some(HandleType::Groups { rows: Some(_), .. }) => self.warn(warning),
            Some(_) if is_source => self.warn(warning),
            Some(_) => self.warn_if(
                LangItem::GroupsHave,
                vec![handle, Value::text(name, column.span)],
                warning,
            )?,
            None => {}
        }
        Ok(())
    }
}
