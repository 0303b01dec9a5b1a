//! Declaring and calling the runtime's functions.

use inkwell::attributes::AttributeLoc;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValueEnum, FunctionValue, PointerValue};
use quintet_frontend::ir::{ExternalName, LibCall, Type};

use super::{Built, Emitter, Generator};

pub(super) fn is_passed_by_address(type_: &Type) -> bool {
    matches!(type_, Type::Any | Type::Record(_))
}

impl<'ctx> Generator<'_, 'ctx> {
    /// A tagged value is returned in two registers.
    pub(super) fn runtime_function<'t>(
        &self,
        name: &ExternalName,
        parameters: impl Iterator<Item = &'t Type> + Clone,
        result: &Type,
    ) -> FunctionValue<'ctx> {
        let symbol = name.symbol();
        self.module.get_function(symbol).unwrap_or_else(|| {
            let passed = |type_: &Type| {
                self.llvm_type(if is_passed_by_address(type_) { &Type::Text } else { type_ })
            };
            let types: Vec<BasicTypeEnum> = parameters.clone().map(passed).collect();
            let function =
                self.module.add_function(symbol, self.function_type(&types, result), None);
            for (position, _) in parameters.enumerate().filter(|(_, type_)| **type_ == Type::Bool) {
                self.add_attribute(function, AttributeLoc::Param(position as u32), "zeroext");
            }
            let attributes: &[&str] = match result {
                Type::Never => &["nounwind", "noreturn", "cold"],
                // LLVM then optimises for the paths on which no callback fires.
                _ if name.libcall() == Some(LibCall::Dispatch) => &["nounwind", "cold"],
                _ => &["nounwind"],
            };
            attributes
                .iter()
                .for_each(|name| self.add_attribute(function, AttributeLoc::Function, name));
            function
        })
    }

    /// A word that the runtime defines.
    pub(super) fn runtime_variable(&self, symbol: &str) -> PointerValue<'ctx> {
        let variable = self
            .module
            .get_global(symbol)
            .unwrap_or_else(|| self.module.add_global(self.context.i64_type(), None, symbol));
        // It is in the same executable, so its address needs no table.
        variable.set_visibility(inkwell::GlobalVisibility::Hidden);
        variable.as_pointer_value()
    }
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn libcall(
        &self,
        call: LibCall,
        arguments: &[BasicValueEnum<'ctx>],
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        let (name, (parameters, result)) = (ExternalName::LibCall(call), call.signature());
        self.call(self.generator.runtime_function(&name, parameters.iter(), &result), arguments)
    }
}
