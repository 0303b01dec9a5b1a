//! Checks that a program keeps the IR's rules: operands have the types that their operators take,
//! every path to a read of a local has assigned it, and jumps have somewhere to go.

use std::collections::HashSet;

use super::text::Writer;
use super::{
    Action, Function, Indexing, LaneOperation, LocalId, Mathematics, Operator, Program, Statement,
    Type, Variable,
};

/// The first broken rule, in words.
pub fn verify(program: &Program) -> Result<(), String> {
    program.functions.iter().try_for_each(|function| {
        let assigned = function.parameters.iter().copied().collect();
        Verifier { program, function, assigned }.block(&function.body, &[], false).map(drop)
    })
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    assigned: HashSet<LocalId>,
}

impl Verifier<'_> {
    /// `given` are assigned on entry. Gives the locals that are newly assigned at the block's end,
    /// or `None` if that is never reached, and leaves `assigned` as it was.
    fn block(
        &mut self,
        block: &[Statement],
        given: &[LocalId],
        in_loop: bool,
    ) -> Result<Option<Vec<LocalId>>, String> {
        let mut added = Vec::new();
        self.assign(given.iter().copied(), &mut added);
        let mut reaches_end = true;
        for statement in block {
            let assigned = self.statement(statement, in_loop)?;
            let Some(assigned) = assigned else {
                reaches_end = false;
                break;
            };
            self.assign(assigned, &mut added);
        }
        for local in &added {
            self.assigned.remove(local);
        }
        Ok(reaches_end.then_some(added))
    }

    fn assign(&mut self, locals: impl IntoIterator<Item = LocalId>, added: &mut Vec<LocalId>) {
        added.extend(locals.into_iter().filter(|&local| self.assigned.insert(local)));
    }

    fn statement(
        &mut self,
        statement: &Statement,
        in_loop: bool,
    ) -> Result<Option<Vec<LocalId>>, String> {
        let writer = Writer { program: self.program, function: self.function };
        let broken =
            |rule| format!("in `{}`, `{}` {rule}", writer.function.name, writer.heading(statement));
        let mut inside = Vec::new();
        let assigned = match &statement.action {
            Action::Apply { target, .. } => Some(target.iter().copied().collect()),
            Action::If { then, otherwise, .. } => {
                match (self.block(then, &[], in_loop)?, self.block(otherwise, &[], in_loop)?) {
                    (Some(first), Some(second)) => {
                        let second: HashSet<_> = second.into_iter().collect();
                        Some(first.into_iter().filter(|local| second.contains(local)).collect())
                    }
                    (first, second) => first.or(second),
                }
            }
            Action::Loop { body, step } => {
                self.block(body, &[], true)?;
                self.block(step, &[], false)?;
                Some(Vec::new())
            }
            Action::Count { index, body, .. } => {
                self.block(body, &[*index], true).map(|_| Some(Vec::new()))?
            }
            Action::Map { target, inputs, body, .. } => {
                let elements: Vec<_> = inputs.iter().map(|&(element, _)| element).collect();
                inside = self.block(body, &elements, false)?.unwrap_or_else(|| statement.reads());
                Some(vec![*target])
            }
            Action::Break | Action::Continue | Action::Return(_) | Action::Unreachable => None,
        };
        if !statement
            .reads()
            .iter()
            .all(|local| self.assigned.contains(local) || inside.contains(local))
        {
            return Err(broken("reads a local that may not have been assigned"));
        }
        self.broken_rule(statement, in_loop).map_or(Ok(assigned), |rule| Err(broken(rule)))
    }

    fn broken_rule(&self, statement: &Statement, in_loop: bool) -> Option<&'static str> {
        let (function, reads) = (self.function, statement.reads());
        let is_well_typed = match &statement.action {
            Action::Apply { target, operator, operands } => {
                let overwrites_operand = target.is_some_and(|target| {
                    function[target].type_.is_counted() && reads.contains(&target)
                });
                if overwrites_operand && *operator != Operator::Copy {
                    return Some("overwrites an operand before it can be released");
                }
                let result = target.map_or(Type::Void, |target| function[target].type_.clone());
                let operands: Vec<Type> =
                    operands.iter().map(|operand| function.type_of(operand)).collect();
                self.accepts(operator, &operands, &result)
            }
            Action::If { condition, .. } => function.type_of(condition) == Type::Bool,
            Action::Count { index, length, .. } => {
                function[*index].type_ == Type::Long && function.type_of(length) == Type::Long
            }
            Action::Map { target, inputs, result, .. } => {
                function[*target].type_.as_array().is_some_and(|whole| {
                    let fits = |element: &Type, array: Type| {
                        array.has_layout_of(&Type::array(element.clone(), whole.rank))
                    };
                    whole.element == function.type_of(result)
                        && !inputs.is_empty()
                        && inputs.iter().all(|(element, array)| {
                            fits(&function[*element].type_, function.type_of(array))
                        })
                })
            }
            Action::Break | Action::Continue if !in_loop => return Some("is outside a loop"),
            Action::Return(value) => {
                value.as_ref().map_or(Type::Void, |value| function.type_of(value))
                    == function.result
            }
            Action::Loop { .. } | Action::Break | Action::Continue | Action::Unreachable => true,
        };
        (!is_well_typed).then_some("has the wrong types")
    }

    fn variable_type(&self, variable: Variable) -> &Type {
        match variable {
            Variable::Local(local) => &self.function[local].type_,
            Variable::Global(global) => &self.program[global].type_,
        }
    }

    fn accepts(&self, operator: &Operator, operands: &[Type], result: &Type) -> bool {
        let all_long = |types: &[Type]| types.iter().all(|type_| *type_ == Type::Long);
        let indexes = |array: &Type, indexing, indices: &[Type], element: &Type| {
            array.as_array().is_some_and(|array| {
                let count = if indexing == Indexing::Flat { 1 } else { array.rank };
                array.element == *element && indices.len() == count && all_long(indices)
            })
        };
        let gives = |declared: &Type| {
            declared == result || (declared, result) == (&Type::Never, &Type::Void)
        };
        let is_void = *result == Type::Void;
        match (operator, operands) {
            (Operator::Copy, [value]) => value.has_layout_of(result),
            (Operator::Arithmetic(_), [left, right]) => {
                result.is_number() && left == result && right == result
            }
            (Operator::Mathematics(Mathematics::Negate | Mathematics::Absolute), [value]) => {
                result.is_number() && value == result
            }
            (Operator::Mathematics(_), [value]) => result.is_real() && value == result,
            (Operator::Compare(_), [left, right]) => {
                left.is_plain() && left == right && *result == Type::Bool
            }
            (Operator::Not, [Type::Bool]) | (Operator::IsPresent, [Type::Optional(_)]) => {
                *result == Type::Bool
            }
            (Operator::Convert, [Type::Bool | Type::Char]) => result.is_integer(),
            (Operator::Convert, [value]) => value.is_number() && result.is_number(),
            (Operator::Wrap, [value]) => result.is_optional() && result.present() == value,
            (Operator::Unwrap, [Type::Optional(inner)]) => **inner == *result,
            (Operator::Tag, [value]) => *value != Type::Any && *result == Type::Any,
            (Operator::Cast, [Type::Any]) => !is_void,
            (Operator::KindOf, [Type::Any]) | (Operator::Length, [Type::Text | Type::Array(_)]) => {
                *result == Type::Long
            }
            (Operator::Extent(axis), [Type::Array(array)]) => {
                *axis < array.rank && *result == Type::Long
            }
            (Operator::NewArray { .. }, sizes) => {
                all_long(sizes) && result.as_array().is_some_and(|array| array.rank == sizes.len())
            }
            (Operator::ArrayOf(shape), elements) => result.as_array().is_some_and(|array| {
                array.rank == shape.len()
                    && elements.len() == shape.iter().product::<usize>()
                    && elements.iter().all(|element| *element == array.element)
            }),
            (Operator::Element(indexing), [array, indices @ ..]) => {
                indexes(array, *indexing, indices, result)
            }
            (Operator::StoreElement(array, indexing), [indices @ .., value]) => {
                is_void && indexes(self.variable_type(*array), *indexing, indices, value)
            }
            (Operator::TakeElement(array), indices) => {
                indexes(self.variable_type(*array), Indexing::Checked, indices, result)
            }
            (Operator::Append, [array, element]) => {
                array == result && array.has_layout_of(&Type::array(element.clone(), 1))
            }
            (Operator::RequireIndex(axis), [Type::Array(array), Type::Long]) => {
                *axis < array.rank && is_void
            }
            (Operator::RequireSameShape, sides) => is_void && sides.iter().all(Type::is_container),
            (Operator::Field(index), [Type::Record(record)]) => {
                record.fields.get(*index).is_some_and(|(_, field)| field == result)
            }
            (Operator::WithField(index), [whole @ Type::Record(record), value]) => {
                whole == result
                    && record.fields.get(*index).is_some_and(|(_, field)| field == value)
            }
            (Operator::Load(global) | Operator::Reload(global) | Operator::Take(global), []) => {
                self.program[*global].type_ == *result
            }
            (Operator::Store(global), [value]) => is_void && self.program[*global].type_ == *value,
            (
                Operator::MarkDeclared(_) | Operator::RequireDeclared(_) | Operator::CheckStack,
                [],
            ) => is_void,
            (Operator::Call(callee), arguments) => {
                let callee = &self.program[*callee];
                let parameters =
                    callee.parameters.iter().map(|&parameter| &callee[parameter].type_);
                parameters.eq(arguments) && gives(&callee.result)
            }
            (Operator::Native(native) | Operator::Table(_, native), arguments) => {
                native.parameters.iter().map(|(type_, _)| type_).eq(arguments)
                    && gives(&native.result)
            }
            (Operator::Wrapping(_), [left, right]) => {
                result.is_integer() && left == result && right == result
            }
            (Operator::Identical, [left, right]) => left == right && *result == Type::Bool,
            (Operator::Attempt(_), []) => *result == Type::Any,
            (Operator::Activate(_) | Operator::Dispatch(_), []) => is_void,
            (Operator::RunDispatcher(_), []) => *result == Type::Bool,
            (Operator::Retain | Operator::Release, [value]) => is_void && value.is_counted(),
            (Operator::Unshare(array), []) => {
                is_void && self.variable_type(*array).as_array().is_some()
            }
            (Operator::Select, [Type::Bool, then, otherwise]) => {
                then == result && otherwise == result
            }
            (Operator::Require(callee), [Type::Bool, arguments @ ..]) => {
                *result == Type::Bool
                    && self.accepts(&Operator::Call(*callee), arguments, &Type::Void)
            }
            (Operator::Narrow, [Type::Long]) => *result == Type::Int,
            (Operator::RequireBelow { .. }, [Type::Long, Type::Long]) => is_void,
            (Operator::Scratch(_), []) => matches!(result, Type::Buffer(_)),
            (Operator::Read, [base, Type::Long]) => holds(base, result),
            (Operator::Write, [base, Type::Long, value]) => is_void && holds(base, value),
            (Operator::Lanes(operation), _) => self.accepts_lanes(operation, operands, result),
            (Operator::Delegate(callee, native), _) => {
                let callee = &self.program[*callee];
                let (own, captured) =
                    operands.split_at(native.parameters.len().min(operands.len()));
                let parameters =
                    callee.parameters.iter().map(|&parameter| &callee[parameter].type_);
                self.accepts(&Operator::Native(native.clone()), own, result)
                    && parameters.rev().take(captured.len()).eq(captured.iter().rev())
            }
            _ => false,
        }
    }

    fn accepts_lanes(&self, operation: &LaneOperation, operands: &[Type], result: &Type) -> bool {
        if let (LaneOperation::Shuffle(sources), [Type::Lanes(lane, count)]) = (operation, operands)
        {
            return sources.iter().all(|source| source < count)
                && *result == Type::Lanes(lane.clone(), sources.len());
        }
        let mut counts = operands.iter().chain([result]).filter_map(|type_| match type_ {
            Type::Lanes(_, count) => Some(*count),
            _ => None,
        });
        let Some(count) = counts.next().filter(|&first| counts.all(|other| other == first)) else {
            return false;
        };
        let is_mask = |type_: &Type| *type_.lane() == Type::Bool;
        let is_wide = |type_: &Type| matches!(type_, Type::Lanes(..));
        match (operation, operands) {
            (LaneOperation::Splat, [value]) => value.clone().lanes(count) == *result,
            (LaneOperation::Sequence, [first, step]) => {
                first.is_integer() && first == step && first.clone().lanes(count) == *result
            }
            (LaneOperation::Read, [base, Type::Long, Type::Long, mask]) => {
                is_mask(mask) && is_wide(result) && holds(base, result.lane())
            }
            (LaneOperation::Write, [base, Type::Long, Type::Long, mask, values]) => {
                is_mask(mask) && is_wide(values) && holds(base, values.lane())
            }
            (LaneOperation::Any, [mask]) => is_mask(mask) && *result == Type::Bool,
            (LaneOperation::Each(operator), [values @ .., mask]) => {
                let lanes: Vec<Type> = values.iter().map(|type_| type_.lane().clone()).collect();
                is_mask(mask)
                    && values.iter().chain([result]).all(is_wide)
                    && self.accepts(operator, &lanes, result.lane())
            }
            _ => false,
        }
    }
}

fn holds(base: &Type, element: &Type) -> bool {
    element.is_plain() && base.element().as_ref() == Some(element)
}
