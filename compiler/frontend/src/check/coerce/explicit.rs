//! Explicit conversions, such as `int(x)`.

use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::join;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::ir::{Comparison, Operand, Operator, Type};
use crate::source::Span;

impl Checker<'_> {
    pub(crate) fn explicit_conversion(
        &mut self,
        name: &str,
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let target = match name {
            "int" => self.frame.rules().int.integer(),
            "float" => self.frame.rules().float.real(),
            "long" => Type::Long,
            "double" => Type::Double,
            "char" if self.frame.rules().has_characters => Type::Char,
            "bool" => Type::Bool,
            _ => Type::Text,
        };
        let value = match value.type_.present() {
            Type::Column(cell) => {
                let cells = Type::array(Type::clone(cell).or_none(), 1);
                return self.convert_column(name, value, &cells, &target, span);
            }
            _ if target == Type::Text => {
                return self.call_library(LangItem::ToText, vec![value], span);
            }
            _ => value,
        };
        let is_single = value.rank() == 0;
        if value.type_ != Type::Any {
            let converted = self.convert_elements(name, value.at(span), &target)?;
            return if target == Type::Bool && is_single {
                self.coerce_to_condition(converted)
            } else {
                Ok(converted)
            };
        }
        let (action, operands) = (format!("`{name}`"), vec![value.at(span)]);
        let convert = |checker: &mut Self, mut scalar: Vec<Value>| {
            checker.convert_scalar(name, scalar.remove(0), &target, span)
        };
        self.with_sequence_check_if_needed(&action, &operands, span, &convert, |checker, own| {
            let converted = checker.broadcast(&action, own, span, &convert)?;
            if target == Type::Bool {
                checker.coerce_to_condition(converted)
            } else {
                Ok(converted)
            }
        })
    }

    /// Converts a column to an array, keeping its none cells.
    fn convert_column(
        &mut self,
        name: &str,
        column: Value,
        cells: &Type,
        target: &Type,
        span: Span,
    ) -> Checked<Value> {
        let column = self.present(column, "to convert")?;
        let convert = |checker: &mut Self, cells: Value| {
            checker.broadcast(&format!("`{name}`"), vec![cells], span, &|checker, mut cell| {
                checker.convert_scalar(name, cell.remove(0), target, span)
            })
        };
        if cells.element() == Some(Type::Any) {
            return self.on_column_cells(
                &column,
                std::slice::from_ref(&column),
                &format!("`{name}`"),
                span,
                &convert,
            );
        }
        let cells = self.convert(column, cells)?;
        convert(self, cells)
    }

    pub(crate) fn convert_elements(
        &mut self,
        name: &str,
        value: Value,
        target: &Type,
    ) -> Checked<Value> {
        if value.type_.element().as_ref() == Some(target) {
            return Ok(value);
        }
        let span = value.span;
        let converted =
            self.broadcast(&format!("`{name}`"), vec![value], span, &|checker, mut scalar| {
                checker.convert_scalar(name, scalar.remove(0), target, span)
            })?;
        if converted.type_ == Type::none() {
            return self.convert(converted, &join(&Type::none(), target));
        }
        Ok(converted)
    }

    fn convert_scalar(
        &mut self,
        name: &str,
        value: Value,
        target: &Type,
        span: Span,
    ) -> Checked<Value> {
        let from = value.type_.clone();
        let through = |checker: &mut Self, function: LangItem, value: Value| {
            let result = checker.call_library(function, vec![value], span)?;
            checker.convert(result, target)
        };
        match (&from, target) {
            _ if from == *target => Ok(Value::new(value.operand, from, span)),
            (_, Type::Bool) if let Some(number) = value.operand.integer() => {
                Ok(Value::bool(number != 0, span))
            }
            (_, Type::Int) if let Operand::Bool(truth) = value.operand => {
                Ok(Value::new(Operand::Int(truth.into()), Type::Int, span))
            }
            (_, Type::Text) => through(self, LangItem::ToText, value),
            (Type::Text, Type::Char) => through(self, LangItem::ParseChar, value),
            (Type::Text, _) if target.is_integer() => through(self, LangItem::ParseLong, value),
            (Type::Text, _) if target.is_real() => through(self, LangItem::ParseDouble, value),
            (Type::Int | Type::Long, Type::Char) => through(self, LangItem::CharFromCode, value),
            (Type::Text, Type::Bool) if self.frame.rules().converts_plainly => {
                let length = self.apply(Operator::Length, &[&value], Type::Long, span);
                self.convert_scalar(name, length, target, span)
            }
            (Type::Text, Type::Bool) => through(self, LangItem::ParseBool, value),
            (_, Type::Bool) if from.is_number() || from == Type::Char => {
                let zero = Value::zero(from, span);
                Ok(self.apply_comparison(&value, Comparison::NotEqual, &zero, span))
            }
            (Type::Bool | Type::Char, _) if target.is_number() => {
                let code = self.apply(Operator::Convert, &[&value], Type::Int, span);
                self.convert(code, target)
            }
            (_, Type::Int | Type::Long) if from.is_real() => {
                let value = if self.frame.rules().converts_plainly {
                    self.call_library(LangItem::Floor, vec![value], span)?
                } else {
                    value
                };
                Ok(self.apply(Operator::Convert, &[&value], target.clone(), span))
            }
            _ if from.is_number() && target.is_number() => {
                // Drop the literal's origin, so that `double(0.5)` cannot later become a `float`.
                let converted = self.convert(value.at(span), target)?;
                Ok(Value::new(converted.operand, converted.type_, span))
            }
            _ => self.error(value.span, format!("`{name}` cannot convert {}", self.spell(&from))),
        }
    }
}
