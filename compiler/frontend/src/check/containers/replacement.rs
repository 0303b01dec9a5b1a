//! A container with one part replaced, and the type that it needs for that.
//!
//! Replacing yields a new container. The ownership pass turns those copies into moves, so with one
//! owner it all happens in place. A nested part is taken out of its container before it changes, so
//! that the part has one owner too.

use std::rc::Rc;

use super::positions::{Position, block_of, matrix_for_block, split_for};
use super::records::field_type;
use crate::check::calls::lang_items::LangItem;
use crate::check::tables::{cell_of, column_of, field_for};
use crate::check::types::lattice::{join, nested, union, widen};
use crate::check::types::value::{Origin, Value};
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, ArrayType, Indexing, Operand, Operator, RecordType, Type};
use crate::source::Span;

/// Combines the old and new types of a place.
pub type Merge = fn(&Type, &Type) -> Option<Type>;

impl Checker<'_> {
    /// The type that `whole` must widen to so that the part at `positions` can hold a `value`.
    /// `None` if it has no such part, or the part cannot widen.
    pub(crate) fn widened_for(
        &self,
        whole: &Type,
        positions: &[Position],
        value: &Type,
        merge: Merge,
    ) -> Option<Type> {
        let Some((first, rest)) = positions.split_first() else { return merge(whole, value) };
        let widened = match whole.present() {
            rows @ Type::Array(_) if let Some(matrix) = matrix_for_block(rows, positions) => {
                let widened = self.widened_for(&matrix, positions, value, merge)?;
                if widened == matrix { rows.clone() } else { nested(widened.as_array()?) }
            }
            Type::Array(array) => self.array_widened_for(array, positions, value)?,
            column @ Type::Column(_) if self.frame.rules().nests_arrays => {
                self.widened_for(&Type::array(column.element()?, 1), positions, value, merge)?
            }
            Type::Column(cell) if first.is_slice() => column_of(&union(cell, &field_for(value))),
            Type::Column(cell) => column_of(&union(cell, &cell_of(value))),
            Type::Map(map) => {
                let changed = self
                    .widened_for(&map.value, rest, value, |left, right| Some(union(left, right)))?;
                Type::map(union(&map.key, &self.added_key(first)), union(&map.value, &changed))
            }
            Type::Record(record) => {
                let Operand::Text(name) = &first.name()?.operand else { return None };
                let mut fields = record.fields.clone();
                let field = &mut fields[record.position(name)?].1;
                *field = field_type(
                    record.name.as_ref(),
                    &self.widened_for(field, rest, value, |left, right| Some(join(left, right)))?,
                );
                Type::Record(Rc::new(RecordType { name: record.name.clone(), fields }))
            }
            // Join with the old type, since other tables in the same container keep it.
            table @ Type::Table(Some(rows)) => {
                join(table, &self.table_after(rows, positions, value)?)
            }
            _ => whole.clone(),
        };
        // Other elements of the same container may still be none.
        Some(if whole.is_optional() { widened.or_none() } else { widened })
    }

    fn array_widened_for(
        &self,
        array: &ArrayType,
        positions: &[Position],
        value: &Type,
    ) -> Option<Type> {
        let (own, rest) = split_for(array, positions);
        let has_slice = own.iter().any(Position::is_slice);
        // Where arrays may be ragged, changing a whole row turns a matrix into an array of arrays.
        if self.frame.rules().nests_arrays && own.len() < array.rank && array.rank > 1 && !has_slice
        {
            return self.widened_for(&nested(array), positions, value, widen);
        }
        let element = match (own.len() == array.rank && !has_slice, rest) {
            (true, _) => self.widened_for(&array.element, rest, value, widen)?,
            (false, [Position::End]) => widen(&array.element, value)?,
            _ => widen(&array.element, &value.present().element().unwrap_or(value.clone()))?,
        };
        Some(Type::shaped(element, array.rank, array.has_tuples))
    }

    /// `whole` with the part at `positions` replaced.
    pub(crate) fn replace(
        &mut self,
        whole: Value,
        positions: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let Some((first, rest)) = positions.split_first() else { return Ok(value) };
        let whole = self.indexable(whole, positions, "to assign a part of")?;
        match (&whole.type_, first) {
            (Type::Array(array), Position::End) if array.rank == 1 && rest.is_empty() => {
                let element = self.convert(value, &array.element)?;
                Ok(self.apply(Operator::Append, &[&whole, &element], whole.type_.clone(), span))
            }
            (Type::Array(array), Position::Index(_) | Position::Slice(..)) => {
                self.replace_in_array(&whole, array, positions, value, span)
            }
            (Type::Record(record), _) if let Some(name) = first.name() => {
                self.replace_field(&whole, record, (name, rest), value, span)
            }
            (Type::Table(_), _) => self.replace_in_table(&whole, positions, value, span),
            (Type::Map(_) | Type::Any, Position::End) if rest.is_empty() => {
                let contents = whole.type_.parts().pop().cloned().unwrap_or(Type::Any);
                self.note_boxing(&value.type_, &contents);
                let changed =
                    self.call_library(LangItem::WithLast, vec![whole.clone(), value], span)?;
                Ok(self.retyped(changed, &whole.type_))
            }
            (Type::Map(_) | Type::Any, Position::Index(index)) => {
                let key = self.key_for(&whole, index)?;
                self.replace_entry(whole, key, rest, value, span)
            }
            (Type::Any, Position::Field(name)) => {
                self.replace_entry(whole, name.clone(), rest, value, span)
            }
            (Type::Column(_), Position::Index(_) | Position::Slice(..) | Position::End)
            | (Type::Any, Position::Slice(..)) => {
                self.replace_in_sequence(&whole, positions, value, span)
            }
            (Type::Text, Position::Index(index)) if rest.is_empty() => {
                let new = if self.frame.rules().has_characters {
                    self.convert(value, &Type::Char)?
                } else {
                    self.letter(value)?
                };
                let arguments = vec![whole.clone(), self.index(index)?, new];
                self.call_library(LangItem::WithCharacter, arguments, span)
            }
            (Type::Text, Position::Slice(start, end)) if rest.is_empty() => {
                let arguments = vec![
                    whole.clone(),
                    start.clone(),
                    end.clone(),
                    self.convert(value, &Type::Text)?,
                ];
                self.call_library(LangItem::WithSubstring, arguments, span)
            }
            _ => Err(self.not_indexable(&whole, first, span)),
        }
    }

    fn letter(&mut self, value: Value) -> Checked<Value> {
        let (span, text) = (value.span, self.convert(value, &Type::Text)?);
        self.call_library(LangItem::ParseChar, vec![text], span)
    }

    pub(crate) fn store_element(
        &mut self,
        array: ir::Variable,
        element: &Type,
        indices: &[Value],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let value = self.convert(value, element)?;
        let operands: Vec<&Value> = indices.iter().chain([&value]).collect();
        self.perform(Operator::StoreElement(array, Indexing::Checked), &operands, span);
        Ok(value)
    }

    fn replace_in_array(
        &mut self,
        whole: &Value,
        array: &ArrayType,
        positions: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        self.check_dimensions(whole, array, positions, span)?;
        let (own, rest) = split_for(array, positions);
        let Some(indices) = self.element_indices(array, own)? else {
            return match rest.first() {
                Some(Position::End) => {
                    let message = format!(
                        "one row of this {} cannot grow by itself",
                        self.spell(&whole.type_)
                    );
                    let diagnostic = Diagnostic::new(span, message)
                        .label("this would be longer than the other rows");
                    Err(self.report(
                        diagnostic
                            .note("all rows have one length; `append(m, row)` adds a whole row"),
                    ))
                }
                Some(position) => Err(self.not_indexable(whole, position, span)),
                None => self.replace_block(whole, array, own, value, span),
            };
        };
        let changed = self.temporary(whole.type_.clone());
        self.copy_into(changed, whole.operand.clone(), span);
        let (storage, mut element) = (ir::Variable::Local(changed), value);
        if !rest.is_empty() {
            if array.element == Type::Never {
                // There is no element to change, so reading it stops the program.
                return self.subscript(whole.clone(), own, span).map(|_| whole.clone());
            }
            let old = self.apply(
                Operator::TakeElement(storage),
                &indices.iter().collect::<Vec<_>>(),
                array.element.clone(),
                span,
            );
            element = self.replace(old, rest, element, span)?;
        }
        self.store_element(storage, &array.element, &indices, element, span)?;
        Ok(Value::new(changed, whole.type_.clone(), span))
    }

    /// Assigns an array of the same shape to a block. A scalar fills a block that has a slice.
    fn replace_block(
        &mut self,
        whole: &Value,
        array: &ArrayType,
        own: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let bounds = self.block_arguments(own, span)?;
        let (type_, shape) = block_of(array, whole.shape, own);
        let fills =
            value.rank() == 0 && value.type_ != Type::Any && own.iter().any(Position::is_slice);
        let part = self.convert(value, if fills { &array.element } else { &type_ })?;
        if part.shape.both(shape).is_none() {
            let block = Value::zero(type_, span).with_shape(shape);
            return Err(self.shape_mismatch("the assignment", &block, &part));
        }
        self.call_library(LangItem::AssignBlock, [vec![whole.clone(), part], bounds].concat(), span)
    }

    fn replace_field(
        &mut self,
        whole: &Value,
        record: &RecordType,
        (name, rest): (&Value, &[Position]),
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let Some(field) =
            self.field_position(record, name, self.frame.rules().words.record, "field")?
        else {
            let tagged = self.convert(whole.clone(), &Type::Any)?;
            return self.replace_entry(tagged, name.clone(), rest, value, span);
        };
        let type_ = &record.fields[field].1;
        let old = self.apply(Operator::Field(field), &[whole], type_.clone(), span);
        let hollow = self.apply(
            Operator::WithField(field),
            &[whole, &Value::zero(type_.clone(), span)],
            whole.type_.clone(),
            span,
        );
        let new = self.replace(old, rest, value, span)?;
        let new = self.convert(new, type_)?;
        Ok(self.apply(Operator::WithField(field), &[&hollow, &new], whole.type_.clone(), span))
    }

    /// Replaces an entry of a map or of a dynamic value.
    fn replace_entry(
        &mut self,
        mut whole: Value,
        mut key: Value,
        rest: &[Position],
        mut value: Value,
        span: Span,
    ) -> Checked<Value> {
        let type_ = whole.type_.clone();
        let contents = match &type_ {
            Type::Map(map) => map.value.clone(),
            _ => Type::Any,
        };
        if type_ == Type::Any
            && key.type_ == Type::Text
            && (!rest.is_empty() || matches!(key.origin, Origin::UpdatedName))
        {
            key = self.own_name(&whole, &key)?;
        }
        if !rest.is_empty() {
            let contents = self.filled_type(contents.clone(), span)?;
            let old = self.call_library(LangItem::Item, vec![whole.clone(), key.clone()], span)?;
            whole = self.call_library(LangItem::WithoutItem, vec![whole, key.clone()], span)?;
            let old = self.convert(old, &contents)?;
            value = self.replace(old, rest, value, span)?;
        }
        if contents != Type::Never {
            value = self.convert(value, &contents)?;
        }
        let changed = self.call_library(LangItem::WithItem, vec![whole, key, value], span)?;
        Ok(self.retyped(changed, &type_))
    }

    /// Replaces part of a column, or a slice of a dynamic value.
    fn replace_in_sequence(
        &mut self,
        whole: &Value,
        positions: &[Position],
        value: Value,
        span: Span,
    ) -> Checked<Value> {
        let tagged = self.convert_non_escaping(whole.clone(), &Type::Any)?;
        let changed = match positions {
            [Position::Slice(start, end)] => self.call_library(
                LangItem::WithSlice,
                vec![tagged, start.clone(), end.clone(), value],
                span,
            )?,
            [first @ Position::Slice(..), ..] => return Err(self.not_indexable(whole, first, span)),
            _ => self.replace(tagged, positions, value, span)?,
        };
        self.convert(changed, &whole.type_)
    }
}
