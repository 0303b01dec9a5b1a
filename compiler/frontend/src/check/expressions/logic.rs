//! Conditions, and `and`, `or` and `not` on bools, none and masks.

use crate::check::calls::lang_items::LangItem;
use crate::check::coerce::int_bools::is_dynamic;
use crate::check::types::lattice::{innermost, join};
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{Comparison, Expression};

fn is_logical(type_: &Type) -> bool {
    matches!(type_.present(), Type::Bool | Type::Never | Type::Any)
}

impl Checker<'_> {
    /// A value as a condition: one bool, with none as false.
    pub(crate) fn coerce_to_condition(&mut self, value: Value) -> Checked<Value> {
        if let (
            Type::Any,
            Origin::Comparison(comparison @ (Comparison::Equal | Comparison::NotEqual), _),
        ) = (&value.type_, &value.origin)
        {
            let (is_mask, span) = (self.holds_container(&value, value.span), value.span);
            let reduced = |name| {
                let value = value.clone();
                move |checker: &mut Self| checker.call_library(name, vec![value], span)
            };
            let reduction =
                if *comparison == Comparison::Equal { LangItem::All } else { LangItem::Any };
            return self.select(&is_mask, reduced(reduction), reduced(LangItem::IsTrue), join);
        }
        let value = self.int_as_bool(value)?;
        let span = value.span;
        let is_mask = value.type_.present().element().is_some_and(|element| is_logical(&element));
        let reduction = match (&value.type_, &value.origin) {
            (Type::Bool, _) => return Ok(value),
            (type_, _) if is_logical(type_) => LangItem::IsTrue,
            (_, Origin::Comparison(Comparison::Equal, _)) if is_mask => LangItem::All,
            (_, Origin::Comparison(Comparison::NotEqual, _)) if is_mask => LangItem::Any,
            _ if is_mask => {
                let diagnostic = Diagnostic::new(
                    span,
                    "a condition needs one bool, but this is a mask",
                )
                .label("this has a bool for each element")
                .note("`all(...)` asks whether every one is true, and `any(...)` whether one is");
                return Err(self.report(diagnostic));
            }
            (type_, _) => {
                let (given, wanted) = (
                    self.spell(type_),
                    if self.frame.rules().has_integer_truth { "int" } else { "bool" },
                );
                let mut diagnostic = Diagnostic::new(
                    span,
                    format!("a condition must be `{wanted}`, but this is {given}"),
                );
                if type_.is_number() {
                    diagnostic = diagnostic
                        .note("compare it, as in `x != 0`; `==` compares and `=` assigns");
                }
                return Err(self.report(diagnostic.label(format!("this is {given}"))));
            }
        };
        self.call_library(reduction, vec![value], span)
    }

    /// An operand of `and` or `or`.
    fn logical_value(&mut self, expression: &Expression) -> Checked<Value> {
        let value = self.value(expression, None)?;
        self.int_as_bool(value)
    }

    /// Where bools are ints, `true` and `false` are not keywords, and mean 1 and 0 unless declared.
    pub(crate) fn bool_word(&self, name: &str, span: Span) -> Option<Value> {
        let is_free =
            self.find_local(name).is_none() && !self.definitions.top_level.contains_key(name);
        let truth =
            name.parse().ok().filter(|_| self.frame.rules().has_integer_truth && is_free)?;
        Some(Value::bool(truth, span))
    }

    pub(crate) fn int_as_bool(&mut self, value: Value) -> Checked<Value> {
        if !self.frame.rules().has_integer_conditions {
            return Ok(value);
        }
        let span = value.span;
        match value.type_.present() {
            Type::Int | Type::Long => self.convert_elements("bool", value, &Type::Bool),
            Type::Any => self.call_library(LangItem::TaggedTruth, vec![value], span),
            _ if self.frame.rules().has_integer_truth
                && value.rank() > 0
                && matches!(value.origin, Origin::Other)
                && (is_dynamic(&value.type_) || innermost(&value.type_).is_integer()) =>
            {
                self.convert_int_bools(value, &Type::Bool)
            }
            _ => Ok(value),
        }
    }

    pub(crate) fn not(&mut self, operand: Value, span: Span) -> Checked<Value> {
        let takes_integers = self.frame.rules().has_integer_conditions;
        self.broadcast_function("`not`", vec![operand], span, &|checker, operands| match &operands
            [0]
        .type_
        {
            Type::Bool => Ok(checker.apply(Operator::Not, &[&operands[0]], Type::Bool, span)),
            integer if takes_integers && integer.is_integer() => {
                let zero = Value::zero(integer.clone(), span);
                let is_zero =
                    checker.apply_comparison(&operands[0], Comparison::Equal, &zero, span);
                Ok(checker.apply(
                    Operator::Convert,
                    &[&is_zero],
                    checker.frame.rules().int.integer(),
                    span,
                ))
            }
            _ => Err(checker.invalid_operands(
                "!",
                &operands,
                span,
                (!takes_integers).then_some("it takes a bool"),
            )),
        })
    }

    /// `and` or `or`, which short-circuits unless either side is a mask.
    pub(crate) fn logical_operator(
        &mut self,
        is_and: bool,
        left: &Expression,
        right: &Expression,
        sign: Span,
    ) -> Checked<Value> {
        let first = self.logical_value(left);
        let is_single = first.as_ref().is_ok_and(|first| first.rank() == 0);
        let mut is_narrowed = false;
        let (mut second_branch, mut second) = self.branch(|checker| {
            is_narrowed = is_single && checker.narrow(left, is_and);
            checker.logical_value(right)
        });
        // With a mask on the right nothing short-circuits, so check it again without narrowing.
        if is_narrowed && second.as_ref().is_ok_and(|second| second.rank() > 0) {
            (second_branch, second) = self.branch(|checker| checker.logical_value(right));
        }
        let (first, second) = (first?, second?);
        let (skipping_branch, ()) = self.branch(|_| ());
        let combine = |checker: &mut Self, sides: Vec<Value>| checker.combine(is_and, sides, sign);

        if !is_single || second.rank() > 0 {
            self.choose(Value::bool(true, sign).operand, [second_branch, skipping_branch], sign);
            return self.broadcast_containers(
                if is_and { "`and`" } else { "`or`" },
                vec![first, second],
                sign,
                &combine,
            );
        }
        let sides = vec![first.clone(), second.clone()];
        let is_plain =
            first.type_ == Type::Bool && is_logical(&second.type_) && second.type_ != Type::Any;
        let combined = match is_plain {
            true => second,
            false => {
                self.extend_block(&mut second_branch.block, |checker| combine(checker, sides))?
            }
        };
        let type_ = join(&combined.type_, &Type::Bool);
        let result = self.temporary(type_.clone());
        self.extend_block(&mut second_branch.block, |checker| {
            let combined = checker.convert(combined, &type_)?;
            checker.copy_into(result, combined.operand, sign);
            Ok(())
        })?;
        let decided = self.convert(Value::bool(!is_and, sign), &type_)?;
        self.copy_into(result, decided.operand, sign);

        // False short-circuits `and`, and true short-circuits `or`. None does neither.
        let test = match (is_and, &first.type_) {
            (_, Type::Bool) => first,
            (true, _) => self.call_library(LangItem::IsNotFalse, vec![first], sign)?,
            (false, _) => self.coerce_to_condition(first)?,
        };
        let branches = if is_and {
            [second_branch, skipping_branch]
        } else {
            [skipping_branch, second_branch]
        };
        self.choose(test.operand, branches, sign);
        Ok(Value::new(result, type_, sign))
    }

    fn combine(&mut self, is_and: bool, sides: Vec<Value>, sign: Span) -> Checked<Value> {
        if !sides.iter().all(|side| is_logical(&side.type_)) {
            return Err(self.invalid_operands(
                self.parsed.sources.text(sign),
                &sides,
                sign,
                Some("it takes bools"),
            ));
        }
        // An `any` may hold none, which the overload for plain bools would refuse.
        let sides = self.each(sides, |checker, side| match side.type_ {
            Type::Any => checker.convert(side, &Type::Bool.or_none()),
            _ => Ok(side),
        })?;
        self.call_library(if is_and { LangItem::And } else { LangItem::Or }, sides, sign)
    }
}
