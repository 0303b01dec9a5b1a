//! Reading an element, a slice, a block or a field.

use super::value::{Shape, Value};
use super::{Checked, Checker, Halt};
use crate::diagnostic::{Diagnostic, counted};
use crate::ir::{ArrayType, Indexing, Operand, Operator, RecordType, Type};
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Subscript};

#[derive(Clone)]
pub enum Position {
    /// A number, or a name as `t.name` and `t["name"]` give.
    Index(Value),
    /// Both bounds, as longs.
    Slice(Value, Value),
}

impl Position {
    pub fn is_index(&self) -> bool {
        matches!(self, Position::Index(_))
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

/// The type and known shape of the part of an array that these positions select.
pub fn block_of(array: &ArrayType, shape: Shape, positions: &[Position]) -> (Type, Shape) {
    let size = |axis: usize| match positions.get(axis) {
        None => shape.0[axis],
        Some(Position::Slice(start, end)) => {
            let [start, end] =
                [start, end].map(|bound| usize::try_from(bound.operand.integer()?).ok());
            Some(end?.min(shape.0[axis]?).saturating_sub(start?))
        }
        Some(Position::Index(_)) => None,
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

impl Checker<'_> {
    pub(super) fn access(&mut self, expression: &Expression) -> Checked<Value> {
        let (base, links) = chain(expression);
        let base = self.value(base, None);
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
                Ok(vec![Position::Index(Value::text(&name.text, name.span))])
            }
            _ => unreachable!("a chain has only these links"),
        })?;
        let mut groups: Vec<Group> = Vec::new();
        for (positions, link) in evaluated.into_iter().zip(links) {
            match groups.last_mut().filter(|last| last.positions.iter().all(Position::is_index)) {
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

    /// A position as a long.
    pub(super) fn index(&mut self, index: &Value) -> Checked<Value> {
        let present = self.present(index.clone(), "for an index")?;
        if !(present.type_.is_integer() || matches!(present.type_, Type::Any | Type::Never)) {
            let given = self.spell(&index.type_);
            let diagnostic = Diagnostic::new(
                index.span,
                format!("an index must be an integer, but this is {given}"),
            );
            return Err(self.report(self.with_advice(
                diagnostic.label(format!("this is {given}")),
                &index.type_,
                &Type::Long,
            )));
        }
        self.convert(present, &Type::Long)
    }

    /// The indices, if there is one for every dimension.
    pub(super) fn element_indices(
        &mut self,
        array: &Type,
        positions: &[Position],
    ) -> Checked<Option<Vec<Value>>> {
        let rank = array.as_array().map_or(0, |array| array.rank);
        let index = |position: &Position| match position {
            Position::Index(index) => Some(index.clone()),
            Position::Slice(..) => None,
        };
        let Some(indices) = positions.iter().take(rank).map(index).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        if rank == 0 || indices.len() < rank {
            return Ok(None);
        }
        self.each(&indices, |checker, index| checker.position_in(array, index)).map(Some)
    }

    fn position_in(&mut self, container: &Type, index: &Value) -> Checked<Value> {
        match &index.operand {
            Operand::Text(name)
                if !self.parsed.sources.text(index.span).contains(['"', '“', '”']) =>
            {
                let diagnostic = Diagnostic::new(
                    index.span,
                    format!("{} has no field `{name}`", self.spell(container)),
                );
                Err(self.report(diagnostic.note("`len(x)`, `rows(m)` and `cols(m)` give sizes")))
            }
            _ => self.index(index),
        }
    }

    /// The arguments with which the runtime finds a block.
    pub(super) fn block_arguments(
        &mut self,
        array: &Value,
        positions: &[Position],
        span: Span,
    ) -> Checked<Vec<Value>> {
        if positions.len() > array.rank() {
            return Err(self.too_many_indices(array, positions.len(), span));
        }
        let (mut indexed, mut bounds) = (0, Vec::new());
        for (axis, position) in positions.iter().enumerate() {
            match position {
                Position::Slice(start, end) => bounds.extend([start.clone(), end.clone()]),
                Position::Index(index) => {
                    indexed |= 1 << axis;
                    bounds.extend([self.position_in(&array.type_, index)?, Value::long(0, span)]);
                }
            }
        }
        let whole = [Value::long(0, span), Value::long(i64::MAX, span)];
        let bounds =
            bounds.into_iter().chain(whole.into_iter().cycle()).take(2 * quintet_abi::MAXIMUM_RANK);
        Ok(std::iter::once(Value::long(indexed, span)).chain(bounds).collect())
    }

    pub(super) fn too_many_indices(&mut self, array: &Value, given: usize, span: Span) -> Halt {
        let (type_, dimensions) = (self.spell(&array.type_), counted(array.rank(), "dimension"));
        self.report(Diagnostic::new(
            span,
            format!("this {type_} has {dimensions}, but is given {given} indices"),
        ))
    }

    pub(super) fn subscript(
        &mut self,
        base: Value,
        positions: &[Position],
        span: Span,
    ) -> Checked<Value> {
        let Some((first, rest)) = positions.split_first() else { return Ok(base) };
        let base = self.present(base, "to index")?;
        let part = match (&base.type_, first) {
            (Type::Array(array), _) => return self.subscript_array(&base, array, positions, span),
            (Type::Record(record), Position::Index(name)) => {
                let field = self.field_position(record, name)?;
                self.apply(Operator::Field(field), &[&base], record.fields[field].1.clone(), span)
            }
            (Type::Table | Type::Any, Position::Index(name)) if name.type_ == Type::Text => {
                self.call_library("_field", vec![base.clone(), name.clone()], span)?
            }
            (Type::Text | Type::Column(_) | Type::Table, Position::Index(index)) => {
                let index = self.position_in(&base.type_, index)?;
                let item = self.call_library("_item", vec![base.clone(), index], span)?;
                match base.type_.element() {
                    Some(cell) => self.convert(item, &cell)?,
                    None => item,
                }
            }
            (Type::Text | Type::Column(_) | Type::Table, Position::Slice(start, end))
                if rest.is_empty() =>
            {
                let slice = self.call_library(
                    "_slice",
                    vec![base.clone(), start.clone(), end.clone()],
                    span,
                )?;
                self.apply(Operator::Copy, &[&slice], base.type_.clone(), span)
            }
            _ => return Err(self.not_indexable(&base, first, span)),
        };
        self.subscript(part, rest, span)
    }

    pub(super) fn not_indexable(&mut self, base: &Value, position: &Position, span: Span) -> Halt {
        let type_ = self.spell(&base.type_);
        let message = match position {
            Position::Index(Value { operand: Operand::Text(name), .. }) => {
                format!("{type_} has no field `{name}`")
            }
            _ => format!("{type_} cannot be indexed like this"),
        };
        self.report(Diagnostic::new(span, message))
    }

    fn subscript_array(
        &mut self,
        base: &Value,
        array: &ArrayType,
        positions: &[Position],
        span: Span,
    ) -> Checked<Value> {
        if array.element == Type::Never {
            // Nothing was ever stored in it, so any type will do for an element that is not there.
            let empty =
                self.convert(base.clone(), &Type::shaped(Type::Int, array.rank, array.has_tuples))?;
            return self.subscript(empty, positions, span);
        }
        if let Some(indices) = self.element_indices(&base.type_, positions)? {
            if positions.len() > array.rank && array.element.is_number() {
                return Err(self.too_many_indices(base, positions.len(), span));
            }
            let operands: Vec<&Value> = std::iter::once(base).chain(&indices).collect();
            let element = self.apply(
                Operator::Element(Indexing::Checked),
                &operands,
                array.element.clone(),
                span,
            );
            return self.subscript(element, &positions[array.rank..], span);
        }
        let (type_, shape) = block_of(array, base.shape, positions);
        let part = match (array.rank, positions) {
            (1, [Position::Slice(start, end)]) => {
                self.call_library("_slice", vec![base.clone(), start.clone(), end.clone()], span)?
            }
            _ => {
                let arguments =
                    [vec![base.clone()], self.block_arguments(base, positions, span)?].concat();
                self.call_library_for("_block", arguments, Some(&type_), span)?
            }
        };
        Ok(part.with_shape(shape))
    }

    pub(super) fn field_position(&mut self, record: &RecordType, name: &Value) -> Checked<usize> {
        let Operand::Text(text) = &name.operand else {
            return self.error(name.span, "a record's field is chosen by its name, written out");
        };
        record.position(text).ok_or_else(|| {
            let names: Vec<&str> = record.fields.iter().map(|(name, _)| &**name).collect();
            let diagnostic =
                Diagnostic::new(name.span, format!("this record has no field `{text}`"));
            self.report(
                diagnostic
                    .suggest(text, names.iter().copied())
                    .note(format!("the fields are {}", names.join(", "))),
            )
        })
    }
}
