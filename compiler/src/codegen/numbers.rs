//! Arithmetic, comparison and conversion of numbers, with their checks.
//! No float operation carries a fast-math flag unless the user asks, so results keep their bits.

use inkwell::values::{
    BasicValue, BasicValueEnum, FastMathFlags, FloatValue, InstructionOpcode as Opcode, IntValue,
};
use inkwell::{FloatPredicate, IntPredicate};
use quintet_abi::Fault;
use quintet_frontend::ir::{Arithmetic, Comparison, LibCall, Mathematics, Type};
use quintet_frontend::source::Span;

use super::Built;
use super::control::Body;

pub(super) fn predicates(comparison: Comparison) -> (IntPredicate, FloatPredicate) {
    match comparison {
        Comparison::Equal => (IntPredicate::EQ, FloatPredicate::OEQ),
        Comparison::NotEqual => (IntPredicate::NE, FloatPredicate::UNE),
        Comparison::Less => (IntPredicate::SLT, FloatPredicate::OLT),
        Comparison::LessOrEqual => (IntPredicate::SLE, FloatPredicate::OLE),
        Comparison::Greater => (IntPredicate::SGT, FloatPredicate::OGT),
        Comparison::GreaterOrEqual => (IntPredicate::SGE, FloatPredicate::OGE),
    }
}

/// The intrinsic that also says whether the result overflowed, and the fault if so.
pub(super) fn with_overflow(operator: Arithmetic) -> Option<(&'static str, Fault)> {
    match operator {
        Arithmetic::Add => Some(("llvm.sadd.with.overflow", Fault::Add)),
        Arithmetic::Subtract => Some(("llvm.ssub.with.overflow", Fault::Subtract)),
        Arithmetic::Multiply => Some(("llvm.smul.with.overflow", Fault::Multiply)),
        Arithmetic::Divide | Arithmetic::Remainder => None,
    }
}

impl<'ctx> Body<'_, 'ctx> {
    pub(super) fn arithmetic(
        &self,
        operator: Arithmetic,
        left: BasicValueEnum<'ctx>,
        right: BasicValueEnum<'ctx>,
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        if left.is_int_value() {
            return self
                .integer_arithmetic(operator, left.into_int_value(), right.into_int_value(), span)
                .map(Into::into);
        }
        self.real_arithmetic(operator, left, right)
    }

    /// On two floats, or two vectors of them.
    pub(super) fn real_arithmetic(
        &self,
        operator: Arithmetic,
        left: BasicValueEnum<'ctx>,
        right: BasicValueEnum<'ctx>,
    ) -> Built<BasicValueEnum<'ctx>> {
        let opcode = match operator {
            Arithmetic::Add => Opcode::FAdd,
            Arithmetic::Subtract => Opcode::FSub,
            Arithmetic::Multiply => Opcode::FMul,
            Arithmetic::Divide => Opcode::FDiv,
            Arithmetic::Remainder => Opcode::FRem,
        };
        let result = self.builder.build_binop(opcode, left, right, "")?;
        if self.generator.settings.is_fast_math
            && !self.source.is_library
            && let Some(instruction) = result.as_instruction_value()
        {
            // NaN and the infinities keep their meaning, so that a program can still test for them.
            let freedoms = FastMathFlags::AllowReassoc
                | FastMathFlags::AllowContract
                | FastMathFlags::AllowReciprocal
                | FastMathFlags::NoSignedZeros;
            instruction.set_fast_math_flags(freedoms).expect("it is a float operation");
        }
        Ok(result)
    }

    /// On two integers, or two vectors of them.
    pub(super) fn wrapping(
        &self,
        operator: Arithmetic,
        left: BasicValueEnum<'ctx>,
        right: BasicValueEnum<'ctx>,
    ) -> Built<BasicValueEnum<'ctx>> {
        let opcode = match operator {
            Arithmetic::Add => Opcode::Add,
            Arithmetic::Subtract => Opcode::Sub,
            Arithmetic::Multiply => Opcode::Mul,
            Arithmetic::Divide => Opcode::SDiv,
            Arithmetic::Remainder => Opcode::SRem,
        };
        self.builder.build_binop(opcode, left, right, "")
    }

    pub(super) fn identical(
        &self,
        left: BasicValueEnum<'ctx>,
        right: BasicValueEnum<'ctx>,
        type_: &Type,
    ) -> Built<BasicValueEnum<'ctx>> {
        let bits = match left {
            BasicValueEnum::IntValue(number) => number.get_type(),
            BasicValueEnum::FloatValue(_) if *type_ == Type::Float => self.context.i32_type(),
            BasicValueEnum::FloatValue(_) => self.context.i64_type(),
            _ => {
                let arguments =
                    [self.generator.descriptor(type_), self.spill(left)?, self.spill(right)?];
                return Ok(self
                    .libcall(LibCall::Identical, &arguments.map(Into::into))?
                    .expect("it gives a bool"));
            }
        };
        self.compare(
            Comparison::Equal,
            self.builder.build_bit_cast(left, bits, "")?,
            self.builder.build_bit_cast(right, bits, "")?,
        )
    }

    fn fail_arithmetic_if(
        &self,
        is_faulty: IntValue<'ctx>,
        fault: Fault,
        operands: [IntValue<'ctx>; 2],
        span: Span,
    ) -> Built<()> {
        let [left, right] = operands.map(|operand| {
            self.builder.build_int_s_extend_or_bit_cast(operand, self.context.i64_type(), "")
        });
        let bits = self.generator.long(operands[0].get_type().get_bit_width());
        let arguments = [self.generator.long(fault as i64), left?, right?, bits].map(Into::into);
        self.fail_if(is_faulty, LibCall::FailArithmetic, &arguments, span)
    }

    fn integer_arithmetic(
        &self,
        operator: Arithmetic,
        left: IntValue<'ctx>,
        right: IntValue<'ctx>,
        span: Span,
    ) -> Built<IntValue<'ctx>> {
        let Some((intrinsic, fault)) = with_overflow(operator) else {
            return self.divide(operator, left, right, span);
        };
        let outcome = self.intrinsic(intrinsic, &[left.into(), right.into()])?;
        self.fail_arithmetic_if(
            self.field(outcome, 1)?.into_int_value(),
            fault,
            [left, right],
            span,
        )?;
        Ok(self.field(outcome, 0)?.into_int_value())
    }

    fn is_equal(&self, number: IntValue<'ctx>, constant: i64) -> Built<IntValue<'ctx>> {
        self.builder.build_int_compare(
            IntPredicate::EQ,
            number,
            number.get_type().const_int(constant as u64, true),
            "",
        )
    }

    fn is_smallest(&self, number: IntValue<'ctx>) -> Built<IntValue<'ctx>> {
        self.is_equal(number, -1 << (number.get_type().get_bit_width() - 1))
    }

    fn divide(
        &self,
        operator: Arithmetic,
        left: IntValue<'ctx>,
        right: IntValue<'ctx>,
        span: Span,
    ) -> Built<IntValue<'ctx>> {
        let builder = &self.builder;
        let (is_zero, is_minus_one) = (self.is_equal(right, 0)?, self.is_equal(right, -1)?);
        if operator == Arithmetic::Remainder {
            self.fail_arithmetic_if(is_zero, Fault::Remainder, [left, right], span)?;
            // The processor traps on the smallest int over -1, though the remainder is only 0.
            let divisor = builder.build_select(
                is_minus_one,
                right.get_type().const_int(1, false),
                right,
                "",
            )?;
            return builder.build_int_signed_rem(left, divisor.into_int_value(), "");
        }
        let overflows = builder.build_and(is_minus_one, self.is_smallest(left)?, "")?;
        self.fail_arithmetic_if(
            builder.build_or(is_zero, overflows, "")?,
            Fault::Divide,
            [left, right],
            span,
        )?;
        builder.build_int_signed_div(left, right, "")
    }

    pub(super) fn mathematics(
        &self,
        function: Mathematics,
        value: BasicValueEnum<'ctx>,
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        if let BasicValueEnum::IntValue(number) = value {
            self.fail_arithmetic_if(self.is_smallest(number)?, Fault::Negate, [number; 2], span)?;
            return match function {
                Mathematics::Negate => self.builder.build_int_nsw_neg(number, "").map(Into::into),
                _ => self.intrinsic(
                    "llvm.abs",
                    &[value, self.context.bool_type().const_all_ones().into()],
                ),
            };
        }
        self.real_mathematics(function, value)
    }

    /// Of a float, or of a vector of them.
    pub(super) fn real_mathematics(
        &self,
        function: Mathematics,
        value: BasicValueEnum<'ctx>,
    ) -> Built<BasicValueEnum<'ctx>> {
        let intrinsic = match (function, value) {
            (Mathematics::Negate, BasicValueEnum::VectorValue(vector)) => {
                return self.builder.build_float_neg(vector, "").map(Into::into);
            }
            (Mathematics::Negate, _) => {
                return self.builder.build_float_neg(value.into_float_value(), "").map(Into::into);
            }
            (Mathematics::Absolute, _) => "llvm.fabs",
            (Mathematics::SquareRoot, _) => "llvm.sqrt",
            (Mathematics::Floor, _) => "llvm.floor",
            (Mathematics::Ceiling, _) => "llvm.ceil",
        };
        self.intrinsic(intrinsic, &[value])
    }

    pub(super) fn compare(
        &self,
        comparison: Comparison,
        left: BasicValueEnum<'ctx>,
        right: BasicValueEnum<'ctx>,
    ) -> Built<BasicValueEnum<'ctx>> {
        let (of_integers, of_floats) = predicates(comparison);
        self.to_bool(match left {
            BasicValueEnum::IntValue(left) => {
                self.builder.build_int_compare(of_integers, left, right.into_int_value(), "")?
            }
            _ => self.builder.build_float_compare(
                of_floats,
                left.into_float_value(),
                right.into_float_value(),
                "",
            )?,
        })
    }

    pub(super) fn convert(
        &self,
        value: BasicValueEnum<'ctx>,
        from: &Type,
        to: &Type,
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let (builder, target) = (&self.builder, self.generator.llvm_type(to));
        Ok(match (from.is_real(), to.is_real()) {
            (true, true) => builder
                .build_float_cast(value.into_float_value(), target.into_float_type(), "")?
                .into(),
            (false, true) => builder
                .build_signed_int_to_float(value.into_int_value(), target.into_float_type(), "")?
                .into(),
            (true, false) => self.truncate(value.into_float_value(), to, span)?.into(),
            (false, false) => {
                let number = value.into_int_value();
                let converted =
                    builder.build_int_cast_sign_flag(number, target.into_int_type(), true, "")?;
                if (from, to) == (&Type::Long, &Type::Int) {
                    let restored = builder.build_int_s_extend(converted, number.get_type(), "")?;
                    let is_changed =
                        builder.build_int_compare(IntPredicate::NE, restored, number, "")?;
                    self.fail_if(is_changed, LibCall::FailNarrowing, &[value], span)?;
                }
                converted.into()
            }
        })
    }

    fn truncate(&self, number: FloatValue<'ctx>, to: &Type, span: Span) -> Built<IntValue<'ctx>> {
        let (builder, double, target) =
            (&self.builder, self.context.f64_type(), self.generator.llvm_type(to).into_int_type());
        let number = builder.build_float_cast(number, double, "")?;
        let above = 2f64.powi(target.get_bit_width() as i32 - 1);
        // The largest double whose whole part is too small.
        let below = (-above - 1.0).min((-above).next_down());
        let is_low = builder.build_float_compare(
            FloatPredicate::ULE,
            number,
            double.const_float(below),
            "",
        )?;
        let is_high = builder.build_float_compare(
            FloatPredicate::OGE,
            number,
            double.const_float(above),
            "",
        )?;
        let arguments = [number.into(), self.generator.long(target.get_bit_width()).into()];
        self.fail_if(
            builder.build_or(is_low, is_high, "")?,
            LibCall::FailTruncation,
            &arguments,
            span,
        )?;
        builder.build_float_to_signed_int(number, target, "")
    }
}
