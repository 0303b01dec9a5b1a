//! Expressions: the entry points, and the order and type hints with which operands are checked.
//!
//! `expected` is only a hint. It decides the type of decimal literals and of calls like `zeros`;
//! the caller must still convert the result.

pub mod arithmetic;
pub mod comparison;
pub mod literals;
pub mod logic;
pub mod printed_sums;

use crate::check::advice::Role;
use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::innermost;
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{Operand, Type};
use crate::syntax::ast::{Arithmetic, Expression, ExpressionKind, Operator};

/// Whether an expression is a number literal, or an array or tuple of them.
fn is_numeric_literal(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Integer(_) | ExpressionKind::Decimal(..) => true,
        ExpressionKind::Negate(inner) => is_numeric_literal(inner),
        ExpressionKind::Array(items) | ExpressionKind::Tuple(items) => {
            items.iter().all(is_numeric_literal)
        }
        _ => false,
    }
}

impl Checker<'_> {
    /// An expression that is not part of another.
    pub(crate) fn whole_expression(
        &mut self,
        expression: &Expression,
        expected: Option<&Type>,
    ) -> Checked<Value> {
        self.frame.mode.set_has_inner_assignment(expression.has(&Expression::is_assignment));
        self.want_fraction(expression, expected);
        self.advised(expression, Role::Value, |checker| checker.value(expression, expected))
    }

    pub(crate) fn whole_condition(&mut self, condition: &Expression) -> Checked<Value> {
        self.frame.mode.set_has_inner_assignment(condition.has(&Expression::is_assignment));
        self.advised(condition, Role::Truth, |checker| checker.condition_value(condition))
    }

    pub(crate) fn condition_value(&mut self, condition: &Expression) -> Checked<Value> {
        let value = self.value(condition, None)?;
        self.lint_condition(condition, &value);
        self.coerce_to_condition(value)
    }

    pub(crate) fn expression_statement(&mut self, expression: &Expression) -> Checked<()> {
        self.frame.mode.set_has_inner_assignment(expression.contains(&Expression::is_assignment));
        self.advised(expression, Role::Statement, |checker| {
            if checker.append_in_place(expression)? {
                return Ok(());
            }
            checker.expression(expression, None).map(drop)
        })
    }

    /// Checks an expression that must have a value, and converts it to this language's types.
    pub(crate) fn value(
        &mut self,
        expression: &Expression,
        expected: Option<&Type>,
    ) -> Checked<Value> {
        let value = self.unconverted_value(expression, expected)?;
        let value = self.convert_to_language(value)?;
        self.index_type(expression.span, &value.type_);
        Ok(value)
    }

    pub(crate) fn convert_to_language(&mut self, value: Value) -> Checked<Value> {
        let own = self.frame.rules().own_type(&value.type_);
        let mut value = self.convert(value, &own)?;
        if !self.frame.rules().follows_shapes {
            value.shape = value.shape.without_sizes();
        }
        self.bool_as_int(value)
    }

    /// As `value`, but keeps whatever type another language or the library gave the result.
    pub(crate) fn unconverted_value(
        &mut self,
        expression: &Expression,
        expected: Option<&Type>,
    ) -> Checked<Value> {
        let value = self.expression(expression, expected)?;
        match (&value.type_, &expression.kind) {
            (Type::Void, ExpressionKind::Call { function, .. }) => {
                let diagnostic =
                    Diagnostic::new(value.span, format!("`{}` returns nothing", function.text));
                Err(self.report(diagnostic.label("a value is needed here")))
            }
            _ => Ok(value),
        }
    }

    fn expression(&mut self, expression: &Expression, expected: Option<&Type>) -> Checked<Value> {
        // A flat chain of operators may be of any length, and each takes kilobytes of stack here.
        const ROOM: usize = 1 << 20;
        let value =
            stacker::maybe_grow(ROOM, 32 * ROOM, || self.expression_by_kind(expression, expected))?;
        self.index_type(expression.span, &value.type_);
        self.lint_expression(expression, &value)?;
        Ok(value)
    }

    fn expression_by_kind(
        &mut self,
        expression: &Expression,
        expected: Option<&Type>,
    ) -> Checked<Value> {
        let span = expression.span;
        let value = match &expression.kind {
            ExpressionKind::Integer(number) => self.integer(*number, span)?,
            ExpressionKind::Decimal(double, float) => {
                Self::decimal(*double, *float, expected, span)
            }
            ExpressionKind::Bool(truth) => Value::bool(*truth, span),
            ExpressionKind::Character(character) => {
                Value::new(Operand::Char(*character), Type::Char, span)
            }
            ExpressionKind::Text(text) => Value::text(text, span),
            ExpressionKind::None => Value::none(span),
            ExpressionKind::Name(name) if let Some(value) = self.bool_word(name, span) => value,
            ExpressionKind::Name(name) if let Some(blank) = self.blank_tuple(name, span) => blank?,
            ExpressionKind::Range(start, end) => {
                let bounds = self.each([start, end], |checker, bound| {
                    checker.value(bound, None).and_then(|bound| checker.index(&bound))
                })?;
                self.call_library(LangItem::Range, bounds, span)?
            }
            ExpressionKind::Map(entries) => self.map_literal(entries, span)?,
            ExpressionKind::Blank(sizes) => self.blank_array(sizes, span)?,
            ExpressionKind::Record { name, fields } => {
                self.record_literal(name.as_ref(), fields, span)?
            }
            ExpressionKind::Previous(_) => self.previous_value(span)?,
            ExpressionKind::Choice { usual, condition, exception } => {
                self.choice([usual, condition, exception], expected)?
            }
            ExpressionKind::Name(name) => {
                let variable = self.find_variable(name, span)?;
                self.read_variable(variable, span)?
            }
            ExpressionKind::Array(_) | ExpressionKind::Tuple(_) => {
                self.array_literal(expression, expected)?
            }
            ExpressionKind::Negate(inner) => match inner.kind {
                ExpressionKind::Integer(number) => self.integer(-number, span)?,
                ExpressionKind::Decimal(double, float) => {
                    Self::decimal(-double, -float, expected, span)
                }
                _ => {
                    let operand = self.value(inner, expected)?;
                    self.negate(operand, span)?
                }
            },
            ExpressionKind::Not(inner) => {
                let operand = self.value(inner, None)?;
                self.not(operand, span)?
            }
            ExpressionKind::Binary { operator, sign, left, right } => match operator {
                Operator::Arithmetic(operator) => {
                    // An int target must not turn a division of doubles into one that truncates.
                    let truncates = |target: &&Type| {
                        *operator == Arithmetic::Divide && innermost(target).is_integer()
                    };
                    let needs_fraction = self.needs_fraction(expression, expected);
                    self.anticipate_fraction(expression);
                    let [mut left, right] =
                        self.operands(left, right, expected.filter(|target| !truncates(target)))?;
                    if needs_fraction {
                        left.origin = Origin::Numerator;
                    }
                    self.arithmetic(*operator, left, right, *sign)?
                }
                Operator::Compare(comparison) => {
                    self.comparison(*comparison, left, right, *sign)?
                }
                Operator::And | Operator::Or => {
                    self.logical_operator(*operator == Operator::And, left, right, *sign)?
                }
            },
            ExpressionKind::Assign { target, operator, value } => {
                self.assignment(target, *operator, value, span)?
            }
            // A literal cannot be decremented, so `--1` is a double negation.
            ExpressionKind::Step { target, operator: Arithmetic::Subtract, yields_old: false }
                if is_numeric_literal(target) =>
            {
                self.value(target, expected)?
            }
            ExpressionKind::Step { target, operator, yields_old } => {
                self.step(target, *operator, *yields_old, span)?
            }
            ExpressionKind::Call { function, arguments } => {
                self.anticipate_fraction(expression);
                self.call(function, arguments, expected, span)?
            }
            ExpressionKind::Index { .. } | ExpressionKind::Field { .. } => {
                self.access(expression)?
            }
            ExpressionKind::ErrorNode => return Err(Halt),
        };
        Ok(value.at(span))
    }

    /// Checks both operands. A literal has no effects, so it is checked second and takes the other
    /// operand's precision: in `0.5 * x`, `0.5` is a `float` if `x` is.
    pub(crate) fn operands(
        &mut self,
        left: &Expression,
        right: &Expression,
        expected: Option<&Type>,
    ) -> Checked<[Value; 2]> {
        let is_swapped = is_numeric_literal(left) && !is_numeric_literal(right);
        let (first, second) = if is_swapped { (right, left) } else { (left, right) };
        let first_value = self.value(first, expected);
        let other = first_value.as_ref().ok().filter(|_| !is_numeric_literal(first));
        let second_value = self.operand_beside(other, second, expected);
        let (first, second) = (first_value?, second_value?);
        Ok(if is_swapped { [second, first] } else { [first, second] })
    }

    pub(crate) fn operand_beside(
        &mut self,
        other: Option<&Value>,
        operand: &Expression,
        expected: Option<&Type>,
    ) -> Checked<Value> {
        let precision = other
            .map(|other| innermost(&other.type_))
            .filter(|type_| type_.is_real() || *type_ == Type::Any);
        self.value(operand, precision.as_ref().filter(|_| is_numeric_literal(operand)).or(expected))
    }
}
