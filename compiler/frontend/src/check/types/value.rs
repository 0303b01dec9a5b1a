//! What checking an expression gives: an operand, and what is known about it.

use std::rc::Rc;

use quintet_abi::MAXIMUM_RANK;

use crate::check::tables::groups::grouped_cell;
use crate::ir::{Operand, Type};
use crate::source::Span;
use crate::syntax::ast::Comparison;

#[derive(Clone)]
pub struct Value {
    pub operand: Operand,
    pub type_: Type,
    pub span: Span,
    pub shape: Shape,
    pub origin: Origin,
}

/// How a value was written, where that changes what it may be used for.
#[derive(Clone)]
pub enum Origin {
    Other,
    /// A decimal literal, with its value in case it is used as a 32-bit float.
    Decimal(f32),
    /// A literal such as `[(1, 2), (3, 4)]`, which becomes one row where a 3D matrix is expected.
    RowOfTuples,
    Comparison(Comparison, Rc<[Value; 2]>),
    /// An array literal of string literals, which may be the names of columns.
    Texts(Rc<[Value]>),
    /// The column name in an update such as `t.X += 1`. The write must go to the column that the
    /// read found, even if that is spelt `x`.
    UpdatedName,
    /// The left operand of a division whose result is probably meant to be fractional.
    Numerator,
    /// The result of `+` on a string and a dynamic column in `print`: a string or a string column.
    Joined,
}

impl Value {
    pub fn new(operand: impl Into<Operand>, type_: Type, span: Span) -> Self {
        Self { operand: operand.into(), type_, span, shape: Shape::UNKNOWN, origin: Origin::Other }
    }

    pub fn long(number: i64, span: Span) -> Self {
        Self::new(Operand::Long(number), Type::Long, span)
    }

    pub fn bool(truth: bool, span: Span) -> Self {
        Self::new(Operand::Bool(truth), Type::Bool, span)
    }

    pub fn text(text: &str, span: Span) -> Self {
        Self::new(Operand::Text(text.into()), Type::Text, span)
    }

    pub fn zero(type_: Type, span: Span) -> Self {
        Self::new(Operand::Zero(type_.clone()), type_, span)
    }

    pub fn none(span: Span) -> Self {
        Self::zero(Type::none(), span)
    }

    pub fn void(span: Span) -> Self {
        Self::zero(Type::Void, span)
    }

    pub fn with_shape(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    pub fn at(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub fn literal_text(&self) -> Option<&Rc<str>> {
        match &self.operand {
            Operand::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The strings of a literal that is one string or an array of them.
    pub fn literal_texts(&self) -> Option<&[Value]> {
        match &self.origin {
            Origin::Texts(texts) => Some(texts),
            _ => self.literal_text().map(|_| std::slice::from_ref(self)),
        }
    }

    pub fn number_kind(&self) -> Option<NumberKind> {
        NumberKind::of(&self.type_, self.shape)
    }

    pub fn rank(&self) -> usize {
        match self.type_.present() {
            Type::Array(array) => array.rank,
            Type::Column(_) => 1,
            other if grouped_cell(other).is_some() => 1,
            _ => 0,
        }
    }
}

/// A column's title, interned in `Facts`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TitleId(pub usize);

/// The types of number, in the order in which they widen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NumberKind {
    Int,
    Long,
    Float,
    Double,
}

impl NumberKind {
    /// The kind of a plain number, or of an `any` whose numbers are known to be of one kind.
    pub fn of(type_: &Type, shape: Shape) -> Option<Self> {
        match type_.present() {
            Type::Any => shape.2,
            Type::Int => Some(Self::Int),
            Type::Long => Some(Self::Long),
            Type::Float => Some(Self::Float),
            Type::Double => Some(Self::Double),
            _ => None,
        }
    }

    pub fn type_(self) -> Type {
        match self {
            Self::Int => Type::Int,
            Self::Long => Type::Long,
            Self::Float => Type::Float,
            Self::Double => Type::Double,
        }
    }
}

/// What is known at compile time of a value besides its type: an array's sizes, a column's title,
/// and the kind of the numbers in an `any`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape(pub [Option<usize>; MAXIMUM_RANK], Option<TitleId>, Option<NumberKind>);

impl Shape {
    pub const UNKNOWN: Shape = Shape([None; MAXIMUM_RANK], None, None);

    pub fn titled(title: Option<TitleId>) -> Shape {
        Shape([None; MAXIMUM_RANK], title, None)
    }

    pub fn of_numbers(kind: Option<NumberKind>) -> Shape {
        Shape([None; MAXIMUM_RANK], None, kind)
    }

    pub fn without_sizes(self) -> Shape {
        Shape([None; MAXIMUM_RANK], self.1, self.2)
    }

    pub fn title(self) -> Option<TitleId> {
        self.1
    }

    pub fn of(sizes: impl IntoIterator<Item = Option<usize>>) -> Shape {
        let mut sizes = sizes.into_iter();
        Shape(std::array::from_fn(|_| sizes.next().flatten()), None, None)
    }

    /// The shape at a join point: only what the two agree on.
    pub fn either(self, other: Shape) -> Shape {
        Shape(
            std::array::from_fn(|axis| self.0[axis].filter(|_| self.0[axis] == other.0[axis])),
            self.1.filter(|_| self.1 == other.1),
            None,
        )
    }

    /// The shape of a value that has both shapes. `None` if their sizes conflict.
    pub fn both(self, other: Shape) -> Option<Shape> {
        let agrees =
            |axis: usize| self.0[axis].zip(other.0[axis]).is_none_or(|(own, other)| own == other);
        let sizes = std::array::from_fn(|axis| self.0[axis].or(other.0[axis]));
        (0..MAXIMUM_RANK).all(agrees).then_some(Shape(sizes, None, self.2.or(other.2)))
    }

    /// The shape of a matrix with `count` rows of this shape.
    pub fn stacked(self, count: usize) -> Shape {
        Shape::of([Some(count)].into_iter().chain(self.0))
    }

    /// As `2x3`, or `length 3`.
    pub fn describe(self, rank: usize) -> String {
        let size = |size: &Option<usize>| size.map_or("?".into(), |size| size.to_string());
        let sizes = self.0[..rank].iter().map(size).collect::<Vec<_>>().join("x");
        if rank == 1 { format!("length {sizes}") } else { sizes }
    }
}
