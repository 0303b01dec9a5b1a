//! Element-wise operations on a dynamic value that holds an array or a column at run time.
//!
//! That is rare and may nest to any depth, so it is handled by an out-of-line recursive function.
//! The inline code only tests whether to call that function.

use quintet_abi::Kind;

use super::broadcast::Operation;
use super::tagged_numbers::tagged_kind;
use crate::check::calls::lang_items::LangItem;
use crate::check::frame::Frame;
use crate::check::infer::instances::InstanceKey;
use crate::check::types::lattice::union;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::ir::{self, Action, Comparison, Operator, Type};
use crate::source::Span;

impl Checker<'_> {
    /// Whether an `any` holds something other than a scalar or a string.
    pub(crate) fn holds_container(&mut self, tagged: &Value, span: Span) -> Value {
        self.any_holds_container(&[tagged], span)
    }

    fn any_holds_container(&mut self, tagged: &[&Value], span: Span) -> Value {
        let mut highest = self.apply(Operator::KindOf, &tagged[..1], Type::Long, span);
        for other in &tagged[1..] {
            let kind = self.apply(Operator::KindOf, &[other], Type::Long, span);
            let larger = self.call_library(LangItem::Max, vec![highest, kind], span);
            highest = larger.expect("`max` takes two longs");
        }
        let last_scalar = Value::long(Kind::Text as i64, span);
        self.apply_comparison(&highest, Comparison::Greater, &last_scalar, span)
    }

    /// As `broadcast`, and also over the arrays or columns that an `any` operand holds.
    pub(crate) fn broadcast_operator(
        &mut self,
        action: &str,
        operands: Vec<Value>,
        span: Span,
        scalar: Operation<Self>,
    ) -> Checked<Value> {
        self.broadcast_containers(action, operands, span, &|checker, operands| {
            let singly =
                |checker: &mut Self, own| checker.on_plain_scalars(action, own, span, scalar);
            let is_numeric =
                |value: &Value| value.type_.present().is_number() || value.type_ == Type::Any;
            match operands.iter().all(is_numeric) && tagged_kind(&operands).is_none() {
                true => checker.with_sequence_check(action, &operands, span, scalar, |checker| {
                    singly(checker, operands.clone())
                }),
                false => {
                    checker.with_sequence_check_if_needed(action, &operands, span, scalar, singly)
                }
            }
        })
    }

    /// As `broadcast_operator`, for an operation whose scalar result has a static type, as `sqrt`.
    pub(crate) fn broadcast_function(
        &mut self,
        action: &str,
        operands: Vec<Value>,
        span: Span,
        scalar: Operation<Self>,
    ) -> Checked<Value> {
        self.broadcast_containers(action, operands, span, &|checker, operands| {
            checker.with_sequence_check_if_needed(
                action,
                &operands,
                span,
                scalar,
                |checker, own| checker.on_plain_scalars(action, own, span, scalar),
            )
        })
    }

    /// As `with_sequence_check`, but only if the program boxes a sequence in an `any` somewhere. In
    /// other programs, `sqrt` of an `any` is a plain float.
    pub(crate) fn with_sequence_check_if_needed(
        &mut self,
        action: &str,
        operands: &[Value],
        span: Span,
        scalar: Operation<Self>,
        singly: impl FnOnce(&mut Self, Vec<Value>) -> Checked<Value>,
    ) -> Checked<Value> {
        let is_tagged = operands.iter().any(|operand| operand.type_ == Type::Any);
        if !(is_tagged && self.facts.may_box_sequences()) {
            return singly(self, operands.to_vec());
        }
        let mut kind = None;
        let result = self.with_sequence_check(action, operands, span, scalar, |checker| {
            let plain = match tagged_kind(operands) {
                Some(_) => checker.each(operands.to_vec(), Self::untagged)?,
                None => operands.to_vec(),
            };
            singly(checker, plain).inspect(|single| kind = single.number_kind())
        })?;
        Ok(result.holding(kind))
    }

    /// Emits a run-time test: `singly` if no operand holds a sequence, and else `on_sequences`.
    fn with_sequence_check(
        &mut self,
        action: &str,
        operands: &[Value],
        span: Span,
        scalar: Operation<Self>,
        singly: impl FnOnce(&mut Self) -> Checked<Value>,
    ) -> Checked<Value> {
        let tagged: Vec<_> = operands.iter().filter(|operand| operand.type_ == Type::Any).collect();
        if tagged.is_empty() {
            return singly(self);
        }
        let has_container = self.any_holds_container(&tagged, span);
        let are_scalars = self.apply(Operator::Not, &[&has_container], Type::Bool, span);
        // If the scalar case fails to check, the recursive function would only repeat its error.
        let fits = std::cell::Cell::new(true);
        self.select(
            &are_scalars,
            |checker| singly(checker).inspect_err(|_| fits.set(false)),
            |checker| match fits.get() {
                true => checker.on_sequences(action, operands, span, scalar),
                false => Err(Halt),
            },
            union,
        )
    }

    /// Calls the recursive function that applies the operation to operands that hold sequences.
    pub(crate) fn on_sequences(
        &mut self,
        action: &str,
        operands: &[Value],
        span: Span,
        scalar: Operation<Self>,
    ) -> Checked<Value> {
        // The file decides what an operator means, so all its uses in a file share one function,
        // keyed by a made-up span.
        let signs = ["+", "-", "*", "/", "%", "^", "==", "!=", "<", "<=", ">", ">="];
        let place = match signs.iter().position(|&sign| sign == action.trim_matches('`')) {
            Some(sign) => {
                let start = 2 * sign as u32 + u32::from(self.frame.mode.is_in_print()) + 1;
                Span { start, end: 0, ..span }
            }
            None => span,
        };
        let parameters = vec![Some(Type::Any); operands.len()];
        let key = InstanceKey { parameters, ..InstanceKey::part(place, ir::ENTRY) };
        let id = self.instance_id(&key, action, span)?;
        let (rules, is_in_print) = (self.frame.rules(), self.frame.mode.is_in_print());
        self.check_once(id, place, |checker| {
            let name = action.trim_matches('`').into();
            let function = ir::Function { result: Type::Any, ..ir::Function::new(name, true) };
            checker.frame = Frame::new(id, function, rules);
            checker.frame.mode.set_in_print(is_in_print);
            let parameters: Vec<_> =
                operands.iter().map(|_| checker.temporary(Type::Any)).collect();
            parameters.iter().for_each(|&local| checker.frame.builder.add_parameter(local));
            let operands = parameters.into_iter().map(|local| Value::new(local, Type::Any, span));
            let result = checker.elementwise(action, operands.collect(), span, scalar);
            let result = checker.recover(result);
            checker.emit(Action::Return(result.map(|result| result.operand)), span);
        });
        self.frame.findings.add_call(id, span);
        let tagged = self.each(operands, |checker, value| {
            checker.convert_non_escaping(value.clone(), &Type::Any)
        })?;
        Ok(self.apply(Operator::Call(id), &tagged.iter().collect::<Vec<_>>(), Type::Any, span))
    }

    fn elementwise(
        &mut self,
        action: &str,
        operands: Vec<Value>,
        span: Span,
        scalar: Operation<Self>,
    ) -> Checked<Value> {
        let with_operands = |first: &[Value]| [first, &operands].concat();
        let arrays = self.each(0..operands.len(), |checker, position| {
            let choice = [Value::text(action, span), Value::long(position as i64, span)];
            checker.call_library(LangItem::Spread, with_operands(&choice), span)
        })?;
        let results = self.map(&arrays, span, |checker, elements| {
            let result =
                checker.with_sequence_check(action, &elements, span, scalar, |checker| {
                    checker.on_plain_scalars(action, elements.clone(), span, scalar)
                })?;
            checker.convert(result, &Type::Any)
        })?;
        self.call_library(LangItem::Gather, with_operands(&[results]), span)
    }
}
