//! `unlike-types` and `date-literal`: comparing or mixing values that do not go together.

use quintet_table::{DateForm, DateText};

use super::columns::written_name;
use crate::check::calls::lang_items::LangItem;
use crate::check::coerce::int_bools::{contents, is_dynamic};
use crate::check::containers::positions::chain;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::{Operand, Type};
use crate::source::Span;
use crate::syntax::ast::{Comparison, Expression, ExpressionKind, Operator};

#[derive(PartialEq)]
enum Content {
    Numbers,
    Text,
    Bools,
}

fn may_hold_text(value: &Value) -> bool {
    matches!(contents(&value.type_), Type::Text | Type::Any)
}

impl Checker<'_> {
    fn content(&self, value: &Value) -> Option<Content> {
        match contents(&value.type_) {
            Type::Text | Type::Char => Some(Content::Text),
            Type::Bool if !self.frame.rules().has_integer_truth => Some(Content::Bools),
            own => (own.is_number() || own == Type::Bool).then_some(Content::Numbers),
        }
    }

    /// Notes a comparison such as `t[name] == ''`. It is likely run on every column, so some unlike
    /// types are expected and get no warning.
    pub(in crate::check) fn note_compared(&mut self, sides: [&Expression; 2]) {
        self.frame.lints.compares_any_column = sides.into_iter().any(|side| {
            matches!(side.kind, ExpressionKind::Index { .. })
                && written_name(side).is_none()
                && self.has_type(side, |type_| *type_ == Type::column(Type::Any))
        });
    }

    pub(in crate::check) fn warn_of_unlike_sides(
        &mut self,
        comparison: Comparison,
        sides: &[Value],
        sign: Span,
    ) {
        if !self.frame.lints.compares_any_column && !self.frame.is_library() {
            self.warn(self.unlike_sides(comparison, sides, sign));
        }
    }

    fn unlike_sides(&self, comparison: Comparison, sides: &[Value], sign: Span) -> Diagnostic {
        let outcome = if comparison == Comparison::Equal { "never" } else { "always" };
        let types = match sides.iter().any(|side| side.type_ == Type::Any) {
            true => "values of unlike types".into(),
            false => self.spell_all(sides.iter().map(|side| &side.type_)),
        };
        let message = format!("`{}` compares {types}, so it is {outcome} true", comparison.sign());
        Warning::UnlikeTypes
            .at(sign, message)
            .label("the types differ")
            .note(self.conversion_of(sides))
    }

    fn conversion_of(&self, sides: &[Value]) -> String {
        let is_bool = |side: &Value| self.content(side) == Some(Content::Bools);
        let bool_literals = if self.frame.rules().reserves_capitals {
            "`True` or `False`"
        } else {
            "`true` or `false`"
        };
        let fix = |(position, side): (usize, &Value)| {
            let (written, other) = (self.written(side.span), &sides[1 - position]);
            match (side.literal_text(), side.operand.integer()) {
                (Some(_), _) | (_, Some(_)) if is_bool(other) => {
                    Some(format!("a bool is {bool_literals}"))
                }
                (Some(text), _) if text.parse::<f64>().is_ok_and(f64::is_finite) => {
                    Some(format!("for a number, write `{text}` without quotes"))
                }
                (Some(text), _)
                    if matches!(&**text, "" | "NA" | "NaN" | "nan" | "null" | "None") =>
                {
                    Some(format!(
                        "a missing value is `{}`, without quotes",
                        self.frame.rules().words.none
                    ))
                }
                (_, Some(_)) if may_hold_text(other) => Some(format!(
                    "for text, write `\"{written}\"`, or convert the text with `int(...)`"
                )),
                _ => None,
            }
        };
        let is_text = |side: &Value| self.content(side) == Some(Content::Text);
        let is_truth = |side: &Value| matches!(side.operand, Operand::Bool(_));
        if sides.iter().any(is_truth)
            && sides.iter().any(|side| is_text(side) || is_dynamic(&side.type_))
        {
            return "compare text with the word that it holds, such as `\"yes\"`, and a number with 1 or 0".into();
        }
        let general = || "convert one side, with `int(...)`, `float(...)` or `str(...)`".into();
        sides.iter().enumerate().find_map(fix).unwrap_or_else(general)
    }

    /// Warns now if the two are known to be unlike, and as the program runs if they may be.
    fn warn_if_unlike(&mut self, sides: [Value; 2], warning: Diagnostic) -> Checked<()> {
        let [left, right] = sides.each_ref().map(|side| self.content(side));
        let may_differ =
            |side: &Value, own: &Option<Content>| own.is_some() || is_dynamic(&side.type_);
        if left.is_some() && right.is_some() {
            if left != right {
                self.warn(warning);
            }
        } else if may_differ(&sides[0], &left) && may_differ(&sides[1], &right) {
            let has_integer_truth = Value::bool(self.frame.rules().has_integer_truth, warning.span);
            self.warn_if(
                LangItem::AreUnlike,
                [&sides[..], &[has_integer_truth]].concat(),
                warning,
            )?;
        }
        Ok(())
    }

    pub(super) fn warn_of_mixing(&mut self, call: &Expression) -> Checked<()> {
        let (name, first, second) = match self.library_call(call) {
            Some((name @ ("fill_none" | "is_in"), [first, second]))
            | Some((name @ "where", [_, first, second])) => (name, &first.value, &second.value),
            _ => return Ok(()),
        };
        let (Some(first), Some(second)) = (self.checked_value(first), self.checked_value(second))
        else {
            return Ok(());
        };
        // A scalar `any` may legitimately hold any type.
        if name != "where" && first.rank() == 0 && (name == "fill_none" || first.type_ == Type::Any)
        {
            return Ok(());
        }
        let (message, note) = match name {
            "is_in" => (
                "`is_in` looks among values of another type, so it is never true".to_owned(),
                "give both one type: numbers have no quotes, and `int(...)` and `str(...)` convert"
                    .into(),
            ),
            _ => (
                format!("`{name}` mixes values of unlike types in one sequence"),
                format!(
                    "give both one type: `str(...)` makes text of a column, and `{}` is a missing value",
                    self.frame.rules().words.none
                ),
            ),
        };
        let warning = Warning::UnlikeTypes.at(second.span, message);
        self.warn_if_unlike([first, second], warning.label("the types differ").note(note))
    }

    pub(super) fn warn_of_comparison(&mut self, expression: &Expression) -> Checked<()> {
        let ExpressionKind::Binary { operator: Operator::Compare(comparison), sign, left, right } =
            &expression.kind
        else {
            return Ok(());
        };
        let (Some(first), Some(second)) = (self.checked_value(left), self.checked_value(right))
        else {
            return Ok(());
        };
        let sides = [first, second];
        if comparison.is_equality()
            && sides.iter().all(|side| side.rank() == 0)
            && [left, right].iter().any(|side| self.is_dynamic_cell(side))
        {
            self.warn_if_unlike(sides.clone(), self.unlike_sides(*comparison, &sides, *sign))?;
        }
        if *comparison == Comparison::Equal
            && sides[1].literal_text().is_some_and(|text| text.is_empty())
        {
            return self.warn_of_blank(left, &sides[0], *sign);
        }
        // The date to compare against is the string literal, or else the scalar string.
        let position = (sides.iter().rposition(|side| side.literal_text().is_some()))
            .or_else(|| sides.iter().position(|side| *side.type_.present() == Type::Text));
        match position.filter(|_| sides.iter().all(may_hold_text)) {
            Some(0) => self.warn_of_dates(*comparison, right, &sides[1], &sides[0]),
            Some(_) => self.warn_of_dates(*comparison, left, &sides[0], &sides[1]),
            None => Ok(()),
        }
    }

    /// A file's empty cell is none, which `== ''` never finds.
    fn warn_of_blank(&mut self, source: &Expression, cells: &Value, sign: Span) -> Checked<()> {
        let (none, statement) = (self.frame.rules().words.none, self.frame.lints.statement);
        let is_cell = cells.type_ == Type::Text.or_none()
            && chain(source).1.into_iter().any(|link| written_name(link).is_some());
        let is_column = cells.rank() == 1 && cells.type_.present().as_array().is_none();
        let test = format!("{} == {none}", self.written(source.span));
        if !(is_column || is_cell || self.is_dynamic_cell(source))
            || !may_hold_text(cells)
            || self.parsed.sources.text(statement).contains(&test)
        {
            return Ok(());
        }
        let message = format!("an empty cell is `{none}`, which is not equal to the empty string");
        let warning = Warning::UnlikeTypes.at(sign, message).note(format!("write `{test}`"));
        self.warn_if(LangItem::BlanksAreNone, vec![cells.clone()], warning)
    }

    /// Whether this reads a cell of a dynamic table, by a name that is written out.
    fn is_dynamic_cell(&self, expression: &Expression) -> bool {
        let (root, links) = chain(expression);
        // In a language without dictionaries and tuples, an `any` with fields can only be a row.
        let is_row = self.frame.rules().declares_variables()
            || matches!(&root.kind, ExpressionKind::Name(name) if self.frame.lints.row_variables.contains(name))
                && self.has_type(root, |type_| *type_ == Type::Any);
        self.has_type(expression, |type_| *type_ == Type::Any)
            && links.iter().any(|link| written_name(link).is_some())
            && (is_row || self.has_type(root, |type_| *type_ == Type::Table(None)))
    }

    fn warn_of_dates(
        &mut self,
        comparison: Comparison,
        source: &Expression,
        dates: &Value,
        text: &Value,
    ) -> Checked<()> {
        let literal = match text.literal_text().map(|text| DateText::read(text)) {
            Some(Some(date)) if dates.literal_text().is_none() => Some(date),
            None if dates.rank() > 0 && self.library_call(source).is_none() => None,
            _ => return Ok(()),
        };
        let (quoted, column) = (self.written(text.span), self.written(dates.span));
        let parse = format!("`parse_date({column})` converts dates in another form");
        let warning = match &literal {
            Some(DateText { form: DateForm::Iso | DateForm::IsoTime, .. }) if dates.rank() == 0 => {
                return Ok(());
            }
            Some(DateText { form: DateForm::Iso | DateForm::IsoTime, .. }) => Warning::DateLiteral
                .at(
                    text.span,
                    format!("dates are compared as text, and `{column}` is not ISO 8601"),
                )
                .note(parse.clone()),
            Some(DateText { iso, .. }) => {
                let quote = quoted.chars().next().filter(|first| *first == '\'').unwrap_or('"');
                let fix = iso
                    .as_ref()
                    .map_or("the year, the month and the day: YYYY-MM-DD".into(), |iso| {
                        format!("`{quote}{iso}{quote}`")
                    });
                Warning::DateLiteral
                    .at(
                        text.span,
                        format!("dates are compared as text, and {quoted} is not ISO 8601"),
                    )
                    .note(format!("write {fix}"))
            }
            None => Warning::DateLiteral
                .at(text.span, "dates are compared as text, and these are not both ISO 8601")
                .note("put `parse_date(...)` round each side"),
        };
        let is_parsed = matches!(self.library_call(source), Some(("parse_date", _)));
        let is_certain = literal.is_some_and(|date| {
            // Files often hold `3/9/2025`, but hardly ever `2025-3-9`.
            let is_nearly_iso = text.literal_text().is_some_and(|own| own.find('-') == Some(4));
            date.form == DateForm::Unsorted && (is_nearly_iso || !comparison.is_equality())
                || is_parsed && date.form.clashes_with(DateForm::IsoTime)
        });
        if is_certain {
            let is_explained = is_parsed || comparison.is_equality();
            let warning = if is_explained { warning } else { warning.note(parse) };
            self.warn(warning.label("this does not compare as a date"));
            return Ok(());
        }
        self.warn_if(LangItem::DatesClash, vec![dates.clone(), text.clone()], warning)
    }
}
