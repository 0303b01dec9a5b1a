//! Reading an element, a slice, a block or a field.

use super::lattice::stacked;
use super::value::{Shape, Value};
use super::{Checked, Checker, Halt};
use crate::diagnostic::{Diagnostic, counted};
use crate::ir::{ArrayType, HandleType, Indexing, Operand, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Subscript};

#[derive(Clone)]
pub enum Position {
    /// A number, a key, or a name in brackets.
    Index(Value),
    /// The name after `.` or `$`, as a string.
    Field(Value),
    /// Both bounds, as longs.
    Slice(Value, Value),
    /// `[]`: just past the end.
    End,
}

impl Position {
    pub fn is_index(&self) -> bool {
        matches!(self, Position::Index(_))
    }

    pub fn is_slice(&self) -> bool {
        matches!(self, Position::Slice(..))
    }

    /// The string that names a field or column, however it is written.
    pub fn name(&self) -> Option<&Value> {
        match self {
            Position::Field(name) => Some(name),
            Position::Index(name) if *name.type_.present() == Type::Text => Some(name),
            _ => None,
        }
    }
}

/// Positions that apply to successive dimensions, and the place up to their end.
/// `m[i][j]` is one group, so that it is one address; `m[a:b][j]` is two.
pub struct Group {
    pub positions: Vec<Position>,
    pub span: Span,
}

/// What a chain of `[...]` and `.name` starts from, and its links from the inside out.
pub fn chain(expression: &Expression) -> (&Expression, Vec<&Expression>) {
    let (mut base, mut links) = (expression, Vec::new());
    while let ExpressionKind::Index { base: inner, .. }
    | ExpressionKind::Field { base: inner, .. } = &base.kind
    {
        links.push(base);
        base = inner;
    }
    links.reverse();
    (base, links)
}

/// The positions that are an array's own, and those that apply to what they select.
pub fn split_for<'p>(
    array: &ArrayType,
    positions: &'p [Position],
) -> (&'p [Position], &'p [Position]) {
    let own = positions
        .iter()
        .take(array.rank)
        .take_while(|position| position.is_index() || position.is_slice());
    positions.split_at(own.count())
}

/// The type and known shape of the part of an array that its own positions select.
pub fn block_of(array: &ArrayType, shape: Shape, positions: &[Position]) -> (Type, Shape) {
    let size = |axis: usize| match positions.get(axis) {
        Some(Position::Slice(start, end)) => {
            let [start, end] =
                [start, end].map(|bound| usize::try_from(bound.operand.integer()?).ok());
            Some(end?.min(shape.0[axis]?).saturating_sub(start?))
        }
        _ => shape.0[axis],
    };
    let kept: Vec<usize> = (0..array.rank)
        .filter(|&axis| !positions.get(axis).is_some_and(Position::is_index))
        .collect();
    if kept.is_empty() {
        return (array.element.clone(), Shape::UNKNOWN);
    }
    let has_tuples = array.has_tuples && kept.last() == Some(&(array.rank - 1));
    (
        Type::shaped(array.element.clone(), kept.len(), has_tuples),
        Shape::of(kept.into_iter().map(size)),
    )
}

/// `m[:, j]` treats an array of arrays as a matrix. This is that matrix's type.
pub fn matrix_for_block(type_: &Type, positions: &[Position]) -> Option<Type> {
    let [Position::Slice(..), _, ..] = positions else { return None };
    if *type_ == Type::Any { Some(Type::array(Type::Any, 2)) } else { stacked(type_) }
}

impl Checker<'_> {
    pub(super) fn access(&mut self, expression: &Expression) -> Checked<Value> {
        if let Some(table) = self.empty_table_of_tuples(expression) {
            return table;
        }
        let (base, links) = chain(expression);
        // Only the part that is read needs converting to this language's types.
        let base = self.foreign_value(base, None);
        let groups = self.groups(&links);
        self.follow(base?, &groups?)
    }

    pub(super) fn follow(&mut self, base: Value, groups: &[Group]) -> Checked<Value> {
        groups
            .iter()
            .try_fold(base, |base, group| self.subscript(base, &group.positions, group.span))
    }

    pub(super) fn groups(&mut self, links: &[&Expression]) -> Checked<Vec<Group>> {
        let evaluated = self.each(links, |checker, link| match &link.kind {
            ExpressionKind::Index { subscripts, .. } => checker
                .each(subscripts, |checker, subscript| checker.position(subscript, link.span)),
            ExpressionKind::Field { name, .. } => {
                Ok(vec![Position::Field(Value::text(&name.text, name.span))])
            }
            _ => unreachable!("a chain has only these links"),
        })?;
        let mut groups: Vec<Group> = Vec::new();
        for (positions, link) in evaluated.into_iter().zip(links) {
            match groups.last_mut().filter(|last| !last.positions.iter().any(Position::is_slice)) {
                Some(last) => {
                    last.positions.extend(positions);
                    last.span = link.span;
                }
                None => groups.push(Group { positions, span: link.span }),
            }
        }
        Ok(groups)
    }

    fn position(&mut self, subscript: &Subscript, span: Span) -> Checked<Position> {
        let (start, end) = match subscript {
            Subscript::Index(index) => return self.value(index, None).map(Position::Index),
            Subscript::End => return Ok(Position::End),
            Subscript::Slice(start, end) => (start, end),
        };
        let mut bounds =
            self.each([(start, 0), (end, i64::MAX)], |checker, (bound, absent)| match bound {
                Some(bound) => checker.value(bound, None).and_then(|bound| checker.index(&bound)),
                None => Ok(Value::long(absent, span)),
            })?;
        let end = bounds.remove(1);
        Ok(Position::Slice(bounds.remove(0), end))
    }

    /// An index or a size, as a long.
    pub(super) fn index(&mut self, index: &Value) -> Checked<Value> {
        let present = self.present(index.clone(), "for an index")?;
        if self.value_conversion_cost(&present, &Type::Long).is_none()
            || present.type_ == Type::Bool
        {
            let given = self.spell(&index.type_);
            let diagnostic = Diagnostic::new(
                index.span,
                format!("an index must be an integer, but this is {given}"),
            )
            .label(format!("this is {given}"));
            return Err(self.report(match super::expressions::innermost(&index.type_) {
                Type::Bool if index.rank() > 0 => {
                    diagnostic.note("to choose by a mask, write `filter(xs, mask)`")
                }
                _ => self.with_advice(diagnostic, &index.type_, &Type::Long),
            }));
        }
        self.convert(present, &Type::Long)
    }

    /// An array's own positions as longs, if they select one element.
    pub(super) fn element_indices(
        &mut self,
        array: &ArrayType,
        own: &[Position],
    ) -> Checked<Option<Vec<Value>>> {
        let index = |position: &Position| match position {
            Position::Index(index) => Some(index.clone()),
            _ => None,
        };
        let indices = own
            .iter()
            .map(index)
            .collect::<Option<Vec<_>>>()
            .filter(|indices| indices.len() == array.rank);
        indices
            .map(|indices| self.each(&indices, |checker, index| checker.index(index)))
            .transpose()
    }

    /// The arguments with which the runtime finds a block.
    pub(super) fn block_arguments(&mut self, own: &[Position], span: Span) -> Checked<Vec<Value>> {
        let (mut indexed, mut bounds) = (0, Vec::new());
        for (axis, position) in own.iter().enumerate() {
            if let Position::Slice(start, end) = position {
                bounds.extend([start.clone(), end.clone()]);
            } else if let Position::Index(index) = position {
                indexed |= 1 << axis;
                bounds.extend([self.index(index)?, Value::long(0, span)]);
            }
        }
        let whole = [Value::long(0, span), Value::long(i64::MAX, span)];
        let bounds =
            bounds.into_iter().chain(whole.into_iter().cycle()).take(2 * quintet_abi::MAXIMUM_RANK);
        Ok(std::iter::once(Value::long(indexed, span)).chain(bounds).collect())
    }

    /// Refuses positions beyond an array's dimensions, where its elements cannot take them.
    pub(super) fn check_dimensions(
        &mut self,
        base: &Value,
        array: &ArrayType,
        positions: &[Position],
        span: Span,
    ) -> Checked<()> {
        let (own, rest) = split_for(array, positions);
        let goes_deeper = rest.first().is_some_and(|next| next.is_index() || next.is_slice());
        if goes_deeper && (array.element.is_number() || own.iter().any(Position::is_slice)) {
            let (type_, dimensions) = (self.spell(&base.type_), counted(array.rank, "dimension"));
            return self.error(
                span,
                format!("this {type_} has {dimensions}, but is given {} indices", positions.len()),
            );
        }
        Ok(())
    }

    pub(super) fn subscript(
        &mut self,
        base: Value,
        positions: &[Position],
        span: Span,
    ) -> Checked<Value> {
        let Some((first, rest)) = positions.split_first() else { return Ok(base) };
        let mut base = self.present(base, "to index")?;
        if let Some(matrix) = matrix_for_block(&base.type_, positions) {
            base = self.convert(base, &matrix)?;
        }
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
                self.call_library("_field", vec![base.clone(), name.clone()], span)?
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
                let part = self.call_library("_item", arguments, span)?;
                self.retyped(part, &Type::Table(rows.clone()))
            }
            (Type::Text | Type::Column(_), Position::Index(index)) => {
                let is_letter = base.type_ == Type::Text && !self.frame.rules.has_characters;
                let arguments = vec![base.clone(), self.index(index)?];
                let item = self.call_library(
                    if is_letter { "_letter" } else { "_item" },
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
                    "_slice",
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
            _ if !self.frame.rules.has_positional_containers => return Ok(None),
            (Type::Any, "length" | "height") => {
                return self
                    .call_library("_size_field", vec![base.clone(), field.clone()], span)
                    .map(Some);
            }
            (Type::Array(_), "length") if base.rank() > 1 => "cols",
            (Type::Array(_), "height") if base.rank() > 1 => "rows",
            (Type::Array(_) | Type::Column(_), "height") => return Ok(Some(Value::long(1, span))),
            (Type::Array(_) | Type::Column(_) | Type::Map(_) | Type::Text, "length") => "len",
            _ => return Ok(None),
        };
        self.call_library(function, vec![base.clone()], span).map(Some)
    }

    pub(super) fn not_indexable(&mut self, base: &Value, position: &Position, span: Span) -> Halt {
        let type_ = self.spell(&base.type_);
        let diagnostic = match position {
            Position::Field(Value { operand: Operand::Text(name), span, .. }) => {
                let diagnostic = Diagnostic::new(*span, format!("{type_} has no field `{name}`"));
                match base.type_ {
                    _ if self.frame.rules.has_positional_containers => {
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
    pub(super) fn element_type(&mut self, container: &Value, span: Span) -> Checked<Option<Type>> {
        container.type_.element().map(|element| self.filled_type(element, span)).transpose()
    }

    /// A container's contents, whose type a later statement may still decide. If none does, nothing
    /// is ever there to be read, and `any` lets the code round the read compile.
    pub(super) fn filled_type(&mut self, contents: Type, span: Span) -> Checked<Type> {
        if contents != Type::Never {
            return Ok(contents);
        }
        self.require_fact(super::facts::Fact::Contents(self.frame.id, span), Type::Any)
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
            (None, [Position::Slice(start, end)]) if array.rank == 1 => {
                self.call_library("_slice", vec![base.clone(), start.clone(), end.clone()], span)?
            }
            (None, _) => {
                let arguments = [vec![base.clone()], self.block_arguments(own, span)?].concat();
                self.call_library_for("_block", arguments, Some(&type_), span)?
            }
        };
        self.subscript(part.with_shape(shape), rest, span)
    }
}
