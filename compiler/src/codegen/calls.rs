//! Calls to the program's functions and to the runtime's.

use inkwell::IntPredicate;
use inkwell::attributes::AttributeLoc;
use inkwell::values::BasicValueEnum;

use super::Built;
use super::control::Body;
use super::types::Memory;
use crate::ir::{Effect, FunctionId, Native, Type};
use crate::source::Span;

impl<'ctx> Body<'_, 'ctx> {
    pub(super) fn call_function(
        &self,
        callee: FunctionId,
        mut arguments: Vec<BasicValueEnum<'ctx>>,
        span: Span,
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        if self.generator.program[callee].is_library {
            arguments.push(self.site(span));
        }
        self.call(self.generator.functions[callee.0], &arguments)
    }

    pub(super) fn call_native(
        &self,
        native: &Native,
        arguments: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        let types = native.parameters.iter().map(|(type_, _)| type_);
        let function =
            self.generator.runtime_function(&native.symbol, types.clone(), &native.result);
        if native.effect == Effect::Pure {
            // With no value, `memory` says that the function touches none.
            for name in ["memory", "willreturn", "speculatable"] {
                self.generator.add_attribute(function, AttributeLoc::Function, name);
            }
        } else {
            self.announce(span)?;
        }
        let pass = |(type_, &value): (&Type, &BasicValueEnum<'ctx>)| match type_ {
            Type::Any => self.spill(value).map(Into::into),
            _ => Ok(value),
        };
        self.call(function, &types.zip(arguments).map(pass).collect::<Built<Vec<_>>>()?)
    }

    pub(super) fn check_stack(&self, span: Span) -> Built<()> {
        let marker = self.stack_slot(self.context.i8_type().into(), "")?;
        let depth = self.builder.build_ptr_to_int(marker, self.context.i64_type(), "")?;
        let limit = self.load(
            &Type::Long,
            self.generator.runtime_variable("QUINTET_STACK_LIMIT"),
            Memory::Size,
        )?;
        let is_full =
            self.builder.build_int_compare(IntPredicate::ULT, depth, limit.into_int_value(), "")?;
        let cause = format!(
            "stack overflow: the calls in `{}` go too deep, or never end",
            self.source.name
        );
        self.fail_if(is_full, "quintet_fail", &[self.generator.text(&cause).into()], span)
    }
}
