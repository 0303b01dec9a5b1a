//! `+ - * / % ^` and negation.

use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::{common_number, innermost};
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Mathematics, Operand, Operator, Type};
use crate::language::rules::{Division, Joining};
use crate::source::Span;
use crate::syntax::ast::Arithmetic;

impl Checker<'_> {
    pub(crate) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Value,
        right: Value,
        sign: Span,
    ) -> Checked<Value> {
        let is_printing =
            self.frame.rules().joins_numbers == Joining::InPrint && self.frame.mode.is_in_print();
        match is_printing && operator == Arithmetic::Add {
            true => self.add_in_print([left, right], sign),
            false => self.plain_arithmetic(operator, [left, right], sign),
        }
    }

    pub(crate) fn plain_arithmetic(
        &mut self,
        operator: Arithmetic,
        [left, right]: [Value; 2],
        sign: Span,
    ) -> Checked<Value> {
        let ranks = (left.rank(), right.rank());
        if self.frame.rules().has_matrix_product && ranks.0.max(ranks.1) > 1 {
            match operator {
                Arithmetic::Multiply if ranks.0.min(ranks.1) > 0 => {
                    return self.matrix_product(left, right, sign);
                }
                Arithmetic::Power => return self.matrix_power(left, right, sign),
                _ => {}
            }
        }
        let action = format!("`{}`", operator.sign());
        let sides = self.rows_beside_matrix(vec![left, right])?;
        let truncation = self.truncation_warning(operator, &sides, sign);
        self.broadcast_operator(&action, sides, sign, &|checker, sides| {
            let sides = checker.bools_as_ints(sides)?;
            if let Some(warning) = &truncation
                && sides.iter().all(|side| side.type_.is_integer())
            {
                checker.warn(warning.clone());
            }
            checker.scalar_arithmetic(operator, &sides[0], &sides[1], sign)
        })
    }

    fn joins_numbers(&self) -> bool {
        let joining = self.frame.rules().joins_numbers;
        joining == Joining::Everywhere
            || joining == Joining::InPrint && self.frame.mode.is_in_print()
    }

    pub(crate) fn negate(&mut self, operand: Value, span: Span) -> Checked<Value> {
        self.broadcast_operator("`-`", vec![operand], span, &|checker, operands| {
            let operands = checker.bools_as_ints(operands)?;
            checker.negate_scalar(&operands, span)
        })
    }

    fn negate_scalar(&mut self, operands: &[Value], span: Span) -> Checked<Value> {
        let type_ = operands[0].type_.clone();
        if !type_.is_number() {
            return Err(self.invalid_operands("-", operands, span, None));
        }
        Ok(self.apply(Operator::Mathematics(Mathematics::Negate), &[&operands[0]], type_, span))
    }

    fn scalar_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: &Value,
        right: &Value,
        sign: Span,
    ) -> Checked<Value> {
        let is_textual = |value: &Value| matches!(value.type_, Type::Text | Type::Char);
        let has_text = left.type_ == Type::Text || right.type_ == Type::Text;
        if operator == Arithmetic::Add && has_text && is_textual(left) && is_textual(right) {
            return self.call_library(LangItem::JoinTexts, vec![left.clone(), right.clone()], sign);
        }
        let has_number = left.type_.is_number() || right.type_.is_number();
        if operator == Arithmetic::Add && has_text && has_number && self.joins_numbers() {
            let texts = self.each([left, right], |checker, side| {
                checker.convert_elements("+", side.clone(), &Type::Text)
            })?;
            return self.call_library(LangItem::JoinTexts, texts, sign);
        }
        let Some(type_) = common_number(&left.type_, &right.type_) else {
            let advice = match operator {
                Arithmetic::Add if has_text => {
                    Some("to join a value to a string, write `str(...)` round it")
                }
                _ if left.type_ == Type::Char || right.type_ == Type::Char => {
                    Some("`int(...)` gives a character's code")
                }
                _ => None,
            };
            return Err(self.invalid_operands(
                operator.sign(),
                &[left.clone(), right.clone()],
                sign,
                advice,
            ));
        };
        let division = self.frame.rules().division;
        if division == Division::Whole && operator == Arithmetic::Remainder && type_.is_real() {
            return Err(self.invalid_operands(
                "%",
                &[left.clone(), right.clone()],
                sign,
                Some("it takes two ints"),
            ));
        }
        if division == Division::Guarded
            && matches!(operator, Arithmetic::Divide | Arithmetic::Remainder)
        {
            let zero = Value::zero(right.type_.clone(), sign);
            let is_safe = self.apply_comparison(right, ir::Comparison::NotEqual, &zero, sign);
            let arguments = vec![left.clone(), Value::text(operator.sign(), sign)];
            self.require(&is_safe, |checker| {
                checker.call_library(LangItem::FailZero, arguments, sign)
            })?;
        }
        let type_ = if operator == Arithmetic::Divide
            && matches!(division, Division::Real | Division::Guarded)
        {
            Type::Double
        } else {
            type_
        };
        let (left, right) =
            (self.convert(left.clone(), &type_)?, self.convert(right.clone(), &type_)?);
        let operator = match operator {
            Arithmetic::Add => ir::Arithmetic::Add,
            Arithmetic::Subtract => ir::Arithmetic::Subtract,
            Arithmetic::Multiply => ir::Arithmetic::Multiply,
            Arithmetic::Divide => ir::Arithmetic::Divide,
            Arithmetic::Remainder => ir::Arithmetic::Remainder,
            Arithmetic::Power => return self.power(left, right, sign),
        };
        let result = self.apply(Operator::Arithmetic(operator), &[&left, &right], type_, sign);
        if operator == ir::Arithmetic::Remainder
            && division == Division::Guarded
            && result.type_.is_real()
        {
            return Ok(self.apply(Operator::Convert, &[&result], Type::Long, sign));
        }
        Ok(result)
    }

    fn power(&mut self, base: Value, exponent: Value, sign: Span) -> Checked<Value> {
        let type_ = base.type_.clone();
        if matches!(
            exponent.operand,
            Operand::Int(2) | Operand::Long(2) | Operand::Float(2.0) | Operand::Double(2.0)
        ) {
            return Ok(self.apply(
                Operator::Arithmetic(ir::Arithmetic::Multiply),
                &[&base, &base],
                type_,
                sign,
            ));
        }
        let bits = Value::long(if type_ == Type::Int { 32 } else { 64 }, sign);
        let arguments =
            if type_.is_integer() { vec![base, exponent, bits] } else { vec![base, exponent] };
        let power = self.call_library(LangItem::Power, arguments, sign)?;
        self.convert(power, &type_)
    }

    fn matrix_product(&mut self, left: Value, right: Value, sign: Span) -> Checked<Value> {
        let holds_numbers = |value: &Value| {
            let element = innermost(&value.type_);
            element.is_number() || element == Type::Any
        };
        if left.rank().max(right.rank()) > 2 || !holds_numbers(&left) || !holds_numbers(&right) {
            let advice = "`*` between matrices is the matrix product; `hadamard(a, b)` is element by element";
            return Err(self.invalid_operands("*", &[left, right], sign, Some(advice)));
        }
        if left.shape.0[left.rank() - 1]
            .zip(right.shape.0[0])
            .is_some_and(|(columns, rows)| columns != rows)
        {
            return Err(self.shape_mismatch("the matrix product", &left, &right));
        }
        self.call_library(LangItem::Matmul, vec![left, right], sign)
    }

    fn matrix_power(&mut self, base: Value, exponent: Value, sign: Span) -> Checked<Value> {
        let is_whole = exponent.type_.present().is_integer() || exponent.type_ == Type::Any;
        if base.rank() != 2 || !is_whole || !innermost(&base.type_).is_number() {
            let advice = "`^` raises a square matrix to a whole power";
            return Err(self.invalid_operands("^", &[base, exponent], sign, Some(advice)));
        }
        if base.shape.0[0].zip(base.shape.0[1]).is_some_and(|(rows, columns)| rows != columns) {
            return Err(self.shape_mismatch("`^`", &base, &base));
        }
        self.call_library(LangItem::MatrixPower, vec![base, exponent], sign)
    }

    pub(crate) fn invalid_operands(
        &mut self,
        sign: &str,
        operands: &[Value],
        span: Span,
        advice: Option<&str>,
    ) -> Halt {
        let types = self.spell_all(operands.iter().map(|operand| &operand.type_));
        let mut diagnostic =
            Diagnostic::new(span, format!("`{sign}` cannot be used on {types}")).label("");
        for operand in operands {
            diagnostic = diagnostic.related(operand.span, self.spell(&operand.type_));
        }
        diagnostic.notes.extend(advice.map(str::to_owned));
        self.report(diagnostic)
    }
}
