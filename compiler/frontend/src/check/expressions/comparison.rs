//! `== != < <= > >=`: on single values, as masks, on whole values, and as the test for none.

use std::rc::Rc;

use quintet_abi::UNORDERED;

use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::{common_number, join, union, widen};
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker};
use crate::ir::{Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{Comparison, Expression, ExpressionKind};

fn order_arguments(comparison: Comparison, sides: &[Value], sign: Span) -> Vec<Value> {
    [sides, &[Value::bool(!comparison.is_equality(), sign)]].concat()
}

impl Checker<'_> {
    pub(crate) fn comparison(
        &mut self,
        comparison: Comparison,
        left: &Expression,
        right: &Expression,
        sign: Span,
    ) -> Checked<Value> {
        let sides = self.operands(left, right, None)?;
        self.note_compared([left, right]);
        let word = [left, right].iter().position(|side| matches!(side.kind, ExpressionKind::None));
        let result = self.unequal_at_first(comparison, [left, right], sign, |checker| {
            let result = match word {
                Some(word) if comparison.is_equality() => {
                    checker.none_test(comparison, sides[1 - word].clone(), sign)?
                }
                _ => {
                    let sides = checker.rows_beside_matrix(sides.to_vec())?;
                    checker.compare(comparison, sides, sign)?
                }
            };
            Ok(Value { origin: Origin::Comparison(comparison, Rc::new(sides.clone())), ..result })
        })?;
        Ok(Value { origin: Origin::Comparison(comparison, Rc::new(sides)), ..result })
    }

    fn none_test(&mut self, comparison: Comparison, tested: Value, sign: Span) -> Checked<Value> {
        let test = |checker: &mut Self, operands: Vec<Value>| {
            let is_present = checker.is_present(&operands[0]);
            Ok(match comparison {
                Comparison::Equal => checker.apply(Operator::Not, &[&is_present], Type::Bool, sign),
                _ => is_present,
            })
        };
        match tested.rank() > 0 && !tested.type_.is_optional() {
            true => self.broadcast_containers("a test for none", vec![tested], sign, &test),
            false => test(self, vec![tested]),
        }
    }

    fn compare(&mut self, comparison: Comparison, sides: Vec<Value>, sign: Span) -> Checked<Value> {
        let singly =
            |checker: &mut Self, sides: Vec<Value>| checker.compare_single(comparison, sides, sign);
        if sides.iter().all(|side| side.type_.present().as_array().is_some()) {
            return singly(self, sides);
        }
        let action = format!("`{}`", comparison.sign());
        let as_mask = |checker: &mut Self| {
            checker.broadcast_containers(&action, sides.clone(), sign, &singly)
        };
        // The result is one bool if the `any` holds an array at run time, and otherwise a mask.
        if let Some(tagged) = sides.iter().find(|side| side.type_ == Type::Any)
            && sides.iter().any(|side| side.type_.present().as_array().is_some())
            && !self.frame.rules().has_integer_truth
        {
            let is_whole = self.holds_container(tagged, sign);
            return self.select(
                &is_whole,
                |checker| singly(checker, sides.clone()),
                as_mask,
                union,
            );
        }
        let is_tagged = |side: &Value| side.type_ == Type::Any;
        if sides.iter().any(is_tagged)
            && sides.iter().all(|side| side.rank() == 0)
            && self.facts.may_box_sequences()
        {
            let arguments = order_arguments(comparison, &sides, sign);
            let gives_mask = self.call_library(LangItem::GivesMask, arguments, sign)?;
            let on_sequences =
                |checker: &mut Self| checker.on_sequences(&action, &sides, sign, &singly);
            return self.select(&gives_mask, on_sequences, as_mask, union);
        }
        as_mask(self)
    }

    /// Compares two values as wholes, giving one bool, or none if either is none.
    fn compare_single(
        &mut self,
        comparison: Comparison,
        sides: Vec<Value>,
        sign: Span,
    ) -> Checked<Value> {
        let again =
            |checker: &mut Self, sides: Vec<Value>| checker.compare_single(comparison, sides, sign);
        if let Some(position) = sides.iter().position(|side| side.type_.is_optional()) {
            let result = self.unless_none(&sides, position, &again)?;
            return self.convert(result, &Type::Bool.or_none());
        }
        let sides = self.promote_bools(sides)?;
        let [left, right] = [&sides[0], &sides[1]];
        if left.type_ == Type::Any || right.type_ == Type::Any {
            let order = self.call_library(
                LangItem::CompareTagged,
                order_arguments(comparison, &sides, sign),
                sign,
            )?;
            let is_present = self.is_present(&order);
            let decide = |checker: &mut Self| {
                let order = checker.unwrap(&order);
                checker.decide_order(comparison, order, sign)
            };
            return self.select(&is_present, decide, |_| Ok(Value::none(sign)), join);
        }
        if let Some(type_) = common_number(&left.type_, &right.type_) {
            let (left, right) =
                (self.convert(left.clone(), &type_)?, self.convert(right.clone(), &type_)?);
            return Ok(self.compare_plain(comparison, &left, &right, sign));
        }
        match widen(&left.type_, &right.type_) {
            Some(Type::Char) => Ok(self.compare_plain(comparison, left, right, sign)),
            Some(Type::Bool) if comparison.is_equality() => {
                Ok(self.compare_plain(comparison, left, right, sign))
            }
            Some(Type::Text) => {
                let order = self.call_library(LangItem::CompareTexts, sides, sign)?;
                Ok(self.compare_plain(comparison, &order, &Value::long(0, sign), sign))
            }
            Some(whole @ (Type::Array(_) | Type::Record(_) | Type::Table(_) | Type::Map(_)))
                if comparison.is_equality() || !matches!(whole, Type::Map(_)) =>
            {
                let order = self.call_library(
                    LangItem::Compare,
                    order_arguments(comparison, &sides, sign),
                    sign,
                )?;
                self.decide_order(comparison, order, sign)
            }
            None if comparison.is_equality() && self.frame.rules().compares_unlike => {
                self.warn_of_unlike_sides(comparison, &sides, sign);
                Ok(Value::bool(comparison == Comparison::NotEqual, sign))
            }
            _ => Err(self.invalid_operands(comparison.sign(), &sides, sign, None)),
        }
    }

    /// Reads the runtime's answer: -1, 0, 1 or [`UNORDERED`], for which only `!=` holds.
    fn decide_order(&mut self, comparison: Comparison, order: Value, sign: Span) -> Checked<Value> {
        const { assert!(UNORDERED > 1) };
        let (order, comparison) = match comparison {
            Comparison::Greater => {
                return Ok(self.compare_plain(
                    Comparison::Equal,
                    &order,
                    &Value::long(1, sign),
                    sign,
                ));
            }
            Comparison::GreaterOrEqual => (
                self.call_library(LangItem::ReverseOrder, vec![order], sign)?,
                Comparison::LessOrEqual,
            ),
            _ => (order, comparison),
        };
        Ok(self.compare_plain(comparison, &order, &Value::long(0, sign), sign))
    }

    /// Folds two integer constants, so that `while (1 == 1)` is known never to end.
    fn compare_plain(
        &mut self,
        comparison: Comparison,
        left: &Value,
        right: &Value,
        sign: Span,
    ) -> Value {
        let Some(order) = left
            .operand
            .integer()
            .zip(right.operand.integer())
            .map(|(left, right)| left.cmp(&right))
        else {
            return self.apply_comparison(left, comparison, right, sign);
        };
        let outcomes = [
            order.is_eq(),
            order.is_ne(),
            order.is_lt(),
            order.is_le(),
            order.is_gt(),
            order.is_ge(),
        ];
        Value::bool(outcomes[comparison as usize], sign)
    }
}
