//! Sends each operator to the module that knows it.

use inkwell::values::{BasicValue, BasicValueEnum};
use quintet_frontend::ir::{GlobalId, LibCall, LocalId, Operand, Operator, Type, Variable};
use quintet_frontend::source::Span;

use super::Built;
use super::control::Body;
use super::counting::Change;
use super::emitter::Memory;

impl<'ctx> Body<'_, 'ctx> {
    pub(super) fn operation(
        &self,
        target: Option<LocalId>,
        operator: &Operator,
        operands: &[Operand],
        span: Span,
    ) -> Built<()> {
        let values = operands.iter().map(|operand| self.get(operand)).collect::<Built<Vec<_>>>()?;
        let first_type =
            operands.first().map_or(Type::Void, |operand| self.source.type_of(operand));
        let result_type = target.map_or(&Type::Void, |target| &self.source[target].type_);
        let zero = || self.generator.llvm_type(result_type).const_zero();
        let result = match operator {
            Operator::Copy => values[0],
            Operator::Arithmetic(operator) => {
                self.arithmetic(*operator, values[0], values[1], span)?
            }
            Operator::Mathematics(function) => self.mathematics(*function, values[0], span)?,
            Operator::Compare(comparison) => self.compare(*comparison, values[0], values[1])?,
            Operator::Wrapping(operator) => self.wrapping(*operator, values[0], values[1])?,
            Operator::Select => {
                let condition = self.is_true(values[0].into_int_value())?;
                self.builder.build_select(condition, values[1], values[2], "")?
            }
            Operator::Require(callee) => self.require(*callee, &values, span)?,
            Operator::Narrow => self
                .builder
                .build_int_truncate(values[0].into_int_value(), self.context.i32_type(), "")?
                .into(),
            Operator::Identical => self.identical(values[0], values[1], &first_type)?,
            Operator::Not => self
                .to_bool(self.builder.build_not(self.is_true(values[0].into_int_value())?, "")?)?,
            Operator::Convert => self.convert(values[0], &first_type, result_type, span)?,

            Operator::Wrap => self.wrap(values[0], result_type)?,
            Operator::IsPresent => self.field(values[0], 1)?,
            Operator::Unwrap | Operator::KindOf => self.field(values[0], 0)?,
            Operator::Tag => self.tag(values[0], &first_type)?,
            Operator::Cast => self.cast(values[0], result_type, span)?,
            Operator::Field(index) => self.field(values[0], *index)?,
            Operator::WithField(index) => {
                self.change_count(
                    self.field(values[0], *index)?,
                    &self.source.type_of(&operands[1]),
                    Change::Release,
                )?;
                self.with_field(values[0], *index, values[1])?
            }

            Operator::Length => self.length(values[0], &first_type)?.into(),
            Operator::Extent(axis) => self.extent(values[0], &first_type, *axis)?.into(),
            Operator::NewArray { is_zeroed } => {
                self.new_array(result_type, &values, *is_zeroed, span)?
            }
            Operator::ArrayOf(shape) => self.array_of(result_type, shape, &values, span)?,
            Operator::Element(indexing) => {
                self.element(values[0], &first_type, *indexing, &values[1..], span)?
            }
            Operator::TakeElement(array) => self.take_element(*array, &values, span)?,
            Operator::StoreElement(array, indexing) => {
                return self.store_element(*array, *indexing, &values, span);
            }
            Operator::Append => self.append(values[0], result_type, values[1], span)?,
            Operator::Unshare(array) => return self.unshare(*array, span),
            Operator::RequireIndex(axis) => {
                let size = self.extent(values[0], &first_type, *axis)?;
                return self.require_index(
                    values[1].into_int_value(),
                    size,
                    first_type.as_array().map_or(0, |array| array.rank),
                    *axis,
                    span,
                );
            }
            Operator::RequireBelow { rank, axis } => {
                let [index, size] = [0, 1].map(|position| values[position].into_int_value());
                return self.require_index(index, size, *rank, *axis, span);
            }
            Operator::Scratch(count) => self.scratch(result_type, *count)?,
            Operator::Read => {
                let address = self.slot(values[0], &first_type, values[1].into_int_value())?;
                self.load(result_type, address, Memory::Element(result_type))?
            }
            Operator::Write => {
                let address = self.slot(values[0], &first_type, values[1].into_int_value())?;
                return self.store(
                    address,
                    values[2],
                    Memory::Element(&self.source.type_of(&operands[2])),
                );
            }
            Operator::Lanes(operation) => {
                let Some(result) =
                    self.lane_operation(operation, operands, &values, result_type, span)?
                else {
                    return Ok(());
                };
                result
            }
            Operator::RequireSameShape => {
                return self.require_same_shape([values[0], values[1]], &first_type, span);
            }

            Operator::Load(global) => self.read(Variable::Global(*global))?,
            Operator::Reload(global) => {
                let value = self.read(Variable::Global(*global))?;
                value.as_instruction_value().map(|load| load.set_volatile(true));
                value
            }
            Operator::Take(global) => self.exchange(*global, zero())?,
            Operator::Store(global) => {
                return self.change_count(
                    self.exchange(*global, values[0])?,
                    &first_type,
                    Change::Release,
                );
            }
            Operator::MarkDeclared(global) => {
                return self.store(
                    self.generator.globals[global.0][1],
                    self.context.i8_type().const_int(1, false),
                    Memory::Global,
                );
            }
            Operator::RequireDeclared(global) => return self.require_declared(*global, span),

            Operator::Call(callee) => {
                self.call_function(*callee, values, span)?.unwrap_or_else(zero)
            }
            Operator::Native(native) | Operator::Table(_, native) => {
                self.call_native(native, &values, span)?.unwrap_or_else(zero)
            }
            Operator::Delegate(callee, native) => {
                self.delegate(*callee, native, values, span)?.unwrap_or_else(zero)
            }
            Operator::Attempt(action) => self.attempt(*action)?.unwrap_or_else(zero),
            Operator::RunDispatcher(entries) => self.run_dispatcher(entries)?.unwrap_or_else(zero),
            Operator::Activate(_) | Operator::Dispatch(_) => {
                unreachable!("the callbacks pass has run")
            }
            Operator::CheckStack => return self.check_stack(span),
            Operator::Retain => return self.change_count(values[0], &first_type, Change::Retain),
            Operator::Release => return self.change_count(values[0], &first_type, Change::Release),
        };
        target.map_or(Ok(()), |target| self.set(target, result))
    }

    fn exchange(&self, global: GlobalId, new: BasicValueEnum<'ctx>) -> Built<BasicValueEnum<'ctx>> {
        let old = self.read(Variable::Global(global))?;
        self.write(Variable::Global(global), new)?;
        Ok(old)
    }

    fn require_declared(&self, global: GlobalId, span: Span) -> Built<()> {
        let flag = self
            .load(&Type::Bool, self.generator.globals[global.0][1], Memory::Global)?
            .into_int_value();
        let is_early = self.is_zero(flag)?;
        let cause = format!(
            "`{}` is read before its declaration has run",
            self.generator.program[global].name
        );
        self.fail_if(is_early, LibCall::Fail, &[self.generator.text(&cause).into()], span)
    }
}
