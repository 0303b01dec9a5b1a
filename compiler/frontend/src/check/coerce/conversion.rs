//! Implicit conversions: widening, optionals, and boxing in `any`, with their run-time checks.

use super::int_bools::is_dynamic;
use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::{boxes_sequence, conversion_cost, innermost, join};
use crate::check::types::value::{Origin, Shape, Value};
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{ArrayType, Comparison, Operand, Operator, Type};
use crate::source::Span;

impl Checker<'_> {
    pub(crate) fn convert(&mut self, value: Value, to: &Type) -> Checked<Value> {
        self.convert_for(value, to, None)
    }

    /// As `convert`, for a value that only the library sees, so boxing it is not recorded.
    pub(crate) fn convert_non_escaping(&mut self, value: Value, to: &Type) -> Checked<Value> {
        self.non_escaping(|checker| checker.convert(value, to))
    }

    pub(crate) fn non_escaping<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let was_non_escaping = self.frame.mode.replace_non_escaping(true);
        let built = build(self);
        self.frame.mode.replace_non_escaping(was_non_escaping);
        built
    }

    /// Records it in `Facts` if this conversion boxes a sequence in an `any` that the program
    /// keeps.
    pub(crate) fn note_boxing(&mut self, from: &Type, to: &Type) {
        if !self.frame.mode.is_non_escaping()
            && !self.frame.is_library()
            && boxes_sequence(from, to)
        {
            self.facts.note_boxed_sequence();
        }
    }

    /// As `convert`. `wanted_at` is the span of the type annotation, for the error message.
    pub(crate) fn convert_for(
        &mut self,
        value: Value,
        to: &Type,
        wanted_at: Option<Span>,
    ) -> Checked<Value> {
        if value.type_ == *to {
            return Ok(value);
        }
        let value = match (&value.origin, to.as_array()) {
            (Origin::RowOfTuples, Some(ArrayType { rank: 3, .. })) => self.as_one_row(value)?,
            _ => value,
        };
        let value = match self.int_bool_conversion(&value.type_, to) {
            Some(element) => self.convert_int_bools(value, &element)?,
            None if self.is_whole_float(&value.type_, to) => {
                let span = value.span;
                self.call_library(LangItem::Whole, vec![value], span)?
            }
            None => value,
        };
        if conversion_cost(&value.type_, to).is_none() {
            let mut wanted = self.spell(to.present());
            if value.rank() == 3 && to.as_array().is_some_and(|array| array.rank == 2) {
                wanted.insert_str(0, "2D ");
            }
            return Err(self.mismatch(&value, &wanted, to, wanted_at));
        }
        self.note_boxing(&value.type_, to);
        let (span, shape) = (value.span, value.shape);
        Ok(match (value.type_.clone(), to) {
            (from, _) if from == *to => value,
            (Type::Never, _) => Value::zero(to.clone(), span),
            (from, _) if from == Type::none() && to.can_be_none() => Value::zero(to.clone(), span),
            (_, Type::Any) => self.apply(Operator::Tag, &[&value], Type::Any, span),
            (_, Type::Array(array)) if array.element == Type::Never => {
                self.empty_value(to, span)?
            }
            (Type::Any, _) => self.apply(Operator::Cast, &[&value], to.clone(), span),
            (Type::Optional(_), Type::Optional(inner)) => {
                let is_present = self.is_present(&value);
                let convert = |checker: &mut Self| {
                    let present = checker.unwrap(&value);
                    checker.convert(present, inner)
                };
                self.select(&is_present, convert, |_| Ok(Value::zero(to.clone(), span)), join)?
            }
            (_, Type::Optional(inner)) => {
                let present = self.convert(value, inner)?;
                self.apply(Operator::Wrap, &[&present], to.clone(), span).with_shape(present.shape)
            }
            (Type::Optional(_), _) => {
                let present = self.present(value, &format!("for {}", self.spell(to)))?;
                self.convert(present, to)?
            }
            (Type::Handle(_), Type::Column(_) | Type::Array(_)) => {
                let column = self.ungrouped(value)?;
                self.convert(column, to)?
            }
            (Type::Char, Type::Text) => self.call_library(LangItem::ToText, vec![value], span)?,
            (from, _) if from.has_layout_of(to) => {
                self.apply(Operator::Copy, &[&value], to.clone(), span).with_shape(shape)
            }
            (from, Type::Array(_)) if from.is_empty_literal() => self.empty_value(to, span)?,
            (Type::Column(_), Type::Array(array)) if array.rank == 2 => {
                let row = self.convert(value, &Type::array(array.element.clone(), 1))?;
                self.convert(row, to)?
            }
            (Type::Record(from), Type::Record(record)) => {
                let fields = self.fields_of(&value, &from);
                self.assemble_record(record, fields, span)?
            }
            (Type::Array(from), Type::Array(array))
                if from.rank == array.rank
                    || from.rank == 1
                        && from.element.present().as_array().is_none()
                        && from.element != Type::Any =>
            {
                let converted = match from.element == array.element {
                    true => value,
                    false => self.map(&[value], span, |checker, mut element| {
                        checker.convert(element.remove(0), &array.element)
                    })?,
                };
                let converted =
                    if from.rank < array.rank { self.as_one_row(converted)? } else { converted };
                self.convert(converted, to)?
            }
            (from, _) if from.is_number() => self.convert_number(value, to)?,
            _ => {
                let tagged = self.apply(Operator::Tag, &[&value], Type::Any, span);
                self.apply(Operator::Cast, &[&tagged], to.clone(), span)
            }
        })
    }

    /// Reinterprets a value as another type with the same layout.
    pub(crate) fn retyped(&mut self, value: Value, type_: &Type) -> Value {
        if value.type_ == *type_ {
            return value;
        }
        self.apply(Operator::Copy, &[&value], type_.clone(), value.span).with_shape(value.shape)
    }

    pub(crate) fn mismatch(
        &mut self,
        value: &Value,
        wanted: &str,
        to: &Type,
        wanted_at: Option<Span>,
    ) -> Halt {
        let given = self.spell(&value.type_);
        let mut diagnostic =
            Diagnostic::new(value.span, format!("expected {wanted}, but found {given}"))
                .label(format!("this is {given}"));
        if let Some(place) = wanted_at {
            diagnostic = diagnostic.related(place, format!("{wanted} is asked for here"));
        }
        self.report(self.with_advice(diagnostic, &value.type_, to))
    }

    /// As `conversion_cost`, plus the conversions that the value's origin or this language allows.
    pub(crate) fn value_conversion_cost(&self, value: &Value, to: &Type) -> Option<u32> {
        match (&value.origin, value.type_.as_array(), to.as_array()) {
            (Origin::RowOfTuples, Some(from), Some(to)) if to.rank == 3 => {
                conversion_cost(&from.element, &to.element)
            }
            _ if self.int_bool_conversion(&value.type_, to).is_some()
                && !is_dynamic(&value.type_) =>
            {
                Some(20)
            }
            _ if self.is_whole_float(&value.type_, to) && value.type_ != Type::Any => Some(20),
            _ => conversion_cost(&value.type_, to),
        }
    }

    /// Whether this language lets a float convert to this integer type, if it is whole at run time.
    fn is_whole_float(&self, from: &Type, to: &Type) -> bool {
        self.frame.rules().takes_whole_floats
            && to.is_integer()
            && (from.present().is_real() || *from == Type::Any)
    }

    fn convert_number(&mut self, value: Value, to: &Type) -> Checked<Value> {
        let span = value.span;
        let constant = match (value.operand.integer(), &value.origin, to) {
            (Some(number), _, Type::Int) => match number.try_into() {
                Ok(number) => Operand::Int(number),
                Err(_) => {
                    let diagnostic =
                        Diagnostic::new(span, format!("{number} does not fit in `int`"));
                    return Err(self.report(
                        diagnostic.label("this would overflow 32 bits").note("`long` has 64 bits"),
                    ));
                }
            },
            (Some(number), _, Type::Long) => Operand::Long(number),
            (Some(number), _, Type::Float) => Operand::Float(number as f32),
            (Some(number), _, Type::Double) => Operand::Double(number as f64),
            (_, Origin::Decimal(number), Type::Float) if number.is_infinite() => {
                return self
                    .error(span, "this number is too large for `float`; a `double` can hold it");
            }
            (_, Origin::Decimal(number), Type::Float) => Operand::Float(*number),
            _ => return Ok(self.apply(Operator::Convert, &[&value], to.clone(), span)),
        };
        Ok(Value::new(constant, to.clone(), span))
    }

    /// Makes a 1D operand of known length a one-row matrix, if the other operand is a matrix.
    pub(crate) fn rows_beside_matrix(&mut self, sides: Vec<Value>) -> Checked<Vec<Value>> {
        let has_matrix = sides.iter().any(|side| side.rank() == 2);
        self.each(sides, |checker, side| match side.type_.as_array() {
            Some(array) if has_matrix && array.rank == 1 && side.shape.0[0].is_some() => {
                let row = Type::array(array.element.clone(), 2);
                checker.convert(side, &row)
            }
            _ => Ok(side),
        })
    }

    /// The matrix that has this array as its only row.
    fn as_one_row(&mut self, row: Value) -> Checked<Value> {
        let shape = Shape::stacked(row.shape, 1);
        Ok(self.stack(vec![row.clone()], row.span)?.with_shape(shape))
    }

    pub(crate) fn with_advice(&self, diagnostic: Diagnostic, from: &Type, to: &Type) -> Diagnostic {
        let is_mask = |type_: &Type| type_.is_container() && innermost(type_) == Type::Bool;
        let same_form = from.present().is_container() == to.is_container();
        if from.as_array().is_some()
            && !same_form
            && conversion_cost(&innermost(from), to).is_some()
            && !matches!(to, Type::Bool | Type::Any)
            && self.frame.rules().declares_variables()
        {
            return diagnostic
                .note(format!("to hold all the elements, declare it `{}[]`", self.type_name(to)));
        }
        let advice = match (innermost(from), innermost(to)) {
            (from, to) if same_form && from.is_real() && to.is_integer() => {
                if self.frame.rules().converts_plainly {
                    "a float becomes an int only through `int(...)`, which rounds down"
                } else {
                    "a float becomes an int only through `int(...)`, which truncates"
                }
            }
            (from, Type::Text) if same_form && from.is_number() => {
                "`str(...)` makes a string of a number"
            }
            (Type::Text, to) if same_form && to.is_number() => {
                "`int(...)` and `float(...)` read a number from a string"
            }
            (_, Type::Bool) if is_mask(from) && !same_form => {
                "`all(...)` or `any(...)` makes one bool of a mask"
            }
            (_, Type::Any) if from.as_array().is_some() && matches!(to, Type::Column(_)) => {
                "`fld(values, title)` makes a column of an array"
            }
            (Type::Bool, _) if is_mask(to) && !same_form => {
                "this is one bool, as `all(...)`, `any(...)` and comparing two arrays give; a mask comes from comparing an array with a number"
            }
            _ => return diagnostic,
        };
        diagnostic.note(advice)
    }

    /// Whether an optional or tagged value is not none.
    pub(crate) fn is_present(&mut self, value: &Value) -> Value {
        let span = value.span;
        match value.type_ {
            Type::Optional(_) => self.apply(Operator::IsPresent, &[value], Type::Bool, span),
            Type::Any => {
                let kind = self.apply(Operator::KindOf, &[value], Type::Long, span);
                let none = Value::long(quintet_abi::Kind::None as i64, span);
                self.apply_comparison(&kind, Comparison::NotEqual, &none, span)
            }
            _ => Value::bool(true, span),
        }
    }

    /// The content of an optional that is known to be present.
    pub(crate) fn unwrap(&mut self, value: &Value) -> Value {
        match &value.type_ {
            Type::Optional(inner) if **inner == Type::Never => Value::zero(Type::Never, value.span),
            Type::Optional(inner) => self
                .apply(Operator::Unwrap, &[value], Type::clone(inner), value.span)
                .with_shape(value.shape),
            _ => value.clone(),
        }
    }

    /// Unwraps an optional, with a run-time error if it is none. `purpose` ends that error's text.
    pub(crate) fn present(&mut self, value: Value, purpose: &str) -> Checked<Value> {
        if value.type_.is_optional() {
            let is_present = self.is_present(&value);
            let cause = Value::text(
                &format!("this is none, where a value is needed {purpose}"),
                value.span,
            );
            self.require(&is_present, |checker| {
                checker.call_library(LangItem::Fail, vec![cause], value.span)
            })?;
        }
        Ok(self.unwrap(&value))
    }
}
