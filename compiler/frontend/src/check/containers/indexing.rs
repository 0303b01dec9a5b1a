//! Reading an element, a slice, a block or a field.

use super::positions::{Group, Position, block_of, chain, split_for};
use crate::check::calls::lang_items::LangItem;
use crate::check::infer::facts::Fact;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{ArrayType, HandleType, Indexing, Operand, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::Expression;

impl Checker<'_> {
    pub(crate) fn access(&mut self, expression: &Expression) -> Checked<Value> {
        if let Some(table) = self.empty_table_of_tuples(expression) {
            return table;
        }
        let (base, links) = chain(expression);
        // Only the part that is read needs converting to this language's types.
        let base = self.unconverted_value(base, None);
        let groups = self.groups(&links);
        self.follow(base?, &groups?)
    }

    pub(crate) fn follow(&mut self, base: Value, groups: &[Group]) -> Checked<Value> {
        groups
            .iter()
            .try_fold(base, |base, group| self.subscript(base, &group.positions, group.span))
    }

    pub(crate) fn subscript(
        &mut self,
        base: Value,
        positions: &[Position],
        span: Span,
    ) -> Checked<Value> {
        let Some((first, rest)) = positions.split_first() else { return Ok(base) };
        let base = self.indexable(base, positions, "to index")?;
        if let Some(size) = self.size_field(&base, first, span)? {
            return self.subscript(size, rest, span);
        }
        let part = match (&base.type_, first) {
            (_, Position::End) => {
                return self.error(span, "`[]` adds to the end, so it can only be assigned to");
            }
            (Type::Array(array), Position::Index(_) | Position::Slice(..)) => {
                return self.subscript_array(&base, array, positions, span);
            }
            (Type::Map(_) | Type::Any, Position::Index(key)) => {
                return self.look_up(&base, key, rest, span);
            }
            (Type::Any, Position::Field(name)) => {
                self.call_library(LangItem::Field, vec![base.clone(), name.clone()], span)?
            }
            (Type::Record(record), _) if let Some(name) = first.name() => {
                self.field(&base, record, name, span)?
            }
            (Type::Table(_), Position::Index(_) | Position::Field(_)) => {
                return self.subscript_table(&base, positions, span);
            }
            (Type::Handle(handle), _)
                if let (HandleType::Groups { .. }, Some(name)) = (&**handle, first.name()) =>
            {
                self.grouped_column(&base, name, span)?
            }
            (Type::Handle(handle), Position::Index(index))
                if let HandleType::Groups { rows, .. } = &**handle =>
            {
                let arguments = vec![base.clone(), self.index(index)?];
                let part = self.call_library(LangItem::Item, arguments, span)?;
                self.retyped(part, &Type::Table(rows.clone()))
            }
            (Type::Text | Type::Column(_), Position::Index(index)) => {
                let is_letter = base.type_ == Type::Text && !self.frame.rules().has_characters;
                let arguments = vec![base.clone(), self.index(index)?];
                let item = self.call_library(
                    if is_letter { LangItem::Letter } else { LangItem::Item },
                    arguments,
                    span,
                )?;
                let type_ = self.element_type(&base, span)?.unwrap_or(item.type_.clone());
                self.convert(item, &type_)?
            }
            (
                Type::Text | Type::Column(_) | Type::Table(_) | Type::Any,
                Position::Slice(start, end),
            ) if rest.is_empty() => {
                let slice = self.call_library(
                    LangItem::Slice,
                    vec![base.clone(), start.clone(), end.clone()],
                    span,
                )?;
                self.retyped(slice, &base.type_)
            }
            _ => return Err(self.not_indexable(&base, first, span)),
        };
        self.subscript(part, rest, span)
    }

    /// JME's `.length` and `.height`.
    fn size_field(
        &mut self,
        base: &Value,
        position: &Position,
        span: Span,
    ) -> Checked<Option<Value>> {
        let Position::Field(field @ Value { operand: Operand::Text(name), .. }) = position else {
            return Ok(None);
        };
        let function = match (&base.type_, &**name) {
            _ if !self.frame.rules().has_positional_containers => return Ok(None),
            (Type::Any, "length" | "height") => {
                return self
                    .call_library(LangItem::SizeField, vec![base.clone(), field.clone()], span)
                    .map(Some);
            }
            (Type::Array(_), "length") if base.rank() > 1 => LangItem::Cols,
            (Type::Array(_), "height") if base.rank() > 1 => LangItem::Rows,
            (Type::Array(_) | Type::Column(_), "height") => return Ok(Some(Value::long(1, span))),
            (Type::Array(_) | Type::Column(_) | Type::Map(_) | Type::Text, "length") => {
                LangItem::Len
            }
            _ => return Ok(None),
        };
        self.call_library(function, vec![base.clone()], span).map(Some)
    }

    pub(crate) fn not_indexable(&mut self, base: &Value, position: &Position, span: Span) -> Halt {
        let type_ = self.spell(&base.type_);
        let diagnostic = match position {
            Position::Field(Value { operand: Operand::Text(name), span, .. }) => {
                let diagnostic = Diagnostic::new(*span, format!("{type_} has no field `{name}`"));
                match base.type_ {
                    _ if self.frame.rules().has_positional_containers => {
                        diagnostic.suggest(name, ["length", "height"])
                    }
                    Type::Map(_) => {
                        diagnostic.note(format!("to look up a key, write `[\"{name}\"]`"))
                    }
                    _ => diagnostic.note("`len(x)`, `rows(m)` and `cols(m)` give sizes"),
                }
            }
            Position::End => Diagnostic::new(span, format!("`[]` cannot add to {type_}")),
            _ => Diagnostic::new(span, format!("{type_} cannot be indexed like this")),
        };
        self.report(diagnostic)
    }

    /// What reading from an array or column gives.
    pub(crate) fn element_type(&mut self, container: &Value, span: Span) -> Checked<Option<Type>> {
        container.type_.element().map(|element| self.filled_type(element, span)).transpose()
    }

    /// A container's element type. If that is still `Never`, halts until a later round knows it. If
    /// no round does, the container is always empty, and `any` lets the code that reads it compile.
    pub(crate) fn filled_type(&mut self, contents: Type, span: Span) -> Checked<Type> {
        if contents != Type::Never {
            return Ok(contents);
        }
        self.require_fact(Fact::Contents(self.frame.id(), span), Type::Any)
    }

    fn subscript_array(
        &mut self,
        base: &Value,
        array: &ArrayType,
        positions: &[Position],
        span: Span,
    ) -> Checked<Value> {
        self.check_dimensions(base, array, positions, span)?;
        let (own, rest) = split_for(array, positions);
        let (type_, shape) = block_of(array, base.shape, own);
        let part = match (self.element_indices(array, own)?, own) {
            (Some(_), _) if array.element == Type::Never => {
                let filled = Type::shaped(
                    self.filled_type(Type::Never, span)?,
                    array.rank,
                    array.has_tuples,
                );
                let empty = self.convert(base.clone(), &filled)?;
                return self.subscript(empty, positions, span);
            }
            (Some(indices), _) => {
                let operands: Vec<&Value> = std::iter::once(base).chain(&indices).collect();
                self.apply(Operator::Element(Indexing::Checked), &operands, type_, span)
            }
            (None, [Position::Slice(start, end)]) if array.rank == 1 => self.call_library(
                LangItem::Slice,
                vec![base.clone(), start.clone(), end.clone()],
                span,
            )?,
            (None, _) => {
                let arguments = [vec![base.clone()], self.block_arguments(own, span)?].concat();
                self.call_library_for(LangItem::Block, arguments, Some(&type_), span)?
            }
        };
        self.subscript(part.with_shape(shape), rest, span)
    }
}
