//! Maps: their literals, and key lookup. Indexing a dynamic value works in the same way.
//!
//! The runtime keeps every key and value tagged, so a map's type only says what reading gives, and
//! widening it costs nothing.

use super::positions::Position;
use crate::check::calls::lang_items::LangItem;
use crate::check::types::lattice::union;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{Operand, Type};
use crate::source::Span;
use crate::syntax::ast::Expression;

impl Checker<'_> {
    pub(crate) fn map_literal(
        &mut self,
        entries: &[(Expression, Expression)],
        span: Span,
    ) -> Checked<Value> {
        let entries = self.each(entries, |checker, (key, value)| {
            let key = checker.value(key, None).and_then(|key| checker.new_key(key));
            let value = checker.value(value, None);
            Ok([key?, value?])
        })?;
        self.map_of(entries, span)
    }

    pub(crate) fn map_of(&mut self, entries: Vec<[Value; 2]>, span: Span) -> Checked<Value> {
        let side = |side: usize| {
            entries.iter().fold(Type::Never, |type_, entry| union(&type_, &entry[side].type_))
        };
        let contents = side(1);
        let type_ = Type::map(side(0), contents.clone());
        entries.iter().for_each(|[_, value]| self.note_boxing(&value.type_, &contents));
        let map =
            self.call_library(LangItem::Map, entries.into_iter().flatten().collect(), span)?;
        Ok(self.retyped(map, &type_))
    }

    /// Checks a key's type, and converts a character to a string.
    fn new_key(&mut self, key: Value) -> Checked<Value> {
        let key = self.present(key, "for a key")?;
        let takes_numbers = !self.frame.rules().has_positional_containers;
        if matches!(key.type_, Type::Text | Type::Char | Type::Any)
            || takes_numbers && key.type_.is_number()
        {
            let type_ = if key.type_ == Type::Char { Type::Text } else { key.type_.clone() };
            return self.convert(key, &type_);
        }
        let (given, wanted) = (
            self.spell(&key.type_),
            if takes_numbers { "a number or a string" } else { "a string" },
        );
        let diagnostic =
            Diagnostic::new(key.span, format!("a key must be {wanted}, but this is {given}"));
        Err(self.report(diagnostic.label(format!("this is {given}"))))
    }

    /// The key that an index stands for in a map or a dynamic value.
    pub(crate) fn key_for(&mut self, holder: &Value, index: &Value) -> Checked<Value> {
        let may_be_position = index.type_.present().is_number() || index.type_ == Type::Any;
        if self.frame.rules().has_positional_containers && may_be_position {
            return self.call_library(
                LangItem::KeyAt,
                vec![holder.clone(), index.clone()],
                index.span,
            );
        }
        self.new_key(index.clone())
    }

    /// The type of the keys that an index can add to a map.
    pub(crate) fn added_key(&self, position: &Position) -> Type {
        match position {
            Position::End => Type::Long,
            Position::Index(index) if !self.frame.rules().has_positional_containers => {
                match index.type_.present() {
                    Type::Char => Type::Text,
                    key => key.clone(),
                }
            }
            Position::Index(index) if !index.type_.present().is_number() => Type::Text,
            _ => Type::Never,
        }
    }

    pub(crate) fn look_up(
        &mut self,
        holder: &Value,
        index: &Value,
        rest: &[Position],
        span: Span,
    ) -> Checked<Value> {
        let key = self.key_for(holder, index)?;
        let (key_type, value_type) = match &holder.type_ {
            Type::Map(map) => (map.key.clone(), map.value.clone()),
            _ => (Type::Any, Type::Any),
        };
        let (found, type_, rest) = match rest.split_first() {
            Some((Position::Field(Value { operand: Operand::Text(name), .. }), rest))
                if &**name == "key" && self.frame.rules().has_positional_containers =>
            {
                (
                    self.call_library(LangItem::KeyField, vec![holder.clone(), key], span)?,
                    key_type,
                    rest,
                )
            }
            _ => (
                self.call_library(LangItem::Item, vec![holder.clone(), key], span)?,
                value_type,
                rest,
            ),
        };
        let type_ = self.filled_type(type_, span)?;
        let found = self.convert(found, &type_)?;
        self.subscript(found, rest, span)
    }
}
