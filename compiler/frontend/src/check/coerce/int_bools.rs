//! Conversions for a language without bools, which sees the library's bools as the ints 1 and 0.
//!
//! A single bool becomes an int at once. A mask, a column or an `any` stays as it is, so that it
//! can go back to the library, and is converted only where it meets numbers.

use crate::check::calls::arguments::Argument;
use crate::check::calls::lang_items::LangItem;
use crate::check::tables::groups::grouped_cell;
use crate::check::types::lattice::innermost;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::ir::{Operator, Type};
use crate::syntax::ast::{Function, Parameter, Primitive, TypeKind};

/// A value's innermost element type, also for a grouped column.
pub fn contents(type_: &Type) -> Type {
    grouped_cell(type_.present()).cloned().unwrap_or_else(|| innermost(type_))
}

/// Whether the innermost element type is known only at run time.
pub fn is_dynamic(type_: &Type) -> bool {
    contents(type_) == Type::Any
}

pub fn takes_bools(parameter: &Parameter) -> bool {
    matches!(&parameter.type_.kind, TypeKind::Values(inner)
        if matches!(inner.kind, TypeKind::Primitive(Primitive::Bool)))
}

fn takes_mask(function: &Function, position: usize) -> bool {
    let parameter = function.parameters.get(position);
    parameter.is_some_and(|parameter| takes_bools(parameter) && &*parameter.name.text == "mask")
}

impl Checker<'_> {
    /// In a language without bools, converts a scalar bool to an int.
    pub(crate) fn bool_as_int(&mut self, value: Value) -> Checked<Value> {
        if !self.frame.rules().has_integer_truth || *value.type_.present() != Type::Bool {
            return Ok(value);
        }
        let origin = value.origin.clone();
        Ok(Value { origin, ..self.convert_elements("int", value, &Type::Int)? })
    }

    /// The element type, `Int` or `Bool`, that `from` must be converted to on its way to `to`.
    pub(crate) fn int_bool_conversion(&self, from: &Type, to: &Type) -> Option<Type> {
        let is_alike =
            from.present().is_container() == to.present().is_container() || *from == Type::Any;
        match (innermost(from), innermost(to)) {
            _ if !self.frame.rules().has_integer_truth || !is_alike => None,
            (Type::Bool | Type::Any, to) if to.is_number() => Some(Type::Int),
            (Type::Int | Type::Long | Type::Any, Type::Bool) => Some(Type::Bool),
            _ => None,
        }
    }

    /// Makes ints of a value's bools, or bools of its ints, as `to` says.
    pub(crate) fn convert_int_bools(&mut self, value: Value, to: &Type) -> Checked<Value> {
        if !is_dynamic(&value.type_) {
            return self.convert_elements("", value, to);
        }
        let (span, type_) = (value.span, value.type_.clone());
        if let Some(result) =
            self.within_groups(std::slice::from_ref(&value), span, &|checker, mut column| {
                checker.convert_int_bools(column.remove(0), to)
            })
        {
            return result;
        }
        let to_bools = Value::bool(*to == Type::Bool, span);
        let converted = self.call_library(LangItem::ConvertTruths, vec![value, to_bools], span)?;
        // Cast directly, since `convert` would apply this language's rules and recurse to here.
        Ok(match type_ {
            Type::Any => converted,
            _ => self.apply(Operator::Cast, &[&converted], type_, span),
        })
    }

    /// Converts each value's bools to ints, if another of the values may hold numbers.
    pub(crate) fn promote_bools(&mut self, values: Vec<Value>) -> Checked<Vec<Value>> {
        let may_hold = |value: &Value, test: fn(&Type) -> bool| {
            is_dynamic(&value.type_) || test(&contents(&value.type_))
        };
        let is_bool = |type_: &Type| *type_ == Type::Bool;
        if !self.frame.rules().has_integer_truth {
            return Ok(values);
        }
        self.each(values.iter().enumerate(), |checker, (position, value)| {
            let mut others = values.iter().enumerate().filter(|(other, _)| *other != position);
            match may_hold(value, is_bool) && others.any(|(_, own)| may_hold(own, Type::is_number))
            {
                true => checker.convert_int_bools(value.clone(), &Type::Int),
                false => Ok(value.clone()),
            }
        })
    }

    /// As `bool_as_int`, for the scalar operands of arithmetic or of a numeric function.
    pub(crate) fn bools_as_ints(&mut self, scalars: Vec<Value>) -> Checked<Vec<Value>> {
        self.each(scalars, Self::bool_as_int)
    }

    /// Converts a library call's arguments: ints to bools for a mask, bools to ints beside numbers.
    pub(crate) fn coerce_int_bool_arguments(
        &mut self,
        overloads: &[&Function],
        arguments: &mut [Argument],
    ) -> Checked<()> {
        if !self.frame.rules().has_integer_truth {
            return Ok(());
        }
        for (position, Argument { value, .. }) in arguments.iter_mut().enumerate() {
            let may_hold_ints = is_dynamic(&value.type_) || contents(&value.type_).is_integer();
            if may_hold_ints && overloads.iter().any(|function| takes_mask(function, position)) {
                *value = self.convert_int_bools(value.clone(), &Type::Bool)?;
            }
        }
        // These compare their arguments' elements, or put them in one sequence.
        let mixed = match (&*overloads[0].name.text, arguments) {
            // Filling a bool column with 0 or 1 keeps it a bool column.
            ("fill_none", [Argument { value: column, .. }, Argument { value, .. }])
                if matches!(column.type_, Type::Column(_))
                    && matches!(value.operand.integer(), Some(0 | 1)) =>
            {
                *value = self.call_library(
                    LangItem::TruthsLike,
                    vec![column.clone(), value.clone()],
                    value.span,
                )?;
                return Ok(());
            }
            ("is_in" | "contains" | "fill_none" | "concat" | "append", all) => all,
            ("where", [_, choices @ ..]) => choices,
            _ => return Ok(()),
        };
        if mixed.iter().any(|argument| contents(&argument.value.type_).is_number()) {
            let values = mixed.iter().map(|argument| argument.value.clone()).collect();
            let values = self.promote_bools(values)?;
            mixed.iter_mut().zip(values).for_each(|(argument, value)| argument.value = value);
        }
        Ok(())
    }

    /// Converts ints to bools if the column that they go into holds bools at run time.
    pub(crate) fn coerce_to_column(
        &mut self,
        table: &Value,
        name: &Value,
        cells: Value,
    ) -> Checked<Value> {
        let may_hold_ints = is_dynamic(&cells.type_) || contents(&cells.type_).is_integer();
        if !self.frame.rules().has_integer_truth || !may_hold_ints {
            return Ok(cells);
        }
        let span = cells.span;
        let column = self.call_library(LangItem::Field, vec![table.clone(), name.clone()], span)?;
        self.call_library(LangItem::TruthsLike, vec![column, cells], span)
    }
}
