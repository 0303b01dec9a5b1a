//! How values lie in registers and memory.

use inkwell::AddressSpace;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType, PointerType};
use inkwell::values::{FunctionValue, IntValue};
use quintet_frontend::ir::Type;

use super::Generator;

impl<'ctx> Generator<'_, 'ctx> {
    pub(super) fn pointer_type(&self) -> PointerType<'ctx> {
        self.context.ptr_type(AddressSpace::default())
    }

    /// A bool is a byte everywhere, as arrays and the runtime need it.
    pub(super) fn llvm_type(&self, type_: &Type) -> BasicTypeEnum<'ctx> {
        let context = self.context;
        let fields: Vec<BasicTypeEnum> = match type_ {
            Type::Never | Type::Void | Type::Bool => return context.i8_type().into(),
            Type::Char | Type::Int => return context.i32_type().into(),
            Type::Long => return context.i64_type().into(),
            Type::Float => return context.f32_type().into(),
            Type::Double => return context.f64_type().into(),
            Type::Text
            | Type::Array(_)
            | Type::Column(_)
            | Type::Table(_)
            | Type::Map(_)
            | Type::Handle(_)
            | Type::Buffer(_) => {
                return self.pointer_type().into();
            }
            Type::Lanes(lane, count) => {
                return match self.llvm_type(lane) {
                    BasicTypeEnum::FloatType(real) => real.vec_type(*count as u32).into(),
                    integer => integer.into_int_type().vec_type(*count as u32).into(),
                };
            }
            Type::Any => vec![context.i64_type().into(); 2],
            Type::Optional(inner) => vec![self.llvm_type(inner), context.i8_type().into()],
            Type::Record(record) => {
                record.fields.iter().map(|(_, field)| self.llvm_type(field)).collect()
            }
        };
        context.struct_type(&fields, false).into()
    }

    pub(super) fn function_type(
        &self,
        parameters: &[BasicTypeEnum<'ctx>],
        result: &Type,
    ) -> FunctionType<'ctx> {
        let parameters: Vec<BasicMetadataTypeEnum> =
            parameters.iter().map(|&type_| type_.into()).collect();
        match result {
            Type::Void | Type::Never => self.context.void_type().fn_type(&parameters, false),
            _ => self.llvm_type(result).fn_type(&parameters, false),
        }
    }

    pub(super) fn long(&self, number: impl TryInto<i64>) -> IntValue<'ctx> {
        self.context.i64_type().const_int(number.try_into().unwrap_or(i64::MAX) as u64, true)
    }

    pub(super) fn add_attribute(
        &self,
        function: FunctionValue<'ctx>,
        place: AttributeLoc,
        name: &str,
    ) {
        let kind = Attribute::get_named_enum_kind_id(name);
        function.add_attribute(place, self.context.create_enum_attribute(kind, 0));
    }
}
