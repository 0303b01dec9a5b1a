//! Operations on vectors. One that can fail tests all its lanes at once, and leaves the message
//! to the same operation on the first lane at fault.

use inkwell::llvm_sys::{core, debuginfo};
use inkwell::types::{BasicType, BasicTypeEnum, VectorType};
use inkwell::values::{
    AsValueRef, BasicValue, BasicValueEnum, InstructionOpcode as Opcode, InstructionValue,
    IntValue, MetadataValue, VectorValue,
};
use inkwell::{FloatPredicate, IntPredicate};
use quintet_frontend::ir::{LaneOperation, Mathematics, Operand, Operator, Type};
use quintet_frontend::source::Span;

use super::Built;
use super::control::Body;
use super::emitter::Memory;
use super::numbers::{predicates, with_overflow};

type Value<'ctx> = BasicValueEnum<'ctx>;
/// A bit for each lane, or `None` for all of them.
type Mask<'ctx> = Option<VectorValue<'ctx>>;

fn lane_count(type_: &Type) -> u32 {
    if let Type::Lanes(_, count) = type_ { *count as u32 } else { 1 }
}

impl<'ctx> Body<'_, 'ctx> {
    pub(super) fn lane_operation(
        &self,
        operation: &LaneOperation,
        operands: &[Operand],
        values: &[Value<'ctx>],
        result: &Type,
        span: Span,
    ) -> Built<Option<Value<'ctx>>> {
        let (first, count) = (self.source.type_of(&operands[0]), lane_count(result));
        Ok(Some(match operation {
            LaneOperation::Splat => self.splat(values[0], count)?.into(),
            LaneOperation::Sequence => {
                let steps = self.multiples(values[1].into_int_value(), count)?;
                self.builder.build_int_add(self.splat(values[0], count)?, steps, "")?.into()
            }
            LaneOperation::Read => return self.transfer(&first, values, result, None),
            LaneOperation::Write => {
                let type_ = self.source.type_of(&operands[4]);
                return self.transfer(&first, values, &type_, Some(values[4]));
            }
            LaneOperation::Shuffle(sources) => {
                let index =
                    |&source: &usize| self.context.i32_type().const_int(source as u64, false);
                let (vector, indices) =
                    (values[0].into_vector_value(), Vec::from_iter(sources.iter().map(index)));
                self.builder
                    .build_shuffle_vector(vector, vector, VectorType::const_vector(&indices), "")?
                    .into()
            }
            LaneOperation::Any => {
                self.to_bool(self.is_true(self.packed(self.bits(values[0])?)?)?)?
            }
            LaneOperation::Each(operator) => {
                let (values, mask) = values.split_at(values.len() - 1);
                self.in_each_lane(operator, values, self.mask(mask[0])?, [&first, result], span)?
            }
        }))
    }

    fn splat(&self, value: Value<'ctx>, count: u32) -> Built<VectorValue<'ctx>> {
        let type_ = match value.get_type() {
            BasicTypeEnum::FloatType(real) => real.vec_type(count),
            integer => integer.into_int_type().vec_type(count),
        };
        let (poison, index) = (type_.get_poison(), self.context.i32_type());
        let first = self.builder.build_insert_element(poison, value, index.const_zero(), "")?;
        self.builder.build_shuffle_vector(first, poison, index.vec_type(count).const_zero(), "")
    }

    /// Zero, `step`, twice `step` and so on.
    fn multiples(&self, step: IntValue<'ctx>, count: u32) -> Built<VectorValue<'ctx>> {
        let numbers: Vec<_> =
            (0..count).map(|lane| step.get_type().const_int(lane.into(), false)).collect();
        self.builder.build_int_mul(
            VectorType::const_vector(&numbers),
            self.splat(step.into(), count)?,
            "",
        )
    }

    fn bits(&self, truths: Value<'ctx>) -> Built<VectorValue<'ctx>> {
        let truths = truths.into_vector_value();
        self.builder.build_int_compare(IntPredicate::NE, truths, truths.get_type().const_zero(), "")
    }

    fn mask(&self, truths: Value<'ctx>) -> Built<Mask<'ctx>> {
        truths.is_vector_value().then(|| self.bits(truths)).transpose()
    }

    fn packed(&self, bits: VectorValue<'ctx>) -> Built<IntValue<'ctx>> {
        let width = bits.get_type().get_size().try_into().expect("a vector has lanes");
        let integer = self.context.custom_width_int_type(width).expect("it has few lanes");
        Ok(self.builder.build_bit_cast(bits, integer, "")?.into_int_value())
    }

    /// Loads, or stores if there is something to store. `place` is as `LaneOperation::Read` has it.
    fn transfer(
        &self,
        base: &Type,
        place: &[Value<'ctx>],
        type_: &Type,
        stored: Option<Value<'ctx>>,
    ) -> Built<Option<Value<'ctx>>> {
        let (builder, count, lane) = (&self.builder, lane_count(type_), type_.lane());
        let (vector, element) = (self.generator.llvm_type(type_), self.generator.llvm_type(lane));
        // The first lane may be masked, and lie outside the array.
        let start = self.slot(place[0], base, self.generator.long(0))?;
        // SAFETY: one index into a sized type is always a well-formed instruction.
        let first = unsafe { builder.build_gep(element, start, &[place[1].into_int_value()], "") }?;
        let (distance, mask) = (place[2].into_int_value(), self.mask(place[3])?);
        let is_contiguous = distance.get_sign_extended_constant() == Some(1);
        let (access, loaded) = match (stored, mask) {
            (Some(stored), None) if is_contiguous => (builder.build_store(first, stored)?, None),
            (None, None) if is_contiguous => {
                let loaded = builder.build_load(vector, first, "")?;
                (loaded.as_instruction_value().expect("a load is an instruction"), Some(loaded))
            }
            _ => {
                let all = || self.splat(self.context.bool_type().const_all_ones().into(), count);
                let mask = mask.map_or_else(all, Ok)?.into();
                let address = match is_contiguous {
                    true => first.into(),
                    false => self.spaced(element, first.into(), self.multiples(distance, count)?),
                };
                let alignment =
                    self.context.i32_type().const_int(lane.bytes() as u64, false).into();
                let (names, arguments) = match stored {
                    Some(stored) => (["scatter", "store"], [stored, address, alignment, mask]),
                    None => (["gather", "load"], [address, alignment, mask, vector.const_zero()]),
                };
                let name = format!("llvm.masked.{}", names[usize::from(is_contiguous)]);
                return self.call(
                    self.declare_intrinsic(&name, &[vector, address.get_type()]),
                    &arguments,
                );
            }
        };
        access.set_alignment(lane.bytes() as u32).expect("it is a load or a store");
        self.mark(Some(access), Memory::Element(lane));
        Ok(loaded)
    }

    /// A vector of addresses, which inkwell cannot ask for.
    fn spaced(
        &self,
        element: BasicTypeEnum<'ctx>,
        first: Value<'ctx>,
        offsets: VectorValue<'ctx>,
    ) -> Value<'ctx> {
        use inkwell::types::AsTypeRef;
        // SAFETY: all are live values of this context, and a vector is a valid index.
        unsafe {
            BasicValueEnum::new(core::LLVMBuildGEP2(
                self.builder.as_mut_ptr(),
                element.as_type_ref(),
                first.as_value_ref(),
                &mut offsets.as_value_ref(),
                1,
                c"".as_ptr(),
            ))
        }
    }

    fn in_each_lane(
        &self,
        operator: &Operator,
        values: &[Value<'ctx>],
        mask: Mask<'ctx>,
        [from, to]: [&Type; 2],
        span: Span,
    ) -> Built<Value<'ctx>> {
        let (builder, target) = (&self.builder, self.generator.llvm_type(to));
        let vector = |position: usize| values[position].into_vector_value();
        let truths = |bits: VectorValue<'ctx>| builder.build_cast(Opcode::ZExt, bits, target, "");
        let is_real = from.lane().is_real();
        match *operator {
            Operator::Select => {
                builder.build_select(self.bits(values[0])?, values[1], values[2], "")
            }
            Operator::Not => truths(builder.build_not(self.bits(values[0])?, "")?),
            Operator::Compare(comparison) => {
                let (of_integers, of_floats) = predicates(comparison);
                truths(match is_real {
                    true => builder.build_float_compare(of_floats, vector(0), vector(1), "")?,
                    false => builder.build_int_compare(of_integers, vector(0), vector(1), "")?,
                })
            }
            Operator::Wrapping(operation) => self.wrapping(operation, values[0], values[1]),
            Operator::Arithmetic(operation) if is_real => {
                self.real_arithmetic(operation, values[0], values[1])
            }
            Operator::Mathematics(function) if is_real => {
                self.real_mathematics(function, values[0])
            }
            Operator::Arithmetic(operation) => {
                let (intrinsic, _) =
                    with_overflow(operation).expect("a division that can fail is not vectorised");
                let outcome = self.intrinsic(intrinsic, values)?;
                self.guard(self.field(outcome, 1)?.into_vector_value(), mask, values, |lane| {
                    self.arithmetic(operation, lane[0], lane[1], span)
                })?;
                self.field(outcome, 0)
            }
            Operator::Mathematics(function) => {
                let zero = vector(0).get_type().const_zero();
                let negated = builder.build_int_neg(vector(0), "")?;
                // Only for the smallest integer are both it and its negation negative.
                let both = builder.build_and(vector(0), negated, "")?;
                let is_smallest = builder.build_int_compare(IntPredicate::SLT, both, zero, "")?;
                self.guard(is_smallest, mask, values, |lane| {
                    self.mathematics(function, lane[0], span)
                })?;
                match function {
                    Mathematics::Negate => Ok(negated.into()),
                    _ => self.intrinsic("llvm.smax", &[values[0], negated.into()]),
                }
            }
            Operator::Require(callee) => {
                let fails = builder.build_not(self.bits(values[0])?, "")?;
                self.guard(fails, mask, values, |lane| self.require(callee, lane, span))?;
                Ok(values[0])
            }

            Operator::Convert => self.convert_lanes(vector(0), mask, [from, to], span),
            _ => unreachable!("`{operator:?}` is not vectorised"),
        }
    }

    fn convert_lanes(
        &self,
        numbers: VectorValue<'ctx>,
        mask: Mask<'ctx>,
        [from, to]: [&Type; 2],
        span: Span,
    ) -> Built<Value<'ctx>> {
        let (builder, target, count) =
            (&self.builder, self.generator.llvm_type(to), lane_count(to));
        let (from, to) = (from.lane(), to.lane());
        let opcode = match (from.is_real(), to.is_real(), from.bytes().cmp(&to.bytes())) {
            (true, false, _) => Opcode::FPToSI,
            (false, true, _) => Opcode::SIToFP,
            (_, _, std::cmp::Ordering::Equal) => return Ok(numbers.into()),
            (true, true, wider) => {
                if wider.is_lt() {
                    Opcode::FPExt
                } else {
                    Opcode::FPTrunc
                }
            }
            (false, false, wider) => {
                if wider.is_lt() {
                    Opcode::SExt
                } else {
                    Opcode::Trunc
                }
            }
        };
        let converted = builder.build_cast(opcode, numbers, target, "")?;
        let is_unfit = match opcode {
            Opcode::Trunc => {
                let restored =
                    builder.build_cast(Opcode::SExt, converted, numbers.get_type(), "")?;
                builder.build_int_compare(
                    IntPredicate::NE,
                    restored.into_vector_value(),
                    numbers,
                    "",
                )?
            }
            Opcode::FPToSI => {
                let real = self.generator.llvm_type(from).into_float_type();
                let limit = real.const_float(2f64.powi(8 * to.bytes() as i32 - 1));
                let whole = self.intrinsic("llvm.trunc", &[numbers.into()])?.into_vector_value();
                let above = self.splat(limit.into(), count)?;
                let lowest = builder.build_float_neg(above, "")?;
                let is_low = builder.build_float_compare(FloatPredicate::ULT, whole, lowest, "")?;
                let is_high = builder.build_float_compare(FloatPredicate::OGE, whole, above, "")?;
                builder.build_or(is_low, is_high, "")?
            }
            _ => return Ok(converted),
        };
        self.guard(is_unfit, mask, &[numbers.into()], |lane| {
            self.convert(lane[0], from, to, span)
        })?;
        // A masked lane may not fit, and must still be some number.
        builder.build_select(is_unfit, target.const_zero(), converted, "")
    }

    /// Stops the program if a lane is faulty, by giving its operands to `repeat`.
    fn guard(
        &self,
        faulty: VectorValue<'ctx>,
        mask: Mask<'ctx>,
        operands: &[Value<'ctx>],
        repeat: impl FnOnce(&[Value<'ctx>]) -> Built<Value<'ctx>>,
    ) -> Built<()> {
        let faulty = mask.map_or(Ok(faulty), |mask| self.builder.build_and(mask, faulty, ""))?;
        let faulty = self.packed(faulty)?;
        self.rarely(self.is_true(faulty)?, || {
            let is_set = self.context.bool_type().const_all_ones().into();
            let lane = self.intrinsic("llvm.cttz", &[faulty.into(), is_set])?.into_int_value();
            let operand = |lanes: &Value<'ctx>| {
                self.builder.build_extract_element(lanes.into_vector_value(), lane, "")
            };
            repeat(&operands.iter().map(operand).collect::<Built<Vec<_>>>()?)?;
            // A trap, since LLVM would take `unreachable` as permission to drop the test.
            self.call(self.declare_intrinsic("llvm.trap", &[]), &[]).map(drop)
        })
    }

    pub(super) fn scratch(&self, buffer: &Type, count: usize) -> Built<Value<'ctx>> {
        let element = self.generator.llvm_type(&buffer.element().unwrap_or(Type::Bool));
        Ok(self.stack_slot(element.array_type(count as u32).into())?.into())
    }

    /// Tells LLVM not to unroll the loop that this branch closes, unless it knows its length.
    pub(super) fn keep_as_written(&self, back: InstructionValue<'ctx>) {
        let context = self.context;
        let name = context.metadata_string("llvm.loop.unroll.runtime.disable");
        let hint = context.metadata_node(&[name.into()]);
        // SAFETY: a loop's node must hold itself, so it is made round a placeholder, which is then
        // replaced and freed in one call. All belong to this context.
        let node = unsafe {
            let placeholder =
                debuginfo::LLVMTemporaryMDNode(context.raw(), std::ptr::null_mut(), 0);
            let mut parts = [placeholder, core::LLVMValueAsMetadata(hint.as_value_ref())];
            let node = core::LLVMMDNodeInContext2(context.raw(), parts.as_mut_ptr(), parts.len());
            debuginfo::LLVMMetadataReplaceAllUsesWith(placeholder, node);
            MetadataValue::new(core::LLVMMetadataAsValue(context.raw(), node))
        };
        back.set_metadata(node, context.get_kind_id("llvm.loop")).expect("it is a node");
    }
}
