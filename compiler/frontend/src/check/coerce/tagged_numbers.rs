//! Widening ints to floats beside an `any` whose numbers are of a known kind.
//!
//! `float(x)` of an `any` is a plain float, unless the program puts an array in an `any` somewhere.
//! Then it is an `any` too, but `[float(x), 1]` must still hold two floats.

use crate::check::types::value::{NumberKind, Shape, Value};
use crate::check::{Checked, Checker};
use crate::ir::Type;

/// The widest of these kinds, or `None` unless all are numbers.
pub fn common_kind(kinds: impl Iterator<Item = Option<NumberKind>>) -> Option<NumberKind> {
    kinds.collect::<Option<Vec<_>>>()?.into_iter().max()
}

/// The common number kind of these values, if at least one of them is an `any`.
pub fn tagged_kind(values: &[Value]) -> Option<NumberKind> {
    let present = values.iter().filter(|value| value.type_ != Type::none());
    let is_tagged = values.iter().any(|value| value.type_ == Type::Any);
    is_tagged.then(|| common_kind(present.map(Value::number_kind)))?
}

impl Value {
    /// Records what kind of numbers an `any` holds. Any other value's type says that already.
    pub fn holding(self, kind: Option<NumberKind>) -> Self {
        if self.type_ == Type::Any { self.with_shape(Shape::of_numbers(kind)) } else { self }
    }
}

impl Checker<'_> {
    pub(crate) fn widen_to(&mut self, value: Value, kind: Option<NumberKind>) -> Checked<Value> {
        let is_narrower = value.number_kind().is_some_and(|own| Some(own) < kind);
        let span = value.span;
        match kind {
            Some(NumberKind::Float) if is_narrower => {
                self.explicit_conversion("float", value, span)
            }
            Some(NumberKind::Double) if is_narrower => {
                self.explicit_conversion("double", value, span)
            }
            _ => Ok(value),
        }
    }

    /// Unboxes an `any` of a known number kind. The caller has ruled out that it holds an array.
    pub(crate) fn untagged(&mut self, value: Value) -> Checked<Value> {
        match value.number_kind() {
            Some(kind) if value.type_ == Type::Any => self.convert(value, &kind.type_().or_none()),
            _ => Ok(value),
        }
    }

    pub(crate) fn widen_together(&mut self, values: Vec<Value>) -> Checked<Vec<Value>> {
        let kind = tagged_kind(&values);
        self.each(values, |checker, value| checker.widen_to(value, kind))
    }
}
