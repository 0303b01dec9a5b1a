//! Retaining and releasing: one small function for each type, which LLVM inlines.

use inkwell::IntPredicate;
use inkwell::module::Linkage;
use inkwell::values::{BasicValueEnum, FunctionValue, PointerValue};
use quintet_abi::FIRST_HEAP_KIND;
use quintet_frontend::ir::{LibCall, Type};

use super::emitter::Memory;
use super::{Built, Emitter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Change {
    Retain,
    Release,
}

impl<'ctx> Emitter<'_, 'ctx> {
    pub(super) fn change_count(
        &self,
        value: BasicValueEnum<'ctx>,
        type_: &Type,
        change: Change,
    ) -> Built<()> {
        if type_.is_counted() {
            self.call(self.counter(type_, change)?, &[value])?;
        }
        Ok(())
    }

    fn counter(&self, type_: &Type, change: Change) -> Built<FunctionValue<'ctx>> {
        let generator = self.generator;
        // The count is in the same place whatever a container holds.
        let type_ = &match type_ {
            Type::Array(_) => Type::array(Type::Any, 1),
            Type::Column(_) => Type::column(Type::Any),
            Type::Table(_) => Type::Table(None),
            Type::Map(_) => Type::map(Type::Any, Type::Any),
            _ => type_.clone(),
        };
        if let Some(&known) = generator.counters.borrow().get(&(type_.clone(), change)) {
            return Ok(known);
        }
        let signature = generator.function_type(&[generator.llvm_type(type_)], &Type::Void);
        let name = format!("{change:?}.{:?}", type_.kind()).to_lowercase();
        let function = generator.module.add_function(&name, signature, Some(Linkage::Internal));
        generator.counters.borrow_mut().insert((type_.clone(), change), function);
        let emitter = Emitter::new(generator, function);
        emitter.define_counter(function.get_params()[0], type_, change)?;
        emitter.builder.build_return(None)?;
        Ok(function)
    }

    fn define_counter(
        &self,
        value: BasicValueEnum<'ctx>,
        type_: &Type,
        change: Change,
    ) -> Built<()> {
        let free = match type_ {
            // An absent optional is all zeros, which own nothing.
            Type::Optional(inner) => {
                return self.change_count(self.field(value, 0)?, inner, change);
            }
            Type::Record(record) => {
                let mut fields = record.fields.iter().enumerate();
                return fields.try_for_each(|(index, (_, field))| {
                    self.change_count(self.field(value, index)?, field, change)
                });
            }
            Type::Any => {
                let [kind, payload] = [self.field(value, 0)?, self.field(value, 1)?]
                    .map(BasicValueEnum::into_int_value);
                let first_heap = self.generator.long(FIRST_HEAP_KIND as i64);
                let is_on_heap =
                    self.builder.build_int_compare(IntPredicate::UGE, kind, first_heap, "")?;
                let object =
                    self.builder.build_int_to_ptr(payload, self.generator.pointer_type(), "")?;
                let free =
                    || self.libcall(LibCall::FreeAny, &[self.spill(value)?.into()]).map(drop);
                return self.when(is_on_heap, || self.count_object(object, change, free));
            }
            Type::Text => LibCall::FreeText,
            Type::Array(_) => LibCall::FreeArray,
            Type::Column(_) => LibCall::FreeColumn,
            Type::Map(_) => LibCall::FreeMap,
            Type::Handle(_) => LibCall::FreeHandle,
            _ => LibCall::FreeTable,
        };
        let object = value.into_pointer_value();
        let free = || self.libcall(free, &[value]).map(drop);
        self.when(self.builder.build_is_not_null(object, "")?, || {
            self.count_object(object, change, free)
        })
    }

    /// The runtime is handed the last reference, and takes its count off by itself.
    fn count_object(
        &self,
        object: PointerValue<'ctx>,
        change: Change,
        free: impl FnOnce() -> Built<()>,
    ) -> Built<()> {
        let one = self.generator.long(1);
        let count = self.load(&Type::Long, object, Memory::Count)?.into_int_value();
        if change == Change::Retain {
            return self.store(
                object,
                self.builder.build_int_nuw_add(count, one, "")?,
                Memory::Count,
            );
        }
        let is_last = self.builder.build_int_compare(IntPredicate::EQ, count, one, "")?;
        self.either(is_last, free, || {
            self.store(object, self.builder.build_int_nuw_sub(count, one, "")?, Memory::Count)
        })
    }
}
