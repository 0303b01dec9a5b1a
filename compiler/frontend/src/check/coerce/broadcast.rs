//! Broadcasting: extending an operation on scalars to containers, optionals and dynamic values.
//!
//! Operators and the library's `each` functions are all written for plain scalars only. This peels
//! one layer off the operands at a time until they are plain scalars.

use crate::check::types::lattice::{join, nested, stacked, union};
use crate::check::types::value::{Shape, Value};
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{Action, Type};
use crate::source::Span;

pub type Operation<'f, C> = &'f dyn Fn(&mut C, Vec<Value>) -> Checked<Value>;

fn replaced(operands: &[Value], position: usize, value: Value) -> Vec<Value> {
    let mut operands = operands.to_vec();
    operands[position] = value;
    operands
}

impl Checker<'_> {
    /// Applies `scalar` element by element, propagating none. `action` names it in errors.
    pub(crate) fn broadcast(
        &mut self,
        action: &str,
        operands: Vec<Value>,
        span: Span,
        scalar: Operation<Self>,
    ) -> Checked<Value> {
        self.broadcast_containers(action, operands, span, &|checker, operands| {
            checker.on_plain_scalars(action, operands, span, scalar)
        })
    }

    /// Broadcasts over containers only, leaving optional and dynamic elements to `scalar`.
    pub(crate) fn broadcast_containers(
        &mut self,
        action: &str,
        operands: Vec<Value>,
        span: Span,
        scalar: Operation<Self>,
    ) -> Checked<Value> {
        let again = |checker: &mut Self, operands| {
            checker.broadcast_containers(action, operands, span, scalar)
        };
        let find =
            |test: fn(&Type) -> bool| operands.iter().position(|operand| test(&operand.type_));
        if let Some(position) = find(|type_| type_.is_optional() && type_.present().is_container())
        {
            return self.unless_none(&operands, position, &again);
        }
        if let Some(result) = self.within_groups(&operands, span, &again) {
            return result;
        }
        if let Some(position) = find(|type_| matches!(type_, Type::Column(_))) {
            // Switch on the tag outside the loop over the cells, so that it is tested only once.
            if let Some(tagged) = find(|type_| *type_ == Type::Any) {
                return self.switch_on_tag(
                    &operands[tagged],
                    &operands,
                    action,
                    span,
                    &|checker, value| again(checker, replaced(&operands, tagged, value)),
                );
            }
            let column = &operands[position];
            return self.on_column_cells(column, &operands, action, span, &|checker, cells| {
                let result = again(checker, replaced(&operands, position, cells))?;
                checker.column_like(column, result, span)
            });
        }

        // Beside an array of arrays, a matrix is the array of its rows.
        if find(|type_| stacked(type_).is_some()).is_some()
            && let Some(position) =
                find(|type_| type_.as_array().is_some_and(|array| array.rank > 1))
        {
            let rows = operands[position].type_.as_array().map_or(Type::Never, nested);
            let rows = self.convert(operands[position].clone(), &rows)?;
            return again(self, replaced(&operands, position, rows));
        }
        let Some(rank) = operands.iter().map(Value::rank).find(|&rank| rank > 0) else {
            return scalar(self, operands);
        };
        self.broadcast_arrays(action, operands, (0, rank), span, &again)
    }

    /// Broadcasts over arrays of this rank. Each `any` operand from position `from` on is tested at
    /// run time for being such an array too.
    fn broadcast_arrays(
        &mut self,
        action: &str,
        operands: Vec<Value>,
        (from, rank): (usize, usize),
        span: Span,
        again: Operation<Self>,
    ) -> Checked<Value> {
        if let Some(position) = (from..operands.len()).find(|&at| operands[at].type_ == Type::Any) {
            let rest = |checker: &mut Self, operands| {
                checker.broadcast_arrays(action, operands, (position + 1, rank), span, again)
            };
            let as_array = |checker: &mut Self| {
                let array =
                    checker.convert(operands[position].clone(), &Type::array(Type::Any, rank))?;
                rest(checker, replaced(&operands, position, array))
            };
            let is_array = self.holds_container(&operands[position], span);
            return self.select(
                &is_array,
                as_array,
                |checker| rest(checker, operands.clone()),
                union,
            );
        }
        let arrays: Vec<Value> =
            operands.iter().filter(|operand| operand.rank() > 0).cloned().collect();
        let first = &arrays[0];
        let disagrees = |other: &&Value| {
            other.rank() != first.rank() || other.shape.both(first.shape).is_none()
        };
        if let Some(other) = arrays.iter().find(disagrees) {
            let mut mismatch = self.describe_mismatch(action, first, other);
            if let Some(advice) = self.broadcast_advice(first, other) {
                mismatch = mismatch.note(advice);
            }
            return Err(self.report(mismatch));
        }
        self.map(&arrays, span, |checker, elements| {
            let mut elements = elements.into_iter();
            let element = |operand: &Value| {
                if operand.rank() > 0 { elements.next() } else { Some(operand.clone()) }
            };
            let operands: Vec<Value> = operands.iter().filter_map(element).collect();
            match operands.iter().find(|operand| operand.type_ == Type::Never) {
                Some(nothing) => Ok(nothing.clone()),
                None => again(checker, operands),
            }
        })
    }

    pub(crate) fn on_plain_scalars(
        &mut self,
        action: &str,
        operands: Vec<Value>,
        span: Span,
        scalar: Operation<Self>,
    ) -> Checked<Value> {
        let again =
            |checker: &mut Self, operands| checker.on_plain_scalars(action, operands, span, scalar);
        if let Some(position) = operands.iter().position(|operand| operand.type_.is_optional()) {
            return self.unless_none(&operands, position, &again);
        }
        match operands.iter().position(|operand| operand.type_ == Type::Any) {
            Some(position) => self.switch_on_tag(
                &operands[position],
                &operands,
                action,
                span,
                &|checker, value| again(checker, replaced(&operands, position, value)),
            ),
            None => scalar(self, operands),
        }
    }

    /// None if the operand at `position` is none, and otherwise the operation on its content.
    pub(crate) fn unless_none(
        &mut self,
        operands: &[Value],
        position: usize,
        operation: Operation<Self>,
    ) -> Checked<Value> {
        let optional = &operands[position];
        if optional.type_ == Type::none() {
            return Ok(optional.clone());
        }
        let is_present = self.is_present(optional);
        let present = |checker: &mut Self| {
            let content = checker.unwrap(optional);
            operation(checker, replaced(operands, position, content))
        };
        self.select(&is_present, present, |_| Ok(Value::none(optional.span)), join)
    }

    /// A whole-array operation: `compute` gets one element of each array, all of one rank.
    pub(crate) fn map(
        &mut self,
        arrays: &[Value],
        span: Span,
        compute: impl FnOnce(&mut Self, Vec<Value>) -> Checked<Value>,
    ) -> Checked<Value> {
        let (mut inputs, mut elements) = (Vec::new(), Vec::new());
        for array in arrays {
            let type_ = array.type_.element().expect("only arrays are mapped");
            let element = self.temporary(type_.clone());
            inputs.push((element, array.operand.clone()));
            elements.push(Value::new(element, type_, array.span));
        }
        let is_reachable = self.frame.flow.is_reachable();
        let (body, result) = self.in_block(|checker| compute(checker, elements));
        self.frame.flow.set_reachable(is_reachable);
        let result = result?;

        let has_tuples =
            arrays.iter().any(|array| array.type_.as_array().is_some_and(|array| array.has_tuples));
        let type_ = Type::shaped(result.type_, arrays[0].rank(), has_tuples);
        let target = self.temporary(type_.clone());
        self.emit(Action::Map { target, inputs, body, result: result.operand }, span);
        let shape = arrays
            .iter()
            .fold(Shape::UNKNOWN, |shape, array| shape.both(array.shape).unwrap_or(shape));
        Ok(Value::new(target, type_, span).with_shape(shape))
    }

    pub(crate) fn shape_mismatch(&mut self, action: &str, first: &Value, second: &Value) -> Halt {
        let mismatch = self.describe_mismatch(action, first, second);
        self.report(mismatch)
    }

    /// Advice for those who expect a row or a column to repeat across a matrix, as in NumPy and R.
    fn broadcast_advice(&self, first: &Value, second: &Value) -> Option<String> {
        [(first, second), (second, first)].into_iter().find_map(|(matrix, part)| {
            let length = match (matrix.rank(), part.rank(), part.shape.0) {
                (2, 1, [length, ..]) | (2, 2, [Some(1), length, ..]) => length,
                _ => return None,
            };
            let fits = |size: Option<usize>| length.zip(size).is_none_or(|(own, size)| own == size);
            let index = match matrix.shape.0 {
                [_, columns, ..] if fits(columns) => "",
                [rows, ..] if fits(rows) => "[i]",
                _ => return None,
            };
            let (matrix, part) = (self.written(matrix.span), self.written(part.span));
            Some(format!(
                "nothing is broadcast: count `i` over `range(rows({matrix}))`, \
                 and combine `{matrix}[i]` with `{part}{index}`"
            ))
        })
    }

    fn describe_mismatch(&self, action: &str, first: &Value, second: &Value) -> Diagnostic {
        let describe = |value: &Value| match value.shape {
            Shape::UNKNOWN => self.spell(&value.type_),
            shape => shape.describe(value.rank()),
        };
        let (first_shape, second_shape) = (describe(first), describe(second));
        let diagnostic = if first.span == second.span {
            let message =
                format!("shape mismatch: {action} needs a square matrix, not {first_shape}");
            Diagnostic::new(first.span, message)
        } else {
            let message =
                format!("shape mismatch: {action} cannot take {first_shape} and {second_shape}");
            Diagnostic::new(second.span, message).related(first.span, first_shape)
        };
        diagnostic.label(second_shape)
    }
}
