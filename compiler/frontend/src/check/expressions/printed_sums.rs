//! DAVE's `+` inside `print`, where a value added to a string is first formatted as `print` would
//! show it. Only an array or column of strings is joined element by element, as elsewhere.

use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::{innermost, union};
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker};
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{Arithmetic, Expression, ExpressionKind, Operator};

/// The spans of the `+` signs in this argument of `print` whose results are printed directly.
pub fn outermost_sums(argument: &Expression) -> Vec<Span> {
    let (mut signs, mut pending) = (Vec::new(), vec![argument]);
    while let Some(expression) = pending.pop() {
        if let ExpressionKind::Binary { operator, sign, left, right } = &expression.kind
            && *operator == Operator::Arithmetic(Arithmetic::Add)
        {
            signs.push(*sign);
            pending.extend([&**left, right]);
        }
    }
    signs
}

impl Checker<'_> {
    pub(crate) fn add_in_print(&mut self, sides: [Value; 2], sign: Span) -> Checked<Value> {
        let has = |test: fn(&Value) -> bool| sides.iter().any(test);
        let has_text = has(|side| *side.type_.present() == Type::Text);
        // With a dynamic column the result may be a string or a column; only `print` accepts both.
        if has(|side| matches!(side.origin, Origin::Joined))
            || has_text
                && has(|side| *side.type_.present() == Type::column(Type::Any))
                && self.frame.mode.is_printed_sum(sign)
        {
            let joined = self.call_library(LangItem::JoinPrinted, sides.to_vec(), sign)?;
            return Ok(Value { origin: Origin::Joined, ..joined });
        }
        if has_text {
            return self.join_as_printed(sides, sign);
        }
        if has(|side| side.rank() > 0) || !has(|side| side.type_ == Type::Any) {
            return self.plain_arithmetic(Arithmetic::Add, sides, sign);
        }
        let holds_text = self.call_library(LangItem::HasText, sides.to_vec(), sign)?;
        let add = |checker: &mut Self| {
            // If `+` is invalid without a string, as in `any + bool`, fail at run time instead.
            let reported = checker.frame.findings.errors().len();
            checker.plain_arithmetic(Arithmetic::Add, sides.clone(), sign).or_else(|halt| {
                if checker.frame.findings.take_errors_after(reported).is_empty() {
                    return Err(halt);
                }
                let failure = [&[Value::text("`+`", sign)], &sides[..]].concat();
                checker.call_library(LangItem::FailOperands, failure, sign)
            })
        };
        self.select(&holds_text, |checker| checker.join_as_printed(sides.clone(), sign), add, union)
    }

    fn join_as_printed(&mut self, mut sides: [Value; 2], sign: Span) -> Checked<Value> {
        for side in &mut sides {
            if side.rank() == 0 || !matches!(innermost(&side.type_), Type::Text | Type::Any) {
                *side = self.call_library(LangItem::ToText, vec![side.clone()], side.span)?;
            }
        }
        self.plain_arithmetic(Arithmetic::Add, sides, sign)
    }
}
