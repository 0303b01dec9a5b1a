//! `int-division` and `comment-division`: `/` and `//` used as they would be in Python or R.

use super::{is_literal, is_parenthesised};
use crate::check::Checker;
use crate::check::coerce::int_bools::contents;
use crate::check::tables::groups::grouped_cell;
use crate::check::types::lattice::innermost;
use crate::check::types::value::{Origin, Value};
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::Type;
use crate::language::rules::{Division, Width};
use crate::source::Span;
use crate::syntax::ast::{Arithmetic, Expression, ExpressionKind, Operator};
use crate::syntax::comments;

fn operands_of(expression: &Expression, wanted: Arithmetic) -> Option<[&Expression; 2]> {
    match &expression.kind {
        ExpressionKind::Binary { operator, left, right, .. }
            if *operator == Operator::Arithmetic(wanted) =>
        {
            Some([left, right])
        }
        _ => None,
    }
}

fn is_hundred(number: &Expression) -> bool {
    matches!(number.kind, ExpressionKind::Integer(100) | ExpressionKind::Decimal(100.0, _))
}

/// The text without its enclosing parentheses.
fn bare(text: &str) -> &str {
    let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner
        .filter(|inner| inner.find(['(', ')']).is_none_or(|first| inner[first..].starts_with('(')))
        .unwrap_or(text)
}

impl Checker<'_> {
    fn truncates(&self) -> bool {
        matches!(self.frame.rules().division, Division::Truncating | Division::Whole)
    }

    /// If `value` is a division and `target` is a float, notes that a fractional result is
    /// expected.
    pub(in crate::check) fn want_fraction(&mut self, value: &Expression, target: Option<&Type>) {
        // `7 / 2` on literals is taken as deliberate, but `1 / 2`, which gives zero, is not.
        let is_meant = |[left, right]: [&Expression; 2]| {
            matches!((&left.kind, &right.kind),
                (ExpressionKind::Integer(a), ExpressionKind::Integer(b)) if a >= b)
        };
        if target.is_some_and(|target| target.present().is_real())
            && operands_of(value, Arithmetic::Divide).is_some_and(|sides| !is_meant(sides))
        {
            self.frame.lints.fractions.insert(value.span);
        }
    }

    /// Notes the division in `float(a / b)`, `a / b * 100` or `5 / 9 * x` as expecting a fraction.
    pub(in crate::check) fn anticipate_fraction(&mut self, expression: &Expression) {
        if let Some(("float" | "double" | "round" | "ceil", [first, ..])) =
            self.library_call(expression)
        {
            return self.want_fraction(&first.value, Some(&Type::Double));
        }
        let is_ratio = |operand: &&Expression| {
            operands_of(operand, Arithmetic::Divide).is_some_and(|[left, right]| {
                matches!((&left.kind, &right.kind),
                    (ExpressionKind::Integer(a), ExpressionKind::Integer(b)) if a.checked_rem(*b) > Some(0))
            })
        };
        let factors = operands_of(expression, Arithmetic::Multiply);
        let is_formula = |operands: &[&Expression; 2]| !operands.iter().any(|own| is_literal(own));
        let operands = factors.or(operands_of(expression, Arithmetic::Power)).filter(is_formula);
        let quotient = match factors {
            Some([share, factor])
                if is_hundred(factor) && !share.children().into_iter().any(is_literal) =>
            {
                Some(share)
            }
            _ => operands.into_iter().flatten().find(is_ratio),
        };
        self.frame.lints.fractions.extend(quotient.map(|quotient| quotient.span));
    }

    /// Whether this division was noted as expecting a fraction, or looks like a mean, a share or a
    /// percentage and is not declared an int.
    pub(in crate::check) fn needs_fraction(
        &self,
        quotient: &Expression,
        expected: Option<&Type>,
    ) -> bool {
        let Some([part, whole]) = operands_of(quotient, Arithmetic::Divide) else { return false };
        let is_part = match (&part.kind, self.library_call(part)) {
            (ExpressionKind::Name(name), _) => {
                ["sum", "total"].iter().any(|word| name.to_lowercase().contains(word))
            }
            (_, Some(("len" | "rows", [only]))) => {
                matches!(self.library_call(&only.value), Some(("filter", _)))
            }
            (_, call) => matches!(call, Some(("sum", _))),
        };
        let is_whole =
            matches!(self.library_call(whole), Some(("len" | "rows" | "count" | "sum", _)));
        let is_percentage = operands_of(part, Arithmetic::Multiply)
            .is_some_and(|factors| factors.into_iter().any(is_hundred) && !is_literal(whole));
        self.frame.lints.fractions.contains(&quotient.span)
            || (is_part && is_whole || is_percentage)
                && !expected.is_some_and(|expected| innermost(expected).is_integer())
    }

    /// The warning for this operation, if its operands turn out to be ints.
    pub(in crate::check) fn truncation_warning(
        &self,
        operator: Arithmetic,
        sides: &[Value],
        sign: Span,
    ) -> Option<Diagnostic> {
        let is_data = |side: &Value| {
            matches!(side.type_.present(), Type::Column(_))
                || grouped_cell(side.type_.present()).is_some()
                || matches!(side.origin, Origin::Numerator)
        };
        (operator == Arithmetic::Divide && self.truncates() && sides.iter().any(is_data))
            .then(|| self.int_division([sides[0].span, sides[1].span], sign))
    }

    fn int_division(&self, sides: [Span; 2], sign: Span) -> Diagnostic {
        let [left, right] = sides.map(|side| self.written(side));
        let (bare_left, bare_right) = (bare(&left), bare(&right));
        let float = if self.frame.rules().float == Width::Wide { "float" } else { "double" };
        Warning::IntDivision
            .at(sign, "`/` on ints drops the fraction")
            .label("both sides are ints")
            .note(format!(
                "for a float, write `{float}({bare_left}) / {right}`; for an int, `div({bare_left}, {bare_right})`"
            ))
    }

    /// Looks for `// 2` straight after a number.
    pub(super) fn warn_of_comment_division(&mut self, left: &Expression, value: &Value) {
        let binds_loosely = match &left.kind {
            ExpressionKind::Binary { .. } if is_parenthesised(left) => false,
            ExpressionKind::Binary { operator, .. } => !matches!(
                operator,
                Operator::Arithmetic(own) if !matches!(own, Arithmetic::Add | Arithmetic::Subtract)
            ),
            _ => left.is_assignment(),
        };
        if !self.frame.rules().ends_statements_at_line_ends || binds_loosely {
            return;
        }
        let text = &self.parsed.sources.file(left.span.file).text;
        let Some(division) = comments::Division::after(text, left.span.end as usize) else {
            return;
        };
        let is_known = |(name, is_called)| match is_called {
            true => self.definitions.function_names().any(|function| function == name),
            false => {
                self.find_local(name).is_some()
                    || self.frame.definition().is_some()
                        && self.definitions.top_level.contains_key(name)
            }
        };
        let (divisor, code) = (division.divisor, division.code.trim_end_matches(';'));
        // In `60 // 2 * 30`, the comment more likely explains the literal than divides it.
        let goes_on = code[divisor.len()..].trim_start().starts_with(['+', '-', '*', '%']);
        let is_number = |text: &str| {
            !text.starts_with(|first: char| first.is_ascii_digit()) || text.parse::<f64>().is_ok()
        };
        let reads_as_code = code == divisor || goes_on && !is_literal(left) && !code.contains('=');
        if !(reads_as_code && is_number(divisor) && division.names().all(is_known)) {
            return;
        }
        let dividend = self.written(left.span);
        let fix = match contents(&value.type_) {
            Type::Float | Type::Double => format!("floor({dividend} / {divisor})"),
            Type::Int | Type::Long | Type::Any => {
                format!("div({}, {})", bare(&dividend), bare(divisor))
            }
            _ => return,
        };
        let span = Span::new(left.span.file, division.place);
        let warning =
            Warning::CommentDivision.at(span, "`//` starts a comment, and does not divide");
        self.warn(warning.label("this is ignored").note(format!("to divide, write `{fix}`")));
    }
}
