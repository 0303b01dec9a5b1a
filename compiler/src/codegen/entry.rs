//! The program as a whole: its globals, its functions' signatures, and C's `main`.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Linkage;
use inkwell::values::FunctionValue;
use quintet_frontend::ir::{ENTRY, Function, LibCall, Type};

use super::control::Body;
use super::{Built, Emitter, Generator, target};

/// Unwinding tables that hold at every instruction.
const ASYNCHRONOUS_TABLES: u64 = 2;

impl<'ctx> Generator<'_, 'ctx> {
    pub(super) fn declare_program(&mut self) {
        for global in &self.program.globals {
            let parts = [&global.type_, &Type::Bool]
                .map(|type_| self.add_data(self.llvm_type(type_).const_zero(), false));
            self.globals.push(parts);
        }
        for (index, function) in self.program.functions.iter().enumerate() {
            let mut parameters: Vec<_> = function
                .parameters
                .iter()
                .map(|&local| self.llvm_type(&function[local].type_))
                .collect();
            if function.is_library {
                parameters.push(self.pointer_type().into());
            }
            // The number keeps a user's `sqrt` or `main` apart from the C library's.
            let name = format!("{}.{index}", function.name);
            // LLVM assumes nothing of a function that the linker could replace, and keeps its calls.
            let stays_whole = function.stays_whole(self.settings.is_debugged);
            let linkage = if stays_whole { Linkage::WeakAny } else { Linkage::Internal };
            let declared = self.module.add_function(
                &name,
                self.function_type(&parameters, &function.result),
                Some(linkage),
            );
            self.add_attribute(declared, AttributeLoc::Function, "nounwind");
            // A recursion without an end must run out of stack at every level of optimisation.
            declared.add_attribute(
                AttributeLoc::Function,
                self.context.create_string_attribute("disable-tail-calls", "true"),
            );
            if self.settings.is_debugged {
                // Debuggers and profilers walk the stack by these.
                let frames = self.context.create_string_attribute("frame-pointer", "all");
                declared.add_attribute(AttributeLoc::Function, frames);
                let tables = Attribute::get_named_enum_kind_id("uwtable");
                declared.add_attribute(
                    AttributeLoc::Function,
                    self.context.create_enum_attribute(tables, ASYNCHRONOUS_TABLES),
                );
            }
            if function.is_outlined {
                self.describe_outlined(function, declared);
            }
            self.functions.push(declared);
        }
    }

    fn describe_outlined(&self, function: &Function, declared: FunctionValue<'ctx>) {
        self.add_attribute(declared, AttributeLoc::Function, "noinline");
        if function.is_scheduled {
            // This keeps the vectorisers away. They would gather the rows of a jammed loop.
            self.add_attribute(declared, AttributeLoc::Function, "noimplicitfloat");
        }
        for (position, &parameter) in (0..).zip(&function.parameters) {
            if matches!(function[parameter].type_, Type::Array(_) | Type::Buffer(_)) {
                self.add_attribute(declared, AttributeLoc::Param(position), "noalias");
            }
        }
        for (name, value) in target::attributes(&self.settings.cpu, function.vector_unit) {
            let attribute = self.context.create_string_attribute(name, value);
            declared.add_attribute(AttributeLoc::Function, attribute);
        }
    }

    pub(super) fn define_program(&self) -> Built<()> {
        for (function, &declared) in self.program.functions.iter().zip(&self.functions) {
            Body::define(Emitter::new(self, declared), function)?;
        }
        let mut options = self.pointer_type().const_null();
        for option in self.program.options.iter().rev() {
            let [name, help, default] =
                [&*option.name, &*option.help, &option.default].map(|text| self.static_text(text));
            options = self.structure(&[
                name,
                help,
                default,
                self.long(option.type_.kind() as i64).into(),
                options.into(),
            ]);
        }
        let signature = self
            .function_type(&[self.llvm_type(&Type::Int), self.pointer_type().into()], &Type::Int);
        let main = Emitter::new(self, self.module.add_function("main", signature, None));
        let mut arguments = main.function.get_params();
        let program = self.functions[ENTRY.0].as_global_value().as_pointer_value();
        arguments.extend([program, options].map(inkwell::values::BasicValueEnum::from));
        let status = main.libcall(LibCall::Start, &arguments)?;
        main.builder.build_return(status.as_ref().map(|status| status as _)).map(drop)
    }
}
