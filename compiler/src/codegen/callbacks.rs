//! Handing the program's functions to the runtime: to its dispatcher, and to be attempted.

use inkwell::attributes::AttributeLoc;
use inkwell::module::Linkage;
use inkwell::values::{BasicValueEnum, FunctionValue};
use quintet_frontend::ir::{ExternalName, FunctionId, LibCall, Type};

use super::constants::Key;
use super::control::Body;
use super::{Built, Emitter};

fn address(function: FunctionValue) -> BasicValueEnum {
    function.as_global_value().as_pointer_value().into()
}

impl<'ctx> Body<'_, 'ctx> {
    pub(super) fn run_dispatcher(
        &self,
        entries: &[FunctionId],
    ) -> Built<Option<BasicValueEnum<'ctx>>> {
        let generator = self.generator;
        let table = generator.interned(Key::Functions(entries.to_vec()), || {
            generator.structure(
                &entries
                    .iter()
                    .map(|entry| address(generator.functions[entry.0]))
                    .collect::<Vec<_>>(),
            )
        });
        self.libcall(LibCall::Dispatch, &[table.into(), generator.long(entries.len() / 2).into()])
    }

    pub(super) fn attempt(&self, action: FunctionId) -> Built<Option<BasicValueEnum<'ctx>>> {
        self.libcall(
            LibCall::Attempt,
            &[address(self.attempt_runner()?), address(self.generator.functions[action.0])],
        )
    }

    /// `if (_setjmp(buffer) == 0) action();`
    fn attempt_runner(&self) -> Built<FunctionValue<'ctx>> {
        const NAME: &str = "run.attempt";
        let generator = self.generator;
        if let Some(known) = generator.module.get_function(NAME) {
            return Ok(known);
        }
        let signature = generator.function_type(&[generator.pointer_type().into(); 2], &Type::Void);
        let runner = Emitter::new(
            generator,
            generator.module.add_function(NAME, signature, Some(Linkage::Internal)),
        );
        let [buffer, action] = runner.function.get_params()[..] else {
            unreachable!("it has two parameters")
        };
        let save = generator.runtime_function(
            &ExternalName::new("_setjmp"),
            [Type::Text].iter(),
            &Type::Int,
        );
        generator.add_attribute(save, AttributeLoc::Function, "returns_twice");
        let resumed = runner.call(save, &[buffer])?.expect("it gives an int").into_int_value();
        let is_first_time = runner.is_zero(resumed)?;
        runner.when(is_first_time, || {
            let signature = generator.function_type(&[], &Type::Void);
            runner
                .builder
                .build_indirect_call(signature, action.into_pointer_value(), &[], "")
                .map(drop)
        })?;
        runner.builder.build_return(None)?;
        Ok(runner.function)
    }
}
