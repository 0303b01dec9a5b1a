//! Subscripts and field names as positions: computing them, and which part of an array they select.

use crate::check::types::lattice::{innermost, stacked};
use crate::check::types::value::{Shape, Value};
use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, counted};
use crate::ir::{ArrayType, Type};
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

/// Positions that apply to successive dimensions, and the span up to their end. `m[i][j]` is one
/// group, so that it is one address; `m[a:b][j]` is two.
pub struct Group {
    pub positions: Vec<Position>,
    pub span: Span,
}

/// Splits `a[i].b` into its root `a` and its links, innermost first: `a[i]`, then `a[i].b`.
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

/// Splits positions into those that index this array's dimensions, and the rest.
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
    /// The value in the form that these positions index: not none, and a matrix if they need one.
    pub(crate) fn indexable(
        &mut self,
        value: Value,
        positions: &[Position],
        purpose: &str,
    ) -> Checked<Value> {
        let value = self.present(value, purpose)?;
        match matrix_for_block(&value.type_, positions) {
            Some(matrix) => self.convert(value, &matrix),
            None => Ok(value),
        }
    }

    pub(crate) fn groups(&mut self, links: &[&Expression]) -> Checked<Vec<Group>> {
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
    pub(crate) fn index(&mut self, index: &Value) -> Checked<Value> {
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
            return Err(self.report(match innermost(&index.type_) {
                Type::Bool if index.rank() > 0 => {
                    diagnostic.note("to choose by a mask, write `filter(xs, mask)`")
                }
                _ => self.with_advice(diagnostic, &index.type_, &Type::Long),
            }));
        }
        self.convert(present, &Type::Long)
    }

    /// An array's own positions as longs, if they select one element.
    pub(crate) fn element_indices(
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
    pub(crate) fn block_arguments(&mut self, own: &[Position], span: Span) -> Checked<Vec<Value>> {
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

    /// Reports more indices than the array has dimensions, unless its elements can be indexed.
    pub(crate) fn check_dimensions(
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
}
