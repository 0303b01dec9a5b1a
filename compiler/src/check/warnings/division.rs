//! `int-division` and `comment-division`: the two ways to divide that Python and R have taught.

use super::super::Checker;
use super::super::groups::grouped_cell;
use super::super::lattice::innermost;
use super::super::rules::{Division, Width};
use super::super::truths::contents;
use super::super::value::{Origin, Value};
use super::{is_literal, is_parenthesised};
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{
    self, Arithmetic, Expression, ExpressionKind, Operator, Statement, StatementKind,
};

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

fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl Checker<'_> {
    fn truncates(&self) -> bool {
        matches!(self.frame.rules.division, Division::Truncating | Division::Whole)
    }

    /// Whether this is a sum divided by a count, and its result is not declared an int.
    pub(in crate::check) fn is_mean(&self, quotient: &Expression, expected: Option<&Type>) -> bool {
        let names = operands_of(quotient, Arithmetic::Divide)
            .map(|sides| sides.map(|side| self.library_call(side).map(|(name, _)| name)));
        matches!(names, Some([Some("sum"), Some("len" | "rows" | "count")]))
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
                || matches!(side.origin, Origin::Total)
        };
        (operator == Arithmetic::Divide && self.truncates() && sides.iter().any(is_data))
            .then(|| self.int_division([sides[0].span, sides[1].span], sign))
    }

    fn int_division(&self, sides: [Span; 2], sign: Span) -> Diagnostic {
        let [left, right] = sides.map(|side| self.written(side));
        let float = if self.frame.rules.float == Width::Wide { "float" } else { "double" };
        Warning::IntDivision
            .at(sign, "`/` on ints drops the fraction")
            .label("both sides are ints")
            .note(format!(
                "for a float, write `{float}({left}) / {right}`; for an int, `div({left}, {right})`"
            ))
    }

    /// Warns if this divides single ints. The caller knows that a fraction is wanted.
    fn warn_if_truncated(&mut self, quotient: &Expression) {
        let Some([left, right]) = operands_of(quotient, Arithmetic::Divide) else { return };
        // Whoever divides two literals can see the result, though nobody means one of zero.
        let is_meant = matches!((&left.kind, &right.kind),
            (ExpressionKind::Integer(a), ExpressionKind::Integer(b)) if a >= b);
        if let ExpressionKind::Binary { sign, .. } = quotient.kind
            && self.has_type(quotient, Type::is_integer)
            && !is_meant
        {
            self.warn(self.int_division([left.span, right.span], sign));
        }
    }

    /// `float(a / b)`, `x = a / b` and `a / b * 100` come too late for the fraction.
    pub(super) fn warn_of_early_truncation(&mut self, expression: &Expression, value: &Value) {
        let is_hundred = |number: &Expression| {
            matches!(number.kind, ExpressionKind::Integer(100) | ExpressionKind::Decimal(100.0, _))
        };
        let quotient = match (&expression.kind, self.library_call(expression)) {
            (_, Some(("float" | "double" | "round" | "ceil", [first, ..]))) => &first.value,
            (ExpressionKind::Assign { value: stored, .. }, _)
                if value.type_.present().is_real() =>
            {
                stored
            }
            _ => match operands_of(expression, Arithmetic::Multiply) {
                Some([share, factor])
                    if is_hundred(factor) && !share.children().into_iter().any(is_literal) =>
                {
                    share
                }
                _ => return,
            },
        };
        self.warn_if_truncated(quotient);
    }

    /// A quotient of ints as the value of a variable or a result that is declared a float.
    pub(super) fn warn_of_truncated_float(&mut self, statement: &Statement) {
        let values: Vec<(&ast::Type, &Expression)> = match (&statement.kind, self.frame.definition)
        {
            (StatementKind::Declare(declarations), _) => declarations
                .iter()
                .filter_map(|own| Some((&own.type_, own.value.as_ref()?)))
                .collect(),
            (StatementKind::Return(Some(value)), Some(function)) => vec![(&function.result, value)],
            _ => return,
        };
        for (type_, value) in values {
            if self.plain_annotation(type_).expected().is_some_and(|type_| type_.is_real()) {
                self.warn_if_truncated(value);
            }
        }
    }

    /// Looks for `// 2` straight after a number. A comment that is set off by more than one space
    /// is meant as one.
    pub(super) fn warn_of_comment_division(&mut self, left: &Expression, value: &Value) {
        let binds_loosely = match &left.kind {
            ExpressionKind::Binary { .. } if is_parenthesised(left) => false,
            ExpressionKind::Binary { operator, .. } => !matches!(
                operator,
                Operator::Arithmetic(own) if !matches!(own, Arithmetic::Add | Arithmetic::Subtract)
            ),
            _ => left.is_assignment(),
        };
        if !self.frame.rules.ends_statements_at_line_ends || binds_loosely {
            return;
        }
        let after = &self.parsed.sources.file(left.span.file).text[left.span.end as usize..];
        let comment = after.strip_prefix(' ').unwrap_or(after);
        let Some(rest) = comment.strip_prefix("//") else { return };
        let (rest, held) = (rest.lines().next().unwrap_or_default(), contents(&value.type_));
        let Some(divisor) = self.divisor_in(rest.trim().trim_end_matches(';'), is_literal(left))
        else {
            return;
        };
        let dividend = self.written(left.span);
        let fix = match held {
            _ if held.is_real() => format!("floor({dividend} / {divisor})"),
            Type::Long | Type::Any => format!("div({dividend}, {divisor})"),
            _ => return,
        };
        let start = left.span.end as usize + after.len() - comment.len();
        let span = Span::new(left.span.file, start..start + "//".len() + rest.trim_end().len());
        let warning =
            Warning::CommentDivision.at(span, "`//` starts a comment, and does not divide");
        self.warn(warning.label("this is ignored").note(format!("to divide, write `{fix}`")));
    }

    /// The number or variable that a comment starts with, if all of it reads as arithmetic. After
    /// a literal, a longer formula more likely says where that came from.
    fn divisor_in<'t>(&self, comment: &'t str, follows_literal: bool) -> Option<&'t str> {
        let is_variable = |name: &str| {
            self.find_local(name).is_some()
                || self.frame.definition.is_some() && self.definitions.top_level.contains_key(name)
        };
        let is_operand = |text: &str| {
            let measured = ["len(", "rows("].iter().find_map(|call| text.strip_prefix(call));
            let text = measured.and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
            let (name, part) = text.split_at(text.find(['.', '[']).unwrap_or(text.len()));
            let is_part = part.chars().all(|own| is_word_letter(own) || ".[]".contains(own));
            text.starts_with(|first: char| first.is_ascii_digit()) && text.parse::<f64>().is_ok()
                || is_variable(name) && is_part && !part.ends_with('.')
        };
        let operands: Vec<&str> = comment.split(['+', '-', '*', '%']).map(str::trim).collect();
        let fits = operands.iter().all(|operand| is_operand(operand));
        (fits && (operands.len() == 1 || !follows_literal)).then_some(operands[0])
    }
}
