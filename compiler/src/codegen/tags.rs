//! Into and out of tagged values. The common cases are inline, and the runtime does the rest.

use inkwell::IntPredicate;
use inkwell::types::BasicTypeEnum;
use inkwell::values::BasicValueEnum;
use quintet_abi::Kind;
use quintet_frontend::ir::{LibCall, Type};
use quintet_frontend::source::Span;

use super::Built;
use super::control::Body;
use super::counting::Change;

impl<'ctx> Body<'_, 'ctx> {
    pub(super) fn wrap(
        &self,
        value: BasicValueEnum<'ctx>,
        optional: &Type,
    ) -> Built<BasicValueEnum<'ctx>> {
        let absent = self.generator.llvm_type(optional).const_zero();
        self.with_field(
            self.with_field(absent, 0, value)?,
            1,
            self.context.i8_type().const_int(1, false),
        )
    }

    /// The result has a count of its own.
    pub(super) fn tag(
        &self,
        value: BasicValueEnum<'ctx>,
        type_: &Type,
    ) -> Built<BasicValueEnum<'ctx>> {
        let (builder, word) = (&self.builder, self.context.i64_type());
        let none = self.generator.llvm_type(&Type::Any).const_zero();
        let payload = match type_ {
            Type::Never => return Ok(none),
            Type::Optional(inner) if !matches!(**inner, Type::Record(_)) => {
                let is_present = self.is_true(self.field(value, 1)?.into_int_value())?;
                return builder.build_select(
                    is_present,
                    self.tag(self.field(value, 0)?, inner)?,
                    none,
                    "",
                );
            }
            Type::Optional(_) | Type::Record(_) => {
                let arguments =
                    [self.generator.descriptor(type_).into(), self.spill(value)?.into()];
                return Ok(self.libcall(LibCall::Tag, &arguments)?.unwrap_or(none));
            }
            Type::Bool | Type::Char | Type::Int | Type::Long => {
                builder.build_int_s_extend_or_bit_cast(value.into_int_value(), word, "")?
            }
            Type::Float => builder.build_int_z_extend(
                builder.build_bit_cast(value, self.context.i32_type(), "")?.into_int_value(),
                word,
                "",
            )?,
            Type::Double => builder.build_bit_cast(value, word, "")?.into_int_value(),
            _ => {
                self.change_count(value, type_, Change::Retain)?;
                builder.build_ptr_to_int(value.into_pointer_value(), word, "")?
            }
        };
        let kind = if *type_ == Type::Int { Kind::Long } else { type_.kind() };
        self.with_field(self.with_field(none, 0, self.generator.long(kind as i64))?, 1, payload)
    }

    pub(super) fn cast(
        &self,
        tagged: BasicValueEnum<'ctx>,
        to: &Type,
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let (builder, target) = (&self.builder, self.generator.llvm_type(to));
        // Only the slow path takes an address, so the fast one stays in registers.
        let result = self.stack_slot(target)?;
        let through_runtime = || {
            let converted = self.stack_slot(target)?;
            self.store_call_site(span)?;
            self.libcall(
                LibCall::Cast,
                &[
                    self.spill(tagged)?.into(),
                    self.generator.descriptor(to).into(),
                    converted.into(),
                ],
            )?;
            builder.build_store(result, builder.build_load(target, converted, "")?).map(drop)
        };
        let present = to.present();
        if matches!(
            present,
            Type::Bool
                | Type::Long
                | Type::Double
                | Type::Text
                | Type::Map(_)
                | Type::Column(_)
                | Type::Table(_)
        ) {
            let kind = self.field(tagged, 0)?.into_int_value();
            let is_exact = builder.build_int_compare(
                IntPredicate::EQ,
                kind,
                self.generator.long(present.kind() as i64),
                "",
            )?;
            let directly = || {
                let payload = self.field(tagged, 1)?.into_int_value();
                let mut content = match self.generator.llvm_type(present) {
                    BasicTypeEnum::PointerType(pointer) => {
                        builder.build_int_to_ptr(payload, pointer, "")?.into()
                    }
                    BasicTypeEnum::IntType(integer) => {
                        builder.build_int_truncate_or_bit_cast(payload, integer, "")?.into()
                    }
                    other => builder.build_bit_cast(payload, other, "")?,
                };
                self.change_count(content, present, Change::Retain)?;
                if to.is_optional() {
                    content = self.wrap(content, to)?;
                }
                builder.build_store(result, content).map(drop)
            };
            self.either(is_exact, directly, through_runtime)?;
        } else {
            through_runtime()?;
        }
        builder.build_load(target, result, "")
    }
}
