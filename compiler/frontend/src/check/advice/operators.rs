//! Operators, assignments and conditions as other languages mean them.

use super::corrections::{Correction, Rewriter};
use super::templates::as_operand;
use super::{Context, Role};
use crate::check::types::lattice::innermost;
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{Arithmetic, Comparison, Expression, ExpressionKind, Operator, Subscript};

pub const COMPARES: &str = "`=` assigns, and `==` compares";

fn is_textual(type_: &Type) -> bool {
    innermost(type_) == Type::Text
}

fn may_be_date(expression: &Expression, type_: &Type) -> bool {
    is_textual(type_)
        && expression.literal_text().is_none_or(|text| text.starts_with(char::is_numeric))
}

impl Rewriter<'_, '_> {
    pub(super) fn binary(&mut self, expression: &Expression, context: &Context) -> Option<String> {
        let ExpressionKind::Binary { operator, sign, left, right } = &expression.kind else {
            return None;
        };
        let (span, inner) = (expression.span, context.inner(Role::Value, true));
        let errors = self.own_errors(span, [&**left, right]);
        let correction = |text: String| Correction::new(span, text, errors.clone());
        let compared = match &left.kind {
            ExpressionKind::Binary {
                operator: Operator::Compare(own), left: first, right, ..
            } if first.span.start == left.span.start => Some((*own, first, right)),
            _ => None,
        };
        if let (Operator::Compare(outer), Some((own, _, middle))) = (operator, compared)
            && !(outer.is_equality() || own.is_equality())
        {
            let [first, middle, last] =
                [left, middle, right].map(|part| self.rewrite(part, &inner));
            let text = format!("{first} and {middle} {} {last}", outer.sign());
            return Some(
                self.correct_in(context, correction(text).message("comparisons do not chain")),
            );
        }
        if *operator == Operator::Arithmetic(Arithmetic::Add)
            && !self.errors_in(span).is_empty()
            && let Some(text) = self.joined_with_text(expression)
        {
            let note = "`+` joins only strings, and `str(...)` makes one of a value";
            return Some(
                self.correct(Correction::new(span, text, self.errors_in(span)).notes([note])),
            );
        }
        let [first, second] = [left, right].map(|side| self.type_of(side));
        let (first, second) = first.zip(second).filter(|_| !errors.is_empty())?;
        self.name_real_types(*sign, [(left, &first), (right, &second)]);
        let [left_text, right_text] = [left, right].map(|side| self.source(side.span));
        let text = match operator {
            Operator::Arithmetic(Arithmetic::Remainder) if first == Type::Text => {
                let values = match &right.kind {
                    ExpressionKind::Tuple(values) | ExpressionKind::Array(values) => {
                        values.iter().collect()
                    }
                    _ => vec![&**right],
                };
                self.formatted_arguments(&[vec![&**left], values].concat())?
            }
            Operator::Or
                if let Some((Comparison::Equal, subject, other)) = compared
                    && self.type_of(other).as_ref() == Some(&second) =>
            {
                format!("{left_text} or {} == {right_text}", self.source(subject.span))
            }
            _ if context.table.is_some()
                && let Some(column) = self.string_as_column(left, &errors, true, context) =>
            {
                return Some(self.spliced(span, vec![(left.span, column)]));
            }
            Operator::Arithmetic(Arithmetic::Multiply)
                if left.literal_text().is_some() && second.is_integer() =>
            {
                let body = format!("line += {left_text}");
                let repeated =
                    self.style().block("for", &format!("i in range({right_text})"), &body);
                self.remark(&errors, format!("to repeat a string, write `{repeated}`"));
                return None;
            }
            Operator::Arithmetic(Arithmetic::Subtract)
                if may_be_date(left, &first) && may_be_date(right, &second) =>
            {
                let days = format!("days_between({right_text}, {left_text})");
                self.remark(&errors, format!("if they are dates, write `{days}`"));
                return None;
            }
            Operator::Arithmetic(Arithmetic::Add)
                if matches!((&first, &second), (Type::Table(_), Type::Table(_))) =>
            {
                format!("concat({left_text}, {right_text})")
            }
            _ => return None,
        };
        Some(self.correct_in(context, correction(text)))
    }

    /// A sum of strings and other single values, with `str` round the others.
    fn joined_with_text(&mut self, sum: &Expression) -> Option<String> {
        let (mut terms, mut rest) = (Vec::new(), sum);
        while self.type_of(rest).is_none() {
            let ExpressionKind::Binary {
                operator: Operator::Arithmetic(Arithmetic::Add),
                left,
                right,
                ..
            } = &rest.kind
            else {
                return None;
            };
            terms.push((right.span, self.type_of(right)?));
            rest = left;
        }
        terms.push((rest.span, self.type_of(rest)?));
        let has_text = terms.iter().any(|(_, type_)| is_textual(type_));
        terms.retain(|(_, type_)| !is_textual(type_));
        // `str` makes one string of a whole array, which is seldom what a sum of arrays means.
        let is_plain =
            |(_, type_): &(Span, Type)| type_.is_plain() || matches!(type_, Type::Column(_));
        let converted =
            terms.iter().map(|&(span, _)| (span, format!("str({})", self.source(span))));
        (has_text && !terms.is_empty() && terms.iter().all(is_plain))
            .then(|| self.spliced(sum.span, converted.collect()))
    }

    pub(super) fn assignment(&mut self, expression: &Expression, context: &Context) -> String {
        let span = expression.span;
        let ExpressionKind::Assign { target, operator, value } = &expression.kind else {
            return self.source(span).into();
        };
        if context.role == Role::Truth && operator.is_none() {
            let mut errors = self.errors_at(span);
            for side in [target, value] {
                // Errors from being a side of `=` go away with `==`, but an unknown name's error
                // stays.
                if self.type_of(side).is_some() || !matches!(side.kind, ExpressionKind::Name(_)) {
                    errors.extend(self.errors_at(side.span));
                }
            }
            let [left, right] = [target, value].map(|side| {
                let role = if side.is_assignment() { Role::Truth } else { Role::Value };
                self.rewrite(side, &context.inner(role, false))
            });
            let correction = Correction::new(span, format!("{left} == {right}"), errors);
            return self.correct(correction.message(COMPARES));
        }
        let new = self.rewrite(value, &context.inner(Role::Value, false));
        if let (ExpressionKind::Index { base, subscripts }, None) = (&target.kind, operator)
            && let [Subscript::Index(mask)] = &subscripts[..]
            && self.type_of(base).is_some_and(|type_| type_.is_container())
            && self.type_of(mask).is_some()
            && self.is_mask(mask)
        {
            let [whole, test] = [base, mask].map(|part| self.source(part.span));
            let text = format!("{whole} = where({test}, {new}, {whole})");
            return self.correct(Correction::new(span, text, self.errors_in(target.span)));
        }
        self.spliced(span, vec![(value.span, new)])
    }

    /// Rewrites a non-bool condition, which Python or C would accept, as `x != 0` or `len(x) != 0`.
    pub(super) fn as_condition(
        &mut self,
        expression: &Expression,
        text: String,
        context: &Context,
    ) -> String {
        let span = expression.span;
        let is_refused = |&error: &usize| match &expression.kind {
            ExpressionKind::Not(_) => self.errors[error].message.contains("cannot be used on"),
            _ => self.errors[error].message.starts_with("a condition must be"),
        };
        let errors: Vec<_> = self.errors_at(span).into_iter().filter(is_refused).collect();
        if errors.is_empty() || self.corrections_in(span) > 0 {
            return text;
        }
        let (tested, sign) = match &expression.kind {
            ExpressionKind::Not(inner) => (&**inner, "=="),
            _ => (expression, "!="),
        };
        let own = self.source(tested.span);
        let test = match self.type_of(tested) {
            Some(type_) if type_.is_number() => format!("{} {sign} 0", as_operand(own)),
            Some(Type::Text | Type::Array(_) | Type::Map(_) | Type::Table(_)) => {
                format!("len({own}) {sign} 0")
            }
            _ => return text,
        };
        self.correct_in(context, Correction::new(span, test, errors))
    }
}
