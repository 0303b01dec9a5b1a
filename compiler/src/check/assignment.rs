//! Assigning to a variable or a part of one.
//!
//! A part is replaced by making a changed container and storing that back. The ownership pass turns
//! those copies into moves, so with one owner it all happens in place.

use std::rc::Rc;

use super::indexing::{Group, Position, block_of, chain};
use super::lattice::widen;
use super::patterns::Annotation;
use super::value::{Shape, Value};
use super::variables::VariableId;
use super::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Indexing, Operand, Operator, RecordType, Type};
use crate::source::Span;
use crate::syntax::ast::{Arithmetic, Expression, ExpressionKind};

struct Place {
    variable: VariableId,
    variable_span: Span,
    groups: Vec<Group>,
}

/// The type of the part of a `whole` that these positions select, where that is plain to see.
fn part_type(whole: &Type, positions: &[Position]) -> Option<Type> {
    match (whole.present(), positions) {
        (_, []) => Some(whole.clone()),
        (Type::Array(array), _) => {
            let (own, rest) = positions.split_at(positions.len().min(array.rank));
            part_type(&block_of(array, Shape::UNKNOWN, own).0, rest)
        }
        _ => None,
    }
}

/// The type that an inferred `whole` must have for that part to hold a `value`.
fn widened_for(whole: &Type, positions: &[Position], value: &Type) -> Option<Type> {
    Some(match (whole.present(), positions) {
        (_, []) => widen(whole, value)?,
        (Type::Array(array), _) => {
            let element = match positions.split_at_checked(array.rank) {
                Some((own, rest)) if own.iter().all(Position::is_index) => {
                    widened_for(&array.element, rest, value)?
                }
                _ => widen(&array.element, &value.present().element().unwrap_or(value.clone()))?,
            };
            Type::shaped(element, array.rank, array.has_tuples)
        }
        (
            Type::Record(record),
            [Position::Index(Value { operand: Operand::Text(name), .. }), rest @ ..],
        ) => {
            let mut fields = record.fields.clone();
            let field = &mut fields[record.position(name)?].1;
            *field = widened_for(field, rest, value)?;
            Type::Record(Rc::new(RecordType { fields }))
        }
        _ => return None,
    })
}

impl Checker<'_> {
    pub(super) fn assignment(
        &mut self,
        target: &Expression,
        operator: Option<Arithmetic>,
        value: &Expression,
        span: Span,
    ) -> Checked<Value> {
        let place = self.place(target);
        let expected = place.as_ref().ok().and_then(|place| self.expected_in(place));
        let old = match (&place, operator) {
            (Ok(place), Some(_)) => Some(self.read_place(place)),
            _ => None,
        };
        let beside = old.as_ref().and_then(|old| old.as_ref().ok());
        let value = self.operand_beside(beside, value, expected.as_ref());
        let place = place?;
        let stored = value.and_then(|value| {
            let value = match operator.zip(old) {
                Some((operator, old)) => self.arithmetic(operator, old?, value, span)?.at(span),
                None => value,
            };
            self.write_place(&place, value)
        });
        if stored.is_err() && place.groups.is_empty() {
            self.forget_value(place.variable);
        }
        stored
    }

    pub(super) fn step(
        &mut self,
        target: &Expression,
        operator: Arithmetic,
        yields_old: bool,
        span: Span,
    ) -> Checked<Value> {
        let place = self.place(target)?;
        let old = self.read_place(&place)?;
        if !(old.type_.present().is_number() || old.type_ == Type::Any) {
            return Err(self.unfit_operands(&operator.sign().repeat(2), &[old], span, None));
        }
        let one = self.integer(1, span)?;
        let new = self.arithmetic(operator, old.clone(), one, span)?;
        let new = self.write_place(&place, new)?;
        // Wherever the result is used, the read was a copy: see `has_inner_assignment`.
        Ok(if yields_old { old } else { new })
    }

    fn place(&mut self, target: &Expression) -> Checked<Place> {
        let (root, links) = chain(target);
        let variable = match &root.kind {
            ExpressionKind::Name(name) => self.find_variable(name, root.span),
            ExpressionKind::Damaged => Err(super::Halt),
            _ => {
                let diagnostic = Diagnostic::new(target.span, "this cannot be assigned to");
                Err(self.report(
                    diagnostic.label("only a variable, or an element, slice or field of one, can"),
                ))
            }
        };
        let groups = self.groups(&links);
        Ok(Place { variable: variable?, variable_span: root.span, groups: groups? })
    }

    fn expected_in(&mut self, place: &Place) -> Option<Type> {
        let whole = match &self.frame.variables[place.variable.0].annotation {
            Annotation::Inferred => return None,
            _ => self.state_of(place.variable).ok()?.type_,
        };
        place.groups.iter().try_fold(whole, |whole, group| part_type(&whole, &group.positions))
    }

    fn read_place(&mut self, place: &Place) -> Checked<Value> {
        let whole = self.read_variable(place.variable, place.variable_span)?;
        self.follow(whole, &place.groups)
    }

    /// Gives the value as it was stored.
    fn write_place(&mut self, place: &Place, value: Value) -> Checked<Value> {
        let &Place { variable, variable_span, .. } = place;
        let group = match &place.groups[..] {
            [] => return self.assign_variable(variable, value),
            [only] => only,
            [.., last] => {
                let diagnostic =
                    Diagnostic::new(last.span, "a part of a slice cannot be assigned to");
                return Err(self.report(
                    diagnostic.note("give the positions in one bracket, as in `m[1:3, 0]`"),
                ));
            }
        };
        let mut type_ = self.state_of(variable)?.type_;
        if let Annotation::Inferred = self.frame.variables[variable.0].annotation
            && let Some(wider) =
                widened_for(&type_, &group.positions, &value.type_).filter(|wider| *wider != type_)
        {
            let whole = self.read_variable(variable, variable_span)?;
            let whole = self.convert(whole, &wider)?;
            type_ = self.assign_variable(variable, whole)?.type_;
        }

        // The commonest case changes the variable directly, so a loop of them moves nothing.
        if type_.as_array().is_some_and(|array| array.rank == group.positions.len())
            && let Some(indices) = self.element_indices(&type_, &group.positions)?
        {
            let storage = self.declared_storage(variable, &type_, variable_span);
            return self.store_element(storage, &type_, &indices, value, group.span);
        }
        let whole = self.read_variable(variable, variable_span)?;
        let shape = whole.shape;
        let changed = self.replace(whole, &group.positions, value.clone(), group.span)?;
        let changed = self.convert(changed, &type_)?.with_shape(shape);
        self.store_variable(variable, &changed);
        Ok(value)
    }

    fn store_element(
        &mut self,
        array: ir::Variable,
        type_: &Type,
        indices: &[Value],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let value =
            self.convert(value, &type_.element().expect("only an array has elements to store"))?;
        let operands: Vec<&Value> = indices.iter().chain([&value]).collect();
        self.perform(Operator::StoreElement(array, Indexing::Checked), &operands, span);
        Ok(value)
    }

    /// `whole` with the part at `positions` replaced.
    fn replace(
        &mut self,
        whole: Value,
        positions: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let Some((first, rest)) = positions.split_first() else { return Ok(value) };
        let whole = self.present(whole, "to assign a part of")?;
        match (&whole.type_, first) {
            (Type::Array(array), _) => match self.element_indices(&whole.type_, positions)? {
                Some(_) if positions.len() > array.rank && array.element.is_number() => {
                    Err(self.too_many_indices(&whole, positions.len(), span))
                }
                Some(indices) => {
                    let changed = self.temporary(whole.type_.clone());
                    self.copy_into(changed, whole.operand.clone(), span);
                    let (storage, deeper) =
                        (ir::Variable::Local(changed), &positions[array.rank..]);
                    let mut element = value;
                    if !deeper.is_empty() {
                        let operands: Vec<&Value> = indices.iter().collect();
                        let old = self.apply(
                            Operator::TakeElement(storage),
                            &operands,
                            array.element.clone(),
                            span,
                        );
                        element = self.replace(old, deeper, element, span)?;
                    }
                    self.store_element(storage, &whole.type_, &indices, element, span)?;
                    Ok(Value::new(changed, whole.type_.clone(), span))
                }
                None => self.replace_block(&whole, array, positions, value, span),
            },
            (Type::Record(record), Position::Index(name)) => {
                let field = self.field_position(record, name)?;
                let type_ = record.fields[field].1.clone();
                let old = self.apply(Operator::Field(field), &[&whole], type_.clone(), span);
                // The record lets go of the field first, so that the field can change in place.
                let hollow = Value::zero(type_.clone(), span);
                let hollow = self.apply(
                    Operator::WithField(field),
                    &[&whole, &hollow],
                    whole.type_.clone(),
                    span,
                );
                let new = self.replace(old, rest, value, span)?;
                let new = self.convert(new, &type_)?;
                Ok(self.apply(
                    Operator::WithField(field),
                    &[&hollow, &new],
                    whole.type_.clone(),
                    span,
                ))
            }
            (Type::Text, Position::Index(index)) if rest.is_empty() => {
                let arguments =
                    vec![whole.clone(), self.index(index)?, self.convert(value, &Type::Char)?];
                self.call_library("_with_character", arguments, span)
            }
            (Type::Text, Position::Slice(start, end)) if rest.is_empty() => {
                let arguments = vec![
                    whole.clone(),
                    start.clone(),
                    end.clone(),
                    self.convert(value, &Type::Text)?,
                ];
                self.call_library("_with_substring", arguments, span)
            }
            (Type::Table | Type::Column(_) | Type::Any, _) => {
                self.error(span, "a part of a table, a column or a row cannot be assigned to")
            }
            _ => Err(self.not_indexable(&whole, first, span)),
        }
    }

    /// A block takes an array of its own shape. One with a slice in it also takes a value to fill it.
    fn replace_block(
        &mut self,
        whole: &Value,
        array: &ir::ArrayType,
        positions: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let bounds = self.block_arguments(whole, positions, span)?;
        let (type_, shape) = block_of(array, whole.shape, positions);
        let fills = value.rank() == 0 && !positions.iter().all(Position::is_index);
        let part = self.convert(value, if fills { &array.element } else { &type_ })?;
        if part.shape.both(shape).is_none() {
            let block = Value::zero(type_, span).with_shape(shape);
            return Err(self.shape_mismatch("the assignment", &block, &part));
        }
        self.call_library("_assign_block", [vec![whole.clone(), part], bounds].concat(), span)
    }
}
