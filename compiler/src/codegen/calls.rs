//! Calls to the program's functions and to the runtime's.

use inkwell::IntPredicate;
use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::types::StructType;
use inkwell::values::{BasicValueEnum, FunctionValue};
use quintet_frontend::ir::{Effect, FunctionId, LibCall, Native, Type};
use quintet_frontend::source::Span;

use super::control::Body;
use super::emitter::Memory;
use super::support::is_passed_by_address;
use super::{Built, Emitter};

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

    pub(super) fn require(
        &self,
        callee: FunctionId,
        operands: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<BasicValueEnum<'ctx>> {
        let fails = self.builder.build_not(self.is_true(operands[0].into_int_value())?, "")?;
        self.rarely(fails, || {
            self.libcall(LibCall::ClaimFailure, &[])?;
            self.call_function(callee, operands[1..].to_vec(), span).map(drop)
        })?;
        Ok(operands[0])
    }

    pub(super) fn call_native(
        &self,
        native: &Native,
        arguments: &[BasicValueEnum<'ctx>],
        span: Span,
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        let types = native.parameters.iter().map(|(type_, _)| type_);
        let function = self.generator.runtime_function(&native.name, types.clone(), &native.result);
        if native.effect == Effect::Pure {
            // With no value, `memory` says that the function touches none.
            for name in ["memory", "willreturn", "speculatable"] {
                self.generator.add_attribute(function, AttributeLoc::Function, name);
            }
        } else {
            self.store_call_site(span)?;
        }
        let pass =
            |(type_, &value): (&Type, &BasicValueEnum<'ctx>)| match is_passed_by_address(type_) {
                true => self.spill(value).map(Into::into),
                false => Ok(value),
            };
        self.call(function, &types.zip(arguments).map(pass).collect::<Built<Vec<_>>>()?)
    }

    /// The closure is the runtime's `Closure`, followed by the captured values.
    pub(super) fn delegate(
        &self,
        callee: FunctionId,
        native: &Native,
        mut arguments: Vec<BasicValueEnum<'ctx>>,
        span: Span,
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        let mut fields = arguments.split_off(native.parameters.len());
        fields.extend(self.generator.program[callee].is_library.then(|| self.site(span)));
        fields.insert(0, self.generator.pointer_type().const_null().into());
        let types: Vec<_> = fields.iter().map(BasicValueEnum::get_type).collect();
        let layout = self.context.struct_type(&types, false);
        fields[0] = self.trampoline(callee, layout)?.as_global_value().as_pointer_value().into();
        let closure = self.stack_slot(layout.into())?;
        for (index, field) in (0..).zip(fields) {
            self.builder
                .build_store(self.builder.build_struct_gep(layout, closure, index, "")?, field)?;
        }
        arguments.insert(0, closure.into());
        self.store_call_site(span)?;
        self.libcall(native.name.libcall().expect("only passes delegate"), &arguments)
    }

    fn trampoline(
        &self,
        callee: FunctionId,
        layout: StructType<'ctx>,
    ) -> Built<FunctionValue<'ctx>> {
        let (generator, callee) = (self.generator, self.generator.functions[callee.0]);
        let [pointer, long] = [Type::Text, Type::Long].map(|type_| generator.llvm_type(&type_));
        let signature =
            generator.function_type(&[pointer, long, long, pointer, pointer], &Type::Void);
        let name = format!("{}.closure", callee.get_name().to_string_lossy());
        let function = generator.module.add_function(&name, signature, Some(Linkage::Internal));
        let (emitter, mut arguments) = (Emitter::new(generator, function), function.get_params());
        let closure =
            emitter.builder.build_load(layout, arguments.remove(0).into_pointer_value(), "")?;
        let fields = layout.count_fields() as usize;
        arguments.truncate(callee.count_params() as usize + 1 - fields);
        for index in 1..fields {
            arguments.push(emitter.field(closure, index)?);
        }
        emitter.call(callee, &arguments)?;
        emitter.builder.build_return(None)?;
        Ok(function)
    }

    pub(super) fn check_stack(&self, span: Span) -> Built<()> {
        let marker = self.stack_slot(self.context.i8_type().into())?;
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
        self.fail_if(is_full, LibCall::Fail, &[self.generator.text(&cause).into()], span)
    }
}
