//! Reads the use of an array: its sizes, and an element's subscripts with their hazards.

use quintet_frontend::ir::{Indexing, Operand, Operator, Type, Variable};
use quintet_frontend::source::Span;

use super::{Attempt, Known, Raiser, obstacle, quoted};
use crate::passes::loops::affine::Affine;
use crate::passes::loops::nest::{Access, ArrayId, ArrayInfo, Meaning};

impl Raiser<'_> {
    pub(super) fn array(&mut self, operand: &Operand, span: Span) -> Attempt<Variable> {
        match self.known(operand) {
            Some(Known::Array(array)) => Ok(array),
            _ => obstacle(
                span,
                "it works on strings, or on arrays that it makes or takes out of others",
            ),
        }
    }

    pub(super) fn size(&mut self, array: Variable, operator: Operator) -> Affine {
        let is_flat = self.around.type_of(array).as_array().is_some_and(|array| array.rank == 1);
        self.names
            .add_symbol(Meaning::Size(array, if is_flat { Operator::Length } else { operator }))
            .into()
    }

    pub(super) fn subscript(
        &mut self,
        array: Variable,
        index: &Operand,
        span: Span,
    ) -> Attempt<Affine> {
        let Some(Known::Index(subscript)) = self.known(index) else {
            let name = quoted(&self.around.name_of(array), "an array");
            return obstacle(
                span,
                format!("a subscript of {name} is not a sum of multiples of the counters"),
            );
        };
        Ok(subscript)
    }

    pub(super) fn access(
        &mut self,
        array: Variable,
        operator: &Operator,
        indices: &[Operand],
        span: Span,
    ) -> Attempt<Access> {
        let (type_, name) = (self.around.type_of(array), self.around.name_of(array));
        let Some(element) = type_.element().filter(Type::is_plain) else {
            return obstacle(
                span,
                format!("the elements of {} are not plain numbers", quoted(&name, "an array")),
            );
        };
        if matches!(type_, Type::Buffer(_)) && !self.around.function.is_outlined {
            return obstacle(span, "it uses a small array that is kept in registers");
        }
        let is_flat = matches!(
            operator,
            Operator::Read
                | Operator::Write
                | Operator::Element(Indexing::Flat)
                | Operator::StoreElement(_, Indexing::Flat)
        );
        let (subscripts, sizes) = match (indices, self.known(&indices[0])) {
            _ if is_flat => (vec![self.subscript(array, &indices[0], span)?], Vec::new()),
            ([_], Some(Known::Position { row, width, column })) => {
                let length = self.size(array, Operator::Length);
                (vec![row, column], vec![self.quotient(length, width.clone()), width])
            }
            _ => (
                indices
                    .iter()
                    .map(|index| self.subscript(array, index, span))
                    .collect::<Attempt<_>>()?,
                (0..indices.len()).map(|axis| self.size(array, Operator::Extent(axis))).collect(),
            ),
        };
        for (subscript, size) in subscripts.iter().zip(&sizes) {
            self.require(subscript, 0.into(), size.clone() - 1);
        }
        let view = ArrayInfo {
            variable: Some(array),
            name,
            element,
            widths: sizes.into_iter().skip(1).collect(),
        };
        let arrays = &mut self.names.arrays;
        let position = arrays.iter().position(|known| *known == view).unwrap_or(arrays.len());
        arrays.extend((position == arrays.len()).then_some(view));
        Ok(Access { array: ArrayId(position), subscripts })
    }
}
